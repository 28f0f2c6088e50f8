//! Checks the types of pure terms.

use super::ast::{Op, Place, Term, TermKind, Word};
use super::formula::check_arity;
use super::{Checker, Mistake, mistake};
use crate::front::boxing;
use crate::ir::{BinOp, Expr, Type, print};

type Typed = (Expr, Type);

impl Checker<'_> {
    pub(super) fn expect(&mut self, term: &Term, expected: Type) -> Result<Expr, Mistake> {
        let typed = self.term(term)?;
        self.fit(typed, expected, term.at)
    }

    fn fit(&self, (expr, found): Typed, expected: Type, at: Place) -> Result<Expr, Mistake> {
        if found == expected || (expr == Expr::Null && expected.is_ref()) {
            return Ok(expr);
        }
        let describe = |ty| match ty {
            Type::Opaque => "an opaque value".to_string(),
            _ => format!("`{}`", print::type_name(self.scope.program(), ty)),
        };
        let (found, hint) = match (&expr, found, expected) {
            (Expr::Null, ..) => ("`null`".into(), ""),
            (_, Type::Opaque, Type::Int) | (_, Type::Int, Type::Opaque) => {
                (describe(found), "; a boxed integer is read with `intValue(...)`")
            }
            _ => (describe(found), ""),
        };
        mistake(at, format!("expected {}, found {found}{hint}", describe(expected)))
    }

    /// The term and its type, which for `null` is [`Type::Opaque`].
    pub fn term(&mut self, term: &Term) -> Result<Typed, Mistake> {
        match &term.kind {
            TermKind::Integer(digits) => integer("", digits, term.at),
            TermKind::Name(name) => self.name(name, term.at),
            TermKind::Bracketed(inner) => self.term(inner),
            TermKind::Neg(inner) => match &inner.kind {
                TermKind::Integer(digits) => integer("-", digits, term.at),
                _ => Ok((Expr::Neg(Box::new(self.expect(inner, Type::Int)?)), Type::Int)),
            },
            TermKind::Not(inner) => Ok((Expr::Not(Box::new(self.expect(inner, Type::Bool)?)), Type::Bool)),
            TermKind::Binary(op, a, b) => self.binary(*op, a, b, term.at),
            TermKind::Choice(c, a, b) => {
                let condition = self.expect(c, Type::Bool)?;
                match self.alike(a, b)? {
                    (_, _, Type::Ref(_)) => {
                        mistake(term.at, "`?:` cannot choose between references; use `||`")
                    }
                    (a, b, ty) => Ok((Expr::Ite(Box::new(condition), Box::new(a), Box::new(b)), ty)),
                }
            }
            TermKind::Call(name, args) => self.function(name, args),
            TermKind::Fresh(_) | TermKind::Wildcard => mistake(
                term.at,
                "`?name` and `_` stand for a whole argument or field; elsewhere use `exists int name :: ...`",
            ),
            TermKind::Cell { .. } | TermKind::Exists(..) => {
                mistake(term.at, "only a pure term can stand here")
            }
        }
    }

    pub(super) fn variable(&self, name: &str) -> Option<Typed> {
        let decls = &self.logicals.decls;
        let logical = self.logicals.visible.iter().find(|&&id| decls[id].name == name);
        let variable =
            || self.variables.iter().rfind(|var| var.name == name).map(|var| (Expr::Var(var.id), var.ty));
        logical.map(|&id| (Expr::Logical(id), decls[id].ty)).or_else(variable)
    }

    fn name(&mut self, name: &str, at: Place) -> Result<Typed, Mistake> {
        if self.logicals.partial.iter().any(|&id| self.logicals.decls[id].name == name) {
            return mistake(at, format!("`{name}` is not introduced in every alternative"));
        }
        let found = match name {
            "true" | "false" => Some((Expr::Bool(name == "true"), Type::Bool)),
            "null" => Some((Expr::Null, Type::Opaque)),
            _ => self.variable(name).or_else(|| self.scope.constant_named(name)),
        };
        let message = || match (name, name.split_once('.')) {
            ("\\result", _) => {
                "`\\result` stands only in the postcondition of a method that returns a value".into()
            }
            ("this", _) => "there is no `this` here".into(),
            (_, Some((object, field))) if self.variable(object).is_some() => {
                format!(
                    "a formula cannot read a field; name its value with `{object} |-> Class{{{field}: ?v}}`"
                )
            }
            _ => format!("`{name}` is not declared; a new name is introduced with `?{name}`"),
        };
        found.ok_or_else(|| Mistake { at, message: message() })
    }

    /// Two terms of the same type.
    fn alike(&mut self, a: &Term, b: &Term) -> Result<(Expr, Expr, Type), Mistake> {
        let (left, right) = (self.term(a)?, self.term(b)?);
        let ty = if left.0 == Expr::Null { right.1 } else { left.1 };
        Ok((self.fit(left, ty, a.at)?, self.fit(right, ty, b.at)?, ty))
    }

    /// Two integers, or two opaque values.
    fn ordered(&mut self, a: &Term, b: &Term) -> Result<(Expr, Expr, Type), Mistake> {
        let (left, right, ty) = self.alike(a, b)?;
        let wanted = if ty == Type::Opaque { ty } else { Type::Int };
        Ok((self.fit((left, ty), wanted, a.at)?, right, ty))
    }

    fn binary(&mut self, op: Op, a: &Term, b: &Term, at: Place) -> Result<Typed, Mistake> {
        let (operator, ty) = match op {
            Op::Star => return mistake(at, "`**` cannot stand inside a pure term"),
            Op::Equal | Op::Unequal => {
                let (a, b, ty) = self.alike(a, b)?;
                let equal = Expr::binary(if ty.is_ref() { BinOp::Same } else { BinOp::Eq }, a, b);
                return Ok((if op == Op::Equal { equal } else { equal.negated() }, Type::Bool));
            }
            Op::Less | Op::AtMost | Op::Greater | Op::AtLeast => {
                let (a, b, _) = self.ordered(a, b)?;
                let (low, high) = if matches!(op, Op::Less | Op::AtMost) { (a, b) } else { (b, a) };
                let operator = if matches!(op, Op::Less | Op::Greater) { BinOp::Lt } else { BinOp::Le };
                return Ok((Expr::binary(operator, low, high), Type::Bool));
            }
            Op::Implies | Op::Or => (BinOp::Or, Type::Bool),
            Op::And => (BinOp::And, Type::Bool),
            Op::Add => (BinOp::Add, Type::Int),
            Op::Sub => (BinOp::Sub, Type::Int),
            Op::Mul => (BinOp::Mul, Type::Int),
            Op::Div => (BinOp::Div, Type::Int),
            Op::Rem => (BinOp::Rem, Type::Int),
        };
        let left = self.expect(a, ty)?;
        let left = if op == Op::Implies { Expr::Not(Box::new(left)) } else { left };
        Ok((Expr::binary(operator, left, self.expect(b, ty)?), ty))
    }

    fn function(&mut self, name: &Word, args: &[Term]) -> Result<Typed, Mistake> {
        match name.text.as_str() {
            "min" | "max" => {
                check_arity(name, 2, args)?;
                let (a, b, ty) = self.ordered(&args[0], &args[1])?;
                Ok((Expr::binary(if name.text == "min" { BinOp::Min } else { BinOp::Max }, a, b), ty))
            }
            "floorDiv" | "floorMod" => {
                check_arity(name, 2, args)?;
                let op = if name.text == "floorDiv" { BinOp::FloorDiv } else { BinOp::FloorRem };
                Ok((
                    Expr::binary(op, self.expect(&args[0], Type::Int)?, self.expect(&args[1], Type::Int)?),
                    Type::Int,
                ))
            }
            "\\rank" => Ok((self.only_argument(name, args, Type::Opaque)?, Type::Int)),
            "\\ranked" => Ok((self.only_argument(name, args, Type::Int)?, Type::Opaque)),
            "intValue" => match self.only_argument(name, args, Type::Opaque)? {
                value @ (Expr::Var(_) | Expr::Logical(_)) => Ok((boxing::unboxed(value), Type::Int)),
                _ => mistake(args[0].at, "`intValue` takes a name"),
            },
            "\\old" => mistake(
                name.at,
                "there is no `\\old`: in a contract a parameter means its value at entry, and `?v` in the \
                 precondition names that of a field",
            ),
            other => mistake(
                name.at,
                format!("`{other}` is not a function, and a predicate cannot stand inside a pure term"),
            ),
        }
    }

    fn only_argument(&mut self, name: &Word, args: &[Term], ty: Type) -> Result<Expr, Mistake> {
        check_arity(name, 1, args)?;
        self.expect(&args[0], ty)
    }
}

fn integer(sign: &str, digits: &str, at: Place) -> Result<Typed, Mistake> {
    if digits.starts_with('0') && digits.contains(|digit| ('1'..='9').contains(&digit)) {
        return mistake(at, "Java reads a leading 0 as octal; write the number in decimal");
    }
    match format!("{sign}{}", digits.replace(['_', 'l', 'L'], "")).parse() {
        Ok(n) => Ok((Expr::Int(n), Type::Int)),
        Err(_) => mistake(at, "this integer does not fit in 64 bits"),
    }
}

//! Checks the types of pure terms.

use super::ast::{Op, Place, Term, TermKind, Word};
use super::contents::{function_named, require_kind};
use super::formula::check_arity;
use super::names::FUNCTIONS;
use super::ranking::CELLS;
use super::spelling::nearest;
use super::{Checked, Checker, Gap, slips, unread, wrong};
use crate::front::boxing;
use crate::ir::{BinOp, Expr, Function, Kind, Type, print, shared_type};

pub(super) type Typed = (Expr, Type);

const PURE_BODY: &str = "the body of a form such as `\\forall` is pure, and cannot own cells";

impl Checker<'_> {
    pub(super) fn expect(&mut self, term: &Term, expected: Type) -> Checked<Expr> {
        let typed = self.term(term)?;
        self.operand(typed, expected, term.at)
    }

    /// A term in a place where JML would unbox it.
    fn operand(&self, typed: Typed, expected: Type, at: Place) -> Checked<Expr> {
        if self.is_opaque_variable(&typed) && matches!(expected, Type::Int | Type::Bool) {
            return unread(at, conversion());
        }
        self.fit(typed, expected, at)
    }

    /// Whether it is an opaque variable or field of the program.
    fn is_opaque_variable(&self, typed: &Typed) -> bool {
        match typed {
            (Expr::Var(_), Type::Opaque) => true,
            (Expr::Logical(id), Type::Opaque) => self.logicals.reads.all.iter().any(|read| read.value == *id),
            _ => false,
        }
    }

    pub(super) fn describe(&self, ty: Type) -> String {
        match ty {
            Type::Opaque => "an opaque value".to_string(),
            _ => format!("`{}`", print::type_name(self.scope.program(), ty)),
        }
    }

    pub(super) fn fit(&self, (expr, found): Typed, expected: Type, at: Place) -> Checked<Expr> {
        if expected == found
            || self.scope.program().may_alias(expected, found)
            || (expr == Expr::Null && expected.is_ref())
        {
            return Ok(expr);
        }
        if let (Type::Collection(found), Type::Collection(expected)) = (found, expected)
            && let Some(settled) = expr.settled(found, expected)
        {
            return Ok(settled);
        }
        let describe = |ty| self.describe(ty);
        let misspelt = if is_opaque(found) || is_opaque(expected) { self.misspelt_type() } else { None };
        let (found, hint) = match (&expr, found, expected) {
            (Expr::Null, _, Type::Collection(_)) => {
                ("`null`".into(), "; an empty collection is written `[]` or `{}`")
            }
            (_, _, Type::Collection(of)) if of.kind == Kind::Seq && expr.has_open_kind() => {
                ("`{...}`".into(), "; a sequence is written `[a, b]`")
            }
            (_, Type::Collection(from), Type::Collection(to)) if from.kind != to.kind => (
                describe(found),
                "; `\\bag(s)` and `\\set(c)` give the elements of another kind of collection",
            ),
            (_, Type::Collection(_), Type::Int) => {
                (describe(found), "; the number of its elements is `\\size(...)`")
            }
            (Expr::Null, ..) => ("`null`".into(), ""),
            (_, Type::Opaque, Type::Int) | (_, Type::Int, Type::Opaque) => {
                (describe(found), "; a boxed integer is read with `intValue(...)`")
            }
            (_, Type::Ref(_), Type::Bool) => {
                (describe(found), "; compare it with `null`, or own it with `|->`")
            }
            _ => (describe(found), ""),
        };
        let hint = misspelt.as_deref().unwrap_or(hint);
        wrong(at, format!("expected {}, found {found}{hint}", describe(expected)))
    }

    /// A hint on a type that is opaque only because no class has its name.
    fn misspelt_type(&self) -> Option<String> {
        let program = self.scope.program();
        let params = program.predicates.iter().flat_map(|predicate| predicate.params());
        let mut opaque = self.logicals.decls.iter().chain(params).filter(|decl| is_opaque(decl.ty));
        opaque.find_map(|decl| {
            // Of `\seq<T>`, it is `T`.
            let written = decl.written.trim_end_matches('>').rsplit('<').next()?;
            let known = program.classes.iter().map(|class| class.name.as_str()).chain(["int", "boolean"]);
            let meant = match written {
                "bool" => "boolean",
                "integer" | "nat" => "int",
                written => nearest(written, known)?,
            };
            Some(format!("; `{written}` is taken for a library class: did you mean `{meant}`?"))
        })
    }

    /// The term and its type, which for `null` is [`Type::Opaque`].
    pub fn term(&mut self, term: &Term) -> Checked<Typed> {
        match &term.kind {
            TermKind::Integer(digits) => integer("", digits, term.at),
            TermKind::Name(name) => self.name(name, term.at, false),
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
                    (_, _, Type::Ref(_)) => unread(
                        term.at,
                        Gap::new("`?:` cannot choose between references", "Write the two cases with `||`."),
                    ),
                    (a, b, ty) => Ok((Expr::Ite(Box::new(condition), Box::new(a), Box::new(b)), ty)),
                }
            }
            TermKind::Call(name, args) => self.function(name, args),
            TermKind::Collection(kind, elements) => self.literal(*kind, elements),
            TermKind::Binder(binder) => self.bracketed(binder),
            TermKind::Fresh(_) | TermKind::Wildcard | TermKind::Exists(..) if self.is_under_binder() => {
                wrong(term.at, "no name can be introduced inside a form such as `\\forall`; do it before")
            }
            TermKind::Cell { .. } | TermKind::Static(..) if self.is_under_binder() => {
                wrong(term.at, PURE_BODY)
            }
            TermKind::Fresh(_) | TermKind::Wildcard => wrong(
                term.at,
                "`?name` and `_` stand for a whole argument or field; elsewhere use `exists int name :: ...`",
            ),
            TermKind::Cell { .. } | TermKind::Static(..) | TermKind::Exists(..) => {
                wrong(term.at, "only a pure term can stand here; write the cases of the heap with `||`")
            }
            TermKind::Literal => unread(
                term.at,
                Gap::new(
                    "the only literals of formulas are decimal integers",
                    "Write a character or an integer in decimal.",
                ),
            ),
            TermKind::Element(all, index) => self.element_at(all, index, term.at),
            TermKind::Member(object, member, None) => self.member(object, member, term.at),
            TermKind::Member(_, member, Some(_)) => {
                unread(term.at, Gap::construct(&format!("a call of the method `{}`", member.text)))
            }
            TermKind::Quantified(quantifier, variables, _) => unread(
                term.at,
                Gap::construct(&format!("`{}` over `{}`", quantifier.text, variables[0].ty.text)),
            ),
            TermKind::Foreign(gap) => unread(term.at, gap.clone()),
        }
    }

    fn is_under_binder(&self) -> bool {
        !self.logicals.bound.is_empty()
    }

    pub(super) fn variable(&self, name: &str) -> Option<Typed> {
        let mut from_inside = self.logicals.bound.iter().rev().zip(0..);
        if let Some((decl, depth)) = from_inside.find(|(decl, _)| decl.name == name) {
            return Some((Expr::Bound(depth), decl.ty));
        }
        let decls = &self.logicals.decls;
        let logical = self.logicals.visible.iter().find(|&&id| decls[id].name == name);
        let variable =
            || self.variables.iter().rfind(|var| var.name == name).map(|var| (Expr::Var(var.id), var.ty));
        logical.map(|&id| (Expr::Logical(id), decls[id].ty)).or_else(variable)
    }

    pub(super) fn name(&mut self, name: &str, at: Place, is_argument: bool) -> Checked<Typed> {
        if self.is_partial(name) {
            return wrong(at, format!("`{name}` is not introduced in every alternative"));
        }
        let found = match name {
            "true" | "false" => Some((Expr::Bool(name == "true"), Type::Bool)),
            CELLS => return self.all_cells(at),
            "null" => Some((Expr::Null, Type::Opaque)),
            _ => self
                .variable(name)
                .or_else(|| self.scope.constant_named(name))
                .or_else(|| self.path(name, at)),
        };
        found.map_or_else(|| self.undeclared(name, at, is_argument), Ok)
    }

    /// Two terms of the same type.
    fn alike(&mut self, a: &Term, b: &Term) -> Checked<(Expr, Expr, Type)> {
        let (left, right) = (self.term(a)?, self.term(b)?);
        let has_collection = left.1.collection().is_some() || right.1.collection().is_some();
        if left.1 != right.1 && !has_collection && left.0 != Expr::Null && right.0 != Expr::Null {
            if self.scope.program().may_alias(left.1, right.1) {
                return Ok((left.0, right.0, left.1));
            }
            if self.is_opaque_variable(&left) || self.is_opaque_variable(&right) {
                return unread(a.at, conversion());
            }
        }
        self.unify((left, a.at), (right, b.at))
    }

    /// Gives two terms one type. Each settles what the other leaves open.
    pub(super) fn unify(&self, a: (Typed, Place), b: (Typed, Place)) -> Checked<(Expr, Expr, Type)> {
        let ((left, left_at), (right, right_at)) = (a, b);
        let ty = match (left.1, right.1) {
            (Type::Collection(first), Type::Collection(second)) => {
                Type::Collection(shared_type((&left.0, first), (&right.0, second)))
            }
            _ if left.0 == Expr::Null => right.1,
            _ => left.1,
        };
        Ok((self.fit(left, ty, left_at)?, self.fit(right, ty, right_at)?, ty))
    }

    /// Two integers, or two opaque values.
    fn ordered(&mut self, a: &Term, b: &Term) -> Checked<(Expr, Expr, Type)> {
        let (left, right, ty) = self.alike(a, b)?;
        if ty.collection().is_some() {
            return wrong(
                a.at,
                "collections have no order; write `\\subset(a, b)`, or compare their `\\size`",
            );
        }
        let wanted = if ty == Type::Opaque { ty } else { Type::Int };
        Ok((self.fit((left, ty), wanted, a.at)?, right, ty))
    }

    fn binary(&mut self, op: Op, a: &Term, b: &Term, at: Place) -> Checked<Typed> {
        let is_fresh = |term: &Term| matches!(term.kind, TermKind::Fresh(_));
        let (operator, ty) = match op {
            Op::Star if self.is_under_binder() => return wrong(at, PURE_BODY),
            Op::Star => {
                return wrong(
                    at,
                    "`**` cannot stand inside a pure term; write the cases of the heap with `||`",
                );
            }
            Op::Mul if self.is_spatial(a) && !is_fresh(a) || self.is_spatial(b) && !is_fresh(b) => {
                return wrong(at, format!("`*` multiplies; {}", slips::STAR));
            }
            Op::BitAnd | Op::BitOr | Op::BitXor if self.is_spatial(a) || self.is_spatial(b) => {
                return wrong(at, "the connectives are `**`, `&&` and `||`");
            }
            Op::BitAnd | Op::BitOr | Op::BitXor => {
                let advice = "Between facts, write `&&`, `||` or `!=`.";
                return unread(at, Gap::new("a formula cannot have `&`, `|` or `^`", advice));
            }
            Op::Equivalent | Op::Inequivalent => {
                let advice = "Compare the two sides, each in brackets, with `==` or `!=`.";
                return unread(at, Gap::new("a formula cannot have `<==>` or `<=!=>`", advice));
            }
            Op::Follows => {
                return unread(
                    at,
                    Gap::new("a formula cannot have `<==`", "Swap the sides, and write `==>`."),
                );
            }
            Op::Equal | Op::Unequal => {
                let (a, b, ty) = self.alike(a, b)?;
                if b.has_open_kind() {
                    require_kind(&a, at)?;
                }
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
            Op::In => return self.occurrence(Function::Contains, a, b),
            Op::Add | Op::Sub | Op::Concat => return self.sum(op, a, b, at),
            Op::Mul => (BinOp::Mul, Type::Int),
            Op::Div => (BinOp::Div, Type::Int),
            Op::Rem => (BinOp::Rem, Type::Int),
        };
        let left = self.expect(a, ty)?;
        let left = if op == Op::Implies { Expr::Not(Box::new(left)) } else { left };
        Ok((Expr::binary(operator, left, self.expect(b, ty)?), ty))
    }

    /// `+`, `-` or `++`, of integers or of collections.
    fn sum(&mut self, op: Op, a: &Term, b: &Term, at: Place) -> Checked<Typed> {
        let left = self.term(a)?;
        let right = self.term(b);
        let is_collection = |typed: &Typed| typed.1.collection().is_some();
        if op == Op::Concat || is_collection(&left) || right.as_ref().is_ok_and(is_collection) {
            return self.combination(op, [(left, a.at), (right?, b.at)], at);
        }
        let left = self.operand(left, Type::Int, a.at)?;
        let right = self.operand(right?, Type::Int, b.at)?;
        Ok((Expr::binary(if op == Op::Add { BinOp::Add } else { BinOp::Sub }, left, right), Type::Int))
    }

    fn function(&mut self, name: &Word, args: &[Term]) -> Checked<Typed> {
        if let Some(function) = function_named(&name.text) {
            return self.contents_call(function, name, args);
        }
        if FUNCTIONS.contains(&name.text.as_str())
            && args.len() != 2
            && (name.text != "intValue" || args.len() != 1)
        {
            self.refuse_method(name, args, true)?;
        }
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
                value @ (Expr::Var(_) | Expr::Logical(_) | Expr::Bound(_) | Expr::Apply(_)) => {
                    Ok((boxing::unboxed(value), Type::Int))
                }
                _ => wrong(args[0].at, "`intValue` takes a name"),
            },
            CELLS => self.cells_under(name, args),
            "\\old" => self.old(name, args),
            other => {
                let is_predicate = self.scope.is_predicate(other);
                self.refuse_method(name, args, is_predicate)?;
                if is_predicate && self.is_under_binder() {
                    return wrong(name.at, PURE_BODY);
                }
                if is_predicate {
                    let hint = "write the cases of the heap with `||`";
                    return wrong(
                        name.at,
                        format!("the predicate `{other}` cannot stand inside a pure term; {hint}"),
                    );
                }
                wrong(
                    name.at,
                    format!("there is no function or predicate `{other}`{}", self.nearest_callable(other)),
                )
            }
        }
    }

    fn only_argument(&mut self, name: &Word, args: &[Term], ty: Type) -> Checked<Expr> {
        check_arity(name, 1, args)?;
        self.expect(&args[0], ty)
    }
}

/// Whether the type, or that of its elements, is opaque.
fn is_opaque(ty: Type) -> bool {
    ty.collection().map_or(ty, |of| of.element.ty()) == Type::Opaque
}

/// For operands that Java would unbox or widen.
fn conversion() -> Gap {
    let advice =
        "A boxed integer is read with `intValue(...)`; other values are compared only with their like.";
    Gap::new("a formula does not convert between types as Java does", advice)
}

fn integer(sign: &str, digits: &str, at: Place) -> Checked<Typed> {
    if digits.starts_with('0') && digits.contains(|digit| ('1'..='9').contains(&digit)) {
        return wrong(at, "Java reads a leading 0 as octal; write the number in decimal");
    }
    match format!("{sign}{}", digits.replace(['_', 'l', 'L'], "")).parse() {
        Ok(n) => Ok((Expr::Int(n), Type::Int)),
        Err(_) => wrong(at, "this integer does not fit in 64 bits"),
    }
}

//! Writes expressions with nothing but linear arithmetic, comparisons and connectives.
//!
//! Negations are moved to the comparisons. `min`, `max`, `?:` and equality of booleans become case splits,
//! since HIP reads them only in some places and GRASShopper not at all.

use super::contents::CONTENTS;
use super::names::Scope;
use super::{Written, refuse};
use crate::ir::{BinOp, Expr, Span, Type};

/// The most comparisons and connectives that one expression may grow to.
const SIZE: usize = 20_000;

/// The verifiers compute with machine integers, so constants are kept well below their range.
const LARGEST: u64 = 1 << 31;

#[derive(Clone, Copy)]
pub struct Syntax {
    equal: &'static str,
    and: &'static str,
    or: &'static str,
}

/// That of statements, and of GRASShopper's formulas.
pub const CODE: Syntax = Syntax { equal: "==", and: "&&", or: "||" };

pub const HIP_FORMULA: Syntax = Syntax { equal: "=", and: "&", or: "|" };

/// Whether the expression is a boolean, given the type of each variable.
pub fn is_boolean(expr: &Expr, type_of: &impl Fn(&Expr) -> Option<Type>) -> bool {
    use BinOp::{And, Eq, Le, Lt, Or, Same};
    match expr {
        Expr::Bool(_) | Expr::Not(_) | Expr::Binary(And | Or | Eq | Same | Lt | Le, ..) => true,
        Expr::Ite(_, then, _) => is_boolean(then, type_of),
        _ => type_of(expr) == Some(Type::Bool),
    }
}

/// The expression as a value of this type. Opaque values are integers here, and their null is 0.
pub fn typed(expr: &Expr, ty: Type) -> Expr {
    if *expr == Expr::Null && !ty.is_ref() { Expr::Int(0) } else { expr.clone() }
}

/// The value of an expression without variables.
pub fn constant(expr: &Expr) -> Option<i64> {
    expr.evaluate(&|_| None)
}

/// The condition of the first choice in a sum, and the sum under each of its outcomes.
pub fn split(expr: &Expr) -> Option<[Expr; 3]> {
    let at_most = |a: &Expr, b: &Expr| Expr::binary(BinOp::Le, a.clone(), b.clone());
    let inside = |part: &Expr, whole: &dyn Fn(Expr) -> Expr| {
        split(part).map(|[condition, then, otherwise]| [condition, whole(then), whole(otherwise)])
    };
    match expr {
        Expr::Ite(condition, a, b) => Some([condition, a, b].map(|part| (**part).clone())),
        Expr::Binary(BinOp::Min, a, b) => Some([at_most(a, b), (**a).clone(), (**b).clone()]),
        Expr::Binary(BinOp::Max, a, b) => Some([at_most(b, a), (**a).clone(), (**b).clone()]),
        Expr::Neg(a) => inside(a, &|a| Expr::Neg(Box::new(a))),
        Expr::Binary(op, a, b) => inside(a, &|a| Expr::binary(*op, a, (**b).clone()))
            .or_else(|| inside(b, &|b| Expr::binary(*op, (**a).clone(), b))),
        _ => None,
    }
}

pub struct Terms<'a> {
    scope: &'a mut Scope,
    syntax: Syntax,
    span: Span,
    size: usize,
}

impl<'a> Terms<'a> {
    pub fn new(scope: &'a mut Scope, syntax: Syntax, span: Span) -> Terms<'a> {
        Terms { scope, syntax, span, size: 0 }
    }

    /// A boolean, a reference, or a sum without choices.
    pub fn value(&mut self, expr: &Expr) -> Written<String> {
        match expr {
            Expr::Null => Ok("null".into()),
            _ if self.is_boolean(expr) => self.truth(expr, true, None),
            _ => self.sum(expr, false),
        }
    }

    /// A boolean that can stand in a conjunction.
    pub fn conjunct(&mut self, expr: &Expr) -> Written<String> {
        self.truth(expr, true, Some(BinOp::And))
    }

    fn is_boolean(&self, expr: &Expr) -> bool {
        is_boolean(expr, &|variable| self.scope.type_of(variable))
    }

    /// The claim that `expr` has the value `holds`, as an operand of `within`.
    fn truth(&mut self, expr: &Expr, holds: bool, within: Option<BinOp>) -> Written<String> {
        self.size += 1;
        if self.size > SIZE {
            return refuse(self.span, "an expression with so many cases");
        }
        if let Some(value) = constant(expr) {
            return Ok(((value != 0) == holds).to_string());
        }
        match expr {
            Expr::Not(inner) => self.truth(inner, !holds, within),
            Expr::Binary(op @ (BinOp::And | BinOp::Or), a, b) => {
                let op = if (*op == BinOp::And) == holds { BinOp::And } else { BinOp::Or };
                let sign = if op == BinOp::And { self.syntax.and } else { self.syntax.or };
                let text =
                    format!("{} {sign} {}", self.truth(a, holds, Some(op))?, self.truth(b, holds, Some(op))?);
                Ok(if within.is_some_and(|outer| outer != op) { format!("({text})") } else { text })
            }
            Expr::Ite(condition, a, b) => self.cases([condition, a, b], holds, within),
            Expr::Binary(BinOp::Eq, a, b) if self.is_boolean(a) => match (constant(a), constant(b)) {
                (Some(value), _) => self.truth(b, (value != 0) == holds, within),
                (_, Some(value)) => self.truth(a, (value != 0) == holds, within),
                _ => self.cases([a, b, &(**b).clone().negated()], holds, within),
            },
            Expr::Binary(op, a, b) => match split(expr) {
                Some(parts) => self.cases(parts.each_ref(), holds, within),
                None => self.comparison(*op, a, b, holds),
            },
            Expr::Apply(_) => refuse(self.span, CONTENTS),
            _ => Ok(format!("{}{}", if holds { "" } else { "!" }, self.scope.text(expr))),
        }
    }

    fn cases(
        &mut self,
        [condition, a, b]: [&Expr; 3],
        holds: bool,
        within: Option<BinOp>,
    ) -> Written<String> {
        let signed = |part: &Expr| if holds { part.clone() } else { part.clone().negated() };
        let cases = [[condition.clone(), signed(a)], [condition.clone().negated(), signed(b)]];
        self.truth(&Expr::any(cases.map(Expr::all)), true, within)
    }

    fn comparison(&mut self, op: BinOp, a: &Expr, b: &Expr, holds: bool) -> Written<String> {
        let sign = match (op, holds) {
            (BinOp::Lt, true) => "<",
            (BinOp::Lt, false) => ">=",
            (BinOp::Le, true) => "<=",
            (BinOp::Le, false) => ">",
            (_, true) => self.syntax.equal,
            (_, false) => "!=",
        };
        let (a, b) = if *a == Expr::Null { (b, a) } else { (a, b) };
        let mut side = |expr| if op == BinOp::Same { self.value(expr) } else { self.sum(expr, false) };
        Ok(format!("{} {sign} {}", side(a)?, side(b)?))
    }

    /// `tight` asks for brackets around anything with a sign in it.
    fn sum(&mut self, expr: &Expr, tight: bool) -> Written<String> {
        let text = match (expr, constant(expr)) {
            (Expr::Var(_) | Expr::Logical(_), _) => return Ok(self.scope.text(expr)),
            (_, Some(n)) if n.unsigned_abs() > LARGEST => {
                return refuse(self.span, format!("a constant as large as {n}"));
            }
            (_, Some(n @ 0..)) => return Ok(n.to_string()),
            (_, Some(n)) => n.to_string(),
            (Expr::Neg(a), _) => format!("0 - {}", self.sum(a, true)?),
            (Expr::Binary(BinOp::Add, a, b), _) => {
                format!("{} + {}", self.sum(a, false)?, self.sum(b, true)?)
            }
            (Expr::Binary(BinOp::Sub, a, b), _) => {
                format!("{} - {}", self.sum(a, false)?, self.sum(b, true)?)
            }
            (Expr::Binary(BinOp::Mul, a, b), _) if constant(a).or(constant(b)).is_some() => {
                let (factor, term) = if constant(a).is_some() { (a, b) } else { (b, a) };
                format!("{} * {}", self.sum(factor, true)?, self.sum(term, true)?)
            }
            (Expr::Apply(_), _) => return refuse(self.span, CONTENTS),
            _ => return refuse(self.span, "a formula with arithmetic that is not linear"),
        };
        Ok(if tight { format!("({text})") } else { text })
    }
}

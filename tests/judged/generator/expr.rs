//! An expression as text, with what it takes to put it inside another, and the operators that do so.
//!
//! One text holds both a program and its twin with checked arithmetic: `‹...›` is only in the program, and `«...»`
//! only in the twin. A constant expression is the same in both, so its overflow excuses nothing.

use super::types::{BOOLEAN, Prim, Ty};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Assignment,
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relation,
    Shift,
    Sum,
    Product,
    Unary,
    Primary,
}

#[derive(Clone)]
pub struct Expr {
    pub text: String,
    pub ty: Ty,
    pub level: Level,
    /// The value of a constant expression of an integer type or of `boolean`.
    pub constant: Option<i64>,
    /// Whether its type depends on where it stands, as that of a call of a generic method does.
    pub is_poly: bool,
}

impl Expr {
    pub fn new(text: impl Into<String>, ty: Ty, level: Level) -> Expr {
        Expr { text: text.into(), ty, level, constant: None, is_poly: false }
    }

    pub fn primary(text: impl Into<String>, ty: Ty) -> Expr {
        Expr::new(text, ty, Level::Primary)
    }

    pub fn prim(&self) -> Prim {
        self.ty.unboxed().expect("an operand is primitive or boxed")
    }

    pub fn bracketed(self) -> Expr {
        Expr { text: format!("({})", self.text), level: Level::Primary, ..self }
    }

    /// The text, in brackets only if it binds more loosely than `level`.
    pub fn at(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    pub fn cast(self, to: Ty) -> Expr {
        // A box is only unboxed and widened by one cast.
        if matches!(self.ty, Ty::Boxed(_)) && to.is_primitive() && !self.ty.converts_to(to) {
            let unboxed = Ty::Prim(self.prim());
            return self.cast(unboxed).cast(to);
        }
        let operand = self.at(if to.is_primitive() { Level::Unary } else { Level::Primary });
        let constant = match to {
            Ty::Prim(prim) if prim <= Prim::Long => self.constant.map(|value| prim.wrap(value)),
            _ => None,
        };
        Expr { constant, ..Expr::new(format!("({to}) {operand}"), to, Level::Unary) }
    }

    pub fn unary(op: &str, operand: Expr) -> Expr {
        let prim = if op == "!" { Prim::Boolean } else { operand.prim().max(Prim::Int) };
        let constant = operand.constant.map(|value| match op {
            "-" => prim.wrap(value.wrapping_neg()),
            "~" => !value,
            "!" => 1 - value,
            _ => value,
        });
        // The space keeps `- -a` from becoming a decrement.
        let space = if operand.level == Level::Unary { " " } else { "" };
        let operand = operand.at(Level::Unary);
        let text = match (op, constant) {
            ("-", None) => format!("‹-{space}›«Checked.negate(»{operand}«)»"),
            _ => format!("{op}{space}{operand}"),
        };
        Expr { constant, ..Expr::new(text, Ty::Prim(prim), Level::Unary) }
    }

    pub fn binary(left: Expr, op: &str, mut right: Expr) -> Expr {
        // Against the specification, javac 17 and 21 take `1L >>> 1L` for no constant, so there is no one right answer.
        let is_long_constant = |operand: &Expr| operand.constant.is_some() && operand.prim() == Prim::Long;
        if op == ">>>" && is_long_constant(&left) && is_long_constant(&right) {
            right = right.cast(Ty::Prim(Prim::Int));
        }
        let level = level_of(op);
        let prim = match level {
            Level::Equality | Level::Relation => Prim::Boolean,
            _ if left.prim() == Prim::Boolean => Prim::Boolean,
            Level::Shift => left.prim().max(Prim::Int),
            _ => left.prim().promoted_with(right.prim()),
        };
        let constant = left.constant.zip(right.constant).and_then(|(a, b)| fold(a, op, b, prim));
        let first = left.at(level);
        let second = if right.level == level { right.bracketed().text } else { right.at(level) };
        let text = match checked_name(op) {
            Some(name) if constant.is_none() && prim <= Prim::Long => {
                format!("«Checked.{name}(»{first} ‹{op}›«,» {second}«)»")
            }
            _ => format!("{first} {op} {second}"),
        };
        Expr { constant, ..Expr::new(text, Ty::Prim(prim), level) }
    }

    /// `condition ? yes : no` of two numbers, or of two operands of one type.
    pub fn conditional(condition: Expr, yes: Expr, no: Expr) -> Expr {
        let fits = |narrow: &Expr, other: &Expr| {
            let is_int = other.ty == Ty::Prim(Prim::Int);
            narrow.prim() < Prim::Int
                && is_int
                && other.constant.is_some_and(|value| narrow.prim().holds(value))
        };
        let ty = if yes.ty == no.ty {
            yes.ty
        } else if yes.prim() == no.prim() || fits(&yes, &no) {
            Ty::Prim(yes.prim())
        } else if fits(&no, &yes) {
            Ty::Prim(no.prim())
        } else if yes.prim().max(no.prim()) == Prim::Short {
            Ty::Prim(Prim::Short)
        } else {
            Ty::Prim(yes.prim().promoted_with(no.prim()))
        };
        let constant = match (condition.constant, yes.constant, no.constant) {
            (Some(chosen), Some(yes), Some(no)) => Some(if chosen == 1 { yes } else { no }),
            _ => None,
        };
        let text = format!("{} ? {} : {}", condition.at(Level::Or), yes.text, no.at(Level::Conditional));
        Expr { constant, ..Expr::new(text, ty, Level::Conditional) }
    }

    /// The same value with the same type wherever it stands.
    pub fn standalone(self) -> Expr {
        let ty = self.ty;
        if self.is_poly { self.cast(ty) } else { self }
    }

    pub fn tested_for_null(self) -> Expr {
        Expr::new(format!("{} == null", self.at(Level::Equality)), BOOLEAN, Level::Equality)
    }
}

/// The method of `Checked` for an operator that proofs take as mathematical.
pub fn checked_name(op: &str) -> Option<&'static str> {
    match op {
        "+" => Some("add"),
        "-" => Some("subtract"),
        "*" => Some("multiply"),
        "/" => Some("divide"),
        _ => None,
    }
}

pub fn list(arguments: &[Expr]) -> String {
    arguments.iter().map(|argument| argument.text.as_str()).collect::<Vec<_>>().join(", ")
}

/// The program, or else its twin.
pub fn rendered(text: &str, is_twin: bool) -> String {
    let (opener, closer) = if is_twin { ('‹', '›') } else { ('«', '»') };
    let mut is_hidden = false;
    let mut shown = String::new();
    for c in text.chars() {
        if c == opener || c == closer {
            is_hidden = c == opener;
        } else if !is_hidden && !"‹›«»".contains(c) {
            shown.push(c);
        }
    }
    shown
}

fn level_of(op: &str) -> Level {
    match op {
        "||" => Level::Or,
        "&&" => Level::And,
        "|" => Level::BitOr,
        "^" => Level::BitXor,
        "&" => Level::BitAnd,
        "==" | "!=" => Level::Equality,
        "<" | "<=" | ">" | ">=" => Level::Relation,
        "<<" | ">>" | ">>>" => Level::Shift,
        "+" | "-" => Level::Sum,
        _ => Level::Product,
    }
}

/// The value of a constant expression. A division by zero is not one.
fn fold(a: i64, op: &str, b: i64, prim: Prim) -> Option<i64> {
    let distance = b & if prim == Prim::Long { 63 } else { 31 };
    Some(prim.wrap(match op {
        "/" | "%" if b == 0 => return None,
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.wrapping_div(b),
        "%" => a.wrapping_rem(b),
        "&" | "&&" => a & b,
        "|" | "||" => a | b,
        "^" => a ^ b,
        "<<" => a << distance,
        ">>" => a >> distance,
        ">>>" if prim == Prim::Long => (a as u64 >> distance) as i64,
        ">>>" => (a as u32 >> distance).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        _ => unreachable!("`{op}` is no operator"),
    }))
}

//! The values of constant expressions (JLS 15.29).

use std::rc::Rc;

use super::{Primitive, Ty};
use crate::ir::Width;

/// How long a string is kept. A few constants that each double the last would fill the memory.
const MAX_TEXT: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Bool(bool),
    /// Of any integral type, `char` included.
    Int(i64),
    /// A `double`, or the exact value of a `float`.
    Float(f64),
    /// A string in UTF-16; `None` if its text is not worked out, as that of a floating-point number is not.
    Text(Option<Rc<[u16]>>),
}

impl Constant {
    pub fn fits(&self, width: Width) -> bool {
        matches!(self, Constant::Int(n) if width.wrap((*n).into()) == *n)
    }

    /// The value after a cast (JLS 5.1.2, 5.1.3). Rust's `as` rounds and saturates as Java does.
    pub fn converted(&self, to: Primitive) -> Option<Constant> {
        Some(match (self, to) {
            (Constant::Bool(_), Primitive::Bool) => self.clone(),
            (&Constant::Int(n), Primitive::Int(width)) => Constant::Int(width.wrap(n.into())),
            (&Constant::Int(n), Primitive::Float) => Constant::Float((n as f32).into()),
            (&Constant::Int(n), Primitive::Double) => Constant::Float(n as f64),
            (&Constant::Float(x), Primitive::Int(Width::Long)) => Constant::Int(x as i64),
            (&Constant::Float(x), Primitive::Int(width)) => Constant::Int(width.wrap((x as i32).into())),
            (&Constant::Float(x), Primitive::Float) => Constant::Float((x as f32).into()),
            (Constant::Float(_), Primitive::Double) => self.clone(),
            _ => return None,
        })
    }

    /// The result of `+`, `-`, `~` or `!` in the type `at`.
    pub fn unary(&self, op: &str, at: Primitive) -> Option<Constant> {
        let result = match (op, self.converted(at)?) {
            ("-", Constant::Int(n)) => Constant::Int(n.wrapping_neg()),
            ("-", Constant::Float(x)) => Constant::Float(-x),
            ("~", Constant::Int(n)) => Constant::Int(!n),
            ("!", Constant::Bool(b)) => Constant::Bool(!b),
            ("+", value) => value,
            _ => return None,
        };
        result.converted(at)
    }

    /// The result of an operator that computes in the type `at`. A division of integers by zero has none.
    pub fn binary(&self, op: &str, right: &Constant, at: Primitive) -> Option<Constant> {
        let result = match (self.converted(at)?, right.converted(at)?) {
            (Constant::Bool(a), Constant::Bool(b)) => Constant::Bool(match op {
                "&" | "&&" => a && b,
                "|" | "||" => a || b,
                "^" | "!=" => a != b,
                "==" => a == b,
                _ => return None,
            }),
            (Constant::Int(a), Constant::Int(b)) => match compared(op, a, b) {
                Some(truth) => Constant::Bool(truth),
                None => Constant::Int(on_integers(op, a, b, at == Primitive::Int(Width::Long))?),
            },
            (Constant::Float(a), Constant::Float(b)) => match compared(op, a, b) {
                Some(truth) => Constant::Bool(truth),
                None => Constant::Float(on_floats(op, a, b)?),
            },
            _ => return None,
        };
        if matches!(result, Constant::Bool(_)) { Some(result) } else { result.converted(at) }
    }

    /// The string `a + b`, where each has the given type.
    pub fn concatenated((a, a_type): (&Constant, &Ty), (b, b_type): (&Constant, &Ty)) -> Constant {
        match (a.text(a_type), b.text(b_type)) {
            (Some(a), Some(b)) if a.len() + b.len() <= MAX_TEXT => {
                Constant::Text(Some([a, b].concat().into()))
            }
            _ => Constant::Text(None),
        }
    }

    fn text(&self, ty: &Ty) -> Option<Vec<u16>> {
        match self {
            Constant::Bool(b) => Some(b.to_string().encode_utf16().collect()),
            Constant::Int(n) if *ty == Ty::Primitive(Primitive::Int(Width::Char)) => Some(vec![*n as u16]),
            Constant::Int(n) => Some(n.to_string().encode_utf16().collect()),
            Constant::Float(_) => None,
            Constant::Text(text) => text.as_deref().map(<[u16]>::to_vec),
        }
    }
}

fn compared<T: PartialOrd>(op: &str, a: T, b: T) -> Option<bool> {
    Some(match op {
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => return None,
    })
}

/// The result in 64 bits, of which an `int` keeps the low half.
fn on_integers(op: &str, a: i64, b: i64, long: bool) -> Option<i64> {
    let distance = b & if long { 63 } else { 31 };
    Some(match op {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" if b != 0 => a.wrapping_div(b),
        "%" if b != 0 => a.wrapping_rem(b),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" => a << distance,
        ">>" => a >> distance,
        ">>>" if long => (a as u64 >> distance) as i64,
        ">>>" => (a as u32 >> distance).into(),
        _ => return None,
    })
}

/// A `double` has so many more digits than a `float` that rounding this result again gives that of `float`s.
fn on_floats(op: &str, a: f64, b: f64) -> Option<f64> {
    Some(match op {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "%" => a % b,
        _ => return None,
    })
}

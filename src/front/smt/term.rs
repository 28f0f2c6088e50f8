//! Terms and pure facts.

use super::cases::size;
use super::formula::{Meaning, Translator};
use super::sexp::{Fault, Outcome, Sexp};
use crate::ir::{BinOp, Expr, Type};

/// The parts joined by an associative operator, in a tree whose depth is logarithmic.
pub fn balanced(op: BinOp, mut parts: Vec<Expr>) -> Option<Expr> {
    if parts.len() < 2 {
        return parts.pop();
    }
    let second = parts.split_off(parts.len() / 2);
    Some(Expr::binary(op, balanced(op, parts)?, balanced(op, second)?))
}

impl<'t> Translator<'_, 't> {
    pub fn mismatch(&self, at: &Sexp, wanted: Type, found: Type) -> Fault {
        let (wanted, found) = (self.sorts.name(wanted), self.sorts.name(found));
        at.invalid(format!("expected the sort `{wanted}`, but this has the sort `{found}`"))
    }

    pub fn term(&mut self, sexp: &Sexp<'t>) -> Outcome<(Expr, Type)> {
        match self.meaning(sexp)? {
            Meaning::Term(expr, ty) => Ok((expr, ty)),
            Meaning::Spatial(_) => Err(sexp.unsupported("a spatial or quantified formula in this place")),
        }
    }

    pub fn typed(&mut self, sexp: &Sexp<'t>, wanted: Type) -> Outcome<Expr> {
        let (expr, found) = self.term(sexp)?;
        if found == wanted { Ok(expr) } else { Err(self.mismatch(sexp, wanted, found)) }
    }

    /// A use of one of the functions that need no declaration.
    pub fn operation(&mut self, sexp: &Sexp<'t>) -> Outcome<(Expr, Type)> {
        let (name, args) = sexp.call()?;
        let fact = match (name, args) {
            ("true" | "false", []) => Expr::Bool(name == "true"),
            ("as", _) => return self.nil(sexp),
            ("not", _) => self.typed(&sexp.arguments::<1>()?[0], Type::Bool)?.negated(),
            ("xor", [a, b]) => {
                Expr::binary(BinOp::Eq, self.typed(a, Type::Bool)?, self.typed(b, Type::Bool)?).negated()
            }
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => self.comparison(name, args, sexp)?,
            ("+" | "-" | "*" | "div" | "mod" | "abs", [_, ..]) => {
                return Ok((self.arithmetic(sexp)?, Type::Int));
            }
            (
                "=" | "distinct" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "div" | "mod" | "abs" | "=>",
                _,
            ) => {
                return Err(sexp.invalid(format!("`{name}` needs more arguments")));
            }
            _ if self.sorts.is_record_function(name) => {
                return Err(sexp.unsupported("a record anywhere but in `pto`"));
            }
            _ => return Err(sexp.invalid(format!("`{name}` is not declared"))),
        };
        Ok((fact, Type::Bool))
    }

    fn nil(&mut self, sexp: &Sexp<'t>) -> Outcome<(Expr, Type)> {
        let [name, sort] = sexp.arguments()?;
        match (name.symbol()?, self.sorts.ty(sort)?) {
            ("nil" | "sep.nil", ty) if ty.is_ref() => Ok((Expr::Null, ty)),
            ("nil" | "sep.nil", _) => Err(sort.unsupported("a location that is not of a declared sort")),
            (_, ty) => Ok((self.typed(name, ty)?, ty)),
        }
    }

    /// `distinct` compares all pairs, and the others each argument with the next.
    fn comparison(&mut self, name: &str, args: &[Sexp<'t>], at: &Sexp) -> Outcome<Expr> {
        let (first, ty) = match name {
            "=" | "distinct" => self.term(&args[0])?,
            _ => (self.typed(&args[0], Type::Int)?, Type::Int),
        };
        let (mut earlier, mut facts) = (vec![first], Vec::new());
        for arg in &args[1..] {
            let next = self.typed(arg, ty)?;
            for before in &earlier {
                self.room.take(2 + size(before) + size(&next), at)?;
                let (a, b) = (before.clone(), next.clone());
                facts.push(match name {
                    "=" => Expr::equal(ty, a, b),
                    "distinct" => Expr::equal(ty, a, b).negated(),
                    "<" => Expr::binary(BinOp::Lt, a, b),
                    "<=" => Expr::binary(BinOp::Le, a, b),
                    ">" => Expr::binary(BinOp::Lt, b, a),
                    _ => Expr::binary(BinOp::Le, b, a),
                });
            }
            if name != "distinct" {
                earlier.clear();
            }
            earlier.push(next);
        }
        Ok(balanced(BinOp::And, facts).unwrap_or(Expr::Bool(true)))
    }

    fn arithmetic(&mut self, sexp: &Sexp<'t>) -> Outcome<Expr> {
        let (name, args) = sexp.call()?;
        let first = self.typed(&args[0], Type::Int)?;
        let rest = args[1..].iter().map(|arg| self.typed(arg, Type::Int)).collect::<Outcome<Vec<_>>>()?;
        let op = match (name, &rest[..]) {
            ("-", []) => return Ok(Expr::Neg(first.into())),
            ("abs", _) => {
                sexp.counted(1)?;
                self.room.take(size(&first), sexp)?;
                return Ok(Expr::binary(BinOp::Max, first.clone(), Expr::Neg(first.into())));
            }
            ("+", _) => BinOp::Add,
            ("-", _) => BinOp::Sub,
            ("*", _) => BinOp::Mul,
            ("div", [Expr::Int(1..)]) => BinOp::FloorDiv,
            ("mod", [Expr::Int(1..)]) => BinOp::FloorRem,
            _ => return Err(sexp.unsupported(format!("`{name}` by anything but one positive number"))),
        };
        Ok(match balanced(if op == BinOp::Mul { op } else { BinOp::Add }, rest) {
            Some(rest) => Expr::binary(op, first, rest),
            None => first,
        })
    }
}

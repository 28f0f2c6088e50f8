//! Terms and pure facts.

use super::cases::size;
use super::formula::{Meaning, Translator, balanced};
use super::sexp::{Fault, Outcome, Sexp};
use crate::ir::{BinOp, Expr, Type};

/// Why a name that nothing declares cannot be used. Some are valid SMT-LIB, and some are common slips.
fn undeclared(name: &str, at: &Sexp) -> Fault {
    let is_numeral = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let hint = match name {
        _ if name.split_once('.').is_some_and(|(whole, part)| is_numeral(whole) && is_numeral(part)) => {
            return at.unsupported("a real number");
        }
        "/" | "to_real" | "to_int" | "is_int" => {
            return at.unsupported(format!("`{name}`, of real numbers,"));
        }
        _ if name.starts_with("#x") || name.starts_with("#b") => return at.unsupported("a bit vector"),
        _ if name.strip_prefix('-').is_some_and(is_numeral) => {
            format!("; a negative number is written `(- {})`", &name[1..])
        }
        "nil" | "sep.nil" | "null" => "; the null location is written `(as nil Sort)`".into(),
        "!=" => "; write `distinct`".into(),
        "==" => "; write `=`".into(),
        _ => String::new(),
    };
    at.invalid(format!("`{name}` is not declared{hint}"))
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
            ("xor", [_, _, ..]) => self.parity(args)?,
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => self.comparison(name, args, sexp)?,
            ("+" | "-" | "*" | "div" | "mod" | "abs", [_, ..]) => {
                return Ok((self.arithmetic(sexp)?, Type::Int));
            }
            (
                "=" | "distinct" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "div" | "mod" | "abs" | "=>"
                | "xor",
                _,
            ) => {
                return Err(sexp.invalid(format!("`{name}` needs more arguments")));
            }
            _ if self.sorts.is_record_function(name) => {
                return Err(sexp.unsupported("a record anywhere but in `pto`"));
            }
            _ => return Err(undeclared(name, sexp)),
        };
        Ok((fact, Type::Bool))
    }

    /// Whether an odd number of the facts hold. Halving keeps the tree shallow.
    fn parity(&mut self, facts: &[Sexp<'t>]) -> Outcome<Expr> {
        if let [fact] = facts {
            return self.typed(fact, Type::Bool);
        }
        let (first, second) = facts.split_at(facts.len() / 2);
        Ok(Expr::binary(BinOp::Eq, self.parity(first)?, self.parity(second)?).negated())
    }

    /// A use of a function whose name is a list, such as `((_ divisible 3) n)`.
    pub fn indexed(&mut self, head: &Sexp<'t>, args: &[Sexp<'t>]) -> Outcome<Expr> {
        match head.call() {
            Ok(("_", [name, index])) if name.symbol()? == "divisible" => {
                let (Expr::Int(divisor @ 1..), [arg]) = (self.typed(index, Type::Int)?, args) else {
                    return Err(head.invalid("write `((_ divisible n) term)`, with a positive number `n`"));
                };
                let rest = Expr::binary(BinOp::FloorRem, self.typed(arg, Type::Int)?, Expr::Int(divisor));
                Ok(Expr::equal(Type::Int, rest, Expr::Int(0)))
            }
            Ok(("_" | "as", [name, _, ..])) => {
                Err(head.unsupported(format!("this form of `{}`", name.symbol()?)))
            }
            _ => Err(head.invalid("expected the name of a function; is there a `(` too many?")),
        }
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

//! Unary and binary operators.

use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, invalid, unsupported};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};
use crate::ir::{BinOp, Expr, Fault, StmtKind};

impl Body<'_> {
    pub(super) fn unary(&mut self, node: &Syntax) -> Lowered<Value> {
        let (op, operand) = (node.get("operator").kind, node.get("operand"));
        if op == "!" {
            return Ok(Value::boolean(self.condition(operand)?.negated()));
        }
        let value = self.value(operand)?;
        if value.ty == Ty::Float {
            return Ok(self.unknown(node, Ty::Float, None));
        }
        let width = value.ty.width().unwrap_or(Width::Int).max(Width::Int);
        let expr = match (op, self.convert(operand, value, &Ty::Int(width))?.expr) {
            ("-", Expr::Int(n)) => wrapped(n.wrapping_neg(), width),
            ("-", expr) => Expr::Neg(Box::new(expr)),
            ("~", expr) => folded(BinOp::Sub, Expr::Int(-1), expr),
            (_, expr) => expr,
        };
        Ok(Value::integer(expr, width))
    }

    /// A string that is not `used` is not made.
    pub(super) fn binary(&mut self, node: &Syntax, used: bool) -> Lowered<Value> {
        match node.get("operator").kind {
            "&&" => self.short_circuit(node, BinOp::And),
            "||" => self.short_circuit(node, BinOp::Or),
            op => {
                let mut side = |role| {
                    if op == "+" { self.piece_of_text(node.get(role)) } else { self.operand(node.get(role)) }
                };
                let (left, right) = (side("left")?, side("right")?);
                self.apply(node, op, left, right, used)
            }
        }
    }

    /// An operand that, if it is a string, only goes into another string or to the output. Its value is not made.
    pub(super) fn piece_of_text<'n>(&mut self, node: &'n Syntax) -> Lowered<Operand<'n>> {
        let inner = node.unbracketed();
        let (stmts, value) = self.apart(|body| match inner.kind {
            "string_literal" => Ok(UNUSED_TEXT),
            "binary_expression" => body.binary(inner, false),
            _ => body.value(inner),
        })?;
        Ok(Operand { node, stmts, value })
    }

    pub(super) fn apply(
        &mut self,
        node: &Syntax,
        op: &str,
        left: Operand,
        right: Operand,
        used: bool,
    ) -> Lowered<Value> {
        let (a, b) = (left.value.ty.clone(), right.value.ty.clone());
        let number = |ty: &Ty| *ty == Ty::Float || ty.width().is_some();
        let compares = matches!(op, "==" | "!=" | "<" | "<=" | ">" | ">=");
        if op == "+" && (a == Ty::Str || b == Ty::Str) {
            self.concatenate(left, right)?;
            return Ok(if used { self.some_object(node, Ty::Str) } else { UNUSED_TEXT });
        }
        if matches!(op, "==" | "!=") && !a.is_primitive() && !b.is_primitive() {
            let same = self.identical(node, left, right)?;
            return Ok(Value::boolean(if op == "==" { same } else { same.negated() }));
        }
        let ty = match (a.width(), b.width()) {
            _ if a == Ty::Bool && b == Ty::Bool && matches!(op, "==" | "!=" | "^" | "&" | "|") => Ty::Bool,
            (Some(x), Some(_)) if matches!(op, "<<" | ">>" | ">>>") => Ty::Int(x.max(Width::Int)),
            (Some(x), Some(y)) => Ty::Int(x.max(y).max(Width::Int)),
            _ if number(&a) && number(&b) => Ty::Float,
            _ => {
                let what =
                    format!("`{op}` between {} and {}", self.loader.describe(&a), self.loader.describe(&b));
                let hidden = |ty: &Ty| ty.is_item() || matches!(ty, Ty::Foreign(_));
                return if hidden(&a) || hidden(&b) {
                    unsupported(node, what)
                } else {
                    invalid(node, format!("there is no {what}"))
                };
            }
        };
        let (left, right) = (self.coerced(left, &ty)?, self.coerced(right, &ty)?);
        let (a, b) = self.pair(left, right);
        Ok(match ty {
            Ty::Float => self.unknown(node, if compares { Ty::Bool } else { Ty::Float }, None),
            Ty::Int(width) if !compares => self.arithmetic(node, op, a, b, width),
            _ => Value::boolean(comparison(op, a.expr, b.expr)),
        })
    }

    /// `==` between references. Equal opaque values may be one object or two.
    fn identical(&mut self, node: &Syntax, left: Operand, right: Operand) -> Lowered<Expr> {
        let (a, b) = self.pair(left, right);
        match (&a.ty, &b.ty) {
            (_, Ty::Null) => Ok(is_null(&a)),
            (Ty::Null, _) => Ok(is_null(&b)),
            (Ty::Class(x, _), Ty::Class(y, _)) if x == y => Ok(Expr::binary(BinOp::Same, a.expr, b.expr)),
            (x, y) if x.is_opaque() && y.is_opaque() => {
                let (a, b) = (self.atomic(node, a), self.atomic(node, b));
                let equal = Expr::binary(BinOp::Eq, a.expr.clone(), b.expr);
                let open = Expr::all([equal.clone(), is_null(&a).negated()]);
                let (stmts, value) = self.apart(|body| Ok(body.unknown(node, Ty::Bool, None)))?;
                let decided = Operand { node, stmts: Vec::new(), value: Value::boolean(equal) };
                Ok(self.either(node, open, Operand { node, stmts, value }, decided)?.expr)
            }
            (x, y) => unsupported(
                node,
                format!("comparing {} with {}", self.loader.describe(x), self.loader.describe(y)),
            ),
        }
    }

    fn arithmetic(&mut self, node: &Syntax, op: &str, a: Value, b: Value, width: Width) -> Value {
        if let (&Expr::Int(x), &Expr::Int(y)) = (&a.expr, &b.expr)
            && let Some(n) = match op {
                "+" => Some(x.wrapping_add(y)),
                "-" => Some(x.wrapping_sub(y)),
                "*" => Some(x.wrapping_mul(y)),
                _ => None,
            }
        {
            return Value::integer(wrapped(n, width), width);
        }
        let expr = match op {
            "+" => folded(BinOp::Add, a.expr, b.expr),
            "-" => folded(BinOp::Sub, a.expr, b.expr),
            "*" if matches!(a.expr, Expr::Int(_)) || matches!(b.expr, Expr::Int(_)) => {
                folded(BinOp::Mul, a.expr, b.expr)
            }
            "*" => return self.unknown(node, Ty::Int(width), Some(Expr::binary(BinOp::Mul, a.expr, b.expr))),
            "/" => return self.divide(node, BinOp::Div, a, b, width),
            "%" => return self.divide(node, BinOp::Rem, a, b, width),
            _ => match bitwise(op, a.expr, b.expr, width) {
                Some(expr) => expr,
                None => return self.unknown(node, Ty::Int(width), None),
            },
        };
        Value::integer(expr, width)
    }

    pub(super) fn divide(&mut self, node: &Syntax, op: BinOp, a: Value, b: Value, width: Width) -> Value {
        let b = self.atomic(node, b).expr;
        self.emit_when(
            node,
            Expr::binary(BinOp::Eq, b.clone(), Expr::Int(0)),
            StmtKind::Fail(Fault::DivisionByZero),
        );
        match b {
            Expr::Int(_) => Value::integer(folded(op, a.expr, b), width),
            _ => self.unknown(node, Ty::Int(width), Some(Expr::binary(op, a.expr, b))),
        }
    }
}

/// Stands for a string whose value nothing reads.
const UNUSED_TEXT: Value = Value { expr: Expr::Int(1), ty: Ty::Str };

/// The operation, or its value if both operands are constants.
pub fn folded(op: BinOp, a: Expr, b: Expr) -> Expr {
    match (&a, &b) {
        (Expr::Int(x), Expr::Int(y)) => op.apply(*x, *y).map_or_else(|| Expr::binary(op, a, b), Expr::Int),
        _ => Expr::binary(op, a, b),
    }
}

/// Arithmetic on constants gives what Java's does, as in `(1 << 31) - 1`.
fn wrapped(n: i64, width: Width) -> Expr {
    Expr::Int(if width == Width::Long { n } else { (n as i32).into() })
}

/// An operator with a boolean result.
fn comparison(op: &str, a: Expr, b: Expr) -> Expr {
    match op {
        "==" => Expr::binary(BinOp::Eq, a, b),
        "<" => Expr::binary(BinOp::Lt, a, b),
        "<=" => Expr::binary(BinOp::Le, a, b),
        ">" => Expr::binary(BinOp::Lt, b, a),
        ">=" => Expr::binary(BinOp::Le, b, a),
        "&" => Expr::binary(BinOp::And, a, b),
        "|" => Expr::binary(BinOp::Or, a, b),
        _ => Expr::binary(BinOp::Eq, a, b).negated(),
    }
}

/// A shift or bit operation, if linear arithmetic can say it.
fn bitwise(op: &str, a: Expr, b: Expr, width: Width) -> Option<Expr> {
    let long = width == Width::Long;
    let distance = |n: i64| n & if long { 63 } else { 31 };
    let power = |n| Some(1i64 << distance(n)).filter(|power| *power > 0).map(Expr::Int);
    let wrapped = |n: i64| Some(wrapped(n, width));
    match (op, a, b) {
        ("&", Expr::Int(x), Expr::Int(y)) => wrapped(x & y),
        ("|", Expr::Int(x), Expr::Int(y)) => wrapped(x | y),
        ("^", Expr::Int(x), Expr::Int(y)) => wrapped(x ^ y),
        ("<<", Expr::Int(x), Expr::Int(n)) => wrapped(x << distance(n)),
        (">>>", Expr::Int(x), Expr::Int(n)) if x >= 0 => wrapped(x >> distance(n)),
        ("<<", a, Expr::Int(n)) => Some(Expr::binary(BinOp::Mul, power(n)?, a)),
        (">>", a, Expr::Int(n)) => Some(folded(BinOp::FloorDiv, a, power(n)?)),
        ("&", a, Expr::Int(mask)) | ("&", Expr::Int(mask), a)
            if mask >= 0 && mask & mask.checked_add(1)? == 0 =>
        {
            Some(Expr::binary(BinOp::FloorRem, a, Expr::Int(mask + 1)))
        }
        _ => None,
    }
}

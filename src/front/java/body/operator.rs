//! Unary and binary operators.

use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, integer, invalid, unsupported};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};
use crate::ir::{BinOp, Expr};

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
            ("-", expr) => integer::negated(expr, width),
            ("~", expr) => integer::complement(expr),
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
        Ok(match (ty, integer::operator(op)) {
            (Ty::Float, _) => self.unknown(node, if compares { Ty::Bool } else { Ty::Float }, None),
            (Ty::Int(width), Some(op)) => {
                Value::integer(self.integer(node, op, a.expr, b.expr, width), width)
            }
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
}

/// Stands for a string whose value nothing reads.
const UNUSED_TEXT: Value = Value { expr: Expr::Int(1), ty: Ty::Str };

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

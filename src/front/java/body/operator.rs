//! Unary and binary operators.

use super::emit::Operand;
use super::{Body, Lowered, Value, integer, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, Meaning, Operation};
use crate::ir::{BinOp, Expr, Width};

impl Body<'_> {
    /// An operator with one operand, whose result is a `repr`.
    pub(super) fn unary(&mut self, node: &Syntax, repr: Repr) -> Lowered<Value> {
        let operand = self.value_as(node.get("operand"), &repr)?.expr;
        let expr = match (node.get("operator").kind, &repr) {
            ("-", &Repr::Float(precision)) => {
                return Ok(self.real_operator(node, "-", precision, vec![operand]));
            }
            ("!", _) => operand.negated(),
            ("-", Repr::Int(width)) => integer::negated(operand, *width),
            ("~", _) => integer::complement(operand),
            _ => operand,
        };
        Ok(Value { expr, repr })
    }

    /// A string that is not `used` is not made.
    pub(super) fn binary(&mut self, node: &Syntax, used: bool) -> Lowered<Value> {
        match node.get("operator").kind {
            "&&" => self.short_circuit(node, BinOp::And),
            "||" => self.short_circuit(node, BinOp::Or),
            op => {
                let mut side = |role| match op {
                    "+" if used => self.kept_text(node.get(role)),
                    "+" => self.piece_of_text(node.get(role)),
                    _ => self.operand(node.get(role)),
                };
                let (left, right) = (side("left")?, side("right")?);
                self.apply(node, op, left, right, used)
            }
        }
    }

    /// An operand that goes into a string which is kept. Only in a task does its text matter.
    pub(super) fn kept_text<'n>(&mut self, node: &'n Syntax) -> Lowered<Operand<'n>> {
        if self.loader.is_task { self.operand(node) } else { self.piece_of_text(node) }
    }

    /// An operand that, if it is a string, only goes into another string or to the output. Its value is not made.
    pub(super) fn piece_of_text<'n>(&mut self, node: &'n Syntax) -> Lowered<Operand<'n>> {
        let inner = node.unbracketed();
        let constant = self.typed(inner)?.constant;
        let (stmts, value) = self.apart(|body| match constant {
            Some(Constant::Text(_)) => Ok(UNUSED_TEXT),
            None if inner.kind == "binary_expression" => body.binary(inner, false),
            _ => body.value(inner),
        })?;
        Ok(Operand { node, stmts, value })
    }

    /// The operator of `node`, which may also be a compound assignment or an increment.
    pub(super) fn apply(
        &mut self,
        node: &Syntax,
        op: &str,
        left: Operand,
        right: Operand,
        used: bool,
    ) -> Lowered<Value> {
        let repr = match self.typed(node)?.meaning {
            Meaning::Operator(Operation::On(primitive)) => Repr::of_primitive(primitive),
            Meaning::Operator(Operation::Concatenation) if used => return self.joined(node, left, right),
            Meaning::Operator(Operation::Concatenation) => {
                return self.concatenate(left, right).map(|()| UNUSED_TEXT);
            }
            Meaning::Operator(Operation::Identity) => {
                let same = self.identical(node, left, right)?;
                return Ok(Value::boolean(if op == "==" { same } else { same.negated() }));
            }
            _ => return unsupported(node, format!("this use of `{op}`")),
        };
        let distance = Repr::Int(Width::Long);
        let is_shift = matches!(op, "<<" | ">>" | ">>>");
        let left = self.coerced(left, &repr)?;
        let right = self.coerced(right, if is_shift { &distance } else { &repr })?;
        let (a, b) = self.pair(left, right);
        Ok(match (repr, integer::operator(op)) {
            (Repr::Float(precision), _) => self.real_operator(node, op, precision, vec![a.expr, b.expr]),
            (Repr::Int(width), Some(op)) => {
                Value::integer(self.integer(node, op, a.expr, b.expr, width), width)
            }
            _ => Value::boolean(comparison(op, a.expr, b.expr)),
        })
    }
}

/// Stands for a string whose value nothing reads.
const UNUSED_TEXT: Value = Value { expr: Expr::Int(1), repr: Repr::Str };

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

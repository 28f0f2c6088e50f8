//! Expressions: the dispatch, and those that evaluate only some of their operands.

use super::emit::Operand;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::ir::{BinOp, Expr, StmtKind};

impl Body<'_> {
    /// Evaluates an expression whose value is not used.
    pub(super) fn effect(&mut self, node: &Syntax) -> Lowered<()> {
        let node = node.unbracketed();
        match node.kind {
            _ if self.typed(node)?.constant.is_some() => {}
            "update_expression" => drop(self.update(node, false)?),
            "binary_expression" => drop(self.binary(node, false)?),
            "method_invocation" => {
                let value = self.call(node)?;
                self.redirect(&value.expr, None);
            }
            _ => drop(self.value(node)?),
        }
        Ok(())
    }

    pub(super) fn value_as(&mut self, node: &Syntax, repr: &Repr) -> Lowered<Value> {
        let value = self.value(node)?;
        self.convert(node, value, repr)
    }

    pub(super) fn value(&mut self, node: &Syntax) -> Lowered<Value> {
        let node = node.unbracketed();
        let typed = self.typed(node)?;
        let repr = self.loader.repr(&typed.ty);
        if let Some(constant) = &typed.constant {
            return Ok(self.constant(node, constant, repr));
        }
        match node.kind {
            "null_literal" => Ok(Value { expr: Expr::Null, repr }),
            "this" | "super" | "identifier" | "field_access" | "array_access" => {
                let place = self.place(node)?;
                Ok(self.load(node, &place))
            }
            "assignment_expression" => self.assignment(node),
            "update_expression" => self.update(node, true),
            "unary_expression" => self.unary(node, repr),
            "binary_expression" => self.binary(node, true),
            "ternary_expression" => self.choice(node, repr),
            "cast_expression" => self.cast(node, &typed),
            "object_creation_expression" => self.create(node),
            "method_invocation" => self.call(node),
            "array_creation_expression" | "array_initializer" => self.create_array(node, &repr),
            "lambda_expression" | "method_reference" => self.create_lambda(node, &typed),
            "instanceof_expression" => self.instance_test(node),
            "switch_expression" => self.switch_expression(node, repr),
            kind => unsupported(node, format!("a {}", kind.replace('_', " "))),
        }
    }

    /// `&&` or `||`.
    pub(super) fn short_circuit(&mut self, node: &Syntax, op: BinOp) -> Lowered<Value> {
        let left = self.condition(node.get("left"))?;
        let right = self.operand(node.get("right"))?;
        let right = self.coerced(right, &Repr::Bool)?;
        if right.stmts.is_empty() {
            return Ok(Value::boolean(Expr::binary(op, left, right.value.expr)));
        }
        let decided = Operand::ready(node, Value::boolean(Expr::Bool(op == BinOp::Or)));
        match op {
            BinOp::And => self.either(node, left, right, decided),
            _ => self.either(node, left, decided, right),
        }
    }

    fn choice(&mut self, node: &Syntax, repr: Repr) -> Lowered<Value> {
        let condition = self.condition(node.get("condition"))?;
        let (then, otherwise) =
            (self.operand(node.get("consequence"))?, self.operand(node.get("alternative"))?);
        let (then, otherwise) = (self.coerced(then, &repr)?, self.coerced(otherwise, &repr)?);
        if then.stmts.is_empty() && otherwise.stmts.is_empty() && !repr.is_cell() && repr != Repr::Null {
            let expr =
                Expr::Ite(Box::new(condition), Box::new(then.value.expr), Box::new(otherwise.value.expr));
            return Ok(Value { expr, repr });
        }
        if repr == Repr::Null {
            self.emit(node, StmtKind::If { condition, then: then.stmts, otherwise: otherwise.stmts });
            return Ok(then.value);
        }
        self.either(node, condition, then, otherwise)
    }

    /// Evaluates one of two operands of the same type.
    pub(super) fn either(
        &mut self,
        node: &Syntax,
        condition: Expr,
        then: Operand,
        otherwise: Operand,
    ) -> Lowered<Value> {
        let repr = then.value.repr.clone();
        let target = self.temporary(&repr);
        let mut branch = |Operand { node, stmts, value }| {
            let assign = |body: &mut Self| {
                body.assign(node, target, value.expr);
                Ok(())
            };
            self.continuing(stmts, assign).map(|(stmts, ())| stmts)
        };
        let kind = StmtKind::If { condition, then: branch(then)?, otherwise: branch(otherwise)? };
        self.emit(node, kind);
        Ok(Value { expr: Expr::Var(target), repr })
    }
}

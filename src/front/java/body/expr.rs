//! Expressions: the dispatch, and those that evaluate only some of their operands.

use super::emit::Operand;
use super::{Body, Lowered, Value, invalid, literal, unsupported};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};
use crate::ir::{BinOp, Expr, StmtKind};

impl Body<'_> {
    /// Evaluates an expression whose value is not used.
    pub(super) fn effect(&mut self, node: &Syntax) -> Lowered<()> {
        let node = node.unbracketed();
        match node.kind {
            "string_literal" => {}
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

    pub(super) fn value_as(&mut self, node: &Syntax, ty: &Ty) -> Lowered<Value> {
        let value = self.value(node)?;
        self.convert(node, value, ty)
    }

    pub(super) fn value(&mut self, node: &Syntax) -> Lowered<Value> {
        let node = node.unbracketed();
        match node.kind {
            "true" | "false" => Ok(Value::boolean(Expr::Bool(node.kind == "true"))),
            "null_literal" => Ok(Value { expr: Expr::Null, ty: Ty::Null }),
            "character_literal" => literal::character(node),
            "string_literal" => Ok(self.some_object(node, Ty::Str)),
            "decimal_floating_point_literal" | "hex_floating_point_literal" => {
                Ok(self.unknown(node, Ty::Float, None))
            }
            kind if kind.ends_with("_integer_literal") => literal::integer(node),
            "this" | "identifier" | "field_access" => {
                let place = self.place(node)?;
                Ok(self.load(node, &place))
            }
            "assignment_expression" => self.assignment(node),
            "update_expression" => self.update(node, true),
            "unary_expression" => self.unary(node),
            "binary_expression" => self.binary(node, true),
            "ternary_expression" => self.choice(node),
            "cast_expression" => self.cast(node),
            "object_creation_expression" => self.create(node),
            "method_invocation" => match self.call(node)? {
                Value { ty: Ty::Void, .. } => invalid(node, "this method returns no value"),
                value => Ok(value),
            },
            "array_access" | "array_creation_expression" | "array_initializer" => {
                unsupported(node, "an array")
            }
            "lambda_expression" | "method_reference" => unsupported(node, "a lambda or method reference"),
            "instanceof_expression" => unsupported(node, "`instanceof`"),
            "switch_expression" => unsupported(node, "a `switch` expression"),
            "super" => unsupported(node, "`super`"),
            kind => unsupported(node, format!("a {}", kind.replace('_', " "))),
        }
    }

    /// `&&` or `||`.
    pub(super) fn short_circuit(&mut self, node: &Syntax, op: BinOp) -> Lowered<Value> {
        let left = self.condition(node.get("left"))?;
        let right = self.operand(node.get("right"))?;
        let right = self.coerced(right, &Ty::Bool)?;
        if right.stmts.is_empty() {
            return Ok(Value::boolean(Expr::binary(op, left, right.value.expr)));
        }
        let decided = Operand { node, stmts: Vec::new(), value: Value::boolean(Expr::Bool(op == BinOp::Or)) };
        match op {
            BinOp::And => self.either(node, left, right, decided),
            _ => self.either(node, left, decided, right),
        }
    }

    fn choice(&mut self, node: &Syntax) -> Lowered<Value> {
        let condition = self.condition(node.get("condition"))?;
        let (then, otherwise) =
            (self.operand(node.get("consequence"))?, self.operand(node.get("alternative"))?);
        let constants = (self.narrowable(&then, &otherwise)?, self.narrowable(&otherwise, &then)?);
        let Some(ty) = common_type((&then.value.ty, constants.0), (&otherwise.value.ty, constants.1)) else {
            return unsupported(node, "a `?:` whose branches have unrelated types");
        };
        let (then, otherwise) = (self.coerced(then, &ty)?, self.coerced(otherwise, &ty)?);
        if then.stmts.is_empty() && otherwise.stmts.is_empty() && !matches!(ty, Ty::Class(..) | Ty::Null) {
            let expr =
                Expr::Ite(Box::new(condition), Box::new(then.value.expr), Box::new(otherwise.value.expr));
            return Ok(Value { expr, ty });
        }
        if ty == Ty::Null {
            self.emit(node, StmtKind::If { condition, then: then.stmts, otherwise: otherwise.stmts });
            return Ok(then.value);
        }
        self.either(node, condition, then, otherwise)
    }

    /// The value of an `int` branch that is a constant expression, where the `other` branch is narrower.
    fn narrowable(&mut self, branch: &Operand, other: &Operand) -> Lowered<Option<i64>> {
        let is_narrow = other.value.ty.width().is_some_and(|width| width < Width::Int);
        if !is_narrow || branch.value.ty != Ty::Int(Width::Int) || !branch.node.may_be_constant() {
            return Ok(None);
        }
        let (mut is_variable, mut is_final) = (false, false);
        branch.node.walk(&mut |part| match (part.kind, part.dotted()) {
            ("field_access", name) => {
                is_variable |=
                    name.is_none_or(|name| self.is_value(name.split('.').next().unwrap_or_default()));
            }
            ("identifier", _) if part.role() != "field" => {
                if let Some(local) = self.scope.iter().rfind(|local| local.name == part.text()) {
                    *(if self.finals.contains(&local.id) { &mut is_final } else { &mut is_variable }) = true;
                }
            }
            _ => {}
        });
        match branch.value.expr.evaluate(&|_| None) {
            _ if is_variable => Ok(None),
            Some(value) if branch.stmts.is_empty() && !is_final => Ok(Some(value)),
            _ => unsupported(branch.node, "a `?:` whose type depends on whether this is a constant"),
        }
    }

    /// Evaluates one of two operands of the same type.
    pub(super) fn either(
        &mut self,
        node: &Syntax,
        condition: Expr,
        then: Operand,
        otherwise: Operand,
    ) -> Lowered<Value> {
        let ty = then.value.ty.clone();
        let target = self.temporary(&ty);
        let mut branch = |Operand { node, stmts, value }| {
            let assign = |body: &mut Self| {
                body.assign(node, target, value.expr);
                Ok(())
            };
            self.continuing(stmts, assign).map(|(stmts, ())| stmts)
        };
        let kind = StmtKind::If { condition, then: branch(then)?, otherwise: branch(otherwise)? };
        self.emit(node, kind);
        Ok(Value { expr: Expr::Var(target), ty })
    }
}

/// The type of a `?:` whose branches have these types, each with its value if it is a constant `int`.
fn common_type((first, a): (&Ty, Option<i64>), (second, b): (&Ty, Option<i64>)) -> Option<Ty> {
    let holds = |narrow: Width, constant: Option<i64>| {
        constant.is_some_and(|n| (narrow.range().0..=narrow.range().1).contains(&n))
    };
    match (first, second, first.width(), second.width()) {
        (x, y, ..) if x == y => Some(x.clone()),
        (Ty::Null, Ty::Int(width), ..) | (Ty::Int(width), Ty::Null, ..) => Some(Ty::Boxed(*width)),
        (Ty::Null, other, ..) | (other, Ty::Null, ..) if !other.is_primitive() => Some(other.clone()),
        (.., Some(x), Some(y)) if x.fits_in(y) && !holds(x, b) || holds(y, a) && y < x => Some(Ty::Int(y)),
        (.., Some(x), Some(y)) if y.fits_in(x) || holds(x, b) => Some(Ty::Int(x)),
        (.., Some(_), Some(_)) => Some(Ty::Int(Width::Int)),
        (Ty::Float, _, _, Some(_)) | (_, Ty::Float, Some(_), _) => Some(Ty::Float),
        (Ty::Class(x, _), Ty::Class(y, _), ..) if x == y => Some(Ty::Class(*x, [Ty::Unknown].into())),
        (x, y, ..)
            if x.is_item() && y.is_item() || *x == Ty::Str && y.is_item() || x.is_item() && *y == Ty::Str =>
        {
            Some(Ty::Unknown)
        }
        _ => None,
    }
}

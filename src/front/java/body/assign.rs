//! Reading and assigning variables and fields.

use super::emit::Operand;
use super::{Body, Lowered, Value, invalid};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};
use crate::ir::{ClassId, Expr, FieldId, StmtKind, VarId};

/// What a name or a field access means. Its object has been evaluated, but not yet checked for null.
#[derive(Clone)]
pub enum Place {
    Local(VarId),
    Field {
        object: Value,
        class: ClassId,
        field: FieldId,
        ty: Ty,
    },
    /// A constant, or `this`.
    Fixed(Value),
    /// A constant whose value is not known, such as a string.
    Unknown(Ty),
}

impl Body<'_> {
    pub(super) fn load(&mut self, node: &Syntax, place: &Place) -> Value {
        match place {
            Place::Local(id) => Value { expr: Expr::Var(*id), ty: self.types[*id].clone() },
            Place::Fixed(value) => value.clone(),
            Place::Unknown(Ty::Str) => self.some_object(node, Ty::Str),
            Place::Unknown(ty) => self.unknown(node, ty.clone(), None),
            &Place::Field { ref object, class, field, ref ty } => self.produce(node, ty.clone(), |target| {
                StmtKind::Load { target, object: object.expr.clone(), class, field }
            }),
        }
    }

    fn type_to_store(&self, node: &Syntax, place: &Place) -> Lowered<Ty> {
        match place {
            Place::Local(id) => Ok(self.types[*id].clone()),
            Place::Field { ty, .. } => Ok(ty.clone()),
            Place::Fixed(_) | Place::Unknown(_) => invalid(node, "this cannot be assigned"),
        }
    }

    /// Evaluates `operand`, which may change the variable that the object came from, and stores it.
    fn store(&mut self, node: &Syntax, place: Place, operand: Operand) -> Value {
        match place {
            Place::Field { object, class, field, .. } => {
                let (object, value) = self.pair(Operand { node, stmts: Vec::new(), value: object }, operand);
                self.emit(
                    node,
                    StmtKind::Store { object: object.expr, class, field, value: value.expr.clone() },
                );
                value
            }
            place => {
                self.out.extend(operand.stmts);
                if let Place::Local(target) = place {
                    self.assign(node, target, operand.value.expr);
                }
                self.load(node, &place)
            }
        }
    }

    pub(super) fn store_expression(
        &mut self,
        node: &Syntax,
        place: Place,
        source: &Syntax,
    ) -> Lowered<Value> {
        let ty = self.type_to_store(node, &place)?;
        let (stmts, value) = self.apart(|body| body.value_as(source, &ty))?;
        Ok(self.store(node, place, Operand { node, stmts, value }))
    }

    pub(super) fn assignment(&mut self, node: &Syntax) -> Lowered<Value> {
        let (left, right) = (node.get("left"), node.get("right"));
        let place = self.place(left)?;
        match node.get("operator").kind.trim_end_matches('=') {
            "" => self.store_expression(node, place, right),
            op => {
                let (stmts, value) = self.apart(|body| Ok(body.load(left, &place)))?;
                let right = self.piece_of_text(right)?;
                self.combine(node, place, op, Operand { node: left, stmts, value }, right)
            }
        }
    }

    /// `++` or `--`.
    pub(super) fn update(&mut self, node: &Syntax, used: bool) -> Lowered<Value> {
        let postfix = matches!(node.children[1].kind, "++" | "--");
        let (target, op) =
            (&node.children[usize::from(!postfix)], &node.children[usize::from(postfix)].kind[..1]);
        let place = self.place(target.unbracketed())?;
        let mut old = self.load(target, &place);
        if postfix && used && matches!(place, Place::Local(_)) {
            old = self.copy(node, old);
        }
        let ready = |value| Operand { node, stmts: Vec::new(), value };
        let new = self.combine(
            node,
            place,
            op,
            ready(old.clone()),
            ready(Value::integer(Expr::Int(1), Width::Int)),
        )?;
        Ok(if postfix { old } else { new })
    }

    /// Stores `old op right`, cast to the type of the place.
    fn combine(
        &mut self,
        node: &Syntax,
        place: Place,
        op: &str,
        old: Operand,
        right: Operand,
    ) -> Lowered<Value> {
        let ty = self.type_to_store(node, &place)?;
        let (stmts, value) = self.apart(|body| {
            let value = body.apply(node, op, old, right, true)?;
            body.narrow(node, value, &ty)
        })?;
        Ok(self.store(node, place, Operand { node, stmts, value }))
    }
}

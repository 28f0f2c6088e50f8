//! Reading and assigning variables and fields.

use super::array::Array;
use super::emit::Operand;
use super::{Body, Lowered, Value, invalid};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::FieldRef;
use crate::ir::Width;
use crate::ir::{ClassId, Expr, FieldId, StmtKind, VarId};

/// What a name or a field access means. Its object has been evaluated, but not yet checked for null.
#[derive(Clone)]
pub enum Place {
    Local(VarId),
    Field {
        object: Value,
        class: ClassId,
        field: FieldId,
        repr: Repr,
    },
    Static {
        field: FieldRef,
        repr: Repr,
    },
    Element {
        array: Array,
        index: Expr,
    },
    /// A constant, `this`, or the length of an array.
    Fixed(Value),
}

impl Body<'_> {
    pub(super) fn load(&mut self, node: &Syntax, place: &Place) -> Value {
        match place {
            Place::Local(id) => Value { expr: Expr::Var(*id), repr: self.reprs[*id].clone() },
            Place::Fixed(value) => value.clone(),
            Place::Static { field, repr } => self.load_static(node, *field, repr),
            Place::Element { array, index } => self.load_element(node, array, index),
            &Place::Field { ref object, class, field, ref repr } => {
                self.produce(node, repr.clone(), |target| StmtKind::Load {
                    target,
                    object: object.expr.clone(),
                    class,
                    field,
                })
            }
        }
    }

    fn repr_to_store(&self, node: &Syntax, place: &Place) -> Lowered<Repr> {
        match place {
            Place::Local(id) => Ok(self.reprs[*id].clone()),
            Place::Field { repr, .. } | Place::Static { repr, .. } => Ok(repr.clone()),
            Place::Element { array, .. } => Ok(array.kind.repr.clone()),
            Place::Fixed(_) => invalid(node, "this cannot be assigned"),
        }
    }

    /// Evaluates `operand`, which may change the variable that the object came from, and stores it.
    pub(super) fn store(&mut self, node: &Syntax, place: Place, operand: Operand) -> Value {
        match place {
            Place::Field { object, class, field, .. } => {
                let (object, value) = self.pair(Operand::ready(node, object), operand);
                self.emit(
                    node,
                    StmtKind::Store { object: object.expr, class, field, value: value.expr.clone() },
                );
                value
            }
            Place::Static { field, .. } => {
                self.out.extend(operand.stmts);
                self.store_static(node, field, &operand.value);
                operand.value
            }
            Place::Element { array, index } => self.store_element(node, array, index, operand),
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
        let repr = self.repr_to_store(node, &place)?;
        let (stmts, value) = self.apart(|body| body.value_as(source, &repr))?;
        Ok(self.store(node, place, Operand { node, stmts, value }))
    }

    pub(super) fn assignment(&mut self, node: &Syntax) -> Lowered<Value> {
        let (left, right) = (node.get("left"), node.get("right"));
        let place = self.place(left)?;
        match node.get("operator").kind.trim_end_matches('=') {
            "" => self.store_expression(node, place, right),
            op => {
                let (stmts, value) = self.apart(|body| Ok(body.load(left, &place)))?;
                let right = self.kept_text(right)?;
                self.combine(node, place, op, Operand { node: left, stmts, value }, right)
            }
        }
    }

    /// `++` or `--`.
    pub(super) fn update(&mut self, node: &Syntax, used: bool) -> Lowered<Value> {
        let postfix = matches!(node.children[1].kind, "++" | "--");
        let (target, op) =
            (&node.children[usize::from(!postfix)], &node.children[usize::from(postfix)].kind[..1]);
        let place = self.place(target)?;
        let mut old = self.load(target, &place);
        if postfix && used && matches!(place, Place::Local(_)) {
            old = self.copy(node, old);
        }
        let ready = |value| Operand::ready(node, value);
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
        let repr = self.repr_to_store(node, &place)?;
        let (stmts, value) = self.apart(|body| {
            let value = body.apply(node, op, old, right, true)?;
            body.narrow(node, value, &repr)
        })?;
        Ok(self.store(node, place, Operand { node, stmts, value }))
    }
}

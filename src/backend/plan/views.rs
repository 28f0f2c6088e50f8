//! Cells that a read-only callee points out somewhere inside its caller's structure.
//!
//! Neither target can say that such a cell may be read while the structure stays whole. So the callee also
//! returns the cell's fields, and the caller reads those copies until it changes the heap.

use super::assign;
use super::body::{Body, View};
use crate::ir::{BinOp, ClassId, Expr, FieldId, Span, Stmt, StmtKind, Type, VarId};

impl Body<'_, '_> {
    /// Reads a field, from a copy if the object is one that was pointed out.
    pub fn load(&self, target: VarId, object: &Expr, (class, field): (ClassId, FieldId), span: Span) -> Stmt {
        let load = Stmt { kind: StmtKind::Load { target, object: object.clone(), class, field }, span };
        self.views.iter().filter(|view| view.class == class).fold(load, |otherwise, view| {
            let is = |other: Expr| Expr::binary(BinOp::Same, Expr::Var(view.cell), other);
            let condition = Expr::all([is(Expr::Null).negated(), is(object.clone())]);
            let then = vec![assign(target, Expr::Var(view.fields[field.index()]), span)];
            Stmt { kind: StmtKind::If { condition, then, otherwise: vec![otherwise] }, span }
        })
    }

    /// Notes that a call has returned `object` and its `fields`.
    pub fn add_view(&mut self, class: ClassId, object: VarId, fields: &[VarId], span: Span) {
        let cell = self.declare("seen", Type::Ref(class));
        self.push(StmtKind::Assign { target: cell, value: Expr::Var(object) }, span);
        self.views.push(View { class, cell, fields: fields.to_vec() });
    }

    /// Has to come before any change of the heap.
    pub fn forget_views(&mut self, span: Span) {
        self.done.extend(self.views.iter().map(|view| assign(view.cell, Expr::Null, span)));
    }

    /// Ends a callee by copying the fields of the cell that it points out.
    pub fn copy_fields(&mut self, class: ClassId, object: VarId, fields: &[VarId], span: Span) {
        let object = Expr::Var(object);
        let load = |(field, &target)| self.load(target, &object, (class, FieldId::new(field)), span);
        let then = fields.iter().enumerate().map(load).collect();
        let condition = Expr::binary(BinOp::Same, object, Expr::Null).negated();
        self.push(StmtKind::If { condition, then, otherwise: Vec::new() }, span);
    }
}

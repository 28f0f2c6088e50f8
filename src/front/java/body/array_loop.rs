//! Loops over all elements of an array.

use std::rc::Rc;

use super::array::{Array, INDEX, less};
use super::flow::Reach;
use super::{Body, Lowered};
use crate::front::java::declarations::Declarator;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::front::spec::ast::Clause;
use crate::ir::{BinOp, Expr, StmtKind};

impl Body<'_> {
    pub(super) fn is_loop_over_array(&self, node: &Syntax) -> bool {
        node.kind == "enhanced_for_statement"
            && self.typed(node.get("value")).is_ok_and(|source| matches!(source.ty, Ty::Array(_)))
    }

    /// `for (T x : a)`. Its position is called `x_index`. If `a` is no local variable that stays as it is, the
    /// array is called `x_array`.
    pub(super) fn loop_over_array(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        at_head: &[Rc<Clause>],
    ) -> Lowered<()> {
        let (source, code) = (node.get("value").unbracketed(), node.get("body"));
        let variable = Declarator::new(node.get("type"), node);
        let mut value = self.value(source)?;
        let is_local = matches!(value.expr, Expr::Var(id) if self.vars[id].name == source.text());
        if !is_local || assigns(code, source.text()) {
            let copy = self.variable(&format!("{}_array", variable.name), value.repr.clone(), String::new());
            self.assign(source, copy, value.expr);
            value.expr = Expr::Var(copy);
        }
        let array = self.array(source, value)?;
        let declared = self.attribution.local(&variable)?;
        let repr = self.loader.repr(&declared);
        self.for_each_index(
            node,
            names.clone(),
            at_head,
            (&variable.name, &array),
            |body, elements, index| {
                let element = body.element(source, &array.kind, elements, index);
                let element = body.convert(source, element, &repr)?;
                let target = body.declare_written(&variable, repr);
                body.assign(source, target, element.expr);
                body.leavable(code, names, Reach::Continue, |body, _| body.statement(code).map(|()| false))
            },
        )
    }

    /// A loop that gives `work` the elements and each index in turn. The index is named after `stem`.
    pub(super) fn for_each_index(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        at_head: &[Rc<Clause>],
        (stem, array): (&str, &Array),
        work: impl FnOnce(&mut Self, Expr, Expr) -> Lowered<()>,
    ) -> Lowered<()> {
        let target = self.variable(&format!("{stem}_index"), INDEX, "int".into());
        let index = Expr::Var(target);
        self.emit(node, StmtKind::Assign { target, value: Expr::Int(0) });
        self.leavable(node, names, Reach::Break, |this, exit| {
            let (body, ()) = this.apart(|this| {
                this.loop_head(node, at_head)?;
                let elements = this.elements(node, array);
                let is_done = less(&index, &array.kind.size(&elements)).negated();
                this.emit_when(node, is_done, StmtKind::Break(exit));
                work(this, elements, index.clone())?;
                // The index is below a length, so this cannot overflow.
                let value = Expr::binary(BinOp::Add, index, Expr::Int(1));
                this.emit(node, StmtKind::Assign { target, value });
                Ok(())
            })?;
            this.emit(node, StmtKind::Loop { body });
            Ok(true)
        })
    }
}

/// Whether some code assigns a variable of this name.
fn assigns(code: &Syntax, name: &str) -> bool {
    let mut found = false;
    code.walk(&mut |part| {
        found |= part.kind == "assignment_expression" && part.get("left").unbracketed().text() == name;
    });
    found
}

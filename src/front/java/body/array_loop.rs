//! Loops over all elements of an array or container.

use std::rc::Rc;

use super::array::{Array, ArrayKind, INDEX, less};
use super::cursor::{CONCURRENT, Cursor, Role};
use super::flow::Reach;
use super::view::{Gives, View};
use super::{Body, Lowered, Value};
use crate::front::java::containers::{Walk, stock};
use crate::front::java::declarations::Declarator;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::front::spec::ast::Clause;
use crate::ir::{BinOp, Expr, StmtKind, VarId};

impl Body<'_> {
    pub(super) fn is_loop_over_elements(&mut self, node: &Syntax) -> bool {
        if node.kind != "enhanced_for_statement" {
            return false;
        }
        let source = node.get("value");
        self.typed(source).is_ok_and(|it| matches!(it.ty, Ty::Array(_))) || self.view(source).is_some()
    }

    /// `for (T x : a)`. Its position is called `x_index`. If `a` is no local variable that stays as it is, the
    /// array or container is called `x_array`.
    pub(super) fn loop_over_elements(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        at_head: &[Rc<Clause>],
    ) -> Lowered<()> {
        let (source, code) = (node.get("value").unbracketed(), node.get("body"));
        let variable = Declarator::new(node.get("type"), node);
        let (view, source) = self.view(source).map_or((None, source), |(view, holder)| (Some(view), holder));
        let mut value = match &view {
            Some(view) => self.holder_of(view, source)?,
            None => self.value(source)?,
        };
        let is_local = matches!(value.expr, Expr::Var(id) if self.vars[id].name == source.text());
        if !is_local || assigns(code, source.text()) {
            let copy = self.variable(&format!("{}_array", variable.name), value.repr.clone(), String::new());
            self.assign(source, copy, value.expr);
            value.expr = Expr::Var(copy);
        }
        let mut expected = None;
        let array = match &view {
            None => self.array(source, value)?,
            Some(View { container, .. }) => {
                let (class, of, repr) =
                    (container.class, self.contents_of(container), container.held[0].clone());
                self.loader.walks.push(Walk { class, span: node.span, is_loop: true, removals: Vec::new() });
                expected = self.expect_changes(source, &variable.name, &value.expr, container);
                Array { reference: value.expr, kind: ArrayKind { class, of, element: Ty::Unsure, repr } }
            }
        };
        self.for_each_index(
            node,
            names.clone(),
            at_head,
            (&variable.name, &array),
            |body, elements, index| {
                let element = match &view {
                    Some(view) => body.member(source, &view.container, elements, index.clone()),
                    None => body.element(source, &array.kind, elements, index.clone()),
                };
                body.declare_element(
                    source,
                    &variable,
                    element,
                    view.as_ref().map(|it| (it, &array.reference, expected)),
                )?;
                body.leavable(code, names, Reach::Continue, |body, _| body.statement(code).map(|()| false))?;
                match view.as_ref().filter(|_| expected.is_some()) {
                    Some(view) => body.notice_changes(source, view, &array, index, expected),
                    None => Ok(()),
                }
            },
        )
    }

    /// Gives the variable of a loop what it gets for an element. A view comes with its container, and with the count of
    /// changes that the loop expects.
    fn declare_element(
        &mut self,
        node: &Syntax,
        variable: &Declarator,
        mut element: Value,
        view: Option<(&View, &Expr, Option<VarId>)>,
    ) -> Lowered<()> {
        match view {
            Some((view @ View { gives: Gives::Entries, .. }, holder, expected)) => {
                let key = self.variable(&format!("{}_key", variable.name), element.repr, String::new());
                self.emit(node, StmtKind::Assign { target: key, value: element.expr });
                let cursor = Cursor {
                    view: view.clone(),
                    holder: holder.clone(),
                    expected,
                    role: Role::Entry { key },
                };
                self.cursors.insert(variable.at, cursor);
                return Ok(());
            }
            Some((View { gives: Gives::Values, container }, holder, _)) => {
                element = self.mapped(node, holder, container, element.expr);
            }
            _ => {}
        }
        let declared = self.attribution.local(variable)?;
        let repr = self.loader.repr(&declared);
        let element = self.convert(node, element, &repr)?;
        let target = self.declare_written(variable, repr);
        self.assign(node, target, element.expr);
        Ok(())
    }

    /// What an iterator does after the element at `index`, if the count of changes is not the `expected` one.
    fn notice_changes(
        &mut self,
        node: &Syntax,
        View { container, .. }: &View,
        array: &Array,
        index: Expr,
        expected: Option<VarId>,
    ) -> Lowered<()> {
        let condition = self.has_changed(node, &array.reference, container, expected);
        let (then, ()) = self.apart(|body| {
            if !stock::is_list(&container.name) {
                let what = format!("a `{}` that changes during a loop over it", container.name);
                body.emit(node, StmtKind::Unsupported(what));
                return Ok(());
            }
            // At the very end it notices nothing. Past the end, the classes differ.
            let next = Expr::binary(BinOp::Add, index, Expr::Int(1));
            let size = array.kind.size(&body.elements(node, array));
            body.throw_when(node, less(&next, &size), CONCURRENT);
            let (then, ()) = body.apart(|body| {
                let notices = body.unknown(node, Repr::Bool, None).expr;
                body.throw_when(node, notices, CONCURRENT);
                Ok(())
            })?;
            body.emit(node, StmtKind::If { condition: less(&size, &next), then, otherwise: Vec::new() });
            Ok(())
        })?;
        self.emit(node, StmtKind::If { condition, then, otherwise: Vec::new() });
        Ok(())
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

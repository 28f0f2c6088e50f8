//! Loops over all elements of an array, or of a list, stack or queue.

use std::rc::Rc;

use super::array::{Array, ArrayKind, INDEX, less};
use super::container::STANDARD;
use super::flow::Reach;
use super::unsupported;
use super::{Body, Lowered};
use crate::front::java::containers::{CHANGES, Container, Family, stock};
use crate::front::java::declarations::Declarator;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::front::spec::ast::Clause;
use crate::ir::Domain;
use crate::ir::{BinOp, Expr, StmtKind};

const CONCURRENT: &str = "ConcurrentModificationException";

impl Body<'_> {
    pub(super) fn is_loop_over_sequence(&mut self, node: &Syntax) -> bool {
        if node.kind != "enhanced_for_statement" {
            return false;
        }
        self.typed(node.get("value")).is_ok_and(|source| {
            matches!(source.ty, Ty::Array(_))
                || self.loader.container_family(&source.ty) == Some(Family::Sequence)
        })
    }

    /// `for (T x : a)`. Its position is called `x_index`. If `a` is no local variable that stays as it is, the
    /// array is called `x_array`.
    pub(super) fn loop_over_sequence(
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
        let container = self.container(&value.repr);
        let mut expected = None;
        let array = match &container {
            None => self.array(source, value)?,
            Some(container) => {
                self.assuming(STANDARD);
                self.loader.iterated.insert(node.span, container.class);
                if self.loader.opaque.late.counts_changes {
                    let target = self.variable(&format!("{}_changes", variable.name), INDEX, String::new());
                    self.vars[target].domain = Domain::Any;
                    let (object, class) = (value.expr.clone(), container.class);
                    self.emit(source, StmtKind::Load { target, object, class, field: CHANGES });
                    expected = Some(Expr::Var(target));
                }
                let (class, repr) = (container.class, container.held[0].clone());
                let Some(of) = self.loader.program.classes[class].contents() else {
                    return unsupported(node, "this loop");
                };
                Array { reference: value.expr, kind: ArrayKind { class, of, element: Ty::Unsure, repr } }
            }
        };
        let declared = self.attribution.local(&variable)?;
        let repr = self.loader.repr(&declared);
        self.for_each_index(
            node,
            names.clone(),
            at_head,
            (&variable.name, &array),
            |body, elements, index| {
                let element = body.element(source, &array.kind, elements, index.clone());
                let element = body.convert(source, element, &repr)?;
                let target = body.declare_written(&variable, repr);
                body.assign(source, target, element.expr);
                body.leavable(code, names, Reach::Continue, |body, _| body.statement(code).map(|()| false))?;
                match container.zip(expected) {
                    Some((container, expected)) => {
                        body.notice_changes(source, &container, &array, index, expected)
                    }
                    None => Ok(()),
                }
            },
        )
    }

    /// What an iterator does after the element at `index`, if the count of changes is not the `expected` one.
    fn notice_changes(
        &mut self,
        node: &Syntax,
        container: &Container,
        array: &Array,
        index: Expr,
        expected: Expr,
    ) -> Lowered<()> {
        let count = Expr::Var(self.load_field(node, &array.reference, container.class, CHANGES));
        let (then, ()) = self.apart(|body| {
            if !stock::is_below(&container.name, "List") && container.name != "Stack" {
                body.emit(node, StmtKind::Unsupported("a queue that changes during a loop over it".into()));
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
        let condition = Expr::binary(BinOp::Eq, count, expected).negated();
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

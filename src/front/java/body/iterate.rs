//! For-each loops.

use std::rc::Rc;

use super::flow::Reach;
use super::{Body, Lowered, Value};
use crate::front::java::declarations::Declarator;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Iteration;
use crate::front::spec::ast::Clause;
use crate::ir::{Expr, StmtKind};

impl Body<'_> {
    /// A loop over an `Iterable`. Its iterator gets a variable, which learned contracts can name.
    pub(super) fn for_each(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        at_head: &[Rc<Clause>],
    ) -> Lowered<()> {
        let source = self.value(node.get("value"))?;
        let Iteration { iterator, has_next, next } = self.attribution.iteration(node)?;
        let variable = Declarator::new(node.get("type"), node);
        let repr = self.loader.repr(&self.attribution.local(&variable)?);
        let made = self.call_implicitly(node, &source, &iterator.0, &iterator.1)?;
        let target = self.variable(&format!("{}_iterator", variable.name), made.repr.clone(), String::new());
        self.assign(node, target, made.expr);
        let cursor = Value { expr: Expr::Var(target), repr: made.repr };

        self.leavable(node, names.clone(), Reach::Break, |this, exit| {
            let (body, ()) = this.apart(|this| {
                this.loop_head(node, at_head)?;
                let goes_on = this.call_implicitly(node, &cursor, &has_next.0, &has_next.1)?;
                let goes_on = this.convert(node, goes_on, &Repr::Bool)?;
                this.emit_when(node, goes_on.expr.negated(), StmtKind::Break(exit));
                let element = this.call_implicitly(node, &cursor, &next.0, &next.1)?;
                let element = this.convert(node, element, &repr)?;
                let target = this.declare_written(&variable, repr);
                this.assign(node, target, element.expr);
                let code = node.get("body");
                this.leavable(code, names, Reach::Continue, |this, _| this.statement(code).map(|()| false))
            })?;
            this.emit(node, StmtKind::Loop { body });
            Ok(true)
        })
    }
}

//! Statements other than loops and jumps.

use super::{Body, Lowered, invalid, unsupported};
use crate::front::java::TypeId;
use crate::front::java::declarations::{Declarator, is_type_declaration};
use crate::front::java::rankings;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::source::MAX_VARIABLES;
use crate::ir::{Expr, StmtKind};

impl Body<'_> {
    /// The statements of a block. What they declare stays in scope.
    pub(super) fn statements(&mut self, block: &Syntax) -> Lowered<()> {
        for child in &block.children {
            match child.kind {
                "{" | "explicit_constructor_invocation" => {}
                "}" => self.annotations_before(child.start())?,
                _ => self.statement(child)?,
            }
        }
        Ok(())
    }

    /// A statement with the annotations before it.
    pub(super) fn statement(&mut self, node: &Syntax) -> Lowered<()> {
        let mut names = Vec::new();
        let mut clauses = self.clauses_before(node.start());
        let mut inner = node;
        while let ("labeled_statement", [label, .., statement]) = (inner.kind, &inner.children[..]) {
            names.push(label.text().to_string());
            clauses.extend(self.clauses_before(statement.start()));
            inner = statement;
        }
        let is_loop = rankings::is_loop(inner);
        let at_head = self.annotations(clauses, is_loop.then_some(inner))?;
        Ok(self.guarded(node, |body| match inner.kind {
            "local_variable_declaration" => body.locals(inner),
            _ if is_loop => body.scoped(|body| body.repeat(inner, names, &at_head)),
            _ => body.scoped(|body| body.labelled(inner, names, |body| body.plain(inner))),
        })?)
    }

    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        let depth = self.scope.len();
        let result = work(self);
        self.scope.truncate(depth);
        result
    }

    fn plain(&mut self, node: &Syntax) -> Lowered<()> {
        let first = node.parts().next();
        match (node.kind, first) {
            (";", _) => Ok(()),
            ("block", _) => self.statements(node),
            ("expression_statement", Some(expr)) if expr.kind == "switch_expression" => {
                self.switch(expr, false)
            }
            ("expression_statement", Some(expr)) => self.effect(expr),
            ("if_statement", _) => self.branch(node),
            ("switch_expression", _) => self.switch(node, false),
            ("break_statement" | "continue_statement", label) => {
                self.jump(node, label.map(|label| label.text()))
            }
            ("return_statement", value) => self.leave(node, value.map(|value| &**value)),
            ("assert_statement", Some(condition)) => self.assertion(node, condition),
            ("throw_statement", Some(exception)) => self.throw(node, exception.unbracketed()),
            ("yield_statement", Some(value)) => self.yielded(node, value),
            ("try_statement" | "try_with_resources_statement", _) => self.attempt(node),
            ("synchronized_statement", Some(lock)) => self.synchronized(node, lock.unbracketed()),
            _ if self.loader.local_types.contains_key(&node.span) => Ok(()),
            _ if is_type_declaration(node) => unsupported(node, "a local class"),
            (kind, _) => unsupported(node, kind.replace('_', " ")),
        }
    }

    pub(super) fn locals(&mut self, node: &Syntax) -> Lowered<()> {
        for declarator in node.all("declarator") {
            if self.scope.len() > MAX_VARIABLES {
                return unsupported(declarator, format!("more than {MAX_VARIABLES} variables in scope"));
            }
            let variable = Declarator::new(node.get("type"), declarator);
            if self.declare_iterator(&variable)? {
                continue;
            }
            // Each use of a variable whose type is in doubt is refused.
            let repr = self.attribution.local(&variable).map_or(Repr::ANY, |ty| self.loader.repr(&ty));
            let target = self.declare_written(&variable, repr.clone());
            let Some(initial) = &variable.value else { continue };
            self.guarded(declarator, |body| {
                body.attribution.local(&variable)?;
                let value = body.value(initial)?;
                body.note_initial_value(target, &value);
                let value = body.convert(initial, value, &repr)?;
                body.assign(declarator, target, value.expr);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// An initialiser block, or the initialisers of a field declaration.
    pub(super) fn initialiser(&mut self, member: &Syntax, class: TypeId) -> Lowered<()> {
        self.loader.attribute_initialiser(class, member, &mut self.attribution);
        if member.kind == "block" {
            return self.statement(member);
        }
        if let Some(block) = member.of_kind("block") {
            return self.statement(block);
        }
        for declarator in member.all("declarator") {
            let Some(initial) = declarator.optional("value") else { continue };
            self.guarded(declarator, |body| {
                let place = body.component(declarator, class, declarator.get("name").text())?;
                body.store_expression(declarator, place, initial).map(drop)
            })?;
        }
        Ok(())
    }

    fn branch(&mut self, node: &Syntax) -> Lowered<()> {
        let condition = self.condition(node.get("condition"))?;
        let (then, ()) = self.apart(|body| body.statement(node.get("consequence")))?;
        let (otherwise, ()) =
            self.apart(|body| node.all("alternative").try_for_each(|other| body.statement(other)))?;
        self.emit(node, StmtKind::If { condition, then, otherwise });
        Ok(())
    }

    fn leave(&mut self, node: &Syntax, value: Option<&Syntax>) -> Lowered<()> {
        match (self.result, value) {
            (Some(result), Some(value)) => {
                let value = self.value_as(value, &self.reprs[result].clone())?;
                self.assign(node, result, value.expr);
            }
            (None, None) => {}
            (None, Some(value)) => return invalid(value, "this method returns no value"),
            (Some(_), None) => return invalid(node, "this method must return a value"),
        }
        self.emit(node, StmtKind::Return);
        Ok(())
    }

    /// With one thread, the lock only has to be there.
    fn synchronized(&mut self, node: &Syntax, lock: &Syntax) -> Lowered<()> {
        self.assuming("only one thread runs, so `synchronized` never waits");
        if lock.kind != "class_literal" {
            let lock = self.value(lock)?;
            if lock.repr != Repr::Caught {
                self.check_not_null(node, &lock);
            }
        }
        self.statement(node.get("body"))
    }

    pub(super) fn condition(&mut self, node: &Syntax) -> Lowered<Expr> {
        Ok(self.value_as(node, &Repr::Bool)?.expr)
    }
}

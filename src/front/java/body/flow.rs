//! Loops, labels and jumps.

use std::rc::Rc;

use super::{Body, Lowered, invalid};
use crate::front::java::syntax::Syntax;
use crate::front::spec::ast::Clause;
use crate::ir::{Label, StmtKind, VarId};

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// By `break` with a label.
    Labelled,
    /// By any `break`.
    Break,
    Continue,
    /// By `yield`, which first puts its value into this variable.
    Yield(VarId),
}

/// A block that a jump can leave.
struct Target {
    label: Label,
    names: Vec<String>,
    reach: Reach,
    used: bool,
}

#[derive(Default)]
pub struct Jumps {
    targets: Vec<Target>,
    labels: usize,
}

impl Body<'_> {
    pub(super) fn fresh_label(&mut self) -> Label {
        self.jumps.labels += 1;
        Label::new(self.jumps.labels - 1)
    }

    /// Emits the statements of `work`, inside a block if one of them jumps to its end.
    pub(super) fn leavable(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        reach: Reach,
        work: impl FnOnce(&mut Self, Label) -> Lowered<bool>,
    ) -> Lowered<()> {
        let label = self.fresh_label();
        self.jumps.targets.push(Target { label, names, reach, used: false });
        let result = self.apart(|body| work(body, label));
        let used = self.jumps.targets.pop().is_some_and(|target| target.used);
        let (body, needed) = result?;
        if used || needed {
            self.emit(node, StmtKind::Block { label, body });
        } else {
            self.out.extend(body);
        }
        Ok(())
    }

    pub(super) fn labelled(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        work: impl FnOnce(&mut Self) -> Lowered<()>,
    ) -> Lowered<()> {
        if names.is_empty() {
            return work(self);
        }
        self.leavable(node, names, Reach::Labelled, |body, _| work(body).map(|()| false))
    }

    pub(super) fn jump(&mut self, node: &Syntax, name: Option<&str>) -> Lowered<()> {
        let continues = node.kind == "continue_statement";
        let fits = |target: &&mut Target| {
            (target.reach == Reach::Continue) == continues
                && name.map_or(target.reach != Reach::Labelled, |name| {
                    target.names.iter().any(|own| own == name)
                })
        };
        let Some(target) = self.jumps.targets.iter_mut().rfind(fits) else {
            return invalid(node, "there is no statement for this jump to leave");
        };
        target.used = true;
        let label = target.label;
        self.emit(node, StmtKind::Break(label));
        Ok(())
    }

    /// Gives the innermost `switch` expression its value.
    pub(super) fn yielded(&mut self, node: &Syntax, value: &Syntax) -> Lowered<()> {
        let innermost = self.jumps.targets.iter().rev().find_map(|target| match target.reach {
            Reach::Yield(var) => Some((var, target.label)),
            _ => None,
        });
        let Some((target, label)) = innermost else {
            return invalid(node, "there is no `switch` expression to leave");
        };
        let value = self.value_as(value, &self.reprs[target].clone())?;
        self.emit(node, StmtKind::Assign { target, value: value.expr });
        self.emit(node, StmtKind::Break(label));
        Ok(())
    }

    pub(super) fn repeat(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        at_head: &[Rc<Clause>],
    ) -> Lowered<()> {
        if self.is_loop_over_elements(node) {
            return self.loop_over_elements(node, names, at_head);
        }
        if node.kind == "enhanced_for_statement" {
            return self.for_each(node, names, at_head);
        }
        for init in node.all("init") {
            if init.kind == "local_variable_declaration" { self.locals(init)? } else { self.effect(init)? }
        }
        self.leavable(node, names.clone(), Reach::Break, |this, exit| {
            let (body, ()) = this.apart(|this| {
                this.loop_head(node, at_head)?;
                this.iteration(node, names, exit)
            })?;
            this.emit(node, StmtKind::Loop { body });
            Ok(true)
        })
    }

    fn iteration(&mut self, node: &Syntax, names: Vec<String>, exit: Label) -> Lowered<()> {
        let test = |this: &mut Self| {
            node.all("condition").try_for_each(|condition| this.break_unless(condition, exit))
        };
        let code = node.get("body");
        if node.kind != "do_statement" {
            test(self)?;
        }
        self.leavable(code, names, Reach::Continue, |this, _| this.statement(code).map(|()| false))?;
        for update in node.all("update") {
            self.guarded(update, |this| this.effect(update))?;
        }
        if node.kind == "do_statement" { test(self) } else { Ok(()) }
    }

    /// Tests each conjunct on its own, which needs no temporary.
    fn break_unless(&mut self, condition: &Syntax, exit: Label) -> Lowered<()> {
        let condition = condition.unbracketed();
        if condition.kind == "binary_expression" && condition.get("operator").kind == "&&" {
            self.break_unless(condition.get("left"), exit)?;
            return self.break_unless(condition.get("right"), exit);
        }
        let fails = self.condition(condition)?.negated();
        self.emit_when(condition, fails, StmtKind::Break(exit));
        Ok(())
    }
}

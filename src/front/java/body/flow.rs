//! Loops, `switch`, labels and jumps.

use std::rc::Rc;

use super::{Body, Lowered, invalid, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, Typed};
use crate::front::spec::ast::Clause;
use crate::ir::{BinOp, Expr, Label, Stmt, StmtKind, Width};

/// How many labels a `switch` may have.
const MAX_LABELS: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// By `break` with a label.
    Labelled,
    /// By any `break`.
    Break,
    Continue,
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
    /// Emits the statements of `work`, inside a block if one of them jumps to its end.
    pub(super) fn leavable(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        reach: Reach,
        work: impl FnOnce(&mut Self, Label) -> Lowered<bool>,
    ) -> Lowered<()> {
        let label = Label::new(self.jumps.labels);
        self.jumps.labels += 1;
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

    pub(super) fn repeat(
        &mut self,
        node: &Syntax,
        names: Vec<String>,
        at_head: &[Rc<Clause>],
    ) -> Lowered<()> {
        if self.is_loop_over_array(node) {
            return self.loop_over_array(node, names, at_head);
        }
        if node.kind == "enhanced_for_statement" {
            return unsupported(node, "a for-each loop");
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

    /// One `If` for each group of statements, which tests its own labels and those that fall through to it.
    pub(super) fn switch(&mut self, node: &Syntax) -> Lowered<()> {
        let selector = self.value(node.get("condition"))?;
        if selector.repr.width().is_none() {
            return unsupported(node, format!("a `switch` on {}", self.loader.describe(&selector.repr)));
        }
        let selector = self.convert(node.get("condition"), selector, &Repr::Int(Width::Int))?;
        let selector = self.copy(node.get("condition"), selector).expr;
        let groups: Vec<&Syntax> = node.get("body").parts().map(|group| &**group).collect();
        let tests =
            groups.iter().map(|group| self.label_tests(group, &selector)).collect::<Lowered<Vec<_>>>()?;
        if tests.iter().flatten().count() > MAX_LABELS {
            return unsupported(node, format!("a `switch` with more than {MAX_LABELS} labels"));
        }
        let default = Expr::any(tests.iter().flatten().flatten().cloned()).negated();
        self.leavable(node, Vec::new(), Reach::Break, |this, _| {
            let mut entered = Vec::new();
            for (index, (group, tests)) in groups.iter().zip(tests).enumerate() {
                entered.extend(tests.into_iter().map(|test| test.unwrap_or_else(|| default.clone())));
                let next = groups.get(index + 1).map_or(node.span.end as usize - 1, |next| next.start());
                let (then, ()) = this.apart(|this| this.switch_group(group, next))?;
                let jumps = matches!(
                    then.last(),
                    Some(Stmt { kind: StmtKind::Break(_) | StmtKind::Return | StmtKind::Fail(_), .. })
                );
                if !then.is_empty() {
                    this.emit(
                        group,
                        StmtKind::If { condition: Expr::any(entered.clone()), then, otherwise: Vec::new() },
                    );
                }
                if jumps || group.kind == "switch_rule" {
                    entered.clear();
                }
            }
            Ok(false)
        })
    }

    fn switch_group(&mut self, group: &Syntax, next: usize) -> Lowered<()> {
        let mut statements =
            group.children.iter().filter(|child| !matches!(child.kind, "switch_label" | ":" | "->"));
        statements.try_for_each(|statement| self.statement(statement))?;
        self.annotations_before(next)
    }

    /// A test for each label of a group; `None` for `default`.
    fn label_tests(&mut self, group: &Syntax, selector: &Expr) -> Lowered<Vec<Option<Expr>>> {
        let mut tests = Vec::new();
        for label in group.parts().filter(|part| part.kind == "switch_label") {
            tests.extend(label.of_kind("default").map(|_| None));
            for constant in label.parts() {
                let Ok(Typed { constant: Some(Constant::Int(n)), .. }) = self.typed(constant) else {
                    return unsupported(constant, "a `case` label that is not an integer constant");
                };
                tests.push(Some(Expr::binary(BinOp::Eq, selector.clone(), Expr::Int(n))));
            }
        }
        Ok(tests)
    }
}

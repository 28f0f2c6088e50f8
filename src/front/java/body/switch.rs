//! `switch`, as a statement and as an expression.

use super::flow::Reach;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::TypeId;
use crate::front::java::late::Trait;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, Typed};
use crate::ir::{BinOp, Expr, Stmt, StmtKind, Width};

/// How many labels a `switch` may have.
const MAX_LABELS: usize = 256;

impl Body<'_> {
    pub(super) fn switch_expression(&mut self, node: &Syntax, repr: Repr) -> Lowered<Value> {
        let target = self.temporary(&repr);
        self.leavable(node, Vec::new(), Reach::Yield(target), |this, _| {
            this.scoped(|this| this.switch(node, true))?;
            this.emit(
                node,
                StmtKind::Unsupported("a `switch` expression that has no case for this value".into()),
            );
            Ok(true)
        })?;
        Ok(Value { expr: Expr::Var(target), repr })
    }

    /// One `If` for each group of statements, which tests its own labels and those that fall through to it.
    pub(super) fn switch(&mut self, node: &Syntax, is_expression: bool) -> Lowered<()> {
        let written = node.get("condition");
        let selector = self.value(written)?;
        let enumeration = self.loader.enum_of(&selector.repr);
        let selector = match enumeration {
            // Some compilers initialise all the enums that a class switches on, at its first `switch`.
            Some(_) if self.loader.is_task && self.loader.program_has(Trait::EnumInitialiser) => {
                return unsupported(node, "a `switch` that may initialise an enum");
            }
            Some(class) => Value::integer(self.enum_rank(written, class, selector)?, Width::Int),
            None if selector.repr.width().is_some() => {
                self.convert(written, selector, &Repr::Int(Width::Int))?
            }
            None if selector.repr == Repr::Str => {
                self.check_not_null(written, &selector);
                selector
            }
            None => {
                return unsupported(node, format!("a `switch` on {}", self.loader.describe(&selector.repr)));
            }
        };
        let selector = self.copy(written, selector).expr;
        let groups: Vec<&Syntax> = node.get("body").parts().map(|group| &**group).collect();
        let tests = groups
            .iter()
            .map(|group| self.label_tests(group, &selector, enumeration))
            .collect::<Lowered<Vec<_>>>()?;
        if tests.iter().flatten().count() > MAX_LABELS {
            return unsupported(node, format!("a `switch` with more than {MAX_LABELS} labels"));
        }
        let default = Expr::any(tests.iter().flatten().flatten().cloned()).negated();
        self.leavable(node, Vec::new(), Reach::Break, |this, _| {
            let mut entered = Vec::new();
            for (index, (group, tests)) in groups.iter().zip(tests).enumerate() {
                entered.extend(tests.into_iter().map(|test| test.unwrap_or_else(|| default.clone())));
                let next = groups.get(index + 1).map_or(node.span.end as usize - 1, |next| next.start());
                let (then, ()) = this.apart(|this| this.switch_group(group, next, is_expression))?;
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

    fn switch_group(&mut self, group: &Syntax, next: usize, is_expression: bool) -> Lowered<()> {
        for statement in
            group.children.iter().filter(|child| !matches!(child.kind, "switch_label" | ":" | "->"))
        {
            match (group.kind, statement.kind, statement.parts().next()) {
                ("switch_rule", "expression_statement", Some(value)) if is_expression => {
                    self.annotations_before(statement.start())?;
                    self.guarded(statement, |this| this.yielded(statement, value))?;
                }
                _ => self.statement(statement)?,
            }
        }
        self.annotations_before(next)
    }

    /// A test for each label of a group; `None` for `default`.
    fn label_tests(
        &mut self,
        group: &Syntax,
        selector: &Expr,
        enumeration: Option<TypeId>,
    ) -> Lowered<Vec<Option<Expr>>> {
        let mut tests = Vec::new();
        for label in group.parts().filter(|part| part.kind == "switch_label") {
            tests.extend(label.of_kind("default").map(|_| None));
            for constant in label.parts() {
                let value = match (enumeration, self.typed(constant)) {
                    (Some(class), _) => self.enum_constant(constant, class, constant.text())?.expr,
                    (None, Ok(Typed { constant: Some(Constant::Int(n)), .. })) => Expr::Int(n),
                    (None, Ok(Typed { constant: Some(Constant::Text(units)), .. })) => {
                        self.text_literal(constant, units.as_deref(), Repr::Str).expr
                    }
                    _ => return unsupported(constant, "a `case` label that is not a constant"),
                };
                tests.push(Some(Expr::binary(BinOp::Eq, selector.clone(), value)));
            }
        }
        Ok(tests)
    }
}

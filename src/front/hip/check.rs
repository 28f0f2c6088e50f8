//! `assert` and `assume`.
//!
//! HIP proves a body once for each contract. An assertion may name that contract's logical variables, and its
//! label may restrict it to some contracts. Both reach the one body that we have through ghost variables.

use super::ast::Term;
use super::enclosing::Enclosing;
use super::formula::{Bindings, Reader};
use super::logicals::Logicals;
use super::procedure::Builder;
use super::specified::Named;
use crate::front::spec::ast::Place;
use crate::front::spec::{Mistake, mistake};
use crate::ir::liveness::variables;
use crate::ir::{Assertion, BinOp, Decl, Expr, StmtKind, Type, VarId};

impl Builder<'_, '_> {
    pub(super) fn check(
        &mut self,
        label: Option<&str>,
        asserted: Option<&Term>,
        assumed: Option<&Term>,
        at: Place,
    ) -> Result<(), Mistake> {
        let label = label.filter(|label| !label.is_empty());
        let terms: Vec<&Term> = asserted.into_iter().chain(assumed).collect();
        let mut readings = self.frame.specified.last().map(|s| s.readings(label, &terms)).unwrap_or_default();
        if readings.is_empty() {
            readings.push(label.is_none().then(Vec::new));
        }
        if readings.iter().all(Option::is_none) {
            self.unit.warn(at, "no `ensures` has this label, so the statement has no effect".into());
        }
        let uniform = readings.iter().all(|reading| *reading == readings[0]);
        for (reading, number) in readings.iter().zip(1..).take(if uniform { 1 } else { usize::MAX }) {
            let Some(named) = reading else { continue };
            let bindings = self.bindings(&terms, named);
            let then = self.nested(|builder| builder.assert_and_assume(asserted, assumed, &bindings, at))?;
            match if uniform { None } else { self.selector() } {
                None => self.frame.code.extend(then),
                Some(selector) => {
                    let condition = Expr::binary(BinOp::Eq, Expr::Var(selector), Expr::Int(number));
                    self.emit(StmtKind::If { condition, then, otherwise: Vec::new() }, at);
                }
            }
        }
        Ok(())
    }

    fn selector(&mut self) -> Option<VarId> {
        let selector = &mut self.frame.specified.last_mut()?.selector;
        Some(*selector.get_or_insert_with(|| self.frame.vars.push(Decl::new("contract", Type::Int))))
    }

    fn bindings(&mut self, terms: &[&Term], named: &Named) -> Bindings {
        let mut bindings = Bindings::new();
        for name in terms.iter().flat_map(|term| term.names()) {
            bindings.extend(self.meaning(name).map(|meaning| (name.into(), meaning)));
        }
        for (name, ty) in named {
            let Some(specified) = self.frame.specified.last_mut() else { continue };
            let ghost = specified.ghosts.entry((name.clone(), *ty));
            let ghost = *ghost.or_insert_with(|| self.frame.vars.push(Decl::new(name, *ty)));
            bindings.insert(name.clone(), self.binding(ghost));
        }
        bindings
    }

    /// `x'` is the current value. `x` is the value at entry, or at the head of the innermost loop.
    fn meaning(&mut self, name: &str) -> Option<Result<(Expr, Type), String>> {
        let variable = self.variable(name.trim_end_matches('\''))?;
        let innermost = self.frame.enclosing.iter_mut().rev().find_map(|enclosing| match enclosing {
            Enclosing::Loop(inner) => Some(inner),
            Enclosing::Bind(_) => None,
        });
        let var = match innermost {
            _ if name.ends_with('\'') => Some(variable.current),
            Some(inner) if variable.current < inner.first_local => {
                let copy = Decl::new(format!("{name}_at_head"), self.frame.vars[variable.current].ty);
                Some(*inner.at_head.entry(variable.current).or_insert_with(|| self.frame.vars.push(copy)))
            }
            _ => variable.entry,
        };
        Some(match var {
            Some(var) => self.binding(var),
            None => {
                Err(format!("`{name}`, a local without a value at entry; its current value is `{name}'`"))
            }
        })
    }

    fn assert_and_assume(
        &mut self,
        asserted: Option<&Term>,
        assumed: Option<&Term>,
        bindings: &Bindings,
        at: Place,
    ) -> Result<(), Mistake> {
        let asserted = asserted.map(|term| self.assertion(term, bindings)).transpose()?;
        if let Some(term) = assumed {
            let assumed = self.assertion(term, bindings)?;
            let owns =
                |assertion: &Assertion| assertion.formula.cases.iter().any(|case| !case.atoms.is_empty());
            if owns(&assumed) || asserted.as_ref().is_some_and(owns) {
                return mistake(term.at, "an `assume` that changes the heap");
            }
            if !assumed.logicals.is_empty() {
                return mistake(term.at, "an `assume` with logical variables of its own");
            }
            let is_bag = |var: &VarId| self.frame.vars[*var].ty.collection().is_some();
            if assumed.formula.exprs().any(Expr::has_contents)
                || variables(assumed.formula.exprs()).iter().any(is_bag)
            {
                return mistake(term.at, "an `assume` about bags");
            }
            let cases = assumed.formula.cases.into_iter().map(|case| balanced(BinOp::And, &case.pure));
            let condition = balanced(BinOp::Or, &cases.collect::<Vec<_>>());
            let words: Vec<&str> = self.unit.written(term.at).split_whitespace().collect();
            let reason = Some(format!("`assume {}` at line {}", words.join(" "), self.unit.span(at).line));
            asserted.into_iter().for_each(|assertion| self.emit(StmtKind::Assert(assertion), at));
            self.emit(StmtKind::Assume { condition, reason }, at);
        } else if let Some(assertion) = asserted {
            self.emit(StmtKind::Assert(assertion), at);
        }
        Ok(())
    }

    fn assertion(&mut self, term: &Term, bindings: &Bindings) -> Result<Assertion, Mistake> {
        let mut logicals = Logicals::default();
        let mut formula = Reader { unit: self.unit, logicals: &mut logicals, bindings }.existential(term)?;
        logicals.warn_of_slips(0, self.unit);
        Ok(Assertion { logicals: logicals.finish(self.unit, [&mut formula]), formula })
    }
}

/// The conjunction or disjunction of `parts`, as a shallow tree.
fn balanced(op: BinOp, parts: &[Expr]) -> Expr {
    match parts {
        [] => Expr::Bool(op == BinOp::And),
        [only] => only.clone(),
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            Expr::binary(op, balanced(op, left), balanced(op, right))
        }
    }
}

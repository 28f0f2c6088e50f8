//! Terms for the existentials that no equation fixes.
//!
//! **Witness.** `F[t/x]` entails `exists x. F` for any term `t`, so the choice here is free. A bound gets the
//! tightest term that fits, since a callee's postcondition then says most.

use super::definition::Definition;
use super::facts::Origin;
use super::goal::{Goal, is_existential, is_known};
use super::matching::{Lack, Search};
use super::state::Chunk;
use super::terms::{Namer, initial};
use crate::arith::{Constraint, Int, Linear, Reference, Term, Var};
use crate::ir::Sort;

/// How many existentials are tried as the next one to get a term.
const ORDERS: usize = 3;

impl Search<'_, '_> {
    pub(super) fn choose_witnesses(&mut self, goal: Goal) -> Option<Goal> {
        if let Some((operand, terms)) = self.cuts(&goal) {
            let at = Goal::index(operand.as_var()?);
            return terms.into_iter().find_map(|term| self.try_witness(&goal, at, term));
        }
        let open: Vec<usize> =
            (0..goal.existentials.len()).rev().filter(|&at| goal.is_free(Goal::var(at))).collect();
        let Some(&newest) = open.first() else {
            let is_done =
                goal.pending.is_empty() && goal.definitions.is_empty() && goal.applications.is_empty();
            return is_done.then_some(goal);
        };
        let mut tried = 0;
        for &at in &open {
            let terms = self.suggested(&goal, at);
            if !terms.is_empty() && tried < ORDERS {
                tried += 1;
                if let Some(done) = terms.into_iter().find_map(|term| self.try_witness(&goal, at, term)) {
                    return Some(done);
                }
            }
        }
        if tried > 0 {
            self.note(&goal, Lack::Fact(Constraint::all(goal.pending.iter().cloned()).into()));
            return None;
        }
        let term = self.extreme(&goal, newest).unwrap_or_else(|| initial(goal.existentials[newest].ty));
        self.try_witness(&goal, newest, term)
    }

    fn try_witness(&mut self, goal: &Goal, at: usize, term: Term) -> Option<Goal> {
        let mut goal = goal.clone();
        goal.bind(Goal::var(at), term);
        self.settle(&mut goal)?;
        self.choose_witnesses(goal)
    }

    /// The terms at which a constraint on this existential alone changes its truth, best first.
    fn suggested(&mut self, goal: &Goal, at: usize) -> Vec<Term> {
        let (var, existential) = (Goal::var(at), &goal.existentials[at]);
        if existential.ty.sort() == Sort::Boolean {
            return [0, 1].map(|truth| Term::Boolean(Linear::constant(truth))).into();
        }
        if existential.ty.collection().is_some() {
            return Vec::new();
        }
        let mut terms = Vec::new();
        let mut is_operand = false;
        goal.applications
            .iter()
            .for_each(|(_, applied)| applied.visit_vars(&mut |own| is_operand |= own == var));
        if is_operand {
            terms = self.known_elements(existential.ty);
        }
        for constraint in &goal.pending {
            self.boundaries(constraint, var, &mut terms);
        }
        for (_, definition) in &goal.definitions {
            if let Definition::Choice(condition, ..) = definition {
                self.boundaries(condition, var, &mut terms);
            }
        }
        terms.sort();
        terms.dedup();
        let direction = Int::from(existential.variance.tightest());
        terms.sort_by_key(|term| Int::from(self.state.word(term)) * -direction);
        let limits =
            |c: &Constraint| matches!(c, Constraint::Le(term) if term.coefficient(var).signum() == direction);
        if !terms.is_empty() && !goal.pending.iter().any(limits) {
            terms.splice(..0, self.extreme(goal, at));
        }
        terms
    }

    fn boundaries(&mut self, constraint: &Constraint, var: Var, terms: &mut Vec<Term>) {
        match constraint {
            Constraint::True | Constraint::False => {}
            Constraint::And(parts) | Constraint::Or(parts) => {
                parts.iter().for_each(|part| self.boundaries(part, var, terms));
            }
            Constraint::Same(a, b) | Constraint::Distinct(a, b) => {
                for (open, &other) in [(a, b), (b, a)] {
                    if open.as_var() == Some(var) && is_known(other) {
                        let some_cell = self.state.heap.iter().find_map(Chunk::as_cell).map(|cell| cell.root);
                        terms.extend(
                            [other, Reference::Null].into_iter().chain(some_cell).map(Term::Reference),
                        );
                    }
                }
            }
            Constraint::Le(term) | Constraint::Eq(term) | Constraint::Ne(term) => {
                let factor = term.coefficient(var);
                let rest = term.minus(&Linear::var(var).times(factor));
                if factor == 0 || factor == Int::MIN || rest.terms().iter().any(|term| is_existential(term.0))
                {
                    return;
                }
                let root = self
                    .state
                    .define(Definition::Quotient(rest.times(-1), factor.abs()))
                    .times(factor.signum());
                match constraint {
                    Constraint::Ne(_) => terms.extend([root.shifted(1), root.shifted(-1)].map(Term::Integer)),
                    _ => terms.push(Term::Integer(root)),
                }
            }
        }
    }

    /// At a call, a new integer beyond all that are at hand, for a bound that nothing limits. Such an
    /// integer exists, so naming it assumes nothing.
    fn extreme(&mut self, goal: &Goal, at: usize) -> Option<Term> {
        let direction = goal.existentials[at].variance.tightest();
        let mut values = self.arguments.clone().filter(|_| direction != 0)?;
        for chunk in &self.state.heap {
            let held = match chunk {
                Chunk::Cell(cell) => &cell.fields,
                Chunk::Instance(instance) => &instance.args,
            };
            values.extend(held.iter().filter(|value| matches!(value, Term::Integer(_))).map(Term::number));
        }
        let values: Vec<_> = values.iter().map(|value| value.times(direction)).collect();
        let largest = values.iter().filter_map(|value| self.state.sample(value)).max().unwrap_or(0);
        let beyond = self.state.integer(largest.checked_add(1));
        self.state.assume(
            Constraint::all(values.iter().map(|value| Constraint::lt(value, &beyond))),
            Origin::Implied,
        );
        Some(Term::Integer(beyond.times(direction)))
    }
}

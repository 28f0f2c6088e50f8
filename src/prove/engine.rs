//! What every proof step shares: the theory, the solver and the budget.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::budget::{Budget, Limit};
use super::facts::{Origin, PathSolver};
use super::rule::Rule;
use super::site::Support;
use super::state::State;
use super::theory::Theory;
use crate::arith::{Answer, Constraint, Model};
use crate::ir::PredId;

pub(super) struct Engine<'e> {
    pub theory: &'e Theory<'e>,
    pub budget: &'e Budget,
    /// Induction hypotheses, which apply only to smaller instances.
    pub hypotheses: &'e [Rule],
    /// Off while a conjecture or a summary is being proved, so that neither can rest on itself.
    pub use_lemmas: bool,
    /// The guesses that were needed to close a path.
    pub support: Support,
    /// The predicates that lemmas have brought into a state.
    pub introduced: BTreeSet<PredId>,
    pub solver: PathSolver,
}

impl<'e> Engine<'e> {
    pub fn new(theory: &'e Theory<'e>, budget: &'e Budget) -> Self {
        let (support, solver) = (Support::new(), PathSolver::new());
        Engine {
            theory,
            budget,
            hypotheses: &[],
            use_lemmas: true,
            support,
            introduced: BTreeSet::new(),
            solver,
        }
    }

    /// A model of the arithmetic in the state's facts and `extra`. If there is none, adds the guesses to blame to `support`.
    pub fn solve(
        &mut self,
        state: &State,
        extra: Constraint,
        support: &mut Support,
    ) -> Result<Option<Rc<Model>>, Limit> {
        self.solve_within(state, extra, u64::MAX, support)
    }

    /// The same, if the solver needs no more than these steps.
    pub fn solve_within(
        &mut self,
        state: &State,
        extra: Constraint,
        steps: u64,
        support: &mut Support,
    ) -> Result<Option<Rc<Model>>, Limit> {
        if extra == Constraint::False {
            return Ok(None);
        }
        if state.seems(&extra) {
            return Ok(state.model.clone());
        }
        self.budget.step()?;
        if self.budget.is_late() {
            return Err(Limit::Time);
        }
        let mut facts = state.facts.clone();
        if extra != Constraint::True {
            facts.push(extra, Origin::Stated);
        }
        match self.solver.check(&facts, state.references, steps) {
            Answer::Sat(model) => Ok(Some(Rc::new(model))),
            Answer::Unsat(core) => {
                support.extend(self.solver.guesses(&core));
                Ok(None)
            }
            Answer::Unknown => Err(Limit::Arithmetic),
        }
    }

    /// Whether the state's facts have a model, which the state then keeps.
    pub fn feasible(&mut self, state: &mut State) -> Result<bool, Limit> {
        let mut support = Support::new();
        state.model = self.solve(state, Constraint::True, &mut support)?;
        state.denied.clear();
        self.support.extend(support);
        Ok(state.model.is_some())
    }

    /// The same, with all that is known of collections.
    pub fn truly_feasible(&mut self, state: &mut State) -> Result<bool, Limit> {
        let mut support = Support::new();
        let examined = self.examine(state, Constraint::True, &[], &mut support)?;
        (state.model, state.denied) = examined.map_or((None, Vec::new()), |it| (Some(it.model), it.denied));
        self.support.extend(support);
        Ok(state.model.is_some())
    }

    /// Whether the state's facts imply the constraint.
    pub fn implies(&mut self, state: &State, constraint: &Constraint) -> Result<bool, Limit> {
        Ok(self.examine(state, constraint.negated(), &[], &mut Support::new())?.is_none())
    }
}

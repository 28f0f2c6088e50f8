//! What every proof step shares: the theory, the solver and the budget.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;
use std::time::Instant;

use super::facts::{Origin, PathSolver};
use super::guess::Support;
use super::lemma::Rule;
use super::state::State;
use super::theory::Theory;
use crate::arith::{Answer, Constraint, Model};
use crate::ir::PredId;

/// A limit that ended the work. It never counts as a proof or a refutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Time,
    Arithmetic,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Limit::Steps => "the limit on proof steps",
            Limit::Time => "the time limit",
            Limit::Arithmetic => "the arithmetic solver's limit on steps or on 128-bit numbers",
        })
    }
}

/// The work that is still allowed. Steps make results repeatable; the deadline is the user's.
#[derive(Debug)]
pub struct Budget {
    steps: Cell<u64>,
    deadline: Option<Instant>,
    /// The most steps that a part gets.
    ceiling: Option<u64>,
}

impl Budget {
    pub fn new(steps: u64, deadline: Option<Instant>) -> Budget {
        Budget { steps: Cell::new(steps), deadline, ceiling: None }
    }

    /// The same budget, but neither it nor any part of it has more steps than `ceiling`.
    pub fn at_most(self, ceiling: Option<u64>) -> Budget {
        Budget { steps: Cell::new(self.steps.get().min(ceiling.unwrap_or(u64::MAX))), ceiling, ..self }
    }

    /// A budget of its own, with the same deadline.
    pub fn part(&self, steps: u64) -> Budget {
        Budget::new(steps, self.deadline).at_most(self.ceiling)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Takes one step: a statement, a solver call or a matched atom.
    pub fn step(&self) -> Result<(), Limit> {
        let left = self.steps.get().checked_sub(1).ok_or(Limit::Steps)?;
        if left.is_multiple_of(32) && self.is_late() {
            return Err(Limit::Time);
        }
        self.steps.set(left);
        Ok(())
    }
}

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
    solver: PathSolver,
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

    /// A model of the state's facts and `extra`. If there is none, adds the guesses to blame to `support`.
    pub fn solve(
        &mut self,
        state: &State,
        extra: Constraint,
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
        match self.solver.check(&facts, state.references) {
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
        self.support.extend(support);
        Ok(state.model.is_some())
    }

    /// Whether the state's facts imply the constraint.
    pub fn implies(&mut self, state: &State, constraint: &Constraint) -> Result<bool, Limit> {
        Ok(self.solve(state, constraint.negated(), &mut Support::new())?.is_none())
    }
}

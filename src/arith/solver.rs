//! The stack of facts, and the question whether they have a model.

use super::cause::{Budget, Cause, Stop};
use super::constraint::Constraint;
use super::linear::Var;
use super::model::Model;
use super::search::Search;
use super::theory::{Mark, Theory};
use crate::system::limits;

/// The steps that one check may take. A step is about one visit to a row or a clause.
const CHECK_STEPS: u64 = 5_000_000;

/// What a check found.
#[derive(Clone, Debug)]
pub enum Answer {
    /// Every fact was evaluated in this model and is true. References are equal, or null, only where the
    /// chosen cases force it.
    Sat(Model),
    /// The facts at these positions, in ascending order, contradict each other.
    Unsat(Vec<usize>),
    /// A number grew too large or the steps ran out.
    Unknown,
}

/// An incremental solver. Its answers depend only on the sequence of calls.
#[derive(Default)]
pub struct Solver {
    theory: Theory,
    /// Each fact, and the state of the theory before it.
    facts: Vec<(Constraint, Mark)>,
    /// The first fact that could not be assumed, and why. The theory has none of those after it.
    stopped: Option<(usize, Stop)>,
    steps: u64,
}

impl Solver {
    /// A solver with no facts.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of facts on the stack.
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    /// Puts one more fact on the stack.
    pub fn push(&mut self, fact: &Constraint) {
        limits::poll();
        let position = self.facts.len();
        self.facts.push((fact.clone(), self.theory.mark()));
        self.steps += 1;
        if self.stopped.is_none() {
            let assumed =
                self.theory.compile(fact).and_then(|node| self.theory.assume(node, &Cause::of(position)));
            self.stopped = assumed.err().map(|stop| (position, stop));
        }
    }

    /// Keeps only the first `len` facts.
    pub fn truncate(&mut self, len: usize) {
        if let Some(&(_, mark)) = self.facts.get(len) {
            self.theory.undo(mark);
            self.facts.truncate(len);
            self.stopped.take_if(|(position, _)| *position >= len);
        }
    }

    /// From now on, models make this variable a cell of its own unless the facts say otherwise.
    pub fn declare_reference(&mut self, var: Var) {
        self.theory.references.declare(var);
    }

    /// Decides whether the facts on the stack have a model.
    pub fn check(&mut self) -> Answer {
        self.check_within(CHECK_STEPS)
    }

    /// The same with fewer steps than a check may take.
    pub fn check_within(&mut self, steps: u64) -> Answer {
        let outcome = match &self.stopped {
            Some((_, stop)) => Err(stop.clone()),
            None => self.search(steps.min(CHECK_STEPS)),
        };
        match outcome {
            Ok(model) if self.facts.iter().all(|(fact, _)| model.holds(fact) == Some(true)) => {
                Answer::Sat(model)
            }
            Err(Stop::Conflict(cause)) => Answer::Unsat(cause.labels()),
            Ok(_) | Err(Stop::Limit) => Answer::Unknown,
        }
    }

    fn search(&mut self, steps: u64) -> Result<Model, Stop> {
        let mark = self.theory.mark();
        let mut budget = Budget(steps);
        self.theory.simplex.shrink_values();
        let outcome = Search::new(&mut self.theory, &mut budget, self.facts.len()).run().map(|()| {
            let mut model = Model::from_values(self.theory.references.values());
            self.theory.simplex.write(&mut model);
            model
        });
        self.theory.undo(mark);
        self.steps += 1 + steps - budget.0;
        outcome
    }

    /// The work done so far, in the steps that limit a check.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

//! Answers the questions of an SL-COMP script: `unsat` by proof, and `sat` by a model that the checker confirms.

mod model;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use model::Model;

use crate::ir::{Lemma, Program};
use crate::prove::{Decision, Theory};
use crate::run::Checker;

/// Whether some assertions have a model.
#[derive(Debug)]
pub enum Answer {
    Sat(Model),
    Unsat,
    Unknown,
}

/// Decides entailments over the predicates of one program.
pub struct Decider<'p> {
    theory: Theory<'p>,
    checker: Checker<'p>,
}

impl<'p> Decider<'p> {
    pub fn new(program: &'p Program) -> Self {
        Decider { theory: Theory::new(program), checker: Checker::new(program) }
    }

    /// Whether one of the entailments has a counterexample.
    pub fn answer(&self, entailments: &[Lemma], deadline: Option<Instant>) -> Answer {
        let mut answer = Answer::Unsat;
        for lemma in entailments {
            let confirm =
                |start: &_| Model::new(self.theory.program, lemma, start).confirmed(&self.checker, lemma);
            match self.theory.decide(lemma, deadline, confirm) {
                Decision::Valid => {}
                Decision::Refuted(model) => return Answer::Sat(model),
                Decision::Open => answer = Answer::Unknown,
            }
        }
        answer
    }
}

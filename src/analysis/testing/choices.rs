//! Searches the choices of a task for a failing run, by varying those of earlier runs.
//!
//! A run that takes a number of steps which none took before has gone a new way, so it is kept and varied in turn.

use rustc_hash::FxHashSet;

use super::{SHORT_RUN, Tester};
use crate::run::{Choice, Input, Outcome, Wishes, replay};

/// The steps of all runs together: before anything is learned, and once the likeliest proofs have failed.
pub const BRIEFLY: u64 = 100_000;
pub const AT_LENGTH: u64 = 2_000_000;

/// What it costs to start a run, and to make a choice, in steps.
const START: u64 = 20;
const CHOICE: u64 = 5;

impl Tester<'_> {
    /// Does nothing unless the program is a task.
    pub(super) fn search_choices(&mut self, mut steps: u64) {
        let program = self.job.theory.program;
        if !program.may_diverge || !self.options.find_bugs || self.bug.is_some() {
            return;
        }
        let Some(mut input) = self.start.clone() else { return };
        let runner = self.runner.limited(SHORT_RUN);
        let mut wishes = Wishes::new(program, self.job.entry, self.options.seed ^ steps);
        let mut lengths = FxHashSet::default();
        let mut kept: Vec<Vec<Choice>> = Vec::new();
        while steps > 0 && !self.job.budget.is_late() {
            let run = runner.run_wrapping(&input);
            if let Outcome::Failed(failure) = run.outcome
                && replay(self.runner, &input).is_some()
            {
                return self.confirm(self.runner, &input, failure);
            }
            steps = steps.saturating_sub(START + run.steps + CHOICE * run.choices.len() as u64);
            if !run.choices.is_empty() && lengths.insert(run.steps) {
                kept.push(run.choices);
            }
            // The later ones were harder to find, so they get more turns.
            let [first, second] = [(); 2].map(|()| wishes.rng.usize(..kept.len().max(1)));
            let Some(made) = kept.get(first.max(second)) else { return };
            input = Input { choices: wishes.vary(made), ..input };
        }
    }
}

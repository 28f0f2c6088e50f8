//! Looks for a bug past the size of any test, in an entry that has neither a proof nor a bug.
//!
//! [`plans`] says which inputs are worth building, the likeliest and cheapest first. Each is built and run until
//! one fails or the steps are used up. As everywhere, only a replay makes a bug of it.

mod numbers;
mod plans;

use std::cell::Cell;

use plans::Plan;
use rustc_hash::FxHashSet;

use super::examiner::Entry;
use super::finding::Finding;
use crate::learn::contracts::Setback;
use crate::run::{
    Blueprint, Counterexample, Input, LongInputs, Outcome, Record, RunOptions, Runner, Stop, replay, shrink,
};

/// The steps for building and running all inputs of one entry, and as many again for making a failing one shorter.
const STEPS: u64 = 24_000_000;
const STEPS_OF_HINTED: u64 = 4_000_000;
/// The steps of one run.
const RUN: u64 = 2_000_000;
/// The steps of a run that checks the precondition of each call. A recursion checks its whole list at each cell, so
/// such a run gets to the end of short lists only.
const CHECKED_RUN: u64 = 400_000;
/// After this many runs that use up their steps, the others probably would too.
const UNFINISHED_RUNS: usize = 4;

/// Which inputs a search tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Only those with the numbers of the program and of the failed proof, and none unless one of these is beyond the
    /// tests. That is nearly always free, and it spares the slow repairs of a proof that cannot succeed.
    Hinted,
    All,
}

/// A failing input that no test is large enough to be. `setback` is the proof that failed.
pub(super) fn find_bug(entry: Entry, setback: Option<&Setback>, scope: Scope) -> Option<Counterexample> {
    let (job, options) = (entry.job, entry.shared.options);
    // Under a ceiling, many contracts are tried in turn, and one that is not proved is simply dropped.
    if !options.find_bugs || options.step_ceiling.is_some() {
        return None;
    }
    let program = entry.shared.program();
    let inputs = LongInputs::new(program, job.entry, job.goal());
    let failed = setback.and_then(|setback| {
        let solution =
            setback.failure.least_solution(entry.shared.theory_of(&setback.learned), job.budget)?;
        Some((setback.failure.task, solution))
    });
    let plans = plans::of(&job, &inputs, failed.as_ref(), scope);
    if plans.is_empty() {
        return None;
    }

    let runner = |ignore_contracts, steps| {
        Runner::new(
            program,
            job.entry,
            job.goal(),
            RunOptions { ignore_contracts, steps, ..options.for_runs() },
        )
    };
    let mut runners = vec![runner(true, RUN)];
    let mut callees =
        program.reachable(job.entry).into_iter().flat_map(|proc| program.procedures[proc].callees());
    if !options.ignore_contracts
        && callees.any(|callee| program.procedures[callee].written().next().is_some())
    {
        runners.push(runner(false, CHECKED_RUN));
    }

    let steps = if scope == Scope::Hinted { STEPS_OF_HINTED } else { STEPS };
    let mut search = Search { inputs, runners: &runners, run_steps: 0, unfinished: 0 };
    let mut tried = FxHashSet::default();
    for plan in plans {
        if search.steps() > steps || search.unfinished == UNFINISHED_RUNS || job.budget.is_late() {
            break;
        }
        let blueprint = plan.blueprint(&job);
        if tried.insert(blueprint.clone())
            && let Some(found) = search.failure(&blueprint)
        {
            return Some(search.shorten(entry, &plan, found));
        }
    }
    None
}

/// A counterexample, with the runner that shows it.
struct Found<'a> {
    runner: &'a Runner<'a>,
    bug: Counterexample,
}

impl Found<'_> {
    /// Keeps it as the result, in case the work that follows meets a limit.
    fn keep(&self, so_far: &Cell<Option<Finding>>) {
        so_far.set(Some(Finding::Refuted(Box::new(self.bug.clone()))));
    }
}

struct Search<'a> {
    inputs: LongInputs<'a>,
    /// The first lets a callee be entered outside its contract. A second one does not.
    runners: &'a [Runner<'a>],
    run_steps: u64,
    unfinished: usize,
}

impl<'a> Search<'a> {
    fn steps(&self) -> u64 {
        self.inputs.steps() + self.run_steps
    }

    fn failure(&mut self, blueprint: &Blueprint) -> Option<Found<'a>> {
        let input = self.inputs.build(blueprint)?;
        (0..self.runners.len()).find_map(|index| self.run(index, &input))
    }

    fn run(&mut self, index: usize, input: &Input) -> Option<Found<'a>> {
        let runner = &self.runners[index];
        let run = runner.run(input, &Record::default());
        self.run_steps += run.steps;
        match run.outcome {
            Outcome::Failed(_) => return Some(Found { runner, bug: replay(runner, input)? }),
            Outcome::Inconclusive(Stop::Steps) if index == 0 => self.unfinished += 1,
            _ => {}
        }
        None
    }

    /// Bisects the number of a plan that has failed, and then shrinks the input as that of any test.
    fn shorten(&mut self, entry: Entry, plan: &Plan, mut found: Found<'a>) -> Counterexample {
        found.keep(entry.so_far);
        let limit = self.steps() + STEPS;
        if let Plan::Guessed(guess) = plan {
            let (mut passing, mut failing) = (0, guess.number);
            // The number is often the very limit, which one try shows.
            let mut next = failing - 1;
            while passing < next && self.steps() < limit {
                match self.failure(&plans::Guess { number: next, ..*guess }.blueprint(&entry.job)) {
                    Some(shorter) => (found, failing) = (shorter, next),
                    None => passing = next,
                }
                next = passing + (failing - passing) / 2;
            }
            found.keep(entry.so_far);
        }
        replay(found.runner, &shrink(found.runner, found.bug.input())).unwrap_or(found.bug)
    }
}

//! Looks for a bug past the size of any test, in an entry that has neither a proof nor a bug.
//!
//! [`plans`] says which inputs are worth building, the likeliest and cheapest first. Each is built and run until
//! one fails or the steps are used up. As everywhere, only a replay makes a bug of it.

mod numbers;
mod plans;

use std::cell::Cell;

use plans::{Guess, Plan, Role};
use rustc_hash::FxHashSet;

use super::examiner::Entry;
use super::finding::Finding;
use crate::learn::contracts::Setback;
use crate::prove::Job;
use crate::run::{
    Blueprint, Counterexample, Input, LongInputs, Outcome, Record, RunOptions, Runner, Stop, replay, shrink,
};

/// The steps for building and running all inputs of one entry, and as many again for making a failing one shorter.
const STEPS: u64 = 8_000_000;
/// The same for [`Scope::Hinted`].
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
    /// Only those that the numbers of the program and of the failed proof lead to, if they are beyond the tests.
    /// That is nearly always free, and it spares the slow repairs of a proof that cannot succeed.
    Hinted,
    /// Those, smaller ones, and two lengths that nothing suggests.
    All,
}

/// A failing input that no test is large enough to be. `setback` is the proof that failed.
pub(super) fn find_bug(entry: Entry, setback: Option<&Setback>, scope: Scope) -> Option<Counterexample> {
    let (job, options) = (entry.job, entry.shared.options);
    // Under a ceiling, many contracts are tried in turn, and one that is not proved is simply dropped.
    if !options.find_bugs || options.step_ceiling.is_some() {
        return None;
    }
    if options.learn && setback.is_some_and(Setback::lacks_rank) {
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

    /// Makes a failing input smaller. A long one keeps the pattern of its data, which lets it be printed in short.
    fn shorten(&mut self, entry: Entry, plan: &Plan, mut found: Found<'a>) -> Counterexample {
        found.keep(entry.so_far);
        if let Plan::Guessed(guess) = *plan {
            found = self.bisect(&entry.job, guess, found);
            found.keep(entry.so_far);
        }
        if found.bug.input().heap.cells.len() > plans::TESTED as usize {
            return found.bug;
        }
        replay(found.runner, &shrink(found.runner, found.bug.input())).unwrap_or(found.bug)
    }

    /// Looks for the least number with which a guess still fails.
    fn bisect(&mut self, job: &Job, mut failing: Guess, mut found: Found<'a>) -> Found<'a> {
        // Of several structures, one may be all that has to be long.
        let instances = job.goal().requires.cases[failing.case].predicates().count();
        if instances > 1 && !matches!(failing.role, Role::SizeOfOne(_) | Role::Argument) {
            for index in 0..instances {
                let guess = Guess { role: Role::SizeOfOne(index), ..failing };
                if let Some(smaller) = self.failure(&guess.blueprint(job)) {
                    (found, failing) = (smaller, guess);
                    break;
                }
            }
        }

        let limit = self.steps() + STEPS;
        let mut passing = 0;
        // The number is often the very limit, or one or two past it, which a few tries show.
        let near = failing.number - 3;
        while passing + 1 < failing.number && self.steps() < limit {
            let number =
                if failing.number > near { failing.number - 1 } else { passing.midpoint(failing.number) };
            let guess = Guess { number, ..failing };
            match self.failure(&guess.blueprint(job)) {
                Some(smaller) => (found, failing) = (smaller, guess),
                None => passing = number,
            }
        }
        found
    }
}

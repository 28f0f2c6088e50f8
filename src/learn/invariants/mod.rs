//! Learns an invariant for each point between the calls of an entry.
//!
//! Tests give the states that an invariant must admit. Mutants of them, resumed from the point, give the
//! states that it must exclude. The classifier separates the two, until mutation finds nothing new.

mod mutate;
mod places;
mod point;
mod regions;
mod shapes;
mod simplify;
mod study;
#[cfg(test)]
mod tests;
mod translate;

use std::cell::Cell;
use std::time::Instant;

pub use places::calling_statements;
pub use point::{Missing, Point, Survey};

use crate::front::Diagnostic;
use crate::ir::{Assertion, Contract, Invariant, ProcId, Program, Type};
use crate::rules::RelationId;
use crate::rules::RuleSet;
use crate::run::{Generator, Input, Outcome, Record, Runner, Snapshot};
use crate::tables::constants;
use places::Place;
use study::Study;

/// How many tests have their integer arguments moved to make further tests.
const PROBED: usize = 3;
/// How many large tests an invariant with many regions has to stand.
const LARGE_TESTS: usize = 6;
/// The steps that a mutant has besides a multiple of those of the longest test.
const MUTANT_STEPS: u64 = 2000;

/// A mutant is run past at most this many points, if there is an invariant that far on.
const HORIZON: usize = 3;

/// Says whether a formula is certainly unsatisfiable.
pub type Oracle<'a> = &'a dyn Fn(&Assertion) -> bool;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most fields that a variable of a feature reads. It is raised by one if that is too few.
    pub depth: usize,
    pub mutation: bool,
    pub seed: u64,
    /// Whether points carry their history and their matrix.
    pub detail: bool,
    pub deadline: Option<Instant>,
}

impl Settings {
    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { depth: 1, mutation: true, seed: 0, detail: false, deadline: None }
    }
}

/// What all points of an entry share.
struct Context<'a> {
    program: &'a Program,
    entry: ProcId,
    contract: &'a Contract,
    runner: &'a Runner<'a>,
    rules: &'a RuleSet,
    settings: Settings,
    constants: Vec<i64>,
    /// Runs mutants, with steps in proportion to those of the tests, since many mutants never end.
    resumer: Runner<'a>,
    /// The sum of [`Study::work`] over all points.
    work: Cell<usize>,
}

pub struct Learner<'a> {
    context: Context<'a>,
    studies: Vec<Study<'a>>,
    oracle: Oracle<'a>,
    /// The most steps that a passing test took.
    steps: u64,
}

impl<'a> Learner<'a> {
    /// `runner` has to run `entry` against `contract`.
    pub fn new(
        program: &'a Program,
        entry: ProcId,
        contract: &'a Contract,
        runner: &'a Runner<'a>,
        rules: &'a RuleSet,
        settings: Settings,
    ) -> Self {
        let (constants, resumer) = (constants(program, entry, contract), runner.limited(MUTANT_STEPS));
        let context = Context {
            program,
            entry,
            contract,
            runner,
            rules,
            settings,
            constants,
            resumer,
            work: Cell::new(0),
        };
        let studies =
            Place::between_calls(&context).into_iter().map(|place| Study::new(&context, place)).collect();
        Learner { context, studies, oracle: &|_| false, steps: 0 }
    }

    /// Simplifies invariants with what `oracle` knows of predicates, such as that no length is negative.
    pub fn with_oracle(self, oracle: Oracle<'a>) -> Self {
        Learner { oracle, ..self }
    }

    /// Whether the entry has a learning point at all.
    pub fn has_points(&self) -> bool {
        !self.studies.is_empty()
    }

    /// Takes in more tests, which need not satisfy the precondition, and brings every point up to date.
    pub fn learn(&mut self, inputs: &[Input]) -> Vec<Point> {
        self.test(inputs);
        self.refine();
        let Context { program, entry, contract, settings, .. } = self.context;
        if settings.mutation && !inputs.is_empty() && self.studies.iter().any(Study::is_suspect) {
            // Many regions may only list the small cases that the tests happen to have.
            self.test(&Generator::new(program, entry, contract, settings.seed).large(LARGE_TESTS));
            self.refine();
        }
        self.studies.iter_mut().map(|study| study.point(&self.context, self.oracle)).collect()
    }

    /// Later points go first, since earlier ones may take their invariants for the rest of the entry.
    fn refine(&mut self) {
        for at in (0..self.studies.len()).rev() {
            let ahead = self.studies.get(at + HORIZON).filter(|study| study.guess.is_ok());
            self.studies[at].horizon = ahead.map(|study| Invariant {
                before: study.place.before,
                assertion: study.translate(&self.context, &|_| false).assertion,
            });
            self.studies[at].refine(&self.context);
        }
    }

    /// Takes in a state at a learning point. The next invariant admits it if the rest of the entry passes
    /// from there, and excludes it if that fails.
    pub fn add_counterexample(&mut self, snapshot: Snapshot) {
        let passes = self.context.runner.resume(&snapshot) == Outcome::Passed;
        self.observe(&snapshot, passes);
    }

    /// Learns, and gives the tables of `relations` and the whole matrix of each point. An entry that has no
    /// learning point gets one before its first statement.
    pub fn survey(mut self, inputs: &[Input], relations: &[RelationId]) -> Result<Vec<Survey>, Diagnostic> {
        if !self.has_points() {
            self.studies.push(Study::new(&self.context, Place::at_start(&self.context)));
        }
        self.test(inputs);
        let survey = |study: &mut Study<'a>| {
            study.refine(&self.context);
            study.survey(&self.context, relations)
        };
        self.studies.iter_mut().map(survey).collect()
    }

    fn test(&mut self, inputs: &[Input]) {
        if inputs.is_empty() || !self.has_points() {
            return;
        }
        let record = Record {
            activations: false,
            points: self.studies.iter().map(|study| study.place.before).collect(),
        };
        let (runner, mut outside) = (self.context.runner, Vec::new());
        for input in inputs.iter().cloned().chain(self.probes(inputs)) {
            match if runner.meets(&input) { Ok(input) } else { runner.admit(&input).ok_or(input) } {
                Ok(input) => {
                    let run = runner.run(&input, &record);
                    let passed = run.outcome == Outcome::Passed;
                    self.steps = self.steps.max(if passed { run.steps } else { 0 });
                    run.snapshots.iter().for_each(|snapshot| self.observe(snapshot, passed));
                }
                Err(input) => outside.push(input),
            }
        }
        self.context.resumer = runner.limited(MUTANT_STEPS + 8 * self.steps);
        for input in outside {
            let run = self.context.resumer.run(&input, &record);
            run.snapshots.iter().for_each(|snapshot| self.observe(snapshot, false));
        }
    }

    /// Tests at the edges of the precondition that random ones often miss: each integer argument near 0, and
    /// all of them moved below 0 together.
    fn probes(&self, inputs: &[Input]) -> Vec<Input> {
        let procedure = &self.context.program.procedures[self.context.entry];
        let is_int = |at: &usize| procedure.vars[procedure.params[*at]].ty == Type::Int;
        let ints: Vec<usize> = (0..procedure.params.len()).filter(is_int).take(8).collect();
        let mut found = Vec::new();
        for input in inputs.iter().take(PROBED).filter(|_| self.context.settings.mutation) {
            let mut probe = |changed: &[usize], value: &dyn Fn(i64) -> i64| {
                let mut probe = input.clone();
                changed.iter().for_each(|&at| probe.args[at] = value(probe.args[at]));
                found.extend((probe != *input).then_some(probe));
            };
            let top = ints.iter().map(|&at| input.args[at]).max().unwrap_or(0);
            probe(&ints, &|value| value.saturating_sub(top).saturating_sub(2));
            for (&at, near) in ints.iter().flat_map(|at| [-1, 0, 1].map(|near| (at, near))) {
                probe(&[at], &|_| near);
            }
        }
        found
    }

    fn observe(&mut self, snapshot: &Snapshot, is_reached: bool) {
        if let Some(study) = self.studies.iter_mut().find(|study| study.place.before == snapshot.before) {
            study.observe(snapshot, is_reached);
        }
    }
}

//! Runs an entry on inputs, to find failures and to collect what the learners learn from.

mod choices;
mod extremes;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::call_tables::{Observed, Refutation};
use super::finding::Finding;
use super::triples::triple;
use super::{Options, endless};
use crate::ir::{Contract, Decl, Formula, Invariant, Learned, ProcId, Program, Span, Type, words};
use crate::learn::contracts::{Needs, Setback};
use crate::prove::{Job, Start, Task, Theory};
use crate::run::{
    Cell, Checker, Counterexample, Failure, FailureKind, Generator, Heap, Input, Outcome, Record, Runner,
    Status, Stop, Value, renumbered, replay, shrink,
};
use crate::tables::Activations;

/// Inputs of the first round, unless the user gives a number.
const TESTS: usize = 60;
/// More where contents matter, since few small inputs fit too many equations.
const TESTS_OF_CONTENTS: usize = 100;
/// How many of them invariants are learned from.
const INVARIANT_TESTS: usize = 24;
/// Inputs of the second round, which only an entry without a proof gets.
const MORE_TESTS: usize = 200;
const LARGE_TESTS: usize = 12;
/// Inputs with integers at the ends of their ranges: in the first round, and in the second of a strict program.
const EDGE_TESTS: usize = 16;
const MORE_EDGE_TESTS: usize = 160;
/// How many runs that used up their steps are searched for a recurrent set, in each round.
const SUSPECTS: usize = 8;
/// Runs that may use up their steps before the others of a round are left out.
const ENDLESS_RUNS: usize = 8;
/// The steps of a run once another has used up all of its own.
const SHORT_RUN: u64 = 5_000;
/// How deep recursion is unrolled when inputs are solved for, and the steps allowed for that.
const UNROLLING: usize = 6;
const SOLVING: u64 = 20_000;

const MAY_NEVER_END: &str = "a run inside the precondition exhausts its steps or memory, so it may never end";

pub(super) struct Tester<'a> {
    job: Job<'a>,
    needs: &'a Needs,
    options: &'a Options,
    runner: &'a Runner<'a>,
    short: Option<Runner<'a>>,
    generator: Generator<'a>,
    pub samples: Activations,
    refutations: Vec<Refutation>,
    /// The inputs so far whose runs passed.
    passed: Vec<Input>,
    /// The smallest input.
    start: Option<Input>,
    pub bug: Option<Counterexample>,
    /// Gets each bug before it is shrunk, in case that meets a limit.
    so_far: &'a std::cell::Cell<Option<Finding>>,
    /// The first failure of the model that a replay did not confirm.
    pub model_failure: Option<Failure>,
    /// A construct outside the subset that a run has reached, after which there can be no proof.
    pub unsupported: Option<(String, Span)>,
    pub warnings: BTreeSet<String>,
    endless: usize,
    /// The inputs of a strict program whose runs used up their steps, and that have not been looked into.
    suspects: Vec<Input>,
}

impl<'a> Tester<'a> {
    pub fn new(
        job: Job<'a>,
        needs: &'a Needs,
        runner: &'a Runner<'a>,
        options: &'a Options,
        so_far: &'a std::cell::Cell<Option<Finding>>,
    ) -> Tester<'a> {
        let (program, goal) = (job.theory.program, job.goal());

        Tester {
            job,
            needs,
            options,
            runner,
            short: None,
            generator: Generator::new(program, job.entry, goal, options.seed),
            samples: Activations::new(goal),
            refutations: Vec::new(),
            passed: Vec::new(),
            start: None,
            bug: None,
            so_far,
            model_failure: None,
            unsupported: None,
            warnings: BTreeSet::new(),
            endless: 0,
            suspects: Vec::new(),
        }
    }

    pub fn first_round(&mut self) {
        let usual = if self.needs.has_contents { TESTS_OF_CONTENTS } else { TESTS };
        let inputs = self.generator.inputs(self.options.tests.unwrap_or(usual));
        self.start = inputs.first().cloned();
        self.run_all(inputs);
        self.examine_suspects();
        // Most suspects among these just count far, so they wait until a proof has failed.
        self.run_edges(EDGE_TESTS);
        self.search_choices(choices::BRIEFLY);
    }

    /// What the runs so far have shown of loops and callees, if the options ask for detail.
    pub fn observed(&self) -> Option<Observed> {
        if !self.options.detail || !self.options.learn {
            return None;
        }
        Some(Observed { activations: self.samples.clone(), refutations: self.refutations.clone() })
    }

    /// The tests that invariants are learned from: some that passed, and some graphs that ignore the precondition.
    pub fn for_invariants(&mut self) -> Vec<Input> {
        let count = self.options.tests.unwrap_or(INVARIANT_TESTS);
        let smallest = self.passed.iter().take(count / 2);
        let others =
            self.passed.iter().skip(count / 2).step_by(self.passed.len().div_ceil(count.max(1)).max(1) * 2);
        smallest.chain(others).cloned().chain(self.generator.random(count / 4)).collect()
    }

    /// More and larger inputs, and those that the prover solves for: one for each branch and each failure.
    pub fn second_round(&mut self) {
        let budget = self.job.budget.part(SOLVING);
        let job = Job { budget: &budget, ..self.job };
        for depth in 0..=UNROLLING {
            if !job.solve_inputs(depth, |start| self.try_start(&start)) {
                break;
            }
        }
        if self.job.theory.program.strict {
            self.run_edges(MORE_EDGE_TESTS);
            self.examine_suspects();
        }
        if self.bug.is_none() && !budget.is_late() {
            let inputs = self.generator.inputs(MORE_TESTS);
            self.run_all(inputs);
        }
        if self.bug.is_none() && !budget.is_late() {
            let inputs = self.generator.large(LARGE_TESTS);
            self.run_all(inputs);
        }
        self.examine_suspects();
        self.search_choices(choices::AT_LENGTH);
    }

    fn suspect(&mut self, input: Input) {
        if self.job.theory.program.must_end() && self.options.find_bugs {
            self.suspects.push(input);
        }
    }

    /// Tries to prove of some of the runs that used up their steps that they never end.
    fn examine_suspects(&mut self) {
        for input in std::mem::take(&mut self.suspects).into_iter().take(SUSPECTS) {
            if self.bug.is_some() || self.job.budget.is_late() {
                return;
            }
            if let Some(set) = endless::recurrent_set(&self.job, &input, self.options.seed) {
                let runner = self.runner.with_recurrent_set(set);
                if let Outcome::Failed(failure) = runner.run(&input, &Record::default()).outcome {
                    self.confirm(&runner, &input, failure);
                }
            }
        }
    }

    fn run_all(&mut self, inputs: Vec<Input>) {
        self.endless = 0;
        for input in inputs {
            if self.endless == ENDLESS_RUNS || self.job.budget.is_late() || !self.run(input) {
                return;
            }
        }
    }

    /// Runs an input that the prover suggests. Returns whether no bug has been found.
    pub fn try_start(&mut self, start: &Start) -> bool {
        let (program, goal) = (self.job.theory.program, self.job.goal());
        let input = input_of(program, self.job.entry, goal, start);
        if speaks_of_contents(program, goal) && !self.runner.meets(&input) {
            return self.bug.is_none();
        }
        if program.strict && input.is_extreme(program) {
            self.run_extreme(&self.runner.limited(SHORT_RUN), input);
            return self.bug.is_none();
        }
        self.run(input)
    }

    /// Runs the state in which a proof failed. A state of the entry is a test like any other. One of a callee
    /// may be one that the entry never reaches, so it can only add to `guessed`. Returns whether it did.
    pub fn learn_from(&mut self, setback: &Setback, theory: &Theory, guessed: &mut Activations) -> bool {
        let Some(start) = setback.failure.start(theory, self.job.budget) else { return false };
        let (proc, contract) = match setback.failure.task {
            Task::Segment(0) => {
                self.try_start(&start);
                (self.job.entry, self.job.goal())
            }
            Task::Segment(_) => return false,
            Task::Contract(index) => {
                (setback.learned.contracts[index].0, &setback.learned.contracts[index].1)
            }
        };
        let contract = Contract { ensures: Formula::emp(), exact: false, ..contract.clone() };
        let runner = Runner::new(theory.program, proc, &contract, self.options.for_runs());
        let input = input_of(theory.program, proc, &contract, &start);
        if speaks_of_contents(theory.program, &contract) && !runner.meets(&input) {
            return false;
        }
        let run = runner.run(&input, &Record { activations: true, points: Vec::new() });
        if !matches!(run.outcome, Outcome::Inconclusive(_)) {
            self.refutations.push(Refutation { proc, input, passed: run.outcome == Outcome::Passed });
        }
        run.outcome == Outcome::Passed && guessed.add(theory.program, &run, &[], &self.needs.procedures) > 0
    }

    /// The samples so far, and those of runs that start from each invariant. An invariant admits states that no
    /// test reaches, and the contracts that prove the next triple have to cover them too.
    pub fn samples_from(&self, invariants: Vec<Invariant>) -> Activations {
        let (mut samples, mut program) = (self.samples.clone(), self.job.theory.program.clone());
        let learned = Learned { invariants, ..Learned::default() };
        let job = Job { learned: &learned, ..self.job };
        for index in 1..=learned.invariants.len() {
            let part = triple(&job, index).as_procedure(&program.procedures[job.entry], job.goal());
            let (contract, proc) = (part.contracts[0].clone(), program.procedures.push(part));
            let runner = Runner::new(&program, proc, &contract, self.options.for_runs()).limited(SHORT_RUN);
            for input in Generator::new(&program, proc, &contract, self.options.seed).inputs(INVARIANT_TESTS)
            {
                let run = runner.run(&input, &Record { activations: true, points: Vec::new() });
                if run.outcome == Outcome::Passed {
                    samples.add(&program, &run, &input.logicals.raw, &self.needs.procedures);
                }
            }
        }
        samples
    }

    /// Replays an input on which the model fails, and shrinks it if the failure is real.
    fn confirm(&mut self, runner: &Runner, input: &Input, failure: Failure) {
        if self.bug.is_some() {
            return;
        }
        if let Some(bug) = replay(runner, input) {
            self.so_far.set(Some(Finding::Refuted(Box::new(bug))));
            self.bug = replay(runner, &shrink(runner, input));
        } else if self.model_failure.is_none() && !self.job.theory.program.may_diverge && runner.meets(input)
        {
            self.model_failure = Some(failure);
        }
    }

    /// Returns whether no bug has been found.
    fn run(&mut self, input: Input) -> bool {
        let record = Record { activations: !self.needs.procedures.is_empty(), points: Vec::new() };
        let mut run = self.short.as_ref().unwrap_or(self.runner).run(&input, &record);
        let is_endless = run.outcome.failure().is_some_and(|failure| failure.kind == FailureKind::Endless);
        if is_endless && !self.options.find_bugs {
            // The learner is to see the calls that never return, too.
            run.outcome = Outcome::Inconclusive(Stop::Steps);
        }
        if let Some(span) = run.int_overflow
            && !self.job.theory.program.strict
            && self.runner.is_well_formed(&input)
        {
            self.warnings
                .insert(format!("a run inside the precondition overflows `int` on line {}", span.line));
        }
        if let Outcome::Inconclusive(Stop::Unsupported(what, span)) = &run.outcome {
            self.unsupported.get_or_insert_with(|| (what.clone(), *span));
        }
        match run.outcome {
            Outcome::Failed(failure) if self.options.find_bugs => self.confirm(self.runner, &input, failure),
            Outcome::Inconclusive(Stop::Steps | Stop::Memory) => {
                self.endless += 1;
                self.short.get_or_insert_with(|| self.runner.limited(SHORT_RUN));
                self.samples.add(self.job.theory.program, &run, &input.logicals.raw, &self.needs.procedures);
                // A strict verdict says itself whether runs end.
                if !self.job.theory.program.strict {
                    self.warnings.insert(MAY_NEVER_END.into());
                }
                self.suspect(input);
            }
            Outcome::Passed | Outcome::Failed(_) | Outcome::Inconclusive(_) => {
                self.samples.add(self.job.theory.program, &run, &input.logicals.raw, &self.needs.procedures);
                self.passed.extend((run.outcome == Outcome::Passed).then_some(input));
            }
        }
        self.bug.is_none()
    }
}

/// Whether a precondition has collections. The prover knows only some facts about those, so a state that it
/// suggests may lie outside such a precondition, and nothing should be learned from it then.
fn speaks_of_contents(program: &Program, contract: &Contract) -> bool {
    let predicates = program.predicates_under(contract.requires.predicates());
    let definitions = predicates.into_iter().flat_map(|pred| program.predicates[pred].body.exprs());
    contract.requires.exprs().chain(definitions).any(|expr| expr.has_contents())
}

/// The prover's state as an input. Its collections are those of the heap, if that meets the precondition.
pub(super) fn input_of(program: &Program, proc: ProcId, contract: &Contract, start: &Start) -> Input {
    let procedure = &program.procedures[proc];
    let mut builder = HeapBuilder::new(program, start);
    let args = procedure
        .params
        .iter()
        .map(|&param| builder.value(&procedure.vars[param], start.vars[param.index()]))
        .collect();
    let logicals = builder.values(&contract.logicals.raw, &start.logicals).into();
    let input = Input { choices: start.choices.clone(), ..Input::new(builder.heap, args, logicals) };
    if contract.logicals.iter().all(|decl| decl.ty.collection().is_none()) {
        return input;
    }
    Checker::new(program).with_contents(proc, contract, input.clone()).unwrap_or(input)
}

/// Turns the prover's numbers for references into the addresses of a heap.
pub(super) struct HeapBuilder<'a> {
    program: &'a Program,
    pub heap: Heap,
    /// The cells for each number. Those of classes that have nothing in common may share one.
    addresses: FxHashMap<i64, Vec<Value>>,
}

impl<'a> HeapBuilder<'a> {
    pub fn new(program: &'a Program, start: &Start) -> Self {
        let mut builder = HeapBuilder { program, heap: Heap::default(), addresses: FxHashMap::default() };
        // A reference to a cell of a subclass does not tell its class, so those cells are made first.
        for (number, class, _) in &start.cells {
            if program.classes.iter().any(|above| above.subclasses.contains(class)) {
                builder.value(&Decl::new("", Type::Ref(*class)), *number);
            }
        }
        for (number, class, fields) in &start.cells {
            let address = builder.value(&Decl::new("", Type::Ref(*class)), *number);
            let fields = builder.values(&program.classes[*class].fields.raw, fields).into();
            if let Some(cell) = builder.heap.get_mut(address) {
                (cell.fields, cell.status) = (fields, Status::Owned);
            }
        }
        builder
    }

    /// A reference that is not null gets a cell, which is foreign unless the start lists it. A number that is no
    /// word stands for the empty collection.
    pub fn value(&mut self, decl: &Decl, number: i64) -> Value {
        if let Type::Collection(collection) = decl.ty {
            let word = if words::elements(number).is_some() { number } else { 0 };
            let element = Decl::new("", collection.element.ty());
            return renumbered(decl.ty, word, |number| self.value(&element, number));
        }
        let (Type::Ref(class), true) = (decl.ty, number != 0) else { return number };
        let known = self.addresses.entry(number).or_default();
        if let Some(&address) =
            known.iter().find(|&&address| self.heap.has_type(self.program, address, decl.ty))
        {
            return address;
        }
        let fields = vec![0; self.program.classes[class].fields.len()].into();
        let address = self.heap.allocate(Cell { class, status: Status::Foreign, fields });
        known.push(address);
        address
    }

    pub fn values(&mut self, decls: &[Decl], numbers: &[i64]) -> Vec<Value> {
        decls.iter().zip(numbers).map(|(decl, &number)| self.value(decl, number)).collect()
    }
}

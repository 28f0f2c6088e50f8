//! Learns the pure part of a precondition: what tells the inputs of a shape that pass from those that fail.

use std::cmp::Reverse;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::RUNS;
use super::usage::{Construct, Usage};
use crate::ir::{Atom, BinOp, Contract, Expr, ProcId, ProcKind, Program, Type};
use crate::learn::Row;
use crate::learn::classify::classify;
use crate::run::{Failure, FailureKind, Generator, Input, Outcome, Record, Runner, Stop, Value};

/// The most rounds of classifying and mutating, the new inputs of each, and how many inputs each mutates.
const ROUNDS: usize = 5;
const FRESH: usize = 24;
const SEEDS: usize = 6;

/// The most alternatives of a guard, and the most facts in one. A longer guard only fits the tests.
const REGIONS: usize = 3;
const FACTS: usize = 4;

/// The most numbers that features compare, and the most constants of the method that they use.
const NUMBERS: usize = 10;
const CONSTANTS: usize = 6;

/// Runs that may use up their steps before no more are made.
const ENDLESS_RUNS: usize = 40;

/// The tests of one shape, and the guard that fits them.
pub struct Study<'a> {
    program: &'a Program,
    method: ProcId,
    pub shape: &'a Contract,
    runner: Runner<'a>,
    generator: Generator<'a>,
    rng: Rng,
    constants: Vec<Value>,
    /// The parameters and logical variables that may decide how a run ends.
    pub terms: Vec<(Expr, Type)>,
    features: Vec<Expr>,
    seen: FxHashSet<Input>,
    tests: Vec<(Input, Row)>,
    endless: usize,
    regions: Vec<Vec<usize>>,
    pub failures: Vec<(Input, Failure)>,
    /// A construct outside the subset that some run reached.
    pub unsupported: Option<Construct>,
}

impl<'a> Study<'a> {
    pub fn new(program: &'a Program, method: ProcId, usage: &Usage, shape: &'a Contract, seed: u64) -> Self {
        let mut constants: Vec<Value> =
            usage.constants.iter().copied().filter(|c| !(0..=2).contains(c)).collect();
        constants.sort_by_key(|constant| constant.unsigned_abs());
        constants.truncate(CONSTANTS);
        constants.splice(0..0, 0..=2);
        let terms = terms(program, method, usage, shape);
        Study {
            program,
            method,
            shape,
            runner: Runner::new(program, method, shape, RUNS),
            generator: Generator::new(program, method, shape, seed),
            rng: Rng::with_seed(seed),
            features: features(&terms, &constants),
            constants,
            terms,
            seen: FxHashSet::default(),
            tests: Vec::new(),
            endless: 0,
            regions: Vec::new(),
            failures: Vec::new(),
            unsupported: None,
        }
    }

    /// Runs the first tests, and fits a guard to them.
    pub fn begin(&mut self, tests: usize) {
        let inputs = self.generator.inputs(tests);
        self.run(inputs);
        self.fit();
    }

    /// Adds mutants and new tests until they leave the guard as it is, or until `give_up` says so.
    pub fn refine(&mut self, mutation: bool, give_up: impl Fn(&Self) -> bool) {
        for _ in 0..ROUNDS {
            let mut inputs = if mutation { self.mutants() } else { Vec::new() };
            inputs.extend(self.generator.inputs(FRESH));
            self.run(inputs);
            if self.tests.iter().all(|(_, row)| self.admits(row) == row.positive) {
                return;
            }
            self.fit();
            if give_up(self) {
                return;
            }
        }
    }

    /// The facts of the guard; `None` if it admits no test.
    pub fn guard(&self) -> Option<Vec<Expr>> {
        let facts = |region: &[usize]| region.iter().map(|&at| self.features[at].clone()).collect::<Vec<_>>();
        let is_shared = |feature: &usize| self.regions.iter().all(|region| region.contains(feature));
        let shared: Vec<usize> = self.regions.first()?.iter().copied().filter(is_shared).collect();
        let rest = |region: &Vec<usize>| {
            Expr::all(facts(&region.iter().copied().filter(|at| !is_shared(at)).collect::<Vec<_>>()))
        };
        let choice = (self.regions.len() > 1).then(|| Expr::any(self.regions.iter().map(rest)));
        Some(facts(&shared).into_iter().chain(choice).collect())
    }

    /// Keeps only the alternative of the guard that admits most. Returns whether there were others.
    pub fn narrow(&mut self) -> bool {
        let had_others = self.regions.len() > 1;
        self.regions.truncate(1);
        had_others
    }

    /// Whether most runs do not end, as on a ring where the method expects a list.
    pub fn is_endless(&self) -> bool {
        self.endless > self.tests.len() && self.shape.requires.predicates().next().is_some()
    }

    /// Whether some run needed a cell that the shape does not give.
    pub fn lacks_cells(&self) -> bool {
        self.failures.iter().any(|(_, failure)| failure.kind == FailureKind::UnownedAccess)
    }

    /// The tests that the guard admits. All of them pass.
    pub fn admitted(&self) -> impl Iterator<Item = &Input> {
        self.tests.iter().filter(|(_, row)| self.admits(row)).map(|(input, _)| input)
    }

    /// Whether the guard admits every test that passes.
    pub fn is_exact(&self) -> bool {
        self.tests.iter().all(|(_, row)| self.admits(row) || !row.positive)
    }

    /// The share of all tests that the guard admits, in percent.
    pub fn share(&self) -> usize {
        100 * self.admitted().count() / self.tests.len().max(1)
    }

    /// The smallest input that fails. If none of this shape does, one with a value set to null.
    pub fn outside(&self) -> Option<(Input, Failure)> {
        let weight = |input: &Input| {
            let values = input.args.iter().chain(input.heap.cells.iter().flat_map(|cell| &cell.fields));
            (input.heap.cells.len(), values.map(|value| u128::from(value.unsigned_abs())).sum::<u128>())
        };
        let confirmed = |input: Input| {
            if !self.runner.is_well_formed(&input) {
                return None;
            }
            let failure = self.runner.real_failure(&input)?.outcome.failure()?.clone();
            (failure.kind != FailureKind::UnownedAccess).then_some((input, failure))
        };
        let smallest = |mut inputs: Vec<Input>| {
            inputs.sort_by_cached_key(weight);
            inputs.into_iter().find_map(confirmed)
        };
        smallest(self.failures.iter().map(|(input, _)| input.clone()).collect()).or_else(|| {
            let nulled = self.admitted().take(FRESH).flat_map(|input| self.nulled(input));
            smallest(nulled.map(|input| self.runner.without_garbage(input)).collect())
        })
    }

    /// `input` with null in one argument or field.
    fn nulled(&self, input: &Input) -> Vec<Input> {
        let procedure = &self.program.procedures[self.method];
        let is_nullable = |ty: Type| matches!(ty, Type::Ref(_) | Type::Opaque);
        let mut found = Vec::new();
        let mut add = |change: &dyn Fn(&mut Input)| {
            found.push(input.clone());
            found.last_mut().into_iter().for_each(change);
        };
        let params =
            procedure.params.iter().enumerate().skip(usize::from(procedure.kind != ProcKind::Static));
        for (at, _) in params.filter(|(_, param)| is_nullable(procedure.vars[**param].ty)) {
            add(&|input| input.args[at] = 0);
        }
        for (at, cell) in input.heap.cells.iter().enumerate() {
            let fields = self.program.classes[cell.class].fields.iter_enumerated();
            for (field, _) in fields.filter(|(field, decl)| is_nullable(decl.ty) && cell.fields[*field] != 0)
            {
                add(&|input| input.heap.cells[at].fields[field] = 0);
            }
        }
        found
    }

    fn admits(&self, row: &Row) -> bool {
        self.regions.iter().any(|region| row.is_in(region))
    }

    fn value(&self, input: &Input, term: &Expr) -> Option<Value> {
        match term {
            Expr::Logical(logical) => Some(input.logicals[*logical]),
            _ => {
                let params = &self.program.procedures[self.method].params;
                Some(input.args[params.iter().position(|&param| *term == Expr::Var(param))?])
            }
        }
    }

    /// A run that reaches code outside the subset counts as a failure. One that does not end counts as nothing.
    fn run(&mut self, inputs: Vec<Input>) {
        for input in inputs {
            if self.endless >= ENDLESS_RUNS || !self.seen.insert(input.clone()) {
                continue;
            }
            let outcome = self.runner.run(&input, &Record::default()).outcome;
            let passed = outcome == Outcome::Passed;
            match outcome {
                Outcome::Passed | Outcome::Inconclusive(Stop::Guessed(_)) => {}
                Outcome::Failed(failure) => self.failures.push((input.clone(), failure)),
                Outcome::Inconclusive(Stop::Unsupported(what, span)) => {
                    _ = self.unsupported.get_or_insert((what, span))
                }
                Outcome::Inconclusive(Stop::Bodiless(span)) => {
                    _ = self.unsupported.get_or_insert(("a call of a method without a body".into(), span))
                }
                Outcome::Inconclusive(stop) => {
                    self.endless += usize::from(matches!(stop, Stop::Steps | Stop::Memory));
                    continue;
                }
            }
            let holds = |feature: &Expr| Some(feature.evaluate(&|term| self.value(&input, term))? != 0);
            let row = Row::new(self.features.iter().map(holds), passed);
            self.tests.push((input, row));
        }
    }

    /// Classifies the tests, without those that pass and look like one that fails, and keeps the largest regions.
    fn fit(&mut self) {
        let rows = || self.tests.iter().map(|(_, row)| row);
        let failing: Vec<&Row> = rows().filter(|row| !row.positive).collect();
        let is_clear = |row: &&Row| !row.positive || failing.iter().all(|other| row.is_cut_from(other));
        let mut regions =
            classify(&rows().filter(is_clear).collect::<Vec<_>>()).map_or(Vec::new(), |it| it.regions);
        regions.retain(|region| region.len() <= FACTS);
        regions.sort_by_key(|region| Reverse(rows().filter(|row| row.is_in(region)).count()));
        regions.truncate(REGIONS);
        regions.iter_mut().for_each(|region| region.sort_unstable());
        self.regions = regions;
    }

    /// Tests with one argument moved to a constant, next to another number, or to a value in the heap.
    fn mutants(&mut self) -> Vec<Input> {
        let procedure = &self.program.procedures[self.method];
        let mut seeds: Vec<&(Input, Row)> = self.tests.iter().collect();
        self.rng.shuffle(&mut seeds);
        let side = |positive: bool| seeds.iter().filter(move |(_, row)| row.positive == positive);
        let mut found = Vec::new();
        for (seed, _) in side(true).take(SEEDS).chain(side(false).take(SEEDS / 2)) {
            for (at, &param) in procedure.params.iter().enumerate().take(NUMBERS) {
                for value in self.alternatives(seed, procedure.vars[param].ty) {
                    let mut mutant = seed.clone();
                    mutant.args[at] = value;
                    found.push(mutant);
                }
            }
        }
        found.retain(|mutant| self.runner.is_well_formed(mutant));
        self.rng.shuffle(&mut found);
        found.truncate(4 * FRESH);
        found
    }

    fn alternatives(&self, seed: &Input, ty: Type) -> Vec<Value> {
        let fields = seed
            .heap
            .cells
            .iter()
            .flat_map(|cell| self.program.classes[cell.class].fields.iter().zip(&cell.fields));
        let stored = fields.filter(|(decl, _)| decl.ty == ty).map(|(_, &value)| value).take(3);
        match ty {
            Type::Ref(_) => Vec::new(),
            Type::Bool => vec![0, 1],
            Type::Opaque => stored.chain([0, 1]).collect(),
            Type::Int => {
                let numbers = self
                    .terms
                    .iter()
                    .filter(|term| term.1 == ty)
                    .filter_map(|term| self.value(seed, &term.0));
                let near = numbers.chain(self.constants.iter().copied());
                near.flat_map(|value| [-1, 0, 1].map(|step| value.saturating_add(step)))
                    .chain(stored)
                    .collect()
            }
        }
    }
}

/// The parameters, the arguments of instances, and the fields of explicit cells that the method reads.
fn terms(program: &Program, method: ProcId, usage: &Usage, shape: &Contract) -> Vec<(Expr, Type)> {
    let procedure = &program.procedures[method];
    let params = procedure.params.iter().skip(usize::from(procedure.kind != ProcKind::Static));
    let matters = |logical: &Expr| {
        shape.requires.cases.iter().flat_map(|case| &case.atoms).any(|atom| match atom {
            Atom::Instance { args, .. } => args.iter().any(|arg| arg.mentions(logical)),
            Atom::Cell { class, fields, .. } => fields
                .iter()
                .any(|(field, value)| value == logical && usage.loaded.contains(&(*class, *field))),
        })
    };
    let logicals = shape.logicals.iter_enumerated().map(|(id, decl)| (Expr::Logical(id), decl.ty));
    params
        .map(|&param| (Expr::Var(param), procedure.vars[param].ty))
        .chain(logicals.filter(|term| matters(&term.0)))
        .collect()
}

/// Tests and their negations. The classifier takes the earlier of two that do equally well.
fn features(terms: &[(Expr, Type)], constants: &[Value]) -> Vec<Expr> {
    let is_set = |(term, ty): &(Expr, Type)| match ty {
        Type::Int => None,
        Type::Bool => Some(term.clone()),
        _ => Some(Expr::equal(*ty, term.clone(), Expr::Null).negated()),
    };
    let numbers: Vec<&Expr> =
        terms.iter().filter(|term| term.1 == Type::Int).map(|term| &term.0).take(NUMBERS).collect();
    let pairs =
        || numbers.iter().flat_map(|&a| numbers.iter().filter(move |&&b| b != a).map(move |&b| (a, b)));
    let at_most = |a: &Expr, b: &Expr| Expr::binary(BinOp::Le, a.clone(), b.clone());
    let (params, logicals): (Vec<_>, Vec<_>) = terms.iter().partition(|term| matches!(term.0, Expr::Var(_)));
    let mut tests: Vec<Expr> = params.into_iter().filter_map(is_set).collect();
    tests.extend(pairs().map(|(a, b)| at_most(a, b)));
    for constant in constants.iter().map(|&constant| Expr::Int(constant)) {
        tests.extend(
            numbers.iter().flat_map(|&number| [at_most(&constant, number), at_most(number, &constant)]),
        );
    }
    tests.extend(logicals.into_iter().filter_map(is_set));
    tests.extend(pairs().map(|(a, b)| at_most(a, &Expr::sum([(b.clone(), 1)], 1))));
    for constant in constants.iter().map(|&constant| Expr::Int(constant)) {
        tests.extend(numbers.iter().map(|&number| Expr::binary(BinOp::Eq, number.clone(), constant.clone())));
    }
    tests.into_iter().flat_map(|test| [test.clone(), test.negated()]).collect()
}

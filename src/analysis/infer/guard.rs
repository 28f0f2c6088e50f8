//! The pure part of a precondition: what tells the inputs of a shape that pass from those that fail.
//!
//! This is the [point learner](crate::learn::point) at the entry of a method, with the shape given.

use std::rc::Rc;

use super::usage::{Construct, Usage};
use crate::analysis::options::Options;
use crate::analysis::points::CallJudge;
use crate::ir::{Assertion, Atom, Contract, Expr, ProcId, ProcKind, Program, Type, Width};
use crate::learn::point::{Admit, Judge, Label, Missing, Question, Reach, Settings, Shape, Study};
use crate::run::{Failure, FailureKind, Generator, Input, Outcome, Record, Runner, Value};
use crate::tables::Forms;

/// The most rounds of mutation at a time, and the further tests that take their place if there are none.
const ROUNDS: usize = 5;
const FRESH: usize = 24;

/// The tests with extreme values of a strict program.
const EDGES: usize = 32;

/// The most constants of the method that features use.
const CONSTANTS: usize = 6;

/// The tests of one shape, and the guard that fits them.
pub struct Guard<'a> {
    program: &'a Program,
    method: ProcId,
    pub shape: &'a Contract,
    runner: &'a Runner<'a>,
    study: Study<'a, CallJudge<'a>>,
    mutation: bool,
    /// The parameters and logical variables that may decide how a run ends.
    pub terms: Vec<(Expr, Type)>,
    /// The tests that the guard admits. All of them pass.
    pub admitted: Vec<Input>,
}

impl<'a> Guard<'a> {
    /// `runner` has to run `method` against `shape`.
    pub fn new(
        program: &'a Program,
        (method, shape): (ProcId, &'a Contract),
        usage: &Usage,
        runner: &'a Runner<'a>,
        options: &'a Options,
    ) -> Self {
        let mut constants: Vec<Value> =
            usage.constants.iter().copied().filter(|c| !(0..=2).contains(c)).collect();
        constants.sort_by_key(|constant| constant.unsigned_abs());
        constants.truncate(CONSTANTS);
        constants.splice(0..0, 0..=2);
        let edges = harmful_edges(program, method, shape, runner, options.seed);
        if !edges.is_empty() {
            let (least, greatest) = Width::Int.range();
            constants.extend([least, greatest]);
        }
        let reach = Reach { depth: usize::MAX, forms: Forms::Differences, constants, ..Reach::default() };

        let judge = CallJudge::outermost(program, &options.rules, (method, shape), runner, options.seed);
        let mut spatial = Shape::new(judge.tables(), shape.requires.cases[0].clone(), shape.logicals.clone());
        spatial.terms.retain(|term| matters(program, method, usage, shape, &term.expr));
        let terms = spatial.terms.iter().map(|term| (term.expr.clone(), term.ty)).collect();
        let settings = Settings { seed: options.seed, ..Settings::default() };
        let mut study =
            Study::new(Question::under(Rc::new(spatial), method, Admit::Most, vec![reach], settings), judge);
        for input in edges {
            let id = study.judge_mut().add(input);
            study.observe(id, false);
        }
        Guard {
            program,
            method,
            shape,
            runner,
            study,
            mutation: options.mutation,
            terms,
            admitted: Vec::new(),
        }
    }

    /// Runs new tests of the shape, and fits the guard to them.
    pub fn test(&mut self, count: usize) {
        let shape = Assertion { logicals: self.shape.logicals.clone(), formula: self.shape.requires.clone() };
        for id in self.study.judge_mut().build(&shape, count) {
            self.study.observe(id, false);
        }
        self.study.update();
        self.admit();
    }

    /// Adds mutants and new tests until they leave the guard as it is, or until `give_up` says so.
    pub fn refine(&mut self, give_up: impl Fn(&Self) -> bool) {
        if !self.mutation {
            return self.test(2 * FRESH);
        }
        for _ in 0..ROUNDS {
            let goes_on = self.study.round();
            self.admit();
            if !goes_on || give_up(self) {
                return;
            }
        }
    }

    /// Keeps only the alternative of the guard that admits most. Returns whether there were others.
    pub fn narrow(&mut self) -> bool {
        let had_others = self.study.narrow();
        self.admit();
        had_others
    }

    fn admit(&mut self) {
        let ids = self.study.admitted();
        self.admitted = ids.into_iter().filter_map(|id| self.study.judge().input(id).cloned()).collect();
    }

    /// The facts of the guard; `None` if it admits no test.
    pub fn facts(&self) -> Option<Vec<Expr>> {
        let mut regions = self.study.regions();
        let mut shared = regions.first()?.clone();
        shared.retain(|fact| regions.iter().all(|region| region.contains(fact)));
        if regions.len() > 1 {
            regions.iter_mut().for_each(|region| region.retain(|fact| !shared.contains(fact)));
            shared.push(Expr::any(regions.into_iter().map(Expr::all)));
        }
        Some(shared)
    }

    pub fn failures(&self) -> &[(Input, Failure)] {
        &self.study.judge().failures
    }

    /// A construct outside the subset that some run reached.
    pub fn unsupported(&self) -> Option<&Construct> {
        self.study.judge().unsupported.as_ref()
    }

    /// What is wrong with the users' rules.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.study.warnings().to_vec();
        if let Some(Missing::Rules(error)) = self.study.missing() {
            warnings.push(error.to_string());
        }
        warnings
    }

    fn count(&self, label: Label) -> usize {
        self.study.labelled(label).len()
    }

    /// How many runs have passed or failed.
    fn tests(&self) -> usize {
        self.count(Label::Passes) + self.count(Label::Fails)
    }

    /// Whether most runs do not end, as on a ring where the method expects a list.
    pub fn is_endless(&self) -> bool {
        self.study.judge().endless > self.tests() && self.shape.requires.predicates().next().is_some()
    }

    /// Whether some run needed a cell that the shape does not give.
    pub fn lacks_cells(&self) -> bool {
        self.failures().iter().any(|(_, failure)| failure.kind == FailureKind::UnownedAccess)
    }

    /// Whether the guard admits every test that passes.
    pub fn is_exact(&self) -> bool {
        self.admitted.len() == self.count(Label::Passes)
    }

    /// The share of all tests that the guard admits, in percent.
    pub fn share(&self) -> usize {
        100 * self.admitted.len() / self.tests().max(1)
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
        smallest(self.failures().iter().map(|(input, _)| input.clone()).collect()).or_else(|| {
            let nulled = self.admitted.iter().take(FRESH).flat_map(|input| self.nulled(input));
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
}

/// Tests with extreme values, if the program is strict and one of them fails after an overflow. Otherwise they would
/// only distract from the guard.
fn harmful_edges(
    program: &Program,
    method: ProcId,
    shape: &Contract,
    runner: &Runner,
    seed: u64,
) -> Vec<Input> {
    if !program.strict {
        return Vec::new();
    }
    let mut is_harmful = false;
    let mut edges = Generator::new(program, method, shape, seed).edges(EDGES);
    edges.retain(|input| {
        let run = runner.run(input, &Record::default());
        is_harmful |= run.int_overflow.is_some() && run.outcome.failure().is_some();
        !matches!(run.outcome, Outcome::Inconclusive(_))
    });
    if is_harmful { edges } else { Vec::new() }
}

/// Whether a term is a parameter other than `this`, an argument of an instance, or a field that the method reads.
fn matters(program: &Program, method: ProcId, usage: &Usage, shape: &Contract, term: &Expr) -> bool {
    let procedure = &program.procedures[method];
    if let Expr::Var(var) = term {
        return procedure.kind == ProcKind::Static || procedure.params.first() != Some(var);
    }
    shape.requires.cases[0].atoms.iter().any(|atom| match atom {
        Atom::Instance { args, .. } => args.iter().any(|arg| arg.mentions(term)),
        Atom::Cell { class, fields, .. } => {
            fields.iter().any(|(field, value)| value == term && usage.loaded.contains(&(*class, *field)))
        }
    })
}

//! Finds the facts that the precondition of a callee or a loop lacks, after its proof has failed.
//!
//! The states in which runs entered the procedure are positive. Their mutants, and the prover's counterexample,
//! are labelled by running the procedure from them. The features that the classifier needs to tell the two
//! apart are what the proof has to know.

use std::rc::Rc;
use std::time::Instant;

use super::call::CallJudge;
use crate::analysis::options::Options;
use crate::ir::{Atom, Contract, Expr, Formula, LogicalId, ProcId, Program, Span};
use crate::learn::invent::telling_measures;
use crate::learn::point::{Admit, Judge, Missing, Question, Reach, Shape, Study};
use crate::learn::shape::Sketch;
use crate::report::{self, Inseparable};
use crate::run::{Checker, Input, RunOptions, Runner};
use crate::tables::{Activations, Calls, Forms, Measured, constants};

/// The steps of one run from a mutant. The graphs are small, so a run that needs more probably never ends.
const STEPS: u64 = 8_000;

/// The most values of features that are worked out.
const WORK: usize = 4_000_000;

/// The entry of a procedure whose proof has failed.
pub struct Start<'a> {
    /// Has the predicates of `sketch`.
    pub program: &'a Program,
    pub proc: ProcId,
    /// The shape of the precondition. Its rows are entries of `calls`, which were made from `activations`.
    pub sketch: &'a Sketch,
    pub calls: &'a Calls<'a>,
    pub activations: &'a Activations,
    /// The state from which the proof failed, with a value for each logical variable of the sketch.
    pub counterexample: Option<Input>,
}

/// What tells the states from which a procedure passes from those from which it fails.
pub struct Lacking {
    /// The chosen features, over the procedure's parameters and the logical variables of the shape.
    pub features: Vec<Expr>,
    /// How they combine into a condition that every reached state meets, and no failing one.
    pub condition: Option<Expr>,
    /// The names of chosen features that have no meaning.
    pub unproved: Vec<String>,
    /// Two states that no feature tells apart.
    pub inseparable: Option<Inseparable>,
    /// The formula, its features and, if the options ask for detail, the rounds and the matrix.
    pub report: report::Invariant,
    /// What is wrong with the users' features.
    pub warnings: Vec<String>,
}

impl Lacking {
    fn of<'p>(study: &mut Study<'p, CallJudge<'p>>, line: u32) -> Lacking {
        let regions = study.regions();
        let summary = study.summary(&|_| false);
        let mut features = regions.concat();
        features.sort();
        features.dedup();
        let condition =
            if features.is_empty() { None } else { Some(Expr::any(regions.into_iter().map(Expr::all))) };
        let inseparable =
            if let Err(Missing::Inseparable(pair)) = summary.formula { Some(*pair) } else { None };
        let report = report::Invariant { line, ..summary.report };
        Lacking {
            features,
            condition,
            unproved: summary.unproved,
            inseparable,
            report,
            warnings: summary.warnings,
        }
    }
}

impl Start<'_> {
    pub fn lacking(self, options: &Options, deadline: Option<Instant>) -> Lacking {
        let line = self.program.procedures[self.proc].span.line;
        self.studied(options, deadline, |study| Lacking::of(study, line))
    }

    /// The measures that tell the two kinds of state apart.
    pub fn lacking_measures(self, options: &Options, deadline: Option<Instant>) -> Vec<Measured> {
        self.studied(options, deadline, |study| {
            telling_measures(study.judge().tables(), &study.reached_and_failing())
        })
    }

    /// Mutates and labels the states, and gives what `read` makes of them.
    fn studied<T>(
        self,
        options: &Options,
        deadline: Option<Instant>,
        read: impl for<'p> FnOnce(&mut Study<'p, CallJudge<'p>>) -> T,
    ) -> T {
        let Start { program, proc, sketch, .. } = self;
        let contract = Contract {
            logicals: sketch.logicals.clone(),
            requires: sketch.heap.clone().into(),
            ensures: Formula::emp(),
            exact: false,
            decreases: Vec::new(),
            ghosts: Vec::new(),
            within: None,
            span: Span::NONE,
        };
        let runner = Runner::new(program, proc, &contract, RunOptions { steps: STEPS, ..options.for_runs() });
        let ghosts = ghosts(sketch, runner.checker());
        let judge = CallJudge::new(program, &options.rules, (proc, &contract), &runner, ghosts, options.seed);
        let shape = Rc::new(Shape::new(judge.tables(), sketch.heap.clone(), sketch.logicals.clone()));

        let settings = options.for_points(deadline);
        let levels = levels(constants(program, proc, &contract));
        let question = Question::under(shape.clone(), proc, Admit::Reached, levels, settings);
        // The formula keeps the shape's logical variables, so that a ghost means the same in both.
        let mut study = Study::new(Question { logicals: contract.logicals.clone(), ..question }, judge);
        study.limit_work(WORK);

        let ids: Vec<_> = (0..sketch.graphs.len())
            .filter_map(|row| self.input(row))
            .map(|input| study.judge_mut().add(input))
            .collect();
        for (id, _) in shape.on(study.judge().tables(), &ids) {
            study.observe(id, true);
        }
        if let Some(input) = self.counterexample {
            let id = study.judge_mut().add(input);
            study.observe(id, false);
        }
        study.refine();
        read(&mut study)
    }

    /// The state behind a row of the sketch.
    fn input(&self, row: usize) -> Option<Input> {
        let call = self.calls.calls.iter().find(|call| call.entry == self.sketch.graphs[row])?;
        let (heap, args) = self.activations.entry(self.proc, call)?;
        let value = |logical| self.sketch.evaluate(&Expr::Logical(logical), row).unwrap_or(0);
        Some(Input::new(heap, args, self.sketch.logicals.indices().map(value).collect()))
    }
}

/// Octagons and the users' features; then sums and doubles; and last the features that no formula expresses.
fn levels(constants: Vec<i64>) -> Vec<Reach> {
    let octagons = Reach { depth: usize::MAX, constants, ..Reach::default() };
    let rich = Reach { forms: Forms::Rich, ..octagons.clone() };
    let unproved = Reach { unproved: true, ..rich.clone() };
    vec![octagons, rich, unproved]
}

/// The logical variables at which an atom starts or ends, and that no atom before it gives a value.
fn ghosts(sketch: &Sketch, checker: &Checker) -> Vec<LogicalId> {
    let heap = &sketch.heap;
    let mut found = Vec::new();
    for (index, atom) in heap.atoms.iter().enumerate() {
        let given = match atom {
            Atom::Cell { root, .. } => vec![root],
            Atom::Instance { pred, args } => checker.inputs(*pred).iter().map(|&at| &args[at]).collect(),
        };
        for expr in given {
            let is_known = heap.atoms[..index].iter().any(|earlier| earlier.exprs().contains(&expr));
            if let Expr::Logical(logical) = *expr
                && !is_known
                && !found.contains(&logical)
            {
                found.push(logical);
            }
        }
    }
    found
}

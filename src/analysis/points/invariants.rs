//! Learns an invariant for each point between the calls of an entry.
//!
//! Tests give the states that an invariant must admit. Mutants of them, resumed from the point, give the
//! states that it must exclude.

use std::rc::Rc;

use super::places::{Entry, Place};
use super::resume::ResumeJudge;
use crate::front::Diagnostic;
use crate::ir::{Atom, BinOp, Contract, Expr, Invariant, ProcId, Type, print};
use crate::learn::point::{
    Admit, Judge, Missing, Oracle, Question, Reach, Settings, Study, Summary, shapes_like,
};
use crate::prove::Theory;
use crate::report::{self, Matrix, Round, Table};
use crate::rules::{RelationId, RuleSet};
use crate::run::{Generator, Input, Outcome, Record, Runner, Snapshot};
use crate::tables::{Graphs, constants};

/// How many tests have their integer arguments moved to make further tests.
const PROBED: usize = 3;
/// How many large tests an invariant with many regions has to stand.
const LARGE_TESTS: usize = 6;
/// The most cells in a state of a test that is learned from.
const MAX_CELLS: usize = 400;
/// The steps that a mutant has besides a multiple of those of the longest test, since many mutants never end.
const MUTANT_STEPS: u64 = 2000;
/// A mutant is run past at most this many points, if there is an invariant that far on.
const HORIZON: usize = 3;
/// The most values of features that are worked out for one point, and for one that starts when the others have
/// used that many. A proof can do without an invariant.
const WORK: usize = 12_000_000;
const LATER_WORK: usize = 2_000_000;

#[derive(Clone, Debug)]
pub struct Point {
    pub invariant: Result<Invariant, Missing>,
    /// The line, and if there is an invariant its text, features, history and matrix. It is not marked proved.
    pub report: report::Invariant,
    /// The features that the invariant leaves out since they have no meaning, which makes it too weak.
    pub unproved: Vec<String>,
    /// One for each meaning that does not fit the program, or differs from its rule.
    pub warnings: Vec<String>,
}

/// The graphs of one learning point, as tables and as a matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The name of the entry, after that of its class.
    pub method: String,
    /// The point, as `heaplore features` names its folder: `line-17` between calls, and `loop-9-entry` or
    /// `insert-25-exit` at the loop or the recursive method that starts on a line.
    pub point: String,
    /// The line of the statement that follows the point, or that precedes it if `after` is set. A loop or a
    /// method counts as one statement.
    pub line: u32,
    /// Whether the point comes after the statement on `line`.
    pub after: bool,
    /// The relations that were asked for, and `label`, which says of each graph how its run ends.
    pub tables: Vec<Table>,
    /// Every feature, with a row for each row of `label`.
    pub matrix: Matrix,
    /// How the point's invariant or contract changed while it was learned.
    pub history: Vec<Round>,
    /// What is doubtful in the program or the rules, such as a meaning that differs from its rule.
    pub warnings: Vec<String>,
}

pub struct Learner<'a> {
    entry: Entry<'a>,
    theory: &'a Theory<'a>,
    pub(super) runner: &'a Runner<'a>,
    rules: &'a RuleSet,
    settings: Settings,
    constants: Vec<i64>,
    studies: Vec<Study<'a, ResumeJudge<'a>>>,
    oracle: Oracle<'a>,
    /// The most steps that a passing test took.
    steps: u64,
}

impl<'a> Learner<'a> {
    /// `runner` has to run `entry` against `contract`.
    pub fn new(
        theory: &'a Theory<'a>,
        entry: ProcId,
        contract: &'a Contract,
        runner: &'a Runner<'a>,
        rules: &'a RuleSet,
        settings: Settings,
    ) -> Self {
        let program = theory.program;
        let constants = constants(program, entry, contract);
        let entry = Entry { program, id: entry, contract };
        let mut learner = Learner {
            entry,
            theory,
            runner,
            rules,
            settings,
            constants,
            studies: Vec::new(),
            oracle: &|_| false,
            steps: 0,
        };
        learner.add_points(Place::between_calls(entry));
        learner
    }

    /// Simplifies invariants with what `oracle` knows of predicates, such as that no length is negative.
    pub fn with_oracle(self, oracle: Oracle<'a>) -> Self {
        Learner { oracle, ..self }
    }

    /// Whether the entry has a learning point at all.
    pub fn has_points(&self) -> bool {
        !self.studies.is_empty()
    }

    fn add_points(&mut self, places: Vec<Place>) {
        if places.is_empty() {
            return;
        }
        let Entry { program, id, contract } = self.entry;
        let named =
            program.predicates_under(contract.requires.predicates().chain(contract.ensures.predicates()));
        let resumer = Rc::new(self.runner.limited(MUTANT_STEPS));
        for place in places {
            let vocabulary = place.vocabulary(program, self.settings.depth + 1);
            let mut graphs = Graphs::new(program, self.runner.checker(), self.rules, vocabulary);
            graphs.preds =
                program.predicates_under(named.iter().copied().chain(program.predicates.indices()));
            graphs.exact = contract.exact;
            let seed = self.settings.seed ^ (place.before as u64) << 32;
            let question = Question {
                proc: id,
                logicals: contract.logicals.clone(),
                admit: Admit::Reached,
                shapes: shapes_like(self.theory, id, contract, self.settings.deadline),
                may_add_atoms: true,
                levels: self.levels(&place),
                settings: Settings { seed, ..self.settings },
            };
            let judge = ResumeJudge::new(self.entry, place, graphs, resumer.clone(), seed);
            self.studies.push(Study::new(question, judge));
        }
    }

    /// First the variables alone. Then fields, more constants and the postcondition's terms; then one more
    /// field; and last the features that no formula expresses.
    fn levels(&self, place: &Place) -> Vec<Reach> {
        let plain = Reach { constants: self.constants.clone(), ..Reach::default() };
        let mut fields =
            Reach { depth: self.settings.depth, formulas: self.formulas(place), ..plain.clone() };
        fields.constants.extend([1, 2].into_iter().filter(|small| !self.constants.contains(small)));
        let deeper = Reach { depth: self.settings.depth + 1, ..fields.clone() };
        let unproved = Reach { unproved: true, ..deeper.clone() };
        vec![plain, fields, deeper, unproved]
    }

    /// The arguments in the postcondition that are made of several of a point's variables.
    fn formulas(&self, place: &Place) -> Vec<(Expr, String)> {
        let Entry { program, id, contract } = self.entry;
        let is_number =
            |variable: &&Expr| place.roots.iter().any(|root| root.0 == **variable && root.1.ty == Type::Int);
        let atoms = contract.ensures.cases.iter().flat_map(|case| &case.atoms);
        let mut found: Vec<&Expr> = atoms.flat_map(Atom::exprs).collect();
        found.retain(|expr| {
            let mut variables = Vec::new();
            expr.visit(&mut |part| {
                if matches!(part, Expr::Var(_) | Expr::Logical(_)) {
                    variables.push(part);
                }
            });
            let is_test = matches!(expr, Expr::Not(_) | Expr::Binary(BinOp::Eq | BinOp::Lt | BinOp::Le, ..));
            variables.len() > 1 && variables.iter().all(is_number) && !is_test
        });
        found.sort();
        found.dedup();
        let printer = print::Printer::new(program, Some(id), &contract.logicals);
        found.into_iter().map(|expr| (expr.clone(), printer.expr(expr))).collect()
    }

    /// Takes in more tests, which need not satisfy the precondition, and brings every point up to date.
    pub fn learn(&mut self, inputs: &[Input]) -> Vec<Point> {
        self.test(inputs);
        self.refine();
        if self.settings.mutation && !inputs.is_empty() && self.studies.iter().any(Study::is_suspect) {
            // Many regions may only list the small cases that the tests happen to have.
            let Entry { program, id, contract } = self.entry;
            self.test(&Generator::new(program, id, contract, self.settings.seed).large(LARGE_TESTS));
            self.refine();
        }
        (0..self.studies.len()).map(|at| self.point(at)).collect()
    }

    /// Later points go first, since earlier ones may take their invariants for the rest of the entry.
    fn refine(&mut self) {
        for at in (0..self.studies.len()).rev() {
            let ahead = self.studies.get(at + HORIZON);
            let horizon = ahead.and_then(|study| {
                Some(Invariant { before: study.judge().place.before, assertion: study.formula()? })
            });
            self.studies[at].judge_mut().horizon = horizon;
            self.refine_point(at);
        }
    }

    fn refine_point(&mut self, at: usize) {
        let all: usize = self.studies.iter().map(Study::work).sum();
        let study = &mut self.studies[at];
        if study.judge().place.overwritten.is_none() {
            study.limit_work(if all - study.work() > WORK { LATER_WORK } else { WORK });
            study.refine();
        }
    }

    fn point(&mut self, at: usize) -> Point {
        let study = &mut self.studies[at];
        let Summary { formula, report, unproved, warnings } = study.summary(self.oracle);
        let Place { before, line, after, overwritten, .. } = &study.judge().place;
        let invariant = match overwritten {
            Some(name) => Err(Missing::EntryValue(name.clone())),
            None => formula.map(|assertion| Invariant { before: *before, assertion }),
        };
        Point {
            invariant,
            report: report::Invariant { line: *line, after: *after, ..report },
            unproved,
            warnings,
        }
    }

    /// Takes in a state at a learning point. The next invariant admits it if the rest of the entry passes
    /// from there, and excludes it if that fails.
    pub fn add_counterexample(&mut self, snapshot: Snapshot) {
        let passes = self.runner.resume(&snapshot) == Outcome::Passed;
        self.observe(&snapshot, passes);
    }

    /// Learns, and gives the tables of `relations` and the whole matrix of each point. An entry that has no
    /// learning point gets one before its first statement.
    pub fn survey(mut self, inputs: &[Input], relations: &[RelationId]) -> Result<Vec<Survey>, Diagnostic> {
        if !self.has_points() {
            self.add_points(vec![Place::at_start(self.entry)]);
        }
        self.test(inputs);
        (0..self.studies.len()).map(|at| self.survey_point(at, relations)).collect()
    }

    fn survey_point(&mut self, at: usize, relations: &[RelationId]) -> Result<Survey, Diagnostic> {
        self.refine_point(at);
        let depth = self.settings.depth;
        let formulas = self.formulas(&self.studies[at].judge().place);
        let reach =
            Reach { depth, constants: self.constants.clone(), formulas, unproved: true, ..Reach::default() };
        let study = &mut self.studies[at];
        let (ids, matrix) = study.whole_matrix(&reach)?;
        let mut tables = study.judge_mut().tables_mut().tables(relations, depth)?;
        tables.push(Table::of_labels(
            ids.iter().zip(&matrix.rows).map(|(id, row)| (id.raw().into(), row.passed)),
        ));
        let Entry { program, id, .. } = self.entry;
        let procedure = &program.procedures[id];
        let class = procedure.class.map(|class| format!("{}.", program.classes[class].name));
        let Place { line, after, .. } = study.judge().place;
        let method = class.unwrap_or_default() + &procedure.name;
        let history = study.summary(self.oracle).report.history;
        let warnings = study.warnings().to_vec();
        Ok(Survey { method, point: format!("line-{line}"), line, after, tables, matrix, history, warnings })
    }

    fn test(&mut self, inputs: &[Input]) {
        if inputs.is_empty() || !self.has_points() {
            return;
        }
        let points = self.studies.iter().map(|study| study.judge().place.before).collect();
        let record = Record { activations: false, points };
        let mut outside = Vec::new();
        for input in inputs.iter().cloned().chain(self.probes(inputs)) {
            let inside =
                if self.runner.meets(&input) { Some(input.clone()) } else { self.runner.admit(&input) };
            let Some(input) = inside else {
                outside.push(input);
                continue;
            };
            let run = self.runner.run(&input, &record);
            let passed = run.outcome == Outcome::Passed;
            if passed {
                self.steps = self.steps.max(run.steps);
            }
            run.snapshots.iter().for_each(|snapshot| self.observe(snapshot, passed));
        }
        let resumer = Rc::new(self.runner.limited(MUTANT_STEPS + 8 * self.steps));
        for study in &mut self.studies {
            study.judge_mut().resumer = resumer.clone();
        }
        for input in outside {
            resumer.run(&input, &record).snapshots.iter().for_each(|snapshot| self.observe(snapshot, false));
        }
    }

    /// Tests at the edges of the precondition that random ones often miss: each integer argument near 0, and
    /// all of them moved below 0 together.
    fn probes(&self, inputs: &[Input]) -> Vec<Input> {
        let procedure = &self.entry.program.procedures[self.entry.id];
        let is_int = |at: &usize| procedure.vars[procedure.params[*at]].ty == Type::Int;
        let ints: Vec<usize> = (0..procedure.params.len()).filter(is_int).take(8).collect();
        let mut found = Vec::new();
        for input in inputs.iter().take(PROBED).filter(|_| self.settings.mutation) {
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
        let study = self.studies.iter_mut().find(|study| study.judge().place.before == snapshot.before);
        if let Some(study) = study
            && study.has_room()
            && snapshot.heap.cells.len() <= MAX_CELLS
        {
            let id = study.judge_mut().add(snapshot, is_reached);
            study.observe(id, is_reached);
        }
    }
}

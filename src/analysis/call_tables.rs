//! The tables and matrices at the entries and exits of loops and recursive callees, for a reader.

use super::options::Options;
use crate::facts::Graph;
use crate::front::Diagnostic;
use crate::ir::{ProcId, ProcKind, Program, print};
use crate::learn::point::{Reach, overview};
use crate::prove::Job;
use crate::report::{CallPoint, Table};
use crate::rules::RelationId;
use crate::run::{Checker, Input};
use crate::tables::{Activations, GraphId, Tables, constants};

/// About how many calls of one procedure are shown by `features`, and in a report.
const SURVEYED_CALLS: usize = 96;
const REPORTED_CALLS: usize = 16;

/// How the warning starts that says why there are no points.
pub(super) const LEFT_OUT: &str = "the tables of loops and callees are left out";

/// A state in which the proof of a contract failed, and whether a run of its procedure from there passed.
#[derive(Clone)]
pub(super) struct Refutation {
    pub proc: ProcId,
    pub input: Input,
    pub passed: bool,
}

/// The states in which one attempt has seen its loops and callees start.
pub(super) struct Observed {
    pub activations: Activations,
    pub refutations: Vec<Refutation>,
}

impl Observed {
    /// The entry and the exit of each procedure, in the order of the source. If a limit or a faulty rule stops
    /// them, there are none, and one more warning.
    pub fn points(&self, job: &Job, options: &Options, warnings: &mut Vec<String>) -> Vec<CallPoint> {
        let cause = match options.limits().enforce(|| self.tabulate(job, options)) {
            Ok(Ok(points)) => return points,
            Ok(Err(error)) => error.to_string(),
            Err(exceeded) => format!("they ended at {exceeded}"),
        };
        warnings.push(format!("{LEFT_OUT}: {cause}"));
        Vec::new()
    }

    fn tabulate(&self, job: &Job, options: &Options) -> Result<Vec<CallPoint>, Diagnostic> {
        let program = job.theory.program;
        let checker = Checker::new(program);
        let (relations, limit) = match &options.surveyed {
            Some(relations) => (relations.clone(), SURVEYED_CALLS),
            None => (options.rules.visible().collect(), REPORTED_CALLS),
        };
        let constants = constants(program, job.entry, job.goal());
        let reach = Reach { depth: options.depth, constants, unproved: true, ..Reach::default() };

        let mut all = Vec::from_iter(self.activations.tables(program, &checker, &options.rules, limit));
        all.sort_by_key(|(proc, _)| program.procedures[*proc].span);
        let mut points = Vec::new();
        for (proc, mut calls) in all {
            let mut entries = passing(&calls.entries);
            for refutation in self.refutations.iter().filter(|refutation| refutation.proc == proc) {
                // The prover knows nothing of the callers' variables, so those are null.
                let mut roots = refutation.input.args.clone();
                roots.resize(calls.entries.vocabulary.roots().count(), 0);
                let id = calls.entries.add(Graph { heap: refutation.input.heap.clone(), roots });
                if entries.iter().all(|known| known.0 != id) {
                    entries.push((id, refutation.passed));
                }
            }
            let exits = passing(&calls.exits);
            for (is_exit, tables, labelled) in
                [(false, &mut calls.entries, entries), (true, &mut calls.exits, exits)]
            {
                let point = heading(program, proc, is_exit);
                points.push(filled(point, tables, &labelled, &relations, &reach)?);
            }
        }
        Ok(points)
    }
}

/// Only the calls that did not fail are recorded.
fn passing(tables: &Tables) -> Vec<(GraphId, bool)> {
    tables.ids().into_iter().map(|id| (id, true)).collect()
}

fn heading(program: &Program, proc: ProcId, is_exit: bool) -> CallPoint {
    let procedure = &program.procedures[proc];
    let name = if matches!(procedure.kind, ProcKind::Loop(_)) { "loop" } else { &procedure.name };
    // A name may have signs that no folder can, as that of a constructor does.
    let name = name.replace(|c: char| !c.is_alphanumeric() && c != '_', "");
    let line = procedure.span.line;
    CallPoint {
        name: format!("{name}-{line}-{}", if is_exit { "exit" } else { "entry" }),
        procedure: print::signature(program, proc),
        line,
        is_exit,
        ..CallPoint::default()
    }
}

fn filled(
    point: CallPoint,
    graphs: &mut Tables,
    labelled: &[(GraphId, bool)],
    relations: &[RelationId],
    reach: &Reach,
) -> Result<CallPoint, Diagnostic> {
    let matrix = overview(graphs, labelled, &[], reach)?;
    // The learner of contracts sees every term of the point, whatever the depth.
    let mut tables = graphs.tables(relations, usize::MAX)?;
    tables.push(Table::of_labels(labelled.iter().map(|&(id, passed)| (id.raw().into(), passed))));
    Ok(CallPoint { tables, matrix, ..point })
}

//! Gives the contract learner its tables, and runs the prover and the program on its behalf.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::cuts::Cuts;
use super::finding::{Finding, Notes};
use super::options::Options;
use super::points::{Lacking, Start};
use super::shared::Shared;
use super::testing::input_of;
use crate::ir::{Expr, Learned, ProcId};
use crate::learn::contracts::{self, Draft, Effort, Examiner, Failed, Needs, Setback, Sources, points};
use crate::learn::shape::Sketch;
use crate::prove::{Job, Proof, Task, Theory};
use crate::run::Checker;
use crate::tables::{Activations, Calls, Measured};

/// What all work on one written contract has in common.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub shared: Shared<'a>,
    pub job: Job<'a>,
    pub needs: &'a Needs,
    /// What stands if the work is stopped: a proof before it is refined, or a bug before it is shrunk.
    pub so_far: &'a Cell<Option<Finding>>,
}

/// Searches for the contracts of an entry's loops and recursive callees, and proves the entry with them.
pub(super) fn find_contracts(
    entry: Entry,
    activations: &Activations,
    cuts: &mut Cuts,
    notes: &mut Notes,
    failed: &mut Failed,
    effort: Effort,
) -> Result<(Learned, Proof), Option<Setback>> {
    let Entry { shared, job, needs, so_far } = entry;
    let (program, rules) = (job.theory.program, &shared.options.rules);
    let checker = Checker::new(program);
    let tables = &activations.tables(program, &checker, rules, effort.calls());
    let points = &points(tables);
    let sources = Sources {
        job,
        needs,
        extended: &|| (shared.extended)(),
        further: Some(&|predicates| (shared.further)(predicates)),
        rules,
        points,
        given: None,
        effort,
    };
    let outcome = contracts::search(
        &sources,
        &mut EntryExaminer { options: shared.options, job, so_far, activations, tables, cuts, notes },
        failed,
    );
    notes.watch.lap("shapes");
    for point in points.values() {
        notes.warnings.extend(point.entry.warnings().into_iter().chain(point.exit.warnings()));
    }
    outcome
}

struct EntryExaminer<'e, 'c> {
    options: &'e Options,
    job: Job<'e>,
    so_far: &'e Cell<Option<Finding>>,
    activations: &'e Activations,
    tables: &'e BTreeMap<ProcId, Calls<'e>>,
    cuts: &'e mut Cuts<'c>,
    notes: &'e mut Notes,
}

impl<'a> Examiner<'a> for EntryExaminer<'_, '_> {
    fn prove(&mut self, draft: &Draft<'a>) -> Result<(Learned, Proof), Setback> {
        self.notes.watch.lap("shapes");
        let proved = self.cuts.prove(&self.job, draft);
        self.notes.watch.lap("proof");
        if let (Ok((learned, proof)), true) = (&proved, self.options.detail) {
            // The proof is safe first: what follows is only for a reader.
            self.so_far.set(Some(Finding::Proved(learned.clone(), proof.clone())));
            let study = |(proc, pre)| self.study(draft.theory, proc, pre, None).report;
            self.notes.entries = draft.preconditions().map(study).collect();
        }
        proved
    }

    fn telling_features(
        &mut self,
        theory: &Theory,
        proc: ProcId,
        pre: &Sketch,
        setback: Option<&Setback>,
    ) -> Vec<Expr> {
        let Lacking { mut features, condition, unproved, inseparable, warnings, .. } =
            self.study(theory, proc, pre, setback);
        let line = theory.program.procedures[proc].span.line;
        let unproved = unproved
            .iter()
            .map(|name| format!("line {line}: the feature `{name}` has no meaning, so it is unproved"));
        self.notes.warnings.extend(warnings.into_iter().chain(unproved));
        self.notes.inseparable = self.notes.inseparable.take().or(inseparable);
        features.extend(condition.filter(|condition| !features.contains(condition)));
        features
    }

    fn telling_measures(
        &mut self,
        theory: &Theory,
        proc: ProcId,
        pre: &Sketch,
        setback: &Setback,
    ) -> Vec<Measured> {
        self.start(theory, proc, pre, Some(setback))
            .lacking_measures(self.options, self.job.budget.deadline())
    }
}

impl EntryExaminer<'_, '_> {
    /// Mutates the graphs at the entry of a procedure, and classifies them by how it fares.
    fn study(&self, theory: &Theory, proc: ProcId, sketch: &Sketch, setback: Option<&Setback>) -> Lacking {
        self.start(theory, proc, sketch, setback).lacking(self.options, self.job.budget.deadline())
    }

    fn start<'s>(
        &'s self,
        theory: &Theory<'s>,
        proc: ProcId,
        sketch: &'s Sketch,
        setback: Option<&Setback>,
    ) -> Start<'s> {
        let (program, budget) = (theory.program, self.job.budget);
        let counterexample = setback.and_then(|Setback { failure, learned }| {
            let Task::Contract(index) = failure.task else { return None };
            let mut input =
                input_of(program, proc, &learned.contracts[index].1, &failure.start(theory, budget)?);
            input.logicals.truncate(sketch.logicals.len());
            Some(input)
        });
        Start {
            program,
            proc,
            sketch,
            calls: &self.tables[&proc],
            activations: self.activations,
            counterexample,
        }
    }
}

//! Splits an entry at its learned invariants, as far as the prover accepts them.

use super::finding::Notes;
use super::points::{Learner, Point};
use super::testing::{HeapBuilder, input_of};
use crate::ir::{Invariant, Learned};
use crate::learn::contracts::{Draft, Setback};
use crate::learn::point::Missing;
use crate::prove::{Job, Obligation, Proof, Task};
use crate::report;
use crate::rules::RuleSet;
use crate::run::{Input, Snapshot};

/// Counterexamples that the invariants of one entry are learned again from.
const RELEARNING: usize = 2;

/// With this many invariants, the parts are tried before the whole, whose paths may multiply.
const MANY: usize = 4;

pub(super) struct Cuts<'a> {
    learner: Learner<'a>,
    points: Vec<Point>,
    relearned: usize,
}

impl<'a> Cuts<'a> {
    pub fn new(mut learner: Learner<'a>, inputs: &[Input]) -> Self {
        Cuts { points: learner.learn(inputs), learner, relearned: 0 }
    }

    pub fn invariants(&self) -> Vec<Invariant> {
        self.points.iter().filter_map(|point| point.invariant.clone().ok()).collect()
    }

    /// Makes a draft inductive and proves the entry with it. An invariant that the prover refuses is learned
    /// again from the counterexample, and then left out, which joins the triples on either side of it.
    pub fn prove(&mut self, job: &Job, draft: &Draft) -> Result<(Learned, Proof), Setback> {
        let mut invariants = self.invariants();
        if invariants.len() >= MANY
            && let Ok(proved) = draft.cut_at(job, &invariants).and_then(|cut| cut.finish(job))
        {
            return Ok(proved);
        }
        let whole = draft.cut_at(job, &[])?;
        while !invariants.is_empty() {
            let setback = match whole.cut_at(job, &invariants).and_then(|cut| cut.finish(job)) {
                Ok(proved) => return Ok(proved),
                Err(setback) => setback,
            };
            let before = self.invariants();
            if self.relearn(job, draft, &setback) && self.invariants() != before {
                invariants = self.invariants();
                continue;
            }
            invariants.remove(match (&setback.failure.obligation, setback.failure.task) {
                (Obligation::Invariant(index), _) => *index,
                (_, Task::Segment(index)) => index.saturating_sub(1),
                (_, Task::Contract(_)) => invariants.len() - 1,
            });
        }
        whole.finish(job)
    }

    /// Runs the state from which a triple failed. Returns whether there was one.
    fn relearn(&mut self, job: &Job, draft: &Draft, setback: &Setback) -> bool {
        let (Task::Segment(index), true) = (setback.failure.task, self.relearned < RELEARNING) else {
            return false;
        };
        let Some(start) = setback.failure.start(draft.theory, job.budget) else { return false };
        self.relearned += 1;
        let (program, mut inputs) = (job.theory.program, Vec::new());
        if let Some(invariant) = setback.learned.invariants[..index].last() {
            let (procedure, mut builder) =
                (&program.procedures[job.entry], HeapBuilder::new(program, &start));
            let vars = builder.values(&procedure.vars.raw, &start.vars);
            let args = procedure.params.iter().map(|param| vars[param.index()]).collect();
            let logicals = builder.values(&job.goal().logicals.raw, &start.logicals).into();
            let snapshot =
                Snapshot { before: invariant.before, heap: builder.heap, vars: vars.into(), args, logicals };
            self.learner.add_counterexample(snapshot);
        } else {
            inputs.push(input_of(program, job.entry, job.goal(), &start));
        }
        self.points = self.learner.learn(&inputs);
        true
    }

    /// Notes the invariants and what is wrong with the features. `proved` is what the entry was proved with.
    pub fn add_to(&self, notes: &mut Notes, proved: Option<&Learned>, rules: &RuleSet) {
        notes.invariants = self.report(proved.map_or(&[], |learned| &learned.invariants));
        notes.inseparable = self.inseparable().or(notes.inseparable.take());
        notes.warnings.extend(self.warnings(proved.is_some()));
        if proved.is_none() {
            let unusable =
                |name| format!("no proof can use the feature `{name}` until `means` gives it a formula");
            notes.warnings.extend(rules.features_without_meaning().map(unusable));
        }
    }

    /// The invariants that were learned, marked as proved if they are among `proved`.
    fn report(&self, proved: &[Invariant]) -> Vec<report::Invariant> {
        let report = |point: &Point| {
            let invariant = point.invariant.as_ref().ok()?;
            Some(report::Invariant { proved: proved.contains(invariant), ..point.report.clone() })
        };
        self.points.iter().filter_map(report).collect()
    }

    /// What is wrong with the user's features. Without a proof, also why a point has no invariant.
    fn warnings(&self, is_proved: bool) -> Vec<String> {
        let warnings = |point: &Point| {
            let line = point.report.line;
            let unproved = point.unproved.iter().map(|feature| {
                format!("line {line}: the feature `{feature}` has no meaning, so it is unproved")
            });
            let missing = match &point.invariant {
                Err(Missing::Rules(error)) => Some(error.to_string()),
                Err(missing) if !is_proved => Some(format!("line {line} has no invariant: {missing}")),
                _ => None,
            };
            point.warnings.iter().cloned().chain(unproved).chain(missing).collect::<Vec<_>>()
        };
        self.points.iter().flat_map(warnings).collect()
    }

    /// Two states that show the features to be too weak.
    fn inseparable(&self) -> Option<report::Inseparable> {
        self.points.iter().find_map(|point| match &point.invariant {
            Err(Missing::Inseparable(states)) => Some((**states).clone()),
            _ => None,
        })
    }
}

//! Test, learn, prove: the cycle that decides one written contract.

use super::cuts::Cuts;
use super::examiner::{Entry, find_contracts};
use super::finding::{Finding, Notes};
use super::points::Learner;
use super::testing::Tester;
use super::{explain, far, hypotheses, steps};
use crate::ir::{Assertion, Atom, Learned, ProcId};
use crate::learn::contracts::{Effort, Failed, Setback};
use crate::prove::{Failure, Job, Obligation, Proof};
use crate::report::Reason;
use crate::run::Runner;
use crate::tables::Activations;

/// Steps allowed for a proof before anything is learned.
const PLAIN: u64 = 50_000;

/// Steps allowed for executing all runs of an entry: before the dearer repairs, and when all have failed.
const EXECUTING_BRIEFLY: u64 = 10_000;
const EXECUTING: u64 = 500_000;

/// Steps allowed for pruning the unsatisfiable cases of one entry's invariants.
const PRUNING: u64 = 20_000;

/// Rounds in which the state of a failed proof is run and learned from.
const RELEARNING: usize = 3;

type Outcome = Result<(Learned, Proof), Option<Setback>>;

pub(super) struct Cycle<'a, 'n> {
    pub entry: Entry<'a>,
    pub notes: &'n mut Notes,
    /// Whether no other cycle follows if this one finds nothing. Only the last tries all long inputs, which is slow.
    pub is_last: bool,
}

impl Cycle<'_, '_> {
    pub fn find(&mut self) -> Finding {
        let (job, options) = (self.entry.job, self.entry.shared.options);
        if let Some(proof) = job.prove_vacuous() {
            return Finding::Vacuous(proof);
        }

        // What the source states may be enough.
        let mut outcome = self.prove_stated();
        if !options.learn {
            outcome = outcome.or_else(|setback| self.prove_by_executing(EXECUTING).ok_or(setback));
        }
        if outcome.is_ok() || !options.learn && !options.find_bugs {
            return self.conclude(outcome);
        }
        let plain = self.prove_plainly();

        // Test. A run that fails ends the cycle, and those that pass give the graphs.
        let runner = Runner::new(self.entry.shared.program(), job.entry, job.goal(), options.for_runs());
        let mut tester = Tester::new(job, self.entry.needs, &runner, options, self.entry.so_far);
        tester.first_round();
        self.notes.observed = tester.observed();
        self.notes.watch.lap("tests");

        if options.learn && tester.bug.is_none() {
            outcome = self.learn_and_prove(&runner, &mut tester).or_else(|setback| plain.ok_or(setback));
            self.notes.observed = tester.observed();
        } else {
            self.test_further(&mut tester);
        }
        if let (Err(setback), None, true) = (&outcome, &tester.bug, self.is_last) {
            tester.bug = far::find_bug(self.entry, setback.as_ref(), far::Scope::All);
            self.notes.watch.lap("tests");
        }
        self.conclude_after_tests(outcome, tester)
    }

    /// Learns the invariants between calls, and then the contracts that prove the triples between those.
    fn learn_and_prove(&mut self, runner: &Runner, tester: &mut Tester) -> Outcome {
        let (job, options) = (self.entry.job, self.entry.shared.options);
        let (vars, budget) = (&job.theory.program.procedures[job.entry].vars.raw, job.budget.part(PRUNING));
        let is_unsatisfiable =
            |case: &Assertion| job.theory.refutes(&case.formula, vars, &case.logicals.raw, &budget);
        let settings = options.for_points(job.budget.deadline());
        let learner = Learner::new(job.theory, job.entry, job.goal(), runner, &options.rules, settings)
            .with_oracle(&is_unsatisfiable);
        // A formula between calls says nothing of contents, so no proof about those could start from one.
        let is_wanted =
            learner.has_points() && options.step_ceiling.is_none() && !self.entry.needs.has_contents;
        let inputs = if is_wanted { tester.for_invariants() } else { Vec::new() };
        let mut cuts = Cuts::new(learner, &inputs);
        self.notes.watch.lap("invariants");

        let outcome = if options.learn_contracts {
            self.learn_contracts(tester, &mut cuts).map(|proved| self.cut_further(proved, tester, &mut cuts))
        } else {
            self.prove_triples_alone(&cuts).inspect_err(|_| self.test_further(tester))
        };
        if let Ok(proved) = &outcome {
            self.keep(proved);
        }
        cuts.add_to(self.notes, outcome.as_ref().ok().map(|(learned, _)| learned), &options.rules);
        outcome
    }

    /// Tries the likeliest contracts, and learns from each state in which their proof fails. If that is not
    /// enough, tests harder and then tries all repairs, and last the measures that the predicates lack.
    fn learn_contracts(&mut self, tester: &mut Tester, cuts: &mut Cuts) -> Outcome {
        if self.makes_all_its_arrays()
            && let Some(proved) = self.prove_by_executing(EXECUTING_BRIEFLY)
        {
            return Ok(proved);
        }
        let (mut graphs, mut last) = (tester.samples.clone(), None);
        let failed = &mut Failed::default();
        for round in 0..RELEARNING {
            last = match self.search(&graphs, cuts, failed, Effort::Likely) {
                Err(setback) => setback,
                proved => return proved,
            };
            if round == 0 {
                tester.bug = far::find_bug(self.entry, last.as_ref(), far::Scope::Hinted);
                if tester.bug.is_some() {
                    break;
                }
            }
            let Some(setback) = last.as_ref().filter(|it| it.failure.limit().is_none()) else { break };
            let is_new =
                tester.learn_from(setback, self.entry.shared.theory_of(&setback.learned), &mut graphs);
            if !is_new || tester.bug.is_some() {
                break;
            }
        }
        if self.entry.shared.options.step_ceiling.is_some() {
            return Err(last);
        }
        self.test_further(tester);
        if tester.bug.is_some() {
            return Err(None);
        }
        if let Some(proved) = self.prove_by_executing(EXECUTING_BRIEFLY) {
            return Ok(proved);
        }
        let outcome = self.search(&tester.samples, cuts, failed, Effort::All);
        if outcome.is_ok() || self.entry.needs.procedures.is_empty() || self.entry.job.budget.is_late() {
            return outcome;
        }
        let outcome = self.search(&tester.samples, cuts, failed, Effort::Measures).or(outcome);
        outcome.or_else(|setback| {
            self.prove_by_executing(EXECUTING).ok_or(last.filter(Setback::lacks_rank).or(setback))
        })
    }

    /// Whether the entry uses arrays and is given none. Their lengths are then often constants, so that executing the
    /// loops is far cheaper than learning what they do to the elements.
    fn makes_all_its_arrays(&self) -> bool {
        let job = self.entry.job;
        let program = job.theory.program;
        let is_object = |atom: &Atom| matches!(atom, Atom::Cell { class, .. } if program.classes[*class].array().is_none());
        let mut given = job.goal().requires.cases.iter().flat_map(|case| &case.atoms);
        given.all(is_object) && program.first_use_of_array(job.entry).is_some()
    }

    /// If a proof left out invariants, tries again with contracts that also cover the states which they admit.
    fn cut_further(
        &mut self,
        proved: (Learned, Proof),
        tester: &Tester,
        cuts: &mut Cuts,
    ) -> (Learned, Proof) {
        let (count, invariants) = (proved.0.invariants.len(), cuts.invariants());
        if count == invariants.len() || self.entry.needs.procedures.is_empty() {
            return proved;
        }
        self.keep(&proved);
        let graphs = tester.samples_from(invariants);
        self.notes.watch.lap("tests");
        let entries = self.notes.entries.clone();
        match self.search(&graphs, cuts, &mut Failed::default(), Effort::Likely) {
            Ok(further) if further.0.invariants.len() > count => further,
            _ => {
                self.notes.entries = entries;
                proved
            }
        }
    }

    fn search(
        &mut self,
        graphs: &Activations,
        cuts: &mut Cuts,
        failed: &mut Failed,
        effort: Effort,
    ) -> Outcome {
        find_contracts(self.entry, graphs, cuts, self.notes, failed, effort)
    }

    fn test_further(&mut self, tester: &mut Tester) {
        if tester.bug.is_none() {
            tester.second_round();
        }
        self.notes.watch.lap("tests");
    }

    /// A proof from written contracts alone, unless something is to be learned and no step of it is written.
    fn prove_stated(&mut self) -> Outcome {
        let stated = steps::stated(self.entry.shared.program(), self.entry.job.entry);
        if self.entry.shared.options.learn && stated.contracts.is_empty() {
            return Err(None);
        }
        let outcome = steps::prove(&self.entry.job, &stated);
        self.notes.watch.lap("proof");
        outcome.map_err(|failure| Some(Setback { failure, learned: stated }))
    }

    /// A quick proof with nothing learned, which stands if testing or learning meets a limit.
    fn prove_plainly(&mut self) -> Option<(Learned, Proof)> {
        let mut proved = None;
        if self.entry.shared.options.learn && self.entry.needs.procedures.is_empty() {
            let job = Job { budget: &self.entry.job.budget.part(PLAIN), ..self.entry.job };
            proved = job.prove().ok().map(|proof| (Learned::default(), proof));
        }
        proved.iter().for_each(|proved| self.keep(proved));
        self.notes.watch.lap("proof");
        proved
    }

    /// A proof that executes all runs, loops and recursion included, if the entry has few enough.
    fn prove_by_executing(&mut self, steps: u64) -> Option<(Learned, Proof)> {
        // Such a proof would leave a written ranking function unchecked.
        let (program, recursive) = (self.entry.shared.program(), &self.entry.needs.procedures);
        let is_ranked = |&proc: &ProcId| !program.procedures[proc].decreases.is_empty();
        if recursive.is_empty() || program.strict && recursive.iter().any(is_ranked) {
            return None;
        }
        let proof = Job { budget: &self.entry.job.budget.part(steps), ..self.entry.job }.prove_by_executing();
        self.notes.watch.lap("proof");
        Some((Learned::default(), proof?))
    }

    /// A proof in which each triple between the invariants is its own induction hypothesis.
    fn prove_triples_alone(&mut self, cuts: &Cuts) -> Outcome {
        let learned = hypotheses::of(&self.entry.job, &self.entry.needs.procedures, cuts.invariants());
        let proof = Job { learned: &learned, ..self.entry.job }.prove();
        self.notes.watch.lap("proof");
        match proof {
            Ok(proof) => Ok((learned, proof)),
            Err(failure) => Err(Some(Setback { failure, learned })),
        }
    }

    fn keep(&self, (learned, proof): &(Learned, Proof)) {
        self.entry.so_far.set(Some(Finding::Proved(learned.clone(), proof.clone())));
    }

    /// A bug outranks all else. Without a proof, what a run met explains more than where the prover stopped.
    fn conclude_after_tests(&mut self, mut outcome: Outcome, tester: Tester) -> Finding {
        if let Some(bug) = tester.bug {
            (self.notes.invariants, self.notes.warnings) = (Vec::new(), Vec::from_iter(tester.warnings));
            return Finding::Refuted(Box::new(bug));
        }
        self.notes.warnings.extend(tester.warnings);
        if let (Some((what, span)), Err(Some(setback))) = (tester.unsupported, &mut outcome)
            && self.entry.shared.options.learn
            && !matches!(setback.failure.obligation, Obligation::Supported(_))
        {
            setback.failure = Failure::bare(Obligation::Supported(what), span);
            self.notes.inseparable = None;
        }
        match (self.conclude(outcome), &tester.model_failure) {
            (Finding::Open(reason), Some(failure)) => Finding::Open(Box::new(Reason {
                inseparable: reason.inseparable,
                ..explain::model_failure(&self.entry.job, failure)
            })),
            (finding, _) => finding,
        }
    }

    fn conclude(&mut self, outcome: Outcome) -> Finding {
        match outcome {
            Ok((learned, proof)) => Finding::Proved(learned, proof),
            Err(setback) => {
                let reason = explain::reason(&self.entry.shared, &self.entry.job, setback.as_ref());
                self.notes.guessed = setback.map(|setback| setback.learned).unwrap_or_default();
                Finding::Open(Box::new(Reason { inseparable: self.notes.inseparable.take(), ..reason }))
            }
        }
    }
}

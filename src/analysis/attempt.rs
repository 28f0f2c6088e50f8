//! The attempt to prove or refute one written contract.

use std::cell::Cell;
use std::time::Instant;

use super::call_tables::Observed;
use super::cuts::Cuts;
use super::external::{self, Handover};
use super::points::Learner;
use super::shared::Shared;
use super::testing::Tester;
use super::{explain, hypotheses, steps, triples};
use crate::ir::{Assertion, Learned, ProcId};
use crate::learn::contracts::{Effort, Needs, Search, Setback, points};
use crate::learn::point::Settings;
use crate::prove::{Budget, Failure, Job, Obligation, Proof};
use crate::report::{self, Reason, Timing};
use crate::run::{Checker, Counterexample, Runner};
use crate::system::limits::Limits;
use crate::tables::Activations;

/// Proof steps allowed for one contract, besides those for learning.
const STEPS: u64 = 5_000_000;

/// Steps allowed for a proof before anything is learned.
const PLAIN: u64 = 50_000;

/// Steps allowed for pruning the unsatisfiable cases of one entry's invariants.
const PRUNING: u64 = 20_000;

/// Rounds in which the state of a failed proof is run and learned from.
const RELEARNING: usize = 3;

pub(super) enum Finding {
    /// The proof holds only if the written contracts that it relies on do.
    Proved(Learned, Proof),
    Refuted(Box<Counterexample>),
    Vacuous(Proof),
    Open(Box<Reason>),
}

pub(super) struct Attempt {
    /// The index among the procedure's contracts.
    pub contract: usize,
    pub finding: Finding,
    pub invariants: Vec<report::Invariant>,
    pub obligations: Vec<report::Obligation>,
    pub warnings: Vec<String>,
    pub timings: Vec<Timing>,
    pub call_points: Vec<report::CallPoint>,
    /// What another verifier made of it, if one was asked.
    pub handover: Option<Handover>,
}

impl Attempt {
    /// The procedures whose written contracts it takes for granted.
    pub fn relies_on(&self) -> Vec<ProcId> {
        match (&self.handover, &self.finding) {
            (Some(handover), _) => handover.relies_on().map(|(proc, _)| proc).collect(),
            (None, Finding::Proved(_, proof)) => proof.relies_on().iter().map(|&(proc, _)| proc).collect(),
            _ => Vec::new(),
        }
    }
}

/// Adds up the time of each stage.
struct Stopwatch {
    since: Instant,
    timings: Vec<Timing>,
}

impl Stopwatch {
    /// Books the time since the last call on `stage`.
    fn lap(&mut self, stage: &str) {
        let seconds = std::mem::replace(&mut self.since, Instant::now()).elapsed().as_secs_f64();
        match self.timings.iter_mut().find(|timing| timing.stage == stage) {
            Some(timing) => timing.seconds += seconds,
            None => self.timings.push(Timing { stage: stage.into(), seconds }),
        }
    }
}

type Outcome = Result<(Learned, Proof), Option<Setback>>;

struct Attempting<'a> {
    shared: Shared<'a>,
    job: Job<'a>,
    needs: &'a Needs,
    /// What stands if the work is stopped: a proof before it is refined, or a bug before it is shrunk.
    so_far: &'a Cell<Option<Finding>>,
    notes: &'a mut Notes,
}

/// What an attempt has to report besides its finding.
struct Notes {
    watch: Stopwatch,
    invariants: Vec<report::Invariant>,
    inseparable: Option<report::Inseparable>,
    /// What the proof that failed had to go on.
    guessed: Learned,
    observed: Option<Observed>,
    warnings: Vec<String>,
}

impl Notes {
    fn new() -> Notes {
        Notes {
            watch: Stopwatch { since: Instant::now(), timings: Vec::new() },
            invariants: Vec::new(),
            inseparable: None,
            guessed: Learned::default(),
            observed: None,
            warnings: Vec::new(),
        }
    }
}

impl Shared<'_> {
    /// An attempt for each written contract of a procedure. They share the entry's time. There is none if
    /// a clause is unread.
    pub fn attempt_all(&self, entry: ProcId) -> Vec<Attempt> {
        if !self.program().procedures[entry].unread.is_empty() {
            return Vec::new();
        }
        let limits = self.options.limits();
        let contracts = self.program().procedures[entry].contracts.iter().enumerate();
        let written = contracts.filter(|(_, contract)| contract.within.is_none());
        written.map(|(contract, _)| self.attempt(entry, contract, limits)).collect()
    }

    fn attempt(&self, entry: ProcId, contract: usize, limits: Limits) -> Attempt {
        let budget = &Budget::new(STEPS, limits.deadline).at_most(self.options.step_ceiling);
        let (learned, ignore_contracts) = (&Learned::default(), self.options.ignore_contracts);
        let job = Job { theory: self.theory, entry, contract, learned, ignore_contracts, budget };
        let mut notes = Notes::new();
        let so_far = Cell::new(None);
        let found = limits.enforce(|| {
            let needs = &Needs::of(self.program(), entry, job.goal(), ignore_contracts);
            let extended = &|| (self.extended)();
            let further = &|predicates: &[_]| (self.further)(predicates);
            let shared = Shared { options: self.options, theory: self.theory, extended, further };
            let finding = Attempting { shared, job, needs, so_far: &so_far, notes: &mut notes }.find();
            // The entry's own contract may be true, and yet too weak to serve as its own induction hypothesis.
            let may_strengthen = self.options.learn && self.options.learn_contracts && !ignore_contracts;
            if let (Finding::Open(_), true) = (&finding, may_strengthen)
                && let Some(needs) = &Needs::strengthened(self.program(), entry, job.goal())
            {
                let mut second = Notes::new();
                let stronger = Attempting { shared, job, needs, so_far: &so_far, notes: &mut second }.find();
                if !matches!(stronger, Finding::Open(_)) {
                    notes = second;
                    return stronger;
                }
            }
            finding
        });
        let finding = found.unwrap_or_else(|exceeded| {
            notes.invariants.clear();
            let reason = explain::stopped(self.program(), entry, "the analysis", exceeded);
            so_far.take().unwrap_or(Finding::Open(Box::new(reason)))
        });
        let obligations = match &finding {
            Finding::Proved(learned, _) if self.options.learn => {
                let job = Job { theory: self.theory_of(learned), learned, ..job };
                limits.enforce(|| triples::proved(&job)).unwrap_or_default()
            }
            _ => Vec::new(),
        };
        let Notes { invariants, mut warnings, mut watch, guessed, observed, .. } = notes;
        watch.lap("proof");
        let call_points = observed.map(|it| it.points(&job, self.options, &mut warnings)).unwrap_or_default();
        let handover = self.options.external.as_ref().and_then(|verifier| {
            let learned = &external::hints(&finding, guessed)?;
            let job = Job { theory: self.theory_of(learned), learned, ..job };
            let handover = verifier.hand_over(&job, self.options);
            watch.lap("back end");
            Some(handover)
        });
        Attempt {
            contract,
            finding,
            invariants,
            obligations,
            warnings,
            timings: watch.timings,
            call_points,
            handover,
        }
    }
}

impl Attempting<'_> {
    fn find(&mut self) -> Finding {
        if let Some(proof) = self.job.prove_vacuous() {
            return Finding::Vacuous(proof);
        }
        let (stated, options) = (steps::stated(self.shared.program(), self.job.entry), self.shared.options);
        let mut outcome = if options.learn && stated.contracts.is_empty() {
            Err(None)
        } else {
            steps::prove(&self.job, &stated).map_err(|failure| Some(Setback { failure, learned: stated }))
        };
        self.notes.watch.lap("proof");
        let mut model_failure = None;
        if outcome.is_err() && (options.learn || options.find_bugs) {
            let plain = if options.learn { self.prove_plainly() } else { None };
            self.so_far.set(plain.clone().map(|(learned, proof)| Finding::Proved(learned, proof)));
            self.notes.watch.lap("proof");
            let runner =
                Runner::new(self.shared.program(), self.job.entry, self.job.goal(), options.for_runs());
            let mut tester = Tester::new(self.job, self.needs, &runner, options, self.so_far);
            tester.first_round();
            self.notes.observed = tester.observed();
            self.notes.watch.lap("tests");
            if options.learn && tester.bug.is_none() {
                outcome = self.learn(&runner, &mut tester).or_else(|setback| plain.ok_or(setback));
                self.notes.observed = tester.observed();
            } else {
                self.look_further(&mut tester);
            }
            if let Some(bug) = tester.bug {
                (self.notes.invariants, self.notes.warnings) = (Vec::new(), Vec::from_iter(tester.warnings));
                return Finding::Refuted(Box::new(bug));
            }
            self.notes.warnings.extend(tester.warnings);
            model_failure = tester.model_failure;
            if let (Some((what, span)), Err(Some(setback))) = (tester.unsupported, &mut outcome)
                && options.learn
                && !matches!(setback.failure.obligation, Obligation::Supported(_))
            {
                (setback.failure, self.notes.inseparable) =
                    (Failure::bare(Obligation::Supported(what), span), None);
            }
        }
        match outcome {
            Ok((learned, proof)) => Finding::Proved(learned, proof),
            Err(setback) => {
                let reason = match &model_failure {
                    Some(failure) => explain::model_failure(&self.job, failure),
                    None => explain::reason(&self.shared, &self.job, setback.as_ref()),
                };
                self.notes.guessed = setback.map(|setback| setback.learned).unwrap_or_default();
                Finding::Open(Box::new(Reason { inseparable: self.notes.inseparable.take(), ..reason }))
            }
        }
    }

    fn prove(&self, learned: Learned) -> Outcome {
        match (Job { learned: &learned, ..self.job }).prove() {
            Ok(proof) => Ok((learned, proof)),
            Err(failure) => Err(Some(Setback { failure, learned })),
        }
    }

    /// A quick proof with nothing learned, which stands if testing or learning meets a limit.
    fn prove_plainly(&self) -> Option<(Learned, Proof)> {
        let job = Job { budget: &self.job.budget.part(PLAIN), ..self.job };
        self.needs.procedures.is_empty().then(|| Some((Learned::default(), job.prove().ok()?)))?
    }

    fn look_further(&mut self, tester: &mut Tester) {
        if tester.bug.is_none() {
            tester.second_round();
        }
        self.notes.watch.lap("tests");
    }

    /// Learns invariants, then the contracts that prove the triples between them.
    fn learn(&mut self, runner: &Runner, tester: &mut Tester) -> Outcome {
        let (job, options) = (self.job, self.shared.options);
        let (program, budget) = (job.theory.program, job.budget.part(PRUNING));
        let vars = &program.procedures[job.entry].vars.raw;
        let is_unsatisfiable =
            |case: &Assertion| job.theory.refutes(&case.formula, vars, &case.logicals.raw, &budget);
        let settings = Settings {
            depth: options.depth,
            mutation: options.mutation,
            seed: options.seed,
            detail: options.detail,
            deadline: job.budget.deadline(),
        };
        let learner = Learner::new(job.theory, job.entry, job.goal(), runner, &options.rules, settings)
            .with_oracle(&is_unsatisfiable);
        let is_wanted = learner.has_points() && options.step_ceiling.is_none();
        let inputs = if is_wanted { tester.for_invariants() } else { Vec::new() };
        let mut cuts = Cuts::new(learner, &inputs);
        self.notes.watch.lap("invariants");
        let outcome = if options.learn_contracts {
            self.learn_contracts(tester, &mut cuts).map(|proved| self.cut_further(proved, tester, &mut cuts))
        } else {
            let learned = hypotheses::of(&job, &self.needs.procedures, cuts.invariants());
            let outcome = self.prove(learned);
            self.notes.watch.lap("proof");
            outcome.inspect_err(|_| self.look_further(tester))
        };
        if let Ok((learned, proof)) = &outcome {
            self.so_far.set(Some(Finding::Proved(learned.clone(), proof.clone())));
        }
        self.notes.invariants = cuts.report(outcome.as_ref().map_or(&[], |(learned, _)| &learned.invariants));
        self.notes.inseparable = cuts.inseparable();
        self.notes.warnings.extend(cuts.warnings(outcome.is_ok()));
        if outcome.is_err() {
            let unusable =
                |name| format!("no proof can use the feature `{name}` until `means` gives it a formula");
            self.notes.warnings.extend(options.rules.features_without_meaning().map(unusable));
        }
        outcome
    }

    /// If the likeliest contracts fail, learns from the state in which they did, and then tests harder before
    /// it tries the other kinds.
    fn learn_contracts(&mut self, tester: &mut Tester, cuts: &mut Cuts) -> Outcome {
        let (mut samples, mut last) = (tester.samples.clone(), None);
        for _ in 0..RELEARNING {
            match self.search(&samples, cuts, Effort::Likely) {
                Err(Some(setback)) if setback.failure.limit().is_none() => {
                    let theory = self.shared.theory_of(&setback.learned);
                    let is_new = tester.learn_from(&setback, theory, &mut samples);
                    last = Some(setback);
                    if !is_new || tester.bug.is_some() {
                        break;
                    }
                }
                Err(setback) => {
                    last = setback;
                    break;
                }
                proved => return proved,
            }
        }
        if self.shared.options.step_ceiling.is_some() {
            return Err(last);
        }
        self.look_further(tester);
        if tester.bug.is_some() { Err(None) } else { self.search(&tester.samples, cuts, Effort::All) }
    }

    /// If a proof left out invariants, tries again with contracts that also cover the states which they admit.
    fn cut_further(
        &mut self,
        proved: (Learned, Proof),
        tester: &Tester,
        cuts: &mut Cuts,
    ) -> (Learned, Proof) {
        let (count, invariants) = (proved.0.invariants.len(), cuts.invariants());
        if count == invariants.len() || self.needs.procedures.is_empty() {
            return proved;
        }
        self.so_far.set(Some(Finding::Proved(proved.0.clone(), proved.1.clone())));
        let samples = tester.samples_from(invariants);
        self.notes.watch.lap("tests");
        self.search(&samples, cuts, Effort::Likely)
            .ok()
            .filter(|(learned, _)| learned.invariants.len() > count)
            .unwrap_or(proved)
    }

    fn search(&mut self, samples: &Activations, cuts: &mut Cuts, effort: Effort) -> Outcome {
        let (job, Shared { extended, further, .. }) = (self.job, self.shared);
        let checker = Checker::new(job.theory.program);
        let tables = samples.tables(job.theory.program, &checker, &self.shared.options.rules, effort.calls());
        let points = &points(&tables);
        let search = Search {
            job,
            needs: self.needs,
            extended: &|| extended(),
            further: Some(&|predicates| further(predicates)),
            rules: &self.shared.options.rules,
            points,
            given: None,
            effort,
        };
        let outcome = search.run(&mut |draft| {
            self.notes.watch.lap("shapes");
            let proved = cuts.prove(&job, draft);
            self.notes.watch.lap("proof");
            proved
        });
        self.notes.watch.lap("shapes");
        self.notes.warnings.extend(
            points.values().flat_map(|point| [&point.entry, &point.exit]).flat_map(|it| it.warnings()),
        );
        outcome
    }
}

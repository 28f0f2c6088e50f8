//! The attempt to prove or refute one written contract, within its limits.

use std::cell::Cell;

use super::cycle::Cycle;
use super::examiner::Entry;
use super::finding::{Finding, Notes};
use super::handover::{Handover, hints};
use super::shared::Shared;
use super::{explain, triples};
use crate::ir::{Learned, ProcId};
use crate::learn::contracts::Needs;
use crate::prove::{Budget, Job};
use crate::report::{self, Timing};
use crate::system::limits::Limits;

/// Proof steps allowed for one contract, besides those for learning.
const STEPS: u64 = 5_000_000;

pub(super) struct Attempt {
    /// The index among the procedure's contracts.
    pub contract: usize,
    pub finding: Finding,
    pub invariants: Vec<report::Invariant>,
    /// For each learned contract, how its precondition was studied, if detail was asked for.
    pub entries: Vec<report::Invariant>,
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

    fn narrowed(&self, needs: Needs) -> Needs {
        if self.options.sizes_only { needs.about_sizes(self.program()) } else { needs }
    }

    fn attempt(&self, entry: ProcId, contract: usize, limits: Limits) -> Attempt {
        let budget = &Budget::new(STEPS, limits.deadline).at_most(self.options.step_ceiling);
        let (learned, ignore_contracts) = (&Learned::default(), self.options.ignore_contracts);
        let job = Job { theory: self.theory, entry, contract, learned, ignore_contracts, budget };
        let mut notes = Notes::new();
        let so_far = Cell::new(None);
        let found = limits.enforce(|| {
            let needs = &self.narrowed(Needs::of(self.program(), entry, job.goal(), ignore_contracts));
            let extended = &|| (self.extended)();
            let further = &|predicates: &[_]| (self.further)(predicates);
            let shared = Shared { options: self.options, theory: self.theory, extended, further };
            // The entry's own contract may be true, and yet too weak to serve as its own induction hypothesis.
            let learns = self.options.learn && self.options.learn_contracts && !ignore_contracts;
            let may_strengthen = learns && !self.program().cycle(entry).is_empty();
            let first = Entry { shared, job, needs, so_far: &so_far };
            let finding = Cycle { entry: first, notes: &mut notes, is_last: !may_strengthen }.find();
            if !may_strengthen || !matches!(finding, Finding::Open(_)) {
                return finding;
            }
            let needs = &self.narrowed(Needs::strengthened(self.program(), entry, job.goal()));
            let mut second = Notes { watch: notes.watch.clone(), ..Notes::new() };
            let stronger =
                Cycle { entry: Entry { needs, ..first }, notes: &mut second, is_last: true }.find();
            if matches!(stronger, Finding::Open(_)) {
                notes.watch = second.watch;
                return finding;
            }
            notes = second;
            stronger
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
        let Notes { invariants, entries, mut warnings, mut watch, guessed, observed, .. } = notes;
        watch.lap("proof");
        let call_points = observed.map(|it| it.points(&job, self.options, &mut warnings)).unwrap_or_default();
        let handover = self.options.external.as_ref().and_then(|verifier| {
            let learned = &hints(&finding, guessed)?;
            let job = Job { theory: self.theory_of(learned), learned, ..job };
            let handover = verifier.hand_over(&job, self.options);
            watch.lap("back end");
            Some(handover)
        });
        Attempt {
            contract,
            finding,
            invariants,
            entries,
            obligations,
            warnings,
            timings: watch.timings,
            call_points,
            handover,
        }
    }
}

//! Contracts whose pure facts are weakened until they are inductive.

use std::collections::{BTreeMap, BTreeSet};

use super::dimensions::Templates;
use super::place::Place;
use super::points::Points;
use super::room::make_room;
use super::shape::Shape;
use crate::ir::{Contract, Expr, Formula, Invariant, Learned, ProcId, Span, Type, closure};
use crate::learn::numbers::Level;
use crate::learn::ranking::Ranks;
use crate::learn::shape::{Meant, Sketch};
use crate::prove::{
    ContractId, Failure, Finding, Guess, Guesses, Job, Limit, Obligation, Probe, Site, Support, Task, Theory,
    Usage,
};

/// Steps allowed for making a draft with plain facts inductive, and one with richer facts.
const STEPS: u64 = 1_500_000;
const RICHER_STEPS: u64 = 100_000;

/// A task that failed, with the contracts as they stood.
pub struct Setback {
    pub failure: Box<Failure>,
    pub learned: Learned,
}

impl Setback {
    /// Whether the failure is that of a ranking function. A draft gets those last, so all else was proved.
    pub fn lacks_rank(&self) -> bool {
        matches!(self.failure.obligation, Obligation::Termination(_))
    }
}

/// What the last exploration of a task used.
#[derive(Clone, Default)]
struct Record {
    usage: Usage,
    /// For each fact that the task established, the facts that this took.
    reasons: BTreeMap<Guess, Support>,
}

#[derive(Clone)]
pub struct Draft<'a> {
    pub theory: &'a Theory<'a>,
    pub(super) shapes: Vec<Shape>,
    pub(super) places: BTreeMap<Site, Place>,
    pub(super) invariants: Vec<Invariant>,
    /// The copies of written contracts that come after those of the shapes.
    restated: Vec<(ProcId, Contract)>,
    /// The integers that the code mentions.
    pub(super) literals: Vec<i64>,
    /// `None` while a call that has to lower a rank has not been looked at.
    ranks: Option<Ranks>,
    level: Level,
    records: BTreeMap<Task, Record>,
    /// The contracts that some exploration has used.
    used: BTreeSet<usize>,
    /// What the task being explored has done so far.
    reasons: BTreeMap<Guess, Support>,
    weakened: BTreeSet<usize>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        theory: &'a Theory<'a>,
        entry: ProcId,
        shapes: Vec<Shape>,
        points: &Points,
        templates: &Templates,
        restated: &[(ProcId, Contract)],
    ) -> Draft<'a> {
        let mut places = BTreeMap::new();
        for (contract, shape) in shapes.iter().enumerate() {
            let procedure = &theory.program.procedures[shape.proc];
            for case in [None].into_iter().chain((0..shape.posts.len()).map(Some)) {
                let post = case.map(|case| &shape.posts[case]);
                let advice = &points[&shape.proc];
                let mut features = post
                    .map_or_else(|| shape.pre.features(&advice.entry), |post| post.features(&advice.exit));
                let chosen = templates.chosen.get(contract).into_iter().flatten();
                features.extend(chosen.map(|expr| Meant { expr: expr.clone(), ty: Type::Bool }));
                places.insert(
                    Site { contract, case },
                    Place::new(
                        (theory.program, procedure),
                        &shape.pre,
                        post,
                        shape.posts.len() > 1,
                        features,
                        templates,
                    ),
                );
            }
            if theory.program.must_end() {
                make_room(theory, entry, (contract, shape), &mut places);
            }
        }
        let (records, used, reasons, weakened) = Default::default();
        Draft {
            theory,
            shapes,
            places,
            invariants: Vec::new(),
            restated: restated.to_vec(),
            literals: templates.literals.to_vec(),
            ranks: None,
            level: templates.level,
            records,
            used,
            reasons,
            weakened,
        }
    }

    /// The procedure of each contract, and the shape of its precondition.
    pub fn preconditions(&self) -> impl Iterator<Item = (ProcId, &Sketch)> {
        self.shapes.iter().map(|shape| (shape.proc, &shape.pre))
    }

    /// The contracts with those facts that `keep` accepts.
    pub(super) fn contracts(&self, job: &Job, keep: impl Fn(Guess) -> bool) -> Learned {
        let contracts = self.shapes.iter().enumerate().map(|(contract, shape)| {
            let with_facts = |case: Option<usize>| {
                let site = Site { contract, case };
                let mut heap = case.map_or(&shape.pre, |case| &shape.posts[case]).heap.clone();
                let facts = self.places[&site]
                    .facts_in_use()
                    .iter()
                    .enumerate()
                    .filter(|&(index, _)| keep(Guess { site, index }));
                heap.pure.extend(facts.map(|(_, fact)| fact.clone()));
                heap
            };
            let logicals = shape.posts.last().unwrap_or(&shape.pre).logicals.clone();
            let ensures =
                Formula { cases: (0..shape.posts.len()).map(|case| with_facts(Some(case))).collect() };
            let (requires, within) = (with_facts(None).into(), Some(job.entry));
            (
                shape.proc,
                Contract {
                    logicals,
                    requires,
                    ensures,
                    exact: shape.exact,
                    decreases: Vec::new(),
                    ghosts: Vec::new(),
                    within,
                    span: Span::NONE,
                },
            )
        });
        let mut contracts: Vec<_> = contracts.chain(self.restated.iter().cloned()).collect();
        for (id, terms) in self.ranks.iter().flat_map(|ranks| &ranks.terms) {
            if let ContractId::Learned(index) = id {
                contracts[*index].1.decreases.clone_from(terms);
            }
        }
        let predicates = self.theory.program.predicates.raw[job.theory.program.predicates.len()..].to_vec();
        Learned { predicates, lemmas: Vec::new(), contracts, invariants: self.invariants.clone() }
    }

    /// Explores the entry and the contracts that it uses until no fact fails any more.
    fn weed(&mut self, job: &Job) -> Result<(), Setback> {
        let mut ranks = self.ranks.take();
        let learned = self.contracts(job, |_| false);
        let budget = job.budget.part(if self.level == Level::Plain { STEPS } else { RICHER_STEPS });
        let job = Job { theory: self.theory, learned: &learned, budget: &budget, ..*job };
        while let Some(task) = self.unexplored(&job) {
            let explored = job.explore(task, self);
            let (reasons, weakened) = (std::mem::take(&mut self.reasons), std::mem::take(&mut self.weakened));
            // An equation that fits the samples by accident stands in the place of truer ones until it is weeded
            // out, so with contents a failure counts only once the contracts that it went through have been explored.
            if let Err(failure) = &explored
                && self.places.values().any(Place::has_contents)
                && (!failure.learned.is_subset(&self.used) || !weakened.is_empty())
                && failure.limit().is_none()
            {
                self.used.extend(&failure.learned);
                self.forget(&weakened);
                continue;
            }
            let usage = explored.map_err(|failure| self.setback(&job, failure))?;
            if !usage.descents.is_empty() {
                ranks = None;
            }
            self.used.extend(&usage.learned);
            self.records.insert(task, Record { usage, reasons });
            self.forget(&weakened);
        }
        if ranks.is_none() {
            let descents: Vec<_> = self.records.values().flat_map(|it| &it.usage.descents).cloned().collect();
            ranks = Some(self.rank(&job, &descents).map_err(|call| self.setback(&job, call.failure(&job)))?);
        }
        self.ranks = ranks;
        Ok(())
    }

    /// `job` has the draft's own theory.
    fn setback(&self, job: &Job, failure: Box<Failure>) -> Setback {
        let predicates = job.learned.predicates.clone();
        Setback { failure, learned: Learned { predicates, ..self.contracts(job, |_| true) } }
    }

    /// Drops the explorations that rest on contracts which have lost facts.
    fn forget(&mut self, weakened: &BTreeSet<usize>) {
        self.records.retain(|task, record| {
            let is_about =
                |index: &usize| *task == Task::Contract(*index) || record.usage.learned.contains(index);
            !weakened.iter().any(is_about)
        });
    }

    /// A task that the proof needs and whose last exploration is out of date. Callees go before callers, so
    /// that a caller is not explored again for each fact that its callee loses.
    fn unexplored(&self, job: &Job) -> Option<Task> {
        let used = self.used.iter().map(|&index| Task::Contract(index));
        used.chain(job.segments()).filter(|task| !self.records.contains_key(task)).max()
    }

    /// This draft with the entry cut at `invariants`, weakened as far as the parts require.
    pub fn cut_at(&self, job: &Job, invariants: &[Invariant]) -> Result<Draft<'a>, Setback> {
        let mut draft = Draft { invariants: invariants.to_vec(), ..self.clone() };
        draft.records.retain(|task, _| matches!(task, Task::Contract(_)));
        draft.weed(job).map(|()| draft)
    }

    /// The facts that closed a path or made a rank fall, and those that their own proofs took.
    pub(super) fn needed(&self) -> Support {
        let closing = self.records.values().flat_map(|record| &record.usage.support);
        let closing = closing.chain(self.ranks.iter().flat_map(|ranks| &ranks.support)).copied();
        let reasons = |guess| {
            self.records.values().filter_map(|record| record.reasons.get(&guess)).flatten().copied().collect()
        };
        closure(closing, reasons).into_iter().collect()
    }
}

impl Guesses for Draft<'_> {
    fn facts(&self, site: Site) -> &[Expr] {
        let Some(place) = self.places.get(&site) else { return &[] };
        place.facts(self.theory, &self.theory.program.procedures[self.shapes[site.contract].proc])
    }

    fn reached(&mut self, site: Site, probe: &mut Probe) -> Result<(), Limit> {
        let Some(place) = self.places.get_mut(&site) else { return Ok(()) };
        let theory = self.theory;
        let procedure = &theory.program.procedures[self.shapes[site.contract].proc];
        let watched = place.watched();
        let mut held: BTreeMap<Expr, Support> = BTreeMap::new();
        loop {
            let (mut failed, mut learned) = (false, false);
            // With contents a counterexample is dear, so one has to do for all the facts that it refutes.
            let mut found: Vec<Vec<i64>> = Vec::new();
            for (index, fact) in place.facts(theory, procedure).to_vec().iter().enumerate() {
                let duty = place.duty(fact);
                let support = if let Some(support) = held.get(fact) {
                    support.clone()
                } else if place.can_strike(fact) {
                    let Some(support) = probe.proves(fact)? else {
                        place.strike(fact);
                        (failed, learned) = (true, true);
                        continue;
                    };
                    support
                } else if found.iter().any(|values| Place::is_refuted(&duty, &watched, values)) {
                    continue;
                } else {
                    match probe.test(&duty, &watched)? {
                        Finding::Holds(support) => support,
                        Finding::Fails(values) => {
                            (failed, learned) = (true, place.add_counterexample(&values) || learned);
                            found.extend(place.has_contents().then_some(values));
                            continue;
                        }
                    }
                };
                self.reasons.entry(Guess { site, index }).or_default().extend(&support);
                if place.has_contents() {
                    held.insert(fact.clone(), support);
                }
            }
            if !failed {
                return Ok(());
            }
            if !learned {
                return Err(Limit::Arithmetic);
            }
            place.refresh(theory, procedure, probe.budget())?;
            self.weakened.insert(site.contract);
        }
    }
}

//! What is proved of a program's predicates before any procedure is looked at.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::growth::Growth;
use super::rule::{Question, Rule};
use crate::arith::{Constraint, Term};
use crate::ir::{ClassId, Expr, Lemma, PredId, ProcId, Program, Span};

/// Steps allowed for a first attempt at a written lemma, and for a second.
const LEMMA_STEPS: [u64; 2] = [5_000, 200_000];

/// The directions in which an argument can be moved without falsifying an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variance {
    /// As for a lower bound on keys.
    pub may_fall: bool,
    /// As for an upper bound on keys.
    pub may_rise: bool,
}

impl Variance {
    pub const EXACT: Variance = Variance { may_fall: false, may_rise: false };

    /// 1 if the highest value says most, -1 if the lowest does, else 0.
    pub fn tightest(self) -> i64 {
        i64::from(self.may_fall) - i64::from(self.may_rise)
    }

    /// The condition under which the argument `from` can be changed to `to`.
    pub(super) fn allows(self, from: &Term, to: &Term) -> Constraint {
        match (self.may_fall, self.may_rise) {
            (false, false) => Constraint::equal_terms(from, to),
            (true, false) => Constraint::le(&to.number(), &from.number()),
            (false, true) => Constraint::le(&from.number(), &to.number()),
            (true, true) => Constraint::True,
        }
    }
}

/// A parameter that is a cell of every instance that is not empty.
#[derive(Clone, Debug)]
pub struct Allocated {
    pub index: usize,
    pub class: ClassId,
    pub null_if_empty: bool,
}

/// What holds of every instance of a predicate. The facts are over its parameters.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub always: Vec<Expr>,
    pub if_empty: Vec<Expr>,
    /// What holds of those that own a cell.
    pub otherwise: Vec<Expr>,
    /// A test that is true of exactly the empty instances, if the parameters tell.
    pub emptiness: Option<Expr>,
    /// The root comes first.
    pub allocated: Vec<Allocated>,
    pub variance: Vec<Variance>,
    /// In a strict program, how the parameters compare with the number of cells.
    pub sizes: Vec<Expr>,
    /// In a strict program, the number of cells, if a parameter tells it.
    pub size: Option<Expr>,
}

/// A program with the proved summaries of its predicates, and the lemmas proved so far.
pub struct Theory<'p> {
    pub program: &'p Program,
    pub(super) summaries: IndexVec<PredId, Summary>,
    /// The program's own lemmas, as far as they were proved.
    pub(super) stated: Vec<Rule>,
    /// Each answer is a function of the predicates alone, so sharing it between entries changes no result.
    pub(super) answers: Mutex<FxHashMap<Question, Vec<Rule>>>,
    /// For each entry of a strict program that has been asked about.
    pub(super) growths: Mutex<FxHashMap<ProcId, Arc<Growth>>>,
    unproved: Vec<(Span, &'static str)>,
    allowance: Allowance,
}

/// The time that is left for summaries and conjectures, which entries and extended theories share.
#[derive(Clone)]
struct Allowance(Arc<Mutex<Option<Duration>>>);

impl<'p> Theory<'p> {
    pub fn new(program: &'p Program) -> Theory<'p> {
        Theory::until(program, None)
    }

    /// The same, but a written lemma that is not proved by the deadline is left out. Summaries and conjectures
    /// get as much time again, whenever they are asked for.
    pub fn until(program: &'p Program, deadline: Option<Instant>) -> Theory<'p> {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let mut theory = Theory::summarised(program, IndexVec::new(), Allowance(Arc::new(Mutex::new(left))));
        theory.prove_stated(deadline);
        theory
    }

    /// The theory of a program that has more predicates after those of this one, and the same lemmas.
    pub fn extended<'q>(&self, program: &'q Program) -> Theory<'q> {
        if !program.predicates.raw.starts_with(&self.program.predicates.raw)
            || program.lemmas != self.program.lemmas
        {
            return Theory::until(program, self.deadline());
        }
        let (stated, unproved) = (self.stated.clone(), self.unproved.clone());
        Theory {
            stated,
            unproved,
            ..Theory::summarised(program, self.summaries.clone(), self.allowance.clone())
        }
    }

    fn summarised(
        program: &'p Program,
        summaries: IndexVec<PredId, Summary>,
        allowance: Allowance,
    ) -> Theory<'p> {
        let new: Vec<PredId> = program.predicates.indices().skip(summaries.len()).collect();
        let mut theory = Theory {
            program,
            summaries,
            stated: Vec::new(),
            answers: Mutex::default(),
            growths: Mutex::default(),
            unproved: Vec::new(),
            allowance,
        };
        for pred in theory.prove_summaries(&new) {
            theory.unproved.push((program.predicates[pred].span, "the invariant of this predicate"));
        }
        theory.prove_variance(&new);
        if program.strict {
            theory.prove_sizes(&new);
        }
        theory
    }

    /// Each lemma may use those that are proved before it. All get a few steps before any gets many.
    fn prove_stated(&mut self, deadline: Option<Instant>) {
        let mut waiting: Vec<&Lemma> = self.program.lemmas.iter().collect();
        let mut level = 0;
        while let Some(&steps) = LEMMA_STEPS.get(level) {
            let proved = self.stated.len();
            waiting.retain(|lemma| {
                let budget = Budget::new(steps, deadline);
                let rule = if budget.is_late() { None } else { self.prove_lemma(lemma, &budget) };
                rule.map(|rule| self.stated.push(rule)).is_none()
            });
            level = if self.stated.len() > proved { 0 } else { level + 1 };
        }
        self.unproved.extend(waiting.iter().map(|lemma| (lemma.span, "this lemma")));
    }

    fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add((*self.allowance.0.lock().unwrap_or_else(PoisonError::into_inner))?)
    }

    /// Does work that belongs to no entry, and takes its time from the allowance.
    pub(super) fn timed<T>(&self, steps: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let start = Instant::now();
        let done = work(&Budget::new(steps, self.deadline()));
        let mut left = self.allowance.0.lock().unwrap_or_else(PoisonError::into_inner);
        *left = left.map(|left| left.saturating_sub(start.elapsed()));
        done
    }

    pub fn summary(&self, pred: PredId) -> &Summary {
        &self.summaries[pred]
    }

    /// The parameter at which the definition starts to own cells.
    pub fn root(&self, pred: PredId) -> Option<usize> {
        self.summaries[pred].allocated.first().map(|param| param.index)
    }

    /// The written lemmas and predicate invariants that were not proved, and so are never used.
    pub fn unproved(&self) -> &[(Span, &'static str)] {
        &self.unproved
    }

    /// Why one of these predicates, or one under them, could not be read.
    pub(super) fn unsupported(&self, preds: impl IntoIterator<Item = PredId>) -> Option<String> {
        if self.program.predicates.iter().all(|predicate| predicate.unsupported.is_none()) {
            return None;
        }
        let under = self.program.predicates_under(preds);
        under.into_iter().find_map(|pred| self.program.predicates[pred].unsupported.clone())
    }
}

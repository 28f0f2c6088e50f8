//! Builds lexicographic ranking functions, one level at a time.
//!
//! A level gives each contract of a cycle one term, such that no call makes it rise. The calls on which it falls are
//! then settled, and the next level has only the others to deal with. Since a term that never rises does no harm,
//! no level is ever taken back.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{Expr, closure};
use crate::prove::{ContractId, Descent, Gauge, Job, Limit, Support};

/// The most terms in a ranking function that is learned.
const LEVELS: usize = 5;

/// The most choices of a term that are tried for one level.
const CHOICES: u32 = 4_000;

#[derive(Clone, Default)]
pub struct Ranks {
    /// For each contract that had no ranking function and needs one.
    pub terms: BTreeMap<ContractId, Vec<Expr>>,
    /// The guessed facts from which it follows that they fall.
    pub support: Support,
}

/// A call that no level has settled yet.
struct Call<'a> {
    descent: Rc<Descent>,
    gauge: Gauge<'a>,
    /// For pairs of terms, the guesses from which it follows that the second is no higher.
    never_rises: FxHashMap<[Expr; 2], Option<Support>>,
}

/// A term for each contract that has open calls.
type Level = BTreeMap<ContractId, Expr>;

/// A level, and what it achieves.
struct Choice {
    level: Level,
    /// What has to be added to each term for it not to be negative where it falls.
    offset: i64,
    /// The calls on which it always falls, by position.
    settled: BTreeMap<usize, Support>,
}

struct Search<'a, 's> {
    job: &'s Job<'a>,
    candidates: &'s dyn Fn(ContractId) -> Vec<Expr>,
    /// What a term may be raised by, in ascending order from 0.
    offsets: &'s [i64],
    calls: Vec<Call<'a>>,
    /// How many levels there are so far.
    depth: usize,
    fuel: u32,
    ranks: Ranks,
}

/// Ranking functions that fall on each of `descents`. The error is a call on which none was found to.
pub fn search(
    job: &Job,
    descents: &[Rc<Descent>],
    candidates: &dyn Fn(ContractId) -> Vec<Expr>,
    offsets: &[i64],
) -> Result<Ranks, Rc<Descent>> {
    let mut ranks = Ranks::default();
    for group in connected(descents) {
        let call = |descent: &Rc<Descent>| Call {
            descent: descent.clone(),
            gauge: descent.gauge(job),
            never_rises: FxHashMap::default(),
        };
        let calls = group.iter().map(call).collect();
        let mut search = Search { job, candidates, offsets, calls, depth: 0, fuel: 0, ranks };
        while search.settle_by_length() {
            if search.add_level() != Ok(true) {
                return Err(search.calls.swap_remove(0).descent);
            }
            search.depth += 1;
        }
        ranks = search.ranks;
    }
    Ok(ranks)
}

/// The calls, in groups that have no contract in common.
fn connected(descents: &[Rc<Descent>]) -> Vec<Vec<Rc<Descent>>> {
    let neighbours = |id: ContractId| {
        descents.iter().filter(|it| it.from == id || it.to == id).flat_map(|it| [it.from, it.to]).collect()
    };
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for descent in descents {
        let least = closure([descent.from], neighbours).into_iter().min();
        groups.entry(least).or_default().push(descent.clone());
    }
    groups.into_values().collect()
}

impl Search<'_, '_> {
    /// The ranking function that a contract has in any case. A written contract gets none from here.
    fn given(&self, id: ContractId) -> Option<&[Expr]> {
        let terms = self.job.ranking(id);
        if terms.is_empty() && matches!(id, ContractId::Learned(_)) { None } else { Some(terms) }
    }

    fn has_ended(&self, id: ContractId) -> bool {
        self.given(id).is_some_and(|terms| terms.len() <= self.depth)
    }

    /// Settles the calls from a contract that has no more terms to one that has, or can be given one. Returns
    /// whether any call is left.
    fn settle_by_length(&mut self) -> bool {
        let mut callees = BTreeSet::new();
        for call in std::mem::take(&mut self.calls) {
            if self.has_ended(call.descent.from) && !self.has_ended(call.descent.to) {
                callees.insert(call.descent.to);
            } else {
                self.calls.push(call);
            }
        }
        for id in callees.difference(&self.open_contracts()) {
            self.extend(*id, Expr::Int(0));
        }
        !self.calls.is_empty()
    }

    fn open_contracts(&self) -> BTreeSet<ContractId> {
        self.calls.iter().flat_map(|call| [call.descent.from, call.descent.to]).collect()
    }

    fn extend(&mut self, id: ContractId, term: Expr) {
        if self.given(id).is_none() {
            self.ranks.terms.entry(id).or_default().push(term);
        }
    }

    /// Returns whether there is a level that helps.
    fn add_level(&mut self) -> Result<bool, Limit> {
        let open = self.open_contracts();
        let has_given = open.iter().any(|&id| self.given(id).is_some());
        if open.iter().any(|&id| self.has_ended(id)) || !has_given && self.depth >= LEVELS {
            return Ok(false);
        }
        let offered = |&id: &ContractId| match self.given(id) {
            Some(terms) => (id, vec![terms[self.depth].clone()]),
            None => (id, (self.candidates)(id)),
        };
        let offers: Vec<_> = open.iter().map(offered).collect();
        let mut best = None;
        self.fuel = CHOICES;
        self.choose(&offers, &mut Level::new(), has_given, &mut best)?;
        if !has_given && best.as_ref().is_none_or(|best| best.settled.len() < self.calls.len()) {
            best = self.phases().or(best);
        }
        let Some(Choice { level, offset, mut settled }) = best else { return Ok(false) };

        for (at, mut call) in std::mem::take(&mut self.calls).into_iter().enumerate() {
            let terms = [&level[&call.descent.from], &level[&call.descent.to]];
            if let Some(support) = settled.remove(&at) {
                self.ranks.support.extend(support);
                continue;
            }
            self.ranks.support.extend(call.never_rises(terms)?.into_iter().flatten());
            call.gauge.exclude_fall(terms, offset);
            call.never_rises.clear();
            self.calls.push(call);
        }
        for (id, term) in level {
            self.extend(id, raised(term, offset));
        }
        Ok(true)
    }

    /// Tries each way to complete `level` in which no call makes the term rise. Returns whether the search is over.
    fn choose(
        &mut self,
        offers: &[(ContractId, Vec<Expr>)],
        level: &mut Level,
        has_given: bool,
        best: &mut Option<Choice>,
    ) -> Result<bool, Limit> {
        let Some(((id, terms), rest)) = offers.split_first() else {
            let choice = self.assess(level, has_given)?;
            let is_better = match best {
                Some(best) => choice.settled.len() > best.settled.len(),
                None => has_given || !choice.settled.is_empty() || self.may_fall(level)?,
            };
            let is_whole = choice.settled.len() == self.calls.len();
            if is_better {
                *best = Some(choice);
            }
            return Ok(is_whole);
        };
        for term in terms {
            let Some(fuel) = self.fuel.checked_sub(1) else { return Ok(true) };
            self.fuel = fuel;
            level.insert(*id, term.clone());
            if self.never_rises(level)? && self.choose(rest, level, has_given, best)? {
                return Ok(true);
            }
        }
        level.remove(id);
        Ok(false)
    }

    /// Whether no call between the contracts that have a term so far makes it rise.
    fn never_rises(&mut self, level: &Level) -> Result<bool, Limit> {
        for call in &mut self.calls {
            if let (Some(before), Some(after)) = (level.get(&call.descent.from), level.get(&call.descent.to))
                && call.never_rises([before, after])?.is_none()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn may_fall(&mut self, level: &Level) -> Result<bool, Limit> {
        for call in &mut self.calls {
            if call.gauge.may_fall([&level[&call.descent.from], &level[&call.descent.to]])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Finds the calls on which a level always falls, and the least offset that they need.
    fn assess(&mut self, level: &Level, has_given: bool) -> Result<Choice, Limit> {
        let offsets = if has_given { &self.offsets[..1] } else { self.offsets };
        let mut choice = Choice { level: level.clone(), offset: 0, settled: BTreeMap::new() };
        for (at, call) in self.calls.iter_mut().enumerate() {
            let terms = [&level[&call.descent.from], &level[&call.descent.to]];
            // A counterexample to one offset refutes most of the others without the solver.
            let least = choice.offset;
            for &offset in offsets.iter().filter(|&&offset| offset >= least) {
                if let Some(support) = call.gauge.always_falls(terms, offset)? {
                    choice.offset = offset;
                    choice.settled.insert(at, support);
                    break;
                }
            }
        }
        Ok(choice)
    }

    /// Constants that fall on the calls from which there is no way back, if there are any.
    fn phases(&self) -> Option<Choice> {
        let callees = |id: ContractId| {
            self.calls.iter().filter(|call| call.descent.from == id).map(|call| call.descent.to).collect()
        };
        let height = |id: ContractId| closure([id], callees).len() as i64 - 1;
        let mut settled = BTreeMap::new();
        for (at, call) in self.calls.iter().enumerate() {
            if height(call.descent.to) < height(call.descent.from) {
                settled.insert(at, Support::new());
            }
        }
        let level = self.open_contracts().into_iter().map(|id| (id, Expr::Int(height(id)))).collect();
        if settled.is_empty() { None } else { Some(Choice { level, offset: 0, settled }) }
    }
}

impl Call<'_> {
    fn never_rises(&mut self, terms: [&Expr; 2]) -> Result<Option<Support>, Limit> {
        let key = terms.map(Expr::clone);
        if let Some(known) = self.never_rises.get(&key) {
            return Ok(known.clone());
        }
        let answer = self.gauge.never_rises(terms)?;
        self.never_rises.insert(key, answer.clone());
        Ok(answer)
    }
}

fn raised(term: Expr, offset: i64) -> Expr {
    match term {
        _ if offset == 0 => term,
        Expr::Neg(inner) => Expr::sum([(*inner, -1)], offset),
        _ => Expr::sum([(term, 1)], offset),
    }
}

//! The steps that `rules/predicates.rs` takes. Its rows are numbers, which stand for demands and matches here.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::cases::{AtomSet, Case, CellAtom};
use super::ranges::{Ranges, Saved, View};
use crate::ir::PredId;
use crate::run::{Checker, Footprint, Heap, Interval, Status, Value};
use crate::system::limits;

/// How many matches a demand may cost for each cell of its heap. Only a definition whose recursion consumes no
/// cell, or that is very ambiguous, needs more; it loses answers.
const MATCHES: usize = 64;

/// Stands for an input that a demand leaves open.
const UNKNOWN: Value = -1;

index_vec::define_index_type! {
    pub struct DemandId = u32;
}

index_vec::define_index_type! {
    pub struct MatchId = u32;
}

/// The cells of a match, as bits. The addresses below 128 need no allocation.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Taken(SmallVec<[u64; 2]>);

impl Taken {
    fn none_of(heap: &Heap) -> Taken {
        Taken(smallvec![0; heap.cells.len() / 64 + 1])
    }

    /// Adds a cell, and says whether it was new.
    fn insert(&mut self, address: Value) -> bool {
        let (word, bit) = (&mut self.0[address as usize / 64], 1 << (address % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    /// The cells of both, unless they share one.
    fn beside(&self, other: &Taken) -> Option<Taken> {
        let mut both = Taken(SmallVec::from_slice(&self.0));
        for (word, &theirs) in both.0.iter_mut().zip(&other.0) {
            if *word & theirs != 0 {
                return None;
            }
            *word |= theirs;
        }
        Some(both)
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn footprint(&self, heap: &Heap) -> Footprint {
        let mut footprint = heap.no_cells();
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                footprint.insert(index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        footprint
    }
}

/// A heap, a predicate, and the address or word that each of its inputs has.
type Question = (u32, PredId, SmallVec<[Value; 2]>);

struct Demand<'a> {
    question: Question,
    heap: &'a Heap,
    /// How many more matches it may make.
    fuel: usize,
    /// Its complete matches, no two of them equal.
    answers: SmallVec<[MatchId; 2]>,
}

/// How far one case has been matched.
#[derive(Clone)]
struct Progress<'a> {
    demand: DemandId,
    case: &'a Case,
    open_cells: AtomSet,
    open_instances: AtomSet,
    taken: Taken,
}

/// A case whose cells are matched, but for those whose addresses an instance has yet to tell.
struct Match<'a> {
    progress: Progress<'a>,
    ranges: Saved,
    /// The instance that it needs next. If there is none it is complete.
    waits_for: Option<usize>,
}

pub struct Matcher<'a> {
    checker: &'a Checker<'a>,
    cases: &'a IndexVec<PredId, Vec<Case>>,
    demands: IndexVec<DemandId, Demand<'a>>,
    numbers: FxHashMap<Question, DemandId>,
    matches: IndexVec<MatchId, Match<'a>>,
    /// The ranges of all matches.
    saved: Ranges,
    /// Those of the match that is being made.
    current: Ranges,
}

impl<'a> Matcher<'a> {
    pub fn new(checker: &'a Checker<'a>, cases: &'a IndexVec<PredId, Vec<Case>>) -> Self {
        Matcher {
            checker,
            cases,
            demands: IndexVec::new(),
            numbers: FxHashMap::default(),
            matches: IndexVec::new(),
            saved: Ranges::default(),
            current: Ranges::default(),
        }
    }

    /// The demand for `pred` on a numbered heap, with those inputs that `given` knows.
    pub fn demand(
        &mut self,
        (number, heap): (u32, &'a Heap),
        pred: PredId,
        given: impl Fn(usize) -> Option<Value>,
    ) -> DemandId {
        let question = self.question(number, pred, given);
        self.number(question, heap)
    }

    /// The cells and the parameters of a complete match.
    pub fn answer(&self, id: MatchId) -> (&Taken, View<'_>) {
        let found = &self.matches[id];
        (&found.progress.taken, self.saved.part(&found.ranges))
    }

    fn question(&self, heap: u32, pred: PredId, given: impl Fn(usize) -> Option<Value>) -> Question {
        let address = |&param: &usize| given(param).unwrap_or(UNKNOWN);
        (heap, pred, self.checker.inputs(pred).iter().map(address).collect())
    }

    fn number(&mut self, question: Question, heap: &'a Heap) -> DemandId {
        *self.numbers.entry(question).or_insert_with_key(|question| {
            let fuel = MATCHES * (heap.cells.len() + 4);
            self.demands.push(Demand { question: question.clone(), heap, fuel, answers: SmallVec::new() })
        })
    }

    /// Starts each case of the demanded predicate.
    pub fn open(&mut self, demand: DemandId) -> impl Iterator<Item = MatchId> + use<> {
        let first = self.matches.len();
        for case in &self.cases[self.demands[demand].question.1] {
            self.open_case(demand, case);
        }
        (first..self.matches.len()).map(MatchId::new)
    }

    fn open_case(&mut self, demand: DemandId, case: &'a Case) -> Option<()> {
        let Demand { question: (_, pred, addresses), heap, .. } = &self.demands[demand];
        let inputs = self.checker.inputs(*pred).iter().zip(addresses).filter(|input| *input.1 != UNKNOWN);
        // Most cases fail here, as `x == null` does at a cell, before anything is copied.
        if inputs.clone().any(|(&param, &address)| !case.ranges.values[param].contains(address)) {
            return None;
        }
        self.current.load(case.ranges.whole());
        for (&param, &address) in inputs {
            self.current.values[param] = Interval::point(address);
        }
        let open_cells = (1 << case.cells.len()) - 1;
        let open_instances = (1 << case.instances.len()) - 1;
        self.advance(Progress { demand, case, open_cells, open_instances, taken: Taken::none_of(heap) })
    }

    /// The demand for the instance that a match needs next.
    pub fn wanted(&mut self, id: MatchId) -> Option<DemandId> {
        let Match { progress, ranges, waits_for } = &self.matches[id];
        let atom = &progress.case.instances[(*waits_for)?];
        let (ranges, outer) = (self.saved.part(ranges), &self.demands[progress.demand]);
        let known = |param: usize| ranges.values[atom.args[param] as usize].value();
        Some(self.number(self.question(outer.question.0, atom.pred, known), outer.heap))
    }

    /// Lets a complete match stand for the instance that another one waits for.
    pub fn absorb(&mut self, id: MatchId, answer: MatchId) -> impl Iterator<Item = MatchId> + use<> {
        let first = self.matches.len();
        if let Some(progress) = self.joined(id, answer) {
            self.advance(progress);
        }
        (first..self.matches.len()).map(MatchId::new)
    }

    fn joined(&mut self, id: MatchId, answer: MatchId) -> Option<Progress<'a>> {
        let (Match { progress, ranges, waits_for }, answer) = (&self.matches[id], &self.matches[answer]);
        let index = (*waits_for)?;
        let taken = progress.taken.beside(&answer.progress.taken)?;
        self.current.load(self.saved.part(ranges));
        self.current.absorb(self.saved.part(&answer.ranges), &progress.case.instances[index].args)?;
        Some(Progress { taken, open_instances: progress.open_instances & !(1 << index), ..*progress })
    }

    /// The demand that a match answers, if it is complete and says something new.
    pub fn close(&mut self, id: MatchId) -> Option<DemandId> {
        let Match { progress, waits_for: None, .. } = &self.matches[id] else { return None };
        let demand = progress.demand;
        if self.demands[demand].answers.iter().any(|&earlier| self.answer(earlier) == self.answer(id)) {
            return None;
        }
        self.demands[demand].answers.push(id);
        Some(demand)
    }

    /// Matches the cells that `current` knows the addresses of, and keeps the match unless it fails.
    fn advance(&mut self, mut progress: Progress<'a>) -> Option<()> {
        limits::poll();
        let heap = self.demands[progress.demand].heap;
        self.take_cells(&mut progress, heap)?;
        self.current.propagate()?;
        while self.take_cells(&mut progress, heap)? {
            self.current.propagate()?;
        }
        let fuel = &mut self.demands[progress.demand].fuel;
        *fuel = fuel.checked_sub(1)?;

        let mut waits_for = self.rooted_instance(&progress);
        if waits_for.is_none() {
            if let Some(index) = members(progress.open_cells).next() {
                self.try_every_address(&progress, &progress.case.cells[index], heap);
                return Some(());
            }
            waits_for = members(progress.open_instances).next();
        }
        if waits_for.is_none() {
            self.current.project(progress.case.arity);
        }
        let ranges = self.saved.save(self.current.whole());
        self.matches.push(Match { progress, ranges, waits_for });
        Some(())
    }

    /// Reads each open cell whose address is known, and says whether there was one.
    fn take_cells(&mut self, progress: &mut Progress, heap: &Heap) -> Option<bool> {
        let before = progress.open_cells;
        for index in members(before) {
            let atom = &progress.case.cells[index];
            let Some(address) = self.current.get(atom.root).value() else { continue };
            let cell = heap.get(address)?;
            if cell.class != atom.class || cell.status != Status::Owned || !progress.taken.insert(address) {
                return None;
            }
            for &(field, slot) in &atom.fields {
                self.current.restrict(slot, Interval::point(cell.fields[field]))?;
            }
            progress.open_cells &= !(1 << index);
        }
        Some(progress.open_cells != before)
    }

    /// An open instance whose root is known, and as many of its other inputs as can be.
    fn rooted_instance(&self, progress: &Progress) -> Option<usize> {
        let mut best: Option<(usize, usize)> = None;
        for index in members(progress.open_instances) {
            let atom = &progress.case.instances[index];
            let is_unknown = |param: &&usize| !self.current.get(atom.args[**param]).is_point();
            let inputs = self.checker.inputs(atom.pred);
            if inputs.first().is_some_and(|root| is_unknown(&root)) {
                continue;
            }
            let unknown = inputs.iter().filter(is_unknown).count();
            if best.is_none_or(|(fewest, _)| unknown < fewest) {
                best = Some((unknown, index));
            }
        }
        best.map(|(_, index)| index)
    }

    /// Goes on once for each place where a cell could be, since nothing tells its address.
    fn try_every_address(&mut self, progress: &Progress<'a>, atom: &CellAtom, heap: &Heap) {
        let before = self.current.clone();
        for (address, _) in heap.iter() {
            self.current.load(before.whole());
            if self.current.restrict(atom.root, Interval::point(address)).is_some() {
                self.advance(progress.clone());
            }
        }
    }
}

fn members(mut set: AtomSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = std::num::NonZero::new(set)?.trailing_zeros();
        set &= set - 1;
        Some(lowest as usize)
    })
}

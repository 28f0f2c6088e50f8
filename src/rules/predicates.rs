//! Asks `rules/predicates.rs` in which ways predicates hold of heaps.
//!
//! The answers are those of the model checker in `run`, which a test holds them to. They come faster in bulk,
//! since instances that share a tail share the work on it.

mod calls;
mod cases;
mod matcher;
mod ranges;

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::{SmallVec, smallvec};

use super::set::RuleSet;
use crate::ir::{PredId, Predicate, Program};
use crate::run::{Arg, Checker, Heap, Instance, Interval, Value};
use cases::Case;
use matcher::{DemandId, MatchId, Matcher};
use ranges::{Ranges, Slot, View};

include!("../../rules/predicates.rs");

/// A value for some of a predicate's parameters. The heap is to tell the others.
pub type Given = SmallVec<[Option<Value>; 5]>;

/// A predicate, the heap that it is asked about, and the parameters that are given.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub heap: u32,
    pub pred: PredId,
    pub given: Given,
}

/// A hash of a definition and of those before it. Programs that add different predicates to one base give them the
/// same numbers, and this tells them apart.
pub type Version = u64;

/// The predicates of a program, ready to be asked about.
pub struct Predicates<'p> {
    program: &'p Program,
    checker: Checker<'p>,
    cases: IndexVec<PredId, Vec<Case>>,
    versions: IndexVec<PredId, Version>,
}

impl<'p> Predicates<'p> {
    /// If `rules` leaves out the family `predicates`, no predicate has a case, so none ever holds.
    pub fn new(program: &'p Program, rules: &RuleSet) -> Self {
        let checker = Checker::new(program);
        let mut cases = IndexVec::new();
        for (id, pred) in program.predicates.iter_enumerated() {
            let mut own = Vec::new();
            if rules.derives_instances && pred.unsupported.is_none() {
                for (heap, locals) in checker.cases(id) {
                    own.extend(Case::new(heap, pred.params(), locals));
                }
            }
            cases.push(own);
        }
        let mut hasher = FxHasher::default();
        let version = |pred: &Predicate| {
            pred.body.hash(&mut hasher);
            hasher.finish()
        };
        Predicates { program, checker, cases, versions: program.predicates.iter().map(version).collect() }
    }

    pub fn version(&self, pred: PredId) -> Version {
        self.versions[pred]
    }

    /// The query in which each input parameter has the value that `given` says, if any.
    pub fn query(&self, heap: u32, pred: PredId, given: impl Fn(usize) -> Option<Value>) -> Query {
        let mut values: Given = smallvec![None; self.program.predicates[pred].arity];
        for &param in self.inputs(pred) {
            values[param] = given(param);
        }
        Query { heap, pred, given: values }
    }

    /// The reference parameters that a query should give: the root, then those that decide where it ends.
    pub fn inputs(&self, pred: PredId) -> &[usize] {
        self.checker.inputs(pred)
    }

    /// The answers to each query, the largest first, and among equals in a fixed order.
    pub fn solve(
        &self,
        heaps: &[impl AsRef<Heap>],
        queries: &[Query],
    ) -> FxHashMap<Query, Vec<Rc<Instance>>> {
        let heap_of = |query: &Query| heaps[query.heap as usize].as_ref();
        let mut matcher = Matcher::new(&self.checker, &self.cases);
        let demands: Vec<DemandId> = queries
            .iter()
            .map(|query| matcher.demand((query.heap, heap_of(query)), query.pred, |param| query.given[param]))
            .collect();
        // Demands are numbered from 0, and ascent must not get a row twice.
        let count = demands.iter().max().map_or(0, |last| last.index() + 1);
        let mut holds = derive(&mut matcher, (0..count).map(|index| (DemandId::new(index),)).collect());
        holds.retain(|(demand, _)| demand.index() < count);
        holds.sort_unstable_by_key(|&(demand, found)| {
            let (taken, _) = matcher.answer(found);
            (demand, Reverse(taken.count()), taken, found)
        });

        let mut answers = FxHashMap::with_capacity_and_hasher(queries.len(), Default::default());
        let mut ranges = Ranges::default();
        for (query, demand) in queries.iter().zip(demands) {
            let first = holds.partition_point(|row| row.0 < demand);
            let mut instances: Vec<Rc<Instance>> = Vec::new();
            for &(_, found) in holds[first..].iter().take_while(|row| row.0 == demand) {
                let (taken, params) = matcher.answer(found);
                let Some(args) = self.arguments(query, params, &mut ranges) else { continue };
                let instance = Instance { args, footprint: taken.footprint(heap_of(query)) };
                if !instances.iter().any(|earlier| **earlier == instance) {
                    instances.push(Rc::new(instance));
                }
            }
            answers.insert(query.clone(), instances);
        }
        answers
    }

    /// The arguments of an answer once it has all that the query gives, unless it then fails. `ranges` is scratch.
    fn arguments(&self, query: &Query, answer: View, ranges: &mut Ranges) -> Option<Vec<Arg>> {
        ranges.load(answer);
        for (param, given) in query.given.iter().enumerate() {
            if let Some(value) = *given {
                ranges.restrict(param as Slot, Interval::point(value))?;
            }
        }
        ranges.propagate()?;
        if !ranges.is_solvable(&self.checker) {
            return None;
        }
        let params = self.program.predicates[query.pred].params();
        Some(params.iter().zip(&ranges.values).map(|(param, &range)| Arg::new(param.ty, range)).collect())
    }
}

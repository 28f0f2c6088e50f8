//! The predicates that descriptions are made of, and where they hold in the sample heaps.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::samples::{Cells, cells};
use super::settings::{Candidates, settings};
use crate::ir::PredId;
use crate::prove::{Budget, Theory};
use crate::run::{Arg, Checker, Heap, Value};

/// The ways in which a predicate holds of part of one heap, largest first.
pub(super) type Ways = Rc<[(Vec<Arg>, Cells)]>;

/// A value for some of the parameters.
pub(super) type Inputs = SmallVec<[Option<Value>; 4]>;

/// Evaluates each predicate once for each heap and choice of inputs.
pub(super) struct Instances<'a> {
    pub theory: &'a Theory<'a>,
    pub checker: Checker<'a>,
    pub settings: IndexVec<PredId, Vec<usize>>,
    /// Heaps go by their address in memory, which the samples keep valid.
    known: RefCell<FxHashMap<(*const Heap, PredId, Inputs), Ways>>,
}

impl<'a> Instances<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Self {
        let settings = theory.program.predicates.indices().map(|pred| settings(theory, pred)).collect();
        Instances { theory, checker: Checker::new(theory.program), settings, known: RefCell::default() }
    }

    pub fn ways(&self, heap: &Arc<Heap>, pred: PredId, inputs: Inputs) -> Ways {
        let evaluate = |(_, _, inputs): &(_, _, Inputs)| {
            let found = self.checker.instances(heap, pred, inputs).into_iter();
            let mut ways: Vec<_> =
                found.map(|instance| (instance.args, cells(&instance.footprint))).collect();
            ways.sort_by_key(|(_, own)| own.count_zeros());
            ways.into()
        };
        self.known.borrow_mut().entry((Arc::as_ptr(heap), pred, inputs)).or_insert_with_key(evaluate).clone()
    }
}

pub(super) struct Palette<'a> {
    pub theory: &'a Theory<'a>,
    pub instances: &'a Instances<'a>,
    /// Each with its cost.
    pub predicates: Vec<(PredId, u32)>,
    pub candidates: Candidates,
    /// The nodes that all searches for one procedure may still visit.
    pub nodes: Cell<u32>,
    pub budget: &'a Budget,
}

impl Palette<'_> {
    /// Takes one node, if there is one left.
    pub fn visit(&self) -> bool {
        self.nodes.replace(self.nodes.get().saturating_sub(1)) > 0 && !self.budget.is_late()
    }
}

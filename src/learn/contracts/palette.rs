//! The predicates that descriptions are made of, and where they hold in the sample heaps.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::samples::{Cells, cells};
use crate::ir::PredId;
use crate::prove::{Budget, Theory};
use crate::run::{Arg, Checker, Heap, Value};

/// The ways in which a predicate holds of part of one heap, largest first.
pub(super) type Ways = Rc<[(Vec<Arg>, Cells)]>;

type Inputs = SmallVec<[Value; 4]>;

/// Evaluates each predicate once for each heap and choice of inputs.
pub(super) struct Instances<'a> {
    pub theory: &'a Theory<'a>,
    pub checker: Checker<'a>,
    /// Heaps go by their address in memory, which the samples keep valid.
    known: RefCell<FxHashMap<(*const Heap, PredId, Inputs), Ways>>,
}

impl<'a> Instances<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Self {
        Instances { theory, checker: Checker::new(theory.program), known: RefCell::default() }
    }

    pub fn ways(&self, heap: &Arc<Heap>, pred: PredId, inputs: Inputs) -> Ways {
        let evaluate = |(_, _, inputs): &(_, _, Inputs)| {
            let mut args = vec![None; self.theory.program.predicates[pred].arity];
            self.checker
                .inputs(pred)
                .iter()
                .zip(inputs)
                .for_each(|(&param, &value)| args[param] = Some(value));
            let found = self.checker.instances(heap, pred, &args).into_iter();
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

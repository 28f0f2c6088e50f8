//! What a run records: activations with the cells that they touch, and snapshots of the entry.

use std::sync::Arc;

use index_vec::IndexVec;

use super::{Footprint, Heap, Status, Value};
use crate::ir::{LogicalId, ProcId, Span, VarId};

/// The most activations that one run records, in all and of one procedure.
const ACTIVATIONS: usize = 600;
const ACTIVATIONS_OF_ONE: usize = 200;
/// The most cells that the recorded heaps of one run have together.
const COPIED_CELLS: usize = 200_000;

/// What a run should record.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub activations: bool,
    /// Indices of statements of the entry's outermost block, before which to take snapshots.
    pub points: Vec<usize>,
}

/// One call of a procedure, or one iteration of a loop with all that follow it.
#[derive(Clone, Debug)]
pub struct Activation {
    pub proc: ProcId,
    /// The index of the activation that made the call.
    pub caller: Option<usize>,
    pub site: Span,
    pub args: Vec<Value>,
    /// The caller's variables at the call. Empty if the procedure has called itself.
    pub caller_vars: Vec<Value>,
    pub before: Arc<Heap>,
    /// The cells of `before` that it or its callees read, wrote or freed, or that lie in the footprint of a
    /// callee's written precondition, its own included, or of an assertion.
    pub touched: Footprint,
    /// `None` if it did not return, or if the heap was too large to record.
    pub exit: Option<Exit>,
}

#[derive(Clone, Debug)]
pub struct Exit {
    pub outs: Vec<Value>,
    pub after: Arc<Heap>,
    /// The owned cells of `after` that are touched later or lie in the footprint of the entry's postcondition.
    pub needed: Footprint,
}

/// The state of the entry between two statements of its outermost block.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    /// The index of the next statement.
    pub before: usize,
    pub heap: Heap,
    pub vars: IndexVec<VarId, Value>,
    /// The values that the parameters had at entry.
    pub args: Vec<Value>,
    pub logicals: IndexVec<LogicalId, Value>,
}

/// Records activations. Each cell remembers when it was last touched, so a touch costs the same at any depth.
#[derive(Default)]
pub struct Tracer {
    enabled: bool,
    activations: Vec<Activation>,
    /// When each activation began, and when it ended.
    times: Vec<(u64, Option<u64>)>,
    counts: Vec<usize>,
    clock: u64,
    last_touch: Vec<u64>,
    /// A copy of the heap, as long as that has not changed.
    copy: Option<Arc<Heap>>,
    copied_cells: usize,
}

impl Tracer {
    pub fn new(enabled: bool) -> Tracer {
        Tracer { enabled, ..Tracer::default() }
    }

    pub fn touch(&mut self, address: usize) {
        if self.enabled {
            self.last_touch.resize(self.last_touch.len().max(address + 1), 0);
            self.last_touch[address] = self.clock;
        }
    }

    pub fn touch_all(&mut self, cells: &Footprint) {
        cells.ones().for_each(|address| self.touch(address));
    }

    pub fn heap_changed(&mut self) {
        self.copy = None;
    }

    /// Starts an activation and returns its index, unless a limit is reached.
    pub fn begin(
        &mut self,
        proc: ProcId,
        caller: Option<usize>,
        site: Span,
        args: &[Value],
        caller_vars: Vec<Value>,
        heap: &Heap,
    ) -> Option<usize> {
        if !self.enabled || self.activations.len() == ACTIVATIONS {
            return None;
        }
        self.counts.resize(self.counts.len().max(proc.index() + 1), 0);
        self.counts[proc.index()] += 1;
        if self.counts[proc.index()] > ACTIVATIONS_OF_ONE {
            return None;
        }
        let before = self.share(heap)?;
        let (args, touched) = (args.to_vec(), heap.no_cells());
        self.activations.push(Activation {
            proc,
            caller,
            site,
            args,
            caller_vars,
            before,
            touched,
            exit: None,
        });
        self.clock += 1;
        self.times.push((self.clock, None));
        Some(self.activations.len() - 1)
    }

    pub fn end(&mut self, index: usize, outs: Vec<Value>, heap: &Heap) {
        self.collect_touched(index);
        self.clock += 1;
        self.times[index].1 = Some(self.clock);
        self.activations[index].exit =
            self.share(heap).map(|after| Exit { outs, after, needed: heap.no_cells() });
    }

    pub fn finish(mut self) -> Vec<Activation> {
        for index in 0..self.activations.len() {
            match (self.times[index].1, &mut self.activations[index].exit) {
                (None, _) => self.collect_touched(index),
                (Some(end), Some(Exit { after, needed, .. })) => {
                    let owned =
                        |&cell: &usize| after.get(cell as Value).is_some_and(|c| c.status == Status::Owned);
                    needed.extend(touched_since(&self.last_touch, end, after).filter(owned));
                }
                (Some(_), None) => {}
            }
        }
        self.activations
    }

    fn collect_touched(&mut self, index: usize) {
        let Activation { before, touched, .. } = &mut self.activations[index];
        touched.extend(touched_since(&self.last_touch, self.times[index].0, before));
    }

    fn share(&mut self, heap: &Heap) -> Option<Arc<Heap>> {
        if self.copy.is_none()
            && (self.copied_cells == 0 || self.copied_cells + heap.cells.len() <= COPIED_CELLS)
        {
            self.copied_cells += heap.cells.len();
            self.copy = Some(Arc::new(heap.clone()));
        }
        self.copy.clone()
    }
}

fn touched_since(last_touch: &[u64], time: u64, heap: &Heap) -> impl Iterator<Item = usize> {
    (1..last_touch.len().min(heap.cells.len() + 1)).filter(move |&cell| last_touch[cell] >= time)
}

//! The direct model checker: whether a formula holds of a concrete heap.

use index_vec::IndexVec;

use super::cases::{Definitions, definitions};
use super::interval::Interval;
use super::modes::Modes;
use super::residue::Solution;
use super::search::{Limits, Search};
use super::store::Slot;
use super::{Footprint, Heap, Status, Value};
use crate::ir::{Expr, Formula, LogicalId, PredId, Program, SymbolicHeap, Type, VarId};

const SATISFY: Limits = Limits { steps: 1_000_000, idle: 256 };

/// What the heap says of one parameter of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Exact(Value),
    AtMost(Value),
    AtLeast(Value),
    Between(Value, Value),
    Any,
}

impl Arg {
    /// The values that the parameter can have.
    pub fn range(self) -> Interval {
        match self {
            Arg::Exact(value) => Interval::point(value),
            Arg::AtMost(hi) => Interval::point(hi).downward(),
            Arg::AtLeast(lo) => Interval::point(lo).upward(),
            Arg::Between(lo, hi) => Interval::between(lo, hi),
            Arg::Any => Interval::ALL,
        }
    }

    pub fn new(ty: Type, range: Interval) -> Arg {
        match (range.lower(), range.upper()) {
            (Some(lo), Some(hi)) if lo == hi => Arg::Exact(lo),
            _ if matches!(ty, Type::Ref(_) | Type::Bool | Type::Collection(_)) => Arg::Any,
            (Some(lo), Some(hi)) => Arg::Between(lo, hi),
            (Some(lo), None) => Arg::AtLeast(lo),
            (None, Some(hi)) => Arg::AtMost(hi),
            (None, None) => Arg::Any,
        }
    }
}

/// One way in which a predicate holds of part of a heap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    /// Each parameter on its own: a relation between two of them, such as `lo <= hi`, is not shown.
    pub args: Vec<Arg>,
    pub footprint: Footprint,
}

/// Whether a formula holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Satisfaction {
    /// It holds of the cells `footprint` with these values. One that the heap only bounds is that bound.
    Holds { logicals: IndexVec<LogicalId, Value>, footprint: Footprint },
    /// It certainly does not hold.
    Fails,
    /// A limit was reached, or the formula needs arithmetic or a predicate that is not understood.
    Undecided,
}

/// Checks formulas against heaps. Only owned cells count.
pub struct Checker<'p> {
    pub(super) program: &'p Program,
    pub(super) modes: Modes,
    pub(super) definitions: Definitions,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p Program) -> Checker<'p> {
        Checker { program, modes: Modes::new(program), definitions: definitions(program) }
    }

    /// The reference parameters that should be given: the root, then those that decide where it ends.
    pub fn inputs(&self, pred: PredId) -> &[usize] {
        self.modes.inputs(pred)
    }

    /// The alternatives of `pred`, each with the types of the local variables that follow its parameters.
    pub fn cases(&self, pred: PredId) -> impl Iterator<Item = (&SymbolicHeap, &[Type])> {
        self.definitions[pred].iter().map(|case| (&case.heap, &case.locals[..]))
    }

    /// Whether `formula` holds of part of `heap`, or of all its owned cells if `exact`. A logical variable
    /// that `logicals` gives no value stands for some value.
    pub fn satisfy(
        &self,
        heap: &Heap,
        formula: &Formula,
        logicals: &[Option<Value>],
        vars: &dyn Fn(VarId) -> Value,
        exact: bool,
    ) -> Satisfaction {
        self.satisfy_counting(heap, formula, logicals, vars, exact).0
    }

    /// The same, with the number of elements in the collections that were computed on the way.
    pub(super) fn satisfy_counting(
        &self,
        heap: &Heap,
        formula: &Formula,
        logicals: &[Option<Value>],
        vars: &dyn Fn(VarId) -> Value,
        exact: bool,
    ) -> (Satisfaction, usize) {
        let mut search = Search::new(self.program, &self.modes, &self.definitions, heap, SATISFY);
        let mut count = logicals.len();
        for expr in formula.exprs() {
            expr.visit(&mut |part| match *part {
                Expr::Var(var) => _ = search.store.declare(var, Interval::point(vars(var))),
                Expr::Logical(id) => count = count.max(id.index() + 1),
                _ => {}
            });
        }
        let frame = search.store.fresh_frame((0..count).map(|index| given(logicals, index, Interval::ALL)));
        let slots: Vec<Slot> = (0..count).map(|index| search.store.slot(frame, index)).collect();
        let owned = exact.then(|| heap.cells.iter().filter(|cell| cell.status == Status::Owned).count());
        search.for_formula(&formula.cases, frame);
        while search.advance() {
            if owned.is_some_and(|owned| owned != search.taken.len()) {
                continue;
            }
            match search.store.complete(&slots) {
                Solution::Found => {
                    let logicals = slots.iter().map(|&slot| search.store.get(slot).tightest()).collect();
                    let answer = Satisfaction::Holds { logicals, footprint: search.footprint };
                    return (answer, search.store.elements_made.get());
                }
                Solution::Impossible => {}
                Solution::Unknown => search.incomplete = true,
            }
        }
        let answer = if search.incomplete { Satisfaction::Undecided } else { Satisfaction::Fails };
        (answer, search.store.elements_made.get())
    }
}

pub(super) fn given(values: &[Option<Value>], index: usize, otherwise: Interval) -> Interval {
    values.get(index).copied().flatten().map_or(otherwise, Interval::point)
}

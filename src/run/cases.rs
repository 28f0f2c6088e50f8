//! Predicate definitions, prepared for unfolding.

use index_vec::IndexVec;

use super::interval::Interval;
use super::peel;
use super::store::{Frame, Store, domain};
use crate::ir::{Atom, Expr, LogicalId, PredId, Predicate, Program, SymbolicHeap, Type};

/// One alternative of a predicate. Its logical variables are the parameters, then `locals`.
pub struct Case {
    arity: usize,
    pub locals: Vec<Type>,
    /// The cells stand before the instances.
    pub heap: SymbolicHeap,
}

/// The cases of every predicate.
pub type Definitions = IndexVec<PredId, Vec<Case>>;

pub fn definitions(program: &Program) -> Definitions {
    program.predicates.iter().map(cases).collect()
}

/// Alternatives that differ only in their pure facts become one, so that a search does not walk the same
/// cells once for each.
fn cases(pred: &Predicate) -> Vec<Case> {
    let mut merged: Vec<Case> = Vec::new();
    for case in pred.body.cases.iter().map(|case| Case::new(pred, case)) {
        match merged
            .iter_mut()
            .find(|known| known.heap.atoms == case.heap.atoms && known.locals == case.locals)
        {
            Some(known) if !case.heap.atoms.is_empty() => {
                let alternatives = [std::mem::take(&mut known.heap.pure), case.heap.pure];
                known.heap.pure = vec![Expr::any(alternatives.map(Expr::all))];
            }
            _ => merged.push(case),
        }
    }
    merged
}

impl Case {
    /// Numbers the local variables in the order in which they occur.
    fn new(pred: &Predicate, case: &SymbolicHeap) -> Case {
        let mut sorted = case.clone();
        sorted.atoms.sort_by_key(|atom| matches!(atom, Atom::Instance { .. }));
        let mut order: Vec<LogicalId> = Vec::new();
        let mut renumber = |variable: &Expr| match *variable {
            Expr::Logical(id) if id.index() >= pred.arity => {
                let position = order.iter().position(|known| *known == id).unwrap_or_else(|| {
                    order.push(id);
                    order.len() - 1
                });
                Some(Expr::Logical(LogicalId::new(pred.arity + position)))
            }
            _ => None,
        };
        let mut heap = sorted.map(&mut |expr| expr.substitute(&mut renumber));
        let mut locals = order.iter().map(|&id| pred.logicals[id].ty).collect();
        peel::put_together(&mut heap, pred.arity, &mut locals);
        Case { arity: pred.arity, locals, heap }
    }

    /// A frame for this case, whose parameters are the slots of `args`.
    pub fn frame(&self, store: &mut Store, args: Frame) -> Frame {
        store.derived_frame(args, self.arity, self.locals.iter().map(|&ty| domain(ty)))
    }
}

/// The values that each parameter of `pred` admits.
pub fn parameter_domains(pred: &Predicate) -> impl Iterator<Item = Interval> {
    pred.params().iter().map(|param| domain(param.ty))
}

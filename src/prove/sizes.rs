//! The number of cells in an instance, which strict proofs keep track of.
//!
//! It is what `\cells` counts, and what the bound on the heap speaks of. The bound reaches a predicate's
//! parameters through facts such as `n <= \cells`, which are proved here.

use super::budget::Budget;
use super::engine::Engine;
use super::facts::Origin;
use super::state::{Chunk, Lineage, State};
use super::terms::{Env, Namer};
use super::theory::Theory;
use crate::arith::{Constraint, Linear, Term};
use crate::ir::{
    Atom, BinOp, Contract, Expr, Function, LogicalId, PredId, Predicate, SymbolicHeap, Type, closure,
};

/// A strict proof assumes that the heap has fewer cells than this.
pub const HEAP_BOUND: i64 = 1 << 30;

/// Steps allowed for one pass over one predicate. A candidate that is not proved in time is dropped.
const STEPS: u64 = 50_000;

const ALL: Expr = Expr::Cells(None);

/// The number of cells in these chunks.
pub(super) fn total<'c>(chunks: impl IntoIterator<Item = &'c Chunk>) -> Linear {
    chunks.into_iter().fold(Linear::constant(0), |sum, chunk| sum.plus(&chunk.size()))
}

/// The numbers among a predicate's parameters, and the sizes of its collections.
fn numbers(predicate: &Predicate) -> impl Iterator<Item = Expr> {
    predicate.params().iter().enumerate().filter_map(|(index, param)| {
        let name = Expr::Logical(LogicalId::new(index));
        match param.ty {
            Type::Int => Some(name),
            Type::Collection(of) => Some(of.apply(Function::Size, [name])),
            _ => None,
        }
    })
}

fn at_most(a: &Expr, b: &Expr) -> Expr {
    Expr::binary(BinOp::Le, a.clone(), b.clone())
}

impl State {
    /// **Heap bound.** The chunks are separate parts of a heap, which is assumed to have fewer than 2^30 cells.
    pub fn assume_heap_bound(&mut self) {
        self.assume(Constraint::lt(&total(&self.heap), &Linear::constant(HEAP_BOUND)), Origin::Bound);
    }

    /// The same bound counts the elements of arrays, so it holds of the collection in any one field.
    pub fn assume_length_bound(&mut self, field: &Term) {
        if let &Term::Collection(elements) = field {
            self.assume(Constraint::lt(&self.size(elements), &Linear::constant(HEAP_BOUND)), Origin::Bound);
        }
    }
}

impl Theory<'_> {
    /// Finds the parameters that are at most, or at least, the number of cells. As for any summary, the candidates
    /// are assumed of the inner instances, and those that do not follow for the whole are dropped.
    pub(super) fn prove_sizes(&mut self, preds: &[PredId]) {
        for &pred in preds {
            if self.unsupported([pred]).is_none() {
                let bounds = |number: Expr| [at_most(&number, &ALL), at_most(&ALL, &number)];
                self.summaries[pred].sizes =
                    numbers(&self.program.predicates[pred]).flat_map(bounds).collect();
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &pred in preds {
                let kept = self.timed(STEPS, |budget| self.weed_sizes(pred, budget));
                changed |= kept.len() < self.summaries[pred].sizes.len();
                self.summaries[pred].sizes = kept;
            }
        }
        for &pred in preds {
            let summary = &mut self.summaries[pred];
            let is_exact = |it: &Expr| {
                [at_most(it, &ALL), at_most(&ALL, it)].iter().all(|bound| summary.sizes.contains(bound))
            };
            summary.size = numbers(&self.program.predicates[pred]).find(is_exact);
        }
    }

    fn weed_sizes(&self, pred: PredId, budget: &Budget) -> Vec<Expr> {
        let mut engine = Engine::new(self, budget);
        let mut facts = self.summaries[pred].sizes.clone();
        for case in &self.program.predicates[pred].body.cases {
            let (mut state, args) = self.arbitrary(pred);
            state.strict = true;
            let mut env = self.parameters(pred, &args);
            self.produce(&mut state, case, &mut env, &Lineage::default());
            env.cells = vec![(None, total(&state.heap))];
            facts.retain(|fact| {
                let fact = env.truth(fact, &mut state);
                engine.implies(&state, &fact) == Ok(true)
            });
        }
        facts
    }

    /// **Size.** An instance has a finite number of cells, which is 0 exactly if it is empty. `env` has its arguments.
    pub(super) fn size_of(
        &self,
        state: &mut State,
        pred: PredId,
        env: &mut Env,
        empty: &Constraint,
    ) -> Linear {
        let (summary, zero) = (&self.summaries[pred], Linear::constant(0));
        if !state.strict {
            return zero;
        }
        let size = match &summary.size {
            Some(size) => env.value(size, state).number(),
            None => state.fresh(Type::Int).number(),
        };
        env.cells = vec![(None, size.clone())];
        let mut facts: Vec<Constraint> = summary.sizes.iter().map(|fact| env.truth(fact, state)).collect();
        facts.extend([
            Constraint::le(&zero, &size),
            Constraint::any([empty.clone(), Constraint::lt(&zero, &size)]),
            Constraint::any([empty.negated(), Constraint::le(&size, &zero)]),
        ]);
        state.assume(Constraint::all(facts), Origin::Implied);
        size
    }

    /// Whether a term is a sum of constants and of numbers that are each at most the cells of an instance in the
    /// precondition. It can then fall only as often as there are cells.
    pub(super) fn counts_cells(&self, contract: &Contract, term: &Expr) -> bool {
        let measures = |atom: &Atom| {
            let Atom::Instance { pred, args } = atom else { return false };
            self.summaries[*pred].sizes.iter().any(|fact| fact.with_logicals(args) == at_most(term, &ALL))
        };
        match term {
            Expr::Int(_) | Expr::Cells(_) => true,
            Expr::Binary(BinOp::Add, a, b) => {
                self.counts_cells(contract, a) && self.counts_cells(contract, b)
            }
            _ => contract.requires.cases.iter().all(|case| case.atoms.iter().any(measures)),
        }
    }

    /// The reference at which an atom starts to own cells.
    pub fn root_of<'h>(&self, atom: &'h Atom) -> Option<&'h Expr> {
        match atom {
            Atom::Cell { root, .. } => Some(root),
            Atom::Instance { pred, args } => args.get(self.root(*pred)?),
        }
    }

    /// The values of `\cells` and of each `\cells(x)`, if the atoms of `heap` have these sizes. `x` leads to the
    /// atoms that start at it, and to those that start at a field or an argument of one that it leads to.
    pub(super) fn count_cells(&self, heap: &SymbolicHeap, sizes: &[Linear]) -> Vec<(Option<Expr>, Linear)> {
        let sum =
            |atoms: Vec<usize>| atoms.into_iter().fold(Linear::constant(0), |sum, at| sum.plus(&sizes[at]));
        let starting_at = |reference: &Expr| -> Vec<usize> {
            (0..sizes.len()).filter(|&at| self.root_of(&heap.atoms[at]) == Some(reference)).collect()
        };
        let next = |at: usize| heap.atoms[at].exprs().into_iter().flat_map(starting_at).collect();
        let mut counts = vec![(None, sum((0..sizes.len()).collect()))];
        for root in heap.atoms.iter().filter_map(|atom| self.root_of(atom)) {
            counts.push((Some(root.clone()), sum(closure(starting_at(root), next))));
        }
        counts
    }
}

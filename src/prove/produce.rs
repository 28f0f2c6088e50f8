//! Adding formulas to a state, and unfolding its instances.

use std::rc::Rc;

use super::facts::Origin;
use super::sizes::total;
use super::state::{Cell, Chunk, Instance, Lineage, Rank, State};
use super::terms::{Env, Namer};
use super::theory::Theory;
use crate::arith::{Constraint, Linear, Reference, Term};
use crate::ir::{Atom, BinOp, Expr, Formula, PredId, SymbolicHeap, Type};

/// A cell that a chunk owns unless the chunk is empty.
pub(super) struct Owned {
    pub address: Reference,
    /// A type that admits the cell's class.
    pub ty: Type,
    /// Whether the address is null when the chunk is empty.
    null_if_empty: bool,
}

impl<'p> Theory<'p> {
    /// **Produce.** From `S`, get `S ** heap`. Variables that `env` leaves open get new values, which is
    /// right both for those that stand for some value and for those that stand for every value.
    pub(super) fn produce(&self, state: &mut State, heap: &SymbolicHeap, env: &mut Env, lineage: &Lineage) {
        for fact in &heap.pure {
            name_by_equation(fact, env, state);
            let constraint = env.truth(fact, state);
            state.assume(constraint, Origin::Stated);
        }
        for atom in &heap.atoms {
            let chunk = match atom {
                Atom::Cell { root, class, fields } => {
                    let root = env.reference(root, state);
                    let decls = self.program.classes[*class].fields.iter_enumerated();
                    let fields =
                        decls.map(|(field, decl)| match fields.iter().find(|given| given.0 == field) {
                            Some((_, value)) => env.term(value, decl.ty, state),
                            None => state.fresh(decl.ty),
                        });
                    let cell = Cell { fields: fields.collect(), root, class: *class };
                    for (decl, value) in self.program.classes[*class].fields.iter().zip(&cell.fields) {
                        state.assume_range(decl, value);
                    }
                    if let Some(outside) = lineage.avoids {
                        state.assume(Constraint::distinct(cell.root, outside), Origin::Implied);
                    }
                    Chunk::Cell(Rc::new(cell))
                }
                Atom::Instance { pred, args } => {
                    let args = env.terms(args, self.program.predicates[*pred].params(), state);
                    Chunk::Instance(Rc::new(self.summarise(state, *pred, args, lineage.clone())))
                }
            };
            if lineage.initial {
                state.initial.push(chunk.clone());
            }
            self.add(state, chunk);
        }
    }

    /// **Summary.** An instance is empty and satisfies what is proved of all empty instances of its
    /// predicate, or is not and satisfies what is proved of the others.
    fn summarise(&self, state: &mut State, pred: PredId, args: Vec<Term>, lineage: Lineage) -> Instance {
        let summary = &self.summaries[pred];
        let mut env = self.parameters(pred, &args);
        let empty = match &summary.emptiness {
            Some(test) => env.truth(test, state),
            None => Constraint::le(&state.fresh(Type::Bool).number(), &Linear::constant(0)),
        };
        let mut all = |facts: &[Expr]| Constraint::all(facts.iter().map(|fact| env.truth(fact, state)));
        let (always, if_empty, otherwise) =
            (all(&summary.always), all(&summary.if_empty), all(&summary.otherwise));
        let cases =
            [Constraint::any([empty.negated(), if_empty]), Constraint::any([empty.clone(), otherwise])];
        state.assume(Constraint::all([always].into_iter().chain(cases)), Origin::Implied);
        let size = self.size_of(state, pred, &mut env, &empty);
        Instance { pred, args, empty, size, lineage }
    }

    /// **Separation.** A cell is not null, and cells of different chunks are different. That is said
    /// of all references whose types admit a common class; the others are never compared.
    pub(super) fn add(&self, state: &mut State, chunk: Chunk) {
        let mut facts = Vec::new();
        if let Chunk::Cell(cell) = &chunk {
            facts.push(Constraint::distinct(cell.root, Reference::Null));
        }
        for new in self.owned(&chunk) {
            for other in &state.heap {
                for old in self.owned(other).filter(|old| self.program.may_alias(old.ty, new.ty)) {
                    let distinct = Constraint::distinct(new.address, old.address);
                    let against_cell = new.null_if_empty && other.as_cell().is_some()
                        || old.null_if_empty && chunk.as_cell().is_some();
                    facts.push(if against_cell {
                        distinct
                    } else {
                        Constraint::any([distinct, chunk.empty(), other.empty()])
                    });
                }
            }
        }
        state.assume(Constraint::all(facts), Origin::Implied);
        state.heap.push(chunk);
    }

    /// The cells of a chunk that have a name.
    pub(super) fn owned<'a>(&'a self, chunk: &'a Chunk) -> impl Iterator<Item = Owned> + 'a {
        let cell = chunk.as_cell().map(|cell| Owned {
            address: cell.root,
            ty: Type::Ref(cell.class),
            null_if_empty: false,
        });
        let parameters = chunk.as_instance().into_iter().flat_map(|instance| {
            self.summaries[instance.pred].allocated.iter().map(|param| Owned {
                address: instance.args[param.index].reference(),
                ty: Type::Ref(param.class),
                null_if_empty: param.null_if_empty,
            })
        });
        cell.into_iter().chain(parameters)
    }

    /// The environment of a predicate's definition for these arguments.
    pub(super) fn parameters(&self, pred: PredId, args: &[Term]) -> Env<'p> {
        let mut env = Env::new(&[], &self.program.predicates[pred].logicals.raw);
        env.logicals.iter_mut().zip(args).for_each(|(slot, arg)| *slot = Some(arg.clone()));
        env
    }

    /// **Unfold.** An instance satisfies one of the cases of its definition. Gives a state for each.
    pub(super) fn unfold(&self, state: &State, at: usize) -> Vec<State> {
        let Some(instance) = state.heap[at].as_instance() else { return vec![state.clone()] };
        let env = self.parameters(instance.pred, &instance.args);
        self.replace(state, at, &self.program.predicates[instance.pred].body, &env)
    }

    /// Puts each case of `formula` in the place of the instance at `at`, whose cells it describes.
    pub(super) fn replace(&self, state: &State, at: usize, formula: &Formula, env: &Env) -> Vec<State> {
        let mut rest = state.clone();
        let Chunk::Instance(instance) = rest.heap.remove(at) else { return vec![state.clone()] };
        rest.initial.retain(|chunk| !chunk.as_instance().is_some_and(|other| Rc::ptr_eq(other, &instance)));
        let replaced = |case: &SymbolicHeap| {
            let has_cell = case.atoms.iter().any(|atom| matches!(atom, Atom::Cell { .. }));
            let mut lineage = Lineage { age: instance.lineage.age + 1, ..instance.lineage.clone() };
            if has_cell && lineage.rank == Rank::NoLarger {
                lineage.rank = Rank::Smaller;
            }
            let mut state = rest.clone();
            self.produce(&mut state, case, &mut env.clone(), &lineage);
            let parts_empty = Constraint::all(state.heap[rest.heap.len()..].iter().map(Chunk::empty));
            let agree = [
                Constraint::any([instance.empty.negated(), parts_empty.clone()]),
                Constraint::any([instance.empty.clone(), parts_empty.negated()]),
            ];
            state.assume(Constraint::all(agree), Origin::Implied);
            if state.strict {
                let parts = total(&state.heap[rest.heap.len()..]);
                state.assume(Constraint::equal(&instance.size, &parts), Origin::Implied);
            }
            state
        };
        formula.cases.iter().map(replaced).collect()
    }
}

/// Gives a variable without a value the reference that `fact` equates it with, so that aliases are one term.
fn name_by_equation(fact: &Expr, env: &mut Env, state: &mut State) {
    let Expr::Binary(BinOp::Same, a, b) = fact else { return };
    for (open, other) in [(a, b), (b, a)] {
        if let Some((None, ty)) = env.slot(open) {
            let value = env.term(other, ty, state);
            if let Some((slot, _)) = env.slot(open) {
                *slot = Some(value);
            }
        }
    }
}

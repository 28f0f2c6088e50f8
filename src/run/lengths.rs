//! How many elements each array of an input has, where the precondition leaves that open.

use fastrand::Rng;

use super::draft::{Hole, representable};
use super::interval::Interval;
use super::spelling::{Spelling, certain};
use super::store::{Slot, Store};
use crate::ir::{BinOp, Collection, Decl, Expr, Function, LogicalId};

/// The lengths up to this are tried if the wished one does not fit.
const SHORT: usize = 12;

/// The collections in the fields of an input, and the elements that have been made for them.
pub struct Lengths<'d> {
    /// Those that have not been looked at yet, each with the length that is wished for.
    pub open: Vec<(Hole<'d>, usize)>,
    /// Further lengths that the precondition may ask for.
    pub constants: Vec<usize>,
    /// The new slots, which are numbered after those of the store.
    pub elements: Vec<Decl>,
    /// The facts that tie each collection to its slots.
    pub equations: Vec<Expr>,
}

fn slot_name(slot: Slot) -> Expr {
    Expr::Logical(LogicalId::new(slot))
}

impl Lengths<'_> {
    /// Gives members to the next collection that has none. Returns whether there was one.
    pub fn define_next(
        &mut self,
        spelling: &mut Spelling,
        facts: &[Expr],
        store: &Store,
        rng: &mut Rng,
    ) -> bool {
        self.open.retain(|(hole, _)| !spelling.defined.contains_key(&slot_name(hole.slot)));
        let Some((hole, wish)) = self.open.pop() else { return false };
        let Some(of) = hole.decl.ty.collection() else { return false };
        let (name, first) = (slot_name(hole.slot), store.slot_count() + self.elements.len());
        let element = Decl { ty: of.element.ty(), ..hole.decl.clone() };
        let mut others: Vec<usize> = (0..=SHORT).collect();
        rng.shuffle(&mut others);
        // Another array may have to be as long as one that has its length already.
        others.extend(spelling.defined.values().map(|(_, members)| members.len()).max());
        others.extend(&self.constants);
        let about: Vec<&Expr> = facts.iter().filter(|fact| fact.mentions(&name)).collect();
        for length in [wish].into_iter().chain(others) {
            let members = (first..first + length).map(|slot| certain(slot_name(slot))).collect();
            spelling.defined.insert(name.clone(), (of.kind, members));
            let spelled: Vec<Expr> = about.iter().filter_map(|fact| spelling.spell(fact)).collect();
            let ranges = self.elements.iter().chain(vec![&element; length]).map(representable);
            if may_hold(&spelled, store, ranges) {
                self.add(name, of, first, vec![element; length]);
                return true;
            }
        }
        // No length fits, and the input will fail to meet the facts.
        spelling.defined.insert(name.clone(), (of.kind, Vec::new()));
        self.add(name, of, first, Vec::new());
        true
    }

    fn add(&mut self, name: Expr, of: Collection, first: Slot, elements: Vec<Decl>) {
        let members: Vec<Expr> = (first..first + elements.len()).map(slot_name).collect();
        self.equations.push(Expr::binary(BinOp::Eq, name, of.apply(Function::Literal, members)));
        self.elements.extend(elements);
    }
}

/// Whether propagation finds no contradiction in facts over the slots of `store` and some further ones.
fn may_hold(facts: &[Expr], store: &Store, further: impl Iterator<Item = Interval>) -> bool {
    let mut trial = Store::new();
    let frame = trial.fresh_frame((0..store.slot_count()).map(|slot| store.get(slot)).chain(further));
    facts.iter().all(|fact| trial.assume(fact, frame)) && trial.propagate()
}

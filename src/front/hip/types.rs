//! Type inference for predicate parameters and logical variables, by unification.

use index_vec::IndexVec;

use crate::ir::{Collection, Element, Kind, Type};

index_vec::define_index_type! {
    /// A type that may not be known yet.
    pub struct Slot = u32;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Knowledge {
    Nothing,
    /// It is a reference, of a class yet unknown.
    Reference,
    /// It is an integer or a reference, since a bag holds it.
    Element,
    /// It is a bag, whose elements have this type.
    Bag(Slot),
    /// It is never a collection.
    Is(Type),
}

#[derive(Default)]
pub struct Types {
    parents: IndexVec<Slot, Slot>,
    /// Up to date for roots only.
    knowledge: IndexVec<Slot, Knowledge>,
}

impl Types {
    pub fn fresh(&mut self, knowledge: Knowledge) -> Slot {
        self.parents.push(self.parents.next_idx());
        self.knowledge.push(knowledge)
    }

    pub fn known(&mut self, ty: Type) -> Slot {
        let knowledge = match ty {
            Type::Collection(of) => Knowledge::Bag(self.known(of.element.ty())),
            _ => Knowledge::Is(ty),
        };
        self.fresh(knowledge)
    }

    fn root(&mut self, mut slot: Slot) -> Slot {
        while self.parents[slot] != slot {
            self.parents[slot] = self.parents[self.parents[slot]];
            slot = self.parents[slot];
        }
        slot
    }

    pub fn get(&mut self, slot: Slot) -> Knowledge {
        let root = self.root(slot);
        self.knowledge[root]
    }

    /// Makes the two types one, or gives both if they cannot be.
    pub fn unify(&mut self, a: Slot, b: Slot) -> Result<(), [Knowledge; 2]> {
        let (a, b) = (self.root(a), self.root(b));
        self.knowledge[a] = match [self.knowledge[a], self.knowledge[b]] {
            [Knowledge::Nothing, other] | [other, Knowledge::Nothing] => other,
            [Knowledge::Reference, Knowledge::Is(ty)] | [Knowledge::Is(ty), Knowledge::Reference]
                if ty.is_ref() =>
            {
                Knowledge::Is(ty)
            }
            [Knowledge::Element, Knowledge::Reference] | [Knowledge::Reference, Knowledge::Element] => {
                Knowledge::Reference
            }
            [Knowledge::Element, Knowledge::Is(ty)] | [Knowledge::Is(ty), Knowledge::Element]
                if ty.element().is_some() =>
            {
                Knowledge::Is(ty)
            }
            [Knowledge::Bag(one), Knowledge::Bag(other)] => {
                self.unify(one, other)?;
                Knowledge::Bag(one)
            }
            [one, other] if one == other => one,
            clash => return Err(clash),
        };
        self.parents[b] = a;
        Ok(())
    }

    /// Fixes the type for good. One that nothing constrains is an integer, or `reference` if it is one.
    pub fn settle(&mut self, slot: Slot, reference: Type) -> Type {
        let root = self.root(slot);
        let ty = match self.knowledge[root] {
            Knowledge::Bag(element) => {
                // `unify` lets no other type into a bag.
                let element = self.settle(element, reference).element().unwrap_or(Element::Int);
                return Type::Collection(Collection { kind: Kind::Set, element });
            }
            Knowledge::Nothing | Knowledge::Element => Type::Int,
            Knowledge::Reference => reference,
            Knowledge::Is(ty) => ty,
        };
        self.knowledge[root] = Knowledge::Is(ty);
        ty
    }
}

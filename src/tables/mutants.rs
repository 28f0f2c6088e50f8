//! The rows that a mutation can change, and the graph that results from one.

use super::store::{GraphId, Tables};
use crate::facts::TermId;
use crate::ir::{ClassId, FieldId, Type, closure, print};
use crate::run::{Cell, Status, Value};
use crate::system::limits;

/// Where a value is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Variable(TermId),
    Field(Value, FieldId),
}

/// A row of `points` or `value` for a variable, or of `field` or `data` for a field.
#[derive(Clone, Copy, Debug)]
pub struct Stored {
    pub slot: Slot,
    pub ty: Type,
    pub value: Value,
}

#[derive(Clone, Copy, Debug)]
pub enum Mutation {
    Set(Slot, Value),
    /// To a new cell whose fields are all null or 0.
    Fresh(Slot),
    Swap(Slot, Slot),
}

impl Tables<'_> {
    /// The variables, but for collections: a word is no number that could be changed or compared.
    pub fn variable_rows(&self, id: GraphId) -> Vec<Stored> {
        let rows = self.vocabulary.within(0).map(|term| self.stored(id, Slot::Variable(term)));
        rows.filter(|row| row.ty.collection().is_none()).collect()
    }

    /// The fields of the owned cells, likewise.
    pub fn field_rows(&self, id: GraphId) -> Vec<Stored> {
        let owned = self.heap(id).iter().filter(|(_, cell)| cell.status == Status::Owned);
        let slots = owned.flat_map(|(address, _)| self.slots_of(id, address));
        slots.map(|slot| self.stored(id, slot)).filter(|row| row.ty.collection().is_none()).collect()
    }

    /// The rows of `cell`.
    pub fn cell_rows(&self, id: GraphId) -> impl ExactSizeIterator<Item = (Value, ClassId)> {
        self.heap(id).cells.iter().enumerate().map(|(at, cell)| (at as Value + 1, cell.class))
    }

    /// The graph that a mutation turns another into. It may be one that the tables already have.
    pub fn mutant(&mut self, id: GraphId, mutation: Mutation) -> GraphId {
        limits::poll();
        let mut graph = self.graph(id);
        let changes = match mutation {
            Mutation::Set(slot, value) => vec![(slot, value)],
            Mutation::Swap(a, b) => vec![(a, self.stored(id, b).value), (b, self.stored(id, a).value)],
            Mutation::Fresh(slot) => {
                let Type::Ref(class) = self.stored(id, slot).ty else { return id };
                let fields = self.program.classes[class].fields.iter().map(|_| 0).collect();
                vec![(slot, graph.heap.allocate(Cell { class, status: Status::Owned, fields }))]
            }
        };
        for (slot, value) in changes {
            match slot {
                Slot::Variable(term) => graph.roots[term.index()] = value,
                Slot::Field(address, field) => graph.heap.cells[address as usize - 1].fields[field] = value,
            }
        }
        self.add(graph)
    }

    /// A mutation of a graph as a statement, such as `x.next = y`.
    pub fn statement(&self, id: GraphId, mutation: Mutation) -> String {
        let name = |slot| self.slot_name(id, slot);
        match mutation {
            Mutation::Swap(a, b) => format!("swap {} and {}", name(a), name(b)),
            Mutation::Fresh(slot) => {
                format!("{} = new {}", name(slot), print::type_name(self.program, self.stored(id, slot).ty))
            }
            Mutation::Set(slot, value) => {
                let value = match self.stored(id, slot).ty {
                    Type::Ref(_) if value != 0 => self.path_to(id, value),
                    Type::Ref(_) => "null".into(),
                    Type::Bool => (value != 0).to_string(),
                    _ => value.to_string(),
                };
                format!("{} = {value}", name(slot))
            }
        }
    }

    fn cell_at(&self, id: GraphId, address: Value) -> &Cell {
        &self.heap(id).cells[address as usize - 1]
    }

    fn slots_of(&self, id: GraphId, address: Value) -> impl Iterator<Item = Slot> {
        self.cell_at(id, address).fields.indices().map(move |field| Slot::Field(address, field))
    }

    fn stored(&self, id: GraphId, slot: Slot) -> Stored {
        match slot {
            Slot::Variable(term) => {
                Stored { slot, ty: self.vocabulary.terms[term].ty, value: self.value(id, term).unwrap_or(0) }
            }
            Slot::Field(address, field) => {
                let cell = self.cell_at(id, address);
                Stored {
                    slot,
                    ty: self.program.classes[cell.class].fields[field].ty,
                    value: cell.fields[field],
                }
            }
        }
    }

    fn slot_name(&self, id: GraphId, slot: Slot) -> String {
        match slot {
            Slot::Variable(term) => self.vocabulary.terms[term].name.clone(),
            Slot::Field(address, field) => {
                let class = &self.program.classes[self.cell_at(id, address).class];
                format!("{}.{}", self.path_to(id, address), class.fields[field].name)
            }
        }
    }

    /// A shortest path to a cell, or its number if no variable leads to it.
    fn path_to(&self, id: GraphId, address: Value) -> String {
        let target = |slot: Slot| self.stored(id, slot).value;
        let leads = |slot: &Slot| self.stored(id, *slot).ty.is_ref() && target(*slot) != 0;
        let variables = self.vocabulary.within(0).map(Slot::Variable).filter(leads);
        let slots = closure(variables, |slot| self.slots_of(id, target(slot)).filter(leads).collect());
        match slots.into_iter().find(|&slot| target(slot) == address) {
            Some(slot) => self.slot_name(id, slot),
            None => format!("#{address}"),
        }
    }
}

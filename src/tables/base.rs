//! Looks up rows of the base tables.

use super::store::{GraphId, Tables};
use crate::facts::{Cells, addresses, cell};
use crate::ir::{ClassId, FieldId, Type, closure};
use crate::run::{Status, Value, references};

impl Tables<'_> {
    /// The table `cell` of one graph.
    pub fn cells(&self, id: GraphId) -> Cells {
        self.heap(id).iter().fold(0, |set, (address, _)| set | cell(address))
    }

    /// The table `owned` of one graph.
    pub fn owned_cells(&self, id: GraphId) -> Cells {
        let owned = self.heap(id).iter().filter(|(_, object)| object.status == Status::Owned);
        owned.fold(0, |set, (address, _)| set | cell(address))
    }

    /// The class in the row of `cell`.
    pub fn class(&self, id: GraphId, address: Value) -> Option<ClassId> {
        Some(self.heap(id).get(address)?.class)
    }

    /// The cells whose class passes a test.
    pub fn cells_of(&self, id: GraphId, test: impl Fn(ClassId) -> bool) -> Cells {
        let passing = self.heap(id).iter().filter(|(_, object)| test(object.class));
        passing.fold(0, |set, (address, _)| set | cell(address))
    }

    /// The elements of the arrays and collections among `holders`.
    pub fn elements_of(&self, id: GraphId, holders: Cells) -> Cells {
        let mut found = 0;
        for (_, object) in self.heap(id).iter().filter(|(address, _)| holders & cell(*address) != 0) {
            if self.program.classes[object.class].contents().is_some() {
                found |= object.references(self.program).into_iter().fold(0, |set, it| set | cell(it));
            }
        }
        found
    }

    /// The cells that some others lead to, themselves included.
    pub fn reached(&self, id: GraphId, from: Cells) -> Cells {
        let next =
            |address| self.heap(id).get(address).map(|it| it.references(self.program)).unwrap_or_default();
        closure(addresses(from), next).into_iter().fold(0, |set, address| set | cell(address))
    }

    /// The row of `field` or `data` for one cell and field.
    pub fn field(&self, id: GraphId, address: Value, field: FieldId) -> Option<Value> {
        let object = self.heap(id).get(address).filter(|object| object.status == Status::Owned)?;
        object.fields.get(field).copied()
    }

    /// Whether `field` leads from the cells `from` to all of `wanted`, through the cells `within` alone. A search
    /// asks this to give up early, with other cells at each step, so it is no table.
    pub fn connects(&self, id: GraphId, from: Cells, wanted: Cells, within: Cells) -> bool {
        let heap = self.heap(id);
        let mut reached = from & within;
        let mut newest = reached;
        while wanted & !reached != 0 && newest != 0 {
            let mut next = 0;
            for object in addresses(newest).filter_map(|address| heap.get(address)) {
                for (decl, &value) in self.program.classes[object.class].fields.iter().zip(&object.fields) {
                    next |= match decl.ty {
                        Type::Ref(_) => cell(value),
                        ty => references(ty, value).into_iter().fold(0, |set, address| set | cell(address)),
                    };
                }
            }
            newest = next & within & !reached;
            reached |= newest;
        }
        wanted & !reached == 0
    }
}

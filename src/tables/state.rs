//! Memory graphs as users see them.

use super::{GraphId, Tables};
use crate::ir::{Decl, Program};
use crate::report::{Binding, Cell, State};
use crate::run::{Heap, Status};

impl Tables<'_> {
    pub fn state(&self, id: GraphId) -> State {
        let roots = self.vocabulary.terms.iter().zip(self.graph(id).roots);
        let variables = roots.map(|(term, value)| Binding::of(&Decl::new(&term.name, term.ty), value));
        State { variables: variables.collect(), heap: cells(self.program, self.heap(id)) }
    }
}

pub fn cells(program: &Program, heap: &Heap) -> Vec<Cell> {
    let cells = heap.iter().map(|(id, cell)| {
        let class = &program.classes[cell.class];
        let note = match cell.status {
            Status::Owned => None,
            Status::Foreign => Some("not owned".into()),
            Status::Freed => Some("freed".into()),
        };
        let fields =
            class.fields.iter().zip(&cell.fields).map(|(decl, &value)| Binding::of(decl, value)).collect();
        Cell { id, class: class.name.clone(), fields, note }
    });
    cells.collect()
}

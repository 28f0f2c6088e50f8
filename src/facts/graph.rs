//! Memory graphs in a canonical form, so that equal states are evaluated once.

use crate::ir::{Program, Type};
use crate::run::{Heap, Status, Value, renumbered};

/// A heap and the value of each root of a [`Vocabulary`](super::Vocabulary).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    pub heap: Heap,
    pub roots: Vec<Value>,
}

impl Graph {
    /// The same graph with its cells numbered breadth first from the roots, which have these types. Cells
    /// that no root reaches are dropped, except owned ones if `leaks` matter.
    pub fn canonical(mut self, program: &Program, types: impl Iterator<Item = Type>, leaks: bool) -> Graph {
        let mut walk = Walk {
            program,
            old: &self.heap,
            numbers: vec![0; self.heap.cells.len() + 1],
            new: Heap::default(),
        };
        let mut collections = Vec::new();
        for (root, ty) in self.roots.iter_mut().zip(types) {
            match ty {
                Type::Ref(_) => *root = walk.number(*root),
                Type::Collection(_) => collections.push((root, ty)),
                _ => {}
            }
        }
        let mut done = walk.follow(0);
        // The order of a set of cells is that of their old addresses, so it should decide as little as it can.
        for (root, ty) in collections {
            *root = renumbered(ty, *root, |address| walk.number(address));
            done = walk.follow(done);
        }
        for (address, _) in self.heap.iter().filter(|(_, cell)| leaks && cell.status == Status::Owned) {
            walk.number(address);
            done = walk.follow(done);
        }
        Graph { heap: walk.new, roots: self.roots }
    }
}

struct Walk<'a> {
    program: &'a Program,
    old: &'a Heap,
    /// The new address for each old one, or 0.
    numbers: Vec<Value>,
    new: Heap,
}

impl Walk<'_> {
    fn number(&mut self, address: Value) -> Value {
        let Some(cell) = self.old.get(address) else { return 0 };
        if self.numbers[address as usize] == 0 {
            self.numbers[address as usize] = self.new.allocate(cell.clone());
        }
        self.numbers[address as usize]
    }

    /// Renumbers the fields of the new cells from `done` on, and gives how many cells there are then.
    fn follow(&mut self, mut done: usize) -> usize {
        while let Some(cell) = self.new.cells.get(done) {
            let fields = self.program.classes[cell.class].fields.iter_enumerated();
            for (field, decl) in fields {
                let old = self.new.cells[done].fields[field];
                self.new.cells[done].fields[field] = renumbered(decl.ty, old, |address| self.number(address));
            }
            done += 1;
        }
        done
    }
}

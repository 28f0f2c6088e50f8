//! Taking cells out of an input.

use std::ops::Range;

use super::{Input, Runner, Status, Value, renumbered};
use crate::ir::{Decl, FieldId, closure};

impl<'p> Runner<'p> {
    /// `input` without the cells that its arguments do not lead to.
    pub fn without_garbage(&self, input: Input) -> Input {
        let entry = &self.program.procedures[self.entry];
        let args = entry.params.iter().zip(&input.args).filter(|(param, _)| entry.vars[**param].ty.is_ref());
        let reached = closure(args.map(|(_, &value)| value), |address| {
            input.heap.get(address).map(|cell| cell.references(self.program)).unwrap_or_default()
        });
        let garbage =
            (1..=input.heap.cells.len() as Value).rev().filter(|address| !reached.contains(address));
        garbage.fold(input, |input, address| self.without(input, address, 0, false))
    }

    /// The declaration of each argument, then that of each field of each cell.
    pub(super) fn declarations(&self, input: &Input) -> Vec<&'p Decl> {
        let program = self.program;
        let entry = &program.procedures[self.entry];
        let fields = input.heap.cells.iter().flat_map(|cell| &program.classes[cell.class].fields);
        entry.params.iter().map(|&param| &entry.vars[param]).chain(fields).collect()
    }

    /// `input` without the cell at `address`. What pointed to it points to `heir`, or, if `splice`, to
    /// where the same field of the removed cell pointed.
    pub(super) fn without(&self, mut input: Input, address: Value, heir: Value, splice: bool) -> Input {
        let removed = input.heap.cells.remove(address as usize - 1);
        let similar = input.heap.cells.iter_mut().filter(|cell| cell.class == removed.class);
        for cell in similar.filter(|cell| splice && cell.status == Status::Owned) {
            for (field, decl) in self.program.classes[removed.class].fields.iter_enumerated() {
                if decl.ty.is_ref() && cell.fields[field] == address {
                    cell.fields[field] = removed.fields[field];
                }
            }
        }
        self.renumber(input, |old| {
            let target = if old == address { heir } else { old };
            target - Value::from(target > address)
        })
    }

    /// `input` without the cells at these indices. A field that led into them leads to where a walk along that field
    /// comes out. Any other reference to one of them goes to the cell after them, or becomes null.
    pub(super) fn without_stretch(&self, mut input: Input, indices: Range<usize>) -> Input {
        let removed: Vec<_> = input.heap.cells.drain(indices.clone()).collect();
        let (first, count) = (indices.start as Value + 1, indices.len() as Value);
        let inside = |address: Value| removed.get(usize::try_from(address - first).ok()?);
        let mut budget = 4 * removed.len();
        for cell in &mut input.heap.cells {
            for (at, decl) in self.program.classes[cell.class].fields.iter().enumerate() {
                let field = FieldId::new(at);
                while decl.ty.is_ref()
                    && budget > 0
                    && let Some(next) = inside(cell.fields[field])
                    && next.class == cell.class
                {
                    cell.fields[field] = next.fields[field];
                    budget -= 1;
                }
            }
        }
        let heir = if indices.start < input.heap.cells.len() { first } else { 0 };
        self.renumber(input, |old| match inside(old) {
            Some(_) => heir,
            None if old >= first => old - count,
            None => old,
        })
    }

    fn renumber(&self, mut input: Input, number: impl Fn(Value) -> Value) -> Input {
        let decls = self.declarations(&input).into_iter().chain(&self.contract.logicals);
        let fields = input.heap.cells.iter_mut().flat_map(|cell| &mut cell.fields);
        for (value, decl) in input.args.iter_mut().chain(fields).chain(&mut input.logicals).zip(decls) {
            *value = renumbered(decl.ty, *value, &number);
        }
        input
    }
}

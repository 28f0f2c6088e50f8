//! An input whose cells are laid out and whose values are still to be chosen.

use super::interval::Interval;
use super::residue::Solution;
use super::shapes::{Problem, ShapeId, Shapes};
use super::store::{Frame, Slot, Store, domain};
use super::{Cell, Heap, Input, Status, Value};
use crate::ir::{Atom, ClassId, Decl, Expr, FieldId, ProcKind, Program, SymbolicHeap, Type};
use crate::system::limits;

/// A value of the input.
#[derive(Clone, Copy)]
pub struct Hole<'a> {
    pub slot: Slot,
    pub decl: &'a Decl,
}

pub struct Draft<'a> {
    problem: &'a Problem<'a>,
    pub store: Store<'a>,
    heap: Heap,
    /// The arguments, then the fields of each owned cell, then the elements of arrays.
    pub data: Vec<Hole<'a>>,
    /// The logical variables of the contract; `None` for those that this case does not mention.
    logicals: Vec<Option<Hole<'a>>>,
    /// Whether some of the values to choose are elements of collections.
    pub has_contents: bool,
}

/// The values that a variable can hold in a real input.
pub fn representable(decl: &Decl) -> Interval {
    if decl.ty.collection().is_some() {
        return Interval::ALL;
    }
    let (low, high) = decl.domain.range();
    domain(decl.ty).meet(Interval::between(low, high))
}

/// A cell whose fields are all 0, `false` or null.
pub fn blank(program: &Program, class: ClassId, status: Status) -> Cell {
    Cell { class, status, fields: program.classes[class].fields.iter().map(|_| 0).collect() }
}

impl<'a> Draft<'a> {
    /// Unfolds the precondition as `shape` says; `None` if that is contradictory.
    pub fn new(problem: &'a Problem<'a>, shapes: &Shapes, shape: ShapeId) -> Option<Draft<'a>> {
        let mut store = Store::new();
        let top = problem.open(&mut store);
        let entry = &problem.program.procedures[problem.entry];
        let data: Vec<_> =
            entry.params.iter().map(|&p| Hole { slot: p.index(), decl: &entry.vars[p] }).collect();
        if let (ProcKind::Instance | ProcKind::Constructor, Some(this)) = (entry.kind, data.first()) {
            store.restrict(this.slot, Interval::POSITIVE);
        }
        let case = &problem.contract.requires.cases[shapes.get(shape).case];
        let logicals = problem.contract.logicals.iter_enumerated().map(|(id, decl)| {
            let mentioned = case.exprs().any(|expr| expr.mentions(&Expr::Logical(id)));
            mentioned.then(|| Hole { slot: store.slot(top, id.index()), decl })
        });
        let logicals = logicals.collect();
        let mut draft = Draft { problem, store, heap: Heap::default(), data, logicals, has_contents: false };
        let mut waiting = vec![(case, top, shape)];
        while let Some((case, frame, shape)) = waiting.pop() {
            limits::poll();
            draft.unfold(case, frame, shapes, shape, &mut waiting).then_some(())?;
        }
        draft.store.propagate().then_some(draft)
    }

    fn unfold(
        &mut self,
        case: &'a SymbolicHeap,
        frame: Frame,
        shapes: &Shapes,
        shape: ShapeId,
        waiting: &mut Vec<(&'a SymbolicHeap, Frame, ShapeId)>,
    ) -> bool {
        let (mut children, others) = (shapes.get(shape).children.iter(), waiting.len());
        for atom in &case.atoms {
            match atom {
                Atom::Cell { root, class, fields } => {
                    if !self.allocate(root, *class, fields, frame) {
                        return false;
                    }
                }
                Atom::Instance { pred, args } => {
                    let Some(&child) = children.next() else { return false };
                    let inner = &self.problem.definitions[*pred][shapes.get(child).case];
                    let args = self.store.pass(args, frame);
                    waiting.push((&inner.heap, inner.frame(&mut self.store, args), child));
                }
            }
        }
        waiting[others..].reverse();
        case.pure.iter().all(|fact| self.store.assume(fact, frame))
    }

    fn allocate(
        &mut self,
        root: &'a Expr,
        class: ClassId,
        given: &'a [(FieldId, Expr)],
        frame: Frame,
    ) -> bool {
        let address = self.heap.allocate(blank(self.problem.program, class, Status::Owned));
        for (field, decl) in self.problem.program.classes[class].fields.iter_enumerated() {
            let slot = match given.iter().find(|given| given.0 == field) {
                Some((_, expr)) => self.store.name(expr, frame),
                None => self.store.fresh(domain(decl.ty)),
            };
            self.data.push(Hole { slot, decl });
        }
        self.store.confine(root, frame, Interval::point(address))
    }

    /// The logical variables that this case of the precondition mentions, but for the collections, which
    /// follow from the other values.
    pub fn logicals(&self) -> Vec<Hole<'a>> {
        self.logicals.iter().flatten().copied().filter(|hole| hole.decl.ty.collection().is_none()).collect()
    }

    /// The fields that are collections and have no value yet.
    pub fn open_collections(&self) -> Vec<Hole<'a>> {
        let fields = &self.data[self.problem.program.procedures[self.problem.entry].params.len()..];
        let is_open = |hole: &Hole| hole.decl.ty.collection().is_some() && !self.range(*hole).is_point();
        fields.iter().copied().filter(is_open).collect()
    }

    /// Adds a slot for each of `elements`, and facts whose logical variables are the slots of the store; `false` if
    /// they are contradictory.
    pub fn steer(&mut self, elements: &'a [Decl], facts: &'a [Expr]) -> bool {
        self.has_contents = true;
        for decl in elements {
            self.data.push(Hole { slot: self.store.fresh(representable(decl)), decl });
        }
        let frame = self.store.new_frame();
        for slot in 0..self.store.slot_count() {
            self.store.extend_frame(slot);
        }
        facts.iter().all(|fact| self.store.assume(fact, frame)) && self.store.propagate()
    }

    pub fn is_argument(&self, hole: Hole) -> bool {
        let params = &self.problem.program.procedures[self.problem.entry].params;
        params.iter().any(|param| param.index() == hole.slot)
    }

    /// The values that `hole` can still take.
    pub fn range(&self, hole: Hole) -> Interval {
        self.store.get(hole.slot)
    }

    /// What a reference can be: null, then each cell of its class, then a new cell that is not owned.
    pub fn targets(&self, class: ClassId) -> Vec<Value> {
        let admitted = |cell: &Cell| self.problem.program.admits(Type::Ref(class), cell.class);
        let cells = self.heap.iter().filter(|(_, cell)| admitted(cell)).map(|(address, _)| address);
        [0].into_iter().chain(cells).chain([self.heap.cells.len() as Value + 1]).collect()
    }

    /// Gives `hole` a value if nothing contradicts it.
    pub fn fill(&mut self, hole: Hole, value: Value) -> bool {
        let filled = self.store.try_value(hole.slot, value);
        if let (true, Type::Ref(class)) = (filled && value > self.heap.cells.len() as Value, hole.decl.ty) {
            self.heap.allocate(blank(self.problem.program, class, Status::Foreign));
        }
        filled
    }

    /// The input, once the references are chosen. Integers that are still open get their tightest values.
    pub fn finish(mut self) -> Option<Input> {
        let holes = self.data.iter().chain(self.logicals.iter().flatten());
        let slots: Vec<Slot> = holes.map(|hole| hole.slot).collect();
        (self.store.complete(&slots) == Solution::Found).then_some(())?;
        let value = |hole: &Hole| self.store.get(hole.slot).tightest();
        let is_sound = |hole: &Hole| match hole.decl.ty {
            Type::Ref(_) => self.heap.has_type(self.problem.program, value(hole), hole.decl.ty),
            Type::Collection(_) => self.heap.has_collection(self.problem.program, value(hole), hole.decl),
            _ => representable(hole.decl).contains(value(hole)),
        };
        let collections = self.logicals.iter().flatten().filter(|hole| hole.decl.ty.collection().is_some());
        self.data.iter().chain(collections).all(is_sound).then_some(())?;
        let mut values = self.data.iter().map(value);
        let args =
            values.by_ref().take(self.problem.program.procedures[self.problem.entry].params.len()).collect();
        let owned = self.heap.cells.iter_mut().filter(|cell| cell.status == Status::Owned);
        owned.flat_map(|cell| &mut cell.fields).zip(values).for_each(|(field, value)| *field = value);
        let logicals = self.logicals.iter().map(|hole| hole.as_ref().map_or(0, value)).collect();
        Some(Input::new(self.heap, args, logicals))
    }
}

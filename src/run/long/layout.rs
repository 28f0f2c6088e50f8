//! Lays out the cells of some rungs from the top down, and gives each field its value on the way.
//!
//! A propagation visits every open fact, so one for each value would take quadratic time. Here a value has to agree
//! only with the facts of its own case, and the whole is propagated a few times at the end.

use super::Blueprint;
use super::ladder::{Ladder, RungId};
use crate::ir::{Atom, ClassId, Decl, Expr, FieldId, SymbolicHeap, Type};
use crate::run::draft::{blank, representable};
use crate::run::interval::Interval;
use crate::run::residue::Solution;
use crate::run::shapes::Problem;
use crate::run::store::{Frame, Slot, Store, domain};
use crate::run::{Heap, Input, Status, Value};
use crate::system::limits;

/// What is added to a wish that the facts refuse, as `k != 0` and `k % 2 == 0` may.
const OFFSETS: [Value; 6] = [0, 1, -1, 2, -2, 3];

/// The solver gets the facts that are open in the end only if they are this few.
const OPEN_FACTS: usize = 64;

/// A case that is still to be laid out.
struct Part<'a> {
    heap: &'a SymbolicHeap,
    frame: Frame,
    /// Its logical variables from this one on are its own. The others get their values from outside.
    locals_from: usize,
    children: &'a [RungId],
    /// How many cells of its instance of the precondition lie to the left of it.
    position: usize,
}

pub struct Layout<'a> {
    problem: &'a Problem<'a>,
    ladder: &'a Ladder,
    blueprint: &'a Blueprint,
    store: Store<'a>,
    heap: Heap,
    /// The fields of each owned cell.
    fields: Vec<(Slot, &'a Decl)>,
    waiting: Vec<Part<'a>>,
}

impl<'a> Layout<'a> {
    pub fn new(problem: &'a Problem, ladder: &'a Ladder, blueprint: &'a Blueprint, store: Store<'a>) -> Self {
        Layout {
            problem,
            ladder,
            blueprint,
            store,
            heap: Heap::default(),
            fields: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// The input in which the instances of the precondition, whose frame is `top`, have these rungs.
    pub fn input(mut self, top: Frame, rungs: &'a [RungId]) -> Option<Input> {
        let heap = &self.problem.contract.requires.cases[self.blueprint.case];
        let whole = Part { heap, frame: top, locals_from: usize::MAX, children: rungs, position: 0 };
        self.lay_out(&whole)?;
        for part in &mut self.waiting {
            part.position = 0;
        }
        while let Some(part) = self.waiting.pop() {
            limits::poll();
            self.lay_out(&part)?;
        }
        self.store.propagate().then_some(())?;
        self.finish(heap, top)
    }

    fn lay_out(&mut self, part: &Part<'a>) -> Option<()> {
        // In a tree, a cell's data come between those of its first part and those of the others.
        let to_the_left = match part.children {
            [first, _, ..] => self.ladder.get(*first).cells,
            _ => 0,
        };
        let mut position = part.position + to_the_left;
        let mut free = Vec::new();
        for atom in &part.heap.atoms {
            if let Atom::Cell { root, class, fields } = atom {
                let (first, step) = self.blueprint.data;
                let wish = first.saturating_add(step.saturating_mul(position as Value));
                free.extend(
                    self.allocate(part, root, *class, fields)?.into_iter().map(|field| (field, wish)),
                );
                position += 1;
            }
        }
        for ((slot, decl), wish) in free {
            self.choose(part, slot, decl, wish)?;
        }

        let frames = self.constrain(part)?;
        let others = self.waiting.len();
        let instances = part.heap.predicates().zip(frames).zip(part.children);
        for (index, ((pred, args), &child)) in instances.enumerate() {
            let rung = self.ladder.get(child);
            let case = &self.problem.definitions[pred][rung.case];
            let is_left = index == 0 && part.children.len() > 1;
            self.waiting.push(Part {
                heap: &case.heap,
                frame: case.frame(&mut self.store, args),
                locals_from: rung.params.len(),
                children: &rung.children,
                position: if is_left { part.position } else { position },
            });
            if !is_left {
                position += rung.cells;
            }
        }
        self.waiting[others..].reverse();
        Some(())
    }

    /// Adds a cell, and returns those of its fields that are data and that `part` is free to choose.
    fn allocate(
        &mut self,
        part: &Part,
        root: &'a Expr,
        class: ClassId,
        given: &'a [(FieldId, Expr)],
    ) -> Option<Vec<(Slot, &'a Decl)>> {
        let address = self.heap.allocate(blank(self.problem.program, class, Status::Owned));
        let mut free = Vec::new();
        for (field, decl) in self.problem.program.classes[class].fields.iter_enumerated() {
            let (slot, is_own) = match given.iter().find(|given| given.0 == field) {
                Some((_, expr)) => {
                    let is_local = matches!(expr, Expr::Logical(id) if id.index() >= part.locals_from);
                    (self.store.name(expr, part.frame), is_local)
                }
                None => (self.store.fresh(domain(decl.ty)), true),
            };
            self.fields.push((slot, decl));
            if is_own && !decl.ty.is_ref() {
                free.push((slot, decl));
            }
        }
        self.store.confine(root, part.frame, Interval::point(address)).then_some(free)
    }

    /// Assumes what a case and the rungs of its instances say. Returns the arguments of those.
    fn constrain(&mut self, part: &Part<'a>) -> Option<Vec<Frame>> {
        let mut frames = Vec::new();
        for atom in &part.heap.atoms {
            if let Atom::Instance { args, .. } = atom {
                let args = self.store.pass(args, part.frame);
                self.ladder.get(part.children[frames.len()]).fits(&mut self.store, args).then_some(())?;
                frames.push(args);
            }
        }
        part.heap.pure.iter().all(|fact| self.store.assume(fact, part.frame)).then_some(frames)
    }

    /// Gives a field the value nearest to `wish` that its own case allows.
    fn choose(&mut self, part: &Part<'a>, slot: Slot, decl: &Decl, wish: Value) -> Option<()> {
        let mark = self.store.mark();
        self.constrain(part)?;
        let range = self.store.get(slot);
        for value in near(wish, range, decl) {
            self.store.undo(mark);
            if self.store.restrict(slot, Interval::point(value)) && self.constrain(part).is_some() {
                self.store.undo(mark);
                return self.store.restrict(slot, Interval::point(value)).then_some(());
            }
        }
        None
    }

    /// Chooses the arguments and all else that is still open, and reads off the input.
    fn finish(mut self, case: &SymbolicHeap, top: Frame) -> Option<Input> {
        let entry = &self.problem.program.procedures[self.problem.entry];
        let params: Vec<(Slot, &Decl)> =
            entry.params.iter().map(|&it| (it.index(), &entry.vars[it])).collect();
        if let Some(this) = entry.receiver() {
            self.store.restrict(this.index(), Interval::POSITIVE).then_some(())?;
        }
        let mut logicals = Vec::new();
        for (id, decl) in self.problem.contract.logicals.iter_enumerated() {
            let is_mentioned = case.exprs().any(|expr| expr.mentions(&Expr::Logical(id)));
            logicals.push(is_mentioned.then(|| (self.store.slot(top, id.index()), decl)));
        }
        for &(slot, decl) in params.iter().chain(logicals.iter().flatten()) {
            self.close_reference(slot, decl, true)?;
        }
        for &(slot, decl) in params.iter().filter(|(_, decl)| is_datum(decl)) {
            let mut values = near(self.blueprint.argument, self.store.get(slot), decl);
            values.any(|value| self.store.try_value(slot, value));
        }
        let fields = std::mem::take(&mut self.fields);
        for &(slot, decl) in &fields {
            self.close_reference(slot, decl, false)?;
        }
        (self.store.propagate() && self.store.open_facts().count() <= OPEN_FACTS).then_some(())?;
        let wanted: Vec<Slot> = params.iter().chain(logicals.iter().flatten()).map(|it| it.0).collect();
        (self.store.complete(&wanted) == Solution::Found).then_some(())?;

        let value = |&(slot, _): &(Slot, &Decl)| self.store.get(slot).tightest();
        let owned = self.heap.cells.iter_mut().filter(|cell| cell.status == Status::Owned);
        for (field, hole) in owned.flat_map(|cell| &mut cell.fields).zip(&fields) {
            *field = value(hole);
        }
        let args = params.iter().map(value).collect();
        let logicals = logicals.iter().map(|hole| hole.as_ref().map_or(0, value)).collect();
        Some(Input::new(self.heap, args, logicals))
    }

    /// Makes an open reference null, or else a new cell that is not owned. With `propagate`, all facts have a say.
    fn close_reference(&mut self, slot: Slot, decl: &Decl, propagate: bool) -> Option<()> {
        let Type::Ref(class) = decl.ty else { return Some(()) };
        if self.store.get(slot).is_point() {
            return Some(());
        }
        let mut give = |value| match propagate {
            true => self.store.try_value(slot, value),
            false => self.store.restrict(slot, Interval::point(value)),
        };
        if give(0) {
            return Some(());
        }
        give(self.heap.allocate(blank(self.problem.program, class, Status::Foreign))).then_some(())
    }
}

fn is_datum(decl: &Decl) -> bool {
    matches!(decl.ty, Type::Int | Type::Bool | Type::Opaque)
}

/// The values to try for a variable, the nearest to `wish` first.
fn near(wish: Value, range: Interval, decl: &Decl) -> impl Iterator<Item = Value> + use<> {
    let allowed = range.meet(representable(decl));
    let nearest = if allowed.is_empty() { wish } else { allowed.nearest(wish) };
    OFFSETS
        .into_iter()
        .map(move |offset| nearest.saturating_add(offset))
        .filter(move |&it| allowed.contains(it))
}

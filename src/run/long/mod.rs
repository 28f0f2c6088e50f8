//! Inputs of a given size, far beyond that of any generated test.
//!
//! The work is linear in the number of cells: a [ladder](ladder) gives the shape, and the [layout](layout) chooses each
//! value once, from a pattern, and never goes back. So a blueprint may give no input though one exists.

mod ladder;
mod layout;
#[cfg(test)]
mod tests;

pub use ladder::Lean;
use ladder::{Ladder, RungId};
use layout::Layout;

use super::cases::definitions;
use super::interval::Interval;
use super::shapes::Problem;
use super::store::{Frame, Store};
use super::{Input, Value};
use crate::ir::{Atom, Contract, Expr, PredId, ProcId, Program};

/// The most cells of an input. The square of this number does not fit in an `int`, and a run may still nest a
/// call for each cell.
const MAX_CELLS: usize = 48_000;
/// The most cells where the precondition has collections. Each cell has one of its own, so the room for them grows
/// with the square.
const MAX_CELLS_OF_CONTENTS: usize = 2_100;

/// What one cell costs in steps of a run.
const STEPS_PER_CELL: u64 = 12;
/// How many elements of collections are computed in one such step.
const ELEMENTS_PER_STEP: u64 = 2;

/// What an input should be like. Where the precondition forbids a wish, it gets the nearest that is allowed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Blueprint {
    /// The alternative of the precondition.
    pub case: usize,
    /// Values for parameters and logical variables. They go before all other wishes.
    pub values: Vec<(Expr, Value)>,
    /// The number of cells for each instance of the alternative.
    pub cells: Vec<usize>,
    pub lean: Lean,
    /// The data of the first cell of each instance, and what each further cell adds. The cells of a tree count
    /// from left to right.
    pub data: (Value, Value),
    /// The value of each parameter that is still open then.
    pub argument: Value,
}

/// Builds the inputs of one contract from blueprints.
pub struct LongInputs<'p> {
    problem: Problem<'p>,
    ladders: [Ladder; 3],
    has_contents: bool,
    steps: u64,
}

impl<'p> LongInputs<'p> {
    pub fn new(program: &'p Program, entry: ProcId, contract: &Contract) -> LongInputs<'p> {
        let problem =
            Problem { program, entry, contract: contract.clone(), definitions: definitions(program) };
        let ladders = [Lean::Even, Lean::First, Lean::Last].map(|lean| Ladder::new(&problem, lean));
        let predicates = program.predicates_under(contract.requires.predicates());
        let mut logicals = predicates.iter().flat_map(|&pred| &program.predicates[pred].logicals);
        let has_contents = logicals.any(|decl| decl.ty.collection().is_some());
        LongInputs { problem, ladders, has_contents, steps: 0 }
    }

    /// The most cells that an input can have.
    pub fn max_cells(&self) -> usize {
        if self.has_contents { MAX_CELLS_OF_CONTENTS } else { MAX_CELLS }
    }

    /// Whether the precondition has a structure with several parts, so that the [`Lean`] matters.
    pub fn branches(&self) -> bool {
        let predicates = self.problem.program.predicates_under(self.problem.contract.requires.predicates());
        let mut cases = predicates.iter().flat_map(|&pred| &self.problem.definitions[pred]);
        cases.any(|case| case.heap.predicates().count() > 1)
    }

    /// The work so far, in steps of a run. That on the ladders is not counted: each size is added once, so it is
    /// bounded by itself.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// An input that should satisfy the precondition. Only [`replay`](super::replay) makes sure of that.
    pub fn build(&mut self, blueprint: &Blueprint) -> Option<Input> {
        let mut room = self.max_cells();
        let (problem, ladder) = (&self.problem, &mut self.ladders[blueprint.lean as usize]);
        let case = &problem.contract.requires.cases[blueprint.case];
        let mut store = Store::new();
        let top = problem.open(&mut store);
        for atom in &case.atoms {
            if let Atom::Cell { root, .. } = atom {
                store.confine(root, top, Interval::POSITIVE).then_some(())?;
            }
        }
        case.pure.iter().all(|fact| store.assume(fact, top)).then_some(())?;
        for (variable, value) in &blueprint.values {
            let slot = store.variable(variable, top)?;
            store.try_value(slot, store.get(slot).nearest(*value));
        }

        let mut rungs = Vec::new();
        for atom in &case.atoms {
            let Atom::Instance { pred, args } = atom else { continue };
            let instance = Instance { pred: *pred, args: store.pass(args, top) };
            let wish = blueprint.cells[rungs.len()].min(room);
            let rung = instance.nearest_rung(problem, ladder, &mut store, wish, room, &mut self.steps)?;
            room -= ladder.get(rung).cells;
            rungs.push(rung);
        }
        let cells: u64 = rungs.iter().map(|&rung| ladder.get(rung).cells as u64).sum();
        self.steps += STEPS_PER_CELL * (1 + cells);
        if self.has_contents {
            self.steps += cells * cells / ELEMENTS_PER_STEP;
        }
        Layout::new(problem, ladder, blueprint, store).input(top, &rungs)
    }
}

/// An instance in the precondition itself.
struct Instance {
    pred: PredId,
    args: Frame,
}

impl Instance {
    /// The rung that suits the arguments and whose size is nearest to `wish`. The store keeps what follows from it.
    fn nearest_rung(
        &self,
        problem: &Problem,
        ladder: &mut Ladder,
        store: &mut Store,
        wish: usize,
        room: usize,
        steps: &mut u64,
    ) -> Option<RungId> {
        store.propagate().then_some(())?;
        let mark = store.mark();
        for distance in 0..=wish.max(room - wish) {
            *steps += 1;
            let larger = Some(wish + distance).filter(|&size| size <= room);
            for size in larger.into_iter().chain(wish.checked_sub(distance + 1)) {
                for rung in ladder.of_size(problem, self.pred, size) {
                    if ladder.get(rung).fits(store, self.args) && store.propagate() {
                        return Some(rung);
                    }
                    store.undo(mark);
                }
            }
        }
        None
    }
}

//! Making a failing input smaller.

use super::{FailureKind, Generator, Input, Runner, Status, Value, renumbered, replay};
use crate::ir::{Type, closure};

/// The most candidates that one search tries, and the most steps that their runs take together.
const CANDIDATES: usize = 4_000;
const STEPS: u64 = 20_000_000;
/// How many fresh small inputs are tried first.
const FRESH_INPUTS: usize = 120;

/// An input with no more cells and no larger values that still satisfies the precondition and fails in the
/// same way. An input that is no counterexample comes back as it is.
pub fn shrink(runner: &Runner, input: &Input) -> Input {
    let Some(found) = replay(runner, input) else { return input.clone() };
    let kind = found.failure().kind.clone();
    let mut shrinker = Shrinker { runner, kind, best: input.clone(), candidates: 0, steps: 0 };
    // Removing one cell breaks a balanced tree or a stored size, so smaller inputs are also generated anew.
    let fresh = Generator::new(runner.program, runner.entry, &runner.contract, 0).inputs(FRESH_INPUTS);
    fresh.into_iter().any(|candidate| shrinker.offer(candidate));
    while shrinker.remove_cells() | shrinker.reduce_values() {}
    runner.admit(&shrinker.best).filter(|tight| shrinker.fails(tight)).unwrap_or(shrinker.best)
}

impl Runner<'_> {
    /// `input` without the cells that its arguments do not lead to.
    pub fn without_garbage(&self, input: Input) -> Input {
        let entry = &self.program.procedures[self.entry];
        let args = entry.params.iter().zip(&input.args).filter(|(param, _)| entry.vars[**param].ty.is_ref());
        let reached = closure(args.map(|(_, &value)| value), |address| {
            let fields = input
                .heap
                .get(address)
                .into_iter()
                .flat_map(|cell| self.program.classes[cell.class].fields.iter().zip(&cell.fields));
            fields.filter(|(decl, _)| decl.ty.is_ref()).map(|(_, &to)| to).collect()
        });
        let garbage =
            (1..=input.heap.cells.len() as Value).rev().filter(|address| !reached.contains(address));
        garbage.fold(input, |input, address| self.without(input, address, 0, false))
    }

    /// The type of each of [`values`].
    fn types(&self, input: &Input) -> Vec<Type> {
        let program = self.program;
        let entry = &program.procedures[self.entry];
        let fields = input.heap.cells.iter().flat_map(|cell| &program.classes[cell.class].fields);
        entry.params.iter().map(|&param| &entry.vars[param]).chain(fields).map(|decl| decl.ty).collect()
    }

    /// `input` without the cell at `address`. What pointed to it points to `heir`, or, if `splice`, to
    /// where the same field of the removed cell pointed.
    fn without(&self, mut input: Input, address: Value, heir: Value, splice: bool) -> Input {
        let removed = input.heap.cells.remove(address as usize - 1);
        let similar = input.heap.cells.iter_mut().filter(|cell| cell.class == removed.class);
        for cell in similar.filter(|cell| splice && cell.status == Status::Owned) {
            for (field, decl) in self.program.classes[removed.class].fields.iter_enumerated() {
                if decl.ty.is_ref() && cell.fields[field] == address {
                    cell.fields[field] = removed.fields[field];
                }
            }
        }
        let number = |old: Value| {
            let target = if old == address { heir } else { old };
            target - Value::from(target > address)
        };
        let types = self.types(&input);
        for (value, ty) in values_mut(&mut input).zip(types) {
            *value = renumbered(ty, *value, number);
        }
        for (value, decl) in input.logicals.iter_mut().zip(&self.contract.logicals) {
            *value = renumbered(decl.ty, *value, number);
        }
        input
    }
}

struct Shrinker<'r> {
    runner: &'r Runner<'r>,
    kind: FailureKind,
    best: Input,
    candidates: usize,
    steps: u64,
}

impl Shrinker<'_> {
    /// Keeps `candidate` if it is smaller and fails, with its own logical variables or with new ones.
    fn offer(&mut self, candidate: Input) -> bool {
        if self.is_spent() || self.weight(&candidate) >= self.weight(&self.best) {
            return false;
        }
        self.candidates += 1;
        let Some(tight) = self.runner.admit(&candidate) else { return false };
        // Its own collections are those of the heap before the change.
        let own = self.runner.checker.with_contents(self.runner.entry, &self.runner.contract, candidate);
        let mut variants = vec![tight];
        variants.extend(own.filter(|own| *own != variants[0]));
        variants.into_iter().find(|variant| self.fails(variant)).map(|better| self.best = better).is_some()
    }

    fn is_spent(&self) -> bool {
        self.candidates >= CANDIDATES || self.steps >= STEPS
    }

    fn fails(&mut self, input: &Input) -> bool {
        let run = self.runner.run(input, &Default::default());
        self.steps += run.steps;
        run.outcome.failure().is_some()
            && replay(self.runner, input).is_some_and(|found| found.failure().kind == self.kind)
    }

    /// The number of cells, then the size of the values. A negative number weighs more than its opposite.
    fn weight(&self, input: &Input) -> (usize, u128) {
        let weigh = |(ty, value): (Type, Value)| match ty {
            Type::Ref(_) => u128::from(value != 0),
            _ => 2 * u128::from(value.unsigned_abs()) + u128::from(value < 0),
        };
        (input.heap.cells.len(), self.runner.types(input).into_iter().zip(values(input)).map(weigh).sum())
    }

    fn remove_cells(&mut self) -> bool {
        let mut changed = false;
        for address in (1..=self.best.heap.cells.len() as Value).rev() {
            let Some(cell) = self.best.heap.get(address).filter(|_| !self.is_spent()) else { continue };
            let fields = self.runner.program.classes[cell.class].fields.iter().zip(&cell.fields);
            let links =
                fields.filter(|(decl, to)| decl.ty == Type::Ref(cell.class) && ![0, address].contains(to));
            let heirs: Vec<Value> = links.map(|(_, &to)| to).chain([0]).collect();
            let mut ways = heirs.into_iter().flat_map(|heir| [(heir, false), (heir, true)]);
            changed |= ways.any(|(heir, splice)| {
                self.offer(self.runner.without(self.best.clone(), address, heir, splice))
            });
        }
        changed
    }

    fn reduce_values(&mut self) -> bool {
        let types = self.runner.types(&self.best);
        let mut changed = self.move_together(&types, |_| 0) || self.move_together(&types, |value| value / 2);
        for (position, ty) in types.iter().enumerate() {
            while let Some(value) = self.value(position).filter(|&value| value != 0 && !self.is_spent()) {
                let nearer = [value.saturating_abs(), value / 2, value - value / 8, value - value.signum()];
                let mut smaller = [0].into_iter().chain(nearer.into_iter().filter(|_| !ty.is_ref()));
                if !smaller.any(|new| new != value && self.offer(self.with_value(position, new))) {
                    break;
                }
                changed = true;
            }
        }
        let fallen = |by: Value| move |value: Value| value.saturating_sub(by);
        changed | [1, -1].into_iter().any(|by| self.move_together(&types, fallen(by)))
    }

    fn value(&self, position: usize) -> Option<Value> {
        values(&self.best).nth(position)
    }

    fn with_value(&self, position: usize, new: Value) -> Input {
        let mut input = self.best.clone();
        values_mut(&mut input).skip(position).take(1).for_each(|value| *value = new);
        input
    }

    /// Changes all integers at once, which keeps their order or their differences.
    fn move_together(&mut self, types: &[Type], change: impl Fn(Value) -> Value) -> bool {
        let mut input = self.best.clone();
        let integers = values_mut(&mut input).zip(types).filter(|(_, ty)| **ty == Type::Int);
        integers.for_each(|(value, _)| *value = change(*value));
        self.offer(input)
    }
}

/// The arguments, then the fields of each cell.
fn values(input: &Input) -> impl Iterator<Item = Value> {
    input.args.iter().chain(input.heap.cells.iter().flat_map(|cell| &cell.fields)).copied()
}

fn values_mut(input: &mut Input) -> impl Iterator<Item = &mut Value> {
    input.args.iter_mut().chain(input.heap.cells.iter_mut().flat_map(|cell| &mut cell.fields))
}

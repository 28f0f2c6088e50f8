//! Making a failing input smaller.

use super::runner::LONG_INPUT;
use super::{FailureKind, Generator, Input, Runner, Value, replay};
use crate::ir::{Decl, Domain, Kind, Type, Width, arranged, words};
use crate::jdk;

/// The most candidates that one search tries, and the most steps that they take together.
const CANDIDATES: usize = 4_000;
const STEPS: u64 = 20_000_000;
/// What it costs for each cell to check a candidate against the precondition, in steps.
const STEPS_PER_CELL: u64 = 20;
/// A candidate may take this many steps more than four times those of the run that failed first.
const SLACK: u64 = 5_000;
/// How many fresh small inputs are tried first.
const FRESH_INPUTS: usize = 120;
/// The ends of the range of an `int` or a `long` are as easy to read as a number of this size.
const EDGE: u64 = 1 << 15;
/// An element of an array weighs more than any value, so the shorter of two arrays is the simpler.
const ELEMENT: u128 = 1 << 70;
/// The most elements of one array that are made simpler one by one.
const SIMPLIFIED: usize = 20;

/// The words of strings, and of all floating-point numbers but the tiniest, are larger than this.
const LEAST_WORD: u64 = 1 << 52;

/// An input with no more cells and no larger values that still satisfies the precondition and fails in the
/// same way. An input that is no counterexample comes back as it is.
pub fn shrink(runner: &Runner, input: &Input) -> Input {
    let Some(found) = replay(runner, input) else { return input.clone() };
    let runner = &runner.limited(4 * found.run().steps + SLACK);
    let kind = found.failure().kind.clone();
    let mut shrinker = Shrinker { runner, kind, best: found.input().clone(), candidates: 0, steps: 0 };
    // Removing one cell breaks a balanced tree or a stored size, so smaller inputs are also generated anew.
    let fresh = Generator::new(runner.program, runner.entry, &runner.contract, 0).inputs(FRESH_INPUTS);
    fresh.into_iter().any(|candidate| shrinker.offer(candidate));
    while shrinker.remove_cells() | shrinker.remove_choices() | shrinker.reduce_values() {}
    let tight = runner.admit(&shrinker.best).and_then(|tight| shrinker.failing(&tight));
    tight.unwrap_or(shrinker.best)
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
        if self.is_spent() {
            return false;
        }
        self.steps += STEPS_PER_CELL * candidate.heap.cells.len() as u64;
        let limit = self.weight(&self.best);
        if self.weight(&candidate) >= limit {
            return false;
        }
        self.candidates += 1;
        let Some(tight) = self.runner.admit(&candidate) else { return false };
        // Its own collections are those of the heap before the change.
        let own = self.runner.checker.with_contents(self.runner.entry, &self.runner.contract, candidate);
        let mut variants = vec![tight];
        variants.extend(own.filter(|own| *own != variants[0]));
        for variant in variants {
            // The run may have made other choices than the candidate wished for.
            if let Some(better) = self.failing(&variant)
                && self.weight(&better) < limit
            {
                self.best = better;
                return true;
            }
        }
        false
    }

    fn is_spent(&self) -> bool {
        self.candidates >= CANDIDATES || self.steps >= STEPS
    }

    /// `input` with the choices of its run, if that fails in the same way.
    fn failing(&mut self, input: &Input) -> Option<Input> {
        let run = self.runner.run(input, &Default::default());
        self.steps += run.steps;
        run.outcome.failure()?;
        let found = replay(self.runner, input)?;
        if found.failure().kind == self.kind { Some(found.input().clone()) } else { None }
    }

    /// The number of cells, that of choices, and the size of the values.
    fn weight(&self, input: &Input) -> (usize, usize, u128) {
        let data = self.runner.declarations(input).into_iter().zip(values(input));
        let data: u128 = data.map(|(decl, value)| weight(decl, value)).sum();
        let size = |&value: &Value| jdk::text(value).map_or(magnitude(value), |text| text.len() as u128);
        let choices: u128 = input.choices.iter().map(size).sum();
        (input.heap.cells.len(), input.choices.len(), data + choices)
    }

    fn is_long(&self) -> bool {
        self.best.heap.cells.len() > LONG_INPUT
    }

    fn remove_cells(&mut self) -> bool {
        if self.is_long() {
            return self.remove_stretches();
        }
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

    /// Takes ever shorter stretches out of a long input: from its middle, its end or its start.
    fn remove_stretches(&mut self) -> bool {
        let mut changed = false;
        let mut length = self.best.heap.cells.len() / 2;
        while length > 0 && self.is_long() && !self.is_spent() {
            let room = self.best.heap.cells.len() - length;
            let mut starts = [room / 2, room, 0].into_iter();
            if starts.any(|at| self.offer(self.runner.without_stretch(self.best.clone(), at..at + length))) {
                changed = true;
                length = length.min(room / 2);
            } else {
                length /= 2;
            }
        }
        changed
    }

    fn remove_choices(&mut self) -> bool {
        let mut changed = false;
        let mut length = self.best.choices.len().next_power_of_two() / 2;
        while length > 0 {
            let mut at = 0;
            while at + length <= self.best.choices.len() && !self.is_spent() {
                let mut input = self.best.clone();
                input.choices.drain(at..at + length);
                if self.offer(input) {
                    changed = true;
                } else {
                    at += length;
                }
            }
            length /= 2;
        }
        changed
    }

    fn reduce_values(&mut self) -> bool {
        let args = self.best.args.len();
        let mut changed = self.move_together(0, |_| 0) || self.move_together(0, |value| value / 2);
        let decls = self.runner.declarations(&self.best);
        // A long input has too many fields to try one by one.
        let mut singles = decls.len();
        if self.is_long() {
            changed |= self.move_together(args, |_| 0);
            singles = args;
        }
        for (position, decl) in decls.iter().enumerate().take(singles) {
            changed |= self.reduce(position, decl);
        }
        let choice = Decl::new("", Type::Int);
        let mut index = 0;
        while index < self.best.choices.len() && !self.is_spent() {
            let (position, value) = (decls.len() + index, self.best.choices[index]);
            // Half the word of a string or of a floating-point number is nothing simpler.
            changed |= if self.runner.program.may_diverge && value.unsigned_abs() >= LEAST_WORD {
                (0..=2).any(|new| self.offer(self.with_value(position, new)))
            } else {
                self.reduce(position, &choice)
            };
            index += 1;
        }
        let fallen = |by: Value| move |value: Value| value.saturating_sub(by);
        changed | [1, -1].into_iter().any(|by| self.move_together(0, fallen(by)))
    }

    /// Makes one of [`values`] simpler, as often as that works.
    fn reduce(&mut self, position: usize, decl: &Decl) -> bool {
        let mut changed = false;
        loop {
            let value = values(&self.best).nth(position).unwrap_or(0);
            let mut candidates = simpler(decl, value).into_iter();
            if self.is_spent() || !candidates.any(|new| self.offer(self.with_value(position, new))) {
                return changed;
            }
            changed = true;
        }
    }

    fn with_value(&self, position: usize, new: Value) -> Input {
        let mut input = self.best.clone();
        if let Some(value) = values_mut(&mut input).nth(position) {
            *value = new;
        }
        input
    }

    /// Changes all integers from a position on at once, which keeps their order or their differences.
    fn move_together(&mut self, from: usize, change: impl Fn(Value) -> Value) -> bool {
        let mut input = self.best.clone();
        let decls = self.runner.declarations(&input);
        for (value, decl) in values_mut(&mut input).zip(decls).skip(from) {
            if decl.ty == Type::Int {
                *value = change(*value);
            }
        }
        self.offer(input)
    }
}

/// A negative number weighs more than its opposite.
fn magnitude(value: Value) -> u128 {
    2 * u128::from(value.unsigned_abs()) + u128::from(value < 0)
}

fn weight(decl: &Decl, value: Value) -> u128 {
    if let Some(element) = element_of(decl) {
        let elements = words::elements(value).unwrap_or_default();
        return elements.into_iter().map(|value| ELEMENT + weight(&element, value)).sum();
    }
    if decl.ty.is_ref() {
        return u128::from(value != 0);
    }
    match nearest_edge(decl, value) {
        Some(edge) => magnitude(value).min(2 * u128::from(EDGE) + 2 * u128::from(edge.abs_diff(value))),
        None => magnitude(value),
    }
}

/// The end of the range of an `int` or a `long` that has the sign of `value`.
fn nearest_edge(decl: &Decl, value: Value) -> Option<Value> {
    let (Domain::Integer(Width::Int | Width::Long) | Domain::Boxed(Width::Int | Width::Long)) = decl.domain
    else {
        return None;
    };
    let (low, high) = decl.domain.range();
    Some(if value < 0 { low } else { high })
}

/// Values that may weigh less than `value`, the boldest first.
fn simpler(decl: &Decl, value: Value) -> Vec<Value> {
    if let Some(element) = element_of(decl) {
        return simpler_collections(decl, &element, value);
    }
    let mut found = vec![0];
    if !decl.ty.is_ref() {
        if value.unsigned_abs() > EDGE {
            found.extend([1, -1].into_iter().chain(nearest_edge(decl, value)));
        }
        found.extend([value.saturating_abs(), value / 2]);
        found.extend((3..63).step_by(3).map(|bits| value - value / (1 << bits)));
        found.push(value - value.signum());
    }
    found.retain(|&new| weight(decl, new) < weight(decl, value));
    found
}

/// What the elements can be, if `decl` is a collection.
fn element_of(decl: &Decl) -> Option<Decl> {
    Some(Decl { ty: decl.ty.collection()?.element.ty(), ..decl.clone() })
}

/// A collection without ever shorter stretches of its elements, and then with one simpler element.
fn simpler_collections(decl: &Decl, element: &Decl, word: Value) -> Vec<Value> {
    let (all, mut found) = (words::elements(word).unwrap_or_default(), Vec::new());
    let mut length = all.len();
    while length > 0 {
        for start in (0..all.len()).step_by(length) {
            found.push([&all[..start], all.get(start + length..).unwrap_or_default()].concat());
        }
        length /= 2;
    }
    for (at, &old) in all.iter().enumerate().take(SIMPLIFIED) {
        found.extend(
            simpler(element, old).into_iter().map(|new| [&all[..at], &[new], &all[at + 1..]].concat()),
        );
    }
    let kind = decl.ty.collection().map_or(Kind::Seq, |of| of.kind);
    found.into_iter().filter_map(|elements| words::word(&arranged(kind, elements))).collect()
}

/// The arguments, the fields of each cell, and the choices.
fn values(input: &Input) -> impl Iterator<Item = Value> {
    let fields = input.heap.cells.iter().flat_map(|cell| &cell.fields);
    input.args.iter().chain(fields).chain(&input.choices).copied()
}

fn values_mut(input: &mut Input) -> impl Iterator<Item = &mut Value> {
    let fields = input.heap.cells.iter_mut().flat_map(|cell| &mut cell.fields);
    input.args.iter_mut().chain(fields).chain(&mut input.choices)
}

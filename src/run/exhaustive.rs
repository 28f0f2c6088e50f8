//! Every small input of a precondition, one after the other.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::draft::{Draft, Hole};
use super::interval::Interval;
use super::shapes::{Problem, Shapes};
use super::{Input, Value};
use crate::ir::Type;

/// Past this many combinations for one case and size, shapes are sampled after all.
const BREADTH: usize = 200_000;

pub struct Exhaustive<'a> {
    problem: &'a Problem<'a>,
    shapes: Shapes,
    max_cells: usize,
    values: Interval,
    size: usize,
    position: usize,
    /// For each choice on the way to the next input, which candidate to take and how many there are.
    odometer: Vec<(usize, usize)>,
    seen: FxHashSet<u64>,
}

impl<'a> Exhaustive<'a> {
    pub fn new(problem: &'a Problem<'a>, max_cells: usize, values: Interval) -> Exhaustive<'a> {
        let (shapes, seen) = (Shapes::new(problem, BREADTH, 0), FxHashSet::default());
        Exhaustive { problem, shapes, max_cells, values, size: 0, position: 0, odometer: Vec::new(), seen }
    }

    /// Makes the choices that the odometer shows, and the first of each further one.
    fn follow(&mut self, mut draft: Draft) -> Option<Input> {
        let data = draft.data.iter().map(|&hole| (hole, false));
        let holes: Vec<_> = data.chain(draft.logicals().into_iter().map(|hole| (hole, true))).collect();
        let mut depth = 0;
        for (hole, is_logical) in holes {
            if draft.range(hole).is_point() {
                continue;
            }
            let candidates = self.candidates(&draft, hole, is_logical);
            if depth == self.odometer.len() {
                self.odometer.push((0, candidates.len()));
            }
            draft.fill(hole, *candidates.get(self.odometer[depth].0)?).then_some(())?;
            depth += 1;
        }
        draft.finish()
    }

    /// A logical variable with one bound takes that and the next value. An integer that cannot lie among the
    /// values asked for takes the nearest one.
    fn candidates(&self, draft: &Draft, hole: Hole, is_logical: bool) -> Vec<Value> {
        let range = draft.range(hole);
        let window = range.meet(self.values);
        match (hole.decl.ty, range.lower(), range.upper()) {
            (Type::Ref(class), ..) => draft.targets(class),
            (Type::Bool, ..) => vec![0, 1],
            (_, Some(lo), None) if is_logical => vec![lo, lo.saturating_add(1)],
            (_, None, Some(hi)) if is_logical => vec![hi, hi.saturating_sub(1)],
            _ if window.is_empty() => vec![range.nearest(self.values.tightest())],
            _ => (window.nearest(Value::MIN)..=window.nearest(Value::MAX)).collect(),
        }
    }

    /// Turns the odometer, and goes to the next shape when it has come full circle.
    fn turn(&mut self) {
        while let Some((taken, count)) = self.odometer.pop() {
            if taken + 1 < count {
                return self.odometer.push((taken + 1, count));
            }
        }
        self.position += 1;
    }
}

impl Iterator for Exhaustive<'_> {
    type Item = Input;

    fn next(&mut self) -> Option<Input> {
        while self.size <= self.max_cells {
            let Some(&shape) = self.shapes.of_size(self.problem, self.size).get(self.position) else {
                (self.size, self.position) = (self.size + 1, 0);
                continue;
            };
            let input = Draft::new(self.problem, &self.shapes, shape).and_then(|draft| self.follow(draft));
            self.turn();
            if input.as_ref().is_some_and(|input| self.seen.insert(FxBuildHasher.hash_one(input))) {
                return input;
            }
        }
        None
    }
}

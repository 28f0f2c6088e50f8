//! Instances that lead up to a variable, for code that walks against the direction of a predicate.
//!
//! No variable holds the root of such an instance. It is found in each sample by following the field that
//! points back, and becomes a logical variable.

use super::describe::{Describer, Scene};
use super::instance::landmarks;
use super::samples::{Cells, cell};
use super::sketch::{Column, Sketch};
use crate::ir::{Atom, Expr, FieldId, LogicalId, PredId, Program, Type};
use crate::prove::Theory;
use crate::run::Value;

/// What a predicate with two ends offers to a walk from its far end.
struct Way {
    /// The parameter that is its last cell.
    last: usize,
    back: FieldId,
    /// The fields that lead on from a cell.
    links: Vec<FieldId>,
}

impl Way {
    fn of(theory: &Theory, pred: PredId) -> Option<Way> {
        let [root, last, ..] = &theory.summary(pred).allocated[..] else { return None };
        let predicate = &theory.program.predicates[pred];
        let atoms = || predicate.body.cases.iter().flat_map(|case| &case.atoms);
        let at_root = atoms().filter_map(|atom| match atom {
            Atom::Cell { root: at, fields, .. } if *at == Expr::Logical(LogicalId::new(root.index)) => {
                Some(fields)
            }
            _ => None,
        });
        let is_link =
            |field: FieldId| theory.program.classes[root.class].fields[field].ty == Type::Ref(root.class);
        let is_parameter = |value: &Expr| matches!(value, Expr::Logical(id) if id.index() < predicate.arity);
        let (backs, links): (Vec<_>, Vec<_>) = at_root
            .flatten()
            .filter(|(field, _)| is_link(*field))
            .partition(|(_, value)| is_parameter(value));
        let mut links: Vec<FieldId> = links.into_iter().map(|(field, _)| *field).collect();
        links.sort_unstable();
        links.dedup();
        Some(Way { last: last.index, back: backs.first()?.0, links }).filter(|_| root.class == last.class)
    }
}

/// Whether the cells of some predicate point back.
pub(super) fn is_possible(theory: &Theory) -> bool {
    theory.program.predicates.indices().any(|pred| Way::of(theory, pred).is_some())
}

/// Keeps each landmark that is never touched out of the descriptions, which cuts a ring open there.
pub(super) fn withhold_landmarks(program: &Program, scenes: &mut [Scene]) {
    for class in program.classes.indices() {
        for landmark in landmarks(program, scenes, Type::Ref(class)) {
            let cells: Vec<Cells> = landmark.iter().map(|value| cell(value.unwrap_or(0))).collect();
            if scenes.iter().zip(&cells).all(|(scene, cell)| scene.required & cell == 0) {
                scenes.iter_mut().zip(&cells).for_each(|(scene, cell)| scene.available &= !cell);
            }
        }
    }
}

impl Describer<'_> {
    /// The sketch with an instance whose last cell is the term `at`, or that ends just before it.
    pub fn leading_up_to(&self, sketch: &Sketch, (at, depth): (usize, u32), pred: PredId) -> Vec<Sketch> {
        let (theory, term) = (self.palette.theory, &sketch.terms[at]);
        let (true, &[root, end]) = (self.aim.backward, self.palette.instances.checker.inputs(pred)) else {
            return Vec::new();
        };
        let params = theory.program.predicates[pred].params();
        let Some(way) = Way::of(theory, pred).filter(|_| params[root].ty == term.ty) else {
            return Vec::new();
        };
        let named = |sketch: &mut Sketch, param: usize, values: Column| match sketch.alias(
            term.ty,
            &values,
            sketch.terms.len(),
        ) {
            Some((_, known)) => known,
            None => Some(sketch.introduce(&params[param], values)),
        };
        // Each end comes with the last cell before it.
        let mut ends = vec![(term.values.clone(), self.read(&term.values, way.back))];
        if let [link] = way.links[..] {
            ends.push((self.read(&term.values, link), term.values.clone()));
        }
        let mut found = Vec::new();
        for (index, (after, last)) in ends.into_iter().enumerate() {
            for stop in self.stops(sketch, at) {
                let mut sketch = sketch.clone();
                let rows = self.scenes.iter().enumerate().map(|(row, scene)| {
                    let free = scene.available & !sketch.claimed[row] & !cell(stop[row]?);
                    first(scene, free, last[row]?, way.back).or(after[row])
                });
                let roots: Column = rows.collect();
                let chosen = [named(&mut sketch, root, roots), named(&mut sketch, end, after.clone())];
                let Some(mut option) = self.instance(&sketch, pred, &chosen) else { continue };
                let Some(Atom::Instance { args, .. }) = option.heap.atoms.last() else { continue };
                if index == 0 {
                    option.open.insert(0, (at, depth));
                } else if args[way.last] != term.expr {
                    continue;
                }
                option.open.retain(|(open, _)| !option.rooted.contains(open));
                found.extend(
                    found.iter().all(|other: &Sketch| other.claimed != option.claimed).then_some(option),
                );
            }
        }
        found
    }

    /// The field of each object, or null for null.
    fn read(&self, objects: &Column, field: FieldId) -> Column {
        let read = |(scene, object): (&Scene, &Option<Value>)| {
            Some(scene.heap.get((*object)?).map_or(0, |object| object.fields[field]))
        };
        self.scenes.iter().zip(objects.iter()).map(read).collect()
    }

    /// Where a walk back from the term `at` may end: at null, at another term, or at a landmark.
    fn stops(&self, sketch: &Sketch, at: usize) -> Vec<Column> {
        let ty = sketch.terms[at].ty;
        let others = sketch.terms.iter().enumerate().filter(|(other, term)| *other != at && term.ty == ty);
        let mut stops = landmarks(self.palette.theory.program, self.scenes, ty);
        stops.retain(|_| self.aim.landmarks);
        stops.push(self.scenes.iter().map(|_| Some(0)).collect());
        stops.extend(others.map(|(_, term)| term.values.clone()).filter(|values| !values.contains(&None)));
        stops
    }
}

/// The last of the `free` cells on the way back from `from`.
fn first(scene: &Scene, mut free: Cells, mut from: Value, back: FieldId) -> Option<Value> {
    let mut found = None;
    while let Some(object) = scene.heap.get(from).filter(|_| free & cell(from) != 0) {
        (found, free, from) = (Some(from), free & !cell(from), object.fields[back]);
    }
    found
}

//! Instances that lead up to a variable, for code that walks against the direction of a predicate.
//!
//! No variable holds the root of such an instance. It is found in each sample in the table `way_back`, and
//! becomes a logical variable.

use super::sketch::{Column, Sketch};
use super::space::{Sample, Space};
use crate::facts::{Cells, cell};
use crate::ir::{Atom, ClassId, Expr, FieldId, LogicalId, PredId, Type};
use crate::prove::Theory;
use crate::tables::Value;

/// What a predicate with two ends offers to a walk from its far end.
struct Way {
    /// The parameter that is its last cell.
    last: usize,
    class: ClassId,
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
        Some(Way { last: last.index, class: root.class, back: backs.first()?.0, links })
            .filter(|_| root.class == last.class)
    }
}

/// Whether the cells of some predicate point back.
pub fn has_ways_back(theory: &Theory) -> bool {
    theory.program.predicates.indices().any(|pred| Way::of(theory, pred).is_some())
}

impl Space<'_> {
    /// The sketch with an instance whose last cell is the term `at`, or that ends just before it.
    pub(super) fn leading_up_to(
        &self,
        sketch: &Sketch,
        (at, depth): (usize, u32),
        pred: PredId,
    ) -> Vec<Sketch> {
        let (theory, term) = (self.palette.theory, &sketch.terms[at]);
        let (true, &[root, end]) = (self.aim.backward, self.palette.definitions.inputs(pred)) else {
            return Vec::new();
        };
        let params = theory.program.predicates[pred].params();
        let Some(way) = Way::of(theory, pred).filter(|_| params[root].ty == term.ty) else {
            return Vec::new();
        };
        let back = &theory.program.classes[way.class].fields[way.back].name;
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
                let rows = self.samples.iter().enumerate().map(|(row, sample)| {
                    let free = sample.available & !sketch.claimed[row] & !cell(stop[row]?);
                    self.first(sample, free, last[row]?, back).or(after[row])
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
        let read = |(sample, object): (&Sample, &Option<Value>)| {
            Some(self.advice.tables.field(sample.graph, (*object)?, field).unwrap_or(0))
        };
        self.samples.iter().zip(objects.iter()).map(read).collect()
    }

    /// Where a walk back from the term `at` may end: at a landmark, at null, or at another term.
    fn stops(&self, sketch: &Sketch, at: usize) -> Vec<Column> {
        let ty = sketch.terms[at].ty;
        let landmarks =
            self.aim.landmarks.iter().filter(|&&name| self.advice.tables.vocabulary.terms[name].ty == ty);
        let mut stops: Vec<Column> = landmarks.map(|&name| self.column(name)).collect();
        stops.push(self.samples.iter().map(|_| Some(0)).collect());
        let others = sketch.terms.iter().enumerate().filter(|(other, term)| *other != at && term.ty == ty);
        stops.extend(others.map(|(_, term)| term.values.clone()));
        stops.retain(|values| !values.contains(&None));
        stops
    }

    /// The last of the `free` cells on the way back from `from`.
    fn first(&self, sample: &Sample, free: Cells, from: Value, back: &str) -> Option<Value> {
        let way = [from].into_iter().chain(self.advice.way_back(sample.graph, from, back));
        way.take_while(|&address| free & cell(address) != 0).last()
    }
}

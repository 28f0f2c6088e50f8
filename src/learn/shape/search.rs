//! Branch and bound over shapes: an instance, a cell or nothing at each reference in turn.

use super::sketch::{Column, Sketch, Term};
use super::space::{BURIED, CELL, FOLDED, Space, Use};
use crate::facts::{Cells, cell};
use crate::ir::{Atom, Expr, PredId, Type};

/// For a variable whose cells no atom describes, though they are there to be had.
const DROPPED: u32 = 45;
/// For a variable that is the root of one atom or another, so that only facts can tell which.
const AMBIGUOUS: u32 = 60;

/// For a sequence whose elements are needed, and lie inside atoms that do not speak of it.
const UNLISTED: u32 = 150;

/// Nodes of one search tree that are visited.
const NODES: usize = 500;

/// The shapes that extend `start` at its open terms, cheapest first.
pub fn describe(space: Space, mut start: Sketch) -> Vec<Sketch> {
    // The newest sequences go first, since the others may only be what the arrays held earlier.
    for (at, term) in start.terms.iter().enumerate().rev() {
        if space.offered_for_each(term.ty).next().is_some() && start.open.iter().all(|open| open.0 != at) {
            start.open.push((at, 0));
        }
    }
    let landmarks = space.aim.landmarks.iter().map(|&name| space.column(name)).collect();
    let mut search = Search { space, landmarks, found: Vec::new(), bound: u32::MAX, nodes: 0 };
    search.extend(start);
    search.found.retain(|sketch| sketch.cost <= search.bound);
    search.found.sort_by_key(|sketch| sketch.cost);
    search.found
}

struct Search<'a> {
    space: Space<'a>,
    landmarks: Vec<Column>,
    found: Vec<Sketch>,
    bound: u32,
    nodes: usize,
}

impl Search<'_> {
    fn extend(&mut self, mut sketch: Sketch) {
        let space = self.space;
        self.nodes += 1;
        if sketch.cost > self.bound
            || self.nodes > NODES
            || !space.palette.visit()
            || !self.can_cover(&sketch)
        {
            return;
        }
        if sketch.open.is_empty() {
            sketch.cost += self.penalties(&sketch) + self.excess(&sketch);
            self.bound = self.bound.min(sketch.cost + space.aim.slack);
            return self.found.push(sketch);
        }
        let (at, depth) = sketch.open.remove(0);
        let mut options = self.options(&sketch, at, depth);
        // An atom at a field that still holds an old value says more than one at that value by itself.
        if at < sketch.inherited && matches!(sketch.terms[at].expr, Expr::Logical(_)) {
            options.iter_mut().for_each(|option| option.cost += 1);
        }
        options.sort_by_key(|option| option.cost);
        // Leaving a term alone is the last resort, unless no sample needs its cell.
        let mut rows = space.samples.iter().enumerate();
        let is_needed = rows.any(|(row, sample)| sketch.terms[at].cells(row) & sample.required != 0);
        // An instance may have to end at a reference that only the cell of a later term brings in.
        if options.is_empty() && is_needed && !sketch.open.is_empty() && !sketch.postponed.contains(&at) {
            sketch.postponed.push(at);
            sketch.open.push((at, depth));
        }
        options.insert(if space.aim.frugal && !is_needed { 0 } else { options.len() }, sketch);
        options.into_iter().for_each(|option| self.extend(option));
    }

    /// The sketch with each atom that can stand at a term.
    fn options(&self, sketch: &Sketch, at: usize, depth: u32) -> Vec<Sketch> {
        let space = self.space;
        let Type::Ref(class) = sketch.terms[at].ty else { return space.for_each(sketch, at) };
        let mut options = Vec::from_iter(space.cell(sketch, at, class, depth));
        let could_be_cell = !options.is_empty();
        // An instance forgets the class of its root. Where that varies, a cell needs a case for each.
        let has_subclasses = !space.palette.theory.program.classes[class].subclasses.is_empty();
        let is_object = sketch.terms[at].values.iter().all(|value| value.unwrap_or(0) != 0);
        let is_wanted = if could_be_cell { at < sketch.inherited } else { space.aim.expose && is_object };
        let forgetting = if has_subclasses && depth == 0 && is_wanted { FOLDED } else { 0 };
        for &(pred, cost) in space.palette.offered.iter().filter(|(pred, _)| !self.avoids(*pred)) {
            for mut option in space.leading_up_to(sketch, (at, depth), pred) {
                option.cost += cost;
                options.push(option);
            }
            for mut option in space.instances(sketch, at, pred) {
                option.cost += cost
                    + forgetting
                    + if could_be_cell { self.folding_cost(sketch, &option, at, depth) } else { 0 };
                options.push(option);
            }
        }
        if space.aim.meanings {
            options.extend(space.meant_shapes(sketch, at));
        }
        options
    }

    /// A segment has the span of the predicate that it is derived from.
    fn avoids(&self, pred: PredId) -> bool {
        let predicates = &self.space.palette.theory.program.predicates;
        self.space.aim.avoided.iter().any(|&other| predicates[other].span == predicates[pred].span)
    }

    /// Whether the open terms still lead to every cell that is required and not yet claimed.
    fn can_cover(&self, sketch: &Sketch) -> bool {
        self.space.samples.iter().enumerate().all(|(row, sample)| {
            let missing = sample.required & !sketch.claimed[row];
            if missing == 0 {
                return true;
            }
            let from = sketch.open.iter().fold(0, |set, &(at, _)| set | sketch.terms[at].cells(row));
            self.space.advice.tables.connects(
                sample.graph,
                from,
                missing,
                sample.available & !sketch.claimed[row],
            )
        })
    }

    /// A cost for the share of the claimed cells that are not required.
    fn excess(&self, sketch: &Sketch) -> u32 {
        if !self.space.aim.frugal {
            return 0;
        }
        let claimed: u32 = sketch.claimed.iter().map(|cells| cells.count_ones()).sum();
        let rows = sketch.claimed.iter().zip(self.space.samples);
        let spare: u32 = rows.map(|(cells, sample)| (cells & !sample.required).count_ones()).sum();
        CELL * spare / claimed.max(1)
    }

    fn penalties(&self, sketch: &Sketch) -> u32 {
        let aim = self.space.aim;
        let held = aim.kept.iter().map(|&at| &sketch.terms[at].values).chain(&self.landmarks);
        let mut lost = held.filter(|values| sketch.hides(values)).count() as u32;
        if aim.keeps_fields {
            lost += self.hidden_fields(sketch);
        }
        BURIED * lost
            + UNLISTED * self.unlisted(sketch)
            + aim.used.iter().map(|&(at, usage)| self.penalty(sketch, at, usage)).sum::<u32>()
    }

    /// How many new sequences have elements that are needed, and no form `\each` of their own.
    fn unlisted(&self, sketch: &Sketch) -> u32 {
        let (old, new) = sketch.terms.split_at(sketch.inherited);
        let is_unlisted = |term: &&Term| {
            let is_over =
                |atom: &Atom| matches!(atom, Atom::Instance { args, .. } if args[0].mentions(&term.expr));
            let mut rows = self.space.samples.iter().enumerate();
            self.space.offered_for_each(term.ty).next().is_some()
                && old.iter().all(|other| other.ty != term.ty || other.values != term.values)
                && !sketch.heap.atoms.iter().any(is_over)
                && rows
                    .any(|(row, sample)| term.cells(row) & self.space.advice.tables.needed(sample.graph) != 0)
        };
        new.iter().filter(is_unlisted).count() as u32
    }

    /// How many fields of the required cells lead into the middle of an instance.
    fn hidden_fields(&self, sketch: &Sketch) -> u32 {
        let term = |expr: &Expr| sketch.terms.iter().find(|term| term.expr == *expr && term.ty.is_ref());
        // The aim tells which parameters have to be named. One that was buried at the entry may stay so.
        let is_parameter = |expr: &Expr| {
            matches!(expr, Expr::Var(_)) && sketch.terms[..sketch.inherited].iter().any(|it| it.expr == *expr)
        };
        let mut hidden = 0;
        for atom in &sketch.heap.atoms {
            let Atom::Cell { root, fields, .. } = atom else { continue };
            let mut roots =
                term(root).into_iter().flat_map(|root| root.values.iter()).zip(self.space.samples);
            if roots.any(|(root, sample)| cell(root.unwrap_or(0)) & sample.required != 0) {
                hidden += fields
                    .iter()
                    .filter(|field| !is_parameter(&field.1))
                    .filter_map(|field| term(&field.1))
                    .filter(|it| sketch.hides(&it.values))
                    .count();
            }
        }
        hidden as u32
    }

    /// The cost of what a finished sketch does with a variable.
    fn penalty(&self, sketch: &Sketch, at: usize, usage: Use) -> u32 {
        let (term, samples) = (&sketch.terms[at], self.space.samples);
        let is_named = sketch.rooted.iter().any(|&root| sketch.terms[root].agrees(&term.values));
        if is_named || sketch.alias(term.ty, &term.values, sketch.inherited).is_some() {
            return 0;
        }
        let own = |row: usize| cell(term.values[row].unwrap_or(0));
        let is_claimed = (0..samples.len()).any(|row| own(row) & sketch.claimed[row] != 0);
        let is_spare = !self.space.aim.frugal
            && (0..samples.len()).any(|row| own(row) & samples[row].available & !sketch.claimed[row] != 0);
        if usage != Use::Ignored && (is_claimed || is_spare) {
            let is_root = |row: usize| {
                own(row) == 0
                    || sketch.rooted.iter().any(|&root| sketch.terms[root].values[row] == term.values[row])
            };
            return if (0..samples.len()).all(is_root) { AMBIGUOUS } else { BURIED };
        }
        if is_spare { DROPPED } else { 0 }
    }

    /// The extra cost of an instance at a term that could also be an explicit cell.
    fn folding_cost(&self, before: &Sketch, after: &Sketch, at: usize, depth: u32) -> u32 {
        let aim = self.space.aim;
        if aim.expose && depth == 0 {
            return FOLDED;
        }
        let has_more = self.space.samples.iter().enumerate().any(|(row, sample)| {
            let root = cell(before.terms[at].values[row].unwrap_or(0));
            let beyond_root = after.claimed[row] & !before.claimed[row] & !root;
            beyond_root & if aim.frugal { sample.required } else { Cells::MAX } != 0
        });
        if has_more { 0 } else { CELL }
    }
}

//! Finds one symbolic heap that describes a part of every sample heap.
//!
//! A branch-and-bound search puts an instance, a cell or nothing at each reference in turn. Costs express
//! what a person would write: few atoms, the predicates of the goal, and the strongest of those.

use std::sync::Arc;

use super::palette::Palette;
use super::samples::{Cells, cell};
use super::sketch::{Column, Sketch};
use super::uses::Use;
use crate::ir::{Atom, ClassId, Expr, PredId, Type};
use crate::run::{Heap, Value};

pub(super) const INSTANCE: u32 = 20;
const CELL: u32 = 32;
/// For a variable whose cells no atom describes, though they are there to be had.
const DROPPED: u32 = 45;
/// For a variable that is used and that no atom names.
pub(super) const BURIED: u32 = 400;
/// For one that is the root of one atom or another, so that only facts can tell which.
const AMBIGUOUS: u32 = 60;
/// For an instance where a cell was asked for, or would do.
pub(super) const FOLDED: u32 = 200;

/// How many fields lie at most between a variable and an explicit cell.
const DEPTH: u32 = 3;
/// Nodes of the search tree that are visited.
const NODES: usize = 500;

/// One heap to describe.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub heap: &'a Arc<Heap>,
    /// The cells that the description may own.
    pub available: Cells,
    /// The cells that it must own.
    pub required: Cells,
}

/// What to aim at, besides a low cost.
#[derive(Clone, Default)]
pub(super) struct Aim {
    /// Whether variables that are never null should get explicit cells.
    pub expose: bool,
    /// Whether to avoid owning cells that are not required.
    pub frugal: bool,
    /// The terms that are variables, and what is done with them next.
    pub used: Vec<(usize, Use)>,
    /// Whether an instance ends at a cell that only the caller names, if it can.
    pub landmarks: bool,
    /// Whether an instance may lead up to a variable from a root that only the caller names.
    pub backward: bool,
    /// The predicates that are not on offer, with their segments.
    pub avoided: Vec<PredId>,
    /// How much dearer than the best the other descriptions may be.
    pub slack: u32,
}

pub(super) struct Describer<'a> {
    pub palette: &'a Palette<'a>,
    pub scenes: &'a [Scene<'a>],
    pub aim: &'a Aim,
    found: Vec<Sketch>,
    bound: u32,
    nodes: usize,
}

impl<'a> Describer<'a> {
    /// The descriptions that extend `start`, cheapest first.
    pub fn describe(palette: &'a Palette, scenes: &'a [Scene], aim: &'a Aim, start: Sketch) -> Vec<Sketch> {
        let mut describer = Describer { palette, scenes, aim, found: Vec::new(), bound: u32::MAX, nodes: 0 };
        describer.extend(start);
        describer.found.retain(|sketch| sketch.cost <= describer.bound);
        describer.found.sort_by_key(|sketch| sketch.cost);
        describer.found
    }

    fn extend(&mut self, mut sketch: Sketch) {
        self.nodes += 1;
        if sketch.cost > self.bound || self.nodes > NODES || !self.palette.visit() || !self.can_cover(&sketch)
        {
            return;
        }
        if sketch.open.is_empty() {
            sketch.cost += self.penalties(&sketch) + self.excess(&sketch);
            self.bound = self.bound.min(sketch.cost + self.aim.slack);
            return self.found.push(sketch);
        }
        let (at, depth) = sketch.open.remove(0);
        let mut options = Vec::new();
        if let Type::Ref(class) = sketch.terms[at].ty {
            options.extend(self.cell(&sketch, at, class, depth));
            let could_be_cell = !options.is_empty();
            for &(pred, cost) in self.palette.predicates.iter().filter(|(pred, _)| !self.avoids(*pred)) {
                for mut option in self.leading_up_to(&sketch, (at, depth), pred) {
                    option.cost += cost;
                    options.push(option);
                }
                for mut option in self.instances(&sketch, at, pred) {
                    option.cost +=
                        cost + if could_be_cell { self.folding_cost(&sketch, &option, at, depth) } else { 0 };
                    options.push(option);
                }
            }
        }
        // A field that still holds an old value says more than that value by itself.
        let is_stale = at < sketch.inherited && matches!(sketch.terms[at].expr, Expr::Logical(_));
        options.iter_mut().for_each(|option| option.cost += u32::from(is_stale));
        options.sort_by_key(|option| option.cost);
        options.into_iter().chain([sketch]).for_each(|option| self.extend(option));
    }

    /// A segment has the span of the predicate that it is derived from.
    fn avoids(&self, pred: PredId) -> bool {
        let predicates = &self.palette.theory.program.predicates;
        self.aim.avoided.iter().any(|&other| predicates[other].span == predicates[pred].span)
    }

    /// Whether the open terms still lead to every cell that is required and not yet claimed.
    fn can_cover(&self, sketch: &Sketch) -> bool {
        self.scenes.iter().enumerate().all(|(row, scene)| {
            let (mut missing, mut unseen) =
                (scene.required & !sketch.claimed[row], scene.available & !sketch.claimed[row]);
            let mut next: Vec<Value> = Vec::new();
            if missing != 0 {
                next.extend(sketch.open.iter().filter_map(|&(at, _)| sketch.terms[at].values[row]));
            }
            while let Some(address) = next.pop().filter(|_| missing != 0) {
                if let Some(object) = scene.heap.get(address).filter(|_| unseen & cell(address) != 0) {
                    (unseen, missing) = (unseen & !cell(address), missing & !cell(address));
                    let decls = &self.palette.theory.program.classes[object.class].fields;
                    next.extend(
                        decls
                            .iter()
                            .zip(&object.fields)
                            .filter(|(decl, _)| decl.ty.is_ref())
                            .map(|(_, value)| value),
                    );
                }
            }
            missing == 0
        })
    }

    /// A cost for the share of the claimed cells that are not required.
    fn excess(&self, sketch: &Sketch) -> u32 {
        let claimed: u32 = sketch.claimed.iter().map(|cells| cells.count_ones()).sum();
        let spare = sketch
            .claimed
            .iter()
            .zip(self.scenes)
            .map(|(cells, scene)| (cells & !scene.required).count_ones());
        if self.aim.frugal { CELL * spare.sum::<u32>() / claimed.max(1) } else { 0 }
    }

    fn penalties(&self, sketch: &Sketch) -> u32 {
        let penalty = |&(at, usage): &(usize, Use)| {
            let term = &sketch.terms[at];
            let cells = || {
                term.values.iter().map(|value| cell(value.unwrap_or(0))).zip(self.scenes).zip(&sketch.claimed)
            };
            let is_claimed = cells().any(|((cell, _), claimed)| cell & claimed != 0);
            let is_spare = !self.aim.frugal
                && cells().any(|((cell, scene), claimed)| cell & scene.available & !claimed != 0);
            let is_named = sketch.rooted.iter().any(|&root| sketch.terms[root].agrees(&term.values));
            match usage {
                _ if is_named || sketch.alias(term.ty, &term.values, sketch.inherited).is_some() => 0,
                Use::Read | Use::Owned if is_claimed || is_spare => {
                    let is_root = |row: usize| {
                        sketch.rooted.iter().any(|&root| sketch.terms[root].values[row] == term.values[row])
                    };
                    if (0..self.scenes.len()).all(|row| term.values[row] == Some(0) || is_root(row)) {
                        AMBIGUOUS
                    } else {
                        BURIED
                    }
                }
                _ if is_spare => DROPPED,
                _ => 0,
            }
        };
        self.aim.used.iter().map(penalty).sum()
    }

    /// The extra cost of an instance at a term that could also be an explicit cell.
    fn folding_cost(&self, before: &Sketch, after: &Sketch, at: usize, depth: u32) -> u32 {
        let has_more = self.scenes.iter().enumerate().any(|(row, scene)| {
            let beyond_root =
                after.claimed[row] & !before.claimed[row] & !cell(before.terms[at].values[row].unwrap_or(0));
            beyond_root & if self.aim.frugal { scene.required } else { Cells::MAX } != 0
        });
        match () {
            () if self.aim.expose && depth == 0 => FOLDED,
            () if has_more => 0,
            () => CELL,
        }
    }

    /// The sketch with an explicit cell at a term, whose fields become terms.
    fn cell(&self, sketch: &Sketch, at: usize, class: ClassId, depth: u32) -> Option<Sketch> {
        let mut objects = Vec::new();
        for (row, (scene, address)) in self.scenes.iter().zip(sketch.terms[at].values.iter()).enumerate() {
            let address =
                address.filter(|&address| cell(address) & scene.available & !sketch.claimed[row] != 0)?;
            objects.push((address, scene.heap.get(address).filter(|_| depth < DEPTH)?));
        }
        let mut sketch = sketch.clone();
        sketch
            .claimed
            .iter_mut()
            .zip(&objects)
            .for_each(|(claimed, (address, _))| *claimed |= cell(*address));
        let mut fields = Vec::new();
        for (field, decl) in self.palette.theory.program.classes[class].fields.iter_enumerated() {
            let values: Column = objects.iter().map(|(_, object)| Some(object.fields[field])).collect();
            let alias = sketch.alias(decl.ty, &values, sketch.terms.len()).filter(|_| decl.ty.is_ref());
            let value = alias.map(|(expr, _)| expr).unwrap_or_else(|| {
                let term = sketch.introduce(decl, values);
                sketch.open.extend(decl.ty.is_ref().then_some((term, depth + 1)));
                sketch.terms[term].expr.clone()
            });
            fields.push((field, value));
        }
        sketch.heap.atoms.push(Atom::Cell { root: sketch.terms[at].expr.clone(), class, fields });
        sketch.rooted.push(at);
        sketch.cost += CELL;
        Some(sketch)
    }
}

//! What a search is to describe and what it aims at, and its simplest step: an explicit cell.

use super::palette::Palette;
use super::sketch::{Column, Sketch};
use crate::facts::{Cells, TermId, cell};
use crate::ir::{Atom, ClassId, Decl, Domain, Expr, PredId, Type};
use crate::tables::{Advice, Field, GraphId};

// Costs express what a person would write: few atoms, the predicates of the goal, and the strongest of those.

pub const INSTANCE: u32 = 20;
pub(super) const CELL: u32 = 32;
/// For a reference that is used and that no atom names.
pub const BURIED: u32 = 400;
/// For an instance where a cell was asked for, or would do.
pub(super) const FOLDED: u32 = 200;

/// How many fields lie at most between a variable and an explicit cell.
const DEPTH: u32 = 3;

/// One graph to describe.
#[derive(Clone, Copy)]
pub struct Sample {
    pub graph: GraphId,
    /// The cells that the shape may own.
    pub available: Cells,
    /// The cells that it must own.
    pub required: Cells,
}

/// The most demanding thing that happens to a reference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    #[default]
    Ignored,
    /// Its fields are read.
    Read,
    /// Its cell, or one that it links to, is written, freed, given to a contract or made part of a structure.
    Owned,
}

/// What to aim at, besides a low cost.
#[derive(Clone, Default)]
pub struct Aim {
    /// Whether variables that are never null should get explicit cells.
    pub expose: bool,
    /// Whether to avoid owning cells that are not required.
    pub frugal: bool,
    /// The terms that are variables, and what is done with them next.
    pub used: Vec<(usize, Use)>,
    /// The terms that somebody still holds. A shape that owns the cell of one has to name it.
    pub kept: Vec<usize>,
    /// Whether that goes for the fields of each explicit cell that is required, too.
    pub keeps_fields: bool,
    /// The same for references that are no terms yet. One becomes a term when an instance ends at it.
    pub landmarks: Vec<TermId>,
    /// The references in holders that nobody reads any more. They get no term, so nothing is said of them.
    pub dead: Vec<Field>,
    /// Whether an instance may lead up to a variable from a root that only the caller names.
    pub backward: bool,
    /// Whether the shapes that the user's features mean are preferred.
    pub meanings: bool,
    /// The predicates that are not on offer, with their segments.
    pub avoided: Vec<PredId>,
    /// How much dearer than the best the other shapes may be.
    pub slack: u32,
}

/// All that a search reads. A sketch in it has a row for each sample.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub palette: &'a Palette<'a>,
    pub advice: &'a Advice<'a>,
    pub samples: &'a [Sample],
    pub aim: &'a Aim,
}

impl Space<'_> {
    /// The values of a variable or path.
    pub fn column(&self, name: TermId) -> Column {
        self.samples.iter().map(|sample| self.advice.tables.value(sample.graph, name)).collect()
    }

    /// Gives an explicit cell to each holder among the terms that the samples need and that `opens` accepts. Its
    /// fields are then terms like any variable, and their indices are returned.
    pub fn open_holders(&self, sketch: &mut Sketch, opens: impl Fn(ClassId) -> bool) -> Vec<usize> {
        let (known, mut at) = (sketch.terms.len(), 0);
        while let Some(term) = sketch.terms.get(at) {
            let mut rows = term.values.iter().zip(self.samples);
            if let Type::Ref(class) = term.ty
                && !self.palette.theory.program.is_linked(class)
                && opens(class)
                && rows.any(|(value, sample)| cell(value.unwrap_or(0)) & sample.required != 0)
                && let Some(opened) = self.cell(sketch, at, class, 0)
            {
                *sketch = opened;
            }
            at += 1;
        }
        sketch.open.clear();
        (known..sketch.terms.len()).filter(|&at| sketch.terms[at].ty.is_ref()).collect()
    }

    /// The sketch with an explicit cell at a term, whose fields become terms. It must have one class in all samples.
    pub(super) fn cell(&self, sketch: &Sketch, at: usize, declared: ClassId, depth: u32) -> Option<Sketch> {
        let (tables, roots) = (self.advice.tables, &sketch.terms[at].values);
        let is_free = |row: usize| {
            cell(roots[row].unwrap_or(0)) & self.samples[row].available & !sketch.claimed[row] != 0
        };
        if depth >= DEPTH || !(0..self.samples.len()).all(is_free) {
            return None;
        }
        let mut classes =
            self.samples.iter().zip(roots.iter()).map(|(it, root)| tables.class(it.graph, (*root)?));
        let class = classes.next().unwrap_or(Some(declared))?;
        if classes.any(|other| other != Some(class)) {
            return None;
        }
        let mut longer = sketch.clone();
        for (claimed, root) in longer.claimed.iter_mut().zip(roots.iter()) {
            *claimed |= cell(root.unwrap_or(0));
        }
        let mut fields = Vec::new();
        for (field, decl) in self.palette.theory.program.classes[class].fields.iter_enumerated() {
            if self.aim.dead.contains(&self.palette.theory.program.declared(class, field)) {
                fields.push((field, Expr::Logical(longer.logicals.push(Decl::new("_", decl.ty)))));
                continue;
            }
            let rows = self.samples.iter().zip(roots.iter());
            let values: Column =
                rows.map(|(sample, root)| tables.field(sample.graph, (*root)?, field)).collect();
            // The bookkeeping of a container gets a term only where it can tell states apart.
            if decl.domain == Domain::Blank {
                let first = values.first().copied().flatten().unwrap_or(0);
                if decl.ty != Type::Int || !self.palette.read.contains(&(class, field)) {
                    continue;
                } else if first != 0 && values.iter().all(|value| *value == Some(first)) {
                    fields.push((field, Expr::Int(first)));
                    continue;
                }
            }
            let alias = if decl.ty.is_ref() {
                longer.alias(decl.ty, &values, longer.terms.len())
            } else {
                longer.hole_with(&values)
            };
            let (value, term) = alias.unwrap_or_else(|| {
                let term = longer.introduce(decl, values);
                let leads_on = decl.ty.is_ref() || self.offered_for_each(decl.ty).next().is_some();
                longer.open.extend(leads_on.then_some((term, depth + 1)));
                (longer.terms[term].expr.clone(), Some(term))
            });
            let paths = sketch.names_of(at).filter_map(|name| tables.vocabulary.child(name, field));
            longer.names.extend(paths.filter_map(|path| Some((path, term?))));
            fields.push((field, value));
        }
        longer.heap.atoms.push(Atom::Cell { root: sketch.terms[at].expr.clone(), class, fields });
        longer.rooted.push(at);
        longer.cost += CELL;
        Some(longer)
    }
}

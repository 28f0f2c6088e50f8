//! Finds one symbolic heap that describes a part of every sample heap.
//!
//! A branch-and-bound search puts an instance, a cell or nothing at each reference in turn. Costs express
//! what a person would write: few atoms, the predicates of the goal, and the strongest of those.

use std::sync::Arc;

use super::palette::{Inputs, Palette, Ways};
use super::samples::{Cells, cell};
use super::sketch::{Column, Sketch};
use super::uses::Use;
use crate::ir::{Atom, ClassId, Expr, LogicalId, PredId, Type};
use crate::run::{Arg, Heap, Value};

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
    /// How much dearer than the best the other descriptions may be.
    pub slack: u32,
}

pub(super) struct Describer<'a> {
    palette: &'a Palette<'a>,
    scenes: &'a [Scene<'a>],
    aim: &'a Aim,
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
            for &(pred, cost) in &self.palette.predicates {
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

    /// The sketch with an instance of `pred` at a term, for each choice of the references at which it ends.
    fn instances(&self, sketch: &Sketch, at: usize, pred: PredId) -> Vec<Sketch> {
        let params = self.palette.theory.program.predicates[pred].params();
        let inputs = self.palette.instances.checker.inputs(pred);
        if inputs.first().is_none_or(|&root| params[root].ty != sketch.terms[at].ty) {
            return Vec::new();
        }
        let mut choices: Vec<Vec<Option<usize>>> = vec![vec![Some(at)]];
        for &input in &inputs[1..] {
            let known = |&term: &usize| {
                sketch.terms[term].ty == params[input].ty && !sketch.terms[term].values.contains(&None)
            };
            let ends: Vec<_> =
                [None].into_iter().chain((0..sketch.terms.len()).filter(known).map(Some)).collect();
            choices = choices
                .iter()
                .flat_map(|chosen| ends.iter().map(|&end| [&chosen[..], &[end]].concat()))
                .take(NODES)
                .collect();
        }
        choices.iter().filter_map(|chosen| self.instance(sketch, pred, chosen)).collect()
    }

    /// For each sample, the largest way in which `pred` holds of unclaimed cells with these inputs.
    fn fitting(&self, sketch: &Sketch, pred: PredId, inputs: &[Inputs]) -> Option<Vec<(usize, Ways)>> {
        let fit = |((scene, inputs), claimed): ((&Scene, &Inputs), &Cells)| {
            let ways = self.palette.instances.ways(scene.heap, pred, inputs.clone());
            Some((ways.iter().position(|(_, own)| own & !(scene.available & !claimed) == 0)?, ways))
        };
        self.scenes.iter().zip(inputs).zip(&sketch.claimed).map(fit).collect()
    }

    /// Chooses the setting at `index`, if the heap leaves it open: the first candidate under which the instance
    /// still holds, or else a new variable.
    fn settle(
        &self,
        sketch: &mut Sketch,
        pred: PredId,
        index: usize,
        inputs: &mut Vec<Inputs>,
    ) -> Option<Expr> {
        let fitting = self.fitting(sketch, pred, inputs)?;
        let is_open = |(at, ways): &(usize, Ways)| {
            let (args, own) = &ways[*at];
            let differs = ways.iter().any(|other| other.1 == *own && other.0[index] != args[index]);
            *own != 0 && (differs || !matches!(args[index], Arg::Exact(_)))
        };
        if !fitting.iter().any(is_open) {
            return None;
        }
        let with = |values: &Column| {
            let mut inputs = inputs.clone();
            inputs.iter_mut().zip(values.iter()).for_each(|(row, value)| row[index] = *value);
            inputs
        };
        let param = &self.palette.theory.program.predicates[pred].params()[index];
        let mut offered = self.palette.candidates.offer(sketch, param.ty, !self.aim.frugal).into_iter();
        let (expr, values) = offered
            .find(|(_, values)| self.fitting(sketch, pred, &with(values)).is_some())
            .unwrap_or_else(|| {
                let any = |(row, (at, ways)): (usize, &(usize, Ways))| {
                    let range = ways[*at].0[index].range();
                    range.lower().or(range.upper()).or(Some(row as Value % 2))
                };
                let values: Column = fitting.iter().enumerate().map(any).collect();
                let term = sketch.introduce(param, values.clone());
                (sketch.terms[term].expr.clone(), values)
            });
        *inputs = with(&values);
        sketch.settings.push(expr.clone());
        Some(expr)
    }

    /// `chosen` has a term, or `None` for null, for each input of the predicate.
    fn instance(&self, sketch: &Sketch, pred: PredId, chosen: &[Option<usize>]) -> Option<Sketch> {
        let (theory, inputs) = (self.palette.theory, self.palette.instances.checker.inputs(pred));
        let in_row = |row: usize| {
            let mut values: Inputs = smallvec::smallvec![None; theory.program.predicates[pred].arity];
            for (&input, term) in inputs.iter().zip(chosen) {
                values[input] = Some(term.map_or(Some(0), |at| sketch.terms[at].values[row])?);
            }
            Some(values)
        };
        let mut rows: Vec<Inputs> = (0..self.scenes.len()).map(in_row).collect::<Option<_>>()?;
        let mut fitting = self.fitting(sketch, pred, &rows)?;
        if fitting.iter().all(|(at, ways)| ways[*at].1 == 0) {
            return None;
        }
        let (mut sketch, mut settled) = (sketch.clone(), Vec::new());
        for &index in &self.palette.instances.settings[pred] {
            settled.extend(self.settle(&mut sketch, pred, index, &mut rows).map(|expr| (index, expr)));
        }
        if !settled.is_empty() {
            fitting = self.fitting(&sketch, pred, &rows)?;
        }
        let fitting: Vec<_> = fitting.iter().map(|(at, ways)| &ways[*at]).collect();
        sketch.claimed.iter_mut().zip(&fitting).for_each(|(claimed, (_, own))| *claimed |= own);
        let (mut args, mut introduced) = (Vec::new(), Vec::new());
        for (index, param) in theory.program.predicates[pred].params().iter().enumerate() {
            let tightest = theory.summary(pred).variance[index].tightest();
            let values: Column = fitting.iter().map(|(args, _)| value_of(&args[index], tightest)).collect();
            let given = match inputs.iter().position(|&input| input == index) {
                Some(input) => Some((
                    chosen[input].map_or(Expr::Null, |at| sketch.terms[at].expr.clone()),
                    chosen[input],
                )),
                None if param.ty.is_ref() => sketch.alias(param.ty, &values, sketch.terms.len()),
                None => {
                    settled.iter().find(|setting| setting.0 == index).map(|(_, expr)| (expr.clone(), None))
                }
            };
            let (expr, term) = given.unwrap_or_else(|| {
                let term = sketch.introduce(param, values.clone());
                sketch.terms[term].tightest = tightest;
                introduced.push((index, term));
                (sketch.terms[term].expr.clone(), Some(term))
            });
            if let Some(term) = term.filter(|_| param.ty.is_ref()) {
                let merged = sketch.terms[term]
                    .values
                    .iter()
                    .zip(values.iter())
                    .map(|(own, new)| own.or(*new))
                    .collect();
                sketch.terms[term].values = merged;
                let is_cell = theory.summary(pred).allocated.iter().any(|param| param.index == index);
                sketch.rooted.extend((is_cell || inputs[0] == index).then_some(term));
            }
            args.push(expr);
        }
        for (index, at) in introduced {
            let term = &mut sketch.terms[at];
            if term.tightest != 0 || self.is_free_if_empty(pred, index) {
                term.vacuous = theory.summary(pred).emptiness.as_ref().map(|test| test.with_logicals(&args));
            }
            sketch.open.extend((term.ty.is_ref() && !term.values.contains(&None)).then_some((at, 1)));
        }
        sketch.cost += 3 * (chosen.len() as u32 - 1);
        sketch.heap.atoms.push(Atom::Instance { pred, args });
        Some(sketch)
    }

    fn is_free_if_empty(&self, pred: PredId, index: usize) -> bool {
        let cases = &self.palette.theory.program.predicates[pred].body.cases;
        let param = Expr::Logical(LogicalId::new(index));
        cases.iter().any(|case| case.atoms.is_empty() && !case.exprs().any(|expr| expr.mentions(&param)))
    }
}

/// The most informative value of an argument.
fn value_of(arg: &Arg, tightest: i64) -> Option<Value> {
    match *arg {
        Arg::Exact(value) => Some(value),
        Arg::Between(_, value) if tightest > 0 => Some(value),
        Arg::AtMost(value) if tightest >= 0 => Some(value),
        Arg::AtLeast(value) | Arg::Between(value, _) if tightest <= 0 => Some(value),
        _ => None,
    }
}

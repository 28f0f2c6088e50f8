//! Puts an instance of a predicate into a description, with its arguments in each sample.

use super::describe::{Describer, Scene};
use super::palette::{Inputs, Ways};
use super::samples::Cells;
use super::sketch::{Column, Sketch};
use crate::ir::{Atom, Expr, LogicalId, PredId, Program, Type};
use crate::run::{Arg, Value};

/// The most choices of references at which one instance ends.
const ENDS: usize = 500;

impl Describer<'_> {
    /// The sketch with an instance of `pred` at a term, for each choice of the references at which it ends.
    pub fn instances(&self, sketch: &Sketch, at: usize, pred: PredId) -> Vec<Sketch> {
        let params = self.palette.theory.program.predicates[pred].params();
        let inputs = self.palette.instances.checker.inputs(pred);
        if inputs.first().is_none_or(|&root| params[root].ty != sketch.terms[at].ty) {
            return Vec::new();
        }
        let marked = self.up_to_landmarks(sketch, at, pred);
        if !marked.is_empty() {
            return marked;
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
                .take(ENDS)
                .collect();
        }
        choices.iter().filter_map(|chosen| self.instance(sketch, pred, chosen)).collect()
    }

    /// The same for each landmark as its end, if the aim allows those.
    fn up_to_landmarks(&self, sketch: &Sketch, at: usize, pred: PredId) -> Vec<Sketch> {
        let (&[_, end], true) = (self.palette.instances.checker.inputs(pred), self.aim.landmarks) else {
            return Vec::new();
        };
        let program = self.palette.theory.program;
        let end = &program.predicates[pred].params()[end];
        let is_new = |values: &Column| sketch.alias(end.ty, values, sketch.terms.len()).is_none();
        let ending_at = |values| {
            let mut sketch = sketch.clone();
            let term = sketch.introduce(end, values);
            self.instance(&sketch, pred, &[Some(at), Some(term)])
        };
        landmarks(program, self.scenes, end.ty).into_iter().filter(is_new).filter_map(ending_at).collect()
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
    pub(super) fn instance(&self, sketch: &Sketch, pred: PredId, chosen: &[Option<usize>]) -> Option<Sketch> {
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

/// The references of this type in objects of which each heap has just one, such as the sentinel of a container.
pub(super) fn landmarks(program: &Program, scenes: &[Scene], ty: Type) -> Vec<Column> {
    let mut found = Vec::new();
    for (class, decl) in program.classes.iter_enumerated() {
        for (field, _) in decl.fields.iter_enumerated().filter(|(_, field)| field.ty == ty) {
            let only = |scene: &Scene| {
                let mut objects = scene.heap.cells.iter().filter(|object| object.class == class);
                objects.next().filter(|_| objects.next().is_none()).map(|object| Some(object.fields[field]))
            };
            found.extend(scenes.iter().map(only).collect::<Option<Column>>());
        }
    }
    found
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

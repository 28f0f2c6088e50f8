//! Puts an instance of a predicate into a description, with its arguments in each sample.

use super::segments::Hole;
use super::settings::settings;
use super::sketch::{Column, Sketch};
use super::space::{Sample, Space};
use crate::facts::{TermId, cells_of};
use crate::ir::{Atom, Decl, Expr, LogicalId, PredId};
use crate::rules::Given;
use crate::tables::{Arg, Value, Ways};

/// The most choices of references at which one instance ends.
const ENDS: usize = 500;

/// The cost of each reference at which an instance ends, and more if that is a landmark.
const END: u32 = 3;
const LANDMARK: u32 = 2;

impl Space<'_> {
    /// The sketch with an instance of `pred` at a term, for each choice of the references at which it ends.
    pub(super) fn instances(&self, sketch: &Sketch, at: usize, pred: PredId) -> Vec<Sketch> {
        let params = self.palette.theory.program.predicates[pred].params();
        let inputs = self.palette.definitions.inputs(pred);
        let root = &sketch.terms[at];
        if inputs.first().is_none_or(|&first| params[first].ty != root.ty) {
            return Vec::new();
        }
        let mut choices: Vec<Vec<Option<usize>>> = vec![vec![Some(at)]];
        for &input in &inputs[1..] {
            let mut ends = vec![None];
            for (index, term) in sketch.terms.iter().enumerate() {
                // With more than two inputs, a further one may start a part of its own.
                if term.ty == params[input].ty
                    && !term.values.contains(&None)
                    && (inputs.len() > 2 || self.may_end(&root.values, &term.values, pred))
                {
                    ends.push(Some(index));
                }
            }
            let longer =
                choices.iter().flat_map(|chosen| ends.iter().map(|&end| [&chosen[..], &[end]].concat()));
            choices = longer.take(ENDS).collect();
        }
        let mut found: Vec<Sketch> =
            choices.iter().filter_map(|chosen| self.instance(sketch, pred, chosen)).collect();
        if let &[_, end] = inputs {
            found.extend(
                self.aim
                    .landmarks
                    .iter()
                    .filter_map(|&name| self.up_to(sketch, at, pred, name, &params[end])),
            );
        }
        found
    }

    /// Whether the table `segment` lets an instance go from one reference to another in all samples.
    fn may_end(&self, roots: &Column, ends: &Column, pred: PredId) -> bool {
        let starts_part = self
            .palette
            .theory
            .summary(pred)
            .allocated
            .iter()
            .any(|param| self.palette.definitions.inputs(pred)[1..].contains(&param.index));
        let allows = |row: usize| match (roots[row], ends[row]) {
            (Some(root), Some(end)) => {
                root == 0 || end == 0 || self.advice.has_segment(self.samples[row].graph, root, end)
            }
            _ => false,
        };
        starts_part || (0..self.samples.len()).all(allows)
    }

    /// The sketch with an instance that ends at a landmark, which gets a logical variable.
    fn up_to(
        &self,
        sketch: &Sketch,
        at: usize,
        pred: PredId,
        landmark: TermId,
        end: &Decl,
    ) -> Option<Sketch> {
        let values = self.column(landmark);
        if self.advice.tables.vocabulary.terms[landmark].ty != end.ty
            || sketch.alias(end.ty, &values, sketch.terms.len()).is_some()
            || !self.may_end(&sketch.terms[at].values, &values, pred)
        {
            return None;
        }
        let mut sketch = sketch.clone();
        let term = sketch.introduce(end, values);
        sketch.names.push((landmark, term));
        sketch.open.push((term, 0));
        sketch.cost += LANDMARK;
        self.instance(&sketch, pred, &[Some(at), Some(term)])
    }

    /// For each sample, the largest way in which `pred` holds of unclaimed cells with these inputs.
    fn fitting(&self, sketch: &Sketch, pred: PredId, inputs: &[Given]) -> Option<Vec<(usize, Ways)>> {
        let mut found = Vec::with_capacity(inputs.len());
        // Most instances that fail do so in one of a few samples, so the batches start small.
        let mut batch = 6;
        while found.len() < inputs.len() {
            let rows = found.len()..inputs.len().min(found.len() + batch);
            let asked: Vec<_> =
                rows.clone().map(|row| (self.samples[row].graph, inputs[row].clone())).collect();
            for (row, ways) in rows.zip(self.advice.tables.ways(self.palette.definitions, pred, &asked)) {
                let free = self.samples[row].available & !sketch.claimed[row];
                found.push((ways.iter().position(|way| cells_of(&way.footprint) & !free == 0)?, ways));
            }
            batch *= 4;
        }
        Some(found)
    }

    /// Chooses the setting at `index`, if the heap leaves it open: the first candidate under which the instance
    /// still holds, or else a new variable.
    fn settle(
        &self,
        sketch: &mut Sketch,
        pred: PredId,
        index: usize,
        inputs: &mut Vec<Given>,
    ) -> Option<Expr> {
        let fitting = self.fitting(sketch, pred, inputs)?;
        let is_open = |(at, ways): &(usize, Ways)| {
            let way = &ways[*at];
            let differs = ways
                .iter()
                .any(|other| other.footprint == way.footprint && other.args[index] != way.args[index]);
            cells_of(&way.footprint) != 0 && (differs || !matches!(way.args[index], Arg::Exact(_)))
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
        if let Some(values) = self.at_hole(pred, index, inputs)
            && self.fitting(sketch, pred, &with(&values)).is_some()
        {
            *inputs = with(&values);
            let term = sketch.introduce(param, values);
            return Some(sketch.terms[term].expr.clone());
        }
        let mut offered = self.palette.candidates.offer(sketch, param.ty, !self.aim.frugal).into_iter();
        let (expr, values) = offered
            .find(|(_, values)| self.fitting(sketch, pred, &with(values)).is_some())
            .unwrap_or_else(|| {
                let any = |(row, (at, ways)): (usize, &(usize, Ways))| {
                    let range = ways[*at].args[index].range();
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

    /// For a parameter of a derived segment that speaks of its hole, the values that the instance there has.
    fn at_hole(&self, segment: PredId, index: usize, inputs: &[Given]) -> Option<Column> {
        let Hole { whole, root, others } = Hole::of(self.palette.theory, segment)?;
        let &(_, wanted) = others.iter().find(|other| other.0 == index)?;
        let ask = |(sample, given): (&Sample, &Given)| {
            let mut asked: Given =
                smallvec::smallvec![None; self.palette.theory.program.predicates[whole].arity];
            asked[root.1] = given[root.0];
            (sample.graph, asked)
        };
        let asked: Vec<_> = self.samples.iter().zip(inputs).map(ask).collect();
        let answers = self.advice.tables.ways(self.palette.definitions, whole, &asked);
        answers.iter().map(|ways| value_of(&ways.first()?.args[wanted], 0).map(Some)).collect()
    }

    /// `chosen` has a term, or `None` for null, for each input of the predicate.
    pub(super) fn instance(&self, sketch: &Sketch, pred: PredId, chosen: &[Option<usize>]) -> Option<Sketch> {
        let (theory, inputs) = (self.palette.theory, self.palette.definitions.inputs(pred));
        let in_row = |row: usize| {
            let mut values: Given = smallvec::smallvec![None; theory.program.predicates[pred].arity];
            for (&input, term) in inputs.iter().zip(chosen) {
                values[input] = Some(term.map_or(Some(0), |at| sketch.terms[at].values[row])?);
            }
            Some(values)
        };
        let mut rows: Vec<Given> = (0..self.samples.len()).map(in_row).collect::<Option<_>>()?;
        let mut fitting = self.fitting(sketch, pred, &rows)?;
        if fitting.iter().all(|(at, ways)| cells_of(&ways[*at].footprint) == 0) {
            return None;
        }
        let (mut sketch, mut settled) = (sketch.clone(), Vec::new());
        for index in settings(theory, pred) {
            settled.extend(self.settle(&mut sketch, pred, index, &mut rows).map(|expr| (index, expr)));
        }
        if !settled.is_empty() {
            fitting = self.fitting(&sketch, pred, &rows)?;
        }
        let fitting: Vec<_> = fitting.iter().map(|(at, ways)| &ways[*at]).collect();
        sketch
            .claimed
            .iter_mut()
            .zip(&fitting)
            .for_each(|(claimed, way)| *claimed |= cells_of(&way.footprint));
        let (mut args, mut introduced) = (Vec::new(), Vec::new());
        for (index, param) in theory.program.predicates[pred].params().iter().enumerate() {
            let tightest = theory.summary(pred).variance[index].tightest();
            let values: Column = fitting.iter().map(|way| value_of(&way.args[index], tightest)).collect();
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
        sketch.cost += END * (chosen.len() as u32 - 1);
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
pub(super) fn value_of(arg: &Arg, tightest: i64) -> Option<Value> {
    match *arg {
        Arg::Exact(value) => Some(value),
        Arg::Between(_, value) if tightest > 0 => Some(value),
        Arg::AtMost(value) if tightest >= 0 => Some(value),
        Arg::AtLeast(value) | Arg::Between(value, _) if tightest <= 0 => Some(value),
        _ => None,
    }
}

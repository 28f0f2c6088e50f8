//! Puts an instance of a predicate into a description, with its arguments in each sample.

use super::segments::Hole;
use super::settings::settings;
use super::sketch::{Column, Sketch, Term};
use super::space::{Sample, Space};
use crate::facts::{Cells, TermId, cell};
use crate::ir::{Atom, Decl, Expr, LogicalId, PredId, Type};
use crate::rules::Given;
use crate::system::limits;
use crate::tables::{Arg, Value, Ways};

/// The most choices of references at which one instance ends.
const ENDS: usize = 500;

/// The cost of each reference at which an instance ends, and more if that is a landmark.
const END: u32 = 3;
const LANDMARK: u32 = 2;

/// The work of looking up an instance in one sample.
const POLLS_PER_ROW: u64 = 4;

impl Space<'_> {
    /// The sketch with an instance of `pred` at a term, for each choice of the references at which it ends.
    pub(super) fn instances(&self, sketch: &Sketch, at: usize, pred: PredId) -> Vec<Sketch> {
        let params = self.palette.theory.program.predicates[pred].params();
        let inputs = self.palette.definitions.inputs(pred);
        let root = &sketch.terms[at];
        if inputs.first().is_none_or(|&first| !self.fits_type(params[first].ty, root.ty)) {
            return Vec::new();
        }
        let mut choices: Vec<Vec<Option<usize>>> = vec![vec![Some(at)]];
        for &input in &inputs[1..] {
            let mut ends = vec![None];
            for (index, term) in sketch.terms.iter().enumerate() {
                // With more than two inputs, a further one may start a part of its own.
                if self.fits_type(params[input].ty, term.ty)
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
            choices.iter().flat_map(|chosen| self.round_or_short(sketch, pred, chosen)).collect();
        if let &[_, end] = inputs {
            found.extend(
                self.aim.landmarks.iter().flat_map(|&name| self.up_to(sketch, at, pred, name, &params[end])),
            );
        }
        found
    }

    fn fits_type(&self, param: Type, term: Type) -> bool {
        param == term || self.palette.theory.program.may_alias(param, term)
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
    fn up_to(&self, sketch: &Sketch, at: usize, pred: PredId, landmark: TermId, end: &Decl) -> Vec<Sketch> {
        let values = self.column(landmark);
        if self.advice.tables.vocabulary.terms[landmark].ty != end.ty
            || sketch.alias(end.ty, &values, sketch.terms.len()).is_some()
            || !self.may_end(&sketch.terms[at].values, &values, pred)
        {
            return Vec::new();
        }
        let mut sketch = sketch.clone();
        let term = sketch.introduce(end, values);
        sketch.names.push((landmark, term));
        sketch.open.push((term, 0));
        sketch.cost += LANDMARK;
        self.round_or_short(&sketch, pred, &[Some(at), Some(term)])
    }

    /// The sketch with the largest instance between these references. If that goes round a ring and takes the
    /// cell at which it ends, then also with one that stops before that cell.
    fn round_or_short(&self, sketch: &Sketch, pred: PredId, chosen: &[Option<usize>]) -> Vec<Sketch> {
        let Some(largest) = self.instance(sketch, pred, chosen) else { return Vec::new() };
        let (root, end) = match *chosen {
            [Some(root), Some(end)] if root != end => (root, end),
            _ => return vec![largest],
        };
        let end_cell = |row: usize| -> Cells { cell(sketch.terms[end].values[row].unwrap_or(0)) };
        let is_round = |row: usize| largest.claimed[row] & !sketch.claimed[row] & end_cell(row) != 0;
        if sketch.terms[root].ty != sketch.terms[end].ty || !(0..self.samples.len()).any(is_round) {
            return vec![largest];
        }
        let without_end = |(row, sample): (usize, &Sample)| Sample {
            available: sample.available & !end_cell(row),
            ..*sample
        };
        let samples: Vec<Sample> = self.samples.iter().enumerate().map(without_end).collect();
        Space { samples: &samples, ..*self }
            .instance(sketch, pred, chosen)
            .into_iter()
            .chain([largest])
            .collect()
    }

    /// For each sample, the largest way in which `pred` holds of unclaimed cells with the inputs of that row.
    pub(super) fn fitting(
        &self,
        sketch: &Sketch,
        pred: PredId,
        inputs: impl Fn(usize) -> Given,
    ) -> Option<Vec<(usize, Ways)>> {
        let mut found = Vec::new();
        // Most instances that fail do so in one of a few samples, so the batches start small.
        let mut batch = 4;
        while found.len() < self.samples.len() {
            let rows = found.len()..self.samples.len().min(found.len() + batch);
            limits::poll_for(POLLS_PER_ROW * rows.len() as u64);
            let asked: Vec<_> = rows.clone().map(|row| (self.samples[row].graph, inputs(row))).collect();
            let mut answers = self.advice.tables.ways(self.palette.definitions, pred, &asked).into_iter();
            for row in rows {
                let (ways, free) = (answers.next()?, self.samples[row].available & !sketch.claimed[row]);
                found.push((ways.iter().position(|way| way.cells & !free == 0)?, ways));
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
        let fitting = self.fitting(sketch, pred, |row| inputs[row].clone())?;
        let is_open = |(at, ways): &(usize, Ways)| {
            let way = &ways[*at];
            let differs = ways.iter().any(|other| {
                other.cells == way.cells && other.instance.args[index] != way.instance.args[index]
            });
            way.cells != 0 && (differs || !matches!(way.instance.args[index], Arg::Exact(_)))
        };
        if !fitting.iter().any(is_open) {
            return None;
        }
        let with = |values: &Column| with_argument(inputs, index, values);
        let fits = |sketch: &Sketch, values: &Column| {
            let inputs = with(values);
            self.fitting(sketch, pred, |row| inputs[row].clone()).is_some()
        };
        let param = &self.palette.theory.program.predicates[pred].params()[index];
        if let Some(values) = self.at_hole(pred, index, inputs)
            && fits(sketch, &values)
        {
            *inputs = with(&values);
            let is_filling = |term: &Term| {
                matches!(term.expr, Expr::Logical(_)) && term.ty == param.ty && term.values == values
            };
            let term =
                sketch.terms.iter().rposition(is_filling).unwrap_or_else(|| sketch.introduce(param, values));
            sketch.holes.push(term);
            return Some(sketch.terms[term].expr.clone());
        }
        let mut offered = self.palette.candidates.offer(sketch, param.ty, !self.aim.frugal).into_iter();
        let (expr, values) = offered.find(|(_, values)| fits(sketch, values)).unwrap_or_else(|| {
            let any = |(row, (at, ways)): (usize, &(usize, Ways))| {
                let range = ways[*at].instance.args[index].range();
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

    /// Where an explicit cell fills the hole of a segment, the field of that cell which is the bound at `index`.
    /// A new variable would have no value to take while the segment is empty.
    fn pin(&self, sketch: &Sketch, segment: PredId, index: usize, inputs: &mut [Given]) -> Option<Expr> {
        let theory = self.palette.theory;
        if theory.summary(segment).variance[index].tightest() == 0 {
            return None;
        }
        let hole = Hole::of(theory, segment)?.root.0;
        let term = |expr: &Expr| sketch.terms.iter().find(|term| term.expr == *expr);
        let is_hole = |root: &Term| root.values.iter().eq(inputs.iter().map(|row| &row[hole]));
        let fields = sketch.heap.atoms.iter().find_map(|atom| match atom {
            Atom::Cell { root, fields, .. } if term(root).is_some_and(is_hole) => Some(fields),
            _ => None,
        })?;
        let values = self.at_hole(segment, index, inputs)?;
        let ty = theory.program.predicates[segment].params()[index].ty;
        let mut held = fields.iter().filter_map(|(_, value)| term(value));
        let field = held.find(|field| field.ty == ty && field.values == values)?;
        let pinned = with_argument(inputs, index, &values);
        self.fitting(sketch, segment, |row| pinned[row].clone())?;
        inputs.clone_from_slice(&pinned);
        Some(field.expr.clone())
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
        answers.iter().map(|ways| value_of(&ways.first()?.instance.args[wanted], 0).map(Some)).collect()
    }

    /// `chosen` has a term, or `None` for null, for each input of the predicate.
    pub(super) fn instance(&self, sketch: &Sketch, pred: PredId, chosen: &[Option<usize>]) -> Option<Sketch> {
        let (theory, inputs) = (self.palette.theory, self.palette.definitions.inputs(pred));
        if chosen.iter().flatten().any(|&at| sketch.terms[at].values.contains(&None)) {
            return None;
        }
        let in_row = |row: usize| {
            let mut values: Given = smallvec::smallvec![None; theory.program.predicates[pred].arity];
            for (&input, term) in inputs.iter().zip(chosen) {
                values[input] = term.map_or(Some(0), |at| sketch.terms[at].values[row]);
            }
            values
        };
        let mut fitting = self.fitting(sketch, pred, in_row)?;
        if fitting.iter().all(|(at, ways)| ways[*at].cells == 0) {
            return None;
        }
        let (mut longer, mut settled) = (sketch.clone(), Vec::new());
        let settings = settings(theory, pred);
        let hole = Hole::of(theory, pred);
        let at_hole = hole.as_ref().map_or(&[][..], |hole| &hole.others);
        let is_tied = |index: usize| hole.is_some() && self.is_tied(pred, index);
        if !settings.is_empty() || !at_hole.is_empty() {
            let mut rows: Vec<Given> = (0..self.samples.len()).map(in_row).collect();
            for &(index, _) in at_hole {
                settled.extend(self.pin(sketch, pred, index, &mut rows).map(|expr| (index, expr)));
            }
            for index in settings {
                settled.extend(self.settle(&mut longer, pred, index, &mut rows).map(|expr| (index, expr)));
            }
            fitting = self.fitting(sketch, pred, |row| rows[row].clone())?;
        }
        let mut sketch = longer;
        let fitting: Vec<_> = fitting.iter().map(|(at, ways)| &ways[*at]).collect();
        sketch.claimed.iter_mut().zip(&fitting).for_each(|(claimed, way)| *claimed |= way.cells);
        for (inner, way) in sketch.inner.iter_mut().zip(&fitting) {
            let params = theory.program.predicates[pred].params().iter().zip(&way.instance.args);
            let references = params.filter(|(param, _)| param.ty.class().is_some());
            let named = references.fold(0, |set, (_, arg)| set | cell(value_of(arg, 0).unwrap_or(0)));
            *inner |= way.cells & !named;
        }
        let (mut args, mut introduced) = (Vec::new(), Vec::new());
        for (index, param) in theory.program.predicates[pred].params().iter().enumerate() {
            let tightest = theory.summary(pred).variance[index].tightest();
            let values: Column =
                fitting.iter().map(|way| value_of(&way.instance.args[index], tightest)).collect();
            let given = match inputs.iter().position(|&input| input == index) {
                Some(input) => Some((
                    chosen[input].map_or(Expr::Null, |at| sketch.terms[at].expr.clone()),
                    chosen[input],
                )),
                None if param.ty.is_ref() => sketch.alias(param.ty, &values, sketch.terms.len()),
                None => {
                    let setting = settled.iter().find(|setting| setting.0 == index);
                    let fills = || sketch.hole_with(&values).filter(|_| tightest == 0 && hole.is_none());
                    // Nothing would give a value to two new bounds that limit each other.
                    let stays = || {
                        let is_own = at_hole.iter().all(|other| other.0 != index);
                        sketch.inherited_bound(&values, tightest).filter(|_| is_own && is_tied(index))
                    };
                    setting.map(|(_, expr)| (expr.clone(), None)).or_else(fills).or_else(stays)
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
            if term.tightest != 0 && !is_tied(index) || self.is_free_if_empty(pred, index) {
                term.vacuous = theory.summary(pred).emptiness.as_ref().map(|test| test.with_logicals(&args));
            }
            sketch.open.extend((term.ty.is_ref() && !term.values.contains(&None)).then_some((at, 1)));
        }
        sketch.cost += END * (chosen.len() as u32 - 1);
        sketch.heap.atoms.push(Atom::Instance { pred, args });
        Some(sketch)
    }

    /// Whether a segment can be told to be empty, and has at `index` a bound that is then limited by another: its
    /// own by that of its hole.
    fn is_tied(&self, pred: PredId, index: usize) -> bool {
        let summary = self.palette.theory.summary(pred);
        summary.emptiness.is_some()
            && summary.variance[index].tightest() != 0
            && !self.is_free_if_empty(pred, index)
    }

    fn is_free_if_empty(&self, pred: PredId, index: usize) -> bool {
        let cases = &self.palette.theory.program.predicates[pred].body.cases;
        let param = Expr::Logical(LogicalId::new(index));
        cases.iter().any(|case| case.atoms.is_empty() && !case.exprs().any(|expr| expr.mentions(&param)))
    }
}

/// The same rows, with these values for the parameter at `index`.
fn with_argument(rows: &[Given], index: usize, values: &Column) -> Vec<Given> {
    let mut rows = rows.to_vec();
    rows.iter_mut().zip(values.iter()).for_each(|(row, value)| row[index] = *value);
    rows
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

//! Bounds on linear forms over the rationals, by an incremental simplex method.
//!
//! Every variable and every form of several variables has a column. A row gives a multiple of its basic
//! column as an integer combination of the others. Those others always have integer values within their
//! bounds, so the only fractions are the values of basic columns, over the multiple in their row.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::cause::{Budget, Cause, Stop};
use super::linear::{Linear, Terms, Var, merge};
use super::model::Model;
use super::number::{Int, gcd, product};

/// Whether a number may stand in the tableau. The spare bits let sums of a few of them go unchecked.
pub fn fits(number: Int) -> bool {
    number.unsigned_abs() <= 1 << 124
}

/// After this many pivots in one check, columns are chosen by Bland's rule, which cannot cycle.
const GREEDY_PIVOTS: usize = 40;

/// Values up to this size are kept from one check to the next.
const SMALL_VALUE: Int = 8;

/// The position of a column.
pub type Col = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// Whether a bound on this side admits the value.
    fn admits(self, bound: Int, value: Int) -> bool {
        if self == Side::Lower { bound <= value } else { value <= bound }
    }
}

/// A column is at least, or at most, a value.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub col: Col,
    pub side: Side,
    pub value: Int,
}

impl Bound {
    /// The bound that an integer meets exactly when it does not meet this one.
    pub fn negated(self) -> Bound {
        let step = if self.side == Side::Upper { 1 } else { -1 };
        Bound { col: self.col, side: self.side.opposite(), value: self.value + step }
    }
}

/// A bound that was assumed, and the position of the weaker one that it replaced.
struct Assumed {
    bound: Bound,
    cause: Cause,
    replaced: Option<usize>,
}

struct Column {
    form: Terms,
    /// The value is `numerator / scale`. The scale is positive, and is 1 unless the column is basic.
    numerator: Int,
    scale: Int,
    row: Option<usize>,
    /// The positions of the tightest assumed bounds, by side.
    bounds: [Option<usize>; 2],
}

/// `scale * basic = terms`, with the terms in ascending order.
struct Row {
    basic: Col,
    terms: Vec<(Col, Int)>,
    /// The columns of the terms modulo 128, to pass over most rows quickly.
    filter: u128,
    /// Whether the value of the basic column is too large to hold, so that its numerator means nothing.
    overflowed: bool,
}

impl Row {
    fn coefficient(&self, col: Col) -> Option<Int> {
        if self.filter & (1 << (col % 128)) == 0 {
            return None;
        }
        self.terms.iter().find(|term| term.0 == col).map(|term| term.1)
    }
}

#[derive(Clone, Copy)]
pub struct Mark {
    assumed: usize,
    columns: usize,
}

#[derive(Default)]
pub struct Simplex {
    columns: Vec<Column>,
    by_form: FxHashMap<Terms, Col>,
    rows: Vec<Row>,
    assumed: Vec<Assumed>,
    scratch: Vec<(Col, Int)>,
}

impl Simplex {
    /// The column of a form whose coefficients are coprime and not too large, the first being positive.
    pub fn column(&mut self, form: &Terms) -> Col {
        if let Some(&col) = self.by_form.get(form) {
            return col;
        }
        let terms = (form.len() > 1).then(|| self.over_columns(form));
        let col = self.columns.len();
        self.by_form.insert(form.clone(), col);
        self.columns.push(Column {
            form: form.clone(),
            numerator: 0,
            scale: 1,
            row: None,
            bounds: [None; 2],
        });
        if terms.is_some_and(|terms| self.add_row(col, terms).is_none()) {
            self.restart();
        }
        col
    }

    fn over_columns(&mut self, form: &Terms) -> Vec<(Col, Int)> {
        let mut terms: Vec<_> = form.iter().map(|&(var, k)| (self.column(&smallvec![(var, 1)]), k)).collect();
        terms.sort_unstable();
        terms
    }

    /// Like every change to the rows, this fails if a coefficient grows too large, and needs a restart then.
    fn add_row(&mut self, basic: Col, terms: Vec<(Col, Int)>) -> Option<()> {
        let row = self.rows.len();
        self.columns[basic].row = Some(row);
        self.rows.push(Row { basic, terms, filter: 0, overflowed: false });
        while let Some((source, coefficient)) =
            self.rows[row].terms.iter().find_map(|&(col, k)| Some((self.columns[col].row?, k)))
        {
            self.eliminate(row, source, coefficient)?;
        }
        self.refresh(row);
        Some(())
    }

    /// Goes back to the rows that define the forms, whose coefficients are known to be small enough.
    fn restart(&mut self) {
        self.rows.clear();
        for col in 0..self.columns.len() {
            let numerator = self.clamped(col, 0);
            let column = &mut self.columns[col];
            (column.numerator, column.scale, column.row) = (numerator, 1, None);
            if column.form.len() > 1 {
                let form = column.form.clone();
                let terms = self.over_columns(&form);
                self.add_row(col, terms).expect("no variable is basic, so nothing is eliminated");
            }
        }
    }

    /// Recomputes a row's filter and value from its terms.
    fn refresh(&mut self, row: usize) {
        let row = &mut self.rows[row];
        row.filter = row.terms.iter().fold(0, |filter, term| filter | 1 << (term.0 % 128));
        let add =
            |sum: Int, &(col, k): &(Col, Int)| sum.checked_add(product(self.columns[col].numerator, k)?);
        let sum = row.terms.iter().try_fold(0, add).filter(|&sum| fits(sum));
        row.overflowed = sum.is_none();
        self.columns[row.basic].numerator = sum.unwrap_or(0);
    }

    /// Replaces the basic column of `source`, which has this coefficient in `target`, by its terms.
    fn eliminate(&mut self, target: usize, source: usize, coefficient: Int) -> Option<()> {
        let (gone, basic) = (self.rows[source].basic, self.rows[target].basic);
        let factor = self.columns[gone].scale;
        let mut scale = product(self.columns[basic].scale, factor).filter(|&scale| fits(scale))?;
        let terms = &mut self.scratch;
        terms.clear();
        merge(&self.rows[target].terms, &self.rows[source].terms, |col, own, other| {
            let sum = product(own, factor)?.checked_add(product(other, coefficient)?)?;
            if sum != 0 && col != gone {
                terms.push((col, sum));
            }
            fits(sum).then_some(())
        })?;
        let divisor =
            terms.iter().fold(scale.unsigned_abs(), |divisor, term| gcd(divisor, term.1.unsigned_abs()));
        if divisor > 1 {
            scale /= divisor as Int;
            terms.iter_mut().for_each(|term| term.1 /= divisor as Int);
        }
        self.columns[basic].scale = scale;
        std::mem::swap(terms, &mut self.rows[target].terms);
        Some(())
    }

    /// Makes `entering` the basic column of a row, and gives the column that leaves this value.
    fn pivot(&mut self, row: usize, entering: Col, value: Int) -> Option<()> {
        let Row { basic, terms, .. } = &mut self.rows[row];
        let leaving = std::mem::replace(basic, entering);
        let (_, coefficient) = terms.remove(terms.partition_point(|term| term.0 < entering));
        terms.insert(terms.partition_point(|term| term.0 < leaving), (leaving, -self.columns[leaving].scale));
        terms.iter_mut().for_each(|term| term.1 *= -coefficient.signum());
        let column = &mut self.columns[leaving];
        (column.numerator, column.scale, column.row) = (value, 1, None);
        let column = &mut self.columns[entering];
        (column.scale, column.row) = (coefficient.abs(), Some(row));
        self.refresh(row);
        for other in 0..self.rows.len() {
            if let Some(coefficient) = self.rows[other].coefficient(entering) {
                self.eliminate(other, row, coefficient)?;
                self.refresh(other);
            }
        }
        Some(())
    }

    /// Changes the value of a column that is not basic.
    fn set(&mut self, col: Col, value: Int) {
        let change = value - std::mem::replace(&mut self.columns[col].numerator, value);
        if change == 0 {
            return;
        }
        for row in 0..self.rows.len() {
            let Some(coefficient) = self.rows[row].coefficient(col) else { continue };
            let numerator = &mut self.columns[self.rows[row].basic].numerator;
            match product(change, coefficient).and_then(|step| step.checked_add(*numerator)) {
                Some(sum) if fits(sum) && !self.rows[row].overflowed => *numerator = sum,
                _ => self.refresh(row),
            }
        }
    }

    fn tightest(&self, col: Col, side: Side) -> Option<&Assumed> {
        self.columns[col].bounds[side as usize].map(|index| &self.assumed[index])
    }

    fn clamped(&self, col: Col, value: Int) -> Int {
        let value = self.tightest(col, Side::Lower).map_or(value, |lower| value.max(lower.bound.value));
        self.tightest(col, Side::Upper).map_or(value, |upper| value.min(upper.bound.value))
    }

    /// Whether the current values meet a bound.
    pub fn meets(&self, bound: Bound) -> bool {
        let column = &self.columns[bound.col];
        // A product that overflows is beyond every numerator, and so is the largest number of its sign.
        let scaled = product(bound.value, column.scale).unwrap_or(bound.value.signum() * Int::MAX);
        bound.side.admits(scaled, column.numerator)
    }

    /// The cause of the column's opposite bound, if it contradicts this one.
    pub fn refutation(&self, bound: Bound) -> Option<&Cause> {
        let opposite = self.tightest(bound.col, bound.side.opposite())?;
        (!bound.side.admits(bound.value, opposite.bound.value)).then_some(&opposite.cause)
    }

    pub fn assume(&mut self, bound: Bound, cause: &Cause) -> Result<(), Stop> {
        let Bound { col, side, value } = bound;
        if self.tightest(col, side).is_some_and(|known| side.admits(value, known.bound.value)) {
            return Ok(());
        }
        if let Some(why) = self.refutation(bound) {
            return Err(Stop::Conflict(why.with(cause)));
        }
        let replaced = self.columns[col].bounds[side as usize].replace(self.assumed.len());
        self.assumed.push(Assumed { bound, cause: cause.clone(), replaced });
        if self.columns[col].row.is_none() && !self.meets(bound) {
            self.set(col, value);
        }
        Ok(())
    }

    /// Moves the values until they meet every bound.
    pub fn solve(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let mut pivots = 0;
        loop {
            if self.rows.iter().any(|row| row.overflowed) {
                self.restart();
                return Err(Stop::Limit);
            }
            let Some((row, broken)) = self.broken_bound() else { return Ok(()) };
            budget.spend(8 + self.rows.len())?;
            let Some(entering) = self.entering(row, broken.side, pivots < GREEDY_PIVOTS) else {
                return Err(Stop::Conflict(self.explain(row, broken.side)));
            };
            if self.pivot(row, entering, broken.value).is_none() {
                self.restart();
                return Err(Stop::Limit);
            }
            pivots += 1;
        }
    }

    /// The first column whose value breaks a bound, as its row and that bound.
    fn broken_bound(&self) -> Option<(usize, Bound)> {
        self.columns.iter().find_map(|column| {
            let row = column.row?;
            let mut bounds = column.bounds.iter().flatten().map(|&index| self.assumed[index].bound);
            Some((row, bounds.find(|&bound| !self.meets(bound))?))
        })
    }

    /// The bound that limits a term as it moves to repair a row that is broken on this side.
    fn obstacle(&self, (col, coefficient): (Col, Int), broken: Side) -> Option<&Assumed> {
        self.tightest(col, if coefficient > 0 { broken.opposite() } else { broken })
    }

    fn entering(&self, row: usize, broken: Side, greedy: bool) -> Option<Col> {
        let mut movable = self.rows[row].terms.iter().filter_map(|&term| {
            let obstacle = self.obstacle(term, broken);
            let stuck = obstacle.is_some_and(|limit| limit.bound.value == self.columns[term.0].numerator);
            (!stuck).then_some((obstacle.is_some(), term.1.abs(), std::cmp::Reverse(term.0)))
        });
        let (_, _, std::cmp::Reverse(col)) = if greedy { movable.min() } else { movable.next() }?;
        Some(col)
    }

    /// Every term of the row is at its obstacle, so those bounds together exclude the broken one.
    fn explain(&self, row: usize, broken: Side) -> Cause {
        let Row { basic, terms, .. } = &self.rows[row];
        let obstacles = terms.iter().filter_map(|&term| self.obstacle(term, broken));
        let mut cause = Cause::default();
        obstacles.chain(self.tightest(*basic, broken)).for_each(|assumed| cause.add(&assumed.cause));
        cause
    }

    pub fn mark(&self) -> Mark {
        Mark { assumed: self.assumed.len(), columns: self.columns.len() }
    }

    /// Forgets the bounds and columns that came after the mark.
    pub fn undo(&mut self, mark: Mark) {
        for Assumed { bound, replaced, .. } in self.assumed.drain(mark.assumed..).rev() {
            self.columns[bound.col].bounds[bound.side as usize] = replaced;
        }
        for col in (mark.columns..self.columns.len()).rev() {
            if self.make_basic(col).is_none() {
                self.restart();
            }
            if let Some(row) = self.columns[col].row {
                self.rows.swap_remove(row);
                if let Some(moved) = self.rows.get(row) {
                    self.columns[moved.basic].row = Some(row);
                }
            }
            self.by_form.remove(&self.columns[col].form);
            self.columns.truncate(col);
        }
    }

    /// Pivots so that a column occurs in no row but its own. The last column needs it only if it is a form.
    fn make_basic(&mut self, col: Col) -> Option<()> {
        if self.columns[col].row.is_some() || self.columns[col].form.len() == 1 {
            return Some(());
        }
        let rows = self.rows.iter().enumerate();
        let costs =
            rows.filter_map(|(index, row)| Some((row.coefficient(col)?.abs(), row.terms.len(), index)));
        let (_, _, row) = costs.min()?;
        let leaving = self.rows[row].basic;
        let Column { numerator, scale, .. } = self.columns[leaving];
        self.pivot(row, col, self.clamped(leaving, numerator / scale))
    }

    /// Pulls back the large values that forgotten bounds have left behind.
    pub fn shrink_values(&mut self) {
        for col in 0..self.columns.len() {
            if self.columns[col].row.is_none() && self.columns[col].numerator.abs() > SMALL_VALUE {
                self.set(col, self.clamped(col, 0));
            }
        }
    }

    fn variables(&self) -> impl Iterator<Item = (Col, Var, &Column)> {
        let columns = self.columns.iter().enumerate();
        columns
            .filter(|(_, column)| column.form.len() == 1)
            .map(|(col, column)| (col, column.form[0].0, column))
    }

    /// For a variable whose value is a fraction, the bound that rounds it towards zero.
    pub fn rounding(&self) -> Option<Bound> {
        let is_fraction = |column: &Column| column.scale > 1 && column.numerator % column.scale != 0;
        let (col, _, column) = self.variables().find(|(_, _, column)| is_fraction(column))?;
        let side = if column.numerator > 0 { Side::Upper } else { Side::Lower };
        Some(Bound { col, side, value: column.numerator / column.scale })
    }

    /// Writes the values of the variables, which must be integers, into a model.
    pub fn write(&self, model: &mut Model) {
        for (_, var, column) in self.variables() {
            let Column { numerator, scale, .. } = *column;
            model.set(var, if scale == 1 { numerator } else { numerator / scale });
        }
    }

    /// Takes the values from a model of the bounds.
    pub fn adopt(&mut self, model: &Model) -> Result<(), Stop> {
        for col in 0..self.columns.len() {
            if self.columns[col].row.is_none() {
                let form = Linear::from_parts(self.columns[col].form.clone(), 0);
                let value = model.value(&form).filter(|&value| fits(value)).ok_or(Stop::Limit)?;
                self.set(col, self.clamped(col, value));
            }
        }
        Ok(())
    }

    /// The tightest bounds, as terms that are at most zero.
    pub fn inequalities(&self) -> impl Iterator<Item = (Linear, &Cause)> {
        self.columns.iter().flat_map(move |column| {
            column.bounds.iter().flatten().map(move |&index| {
                let Assumed { bound, cause, .. } = &self.assumed[index];
                let excess = Linear::from_parts(column.form.clone(), -bound.value);
                (excess.times(if bound.side == Side::Upper { 1 } else { -1 }), cause)
            })
        })
    }
}

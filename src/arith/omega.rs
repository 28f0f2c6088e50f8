//! Pugh's Omega test, which decides a conjunction of linear constraints over the integers.

use std::collections::BTreeMap;

use super::cause::{Budget, Cause, Stop};
use super::linear::{Linear, Terms, Var};
use super::model::Model;
use super::number::Int;

/// The steps that each level of the recursion costs at least, so that the budget bounds its depth.
const LEVEL_STEPS: usize = 200;

/// The term is zero, or else at most zero.
#[derive(Clone)]
struct Row {
    term: Linear,
    is_equation: bool,
    cause: Cause,
}

/// Finds integers that make every term at most zero.
pub fn solve<'a>(
    terms: impl Iterator<Item = (Linear, &'a Cause)>,
    budget: &mut Budget,
) -> Result<Model, Stop> {
    decide(
        terms.map(|(term, cause)| Row { term, is_equation: false, cause: cause.clone() }).collect(),
        budget,
    )
}

fn decide(rows: Vec<Row>, budget: &mut Budget) -> Result<Model, Stop> {
    budget.spend(LEVEL_STEPS + 4 * rows.len())?;
    let mut rows =
        rows.into_iter().filter_map(|row| reduced(row).transpose()).collect::<Result<Vec<_>, _>>()?;
    if !rows.iter().any(|row| row.is_equation) {
        rows = without_parallels(rows)?;
    }
    if let Some(equation) = rows.iter().find(|row| row.is_equation).cloned() {
        return solve_equation(&equation, rows, budget);
    }
    match easiest_variable(&rows) {
        Some(var) => project(var, rows, budget),
        None => Ok(Model::default()),
    }
}

/// Divides a row by the common divisor of its coefficients. A row that is simply true gives `None`.
fn reduced(row: Row) -> Result<Option<Row>, Stop> {
    if row.term.overflowed() || row.term.terms().iter().any(|term| term.1 == Int::MIN) {
        return Err(Stop::Limit);
    }
    let (divisor, offset) = (row.term.content() as Int, row.term.offset());
    match divisor {
        0 if offset == 0 || (offset < 0 && !row.is_equation) => Ok(None),
        1 => Ok(Some(row)),
        _ if divisor == 0 || (row.is_equation && offset % divisor != 0) => Err(Stop::Conflict(row.cause)),
        _ => {
            let terms = row.term.terms().iter().map(|&(var, k)| (var, k / divisor)).collect();
            let rounded_up = offset.div_euclid(divisor) + Int::from(offset % divisor != 0);
            Ok(Some(Row { term: Linear::from_parts(terms, rounded_up), ..row }))
        }
    }
}

/// Keeps the tightest inequality in each direction, and makes an equation of two that meet.
fn without_parallels(mut rows: Vec<Row>) -> Result<Vec<Row>, Stop> {
    rows.sort_by(|a, b| (a.term.terms(), b.term.offset()).cmp(&(b.term.terms(), a.term.offset())));
    rows.dedup_by(|a, b| a.term.terms() == b.term.terms());
    let mut equations = Vec::new();
    for row in rows.iter().filter(|row| row.term.terms()[0].1 > 0) {
        let opposite: Terms = row.term.terms().iter().map(|&(var, k)| (var, -k)).collect();
        let Ok(other) = rows.binary_search_by(|other| other.term.terms().cmp(&opposite)) else { continue };
        let cause = row.cause.with(&rows[other].cause);
        match row.term.offset().saturating_add(rows[other].term.offset()) {
            1.. => return Err(Stop::Conflict(cause)),
            0 => equations.push(Row { term: row.term.clone(), is_equation: true, cause }),
            _ => {}
        }
    }
    equations.append(&mut rows);
    Ok(equations)
}

/// Eliminates a variable with a unit coefficient. If there is none, takes a step of Euclid's algorithm:
/// an invertible change of variables, true of any integers, that makes the other coefficients smaller.
fn solve_equation(equation: &Row, mut rows: Vec<Row>, budget: &mut Budget) -> Result<Model, Stop> {
    let terms = equation.term.terms();
    let &(var, smallest) = terms.iter().min_by_key(|term| term.1.abs()).ok_or(Stop::Limit)?;
    let is_unit = smallest.abs() == 1;
    let change = if is_unit {
        equation.term.times(-smallest)
    } else {
        let others = terms.iter().filter(|term| term.0 != var);
        Linear::from_parts(others.map(|&(other, k)| (other, -(k / smallest))).collect(), 0)
    };
    for row in &mut rows {
        let coefficient = row.term.coefficient(var);
        if coefficient != 0 {
            row.term = row.term.plus_times(&change, coefficient);
            if is_unit {
                row.cause.add(&equation.cause);
            }
        }
    }
    let mut model = decide(rows, budget)?;
    model.set(var, model.value(&change.plus(&Linear::var(var))).ok_or(Stop::Limit)?);
    Ok(model)
}

/// Prefers a variable whose elimination is exact, and then one that makes few new rows.
fn easiest_variable(rows: &[Row]) -> Option<Var> {
    let mut sides = BTreeMap::<Var, [(usize, Int); 2]>::new();
    for &(var, coefficient) in rows.iter().flat_map(|row| row.term.terms()) {
        let (count, largest) = &mut sides.entry(var).or_default()[usize::from(coefficient > 0)];
        *count += 1;
        *largest = coefficient.abs().max(*largest);
    }
    let cost = |[lower, upper]: [(usize, Int); 2]| (lower.1.min(upper.1).max(1), lower.0 * upper.0);
    sides.into_iter().min_by_key(|&(_, sides)| cost(sides)).map(|(var, _)| var)
}

/// The inequalities, sorted by what they say of one variable.
struct Projection {
    var: Var,
    lower: Vec<Row>,
    upper: Vec<Row>,
    rest: Vec<Row>,
}

/// Every solution lies over the real shadow, and there is one over each point of the dark shadow.
/// Any other solution is close to a lower bound.
fn project(var: Var, rows: Vec<Row>, budget: &mut Budget) -> Result<Model, Stop> {
    let (rest, bounds): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.term.coefficient(var) == 0);
    let (lower, upper) = bounds.into_iter().partition(|row| row.term.coefficient(var) < 0);
    let projection = Projection { var, lower, upper, rest };
    budget.spend(4 * projection.lower.len() * projection.upper.len())?;
    match decide(projection.shadow(true), budget) {
        Ok(model) => projection.extend(model).ok_or(Stop::Limit),
        Err(Stop::Conflict(cause)) if !projection.is_exact() => {
            decide(projection.shadow(false), budget)?;
            projection.splinters(cause, budget)
        }
        Err(stop) => Err(stop),
    }
}

impl Projection {
    fn weight(&self, row: &Row) -> Int {
        row.term.coefficient(self.var).abs()
    }

    /// Whether the two shadows are the same.
    fn is_exact(&self) -> bool {
        [&self.lower, &self.upper].iter().any(|side| side.iter().all(|row| self.weight(row) == 1))
    }

    fn shadow(&self, dark: bool) -> Vec<Row> {
        let mut rows = self.rest.clone();
        for lower in &self.lower {
            for upper in &self.upper {
                let (a, b) = (self.weight(upper), self.weight(lower));
                let gap = Linear::constant(a - 1).times(if dark { b - 1 } else { 0 });
                let term = gap.plus_times(&lower.term, a).plus_times(&upper.term, b);
                rows.push(Row { term, is_equation: false, cause: lower.cause.with(&upper.cause) });
            }
        }
        rows
    }

    /// Gives the variable the value nearest to zero that its bounds allow.
    fn extend(&self, mut model: Model) -> Option<Model> {
        model.set(self.var, 0);
        let room = |row: &Row| Some(model.value(&row.term)?.checked_neg()?.div_euclid(self.weight(row)));
        let value = self.lower.iter().try_fold(0, |value: Int, row| Some(value.max(-room(row)?)))?;
        let value = self.upper.iter().try_fold(value, |value, row| Some(value.min(room(row)?)))?;
        model.set(self.var, value);
        Some(model)
    }

    /// Tries each plane near a lower bound, given the cause of the dark shadow being empty.
    fn splinters(&self, mut cause: Cause, budget: &mut Budget) -> Result<Model, Stop> {
        let bounds = || self.lower.iter().chain(&self.upper);
        bounds().for_each(|row| cause.add(&row.cause));
        let a = self.upper.iter().map(|row| self.weight(row)).max().unwrap_or(1);
        for lower in &self.lower {
            let b = self.weight(lower);
            let farthest = (a.checked_mul(b).ok_or(Stop::Limit)? - a - b).div_euclid(a);
            for distance in 0..=farthest {
                let plane =
                    Row { term: lower.term.shifted(distance), is_equation: true, cause: Cause::default() };
                match decide(
                    [&plane].into_iter().chain(bounds()).chain(&self.rest).cloned().collect(),
                    budget,
                ) {
                    Err(Stop::Conflict(why)) => cause.add(&why),
                    outcome => return outcome,
                }
            }
        }
        Err(Stop::Conflict(cause))
    }
}

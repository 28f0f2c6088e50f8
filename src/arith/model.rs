//! Assignments of values to variables.

use super::{Constraint, Linear, Var};

/// A value for every variable. One that was never set is 0, which for a reference means null.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: Vec<i64>,
}

impl Model {
    /// The model with these values for the first variables.
    pub(super) fn from_values(values: Vec<i64>) -> Self {
        Self { values }
    }

    /// The value of a variable.
    pub fn get(&self, var: Var) -> i64 {
        self.values.get(var.index()).copied().unwrap_or(0)
    }

    /// Gives a variable a value.
    pub fn set(&mut self, var: Var, value: i64) {
        if self.values.len() <= var.index() {
            self.values.resize(var.index() + 1, 0);
        }
        self.values[var.index()] = value;
    }

    /// The value of a term, or `None` on overflow.
    pub fn value(&self, term: &Linear) -> Option<i64> {
        if term.overflowed() {
            return None;
        }
        let mut sum = term.offset();
        for &(var, coefficient) in term.terms() {
            sum = sum.checked_add(coefficient.checked_mul(self.get(var))?)?;
        }
        Some(sum)
    }

    /// Whether a formula is true, or `None` if an overflow leaves that open.
    pub fn holds(&self, constraint: &Constraint) -> Option<bool> {
        Some(match constraint {
            Constraint::True => true,
            Constraint::False => false,
            Constraint::Le(term) => self.value(term)? <= 0,
            Constraint::Eq(term) => self.value(term)? == 0,
            Constraint::Ne(term) => self.value(term)? != 0,
            Constraint::Same(left, right) => self.value(left)? == self.value(right)?,
            Constraint::Distinct(left, right) => self.value(left)? != self.value(right)?,
            Constraint::And(parts) => !self.some_part_is(false, parts)?,
            Constraint::Or(parts) => self.some_part_is(true, parts)?,
        })
    }

    fn some_part_is(&self, wanted: bool, parts: &[Constraint]) -> Option<bool> {
        let mut answer = Some(false);
        for part in parts {
            match self.holds(part) {
                Some(truth) if truth == wanted => return Some(true),
                Some(_) => {}
                None => answer = None,
            }
        }
        answer
    }
}

//! Assignments of values to variables.

use super::constraint::Constraint;
use super::linear::{Linear, Var};
use super::number::{Int, product};
use super::term::{Reference, Term};

/// A value for every variable. One that was never set is 0, which for a reference means null.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: Vec<Int>,
}

impl Model {
    /// The model with these values for the first variables.
    pub(super) fn from_values(values: Vec<Int>) -> Self {
        Self { values }
    }

    /// The value of a variable.
    pub fn get(&self, var: Var) -> Int {
        self.values.get(var.index()).copied().unwrap_or(0)
    }

    /// Gives a variable a value.
    pub fn set(&mut self, var: Var, value: Int) {
        if self.values.len() <= var.index() {
            self.values.resize(var.index() + 1, 0);
        }
        self.values[var.index()] = value;
    }

    /// The value of a term, or `None` on overflow.
    pub fn value(&self, term: &Linear) -> Option<Int> {
        if term.overflowed() {
            return None;
        }
        let mut sum = term.offset();
        for &(var, coefficient) in term.terms() {
            sum = sum.checked_add(product(coefficient, self.get(var))?)?;
        }
        Some(sum)
    }

    /// 0 for null, and one positive number for each cell.
    pub fn address(&self, reference: Reference) -> Option<Int> {
        match reference {
            Reference::Null => Some(0),
            Reference::Var(var) => Some(self.get(var)),
            Reference::Poisoned(_) => None,
        }
    }

    /// The value of a term as a run holds it, or `None` if it does not fit in a word of 64 bits.
    pub fn word(&self, term: &Term) -> Option<i64> {
        let value = match term {
            Term::Integer(number) | Term::Boolean(number) => self.value(number)?,
            Term::Reference(reference) => self.address(*reference)?,
            // A model has only its size. A run works a collection out from the heap.
            Term::Collection(_) => 0,
        };
        value.try_into().ok()
    }

    /// Whether a formula is true, or `None` if an overflow leaves that open.
    pub fn holds(&self, constraint: &Constraint) -> Option<bool> {
        Some(match constraint {
            Constraint::True => true,
            Constraint::False => false,
            Constraint::Le(term) => self.value(term)? <= 0,
            Constraint::Eq(term) => self.value(term)? == 0,
            Constraint::Ne(term) => self.value(term)? != 0,
            Constraint::Same(left, right) => self.address(*left)? == self.address(*right)?,
            Constraint::Distinct(left, right) => self.address(*left)? != self.address(*right)?,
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

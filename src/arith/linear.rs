//! Linear terms over the integers, in a normal form.

use std::cmp::Ordering;
use std::num::NonZeroU64;
use std::sync::atomic::{self, AtomicU64};

use super::number::{Int, gcd, product};
use crate::system::limits;
use smallvec::{SmallVec, smallvec};

/// An integer or a reference, never both. The caller chooses the numbers and keeps them dense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Marks a term that has no meaning. No two have the same mark, so such a term is equal only to its own copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Poison(NonZeroU64);

impl Poison {
    pub(super) fn fresh() -> Poison {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Poison(NonZeroU64::MIN.saturating_add(COUNT.fetch_add(1, atomic::Ordering::Relaxed)))
    }
}

/// Variables in ascending order, each with a coefficient that is not zero.
pub(super) type Terms = SmallVec<[(Var, Int); 2]>;

/// A sum of multiples of variables, plus a constant. The default is zero.
///
/// An operation that overflows gives a poisoned term, which stays poisoned and about which nothing can be
/// proved. It compares equal only to its own copies, so `==` always implies equal values.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    terms: Terms,
    offset: Int,
    poison: Option<Poison>,
}

impl Clone for Linear {
    fn clone(&self) -> Self {
        Self { terms: Terms::from_slice(&self.terms), ..*self }
    }
}

impl Linear {
    /// The term that is this number.
    pub fn constant(value: impl Into<Int>) -> Self {
        Self { offset: value.into(), ..Self::default() }
    }

    /// The term that is this variable.
    pub fn var(var: Var) -> Self {
        Self { terms: smallvec![(var, 1)], ..Self::default() }
    }

    /// The result of an overflow.
    pub fn poisoned() -> Self {
        Self { poison: Some(Poison::fresh()), ..Self::default() }
    }

    /// The terms must be in normal form already.
    pub(super) fn from_parts(terms: Terms, offset: Int) -> Self {
        Self { terms, offset, poison: None }
    }

    /// The value, if the term has no variable.
    pub fn as_constant(&self) -> Option<Int> {
        (self.terms.is_empty() && !self.overflowed()).then_some(self.offset)
    }

    /// The variable, if the term is nothing else.
    pub fn as_var(&self) -> Option<Var> {
        match *self.terms {
            [(var, 1)] if self.offset == 0 => Some(var),
            _ => None,
        }
    }

    /// The constant part.
    pub fn offset(&self) -> Int {
        self.offset
    }

    /// The variables in ascending order, with their coefficients.
    pub fn terms(&self) -> &[(Var, Int)] {
        &self.terms
    }

    /// The coefficient of a variable, which is zero if it does not occur.
    pub fn coefficient(&self, var: Var) -> Int {
        self.terms.iter().find(|term| term.0 == var).map_or(0, |term| term.1)
    }

    /// Whether the term is poisoned.
    pub fn overflowed(&self) -> bool {
        self.poison.is_some()
    }

    /// `self + other`.
    pub fn plus(&self, other: &Linear) -> Linear {
        self.plus_times(other, 1)
    }

    /// `self - other`.
    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus_times(other, -1)
    }

    /// `self * factor`.
    pub fn times(&self, factor: impl Into<Int>) -> Linear {
        Self::default().plus_times(self, factor)
    }

    /// `self + amount`.
    pub fn shifted(&self, amount: impl Into<Int>) -> Linear {
        match self.offset.checked_add(amount.into()) {
            Some(offset) if !self.overflowed() => Self::from_parts(Terms::from_slice(&self.terms), offset),
            _ => Self::poisoned(),
        }
    }

    /// `self + other * factor`.
    pub fn plus_times(&self, other: &Linear, factor: impl Into<Int>) -> Linear {
        self.checked_plus_times(other, factor.into()).unwrap_or_else(Self::poisoned)
    }

    fn checked_plus_times(&self, other: &Linear, factor: Int) -> Option<Linear> {
        limits::poll();
        if self.overflowed() || other.overflowed() {
            return None;
        }
        let mut terms = Terms::new();
        merge(&self.terms, &other.terms, |var, left, right| {
            let sum = left.checked_add(product(right, factor)?)?;
            if sum != 0 {
                terms.push((var, sum));
            }
            Some(())
        })?;
        Some(Self::from_parts(terms, self.offset.checked_add(product(other.offset, factor)?)?))
    }

    /// Calls `visit` on each variable.
    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        self.terms.iter().for_each(|term| visit(term.0));
    }

    /// Replaces, all at once, each variable for which `with` has a term.
    pub fn substitute(&self, with: &impl Fn(Var) -> Option<Linear>) -> Linear {
        let mut sum = if self.overflowed() { Self::poisoned() } else { Self::constant(self.offset) };
        for &(var, coefficient) in &self.terms {
            sum = sum.plus_times(&with(var).unwrap_or_else(|| Self::var(var)), coefficient);
        }
        sum
    }

    /// The greatest common divisor of the coefficients, or zero if there are none.
    pub(super) fn content(&self) -> u128 {
        self.terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.unsigned_abs()))
    }
}

/// Visits the keys of two sorted sparse vectors in order, with both coefficients, until `visit` fails.
pub(super) fn merge<K: Copy + Ord>(
    mut left: &[(K, Int)],
    mut right: &[(K, Int)],
    mut visit: impl FnMut(K, Int, Int) -> Option<()>,
) -> Option<()> {
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
        let (key, x, y);
        (key, x, y, left, right) = match a.0.cmp(&b.0) {
            Ordering::Less => (a.0, a.1, 0, left_rest, right),
            Ordering::Equal => (a.0, a.1, b.1, left_rest, right_rest),
            Ordering::Greater => (b.0, 0, b.1, left, right_rest),
        };
        visit(key, x, y)?;
    }
    left.iter().try_for_each(|a| visit(a.0, a.1, 0))?;
    right.iter().try_for_each(|b| visit(b.0, 0, b.1))
}

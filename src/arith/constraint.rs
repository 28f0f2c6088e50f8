//! Quantifier-free formulas in negation normal form.

use super::{Linear, Var};

/// A formula over integers and references. The constructor functions fold constants and flatten.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constraint {
    True,
    False,
    /// The term is at most zero.
    Le(Linear),
    /// The term is zero.
    Eq(Linear),
    /// The term is not zero.
    Ne(Linear),
    /// Two references are equal. Each side is one variable, or the constant 0 for null.
    Same(Linear, Linear),
    /// Two references differ.
    Distinct(Linear, Linear),
    And(Vec<Constraint>),
    Or(Vec<Constraint>),
}

impl From<bool> for Constraint {
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl Constraint {
    /// `left <= right`.
    pub fn le(left: &Linear, right: &Linear) -> Self {
        Self::non_positive(left.minus(right))
    }

    /// `left < right`.
    pub fn lt(left: &Linear, right: &Linear) -> Self {
        Self::non_positive(left.minus(right).shifted(1))
    }

    /// `left == right`, of integers.
    pub fn equal(left: &Linear, right: &Linear) -> Self {
        Self::zero(left.minus(right))
    }

    /// `left == right`, of references.
    pub fn same(left: &Linear, right: &Linear) -> Self {
        if left == right && !left.overflowed() { Self::True } else { Self::Same(left.clone(), right.clone()) }
    }

    fn non_positive(term: Linear) -> Self {
        term.as_constant().map_or(Self::Le(term), |value| (value <= 0).into())
    }

    fn zero(term: Linear) -> Self {
        term.as_constant().map_or(Self::Eq(term), |value| (value == 0).into())
    }

    /// The conjunction.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::True => {}
                Self::False => return Self::False,
                Self::And(inner) => kept.extend(inner),
                other => kept.push(other),
            }
        }
        if kept.len() > 1 { Self::And(kept) } else { kept.pop().unwrap_or(Self::True) }
    }

    /// The disjunction.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::False => {}
                Self::True => return Self::True,
                Self::Or(inner) => kept.extend(inner),
                other => kept.push(other),
            }
        }
        if kept.len() > 1 { Self::Or(kept) } else { kept.pop().unwrap_or(Self::False) }
    }

    /// The formula that holds exactly when this one does not.
    pub fn negated(&self) -> Self {
        match self {
            Self::True => Self::False,
            Self::False => Self::True,
            Self::Le(term) => Self::non_positive(Linear::constant(1).minus(term)),
            Self::Eq(term) => Self::Ne(term.clone()),
            Self::Ne(term) => Self::Eq(term.clone()),
            Self::Same(left, right) => Self::Distinct(left.clone(), right.clone()),
            Self::Distinct(left, right) => Self::Same(left.clone(), right.clone()),
            Self::And(parts) => Self::any(parts.iter().map(Self::negated)),
            Self::Or(parts) => Self::all(parts.iter().map(Self::negated)),
        }
    }

    /// Replaces, all at once, each variable for which `with` has a term, and folds what becomes constant.
    pub fn substitute(&self, with: &impl Fn(Var) -> Option<Linear>) -> Self {
        match self {
            Self::True | Self::False => self.clone(),
            Self::Le(term) => Self::non_positive(term.substitute(with)),
            Self::Eq(term) => Self::zero(term.substitute(with)),
            Self::Ne(term) => Self::zero(term.substitute(with)).negated(),
            Self::Same(left, right) => Self::same(&left.substitute(with), &right.substitute(with)),
            Self::Distinct(left, right) => {
                Self::same(&left.substitute(with), &right.substitute(with)).negated()
            }
            Self::And(parts) => Self::all(parts.iter().map(|part| part.substitute(with))),
            Self::Or(parts) => Self::any(parts.iter().map(|part| part.substitute(with))),
        }
    }

    /// Calls `visit` on every occurrence of a variable.
    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::True | Self::False => {}
            Self::Le(term) | Self::Eq(term) | Self::Ne(term) => {
                term.terms().iter().for_each(|term| visit(term.0));
            }
            Self::Same(left, right) | Self::Distinct(left, right) => {
                left.terms().iter().chain(right.terms()).for_each(|term| visit(term.0));
            }
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.visit_vars(visit)),
        }
    }
}

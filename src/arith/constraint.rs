//! Quantifier-free formulas in negation normal form.

use super::linear::{Linear, Var};
use super::term::{Reference, Term, numbers};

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
    /// Two references are equal.
    Same(Reference, Reference),
    /// Two references differ.
    Distinct(Reference, Reference),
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
    pub fn same(left: Reference, right: Reference) -> Self {
        let is_poisoned = matches!(left, Reference::Poisoned(_));
        if left == right && !is_poisoned { Self::True } else { Self::Same(left, right) }
    }

    /// `left != right`, of references.
    pub fn distinct(left: Reference, right: Reference) -> Self {
        Self::same(left, right).negated()
    }

    /// `left == right`, of two terms of one sort.
    pub fn equal_terms(left: &Term, right: &Term) -> Self {
        match left {
            Term::Integer(left) | Term::Boolean(left) => Self::equal(left, &right.number()),
            Term::Reference(left) => Self::same(*left, right.reference()),
            Term::Collection(left) => {
                let right = right.contents(left.ty);
                let sizes = Self::equal(&left.size(), &right.size());
                if left.name == Reference::Null || right.name == Reference::Null {
                    return sizes;
                }
                Self::all([Self::same(left.name, right.name), sizes])
            }
        }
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
            Self::Same(left, right) => Self::Distinct(*left, *right),
            Self::Distinct(left, right) => Self::Same(*left, *right),
            Self::And(parts) => Self::any(parts.iter().map(Self::negated)),
            Self::Or(parts) => Self::all(parts.iter().map(Self::negated)),
        }
    }

    /// Replaces, all at once, each variable for which `with` has a term, and folds what becomes constant.
    pub fn substitute(&self, with: &impl Fn(Var) -> Option<Term>) -> Self {
        match self {
            Self::True | Self::False => self.clone(),
            Self::Le(term) => Self::non_positive(term.substitute(&numbers(with))),
            Self::Eq(term) => Self::zero(term.substitute(&numbers(with))),
            Self::Ne(term) => Self::zero(term.substitute(&numbers(with))).negated(),
            Self::Same(left, right) => Self::same(left.substitute(with), right.substitute(with)),
            Self::Distinct(left, right) => Self::distinct(left.substitute(with), right.substitute(with)),
            Self::And(parts) => Self::all(parts.iter().map(|part| part.substitute(with))),
            Self::Or(parts) => Self::any(parts.iter().map(|part| part.substitute(with))),
        }
    }

    /// Calls `visit` on every occurrence of a variable.
    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::True | Self::False => {}
            Self::Le(term) | Self::Eq(term) | Self::Ne(term) => term.visit_vars(visit),
            Self::Same(left, right) | Self::Distinct(left, right) => {
                left.as_var().into_iter().chain(right.as_var()).for_each(visit);
            }
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.visit_vars(visit)),
        }
    }
}

//! Terms of each sort: what a variable, a field or an argument holds in a proof.

use super::linear::{Linear, Poison, Var};
use crate::ir::Collection;

/// Null or a variable. References have equality and no arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reference {
    Null,
    Var(Var),
    /// What a term of another sort gives when it is read as a reference. Nothing can be proved of it.
    Poisoned(Poison),
}

impl Reference {
    pub fn poisoned() -> Reference {
        Reference::Poisoned(Poison::fresh())
    }

    /// The variable, if the reference is one.
    pub fn as_var(self) -> Option<Var> {
        if let Reference::Var(var) = self { Some(var) } else { None }
    }

    /// Replaces the variable, if `with` has a term for it.
    pub fn substitute(self, with: &impl Fn(Var) -> Option<Term>) -> Reference {
        match self.as_var().and_then(with) {
            Some(Term::Collection(contents)) => contents.name,
            Some(term) => term.reference(),
            None => self,
        }
    }
}

/// A sequence, bag or set. The solver knows its name as a reference, of which null is the empty collection, and
/// its size as the integer whose number is one below that of the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Contents {
    pub name: Reference,
    pub ty: Collection,
}

impl Contents {
    pub fn empty(ty: Collection) -> Contents {
        Contents { name: Reference::Null, ty }
    }

    /// The number of its elements.
    pub fn size(self) -> Linear {
        match self.name {
            Reference::Null => Linear::constant(0),
            Reference::Var(name) => Linear::var(Var(name.0 - 1)),
            Reference::Poisoned(_) => Linear::poisoned(),
        }
    }
}

impl From<Contents> for Term {
    fn from(contents: Contents) -> Term {
        Term::Collection(contents)
    }
}

/// A value in terms of variables. There is one variant for each sort.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Integer(Linear),
    /// 0 for false and 1 for true.
    Boolean(Linear),
    Reference(Reference),
    Collection(Contents),
}

impl Term {
    /// The term as a number. Null is 0, since it is also the null of values that own no cell.
    pub fn number(&self) -> Linear {
        match self {
            Term::Integer(number) | Term::Boolean(number) => number.clone(),
            Term::Reference(Reference::Null) => Linear::constant(0),
            Term::Reference(_) | Term::Collection(_) => Linear::poisoned(),
        }
    }

    /// The term as a reference. Of the numbers only 0 is one.
    pub fn reference(&self) -> Reference {
        match self {
            Term::Reference(reference) => *reference,
            Term::Integer(number) if number.as_constant() == Some(0) => Reference::Null,
            Term::Integer(_) | Term::Boolean(_) | Term::Collection(_) => Reference::poisoned(),
        }
    }

    /// The term as a collection of this type. Nothing can be proved of one that has another.
    pub fn contents(&self, ty: Collection) -> Contents {
        match self {
            Term::Collection(contents) if contents.ty == ty => *contents,
            _ => Contents { name: Reference::poisoned(), ty },
        }
    }

    /// The variable, if the term is nothing else.
    pub fn as_var(&self) -> Option<Var> {
        match self {
            Term::Integer(number) | Term::Boolean(number) => number.as_var(),
            Term::Reference(name) | Term::Collection(Contents { name, .. }) => name.as_var(),
        }
    }

    /// Calls `visit` on every occurrence of a variable.
    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Term::Integer(number) | Term::Boolean(number) => number.visit_vars(visit),
            Term::Reference(_) | Term::Collection(_) => self.as_var().into_iter().for_each(visit),
        }
    }

    /// Replaces, all at once, each variable for which `with` has a term. The sort stays.
    pub fn substitute(&self, with: &impl Fn(Var) -> Option<Term>) -> Term {
        match self {
            Term::Integer(number) => Term::Integer(number.substitute(&numbers(with))),
            Term::Boolean(number) => Term::Boolean(number.substitute(&numbers(with))),
            Term::Reference(reference) => Term::Reference(reference.substitute(with)),
            Term::Collection(it) => Term::Collection(Contents { name: it.name.substitute(with), ..*it }),
        }
    }
}

/// The same substitution, for the variables of a linear term.
pub fn numbers(with: &impl Fn(Var) -> Option<Term>) -> impl Fn(Var) -> Option<Linear> {
    move |var| Some(with(var)?.number())
}

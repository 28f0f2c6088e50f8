//! Operations of Java's library, which only runs compute.

use super::Expr;

/// An operation on strings, floating-point numbers or the order of elements. It stands only in the witness of a `Havoc`, so no proof reads it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LibraryCall {
    pub routine: Routine,
    pub operands: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    /// A string or a floating-point number, as a run holds it.
    Literal(i64),
    /// A value that runs do not know either.
    Guess,
    /// What the method or operator with this signature gives.
    Result(&'static str),
    /// Whether it throws its exception.
    Throws(&'static str),
    /// A new `StringBuilder` with the given text. A run keeps these texts beside its heap.
    NewBuilder,
    /// The text of a `StringBuilder`.
    ReadBuilder,
    /// Gives a `StringBuilder` another text.
    WriteBuilder,
    /// The sequence of the elements of a collection, in ascending order.
    Sorted,
    /// The element of a set at a position of that order.
    Member,
    /// The second operand, which was computed from that order. It is a guess unless the first, a set, has no other.
    InAnyOrder,
}

impl Routine {
    pub fn of(self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::Library(Box::new(LibraryCall { routine: self, operands: operands.into_iter().collect() }))
    }
}

//! Types, their sorts, and declarations.

use super::{ClassId, Domain};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// A mathematical integer.
    Int,
    Bool,
    /// Null or an object of a class that this one [admits](super::Program::classes_admitted).
    Ref(ClassId),
    /// A value that owns no cell, such as a string or a generic item. It behaves as an integer: 0 is null,
    /// and the order of the others is that of `compareTo`.
    Opaque,
}

/// What a value is, whatever its type. A proof holds a term of this sort. A run holds one word of 64 bits,
/// which is read as the sort says; two values of one sort are equal exactly if their words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// The word is the number.
    Integer,
    /// The word is 0 for `false` and 1 for `true`.
    Boolean,
    /// The word is 0 for null, and else the address of a cell.
    Reference,
}

impl Type {
    pub fn sort(self) -> Sort {
        match self {
            Type::Int | Type::Opaque => Sort::Integer,
            Type::Bool => Sort::Boolean,
            Type::Ref(_) => Sort::Reference,
        }
    }

    pub fn is_ref(self) -> bool {
        matches!(self, Type::Ref(_))
    }

    /// The class, if this is a reference.
    pub fn class(self) -> Option<ClassId> {
        if let Type::Ref(class) = self { Some(class) } else { None }
    }
}

/// A variable or field. The name of a temporary starts with `$`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decl {
    pub name: String,
    pub ty: Type,
    /// The type as the source writes it, such as `long` or `Node<T>`; empty if it is not written.
    pub written: String,
    pub domain: Domain,
}

impl Decl {
    pub fn new(name: impl Into<String>, ty: Type) -> Decl {
        Decl { name: name.into(), ty, written: String::new(), domain: Domain::Any }
    }
}

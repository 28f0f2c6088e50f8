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
    /// Also of the field that holds the elements of an array.
    Collection(Collection),
}

/// The type of a finite sequence, bag or set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Collection {
    pub kind: Kind,
    pub element: Element,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Seq,
    Bag,
    Set,
}

/// The types that the elements of a collection can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Element {
    Int,
    Opaque,
    Ref(ClassId),
}

impl Element {
    pub fn ty(self) -> Type {
        match self {
            Element::Int => Type::Int,
            Element::Opaque => Type::Opaque,
            Element::Ref(class) => Type::Ref(class),
        }
    }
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
    /// The word [stands for the elements](super::words), and is 0 if there is none.
    Collection(Collection),
}

impl Type {
    pub fn sort(self) -> Sort {
        match self {
            Type::Int | Type::Opaque => Sort::Integer,
            Type::Bool => Sort::Boolean,
            Type::Ref(_) => Sort::Reference,
            Type::Collection(collection) => Sort::Collection(collection),
        }
    }

    pub fn collection(self) -> Option<Collection> {
        if let Type::Collection(collection) = self { Some(collection) } else { None }
    }

    /// This type as that of an element, if a collection can hold it.
    pub fn element(self) -> Option<Element> {
        match self {
            Type::Int => Some(Element::Int),
            Type::Opaque => Some(Element::Opaque),
            Type::Ref(class) => Some(Element::Ref(class)),
            Type::Bool | Type::Collection(_) => None,
        }
    }

    pub fn is_ref(self) -> bool {
        matches!(self, Type::Ref(_))
    }

    /// The class, if this is a reference or a collection of references.
    pub fn referent(self) -> Option<ClassId> {
        self.collection().map_or(self, |of| of.element.ty()).class()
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
    /// For a collection, that of its elements.
    pub domain: Domain,
}

impl Decl {
    pub fn new(name: impl Into<String>, ty: Type) -> Decl {
        Decl { name: name.into(), ty, written: String::new(), domain: Domain::Any }
    }
}

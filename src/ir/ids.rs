//! The numbers by which the parts of a program refer to each other.

macro_rules! identifiers {
    ($($(#[$doc:meta])* $name:ident;)*) => {
        $(index_vec::define_index_type! { $(#[$doc])* pub struct $name = u32; })*
    };
}

identifiers! {
    /// A source file of a [`Program`](super::Program).
    FileId;
    /// A class of a [`Program`](super::Program).
    ClassId;
    /// A field, numbered within its [`Class`](super::Class).
    FieldId;
    /// An inductive predicate of a [`Program`](super::Program).
    PredId;
    /// A procedure of a [`Program`](super::Program).
    ProcId;
    /// A program variable, numbered within its [`Procedure`](super::Procedure).
    VarId;
    /// A logical variable, numbered within its predicate, contract, lemma or assertion.
    LogicalId;
    /// A block that a `Break` can leave, numbered within its [`Procedure`](super::Procedure).
    Label;
}

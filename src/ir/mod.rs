//! The typed intermediate form that every front end produces and everything else reads.
//!
//! Expressions are pure and total; whatever touches the heap or can fail is a statement. Each type has a
//! [`Sort`], which says how proofs and runs hold its values.

mod domain;
mod expr;
mod formula;
pub mod liveness;
mod machine;
pub mod print;
mod program;
mod source;
mod stmt;

pub use domain::Domain;
pub use expr::{BinOp, Expr};
pub use formula::{Assertion, Atom, Contract, Formula, Invariant, Learned, Lemma, Predicate, SymbolicHeap};
pub use machine::{MachineOp, Operation, Width};
pub use program::{Class, Decl, ProcKind, Procedure, Program, Sort, Type, UnreadClause, closure};
pub use source::{Language, SourceFile, Span};
pub use stmt::{Fault, Stmt, StmtKind, walk, walk_mut};

macro_rules! identifiers {
    ($($(#[$doc:meta])* $name:ident;)*) => {
        $(index_vec::define_index_type! { $(#[$doc])* pub struct $name = u32; })*
    };
}

identifiers! {
    /// A source file of a [`Program`].
    FileId;
    /// A class of a [`Program`].
    ClassId;
    /// A field, numbered within its [`Class`].
    FieldId;
    /// An inductive predicate of a [`Program`].
    PredId;
    /// A procedure of a [`Program`].
    ProcId;
    /// A program variable, numbered within its [`Procedure`].
    VarId;
    /// A logical variable, numbered within its predicate, contract, lemma or assertion.
    LogicalId;
    /// A block that a `Break` can leave, numbered within its [`Procedure`].
    Label;
}

//! The typed intermediate form that every front end produces and everything else reads.
//!
//! Expressions are pure and total; whatever touches the heap or can fail is a statement. Each type has a
//! [`Sort`], which says how proofs and runs hold its values.

mod class;
mod contents;
mod domain;
mod each;
mod expr;
mod formula;
mod ids;
mod library;
mod literals;
pub mod liveness;
mod machine;
pub mod print;
mod program;
mod source;
mod stmt;
mod types;
pub mod words;

pub use class::{Class, ClassKind, ELEMENTS, KEYS, VALUES};
pub use contents::{Application, Function, arranged};
pub use domain::{Domain, Precision};
pub use each::{EACH, Each};
pub use expr::{BinOp, Expr, Operation};
pub use formula::{Assertion, Atom, Contract, Formula, Invariant, Learned, Lemma, Predicate, SymbolicHeap};
pub use ids::{ClassId, FieldId, FileId, Label, LogicalId, PredId, ProcId, VarId};
pub use library::{LibraryCall, Routine};
pub use literals::shared_type;
pub use machine::{MachineOp, Width};
pub use program::{ProcKind, Procedure, Program, THREW, UnreadClause, closure};
pub use source::{Language, SourceFile, Span};
pub use stmt::{Fault, Stmt, StmtKind, walk, walk_mut};
pub use types::{Collection, Decl, Element, Kind, Sort, Type};

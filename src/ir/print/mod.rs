//! Writes formulas and declarations in the annotation language, so that they can be read back.

mod contents;
mod expr;
mod formula;
mod names;
#[cfg(test)]
pub mod stmt;

pub use formula::{Printer, clauses, contract, lemma, predicate, signature};
pub use names::{class_name, erased, predicate_name, type_name, variables};

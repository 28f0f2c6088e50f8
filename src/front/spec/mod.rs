//! The annotation language: finding it in comments, parsing it and checking its types.

pub mod ast;
pub mod comments;
mod formula;
pub mod lexer;
mod term;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/annotations.rs"
);

use ast::Place;
pub use formula::{Checker, Logicals, Scope, Variable, conjoin};

/// What is wrong with an annotation, and where in its file.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub at: Place,
    pub message: String,
}

pub fn mistake<T>(at: Place, message: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { at, message: message.into() })
}

//! The facts about sequences, bags and sets that hold in all rows of some columns.
//!
//! They are guesses like those of [`super::numbers`], but a counterexample has no values for collections. So
//! where the prover refuses one it is struck out, and the weaker ones that it stood for take its place.

mod bags;
mod candidates;
mod code;
mod elements;
mod ends;
mod measures;
mod sequences;
mod table;
mod template;

pub use candidates::Candidates;
pub use template::Template;

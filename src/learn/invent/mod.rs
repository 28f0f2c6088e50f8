//! Invents predicates for structures that none describes, from the roles that fields have in the graphs.
//!
//! The roles give each class a *layout*: which fields own, and what the others equal. A layout that a known
//! predicate already describes needs nothing. Each other one becomes a definition. Like everything that is
//! learned, it is a guess: it matters only if the prover accepts contracts that use it.

mod define;
mod extend;
mod known;
mod layout;
mod pick;

pub use define::{Invention, invent};
pub use extend::Measure;
pub use known::Known;
pub use pick::telling_measures;

//! Memory graphs, and the variables by which rules speak of them.

mod graph;
mod terms;

pub use graph::Graph;
pub use terms::{Source, TermId, Vocabulary};

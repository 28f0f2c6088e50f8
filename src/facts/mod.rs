//! Memory graphs, and the variables by which rules speak of them.

mod cells;
mod graph;
mod outer;
mod terms;

pub use cells::{Cells, MAX_CELLS, addresses, cell, cells_of};
pub use graph::Graph;
pub use outer::Held;
pub use terms::{Source, TermId, Vocabulary};

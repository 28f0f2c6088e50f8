//! What the rules have derived of the graphs of a point. It is all that the learner sees of a heap.

mod activations;
mod advice;
mod base;
mod comparisons;
#[cfg(test)]
mod damage;
mod graphs;
mod imported;
mod load;
mod matches;
mod meaning;
mod measures;
mod mutants;
mod parts;
mod roles;
mod state;
mod store;
#[cfg(test)]
mod tests;

pub use crate::run::{Arg, Interval, Value, references};
pub use activations::{Activations, Call, Calls, thinned};
pub use advice::{Advice, Guard, Holding};
pub use comparisons::{Comparison, Forms, Slack, constants, offsets, splits};
pub use graphs::Graphs;
pub use imported::{Imported, import};
pub use matches::Match;
pub use meaning::{Meanings, featured};
pub use measures::{Measured, Measures};
pub use mutants::{Mutation, Slot, Stored};
pub use parts::{Link, Part, PartKind};
pub use roles::{Field, Member, Roles};
pub use state::cells;
pub use store::{GraphId, Tables, Tuple, Ways};

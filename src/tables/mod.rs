//! What the rules have derived of the graphs of a point. It is all that the learner sees of a heap.

mod activations;
mod advice;
mod base;
mod catalogue;
#[cfg(test)]
mod damage;
mod imported;
mod load;
mod meaning;
mod octagon;
mod parts;
mod state;
mod store;
#[cfg(test)]
mod tests;

pub use crate::run::{Arg, Value};
pub use activations::{Activations, Call, Calls, thinned};
pub use advice::{Advice, Guard, Holding};
pub use catalogue::{Catalogue, Family, Feature, Number, Reach};
pub use imported::{Imported, import};
pub use meaning::Meanings;
pub use octagon::{Slack, constants};
pub use parts::{Link, Part, PartKind};
pub use state::cells;
pub use store::{GraphId, Tables, Tuple, Ways};

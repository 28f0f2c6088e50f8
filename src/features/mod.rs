//! From memory graphs to features: facts, the rules over them, and the catalogue of columns.

mod catalogue;
#[cfg(test)]
mod damage;
pub(crate) mod datalog;
mod facts;
mod graph;
mod imported;
mod meaning;
mod names;
mod octagon;
mod parts;
mod predicates;
mod relevance;
mod samples;
mod state;
mod terms;
#[cfg(test)]
mod tests;

pub use catalogue::{Catalogue, Family, Feature, Number, Reach};
pub use datalog::{RuleSet, Table};
pub use graph::Graph;
pub use imported::{Imported, import};
pub use meaning::Meanings;
pub use octagon::{Slack, constants};
pub use parts::{Link, Part, PartKind};
pub use relevance::relevant_variables;
pub use samples::{SampleId, Samples, Tuple};
pub use state::cells;
pub use terms::{Source, TermId, Vocabulary};

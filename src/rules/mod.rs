//! Rule files: those compiled in from `rules/` and those loaded at run time, as one set of relations.

pub(crate) mod ast;
mod check;
mod compiled;
mod database;
mod engine;
mod families;
mod fold;
pub(crate) mod lexer;
pub(crate) mod literals;
mod load;
mod names;
mod plan;
mod predicates;
mod relations;
mod relevance;
mod set;
mod souffle;
#[cfg(test)]
mod tests;
mod value;
mod watch;

pub use database::Database;
pub use fold::{Fold, Place};
pub use predicates::{Given, Predicates, Query, Version};
pub use relations::{Base, RelationId};
pub use relevance::relevant_variables;
pub use set::{Declared, RuleSet};
pub use souffle::{Facts, read_facts};
pub use value::{Row, Sort};

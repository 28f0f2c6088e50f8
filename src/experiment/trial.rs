//! What the tables of an experiment are made from.

use crate::report::{Problem, Verdict};

pub(super) struct Entry {
    pub suite: usize,
    /// No other entry has it.
    pub name: String,
    /// Its row in the suite's table.
    pub row: String,
    /// How many places there are between its calls.
    pub points: usize,
}

/// One entry under one configuration and seed.
pub(super) struct Trial {
    pub entry: usize,
    pub configuration: usize,
    pub seed: u64,
    pub verdict: Verdict,
    /// Whether it is verified with a proved invariant between each two calls.
    pub is_split: bool,
    /// The families of features in each proved invariant.
    pub families: Vec<Vec<String>>,
    /// A hash of the texts of all its invariants.
    pub invariants: u64,
    pub seconds: f64,
    pub learning_seconds: f64,
    pub warnings: Vec<Problem>,
}

//! The names of guessed facts.

use std::collections::BTreeSet;

/// A place in a learned contract that has guessed facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    /// The index in `Learned::contracts`.
    pub contract: usize,
    /// A case of the postcondition, or `None` for the precondition.
    pub case: Option<usize>,
}

/// One guessed fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Guess {
    pub site: Site,
    pub index: usize,
}

/// The guesses that some steps of a proof used.
pub type Support = BTreeSet<Guess>;

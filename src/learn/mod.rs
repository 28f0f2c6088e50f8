//! Guesses invariants and contracts from runs. Nothing here is trusted.

pub mod contracts;

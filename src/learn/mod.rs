//! Guesses invariants and contracts from runs. Nothing here is trusted.

pub mod classify;
pub mod contracts;
pub mod invariants;
mod matrix;
mod numbers;
pub mod shape;
pub mod sheet;

pub use matrix::Row;

//! Guesses invariants and contracts from runs. Nothing here is trusted.

pub mod classify;
mod contents;
pub mod contracts;
pub mod invent;
mod matrix;
mod numbers;
pub mod point;
mod ranking;
pub mod shape;
pub mod sheet;

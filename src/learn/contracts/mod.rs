//! Learns an inductive contract for each recursive procedure and loop.
//!
//! The tables of its entries and exits give each contract its *shape*. The numbers in them give a first set of
//! pure *facts*, which the prover's counterexamples weaken until it is inductive. What the proof does not use is
//! then dropped.

mod dimensions;
mod draft;
mod drawing;
mod fields;
mod finish;
mod given;
mod needs;
mod offer;
mod place;
mod points;
mod rank;
mod repair;
mod room;
mod search;
mod shape;
mod uses;

pub use draft::{Draft, Setback};
pub use drawing::{Effort, Sources};
pub use needs::Needs;
pub use points::points;
pub use search::{Examiner, Failed, search};

//! The pure facts that hold in all rows of some columns of numbers.

mod affine;
mod guards;
mod hull;
mod region;

pub use affine::equalities;
pub use hull::{Dimension, Hull, Level, Point, Unit, thresholds};

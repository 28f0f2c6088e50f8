//! The learner of a labelled point: a place in a program, with graphs from which the rest passes or fails.
//!
//! A [`Study`] fits a formula to the graphs. First it takes a shape, and then the classifier chooses features of
//! the shape's terms. It then mutates graphs that the formula admits, and asks a [`Judge`] to run them. A mutant
//! that the formula gets wrong starts the next round.
//!
//! Invariants between calls, the preconditions of `infer` and the facts that a failed proof lacks are all
//! learned here. They differ in their [`Question`] and their judge.

mod features;
mod fit;
mod judge;
mod mutate;
mod offer;
mod overview;
mod question;
mod shape;
mod simplify;
mod study;
mod summary;
mod translate;

pub use features::{Family, Reach};
pub use fit::Missing;
pub use judge::{Judge, Label};
pub use offer::shapes_like;
pub use overview::overview;
pub use question::{Admit, Question, Settings};
pub use shape::Shape;
pub use simplify::Oracle;
pub use study::Study;
pub use summary::Summary;

//! The points at which the [learner](crate::learn::point) is put to work, and their judges: all that runs the
//! program on its behalf.

mod call;
mod invariants;
mod lacking;
mod places;
mod resume;
#[cfg(test)]
mod tests;

pub(super) use call::CallJudge;
pub use invariants::Survey;
pub(super) use invariants::{Learner, Point};
pub(super) use lacking::{Lacking, Start};
pub use places::calling_statements;

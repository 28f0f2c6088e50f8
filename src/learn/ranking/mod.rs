//! Learns ranking functions, with which a strict proof shows that loops and recursion end.
//!
//! The columns of a point's tables give the *terms* that may be part of one. The paths on which an exploration met
//! a recursive call tell which of them fall.

mod search;
mod terms;

pub use search::{Ranks, search};
pub use terms::terms;

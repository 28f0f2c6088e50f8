//! Linear integer arithmetic and equality of references, with models.
//!
//! [`Solver`] keeps a stack of facts. Their atoms go to a simplex tableau and a union-find, and the search
//! splits only on a disjunction that the current model violates, and learns a clause from each conflict.
//! Branch and bound makes the model integral, and the Omega test decides what that leaves open.

mod cause;
mod constraint;
mod linear;
mod model;
mod number;
mod omega;
mod references;
mod search;
mod simplex;
mod solver;
mod term;
#[cfg(test)]
mod tests;
mod theory;
mod trail;

pub use constraint::Constraint;
pub use linear::{Linear, Var};
pub use model::Model;
pub use number::Int;
pub use solver::{Answer, Solver};
pub use term::{Contents, Reference, Term, numbers};

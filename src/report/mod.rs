//! Results as plain data, and their rendering as text, JSON, SARIF and HTML.

mod html;
mod result;
mod sarif;
mod state;
mod summary;
#[cfg(test)]
mod tests;
mod text;

pub use result::{
    Contract, EntryResult, Inference, Inseparable, Invariant, Matrix, MatrixRow, Mutant, Obligation, Reason,
    Round, Timing, Verdict,
};
pub use state::{Binding, Call, Cell, Counterexample, State, Value};
pub use summary::{Problem, Report};
pub use text::printable;

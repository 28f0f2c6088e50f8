//! Results as plain data, and their rendering as text, JSON, SARIF and HTML.

mod result;
mod state;

pub use result::{
    Contract, EntryResult, Inseparable, Invariant, Matrix, MatrixRow, Mutant, Obligation, Reason, Round,
    Timing, Verdict,
};
pub use state::{Binding, Call, Cell, Counterexample, State, Value};

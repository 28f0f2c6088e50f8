//! Results as plain data, and their rendering as text, JSON, SARIF and HTML.

mod collection;
mod html;
mod literal;
mod long;
mod place;
mod result;
mod sarif;
mod state;
mod summary;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use collection::Collection;
pub use literal::Literal;
pub use result::{
    CallPoint, Contract, EntryResult, Inference, Inseparable, Invariant, Matrix, MatrixRow, Mutant,
    Obligation, Reason, Round, Timing, Verdict,
};
pub use state::{Binding, Call, Cell, Counterexample, State, Value};
pub use summary::{Problem, Report};
pub use table::Table;
pub use text::printable;

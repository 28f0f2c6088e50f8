//! A verifier for heap-manipulating programs that learns the specifications of callees and loops.
//!
//! ```
//! use heaplore::{Options, Program, verify};
//!
//! let program = Program::load("examples/Figure1.java")?;
//! let mut options = Options::default();
//! options.seed = 7;
//! let results = verify(&program, &options)?;
//! assert_eq!(results[0].qualified_name(), "Figure1.main");
//! for invariant in &results[0].invariants {
//!     println!("line {}: {}", invariant.line, invariant.text);
//! }
//! # Ok::<(), heaplore::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod api;
mod arith;
mod backend;
mod cli;
#[cfg(test)]
mod damage;
mod experiment;
mod facts;
mod front;
mod ir;
mod jdk;
mod learn;
mod prove;
mod report;
mod rules;
mod run;
mod system;
mod tables;

pub use analysis::Options;
pub use analysis::Survey;
pub use api::{Error, Program, survey, verify};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use report::{
    Binding, Call, Cell, Collection, Contract, Counterexample, EntryResult, Inference, Inseparable,
    Invariant, Literal, Matrix, MatrixRow, Mutant, Obligation, Reason, Round, State, Table, Timing, Value,
    Verdict,
};
pub use rules::RuleSet;
pub use system::memory::CountingAllocator;

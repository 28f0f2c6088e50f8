//! Concrete execution: heaps, the model checker, the interpreter, input generation and shrinking.

mod cases;
mod checker;
mod code;
mod counterexample;
mod draft;
mod evaluate;
#[cfg(test)]
mod exhaustive;
mod generator;
mod heap;
mod interval;
mod launch;
mod machine;
mod modes;
mod monitor;
mod narrow;
mod outcome;
mod reproducer;
mod residue;
mod runner;
mod search;
mod shapes;
mod shrink;
mod store;
#[cfg(test)]
mod tests;
mod trace;
mod values;

pub use checker::{Arg, Checker, Instance, Satisfaction};
pub use counterexample::{Counterexample, replay};
pub use generator::Generator;
pub use heap::{Cell, Footprint, Heap, Input, Status, Value};
pub use interval::Interval;
pub use narrow::{combine, operands};
pub use outcome::{Failure, FailureKind, Outcome, StackFrame, Stop};
pub use reproducer::reproducer;
pub use runner::{Run, RunOptions, Runner};
pub use shrink::shrink;
pub use store::domain;
pub use trace::{Activation, Exit, Record, Snapshot};

//! Concrete execution: heaps, the model checker, the interpreter, input generation and shrinking.

mod cases;
mod checker;
mod code;
mod collections;
mod counterexample;
mod draft;
mod elements;
mod evaluate;
#[cfg(test)]
mod exhaustive;
mod generator;
mod heap;
mod interval;
mod invert;
mod launch;
mod long;
mod machine;
mod modes;
mod monitor;
mod narrow;
mod outcome;
mod peel;
mod reproducer;
mod residue;
mod runner;
mod search;
mod shapes;
mod shrink;
mod spelling;
mod splits;
mod store;
#[cfg(test)]
mod tests;
mod trace;
mod values;

pub use checker::{Arg, Checker, Instance, Satisfaction};
pub use collections::results;
pub use counterexample::{Counterexample, replay};
pub use generator::Generator;
pub use heap::{Cell, Footprint, Heap, Input, Status, Value, renumbered};
pub use interval::Interval;
pub use invert::invert;
pub use long::{Blueprint, Lean, LongInputs};
pub use narrow::{combine, operands};
pub use outcome::{Failure, FailureKind, Outcome, StackFrame, Stop};
pub use reproducer::reproducer;
pub use runner::{Run, RunOptions, Runner};
pub use shrink::shrink;
pub use store::domain;
pub use trace::{Activation, Exit, Record, Snapshot};
pub use values::constants;

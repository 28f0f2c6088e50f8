//! Concrete execution: heaps, the interpreter, input generation and shrinking.

mod heap;

pub use heap::{Cell, Footprint, Heap, Input, Status, Value};

//! Source text to IR.

mod boxing;
mod diagnostic;
mod source;
mod spec;

pub use diagnostic::Diagnostic;

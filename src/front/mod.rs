//! Source text to IR.

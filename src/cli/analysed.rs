//! A program together with its results.

use crate::analysis::Analysis;
use crate::ir::Program;

/// A file that was read, and what came of it.
pub struct Analysed {
    pub program: Program,
    pub analysis: Analysis,
}

//! How little `infer` spends on one run or proof, and the contract that it starts from.

use crate::ir::{Contract, Formula, Span};
use crate::run::RunOptions;

/// The [work](crate::system::limits::rationed) allowed for a method on lists or trees, and for any other.
pub const WORK_ON_LINKS: u64 = 30_000_000;
pub const WORK: u64 = 2_500_000;

/// The steps allowed for each stage of a proof. Most methods need far fewer, and a folder has many methods.
pub const STEPS: u64 = 40_000;

/// The same for the attempt to add contents. A step costs more there, and the method has a contract already.
pub const CONTENT_STEPS: u64 = 4_000;

/// The budgets of a test. Its input is small, so a run that needs more probably never ends.
pub const RUNS: RunOptions = RunOptions { ignore_contracts: false, steps: 8_000, cells: 120, depth: 400 };

/// A contract that promises nothing and has no logical variable yet.
pub fn blank_contract(requires: Formula) -> Contract {
    let (logicals, ensures) = (Default::default(), Formula::emp());
    Contract {
        logicals,
        requires,
        ensures,
        exact: false,
        decreases: Vec::new(),
        ghosts: Vec::new(),
        within: None,
        span: Span::NONE,
    }
}

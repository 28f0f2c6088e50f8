//! What an attempt finds, and what it has to report besides.

use std::time::Instant;

use super::call_tables::Observed;
use crate::ir::Learned;
use crate::prove::Proof;
use crate::report::{self, Reason, Timing};
use crate::run::Counterexample;

pub(super) enum Finding {
    /// The proof holds only if the written contracts that it relies on do.
    Proved(Learned, Proof),
    Refuted(Box<Counterexample>),
    Vacuous(Proof),
    Open(Box<Reason>),
}

/// What an attempt has to report besides its finding.
pub(super) struct Notes {
    pub watch: Stopwatch,
    pub invariants: Vec<report::Invariant>,
    /// For each learned contract, what the classifier made of its procedure's entry, if detail was asked for.
    pub entries: Vec<report::Invariant>,
    pub inseparable: Option<report::Inseparable>,
    /// What the proof that failed had to go on.
    pub guessed: Learned,
    pub observed: Option<Observed>,
    pub warnings: Vec<String>,
}

impl Notes {
    pub fn new() -> Notes {
        Notes {
            watch: Stopwatch { since: Instant::now(), timings: Vec::new() },
            invariants: Vec::new(),
            entries: Vec::new(),
            inseparable: None,
            guessed: Learned::default(),
            observed: None,
            warnings: Vec::new(),
        }
    }
}

/// Adds up the time of each stage.
#[derive(Clone)]
pub(super) struct Stopwatch {
    since: Instant,
    pub timings: Vec<Timing>,
}

impl Stopwatch {
    /// Books the time since the last call on `stage`.
    pub fn lap(&mut self, stage: &str) {
        let seconds = std::mem::replace(&mut self.since, Instant::now()).elapsed().as_secs_f64();
        match self.timings.iter_mut().find(|timing| timing.stage == stage) {
            Some(timing) => timing.seconds += seconds,
            None => self.timings.push(Timing { stage: stage.into(), seconds }),
        }
    }
}

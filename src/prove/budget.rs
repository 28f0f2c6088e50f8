//! The work that a proof may do.

use std::cell::Cell;
use std::fmt;
use std::time::Instant;

/// A limit that ended the work. It never counts as a proof or a refutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Time,
    Arithmetic,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Limit::Steps => "the limit on proof steps",
            Limit::Time => "the time limit",
            Limit::Arithmetic => "the arithmetic solver's limit on steps or on 128-bit numbers",
        })
    }
}

/// The work that is still allowed. Steps make results repeatable; the deadline is the user's.
#[derive(Debug)]
pub struct Budget {
    steps: Cell<u64>,
    deadline: Option<Instant>,
    /// The most steps that a part gets.
    ceiling: Option<u64>,
}

impl Budget {
    pub fn new(steps: u64, deadline: Option<Instant>) -> Budget {
        Budget { steps: Cell::new(steps), deadline, ceiling: None }
    }

    /// The same budget, but neither it nor any part of it has more steps than `ceiling`.
    pub fn at_most(self, ceiling: Option<u64>) -> Budget {
        Budget { steps: Cell::new(self.steps.get().min(ceiling.unwrap_or(u64::MAX))), ceiling, ..self }
    }

    /// A budget of its own, with the same deadline.
    pub fn part(&self, steps: u64) -> Budget {
        Budget::new(steps, self.deadline).at_most(self.ceiling)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Takes many steps at once.
    pub fn spend(&self, steps: u64) -> Result<(), Limit> {
        self.steps.set(self.steps.get().saturating_sub(steps.saturating_sub(1)));
        self.step()
    }

    /// Takes one step: a statement, a solver call or a matched atom.
    pub fn step(&self) -> Result<(), Limit> {
        let left = self.steps.get().checked_sub(1).ok_or(Limit::Steps)?;
        if left.is_multiple_of(32) && self.is_late() {
            return Err(Limit::Time);
        }
        self.steps.set(left);
        Ok(())
    }
}

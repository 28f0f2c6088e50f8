//! Starts runs, from an input or from a snapshot.

use super::machine::Machine;
use super::runner::{Run, Runner, Semantics};
use super::{Input, Outcome, Record, Snapshot};

impl Runner<'_> {
    /// Runs the entry as proofs see it, and checks its postcondition. The precondition is not checked.
    pub fn run(&self, input: &Input, record: &Record) -> Run {
        self.run_as(self.semantics(), input, record)
    }

    /// The same with the integers of a JVM, whether or not the program is strict.
    pub fn run_wrapping(&self, input: &Input) -> Run {
        self.run_as(Semantics::Jvm, input, &Record::default())
    }

    pub(super) fn run_as(&self, semantics: Semantics, input: &Input, record: &Record) -> Run {
        let mut machine = Machine::new(self, input.heap.clone(), &input.args, &input.logicals, record);
        machine.semantics = semantics;
        machine.wishes = &input.choices;
        let started = machine.start();
        machine.finish(started)
    }

    /// Runs the rest of the entry from a snapshot, which may have been changed.
    pub fn resume(&self, snapshot: &Snapshot) -> Outcome {
        self.resume_until(snapshot, None).err().unwrap_or(Outcome::Passed)
    }

    /// The same, but only up to the statement at `before`. A run that ends earlier gives its outcome.
    pub fn resume_until(&self, snapshot: &Snapshot, before: Option<usize>) -> Result<Snapshot, Outcome> {
        let record = Record { activations: false, points: before.into_iter().collect() };
        let mut machine =
            Machine::new(self, snapshot.heap.clone(), &snapshot.args, &snapshot.logicals, &record);
        machine.restore(snapshot);
        machine.pause()
    }
}

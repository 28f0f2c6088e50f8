//! Runs on integers at the ends of their ranges. One that fails only because an integer wraps round is a bug in a strict
//! program, and a warning in any other.

use super::Tester;
use crate::analysis::present;
use crate::ir::Span;
use crate::prove::Job;
use crate::run::{Failure, Input, Outcome, Runner, Stop, replay};

/// The steps of such a run. Its heap is small, so it is a count to an end of the range that needs more.
const EDGE_RUN: u64 = 2_000;

impl Tester<'_> {
    /// Runs inputs with extreme values, if the program is strict or an overflow could be worth a warning.
    pub(super) fn run_edges(&mut self, count: usize) {
        let program = self.job.theory.program;
        // A contract that `infer` proposes is not the user's, so its overflows are not worth one.
        let may_warn = self.options.step_ceiling.is_none() && program.may_overflow(self.job.entry);
        if self.bug.is_some() || !self.options.find_bugs || !(program.strict || may_warn) {
            return;
        }
        let runner = self.runner.limited(EDGE_RUN);
        for input in self.generator.edges(count) {
            if !self.run_extreme(&runner, input) || self.job.budget.is_late() {
                return;
            }
        }
    }

    /// Runs an input as a JVM does, and learns nothing from it. Returns whether it did not fail.
    pub(super) fn run_extreme(&mut self, runner: &Runner, input: Input) -> bool {
        let run = runner.run_wrapping(&input);
        match run.outcome {
            Outcome::Failed(failure) if self.options.find_bugs => {
                if replay(self.runner, &input).is_some() {
                    self.confirm(self.runner, &input, failure);
                    return false;
                }
                if let Some(overflow) = run.int_overflow
                    && !self.job.theory.program.strict
                {
                    self.warnings.insert(overflow_warning(self.job, &input, overflow, &failure));
                    return false;
                }
            }
            Outcome::Inconclusive(Stop::Steps | Stop::Memory) => self.suspect(input),
            _ => {}
        }
        true
    }
}

/// Says that the run from `input` overflows and then fails.
fn overflow_warning(job: Job, input: &Input, overflow: Span, failure: &Failure) -> String {
    let example = present::failing(job.theory.program, job.entry, input, failure);
    let args = example.args.iter().map(ToString::to_string);
    let state: Vec<String> = args.chain(example.heap.iter().map(ToString::to_string)).collect();
    let shown = if state.is_empty() { String::new() } else { format!(" (input: {})", state.join(", ")) };
    format!(
        "on a JVM, a run overflows on line {} and fails on line {}: {}{shown}; --strict counts that as a bug",
        overflow.line, failure.span.line, failure.message
    )
}

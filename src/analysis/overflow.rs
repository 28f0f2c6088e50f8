//! The warning about a run that fails only because an integer wraps round, for a program that is not strict.

use crate::ir::{Expr, ProcId, Program, Span, walk};
use crate::prove::Job;
use crate::run::{Failure, Input};

use super::present;

/// Whether the code that `entry` can reach has an operation that may overflow.
pub(super) fn can_overflow(program: &Program, entry: ProcId) -> bool {
    let mut found = false;
    for proc in program.reachable(entry) {
        walk(program.exact_body(proc), &mut |stmt| {
            for expr in stmt.kind.exprs() {
                expr.visit(&mut |part| found |= matches!(part, Expr::Machine(it) if it.op.may_overflow()));
            }
        });
    }
    found
}

/// Says that the run from `input` overflows and then fails.
pub(super) fn overflow_warning(job: Job, input: &Input, overflow: Span, failure: &Failure) -> String {
    let example = present::failing(job.theory.program, job.entry, input, failure);
    let args = example.args.iter().map(ToString::to_string);
    let state: Vec<String> = args.chain(example.heap.iter().map(ToString::to_string)).collect();
    let from = if state.is_empty() { String::new() } else { format!(" from {}", state.join(", ")) };
    format!(
        "on a JVM, a run{from} overflows on line {} and fails on line {}: {}; --strict counts that as a bug",
        overflow.line, failure.span.line, failure.message
    )
}

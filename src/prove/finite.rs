//! Proofs that execute every run of an entry, which have no need of contracts or ranking functions.

use super::budget::Limit;
use super::execute::{Executor, Outcome};
use super::failure::{Failure, Obligation};
use super::path::Path;
use crate::ir::{ProcId, Span, StmtKind, VarId};

/// The most branches on one path whose conditions depend on the input. An entry with endlessly many runs soon has
/// a path with more.
const DECISIONS: u32 = 128;

/// How far into a structure of the input a path may go, for the same reason.
const UNFOLDINGS: u32 = 16;

/// The most calls that are under way, and the most chunks. Each step takes time in proportion to them.
const DEPTH: usize = 200;
const CHUNKS: usize = 130;

const SOLVER_STEPS_PER_STEP: u64 = 10;

impl<'a> Executor<'a, '_> {
    /// **Execute.** A recursive call is executed in place like any other. If all paths come to an end, they are all
    /// the runs that there are, and each of them ends.
    ///
    /// Returns whether the caller does no more than hand on the results, as a loop does, so that the callee can take
    /// its frame.
    pub fn recur_in_place(
        &mut self,
        path: &Path<'a>,
        callee: ProcId,
        targets: &[Option<VarId>],
        span: Span,
    ) -> Outcome<bool> {
        let is_deep = path.state.instances().any(|(_, instance)| instance.lineage.age > UNFOLDINGS);
        if is_deep
            || path.decisions > DECISIONS
            || path.callers.len() > DEPTH
            || path.state.heap.len() > CHUNKS
        {
            return Err(Failure::bare(Obligation::Within(Limit::Steps), span));
        }
        // The facts of a long path make each question dear, so the solver's work counts too.
        let work = self.engine.solver.steps() / SOLVER_STEPS_PER_STEP;
        let spent = self.job.budget.spend(work - std::mem::replace(&mut self.charged, work));
        spent.map_err(|limit| Failure::bare(Obligation::Within(limit), span))?;

        let outs = &self.job.theory.program.procedures[callee].outs;
        let next = path.frame.blocks.iter().rev().find_map(|block| block.rest.first());
        // The frame of the entry has to stay, since its postcondition may read its variables.
        Ok(!path.callers.is_empty()
            && path.frame.proc == callee
            && next.is_none_or(|stmt| stmt.kind == StmtKind::Return)
            && targets.iter().copied().eq(outs.iter().copied().map(Some)))
    }
}

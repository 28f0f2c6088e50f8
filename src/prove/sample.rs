//! Concrete states in which a symbolic path starts. They are only suggestions for runs.

use super::budget::Budget;
use super::engine::Engine;
use super::execute::Executor;
use super::facts::Origin;
use super::failure::{Failure, Obligation};
use super::sizes::total;
use super::state::State;
use super::task::{Job, Task};
use super::theory::Theory;
use crate::arith::{Constraint, Linear, Term};
use crate::ir::{ClassId, StmtKind};

/// Unfoldings allowed for one heap. The time grows with their cube; larger inputs are built without the prover.
const UNFOLDINGS: usize = 128;

/// Steps allowed for one heap.
const STEPS: u64 = 3_000;
/// The same for the solver, whose work for each unfolding grows with the heap.
const SOLVER_STEPS: u64 = 2_000_000;

/// A state at the start of a task. A reference is 0 for null; one that no cell has is outside the heap.
#[derive(Clone, Debug)]
pub struct Start {
    /// The address, class and fields of each cell.
    pub cells: Vec<(i64, ClassId, Vec<i64>)>,
    /// A value for each variable of the procedure.
    pub vars: Vec<i64>,
    /// A value for each logical variable of the contract.
    pub logicals: Vec<i64>,
    /// The results of the methods without a body that the path has called.
    pub choices: Vec<i64>,
}

impl Theory<'_> {
    /// Unfolds the heap in which a path started until only cells are left, smallest cases first.
    fn start(
        &self,
        state: &State,
        vars: &[Option<Term>],
        logicals: &[Option<Term>],
        time: &Budget,
    ) -> Option<Start> {
        let budget = Budget::new(STEPS, time.deadline());
        let mut engine = Engine::new(self, &budget);
        let mut open = vec![(state.clone(), 0)];
        open[0].0.heap = state.initial.clone();
        if state.strict {
            // Many a path overflows only on a heap of a billion cells, which there is no use in unfolding.
            let is_small = Constraint::le(&total(&state.initial), &Linear::constant(UNFOLDINGS as i64));
            open[0].0.assume(is_small, Origin::Implied);
        }
        while let Some((mut state, depth)) = open.pop() {
            if engine.solver.steps() > SOLVER_STEPS {
                return None;
            }
            state.model = None;
            if !engine.feasible(&mut state).ok()? || depth > UNFOLDINGS {
                continue;
            }
            let Some((at, _)) = state.instances().next() else {
                if !engine.truly_feasible(&mut state).ok()? {
                    continue;
                }
                let words = |terms: &[Option<Term>]| {
                    terms.iter().map(|term| term.as_ref().map_or(0, |term| state.word(term))).collect()
                };
                let choices = state.choices.iter().map(|term| state.word(term)).collect();
                return Some(Start {
                    cells: state.cells(),
                    vars: words(vars),
                    logicals: words(logicals),
                    choices,
                });
            };
            let mut cases = self.unfold(&state, at);
            cases.sort_by_key(|case| std::cmp::Reverse(case.heap.len()));
            open.extend(cases.into_iter().map(|case| (case, depth + 1)));
        }
        None
    }
}

impl Failure {
    /// A state from which the failed task takes the path that failed, as far as the prover can tell.
    pub fn start(&self, theory: &Theory, time: &Budget) -> Option<Start> {
        let scene = self.scene.as_ref()?;
        theory.start(&scene.state, &scene.start_vars, &scene.start_logicals, time)
    }
}

impl Job<'_> {
    /// Executes the entry with recursion unrolled `depth` times, and calls `found` with an input for each
    /// path that fails and each statement that is reached for the first time, until it returns `false`.
    /// The job must have no invariants. Returns whether all paths were followed.
    pub fn solve_inputs(&self, depth: usize, mut found: impl FnMut(Start) -> bool) -> bool {
        let mut executor = Executor::new(*self, Task::Segment(0), None);
        executor.unrolling = Some(depth);
        executor.paths = executor.starts().unwrap_or_default();
        let mut reached = rustc_hash::FxHashSet::default();
        while let Some(mut path) = executor.paths.pop() {
            let next = path.frame.blocks.last().and_then(|block| block.rest.first());
            let branch =
                next.filter(|stmt| path.frame.blocks.len() > 1 && !matches!(stmt.kind, StmtKind::Fail(_)));
            let mut starts = Vec::new();
            if let Some(stmt) = branch.filter(|stmt| !reached.contains(&stmt.span))
                && executor.engine.feasible(&mut path.state) == Ok(true)
            {
                reached.insert(stmt.span);
                starts.extend(self.theory.start(
                    &path.state,
                    &path.start.vars,
                    &path.entry.logicals,
                    self.budget,
                ));
            }
            match executor.step(path) {
                Err(failure) if failure.limit().is_some() => return false,
                Err(failure) if !matches!(failure.obligation, Obligation::Supported(_)) => {
                    starts.extend(failure.start(self.theory, self.budget));
                }
                _ => {}
            }
            if !starts.into_iter().all(&mut found) {
                return false;
            }
        }
        true
    }
}

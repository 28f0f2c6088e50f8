//! Heaps that may refute an entailment: unfoldings of a state into cells, in which the search finds no target.

use super::sequent::Sequent;
use crate::arith::Term;
use crate::prove::budget::Limit;
use crate::prove::consume::Target;
use crate::prove::engine::Engine;
use crate::prove::sample::Start;
use crate::prove::state::{Chunk, Instance, Lineage, State};

/// How far below its growth a glance follows an instance that will not end.
const GLANCE_DEPTH: u32 = 12;

/// The depth at which an enumeration gives up.
const MAX_DEPTH: u32 = 256;

/// A large state is more work for the solver, so it counts as one more step for each so many chunks.
const CHUNKS_PER_STEP: usize = 2;

/// Which unfoldings of a state are looked at.
#[derive(Clone, Copy)]
struct Reach {
    /// Down to this depth the largest cases come first, and below it the smallest.
    growth: u32,
    depth: u32,
    /// How many states may be unfolded, and how many heaps tried.
    unfoldings: usize,
    heaps: usize,
}

/// Takes a state of cells alone, with a model in which no target was found, or passes it over.
pub(super) type Judge<'a, M> = &'a dyn Fn(&State) -> Option<M>;

impl Sequent<'_> {
    /// The cells and the variables in the model of a state.
    pub(super) fn heap_of(&self, state: &State) -> Start {
        let word = |term: &Option<Term>| term.as_ref().map_or(0, |term| state.word(term));
        Start {
            cells: state.cells(),
            vars: Vec::new(),
            choices: Vec::new(),
            logicals: self.env.logicals.iter().map(word).collect(),
        }
    }
}

impl Engine<'_> {
    /// Tries a smallest heap of `state` and two larger ones.
    pub(super) fn glance<M>(
        &mut self,
        state: &State,
        targets: &[Target],
        judge: Judge<M>,
    ) -> Result<Option<M>, Limit> {
        for growth in 0..3 {
            let unfoldings = 16 + 6 * state.instances().count();
            let reach = Reach { growth, depth: growth + GLANCE_DEPTH, unfoldings, heaps: 1 };
            if let Some(found) = self.explore(state, targets, reach, judge)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Whether a glance finds a heap in which no target seems to hold.
    pub(super) fn doubts(&mut self, state: &State, targets: &[Target]) -> Result<bool, Limit> {
        Ok(self.glance(state, targets, &|_| Some(()))?.is_some())
    }

    /// Tries all heaps of `state`, the shallow ones first.
    pub(super) fn enumerate<M>(
        &mut self,
        state: &State,
        targets: &[Target],
        judge: Judge<M>,
    ) -> Result<Option<M>, Limit> {
        let mut reach = Reach { growth: 0, depth: 1, unfoldings: usize::MAX, heaps: usize::MAX };
        while reach.depth <= MAX_DEPTH {
            if let Some(found) = self.explore(state, targets, reach, judge)? {
                return Ok(Some(found));
            }
            reach.depth += reach.depth.div_ceil(2);
        }
        Ok(None)
    }

    fn explore<M>(
        &mut self,
        state: &State,
        targets: &[Target],
        mut reach: Reach,
        judge: Judge<M>,
    ) -> Result<Option<M>, Limit> {
        let mut open = vec![without_history(state)];
        while let Some(mut state) = open.pop().filter(|_| reach.heaps > 0 && reach.unfoldings > 0) {
            (0..=state.heap.len() / CHUNKS_PER_STEP).try_for_each(|_| self.budget.step())?;
            let shallowest = state.instances().map(|(at, instance)| (instance.lineage.age, at)).min();
            if shallowest.is_none() {
                // A new model makes references equal only where they have to be.
                state.model = None;
            }
            if shallowest.is_some_and(|(age, _)| age >= reach.depth) || !self.feasible(&mut state)? {
                continue;
            }
            let Some((age, at)) = shallowest else {
                reach.heaps -= 1;
                match self.uncovered(&mut state, targets)?.and_then(|_| judge(&state)) {
                    Some(found) => return Ok(Some(found)),
                    None => continue,
                }
            };
            reach.unfoldings -= 1;
            let mut cases = self.theory.unfold(&state, at);
            cases.sort_by_key(|case| (case.instances().count(), case.heap.len()));
            if age >= reach.growth {
                cases.reverse();
            }
            open.extend(cases);
        }
        Ok(None)
    }
}

/// The same state, with depths counted from here.
fn without_history(state: &State) -> State {
    let mut state = state.clone();
    for chunk in &mut state.heap {
        if let Chunk::Instance(instance) = chunk {
            *instance = Instance { lineage: Lineage::default(), ..Instance::clone(instance) }.into();
        }
    }
    state
}

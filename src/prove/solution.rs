//! The least numbers under which an obligation fails. They are only suggestions for runs.
//!
//! A [`Start`](super::Start) has a heap too, and is found by unfolding, which ends at a few hundred cells. The
//! numbers alone are as cheap for a long list as for a short one.

use super::budget::Budget;
use super::engine::Engine;
use super::facts::Origin;
use super::failure::Failure;
use super::site::Support;
use super::state::State;
use super::theory::Theory;
use crate::arith::{Constraint, Int, Linear, Term};

/// Questions to the solver for one solution.
const STEPS: u64 = 600;

/// The integers of a state in which a proof fails. A collection is given by its size.
pub struct Solution {
    /// Those of the procedure's variables at the start of the task.
    pub vars: Vec<Option<i64>>,
    /// Those of the contract's logical variables.
    pub logicals: Vec<Option<i64>>,
    /// All of these, and those of the variables at the place of the failure.
    pub numbers: Vec<i64>,
}

impl Failure {
    /// A solution in which each number in turn is as near to 0 as it can be. The solver by itself may choose any.
    pub fn least_solution(&self, theory: &Theory, time: &Budget) -> Option<Solution> {
        let scene = self.scene.as_ref()?;
        let budget = Budget::new(STEPS, time.deadline());
        let mut engine = Engine::new(theory, &budget);
        let mut state = scene.state.clone();
        engine.feasible(&mut state).ok()?.then_some(())?;

        let at_start = scene.start_logicals.iter().chain(&scene.start_vars).flatten();
        let all: Vec<Linear> =
            at_start.chain(scene.names.iter().map(|it| &it.1)).filter_map(number).collect();
        for term in &all {
            // At a limit, the model so far is still a solution.
            if minimise(&mut engine, &mut state, term).is_none() {
                break;
            }
        }
        let value = |term: &Linear| i64::try_from(state.sample(term)?).ok();
        let values =
            |terms: &[Option<Term>]| terms.iter().map(|term| value(&number(term.as_ref()?)?)).collect();
        Some(Solution {
            vars: values(&scene.start_vars),
            logicals: values(&scene.start_logicals),
            numbers: all.iter().filter_map(value).collect(),
        })
    }
}

fn number(term: &Term) -> Option<Linear> {
    match term {
        Term::Integer(number) | Term::Boolean(number) => Some(number.clone()),
        Term::Collection(contents) => Some(contents.size()),
        Term::Reference(_) => None,
    }
}

/// Bisects for the least magnitude that `term` can have, and fixes it in the state and its model.
fn minimise(engine: &mut Engine, state: &mut State, term: &Linear) -> Option<()> {
    let at_most = |bound: Int| {
        let (low, high) = (Linear::constant(-bound), Linear::constant(bound));
        Constraint::all([Constraint::le(&low, term), Constraint::le(term, &high)])
    };
    let mut least = 0;
    let mut found = state.sample(term)?.checked_abs()?;
    // Most numbers can be 0, or are least already.
    let mut likely = [0, found - 1].into_iter();
    while least < found {
        let bound = likely.next().unwrap_or(least + (found - least) / 2).clamp(least, found - 1);
        match engine.solve(state, at_most(bound), &mut Support::new()).ok()? {
            Some(model) => {
                found = model.value(term)?.checked_abs()?;
                state.model = Some(model);
            }
            None => least = bound + 1,
        }
    }
    state.assume(at_most(found), Origin::Stated);
    Some(())
}

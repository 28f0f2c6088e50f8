//! Entailments that stand alone: proved, or refuted by a heap that the caller confirms.
//!
//! The rules are those of [`super::consume`], and those of [`induction`] and [`synonyms`]. The other files
//! only guess: heaps that may refute a claim, and more general claims that may be easier to prove.

mod generalise;
mod induction;
mod loosen;
mod models;
mod sequent;
mod synonyms;

use std::time::Instant;

use self::sequent::Sequent;
use super::budget::{Budget, Limit};
use super::consume::{Purpose, Target};
use super::engine::Engine;
use super::facts::Origin;
use super::matching::Hint;
use super::sample::Start;
use super::state::State;
use super::theory::Theory;
use crate::ir::Lemma;

/// Steps allowed for each of: a first look for a counterexample, a proof without induction, all proofs by
/// induction, and a search through all small heaps.
const GLANCE_STEPS: u64 = 6_000;
const DIRECT_STEPS: u64 = 60_000;
const INDUCTION_STEPS: u64 = 60_000;
const ENUMERATION_STEPS: u64 = 10_000;

/// The unfoldings allowed on one path of a proof without induction, besides two for each atom.
const UNFOLDINGS: u32 = 12;

/// What was found out about an entailment.
pub enum Decision<M> {
    Valid,
    /// What the caller made of a heap that it confirmed as a counterexample.
    Refuted(M),
    Open,
}

impl Theory<'_> {
    /// Proves that every heap which satisfies the premise exactly satisfies the conclusion exactly, or looks
    /// for one that does not. Such heaps are only suggestions, which go to `confirm`.
    pub fn decide<M>(
        &self,
        lemma: &Lemma,
        deadline: Option<Instant>,
        confirm: impl Fn(&Start) -> Option<M>,
    ) -> Decision<M> {
        if self.unsupported(lemma.premise.predicates().chain(lemma.conclusion.predicates())).is_some() {
            return Decision::Open;
        }
        let sequent = Sequent::new(self, lemma);
        let confirm = |state: &State| confirm(&sequent.heap_of(state));
        let glance = |state: &State, budget: &Budget| {
            Engine::new(self, budget).glance(state, &sequent.targets, &confirm).ok().flatten()
        };
        if let Some(model) = glance(&sequent.start, &Budget::new(GLANCE_STEPS, deadline)) {
            return Decision::Refuted(model);
        }
        let mut dead_ends = Vec::new();
        let allowance = UNFOLDINGS + 2 * lemma.premise.atoms.len() as u32;
        let steps = Budget::new(DIRECT_STEPS, deadline);
        let mut engine = Engine::new(self, &steps);
        if engine.directly(sequent.start.clone(), &sequent.targets, allowance, &mut dead_ends) == Ok(true) {
            return Decision::Valid;
        }
        let steps = Budget::new(2 * GLANCE_STEPS, deadline);
        if let Some(model) = dead_ends.iter().find_map(|state| glance(state, &steps)) {
            return Decision::Refuted(model);
        }
        if self.prove_with_synonyms(lemma, &Budget::new(INDUCTION_STEPS, deadline)) {
            return Decision::Valid;
        }
        let steps = Budget::new(ENUMERATION_STEPS, deadline);
        let start = dead_ends.first().unwrap_or(&sequent.start);
        let found = Engine::new(self, &steps).enumerate(start, &sequent.targets, &confirm);
        found.ok().flatten().map_or(Decision::Open, Decision::Refuted)
    }
}

impl Engine<'_> {
    /// Takes from `state` each part in which a target holds of the whole heap, as [`Engine::consume`] does.
    /// Gives `None` if nothing remains, and else what the search that failed suggests.
    fn uncovered(&mut self, state: &mut State, targets: &[Target]) -> Result<Option<Vec<Hint>>, Limit> {
        while self.feasible(state)? {
            match self.search(state, targets, Purpose::Whole) {
                Ok((_, condition)) => state.assume(condition.negated(), Origin::Stated),
                Err((hints, _)) => return self.budget.step().map(|()| Some(hints)),
            }
        }
        Ok(None)
    }

    /// The possible states among those that cover `state` once an instance is opened, and the allowance that
    /// is left. An unfolding that makes no case split is cheap.
    fn open(
        &mut self,
        state: &State,
        hints: Vec<Hint>,
        allowance: u32,
    ) -> Result<Option<(Vec<State>, u32)>, Limit> {
        let Some((parts, cost)) = self.split(state, hints).filter(|_| allowance > 0) else { return Ok(None) };
        let mut possible = Vec::new();
        for mut part in parts {
            if self.feasible(&mut part)? {
                possible.push(part);
            }
        }
        Ok(allowance.checked_sub(if possible.len() > 1 { cost } else { 1 }).map(|left| (possible, left)))
    }

    /// A proof by matching, lemmas and unfolding alone. If it fails, `dead_ends` has the states on the way to
    /// the failure, outermost first.
    fn directly(
        &mut self,
        mut state: State,
        targets: &[Target],
        allowance: u32,
        dead_ends: &mut Vec<State>,
    ) -> Result<bool, Limit> {
        let Some(hints) = self.uncovered(&mut state, targets)? else { return Ok(true) };
        dead_ends.push(state.clone());
        let Some((parts, allowance)) = self.open(&state, hints, allowance)? else { return Ok(false) };
        for part in parts {
            if !self.directly(part, targets, allowance, dead_ends)? {
                return Ok(false);
            }
        }
        dead_ends.pop();
        Ok(true)
    }
}

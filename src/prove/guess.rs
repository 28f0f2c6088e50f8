//! How a learner tries out pure facts that it has not settled on yet.
//!
//! An exploration assumes the guessed facts of a contract where it would assume the contract, and calls the
//! learner where it would have to prove them. It yields no proof.

use super::budget::{Budget, Limit};
use super::engine::Engine;
use super::facts::Origin;
use super::site::{Site, Support};
use super::state::{Lineage, State};
use super::terms::Env;
use super::theory::Theory;
use crate::ir::{Decl, Expr, SymbolicHeap};

/// The learner's side of an exploration.
pub trait Guesses {
    /// The facts now guessed at `site`, over the contract's variables.
    fn facts(&self, site: Site) -> &[Expr];

    /// A path has established the spatial part of `site`; `probe` tells which facts hold on it.
    fn reached(&mut self, site: Site, probe: &mut Probe) -> Result<(), Limit>;
}

/// What a [`Probe`] found out about a fact.
pub enum Finding {
    Holds(Support),
    /// The values of the watched expressions where the fact is false.
    Fails(Vec<i64>),
}

/// Tells which pure facts follow from others, so that a learner can leave them out.
pub struct Knowledge<'a> {
    engine: Engine<'a>,
    state: State,
    env: Env<'a>,
}

impl<'a> Knowledge<'a> {
    /// What follows from each of `heaps` having held at some time.
    pub fn new(
        theory: &'a Theory,
        budget: &'a Budget,
        vars: &'a [Decl],
        logicals: &'a [Decl],
        heaps: &[&SymbolicHeap],
    ) -> Self {
        let (mut state, mut env) = (State::default(), Env::new(vars, logicals));
        for heap in heaps {
            state.heap.clear();
            theory.produce(&mut state, heap, &mut env, &Lineage::default());
        }
        Knowledge { engine: Engine::new(theory, budget), state, env }
    }

    /// Adds a fact, and returns whether it was not known to follow.
    pub fn add(&mut self, fact: &Expr) -> bool {
        let fact = self.env.truth(fact, &mut self.state);
        let is_new = self.engine.implies(&self.state, &fact) != Ok(true);
        if is_new {
            self.state.assume(fact, Origin::Stated);
        }
        is_new
    }
}

/// Answers questions about one path at the point where it reaches a [`Site`].
pub struct Probe<'a, 'e> {
    pub(super) engine: &'a mut Engine<'e>,
    pub(super) state: State,
    pub(super) env: Env<'a>,
}

impl Probe<'_, '_> {
    pub fn budget(&self) -> &Budget {
        self.engine.budget
    }

    pub fn test(&mut self, fact: &Expr, watched: &[Expr]) -> Result<Finding, Limit> {
        let denial = self.env.truth(fact, &mut self.state).negated();
        let mut support = Support::new();
        if self.engine.solve(&self.state, denial.clone(), &mut support)?.is_none() {
            return Ok(Finding::Holds(support));
        }
        let terms: Vec<_> = watched.iter().map(|expr| self.env.value(expr, &mut self.state)).collect();
        let model = self.engine.solve(&self.state, denial, &mut support)?.ok_or(Limit::Arithmetic)?;
        terms
            .iter()
            .map(|term| model.word(term))
            .collect::<Option<_>>()
            .map(Finding::Fails)
            .ok_or(Limit::Arithmetic)
    }
}

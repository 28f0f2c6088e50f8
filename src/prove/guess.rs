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

    pub fn suppose(&mut self, fact: &Expr) {
        let fact = self.env.truth(fact, &mut self.state);
        self.state.assume(fact, Origin::Stated);
    }

    /// Adds a fact, and returns whether it was not known to follow.
    pub fn add(&mut self, fact: &Expr) -> bool {
        let fact = self.env.truth(fact, &mut self.state);
        // Arithmetic alone finds nearly all that follows, and a fact too many does no harm.
        let is_new = !matches!(self.engine.solve(&self.state, fact.negated(), &mut Support::new()), Ok(None));
        if is_new {
            self.state.assume(fact, Origin::Stated);
        }
        is_new
    }
}

/// Answers questions about one path at the point where it reaches a [`Site`].
pub struct Probe<'a, 'e> {
    engine: &'a mut Engine<'e>,
    state: State,
    env: Env<'a>,
}

impl<'a, 'e> Probe<'a, 'e> {
    pub(super) fn new(engine: &'a mut Engine<'e>, state: State, env: Env<'a>) -> Self {
        Probe { engine, state, env }
    }

    pub fn budget(&self) -> &Budget {
        self.engine.budget
    }

    /// The guesses from which a fact follows, if it does.
    pub fn proves(&mut self, fact: &Expr) -> Result<Option<Support>, Limit> {
        // What one fact says of collections would be work for each later question, so it gets a state of its own.
        let mut own = fact.has_contents().then(|| (self.state.clone(), self.env.clone()));
        let (state, env) = own.as_mut().map_or((&mut self.state, &mut self.env), |(state, env)| (state, env));
        let denial = env.truth(fact, state).negated();
        let mut support = Support::new();
        Ok(self.engine.examine(state, denial, &[], &mut support)?.is_none().then_some(support))
    }

    pub fn test(&mut self, fact: &Expr, watched: &[Expr]) -> Result<Finding, Limit> {
        // Without contents, the fact is first tried alone, so that only a counterexample names what is watched.
        if self.state.registry.is_none()
            && let Some(support) = self.proves(fact)?
        {
            return Ok(Finding::Holds(support));
        }
        let mut own = watched.iter().any(Expr::has_contents).then(|| (self.state.clone(), self.env.clone()));
        let (state, env) = own.as_mut().map_or((&mut self.state, &mut self.env), |(state, env)| (state, env));
        let denial = env.truth(fact, state).negated();
        let terms: Vec<_> = watched.iter().map(|expr| env.value(expr, state)).collect();
        let mut support = Support::new();
        let Some(examined) = self.engine.examine(state, denial, &terms, &mut support)? else {
            return Ok(Finding::Holds(support));
        };
        let values = terms.iter().map(|term| examined.model.word(term)).collect::<Option<_>>();
        values.map(Finding::Fails).ok_or(Limit::Arithmetic)
    }
}

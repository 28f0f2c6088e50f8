//! Lemmas, and their proof by induction on the number of cells.

use std::sync::Arc;

use super::budget::Budget;
use super::consume::{Purpose, Target};
use super::engine::Engine;
use super::rule::Rule;
use super::state::{Chunk, Instance, Lineage, Rank, State};
use super::terms::Env;
use super::theory::Theory;
use crate::ir::{Atom, Lemma};

impl Theory<'_> {
    /// Proves a lemma, with any of the premise's instances as the one that gets smaller.
    pub(super) fn prove_lemma(&self, lemma: &Lemma, budget: &Budget) -> Option<Rule> {
        if self.unsupported(lemma.premise.predicates().chain(lemma.conclusion.predicates())).is_some() {
            return None;
        }
        let atoms = &lemma.premise.atoms;
        let mut firsts: Vec<usize> =
            (0..atoms.len()).filter(|&at| matches!(atoms[at], Atom::Instance { .. })).collect();
        if firsts.is_empty() {
            firsts.push(0);
        }
        firsts.into_iter().find_map(|first| {
            let mut lemma = lemma.clone();
            if first > 0 {
                lemma.premise.atoms.swap(0, first);
            }
            Some(Rule { lemma: Arc::new(lemma), outside: None })
                .filter(|rule| self.induction(rule, true, budget))
        })
    }

    /// **Induction.** A lemma holds if it follows from itself for instances with fewer cells than the first
    /// one of its premise. Only parts of that instance, beside a cell of it, count as such.
    pub(super) fn induction(&self, rule: &Rule, use_lemmas: bool, budget: &Budget) -> bool {
        let mut engine = Engine::new(self, budget);
        engine.use_lemmas = use_lemmas;
        engine.hypotheses = std::slice::from_ref(rule);
        let (mut state, mut env) = (State::default(), Env::new(&[], &rule.lemma.logicals.raw));
        self.produce(&mut state, &rule.lemma.premise, &mut env, &Lineage::default());
        let avoids = rule.outside.map(|outside| env.logical(outside, &mut state).reference());
        let cases = match state.heap.first().and_then(Chunk::as_instance) {
            Some(first) => {
                let lineage = Lineage { rank: Rank::NoLarger, avoids, ..Lineage::default() };
                state.heap[0] = Chunk::Instance(Instance { lineage, ..Instance::clone(first) }.into());
                self.unfold(&state, 0)
            }
            None => vec![state],
        };
        let targets = Target::cases(&rule.lemma.conclusion, &env);
        cases.into_iter().all(|case| engine.consume(case, &targets, Purpose::Whole).is_ok())
    }
}

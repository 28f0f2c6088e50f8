//! The pure facts of a path, shared between the paths that branch from it, and the solver that reads them.

use std::rc::Rc;

use super::site::Guess;
use crate::arith::{Answer, Constraint, Solver, Var};

/// Where a fact comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// A branch condition, a definition, or part of a formula: what a person would call known.
    Stated,
    /// A consequence of the heap, such as the distinctness of two cells, or what a search has left to cover.
    Implied,
    /// The assumption that the heap has fewer than 2^30 cells.
    Bound,
    Guessed(Guess),
}

pub(super) struct Fact {
    pub constraint: Constraint,
    pub origin: Origin,
    earlier: Facts,
    position: usize,
}

/// A persistent stack of facts.
#[derive(Clone, Default)]
pub(super) struct Facts(Option<Rc<Fact>>);

impl Facts {
    pub fn push(&mut self, constraint: Constraint, origin: Origin) {
        let position = self.len();
        self.0 = Some(Rc::new(Fact { constraint, origin, earlier: Facts(self.0.take()), position }));
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |top| top.position + 1)
    }

    /// The facts, newest first.
    pub fn iter(&self) -> impl Iterator<Item = &Rc<Fact>> {
        std::iter::successors(self.0.as_ref(), |fact| fact.earlier.0.as_ref())
    }
}

/// Unlinks one fact at a time, since a long path would overflow the stack otherwise.
impl Drop for Facts {
    fn drop(&mut self) {
        while let Some(mut fact) = self.0.take().and_then(Rc::into_inner) {
            self.0 = fact.earlier.0.take();
        }
    }
}

/// An incremental solver that follows the search from one path to the next.
pub(super) struct PathSolver {
    solver: Solver,
    loaded: Vec<Rc<Fact>>,
    references: u32,
    /// Whether the bound on the heap has been part of a contradiction.
    pub has_used_bound: bool,
}

impl PathSolver {
    pub fn new() -> Self {
        PathSolver { solver: Solver::new(), loaded: Vec::new(), references: 0, has_used_bound: false }
    }

    /// Decides `facts`, of a path that has made `references` reference variables. Only the facts that the
    /// last path did not share are loaded.
    pub fn check(&mut self, facts: &Facts, references: u32, steps: u64) -> Answer {
        // Paths number their variables on their own, so the odd numbers are kept for references.
        while self.references < references {
            self.solver.declare_reference(Var(2 * self.references + 1));
            self.references += 1;
        }
        let is_loaded = |fact: &Rc<Fact>| self.loaded.get(fact.position).is_some_and(|f| Rc::ptr_eq(f, fact));
        let fresh: Vec<_> = facts.iter().take_while(|fact| !is_loaded(fact)).cloned().collect();
        let shared = facts.len() - fresh.len();
        self.loaded.truncate(shared);
        self.solver.truncate(shared);
        for fact in fresh.into_iter().rev() {
            self.solver.push(&fact.constraint);
            self.loaded.push(fact);
        }
        let answer = self.solver.check_within(steps);
        if let Answer::Unsat(core) = &answer {
            self.has_used_bound |= core.iter().any(|&position| self.loaded[position].origin == Origin::Bound);
        }
        answer
    }

    /// The work that the solver has done so far.
    pub fn steps(&self) -> u64 {
        self.solver.steps()
    }

    /// The guesses among the facts at these positions of the last path checked.
    pub fn guesses<'a>(&'a self, core: &'a [usize]) -> impl Iterator<Item = Guess> + 'a {
        core.iter().filter_map(|&position| match self.loaded[position].origin {
            Origin::Guessed(guess) => Some(guess),
            _ => None,
        })
    }
}

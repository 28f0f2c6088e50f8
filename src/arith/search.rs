//! Case splitting, guided by the current values, with backjumping.

use super::cause::{Budget, Cause, Stop};
use super::omega;
use super::simplex::Bound;
use super::theory::{Node, Theory};

/// The most splits that may be open at once, which bounds the recursion.
const MAX_DEPTH: usize = 1000;

/// How often a search rounds a fraction by a split before it turns to the Omega test.
const ROUNDINGS: usize = 12;

/// The steps that one Omega test may take. If they run out, the search goes back to rounding.
const OMEGA_STEPS: u64 = 200_000;

/// After this many conflicts, each split is chosen by a fresh look at all clauses.
const EASY_CONFLICTS: usize = 6;

/// One attempt to make the theory's values integers that satisfy every clause.
pub struct Search<'a> {
    theory: &'a mut Theory,
    budget: &'a mut Budget,
    /// The number of facts, which is also the label of the outermost split.
    facts: usize,
    /// Clauses that were violated at the last look, the most promising last.
    agenda: Vec<usize>,
    /// For each clause by its first case, the number of the last conflict that it took part in.
    activity: Vec<usize>,
    conflicts: usize,
    roundings_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(theory: &'a mut Theory, budget: &'a mut Budget, facts: usize) -> Self {
        let (agenda, activity) = (Vec::new(), Vec::new());
        Self { theory, budget, facts, agenda, activity, conflicts: 0, roundings_left: ROUNDINGS }
    }

    /// Finds a model below `depth` open splits, and leaves it in the theory.
    pub fn run(&mut self, depth: usize) -> Result<(), Stop> {
        loop {
            self.theory.simplex.solve(self.budget)?;
            let found = if let Some(clause) = self.next_clause() {
                self.split(clause, depth)?
            } else if self.survey()? {
                false
            } else if let Some(bound) = self.theory.simplex.rounding() {
                self.round(bound, depth)?
            } else {
                true
            };
            if found {
                return Ok(());
            }
        }
    }

    fn next_clause(&mut self) -> Option<usize> {
        std::iter::from_fn(|| self.agenda.pop()).find(|&clause| self.theory.is_violated(clause))
    }

    /// Propagates the violated clauses that have one case left, or else puts the others on the agenda.
    /// Says whether any clause was violated.
    fn survey(&mut self) -> Result<bool, Stop> {
        self.budget.spend(1 + self.theory.clauses.len())?;
        let mut propagated = false;
        for clause in 0..self.theory.clauses.len() {
            if self.theory.is_violated(clause) {
                if self.propagate(clause)? {
                    propagated = true;
                } else {
                    self.agenda.push(clause);
                }
            }
        }
        if propagated {
            self.agenda.clear();
        } else if self.conflicts > 0 {
            let activity = |&clause: &usize| self.activity.get(self.theory.clauses[clause].cases.start);
            self.agenda.sort_by_key(activity);
            if self.conflicts > EASY_CONFLICTS {
                self.agenda.drain(..self.agenda.len().saturating_sub(1));
            }
        }
        Ok(propagated || !self.agenda.is_empty())
    }

    /// If all cases of a clause but one are refuted, that one holds.
    fn propagate(&mut self, clause: usize) -> Result<bool, Stop> {
        let mut cause = self.theory.clauses[clause].cause.clone();
        let mut left = None;
        for case in &self.theory.nodes[self.theory.clauses[clause].cases.clone()] {
            match self.theory.refutation(case) {
                Some(why) => cause.add(&why),
                None if left.is_some() => return Ok(false),
                None => left = Some(case.clone()),
            }
        }
        let Some(case) = left else { return Err(Stop::Conflict(cause)) };
        self.theory.settle(clause);
        self.theory.assume(case, &cause)?;
        Ok(true)
    }

    /// Tries each case of a clause but the last, and says whether one has a model. If not, the last holds.
    fn split(&mut self, clause: usize, depth: usize) -> Result<bool, Stop> {
        let cases = self.theory.clauses[clause].cases.clone();
        let mut cause = self.theory.clauses[clause].cause.clone();
        self.theory.settle(clause);
        for case in cases.start..cases.end - 1 {
            let case = self.theory.nodes[case].clone();
            if let Some(why) = self.theory.refutation(&case) {
                cause.add(&why);
                continue;
            }
            let Some(why) = self.refute(case, depth)? else { return Ok(true) };
            cause.add(&why);
            self.activity.resize(self.theory.nodes.len(), 0);
            self.activity[cases.start] = self.conflicts;
        }
        self.theory.assume(self.theory.nodes[cases.end - 1].clone(), &cause)?;
        Ok(false)
    }

    /// Supposes a case. Gives `None` if that leads to a model, and else the cause of the case being false.
    ///
    /// A conflict that does not involve the case is a conflict of the caller's, which skips its other cases.
    fn refute(&mut self, case: Node, depth: usize) -> Result<Option<Cause>, Stop> {
        if depth == MAX_DEPTH {
            return Err(Stop::Limit);
        }
        self.budget.spend(8)?;
        let (label, mark, negation) = (self.facts + depth, self.theory.mark(), case.negated());
        let mut cause = match self.theory.assume(case, &Cause::of(label)).and_then(|()| self.run(depth + 1)) {
            Ok(()) => return Ok(None),
            Err(Stop::Limit) => return Err(Stop::Limit),
            Err(Stop::Conflict(cause)) => cause,
        };
        self.theory.undo(mark);
        self.agenda.clear();
        if !cause.remove(label) {
            return Err(Stop::Conflict(cause));
        }
        self.conflicts += 1;
        if let Some(negation) = negation {
            self.theory.assume(negation, &cause)?;
        }
        Ok(Some(cause))
    }

    /// Gets rid of a fraction, by a split on this bound or by the Omega test. Says whether a model was found.
    fn round(&mut self, bound: Bound, depth: usize) -> Result<bool, Stop> {
        if self.roundings_left > 0 {
            self.roundings_left -= 1;
            return Ok(self.refute(Node::Bound(bound), depth)?.is_none());
        }
        let mut allowance = Budget(OMEGA_STEPS);
        let outcome = omega::solve(self.theory.simplex.inequalities(), &mut allowance);
        self.budget.spend((OMEGA_STEPS - allowance.0) as usize)?;
        match outcome {
            Ok(model) => self.theory.simplex.adopt(&model)?,
            Err(Stop::Limit) => self.roundings_left = 50 * ROUNDINGS,
            Err(conflict) => return Err(conflict),
        }
        Ok(false)
    }
}

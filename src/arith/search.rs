//! Case splitting, guided by the current values, that learns a clause from each conflict.

use super::cause::{Budget, Cause, Stop};
use super::omega;
use super::simplex::Bound;
use super::theory::{Mark, Node, Theory};
use super::trail::{Literal, Trail};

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
    trail: Trail,
    /// The state of the theory before each open supposition.
    marks: Vec<Mark>,
    /// Clauses that were violated at the last look, the most promising last.
    agenda: Vec<usize>,
    roundings_left: usize,
}

/// What a clause asks for.
enum Need {
    Nothing,
    /// All its other cases are refuted, by this cause.
    Forced(Literal, Cause),
    /// The most promising of several cases.
    Choice(Literal),
}

impl<'a> Search<'a> {
    pub fn new(theory: &'a mut Theory, budget: &'a mut Budget, facts: usize) -> Self {
        let (trail, marks, agenda) = (Trail::new(facts), Vec::new(), Vec::new());
        Self { theory, budget, trail, marks, agenda, roundings_left: ROUNDINGS }
    }

    /// Finds a model, and leaves it in the theory.
    pub fn run(&mut self) -> Result<(), Stop> {
        let mut outcome = Ok(false);
        loop {
            outcome = match outcome {
                Ok(true) => return Ok(()),
                Ok(false) => self.advance(),
                Err(Stop::Conflict(cause)) => {
                    let lesson = self.trail.analyse(cause).map_err(Stop::Conflict)?;
                    self.retreat(lesson.level);
                    self.conclude(lesson.literal, lesson.reason).map(|()| false)
                }
                Err(Stop::Limit) => return Err(Stop::Limit),
            };
        }
    }

    /// Takes one step towards a model, and says whether there is one.
    fn advance(&mut self) -> Result<bool, Stop> {
        while let Some((literal, cause)) = self.trail.next_forced() {
            self.conclude(literal, cause)?;
        }
        self.theory.simplex.solve(self.budget)?;
        while let Some(clause) = self.agenda.pop() {
            match self.need(clause)? {
                Need::Nothing => continue,
                Need::Forced(literal, cause) => self.conclude(literal, cause)?,
                Need::Choice(literal) => self.suppose(literal)?,
            }
            return Ok(false);
        }
        if self.survey()? {
            return Ok(false);
        }
        let Some(bound) = self.theory.simplex.rounding() else { return Ok(true) };
        self.round(bound).map(|()| false)
    }

    /// Concludes the one case that is left of a violated clause, or else puts the violated clauses on the agenda.
    /// Says whether any clause was violated.
    fn survey(&mut self) -> Result<bool, Stop> {
        self.budget.spend(1 + self.theory.clauses.len())?;
        let (mut open, mut has_concluded) = (Vec::new(), false);
        for clause in 0..self.theory.clauses.len() {
            match self.need(clause)? {
                Need::Nothing => {}
                Need::Forced(literal, cause) => {
                    self.conclude(literal, cause)?;
                    has_concluded = true;
                }
                Need::Choice(literal) => open.push((self.trail.activity(literal), clause)),
            }
        }
        if !has_concluded {
            open.sort_unstable();
            let skipped =
                if self.trail.conflicts > EASY_CONFLICTS { open.len().saturating_sub(1) } else { 0 };
            self.agenda.extend(open[skipped..].iter().map(|&(_, clause)| clause));
        }
        Ok(has_concluded || !self.agenda.is_empty())
    }

    fn need(&mut self, clause: usize) -> Result<Need, Stop> {
        if !self.theory.is_violated(clause) {
            return Ok(Need::Nothing);
        }
        let mut cause = self.theory.clauses[clause].cause.clone();
        let (mut best, mut open): (Option<Literal>, usize) = (None, 0);
        for case in &self.theory.nodes[self.theory.clauses[clause].cases.clone()] {
            if let Some(why) = self.theory.refutation(case) {
                cause.add(&why);
                continue;
            }
            let literal = self.trail.literal(case);
            match self.trail.truth(literal) {
                // The parts of this case are assumed, and it is for them to be met.
                Some(true) => return Ok(Need::Nothing),
                Some(false) => cause.add(&self.trail.why(literal)),
                None => {
                    open += 1;
                    if best.is_none_or(|best| self.trail.activity(literal) > self.trail.activity(best)) {
                        best = Some(literal);
                    }
                }
            }
        }
        let Some(literal) = best else { return Err(Stop::Conflict(cause)) };
        Ok(if open == 1 { Need::Forced(literal, cause) } else { Need::Choice(literal) })
    }

    /// Makes a literal true that follows from `cause`.
    fn conclude(&mut self, literal: Literal, cause: Cause) -> Result<(), Stop> {
        self.budget.spend(2)?;
        match self.trail.truth(literal) {
            Some(true) => return Ok(()),
            Some(false) => return Err(Stop::Conflict(cause.with(&self.trail.why(literal)))),
            None => self.trail.push(literal, self.marks.len(), cause),
        }
        match self.trail.node(literal) {
            Some(node) => self.theory.assume(node, &self.trail.why(literal)),
            None => Ok(()),
        }
    }

    /// Opens a level with a literal that has no value yet.
    fn suppose(&mut self, literal: Literal) -> Result<(), Stop> {
        self.budget.spend(6)?;
        self.marks.push(self.theory.mark());
        self.conclude(literal, Cause::default())
    }

    fn retreat(&mut self, level: usize) {
        self.theory.undo(self.marks[level]);
        self.marks.truncate(level);
        self.trail.retreat(level);
        self.agenda.clear();
    }

    /// Gets rid of a fraction, by a split on this bound or by the Omega test.
    fn round(&mut self, bound: Bound) -> Result<(), Stop> {
        if self.roundings_left > 0 {
            self.roundings_left -= 1;
            let literal = self.trail.literal(&Node::Bound(bound));
            return self.suppose(literal);
        }
        let mut allowance = Budget(OMEGA_STEPS);
        let outcome = omega::solve(self.theory.simplex.inequalities(), &mut allowance);
        self.budget.spend((OMEGA_STEPS - allowance.0) as usize)?;
        match outcome {
            Ok(model) => self.theory.simplex.adopt(&model)?,
            Err(Stop::Limit) => self.roundings_left = 50 * ROUNDINGS,
            Err(conflict) => return Err(conflict),
        }
        Ok(())
    }
}

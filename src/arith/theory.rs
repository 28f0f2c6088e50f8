//! What is assumed so far: bounds, facts about references, and disjunctions that are still open.

use std::ops::Range;

use super::cause::{Cause, Stop};
use super::constraint::Constraint;
use super::linear::{Linear, Terms};
use super::number::Int;
use super::references::{self, Member, NULL, References};
use super::simplex::{self, Bound, Col, Side, Simplex, fits};
use super::term::Reference;

/// A formula over columns and references. Its parts are a range of [`Theory::nodes`].
#[derive(Clone, Debug)]
pub enum Node {
    Bound(Bound),
    Same(Member, Member),
    Distinct(Member, Member),
    All(Range<usize>),
    Any(Range<usize>),
}

impl Node {
    fn constant(truth: bool) -> Node {
        if truth { Node::All(0..0) } else { Node::Any(0..0) }
    }

    /// The negation of an atom.
    pub fn negated(&self) -> Option<Node> {
        match *self {
            Node::Bound(bound) => Some(Node::Bound(bound.negated())),
            Node::Same(a, b) => Some(Node::Distinct(a, b)),
            Node::Distinct(a, b) => Some(Node::Same(a, b)),
            Node::All(_) | Node::Any(_) => None,
        }
    }
}

/// A disjunction that was assumed.
pub struct Clause {
    pub cases: Range<usize>,
    pub cause: Cause,
}

#[derive(Clone, Copy)]
pub struct Mark {
    simplex: simplex::Mark,
    references: references::Mark,
    nodes: usize,
    clauses: usize,
}

#[derive(Default)]
pub struct Theory {
    pub simplex: Simplex,
    pub references: References,
    pub nodes: Vec<Node>,
    pub clauses: Vec<Clause>,
}

/// A term as `factor * column + offset`.
struct Scaled {
    col: Col,
    factor: Int,
    offset: Int,
}

impl Scaled {
    /// The bound for `term <= 0`, rounded to the integers.
    fn non_positive(&self) -> Bound {
        let most = match self.factor.abs() {
            1 => -self.offset,
            factor => (-self.offset).div_euclid(factor),
        };
        if self.factor > 0 {
            Bound { col: self.col, side: Side::Upper, value: most }
        } else {
            Bound { col: self.col, side: Side::Lower, value: -most }
        }
    }

    /// The two bounds for `term == 0`, unless no integer solves it.
    fn zero(&self) -> Option<[Bound; 2]> {
        let bound = self.non_positive();
        let solvable = self.offset.unsigned_abs().is_multiple_of(self.factor.unsigned_abs());
        solvable.then_some([bound, Bound { side: bound.side.opposite(), ..bound }])
    }
}

impl Theory {
    /// Translates a formula, making columns for its forms. Fails on a term that is poisoned or too large.
    pub fn compile(&mut self, constraint: &Constraint) -> Result<Node, Stop> {
        Ok(match constraint {
            Constraint::True => Node::constant(true),
            Constraint::False => Node::constant(false),
            Constraint::Le(term) => match term.as_constant() {
                Some(value) => Node::constant(value <= 0),
                None => Node::Bound(self.scaled(term)?.non_positive()),
            },
            Constraint::Eq(term) => self.compile_equation(term, true)?,
            Constraint::Ne(term) => self.compile_equation(term, false)?,
            Constraint::Same(a, b) => Node::Same(self.member(*a)?, self.member(*b)?),
            Constraint::Distinct(a, b) => Node::Distinct(self.member(*a)?, self.member(*b)?),
            Constraint::And(parts) => Node::All(self.compile_parts(parts)?),
            Constraint::Or(parts) => Node::Any(self.compile_parts(parts)?),
        })
    }

    fn compile_parts(&mut self, parts: &[Constraint]) -> Result<Range<usize>, Stop> {
        let range = self.nodes.len()..self.nodes.len() + parts.len();
        self.nodes.resize(range.end, Node::constant(true));
        for (index, part) in range.clone().zip(parts) {
            self.nodes[index] = self.compile(part)?;
        }
        Ok(range)
    }

    fn compile_equation(&mut self, term: &Linear, is_zero: bool) -> Result<Node, Stop> {
        if let Some(value) = term.as_constant() {
            return Ok(Node::constant((value == 0) == is_zero));
        }
        let Some(bounds) = self.scaled(term)?.zero() else { return Ok(Node::constant(!is_zero)) };
        let range = self.nodes.len()..self.nodes.len() + 2;
        self.nodes.extend(bounds.map(|bound| Node::Bound(if is_zero { bound } else { bound.negated() })));
        Ok(if is_zero { Node::All(range) } else { Node::Any(range) })
    }

    fn scaled(&mut self, term: &Linear) -> Result<Scaled, Stop> {
        let terms = term.terms();
        if terms.is_empty() || !fits(term.offset()) || !terms.iter().all(|term| fits(term.1)) {
            return Err(Stop::Limit);
        }
        let factor = term.content() as Int * terms[0].1.signum();
        // A division of wide numbers is slow, and nearly every factor is 1 or -1.
        let divided = |k: Int| if factor.abs() == 1 { k * factor } else { k / factor };
        let form: Terms = terms.iter().map(|&(var, k)| (var, divided(k))).collect();
        Ok(Scaled { col: self.simplex.column(&form), factor, offset: term.offset() })
    }

    fn member(&mut self, reference: Reference) -> Result<Member, Stop> {
        match reference {
            Reference::Null => Ok(NULL),
            Reference::Var(var) => Ok(self.references.declare(var)),
            Reference::Poisoned(_) => Err(Stop::Limit),
        }
    }

    /// Assumes the atoms of a formula, and keeps its disjunctions as clauses.
    pub fn assume(&mut self, node: Node, cause: &Cause) -> Result<(), Stop> {
        match node {
            Node::Bound(bound) => self.simplex.assume(bound, cause),
            Node::Same(a, b) => self.references.assume_same(a, b, cause),
            Node::Distinct(a, b) => self.references.assume_distinct(a, b, cause),
            Node::All(mut parts) => parts.try_for_each(|part| self.assume(self.nodes[part].clone(), cause)),
            Node::Any(cases) if cases.is_empty() => Err(Stop::Conflict(cause.clone())),
            Node::Any(cases) => {
                self.clauses.push(Clause { cases, cause: cause.clone() });
                Ok(())
            }
        }
    }

    /// Whether a clause is false under the current values.
    pub fn is_violated(&self, clause: usize) -> bool {
        !self.nodes[self.clauses[clause].cases.clone()].iter().any(|case| self.holds(case))
    }

    fn holds(&self, node: &Node) -> bool {
        match node {
            Node::Bound(bound) => self.simplex.meets(*bound),
            Node::Same(a, b) => self.references.are_same(*a, *b),
            Node::Distinct(a, b) => !self.references.are_same(*a, *b),
            Node::All(parts) => self.nodes[parts.clone()].iter().all(|part| self.holds(part)),
            Node::Any(cases) => self.nodes[cases.clone()].iter().any(|case| self.holds(case)),
        }
    }

    /// Why a formula must be false, if that shows without any search.
    pub fn refutation(&self, node: &Node) -> Option<Cause> {
        match node {
            Node::Bound(bound) => self.simplex.refutation(*bound).cloned(),
            Node::Same(a, b) => self.references.why_distinct(*a, *b),
            Node::Distinct(a, b) => self.references.why_same(*a, *b),
            Node::All(parts) => self.nodes[parts.clone()].iter().find_map(|part| self.refutation(part)),
            Node::Any(cases) => self.nodes[cases.clone()]
                .iter()
                .try_fold(Cause::default(), |cause, case| Some(cause.with(&self.refutation(case)?))),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            simplex: self.simplex.mark(),
            references: self.references.mark(),
            nodes: self.nodes.len(),
            clauses: self.clauses.len(),
        }
    }

    /// Forgets all that was compiled or assumed after the mark.
    pub fn undo(&mut self, mark: Mark) {
        self.simplex.undo(mark.simplex);
        self.references.undo(mark.references);
        self.clauses.truncate(mark.clauses);
        self.nodes.truncate(mark.nodes);
    }
}

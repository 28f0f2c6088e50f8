//! Makes an invariant short without changing what it means.

use index_vec::IndexVec;

use crate::arith::{Answer, Constraint, Linear, Solver, Var};
use crate::ir::{Assertion, Atom, BinOp, Decl, Expr, LogicalId, SymbolicHeap};
use crate::system::limits;
use crate::tables::Slack;

/// The most facts that are tried for redundancy in one shape.
const MAX_FACTS: usize = 24;

/// Says whether a formula is certainly unsatisfiable.
pub type Oracle<'a> = &'a dyn Fn(&Assertion) -> bool;

pub struct Simplifier<'a> {
    pub logicals: &'a IndexVec<LogicalId, Decl>,
    /// How many logical variables belong to the contract. The others stand for some value.
    pub fixed: usize,
    /// Those that are parameters which the heap only bounds.
    pub slack: Vec<(Expr, Slack)>,
    pub oracle: Oracle<'a>,
}

impl Simplifier<'_> {
    /// One case for all the regions with the same atoms, and none for those that are unsatisfiable.
    pub fn cases(&self, mut regions: Vec<SymbolicHeap>) -> Vec<SymbolicHeap> {
        let mut cases = Vec::new();
        while let Some(atoms) = regions.first().map(|region| region.atoms.clone()) {
            let alternatives =
                regions.extract_if(.., |region| region.atoms == atoms).map(|region| region.pure).collect();
            let alternatives = self.prune(&atoms, alternatives);
            cases.extend(merge(alternatives).map(|pure| self.substitute(SymbolicHeap { atoms, pure })));
        }
        cases
    }

    /// Drops each alternative that adds nothing to the others, and then each fact that excludes nothing.
    fn prune(&self, atoms: &[Atom], mut alternatives: Vec<Vec<Expr>>) -> Vec<Vec<Expr>> {
        for at in (0..alternatives.len()).rev() {
            let facts = alternatives.remove(at);
            if facts.is_empty() || !self.entails(atoms, &facts, &alternatives) {
                alternatives.insert(at, facts);
            }
        }
        let places = alternatives
            .iter()
            .enumerate()
            .flat_map(|(at, facts)| (0..facts.len()).rev().map(move |fact| (at, fact)));
        for (at, fact) in places.take(MAX_FACTS).collect::<Vec<_>>() {
            let mut fewer = alternatives[at].clone();
            fewer.remove(fact);
            if self.entails(atoms, &fewer, &alternatives) {
                alternatives[at] = fewer;
            }
        }
        alternatives
    }

    fn entails(&self, atoms: &[Atom], facts: &[Expr], alternatives: &[Vec<Expr>]) -> bool {
        let denials = alternatives.iter().map(|other| Expr::any(other.iter().cloned().map(Expr::negated)));
        let heap =
            SymbolicHeap { atoms: atoms.to_vec(), pure: facts.iter().cloned().chain(denials).collect() };
        let (mut solver, mut variables) = (Solver::new(), Variables::default());
        heap.pure.iter().for_each(|fact| solver.push(&variables.constraint(fact)));
        matches!(solver.check(), Answer::Unsat(_))
            || (self.oracle)(&Assertion { logicals: self.logicals.clone(), formula: heap.into() })
    }

    /// Writes in place of a logical variable the term that it equals, or its one bound if the heap bounds it
    /// from the other side.
    pub fn substitute(&self, mut heap: SymbolicHeap) -> SymbolicHeap {
        // Of two values for one variable a logical one wins, since it is likely to be the contract's own.
        while let Some(((variable, value), at)) =
            (0..heap.pure.len()).filter_map(|at| Some((self.definition(&heap.pure[at], &heap)?, at))).max()
        {
            heap.pure.remove(at);
            heap = heap
                .map(&mut |expr| expr.substitute(&mut |other| (*other == variable).then(|| value.clone())));
        }
        heap.pure = heap.pure.into_iter().map(plain).collect();
        heap
    }

    fn definition(&self, fact: &Expr, heap: &SymbolicHeap) -> Option<(Expr, Expr)> {
        let Expr::Binary(op, a, b) = fact else { return None };
        let is_loose = |variable: &Expr, slack: Slack| {
            self.slack.contains(&(variable.clone(), slack))
                && heap.exprs().filter(|expr| expr.mentions(variable)).count() == 2
        };
        let sides = [
            (a, b, Slack { at_least: true, at_most: false }),
            (b, a, Slack { at_least: false, at_most: true }),
        ];
        let definitions = sides.into_iter().filter(|(variable, value, slack)| {
            let is_free = matches!(***variable, Expr::Logical(id) if id.index() >= self.fixed)
                && !value.mentions(variable);
            is_free
                && (matches!(op, BinOp::Eq | BinOp::Same) || *op == BinOp::Le && is_loose(variable, *slack))
        });
        definitions.map(|(variable, value, _)| (*variable.clone(), *value.clone())).max()
    }
}

/// A boolean by itself in place of its comparison with `true` or `false`.
fn plain(fact: Expr) -> Expr {
    match fact {
        Expr::Binary(BinOp::Eq, a, b) if *b == Expr::Bool(true) => *a,
        Expr::Binary(BinOp::Eq, a, b) if *b == Expr::Bool(false) => a.negated(),
        Expr::Binary(op @ (BinOp::And | BinOp::Or), a, b) => Expr::binary(op, plain(*a), plain(*b)),
        other => other,
    }
}

/// The facts of a disjunction of conjunctions: those that all share, then the choice among the rest.
fn merge(mut alternatives: Vec<Vec<Expr>>) -> Option<Vec<Expr>> {
    let mut shared = alternatives.first()?.clone();
    shared.retain(|fact| alternatives.iter().all(|facts| facts.contains(fact)));
    alternatives.iter_mut().for_each(|facts| facts.retain(|fact| !shared.contains(fact)));
    if !alternatives.iter().any(Vec::is_empty) {
        shared.push(Expr::any(alternatives.into_iter().map(Expr::all)));
    }
    Some(shared)
}

/// Numbers the variables of facts for the solver. A term that is not linear counts as a variable.
#[derive(Default)]
struct Variables(Vec<Expr>);

impl Variables {
    fn constraint(&mut self, fact: &Expr) -> Constraint {
        limits::poll();
        match fact {
            Expr::Not(inner) => self.constraint(inner).negated(),
            Expr::Binary(BinOp::And, a, b) => Constraint::all([self.constraint(a), self.constraint(b)]),
            Expr::Binary(BinOp::Or, a, b) => Constraint::any([self.constraint(a), self.constraint(b)]),
            Expr::Binary(BinOp::Eq | BinOp::Same, a, b) => {
                Constraint::equal(&self.linear(a), &self.linear(b))
            }
            Expr::Binary(BinOp::Le, a, b) => Constraint::le(&self.linear(a), &self.linear(b)),
            Expr::Binary(BinOp::Lt, a, b) => Constraint::lt(&self.linear(a), &self.linear(b)),
            _ => Constraint::equal(&self.linear(fact), &Linear::constant(1)),
        }
    }

    fn linear(&mut self, term: &Expr) -> Linear {
        match (term.evaluate(&|_| None), term) {
            (Some(value), _) => Linear::constant(value),
            (_, Expr::Neg(inner)) => self.linear(inner).times(-1),
            (_, Expr::Binary(BinOp::Add, a, b)) => self.linear(a).plus(&self.linear(b)),
            (_, Expr::Binary(BinOp::Sub, a, b)) => self.linear(a).minus(&self.linear(b)),
            _ => {
                self.0.extend((!self.0.contains(term)).then(|| term.clone()));
                Linear::var(Var(self.0.iter().take_while(|known| *known != term).count() as u32))
            }
        }
    }
}

/// Leaves out the fields that may hold anything, and names the logical variables after the first `fixed` in
/// the order of their use, with names that differ from those of `taken`.
pub fn tidy(Assertion { logicals: old, mut formula }: Assertion, fixed: usize, taken: &[Decl]) -> Assertion {
    let uses =
        |heap: &SymbolicHeap, variable: &Expr| heap.exprs().filter(|expr| expr.mentions(variable)).count();
    for case in &mut formula.cases {
        let whole = case.clone();
        for atom in &mut case.atoms {
            if let Atom::Cell { fields, .. } = atom {
                fields.retain(|(_, value)| {
                    !matches!(value, Expr::Logical(id) if id.index() >= fixed) || uses(&whole, value) > 1
                });
            }
        }
    }
    let mut logicals: IndexVec<LogicalId, Decl> = old.iter().take(fixed).cloned().collect();
    for case in &mut formula.cases {
        let (whole, start) = (case.clone(), logicals.len());
        let mut order: Vec<LogicalId> = Vec::new();
        let mut rename = |variable: &Expr| match *variable {
            Expr::Logical(id) if id.index() >= fixed => {
                if !order.contains(&id) {
                    let letters = if old[id].ty.is_ref() { "pqrstuvw" } else { "abcdefgh" };
                    let is_new = |name: &String| taken.iter().chain(&logicals).all(|decl| decl.name != *name);
                    let name = letters.chars().map(String::from).find(is_new).unwrap_or("v".into());
                    logicals.push(Decl::new(
                        if uses(&whole, variable) > 1 { name } else { "_".into() },
                        old[id].ty,
                    ));
                    order.push(id);
                }
                order
                    .iter()
                    .position(|&known| known == id)
                    .map(|at| Expr::Logical(LogicalId::new(start + at)))
            }
            _ => None,
        };
        *case = whole.map(&mut |expr| expr.substitute(&mut rename));
    }
    Assertion { logicals, formula }
}

//! Cuts inductive contracts down to what the proof uses, and writes them as a person would.

use super::draft::{Draft, Setback};
use super::place::Place;
use crate::ir::{Atom, BinOp, Contract, Expr, Learned, LogicalId, SymbolicHeap};
use crate::prove::{Budget, Guess, Job, Proof, Site, Support};

/// Steps allowed for all attempts to do without one more fact.
const TRIMMING: u64 = 4_000;
/// The same where contracts have contents, whose lemmas take steps too.
const TRIMMING_CONTENTS: u64 = 12_000;

impl Draft<'_> {
    /// The final contracts and their proof.
    pub fn finish(&self, job: &Job) -> Result<(Learned, Proof), Setback> {
        let prove = |kept: Option<&Support>, tidy: bool, budget: &Budget| {
            let mut learned = self.contracts(job, |guess| kept.is_none_or(|kept| kept.contains(&guess)));
            if tidy {
                for (index, (_, contract)) in learned.contracts[..self.shapes.len()].iter_mut().enumerate() {
                    self.tidy(index, contract);
                }
            }
            match (Job { theory: self.theory, learned: &learned, budget, ..*job }).prove() {
                Ok(proof) => Ok((learned, proof)),
                Err(failure) => Err(Setback { failure, learned }),
            }
        };
        let mut kept = self.needed();
        let Ok(mut best) = prove(Some(&kept), true, job.budget) else {
            return prove(None, true, job.budget).or_else(|_| prove(None, false, job.budget));
        };
        let has_contents = self.places.values().any(Place::has_contents);
        let budget = job.budget.part(if has_contents { TRIMMING_CONTENTS } else { TRIMMING });
        let latest_first: Vec<Guess> = kept.iter().rev().copied().collect();
        for guess in latest_first {
            kept.remove(&guess);
            match prove(Some(&kept), true, &budget) {
                Ok(smaller) => best = smaller,
                Err(setback) if setback.failure.limit().is_some() => break,
                Err(_) => drop(kept.insert(guess)),
            }
        }
        Ok(best)
    }

    /// Puts the value of each logical variable that a fact defines in its place, and drops what is unused.
    pub(super) fn tidy(&self, index: usize, contract: &mut Contract) {
        for (case, heap) in contract.ensures.cases.iter_mut().enumerate() {
            for term in self.places[&Site { contract: index, case: Some(case) }].own_terms().iter().rev() {
                inline(heap, &term.expr, term.tightest);
            }
        }
        let place = &self.places[&Site { contract: index, case: None }];
        for term in place.own_terms().iter().rev().filter(|term| term.tightest == 0) {
            if let Some(value) = inline(&mut contract.requires.cases[0], &term.expr, 0) {
                contract.ensures = contract.ensures.map(&mut |expr| replaced(expr, &term.expr, &value));
                contract.decreases.iter_mut().for_each(|expr| *expr = replaced(expr, &term.expr, &value));
            }
        }
        for SymbolicHeap { atoms, pure } in
            contract.requires.cases.iter_mut().chain(&mut contract.ensures.cases)
        {
            join_bounds(pure);
            pure.iter_mut().for_each(collect_terms);
            pure.retain(|fact| !matches!(fact, Expr::Binary(BinOp::Same, a, b) if a == b));
            for root in
                atoms.iter().filter(|atom| matches!(atom, Atom::Cell { .. })).map(|cell| cell.exprs()[0])
            {
                pure.retain(|fact| *fact != Expr::binary(BinOp::Same, root.clone(), Expr::Null).negated());
            }
        }
        let mut counts = vec![0; contract.logicals.len()];
        for expr in contract.requires.exprs().chain(contract.ensures.exprs()).chain(&contract.decreases) {
            expr.visit(&mut |part| {
                if let Expr::Logical(logical) = part {
                    counts[LogicalId::index(*logical)] += 1;
                }
            });
        }
        for atom in contract
            .requires
            .cases
            .iter_mut()
            .chain(&mut contract.ensures.cases)
            .flat_map(|case| &mut case.atoms)
        {
            if let Atom::Cell { fields, .. } = atom {
                fields.retain(
                    |(_, value)| !matches!(value, Expr::Logical(logical) if counts[logical.index()] == 1),
                );
            }
        }
    }
}

/// Writes `a <= b` and `b <= a` under one guard as an equation.
fn join_bounds(facts: &mut Vec<Expr>) {
    let mut at = 0;
    while let Some(fact) = facts.get(at) {
        if let Expr::Binary(BinOp::Or, guard, bound) = fact
            && let Expr::Binary(BinOp::Le, a, b) = &**bound
        {
            let guarded =
                |op| Expr::binary(BinOp::Or, (**guard).clone(), Expr::Binary(op, b.clone(), a.clone()));
            let (converse, equation) = (guarded(BinOp::Le), guarded(BinOp::Eq));
            if let Some(later) = facts[at + 1..].iter().position(|other| *other == converse) {
                facts[at] = equation;
                facts.remove(at + 1 + later);
            }
        }
        at += 1;
    }
}

/// Adds up the summands that inlining has brought into a comparison twice, as in `n + k - n <= 0`.
fn collect_terms(fact: &mut Expr) {
    let Expr::Binary(op @ (BinOp::Eq | BinOp::Le | BinOp::Lt), a, b) = &*fact else { return };
    let mut terms = Vec::new();
    let offset = flatten(a, 1, &mut terms).saturating_add(flatten(b, -1, &mut terms));
    let mut collected: Vec<(Expr, i64)> = Vec::new();
    for (term, factor) in &terms {
        match collected.iter_mut().find(|earlier| earlier.0 == *term) {
            Some(earlier) => earlier.1 += factor,
            None => collected.push((term.clone(), *factor)),
        }
    }
    if collected.len() < terms.len() && collected.iter().any(|term| term.1 != 0) {
        *fact = Expr::comparison(*op, collected.into_iter().filter(|term| term.1 != 0), offset);
    }
}

fn replaced(expr: &Expr, variable: &Expr, value: &Expr) -> Expr {
    expr.substitute(&mut |part| (part == variable).then(|| value.clone()))
}

/// Replaces a logical variable by the value that a fact gives it. For a bound, that is the one fact which
/// limits it; the predicate allows any looser value.
fn inline(heap: &mut SymbolicHeap, variable: &Expr, tightest: i64) -> Option<Expr> {
    let mentions: Vec<usize> = (0..heap.pure.len()).filter(|&at| heap.pure[at].mentions(variable)).collect();
    if !matches!(variable, Expr::Logical(_)) || tightest != 0 && mentions.len() != 1 {
        return None;
    }
    let (at, value) =
        mentions.iter().find_map(|&at| Some((at, defined(&heap.pure[at], variable, tightest)?)))?;
    // A term over collections is too long to be repeated.
    if value.has_contents() && mentions.len() > 1 {
        return None;
    }
    // Every other logical variable keeps a place of its own in an atom, where matching finds its value.
    heap.pure.remove(at);
    *heap = heap.map(&mut |expr| replaced(expr, variable, &value));
    Some(value)
}

/// The value that a fact gives a variable, or the bound that it sets in the direction that says most.
pub(super) fn defined(fact: &Expr, variable: &Expr, tightest: i64) -> Option<Expr> {
    let (op, a, b) = match fact {
        _ if fact == variable => return Some(Expr::Bool(true)),
        Expr::Not(inner) if **inner == *variable => return Some(Expr::Bool(false)),
        Expr::Binary(op, a, b) => (*op, a, b),
        _ => return None,
    };
    let mut terms = Vec::new();
    let offset = flatten(a, 1, &mut terms)
        .checked_add(flatten(b, -1, &mut terms))?
        .checked_add((op == BinOp::Lt).into())?;
    let at = terms.iter().position(|(term, k)| term == variable && k.abs() == 1)?;
    let (_, sign) = terms.remove(at);
    let fits = match op {
        BinOp::Eq | BinOp::Same => tightest == 0,
        BinOp::Le | BinOp::Lt => tightest == -sign,
        _ => false,
    };
    let value = Expr::sum(terms.into_iter().map(|(term, k)| (term, -k * sign)), -offset * sign);
    (fits && !value.mentions(variable)).then_some(value)
}

/// Adds the summands of `factor * expr` to `terms`, and returns the constant among them.
fn flatten(expr: &Expr, factor: i64, terms: &mut Vec<(Expr, i64)>) -> i64 {
    match expr {
        Expr::Int(n) => n.saturating_mul(factor),
        Expr::Neg(a) => flatten(a, -factor, terms),
        Expr::Binary(BinOp::Add, a, b) => flatten(a, factor, terms).saturating_add(flatten(b, factor, terms)),
        Expr::Binary(BinOp::Sub, a, b) => {
            flatten(a, factor, terms).saturating_add(flatten(b, -factor, terms))
        }
        _ => {
            terms.push((expr.clone(), factor));
            0
        }
    }
}

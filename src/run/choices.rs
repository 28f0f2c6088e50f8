//! Calls of a method without a body. The run chooses results that its contracts allow, and leaves the heap as it is.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::machine::{Machine, Step, Word};
use super::wishes::granted;
use super::{Footprint, Satisfaction, Value};
use crate::ir::{BinOp, Contract, Decl, Expr, Formula, LogicalId, ProcId, Type, VarId};

/// How far from a bound of the contract a result may land, if the wish for it lies beyond that bound.
const SPREAD: u64 = 16;

/// A result that a run took for a method without a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub proc: ProcId,
    pub out: VarId,
    pub value: Value,
}

/// A contract whose precondition holds at a call, so that the callee has to meet its postcondition.
struct Duty<'r> {
    contract: &'r Contract,
    /// The values of the precondition's logical variables.
    known: Vec<Option<Value>>,
    footprint: Footprint,
}

impl<'r> Machine<'r> {
    /// Stands in for the running callee, which has no body. The run ends here if no results are found with which
    /// every contract that applies holds of the same cells as before.
    pub fn choose_results(&mut self) -> Step {
        let proc = self.call.proc;
        let Some(duties) = self.duties() else { return self.bodiless() };
        let outs = &self.runner.program.procedures[proc].outs;
        for index in 0..outs.len() {
            let Some(value) = self.choose(&duties, &outs[index..]) else { return self.bodiless() };
            self.set(outs[index], Word::sure(value));
            self.choices.push(Choice { proc, out: outs[index], value });
        }
        if !self.fulfils(&duties) {
            return self.bodiless();
        }
        // Another call need not do the same, so no state from before this one shows that the run repeats itself.
        if !outs.is_empty() || duties.iter().any(|duty| !duty.footprint.is_clear()) {
            self.watcher.forget();
        }
        Ok(())
    }

    /// `None` if there is no duty, or if it is not certain what they are.
    fn duties(&mut self) -> Option<Vec<Duty<'r>>> {
        let mut duties = Vec::new();
        for contract in self.runner.program.procedures[self.call.proc].written() {
            let (logicals, footprint) = match self.bind_ghosts(contract, self.call.base) {
                Satisfaction::Holds { logicals, footprint } => (logicals, footprint),
                Satisfaction::Fails => continue,
                Satisfaction::Undecided => return None,
            };
            let mut known = vec![None; contract.logicals.len()];
            for (id, &value) in logicals.iter_enumerated() {
                let name = Expr::Logical(id);
                if contract.requires.mentions(&name) && contract.ensures.mentions(&name) {
                    // The postcondition holds for every value that the precondition allows, and only one is tried.
                    let is_other = Expr::equal(contract.logicals[id].ty, name, Expr::Int(value)).negated();
                    let other = with_fact(&contract.requires, is_other);
                    if self.check(&other, &[], self.call.base, false) != Satisfaction::Fails {
                        return None;
                    }
                    known[id.index()] = Some(value);
                }
            }
            duties.push(Duty { contract, known, footprint });
        }
        if duties.is_empty() { None } else { Some(duties) }
    }

    /// Whether the present values of the results meet every duty.
    fn fulfils(&mut self, duties: &[Duty]) -> bool {
        duties.iter().all(|duty| {
            let answer = self.check(&duty.contract.ensures, &duty.known, self.call.base, false);
            matches!(answer, Satisfaction::Holds { footprint, .. } if footprint == duty.footprint)
        })
    }

    /// A value for the first of the `open` results: the input's wish if the contracts allow it, or else one nearby.
    fn choose(&mut self, duties: &[Duty], open: &[VarId]) -> Option<Value> {
        let decl = &self.runner.program.procedures[self.call.proc].vars[open[0]];
        let position = self.choices.len();
        let wish = self.wishes.get(position).copied().unwrap_or_else(|| stock_wish(position));
        let wish = granted(decl.domain, wish).unwrap_or(wish);
        let candidates = match decl.ty {
            Type::Bool => vec![wish & 1, !wish & 1],
            Type::Ref(_) => {
                let cells = duties[0].footprint.ones().map(|address| address as Value);
                let mut all: Vec<Value> = [0].into_iter().chain(cells).collect();
                all.retain(|&address| self.heap.has_type(self.runner.program, address, decl.ty));
                let first = all.iter().position(|&address| address == wish);
                let first = first.unwrap_or(wish.unsigned_abs() as usize % all.len());
                all.rotate_left(first);
                all
            }
            _ if decl.domain.contains(wish) && self.allows(duties, open, wish) => return Some(wish),
            _ => self.numbers_near(duties, open, decl, wish),
        };
        candidates.into_iter().find(|&value| self.allows(duties, open, value))
    }

    /// Whether the first of the `open` results can have this value.
    fn allows(&mut self, duties: &[Duty], open: &[VarId], value: Value) -> bool {
        self.set(open[0], Word::sure(value));
        match open {
            [_] => self.fulfils(duties),
            _ => duties.iter().all(|duty| self.least(duty, open, 1, (value, value)).is_some()),
        }
    }

    /// Numbers above and below `wish` that some duty allows. Those a little way inside a bound come before the bound.
    fn numbers_near(&mut self, duties: &[Duty], open: &[VarId], decl: &Decl, wish: Value) -> Vec<Value> {
        let (low, high) = decl.domain.range();
        let inward = (wish.unsigned_abs() % SPREAD) as Value;
        let upward = (1, wish.max(low), high);
        let downward = (-1, wish.min(high).saturating_neg(), low.saturating_neg());
        let mut found = Vec::new();
        for duty in duties {
            for (sign, from, to) in [upward, downward] {
                if let Some(bound) = self.least(duty, open, sign, (from, to)) {
                    let inside = self.least(duty, open, sign, (bound.saturating_add(inward), to));
                    found.extend(inside.into_iter().chain([bound]).map(|value| value.saturating_mul(sign)));
                }
            }
        }
        found.retain(|&value| decl.domain.contains(value));
        found
    }

    /// A low value within `range` of `sign` times the first of the `open` results, such that the postcondition
    /// holds with some values of the others.
    fn least(&mut self, duty: &Duty, open: &[VarId], sign: Value, range: (Value, Value)) -> Option<Value> {
        let first = duty.known.len();
        let unknown = |index: usize| Expr::Logical(LogicalId::new(first + index));
        let mut replace = |variable: &Expr| match open.iter().position(|&out| *variable == Expr::Var(out))? {
            0 if sign < 0 => Some(Expr::Neg(Box::new(unknown(0)))),
            index => Some(unknown(index)),
        };
        let ensures = duty.contract.ensures.map(&mut |expr| expr.substitute(&mut replace));
        let is_within = Expr::all([
            Expr::binary(BinOp::Le, Expr::Int(range.0), unknown(0)),
            Expr::binary(BinOp::Le, unknown(0), Expr::Int(range.1)),
        ]);
        match self.check(&with_fact(&ensures, is_within), &duty.known, self.call.base, false) {
            Satisfaction::Holds { logicals, .. } => logicals.raw.get(first).copied(),
            _ => None,
        }
    }
}

/// The wish for a result that the input says nothing about. These vary, so that a loop which waits for some result ends.
fn stock_wish(position: usize) -> Value {
    fastrand::Rng::with_seed(FxBuildHasher.hash_one(position)).i64(-2..=9)
}

fn with_fact(formula: &Formula, fact: Expr) -> Formula {
    let mut formula = formula.clone();
    for case in &mut formula.cases {
        case.pure.push(fact.clone());
    }
    formula
}

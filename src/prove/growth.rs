//! Cycles of calls that may allocate for ever.
//!
//! Under the bound on the heap, such a cycle would seem to end when the heap is full. So neither its contracts nor
//! those of its callees are proved with the bound, unless it ends for a reason that no contract has a part in.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::{Arc, PoisonError};

use super::budget::{Budget, Limit};
use super::engine::Engine;
use super::path::{Block, Frame, Path};
use super::state::State;
use super::task::{Job, Usage};
use super::termination::ContractId;
use super::terms::Env;
use super::theory::Theory;
use crate::arith::{Constraint, Linear};
use crate::ir::{Domain, ProcId, Span, StmtKind, VarId, closure};

/// Steps allowed for seeing that a procedure counts.
const STEPS: u64 = 5_000;

/// What one entry can reach.
pub(super) struct Growth {
    /// The procedures on cycles that may allocate for ever.
    growing: Vec<ProcId>,
    /// Those, and all that they may call.
    unbounded: Vec<ProcId>,
}

impl Theory<'_> {
    fn growth(&self, entry: ProcId) -> Arc<Growth> {
        let known = || self.growths.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(growth) = known().get(&entry) {
            return growth.clone();
        }
        let mut growing = self.program.reachable(entry);
        growing.retain(|&proc| self.may_grow(proc));
        let unbounded = closure(growing.iter().copied(), |proc| self.program.procedures[proc].callees());
        known().entry(entry).or_insert(Arc::new(Growth { growing, unbounded })).clone()
    }

    /// Whether a learned contract of `proc`, within a proof of `entry`, is proved with the bound on the heap.
    pub fn has_bound(&self, entry: ProcId, proc: ProcId) -> bool {
        !self.growth(entry).unbounded.contains(&proc)
    }

    fn may_grow(&self, proc: ProcId) -> bool {
        let cycle = self.program.cycle(proc);
        if cycle.is_empty() || !self.program.may_allocate(proc) {
            return false;
        }
        cycle != [proc] || self.counts(proc, &Budget::new(STEPS, None)) != Ok(true)
    }

    /// **Counter.** A procedure calls itself only finitely often if one `int` or `long` parameter rises with each such
    /// call, or falls with each. Here that is shown of any arguments, and whatever the heap and other callees give.
    fn counts(&self, proc: ProcId, budget: &Budget) -> Result<bool, Limit> {
        let (procedure, mut engine) = (&self.program.procedures[proc], Engine::new(self, budget));
        let mut start = self.blind_start(proc);
        // The position of each parameter that may be a counter, with its direction and its value at the start.
        let mut counters: Vec<(usize, i64, Linear)> = Vec::new();
        for (at, &param) in procedure.params.iter().enumerate() {
            if matches!(procedure.vars[param].domain, Domain::Integer(_)) {
                let value = start.frame.env.var(param, &mut start.state).number();
                counters.extend([(at, 1, value.clone()), (at, -1, value)]);
            }
        }

        let mut paths = vec![start];
        while let Some(mut path) = paths.pop().filter(|_| !counters.is_empty()) {
            budget.step()?;
            let Some(stmt) = path.advance() else { continue };
            let mut unknown: Vec<VarId> = stmt.kind.targets();
            match &stmt.kind {
                StmtKind::Assign { target, value } => {
                    path.frame.env.assign(*target, value, &mut path.state);
                    unknown.clear();
                }
                StmtKind::Call { callee, args, .. } if *callee == proc => {
                    for (at, direction, old) in std::mem::take(&mut counters) {
                        let new = path.frame.env.value(&args[at], &mut path.state).number();
                        let moves = Constraint::lt(&old.times(direction), &new.times(direction));
                        if engine.implies(&path.state, &moves)? {
                            counters.push((at, direction, old));
                        }
                    }
                }
                StmtKind::If { condition, then, otherwise } => {
                    let condition = path.frame.env.truth(condition, &mut path.state);
                    for (condition, body) in [(condition.negated(), otherwise), (condition, then)] {
                        let mut branch = path.in_state(path.state.with(condition));
                        branch.enter(body, None);
                        paths.push(branch);
                    }
                    continue;
                }
                StmtKind::Block { label, body } => path.enter(body, Some(*label)),
                StmtKind::Break(label) if path.leave_block(*label) => {}
                StmtKind::Break(_) | StmtKind::Loop { .. } | StmtKind::Unsupported(_) => return Ok(false),
                StmtKind::Return | StmtKind::Fail(_) => continue,
                _ => {}
            }
            for target in unknown {
                path.frame.env.set(target, path.state.any(&procedure.vars[target]));
            }
            paths.push(path);
        }
        Ok(!counters.is_empty())
    }

    /// A path at the start of a body, on which each variable has any value of its type.
    fn blind_start(&self, proc: ProcId) -> Path<'_> {
        let vars = &self.program.procedures[proc].vars;
        let (mut state, mut env) = (State::default(), Env::new(&vars.raw, &[]));
        (state.strict, env.wraps) = (true, true);
        vars.iter_enumerated().for_each(|(var, decl)| env.set(var, state.any(decl)));
        let (entry, blocks) =
            (Rc::new(env.clone()), vec![Block { rest: self.program.exact_body(proc), label: None }]);
        let frame = Frame { proc, env, blocks, targets: &[], call: Span::NONE };
        Path { state, frame, callers: Vec::new(), start: entry.clone(), entry, decisions: 0 }
    }
}

impl Job<'_> {
    /// The written contracts of a proof that have to hold of a heap of any size. A cycle that uses up the cells
    /// which it was given makes no more rounds than it got cells, so it asks that of none.
    pub(super) fn needed_unbounded(&self, usage: &Usage) -> BTreeSet<(ProcId, usize)> {
        if !self.theory.program.must_end() {
            return BTreeSet::new();
        }
        let growth = self.theory.growth(self.entry);
        let learned = usage.learned.iter().map(|&index| ContractId::Learned(index));
        let mut open = Vec::new();
        for id in learned.chain([ContractId::Written(self.entry, self.contract)]) {
            let (proc, contract) = self.contract_at(id);
            let is_by_cells = self.ranking(id).iter().all(|term| self.theory.counts_cells(contract, term));
            if growth.growing.contains(&proc) && !is_by_cells {
                open.push(proc);
            }
        }
        let called = closure(open, |proc| self.theory.program.procedures[proc].callees());
        usage.written.iter().copied().filter(|(proc, _)| called.contains(proc)).collect()
    }
}

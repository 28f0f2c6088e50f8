//! The references that a caller still holds while a callee runs.

use rustc_hash::FxHashMap;

use crate::ir::liveness::{Liveness, VarSet};
use crate::ir::{ProcId, Procedure, Program, Span, Stmt, StmtKind, VarId};

/// For each call, the references of the caller that are read after it or that its postcondition names.
#[derive(Clone, Default)]
pub struct Held(FxHashMap<ProcId, FxHashMap<Span, Vec<VarId>>>);

impl Held {
    pub fn during(&mut self, program: &Program, caller: ProcId, call: Span) -> &[VarId] {
        let calls = self.0.entry(caller).or_insert_with(|| {
            let procedure = &program.procedures[caller];
            let mut liveness = Liveness::of(procedure);
            for contract in procedure.written() {
                liveness.at_return.extend(crate::ir::liveness::variables(contract.ensures.exprs()));
            }
            let (mut calls, at_end) = (FxHashMap::default(), liveness.at_return.clone());
            collect(procedure, &mut liveness, procedure.stmts(), at_end, &mut calls);
            calls
        });
        calls.get(&call).map_or(&[], Vec::as_slice)
    }
}

fn collect(
    procedure: &Procedure,
    liveness: &mut Liveness,
    body: &[Stmt],
    at_end: VarSet,
    calls: &mut FxHashMap<Span, Vec<VarId>>,
) {
    let live = liveness.before_each(body, at_end);
    for (stmt, after) in body.iter().zip(live.into_iter().skip(1)) {
        match &stmt.kind {
            StmtKind::Call { targets, .. } => {
                let is_held =
                    |var: &VarId| procedure.vars[*var].ty.is_ref() && !targets.contains(&Some(*var));
                calls.entry(stmt.span).or_default().extend(after.into_iter().filter(is_held));
            }
            StmtKind::If { then, otherwise, .. } => {
                collect(procedure, liveness, then, after.clone(), calls);
                collect(procedure, liveness, otherwise, after, calls);
            }
            StmtKind::Block { label, body } => {
                liveness
                    .in_block(*label, after.clone(), |inner| collect(procedure, inner, body, after, calls));
            }
            _ => {}
        }
    }
}

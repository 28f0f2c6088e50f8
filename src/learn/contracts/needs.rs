//! What the text of a program tells about the contracts that its proof needs.

use rustc_hash::FxHashMap;

use crate::ir::{Contract, Expr, PredId, ProcId, Program, StmtKind, VarId, closure, walk};

/// What callers do with a reference that a procedure returns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    #[default]
    Ignored,
    /// They read its fields.
    Read,
    /// They write or free it, pass it on, or promise something of it.
    Owned,
}

pub struct Needs {
    /// The procedures that cannot be executed in place: each cycle of calls has one.
    pub procedures: Vec<ProcId>,
    /// The predicates of the contracts and assertions that the proof has to meet.
    pub(super) predicates: Vec<PredId>,
    /// The integers that conditions and those contracts mention.
    pub(super) constants: Vec<i64>,
    uses: FxHashMap<(ProcId, usize), Use>,
}

impl Needs {
    pub fn of(program: &Program, entry: ProcId, goal: &Contract, ignore_contracts: bool) -> Needs {
        let is_opaque = |proc: ProcId| {
            let procedure = &program.procedures[proc];
            procedure.body.is_none() || !ignore_contracts && procedure.written().next().is_some()
        };
        let callees = |proc: ProcId| {
            program.procedures[proc].callees().into_iter().filter(|&c| !is_opaque(c)).collect::<Vec<_>>()
        };
        let executed = closure([entry], callees);
        let mut procedures: Vec<ProcId> =
            executed.iter().copied().filter(|&proc| callees(proc).contains(&proc)).collect();
        for &proc in &executed {
            let in_place = |from: ProcId| {
                callees(from).into_iter().filter(|c| !procedures.contains(c)).collect::<Vec<_>>()
            };
            if closure(in_place(proc), in_place).contains(&proc) {
                procedures.push(proc);
            }
        }

        let mut formulas = vec![&goal.requires, &goal.ensures];
        let mut exprs = Vec::new();
        for &proc in &executed {
            walk(program.procedures[proc].stmts(), &mut |stmt| match &stmt.kind {
                StmtKind::Assert(assertion) => formulas.push(&assertion.formula),
                StmtKind::Call { callee, .. } if is_opaque(*callee) => {
                    formulas.extend(
                        program.procedures[*callee].written().flat_map(|c| [&c.requires, &c.ensures]),
                    );
                }
                StmtKind::If { condition, .. } => exprs.push(condition),
                _ => {}
            });
        }
        let predicates = program.predicates_under(formulas.iter().flat_map(|formula| formula.predicates()));
        formulas.extend(predicates.iter().map(|&pred| &program.predicates[pred].body));
        let mut constants = Vec::new();
        for expr in exprs.into_iter().chain(formulas.iter().flat_map(|formula| formula.exprs())) {
            expr.visit(&mut |part| constants.extend(if let Expr::Int(n) = part { Some(*n) } else { None }));
        }
        constants.sort_unstable();
        constants.dedup();
        Needs { procedures, predicates, constants, uses: uses(program, entry, goal, &executed) }
    }

    /// What is done with the out variable at `index` of `proc`.
    pub(super) fn use_of(&self, proc: ProcId, index: usize) -> Use {
        self.uses.get(&(proc, index)).copied().unwrap_or_default()
    }
}

/// Spreads uses backwards through assignments and returns, without regard to the order of statements.
fn uses(
    program: &Program,
    entry: ProcId,
    goal: &Contract,
    executed: &[ProcId],
) -> FxHashMap<(ProcId, usize), Use> {
    let mut outs: FxHashMap<(ProcId, usize), Use> = FxHashMap::default();
    let mut vars: FxHashMap<(ProcId, VarId), Use> = FxHashMap::default();
    for var in program.procedures[entry].vars.indices().filter(|&var| goal.ensures.mentions(&Expr::Var(var)))
    {
        vars.insert((entry, var), Use::Owned);
    }
    loop {
        let before = (outs.clone(), vars.clone());
        for &proc in executed {
            let procedure = &program.procedures[proc];
            let mut found: Vec<(Expr, Use)> = Vec::new();
            let known = |var: VarId| before.1.get(&(proc, var)).copied().unwrap_or_default();
            for (index, &out) in procedure.outs.iter().enumerate() {
                found.push((Expr::Var(out), before.0.get(&(proc, index)).copied().unwrap_or_default()));
            }
            walk(procedure.stmts(), &mut |stmt| match &stmt.kind {
                StmtKind::Assign { target, value } => found.push((value.clone(), known(*target))),
                StmtKind::Load { object, .. } => found.push((object.clone(), Use::Read)),
                StmtKind::If { .. } | StmtKind::Assume { .. } | StmtKind::Havoc { .. } => {}
                other => {
                    found.extend(other.exprs().into_iter().map(|expr| (expr.clone(), Use::Owned)));
                    let StmtKind::Call { callee, targets, .. } = other else { return };
                    let is_loop_step = *callee == proc
                        && targets.iter().copied().eq(procedure.outs.iter().copied().map(Some));
                    for (index, target) in targets.iter().enumerate().filter(|_| !is_loop_step) {
                        let slot = outs.entry((*callee, index)).or_default();
                        *slot = target.map(known).unwrap_or_default().max(*slot);
                    }
                }
            });
            for (expr, usage) in found {
                if let Expr::Var(var) = expr {
                    let slot = vars.entry((proc, var)).or_default();
                    *slot = usage.max(*slot);
                }
            }
        }
        if before.0 == outs && before.1 == vars {
            return outs;
        }
    }
}

//! What a program does with the references that procedures receive and return.

use std::collections::BTreeMap;

use crate::ir::{Contract, Expr, Label, ProcId, Program, Stmt, StmtKind};
use crate::learn::shape::Use;
use crate::system::limits;

/// The use of each parameter and each out variable, by procedure and position.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Uses {
    pub params: BTreeMap<(ProcId, usize), Use>,
    pub outs: BTreeMap<(ProcId, usize), Use>,
}

/// The procedures of one proof.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub program: &'a Program,
    /// Those whose bodies are executed. The entry comes first.
    pub executed: &'a [ProcId],
    /// Those of them that get a contract.
    pub recursive: &'a [ProcId],
}

impl Scope<'_> {
    /// With a `goal`, everything that later code does to a reference. Without one, only the accesses of each
    /// procedure itself and its callees.
    pub fn uses(self, goal: Option<&Contract>) -> Uses {
        let mut uses = Uses::default();
        loop {
            let before = uses.clone();
            for &proc in self.executed {
                let procedure = &self.program.procedures[proc];
                let mut at_exit = vec![Use::Ignored; procedure.vars.len()];
                if let Some(goal) = goal {
                    for (at, out) in procedure.outs.iter().enumerate() {
                        at_exit[out.index()] = before.outs.get(&(proc, at)).copied().unwrap_or_default();
                    }
                    let promised =
                        procedure.vars.indices().filter(|&var| goal.ensures.mentions(&Expr::Var(var)));
                    promised
                        .filter(|_| proc == self.executed[0])
                        .for_each(|var| at_exit[var.index()] = Use::Owned);
                }
                let mut flow = Flow {
                    scope: self,
                    uses: &mut uses,
                    escapes: goal.is_some(),
                    at_exit,
                    labels: BTreeMap::new(),
                };
                let at_entry = flow.block(procedure.stmts(), flow.at_exit.clone());
                uses.params.extend(
                    procedure
                        .params
                        .iter()
                        .enumerate()
                        .map(|(at, param)| ((proc, at), at_entry[param.index()])),
                );
            }
            if uses == before {
                return uses;
            }
        }
    }
}

/// A backward pass over one body, which gives each variable the use of its current value.
struct Flow<'a> {
    scope: Scope<'a>,
    uses: &'a mut Uses,
    /// Whether storing a reference counts as a use.
    escapes: bool,
    at_exit: Vec<Use>,
    labels: BTreeMap<Label, Vec<Use>>,
}

fn raise(vars: &mut [Use], expr: &Expr, usage: Use) {
    if let Expr::Var(var) = expr {
        vars[var.index()] = vars[var.index()].max(usage);
    }
}

impl Flow<'_> {
    fn block(&mut self, stmts: &[Stmt], after: Vec<Use>) -> Vec<Use> {
        stmts.iter().rev().fold(after, |after, stmt| self.statement(&stmt.kind, after))
    }

    fn statement(&mut self, stmt: &StmtKind, after: Vec<Use>) -> Vec<Use> {
        limits::poll();
        let mut vars = after.clone();
        stmt.targets().iter().for_each(|target| vars[target.index()] = Use::Ignored);
        let stored = if self.escapes { Use::Owned } else { Use::Ignored };
        match stmt {
            StmtKind::Assign { target, value } => raise(&mut vars, value, after[target.index()]),
            StmtKind::Load { target, object, class, field } => {
                let is_link = self.scope.program.classes[*class].fields[*field].ty.is_ref();
                let leads_on = self.escapes && is_link && after[target.index()] == Use::Owned;
                raise(&mut vars, object, if leads_on { Use::Owned } else { Use::Read });
            }
            StmtKind::InstanceOf { object, .. } => raise(&mut vars, object, Use::Read),
            StmtKind::Free { object, .. } => raise(&mut vars, object, Use::Owned),
            StmtKind::Store { object, value, .. } => {
                raise(&mut vars, object, Use::Owned);
                raise(&mut vars, value, stored);
            }
            StmtKind::New { .. } | StmtKind::Assert(_) => {
                stmt.exprs().into_iter().for_each(|expr| raise(&mut vars, expr, stored))
            }
            StmtKind::Call { callee, args, targets } => {
                for (at, target) in targets.iter().enumerate() {
                    let known = self.uses.outs.entry((*callee, at)).or_default();
                    *known = target.map_or(Use::Ignored, |target| after[target.index()]).max(*known);
                }
                for (at, arg) in args.iter().enumerate() {
                    raise(&mut vars, arg, self.argument(*callee, at));
                }
            }
            StmtKind::If { then, otherwise, .. } => {
                let branches = self.block(then, after.clone()).into_iter().zip(self.block(otherwise, after));
                return branches.map(|(a, b)| a.max(b)).collect();
            }
            StmtKind::Block { label, body } => {
                self.labels.insert(*label, after.clone());
                return self.block(body, after);
            }
            StmtKind::Break(label) => return self.labels.get(label).cloned().unwrap_or(after),
            StmtKind::Return => return self.at_exit.clone(),
            _ => {}
        }
        vars
    }

    /// A contract takes the cells that its procedure reads.
    fn argument(&self, callee: ProcId, at: usize) -> Use {
        match self.uses.params.get(&(callee, at)).copied().unwrap_or_default() {
            _ if !self.scope.executed.contains(&callee) => Use::Owned,
            Use::Read if self.scope.recursive.contains(&callee) => Use::Owned,
            usage => usage,
        }
    }
}

//! Which variables may still be read.

use std::collections::{BTreeMap, BTreeSet};

use super::{Expr, Label, Procedure, Stmt, StmtKind, VarId};
use crate::system::limits;

/// Program variables, in the order of their declaration.
pub type VarSet = BTreeSet<VarId>;

/// The program variables that occur in `exprs`.
pub fn variables<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> VarSet {
    let mut found = VarSet::new();
    for expr in exprs {
        expr.visit(&mut |part| {
            if let Expr::Var(var) = part {
                found.insert(*var);
            }
        });
    }
    found
}

/// What is live where the jumps of a piece of code lead.
#[derive(Clone, Debug, Default)]
pub struct Liveness {
    pub at_return: VarSet,
    /// For each enclosing block, what is live at its end.
    pub at_label: BTreeMap<Label, VarSet>,
}

impl Liveness {
    /// For a whole body. A return reads the outs, and the locals whose final value a postcondition names.
    pub fn of(proc: &Procedure) -> Liveness {
        let mut at_return: VarSet = proc.outs.iter().copied().collect();
        for contract in &proc.contracts {
            let at_entry =
                |var: &VarId| proc.params.contains(var) || contract.ghosts.iter().any(|g| g.1 == *var);
            at_return.extend(variables(contract.ensures.exprs()).into_iter().filter(|var| !at_entry(var)));
        }
        Liveness { at_return, at_label: BTreeMap::new() }
    }

    /// What is live before `body`, if `after` is live at its end.
    pub fn before(&mut self, body: &[Stmt], after: VarSet) -> VarSet {
        body.iter().rev().fold(after, |live, stmt| self.step(stmt, live))
    }

    /// What is live before each statement of `body`, then `after`.
    pub fn before_each(&mut self, body: &[Stmt], after: VarSet) -> Vec<VarSet> {
        let mut sets = vec![after];
        for (done, stmt) in body.iter().rev().enumerate() {
            sets.push(self.step(stmt, sets[done].clone()));
        }
        sets.reverse();
        sets
    }

    /// Runs `inside` for the body of a block at whose end `after` is live.
    pub fn in_block<T>(&mut self, label: Label, after: VarSet, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.at_label.insert(label, after);
        let result = inside(self);
        match outer {
            Some(outer) => self.at_label.insert(label, outer),
            None => self.at_label.remove(&label),
        };
        result
    }

    fn step(&mut self, stmt: &Stmt, after: VarSet) -> VarSet {
        limits::poll();
        let mut live = match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                let mut live = self.before(then, after.clone());
                live.extend(self.before(otherwise, after));
                live
            }
            StmtKind::Block { label, body } => {
                self.in_block(*label, after.clone(), |s| s.before(body, after))
            }
            // A second round adds nothing: what it reads without assigning it first, the first round does too.
            StmtKind::Loop { body } => self.before(body, VarSet::new()),
            StmtKind::Break(label) => self.at_label.get(label).cloned().unwrap_or_default(),
            StmtKind::Return => self.at_return.clone(),
            StmtKind::Fail(_) => VarSet::new(),
            _ => after,
        };
        for target in stmt.kind.targets() {
            live.remove(&target);
        }
        live.extend(variables(stmt.kind.exprs()));
        live
    }
}

//! Replaces jumps by conditionals.

use crate::ir::{Expr, Label, Stmt, StmtKind, VarId, walk};

/// The end of a procedure, as the label of a `Break`.
pub const RETURN: Label = Label::from_raw_unchecked(u32::MAX);

/// The body of a block without the jumps to its end. `flag` is a boolean that starts as false, and is used
/// only where both branches of a conditional can go on to the statements after it.
pub fn remove(body: Vec<Stmt>, label: Label, flag: VarId) -> Vec<Stmt> {
    Jumps { label, flag }.remove(body, false)
}

struct Jumps {
    label: Label,
    flag: VarId,
}

impl Jumps {
    /// If the statements are `followed` by others of the block, a jump has to set the flag.
    fn remove(&self, mut stmts: Vec<Stmt>, followed: bool) -> Vec<Stmt> {
        let Some(at) = stmts.iter().position(|stmt| self.occur_in(stmt)) else { return stmts };
        let mut rest = stmts.split_off(at);
        let Stmt { kind, span } = rest.remove(0);
        let StmtKind::If { condition, mut then, mut otherwise } = kind else {
            stmts.extend(followed.then(|| super::assign(self.flag, Expr::Bool(true), span)));
            return stmts;
        };
        if !goes_on(&then) {
            otherwise.append(&mut rest);
        } else if !goes_on(&otherwise) {
            then.append(&mut rest);
        }
        let [then, otherwise] =
            [then, otherwise].map(|branch| self.remove(branch, followed || !rest.is_empty()));
        stmts.push(Stmt { kind: StmtKind::If { condition, then, otherwise }, span });
        if !rest.is_empty() {
            let (condition, then) = (Expr::Var(self.flag).negated(), self.remove(rest, followed));
            stmts.push(Stmt { kind: StmtKind::If { condition, then, otherwise: Vec::new() }, span });
        }
        stmts
    }

    fn occur_in(&self, stmt: &Stmt) -> bool {
        let mut found = false;
        walk(std::slice::from_ref(stmt), &mut |stmt| found |= stmt.kind == StmtKind::Break(self.label));
        found
    }
}

/// Whether a run may get to the end of these statements.
fn goes_on(stmts: &[Stmt]) -> bool {
    stmts.iter().all(|stmt| match &stmt.kind {
        StmtKind::Break(_) | StmtKind::Fail(_) => false,
        StmtKind::If { then, otherwise, .. } => goes_on(then) || goes_on(otherwise),
        _ => true,
    })
}

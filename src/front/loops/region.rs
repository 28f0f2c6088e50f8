//! The code that goes into a loop's procedure, and the ways out of it.
//!
//! Contracts are learned by local reasoning: the frame of each recursive call holds the cells that a cursor
//! has passed. Code that works on the cursor's last cell therefore has to run inside the innermost call, so
//! the procedure absorbs it. Any choice of how much to absorb keeps the program's meaning.

use std::collections::BTreeSet;
use std::slice;

use index_vec::IndexVec;

use crate::ir::liveness::{VarSet, variables};
use crate::ir::{Atom, Decl, Expr, Label, Span, Stmt, StmtKind, VarId, walk};

/// Where control goes when it leaves a piece of code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    End,
    Break(Label),
    Return,
}

/// The span of the loop, if `stmt` is one, alone or in blocks that hold nothing else.
pub fn loop_span(stmt: &Stmt) -> Option<Span> {
    match &stmt.kind {
        StmtKind::Loop { .. } => Some(stmt.span),
        StmtKind::Block { body, .. } if body.len() == 1 => loop_span(&body[0]),
        _ => None,
    }
}

/// Moves what precedes a loop at the end of a block, such as the start of a `for`, out of that block. The
/// loop and the statements after the block then stand side by side.
pub fn expose_loops(body: &mut Vec<Stmt>) {
    for mut stmt in std::mem::take(body) {
        match &mut stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                expose_loops(then);
                expose_loops(otherwise);
            }
            StmtKind::Loop { body } => expose_loops(body),
            StmtKind::Block { label, body: inner } => {
                expose_loops(inner);
                if let Some((last, start)) = inner.split_last()
                    && loop_span(last).is_some()
                    && !exits(start).contains(&Exit::Break(*label))
                {
                    body.extend(inner.drain(..inner.len() - 1));
                }
            }
            _ => {}
        }
        body.push(stmt);
    }
}

/// Replaces the loop that `code` starts with by one round of it, without its marker, and then `again`.
pub fn unroll(code: &mut Vec<Stmt>, marked: bool, again: [Stmt; 2]) {
    match code.first_mut().map(|stmt| &mut stmt.kind) {
        Some(StmtKind::Block { body, .. }) => unroll(body, marked, again),
        Some(StmtKind::Loop { body }) => {
            let round = std::mem::take(body).into_iter().skip(marked.into()).chain(again);
            code.splice(..1, round);
        }
        _ => {}
    }
}

/// The ways in which `body` may be left.
pub fn exits(body: &[Stmt]) -> BTreeSet<Exit> {
    let mut found = BTreeSet::from([Exit::End]);
    for stmt in body {
        let reached = found.remove(&Exit::End);
        let mut own = own_exits(stmt);
        // Code that cannot be reached does not reach the end, but its jumps still need their blocks.
        own.retain(|exit| reached || *exit != Exit::End);
        found.extend(own);
    }
    found
}

fn own_exits(stmt: &Stmt) -> BTreeSet<Exit> {
    match &stmt.kind {
        StmtKind::If { then, otherwise, .. } => &exits(then) | &exits(otherwise),
        StmtKind::Block { label, body } => exits(body)
            .into_iter()
            .map(|exit| if exit == Exit::Break(*label) { Exit::End } else { exit })
            .collect(),
        StmtKind::Loop { body } => exits(body).into_iter().filter(|exit| *exit != Exit::End).collect(),
        StmtKind::Break(label) => [Exit::Break(*label)].into(),
        StmtKind::Return => [Exit::Return].into(),
        StmtKind::Fail(_) => [].into(),
        _ => [Exit::End].into(),
    }
}

/// The variables that `body` may assign.
pub fn assigned(body: &[Stmt]) -> VarSet {
    let mut found = VarSet::new();
    walk(body, &mut |stmt| found.extend(stmt.kind.targets()));
    found
}

/// How many statements of `rest` go with the loop `head` at `span`: up to the end of the last source statement
/// that dereferences a cursor. `live` holds what is live before each of them, and after the last.
pub fn absorbed(
    head: &Stmt,
    span: Span,
    rest: &[Stmt],
    live: &[VarSet],
    vars: &IndexVec<VarId, Decl>,
) -> usize {
    let is_temporary = |var: &VarId| vars[*var].name.starts_with('$');
    let mut cursors = assigned(slice::from_ref(head));
    cursors.retain(|var| vars[*var].ty.is_ref() && live[0].contains(var));
    if cursors.is_empty() {
        return 0;
    }
    // What the lowering of an enclosing loop has added carries that loop's span.
    let added = |stmt: &Stmt| stmt.span.start <= span.start && span.end <= stmt.span.end;
    let mut taken = 0;
    for (index, stmt) in rest.iter().enumerate() {
        walk(slice::from_ref(stmt), &mut |part| match &part.kind {
            StmtKind::Assign { target, value: Expr::Var(var) }
                if is_temporary(target) && cursors.contains(var) =>
            {
                cursors.insert(*target);
            }
            kind if !dereferenced(kind).is_disjoint(&cursors) => taken = index + 1,
            _ => {}
        });
    }
    let mut written = assigned(&rest[..taken]);
    while let (Some(last), Some(next)) = (rest[..taken].last(), rest.get(taken)) {
        let overlaps = next.span.start < last.span.end && last.span.start < next.span.end;
        if added(next) || !(overlaps || live[taken].intersection(&written).any(is_temporary)) {
            break;
        }
        written.extend(assigned(slice::from_ref(next)));
        taken += 1;
    }
    taken
}

fn dereferenced(kind: &StmtKind) -> VarSet {
    match kind {
        StmtKind::Load { object, .. }
        | StmtKind::InstanceOf { object, .. }
        | StmtKind::Store { object, .. }
        | StmtKind::Free { object, .. } => variables([object]),
        StmtKind::Assert(assertion) => {
            variables(assertion.formula.cases.iter().flat_map(|case| &case.atoms).flat_map(Atom::exprs))
        }
        _ => VarSet::new(),
    }
}

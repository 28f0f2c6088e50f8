//! Statements.

use super::{Assertion, ClassId, Expr, FieldId, Label, ProcId, Span, VarId};
use crate::system::limits;

/// A failure that the program itself spells out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// A method called on null, or null unboxed. `Load` and `Store` check their own object.
    NullDereference,
    DivisionByZero,
    /// A failed `assert` of the programming language.
    Assertion,
    /// An uncaught exception of the named class.
    Throw(String),
}

/// A statement and the source text that it comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    Assign {
        target: VarId,
        value: Expr,
    },
    Load {
        target: VarId,
        object: Expr,
        class: ClassId,
        field: FieldId,
    },
    Store {
        object: Expr,
        class: ClassId,
        field: FieldId,
        value: Expr,
    },
    /// Whether the cell at `object`, whose type is `of`, is of `class` or of a class below it. The cell has to be owned,
    /// as for a `Load`.
    InstanceOf {
        target: VarId,
        object: Expr,
        of: ClassId,
        class: ClassId,
    },
    /// Allocates a cell, with a value for each field.
    New {
        target: VarId,
        class: ClassId,
        fields: Vec<Expr>,
    },
    Free {
        object: Expr,
        class: ClassId,
    },
    /// One argument for each of the callee's `params`, and one target for each of its `outs`.
    Call {
        callee: ProcId,
        args: Vec<Expr>,
        targets: Vec<Option<VarId>>,
    },
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    Block {
        label: Label,
        body: Vec<Stmt>,
    },
    /// Goes to the end of the enclosing block with this label.
    Break(Label),
    /// Repeats `body` until a `Break` or `Return` leaves it. Only front ends see this: they turn every loop
    /// into a tail-recursive procedure before they hand a program on.
    Loop {
        body: Vec<Stmt>,
    },
    /// Leaves the procedure, as does the end of its body. The results are in its `outs`.
    Return,
    Fail(Fault),
    /// The formula must hold of part of the heap. It consumes nothing.
    Assert(Assertion),
    /// Runs in which this is false do not count. A `reason` is listed among the verdict's assumptions.
    Assume {
        condition: Expr,
        reason: Option<String>,
    },
    /// A proof knows nothing of the new value, unless `witness` is an [`Operation`](super::Operation) other than
    /// `Compare`. A run takes `witness`, a value that a real execution can give; without one it guesses, and a
    /// failure that depends on the guess is no counterexample.
    Havoc {
        target: VarId,
        witness: Option<Expr>,
    },
    /// The named construct is outside the subset. Nothing is known of a path that gets here.
    Unsupported(String),
}

impl StmtKind {
    /// The variables that this statement itself assigns, not counting those nested in it.
    pub fn targets(&self) -> Vec<VarId> {
        match self {
            Self::Assign { target, .. }
            | Self::Load { target, .. }
            | Self::InstanceOf { target, .. }
            | Self::New { target, .. }
            | Self::Havoc { target, .. } => vec![*target],
            Self::Call { targets, .. } => targets.iter().flatten().copied().collect(),
            _ => Vec::new(),
        }
    }

    /// The expressions that this statement itself reads, not counting those nested in it.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Assign { value, .. } => vec![value],
            Self::Load { object, .. } | Self::InstanceOf { object, .. } | Self::Free { object, .. } => {
                vec![object]
            }
            Self::Store { object, value, .. } => vec![object, value],
            Self::New { fields: exprs, .. } | Self::Call { args: exprs, .. } => exprs.iter().collect(),
            Self::If { condition, .. } | Self::Assume { condition, .. } => vec![condition],
            Self::Assert(assertion) => assertion.formula.exprs().collect(),
            Self::Havoc { witness, .. } => witness.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The same for changing them, but without those of a formula.
    pub fn code_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Assign { value, .. } => vec![value],
            Self::Load { object, .. } | Self::InstanceOf { object, .. } | Self::Free { object, .. } => {
                vec![object]
            }
            Self::Store { object, value, .. } => vec![object, value],
            Self::New { fields: exprs, .. } | Self::Call { args: exprs, .. } => exprs.iter_mut().collect(),
            Self::If { condition, .. } | Self::Assume { condition, .. } => vec![condition],
            Self::Havoc { witness, .. } => witness.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
}

/// Calls `visit` on every statement of `body`, nested ones included, in source order.
pub fn walk<'a>(body: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in body {
        limits::poll();
        visit(stmt);
        match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                walk(then, visit);
                walk(otherwise, visit);
            }
            StmtKind::Block { body, .. } | StmtKind::Loop { body } => walk(body, visit),
            _ => {}
        }
    }
}

/// Calls `change` on every statement of `body`, inner ones first.
pub fn walk_mut(body: &mut [Stmt], change: &mut impl FnMut(&mut Stmt)) {
    for stmt in body {
        match &mut stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                walk_mut(then, change);
                walk_mut(otherwise, change);
            }
            StmtKind::Block { body, .. } | StmtKind::Loop { body } => walk_mut(body, change),
            _ => {}
        }
        change(stmt);
    }
}

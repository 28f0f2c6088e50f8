//! One path of a symbolic execution: its state and where it is.

use std::rc::Rc;

use super::state::State;
use super::terms::Env;
use crate::arith::{Reference, Term};
use crate::ir::{Expr, Invariant, Label, ProcId, Span, Stmt, Type, VarId};

/// The statements still to come in one block.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub rest: &'a [Stmt],
    pub label: Option<Label>,
}

/// A procedure that is being executed. Callees without a contract are executed in place.
#[derive(Clone)]
pub(super) struct Frame<'a> {
    pub proc: ProcId,
    pub env: Env<'a>,
    /// Innermost last.
    pub blocks: Vec<Block<'a>>,
    /// Where the caller wants the results.
    pub targets: &'a [Option<VarId>],
    pub call: Span,
}

#[derive(Clone)]
pub(super) struct Path<'a> {
    pub state: State,
    pub frame: Frame<'a>,
    /// Innermost last.
    pub callers: Vec<Frame<'a>>,
    /// The parameters and the precondition's logical variables, as they were at entry.
    pub entry: Rc<Env<'a>>,
    /// The variables where this execution started, which for a part of a body is not the entry.
    pub start: Rc<Env<'a>>,
    /// How many of its branches had a condition that is no constant.
    pub decisions: u32,
}

impl<'a> Path<'a> {
    pub fn term(&mut self, expr: &Expr, ty: Type) -> Term {
        self.frame.env.term(expr, ty, &mut self.state)
    }

    pub fn reference(&mut self, expr: &Expr) -> Reference {
        self.frame.env.reference(expr, &mut self.state)
    }

    /// The same place in another state.
    pub fn in_state(&self, state: State) -> Path<'a> {
        let (entry, start) = (self.entry.clone(), self.start.clone());
        Path {
            state,
            frame: self.frame.clone(),
            callers: self.callers.clone(),
            entry,
            start,
            decisions: self.decisions,
        }
    }

    pub fn enter(&mut self, rest: &'a [Stmt], label: Option<Label>) {
        self.frame.blocks.push(Block { rest, label });
    }

    /// Goes to the end of the block with this label. Returns whether the current procedure has one.
    pub fn leave_block(&mut self, label: Label) -> bool {
        let found = self.frame.blocks.iter().rposition(|block| block.label == Some(label));
        found.inspect(|&at| self.frame.blocks.truncate(at)).is_some()
    }

    /// Moves past the next statement of the current procedure and returns it.
    pub fn advance(&mut self) -> Option<&'a Stmt> {
        loop {
            let block = self.frame.blocks.last_mut()?;
            if let Some(stmt) = block.rest.split_off_first() {
                return Some(stmt);
            }
            self.frame.blocks.pop();
        }
    }

    /// Stores a callee's results.
    pub fn receive(&mut self, targets: &[Option<VarId>], results: Vec<Term>) {
        for (target, value) in targets.iter().zip(results) {
            if let Some(target) = target {
                self.frame.env.set(*target, value);
            }
        }
    }
}

/// The current program variables, and those logical variables that the precondition fixed.
pub(super) fn invariant_env<'a>(path: &Path<'a>, invariant: &'a Invariant) -> Env<'a> {
    let mut env = path.frame.env.with_logicals(&invariant.assertion.logicals.raw);
    env.logicals.iter_mut().zip(&path.entry.logicals).for_each(|(slot, value)| slot.clone_from(value));
    env
}

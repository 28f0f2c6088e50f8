//! The specifications that are written for loops.

use std::collections::BTreeMap;

use crate::ir::liveness::{VarSet, variables};
use crate::ir::{Contract, Expr, Label, Span, Stmt, StmtKind, VarId};

/// The written specification of a loop, over the variables of its method.
///
/// A variable means its value at the loop's head in `requires`, and its value at the exit in `ensures`.
#[derive(Clone, Debug, Default)]
pub struct LoopSpec {
    pub contracts: Vec<Contract>,
    /// Each key stands, in `ensures`, for the value that the given variable had at the head.
    pub at_head: BTreeMap<VarId, VarId>,
    /// A ranking function that stands outside any contract, over the values at the head.
    pub decreases: Vec<Expr>,
}

impl LoopSpec {
    /// Whether it speaks of the state right after the loop, so that the loop can absorb nothing. A ranking function
    /// alone does not.
    pub(super) fn describes_exit(&self) -> bool {
        self.decreases.is_empty() || !self.contracts.is_empty()
    }

    /// The variables that its contracts speak of.
    pub(super) fn mentioned(&self) -> VarSet {
        let exprs = self.contracts.iter().flat_map(|c| c.requires.exprs().chain(c.ensures.exprs()));
        variables(exprs).iter().map(|var| *self.at_head.get(var).unwrap_or(var)).collect()
    }

    /// A statement that reads and binds what the specification does. It stands first in the loop while
    /// liveness is computed, and never reaches the result.
    pub(super) fn marker(&self, label: Label, span: Span) -> Stmt {
        let ghosts = self.contracts.iter().flat_map(|contract| &contract.ghosts);
        let binds = ghosts.map(|&(_, target)| StmtKind::Havoc { target, witness: None });
        let reads = self.mentioned().into_iter().chain(variables(&self.decreases));
        let reads = reads.map(|var| StmtKind::Assume { condition: Expr::Var(var), reason: None });
        let body = reads.chain(binds).map(|kind| Stmt { kind, span }).collect();
        Stmt { kind: StmtKind::Block { label, body }, span }
    }
}

/// The written specifications, by the span of their `Loop` statement.
pub type Written = BTreeMap<Span, LoopSpec>;

//! Why a proof did not go through.

use std::collections::BTreeSet;

use super::budget::Limit;
use super::consume::Stuck;
use super::matching::Lack;
use super::path::Path;
use super::state::State;
use super::task::Task;
use crate::arith::Term;
use crate::ir::{Decl, Fault, ProcId, Span};

/// What had to be shown.
#[derive(Clone, Debug, PartialEq)]
pub enum Obligation {
    /// A cell that is read, written or freed is not null and is owned.
    Access,
    /// A failure is never reached.
    Avoid(Fault),
    Assertion,
    /// A call meets a precondition of this callee.
    Precondition(ProcId),
    Postcondition,
    /// No callee on the way lost track of a cell.
    NoLeak,
    /// The learned invariant with this index holds.
    Invariant(usize),
    /// This recursive procedure or loop has a contract.
    Contract(ProcId),
    /// A call that is part of a cycle, of this procedure, lowers the ranking function.
    Termination(ProcId),
    /// This construct is never reached.
    Supported(String),
    /// The proof ends within this limit.
    Within(Limit),
}

/// An obligation that was not proved.
pub struct Failure {
    pub task: Task,
    pub obligation: Obligation,
    pub span: Span,
    /// The calls that led to `span`, outermost first.
    pub calls: Vec<Span>,
    /// The indices of the learned contracts that the task had gone through.
    pub learned: BTreeSet<usize>,
    pub(super) scene: Option<Scene>,
}

/// The state in which an obligation failed.
pub(super) struct Scene {
    pub state: State,
    pub lack: Option<Lack>,
    /// What a reader would call the values, best names first.
    pub names: Vec<(Decl, Term)>,
    pub start_vars: Vec<Option<Term>>,
    pub start_logicals: Vec<Option<Term>>,
}

impl Failure {
    pub fn bare(obligation: Obligation, span: Span) -> Box<Failure> {
        let (calls, learned) = (Vec::new(), BTreeSet::new());
        Box::new(Failure { task: Task::Segment(0), obligation, span, calls, learned, scene: None })
    }

    /// The limit that ended the proof, if one did.
    pub fn limit(&self) -> Option<Limit> {
        match self.obligation {
            Obligation::Within(limit) => Some(limit),
            _ => None,
        }
    }
}

impl Path<'_> {
    pub fn failure(&self, obligation: Obligation, span: Span, stuck: Stuck) -> Box<Failure> {
        let (state, lack) = match stuck {
            Stuck::Limit(limit) => return Failure::bare(Obligation::Within(limit), span),
            Stuck::At(state, lack) => (*state, lack),
        };
        let envs = [&self.frame.env, &self.entry]
            .into_iter()
            .chain(self.callers.iter().rev().map(|frame| &frame.env));
        let names = envs.flat_map(|env| env.bound()).filter(|(decl, _)| !decl.name.starts_with(['$', '_']));
        let names = names.map(|(decl, value)| (decl.clone(), value.clone())).collect();
        let (start_vars, start_logicals) = (self.start.vars.clone(), self.entry.logicals.clone());
        let calls = self.callers.iter().chain([&self.frame]).skip(1).map(|frame| frame.call).collect();
        let scene = Some(Scene { state, lack, names, start_vars, start_logicals });
        Box::new(Failure { calls, scene, ..*Failure::bare(obligation, span) })
    }
}

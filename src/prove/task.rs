//! The parts of an entry's proof.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::budget::Budget;
use super::site::Support;
use super::termination::{ContractId, Descent};
use super::theory::Theory;
use crate::ir::{Contract, Invariant, Learned, PredId, ProcId, Stmt};

/// One contract of an entry, with what was guessed for its proof.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub theory: &'a Theory<'a>,
    pub entry: ProcId,
    /// An index in the entry's contracts.
    pub contract: usize,
    /// Its predicates and lemmas have to be part of the theory's program.
    pub learned: &'a Learned,
    /// Whether calls pass over the written contracts of procedures that have a body.
    pub ignore_contracts: bool,
    pub budget: &'a Budget,
}

/// One Hoare triple of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    /// The part of the entry's body that has this many invariants before it.
    Segment(usize),
    /// The body of a procedure against the learned contract with this index.
    Contract(usize),
}

/// What a task relied on.
#[derive(Clone, Default)]
pub struct Usage {
    pub learned: BTreeSet<usize>,
    /// Written contracts, by procedure and index.
    pub written: BTreeSet<(ProcId, usize)>,
    pub assumptions: BTreeSet<String>,
    /// Predicates that the proof went through, though no contract may mention them.
    pub predicates: BTreeSet<PredId>,
    /// Whether the bound on the heap may have had a part in it.
    pub rests_on_bound: bool,
    /// The guesses that closed a path.
    pub support: Support,
    /// The calls that an exploration met and that have to lower a ranking function.
    pub descents: Vec<Rc<Descent>>,
}

/// A task, spelt out.
#[derive(Clone, Copy)]
pub(super) struct Triple<'a> {
    pub proc: ProcId,
    pub contract: &'a Contract,
    pub id: ContractId,
    pub from: Option<&'a Invariant>,
    pub stmts: &'a [Stmt],
    pub to: Option<(usize, &'a Invariant)>,
}

impl Triple<'_> {
    /// The index of its contract among the learned ones.
    pub fn learned(&self) -> Option<usize> {
        if let ContractId::Learned(index) = self.id { Some(index) } else { None }
    }
}

impl<'a> Job<'a> {
    pub fn goal(&self) -> &'a Contract {
        &self.theory.program.procedures[self.entry].contracts[self.contract]
    }

    /// The tasks that make up the entry's body.
    pub fn segments(&self) -> impl Iterator<Item = Task> + use<> {
        (0..=self.learned.invariants.len()).map(Task::Segment)
    }

    /// **Cut.** The invariants divide the body into consecutive parts, each of which starts where the last
    /// one ends. An invariant that is out of order stands where the one before it does.
    pub(super) fn triple(&self, task: Task) -> Triple<'a> {
        let program = self.theory.program;
        match task {
            Task::Contract(index) => {
                let (proc, contract) = &self.learned.contracts[index];
                Triple {
                    proc: *proc,
                    contract,
                    id: ContractId::Learned(index),
                    from: None,
                    stmts: program.exact_body(*proc),
                    to: None,
                }
            }
            Task::Segment(index) => {
                let (invariants, body) = (&self.learned.invariants, program.exact_body(self.entry));
                let place = |count: usize| {
                    invariants[..count].iter().map(|cut| cut.before.min(body.len())).max().unwrap_or(0)
                };
                let to = invariants.get(index).map(|invariant| (index, invariant));
                let stmts = &body[place(index)..if to.is_some() { place(index + 1) } else { body.len() }];
                Triple {
                    proc: self.entry,
                    contract: self.goal(),
                    id: ContractId::Written(self.entry, self.contract),
                    from: invariants[..index].last(),
                    stmts,
                    to,
                }
            }
        }
    }
}

//! Runs that never end, because they reach a state from which the prover has shown that no call returns.

use super::Satisfaction;
use super::machine::{Machine, Step};
use crate::ir::{Contract, Formula, Learned, ProcId, print};
use crate::prove::Job;

/// How many states of one run are checked against the set.
const CHECKS: usize = 256;

/// A set of states at the entry of a procedure, from each of which it runs for ever. Only a proof makes one.
#[derive(Clone, Debug)]
pub struct RecurrentSet {
    proc: ProcId,
    states: Formula,
    text: String,
}

impl RecurrentSet {
    /// The precondition of `contract`, if `proc` is proved to meet it with the postcondition `false`. The proof is
    /// made in the theory of `job` and within its budget.
    pub fn prove(job: &Job, proc: ProcId, contract: &Contract) -> Option<RecurrentSet> {
        let never = Formula { cases: Vec::new() };
        let contracts = vec![(proc, Contract { ensures: never, ..contract.clone() })];
        let learned = &Learned { contracts, ..Learned::default() };
        if !(Job { learned, ignore_contracts: true, ..*job }).prove_endless(0) {
            return None;
        }
        let mut printer = print::Printer::new(job.theory.program, Some(proc), &contract.logicals);
        Some(RecurrentSet {
            proc,
            states: contract.requires.clone(),
            text: printer.formula(&contract.requires),
        })
    }
}

impl Machine<'_> {
    /// Ends the run if the call that has just begun is in the runner's recurrent set.
    pub fn watch_for_recurrent_set(&mut self) -> Step {
        let Some(set) = &self.runner.recurrent_set else { return Ok(()) };
        if set.proc != self.call.proc || self.watcher.checks == CHECKS {
            return Ok(());
        }
        self.watcher.checks += 1;
        match self.check(&set.states, &[], self.call.base, false) {
            Satisfaction::Holds { .. } => self.fail_as_endless(&format!(
                "it reaches a state in which `{}` holds, and every such state is proved to lead to another",
                set.text
            )),
            _ => Ok(()),
        }
    }
}

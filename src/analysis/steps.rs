//! Proofs from the contracts that the source gives after `within`.

use std::collections::BTreeSet;

use crate::ir::{Learned, ProcId, Program};
use crate::prove::{Failure, Job, Proof, Task};

/// Selections of the steps that are tried for one goal.
const SELECTIONS: usize = 64;

/// The contracts that the source gives as steps of this entry's proof.
pub(super) fn stated(program: &Program, entry: ProcId) -> Learned {
    let mut steps = Learned::default();
    for (proc, procedure) in program.procedures.iter_enumerated() {
        let own = procedure.contracts.iter().filter(|contract| contract.within == Some(entry));
        steps.contracts.extend(own.map(|contract| (proc, contract.clone())));
    }
    steps
}

/// Proves the job's goal from `steps`. Gives the steps that the proof is about, or the failure with all of them.
///
/// `within` names an entry, so if that has several contracts, the steps of all their proofs are mixed. A call
/// takes the first step that fits, which may be too weak for this goal. So after a failure, a step that had a
/// part in it is left out, to let the next one of its procedure take its place.
pub(super) fn prove(job: &Job, steps: &Learned) -> Result<(Learned, Proof), Box<Failure>> {
    let failure = match (Job { learned: steps, ..*job }).prove() {
        Ok(proof) => return Ok((steps.clone(), proof)),
        Err(failure) => failure,
    };
    if job.theory.program.procedures[job.entry].written().count() == 1 {
        return Err(failure);
    }
    let all: Vec<usize> = (0..steps.contracts.len()).collect();
    let mut open = narrower(steps, &all, &failure);
    let mut tried = BTreeSet::new();
    while let Some(selection) = open.pop() {
        if tried.len() == SELECTIONS || !tried.insert(selection.clone()) {
            continue;
        }
        let contracts = selection.iter().map(|&index| steps.contracts[index].clone()).collect();
        let learned = Learned { contracts, ..Learned::default() };
        match (Job { learned: &learned, ..*job }).prove() {
            Ok(proof) => return Ok((learned, proof)),
            Err(failure) => open.extend(narrower(steps, &selection, &failure)),
        }
    }
    Err(failure)
}

/// The selections that lack one step which had a part in the failure, the most promising last.
fn narrower(steps: &Learned, selection: &[usize], failure: &Failure) -> Vec<Vec<usize>> {
    if failure.limit().is_some() {
        return Vec::new();
    }
    // A step that cannot be proved is a suspect too, but only after those that its proof went through.
    let unproved = if let Task::Contract(at) = failure.task { Some(at) } else { None };
    let used = failure.learned.iter().copied().filter(|&at| Some(at) != unproved);
    let proc_at = |at: usize| steps.contracts[selection[at]].0;
    let has_successor = |&at: &usize| (at + 1..selection.len()).any(|later| proc_at(later) == proc_at(at));
    let without = |at: usize| [&selection[..at], &selection[at + 1..]].concat();
    unproved.into_iter().chain(used).filter(has_successor).map(without).collect()
}

//! Finds a *recurrent set* for a run that used up its steps: states of a loop or recursive procedure that the run
//! reaches, and from which every call leads to another such state before it returns.
//!
//! The first candidate is the strongest formula of a fixed kind that holds of the states which the run was seen in.
//! Runs from other states of the candidate weaken it, until they stay inside. Then the prover decides.

mod candidate;

use self::candidate::Candidate;
use crate::ir::{Contract, ProcId};
use crate::prove::Job;
use crate::run::{
    Activation, Generator, Input, Outcome, Record, RecurrentSet, Run, RunOptions, Runner, Stop, constants,
};

/// The steps of the run in which states are sought, and of each run from a state of a candidate.
const FIRST_RUN: u64 = 20_000;
const PROBE: u64 = 300;
/// How many ordinary states of a candidate are run in a round, and as many with extreme values.
const PROBES: usize = 16;
const ROUNDS: usize = 12;
/// The most procedures that are tried for one run.
const PROCEDURES: usize = 3;
/// The steps of one proof.
const PROOF: u64 = 10_000;

/// A proved set that the run from `input` seems to reach. Only a replay can tell whether it does.
pub(super) fn recurrent_set(job: &Job, input: &Input, seed: u64) -> Option<RecurrentSet> {
    // The check of a callee's precondition would touch more cells than its code does.
    let options = RunOptions { ignore_contracts: true, steps: FIRST_RUN, ..RunOptions::default() };
    let runner = Runner::new(job.theory.program, job.entry, job.goal(), options).unwatchful();
    let run = runner.run(input, &Record { activations: true, points: Vec::new() });
    let mut procs = Vec::new();
    for activation in run.activations.iter().rev() {
        if activation.exit.is_none()
            && runner.is_recursive(activation.proc)
            && !procs.contains(&activation.proc)
        {
            procs.push(activation.proc);
        }
    }
    procs.into_iter().take(PROCEDURES).find_map(|proc| {
        let candidate = settled(job, proc, &run, seed)?;
        simplest(job, proc, candidate.contract())
    })
}

/// The calls of `proc` that did not return.
fn open_calls(run: &Run, proc: ProcId) -> Vec<&Activation> {
    run.activations.iter().filter(|it| it.proc == proc && it.exit.is_none()).collect()
}

/// A candidate that no probe leaves. There is none if a probe ends.
fn settled<'p>(job: &Job<'p>, proc: ProcId, run: &Run, seed: u64) -> Option<Candidate<'p>> {
    let program = job.theory.program;
    let mut candidate = Candidate::new(program, proc, constants(program, proc, std::iter::empty()));
    // The first calls may only lead up to the part that goes on for ever.
    let calls = open_calls(run, proc);
    for call in &calls[calls.len() / 2..] {
        candidate.include(call)?;
    }
    let options = RunOptions { ignore_contracts: true, steps: PROBE, ..RunOptions::default() };
    for round in 0..ROUNDS {
        let contract = candidate.contract();
        let runner = Runner::new(program, proc, &contract, options).unwatchful();
        let mut generator = Generator::new(program, proc, &contract, seed.wrapping_add(round as u64));
        let mut has_changed = false;
        for input in [generator.edges(PROBES), generator.inputs(PROBES)].concat() {
            let probe = runner.run(&input, &Record { activations: true, points: Vec::new() });
            if probe.outcome != Outcome::Inconclusive(Stop::Steps) {
                return None;
            }
            // The last calls have been cut off before they touched their cells.
            let calls = open_calls(&probe, proc);
            for call in &calls[..calls.len().div_ceil(2)] {
                has_changed |= candidate.include(call)?;
            }
        }
        if !has_changed {
            break;
        }
    }
    Some(candidate)
}

/// Proves the precondition of `contract` recurrent, and drops each fact that the proof can do without.
fn simplest(job: &Job, proc: ProcId, mut contract: Contract) -> Option<RecurrentSet> {
    let prove = |contract: &Contract| {
        RecurrentSet::prove(&Job { budget: &job.budget.part(PROOF), ..*job }, proc, contract)
    };
    let mut set = prove(&contract)?;
    // A fact goes from all cases at once, since each may need it to lead to the next.
    let mut facts: Vec<_> = contract.requires.cases.iter().flat_map(|case| case.pure.clone()).collect();
    while let Some(fact) = facts.pop() {
        facts.retain(|other| *other != fact);
        let mut weaker = contract.clone();
        for case in &mut weaker.requires.cases {
            case.pure.retain(|other| *other != fact);
        }
        if let Some(larger) = prove(&weaker) {
            set = larger;
            contract = weaker;
        }
    }
    Some(set)
}

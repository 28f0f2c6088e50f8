//! Learns the postcondition of a procedure whose precondition is given.

use super::draft::{Draft, Setback};
use super::samples::{Sample, Samples, owned};
use super::shape::{Shape, Shaper};
use super::sketch::{Sketch, Term};
use crate::ir::{Atom, Contract, Expr, Learned, ProcId, Program};
use crate::prove::{Job, Proof, Theory};
use crate::run::{Input, Run};

/// A precondition of one case, and runs that started in it.
#[derive(Clone)]
pub(super) struct Given {
    pub proc: ProcId,
    contract: Contract,
    runs: Vec<(Input, Sample)>,
}

impl Samples {
    /// No samples yet, but `proc` is to get one contract, with the precondition of `contract`.
    pub fn given(proc: ProcId, contract: &Contract) -> Samples {
        let mut samples = Samples::default();
        samples.given = Some(Given { proc, contract: contract.clone(), runs: Vec::new() });
        samples
    }

    /// Takes a run of that procedure, and the activations of the other `procs` in it.
    pub fn add_given(&mut self, program: &Program, input: &Input, run: &Run, procs: &[ProcId]) {
        let (Some(given), Some(first)) = (&mut self.given, run.activations.first()) else { return };
        let Some(exit) = first.exit.as_ref().filter(|exit| exit.after.cells.len() < u128::BITS as usize)
        else {
            return;
        };
        let sample = Sample {
            origin: first.site,
            args: first.args.clone(),
            before: first.before.clone(),
            touched: owned(&first.before),
            exit: Some(exit.clone()),
        };
        given.runs.push((input.clone(), sample));
        let others: Vec<ProcId> = procs.iter().copied().filter(|&proc| proc != given.proc).collect();
        self.add(program, run, &others);
    }
}

impl Given {
    pub fn shapes(&self, shaper: &Shaper) -> Option<Vec<Shape>> {
        let samples: Vec<&Sample> = self.runs.iter().map(|(_, sample)| sample).collect();
        Some(vec![shaper.complete(&samples, self.sketch(shaper.palette.theory)?)?])
    }

    fn sketch(&self, theory: &Theory) -> Option<Sketch> {
        let heap = self.contract.requires.cases.first().filter(|_| !self.runs.is_empty())?;
        let (procedure, inputs) =
            (&theory.program.procedures[self.proc], || self.runs.iter().map(|run| &run.0));
        let params = procedure.params.iter().enumerate().map(|(at, &param)| {
            Term::exact(Expr::Var(param), procedure.vars[param].ty, inputs().map(|input| input.args[at]))
        });
        let logicals = self.contract.logicals.iter_enumerated().map(|(id, decl)| {
            let term = Term::exact(Expr::Logical(id), decl.ty, inputs().map(|input| input.logicals[id]));
            let tightest = heap.atoms.iter().find_map(|atom| match atom {
                Atom::Instance { pred, args } => Some(
                    theory.summary(*pred).variance[args.iter().position(|arg| *arg == term.expr)?].tightest(),
                ),
                Atom::Cell { .. } => None,
            });
            Term { tightest: tightest.unwrap_or(0), ..term }
        });
        Some(Sketch {
            heap: heap.clone(),
            logicals: self.contract.logicals.clone(),
            terms: params.chain(logicals).collect(),
            claimed: self.runs.iter().map(|(_, sample)| sample.touched).collect(),
            ..Sketch::default()
        })
    }
}

impl Draft<'_> {
    /// The contracts with all their facts, and their proof.
    pub fn unabridged(&self, job: &Job) -> Result<(Learned, Proof), Setback> {
        let learned = self.contracts(job, |_| true);
        match (Job { theory: self.theory, learned: &learned, ..*job }).prove() {
            Ok(proof) => Ok((learned, proof)),
            Err(failure) => Err(Setback { failure, learned }),
        }
    }

    /// The contract of the procedure whose precondition was given, with those facts of its postcondition
    /// that `keep` accepts. `keep` also sees the contract without facts.
    pub fn promised(
        &self,
        job: &Job,
        proc: ProcId,
        keep: impl Fn(&Contract, &Expr) -> bool,
    ) -> Option<Contract> {
        let index = self.shapes.iter().position(|shape| shape.proc == proc)?;
        let bare = self.contracts(job, |_| false).contracts.swap_remove(index).1;
        let mut learned = self.contracts(job, |guess| {
            let is_promise = guess.site.contract == index && guess.site.case.is_some();
            is_promise && keep(&bare, &self.places[&guess.site].facts[guess.index])
        });
        let mut contract = learned.contracts.swap_remove(index).1;
        self.tidy(index, &mut contract);
        Some(contract)
    }
}

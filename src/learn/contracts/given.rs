//! Learns the postcondition of a procedure whose precondition is given.

use super::draft::{Draft, Setback};
use super::shape::{Shape, Shaper};
use crate::ir::{Atom, Contract, Expr, Learned, ProcId};
use crate::learn::shape::{Sketch, Term};
use crate::prove::{Job, Proof};
use crate::tables::Call;

impl Shaper<'_> {
    /// The one shape that starts from the first case of a given precondition.
    pub fn given(&self, contract: &Contract, calls: &[&Call]) -> Option<Vec<Shape>> {
        let (heap, tables) = (contract.requires.cases.first()?, self.point.entry.tables);
        let mut pre =
            Sketch { heap: heap.clone(), logicals: contract.logicals.clone(), ..self.parameters(calls) };
        pre.claimed = calls.iter().map(|call| tables.owned_cells(call.entry)).collect();
        for (id, decl) in contract.logicals.iter_enumerated() {
            let term =
                Term::exact(Expr::Logical(id), decl.ty, calls.iter().map(|call| call.logicals[id.index()]));
            let tightest = heap.atoms.iter().find_map(|atom| {
                let Atom::Instance { pred, args } = atom else { return None };
                let index = args.iter().position(|arg| *arg == term.expr)?;
                Some(self.palette.theory.summary(*pred).variance[index].tightest())
            });
            pre.terms.push(Term { tightest: tightest.unwrap_or(0), ..term });
        }
        for atom in &heap.atoms {
            let Atom::Cell { root, fields, .. } = atom else { continue };
            let index = |expr: &Expr| pre.terms.iter().position(|term| term.expr == *expr);
            let Some(name) = index(root).and_then(|at| pre.names_of(at).next()) else { continue };
            let paths = fields
                .iter()
                .filter_map(|(field, value)| Some((tables.vocabulary.child(name, *field)?, index(value)?)));
            pre.names.extend(paths.collect::<Vec<_>>());
        }
        Some(vec![self.complete(calls, pre)?])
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

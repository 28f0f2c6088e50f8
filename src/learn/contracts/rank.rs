//! Gives the contracts of a draft their ranking functions.

use std::rc::Rc;

use super::dimensions::suggested;
use super::draft::Draft;
use crate::ir::{Contract, Expr, ProcId};
use crate::learn::numbers::thresholds;
use crate::learn::ranking::{self, Ranks};
use crate::learn::shape::Term;
use crate::prove::{ContractId, Descent, Job};

impl Draft<'_> {
    /// Ranking functions that fall on these calls, or a call on which none was found to.
    pub(super) fn rank(&self, job: &Job, descents: &[Rc<Descent>]) -> Result<Ranks, Rc<Descent>> {
        let candidates = |id: ContractId| {
            let (proc, contract) = job.contract_at(id);
            let Some(heap) = contract.requires.cases.first() else { return Vec::new() };
            let columns = match id {
                ContractId::Learned(index) if index < self.shapes.len() => {
                    self.shapes[index].pre.terms.clone()
                }
                _ => self.variables(proc, contract),
            };
            let (_, tests) = suggested(&self.theory.program.procedures[proc], heap);
            let mut terms = ranking::terms(self.theory, heap, &columns, &tests);
            terms.retain(|term| job.may_rank(id, term));
            terms
        };
        let mut offsets = thresholds(&self.literals);
        offsets.retain(|&offset| offset >= 0);
        // A variable that always moves one way stops at the end of its type, if the code names no nearer limit.
        ranking::search(job, descents, &candidates, &offsets).or_else(|_| {
            offsets.extend([1 << 31, i64::MAX]);
            offsets.sort_unstable();
            ranking::search(job, descents, &candidates, &offsets)
        })
    }

    /// The variables of a written precondition. No table has their values.
    fn variables(&self, proc: ProcId, contract: &Contract) -> Vec<Term> {
        let procedure = &self.theory.program.procedures[proc];
        let params = procedure.params.iter().map(|&param| (Expr::Var(param), procedure.vars[param].ty));
        let logicals = contract.logicals.iter_enumerated().map(|(id, decl)| (Expr::Logical(id), decl.ty));
        let fixed = logicals.filter(|(name, _)| contract.requires.mentions(name));
        params.chain(fixed).map(|(name, ty)| Term::exact(name, ty, [])).collect()
    }
}

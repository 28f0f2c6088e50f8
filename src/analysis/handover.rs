//! What another verifier is given for one written contract, and what it answers.

use super::finding::Finding;
use crate::backend::{Accepted, Export, Refusal, Rejection, Target};
use crate::ir::{Learned, ProcId, Span};

/// What came of handing over one written contract.
pub(super) struct Handover {
    pub export: Result<Export, Refusal>,
    pub answer: Option<Result<Accepted, Rejection>>,
}

impl Handover {
    /// The written contracts that the task takes for granted.
    pub fn relies_on(&self) -> impl Iterator<Item = (ProcId, usize)> {
        self.export.iter().flat_map(|export| export.relies_on.iter().copied())
    }

    pub fn accepted(&self) -> Option<&Export> {
        self.export.as_ref().ok().filter(|_| matches!(self.answer, Some(Ok(_))))
    }

    pub fn obstacle(&self, target: Target) -> Option<(Span, String)> {
        match (&self.export, &self.answer) {
            (Err(refusal), _) => Some((refusal.span, refusal.message(target))),
            (_, Some(Err(rejection))) => Some((rejection.span, rejection.message.clone())),
            _ => None,
        }
    }
}

/// The contracts that a proof used, or the last guess if there is no proof. `None` for a bug.
pub(super) fn hints(finding: &Finding, guessed: Learned) -> Option<Learned> {
    match finding {
        Finding::Proved(learned, proof) => {
            let contracts = proof.learned().iter().map(|&index| learned.contracts[index].clone()).collect();
            Some(Learned { contracts, ..learned.clone() })
        }
        Finding::Refuted(_) => None,
        Finding::Vacuous(_) | Finding::Open(_) => Some(guessed),
    }
}

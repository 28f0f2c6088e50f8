//! Replaces predicates by simpler ones with the same meaning, such as a list defined from its far end by one
//! defined from its head.

use super::induction::Inductor;
use crate::ir::{Atom, Expr, Lemma, LogicalId, PredId, Span, SymbolicHeap};
use crate::prove::budget::{Budget, Limit};
use crate::prove::theory::Theory;

/// How many predicates are tried as the synonym of one.
const CANDIDATES: usize = 3;

impl Theory<'_> {
    /// Proves `lemma` by induction, with what synonyms can be proved.
    pub(super) fn prove_with_synonyms(&self, lemma: &Lemma, budget: &Budget) -> bool {
        let mut inductor = Inductor::new(self, budget);
        inductor.with_synonyms(lemma).and_then(|lemma| inductor.prove(&lemma)) == Ok(true)
    }

    /// Lower for a definition that starts with the cell at its root, and then for a shorter one.
    fn awkwardness(&self, pred: PredId) -> impl Ord {
        let root = self.root(pred).map(|index| Expr::Logical(LogicalId::new(index)));
        let is_root = |atom: &Atom| matches!(atom, Atom::Cell { root: at, .. } if Some(at) == root.as_ref());
        let cases = &self.program.predicates[pred].body.cases;
        let indirect = cases.iter().any(|case| !case.atoms.is_empty() && !case.atoms.iter().any(is_root));
        (indirect, self.program.predicates_under([pred]).len(), cases.len(), pred)
    }

    /// The lemma that `from` entails `to` for the same arguments.
    fn inclusion(&self, from: PredId, to: PredId) -> Lemma {
        let params = self.program.predicates[from].params();
        let instance = |pred| {
            let args = (0..params.len()).map(|index| Expr::Logical(LogicalId::new(index))).collect();
            SymbolicHeap { atoms: vec![Atom::Instance { pred, args }], pure: Vec::new() }
        };
        Lemma {
            logicals: params.to_vec().into(),
            premise: instance(from),
            conclusion: instance(to).into(),
            span: Span::NONE,
        }
    }
}

impl Inductor<'_> {
    /// **Replace.** A lemma follows from one in which an instance of its premise is replaced by one that it
    /// entails, or an instance of its conclusion by one that entails it.
    fn with_synonyms(&mut self, lemma: &Lemma) -> Result<Lemma, Limit> {
        let theory = self.engine.theory;
        let mut used: Vec<PredId> = lemma.premise.predicates().chain(lemma.conclusion.predicates()).collect();
        used.sort_unstable();
        used.dedup();
        let mut lemma = lemma.clone();
        for pred in used {
            let Some(synonym) = self.synonym(pred)? else { continue };
            if lemma.premise.predicates().any(|own| own == pred)
                && self.prove(&theory.inclusion(pred, synonym))?
            {
                rename(&mut lemma.premise, pred, synonym);
            }
            if lemma.conclusion.predicates().any(|own| own == pred)
                && self.prove(&theory.inclusion(synonym, pred))?
            {
                lemma.conclusion.cases.iter_mut().for_each(|case| rename(case, pred, synonym));
            }
        }
        Ok(lemma)
    }

    /// A simpler predicate with the same parameters that seems to hold of the same heaps.
    fn synonym(&mut self, pred: PredId) -> Result<Option<PredId>, Limit> {
        let theory = self.engine.theory;
        let types = |pred: PredId| theory.program.predicates[pred].params().iter().map(|param| param.ty);
        let mut candidates: Vec<PredId> = theory.program.predicates.indices().collect();
        candidates.retain(|&other| types(other).eq(types(pred)) && theory.unsupported([other]).is_none());
        candidates.sort_by_cached_key(|&other| theory.awkwardness(other));
        for other in candidates.into_iter().take_while(|&other| other != pred).take(CANDIDATES) {
            if !self.doubts(&theory.inclusion(pred, other))?
                && !self.doubts(&theory.inclusion(other, pred))?
            {
                return Ok(Some(other));
            }
        }
        Ok(None)
    }
}

fn rename(heap: &mut SymbolicHeap, from: PredId, to: PredId) {
    for atom in &mut heap.atoms {
        match atom {
            Atom::Instance { pred, .. } if *pred == from => *pred = to,
            _ => {}
        }
    }
}

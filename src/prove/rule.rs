//! Lemmas as the search uses them, and the questions that they answer.

use std::sync::Arc;

use crate::ir::{Atom, Expr, Lemma, LogicalId, PredId};

/// A lemma in the form in which the search uses it: the instance that it starts from comes first.
#[derive(Clone)]
pub(super) struct Rule {
    pub lemma: Arc<Lemma>,
    /// A reference that must not be a cell of that first instance.
    pub outside: Option<LogicalId>,
}

impl Rule {
    pub fn starts_with(&self, pred: PredId) -> bool {
        matches!(self.lemma.premise.atoms.first(), Some(Atom::Instance { pred: first, .. }) if *first == pred)
    }

    fn is_universal(&self, logical: &Expr) -> bool {
        self.lemma.premise.exprs().any(|expr| expr.mentions(logical))
    }

    /// The conclusion, if it is one instance whose arguments the premise fixes.
    pub fn concludes(&self) -> Option<(PredId, &[Expr])> {
        let [case] = &self.lemma.conclusion.cases[..] else { return None };
        let [Atom::Instance { pred, args }] = &case.atoms[..] else { return None };
        let mut fixed = true;
        for arg in args {
            arg.visit(&mut |part| fixed &= !matches!(part, Expr::Logical(_)) || self.is_universal(part));
        }
        fixed.then_some((*pred, args))
    }

    /// Whether the premise is one instance whose arguments give a value to each of its variables.
    pub fn rewrites(&self) -> bool {
        let [Atom::Instance { args, .. }] = &self.lemma.premise.atoms[..] else { return false };
        let mut logicals = self.lemma.logicals.indices().map(Expr::Logical);
        self.outside.is_none()
            && logicals.all(|logical| args.contains(&logical) || !self.is_universal(&logical))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Question {
    /// Is an instance of the first predicate one of the second?
    Is(PredId, PredId),
    /// How does an instance of the first predicate lead to one of the second?
    Leads(PredId, PredId),
    /// How is the cell at this parameter split off an instance?
    Exposes(PredId, usize),
}

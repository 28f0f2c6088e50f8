//! Values for the arguments of an instance that the heap leaves open.
//!
//! A *setting* is a number or boolean that a recursive definition passes on unchanged, such as the key whose
//! occurrences it counts. The heap does not tell its value, and the other arguments depend on it. So it is
//! chosen, as the end of a segment is, before they are worked out.

use super::sketch::{Column, Sketch};
use crate::ir::{Atom, Contract, Expr, PredId, ProcId, Procedure, StmtKind, Type, walk};
use crate::prove::{Theory, Variance};

/// The indices of a predicate's settings.
pub fn settings(theory: &Theory, pred: PredId) -> Vec<usize> {
    let predicate = &theory.program.predicates[pred];
    let is_setting = |&index: &usize| {
        !predicate.params()[index].ty.is_ref()
            && theory.summary(pred).variance[index] == Variance::EXACT
            && theory.is_passed_on(pred, index)
    };
    let is_recursive = predicate.body.predicates().any(|used| used == pred);
    (0..predicate.arity).filter(|_| is_recursive).filter(is_setting).collect()
}

/// What a setting can be in the contracts of one procedure.
#[derive(Default)]
pub struct Candidates {
    /// The constants that the goal has for settings: those of its postcondition, and those of its precondition.
    promised: Vec<Expr>,
    required: Vec<Expr>,
    /// The parameters that the procedure passes on to itself unchanged.
    params: Vec<Expr>,
}

impl Candidates {
    pub fn new(theory: &Theory, goal: &Contract, proc: ProcId, with_params: bool) -> Candidates {
        let [promised, required] = [&goal.ensures, &goal.requires].map(|formula| {
            let mut found = Vec::new();
            for atom in formula.cases.iter().flat_map(|case| &case.atoms) {
                if let Atom::Instance { pred, args } = atom {
                    found.extend(settings(theory, *pred).into_iter().map(|index| args[index].clone()));
                }
            }
            found.retain(|arg| matches!(arg, Expr::Int(_) | Expr::Bool(_)));
            found
        });
        let params = if with_params { unchanged(&theory.program.procedures[proc], proc) } else { Vec::new() };
        Candidates { promised, required, params }
    }

    /// The expressions to try for a setting of this type, likeliest first, each with its values.
    pub fn offer(&self, sketch: &Sketch, ty: Type, is_post: bool) -> Vec<(Expr, Column)> {
        let (first, last) =
            if is_post { (&self.promised, &self.required) } else { (&self.required, &self.promised) };
        let with_values = |expr: &Expr| match expr.evaluate(&|_| None) {
            Some(value) => (matches!(expr, Expr::Bool(_)) == (ty == Type::Bool))
                .then(|| (expr.clone(), sketch.claimed.iter().map(|_| Some(value)).collect())),
            None => (sketch.terms.iter().find(|term| term.expr == *expr && term.ty == ty))
                .map(|term| (expr.clone(), term.values.clone())),
        };
        let exprs = first.iter().chain(&sketch.settings).chain(&self.params).chain(last);
        exprs.filter_map(with_values).collect()
    }
}

fn unchanged(procedure: &Procedure, id: ProcId) -> Vec<Expr> {
    let mut kept: Vec<_> = procedure.params.iter().copied().enumerate().collect();
    walk(procedure.stmts(), &mut |stmt| {
        kept.retain(|&(at, param)| match &stmt.kind {
            StmtKind::Call { callee, args, .. } if *callee == id && args[at] != Expr::Var(param) => false,
            kind => !kind.targets().contains(&param),
        });
    });
    kept.into_iter().map(|(_, param)| Expr::Var(param)).collect()
}

//! Puts `(\each x \in s; F)` into a description, over a sequence of references or over one of its ends.

use super::sketch::{Column, Sketch};
use super::space::Space;
use crate::ir::{Atom, Expr, Function, PredId, Type};

/// The cost of an end of a sequence, as against all of it.
const END: u32 = 6;

impl Space<'_> {
    /// The forms on offer for a sequence of this type, with their costs. Their bodies speak of the element alone.
    pub(super) fn offered_for_each(&self, ty: Type) -> impl Iterator<Item = (PredId, u32)> {
        self.palette.offered.iter().copied().filter(move |&(pred, _)| {
            let predicate = &self.palette.theory.program.predicates[pred];
            predicate.is_each() && matches!(predicate.params(), [all] if all.ty == ty)
        })
    }

    /// The sketch with each such form that holds at a term.
    pub(super) fn for_each(&self, sketch: &Sketch, at: usize) -> Vec<Sketch> {
        let whole = &sketch.terms[at];
        let Some(of) = whole.ty.collection() else { return Vec::new() };
        let mut subjects = vec![(whole.expr.clone(), 0)];
        for position in
            sketch.terms.iter().filter(|term| term.ty == Type::Int && matches!(term.expr, Expr::Var(_)))
        {
            for function in [Function::Drop, Function::Take] {
                subjects.push((of.apply(function, [whole.expr.clone(), position.expr.clone()]), END));
            }
        }
        let mut found = Vec::new();
        for (subject, surcharge) in subjects {
            let values: Column = (0..self.samples.len()).map(|row| sketch.evaluate(&subject, row)).collect();
            if values.contains(&None) {
                continue;
            }
            for (pred, cost) in self.offered_for_each(whole.ty) {
                let Some(fitting) = self.fitting(sketch, pred, |row| smallvec::smallvec![values[row]]) else {
                    continue;
                };
                let mut longer = sketch.clone();
                for (row, (way, ways)) in fitting.iter().enumerate() {
                    longer.claimed[row] |= ways[*way].cells;
                    longer.inner[row] |= ways[*way].cells;
                }
                longer.heap.atoms.push(Atom::Instance { pred, args: vec![subject.clone()] });
                // Of two forms that hold, one that also has a fact says more.
                let each = self.palette.theory.program.predicates[pred].each();
                let has_fact = each.is_some_and(|it| it.body.cases.iter().any(|case| !case.pure.is_empty()));
                longer.cost += cost + surcharge + u32::from(!has_fact);
                found.extend((longer.claimed != sketch.claimed).then_some(longer));
            }
        }
        found
    }
}

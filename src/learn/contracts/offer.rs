//! Which predicate wins where several hold in all graphs: by default, the strongest of those that the goal uses.

use super::needs::Needs;
use super::repair::{Repair, Repairs};
use crate::front::stock::is_stock;
use crate::ir::{Atom, PredId, Predicate};
use crate::learn::invent::Invention;
use crate::learn::shape::INSTANCE;
use crate::prove::Theory;

/// How much a definition seems to say, as a number from 0 to 4.
fn wordiness(predicate: &Predicate) -> usize {
    let fields = |atom: &Atom| if let Atom::Cell { fields, .. } = atom { fields.len() } else { 0 };
    let owning = predicate.body.cases.iter().filter(|case| !case.atoms.is_empty());
    let said =
        owning.map(|case| case.pure.len() + case.atoms.iter().map(fields).sum::<usize>()).max().unwrap_or(0);
    (said + predicate.arity).saturating_sub(3).min(4)
}

/// The predicates on offer, each with its cost in a description. Those after the program's `own` are
/// from the stock, or are segments, which have the span of the predicate that they are derived from.
pub(super) fn offered(repairs: &Repairs, theory: &Theory, own: usize, needs: &Needs) -> Vec<(PredId, u32)> {
    let program = theory.program;
    let offer = |(pred, predicate): (PredId, &Predicate)| {
        let is_segment = pred.index() >= own;
        let is_source = |other: &PredId| {
            *other == pred || is_segment && program.predicates[*other].span == predicate.span
        };
        let is_stock_segment = is_segment && is_stock(program, predicate);
        let is_foreign = !repairs.has(Repair::Strongest)
            && !repairs.has(Repair::Weakest)
            && !needs.predicates.is_empty()
            && !is_stock_segment
            && !needs.predicates.iter().any(is_source);
        if predicate.unsupported.is_some()
            || repairs.avoided().any(|avoided| is_source(&avoided))
            || is_foreign && (is_segment || repairs.has(Repair::OnlyGoal))
        {
            return None;
        }
        // A segment is as strong as the predicate that it is derived from.
        let whole = needs.predicates.iter().copied().find(is_source);
        let implied = needs.predicates.iter().filter(|&&other| {
            whole.is_some_and(|whole| theory.implies(whole, other) && !theory.implies(other, whole))
        });
        let strength = (wordiness(predicate) + 5 * implied.count()).min(9) as u32;
        let weakness = if repairs.has(Repair::Weakest) { strength } else { 9 - strength };
        let surcharge = if is_segment {
            // Of two segments that fit, the one with fewer cases says more.
            5 * INSTANCE / 2 + predicate.body.cases.len().saturating_sub(2).min(2) as u32
        } else if is_foreign {
            2 * INSTANCE
        } else {
            0
        };
        Some((pred, INSTANCE - 9 + weakness + surcharge))
    };
    program.predicates.iter_enumerated().filter_map(offer).collect()
}

/// Makes the invented predicates the cheapest on offer, since they say all that the graphs show.
pub(super) fn favour(offered: &mut Vec<(PredId, u32)>, invention: &Invention) {
    offered.retain(|(pred, _)| !invention.hidden.contains(pred) && !invention.favoured.contains(pred));
    offered.extend(invention.favoured.iter().map(|&pred| (pred, INSTANCE - 10)));
}

//! The order in which kinds of contracts are tried.

use super::describe::INSTANCE;
use super::hull::Level;
use super::needs::Needs;
use crate::front::stock::is_stock;
use crate::ir::{Atom, PredId, Predicate};
use crate::prove::Theory;

/// How shapes are chosen where the samples allow several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Strategy {
    /// Explicit cells for arguments that are never null, so that facts can speak of their fields.
    pub expose_pre: bool,
    /// The same for results.
    pub expose_post: bool,
    /// A case of the postcondition for each value of a boolean result.
    pub by_flags: bool,
    /// A contract for each outside call, in the place of one for all.
    pub by_origin: bool,
    pub preference: Preference,
    /// Whether derived segments are on offer even where other predicates do.
    pub segments: bool,
    /// Whether [settings](super::settings) are logical variables even where a parameter would fit, and an
    /// instance may end at a cell that only the caller names.
    pub ghosts: bool,
    /// Whether an instance may [lead up to](super::backward) a variable.
    pub backward: bool,
    /// Whether postconditions do without the predicates that the goal starts with and does not end with.
    pub converts: bool,
    /// A predicate to avoid, because it may fit the samples by accident.
    pub without: Option<PredId>,
}

/// Which predicate wins where several hold in all samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Preference {
    /// The strongest of those that the goal uses.
    #[default]
    Goal,
    /// The same, and no other is on offer.
    OnlyGoal,
    Strongest,
    Weakest,
}

/// How many kinds of contracts a search tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Likely,
    All,
}

/// The attempts, likeliest and cheapest first.
pub(super) fn attempts(effort: Effort, needs: &Needs) -> Vec<(Strategy, Level)> {
    let plain = Strategy::default();
    let exposed = Strategy { expose_pre: true, ..plain };
    let others = [
        Strategy { by_origin: true, ..plain },
        Strategy { preference: Preference::OnlyGoal, ..plain },
        Strategy { by_flags: true, ..plain },
        Strategy { preference: Preference::Strongest, ..plain },
        Strategy { preference: Preference::Weakest, ..plain },
        Strategy { expose_post: true, ..plain },
        Strategy { expose_post: true, ..exposed },
        Strategy { segments: true, ..plain },
        Strategy { by_origin: true, ..exposed },
        Strategy { ghosts: true, ..plain },
        Strategy { backward: true, segments: true, ..plain },
        Strategy { backward: true, ghosts: true, ..plain },
    ];
    let mut attempts = vec![
        (plain, Level::Plain),
        (plain, Level::Guarded),
        (exposed, Level::Plain),
        (exposed, Level::Guarded),
    ];
    if effort == Effort::Likely {
        return attempts;
    }
    attempts.extend(
        [plain, exposed].map(|it| (it, Level::Stated)).into_iter().filter(|_| !needs.stated.is_empty()),
    );
    attempts
        .extend((!needs.spent.is_empty()).then_some((Strategy { converts: true, ..plain }, Level::Guarded)));
    attempts.extend(others.map(|strategy| (strategy, Level::Guarded)));
    attempts.extend(
        needs.predicates.iter().map(|&pred| (Strategy { without: Some(pred), ..plain }, Level::Guarded)),
    );
    attempts.extend([(plain, Level::Rich), (exposed, Level::Rich)]);
    attempts
}

/// How much a definition seems to say, as a number from 0 to 4.
fn wordiness(predicate: &Predicate) -> usize {
    let fields = |atom: &Atom| if let Atom::Cell { fields, .. } = atom { fields.len() } else { 0 };
    let owning = predicate.body.cases.iter().filter(|case| !case.atoms.is_empty());
    let said =
        owning.map(|case| case.pure.len() + case.atoms.iter().map(fields).sum::<usize>()).max().unwrap_or(0);
    (said + predicate.arity).saturating_sub(3).min(4)
}

impl Strategy {
    /// The predicates on offer, each with its cost in a description. Those after the program's `own` are
    /// from the stock, or are segments, which have the span of the predicate that they are derived from.
    pub fn palette(self, theory: &Theory, own: usize, needs: &Needs) -> Vec<(PredId, u32)> {
        let program = theory.program;
        let offer = |(pred, predicate): (PredId, &Predicate)| {
            let is_segment = pred.index() >= own;
            let is_source = |other: &PredId| {
                *other == pred || is_segment && program.predicates[*other].span == predicate.span
            };
            let is_stock_segment = is_segment && is_stock(program, predicate);
            let is_foreign = matches!(self.preference, Preference::Goal | Preference::OnlyGoal)
                && !needs.predicates.is_empty()
                && !is_stock_segment
                && !needs.predicates.iter().any(is_source);
            if predicate.unsupported.is_some()
                || self.without.iter().any(is_source)
                || is_foreign && (is_segment || self.preference == Preference::OnlyGoal)
            {
                return None;
            }
            let implied = needs.predicates.iter().filter(|&&other| {
                !is_segment && !is_foreign && theory.implies(pred, other) && !theory.implies(other, pred)
            });
            let strength = (wordiness(predicate) + 5 * implied.count()).min(9) as u32;
            let weakness = if self.preference == Preference::Weakest { strength } else { 9 - strength };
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
}

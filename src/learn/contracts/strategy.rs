//! The order in which kinds of contracts are tried.

use super::describe::INSTANCE;
use super::hull::Level;
use super::needs::Needs;
use crate::ir::{Atom, PredId, Predicate, Program, Span};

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
    /// A predicate to avoid, because it may fit the samples by accident.
    pub without: Option<PredId>,
}

/// Which predicate wins where several hold in all samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Preference {
    /// The strongest of those that the goal uses.
    #[default]
    Goal,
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
pub(super) fn attempts(effort: Effort, predicates: &[PredId]) -> Vec<(Strategy, Level)> {
    let plain = Strategy::default();
    let exposed = Strategy { expose_pre: true, ..plain };
    let others = [
        Strategy { by_origin: true, ..plain },
        Strategy { by_flags: true, ..plain },
        Strategy { preference: Preference::Strongest, ..plain },
        Strategy { preference: Preference::Weakest, ..plain },
        Strategy { expose_post: true, ..plain },
        Strategy { expose_post: true, ..exposed },
        Strategy { segments: true, ..plain },
        Strategy { by_origin: true, ..exposed },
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
    attempts.extend(others.map(|strategy| (strategy, Level::Guarded)));
    attempts.extend(predicates.iter().map(|&pred| (Strategy { without: Some(pred), ..plain }, Level::Guarded)));
    attempts.extend([(plain, Level::Rich), (exposed, Level::Rich)]);
    attempts
}

/// How much a definition says, as a number from 0 to 9.
fn strength(predicate: &Predicate) -> u32 {
    let fields = |atom: &Atom| if let Atom::Cell { fields, .. } = atom { fields.len() } else { 0 };
    let owning = predicate.body.cases.iter().filter(|case| !case.atoms.is_empty());
    let said =
        owning.map(|case| case.pure.len() + case.atoms.iter().map(fields).sum::<usize>()).max().unwrap_or(0);
    (said + predicate.arity).saturating_sub(2).min(9) as u32
}

impl Strategy {
    /// Each predicate with its cost in a description.
    pub fn palette(self, program: &Program, needs: &Needs) -> Vec<(PredId, u32)> {
        let cost = |(pred, predicate): (PredId, &Predicate)| {
            let weakness = if self.preference == Preference::Weakest {
                strength(predicate)
            } else {
                9 - strength(predicate)
            };
            let foreign = match self.preference {
                _ if predicate.span == Span::NONE || self.without == Some(pred) => 3 * INSTANCE,
                Preference::Goal if !needs.predicates.contains(&pred) => INSTANCE / 2,
                _ => 0,
            };
            (pred, INSTANCE - 9 + weakness + foreign)
        };
        program
            .predicates
            .iter_enumerated()
            .filter(|(_, predicate)| predicate.unsupported.is_none())
            .map(cost)
            .collect()
    }
}

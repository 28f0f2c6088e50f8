//! What to change in the contracts when a proof has failed. The kind of failure picks the repair.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::needs::Needs;
use crate::ir::{Atom, BinOp, Expr, PredId, Program, Span};
use crate::learn::numbers::Level;
use crate::prove::{Failure, Obligation};

/// One change to the way in which contracts are drawn from the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Repair {
    /// Facts of more forms, or of fewer.
    Facts(Level),
    /// The features that tell passing from failing mutants at the entry of each procedure, as facts and guards.
    Classify,
    /// The shapes that the user's features mean.
    Meanings,
    /// Predicates that are read off the graphs, for structures that no other describes.
    Invent,
    /// Facts about the measures of the tables, and about what the code tests and adds up, in each collection.
    Folds,
    /// The same, and a parameter in the goal's predicates for the measure with this rank among those that they lack.
    Measure(usize),
    /// A name for each cell that a caller still holds.
    Landmarks,
    /// Explicit cells for holders that have a predicate, so that their fields are terms.
    OpenHolders,
    /// Explicit cells for arguments that are never null, so that facts can speak of their fields.
    ExposeArguments,
    /// The same for arguments that may be null, which then have a contract of their own.
    UnfoldArguments,
    /// The same for results.
    ExposeResults,
    /// The cell of each argument, even if it is not touched, so that it is known to differ from the others.
    OwnArguments,
    /// Derived segments, even where other predicates do.
    Segments,
    /// Instances that lead up to a variable.
    Backward,
    /// A contract of its own for a null argument, so that the others can have predicates that are never empty.
    CaseForNull,
    /// A case of the postcondition for each value of a boolean result.
    CaseForEachFlag,
    /// A contract for each outside call, in the place of one for all.
    ContractForEachCall,
    /// Logical variables for the settings of a predicate, even where a parameter would fit.
    FreeSettings,
    /// Postconditions without the predicates that the goal starts with and does not end with.
    Convert,
    /// No predicates but those of the goal.
    OnlyGoal,
    /// The strongest predicate that holds, whether or not the goal uses it.
    Strongest,
    Weakest,
    /// Not this predicate, which may fit the graphs by accident.
    Without(PredId),
}

/// The repairs that one draft has.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Repairs(BTreeSet<Repair>);

impl Repairs {
    pub fn has(&self, repair: Repair) -> bool {
        self.0.contains(&repair)
    }

    /// These and one more, which takes the place of any that contradicts it.
    pub fn with(&self, repair: Repair) -> Repairs {
        let is_preference =
            |it: &Repair| matches!(it, Repair::OnlyGoal | Repair::Strongest | Repair::Weakest);
        let mut all = self.0.clone();
        all.retain(|old| match repair {
            Repair::Facts(_) => !matches!(old, Repair::Facts(_)),
            Repair::Invent | Repair::Measure(_) => !matches!(old, Repair::Invent | Repair::Measure(_)),
            _ => !(is_preference(&repair) && is_preference(old)),
        });
        all.insert(repair);
        if repair == Repair::UnfoldArguments {
            all.extend([Repair::ExposeArguments, Repair::CaseForNull]);
        }
        Repairs(all)
    }

    /// The first draft has plain facts. Any other has guards too, since the trimming removes what is not needed.
    pub fn level(&self) -> Level {
        let chosen = self
            .0
            .iter()
            .find_map(|repair| if let Repair::Facts(level) = repair { Some(*level) } else { None });
        chosen.unwrap_or(if self.0.is_empty() { Level::Plain } else { Level::Guarded })
    }

    /// Those that bear on shapes.
    pub fn spatial(&self) -> Repairs {
        Repairs(
            self.0
                .iter()
                .copied()
                .filter(|repair| !matches!(repair, Repair::Facts(_) | Repair::Classify | Repair::Folds))
                .collect(),
        )
    }

    /// The one that brings in new predicates, if any does.
    pub fn invention(&self) -> Option<Repair> {
        self.0.iter().copied().find(|repair| matches!(repair, Repair::Invent | Repair::Measure(_)))
    }

    pub fn has_folds(&self) -> bool {
        self.0.iter().any(|repair| matches!(repair, Repair::Folds | Repair::Measure(_)))
    }

    pub fn avoided(&self) -> impl Iterator<Item = PredId> {
        self.0.iter().filter_map(|repair| if let Repair::Without(pred) = repair { Some(*pred) } else { None })
    }
}

/// The kinds of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Lack {
    /// No shape describes the graphs of some procedure.
    Shape,
    /// A cell was not found, or it is not known whether two references are the same.
    Cell,
    /// An instance was not found, or something was left over.
    Instance,
    /// A fact about numbers, or one that rules out a path, such as that to a null reference.
    Fact,
    /// No term was found that falls on each recursive call.
    Rank,
    /// The facts were too many to weed, or an entailment found no end.
    Steps,
}

impl Lack {
    fn of(failure: &Failure, program: &Program) -> Lack {
        if failure.limit().is_some() {
            return Lack::Steps;
        }
        if matches!(failure.obligation, Obligation::Contract(_)) {
            return Lack::Shape;
        }
        if matches!(failure.obligation, Obligation::Termination(_)) {
            return Lack::Rank;
        }
        let Some(state) = failure.describe(program) else { return Lack::Fact };
        let Some(missing) = state.missing else {
            return if state.leaked.is_some() { Lack::Instance } else { Lack::Fact };
        };
        let is_null =
            |root: &Expr| state.known.pure.contains(&Expr::binary(BinOp::Same, root.clone(), Expr::Null));
        match (missing.atoms.first(), missing.pure.first()) {
            (Some(Atom::Cell { root, .. }), _) if is_null(root) => Lack::Fact,
            (Some(Atom::Cell { .. }), _) | (_, Some(Expr::Binary(BinOp::Same, ..))) => Lack::Cell,
            (Some(Atom::Instance { .. }), _) => Lack::Instance,
            _ => Lack::Fact,
        }
    }

    /// What may supply it, the likeliest first.
    fn repairs(self, needs: &Needs) -> Vec<Repair> {
        use Repair::*;
        let guards = Facts(Level::Guarded);
        match self {
            Lack::Shape => {
                vec![Meanings, Invent, Landmarks, OpenHolders, ContractForEachCall, Backward, Strongest]
            }
            Lack::Cell => vec![
                guards,
                Meanings,
                Landmarks,
                ExposeArguments,
                OpenHolders,
                Segments,
                ExposeResults,
                Classify,
                OwnArguments,
                Backward,
            ],
            Lack::Instance => {
                let likely = [
                    guards,
                    Meanings,
                    Landmarks,
                    Convert,
                    ExposeResults,
                    Segments,
                    OwnArguments,
                    CaseForNull,
                    OnlyGoal,
                    ContractForEachCall,
                    Strongest,
                    Weakest,
                ];
                likely.into_iter().chain(needs.predicates.iter().map(|&pred| Without(pred))).collect()
            }
            Lack::Fact => vec![
                guards,
                Meanings,
                ExposeArguments,
                Landmarks,
                ExposeResults,
                Classify,
                Facts(Level::Stated),
                ContractForEachCall,
                CaseForEachFlag,
                CaseForNull,
                OwnArguments,
                FreeSettings,
                Facts(Level::Rich),
            ],
            Lack::Rank => vec![
                guards,
                UnfoldArguments,
                ExposeArguments,
                OpenHolders,
                Landmarks,
                Segments,
                ExposeResults,
            ],
            Lack::Steps => vec![Facts(Level::Plain), FreeSettings],
        }
    }
}

/// The kind and the place of a failure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Diagnosis {
    lack: Lack,
    span: Span,
}

impl Diagnosis {
    pub fn of(failure: &Failure, program: &Program) -> Diagnosis {
        Diagnosis { lack: Lack::of(failure, program), span: failure.span }
    }
}

/// How much later the repairs of a draft come that failed just as an earlier one did.
const NO_PROGRESS: usize = 5;

/// The most measures that are tried.
pub(super) const MEASURES: usize = 4;

/// How many repairs of a missing fact are likelier than further terms over contents.
const BEFORE_FOLDS: usize = 3;

/// The drafts that are still to be tried, the likeliest first.
pub(super) struct Agenda {
    waiting: BinaryHeap<Reverse<(usize, usize, Repairs)>>,
    known: BTreeSet<Repairs>,
    failures: BTreeSet<Diagnosis>,
    /// The rank of the draft that was taken last.
    rank: usize,
    /// Whether every draft after the first is to have a measure.
    is_for_measures: bool,
}

impl Agenda {
    /// It starts with the draft that has no repair.
    pub fn new(is_for_measures: bool) -> Agenda {
        let (waiting, known, failures) = Default::default();
        let mut agenda = Agenda { waiting, known, failures, rank: 0, is_for_measures };
        agenda.add(0, Repairs::default());
        agenda
    }

    pub fn next(&mut self) -> Option<Repairs> {
        let Reverse((rank, _, repairs)) = self.waiting.pop()?;
        self.rank = rank;
        Some(repairs)
    }

    /// Adds the drafts that may get past the failure of the last one, which had these repairs.
    pub fn repair(&mut self, repairs: &Repairs, diagnosis: Diagnosis, needs: &Needs) {
        let is_progress = self.failures.insert(diagnosis);
        let mut next = diagnosis.lack.repairs(needs);
        if needs.reads_undescribed && !matches!(diagnosis.lack, Lack::Shape | Lack::Steps) {
            // What is missing may be in a field of which no predicate says anything.
            next.insert(1, Repair::Invent);
        }
        if diagnosis.lack == Lack::Fact && needs.has_contents && !repairs.has_folds() {
            next.insert(BEFORE_FOLDS, Repair::Folds);
        }
        if repairs.has(Repair::ExposeResults) {
            // A result may lie deep in a structure, though it is near the top in the small graphs of the tests.
            next.insert(0, Repair::Segments);
        }
        if self.rank == 0 {
            // A failure can mislead: a missing number may show as a missing cell. So the others come after all.
            next.extend(
                [Lack::Fact, Lack::Cell, Lack::Instance].iter().flat_map(|other| other.repairs(needs)),
            );
        }
        if self.rank == 0 && self.is_for_measures {
            next = (0..MEASURES).map(Repair::Measure).collect();
        }
        let mut rank = self.rank + if is_progress { 0 } else { NO_PROGRESS };
        for repair in next {
            if !repairs.has(repair) && self.add(rank + 1, repairs.with(repair)) {
                rank += 1;
            }
        }
    }

    /// Returns whether the draft is new.
    fn add(&mut self, rank: usize, repairs: Repairs) -> bool {
        let is_new = self.known.insert(repairs.clone());
        if is_new {
            self.waiting.push(Reverse((rank, self.known.len(), repairs)));
        }
        is_new
    }
}

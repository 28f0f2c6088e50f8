//! Draws the shapes of all procedures from the tables, with the theory that they need.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::needs::Needs;
use super::offer::{favour, offered};
use super::points::Points;
use super::repair::{MEASURES, Repair, Repairs};
use super::shape::{Shape, Shaper};
use crate::ir::{Contract, Predicate, ProcId, Span};
use crate::learn::contents::Template;
use crate::learn::invent::{Invention, Known, Measure, invent};
use crate::learn::shape::{Candidates, Palette, has_ways_back, with_segments_from};
use crate::prove::{Job, Theory};
use crate::rules::{Predicates, RuleSet};
use crate::tables::{Advice, Call, Measured, Measures, Roles, thinned};

/// How hard a search tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Likely,
    All,
    /// Only drafts whose predicates have a measure that the goal's lack. They come last, since they are the dearest.
    Measures,
}

impl Effort {
    /// The calls of one procedure that shapes are made from.
    pub fn calls(self) -> usize {
        if self == Effort::All { 192 } else { 96 }
    }

    /// The nodes that the searches for the shapes of one procedure may visit.
    fn nodes(self) -> u32 {
        if self == Effort::All { 8_000 } else { 2_500 }
    }

    /// The drafts that are given to the prover.
    pub(super) fn drafts(self) -> usize {
        match self {
            Effort::Likely => 5,
            Effort::All => 28,
            Effort::Measures => 8,
        }
    }
}

/// Gives the extended theory with these predicates after its own.
type Further<'a> = dyn Fn(&[Predicate]) -> &'a Theory<'a> + 'a;

/// What the contracts of one job are drawn from.
pub struct Sources<'a, 'p> {
    /// Its theory is the program's own, and it has nothing learned.
    pub job: Job<'a>,
    pub needs: &'a Needs,
    /// The theory with derived segments, which is only built when asked for.
    pub extended: &'a dyn Fn() -> &'a Theory<'a>,
    /// The same theory with further predicates. Without it, none is invented.
    pub further: Option<&'a Further<'a>>,
    pub rules: &'p RuleSet,
    pub points: &'p Points<'p>,
    /// A procedure that is to get one contract, with the precondition of this one.
    pub given: Option<(ProcId, &'p Contract)>,
    pub effort: Effort,
}

/// The shapes of each procedure; `None` for one whose graphs cannot be described.
type Shapes = Vec<Option<Vec<Shape>>>;

/// Keeps what is worked out once for all drafts, when the first one needs it.
pub(super) struct Drawing<'a, 'p> {
    sources: &'p Sources<'a, 'p>,
    /// The predicates as the rules read them: the program's, and the extended theory's.
    read: [OnceCell<Predicates<'a>>; 2],
    /// What each repair that brings in predicates gives: [`Repair::Invent`], and then each measure.
    inventions: [OnceCell<Option<Invented<'a>>>; 1 + MEASURES],
    measures: OnceCell<Measures>,
    /// Those that the goal's predicates lack, the likeliest first.
    lacking: OnceCell<Vec<Measure>>,
    folds: OnceCell<Vec<Template>>,
}

/// New predicates, and the theory with them and their segments.
pub(super) struct Invented<'a> {
    invention: Invention,
    theory: &'a Theory<'a>,
    read: OnceCell<Predicates<'a>>,
}

impl<'a, 'p> Drawing<'a, 'p> {
    pub fn new(sources: &'p Sources<'a, 'p>) -> Self {
        let (read, inventions, measures, lacking, folds) = Default::default();
        Drawing { sources, read, inventions, measures, lacking, folds }
    }

    /// The predicates that a repair brings in, if there are any.
    pub fn invented(&self, repair: Repair) -> Option<&Invented<'a>> {
        let rank = if let Repair::Measure(rank) = repair { Some(rank) } else { None };
        let invented = self.inventions[rank.map_or(0, |rank| 1 + rank)].get_or_init(|| {
            let further = self.sources.further?;
            let invention = match rank {
                Some(rank) => self.with_measure(rank)?,
                None => self.read_off_graphs()?,
            };
            let count = (self.sources.extended)().program.predicates.len();
            let program = with_segments_from(further(&invention.predicates), count);
            Some(Invented {
                invention,
                theory: further(&program.predicates.raw[count..]),
                read: OnceCell::new(),
            })
        });
        invented.as_ref()
    }

    /// The predicates that the graphs of all points suggest.
    fn read_off_graphs(&self) -> Option<Invention> {
        let (extended, needs) = ((self.sources.extended)(), self.sources.needs);
        let definitions = self.read[1].get_or_init(|| Predicates::new(extended.program, self.sources.rules));
        let known = Known { program: extended.program, definitions, wanted: &needs.predicates };
        invent(known, &Roles::of(extended.program, self.advice()), &needs.loaded)
    }

    /// Settles the order in which measures are tried. If there is a choice, those that `telling` gives go first.
    pub fn rank_measures(&self, telling: impl FnOnce() -> Vec<Measured>) {
        self.lacking.get_or_init(|| {
            let (own, needs) = (self.sources.job.theory, self.sources.needs);
            if self.sources.further.is_none() {
                return Vec::new();
            }
            let mut lacking = Measure::lacking(own, &needs.predicates, self.measures(), &needs.loaded);
            let chosen = if lacking.len() > 1 { telling() } else { Vec::new() };
            let rank = |measure: &Measure| chosen.iter().position(|it| measure.is(it, own.program));
            lacking.sort_by_key(|measure| rank(measure).unwrap_or(usize::MAX));
            lacking
        });
    }

    /// The goal's predicates, with a measure that they lack.
    fn with_measure(&self, rank: usize) -> Option<Invention> {
        Some(self.lacking.get()?.get(rank)?.extend((self.sources.extended)(), &self.sources.needs.predicates))
    }

    fn advice(&self) -> impl Iterator<Item = &'p Advice<'p>> {
        self.sources.points.values().flat_map(|point| [&point.entry, &point.exit])
    }

    fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| {
            let mut all = Measures::default();
            self.advice().for_each(|advice| all.add(advice.measures()));
            all
        })
    }

    /// The terms over contents that the goal has, then those of the tables, then those of the code.
    pub fn folds(&self) -> &[Template] {
        self.folds.get_or_init(|| {
            let (program, needs) = (self.sources.job.theory.program, self.sources.needs);
            let mut all = needs.contents.clone();
            all.extend(self.measures().terms.iter().map(Template::from));
            for &proc in &needs.executed {
                all.extend(Template::suggested_by(program, &program.procedures[proc]));
            }
            Template::distinct(all)
        })
    }

    /// The shapes of all procedures, and their theory. Where a shape buries a reference that is used, no proof is
    /// needed to know that it has to be wider.
    pub fn shapes(&self, repairs: &Repairs) -> (&'a Theory<'a>, Vec<Shape>) {
        let flat = |shapes: Shapes| shapes.into_iter().flatten().flatten().collect();
        let invented = repairs.invention().and_then(|repair| self.invented(repair));
        if invented.is_none() && !repairs.has(Repair::Segments) && !repairs.has(Repair::Backward) {
            let own = self.shapes_in(self.sources.job.theory, &self.read[0], None, repairs, None);
            if own.iter().all(is_good) {
                return (self.sources.job.theory, flat(own));
            }
        }
        let (theory, read, invention) = match invented {
            Some(Invented { invention, theory, read }) => (*theory, read, Some(invention)),
            _ => ((self.sources.extended)(), &self.read[1], None),
        };
        let mut shapes = self.shapes_in(theory, read, invention, repairs, None);
        let has_closed_holder = theory.program.predicates.iter().any(|predicate| {
            predicate
                .params()
                .first()
                .and_then(|root| root.ty.class())
                .is_some_and(|class| !theory.program.is_linked(class))
        });
        for (repair, can_help) in
            [(Repair::OpenHolders, has_closed_holder), (Repair::Backward, has_ways_back(theory))]
        {
            if can_help && !repairs.has(repair) && !shapes.iter().all(is_good) {
                shapes = self.shapes_in(theory, read, invention, &repairs.with(repair), Some(shapes));
            }
        }
        (theory, flat(shapes))
    }

    /// The shapes of each procedure. One of `earlier` stays if it is good, or if the new one is not.
    fn shapes_in(
        &self,
        theory: &'a Theory<'a>,
        definitions: &OnceCell<Predicates<'a>>,
        invention: Option<&Invention>,
        repairs: &Repairs,
        earlier: Option<Shapes>,
    ) -> Shapes {
        let definitions = definitions.get_or_init(|| Predicates::new(theory.program, self.sources.rules));
        let mut earlier = earlier.map(Vec::into_iter);
        let mut all = Vec::new();
        for (&proc, point) in self.sources.points {
            let old = earlier.as_mut().and_then(Iterator::next);
            if old.as_ref().is_some_and(is_good) {
                all.extend(old);
                continue;
            }
            let mut offered = offered(
                repairs,
                theory,
                self.sources.job.theory.program.predicates.len(),
                self.sources.needs,
            );
            if let Some(invention) = invention {
                favour(&mut offered, invention);
            }
            let candidates =
                Candidates::new(theory, self.sources.job.goal(), proc, !repairs.has(Repair::FreeSettings));
            let (nodes, budget) = (self.sources.effort.nodes(), self.sources.job.budget);
            let palette = &Palette::new(theory, definitions, offered, candidates, nodes, budget);
            let shaper = Shaper {
                palette,
                needs: self.sources.needs,
                repairs,
                proc,
                point,
                exact: self.sources.job.goal().exact,
            };
            let calls: Vec<&Call> = point.calls.calls.iter().collect();
            let by_origin = repairs.has(Repair::ContractForEachCall);
            let new = match self.sources.given {
                Some((given, contract)) if given == proc => {
                    Shaper { exact: false, ..shaper }.given(contract, &calls)
                }
                _ => self
                    .of_calls(&shaper, &calls, by_origin)
                    .or_else(|| self.of_calls(&shaper, &calls, !by_origin)),
            };
            all.push(if is_good(&new) { new } else { old.flatten().or(new) });
        }
        all
    }

    fn of_calls(&self, shaper: &Shaper, calls: &[&Call], by_origin: bool) -> Option<Vec<Shape>> {
        let mut groups: BTreeMap<Option<Span>, Vec<&Call>> = BTreeMap::new();
        for call in calls {
            groups.entry(by_origin.then_some(call.origin)).or_default().push(call);
        }
        let shapes =
            groups.into_values().map(|group| shaper.shapes(&thinned(group, self.sources.effort.calls())));
        Some(merged(shapes.collect::<Option<_>>()?))
    }
}

fn is_good(shapes: &Option<Vec<Shape>>) -> bool {
    shapes.as_ref().is_some_and(|shapes| !shapes.iter().any(Shape::buries_pointer))
}

/// The shapes of several groups in one list, the most demanding first and each precondition once.
fn merged(mut groups: Vec<Vec<Shape>>) -> Vec<Shape> {
    groups.sort_by_key(|shapes| {
        shapes.iter().map(|shape| (std::cmp::Reverse(shape.pre.heap.atoms.len()), shape.pre.cost)).min()
    });
    let mut shapes: Vec<Shape> = Vec::new();
    for shape in groups.into_iter().flatten() {
        if !shapes.iter().any(|earlier| earlier.pre.heap == shape.pre.heap) {
            shapes.push(shape);
        }
    }
    shapes
}

//! Draws a draft from the tables, has it proved, and repairs it until it is.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::draft::{Draft, Setback};
use super::needs::Needs;
use super::offer::{favour, offered};
use super::place::Templates;
use super::points::Points;
use super::repair::{Agenda, Repair, Repairs};
use super::shape::{Shape, Shaper};
use crate::ir::{Contract, Learned, Predicate, ProcId, Span, SymbolicHeap};
use crate::learn::invent::{Invention, Known, invent};
use crate::learn::numbers::Level;
use crate::learn::shape::{Candidates, Palette, has_ways_back, with_segments_from};
use crate::prove::{Job, Limit, Proof, Theory};
use crate::rules::{Predicates, RuleSet};
use crate::tables::{Call, Roles, thinned};

/// The contracts that a draft ends in and their proof, or where it got stuck.
pub type Finished = Result<(Learned, Proof), Setback>;

/// How hard a search tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Likely,
    All,
}

impl Effort {
    /// The calls of one procedure that shapes are made from.
    pub fn calls(self) -> usize {
        if self == Effort::All { 192 } else { 96 }
    }

    /// The drafts that are given to the prover.
    fn drafts(self) -> usize {
        if self == Effort::All { 28 } else { 5 }
    }
}

/// Gives the extended theory with these predicates after its own.
type Further<'a> = dyn Fn(&[Predicate]) -> &'a Theory<'a> + 'a;

/// The search for the contracts of one job.
pub struct Search<'a, 'p> {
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

/// What is worked out once for all drafts, when the first one needs it.
#[derive(Default)]
struct Definitions<'a> {
    /// The predicates as the rules read them: the program's, the extended theory's, and those with the invented.
    read: [OnceCell<Predicates<'a>>; 3],
    invented: OnceCell<Option<(Invention, &'a Theory<'a>)>>,
}

impl<'a> Search<'a, '_> {
    /// Tries one draft after another, until `finish` proves the entry with one. The error is the setback that
    /// says most.
    pub fn run(
        &self,
        finish: &mut dyn FnMut(&Draft<'a>) -> Finished,
    ) -> Result<(Learned, Proof), Option<Setback>> {
        let (definitions, mut agenda) = (Definitions::default(), Agenda::new());
        let mut shaped: BTreeMap<Repairs, (&Theory, Vec<Shape>)> = BTreeMap::new();
        let (mut tried, mut telling) = (Vec::new(), None);
        while let Some(repairs) = agenda.next() {
            if !self.can_matter(&repairs)
                || repairs.has(Repair::Invent) && self.invented(&definitions).is_none()
            {
                continue;
            }
            let (theory, shapes) =
                shaped.entry(repairs.spatial()).or_insert_with(|| self.shapes(&repairs, &definitions));
            let draft =
                (shapes.first().map(|_| repairs.level()), theory.program.predicates.len(), outline(shapes));
            if tried.contains(&draft) {
                continue;
            }
            tried.push(draft);
            let templates = Templates {
                deadline: self.job.budget.deadline(),
                level: repairs.level(),
                constants: &self.needs.constants,
                stated: &self.needs.stated,
            };
            let draft = Draft::new(theory, shapes.clone(), self.points, &templates);
            let setback = match finish(&draft) {
                Ok(done) => return Ok(done),
                Err(setback) => setback,
            };
            if std::env::var_os("TRACE").is_some() {
                // TRACE
                let learned = draft.contracts(&self.job, |_| false); // TRACE
                eprintln!(
                    "--- {repairs:?}: {:?} line {} {:?}",
                    setback.failure.obligation, setback.failure.span.line, setback.failure.task
                ); // TRACE
                for (proc, c) in if std::env::var("TRACE").unwrap() == "2" {
                    &setback.learned.contracts
                } else {
                    &learned.contracts
                } {
                    eprintln!(
                        "   L{} {}",
                        theory.program.procedures[*proc].span.line,
                        crate::ir::print::contract(theory.program, *proc, c)
                    );
                } // TRACE
                if let Some(d) = setback.failure.describe(theory.program) {
                    let mut p = crate::ir::print::Printer::new(theory.program, None, &d.logicals);
                    d.logicals.indices().for_each(|l| p.known(l));
                    eprintln!(
                        "   known {}\n   missing {:?}",
                        p.formula(&d.known.into()),
                        d.missing.map(|m| p.formula(&m.into()))
                    );
                } // TRACE
            } // TRACE
            agenda.repair(&repairs, &setback.failure, theory.program, self.needs);
            let is_hopeless =
                repairs.level() == Level::Plain && setback.failure.limit() == Some(Limit::Steps);
            if tried.len() <= 2 && (telling.is_none() || setback.failure.limit().is_none()) {
                telling = Some(setback);
            }
            if is_hopeless || self.job.budget.is_late() || tried.len() == self.effort.drafts() {
                break;
            }
        }
        Err(telling)
    }

    /// Whether the job has what each repair works with.
    fn can_matter(&self, repairs: &Repairs) -> bool {
        !(repairs.has(Repair::Meanings) && self.rules.features.is_empty()
            || repairs.has(Repair::Convert) && self.needs.spent.is_empty()
            || repairs.level() == Level::Stated && self.needs.stated.is_empty())
    }

    /// The predicates that the graphs of all points suggest, and the theory with them and their segments.
    fn invented<'d>(&self, definitions: &'d Definitions<'a>) -> &'d Option<(Invention, &'a Theory<'a>)> {
        definitions.invented.get_or_init(|| {
            let further = self.further?;
            let extended = (self.extended)();
            let read = definitions.read[1].get_or_init(|| Predicates::new(extended.program, self.rules));
            let known =
                Known { program: extended.program, definitions: read, wanted: &self.needs.predicates };
            let points = self.points.values().flat_map(|point| [&point.entry, &point.exit]);
            let invention = invent(known, &Roles::of(extended.program, points))?;
            let count = extended.program.predicates.len();
            let program = with_segments_from(further(&invention.predicates), count);
            Some((invention, further(&program.predicates.raw[count..])))
        })
    }

    /// The shapes of all procedures, and their theory. Where a shape buries a reference that is used, no proof is
    /// needed to know that it has to be wider.
    fn shapes(&self, repairs: &Repairs, definitions: &Definitions<'a>) -> (&'a Theory<'a>, Vec<Shape>) {
        let flat = |shapes: Shapes| shapes.into_iter().flatten().flatten().collect();
        if ![Repair::Segments, Repair::Backward, Repair::Invent].iter().any(|&repair| repairs.has(repair)) {
            let own = self.shapes_in(self.job.theory, &definitions.read[0], None, repairs, None);
            if own.iter().all(is_good) {
                return (self.job.theory, flat(own));
            }
        }
        let (theory, read, invention) = match definitions.invented.get() {
            Some(Some((invention, theory))) if repairs.has(Repair::Invent) => {
                (*theory, &definitions.read[2], Some(invention))
            }
            _ => ((self.extended)(), &definitions.read[1], None),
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
        let definitions = definitions.get_or_init(|| Predicates::new(theory.program, self.rules));
        let mut earlier = earlier.map(Vec::into_iter);
        let mut all = Vec::new();
        for (&proc, point) in self.points {
            let old = earlier.as_mut().and_then(Iterator::next);
            if old.as_ref().is_some_and(is_good) {
                all.extend(old);
                continue;
            }
            let mut offered = offered(repairs, theory, self.job.theory.program.predicates.len(), self.needs);
            if let Some(invention) = invention {
                favour(&mut offered, invention);
            }
            let candidates =
                Candidates::new(theory, self.job.goal(), proc, !repairs.has(Repair::FreeSettings));
            let palette = &Palette::new(theory, definitions, offered, candidates, self.job.budget);
            let shaper =
                Shaper { palette, needs: self.needs, repairs, proc, point, exact: self.job.goal().exact };
            let calls: Vec<&Call> = point.calls.calls.iter().collect();
            let by_origin = repairs.has(Repair::ContractForEachCall);
            let new = match self.given {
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
        let shapes = groups.into_values().map(|group| shaper.shapes(&thinned(group, self.effort.calls())));
        Some(merged(shapes.collect::<Option<_>>()?))
    }
}

/// What tells one draft's shapes from another's.
fn outline(shapes: &[Shape]) -> Vec<SymbolicHeap> {
    let sketches = shapes.iter().flat_map(|shape| [&shape.pre].into_iter().chain(&shape.posts));
    sketches.map(|sketch| sketch.heap.clone()).collect()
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

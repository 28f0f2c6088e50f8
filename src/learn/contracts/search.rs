//! Draws a draft from the tables, has it proved, and repairs it until it is.

use std::collections::BTreeMap;

use super::dimensions::Templates;
use super::draft::{Draft, Setback};
use super::drawing::{Drawing, Effort, Sources};
use super::repair::{Agenda, Diagnosis, Repair, Repairs};
use super::shape::Shape;
use crate::ir::{Expr, Learned, ProcId, SymbolicHeap};
use crate::learn::numbers::Level;
use crate::learn::shape::Sketch;
use crate::prove::{Limit, Proof, Task, Theory};
use crate::tables::Measured;

/// The side of a search that may run the program and the prover.
pub trait Examiner<'a> {
    /// Makes a draft inductive, and proves the entry with it.
    fn prove(&mut self, draft: &Draft<'a>) -> Result<(Learned, Proof), Setback>;

    /// The conditions on the terms of a precondition that tell the states from which its procedure passes from
    /// those from which it fails. `setback` is a failed proof that started in it.
    fn telling_features(
        &mut self,
        _: &Theory,
        _: ProcId,
        _: &Sketch,
        _setback: Option<&Setback>,
    ) -> Vec<Expr> {
        Vec::new()
    }

    /// The measures of whole structures that tell those states apart.
    fn telling_measures(&mut self, _: &Theory, _: ProcId, _: &Sketch, _: &Setback) -> Vec<Measured> {
        Vec::new()
    }
}

/// A function that proves drafts is an examiner that runs no mutants.
impl<'a, F: FnMut(&Draft<'a>) -> Result<(Learned, Proof), Setback>> Examiner<'a> for F {
    fn prove(&mut self, draft: &Draft<'a>) -> Result<(Learned, Proof), Setback> {
        self(draft)
    }
}

/// The first drafts of a search are nearest to what a person would write, so their failures say most.
const TELLING: usize = 2;

/// What tells one draft from another.
#[derive(PartialEq)]
struct Outline {
    level: Option<Level>,
    predicates: usize,
    heaps: Vec<SymbolicHeap>,
    chosen: Vec<Expr>,
    has_folds: bool,
}

/// The drafts that have failed for one entry. Weeding ends at the same facts whichever graphs it starts from, so
/// a search with more graphs need not try them again.
#[derive(Default)]
pub struct Failed(Vec<(Outline, Diagnosis)>);

/// Tries one draft after another, until the entry is proved with one. The error is the setback that says most.
pub fn search<'a>(
    sources: &Sources<'a, '_>,
    examiner: &mut dyn Examiner<'a>,
    failed: &mut Failed,
) -> Result<(Learned, Proof), Option<Setback>> {
    let Sources { job, needs, points, effort, .. } = *sources;
    let (drawing, mut agenda) = (Drawing::new(sources), Agenda::new(effort == Effort::Measures));
    let mut drawn: BTreeMap<Repairs, (&Theory, Vec<Shape>)> = BTreeMap::new();
    let mut tried = Vec::new();
    let mut setbacks: Vec<(Repairs, Setback)> = Vec::new();
    while tried.len() < effort.drafts()
        && let Some(repairs) = agenda.next()
    {
        if matches!(repairs.invention(), Some(Repair::Measure(_))) {
            drawing.rank_measures(|| {
                let Some((earlier, setback)) = setbacks.first() else { return Vec::new() };
                let (Task::Contract(index), (theory, shapes)) =
                    (setback.failure.task, &drawn[&earlier.spatial()])
                else {
                    return Vec::new();
                };
                let Some(shape) = shapes.get(index) else { return Vec::new() };
                examiner.telling_measures(theory, shape.proc, &shape.pre, setback)
            });
        }
        if !can_matter(&repairs, sources)
            || repairs.invention().is_some_and(|it| drawing.invented(it).is_none())
        {
            continue;
        }
        let (theory, shapes) = drawn.entry(repairs.spatial()).or_insert_with(|| drawing.shapes(&repairs));
        let mut chosen = Vec::new();
        if repairs.has(Repair::Classify) {
            let last = setbacks.iter().rev().find(|earlier| earlier.0.spatial() == repairs.spatial());
            for (index, shape) in shapes.iter().enumerate() {
                let own =
                    last.map(|(_, setback)| setback).filter(|it| it.failure.task == Task::Contract(index));
                chosen.push(examiner.telling_features(theory, shape.proc, &shape.pre, own));
            }
        }

        // A repair that changes nothing needs no proof.
        let outline = Outline {
            level: shapes.first().map(|_| repairs.level()),
            predicates: theory.program.predicates.len(),
            heaps: heaps(shapes),
            chosen: chosen.concat(),
            has_folds: repairs.has_folds(),
        };
        let earlier = failed.0.iter().position(|(other, _)| *other == outline);
        if earlier.is_some_and(|index| tried.contains(&index)) {
            continue;
        }
        tried.push(earlier.unwrap_or(failed.0.len()));
        if let Some(index) = earlier.filter(|_| setbacks.len() >= TELLING) {
            agenda.repair(&repairs, failed.0[index].1, needs);
            continue;
        }

        // A postcondition that is sought for its own sake has no goal to suggest terms, and no failure to ask for them.
        let has_folds = repairs.has_folds() || sources.given.is_some() && needs.has_contents;
        let templates = Templates {
            deadline: job.budget.deadline(),
            level: repairs.level(),
            constants: &needs.constants,
            stated: &needs.stated,
            literals: &needs.literals,
            contents: if has_folds { drawing.folds() } else { &needs.contents },
            has_contents: needs.has_contents,
            chosen: &chosen,
        };
        let draft = Draft::new(theory, job.entry, shapes.clone(), points, &templates, &needs.restated);
        let setback = match examiner.prove(&draft) {
            Ok(proved) => return Ok(proved),
            Err(setback) => setback,
        };
        let diagnosis = Diagnosis::of(&setback.failure, theory.program);
        agenda.repair(&repairs, diagnosis, needs);
        if earlier.is_none() {
            failed.0.push((outline, diagnosis));
        }
        let is_hopeless = repairs.level() == Level::Plain && setback.failure.limit() == Some(Limit::Steps);
        setbacks.push((repairs, setback));
        if is_hopeless || job.budget.is_late() {
            break;
        }
    }
    if let Some(nearest) = setbacks.iter().position(|(_, setback)| setback.lacks_rank()) {
        return Err(Some(setbacks.swap_remove(nearest).1));
    }
    setbacks.truncate(TELLING);
    let telling = setbacks.iter().rposition(|(_, setback)| setback.failure.limit().is_none()).unwrap_or(0);
    Err(setbacks.into_iter().nth(telling).map(|(_, setback)| setback))
}

/// Whether the job has what each repair works with.
fn can_matter(repairs: &Repairs, sources: &Sources) -> bool {
    !(repairs.has(Repair::Meanings) && sources.rules.features.is_empty()
        || repairs.has(Repair::Folds) && !sources.needs.has_contents
        || repairs.has(Repair::Convert) && sources.needs.spent.is_empty()
        || repairs.level() == Level::Stated && sources.needs.stated.is_empty())
}

fn heaps(shapes: &[Shape]) -> Vec<SymbolicHeap> {
    let sketches = shapes.iter().flat_map(|shape| [&shape.pre].into_iter().chain(&shape.posts));
    sketches.map(|sketch| sketch.heap.clone()).collect()
}

//! Learns an inductive contract for each recursive procedure and loop.
//!
//! The heaps at entries and exits of activations give each contract its *shape*. The numbers in them give
//! a first set of pure *facts*, which the prover's counterexamples weaken until it is inductive. What the
//! proof does not use is then dropped.

mod affine;
mod backward;
mod cases;
mod describe;
mod draft;
mod finish;
mod given;
mod hull;
mod instance;
mod needs;
mod palette;
mod place;
mod region;
mod samples;
mod segments;
mod settings;
mod shape;
mod sketch;
mod strategy;
mod uses;

use std::cell::OnceCell;
use std::collections::BTreeMap;

pub use draft::{Draft, Setback};
pub use needs::Needs;
pub use samples::Samples;
pub use segments::with_segments;
pub use strategy::Effort;

use self::hull::Level;
use self::palette::{Instances, Palette};
use self::place::Templates;
use self::samples::Sample;
use self::settings::Candidates;
use self::shape::{Shape, Shaper};
use self::strategy::Strategy;
use crate::ir::{Assertion, Learned, Span};
use crate::prove::{Job, Limit, Proof, Theory};

/// Samples of one procedure that shapes are made from.
const SAMPLES: usize = 96;

/// Nodes that the search for the shapes of one procedure may visit.
const NODES: u32 = 12_000;

/// The contracts that a draft ends in and their proof, or where it got stuck.
pub type Finished = Result<(Learned, Proof), Setback>;

/// The search for the contracts of one job.
pub struct Search<'a> {
    /// Its theory is the program's own, and it has nothing learned.
    pub job: Job<'a>,
    pub needs: &'a Needs,
    /// The theory with derived segments, which is only built when asked for.
    pub extended: &'a dyn Fn() -> &'a Theory<'a>,
    /// The meanings of the user's features, as further facts to try.
    pub meanings: &'a [Assertion],
    pub effort: Effort,
}

impl<'a> Search<'a> {
    /// Tries one kind of contracts after another, until `finish` proves the entry with a draft. The error
    /// is the setback that says most.
    pub fn run(
        &self,
        samples: &Samples,
        finish: &mut dyn FnMut(&Draft<'a>) -> Finished,
    ) -> Result<(Learned, Proof), Option<Setback>> {
        let instances = (Instances::new(self.job.theory), OnceCell::new());
        let extended = || instances.1.get_or_init(|| Instances::new((self.extended)()));
        let mut shaped: Vec<(Strategy, &Theory, Vec<Shape>)> = Vec::new();
        let (mut tried, mut telling) = (Vec::new(), None);
        for (strategy, level) in strategy::attempts(self.effort, self.needs) {
            if !shaped.iter().any(|(known, ..)| *known == strategy) {
                // Derived segments are on offer only if the program's own predicates fall short.
                let own = (!strategy.segments).then(|| self.shapes(&instances.0, samples, strategy));
                let (theory, shapes) = match own.filter(|shapes| shapes.iter().all(is_good)) {
                    Some(shapes) => (self.job.theory, shapes),
                    None => {
                        (extended().theory, self.shapes_in_either_direction(extended(), samples, strategy))
                    }
                };
                shaped.push((strategy, theory, shapes.into_iter().flatten().flatten().collect()));
            }
            let Some((_, theory, shapes)) = shaped.iter().find(|(known, ..)| *known == strategy) else {
                continue;
            };
            let sketches = shapes.iter().flat_map(|shape| [&shape.pre].into_iter().chain(&shape.posts));
            let heaps: Vec<_> = sketches.map(|sketch| sketch.heap.clone()).collect();
            let key = (shapes.first().map(|_| level), (theory.program.predicates.len(), heaps));
            if tried.iter().any(|(higher, same)| *higher >= key.0 && *same == key.1) {
                continue;
            }
            tried.push(key);
            let templates = Templates {
                deadline: self.job.budget.deadline(),
                level,
                constants: &self.needs.constants,
                meanings: self.meanings,
                stated: &self.needs.stated,
            };
            let draft = Draft::new(theory, shapes.clone(), &templates);
            let setback = match finish(&draft) {
                Ok(done) => return Ok(done),
                Err(setback) => setback,
            };
            let stop = self.job.budget.is_late()
                || level == Level::Plain && setback.failure.limit() == Some(Limit::Steps);
            if tried.len() <= 2 && (telling.is_none() || setback.failure.limit().is_none()) {
                telling = Some(setback);
            }
            if stop {
                break;
            }
        }
        Err(telling)
    }

    /// Looks backward from the variables only for the procedures whose heaps do not lie ahead of them.
    fn shapes_in_either_direction(
        &self,
        instances: &Instances,
        samples: &Samples,
        strategy: Strategy,
    ) -> Vec<Option<Vec<Shape>>> {
        let forward = self.shapes(instances, samples, strategy);
        if strategy.backward || forward.iter().all(is_good) || !backward::is_possible(instances.theory) {
            return forward;
        }
        let backward = self.shapes(instances, samples, Strategy { backward: true, ..strategy });
        let better =
            |(forward, backward)| if is_good(&forward) || !is_good(&backward) { forward } else { backward };
        forward.into_iter().zip(backward).map(better).collect()
    }

    /// The shapes of each procedure; `None` for one whose samples cannot be described.
    fn shapes(
        &self,
        instances: &Instances,
        samples: &Samples,
        strategy: Strategy,
    ) -> Vec<Option<Vec<Shape>>> {
        let (theory, own) = (instances.theory, self.job.theory.program.predicates.len());
        let palette = |proc| {
            let predicates = strategy.palette(theory, own, self.needs);
            let candidates = Candidates::new(theory, self.job.goal(), proc, !strategy.ghosts);
            Palette {
                theory,
                instances,
                predicates,
                candidates,
                nodes: NODES.into(),
                budget: self.job.budget,
            }
        };
        let mut all = Vec::new();
        if let Some(given) = &samples.given {
            let palette = palette(given.proc);
            all.push(given.shapes(&Shaper {
                palette: &palette,
                needs: self.needs,
                strategy,
                proc: given.proc,
                exact: false,
            }));
        }
        for (&proc, samples) in &samples.of {
            let palette = palette(proc);
            let shaper =
                Shaper { palette: &palette, needs: self.needs, strategy, proc, exact: self.job.goal().exact };
            let describe = |by_origin: bool| {
                let mut groups: BTreeMap<Option<Span>, Vec<&Sample>> = BTreeMap::new();
                for sample in samples {
                    groups.entry(by_origin.then_some(sample.origin)).or_default().push(sample);
                }
                let limit = if self.effort == Effort::All { 2 * SAMPLES } else { SAMPLES };
                groups.values_mut().for_each(|group| thin(group, limit));
                let shapes = groups.values().map(|group| shaper.shapes(group)).collect::<Option<Vec<_>>>()?;
                Some(merged(shapes))
            };
            all.push(describe(strategy.by_origin).or_else(|| describe(!strategy.by_origin)));
        }
        all
    }
}

fn is_good(shapes: &Option<Vec<Shape>>) -> bool {
    shapes.as_ref().is_some_and(|shapes| !shapes.iter().any(Shape::buries_pointer))
}

/// Keeps about `limit` samples: the first, which are the smallest, the latest, which come from
/// counterexamples, and an even choice of the others.
fn thin(samples: &mut Vec<&Sample>, limit: usize) {
    let (count, mut at) = (samples.len(), 0);
    samples.retain(|_| {
        at += 1;
        at <= limit / 4 || at + limit / 8 > count || at % count.div_ceil(limit * 3 / 4) == 0
    });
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

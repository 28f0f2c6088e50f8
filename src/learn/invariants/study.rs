//! The graphs of one learning point with their labels, and the rounds of fitting and mutating.

use fastrand::Rng;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::mutate::{Mutation, Rebuilder, Seed};
use super::places::Place;
use super::regions::{FEW_REGIONS, Piece};
use super::{Context, Missing};
use crate::facts::Graph;
use crate::front::Diagnostic;
use crate::ir::{Invariant, Type};
use crate::report::{Mutant, Round};
use crate::run::{Cell, Heap, Outcome, Snapshot, Status, Stop, Value};
use crate::tables::{GraphId, Meanings, Tables};

/// The most rounds of mutation in one call of the learner.
const MAX_ROUNDS: usize = 10;
/// An invariant is stable after this many rounds in a row that did not change it.
const QUIET_ROUNDS: usize = 2;
/// How many graphs are mutated in a round, and how many are built anew.
const SEEDS: usize = 3;
const REBUILT: usize = 16;
/// The most graphs from tests that are kept, and the most cells in one.
const MAX_TESTED: usize = 300;
const MAX_CELLS: usize = 400;

/// How the rest of the entry fares from a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// It has not been run, since so far it has none of the shapes that were tried.
    Unknown,
    /// A test within the precondition reaches it, and passes.
    Reached,
    Passes,
    Fails,
    /// The run says nothing.
    Silent,
}

/// A graph that the guess admits, with the indices of its piece and region.
type Member = (GraphId, (usize, usize));

/// How a graph that no test gave was made.
#[derive(Clone, Copy)]
enum Origin {
    Mutant(GraphId, Mutation),
    Rebuilt,
}

pub struct Study<'a> {
    pub place: Place,
    pub tables: Tables<'a>,
    pub labels: IndexVec<GraphId, Label>,
    /// The least level of features that has been enough so far.
    pub level: usize,
    /// How many values of features have been worked out.
    pub work: usize,
    pub guess: Result<Vec<Piece>, Missing>,
    pub meanings: Meanings,
    pub history: Vec<Round>,
    /// A later invariant that stands for the rest of the entry, so that a long entry is not run to its end.
    pub horizon: Option<Invariant>,
    origins: FxHashMap<GraphId, Origin>,
    /// The graphs that have been mutated.
    spent: FxHashSet<GraphId>,
    /// The graphs that the guess has not been checked against.
    news: Vec<GraphId>,
    rebuilder: Option<Rebuilder<'a>>,
    quiet: usize,
    /// The most cells and the largest number in a graph that a test reached.
    largest: (usize, u64),
    rng: Rng,
}

impl<'a> Study<'a> {
    pub(super) fn new(context: &Context<'a>, place: Place) -> Self {
        let Context { program, contract, runner, rules, .. } = context;
        let mut tables = Tables::new(program, runner.checker(), rules, place.vocabulary(context));
        let named = contract.requires.predicates().chain(contract.ensures.predicates());
        tables.preds = program.predicates_under(
            program.predicates_under(named).into_iter().chain(program.predicates.indices()),
        );
        tables.exact = contract.exact;
        Study {
            rng: Rng::with_seed(context.settings.seed ^ (place.before as u64) << 32),
            place,
            tables,
            labels: IndexVec::new(),
            level: 0,
            work: 0,
            guess: Err(Missing::Unreached),
            meanings: Meanings::default(),
            history: Vec::new(),
            horizon: None,
            origins: FxHashMap::default(),
            spent: FxHashSet::default(),
            news: Vec::new(),
            rebuilder: None,
            quiet: 0,
            largest: (0, 0),
        }
    }

    /// Takes in the state of a test, unless it is too large or too many are waiting for the next fit.
    pub fn observe(&mut self, snapshot: &Snapshot, is_reached: bool) {
        if self.news.len() >= MAX_TESTED || snapshot.heap.cells.len() > MAX_CELLS {
            return;
        }
        let id = self.add(self.place.graph(snapshot), None);
        if is_reached && std::mem::replace(&mut self.labels[id], Label::Reached) != Label::Reached {
            let (cells, number) = self.size(id);
            self.largest = (self.largest.0.max(cells), self.largest.1.max(number));
            self.news.extend((!self.news.contains(&id)).then_some(id));
        }
    }

    fn add(&mut self, graph: Graph, origin: Option<Origin>) -> GraphId {
        let id = self.tables.add(graph);
        if id == self.labels.next_idx() {
            self.labels.push(Label::Unknown);
            self.news.push(id);
            self.origins.extend(origin.map(|origin| (id, origin)));
        }
        id
    }

    fn size(&self, id: GraphId) -> (usize, u64) {
        let numbers = self.tables.vocabulary.within(0).filter_map(|root| self.tables.value(id, root));
        (self.tables.heap(id).cells.len(), numbers.map(i64::unsigned_abs).max().unwrap_or(0))
    }

    pub fn labelled(&self, label: Label) -> Vec<GraphId> {
        self.labels.indices().filter(|&id| self.labels[id] == label).collect()
    }

    /// Runs the rest of the entry from a graph, unless that has been done. Running out of steps is a failure
    /// if the graph is no larger than those of the tests, which needed far fewer.
    pub(super) fn label(&mut self, context: &Context, id: GraphId) -> Label {
        if self.labels[id] == Label::Unknown {
            let snapshot = self.place.snapshot(context, self.tables.graph(id));
            let (cells, number) = self.size(id);
            let is_small = cells <= self.largest.0 + 2 && number <= self.largest.1.saturating_add(2);
            let horizon = self.horizon.as_ref();
            let run = |snapshot| context.resumer.resume_until(&snapshot, horizon.map(|it| it.before));
            self.labels[id] = match snapshot.map(run) {
                Some(Ok(later)) => horizon
                    .and_then(|invariant| context.runner.satisfies(&later, &invariant.assertion))
                    .map_or(Label::Silent, |holds| if holds { Label::Passes } else { Label::Fails }),
                Some(Err(Outcome::Passed)) => Label::Passes,
                Some(Err(Outcome::Failed(_))) => Label::Fails,
                Some(Err(Outcome::Inconclusive(Stop::Steps | Stop::Memory))) if is_small => Label::Fails,
                _ => Label::Silent,
            };
        }
        self.labels[id]
    }

    /// Fits and mutates until the guess is stable, or until there is none.
    pub(super) fn refine(&mut self, context: &Context<'a>) {
        if let Err(missing) = self.rounds(context) {
            self.guess = Err(missing);
        }
    }

    fn rounds(&mut self, context: &Context<'a>) -> Result<(), Missing> {
        if let Some(name) = &self.place.overwritten {
            return Err(Missing::EntryValue(name.clone()));
        }
        if matches!(self.guess, Err(Missing::Unreached)) && self.labels.raw.contains(&Label::Reached) {
            self.news.clear();
            self.refit(context, None)?;
        }
        for round in 0..=MAX_ROUNDS {
            match self.contradiction(context)? {
                Some(id) => self.refit(context, Some(id))?,
                None => self.quiet += usize::from(round > 0),
            }
            if !context.settings.mutation
                || context.settings.is_late()
                || self.guess.is_err()
                || self.quiet >= QUIET_ROUNDS
                || round == MAX_ROUNDS
            {
                break;
            }
            self.mutate(context)?;
        }
        Ok(self.test_meanings()?)
    }

    fn test_meanings(&mut self) -> Result<(), Diagnostic> {
        self.guess
            .iter()
            .flatten()
            .try_for_each(|piece| self.meanings.test(&piece.catalogue, &mut self.tables))
    }

    /// Whether the guess has so many regions that it probably only fits the tables, and needs harder tests.
    pub fn is_suspect(&self) -> bool {
        self.guess.iter().flatten().map(|piece| piece.regions.len()).sum::<usize>() > FEW_REGIONS
    }

    fn refit(&mut self, context: &Context, cause: Option<GraphId>) -> Result<(), Missing> {
        (self.guess, self.quiet, self.rebuilder) = (Ok(self.fit(context)?), 0, None);
        self.test_meanings()?;
        if context.settings.detail {
            let mutant = cause.map(|id| self.mutant(context, id));
            self.history.push(Round { text: self.translate(context, &|_| false).text(context), mutant });
        }
        Ok(())
    }

    fn mutant(&self, context: &Context, id: GraphId) -> Mutant {
        let change = match self.origins.get(&id) {
            Some(&Origin::Mutant(seed, mutation)) => self.seed(context, seed).describe(mutation),
            Some(Origin::Rebuilt) => "a new state that satisfies the invariant".into(),
            None => "a further test".into(),
        };
        Mutant { change, passed: self.labels[id] != Label::Fails, state: self.tables.state(id) }
    }

    /// Those of the graphs that the guess admits, each with its piece and region.
    fn members(&mut self, ids: &[GraphId]) -> Result<Vec<Member>, Diagnostic> {
        let mut found = Vec::new();
        for (index, piece) in self.guess.iter().flatten().enumerate() {
            found.extend(
                piece.members(&mut self.tables, ids)?.into_iter().map(|(id, region)| (id, (index, region))),
            );
        }
        Ok(found)
    }

    /// A new graph that the guess gets wrong.
    fn contradiction(&mut self, context: &Context) -> Result<Option<GraphId>, Diagnostic> {
        let news = std::mem::take(&mut self.news);
        let inside: Vec<GraphId> = self.members(&news)?.into_iter().map(|member| member.0).collect();
        let is_lost = |id: &GraphId| self.labels[*id] == Label::Reached && !inside.contains(id);
        let lost = news.into_iter().find(is_lost).filter(|_| self.guess.is_ok());
        Ok(lost.or_else(|| inside.into_iter().find(|&id| self.label(context, id) == Label::Fails)))
    }

    fn seed<'s>(&'s self, context: &Context<'s>, id: GraphId) -> Seed<'s> {
        Seed { program: context.program, place: &self.place, graph: self.tables.graph(id) }
    }

    /// Passing graphs that have not been mutated, from each region in turn: a smallest, then small ones at random.
    /// A suspect guess gets the largest too.
    fn seeds(&mut self) -> Result<Vec<GraphId>, Diagnostic> {
        let mut ids = [self.labelled(Label::Reached), self.labelled(Label::Passes)].concat();
        ids.retain(|id| !self.spent.contains(id));
        let (mut members, mut seeds) = (self.members(&ids)?, Vec::new());
        self.rng.shuffle(&mut members);
        let mut served = Vec::new();
        for turn in 0..SEEDS {
            let cost = |&(id, region): &Member| {
                let cells = self.tables.heap(id).cells.len();
                let misfit = match turn {
                    0 if self.spent.is_empty() => cells,
                    _ if turn > 0 && self.is_suspect() => usize::MAX - cells,
                    _ => usize::from(!(2..=8).contains(&cells)),
                };
                (
                    served.iter().filter(|&&other| other == region).count(),
                    misfit,
                    self.labels[id] != Label::Reached,
                )
            };
            let best =
                members.iter().filter(|member| !seeds.contains(&member.0)).min_by_key(|member| cost(member));
            served.extend(best.map(|member| member.1));
            seeds.extend(best.map(|member| member.0));
        }
        self.spent.extend(&seeds);
        Ok(seeds)
    }

    fn mutate(&mut self, context: &Context<'a>) -> Result<(), Diagnostic> {
        let pieces = self.guess.iter().flatten();
        let terms = pieces.flat_map(|piece| {
            piece.regions.iter().flatten().flat_map(|&feature| piece.catalogue.terms(feature))
        });
        let focus: Vec<usize> = terms.map(|term| term.index()).collect();
        for id in self.seeds()? {
            let mut rng = self.rng.fork();
            let seed = self.seed(context, id);
            let mutations = seed.mutations(&focus, &context.constants, &mut rng).into_iter();
            for (graph, mutation) in
                mutations.map(|mutation| (seed.apply(mutation), mutation)).collect::<Vec<_>>()
            {
                self.add(graph, Some(Origin::Mutant(id, mutation)));
            }
        }
        self.rebuild(context);
        Ok(())
    }

    fn rebuild(&mut self, context: &Context<'a>) {
        let mut rebuilder = self.rebuilder.take().unwrap_or_else(|| {
            Rebuilder::new(
                context,
                &self.place,
                &self.translate(context, &|_| false).assertion,
                self.rng.u64(..),
            )
        });
        let count = if self.is_suspect() { 8 * REBUILT } else { REBUILT };
        // A reference that the invariant says nothing of may point to a cell that is not owned.
        let free = |root: usize, heap: &mut Heap| -> Value {
            match self.place.roots[root].1.ty {
                Type::Ref(class) if self.rng.bool() => {
                    let fields = context.program.classes[class].fields.iter().map(|_| 0).collect();
                    heap.allocate(Cell { class, status: Status::Foreign, fields })
                }
                Type::Ref(_) => 0,
                Type::Bool => self.rng.i64(0..=1),
                Type::Int | Type::Opaque => self.rng.i64(-3..=6),
            }
        };
        for graph in rebuilder.graphs(count, free) {
            self.add(graph, Some(Origin::Rebuilt));
        }
        self.rebuilder = Some(rebuilder);
    }
}

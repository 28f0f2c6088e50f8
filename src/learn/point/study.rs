//! The rounds of fitting and mutating at one point.

use fastrand::Rng;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fit::{FEW_REGIONS, Fitter, Missing, Piece, ids_of};
use super::judge::{Judge, Label, Labelled};
use super::mutate::Seed;
use super::question::{Admit, Question};
use super::simplify::{Oracle, tidy};
use super::translate::{Translation, Writer};
use crate::facts::TermId;
use crate::front::Diagnostic;
use crate::ir::{Assertion, Formula, Type};
use crate::report::{Mutant, Round};
use crate::tables::{GraphId, Mutation, Tables, Value};

/// The most rounds of mutation in one call of [`Study::refine`].
const MAX_ROUNDS: usize = 10;
/// A guess is stable after this many rounds in a row that did not change it.
const QUIET_ROUNDS: usize = 2;
/// How many graphs are mutated in a round, and how many are built anew.
const SEEDS: usize = 3;
const REBUILT: usize = 16;
/// The most graphs from tests that wait for the next fit.
const MAX_TESTED: usize = 300;

/// A graph that the guess admits, with the indices of its piece and region.
type Member = (GraphId, (usize, usize));

/// How a graph that no test gave was made.
#[derive(Clone, Copy)]
enum Origin {
    Mutant(GraphId, Mutation),
    Rebuilt,
}

/// The graphs of one point with their labels, and the formula that fits them so far.
pub struct Study<'p, J> {
    pub(super) question: Question<'p>,
    pub(super) graphs: Labelled<J>,
    pub(super) fitter: Fitter,
    pub(super) guess: Result<Vec<Piece>, Missing>,
    pub(super) history: Vec<Round>,
    origins: FxHashMap<GraphId, Origin>,
    /// The graphs that have been mutated.
    spent: FxHashSet<GraphId>,
    /// The graphs that the guess has not been checked against.
    news: Vec<GraphId>,
    /// What new graphs are built from, until the guess changes.
    blueprint: Option<Assertion>,
    quiet: usize,
    rng: Rng,
}

impl<'p, J: Judge<'p>> Study<'p, J> {
    pub fn new(question: Question<'p>, judge: J) -> Self {
        Study {
            rng: Rng::with_seed(question.settings.seed),
            fitter: Fitter::new(),
            question,
            graphs: Labelled { judge, labels: IndexVec::new() },
            guess: Err(Missing::Unreached),
            history: Vec::new(),
            origins: FxHashMap::default(),
            spent: FxHashSet::default(),
            news: Vec::new(),
            blueprint: None,
            quiet: 0,
        }
    }

    pub fn judge(&self) -> &J {
        &self.graphs.judge
    }

    pub fn judge_mut(&mut self) -> &mut J {
        &mut self.graphs.judge
    }

    pub(super) fn tables(&self) -> &Tables<'p> {
        self.graphs.judge.tables()
    }

    /// The graphs that runs have reached, with `true`, and those from which they fail, with `false`.
    pub fn reached_and_failing(&self) -> Vec<(GraphId, bool)> {
        let label = |(id, label): (GraphId, &Option<Label>)| match label {
            Some(Label::Reached) => Some((id, true)),
            Some(Label::Fails) => Some((id, false)),
            _ => None,
        };
        self.graphs.labels.iter_enumerated().filter_map(label).collect()
    }

    /// How many values of features have been worked out.
    pub fn work(&self) -> usize {
        self.fitter.work
    }

    /// Gives up once [`Study::work`] is more than this.
    pub fn limit_work(&mut self, allowed: usize) {
        self.fitter.allowed = allowed;
    }

    /// Whether it is worth observing more tests before the next fit.
    pub fn has_room(&self) -> bool {
        self.news.len() < MAX_TESTED
    }

    /// Takes in a graph that the judge has put in the tables.
    pub fn observe(&mut self, id: GraphId, is_reached: bool) {
        self.note(id, None);
        if is_reached && !self.graphs.is(id, Label::Reached) {
            self.graphs.labels[id] = Some(Label::Reached);
            if !self.news.contains(&id) {
                self.news.push(id);
            }
        }
    }

    fn note(&mut self, id: GraphId, origin: Option<Origin>) {
        if let Some(origin) = origin
            && id >= self.graphs.labels.next_idx()
        {
            self.origins.insert(id, origin);
        }
        while id >= self.graphs.labels.next_idx() {
            self.news.push(self.graphs.labels.push(None));
        }
    }

    /// Fits and mutates until the guess is stable, or until there is none.
    pub fn refine(&mut self) {
        self.update();
        for _ in 0..MAX_ROUNDS {
            if !self.round() {
                break;
            }
        }
    }

    /// Fits the guess again if a new graph contradicts it. Returns whether one did.
    pub fn update(&mut self) -> bool {
        self.try_update().unwrap_or_else(|missing| {
            self.guess = Err(missing);
            true
        })
    }

    /// Tests the guess with mutants, and brings it up to date. Returns whether another round is worth making.
    pub fn round(&mut self) -> bool {
        let settings = self.question.settings;
        if !settings.mutation || settings.is_late() || self.guess.is_err() || self.quiet >= QUIET_ROUNDS {
            return false;
        }
        if let Err(error) = self.mutate() {
            self.guess = Err(error.into());
        } else if !self.update() {
            self.quiet += 1;
        }
        self.quiet < QUIET_ROUNDS
    }

    fn try_update(&mut self) -> Result<bool, Missing> {
        let news = std::mem::take(&mut self.news);
        let cause = match &self.guess {
            Ok(_) => match self.contradiction(&news)? {
                Some(id) => Some(id),
                None => return Ok(self.test_meanings(&news).map(|()| false)?),
            },
            Err(Missing::Unreached) if self.can_start() => None,
            Err(_) => return Ok(false),
        };
        self.guess = Ok(self.fitter.fit(&self.question, &mut self.graphs)?);
        self.quiet = 0;
        self.blueprint = None;
        if self.question.settings.detail {
            let text = self.translate(&|_| false).text(self.tables(), self.question.proc);
            self.history.push(Round { text, mutant: cause.map(|id| self.mutant(id)) });
        }
        Ok(true)
    }

    fn can_start(&self) -> bool {
        self.question.admit == Admit::Most || self.graphs.labels.raw.contains(&Some(Label::Reached))
    }

    /// One of these graphs that the guess gets wrong.
    fn contradiction(&mut self, ids: &[GraphId]) -> Result<Option<GraphId>, Diagnostic> {
        let inside: Vec<GraphId> = self.members(ids)?.into_iter().map(|member| member.0).collect();
        if let Some(&lost) =
            ids.iter().find(|id| self.graphs.is(**id, Label::Reached) && !inside.contains(id))
        {
            return Ok(Some(lost));
        }
        if let Some(&failing) = inside.iter().find(|&&id| self.graphs.label(id) == Label::Fails) {
            return Ok(Some(failing));
        }
        if self.question.admit == Admit::Reached {
            return Ok(None);
        }
        let mut outside = self.with_shape(ids);
        outside.retain(|id| !inside.contains(id));
        Ok(outside.into_iter().find(|&id| self.graphs.label(id) == Label::Passes))
    }

    /// Those of the graphs that have one of the guess's shapes.
    fn with_shape(&self, ids: &[GraphId]) -> Vec<GraphId> {
        self.guess.iter().flatten().flat_map(|piece| ids_of(&piece.shape.on(self.tables(), ids))).collect()
    }

    /// Holds the meaning of each user's feature against its rule, where the guess may come to use it.
    fn test_meanings(&mut self, ids: &[GraphId]) -> Result<(), Diagnostic> {
        let tables = self.graphs.judge.tables_mut();
        for piece in self.guess.iter().flatten() {
            let declared = piece.catalogue.declared();
            if !declared.is_empty() {
                let inside = ids_of(&piece.graphs(tables, ids)?);
                self.fitter.meanings.test(&declared, tables, &inside);
            }
        }
        Ok(())
    }

    /// Whether the guess has so many regions that it probably only fits the tables, and needs harder tests.
    pub fn is_suspect(&self) -> bool {
        self.guess.iter().flatten().map(|piece| piece.regions.len()).sum::<usize>() > FEW_REGIONS
    }

    /// The guess as a formula.
    pub(super) fn translate(&self, oracle: Oracle) -> Translation {
        let mut logicals = self.question.logicals.clone();
        let fixed = logicals.len();
        let mut unproved = Vec::new();
        let mut cases = Vec::new();
        for piece in self.guess.iter().flatten() {
            let features = (&*piece.shape, &piece.catalogue);
            let mut writer = Writer::new(features, self.tables(), &self.fitter.meanings, logicals, fixed);
            cases.extend(writer.regions(&piece.regions, oracle, &mut unproved));
            logicals = writer.logicals;
        }
        unproved.sort();
        unproved.dedup();
        let taken = &self.tables().program.procedures[self.question.proc].vars.raw;
        Translation {
            assertion: tidy(Assertion { logicals, formula: Formula { cases } }, fixed, taken),
            unproved,
        }
    }

    fn mutant(&self, id: GraphId) -> Mutant {
        let change = match self.origins.get(&id) {
            Some(&Origin::Mutant(seed, mutation)) => self.tables().statement(seed, mutation),
            Some(Origin::Rebuilt) => "a new state that satisfies the invariant".into(),
            None => "a further test".into(),
        };
        Mutant { change, passed: !self.graphs.is(id, Label::Fails), state: self.tables().state(id) }
    }

    /// Those of the graphs that the guess admits, each with its piece and region.
    pub(super) fn members(&mut self, ids: &[GraphId]) -> Result<Vec<Member>, Diagnostic> {
        let mut found = Vec::new();
        for (index, piece) in self.guess.iter().flatten().enumerate() {
            let members = piece.members(self.graphs.judge.tables_mut(), ids)?;
            found.extend(members.into_iter().map(|(id, region)| (id, (index, region))));
        }
        Ok(found)
    }

    /// Passing graphs that have not been mutated, from each region in turn: a smallest, then small ones at random.
    /// A suspect guess gets the largest too.
    fn seeds(&mut self) -> Result<Vec<GraphId>, Diagnostic> {
        let mut ids = [self.graphs.with(Label::Reached), self.graphs.with(Label::Passes)].concat();
        ids.retain(|id| !self.spent.contains(id));
        let mut members = self.members(&ids)?;
        self.rng.shuffle(&mut members);
        let mut seeds: Vec<Member> = Vec::new();
        for turn in 0..SEEDS {
            let cost = |&&(id, region): &&Member| {
                let cells = self.tables().cell_rows(id).len();
                let misfit = match turn {
                    0 if self.spent.is_empty() => cells,
                    _ if turn > 0 && self.is_suspect() => usize::MAX - cells,
                    _ => usize::from(!(2..=8).contains(&cells)),
                };
                let served = seeds.iter().filter(|seed| seed.1 == region).count();
                (served, misfit, !self.graphs.is(id, Label::Reached))
            };
            let unused = members.iter().filter(|member| seeds.iter().all(|seed| seed.0 != member.0));
            seeds.extend(unused.min_by_key(cost));
        }
        let mut seeds: Vec<GraphId> = seeds.into_iter().map(|seed| seed.0).collect();
        if self.question.admit == Admit::Most {
            // What passes outside the guess lies next to what fails.
            seeds.extend(self.rng.choice(self.graphs.with(Label::Fails)));
        }
        self.spent.extend(&seeds);
        Ok(seeds)
    }

    /// The variables that the chosen features speak of.
    fn focus(&self) -> Vec<TermId> {
        let mut found = Vec::new();
        for Piece { catalogue, regions, .. } in self.guess.iter().flatten() {
            for at in
                regions.iter().flatten().flat_map(|&feature| catalogue.terms_of(&catalogue.features[feature]))
            {
                let term = &catalogue.terms[at];
                found.extend(term.owner.map_or(term.path, |owner| owner.root));
            }
        }
        found
    }

    /// The constants, and the sizes and bounds of the structures in one graph.
    fn edges(&self, id: GraphId) -> Vec<Value> {
        let mut found = self.question.levels[0].constants.clone();
        for Piece { shape, .. } in self.guess.iter().flatten() {
            for (_, values) in shape.on(self.tables(), &[id]) {
                let terms = shape.terms.iter().zip(values.iter());
                let arguments = terms.filter(|(term, _)| term.owner.is_some() && term.ty == Type::Int);
                for edge in arguments.filter_map(|(_, range)| range.and_then(|it| it.lower().or(it.upper())))
                {
                    found.extend([-1, 0, 1].map(|step| edge.saturating_add(step)));
                }
            }
        }
        found
    }

    fn mutate(&mut self) -> Result<(), Diagnostic> {
        let focus = &self.focus();
        for id in self.seeds()? {
            let edges = &self.edges(id);
            let seed = Seed { tables: self.graphs.judge.tables(), id, focus, edges };
            for mutation in seed.mutations(&mut self.rng) {
                let mutant = self.graphs.judge.tables_mut().mutant(id, mutation);
                self.note(mutant, Some(Origin::Mutant(id, mutation)));
            }
        }
        self.rebuild();
        Ok(())
    }

    /// Has whole graphs built. They reach the corners of a formula that no single change of a tested graph does,
    /// such as an empty list whose length is also what a logical variable says.
    fn rebuild(&mut self) {
        let blueprint = match (self.blueprint.take(), self.question.admit, self.guess.as_deref()) {
            (Some(blueprint), ..) => blueprint,
            // A precondition can also be too strong, which only graphs outside it show.
            (None, Admit::Most, Ok([piece])) => piece.shape.assertion(),
            (None, ..) => self.translate(&|_| false).assertion,
        };
        let is_hard = self.is_suspect() && self.question.admit == Admit::Reached;
        for id in self.graphs.judge.build(&blueprint, if is_hard { 8 * REBUILT } else { REBUILT }) {
            self.note(id, Some(Origin::Rebuilt));
        }
        self.blueprint = Some(blueprint);
    }
}

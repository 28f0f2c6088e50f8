//! Fits regions to the labelled graphs of a point: first a shape, then the classifier among the graphs that
//! have it.

use std::cmp::Reverse;
use std::fmt;
use std::rc::Rc;

use super::features::{Catalogue, Family, Reach};
use super::judge::{Judge, Label, Labelled};
use super::question::{Admit, Question};
use super::shape::{Shape, Values};
use super::translate::Writer;
use crate::front::Diagnostic;
use crate::learn::classify::{Uncut, classify};
use crate::learn::matrix::Row;
use crate::report::{Inseparable, State};
use crate::tables::{GraphId, Meanings, Tables};

/// The most shapes in one formula.
const MAX_SHAPES: usize = 4;
/// With no more regions than this, nothing better is looked for.
pub const FEW_REGIONS: usize = 2;
/// The most rows of passing mutants that the classifier sees, where it need not admit them.
const MAX_PASSING: usize = 96;
/// The most regions of a precondition, and the most features in one. A longer one only fits the tests.
const MAX_REGIONS: usize = 3;
const MAX_FEATURES: usize = 4;

/// Why a point has no formula.
#[derive(Clone, Debug)]
pub enum Missing {
    /// No passing test gets there.
    Unreached,
    /// The postcondition needs the value that this parameter had at entry, and the body overwrites it.
    EntryValue(String),
    /// No feature cuts a state that a test reached from one that fails.
    Inseparable(Box<Inseparable>),
    /// No few shapes describe the states that tests reach, of which this is one.
    NoShape(State),
    /// A rule file reached a limit.
    Rules(Diagnostic),
    /// The search used up its work or its time.
    Limit,
}

impl From<Diagnostic> for Missing {
    fn from(error: Diagnostic) -> Missing {
        Missing::Rules(error)
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Missing::Unreached => write!(f, "no passing test reaches this point"),
            Missing::EntryValue(name) => {
                write!(f, "the postcondition needs the value that `{name}` had at entry")
            }
            Missing::Inseparable(_) => write!(f, "no feature tells a passing state from a failing one"),
            Missing::NoShape(state) => write!(f, "no predicate describes the state where {state}"),
            Missing::Rules(error) => error.fmt(f),
            Missing::Limit => write!(f, "the search for an invariant reached its limit"),
        }
    }
}

/// A shape, and the regions within it.
pub struct Piece {
    pub shape: Rc<Shape>,
    pub catalogue: Catalogue,
    /// Each is a conjunction of the catalogue's features.
    pub regions: Vec<Vec<usize>>,
}

impl Piece {
    /// Those of the graphs that have its shape, ready for [`Catalogue::row`].
    pub fn graphs(&self, tables: &mut Tables, ids: &[GraphId]) -> Result<Vec<(GraphId, Values)>, Diagnostic> {
        let graphs = self.shape.on(tables, ids);
        self.catalogue.prepare(tables, &ids_of(&graphs))?;
        Ok(graphs)
    }

    /// Those of the graphs that lie in one of its regions, each with the first such region.
    pub fn members(&self, tables: &mut Tables, ids: &[GraphId]) -> Result<Vec<(GraphId, usize)>, Diagnostic> {
        let mut found = Vec::new();
        for graph in self.graphs(tables, ids)? {
            let row = self.catalogue.row(tables, &graph);
            let is_inside = |region: &Vec<usize>| region.iter().all(|&feature| row(feature) == Some(true));
            found.extend(self.regions.iter().position(is_inside).map(|region| (graph.0, region)));
        }
        Ok(found)
    }
}

pub fn ids_of(graphs: &[(GraphId, Values)]) -> Vec<GraphId> {
    graphs.iter().map(|graph| graph.0).collect()
}

/// Why some graphs have no regions.
enum Misfit {
    Uncut(GraphId, GraphId),
    NoShape(GraphId),
    Rules(Diagnostic),
    Limit,
}

/// The graphs that the regions of one shape have to admit.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    graphs: &'a [GraphId],
    /// Whether the other graphs that tests reach are to be kept out, because they need cells that the shape
    /// does not own. No mutant shows that, since a mutant loses no cell.
    alone: bool,
}

/// Tries one thing after another until one has few regions, and keeps that with the fewest. If all fail,
/// it keeps the first failure.
fn fewest<T>(
    attempts: impl Iterator<Item = Result<T, Misfit>>,
    regions: impl Fn(&T) -> usize,
) -> Option<Result<T, Misfit>> {
    let mut best: Option<Result<T, Misfit>> = None;
    for attempt in attempts {
        let cost = |result: &Result<T, Misfit>| result.as_ref().map_or(usize::MAX, &regions);
        if matches!(attempt, Err(Misfit::Rules(_))) || cost(&attempt) <= FEW_REGIONS {
            return Some(attempt);
        }
        if matches!(attempt, Err(Misfit::Limit)) {
            return best.filter(Result::is_ok).or(Some(attempt));
        }
        if best.as_ref().is_none_or(|best| cost(&attempt) < cost(best)) {
            best = Some(attempt);
        }
    }
    best
}

/// What one fit leaves for the next.
pub struct Fitter {
    /// The least level of features that has been enough so far.
    level: usize,
    pub meanings: Meanings,
    /// How many values of features have been worked out, and how many may be.
    pub work: usize,
    pub allowed: usize,
}

impl Fitter {
    pub fn new() -> Fitter {
        Fitter { level: 0, meanings: Meanings::default(), work: 0, allowed: usize::MAX }
    }

    /// Pieces that admit the graphs that the question asks for, and no graph that is known to fail.
    pub(super) fn fit<'p>(
        &mut self,
        question: &Question<'p>,
        graphs: &mut Labelled<impl Judge<'p>>,
    ) -> Result<Vec<Piece>, Missing> {
        // The pair that the richest features leave uncut is the one to show.
        let mut last = None;
        let attempts = (self.level..question.levels.len()).map(|level| {
            let pieces = self.cover(question, graphs, &question.levels[level]);
            if let Err(Misfit::Uncut(passing, failing)) = pieces {
                last = Some(Misfit::Uncut(passing, failing));
            }
            pieces.map(|pieces| (level, pieces))
        });
        let best = fewest(attempts, |(_, pieces)| pieces.iter().map(|piece| piece.regions.len()).sum());
        let misfit = match best {
            Some(Ok((level, pieces))) => {
                self.level = level;
                return Ok(pieces);
            }
            Some(Err(stop @ (Misfit::Rules(_) | Misfit::Limit))) => Some(stop),
            other => last.or(other.and_then(Result::err)),
        };
        let tables = graphs.judge.tables();
        Err(match misfit {
            Some(Misfit::Uncut(passing, failing)) => Missing::Inseparable(Box::new(Inseparable {
                passing: tables.state(passing),
                failing: tables.state(failing),
            })),
            Some(Misfit::NoShape(id)) => Missing::NoShape(tables.state(id)),
            Some(Misfit::Rules(error)) => Missing::Rules(error),
            Some(Misfit::Limit) => Missing::Limit,
            None => Missing::Unreached,
        })
    }

    /// Takes one shape after another, until every graph that a test reached has one.
    fn cover<'p>(
        &mut self,
        question: &Question<'p>,
        graphs: &mut Labelled<impl Judge<'p>>,
        reach: &Reach,
    ) -> Result<Vec<Piece>, Misfit> {
        let mut pieces = Vec::new();
        let mut left = graphs.with(Label::Reached);
        while pieces.is_empty() || !left.is_empty() {
            let tables = graphs.judge.tables();
            let mut shapes = (question.shapes)(tables, &left, reach.depth);
            shapes.retain(|shape| left.is_empty() || !shape.on(tables, &left).is_empty());
            if pieces.len() == MAX_SHAPES {
                shapes.clear();
            }
            let attempts = shapes.into_iter().map(|shape| {
                let is_poorer =
                    pieces.iter().any(|it: &Piece| it.shape.heap.atoms.len() > shape.heap.atoms.len());
                self.piece(question, graphs, shape, Wanted { graphs: &left, alone: is_poorer }, reach)
            });
            let Some(piece) = fewest(attempts, |piece| piece.regions.len()) else {
                return Err(left.first().map_or(Misfit::Limit, |&id| Misfit::NoShape(id)));
            };
            let piece = piece?;
            let covered = ids_of(&piece.shape.on(graphs.judge.tables(), &left));
            left.retain(|id| covered.binary_search(id).is_err());
            pieces.push(piece);
        }
        Ok(pieces)
    }

    /// The regions within one shape. They admit those of `wanted` that have it.
    fn piece<'p>(
        &mut self,
        question: &Question<'p>,
        graphs: &mut Labelled<impl Judge<'p>>,
        shape: Rc<Shape>,
        wanted: Wanted,
        reach: &Reach,
    ) -> Result<Piece, Misfit> {
        if self.work > self.allowed || question.settings.is_late() {
            return Err(Misfit::Limit);
        }
        let all = graphs.ids();
        let mut inside = shape.on(graphs.judge.tables(), &all);
        inside.retain(|graph| graphs.label(graph.0) != Label::Silent);
        let is_wanted = |graph: &&(GraphId, Values)| wanted.graphs.binary_search(&graph.0).is_ok();

        let tables = graphs.judge.tables_mut();
        let mut catalogue = Catalogue::new(&shape.terms, &inside, tables, reach).map_err(Misfit::Rules)?;
        catalogue.add_offsets(tables, &Vec::from_iter(inside.iter().filter(is_wanted)), &reach.constants);
        self.meanings.test(&catalogue.declared(), tables, &ids_of(&inside));
        if !reach.unproved {
            self.drop_unwritable(question, &shape, &mut catalogue, tables);
        }
        self.work += inside.len() * catalogue.features.len();

        let fails = |graph: &(GraphId, Values)| graphs.is(graph.0, Label::Fails);
        let row = |graph: &(GraphId, Values)| {
            Row::new(
                (0..catalogue.features.len()).map(catalogue.row(graphs.judge.tables(), graph)),
                !fails(graph),
            )
        };
        let mut regions = match question.admit {
            Admit::Most => largest(&Vec::from_iter(inside.iter().map(row))),
            Admit::Reached => {
                let (needed, others): (Vec<_>, Vec<_>) =
                    inside.iter().partition(|graph| fails(graph) || is_wanted(graph));
                let mut rows: Vec<Row> = needed.iter().copied().map(row).collect();
                for graph in others.iter().filter(|graph| wanted.alone && graphs.is(graph.0, Label::Reached))
                {
                    let mut outside = row(graph);
                    outside.positive = false;
                    if rows.iter().all(|other| !other.positive || other.is_cut_from(&outside)) {
                        rows.push(outside);
                    }
                }
                let optional = others.iter().copied().step_by(others.len() / MAX_PASSING + 1).map(row);
                let uncut = |pair: Uncut| Misfit::Uncut(needed[pair.positive].0, needed[pair.negative].0);
                let mut regions = separate(&rows, optional).map_err(uncut)?;
                regions.sort();
                regions
            }
        };
        regions.iter_mut().for_each(|region| region.sort_unstable());
        Ok(Piece { shape, catalogue, regions })
    }

    /// Leaves out the users' features whose meanings are wrong, or cannot stand beside this shape.
    fn drop_unwritable(
        &self,
        question: &Question,
        shape: &Shape,
        catalogue: &mut Catalogue,
        tables: &Tables,
    ) {
        if catalogue.declared().is_empty() {
            return;
        }
        let mut writer = Writer::beside(shape, catalogue, tables, &self.meanings);
        let is_writable = |&feature: &usize| match catalogue.family(feature) {
            Family::Rule if question.may_add_atoms => writer.can_write(feature),
            Family::Rule => writer.fact(feature).is_some(),
            _ => true,
        };
        let kept = (0..catalogue.features.len()).filter(is_writable);
        catalogue.features = kept.map(|feature| catalogue.features[feature].clone()).collect();
    }
}

/// A few short regions that hold of no negative row, those with the most positive rows first. A positive row
/// that looks like a negative one is given up.
fn largest(rows: &[Row]) -> Vec<Vec<usize>> {
    let negatives: Vec<&Row> = rows.iter().filter(|row| !row.positive).collect();
    let is_clear = |row: &&Row| !row.positive || negatives.iter().all(|other| row.is_cut_from(other));
    let clear: Vec<&Row> = rows.iter().filter(is_clear).collect();
    let mut regions = classify(&clear).map_or(Vec::new(), |classifier| classifier.regions);
    regions.retain(|region| region.len() <= MAX_FEATURES);
    regions.sort_by_key(|region| Reverse(rows.iter().filter(|row| row.is_in(region)).count()));
    regions.truncate(MAX_REGIONS);
    regions
}

/// Regions that hold of the positive `rows` and of no negative one. The `optional` positive rows make them
/// weaker, as long as that makes them no longer: a region that no test reaches would only burden the proof.
fn separate(rows: &[Row], optional: impl Iterator<Item = Row>) -> Result<Vec<Vec<usize>>, Uncut> {
    let (positives, negatives): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.positive);
    let narrow = needed(classify(&rows.iter().collect::<Vec<_>>())?.regions, &positives);
    if negatives.is_empty() {
        return Ok(narrow);
    }
    let optional: Vec<Row> =
        optional.filter(|row| negatives.iter().all(|other| row.is_cut_from(other))).collect();
    let wide = needed(classify(&rows.iter().chain(&optional).collect::<Vec<_>>())?.regions, &positives);
    let length = |regions: &[Vec<usize>]| (regions.len(), regions.concat().len());
    Ok(if length(&wide) <= length(&narrow) { wide } else { narrow })
}

/// Few of the regions that still hold of all the rows, in their order.
fn needed(regions: Vec<Vec<usize>>, rows: &[&Row]) -> Vec<Vec<usize>> {
    let (mut left, mut kept) = (rows.to_vec(), Vec::new());
    while !left.is_empty() && kept.len() < regions.len() {
        let gain = |&at: &usize| left.iter().filter(|row| row.is_in(&regions[at])).count();
        let best = (0..regions.len()).rev().max_by_key(gain).unwrap_or_default();
        left.retain(|row| !row.is_in(&regions[best]));
        kept.push(best);
    }
    regions.into_iter().enumerate().filter(|(at, _)| kept.contains(at)).map(|(_, region)| region).collect()
}

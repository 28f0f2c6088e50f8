//! Fits regions to the labelled graphs of a point: first a shape, then the classifier among the graphs that
//! have it.

use super::study::{Label, Study};
use super::{Context, Missing, shapes};
use crate::front::Diagnostic;
use crate::ir::{Atom, BinOp, Expr, Type, print};
use crate::learn::classify::{Uncut, classify};
use crate::learn::matrix::Row;
use crate::report::Inseparable;
use crate::tables::{Catalogue, GraphId, Part, Reach, Tables};

/// The most shapes in one invariant.
const MAX_SHAPES: usize = 4;
/// With no more regions than this, nothing better is looked for.
pub const FEW_REGIONS: usize = 2;
/// The most rows of passing mutants that the classifier sees.
const MAX_PASSING: usize = 96;
/// The most values of features that are worked out for one point, and for one that starts when the others have
/// used that many. A proof can do without an invariant.
const WORK: usize = 12_000_000;
const LATER_WORK: usize = 2_000_000;
/// The levels of [`Study::reach`].
pub const LEVELS: usize = 4;

/// A shape, and the regions within it.
pub struct Piece {
    /// The features under the shape, whose parts it has.
    pub catalogue: Catalogue,
    pub regions: Vec<Vec<usize>>,
}

impl Piece {
    /// Those of the graphs that lie in one of its regions, each with the first such region.
    pub fn members(&self, tables: &mut Tables, ids: &[GraphId]) -> Result<Vec<(GraphId, usize)>, Diagnostic> {
        let ids = tables.with_shape(&self.catalogue.parts, ids);
        self.catalogue.prepare(tables, &ids)?;
        let region = |id| {
            let row = self.catalogue.row(tables, id);
            Some((
                id,
                self.regions
                    .iter()
                    .position(|region| region.iter().all(|&feature| row(feature) == Some(true)))?,
            ))
        };
        Ok(ids.into_iter().filter_map(region).collect())
    }
}

/// Why some graphs have no regions.
enum Misfit {
    Uncut(GraphId, GraphId),
    NoShape(GraphId),
    Rules(Diagnostic),
    Limit,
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

impl Study<'_> {
    /// Pieces that admit every graph that a test reached and no graph that is known to fail.
    pub(super) fn fit(&mut self, context: &Context) -> Result<Vec<Piece>, Missing> {
        let mut last = None;
        let attempts = (self.level..LEVELS).map(|level| {
            let pieces = self.cover(context, &self.reach(context, level));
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
        Err(match misfit {
            Some(Misfit::Uncut(passing, failing)) => Missing::Inseparable(Box::new(Inseparable {
                passing: self.tables.state(passing),
                failing: self.tables.state(failing),
            })),
            Some(Misfit::NoShape(id)) => Missing::NoShape(self.tables.state(id)),
            Some(Misfit::Rules(error)) => Missing::Rules(error),
            Some(Misfit::Limit) => Missing::Limit,
            None => Missing::Unreached,
        })
    }

    /// First the variables alone. Then fields, more constants and the postcondition's terms; then one more
    /// field; and last the features that no formula expresses.
    pub(super) fn reach(&self, context: &Context, level: usize) -> Reach {
        let depth = [0, context.settings.depth, context.settings.depth + 1][level.min(2)];
        let mut reach =
            Reach { depth, constants: context.constants.clone(), formulas: Vec::new(), unproved: level == 3 };
        if level > 0 {
            reach.constants.extend([1, 2].into_iter().filter(|small| !context.constants.contains(small)));
            reach.formulas = self.formulas(context);
        }
        reach
    }

    /// The arguments in the postcondition that are made of several of this point's variables.
    fn formulas(&self, context: &Context) -> Vec<(Expr, String)> {
        let printer = print::Printer::new(context.program, Some(context.entry), &context.contract.logicals);
        let atoms = context.contract.ensures.cases.iter().flat_map(|case| &case.atoms);
        let mut found: Vec<&Expr> = atoms.flat_map(Atom::exprs).collect();
        found.retain(|expr| {
            let mut variables = Vec::new();
            expr.visit(&mut |part| {
                variables.extend(matches!(part, Expr::Var(_) | Expr::Logical(_)).then_some(part))
            });
            let is_number =
                |&variable: &&Expr| self.tables.vocabulary.roots().any(|root| root == (variable, Type::Int));
            let is_test = matches!(expr, Expr::Not(_) | Expr::Binary(BinOp::Eq | BinOp::Lt | BinOp::Le, ..));
            variables.len() > 1 && variables.iter().all(is_number) && !is_test
        });
        found.sort();
        found.dedup();
        found.into_iter().map(|expr| (expr.clone(), printer.expr(expr))).collect()
    }

    fn cover(&mut self, context: &Context, reach: &Reach) -> Result<Vec<Piece>, Misfit> {
        let (mut pieces, mut left) = (Vec::new(), self.labelled(Label::Reached));
        while let Some(&first) = left.first() {
            let shapes = shapes::candidates(&mut self.tables, context.contract, &left, reach.depth);
            let attempts = shapes.iter().map(|shape| self.piece(context, shape, &left, reach));
            let best = fewest(attempts, |piece| piece.regions.len()).filter(|_| pieces.len() < MAX_SHAPES);
            let piece = best.unwrap_or(Err(Misfit::NoShape(first)))?;
            left.retain(|&id| !self.tables.has_shape(&piece.catalogue.parts, id));
            pieces.push(piece);
        }
        Ok(pieces)
    }

    /// The regions for those of `wanted` that have the shape.
    fn piece(
        &mut self,
        context: &Context,
        shape: &[Part],
        wanted: &[GraphId],
        reach: &Reach,
    ) -> Result<Piece, Misfit> {
        let allowed = if context.work.get() - self.work > WORK { LATER_WORK } else { WORK };
        if self.work > allowed || context.settings.is_late() {
            return Err(Misfit::Limit);
        }
        let all = self.tables.ids();
        let mut ids = self.tables.with_shape(shape, &all);
        ids.retain(|&id| self.label(context, id) != Label::Silent);
        let mut catalogue = Catalogue::under(shape, &mut self.tables, &ids, reach).map_err(Misfit::Rules)?;
        let reached: Vec<GraphId> =
            ids.iter().copied().filter(|id| wanted.binary_search(id).is_ok()).collect();
        catalogue.add_offsets(&self.tables, &reached, &reach.constants);
        self.work += ids.len() * catalogue.features.len();
        context.work.set(context.work.get() + ids.len() * catalogue.features.len());
        let row = |id: GraphId| {
            let values = (0..catalogue.features.len()).map(catalogue.row(&self.tables, id));
            Row::new(values, self.labels[id] != Label::Fails)
        };
        let (needed, others): (Vec<_>, Vec<_>) = ids
            .into_iter()
            .partition(|id| self.labels[*id] == Label::Fails || wanted.binary_search(id).is_ok());
        let rows: Vec<Row> = needed.iter().map(|&id| row(id)).collect();
        let optional = others.iter().step_by(others.len() / MAX_PASSING + 1).map(|&id| row(id));
        let mut regions = separate(&rows, optional)
            .map_err(|uncut| Misfit::Uncut(needed[uncut.positive], needed[uncut.negative]))?;
        regions.sort();
        Ok(Piece { catalogue, regions })
    }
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

//! The pure facts, of a few fixed forms, that hold at all points seen at one place in a contract.
//!
//! There are finitely many such facts, and a new point only ever takes some away. So adding the prover's
//! counterexamples ends, at the strongest inductive set, whichever samples it started from.

use rustc_hash::FxHashSet;

use crate::ir::{Expr, Type};

/// A value for each dimension; `None` where any value would do.
pub type Point = Vec<Option<i64>>;

/// Offsets that a relation between variables may have.
pub const OFFSETS: [i64; 5] = [-2, -1, 0, 1, 2];

#[derive(Clone, Debug)]
pub struct Dimension {
    pub expr: Expr,
    pub ty: Type,
    /// 1 if facts may bound it only from below (say that it is true), -1 if only from above, 0 if both.
    pub side: i64,
    /// Whether it belongs to this place. A fact about the other dimensions alone belongs to the precondition.
    pub own: bool,
    /// Whether facts are also sought for each of its two values. Only for booleans.
    pub guards: bool,
    pub unit: Unit,
}

/// What a number measures. Nobody compares the size of a collection with one of its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Any,
    Size,
    Element,
}

/// Which forms of facts are tried. Each level adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Equalities, octagons, minima and maxima; equalities again for the values of one or two booleans.
    Plain,
    /// Relations of three variables; null tests and the body's comparisons as guards.
    Guarded,
    /// The goal's own facts, over any variables.
    Stated,
    /// Octagons under a guard; guards of two tests of any kind.
    Rich,
}

#[derive(Clone)]
pub struct Hull {
    pub dimensions: Vec<Dimension>,
    pub level: Level,
    /// Values at which a single variable may be bounded, in order.
    pub thresholds: Vec<i64>,
    pub(super) points: Vec<Point>,
    seen: FxHashSet<Point>,
}

/// The small numbers, and those next to the constants or their negations, in order.
pub fn thresholds(constants: &[i64]) -> Vec<i64> {
    let near = constants
        .iter()
        .flat_map(|&c| [c, c.saturating_neg()])
        .flat_map(|c| [c.saturating_sub(1), c, c.saturating_add(1)]);
    let mut thresholds: Vec<i64> = near.chain(OFFSETS).collect();
    thresholds.sort_unstable();
    thresholds.dedup();
    thresholds
}

impl Hull {
    pub fn new(dimensions: Vec<Dimension>, level: Level, constants: &[i64]) -> Hull {
        let thresholds = thresholds(constants);
        Hull { dimensions, level, thresholds, points: Vec::new(), seen: FxHashSet::default() }
    }

    /// Returns whether the point is new.
    pub fn add(&mut self, point: Point) -> bool {
        let is_new = self.seen.insert(point.clone());
        self.points.extend(is_new.then_some(point));
        is_new
    }
}

//! The pure facts, of a few fixed forms, that hold at all points seen at one place in a contract.
//!
//! There are finitely many such facts, and a new point only ever takes some away. So adding the prover's
//! counterexamples ends, at the strongest inductive set, whichever samples it started from.

use rustc_hash::FxHashSet;

use super::affine::equalities;
use crate::ir::{BinOp, Expr, Type};

/// A value for each dimension; `None` where any value would do.
pub(super) type Point = Vec<Option<i64>>;

/// Offsets that a relation between variables may have.
const OFFSETS: [i64; 5] = [-2, -1, 0, 1, 2];
const LARGEST_COEFFICIENT: i128 = 12;
/// Relations between three variables are left out above this many.
const TRIPLED_DIMENSIONS: usize = 9;
/// Guards of two tests are left out above this many tests.
const PAIRED_TESTS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Dimension {
    pub expr: Expr,
    pub ty: Type,
    /// 1 if facts may bound it only from below (say that it is true), -1 if only from above, 0 if both.
    pub side: i64,
    /// Whether it belongs to this place. A fact about the other dimensions alone belongs to the precondition.
    pub own: bool,
    /// Whether facts are also sought for each of its two values. Only for booleans.
    pub guards: bool,
}

/// Which forms of facts are tried. Each level adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// Equalities, octagons, minima and maxima; equalities again for the values of one or two booleans.
    Plain,
    /// Relations of three variables; null tests and the body's comparisons as guards.
    Guarded,
    /// Octagons under a guard; guards of two tests of any kind.
    Rich,
}

#[derive(Clone)]
pub(super) struct Hull {
    pub dimensions: Vec<Dimension>,
    pub level: Level,
    /// Values at which a single variable may be bounded, in order.
    pub thresholds: Vec<i64>,
    points: Vec<Point>,
    seen: FxHashSet<Point>,
}

/// The points at which some boolean dimensions have given values.
struct Region<'a> {
    hull: &'a Hull,
    guard: Vec<(usize, bool)>,
    points: Vec<&'a Point>,
    /// The points of the regions with one test less. What holds there need not be said again.
    parents: Vec<Vec<&'a Point>>,
    facts: Vec<Expr>,
}

impl Hull {
    pub fn new(dimensions: Vec<Dimension>, level: Level, constants: &[i64]) -> Hull {
        let near = constants
            .iter()
            .flat_map(|&c| [c, c.saturating_neg()])
            .flat_map(|c| [c.saturating_sub(1), c, c.saturating_add(1)]);
        let mut thresholds: Vec<i64> = near.chain(OFFSETS).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        Hull { dimensions, level, thresholds, points: Vec::new(), seen: FxHashSet::default() }
    }

    /// Returns whether the point is new.
    pub fn add(&mut self, point: Point) -> bool {
        let is_new = self.seen.insert(point.clone());
        self.points.extend(is_new.then_some(point));
        is_new
    }

    /// The facts, simplest first. Many follow from earlier ones.
    pub fn facts(&self) -> Vec<Expr> {
        if self.points.is_empty() {
            return vec![Expr::Bool(false)];
        }
        let tests: Vec<usize> = (0..self.dimensions.len()).filter(|&at| self.dimensions[at].guards).collect();
        let literals = |tests: &[usize]| {
            tests.iter().flat_map(|&test| [(test, true), (test, false)]).collect::<Vec<_>>()
        };
        let mut guards = vec![Vec::new()];
        guards.extend(literals(&tests).into_iter().map(|literal| vec![literal]));
        let is_variable = |&at: &usize| matches!(self.dimensions[at].expr, Expr::Var(_) | Expr::Logical(_));
        let paired: Vec<usize> = tests
            .iter()
            .copied()
            .filter(|at| self.level == Level::Rich || is_variable(at))
            .take(PAIRED_TESTS)
            .collect();
        for a in literals(&paired) {
            guards.extend(literals(&paired).into_iter().filter(|b| a.0 < b.0).map(|b| vec![a, b]));
        }
        guards.into_iter().flat_map(|guard| self.facts_under(guard)).collect()
    }

    fn within(&self, guard: &[(usize, bool)]) -> Vec<&Point> {
        self.points
            .iter()
            .filter(|point| guard.iter().all(|&(test, value)| point[test] == Some(value.into())))
            .collect()
    }

    fn facts_under(&self, guard: Vec<(usize, bool)>) -> Vec<Expr> {
        let points = self.within(&guard);
        let parents: Vec<_> =
            (0..guard.len()).map(|at| self.within(&[&guard[..at], &guard[at + 1..]].concat())).collect();
        if points.is_empty() || parents.iter().any(|parent| parent.len() == points.len()) {
            return Vec::new();
        }
        let mut region = Region { hull: self, guard, points, parents, facts: Vec::new() };
        let free = region.equalities();
        region.inequalities(&free);
        region.truth_values();
        if region.guard.is_empty() {
            region.extrema(&free);
            if self.level >= Level::Guarded && free.len() <= TRIPLED_DIMENSIONS {
                region.triples(&free);
            }
        }
        region.facts
    }
}

/// The value of a sum at a point, unless it has a dimension without one.
fn sum(terms: &[(usize, i64)], point: &Point) -> Option<i64> {
    terms.iter().try_fold(0_i64, |sum, &(at, k)| Some(sum.saturating_add(point[at]?.saturating_mul(k))))
}

impl Region<'_> {
    fn expr(&self, at: usize) -> Expr {
        self.hull.dimensions[at].expr.clone()
    }

    /// Whether a fact about these dimensions belongs to this place.
    fn concerns(&self, mut dimensions: impl Iterator<Item = usize>) -> bool {
        let is_own = |at: usize| self.hull.dimensions[at].own;
        dimensions.any(is_own) || self.guard.iter().any(|&(test, _)| is_own(test))
    }

    /// Adds a fact that holds in this region, unless `holds` shows it to hold in a larger one.
    fn state(&mut self, fact: impl FnOnce(&Self) -> Expr, holds: impl Fn(&Point) -> Option<bool>) {
        if !self.parents.iter().any(|parent| parent.iter().all(|point| holds(point) != Some(false))) {
            let literal = |&(test, value): &(usize, bool)| {
                if value { self.expr(test) } else { self.expr(test).negated() }
            };
            let guard = Expr::Not(Box::new(Expr::all(self.guard.iter().map(literal))));
            self.facts.push(if self.guard.is_empty() {
                fact(self)
            } else {
                Expr::binary(BinOp::Or, guard, fact(self))
            });
        }
    }

    /// Whether `holds` is true at some point and false at none.
    fn always(&self, holds: impl Fn(&Point) -> Option<bool>) -> bool {
        let mut answers = self.points.iter().filter_map(|point| holds(point)).peekable();
        answers.peek().is_some() && answers.all(|answer| answer)
    }

    fn compare(&mut self, op: BinOp, terms: &[(usize, i64)], offset: i64) {
        let fact =
            |region: &Self| Expr::comparison(op, terms.iter().map(|&(at, k)| (region.expr(at), k)), offset);
        self.state(fact, |point| Some(op.apply(sum(terms, point)?.saturating_add(offset), 0)? == 1));
    }

    /// States the affine equalities, and returns the numbers that they do not make constants or copies.
    fn equalities(&mut self) -> Vec<usize> {
        let dimensions = &self.hull.dimensions;
        let mut numbers: Vec<usize> = (0..dimensions.len())
            .filter(|&at| matches!(dimensions[at].ty, Type::Int | Type::Opaque))
            .collect();
        let is_exact =
            |&at: &usize| dimensions[at].side == 0 && self.points.iter().all(|point| point[at].is_some());
        let exact: Vec<usize> = numbers.iter().copied().filter(is_exact).collect();
        let largest = self.hull.thresholds.last().map_or(0, |&c| i128::from(c)).max(LARGEST_COEFFICIENT);
        for equality in
            equalities(self.points.iter().map(|point| exact.iter().filter_map(|&at| point[at]).collect()))
        {
            if equality.offset.abs() > largest && !self.guard.is_empty()
                || equality.coefficients.iter().any(|k| k.abs() > largest)
            {
                continue;
            }
            let Ok(offset) = i64::try_from(equality.offset) else { continue };
            let terms: Vec<_> = exact
                .iter()
                .zip(&equality.coefficients)
                .filter(|(_, k)| **k != 0)
                .map(|(&at, &k)| (at, k as i64))
                .collect();
            if self.concerns(terms.iter().map(|term| term.0)) {
                self.compare(BinOp::Eq, &terms, offset);
                let defined = exact[equality.defines()];
                let is_copy = terms.len() == 2
                    && terms
                        .iter()
                        .all(|&(at, k)| k.abs() == 1 && dimensions[at].own == dimensions[defined].own);
                numbers.retain(|&at| at != defined || terms.len() > 1 && !is_copy);
            }
        }
        numbers
    }

    /// States the least of `limits` that a sum never exceeds.
    fn bound(&mut self, terms: &[(usize, i64)], limits: &[i64]) {
        let fits = terms.iter().all(|&(at, k)| self.hull.dimensions[at].side * k <= 0);
        if !fits || !self.concerns(terms.iter().map(|term| term.0)) {
            return;
        }
        let ceiling = limits.last().copied().unwrap_or(0);
        let mut values = self.points.iter().filter_map(|point| sum(terms, point));
        let highest = values.try_fold(None, |highest: Option<i64>, value| {
            (value <= ceiling).then(|| highest.max(Some(value)))
        });
        if let Some(&limit) =
            highest.flatten().and_then(|highest| limits.iter().find(|&&limit| limit >= highest))
        {
            self.compare(BinOp::Le, terms, limit.saturating_neg());
        }
    }

    fn inequalities(&mut self, numbers: &[usize]) {
        let hull = self.hull;
        for &a in numbers.iter().filter(|_| self.guard.len() < 2).collect::<Vec<_>>() {
            [-1, 1].into_iter().for_each(|k| self.bound(&[(a, k)], &hull.thresholds));
        }
        if self.guard.len() > usize::from(hull.level == Level::Rich) {
            return;
        }
        for (j, k) in [(1, -1), (-1, 1), (-1, -1), (1, 1)] {
            for (at, &a) in numbers.iter().enumerate() {
                for &b in &numbers[at + 1..] {
                    if j != k || hull.dimensions[a].side == 0 && hull.dimensions[b].side == 0 {
                        self.bound(&[(a, j), (b, k)], &OFFSETS);
                    }
                }
            }
        }
    }

    /// `a + b` against `c`.
    fn triples(&mut self, numbers: &[usize]) {
        let exact: Vec<usize> =
            numbers.iter().copied().filter(|&at| self.hull.dimensions[at].side == 0).collect();
        for (at, &a) in exact.iter().enumerate() {
            for &b in &exact[at + 1..] {
                for &c in exact.iter().filter(|&&c| c != a && c != b) {
                    [1, -1].into_iter().for_each(|k| self.bound(&[(a, k), (b, k), (c, -k)], &OFFSETS));
                }
            }
        }
    }

    /// Booleans, and the tests that stand for facts about references, that have one value throughout.
    fn truth_values(&mut self) {
        let dimensions = &self.hull.dimensions;
        for at in (0..dimensions.len()).filter(|&at| dimensions[at].ty == Type::Bool) {
            for value in [true, false] {
                let holds = |point: &Point| Some(point[at]? == i64::from(value));
                let is_guard = self.guard.iter().any(|&(test, _)| test == at);
                let fits = value || dimensions[at].side == 0;
                if fits && !is_guard && self.concerns([at].into_iter()) && self.always(holds) {
                    self.state(
                        |region| if value { region.expr(at) } else { region.expr(at).negated() },
                        holds,
                    );
                }
            }
        }
    }

    /// A variable against the minimum or maximum of two others, or of one and 0.
    fn extrema(&mut self, numbers: &[usize]) {
        let dimensions = &self.hull.dimensions;
        for &v in numbers.iter().filter(|&&v| dimensions[v].own) {
            let side = dimensions[v].side;
            let is_operand = |&at: &usize| {
                at != v && dimensions[at].side * side <= 0 && (side != 0 || dimensions[at].side == 0)
            };
            let operands: Vec<Option<usize>> =
                numbers.iter().copied().filter(is_operand).map(Some).chain([None]).collect();
            for (at, &a) in operands.iter().enumerate() {
                for &b in &operands[at + 1..] {
                    for (op, sign) in
                        [(BinOp::Min, 1), (BinOp::Max, -1)].into_iter().filter(|(_, sign)| side * sign >= 0)
                    {
                        self.extremum(v, op, sign, a, b);
                    }
                }
            }
        }
    }

    /// The strongest of `v == op(a, b) + c`, and `v` bounded by `op` with an offset on either operand.
    fn extremum(&mut self, v: usize, op: BinOp, sign: i64, a: Option<usize>, b: Option<usize>) {
        let is_exact = self.hull.dimensions[v].side == 0;
        let equal = [(0, 0), (1, 1), (-1, -1)].map(|offsets| (true, offsets));
        let bounded = [(0, 0), (0, -sign), (-sign, 0), (-sign, -sign)].map(|offsets| (false, offsets));
        let forms = equal
            .into_iter()
            .filter(|_| is_exact)
            .chain(bounded.into_iter().filter(|_| !is_exact || self.hull.level > Level::Plain));
        for (is_equality, (p, q)) in forms.collect::<Vec<_>>() {
            let holds = |point: &Point| {
                let operand =
                    |at: Option<usize>, offset: i64| at.map_or(Some(0), |at| point[at])?.checked_add(offset);
                let gap = point[v]?.saturating_sub(op.apply(operand(a, p)?, operand(b, q)?)?);
                Some(if is_equality { gap == 0 } else { gap.signum() * sign >= 0 })
            };
            if self.always(holds) {
                let fact = |region: &Self| {
                    let shared = if p == q { p } else { 0 };
                    let operand = |at: Option<usize>, offset| {
                        Expr::sum(at.map(|at| (region.expr(at), 1)), offset - shared)
                    };
                    let extreme = Expr::sum([(Expr::binary(op, operand(a, p), operand(b, q)), 1)], shared);
                    match (is_equality, sign) {
                        (true, _) => Expr::binary(BinOp::Eq, region.expr(v), extreme),
                        (false, 1) => Expr::binary(BinOp::Le, extreme, region.expr(v)),
                        (false, _) => Expr::binary(BinOp::Le, region.expr(v), extreme),
                    }
                };
                return self.state(fact, holds);
            }
        }
    }
}

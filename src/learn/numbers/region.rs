//! The forms of pure facts, and which of them hold at the points under one guard.

use super::affine::equalities;
use super::hull::{Hull, Level, OFFSETS, Point, Unit};
use crate::ir::{BinOp, Expr, Type};
use crate::system::limits;

const LARGEST_COEFFICIENT: i128 = 12;
/// Relations between three variables are left out above this many.
const TRIPLED_DIMENSIONS: usize = 9;

/// The points at which some boolean dimensions have given values.
pub(super) struct Region<'a> {
    pub hull: &'a Hull,
    pub guard: Vec<(usize, bool)>,
    pub points: Vec<&'a Point>,
    /// The points of the regions with one test less. What holds there need not be said again.
    pub parents: Vec<Vec<&'a Point>>,
    pub facts: Vec<Expr>,
}

/// The value of a sum at a point, unless it has a dimension without one.
fn sum(terms: &[(usize, i64)], point: &Point) -> Option<i64> {
    terms.iter().try_fold(0_i64, |sum, &(at, k)| Some(sum.saturating_add(point[at]?.saturating_mul(k))))
}

impl Hull {
    /// The affine equalities that hold at all points.
    pub fn equations(&self) -> Vec<Expr> {
        let (guard, parents, facts) = Default::default();
        let mut region = Region { hull: self, guard, points: self.points.iter().collect(), parents, facts };
        region.equalities();
        region.facts
    }
}

impl Region<'_> {
    /// The facts that hold here and in no larger region, simplest first.
    pub fn facts(mut self) -> Vec<Expr> {
        let free = self.equalities();
        self.inequalities(&free);
        self.truth_values();
        if self.guard.is_empty() {
            self.extrema(&free);
            if self.hull.level >= Level::Guarded {
                self.edges(&free);
            }
            if self.hull.level >= Level::Guarded && free.len() <= TRIPLED_DIMENSIONS {
                self.triples(&free);
                self.capped(&free);
            }
        }
        self.facts
    }

    fn expr(&self, at: usize) -> Expr {
        self.hull.dimensions[at].expr.clone()
    }

    /// Whether a fact about these dimensions belongs to this place.
    fn concerns(&self, mut dimensions: impl Iterator<Item = usize>) -> bool {
        limits::poll();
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
        limits::poll();
        let mut answers = self.points.iter().filter_map(|point| holds(point)).peekable();
        answers.peek().is_some() && answers.all(|answer| answer)
    }

    fn compare(&mut self, op: BinOp, terms: &[(usize, i64)], offset: i64) {
        let fact = |region: &Self| match *terms {
            // The later variable stands alone, as in `n - 1 <= m`.
            [(a, 1), (b, -1)] if op == BinOp::Le && offset < 0 => {
                Expr::binary(op, Expr::sum([(region.expr(a), 1)], offset), region.expr(b))
            }
            _ => Expr::comparison(op, terms.iter().map(|&(at, k)| (region.expr(at), k)), offset),
        };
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
        limits::poll();
        let fits = terms.iter().all(|&(at, k)| self.hull.dimensions[at].side * k <= 0);
        let has = |unit: Unit| terms.iter().any(|&(at, _)| self.hull.dimensions[at].unit == unit);
        if !fits || has(Unit::Size) && has(Unit::Element) || !self.concerns(terms.iter().map(|term| term.0)) {
            return;
        }
        let ceiling = limits.last().copied().unwrap_or(0);
        let mut values = self.points.iter().filter_map(|point| sum(terms, point));
        let highest = values.try_fold(None, |highest: Option<i64>, value| {
            (value <= ceiling).then(|| highest.max(Some(value)))
        });
        // Two instances may never both have cells in a sample. Their bounds then start with the strongest relation,
        // and the prover's counterexamples weaken it.
        let is_open = self.guard.is_empty() && terms.len() == 2;
        let highest = highest.and_then(|highest| highest.or(is_open.then_some(i64::MIN)));
        if let Some(&limit) = highest.and_then(|highest| limits.iter().find(|&&limit| limit >= highest)) {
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
        let pairs: Vec<_> = numbers
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| numbers[at + 1..].iter().map(move |&b| (a, b)))
            .collect();
        for &(a, b) in &pairs {
            [1, -1].into_iter().for_each(|k| self.bound(&[(a, k), (b, -k)], &OFFSETS));
        }
        for &(a, b) in
            pairs.iter().filter(|&&(a, b)| hull.dimensions[a].side == 0 && hull.dimensions[b].side == 0)
        {
            [-1, 1].into_iter().for_each(|k| self.bound(&[(a, k), (b, k)], &OFFSETS));
        }
    }

    /// `x <= old ==> x < new` for two lower bounds, and its mirror image: a value at the edge of the old range is
    /// outside the new one, as a key is once it has been removed.
    fn edges(&mut self, numbers: &[usize]) {
        let dimensions = &self.hull.dimensions;
        let given = |side: i64| {
            numbers.iter().copied().filter(move |&at| !dimensions[at].own && dimensions[at].side == side)
        };
        for &new in numbers.iter().filter(|&&at| dimensions[at].own && dimensions[at].side != 0) {
            let side = dimensions[new].side;
            for (old, x) in given(-side).flat_map(|old| given(0).map(move |x| (old, x))) {
                let is_within = |point: &Point| Some(sum(&[(x, side), (old, -side)], point)? > 0);
                let holds =
                    |point: &Point| Some(is_within(point)? || sum(&[(new, side), (x, -side)], point)? > 0);
                if self.always(holds) && !self.always(is_within) {
                    let before = |a, b| {
                        let (low, high) = if side > 0 { (a, b) } else { (b, a) };
                        Expr::binary(BinOp::Lt, self.expr(low), self.expr(high))
                    };
                    let fact = Expr::binary(BinOp::Or, before(old, x), before(x, new));
                    self.state(|_| fact, holds);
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

    /// `v == min(s, b)` and the same with `max`, where the points at which `v` is not `b` give the sum `s`.
    fn capped(&mut self, numbers: &[usize]) {
        let dimensions = &self.hull.dimensions;
        let is_exact =
            |&at: &usize| dimensions[at].side == 0 && self.points.iter().all(|point| point[at].is_some());
        let (own, given): (Vec<usize>, Vec<usize>) =
            numbers.iter().copied().filter(is_exact).partition(|&at| dimensions[at].own);
        for (&v, &b) in own.iter().flat_map(|v| given.iter().map(move |b| (v, b))) {
            let apart = self.points.iter().filter(|point| point[v] != point[b]);
            let rows = apart.map(|point| given.iter().chain([&v]).filter_map(|&at| point[at]).collect());
            let Some(equality) = equalities(rows).pop().filter(|it| it.coefficients[given.len()] == 1) else {
                continue;
            };
            if equality.coefficients.iter().chain([&equality.offset]).any(|k| k.abs() > 2) {
                continue;
            }
            let terms: Vec<(usize, i64)> = given
                .iter()
                .zip(&equality.coefficients)
                .filter(|(_, k)| **k != 0)
                .map(|(&at, &k)| (at, -k as i64))
                .collect();
            let offset = -equality.offset as i64;
            for op in [BinOp::Min, BinOp::Max].into_iter().filter(|_| terms.len() > 1) {
                let holds = |point: &Point| {
                    Some(point[v] == op.apply(sum(&terms, point)?.checked_add(offset)?, point[b]?))
                };
                if self.always(holds) {
                    let total = Expr::sum(terms.iter().map(|&(at, k)| (self.expr(at), k)), offset);
                    let fact = Expr::binary(BinOp::Eq, self.expr(v), Expr::binary(op, total, self.expr(b)));
                    self.state(|_| fact, holds);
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

    /// A variable against the minimum or maximum of two others, or of one and 0. A bound that no two limit
    /// may be limited by three.
    fn extrema(&mut self, numbers: &[usize]) {
        let dimensions = &self.hull.dimensions;
        for &v in numbers.iter().filter(|&&v| dimensions[v].own) {
            let side = dimensions[v].side;
            let is_operand = |&at: &usize| {
                let units = [dimensions[at].unit, dimensions[v].unit];
                let is_comparable = !(units.contains(&Unit::Size) && units.contains(&Unit::Element));
                is_comparable
                    && at != v
                    && dimensions[at].side * side <= 0
                    && (side != 0 || dimensions[at].side == 0)
            };
            let operands: Vec<Option<usize>> =
                numbers.iter().copied().filter(is_operand).map(Some).chain([None]).collect();
            for (op, sign) in
                [(BinOp::Min, 1), (BinOp::Max, -1)].into_iter().filter(|(_, sign)| side * sign >= 0)
            {
                let mut unlimited = Vec::new();
                for (at, &a) in operands.iter().enumerate() {
                    unlimited.extend(
                        operands[at + 1..]
                            .iter()
                            .map(|&b| [a, b])
                            .filter(|pair| !self.extremum(v, op, sign, pair)),
                    );
                }
                for &[a, b] in unlimited
                    .iter()
                    .filter(|_| side != 0 && self.hull.level > Level::Plain)
                    .collect::<Vec<_>>()
                {
                    for &c in operands
                        .iter()
                        .filter(|&&c| unlimited.contains(&[a, c]) && unlimited.contains(&[b, c]))
                    {
                        self.extremum(v, op, sign, &[a, b, c]);
                    }
                }
            }
        }
    }

    /// States the strongest of `v == op(operands) + c`, and `v` bounded by `op` with an offset on any of the
    /// operands. Returns whether one holds.
    fn extremum(&mut self, v: usize, op: BinOp, sign: i64, operands: &[Option<usize>]) -> bool {
        let is_exact = self.hull.dimensions[v].side == 0;
        let equal = [0, 1, -1].map(|offset| (true, vec![offset; operands.len()]));
        let offsets =
            |chosen: i64| (0..operands.len()).map(|at| -sign * (chosen >> at & 1)).collect::<Vec<_>>();
        let bounded = (0..1 << operands.len())
            .filter(|_| !is_exact || self.hull.level > Level::Plain)
            .map(|chosen| (false, offsets(chosen)));
        for (is_equality, offsets) in
            equal.into_iter().filter(|_| is_exact).chain(bounded).collect::<Vec<_>>()
        {
            let holds = |point: &Point| {
                let values = operands
                    .iter()
                    .zip(&offsets)
                    .map(|(at, &offset)| at.map_or(Some(0), |at| point[at])?.checked_add(offset));
                let gap = point[v]?.saturating_sub(values.reduce(|a, b| op.apply(a?, b?))??);
                Some(if is_equality { gap == 0 } else { gap.signum() * sign >= 0 })
            };
            if self.always(holds) {
                let shared = if offsets.iter().all(|&offset| offset == offsets[0]) { offsets[0] } else { 0 };
                let parts = operands
                    .iter()
                    .zip(&offsets)
                    .map(|(at, offset)| Expr::sum(at.map(|at| (self.expr(at), 1)), offset - shared));
                let extreme = Expr::sum(
                    parts.reduce(|a, b| Expr::binary(op, a, b)).map(|extreme| (extreme, 1)),
                    shared,
                );
                let fact = match (is_equality, sign) {
                    (true, _) => Expr::binary(BinOp::Eq, self.expr(v), extreme),
                    (false, 1) => Expr::binary(BinOp::Le, extreme, self.expr(v)),
                    (false, _) => Expr::binary(BinOp::Le, self.expr(v), extreme),
                };
                self.state(|_| fact, holds);
                return true;
            }
        }
        false
    }
}

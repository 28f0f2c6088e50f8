//! Comparisons of a sum of a few quantities with a constant.

use smallvec::{SmallVec, smallvec};

use crate::ir::{BinOp, Collection, Contract, Expr, Kind, ProcId, Program, StmtKind, Type, walk};
use crate::run::{Interval, Value};
use crate::system::limits;

/// The most constants besides 0. The nearest to 0 are kept.
const MAX_CONSTANTS: usize = 4;
/// The most quantities that the forms beyond octagons are made of.
const MAX_RICH: usize = 8;

/// 0, and the constants in the entry's contract and in the conditions that it can reach.
pub fn constants(program: &Program, entry: ProcId, contract: &Contract) -> Vec<i64> {
    let mut found = vec![0];
    let mut collect = |expr: &Expr| {
        expr.visit(&mut |part| match *part {
            Expr::Int(value) if value.unsigned_abs() < 1 << 62 => found.push(value.abs()),
            _ => {}
        });
    };
    contract.requires.exprs().chain(contract.ensures.exprs()).for_each(&mut collect);
    for proc in program.reachable(entry) {
        walk(program.procedures[proc].stmts(), &mut |stmt| {
            if matches!(stmt.kind, StmtKind::If { .. } | StmtKind::Assert(_) | StmtKind::Assume { .. }) {
                stmt.kind.exprs().into_iter().for_each(&mut collect);
            }
        });
    }
    found.sort_unstable();
    found.dedup();
    found.truncate(MAX_CONSTANTS + 1);
    found
}

/// In which directions a quantity can have more than one value, as `lo` has in a sorted list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slack {
    /// Some graph only bounds it from above.
    pub at_most: bool,
    /// Some graph only bounds it from below.
    pub at_least: bool,
}

impl Slack {
    pub fn is_exact(self) -> bool {
        self == Slack::default()
    }

    /// Whether a lower bound on the quantity times `sign` can be false.
    fn allows(self, sign: i64) -> bool {
        self.is_exact() || if sign > 0 { self.at_most } else { self.at_least }
    }
}

/// Which comparisons are on offer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Forms {
    /// What people write in a precondition: `a < b`, `a <= b + 1`, `a >= 3`, `a != 0`.
    Differences,
    /// `±a ± b` against each constant.
    #[default]
    Octagons,
    /// Octagons, and then `a + b <= c` and `2 * a <= b`.
    Rich,
}

/// How a sum stands to a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Equal,
    Unequal,
    AtLeast,
    /// A collection is empty, or two are equal, exactly if the flag is set. Their words are equal just then, so
    /// the sum is 0, but nothing else about it has a meaning.
    Contents(Collection, bool),
}

/// Quantities, by their index, each with its factor.
type Sum = SmallVec<[(usize, i64); 3]>;

/// A sum compared with a constant. Where a quantity has several values, one of them has to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub sum: Sum,
    order: Order,
    constant: i64,
}

impl Forms {
    /// The most quantities that are compared with each other.
    pub fn most_quantities(self) -> usize {
        if self == Forms::Differences { 12 } else { 24 }
    }

    /// Every comparison of the quantities, the plainest first. Two stand in one only if `is_pair` says so.
    pub fn comparisons(
        self,
        quantities: &[(Type, Slack)],
        constants: &[i64],
        is_pair: impl Fn(usize, usize) -> bool,
    ) -> Vec<Comparison> {
        let all = (0..quantities.len()).flat_map(|last| (0..last).map(move |first| (first, last)));
        let pairs: Vec<_> =
            all.filter(|&(a, b)| quantities[a].0 == quantities[b].0 && is_pair(b, a)).collect();
        let mut found = match self {
            Forms::Differences => differences(quantities, &pairs, constants),
            Forms::Octagons => octagons(quantities, &pairs, constants),
            Forms::Rich => [octagons(quantities, &pairs, constants), rich(quantities)].concat(),
        };
        found.retain(|comparison| comparison.is_sensible(quantities));
        for comparison in &mut found {
            if let Type::Collection(collection) = quantities[comparison.sum[0].0].0 {
                comparison.order = Order::Contents(collection, comparison.order == Order::Equal);
            }
        }
        found
    }
}

fn times(sum: &Sum, sign: i64) -> Sum {
    sum.iter().map(|&(at, factor)| (at, factor * sign)).collect()
}

fn differences(quantities: &[(Type, Slack)], pairs: &[(usize, usize)], constants: &[i64]) -> Vec<Comparison> {
    let is_int = |at: &usize| quantities[*at].0 == Type::Int;
    let ints = || (0..quantities.len()).filter(is_int);
    let gaps = pairs.iter().filter(|pair| is_int(&pair.0)).map(|&(a, b)| smallvec![(a, -1), (b, 1)]);
    let gaps: Vec<Sum> = gaps.collect();
    let mut found = Vec::new();
    let mut with_negation = |sum: Sum, order, constant: i64| {
        let negation = match order {
            Order::AtLeast => {
                Comparison { sum: times(&sum, -1), order, constant: 1i64.saturating_sub(constant) }
            }
            _ if quantities[sum[0].0].0 == Type::Bool => Comparison { sum: sum.clone(), order, constant: 1 },
            _ => Comparison { sum: sum.clone(), order: Order::Unequal, constant },
        };
        found.extend([Comparison { sum, order, constant }, negation]);
    };
    // A flag is set or not, and a generic value is null or not.
    for at in (0..quantities.len()).filter(|at| !is_int(at)) {
        with_negation(smallvec![(at, 1)], Order::Equal, 0);
    }
    for gap in &gaps {
        with_negation(gap.clone(), Order::AtLeast, 0);
        with_negation(times(gap, -1), Order::AtLeast, 0);
    }
    for (&constant, at) in constants.iter().flat_map(|constant| ints().map(move |at| (constant, at))) {
        with_negation(smallvec![(at, 1)], Order::AtLeast, constant);
        with_negation(smallvec![(at, -1)], Order::AtLeast, constant.saturating_neg());
    }
    for gap in &gaps {
        with_negation(gap.clone(), Order::AtLeast, -1);
        with_negation(times(gap, -1), Order::AtLeast, -1);
    }
    for (&constant, at) in constants.iter().flat_map(|constant| ints().map(move |at| (constant, at))) {
        with_negation(smallvec![(at, 1)], Order::Equal, constant);
    }
    found
}

fn octagons(quantities: &[(Type, Slack)], pairs: &[(usize, usize)], constants: &[i64]) -> Vec<Comparison> {
    let mut sums: Vec<Sum> = pairs.iter().map(|&(a, b)| smallvec![(a, -1), (b, 1)]).collect();
    sums.extend((0..quantities.len()).map(|at| smallvec![(at, 1)]));
    let of_ints = pairs.iter().filter(|pair| quantities[pair.0].0 == Type::Int);
    sums.extend(of_ints.map(|&(a, b)| smallvec![(a, 1), (b, 1)]));

    let mut found = Vec::new();
    for (constant, order, sign) in bounds(constants) {
        found.extend(sums.iter().map(|sum| Comparison { sum: times(sum, sign), order, constant }));
    }
    if !constants.contains(&1) {
        let flags = (0..quantities.len()).filter(|&at| quantities[at].0 == Type::Bool);
        found.extend(flags.map(|at| Comparison {
            sum: smallvec![(at, 1)],
            order: Order::Equal,
            constant: 1,
        }));
    }
    found
}

/// `b - 2 * a` and `c - a - b`, each near 0. A larger factor is for a rule file to add.
fn rich(quantities: &[(Type, Slack)]) -> Vec<Comparison> {
    // The last quantities are the sizes of structures, which matter most.
    let mut ints: Vec<usize> = (0..quantities.len()).filter(|&at| quantities[at].0 == Type::Int).collect();
    ints.drain(..ints.len().saturating_sub(MAX_RICH));
    let pairs = || ints.iter().flat_map(|&a| ints.iter().map(move |&b| (a, b)));
    let mut sums: Vec<Sum> =
        pairs().filter(|(a, b)| a != b).map(|(a, b)| smallvec![(a, -2), (b, 1)]).collect();
    for (a, b) in pairs().filter(|(a, b)| a < b) {
        sums.extend(ints.iter().filter(|&&c| c != a && c != b).map(|&c| smallvec![(a, -1), (b, -1), (c, 1)]));
    }
    let mut found = Vec::new();
    for (constant, order, sign) in bounds(&[0, 1]) {
        found.extend(sums.iter().map(|sum| Comparison { sum: times(sum, sign), order, constant }));
    }
    found
}

/// The equations `a - b == c` that hold in all of several rows, for a `c` that is not among the constants.
pub fn offsets(
    quantities: &[(Type, Slack)],
    constants: &[i64],
    rows: &[Vec<Option<Interval>>],
) -> Vec<Comparison> {
    let exact: Vec<usize> =
        (0..quantities.len()).filter(|&at| quantities[at] == (Type::Int, Slack::default())).collect();
    let pairs = exact
        .iter()
        .flat_map(|&last| exact.iter().filter(move |&&other| other < last).map(move |&other| (last, other)));
    let equation = |(last, other): (usize, usize)| {
        let mut gaps = rows.iter().map(|row| row[last]?.value()?.checked_sub(row[other]?.value()?));
        let constant = gaps.next()?.filter(|gap| !constants.contains(&gap.saturating_abs()))?;
        let varies = rows.iter().any(|row| row[last] != rows[0][last]);
        (varies && gaps.all(|gap| gap == Some(constant)) && constant.unsigned_abs() < 1 << 62)
            .then(|| Comparison { sum: smallvec![(other, -1), (last, 1)], order: Order::Equal, constant })
    };
    pairs.filter_map(equation).collect()
}

/// The equations `a + b == c + k` that hold in all of several rows, where `a` and `b` are among `parts` and both vary.
/// One says that a structure has been cut in two.
pub fn splits(
    quantities: &[(Type, Slack)],
    parts: &[usize],
    rows: &[Vec<Option<Interval>>],
) -> Vec<Comparison> {
    let varies = |at: &usize| {
        quantities[*at] == (Type::Int, Slack::default()) && rows.iter().any(|row| row[*at] != rows[0][*at])
    };
    let wholes: Vec<usize> = (0..quantities.len()).filter(varies).collect();
    let parts: Vec<usize> = parts.iter().copied().filter(varies).collect();
    let mut found = Vec::new();
    for (index, &a) in parts.iter().enumerate() {
        for &b in &parts[index + 1..] {
            for &c in wholes.iter().filter(|&&c| c != a && c != b) {
                limits::poll();
                let gap = |row: &Vec<Option<Interval>>| {
                    row[c]?.value()?.checked_sub(row[a]?.value()?)?.checked_sub(row[b]?.value()?)
                };
                if let Some(constant @ -2..=2) = gap(&rows[0])
                    && rows.iter().all(|row| gap(row) == Some(constant))
                {
                    found.push(Comparison {
                        sum: smallvec![(a, -1), (b, -1), (c, 1)],
                        order: Order::Equal,
                        constant,
                    });
                }
            }
        }
    }
    found
}

/// The constant, the order and the sign of the sum, for `= c`, `>= c` and `> c`.
fn bounds(constants: &[i64]) -> Vec<(i64, Order, i64)> {
    use Order::{AtLeast, Equal};
    let mut found = Vec::new();
    for c in constants.iter().flat_map(|&c| [c, -c]) {
        for bound in
            [(c, Equal, 1), (c, AtLeast, 1), (c, AtLeast, -1), (c + 1, AtLeast, 1), (c + 1, AtLeast, -1)]
        {
            if !found.contains(&bound) {
                found.push(bound);
            }
        }
    }
    found
}

impl Comparison {
    fn is_sensible(&self, quantities: &[(Type, Slack)]) -> bool {
        limits::poll();
        let is_bound = self.order == Order::AtLeast;
        let is_typed = match (quantities[self.sum[0].0].0, self.sum.len()) {
            (Type::Int, _) => true,
            (Type::Bool, 1) => !is_bound && (0..=1).contains(&self.constant),
            (Type::Opaque, 2) if is_bound => (0..=1).contains(&self.constant),
            _ => !is_bound && self.constant == 0,
        };
        let has_bite = |&(at, factor): &(usize, i64)| {
            if is_bound { quantities[at].1.allows(factor) } else { quantities[at].1.is_exact() }
        };
        is_typed && self.sum.iter().all(has_bite)
    }

    /// `None` if one of its quantities has no value.
    pub fn holds(&self, ranges: &[Option<Interval>]) -> Option<bool> {
        limits::poll();
        let add = |sum: Value, &(at, factor): &(usize, i64)| {
            sum.checked_add(ranges[at]?.value()?.checked_mul(factor)?)
        };
        if let Some(sum) = self.sum.iter().try_fold(0, add) {
            return Some(match self.order {
                Order::Equal | Order::Contents(_, true) => sum == self.constant,
                Order::Unequal | Order::Contents(_, false) => sum != self.constant,
                Order::AtLeast => sum >= self.constant,
            });
        }
        let mut sum = Interval::point(0);
        for &(at, factor) in &self.sum {
            let signed = if factor > 0 { ranges[at]? } else { ranges[at]?.negated() };
            sum = (0..factor.abs()).fold(sum, |sum, _| sum.plus(signed));
        }
        Some(match self.order {
            Order::Equal | Order::Contents(_, true) => sum.contains(self.constant),
            Order::Unequal | Order::Contents(_, false) => sum.value() != Some(self.constant),
            Order::AtLeast => !sum.is_below(Interval::point(self.constant)),
        })
    }

    /// As a fact about quantities of type `ty`.
    pub fn expr(&self, ty: Type, mut quantity: impl FnMut(usize) -> Expr) -> Expr {
        if let Order::Contents(collection, is_equal) = self.order {
            let first = quantity(self.sum[0].0);
            let second = self.sum.get(1).map_or_else(|| collection.empty(), |&(at, _)| quantity(at));
            let equation = Expr::binary(BinOp::Eq, first, second);
            return if is_equal { equation } else { equation.negated() };
        }
        let fact = match self.sum[..] {
            [(last, sign)] => self.octagon(ty, (quantity(last), sign), None),
            [(other, factor @ (-1 | 1)), (last, sign)] => {
                self.octagon(ty, (quantity(last), sign), Some((quantity(other), factor == sign)))
            }
            _ => {
                let op = if self.order == Order::AtLeast { BinOp::Le } else { BinOp::Eq };
                Expr::comparison(
                    op,
                    self.sum.iter().map(|&(at, factor)| (quantity(at), -factor)),
                    self.constant,
                )
            }
        };
        if self.order == Order::Unequal { fact.negated() } else { fact }
    }

    /// With the last quantity alone on one side. The other comes with whether it is added to that.
    fn octagon(&self, ty: Type, (last, sign): (Expr, i64), other: Option<(Expr, bool)>) -> Expr {
        let is_strict = self.order == Order::AtLeast && self.constant == 1;
        let offset = (self.constant - i64::from(is_strict)).saturating_mul(sign);
        // A term of the postcondition may have a constant of its own.
        let (other, offset) = match other {
            Some((Expr::Binary(op @ (BinOp::Add | BinOp::Sub), a, b), false)) if matches!(*b, Expr::Int(n) if op.apply(offset, n).is_some()) => {
                (Some((*a, false)), b.evaluate(&|_| None).and_then(|n| op.apply(offset, n)).unwrap_or(offset))
            }
            other => (other, offset),
        };
        let rest = match other {
            None if ty == Type::Bool => Expr::Bool(offset != 0),
            None if ty == Type::Opaque => Expr::Null,
            None => Expr::Int(offset),
            Some((other, true)) if offset == 0 => Expr::Neg(Box::new(other)),
            Some((other, true)) => Expr::binary(BinOp::Sub, Expr::Int(offset), other),
            Some((other, false)) if offset == 0 => other,
            Some((other, false)) => {
                Expr::binary(if offset > 0 { BinOp::Add } else { BinOp::Sub }, other, Expr::Int(offset.abs()))
            }
        };
        let order = if is_strict { BinOp::Lt } else { BinOp::Le };
        match self.order {
            Order::Equal | Order::Unequal | Order::Contents(..) => Expr::binary(BinOp::Eq, last, rest),
            Order::AtLeast if sign > 0 => Expr::binary(order, rest, last),
            Order::AtLeast => Expr::binary(order, last, rest),
        }
    }

    /// As the heading of a column, such as `a - b >= 0`.
    pub fn name(&self, mut quantity: impl FnMut(usize) -> String) -> String {
        let sign = self.sum[0].1.signum();
        let mut sum = String::new();
        for &(at, factor) in &self.sum {
            if !sum.is_empty() {
                sum += if factor.signum() == sign { " + " } else { " - " };
            }
            if factor.abs() > 1 {
                sum += &format!("{} * ", factor.abs());
            }
            sum += &quantity(at);
        }
        let constant = self.constant.saturating_mul(sign);
        match (self.order, self.constant, sign > 0) {
            (Order::Contents(collection, is_equal), ..) => {
                let empty = if collection.kind == Kind::Seq { "[]" } else { "{}" };
                let second = self.sum.get(1).map_or(empty.into(), |&(at, _)| quantity(at));
                format!("{} {} {second}", quantity(self.sum[0].0), if is_equal { "==" } else { "!=" })
            }
            (Order::Equal, ..) => format!("{sum} == {constant}"),
            (Order::Unequal, ..) => format!("{sum} != {constant}"),
            (Order::AtLeast, 1, true) => format!("{sum} > 0"),
            (Order::AtLeast, 1, false) => format!("{sum} < 0"),
            (Order::AtLeast, _, true) => format!("{sum} >= {constant}"),
            (Order::AtLeast, _, false) => format!("{sum} <= {constant}"),
        }
    }
}

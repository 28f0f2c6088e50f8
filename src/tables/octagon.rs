//! Comparisons of one or two quantities with a constant.

use crate::ir::{BinOp, Contract, Expr, ProcId, Program, StmtKind, Type, walk};
use crate::run::Interval;
use crate::system::limits;

/// The most constants besides 0. The nearest to 0 are kept.
const MAX_CONSTANTS: usize = 4;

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

/// A sum of one or two signed quantities is the constant, or is at least that. Where a quantity has several
/// values, one of them has to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// The quantity that comes last in the list, with its sign.
    pub last: (usize, i64),
    pub other: Option<(usize, i64)>,
    pub constant: i64,
    pub equal: bool,
}

/// Every comparison of the quantities with the constants and their negations, the plainest first.
pub fn comparisons(
    quantities: &[(Type, Slack)],
    constants: &[i64],
    is_pair: impl Fn(usize, usize) -> bool,
) -> Vec<Comparison> {
    let count = quantities.len();
    let pairs = (0..count).flat_map(|last| (0..last).map(move |other| (last, other)));
    let pairs = pairs.filter(|&(a, b)| quantities[a].0 == quantities[b].0 && is_pair(a, b));
    let differences = pairs.clone().map(|(last, other)| (last, Some((other, -1))));
    let sums =
        pairs.filter(|pair| quantities[pair.0].0 == Type::Int).map(|(last, other)| (last, Some((other, 1))));
    let forms: Vec<_> = differences.chain((0..count).map(|last| (last, None))).chain(sums).collect();

    let mut found = Vec::new();
    for (constant, equal, sign) in bounds(constants) {
        for &(last, other) in &forms {
            let other = other.map(|(quantity, own): (usize, i64)| (quantity, own * sign));
            let comparison = Comparison { last: (last, sign), other, constant, equal };
            found.extend(comparison.is_sensible(quantities).then_some(comparison));
        }
    }
    found.extend(
        (0..count)
            .filter(|&at| quantities[at].0 == Type::Bool && !constants.contains(&1))
            .map(|at| Comparison { last: (at, 1), other: None, constant: 1, equal: true }),
    );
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
            .then_some(Comparison { last: (last, 1), other: Some((other, -1)), constant, equal: true })
    };
    pairs.filter_map(equation).collect()
}

/// The constant, whether it is met exactly, and the sign of the sum, for `= c`, `>= c` and `> c`.
fn bounds(constants: &[i64]) -> Vec<(i64, bool, i64)> {
    let mut found = Vec::new();
    for c in constants.iter().flat_map(|&c| [c, -c]) {
        for bound in [(c, true, 1), (c, false, 1), (c, false, -1), (c + 1, false, 1), (c + 1, false, -1)] {
            found.extend((!found.contains(&bound)).then_some(bound));
        }
    }
    found
}

impl Comparison {
    pub fn terms(&self) -> impl Iterator<Item = (usize, i64)> {
        self.other.into_iter().chain([self.last])
    }

    fn is_sensible(&self, quantities: &[(Type, Slack)]) -> bool {
        limits::poll();
        let is_typed = match (quantities[self.last.0].0, self.other) {
            (Type::Int, _) => true,
            (Type::Bool, None) => self.equal && (0..=1).contains(&self.constant),
            (Type::Opaque, Some(_)) if !self.equal => (0..=1).contains(&self.constant),
            _ => self.equal && self.constant == 0,
        };
        let has_bite = |(at, sign): (usize, i64)| {
            if self.equal { quantities[at].1.is_exact() } else { quantities[at].1.allows(sign) }
        };
        is_typed && self.terms().all(has_bite)
    }

    /// `None` if one of its quantities has no value.
    pub fn holds(&self, ranges: &[Option<Interval>]) -> Option<bool> {
        limits::poll();
        let exact = |(at, sign): (usize, i64)| ranges[at]?.value()?.checked_mul(sign);
        if let Some(sum) =
            self.other.map_or(Some(0), exact).and_then(|other| other.checked_add(exact(self.last)?))
        {
            return Some(if self.equal { sum == self.constant } else { sum >= self.constant });
        }
        let signed =
            |(at, sign): (usize, i64)| ranges[at].map(|range| if sign > 0 { range } else { range.negated() });
        let sum =
            self.other.map_or(signed(self.last), |other| Some(signed(self.last)?.plus(signed(other)?)))?;
        Some(if self.equal {
            sum.contains(self.constant)
        } else {
            !sum.is_below(Interval::point(self.constant))
        })
    }

    /// As a fact with the last quantity, which has type `ty`, alone on one side.
    pub fn expr(&self, ty: Type, mut quantity: impl FnMut(usize) -> Expr) -> Expr {
        let other = self.other.map(|(at, sign)| (quantity(at), sign == self.last.1));
        let last = quantity(self.last.0);
        let is_strict = !self.equal && self.constant == 1;
        let offset = (self.constant - i64::from(is_strict)) * self.last.1;
        // A term of the postcondition may have a constant of its own.
        let (other, offset) = match other {
            Some((Expr::Binary(op @ (BinOp::Add | BinOp::Sub), a, b), false)) if matches!(*b, Expr::Int(n) if op.apply(offset, n).is_some()) => {
                (Some((*a, false)), b.evaluate(&|_| None).and_then(|n| op.apply(offset, n)).unwrap_or(offset))
            }
            other => (other, offset),
        };
        let rest = match other {
            None if ty == Type::Bool => Expr::Bool(offset != 0),
            None => Expr::Int(offset),
            Some((other, true)) if offset == 0 => Expr::Neg(Box::new(other)),
            Some((other, true)) => Expr::binary(BinOp::Sub, Expr::Int(offset), other),
            Some((other, false)) if offset == 0 => other,
            Some((other, false)) => {
                Expr::binary(if offset > 0 { BinOp::Add } else { BinOp::Sub }, other, Expr::Int(offset.abs()))
            }
        };
        let order = if is_strict { BinOp::Lt } else { BinOp::Le };
        match (self.equal, self.last.1 > 0) {
            (true, _) => Expr::binary(BinOp::Eq, last, rest),
            (false, true) => Expr::binary(order, rest, last),
            (false, false) => Expr::binary(order, last, rest),
        }
    }

    /// As the heading of a column, such as `a - b >= 0`.
    pub fn name(&self, mut quantity: impl FnMut(usize) -> String) -> String {
        let (sign, constant) = (self.terms().next().map_or(1, |first| first.1), self.constant);
        let mut names = self.terms().map(|(at, own)| (quantity(at), own == sign));
        let mut sum = names.next().unwrap_or_default().0;
        names.for_each(|(name, is_added)| sum += &format!(" {} {name}", if is_added { '+' } else { '-' }));
        match (self.equal, constant, sign > 0) {
            (true, ..) => format!("{sum} == {}", constant * sign),
            (false, 1, true) => format!("{sum} > 0"),
            (false, 1, false) => format!("{sum} < 0"),
            (false, _, true) => format!("{sum} >= {constant}"),
            (false, _, false) => format!("{sum} <= {}", -constant),
        }
    }
}

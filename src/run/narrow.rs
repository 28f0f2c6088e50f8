//! Expressions over ranges: forward to the range of a result, and backward to the ranges of the operands.

use super::interval::Interval;
use super::store::{Frame, Store};
use crate::ir::{BinOp, Expr};

const ONE: Interval = Interval::point(1);

impl Store<'_> {
    /// A range that holds every value which `expr` can still have.
    #[inline]
    pub fn range(&self, expr: &Expr, frame: Frame) -> Interval {
        match expr {
            Expr::Int(n) => Interval::point(*n),
            Expr::Null => Interval::point(0),
            Expr::Logical(id) => self.get(self.slot(frame, id.index())),
            _ => self.compound_range(expr, frame),
        }
    }

    fn compound_range(&self, expr: &Expr, frame: Frame) -> Interval {
        match expr {
            Expr::Bool(b) => Interval::point((*b).into()),
            Expr::Neg(a) => self.range(a, frame).negated(),
            Expr::Not(a) => ONE.minus(self.range(a, frame)).meet(Interval::BOOLEAN),
            Expr::Binary(op, a, b) => combine(*op, self.range(a, frame), self.range(b, frame)),
            Expr::Ite(condition, a, b) => match self.range(condition, frame).value() {
                Some(0) => self.range(b, frame),
                Some(_) => self.range(a, frame),
                None => self.range(a, frame).hull(self.range(b, frame)),
            },
            Expr::Apply(term) => self.application_range(term, frame),
            _ => self.variable(expr, frame).map_or(Interval::ALL, |slot| self.get(slot)),
        }
    }

    /// Removes values with which `expr` cannot lie in `wanted`. Returns `false` if none is left.
    pub fn narrow(&mut self, expr: &Expr, frame: Frame, wanted: Interval) -> bool {
        if let Some(slot) = self.variable(expr, frame) {
            return self.restrict(slot, wanted);
        }
        match expr {
            _ if wanted.is_empty() => false,
            Expr::Neg(a) => self.narrow(a, frame, wanted.negated()),
            Expr::Not(a) => self.narrow(a, frame, ONE.minus(wanted)),
            Expr::Binary(op, a, b) => {
                let (left, right) = (self.range(a, frame), self.range(b, frame));
                let possible = combine(*op, left, right);
                let wanted = wanted.meet(possible);
                if wanted.is_empty() || wanted == possible {
                    return !wanted.is_empty();
                }
                let (left, right) = operands(*op, left, right, wanted);
                self.narrow(a, frame, left) && self.narrow(b, frame, right)
            }
            Expr::Ite(condition, a, b) => match self.range(condition, frame).value() {
                Some(0) => self.narrow(b, frame, wanted),
                Some(_) => self.narrow(a, frame, wanted),
                None => {
                    let excluded = |branch| self.range(branch, frame).meet(wanted).is_empty();
                    let choice = Interval::truth(excluded(b), excluded(a));
                    self.narrow(condition, frame, choice)
                }
            },
            Expr::Apply(term) => self.narrow_application(term, frame, wanted),
            _ => !self.range(expr, frame).meet(wanted).is_empty(),
        }
    }
}

/// The range of `a op b`.
#[inline]
pub fn combine(op: BinOp, a: Interval, b: Interval) -> Interval {
    match op {
        BinOp::Add => a.plus(b),
        BinOp::Sub => a.minus(b),
        BinOp::Mul => a.times(b),
        BinOp::Div | BinOp::Rem | BinOp::FloorDiv | BinOp::FloorRem => {
            let exact = a.value().zip(b.value()).and_then(|(a, b)| op.apply(a, b));
            exact.map_or(Interval::ALL, Interval::point)
        }
        BinOp::Min => a.min(b),
        BinOp::Max => a.max(b),
        BinOp::Eq | BinOp::Same => Interval::truth(a.is_point() && a == b, a.meet(b).is_empty()),
        BinOp::Lt => Interval::truth(a.is_below(b), b.is_below(a.plus(ONE))),
        BinOp::Le => Interval::truth(a.is_below(b.plus(ONE)), b.is_below(a)),
        BinOp::And => a.meet(Interval::BOOLEAN).min(b.meet(Interval::BOOLEAN)),
        BinOp::Or => a.meet(Interval::BOOLEAN).max(b.meet(Interval::BOOLEAN)),
    }
}

/// Where `a` and `b` must lie for `a op b` to lie in `wanted`, which is one value if `op` is a test.
pub fn operands(op: BinOp, a: Interval, b: Interval, wanted: Interval) -> (Interval, Interval) {
    let holds = wanted == Interval::TRUE;
    let misses = |other: Interval| other.meet(wanted).is_empty();
    // The result of `min` or `max` is one of its operands; `loose` is where the other one lies.
    let extreme = |loose| (if misses(b) { wanted } else { loose }, if misses(a) { wanted } else { loose });
    match op {
        BinOp::Add => (wanted.minus(b), wanted.minus(a)),
        BinOp::Sub => (wanted.plus(b), a.minus(wanted)),
        BinOp::Mul => (wanted.before_scaling(b), wanted.before_scaling(a)),
        BinOp::Div | BinOp::Rem | BinOp::FloorDiv | BinOp::FloorRem => (a, b),
        BinOp::Min | BinOp::And => extreme(wanted.upward()),
        BinOp::Max | BinOp::Or => extreme(wanted.downward()),
        BinOp::Eq | BinOp::Same if holds => (b, a),
        BinOp::Eq | BinOp::Same => (a.without(b), b.without(a)),
        BinOp::Lt if holds => (b.minus(ONE).downward(), a.plus(ONE).upward()),
        BinOp::Lt => (b.upward(), a.downward()),
        BinOp::Le if holds => (b.downward(), a.upward()),
        BinOp::Le => (b.plus(ONE).upward(), a.minus(ONE).downward()),
    }
}

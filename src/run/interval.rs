//! Ranges of integers that may be unbounded on either side.

use super::Value;

/// A bound beyond this is given up, which only widens a range. Every 64-bit value is well inside.
const FAR: i128 = 1 << 80;
const INFINITE: i128 = 1 << 100;

/// The integers from `lo` to `hi`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    lo: i128,
    hi: i128,
}

impl Interval {
    pub const ALL: Interval = Interval { lo: -INFINITE, hi: INFINITE };
    pub const NATURAL: Interval = Interval { lo: 0, hi: INFINITE };
    pub const POSITIVE: Interval = Interval { lo: 1, hi: INFINITE };
    pub const BOOLEAN: Interval = Interval { lo: 0, hi: 1 };
    pub const TRUE: Interval = Interval::point(1);

    pub const fn point(value: Value) -> Interval {
        Interval::between(value, value)
    }

    pub const fn between(lo: Value, hi: Value) -> Interval {
        Interval { lo: lo as i128, hi: hi as i128 }
    }

    #[inline]
    fn widened(lo: i128, hi: i128) -> Interval {
        Interval {
            lo: if lo < -FAR { -INFINITE } else { lo.min(FAR) },
            hi: if hi > FAR { INFINITE } else { hi.max(-FAR) },
        }
    }

    /// The truth value of a claim that may be known to hold or known to fail.
    #[inline]
    pub fn truth(holds: bool, fails: bool) -> Interval {
        Interval { lo: holds.into(), hi: (!fails).into() }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    #[inline]
    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    /// The only member, if there is just one and it fits in 64 bits.
    #[inline]
    pub fn value(self) -> Option<Value> {
        if self.is_point() { self.lower() } else { None }
    }

    /// The least member, if it fits in 64 bits.
    #[inline]
    pub fn lower(self) -> Option<Value> {
        self.lo.try_into().ok()
    }

    /// The greatest member, if it fits in 64 bits.
    pub fn upper(self) -> Option<Value> {
        self.hi.try_into().ok()
    }

    pub fn contains(self, value: Value) -> bool {
        (self.lo..=self.hi).contains(&value.into())
    }

    /// The member that is nearest to `value`.
    pub fn nearest(self, value: Value) -> Value {
        i128::from(value).min(self.hi).max(self.lo).clamp(Value::MIN.into(), Value::MAX.into()) as Value
    }

    /// The bound if there is one, the lower before the upper, and else 0.
    pub fn tightest(self) -> Value {
        self.lower().or(self.upper()).unwrap_or(0)
    }

    /// Whether every member is less than every member of `other`.
    #[inline]
    pub fn is_below(self, other: Interval) -> bool {
        self.hi < other.lo
    }

    #[inline]
    pub fn meet(self, other: Interval) -> Interval {
        Interval { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    /// The integers that are at most some member.
    #[inline]
    pub fn downward(self) -> Interval {
        Interval { lo: -INFINITE, hi: self.hi }
    }

    /// The integers that are at least some member.
    #[inline]
    pub fn upward(self) -> Interval {
        Interval { lo: self.lo, hi: INFINITE }
    }

    /// The range without `other`, if that is a single value at one of its ends.
    pub fn without(self, other: Interval) -> Interval {
        if !other.is_point() {
            return self;
        }
        Interval {
            lo: self.lo + i128::from(self.lo == other.lo),
            hi: self.hi - i128::from(self.hi == other.lo),
        }
    }

    #[inline]
    pub fn negated(self) -> Interval {
        Interval { lo: -self.hi, hi: -self.lo }
    }

    #[inline]
    pub fn plus(self, other: Interval) -> Interval {
        Interval::widened(self.lo + other.lo, self.hi + other.hi)
    }

    #[inline]
    pub fn minus(self, other: Interval) -> Interval {
        self.plus(other.negated())
    }

    pub fn times(self, other: Interval) -> Interval {
        let corners = [(self.lo, other.lo), (self.lo, other.hi), (self.hi, other.lo), (self.hi, other.hi)];
        let [a, b, c, d] = corners.map(|(x, y)| x.saturating_mul(y));
        Interval::widened(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    /// The integers whose product with `factor` can be a member.
    pub fn before_scaling(self, factor: Interval) -> Interval {
        let Some(factor) = factor.value().filter(|factor| *factor != 0) else { return Interval::ALL };
        let Interval { lo, hi } = if factor < 0 { self.negated() } else { self };
        let factor = i128::from(factor).abs();
        Interval {
            lo: if lo == -INFINITE { lo } else { -(-lo).div_euclid(factor) },
            hi: if hi == INFINITE { hi } else { hi.div_euclid(factor) },
        }
    }

    /// The values of the smaller of a member of each.
    pub fn min(self, other: Interval) -> Interval {
        Interval { lo: self.lo.min(other.lo), hi: self.hi.min(other.hi) }
    }

    /// The values of the larger of a member of each.
    pub fn max(self, other: Interval) -> Interval {
        Interval { lo: self.lo.max(other.lo), hi: self.hi.max(other.hi) }
    }
}

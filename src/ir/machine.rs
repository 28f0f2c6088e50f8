//! Integers of a fixed width, and the operations that a JVM has on them.
//!
//! A front end writes each such operation as an [`Operation`](super::Operation).
//! Runs and proofs get it as it stands. Learners and other verifiers get its [model](super::Operation::model), in
//! which `+`, `-` and `*` are those of mathematics.

/// An integer type of Java.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Width {
    Byte,
    Short,
    Char,
    Int,
    Long,
}

impl Width {
    /// The least and the greatest value.
    pub fn range(self) -> (i64, i64) {
        match self {
            Self::Byte => (i8::MIN.into(), i8::MAX.into()),
            Self::Short => (i16::MIN.into(), i16::MAX.into()),
            Self::Char => (0, u16::MAX.into()),
            Self::Int => (i32::MIN.into(), i32::MAX.into()),
            Self::Long => (i64::MIN, i64::MAX),
        }
    }

    pub fn fits_in(self, other: Width) -> bool {
        other.range().0 <= self.range().0 && self.range().1 <= other.range().1
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::Byte => 8,
            Self::Short | Self::Char => 16,
            Self::Int => 32,
            Self::Long => 64,
        }
    }

    /// The value of this width that has the same low bits as `n`.
    pub fn wrap(self, n: i128) -> i64 {
        match self {
            Self::Byte => (n as i8).into(),
            Self::Short => (n as i16).into(),
            Self::Char => (n as u16).into(),
            Self::Int => (n as i32).into(),
            Self::Long => n as i64,
        }
    }

    /// How far a shift by `count` moves a value of this width: only the low bits of the count matter.
    pub fn distance(self, count: i64) -> u32 {
        count as u32 % self.bits()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MachineOp {
    Add,
    Sub,
    Mul,
    /// As with [`Div`](super::BinOp::Div), every division and remainder by zero gives 0.
    Div,
    Rem,
    FloorDiv,
    FloorRem,
    /// Of one operand.
    Negate,
    /// Of one operand, of which it keeps the low bits.
    Narrow,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    /// `compareTo` of two values whose class is not known. Some classes give the sign of the difference,
    /// as `Integer` does, and others the difference itself, as `Character` does.
    Compare,
    /// Of one operand, a string. Only a run that has its text knows the result, and any other guesses from its rank.
    Length,
}

impl MachineOp {
    /// Whether the model takes the mathematical result, and so differs from a JVM when that is out of range.
    pub fn may_overflow(self) -> bool {
        matches!(self, Self::Add | Self::Sub | Self::Mul | Self::Div | Self::FloorDiv | Self::Negate)
    }

    /// The result before it is wrapped into `width`. An operator of one operand ignores `b`.
    pub fn unwrapped(self, width: Width, a: i64, b: i64) -> i128 {
        let (x, y) = (i128::from(a), i128::from(b));
        let floor = || x / y - i128::from(x % y != 0 && (x < 0) != (y < 0));
        match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::Div | Self::Rem | Self::FloorDiv | Self::FloorRem if b == 0 => 0,
            Self::Div => x / y,
            Self::Rem => x % y,
            Self::FloorDiv => floor(),
            Self::FloorRem => x - floor() * y,
            Self::Negate => -x,
            Self::Narrow => x,
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::ShiftLeft => x << width.distance(b),
            Self::ShiftRight => i128::from(width.wrap(x)) >> width.distance(b),
            Self::ShiftRightUnsigned => x.rem_euclid(1 << width.bits()) >> width.distance(b),
            Self::Compare => (x - y).signum(),
            Self::Length => x.rem_euclid(4),
        }
    }
}

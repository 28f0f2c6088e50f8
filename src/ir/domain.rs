//! The values that a variable or field can hold in a real execution.

use super::Width;

/// Which values of its [`Type`](super::Type) a declaration can really hold. Inputs are drawn from it, and a
/// counterexample has to stay within it. Only strict proofs use it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Domain {
    #[default]
    Any,
    Integer(Width),
    /// Null, or a boxed integer.
    Boxed(Width),
    /// Null, or one of this many values, as of an enum or `Boolean`.
    Constants(u32),
    /// Null, or a string. Ranks stand for the strings of one character, with 1 for `"a"`, so that
    /// `compareTo` has a definite value.
    Text,
    /// A `float` or `double`. It is opaque, but no object.
    Float,
    /// In a task: null, or a string, which runs hold with all its UTF-16 units.
    Units,
    /// In a task: a `float` or `double`, which runs hold as bits.
    Bits(Precision),
    /// The parameter of a `main` method, for which a launcher never passes null.
    Arguments,
    /// Bookkeeping of a container, which is 0 or empty in every input.
    Blank,
}

/// Of a `float`, or of a `double`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precision {
    Single,
    Double,
}

impl Domain {
    /// The least and the greatest value that an input may have. Those of opaque values are ranks, in which the
    /// numbers from 0 upward have moved up by one to make room for null.
    pub fn range(self) -> (i64, i64) {
        const LETTER_A: i64 = 'a' as i64;
        match self {
            Self::Any | Self::Float | Self::Units | Self::Bits(_) => (i64::MIN, i64::MAX),
            Self::Integer(width) => width.range(),
            Self::Boxed(width) => (width.range().0, width.range().1.saturating_add(1)),
            Self::Constants(count) => (0, count.into()),
            Self::Text => (-LETTER_A, i64::from(u16::MAX) - LETTER_A + 1),
            Self::Arguments => (1, i64::MAX),
            Self::Blank => (0, 0),
        }
    }

    pub fn contains(self, value: i64) -> bool {
        let (low, high) = self.range();
        low <= value && value <= high
    }
}

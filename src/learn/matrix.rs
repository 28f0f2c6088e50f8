//! Labelled rows of feature values, as bit sets.

use fixedbitset::FixedBitSet;

/// The features of one state. A column that is in neither set is N: the feature does not apply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub ones: FixedBitSet,
    pub zeros: FixedBitSet,
    pub positive: bool,
}

impl Row {
    pub fn new(values: impl ExactSizeIterator<Item = Option<bool>>, positive: bool) -> Row {
        let mut ones = FixedBitSet::with_capacity(values.len());
        let mut zeros = ones.clone();
        for (column, value) in values.enumerate() {
            match value {
                Some(true) => ones.insert(column),
                Some(false) => zeros.insert(column),
                None => {}
            }
        }
        Row { ones, zeros, positive }
    }

    /// Whether some feature is 1 in this row and 0 in the other.
    pub fn is_cut_from(&self, other: &Row) -> bool {
        !self.ones.is_disjoint(&other.zeros)
    }

    /// Whether every feature of a region is 1.
    pub fn is_in(&self, region: &[usize]) -> bool {
        region.iter().all(|&column| self.ones[column])
    }
}

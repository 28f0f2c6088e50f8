//! Sets of cells of a small graph.

use crate::run::{Footprint, Value};

/// A bit for each address.
pub type Cells = u128;

/// The most cells of a graph that such a set can speak of.
pub const MAX_CELLS: usize = Cells::BITS as usize - 1;

/// The set of one cell; empty for null.
pub fn cell(address: Value) -> Cells {
    if (1..Cells::BITS.into()).contains(&address) { 1 << address } else { 0 }
}

pub fn cells_of(footprint: &Footprint) -> Cells {
    footprint.ones().fold(0, |set, address| set | cell(address as Value))
}

/// The members of a set, lowest first.
pub fn addresses(mut cells: Cells) -> impl Iterator<Item = Value> {
    std::iter::from_fn(move || {
        let lowest = cells.trailing_zeros();
        cells &= cells.checked_sub(1)?;
        Some(lowest.into())
    })
}

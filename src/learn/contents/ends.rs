//! The ends of an array at the indices that a place has, such as `\take(s, i)` and `\drop(s, i + 1)`.
//!
//! A walk along a list has a variable for the rest. One over an array has only an index, and these take that role.

use super::table::{Column, Table};
use crate::ir::{Expr, Function, Type};

/// The most indices of one array.
const INDICES: usize = 4;

/// An array, cut in two.
pub(super) struct Cut {
    pub whole: Column,
    pub ends: [Column; 2],
}

/// Each of the `arrays`, cut before and after each integer that stays within it.
pub(super) fn cuts(table: &Table, arrays: &[Expr]) -> Vec<Cut> {
    let mut found = Vec::new();
    for (whole, of) in table.collections().filter(|(whole, _)| arrays.contains(&whole.expr)) {
        let is_index = |index: &&Column| {
            let mut rows = index.rows.iter().zip(whole.rows.iter());
            index.constant().is_none() && rows.all(|(at, all)| (-1..=all.len() as i64 + 1).contains(&at[0]))
        };
        for index in table.of_type(Type::Int).filter(is_index).take(INDICES) {
            for offset in [0, 1] {
                let position = Expr::sum([(index.expr.clone(), 1)], offset);
                let end = |function| {
                    table.column(of.apply(function, [whole.expr.clone(), position.clone()]), whole.ty)
                };
                if let (Some(front), Some(back)) = (end(Function::Take), end(Function::Drop))
                    && !front.is_always_empty()
                    && !back.is_always_empty()
                {
                    found.push(Cut { whole: whole.clone(), ends: [front, back] });
                }
            }
        }
    }
    found
}

impl Table {
    /// The same table with the ends as further terms.
    pub(super) fn with_ends(&self, cuts: &[Cut]) -> Table {
        let ends = cuts.iter().flat_map(|cut| &cut.ends);
        Table { columns: self.columns.iter().chain(ends).cloned().collect(), rows: self.rows }
    }
}

//! Tables as plain data.

use std::fmt;

use serde::Serialize;

use crate::report::Problem;

pub struct Tables {
    pub(super) title: String,
    pub(super) tables: Vec<Table>,
    /// They are no part of what is compared with stored results.
    pub warnings: Vec<Problem>,
}

impl Tables {
    /// These tables and then the others, under the title of these.
    pub fn followed_by(mut self, others: Tables) -> Tables {
        self.tables.extend(others.tables);
        self
    }
}

pub(super) struct Table {
    pub title: String,
    /// What the labels of the rows are.
    pub heading: &'static str,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

impl Table {
    /// The headings and then the rows, each with its label first.
    pub fn texts(&self) -> Vec<Vec<String>> {
        let headings = [self.heading.to_string()].into_iter().chain(self.columns.clone()).collect();
        let texts = |row: &Row| {
            [row.label.clone()].into_iter().chain(row.cells.iter().map(Cell::to_string)).collect()
        };
        [headings].into_iter().chain(self.rows.iter().map(texts)).collect()
    }
}

pub(super) struct Row {
    pub label: String,
    /// One for each column.
    pub cells: Vec<Cell>,
}

#[derive(PartialEq, Serialize)]
#[serde(untagged)]
pub(super) enum Cell {
    Empty,
    Count(usize),
    Share { count: usize, of: usize },
    Milliseconds(f64),
    Text(String),
}

impl Cell {
    /// How many of the items pass a test. It is empty if there is no item.
    pub fn share<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> Cell {
        let (count, of) =
            items.into_iter().fold((0, 0), |(count, of), item| (count + usize::from(test(item)), of + 1));
        if of == 0 { Cell::Empty } else { Cell::Share { count, of } }
    }

    /// A time, rounded to a tenth of a millisecond.
    pub fn time(seconds: Option<f64>) -> Cell {
        // A sum of no times is a negative zero.
        seconds.map_or(Cell::Empty, |seconds| Cell::Milliseconds((seconds.abs() * 1e4).round() / 10.0))
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Cell::Empty => Ok(()),
            Cell::Count(count) => write!(f, "{count}"),
            Cell::Share { count, of } => write!(f, "{count}/{of}"),
            Cell::Milliseconds(time) => write!(f, "{time:.1}"),
            Cell::Text(text) => f.write_str(text),
        }
    }
}

/// The text with a space for each line break and other control character.
pub(super) fn on_one_line(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

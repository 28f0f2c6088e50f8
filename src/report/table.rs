//! The rows of relations, as they are shown to users.

use std::fmt;

/// The rows of one relation. It displays as tab-separated lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The relation's name.
    pub name: String,
    /// Whether a rule file derives it.
    pub derived: bool,
    /// The type of each column.
    pub columns: Vec<String>,
    /// The rows, sorted. The null cell is `0`.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// Whether the run from each graph passes.
    pub(crate) fn of_labels(labels: impl Iterator<Item = (i64, bool)>) -> Table {
        let row = |(graph, passed): (i64, bool)| {
            vec![graph.to_string(), if passed { "positive" } else { "negative" }.into()]
        };
        let columns = vec!["Graph".into(), "Name".into()];
        Table { name: "label".into(), derived: false, columns, rows: labels.map(row).collect() }
    }

    /// The name that Soufflé gives to its file: `NAME.facts` for input, and `NAME.csv` for output.
    pub fn file_name(&self) -> String {
        format!("{}.{}", self.name, if self.derived { "csv" } else { "facts" })
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Soufflé writes the one row of a relation without columns as `()`.
        let text = |row: &Vec<String>| if row.is_empty() { "()".into() } else { row.join("\t") };
        self.rows.iter().try_for_each(|row| writeln!(f, "{}", text(row)))
    }
}

//! Matrices as CSV files: written plainly, and read as spreadsheets save them.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::matrix::Row;
use crate::front::{Diagnostic, read_data};
use crate::report::Matrix;

/// The most rows of a matrix. The classifier keeps a bit for each pair of them.
const MAX_ROWS: usize = 20_000;

/// What makes a spreadsheet take a cell for a formula, unless an apostrophe comes first.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// A matrix that was read from a file.
#[derive(Debug, PartialEq)]
pub struct Sheet {
    pub features: Vec<String>,
    pub rows: Vec<Row>,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// What was left out or is ambiguous, each with its line.
    pub warnings: Vec<(usize, String)>,
}

/// A line that is not empty.
struct Record {
    line: usize,
    /// Without the empty ones at the end, which spreadsheets add freely.
    cells: Vec<String>,
    /// With them.
    width: usize,
}

impl Sheet {
    pub fn read(path: &Path) -> Result<Sheet, Diagnostic> {
        let text = read_data(path)?;
        Sheet::parse(&text).map_err(|(line, message)| {
            let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
            match line {
                0 => Diagnostic::of_file(path, message),
                _ => Diagnostic::in_text(path, &text, start..text.len(), message),
            }
        })
    }

    /// The heading is the first line with a cell `label` beside others, under any of the usual separators.
    fn parse(text: &str) -> Result<Sheet, (usize, String)> {
        let is_label = |cell: &String| cell.eq_ignore_ascii_case("label");
        let is_heading = |record: &Record| record.cells.len() > 1 && record.cells.iter().any(is_label);
        let mut tables = b",;\t|".iter().map(|&separator| records(text, separator));
        let found = tables.find_map(|records| Some((records.iter().position(is_heading)?, records)));
        let (at, records) =
            found.ok_or((0, "no line names the features and a column `label`".to_string()))?;
        let Record { line, cells: heading, .. } = &records[at];
        let label = heading.iter().rposition(is_label).unwrap_or_default();
        let columns: Vec<usize> =
            (0..heading.len()).filter(|&column| column != label && !heading[column].is_empty()).collect();
        let body: Vec<&Record> = records[at + 1..].iter().filter(|record| record.cells != *heading).collect();
        match body.len() {
            0 => return Err((*line, "there is no row under this heading".into())),
            1..=MAX_ROWS => {}
            _ => return Err((0, format!("the matrix has more rows than the limit of {MAX_ROWS}"))),
        }
        let read =
            |record: &&Record| row(heading, &columns, label, record).map_err(|cause| (record.line, cause));
        let rows = body.iter().map(read).collect::<Result<_, _>>()?;

        let mut warnings = Vec::new();
        if let Some(stray) = records[..at].iter().find(|record| read(record).is_ok()) {
            warnings.push((stray.line, "the rows above the heading are left out".into()));
        }
        warnings.extend(doubts(heading, &body).into_iter().map(|doubt| (*line, doubt)));
        Ok(Sheet {
            rows,
            features: columns.iter().map(|&column| unescaped(&heading[column]).into()).collect(),
            lines: body.iter().map(|record| record.line).collect(),
            warnings,
        })
    }
}

/// The columns that have values and no heading, and those whose heading an earlier one has.
fn doubts(heading: &[String], body: &[&Record]) -> Vec<String> {
    let mut doubts = Vec::new();
    let mut numbers = FxHashMap::default();
    for (column, name) in heading.iter().enumerate() {
        let number = column + 1;
        if name.is_empty() {
            if body.iter().any(|record| !record.cell(column).is_empty()) {
                doubts.push(format!("column {number} has no heading, so it is left out"));
            }
        } else if let Some(earlier) = numbers.insert(name, number) {
            doubts.push(format!("columns {earlier} and {number} are both called `{}`", name.escape_debug()));
        }
    }
    doubts
}

impl Record {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

fn records(text: &str, separator: u8) -> Vec<Record> {
    // The reader counts a record from where the last one ended, so empty lines get a cell of their own.
    let lines: Vec<&str> = text.lines().map(|line| if line.is_empty() { " " } else { line }).collect();
    let text = lines.join("\n");
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let records = reader.into_records().flatten().filter_map(|record| {
        let mut cells: Vec<String> = record.iter().map(|cell| unquoted(cell.trim()).into()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Record { line: record.position()?.line() as usize, cells, width: record.len() })
    });
    records.collect()
}

/// The reader leaves the quotation marks of a cell that has a space before them.
fn unquoted(cell: &str) -> &str {
    let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(cell)
}

fn row(heading: &[String], columns: &[usize], label: usize, record: &Record) -> Result<Row, String> {
    if record.cells.len() > heading.len() {
        return Err(format!("column {} has a value and no heading", record.cells.len()));
    }
    if record.width < heading.len() {
        return Err(format!("this row has {} cells, and the heading has {}", record.width, heading.len()));
    }
    let wrong = |column: usize, right: &str| {
        let name = heading[column].escape_debug();
        match record.cell(column) {
            "" => format!("`{name}` is empty; it must be {right}"),
            cell => format!("`{name}` must be {right}, not `{}`", cell.escape_debug()),
        }
    };
    let value = |&column: &usize| match record.cell(column).to_lowercase().as_str() {
        "1" | "true" => Ok(Some(true)),
        "0" | "false" => Ok(Some(false)),
        "n" | "na" | "n/a" | "#n/a" => Ok(None),
        number => match number.replace(',', ".").parse::<f64>() {
            Ok(value) if value == 0.0 || value == 1.0 => Ok(Some(value == 1.0)),
            _ => Err(wrong(column, "1, 0 or N")),
        },
    };
    let values = columns.iter().map(value).collect::<Result<Vec<_>, _>>()?;
    match record.cell(label).to_lowercase().as_str() {
        word @ ("positive" | "negative") => Ok(Row::new(values.into_iter(), word == "positive")),
        _ => Err(wrong(label, "`positive` or `negative`")),
    }
}

fn unescaped(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(name)
}

/// A text as a field of a CSV file that no spreadsheet takes for a formula.
pub fn csv_field(text: &str) -> String {
    let text = if text.trim_start().starts_with(FORMULA_SIGNS) { format!("'{text}") } else { text.into() };
    if text.contains([',', ';', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

impl Matrix {
    /// The matrix as `heaplore learn` reads it: a column for each feature, then `label`.
    pub fn to_csv(&self) -> String {
        let heading = self.features.iter().map(|name| csv_field(name) + ",");
        let mut text = heading.collect::<String>() + "label\n";
        for row in &self.rows {
            text.extend(row.values.chars().flat_map(|value| [value, ',']));
            text += if row.passed { "positive\n" } else { "negative\n" };
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::MatrixRow;

    #[test]
    fn the_ways_in_which_spreadsheets_save_give_one_matrix() {
        let plain = Sheet::parse("a,b,label\n1,N,positive\n0,1,negative\n").unwrap();
        for text in [
            "a;b;Label\r\n1;n;POSITIVE\r\n;;\r\n0;1;Negative\r\n",
            "sep=;\nMy matrix\n\na;b;label;;\n1,0;N;positive;;\n0;1;negative",
            "label\ta\tb\npositive\tTRUE\t#N/A\nnegative\tFALSE\tTRUE\n",
            ",\"a\", b ,label\n0,1,N,positive\n1,0,1,negative\n",
        ] {
            let sheet = Sheet::parse(text).unwrap();
            assert_eq!((&sheet.features, &sheet.rows), (&plain.features, &plain.rows), "{text}");
        }
    }

    #[test]
    fn a_fault_is_reported_at_its_line() {
        let fault = |text| Sheet::parse(text).unwrap_err();
        assert_eq!(
            fault("a,label\r\n\r\n1,positive\r\n\r\n2,negative"),
            (5, "`a` must be 1, 0 or N, not `2`".into())
        );
        assert_eq!(fault("a,b,label\n1,positive"), (2, "this row has 2 cells, and the heading has 3".into()));
        assert_eq!(
            fault("a,b,label\n0,1,"),
            (2, "`label` is empty; it must be `positive` or `negative`".into())
        );
        assert_eq!(fault("label,a,b\npositive,,1").1, "`a` is empty; it must be 1, 0 or N");
        assert_eq!(fault("a,label,\n1,positive,0").1, "column 3 has a value and no heading");
        assert_eq!(fault("a,label\n1,yes").1, "`label` must be `positive` or `negative`, not `yes`");
        assert_eq!(fault("a,label\n").1, "there is no row under this heading");
        assert_eq!(fault("").0, 0);
    }

    #[test]
    fn what_is_left_out_or_ambiguous_gets_a_warning() {
        for (text, line, warning) in [
            ("a,,label\n1,1,positive", 1, "column 2 has no heading, so it is left out"),
            ("a,b,a,label\n1,1,0,positive", 1, "columns 1 and 3 are both called `a`"),
            ("Title\n0,negative\na,label\n1,positive", 2, "the rows above the heading are left out"),
        ] {
            assert_eq!(Sheet::parse(text).unwrap().warnings, [(line, warning.into())]);
        }
        assert_eq!(Sheet::parse("Title\n,a,,label,\n,1,,positive,").unwrap().warnings, []);
    }

    #[test]
    fn headings_stay_text_and_come_back_the_same() {
        let features = vec!["=SUM(1)".to_string(), "s(x, _) == \"a\"".into()];
        let text =
            Matrix { features: features.clone(), rows: vec![MatrixRow::new([Some(true), None], true)] }
                .to_csv();
        assert_eq!(text, "'=SUM(1),\"s(x, _) == \"\"a\"\"\",label\n1,N,positive\n");
        assert_eq!(Sheet::parse(&text).unwrap().features, features);
    }
}

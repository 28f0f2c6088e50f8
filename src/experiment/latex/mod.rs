//! Tables in LaTeX that need no package, and fit the pages of an `article` at any of its sizes.
//!
//! Without packages LaTeX neither wraps a right-aligned cell nor breaks a table, so both are done here.

mod text;

use std::collections::BTreeMap;

use self::text::{escaped, settable, width, wrapped};
use super::table::{Table, Tables};

/// The room for a table in `\footnotesize`, in em and in lines.
const PAGE_WIDTH: f64 = 38.0;
const PAGE_LINES: usize = 36;

/// The space between two columns, in em.
const GAP: f64 = 1.0;

/// The widths at which labels and other cells are wrapped, in the order in which they are tried. The last
/// is for a table that has to be divided anyway, and so can afford wider labels.
const WRAPPINGS: [(f64, f64); 6] =
    [(PAGE_WIDTH, PAGE_WIDTH), (15.0, PAGE_WIDTH), (15.0, 10.0), (15.0, 5.5), (11.0, 5.5), (15.0, 5.5)];

/// LaTeX gives up when too many floats wait for a page, so they are let out after this many.
const WAITING_FLOATS: usize = 16;

const CONTINUED: &str = " (continued)";

/// A cell of several lines is a table of its own.
const LEFT_STACK: &str = r"\begin{tabular}[t]{@{}l@{}}";
const RIGHT_STACK: &str = r"\begin{tabular}[t]{@{}r@{}}";
const STACK_BREAK: &str = r"\\{}";
const STACK_END: &str = r"\end{tabular}";

/// The lines of each cell of a row.
type Wrapped = Vec<Vec<String>>;

pub fn render(tables: &Tables) -> String {
    let floats: Vec<String> = tables.tables.iter().flat_map(floats).collect();
    let batches: Vec<String> = floats.chunks(WAITING_FLOATS).map(|batch| batch.join("\n")).collect();
    format!("% {}\n\n{}", escaped(&tables.title), batches.join("\n\\clearpage\n\n"))
}

/// One float for each part of the table that fits a page. Each repeats the headings and the labels.
fn floats(table: &Table) -> Vec<String> {
    let rows = rows(table);
    let mut floats = Vec::new();
    for columns in parts(1..rows[0].len(), |column| column_width(&rows, column), PAGE_WIDTH) {
        let height =
            |row: usize| columns.iter().map(|&column| rows[row][column].len()).max().unwrap_or(1) as f64;
        for part in parts(1..rows.len(), height, PAGE_LINES as f64) {
            let lines: Vec<String> = part.iter().map(|&row| line(&rows[row], &columns)).collect();
            let (number, suffix) = match floats.is_empty() {
                true => ("", ""),
                false => ("\\addtocounter{table}{-1}\n", CONTINUED),
            };
            floats.push(format!(
                "\\begin{{table}}[htbp]\n\\centering\n{number}\\caption{{{}{suffix}}}\n\
                 \\footnotesize\\setlength{{\\tabcolsep}}{{0.5em}}\n\\begin{{tabular}}{{l{}}}\n\
                 \\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
                escaped(&table.title),
                "r".repeat(columns.len() - 1),
                lines[0],
                lines[1..].concat(),
            ));
        }
    }
    floats
}

/// The headings and the rows, wrapped no more than it takes to fit the width of the page.
fn rows(table: &Table) -> Vec<Wrapped> {
    let mut rows = Vec::new();
    for (label_width, cell_width) in WRAPPINGS {
        let wrap = |(column, text): (usize, &String)| {
            wrapped(text, if column == 0 { label_width } else { cell_width })
        };
        rows =
            table.texts().iter().map(|row| row.iter().enumerate().map(wrap).collect::<Wrapped>()).collect();
        if (0..rows[0].len()).map(|column| column_width(&rows, column)).sum::<f64>() <= PAGE_WIDTH {
            break;
        }
    }
    rows
}

fn column_width(rows: &[Wrapped], column: usize) -> f64 {
    GAP + rows.iter().flat_map(|row| &row[column]).map(|line| width(line)).fold(0.0, f64::max)
}

/// Divides rows or columns into parts whose sizes add up to at most `room`. Each part starts with index 0.
fn parts(indices: std::ops::Range<usize>, size: impl Fn(usize) -> f64, room: f64) -> Vec<Vec<usize>> {
    let (mut parts, mut part, mut used) = (Vec::new(), vec![0], size(0));
    for index in indices {
        if part.len() > 1 && used + size(index) > room {
            parts.push(std::mem::replace(&mut part, vec![0]));
            used = size(0);
        }
        part.push(index);
        used += size(index);
    }
    parts.push(part);
    parts
}

fn line(row: &Wrapped, columns: &[usize]) -> String {
    let cell = |&column: &usize| {
        let lines: Vec<String> = row[column].iter().map(|line| escaped(line)).collect();
        let start = if column == 0 { LEFT_STACK } else { RIGHT_STACK };
        if lines.len() > 1 {
            format!("{start}{}{STACK_END}", lines.join(STACK_BREAK))
        } else {
            lines.concat()
        }
    };
    format!("{} \\\\\n", columns.iter().map(cell).collect::<Vec<_>>().join(" & "))
}

/// The title, and a line for each cell. It is the same however the tables were wrapped and broken, if at all.
pub fn content(latex: &str) -> String {
    let mut plain = settable(latex).replace("-{}", "-");
    for markup in [LEFT_STACK, RIGHT_STACK, STACK_BREAK, STACK_END] {
        plain = plain.replace(markup, "");
    }
    let mut content = String::new();
    let mut cells = BTreeMap::new();
    let (mut caption, mut headings) = ("", Vec::new());
    for line in plain.lines() {
        if line.starts_with('%') {
            content += &format!("{line}\n");
        } else if let Some(text) = line.strip_prefix("\\caption{").and_then(|rest| rest.strip_suffix('}')) {
            caption = text.trim_end_matches(CONTINUED);
            headings.clear();
        } else if let Some(row) = line.strip_suffix(" \\\\") {
            let row: Vec<&str> = row.split(" & ").collect();
            if headings.is_empty() {
                headings = row;
                continue;
            }
            for (heading, value) in headings.iter().zip(&row).skip(1) {
                cells.entry((caption, row[0], *heading)).or_insert_with(Vec::new).push(*value);
            }
        }
    }
    for ((caption, label, heading), values) in cells {
        content += &format!("{caption} | {label} | {heading} | {}\n", values.join(" | "));
    }
    content
}

#[cfg(test)]
mod tests {
    use super::super::table::{Cell, Row};
    use super::*;

    #[test]
    fn a_large_table_breaks_into_pages_and_loses_no_cell() {
        let row = |row: usize| Row {
            label: format!("AClassWithAVeryLongNameIndeed.andAMethodToMatch{row}"),
            cells: (0..12).map(|column| Cell::Count(row * 12 + column)).collect(),
        };
        let columns = (0..12).map(|column| format!("depth ≤ {column} & no mutation")).collect();
        let table = Table { title: "T".into(), heading: "Entry", columns, rows: (0..100).map(row).collect() };
        let latex = render(&Tables { title: "All".into(), tables: vec![table], warnings: Vec::new() });
        assert!(latex.is_ascii() && latex.contains("\\clearpage"));
        for float in latex.split("\\begin{table}").skip(1) {
            let rows: Vec<&str> = float.lines().filter(|line| line.ends_with("\\\\")).collect();
            assert!(rows.len() <= PAGE_LINES / 2 && rows[0].matches(" & ").count() <= 4, "{float}");
        }
        let content = content(&latex);
        assert_eq!(content.lines().count(), 1 + 1200);
        let last = r"T | AClassWithAVeryLongNameIndeed.andAMethodToMatch99 | depth \ensuremath{\le} 11 \& no mutation | 1199";
        assert!(content.lines().any(|line| line == last), "{content}");
    }
}

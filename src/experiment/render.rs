//! Tables as Markdown, CSV, LaTeX and JSON. In each, a name that the user chose stays text.

use std::path::Path;

use serde_json::json;

use super::latex;
use super::table::{Cell, Table, Tables, on_one_line};
use crate::learn::sheet::csv_field;

/// The version of the JSON layout.
const FORMAT: u32 = 1;

/// How the last line of JSON starts if there are warnings.
const BEFORE_WARNINGS: &str = "],\"warnings\":";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Markdown,
    Csv,
    Latex,
    Json,
}

impl Format {
    pub const ALL: [Format; 4] = [Format::Markdown, Format::Csv, Format::Latex, Format::Json];

    pub fn extension(self) -> &'static str {
        match self {
            Format::Markdown => "md",
            Format::Csv => "csv",
            Format::Latex => "tex",
            Format::Json => "json",
        }
    }

    /// The results that a text in this format states, in lines that can be compared. Warnings and the layout of
    /// pages are no results.
    pub fn content(self, text: &str) -> String {
        let text: String = text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
        match (self, text.split_once(&format!("\n{BEFORE_WARNINGS}"))) {
            (Format::Json, Some((tables, _))) => format!("{tables}\n]}}\n"),
            (Format::Latex, _) => latex::content(&text),
            _ => text,
        }
    }

    /// The format that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Format> {
        let extension = path.extension()?;
        Format::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

impl Tables {
    /// Each row of a table is on lines of its own, so that a difference is easy to read.
    pub fn render(&self, format: Format) -> String {
        let each = |render: fn(&Table) -> String| self.tables.iter().map(render).collect::<Vec<_>>();
        match format {
            Format::Markdown => format!("# {}\n\n{}", markdown_text(&self.title), each(markdown).join("\n")),
            Format::Csv => format!("table,row,configuration,value,of\n{}", each(csv).concat()),
            Format::Latex => latex::render(self),
            Format::Json => {
                let (title, tables) = (json!(self.title), each(json).join(",\n"));
                let end = match self.warnings.is_empty() {
                    true => "]".into(),
                    false => format!("{BEFORE_WARNINGS}{}", json!(self.warnings)),
                };
                format!("{{\"format\":{FORMAT},\"title\":{title},\"tables\":[\n{tables}\n{end}}}\n")
            }
        }
    }
}

fn markdown(table: &Table) -> String {
    let line = |texts: &Vec<String>| {
        format!("| {} |\n", texts.iter().map(|text| markdown_text(text)).collect::<Vec<_>>().join(" | "))
    };
    let mut lines: Vec<_> = table.texts().iter().map(line).collect();
    lines.insert(1, format!("|---|{}\n", "--:|".repeat(table.columns.len())));
    format!("## {}\n\n{}", markdown_text(&table.title), lines.concat())
}

fn markdown_text(text: &str) -> String {
    let escape = |c: char| if "\\`*_[]<>|#&~$".contains(c) { format!("\\{c}") } else { c.into() };
    on_one_line(text).map(escape).collect()
}

/// A line for each cell that is not empty. A share has two columns, since spreadsheets take `3/4` for a date.
fn csv(table: &Table) -> String {
    let field = |text: &str| csv_field(&on_one_line(text).collect::<String>());
    let mut text = String::new();
    for row in &table.rows {
        for (column, cell) in table.columns.iter().zip(&row.cells) {
            let value = match cell {
                Cell::Empty => continue,
                Cell::Share { count, of } => format!("{count},{of}"),
                _ => field(&cell.to_string()) + ",",
            };
            text += &format!("{},{},{},{value}\n", field(&table.title), field(&row.label), field(column));
        }
    }
    text
}

fn json(table: &Table) -> String {
    let rows = table
        .rows
        .iter()
        .map(|row| format!("    {{\"label\":{},\"cells\":{}}}", json!(row.label), json!(row.cells)));
    let (title, columns, rows) =
        (json!(table.title), json!(table.columns), rows.collect::<Vec<_>>().join(",\n"));
    format!("  {{\"title\":{title},\"columns\":{columns},\"rows\":[\n{rows}\n  ]}}")
}

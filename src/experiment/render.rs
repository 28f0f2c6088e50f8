//! Tables as Markdown, CSV, LaTeX and JSON. In each, a name that the user chose stays text.

use std::path::Path;

use serde_json::json;

use super::table::{Cell, Table, Tables};
use crate::learn::sheet::csv_field;

/// The version of the JSON layout.
const FORMAT: u32 = 1;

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
            Format::Latex => format!("% {}\n\n{}", latex_text(&self.title), each(latex).join("\n")),
            Format::Json => {
                let (title, tables) = (json!(self.title), each(json).join(",\n"));
                format!("{{\"format\":{FORMAT},\"title\":{title},\"tables\":[\n{tables}\n]}}\n")
            }
        }
    }
}

/// The headings and then the rows, each as a line of escaped texts with `between` between them.
fn lines(table: &Table, escape: fn(&str) -> String, between: &str) -> Vec<String> {
    let line = |label: &str, rest: Vec<String>| {
        [label]
            .into_iter()
            .chain(rest.iter().map(String::as_str))
            .map(escape)
            .collect::<Vec<_>>()
            .join(between)
    };
    let rows = table.rows.iter().map(|row| line(&row.label, row.cells.iter().map(Cell::to_string).collect()));
    [line(table.heading, table.columns.clone())].into_iter().chain(rows).collect()
}

fn markdown(table: &Table) -> String {
    let mut lines: Vec<_> =
        lines(table, markdown_text, " | ").iter().map(|line| format!("| {line} |\n")).collect();
    lines.insert(1, format!("|---|{}\n", "--:|".repeat(table.columns.len())));
    format!("## {}\n\n{}", markdown_text(&table.title), lines.concat())
}

fn markdown_text(text: &str) -> String {
    let escape = |c: char| if "\\`*_[]<>|#&~$".contains(c) { format!("\\{c}") } else { c.into() };
    on_one_line(text).map(escape).collect()
}

fn latex(table: &Table) -> String {
    let mut lines: Vec<_> =
        lines(table, latex_text, " & ").iter().map(|line| format!("{line} \\\\\n")).collect();
    lines.insert(1, "\\hline\n".into());
    let (caption, columns, lines) =
        (latex_text(&table.title), "r".repeat(table.columns.len()), lines.concat());
    format!(
        "\\begin{{table}}\n\\centering\n\\caption{{{caption}}}\n\\begin{{tabular}}{{l{columns}}}\n\\hline\n\
         {lines}\\hline\n\\end{{tabular}}\n\\end{{table}}\n"
    )
}

/// A `[` or `*` at the start of a row would belong to the `\\` before it.
fn latex_text(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '[' | ']' | '*' => format!("{{{c}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        _ => c.into(),
    };
    on_one_line(text).map(escape).collect()
}

fn on_one_line(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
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

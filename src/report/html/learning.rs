//! How an invariant or a contract was learned: its rounds and its matrix.

use super::heap;
use super::markup::Markup;
use crate::report::summary::counted;
use crate::report::{CallPoint, Invariant, Matrix, Round, Table};

/// The most rows and columns of a matrix that are shown.
const MAX_ROWS: usize = 100;
const MAX_COLUMNS: usize = 80;

/// The most rows of a relation that are shown.
const MAX_FACTS: usize = 20;

pub fn has_detail(invariant: &Invariant) -> bool {
    !invariant.history.is_empty() || !invariant.features.is_empty() || invariant.matrix.is_some()
}

pub fn show(html: &mut Markup, invariant: &Invariant) {
    html.leaf("p", format!("{} line {}", if invariant.after { "After" } else { "Before" }, invariant.line));
    html.leaf("pre.formula", &invariant.text);
    steps(html, &invariant.features, &invariant.history, invariant.matrix.as_ref());
}

/// The features that were chosen, and folded away the rounds and the matrix.
pub fn steps(html: &mut Markup, chosen: &[String], history: &[Round], matrix: Option<&Matrix>) {
    if !chosen.is_empty() {
        html.leaf("pre.faint", format!("features: {}", chosen.join("; ")));
    }
    if !history.is_empty() {
        html.folded(counted(history.len(), "round", "rounds"), |html| {
            html.nest("ol", |html| history.iter().for_each(|it| html.nest("li", |html| round(html, it))));
        });
    }
    if let Some(matrix) = matrix {
        let states = counted(matrix.rows.len(), "state", "states");
        let features = counted(matrix.features.len(), "feature", "features");
        html.folded(format!("Matrix of {states} and {features}"), |html| table(html, matrix, chosen));
    }
}

pub fn call_point(html: &mut Markup, point: &CallPoint) {
    html.leaf("p", format!("At the {} of {}", if point.is_exit { "exit" } else { "entry" }, point.procedure));
    let filled: Vec<&Table> = point.tables.iter().filter(|table| !table.rows.is_empty()).collect();
    html.folded(counted(filled.len(), "table with rows", "tables with rows"), |html| {
        filled.iter().for_each(|table| relation(html, table));
    });
    steps(html, &[], &[], Some(&point.matrix));
}

fn relation(html: &mut Markup, table: &Table) {
    let mut heading =
        format!("{}({}): {}", table.name, table.columns.join(", "), counted(table.rows.len(), "row", "rows"));
    if table.rows.len() > MAX_FACTS {
        heading += &format!(", of which {MAX_FACTS} are shown");
    }
    html.leaf("p.faint", heading);
    let lines: Vec<String> = table.rows.iter().take(MAX_FACTS).map(|row| row.join("  ")).collect();
    html.leaf("pre", lines.join("\n"));
}

fn round(html: &mut Markup, round: &Round) {
    if let Some(mutant) = &round.mutant {
        let caption = format!("{}: {}", if mutant.passed { "Passes" } else { "Fails" }, mutant.change);
        heap::draw(html, &caption, &mutant.state.variables, &mutant.state.heap);
    }
    html.leaf("pre.formula", &round.text);
}

fn table(html: &mut Markup, matrix: &Matrix, chosen: &[String]) {
    let is_chosen = |column: usize| chosen.contains(&matrix.features[column]);
    let mut columns: Vec<_> = (0..matrix.features.len()).collect();
    columns.sort_by_key(|&column| !is_chosen(column));
    columns.truncate(MAX_COLUMNS);
    // Neither label may crowd the other out.
    let (passing, failing): (Vec<_>, Vec<_>) = matrix.rows.iter().partition(|row| row.passed);
    let passing = &passing[..passing.len().min(MAX_ROWS - failing.len().min(MAX_ROWS / 2))];
    let rows: Vec<_> = passing.iter().chain(&failing).take(MAX_ROWS).collect();
    let order = if chosen.is_empty() { "" } else { "The chosen features come first. " };
    html.leaf("p.faint", format!("{order}N means that a feature does not apply."));
    if rows.len() < matrix.rows.len() || columns.len() < matrix.features.len() {
        html.leaf("p.faint", format!("Only {} states and {} features are shown.", rows.len(), columns.len()));
    }
    html.literal("<div class=\"scroll\"><table class=\"matrix\"><tr><td></td>");
    for &column in &columns {
        let tag = if is_chosen(column) { "th.chosen" } else { "th" };
        html.nest(tag, |html| html.leaf("span", &matrix.features[column]));
    }
    for row in rows {
        html.literal(if row.passed {
            "<tr><th class=\"good\">passes"
        } else {
            "<tr><th class=\"bad\">fails"
        });
        for &column in &columns {
            html.literal(match row.values.as_bytes().get(column) {
                Some(b'1') => "<td class=\"one\">1",
                Some(b'0') => "<td>0",
                _ => "<td class=\"faint\">N",
            });
        }
    }
    html.literal("</table></div>");
}

//! Long heaps in summary. JSON has every cell.

use super::{Cell, Value};

/// The most lines for the cells of one heap, and how many of them are from its end if some are left out.
const MAX_LINES: usize = 40;
const LAST_LINES: usize = 8;
/// The fewest cells that are shown as one line.
const SHORTEST_RUN: usize = 3;

/// A line for each cell of a short heap. In a long one, cells that continue a pattern share a line, as in
/// `#2..#699 |-> Node{key: 0, next: #3..#700}`, and the middle is left out if that is not enough.
pub(super) fn lines(heap: &[Cell]) -> Vec<String> {
    if heap.len() <= MAX_LINES {
        return heap.iter().map(Cell::to_string).collect();
    }
    let runs = runs(heap);
    let mut lines = Vec::new();
    if runs.len() > MAX_LINES {
        let (first, rest) = runs.split_at(MAX_LINES - LAST_LINES - 1);
        let (middle, last) = rest.split_at(rest.len() - LAST_LINES);
        lines.extend(first.iter().map(|run| line(run)));
        lines.push(format!("... {} more cells", middle.iter().map(|run| run.len()).sum::<usize>()));
        lines.extend(last.iter().map(|run| line(run)));
    } else {
        lines.extend(runs.iter().map(|run| line(run)));
    }
    let has_range = runs.iter().any(|run| run.len() > 1);
    let legend = if has_range { ", and `..` goes in equal steps" } else { "" };
    lines.push(format!("{} cells in all{legend}; --format json lists them", heap.len()));
    lines
}

/// The heap in parts: single cells, and runs in which each value changes in equal steps.
fn runs(heap: &[Cell]) -> Vec<&[Cell]> {
    // The first cell and the last are where a reader starts, so they stand alone.
    let [first, middle @ .., last] = heap else { return vec![heap] };
    let mut runs = vec![std::slice::from_ref(first)];
    let mut rest = middle;
    while !rest.is_empty() {
        let mut all_steps = rest.windows(2).map(|pair| steps(&pair[0], &pair[1]));
        let length = match all_steps.next().flatten() {
            Some(pattern) => 2 + all_steps.take_while(|next| next.as_ref() == Some(&pattern)).count(),
            None => 1,
        };
        let (run, after) = rest.split_at(if length < SHORTEST_RUN { 1 } else { length });
        runs.push(run);
        rest = after;
    }
    runs.push(std::slice::from_ref(last));
    runs
}

/// What `next` adds to the number and to each field of `cell`, if they differ in nothing else.
fn steps(cell: &Cell, next: &Cell) -> Option<Vec<i64>> {
    if cell.class != next.class || cell.note != next.note || cell.fields.len() != next.fields.len() {
        return None;
    }
    let fields = cell.fields.iter().zip(&next.fields).map(|(old, new)| match (old.value, new.value) {
        _ if old.name != new.name => None,
        (Value::Int(a), Value::Int(b)) | (Value::Ref { cell: a }, Value::Ref { cell: b }) => b.checked_sub(a),
        (a, b) if a == b => Some(0),
        _ => None,
    });
    fields.chain([next.id.checked_sub(cell.id)]).collect()
}

fn line(run: &[Cell]) -> String {
    let [first, .., last] = run else { return run.iter().map(Cell::to_string).collect() };
    let mut fields = Vec::new();
    for (from, to) in first.fields.iter().zip(&last.fields) {
        let end = if from.value == to.value { String::new() } else { format!("..{}", to.value) };
        fields.push(format!("{}: {}{end}", from.name, from.value));
    }
    let note = first.note.as_ref().map(|note| format!(" ({note})")).unwrap_or_default();
    format!("#{}..#{} |-> {}{{{}}}{note}", first.id, last.id, first.class, fields.join(", "))
}

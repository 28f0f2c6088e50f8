//! Source listings, with invariants between the lines.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::markup::Markup;
use crate::report::{EntryResult, Invariant};

/// The most lines of an entry that are listed after the last one that has a result.
const MAX_TAIL: usize = 60;

pub fn whole_file(html: &mut Markup, lines: &[String], results: &[EntryResult]) {
    listing(html, lines, 1..=lines.len(), results);
}

pub fn single_line(html: &mut Markup, lines: &[String], line: u32) {
    listing(html, lines, line as usize..=line as usize, &[]);
}

/// Lists an entry from the comments above it to the line on which its braces close.
pub fn method(html: &mut Markup, lines: &[String], result: &EntryResult) {
    let start = result.line as usize;
    if !(1..=lines.len()).contains(&start) {
        return;
    }
    let first = start - comment_lines(&lines[..start - 1]);
    let marked = result.invariants.iter().map(|invariant| invariant.line as usize).fold(start, usize::max);
    let limit = lines.len().min(marked + MAX_TAIL);
    let mut open = 0;
    let last = (start..=limit).find(|&number| {
        let line = &lines[number - 1];
        open += line.matches('{').count() as isize - line.matches('}').count() as isize;
        open <= 0 && line.contains('}') && number >= marked && !line.trim_start().starts_with("requires")
    });
    listing(html, lines, first..=last.unwrap_or(limit), std::slice::from_ref(result));
}

/// How many of the last lines are comments.
fn comment_lines(lines: &[String]) -> usize {
    let mut in_block = false;
    let is_comment = |line: &&String| {
        let line = line.trim();
        let is_comment = in_block || line.starts_with("//") || line.ends_with("*/");
        in_block = (in_block || line.ends_with("*/")) && !line.contains("/*");
        is_comment
    };
    lines.iter().rev().take_while(is_comment).count()
}

fn listing(html: &mut Markup, lines: &[String], range: RangeInclusive<usize>, results: &[EntryResult]) {
    let Some(shown) = range.start().checked_sub(1).and_then(|start| lines.get(start..*range.end())) else {
        return;
    };
    let mut invariants = BTreeMap::<_, Vec<_>>::new();
    for invariant in results.iter().flat_map(|result| &result.invariants) {
        invariants.entry((invariant.line as usize, invariant.after)).or_default().push(invariant);
    }
    let examples = results.iter().filter_map(|result| result.counterexample.as_ref());
    let failing: BTreeSet<_> = examples.filter(|it| it.file.is_none()).map(|it| it.line as usize).collect();
    let margin =
        shown.iter().filter(|line| !line.trim().is_empty()).map(|line| indent(line)).min().unwrap_or(0);
    html.nest("div.source", |html| {
        for (number, line) in range.zip(shown) {
            let line = line.get(margin..).unwrap_or_default();
            let at = |after| invariants.get(&(number, after)).into_iter().flatten();
            at(false).for_each(|invariant| invariant_row(html, line, invariant));
            row(
                html,
                if failing.contains(&number) { "div.failing" } else { "div" },
                &number.to_string(),
                line,
            );
            at(true).for_each(|invariant| invariant_row(html, line, invariant));
        }
    });
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

fn invariant_row(html: &mut Markup, beside: &str, invariant: &Invariant) {
    let (tag, status) =
        if invariant.proved { ("div.proved", "") } else { ("div.unproved", "  (not proved)") };
    let margin = &beside[..indent(beside)];
    let text = invariant.annotation().replace('\n', &format!("\n{margin}"));
    row(html, tag, "", &format!("{margin}{text}{status}"));
}

fn row(html: &mut Markup, tag: &'static str, number: &str, text: &str) {
    html.nest(tag, |html| {
        html.leaf("span", number);
        html.leaf("code", text);
    });
}

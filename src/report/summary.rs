//! The results of a whole command.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{EntryResult, Verdict};

/// The version of the JSON layout. Adding a key does not change it.
const FORMAT: u32 = 1;

/// Everything that a command has to tell.
#[derive(Debug, Default)]
pub struct Report {
    pub results: Vec<EntryResult>,
    pub errors: Vec<Problem>,
    /// The lines of each file, by the name that results give it.
    sources: BTreeMap<String, Vec<String>>,
}

/// A file or folder that gave no results.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Problem {
    pub file: String,
    /// From 1, or 0 if the problem concerns the whole file.
    pub line: u32,
    pub column: u32,
    pub message: String,
}

impl Report {
    /// Keeps the text of a file, to be quoted beside its results.
    pub fn add_source(&mut self, file: String, text: &str) {
        self.sources.entry(file).or_insert_with(|| text.lines().map(String::from).collect());
    }

    pub(super) fn lines(&self, file: &str) -> &[String] {
        self.sources.get(file).map_or(&[], Vec::as_slice)
    }

    pub(super) fn line(&self, file: &str, line: u32) -> Option<&str> {
        self.lines(file).get((line as usize).checked_sub(1)?).map(String::as_str)
    }

    /// The number of entries with this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.results.iter().filter(|result| result.verdict == verdict).count()
    }

    /// A line such as `3 entries: 2 verified, 1 bug`.
    pub(super) fn summary(&self) -> String {
        let verdicts = [Verdict::Verified, Verdict::Bug, Verdict::Vacuous, Verdict::Unknown];
        let counts = verdicts.into_iter().filter_map(|verdict| match self.count(verdict) {
            0 => None,
            count if verdict == Verdict::Bug => Some(counted(count, "bug", "bugs")),
            count => Some(format!("{count} {verdict}")),
        });
        let mut summary = counted(self.results.len(), "entry", "entries");
        if !self.results.is_empty() {
            summary += &format!(": {}", counts.collect::<Vec<_>>().join(", "));
        }
        if !self.errors.is_empty() {
            summary += &format!("; {}", counted(self.errors.len(), "input error", "input errors"));
        }
        summary
    }

    /// The results in heaplore's own JSON layout.
    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Document<'a> {
            format: u32,
            results: &'a [EntryResult],
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            errors: &'a [Problem],
        }
        pretty(&Document { format: FORMAT, results: &self.results, errors: &self.errors })
    }
}

pub(super) fn pretty(document: &impl Serialize) -> String {
    serde_json::to_string_pretty(document).expect("every key is a string") + "\n"
}

pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A line as a reader would name it: `line 7`, or `List.java:7` if it is in another file than the entry.
pub(super) fn place(file: Option<&str>, line: u32) -> String {
    match (file, line) {
        (None, 0) => String::new(),
        (None, _) => format!("line {line}"),
        (Some(file), 0) => file.into(),
        (Some(file), _) => format!("{file}:{line}"),
    }
}

/// A message after the place that it speaks of, if there is one.
pub(super) fn placed(file: Option<&str>, line: u32, message: &str) -> String {
    let place = place(file, line);
    if place.is_empty() { message.into() } else { format!("{place}: {message}") }
}

//! The results of a whole command.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::place::placed;
use super::result::{EntryResult, Verdict};
use crate::front::Diagnostic;
use crate::ir::{Program, Span};

/// The version of the JSON layout. Adding a key does not change it.
const FORMAT: u32 = 1;

/// Everything that a command has to tell.
#[derive(Debug, Default)]
pub struct Report {
    pub results: Vec<EntryResult>,
    pub errors: Vec<Problem>,
    /// What was doubtful in the inputs. Those of one entry's analysis are in its result.
    pub warnings: Vec<Problem>,
    /// Each file, by the name that results give it.
    pub(super) sources: BTreeMap<String, Source>,
}

#[derive(Debug)]
pub(super) struct Source {
    pub text: String,
    lines: Vec<String>,
}

/// An error or a warning about an input.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Problem {
    /// Empty if the problem concerns no one file.
    pub file: String,
    /// From 1, or 0 if the problem concerns the whole file.
    pub line: u32,
    pub column: u32,
    pub message: String,
}

impl Problem {
    /// The warnings that reading a program gave.
    pub fn warnings_of(program: &Program) -> impl Iterator<Item = Problem> {
        program.warnings.iter().map(|(span, message)| Problem::at(program, *span, message))
    }

    pub fn at(program: &Program, span: Span, message: &str) -> Problem {
        let file = program.files[span.file].path.display().to_string();
        Problem { file, line: span.line, column: 0, message: message.into() }
    }
}

impl From<&Diagnostic> for Problem {
    fn from(diagnostic: &Diagnostic) -> Problem {
        let Diagnostic { path, line, column, message, .. } = diagnostic;
        Problem { file: path.display().to_string(), line: *line, column: *column, message: message.clone() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = if self.file.is_empty() { None } else { Some(self.file.as_str()) };
        f.write_str(&placed(file, self.line, &self.message))
    }
}

impl Report {
    /// Keeps the text of a file, to be quoted beside its results.
    pub fn add_source(&mut self, file: String, text: &str) {
        let source = || Source { text: text.into(), lines: text.lines().map(String::from).collect() };
        self.sources.entry(file).or_insert_with(source);
    }

    pub(super) fn lines(&self, file: &str) -> &[String] {
        self.sources.get(file).map_or(&[], |source| &source.lines)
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
        if !self.warnings.is_empty() {
            summary += &format!("; {}", counted(self.warnings.len(), "input warning", "input warnings"));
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
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            warnings: &'a [Problem],
        }
        let Report { results, errors, warnings, .. } = self;
        pretty(&Document { format: FORMAT, results, errors, warnings })
    }
}

pub(super) fn pretty(document: &impl Serialize) -> String {
    serde_json::to_string_pretty(document).expect("every key is a string") + "\n"
}

pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

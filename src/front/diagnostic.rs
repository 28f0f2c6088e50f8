//! Errors that point into a source file.

use std::fmt;
use std::path::{Path, PathBuf};

/// How many characters of a long line are shown on each side of the error.
const CONTEXT: usize = 100;

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The file at fault.
    pub path: PathBuf,
    /// The line, from 1; 0 if the error concerns the whole file.
    pub line: u32,
    /// The column in characters, from 1; 0 if the error concerns the whole file.
    pub column: u32,
    /// The cause.
    pub message: String,
    /// The source line and, under it, the carets.
    excerpt: String,
}

impl Diagnostic {
    /// An error that concerns a whole file.
    pub(crate) fn of_file(path: &Path, message: impl Into<String>) -> Diagnostic {
        Diagnostic { path: path.into(), line: 0, column: 0, message: message.into(), excerpt: String::new() }
    }

    /// An error at a range of bytes of `text`.
    pub(crate) fn in_text(
        path: &Path,
        text: &str,
        range: std::ops::Range<usize>,
        message: impl Into<String>,
    ) -> Diagnostic {
        let start = (0..=range.start.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let before = text[..start].rsplit('\n').next().unwrap_or_default();
        let after = text[start..].lines().next().unwrap_or_default();
        let line = text[..start].matches('\n').count() + 1;
        let column = before.chars().count();
        let marked = after.char_indices().take_while(|(at, _)| start + at < range.end).count();

        let lead = printable(before.chars().skip(column.saturating_sub(CONTEXT)));
        let rest = printable(after.chars().take(CONTEXT));
        let gutter = " ".repeat(line.to_string().len());
        let (indent, carets) = (" ".repeat(lead.chars().count()), "^".repeat(marked.clamp(1, CONTEXT)));
        Diagnostic {
            path: path.into(),
            line: line as u32,
            column: column as u32 + 1,
            message: message.into(),
            excerpt: format!(" {line} | {lead}{rest}\n {gutter} | {indent}{carets}"),
        }
    }
}

/// The characters as a terminal can show them.
fn printable(chars: impl Iterator<Item = char>) -> String {
    chars.collect::<String>().replace('\t', "    ").replace(char::is_control, "\u{fffd}")
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { path, line, column, message, excerpt } = self;
        match line {
            0 => write!(f, "{}: {message}", path.display()),
            _ => write!(f, "{}:{line}:{column}: {message}\n{excerpt}", path.display()),
        }
    }
}

impl std::error::Error for Diagnostic {}

//! Source files and positions in them.

use std::path::PathBuf;

use super::FileId;

/// The language that a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Java,
    Hip,
}

/// A decoded source file.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub language: Language,
    pub text: String,
}

/// A range of bytes in [`SourceFile::text`], with the line (from 1) on which it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    pub line: u32,
}

impl Span {
    /// The position of something that stands in no file.
    pub const NONE: Span = Span { file: FileId::from_raw_unchecked(0), start: 0, end: 0, line: 0 };
}

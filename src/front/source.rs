//! Reads source files as editors save them, and states the limits on their size.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Diagnostic;

/// The size of the largest source file.
pub const MAX_BYTES: usize = 4 << 20;

/// How deep statements, expressions and formulas may nest. Every later pass relies on it to recurse safely.
pub const MAX_NESTING: usize = 400;

/// How many fields a class may have, and how many local variables may be in scope.
pub const MAX_VARIABLES: usize = 4096;

/// The decoded text of a file.
pub fn read(path: &Path) -> Result<String, Diagnostic> {
    read_within(path, MAX_BYTES)
}

/// The same for a file of data, which may be larger than a source.
pub fn read_data(path: &Path) -> Result<String, Diagnostic> {
    read_within(path, 4 * MAX_BYTES)
}

fn read_within(path: &Path, limit: usize) -> Result<String, Diagnostic> {
    let failed = |error: std::io::Error| Diagnostic::of_file(path, format!("cannot read the file: {error}"));
    if !std::fs::metadata(path).map_err(failed)?.is_file() {
        return Err(Diagnostic::of_file(path, "this is not a regular file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(failed)?;
    check_within(path, bytes.len(), limit)?;
    Ok(normalize(&decode(&bytes)))
}

pub fn check_size(path: &Path, bytes: usize) -> Result<(), Diagnostic> {
    check_within(path, bytes, MAX_BYTES)
}

fn check_within(path: &Path, bytes: usize, limit: usize) -> Result<(), Diagnostic> {
    if bytes > limit {
        return Err(Diagnostic::of_file(
            path,
            format!("the file is larger than the limit of {} MiB", limit >> 20),
        ));
    }
    Ok(())
}

/// Follows a byte-order mark; without one, tries UTF-16 if there are zero bytes, UTF-8, then Windows-1252.
fn decode(bytes: &[u8]) -> String {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0.into_owned()
}

/// Drops a byte-order mark and a closing Ctrl-Z, and turns a carriage return on its own into a line feed.
pub fn normalize(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if !text.contains('\r') {
        return text.into();
    }
    let mut chars = text.chars().peekable();
    std::iter::from_fn(|| {
        chars.next().map(|c| if c == '\r' && chars.peek() != Some(&'\n') { '\n' } else { c })
    })
    .collect()
}

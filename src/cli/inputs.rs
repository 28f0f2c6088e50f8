//! From the paths on the command line to source files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::front::Diagnostic;

const EXTENSIONS: [&str; 2] = ["java", "ss"];

/// Whether a path is named like a source file.
pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known))
}

/// Each file once: in the order given, and by name within a folder.
pub fn expand(paths: &[PathBuf]) -> Vec<Result<PathBuf, Diagnostic>> {
    let mut found: Vec<_> = paths
        .iter()
        .flat_map(|path| if path.is_dir() { walk(path) } else { vec![Ok(path.clone())] })
        .collect();
    let mut seen = BTreeSet::new();
    found.retain(|file| match file {
        Ok(path) => seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())),
        Err(_) => true,
    });
    found
}

/// Passes over hidden files and folders, and links to folders.
fn walk(folder: &Path) -> Vec<Result<PathBuf, Diagnostic>> {
    let is_visible =
        |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_visible);
    let found: Vec<_> = entries
        .filter_map(|entry| match entry {
            Ok(entry) => (is_source(entry.path()) && !entry.path().is_dir()).then(|| Ok(entry.into_path())),
            Err(error) => {
                let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                let path = error.path().unwrap_or(folder);
                Some(Err(Diagnostic::of_file(path, format!("cannot read the folder: {cause}"))))
            }
        })
        .collect();
    if found.is_empty() {
        return vec![Err(Diagnostic::of_file(folder, "the folder holds no .java or .ss file"))];
    }
    found
}

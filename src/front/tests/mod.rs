//! Tests of the Java front end and the annotation language.

mod round_trip;

use std::path::{Path, PathBuf};

use super::{load, load_text};
use crate::ir::Program;

/// Every Java file under `tests/programs` that is one of the acceptance programs.
fn acceptance_programs() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let files = ["paper", "idioms", "bugs"]
        .map(|folder| walkdir::WalkDir::new(root.join(folder)).min_depth(1).sort_by_file_name());
    files.into_iter().flatten().map(|entry| entry.unwrap().into_path()).collect()
}

/// The program in `text`, as a file in a folder that holds no other.
fn program(text: &str) -> Program {
    load_text(Path::new("nowhere/T.java"), text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

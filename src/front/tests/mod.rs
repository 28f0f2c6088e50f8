//! Tests of the Java front end and the annotation language.

mod annotations;
mod bags;
mod contents;
mod copies;
mod damage;
mod fields;
mod files;
mod printing;
mod rankings;
mod slips;
mod translation;

use std::path::{Path, PathBuf};

use super::{load, load_text};
use crate::ir::{Program, StmtKind, print, walk};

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

fn error(text: &str) -> String {
    load_text(Path::new("nowhere/T.java"), text).map(drop).expect_err(text).to_string()
}

/// Every procedure, as text.
fn listing(program: &Program) -> String {
    program
        .procedures
        .indices()
        .map(|proc| print::stmt::procedure(program, proc))
        .collect::<Vec<_>>()
        .join("\n")
}

/// What is unsupported in the first method called `name` and in all that it calls.
fn unsupported(program: &Program, name: &str) -> Vec<String> {
    let mut found = Vec::new();
    for proc in program.reachable(program.procedures.position(|proc| proc.name == name).unwrap()) {
        walk(program.procedures[proc].stmts(), &mut |stmt| {
            if let StmtKind::Unsupported(what) = &stmt.kind {
                found.push(what.clone());
            }
        });
    }
    found
}

#[test]
fn acceptance_entries_stay_inside_the_subset() {
    let mut entries = 0;
    for path in acceptance_programs() {
        let program = load(&path).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(program.warnings, []);
        for entry in program.procedures.iter().filter(|proc| proc.is_entry()) {
            entries += 1;
            assert_eq!(unsupported(&program, &entry.name), [""; 0], "{}", path.display());
        }
    }
    assert_eq!(entries, 1 + 110 + 15 + 16);
}

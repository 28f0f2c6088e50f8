//! Asks a JVM what programs do.

use std::path::Path;
use std::process::Command;

use crate::generator::Specimen;

#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// `None` if the program throws.
    pub result: Option<i64>,
    /// Whether an operation that proofs take as mathematical overflowed, outside constant expressions.
    pub overflowed: bool,
}

/// For each program its run, or why it is of no use: `javac` refuses it, or its twin does something else.
pub fn run_all(specimens: &[Specimen]) -> Vec<Result<Run, String>> {
    let mut programs = String::new();
    for specimen in specimens {
        programs += &format!("\u{c}{}\0{}", specimen.class, specimen.runnable(false));
        if specimen.has_twin {
            programs += &format!("\0{}", specimen.runnable(true));
        }
        if let Some((_, text)) = &specimen.remote {
            programs += &format!("\0{text}");
        }
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("programs"), programs).unwrap();
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/judged");
    let output = Command::new("java")
        .args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx512m"])
        .args([here.join("Runner.java"), here.join("Checked.java"), "programs".into()])
        .current_dir(folder.path())
        .output()
        .expect("this test needs `java` of a JDK, 17 or later");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let runs: Vec<_> = String::from_utf8_lossy(&output.stdout).lines().map(read_line).collect();
    assert_eq!(runs.len(), specimens.len());
    runs
}

fn read_line(line: &str) -> Result<Run, String> {
    match line.split_once(' ') {
        Some(("refused", why)) => Err(why.into()),
        Some((arithmetic @ ("exact" | "overflowed"), outcome)) => Ok(Run {
            result: if outcome == "throws" { None } else { Some(outcome.parse().unwrap()) },
            overflowed: arithmetic == "overflowed",
        }),
        _ => panic!("the runner printed `{line}`"),
    }
}

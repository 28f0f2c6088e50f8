//! Files that a released version wrote or took still open whole, and give the same results.

use std::fs;
use std::path::Path;

use crate::cli::{Run, command, finish};

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/1");

fn heaplore(line: &str) -> Run {
    finish(&mut command(Path::new(RELEASED), line))
}

fn answer(name: &str) -> String {
    fs::read_to_string(format!("{RELEASED}/answers/{name}.txt")).unwrap()
}

#[test]
fn annotated_copies_are_proved_from_what_they_hold() {
    let run = heaplore("check copies --no-bug-search --timeout 3600 --format json");
    assert!(run.stderr.lines().all(|line| line.ends_with("termination is not checked")), "{}", run.stderr);
    let [files, methods, verdicts] = ["file", "method", "verdict"].map(|key| run.column(key));
    let lines = (0..files.len()).map(|at| format!("{} {} {}\n", files[at], methods[at], verdicts[at]));
    assert_eq!(lines.collect::<String>(), answer("copies"));
}

#[test]
fn fact_folders_and_rule_files_give_the_same_tables() {
    let rules = ["corners", "cycles", "distance", "sharing", "twice", "words"];
    let flags = rules.map(|name| format!("--rules rules/{name}.dl")).join(" ");
    for name in ["figure1", "sorted", "typed"] {
        let out = tempfile::tempdir().unwrap();
        let line = format!("features --facts facts/{name} {flags} --out");
        let run = finish(command(Path::new(RELEASED), &line).arg(out.path()));
        assert_eq!(run.status, 0, "{name}: {}", run.stderr);
        assert!(name == "typed" || run.stderr.is_empty(), "{name}: {}", run.stderr);
        // Later versions may add tables, so only the stored ones are compared.
        let stored = format!("\n{}", answer(name));
        for table in stored.split("\n== ").skip(1) {
            let (file, rows) = table.split_once('\n').unwrap_or((table, ""));
            let written = fs::read_to_string(out.path().join(file)).unwrap();
            assert_eq!(written.trim_end(), rows.trim_end(), "{name}: {file}");
        }
    }
}

#[test]
fn matrices_give_the_same_regions() {
    let stored = answer("matrices");
    let stored = serde_json::Deserializer::from_str(&stored).into_iter::<serde_json::Value>();
    let stored: Vec<_> = stored.map(Result::unwrap).collect();
    let paths = ["facts/figure1/matrix.csv", "facts/sorted/matrix.csv", "matrices/spreadsheet.csv"];
    for (at, path) in paths.into_iter().enumerate() {
        let run = heaplore(&format!("learn {path} --format json"));
        let found: serde_json::Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
        assert_eq!((&found["chosen"], &found["regions"]), (&stored[at]["chosen"], &stored[at]["regions"]));
    }
}

#[test]
fn an_experiment_matches_its_stored_results_in_every_format() {
    for extension in ["md", "csv", "tex", "json"] {
        let run =
            heaplore(&format!("experiment experiment/study.toml --compare experiment/results.{extension}"));
        assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
    }
}

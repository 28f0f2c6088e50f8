//! The verdicts on whole programs, and what is learned for them.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::disguise::disguised;

pub fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new("tests/programs").join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn results(path: impl AsRef<Path>, text: &str, seed: u64) -> Vec<EntryResult> {
    let mut options = Options::default();
    options.seed = seed;
    verify(&Program::from_text(path, text).unwrap_or_else(|error| panic!("{error}\n{text}")), &options)
        .unwrap()
}

fn results_of(path: impl AsRef<Path>) -> Vec<EntryResult> {
    results(&path, &fs::read_to_string(&path).unwrap(), 0)
}

pub fn assert_verified(results: &[EntryResult]) {
    for result in results {
        assert_eq!(result.verdict, Verdict::Verified, "{result:#?}");
    }
}

pub fn learned(results: &[EntryResult]) -> String {
    let mut text = String::new();
    for result in results {
        writeln!(text, "{} {}", result.verdict, result.method).unwrap();
        for invariant in &result.invariants {
            let status = if invariant.proved { "" } else { " (not proved)" };
            writeln!(text, "    line {}{status}: {}", invariant.line, invariant.text).unwrap();
        }
        for contract in &result.contracts {
            writeln!(text, "    {}\n        {}", contract.procedure, contract.text).unwrap();
        }
        result.predicates.iter().for_each(|predicate| writeln!(text, "    {predicate}").unwrap());
    }
    text
}

/// Verifies every entry of a folder, and snapshots what is learned for each file.
fn verify_and_snapshot(folder: &str, entries: usize) {
    let all: Vec<_> = files(folder).into_iter().map(|path| (results_of(&path), path)).collect();
    assert_eq!(all.iter().map(|(results, _)| results.len()).sum::<usize>(), entries);
    for (results, path) in all {
        assert_verified(&results);
        insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), learned(&results));
    }
}

#[test]
fn the_papers_tasks_are_verified() {
    verify_and_snapshot("paper", 111);
}

#[test]
fn the_idioms_are_verified() {
    verify_and_snapshot("idioms", 15);
}

#[test]
fn other_structures_and_styles_are_verified() {
    files("more").into_iter().for_each(|path| assert_verified(&results_of(path)));
}

#[test]
fn textbook_programs_are_verified() {
    files("textbook").into_iter().for_each(|path| assert_verified(&results_of(path)));
}

#[test]
fn shapes_and_measures_that_the_goal_does_not_spell_out_are_learned() {
    verify_and_snapshot("learning", 22);
}

const RIGHT_CONTENTS: [&str; 3] = ["Lists", "Sorting", "Trees"];

#[test]
fn what_structures_hold_is_verified() {
    let all = RIGHT_CONTENTS.map(|name| results_of(format!("tests/programs/contents/{name}.java")));
    assert_eq!(all.iter().map(Vec::len).sum::<usize>(), 36);
    for (name, results) in RIGHT_CONTENTS.iter().zip(all) {
        assert_verified(&results);
        insta::assert_snapshot!(*name, learned(&results));
    }
}

#[test]
fn other_programs_about_elements_are_verified() {
    files("elements").into_iter().for_each(|path| assert_verified(&results_of(path)));
}

#[test]
fn wrong_contents_are_bugs_and_are_not_proved_when_no_test_may_stop_them() {
    let program = Program::load("tests/programs/contents/Wrong.java").unwrap();
    for (find_bugs, expected) in [(true, Verdict::Bug), (false, Verdict::Unknown)] {
        let mut options = Options::default();
        options.find_bugs = find_bugs;
        if !find_bugs {
            // Every repair would be tried, which takes minutes. The right twins are proved with the first few.
            options.timeout = Duration::from_secs(3);
        }
        let verdicts: Vec<_> =
            verify(&program, &options).unwrap().iter().map(|result| result.verdict).collect();
        assert_eq!(verdicts, [expected; 14]);
    }
}

#[test]
fn a_collection_that_no_heap_determines_holds_no_cell_that_is_yet_to_be_made() {
    let text = r"class Fresh {
        static class Node {}
        //@ requires exists \seq<Node> s :: s[0] != null; ensures \result != s[0];
        static Node make() { return new Node(); }
    }";
    assert_ne!(results("Fresh.java", text, 0)[0].verdict, Verdict::Bug);
}

#[test]
fn loops_over_the_lists_that_objects_hold_are_verified() {
    verify_and_snapshot("everyday", 11);
}

#[test]
fn the_methods_of_containers_are_verified() {
    files("containers").into_iter().for_each(|path| assert_verified(&results_of(path)));
}

#[test]
fn verdicts_do_not_depend_on_names_order_or_seed() {
    for (seed, path) in (1..).zip(files("paper")) {
        let original = fs::read_to_string(&path).unwrap();
        let results = results("Disguised.java", &disguised(&original, seed), seed);
        assert_eq!(results.len(), original.matches("//@ requires").count());
        assert!(results.iter().all(|result| !original.contains(&result.method)));
        assert_verified(&results);
    }
}

#[test]
fn wrong_programs_are_bugs() {
    let verdicts = |path| results_of(path).iter().map(|result| result.verdict).collect::<Vec<_>>();
    assert_eq!(verdicts("tests/programs/bugs/Wrong.java"), [Verdict::Bug; 12]);
    assert_eq!(
        verdicts("tests/programs/bugs/Deep.java"),
        [Verdict::Bug, Verdict::Bug, Verdict::Vacuous, Verdict::Vacuous]
    );
}

#[test]
fn wrong_programs_are_not_proved_when_no_test_may_stop_them() {
    let mut options = Options::default();
    options.find_bugs = false;
    for path in files("bugs") {
        for result in verify(&Program::load(path).unwrap(), &options).unwrap() {
            assert!(matches!(result.verdict, Verdict::Unknown | Verdict::Vacuous), "{result:#?}");
        }
    }
}

/// An entry whose name starts with `bad` is wrong, and the prover has to refuse it unaided. The others are right.
pub fn assert_twins(folder: &str, mut blind: Options) {
    blind.find_bugs = false;
    for path in files(folder) {
        let results = verify(&Program::load(&path).unwrap(), &blind).unwrap();
        let (bad, good): (Vec<_>, Vec<_>) = results.into_iter().partition(|it| it.method.starts_with("bad"));
        assert!(!bad.is_empty() && !good.is_empty(), "{}", path.display());
        assert_verified(&good);
        bad.iter().for_each(|result| assert_eq!(result.verdict, Verdict::Unknown, "{result:#?}"));
    }
}

#[test]
fn each_proof_rule_accepts_a_program_and_refuses_its_twin() {
    let mut options = Options::default();
    // For a wrong loop over an array, every repair would be tried. The right twins are proved with the first few.
    options.timeout = Duration::from_secs(10);
    assert_twins("twins", options);
}

pub fn heaplore(args: &[&str]) -> (i32, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_heaplore")).args(args).env("NO_COLOR", "1").output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn figure_1_is_printed_with_its_invariants_and_triples() {
    let (status, text) = heaplore(&["verify", "examples/Figure1.java"]);
    assert_eq!(status, 0);
    insta::assert_snapshot!(text);
}

#[test]
fn figure_1_has_the_papers_invariant_under_every_seed() {
    let text = fs::read_to_string("examples/Figure1.java").unwrap();
    for seed in 1..=20 {
        let result = results("Figure1.java", &text, seed).remove(0);
        assert_eq!(result.invariants[1].text, "sll(x, ?a) ** sll(y, ?b) && a <= b");
        assert_eq!(result.obligations.iter().filter(|triple| triple.proved).count(), 3, "{result:#?}");
    }
}

#[test]
fn figure_1_with_a_weaker_precondition_is_a_bug() {
    let text = fs::read_to_string("examples/Figure1.java").unwrap().replace("m <= n;", "m <= n + 1;");
    let bug = results("Figure1.java", &text, 0).remove(0).counterexample.unwrap();
    let args: Vec<_> = bug.args.iter().map(ToString::to_string).collect();
    assert_eq!((&args[1..], bug.line), (&["m = 1".to_string(), "n = 0".to_string()][..], 31));
}

#[test]
fn unknown_says_what_was_known_and_what_was_missing() {
    let (status, text) = heaplore(&["verify", "tests/programs/beyond"]);
    assert_eq!(status, 3);
    insta::assert_snapshot!(text);
}

#[test]
fn annotated_copies_are_checked_and_false_contracts_are_not() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let folders = ["paper", "idioms", "more", "textbook", "learning", "everyday", "elements"];
    let mut sources = folders.map(|name| format!("tests/programs/{name}")).to_vec();
    sources.extend(RIGHT_CONTENTS.map(|name| format!("tests/programs/contents/{name}.java")));
    let sources: Vec<&str> = sources.iter().map(String::as_str).collect();
    let (status, verified) = heaplore(&[&["verify", "--annotate", out], &sources[..]].concat());
    assert_eq!(status, 0, "{verified}");
    let (status, checked) = heaplore(&["check", out]);
    assert_eq!(status, 0, "{checked}");
    let summary = |text: &str| text.lines().find(|line| line.contains(" entries: ")).unwrap().to_string();
    assert_eq!(summary(&checked), summary(&verified));

    let copies = walkdir::WalkDir::new(out).into_iter().map(Result::unwrap);
    let figure = copies.into_iter().find(|entry| entry.file_name() == "Figure1.java").unwrap().into_path();
    let text = fs::read_to_string(&figure).unwrap();
    for (right, wrong) in [("sll(\\result, max(n, 0))", "sll(\\result, n)"), (" && n <= n1;", ";")] {
        assert!(text.contains(right), "{text}");
        fs::write(&figure, text.replace(right, wrong)).unwrap();
        assert_eq!(heaplore(&["check", figure.to_str().unwrap()]).0, 3);
    }
}

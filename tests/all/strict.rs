//! Proofs with Java's own integers, and that every run ends.

use std::fs;
use std::path::Path;
use std::time::Duration;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::acceptance::{assert_twins, assert_verified, files, heaplore, learned};
use crate::disguise::disguised;
use crate::overflow::strict;

const RIGHT: &str = "tests/programs/strict/Right.java";

fn results(path: impl AsRef<Path>, options: &Options) -> Vec<EntryResult> {
    verify(&Program::load(path).unwrap(), options).unwrap()
}

#[test]
fn the_right_entries_are_verified_without_the_two_caveats() {
    let results = results(RIGHT, &strict());
    assert_eq!(results.len(), 12);
    assert_verified(&results);
    insta::assert_snapshot!("Right", learned(&results));
    for result in results {
        let assumed = result.assumptions.join("; ");
        assert!(!assumed.contains("overflow") && !assumed.contains("termination"), "{assumed}");
        assert_eq!(assumed.contains("2^30"), result.method != "midpoint", "{assumed}");
    }
}

#[test]
fn the_wrong_entries_are_bugs_and_are_not_proved_when_no_test_may_stop_them() {
    for (find_bugs, expected) in [(true, Verdict::Bug), (false, Verdict::Unknown)] {
        let mut options = strict();
        options.find_bugs = find_bugs;
        if !find_bugs {
            // Every repair would be tried. The right twins are proved with the first few.
            options.timeout = Duration::from_secs(3);
        }
        let results = results("tests/programs/strict/Wrong.java", &options);
        assert_eq!(results.iter().map(|result| result.verdict).collect::<Vec<_>>(), [expected; 10]);
    }
}

#[test]
fn the_tasks_and_idioms_are_verified_unless_a_key_can_overflow() {
    let all = files("paper").into_iter().chain(files("idioms")).flat_map(|path| results(path, &strict()));
    let (bugs, others): (Vec<_>, Vec<_>) = all.partition(|result| result.verdict == Verdict::Bug);
    assert_eq!(others.len(), 124);
    assert_verified(&others);
    // Both build a sorted list of the keys `from`, `from + 1` and so on.
    assert_eq!(bugs.iter().map(|bug| bug.method.as_str()).collect::<Vec<_>>(), ["clone", "travel"]);
}

#[test]
fn other_loops_and_recursions_get_ranking_functions() {
    for path in files("ending") {
        let results = results(&path, &strict());
        assert_verified(&results);
        insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), learned(&results));
    }
}

#[test]
fn ranking_functions_do_not_depend_on_names_order_or_seed() {
    let text = disguised(&fs::read_to_string("tests/programs/paper/SinglyLinked.java").unwrap(), 5);
    let mut options = strict();
    options.seed = 5;
    assert_verified(&verify(&Program::from_text("Disguised.java", &text).unwrap(), &options).unwrap());
}

#[test]
fn each_strict_rule_accepts_a_program_and_refuses_its_twin() {
    assert_twins("strict_twins", strict());
}

#[test]
fn annotated_copies_are_checked_and_false_ranking_functions_are_not() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let sources = [RIGHT, "tests/programs/ending", "tests/programs/idioms", "tests/programs/paper/Avl.java"];
    let (status, verified) = heaplore(&[&["verify", "--strict", "--annotate", out], &sources[..]].concat());
    assert_eq!(status, 0, "{verified}");
    let (status, checked) = heaplore(&["check", "--strict", out]);
    assert!(status == 0 && checked.contains("49 entries: 49 verified"), "{checked}");

    let copies = walkdir::WalkDir::new(out).into_iter().map(Result::unwrap);
    let right = copies.into_iter().find(|entry| entry.file_name() == "Right.java").unwrap().into_path();
    let (text, path) = (fs::read_to_string(&right).unwrap(), right.to_str().unwrap());
    for wrong in ["", "decreases 0;", "decreases 0 - n;"] {
        fs::write(&right, text.replace("decreases n;", wrong)).unwrap();
        let (status, checked) = heaplore(&["check", "--strict", "--method", "bucket", path]);
        assert!(status == 3 && checked.contains("could not prove that the loop at line"), "{checked}");
        assert_eq!(heaplore(&["check", "--method", "bucket", path]).0, 0);
    }
}

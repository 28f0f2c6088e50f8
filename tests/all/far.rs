//! Bugs that only long inputs show, and how such an input is printed.

use std::fs;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::outputs::{document, folder, heaplore};

const LISTS: &str = include_str!("../programs/far/Lists.java");

/// Each entry with the number of cells of its counterexample.
fn sizes(results: &[EntryResult]) -> Vec<(&str, usize)> {
    let size = |result: &EntryResult| result.counterexample.as_ref().map_or(0, |example| example.heap.len());
    results.iter().map(|result| (result.method.as_str(), size(result))).collect()
}

fn results(file: &str) -> Vec<EntryResult> {
    verify(&Program::load(format!("tests/programs/far/{file}")).unwrap(), &Options::default()).unwrap()
}

#[test]
fn each_bug_on_a_list_is_found_at_its_least_length() {
    let expected = [
        ("length", 700),
        ("inPages", 1_200),
        ("saturating", 5_001),
        ("inAShort", 32_768),
        ("keyAt", 3_000),
        ("cost", 1_430),
        ("surplus", 902),
        ("rotateRarely", 2_500),
        ("push", 20_001),
        ("onlyLong", 15_001),
        ("clearRarely", 601),
        ("inRowsAndColumns", 6_300),
        ("markedRun", 450),
        ("callsSmall", 800),
    ];
    assert_at_least(&results("Lists.java"), &expected);
    assert_at_least(&results("Links.java"), &[("cutAtBatch", 4_097)]);
}

#[test]
fn each_bug_on_a_tree_is_found() {
    let results = results("Trees.java");
    assert!(
        results.len() == 4 && results.iter().all(|it| it.verdict == Verdict::Bug),
        "{:?}",
        sizes(&results)
    );
}

/// Asserts that each entry fails on the fewest cells that can make it fail, or on one more.
fn assert_at_least(results: &[EntryResult], expected: &[(&str, usize)]) {
    assert_eq!(results.len(), expected.len());
    for (found, least) in sizes(results).into_iter().zip(expected) {
        assert!(found.0 == least.0 && (least.1..=least.1 + 1).contains(&found.1), "{found:?}, not {least:?}");
    }
}

#[test]
fn a_far_limit_that_the_precondition_respects_is_no_bug() {
    let text = r"class T { static class Node { Node next; }
        //@ requires list(x, ?n) && n <= 5000;
        //@ ensures list(x, n) && \result == n;
        static int saturating(Node x) { int c = 0; for (; x != null; x = x.next) if (c < 5000) c++; return c; } }";
    let mut options = Options::default();
    // Nothing is learned, so there is no proof, and the whole search runs.
    options.learn = false;
    let results = verify(&Program::from_text("nowhere/T.java", text).unwrap(), &options).unwrap();
    assert_eq!(results[0].verdict, Verdict::Unknown);
}

#[test]
fn an_overflow_on_a_long_list_is_a_bug_only_if_strict() {
    let text = r"class T { static class Node { Node next; }
        //@ requires list(x, ?n);
        //@ ensures list(x, n) && \result >= 0;
        static int pairs(Node x) { int c = 0; for (; x != null; x = x.next) c++; return c * 100000; } }";
    let program = Program::from_text("nowhere/T.java", text).unwrap();
    let mut options = Options::default();
    assert_eq!(verify(&program, &options).unwrap()[0].verdict, Verdict::Verified);
    options.strict = true;
    assert_eq!(sizes(&verify(&program, &options).unwrap()), [("pairs", 21_475)]);
}

#[test]
fn only_json_lists_every_cell() {
    let folder = folder(&[("Lists.java", LISTS)]);
    let run = |flags: &str| heaplore(&folder, &format!("verify Lists.java --method length {flags}"));
    let text = run("--report r.html").stdout;
    let html = fs::read_to_string(folder.path().join("r.html")).unwrap();
    for summary in [&text, &html, &run("--format sarif").stdout] {
        assert!(summary.contains("#2..#699 |-") && summary.contains("700 cells in all"), "{summary}");
        assert!(!summary.contains("#350"), "{summary}");
    }
    let json = document(&run("--format json"));
    assert_eq!(json["results"][0]["counterexample"]["heap"].as_array().unwrap().len(), 700);
}

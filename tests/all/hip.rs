//! Programs in HIP's language.

use std::process::Command;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

fn results(text: &str) -> Vec<EntryResult> {
    let program = Program::from_text("test.ss", text).unwrap_or_else(|error| panic!("{error}"));
    verify(&program, &Options::default()).unwrap()
}

fn check_twins(text: &str) {
    let results = results(text);
    assert!(results.iter().any(|result| result.method.ends_with("_wrong")));
    let expected = |name: &str| if name.ends_with("_wrong") { Verdict::Bug } else { Verdict::Verified };
    let unexpected = results.iter().filter(|result| result.verdict != expected(&result.method));
    let unexpected: Vec<_> =
        unexpected.map(|result| (&result.method, result.verdict, &result.reason)).collect();
    assert!(unexpected.is_empty(), "{unexpected:#?}");
}

#[test]
fn formulas() {
    check_twins(include_str!("../programs/hip/formulas.ss"));
}

#[test]
fn bags() {
    check_twins(include_str!("../programs/hip/bags.ss"));
}

#[test]
fn contracts() {
    check_twins(include_str!("../programs/hip/contracts.ss"));
}

#[test]
fn statements() {
    check_twins(include_str!("../programs/hip/statements.ss"));
}

#[test]
fn loops() {
    check_twins(include_str!("../programs/hip/loops.ss"));
}

#[test]
fn an_uninitialised_local_is_not_taken_for_zero() {
    let results = results("int f() requires true ensures res = 0; { int v; return v; }");
    assert_ne!(results[0].verdict, Verdict::Verified);
}

#[test]
fn a_loop_specification_is_not_trusted() {
    let text = "int f(int n) requires n > 0 ensures res != 99991;
        { int i = 0; while (i < n) requires true ensures i' != 99991; { i++; } return i; }";
    assert_ne!(results(text)[0].verdict, Verdict::Verified);
}

#[test]
fn what_is_not_modelled_leaves_only_its_users_unknown() {
    let cases = [
        (
            "keys<L> == self = null & len(L) = 0; void f(cell x) requires x::keys<L> ensures true; { return; }",
            "sequences",
        ),
        ("void f(int[] a) requires true ensures true; { return; }", "arrays"),
        ("void f(cell x) requires x::cell(p)<_> ensures true; { return; }", "permissions"),
        ("void f(cell x) requires x::cell<_>@L ensures true; { x.v = 1; }", "immutability"),
        ("void f(int t) requires true ensures true; { join(t); }", "concurrency"),
        ("void f(cell x) requires true ensures true; { raise x; }", "exceptions"),
        ("const int K = 1; int f() requires true ensures res = K; { return 2; }", "named constants"),
        ("void f(int n) requires true ensures !exists(k: n = k); { return; }", "a quantifier"),
        ("void f(int n) requires true ensures true; { n = ; }", "a syntax error"),
        ("void f(int n) requires n = null ensures true; { return; }", "a type error"),
        ("void f(cell x) requires true ensures true; { assume x'::cell<_>; }", "changes the heap"),
        (
            "void g(int n) requires n inlist L ensures true; void f() requires true ensures true; { g(1); }",
            "sequences",
        ),
        (
            "void g(ref int a, ref int b) requires true ensures a' = 1 & b' = 2;
             void f(int n) requires true ensures false; { g(n, n); }",
            "two by-reference parameters",
        ),
    ];
    for (text, feature) in cases {
        let results =
            results(&format!("data cell {{ int v; }} {text} int ok() ensures res = 1; {{ return 1; }}"));
        let verdicts: Vec<_> =
            results.iter().map(|result| (result.method.as_str(), result.verdict)).collect();
        assert_eq!(verdicts, [("f", Verdict::Unknown), ("ok", Verdict::Verified)], "{text}");
        let reason = format!("{:?}", results[0].reason);
        assert!(reason.contains(feature), "{text}: {reason}");
    }
}

#[test]
fn a_file_that_cannot_be_cut_into_declarations_is_refused() {
    let cases = [
        ("\n/* a /* b */", "test.ss:2:1: this comment never ends"),
        ("void f() {\n if (true) {\n}", "test.ss:1:10: this bracket is never closed"),
        ("void f() { ) }", "test.ss:1:12: this bracket does not match"),
        ("\n\n1 + 2;", "test.ss:3:1: expected a declaration"),
        ("void f() requires true", "test.ss:1:6: this procedure never ends"),
    ];
    for (text, message) in cases {
        let error = Program::from_text("test.ss", text).map(drop).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn deep_nesting_meets_a_limit() {
    let blocks = format!("{}{}", "{".repeat(20_000), "}".repeat(20_000));
    for body in
        [blocks, format!("n = 1{};", "+1".repeat(20_000)), format!("assert {}true;", "!".repeat(20_000))]
    {
        let results = results(&format!("void f(int n) requires true ensures true; {{ {body} }}"));
        assert!(format!("{:?}", results[0].reason).contains("nesting deeper"));
    }
}

#[test]
fn an_annotated_copy_is_proved_without_learning() {
    let folder = tempfile::tempdir().unwrap();
    let text = include_str!("../programs/hip/loops.ss");
    let part = |from: &str, to: &str| &text[text.find(from).unwrap()..text.find(to).unwrap()];
    let source = [part("data", "int count("), part("int measure(", "int measure_wrong(")].concat();
    std::fs::write(folder.path().join("walk.ss"), source).unwrap();
    let passes = |args: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_heaplore"));
        command.current_dir(&folder).args(args).output().unwrap().status.success()
    };
    assert!(!passes(&["check", "walk.ss"]));
    assert!(passes(&["verify", "walk.ss", "--annotate", "proved"]));
    assert!(passes(&["check", "proved"]));
}

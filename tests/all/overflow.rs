//! A run that fails because an integer wraps round is a `bug` under `--strict`, and else a warning.

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::cli::{command, finish};

const EDGES: &str = r"class T {
    //@ ensures \result >= 0 && \result < 10;
    static int slot(int h) { return Math.abs(h) % 10; }
    //@ requires a < 0;
    //@ ensures \result > 0;
    static int quotient(int a) { return a / -1; }
    //@ ensures \result >= 0;
    static int constant() { return Math.abs(Integer.MIN_VALUE); }
}";

pub fn strict() -> Options {
    let mut options = Options::default();
    options.strict = true;
    options
}

/// The result of the first entry of a class with these members.
pub fn result(members: &str, options: &Options) -> EntryResult {
    let program = Program::from_text("nowhere/T.java", &format!("class T {{\n{members}\n}}")).unwrap();
    verify(&program, options).unwrap().remove(0)
}

/// Checks that every format of `verify` on this source has `text` at least `count` times.
pub fn assert_in_every_format(source: &str, text: &str, count: usize) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("T.java"), source).unwrap();
    for format in ["text", "json", "sarif"] {
        let output = finish(&mut command(
            folder.path(),
            &format!("verify T.java --format {format} --report report.html"),
        ))
        .stdout;
        assert!(output.matches(text).count() >= count, "{format}: {output}");
    }
    let page = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(page.matches(text).count() >= count, "{page}");
}

fn arguments(result: &EntryResult) -> String {
    let example = result.counterexample.as_ref().unwrap_or_else(|| panic!("{result:#?}"));
    example.args.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_least_int_is_a_bug_under_strict_and_else_a_warning() {
    let program = Program::from_text("nowhere/T.java", EDGES).unwrap();
    let found: Vec<String> = verify(&program, &strict()).unwrap().iter().map(arguments).collect();
    assert_eq!(found, ["h = -2147483648", "a = -2147483648", ""]);
    for result in verify(&program, &Options::default()).unwrap() {
        assert_eq!(result.verdict, Verdict::Verified);
    }
    assert_in_every_format(EDGES, "a run overflows on line", 3);
}

#[test]
fn inputs_shrink_to_the_ends_of_their_ranges() {
    for (contract, method, input) in [
        (
            "requires 0 <= a && a <= b; ensures \\result >= 0;",
            "static int f(int a, int b) { return (a + b) / 2; }",
            "a = 1, b = 2147483647",
        ),
        ("ensures \\result > a;", "static long f(long a) { return a + 1; }", "a = 9223372036854775807"),
        ("ensures \\result == a - 1;", "static long f(long a) { return a - 1; }", "a = -9223372036854775808"),
        (
            "requires a >= 0; ensures \\result >= 0;",
            "static int f(int a) { return a * 1000; }",
            "a = 2147483647",
        ),
    ] {
        assert_eq!(arguments(&result(&format!("//@ {contract}\n{method}"), &strict())), input);
    }
}

#[test]
fn a_harmless_overflow_is_neither_a_bug_nor_a_warning() {
    for (contract, method) in [
        ("ensures \\result == a;", "static int f(int a, int b) { return a + b - b; }"),
        ("ensures true;", "static int f(int a, int b) { return 31 * a + b; }"),
        ("ensures \\result == a + b;", "static long f(int a, int b) { return (long) a + b; }"),
        // Integers in formulas are mathematical, also beyond 64 bits.
        ("ensures a - 1 < \\result && \\result < a + 1;", "static long f(long a) { return a + 1 - 1; }"),
        ("requires ?m == a + 1; ensures \\result < m;", "static int f(int a) { return a + 1 - 1; }"),
    ] {
        for options in [Options::default(), strict()] {
            let result = result(&format!("//@ {contract}\n{method}"), &options);
            assert!(result.verdict != Verdict::Bug && result.warnings.is_empty(), "{method}\n{result:#?}");
        }
    }
}

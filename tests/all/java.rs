//! What a verdict on Java takes for granted, and where it must not claim too much.

use std::fs;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::cli::{command, finish};

/// The result for `f`, which has this body, in a class with these other members.
fn result(members: &str, body: &str) -> EntryResult {
    let text = format!("class T {{ {members}\n//@ ensures true;\nstatic void f() {{ {body} }}\n}}");
    verify(&Program::from_text("nowhere/T.java", &text).unwrap(), &Options::default()).unwrap().remove(0)
}

#[test]
fn what_is_not_checked_is_listed() {
    let boxes = "static final class Box<V> { V item; }";
    for (members, body, assumption) in [
        ("static <V> V cast(Object o) { return (V) o; }", "String s = cast(1);", "unchecked cast"),
        (boxes, "Box<Integer> b = new Box<>(); Box raw = b; raw.item = 'a'; int i = b.item;", "raw type"),
        ("static int zero = 0, boom = 1 / zero;", "", "static initialisers of `T`"),
        ("static class S { static {} }", "new S();", "static initialisers of `S`"),
        ("static {}", "", "static initialisers of `T`"),
        ("", "int i = 0; assert (i = 1) > 0; i = 1 / i;", "java -ea"),
    ] {
        let result = result(members, body);
        assert_eq!(result.verdict, Verdict::Verified, "{result:#?}");
        assert!(result.assumptions.iter().any(|text| text.contains(assumption)), "{result:#?}");
    }
    assert_eq!(
        result("static final int A = 1, B = A + 1; static int c = 0;", "assert B == 2;").assumptions.len(),
        2
    );
}

#[test]
fn what_passes_on_a_jvm_is_no_bug() {
    for body in [
        "Character a = 'a', b = 'c'; assert a.compareTo(b) == -2;",
        "assert (1 << 31) - 1 > 0;",
        "Object a = 1, b = 1L; assert !a.equals(b);",
    ] {
        assert_ne!(result("", body).verdict, Verdict::Bug, "{body}");
    }
}

#[test]
fn an_invisible_character_is_no_part_of_a_name() {
    assert_eq!(result("", "int ab = 1; a\u{200d}b = 2; assert ab == 2;").verdict, Verdict::Verified);
}

#[test]
fn a_class_of_the_package_hides_that_of_the_library() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    write("T.java", "class T {\n//@ ensures \\result == 1;\nstatic int f() { return Math.abs(1); } }");
    assert_eq!(finish(&mut command(folder.path(), "verify T.java")).status, 0);
    write("U.java", "class U {} class Math { static int abs(int n) { return 2; } }");
    assert_eq!(finish(&mut command(folder.path(), "verify T.java")).status, 1);
}

#[test]
fn a_mistyped_clause_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let warns = |comment: &str| {
        let text = format!("class T {{\n//@ requires true;\n{comment}\nstatic void f() {{}} }}");
        fs::write(folder.path().join("T.java"), text).unwrap();
        let stderr = finish(&mut command(folder.path(), "verify T.java")).stderr;
        stderr.lines().any(|line| line.contains("T.java:3: ") && line.contains("is not read"))
    };
    for comment in
        ["//@Ensures false;", "//@ensure false", "//@ensure false; // why", "/*@ensure false;\n@*/"]
    {
        assert!(warns(comment), "{comment}");
    }
    assert!(!warns("//@Override") && !warns("/** @return nothing */"));
}

#[test]
fn written_lemmas_get_no_more_time_than_an_entry() {
    let folder = tempfile::tempdir().unwrap();
    let lemma = "//@ lemma tree(?x, ?n) && n > 0 ==> tree(x, n);\n";
    let text = format!("class T {{ T l, r;\n{lemma}//@ ensures false;\nstatic void f() {{}} }}");
    fs::write(folder.path().join("T.java"), text).unwrap();
    let is_left_out = |flags: &str| {
        finish(&mut command(folder.path(), &format!("check T.java {flags}")))
            .stdout
            .contains("lemma was not proved")
    };
    assert!(!is_left_out("") && is_left_out("--timeout 0.000001"));
}

#[test]
fn a_construct_that_a_test_reaches_inside_a_loop_is_the_reason() {
    let members = "T next; static final class Box<V> { V item; }
        static void keep(T x) { for (; x != null; x = x.next) new Box<T>().item = x; } Object other(Box<String> b) { return b.item; }";
    let reason = result(members, "T x = new T(); x.next = new T(); keep(null); keep(x);").reason.unwrap();
    assert!(reason.line == 2 && reason.obligation.starts_with("not supported: using `T`"), "{reason:?}");
}

#[test]
fn nothing_leads_to_the_object_that_a_constructor_gets() {
    let text = "class T { T next;\n//@ requires other |-> T{next: ?n}; ensures n != this;\nT(T other) {} }";
    let program = Program::from_text("nowhere/T.java", text).unwrap();
    assert_ne!(verify(&program, &Options::default()).unwrap()[0].verdict, Verdict::Bug);
}

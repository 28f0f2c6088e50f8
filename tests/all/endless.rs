//! Under `--strict`, a run that is shown never to end is a `bug`. One that is merely long is not.

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::overflow::{assert_in_every_format, result, strict};

const NODE: &str = "static class Node { int key; Node next; Node(Node next) { this.next = next; } }";

const WALKS: &str = r"class T {
    static class Node { int key; Node next; }
    //@ requires list(x, ?n) && n > 0;
    //@ ensures list(x, n) && \result == n + 7;
    static int stuck(Node x) { int c = 0; Node p = x; while (p != null) { c++; } return c; }
    //@ requires ring(x, ?n);
    //@ ensures ring(x, n) && \result == n;
    static int round(Node x) { int c = 0; for (Node p = x; p != null; p = p.next) c++; return c; }
}";

fn of_method(precondition: &str, members: &str) -> EntryResult {
    result(&format!("//@ requires {precondition};\n{members}\n{NODE}"), &strict())
}

/// The arguments of the counterexample, and what it says.
fn endless(precondition: &str, members: &str) -> (String, String) {
    let result = of_method(precondition, members);
    let example = result.counterexample.as_ref().unwrap_or_else(|| panic!("{members}\n{result:#?}"));
    assert!(example.failure.contains("never ends"), "{members}\n{example:#?}");
    let args: Vec<String> = example.args.iter().map(ToString::to_string).collect();
    (args.join(", "), example.failure.clone())
}

fn assert_no_bug(precondition: &str, members: &str) {
    let result = of_method(precondition, members);
    assert_ne!(result.verdict, Verdict::Bug, "{members}\n{result:#?}");
}

#[test]
fn every_wrong_entry_has_a_small_counterexample() {
    let program = Program::load("tests/programs/strict/Wrong.java").unwrap();
    let mut found = Vec::new();
    for result in verify(&program, &strict()).unwrap() {
        let example = result.counterexample.unwrap_or_else(|| panic!("{}", result.method));
        assert!(example.heap.len() <= 2, "{example:#?}");
        found.push(example.failure.contains("never ends").then_some(example.line));
    }
    assert_eq!(found[..5], [None; 5]);
    assert_eq!(found[5..], [86, 98, 107, 117, 150].map(Some));
}

#[test]
fn a_counter_does_not_hide_a_state_that_recurs() {
    let results = verify(&Program::from_text("nowhere/T.java", WALKS).unwrap(), &strict()).unwrap();
    let messages: Vec<_> = results.into_iter().map(|result| result.counterexample.unwrap().failure).collect();
    assert_eq!(
        messages,
        [
            "the loop never ends: the state p = #1 recurs, and no branch depends on `c`",
            "the loop never ends: the state p = #1, #1 |-> Node{next: #1} recurs, and no branch depends on `c`"
        ]
    );
}

#[test]
fn without_strict_an_endless_walk_gets_a_warning_in_every_format() {
    for result in verify(&Program::from_text("nowhere/T.java", WALKS).unwrap(), &Options::default()).unwrap()
    {
        assert_eq!(result.verdict, Verdict::Verified);
    }
    assert_in_every_format(WALKS, "so it may never end", 2);
}

#[test]
fn states_recur_up_to_garbage_and_addresses() {
    for members in [
        "static void f() { Node x = null; while (true) x = new Node(x); }",
        "static void f() { Node p = new Node(null); while (p != null) { p.next = new Node(null); p = p.next; } }",
        "static int f(int n) { return f(n + 1); }",
        "static void f(boolean b) { g(!b); } static void g(boolean b) { if (b) f(b); else f(!b); }",
        "static void f() { int i = 0; while (i < 9) { for (int j = 0; j < 3; j++) i++; i %= 7; } }",
        "static void f() { String s = \"\"; while (true) s += 1; }",
    ] {
        let (_, message) = endless("true", members);
        assert!(!message.contains("proved"), "{message}");
    }
}

#[test]
fn a_value_that_decides_a_branch_has_to_recur_too() {
    for members in [
        "static void f() { int c = 0; while (true) { if (++c == 1000000) return; } }",
        "static void f() { int a = 0, b = 0, c = 0; while (a < 1000000) { a = b; b = c; c++; } }",
        "static void f() { Node x = new Node(null); while (x.key < 1000000) x.key++; }",
        "static void f() { Node x = new Node(null); for (int c = 0; x.key < 1000000; c++) x = at(c / 100); }
         static Node at(int key) { Node x = new Node(null); x.key = key; return x; }",
        "static void f() { for (int c = 0; isLow(c); c++) {} } static boolean isLow(int c) { return c < 1000000; }",
        // The calls of `g` are equal, but each has returned before the next.
        "static void f() { for (int i = 0; i < 1000000; i++) g(2); } static void g(int n) { if (n > 0) g(n - 1); }",
    ] {
        assert_no_bug("true", members);
    }
}

#[test]
fn a_run_that_ends_after_wrapping_round_is_no_bug() {
    for members in [
        "static void f() { for (int i = 1; i != 0; i++) {} }",
        "static void f() { for (int i = 0; i >= 0; i++) {} }",
        "static void f(int n) { for (int i = 0; i != n; i += 3) {} }",
        "static void f(int n) { for (int i = 0; i < n; i++) {} }",
        "static void f(int n) { for (long i = 0; i <= n; i++) {} }",
        "static int f(int n) { return n == 0 ? 0 : f(n - 1); }",
    ] {
        assert_no_bug("true", members);
    }
}

#[test]
fn neither_a_guess_nor_a_choice_shows_that_a_run_goes_on() {
    for members in [
        "static void f() { double d = 0; while (d < 10) d += 1; }",
        "static void f() { int go = 1; double d = 3; while (go == 1) { d -= 1; go = (int) d; } }",
        "static void f() { while (more()) {} }\n//@ ensures true;\nstatic native boolean more();",
    ] {
        assert_no_bug("true", members);
    }
}

#[test]
fn a_recurrent_set_is_proved_where_no_state_recurs_soon() {
    for (precondition, members, input) in [
        ("true", "static void f(int n) { for (int i = 0; i <= n; i++) {} }", "n = 2147483647"),
        ("n >= 0", "static void f(int n) { for (int i = 0; i != n; i += 2) {} }", "n = 1"),
        (
            "n >= 0",
            "static int f(int n) { return g(n); } static int g(int n) { return n == 0 ? 0 : g(n - 2); }",
            "n = 1",
        ),
        ("x |-> Node{}", "static void f(Node x) { while (x.key != 1) x.key += 4; }", "x = #1"),
        ("true", "static void f(long a, long b) { while (a != b) { a++; b++; } }", ""),
    ] {
        let (args, message) = endless(precondition, members);
        assert!(message.contains("proved") && args.contains(input), "{members}\n{args}: {message}");
    }
    assert_no_bug("n < Integer.MAX_VALUE", "static void f(int n) { for (int i = 0; i <= n; i++) {} }");
    assert_no_bug("n % 2 == 0", "static void f(int n) { for (int i = 0; i != n; i += 2) {} }");
    assert_no_bug("true", "static void f(int n) { for (int i = 0; i <= n; i++) if (i == -123456) return; }");
}

//! Runs try the results that the contract of a method without a body allows, and no others.

use heaplore::{EntryResult, Options, Verdict};

use crate::overflow::{assert_in_every_format, result, strict};

fn calling(body: &str, contract: &str, callee: &str) -> EntryResult {
    let members =
        format!("//@ requires emp;\nstatic void f() {{ {body} }}\n//@ {contract}\nstatic native {callee};");
    result(&members, &Options::default())
}

fn choices(result: &EntryResult) -> String {
    let example = result.counterexample.as_ref().unwrap_or_else(|| panic!("{result:#?}"));
    example.choices.iter().map(|choice| choice.value.to_string()).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_result_that_the_contract_allows_is_a_counterexample() {
    let members = "//@ requires emp;\nstatic void f() { assert pick() != 7; }
        //@ ensures 0 <= \\result && \\result <= 9;\nstatic native int pick();";
    for options in [Options::default(), strict()] {
        assert_eq!(choices(&result(members, &options)), "7");
    }
    assert_in_every_format(&format!("class T {{\n{members}\n}}"), "after pick() = 7", 1);
}

#[test]
fn results_stay_within_the_contract() {
    for (contract, callee, wrong, expected, right) in [
        ("ensures \\result >= 0;", "int g()", "g() > 0", "0", "g() >= 0"),
        ("ensures 100 <= \\result && \\result < 200;", "int g()", "g() % 7 != 3", "101", "g() > 99"),
        ("ensures \\result < -5000000000;", "long g()", "g() > 0", "-5000000001", "g() < 0"),
        ("ensures \\result == a + 40;", "int g(int a)", "g(2) != 42", "42", "g(2) == 42"),
        (
            "ensures exists int half :: \\result == 2 * half && half > 0;",
            "int g()",
            "g() != 6",
            "6",
            "g() != 7",
        ),
        ("requires ?b == a + 1; ensures \\result > b;", "int g(int a)", "g(1) > 3", "3", "g(1) > 2"),
        ("ensures \\result == 11 || \\result == -70;", "int g()", "g() > 0", "-70", "g() != 0"),
        ("ensures \\result || a > 0;", "boolean g(int a)", "g(1)", "false", "g(0)"),
        ("ensures true;", "byte g()", "g() != 127", "127", "g() < 128 || g() > 0"),
    ] {
        let check = |claim| calling(&format!("assert {claim};"), contract, callee);
        assert_eq!(choices(&check(wrong)), expected, "{contract}");
        assert_ne!(check(right).verdict, Verdict::Bug, "{contract}");
    }
}

#[test]
fn a_result_meets_every_contract_that_applies() {
    let both = "requires a >= 0; ensures \\result >= 3;\n//@ also requires a <= 0; ensures \\result <= 4;";
    assert_eq!(choices(&calling("assert g(1) <= 4;", both, "int g(int a)")), "5");
    assert_ne!(calling("assert g(0) <= 4;", both, "int g(int a)").verdict, Verdict::Bug);
    // The postcondition holds for every `b` up to 5, so also for 5.
    let loose = "requires exists int b :: 0 <= b && b <= a; ensures \\result >= b;";
    assert_ne!(calling("assert g(5) >= 5;", loose, "int g(int a)").verdict, Verdict::Bug);
}

#[test]
fn choices_are_shrunk() {
    let body = "int heads = 0; while (coin()) heads++; assert heads < 3;";
    assert_eq!(choices(&calling(body, "ensures true;", "boolean coin()")), "true, true, true, false");
}

#[test]
fn a_contract_may_speak_of_cells_that_stay_as_they_are() {
    let with = |claim: &str, post: &str| {
        let members = format!(
            "//@ requires list(x, ?n);\nstatic void f(Node x) {{ assert {claim}; }}
             //@ requires list(x, ?n); ensures {post};\nstatic native int size(Node x);
             static class Node {{ Node next; }}"
        );
        result(&members, &Options::default())
    };
    let exact = "list(x, n) && \\result == n";
    assert_eq!(choices(&with("size(x) != 2", exact)), "2");
    assert_eq!(with("size(x) > 0 || x == null", exact).verdict, Verdict::Verified);
    assert_eq!(with("size(x) != 2", "list(x, n + 1)").verdict, Verdict::Unknown);
}

#[test]
fn shapes_are_learned_from_runs_that_choose() {
    let members = "T below;
        //@ requires emp;
        static void f() {
            T top = null;
            while (coin()) { T c = new T(); c.below = top; top = c; }
            while (top != null) top = top.below;
        }
        //@ ensures true;
        static native boolean coin();";
    assert_eq!(result(members, &Options::default()).verdict, Verdict::Verified);
}

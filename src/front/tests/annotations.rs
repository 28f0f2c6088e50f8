//! Annotations that are read, warned about or refused.

use super::{error, listing, program};
use crate::ir::print;

const HEAD: &str = "class T { int v; T next; Integer boxed; static final int K = 7;
//@ pred sll(T x, int n) = x == null && n == 0 || x |-> T{next: ?q} ** sll(q, n - 1);\n";

#[test]
fn contracts_and_statements() {
    let program = program(&format!(
        r"{HEAD}
        /*@ lemma sll(?x, ?n) && n > 0 ==> x |-> T{{next: ?q}} ** sll(q, _);
          @ pred free(T pred, int also) = exists int within :: sll(pred, within + also); // no word is reserved
          @*/
        // @ requires (x == null && ?n == 0 || sll(x, ?n))
        // @     && n < K;
        @Deprecated //@ requires y |-> T{{boxed: ?b}};
        //@ ensures_exact sll(last, n) && (n > 0 ==> \result == (n % 2 == 1)) && intValue(b) > 0;
        boolean ghosts(T x, T y) {{
            T last = x;
            //@ assert sll(last, n);
            if (x != null) /*@ free y; @*/ return true;
            return false;
        }}
        //@ requires a > 0; ensures \result > 0; also requires a <= 0;
        //@ within T.several: requires a == 1; also ensures !a < 0;
        //@ within Elsewhere.entry: requires nothing(a);
        static int several(int a) {{ return a; }}
        //@ ensures sll(this, 1);
        T() {{}}
        //@ ensures \result >= 0;
        static native int assumed();
        }}"
    ));
    let definitions = [
        print::lemma(&program, &program.lemmas[0]),
        print::predicate(&program, 0.into()),
        print::predicate(&program, 1.into()),
    ];
    insta::assert_snapshot!(definitions.join("\n") + "\n\n" + &listing(&program));
    let within: Vec<bool> =
        program.procedures[1].contracts.iter().map(|contract| contract.within.is_some()).collect();
    assert_eq!(within, [false, false, true, true]);
    assert_eq!((program.procedures[0].contracts[0].ghosts.len(), &program.procedures[3].body), (1, &None));
}

#[test]
fn mistakes_point_at_their_cause() {
    let clauses = [
        "requires sll(x, n);",
        "requires sll(x, ?a);",
        "requires sll(x, _) && sll(x, _);",
        "requires x |-> T{v: 1, v: 2};",
        "requires x |-> T{w: 1};",
        "requires x |-> U{};",
        "requires x |-> T{boxed: 1};",
        "requires row(x);",
        "requires sll(x);",
        "requires sll(a, 1);",
        "requires x < x;",
        "requires sll(x, 010);",
        "requires !sll(x, 1);",
        "requires sll(x, ?n + 1);",
        "requires sll(x, ?n) || emp; ensures n > 0;",
        "requires (sll(x, ?n) || emp) ** sll(x, ?n);",
        "requires a > 99999999999999999999;",
        "ensures \\result == 1;",
        "requires a > 0",
        "require a > 0;",
        "assert a > 0;",
        "requires a > 0; also",
        "within T.none: requires true;",
        "pred sll(T x) = emp;",
        "lemma sll(?x, _);",
    ];
    let mut errors = clauses
        .map(|clause| error(&format!("{HEAD}//@ {clause}\nstatic void m(T x, int a) {{}} }}")))
        .to_vec();
    let members = [
        "//@ requires true;\nint field;",
        "void m() { /*@ invariant true; @*/ v++; }",
        "void m() { v = /*@ assert true; @*/ 1; }",
    ];
    errors.extend(members.map(|member| error(&format!("{HEAD}{member} }}"))));
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn no_comment_that_looks_like_a_contract_is_ignored() {
    // Whether the method has a contract, whether it has an unread clause, and whether there is a warning.
    const READ: (bool, bool, bool) = (true, false, false);
    const UNREAD: (bool, bool, bool) = (false, true, true);
    const WARNED: (bool, bool, bool) = (false, false, true);
    const ORDINARY: (bool, bool, bool) = (false, false, false);
    for (comment, expected) in [
        ("// @ requires a > 0;", READ),
        ("//@requires a > 0;", READ),
        ("/* @ requires a > 0; @ */", READ),
        ("// @ requires a > 0\n// @ && a < 9;", READ),
        ("//@ requires a > 0; // ensures progress", READ),
        ("//@ requires a > 0;\n//@ // ensures false;", READ),
        ("//@ requires a > 0;\n// ensures that a > 0 on return;\n//@Override", READ),
        ("//@ requires a > 0;\n// requires O(n)\n// @ author nobody", READ),
        ("//@ requires a > 0;\n/*@ spec_public helper @*/\n//@Deprecated", READ),
        ("/*\n * @ requires a > 0;\n */", UNREAD),
        ("/**@ requires a > 0; */", UNREAD),
        ("/** Does it.\n * @requires a != 0 and a < 9 */", UNREAD),
        ("// @ require a > 0;", UNREAD),
        ("// @ requires a > 0", UNREAD),
        ("//@Requires a > 0;", UNREAD),
        ("/*@normal_behavior\n ensures false;\n */", UNREAD),
        ("//@ requires a > 0; //@ ensures false;", UNREAD),
        ("//@ requires emp;\n// ensures \\result == 1;", UNREAD),
        ("//@ requires emp;\n///@ ensures \\result == 1;", UNREAD),
        ("//@ requires emp;\n// ensures a > 1", UNREAD),
        ("/* requires a > 0;\n   ensures false; */", UNREAD),
        ("// requires list(x, ?n) **", UNREAD),
        ("//+ESC@ requires a > 0;", UNREAD),
        ("// @ requires a > 0;\n// @ && a < 9;", UNREAD),
        ("//@ LIMIT > a;", UNREAD),
        ("//# ensures false;", UNREAD),
        ("//\u{200b}@ ensures false;", UNREAD),
        ("///@ assignable \\nothing;", UNREAD),
        ("/*@ Keeps the list intact; ensures sll(x, 3); @*/", UNREAD),
        ("/*@ Computes the answer. ensures ok; @*/", UNREAD),
        ("/*@ Computes the answer.\n ensures ok\n && fine; @*/", UNREAD),
        ("//@Override ensures \\result == 1;", UNREAD),
        ("//@Override ensures ok;", UNREAD),
        ("/** Returns one. @ensures \\result == 1; */", UNREAD),
        ("/** Returns one. @requires a > 0 */", UNREAD),
        ("// Returns one. ensures \\result == 1;", UNREAD),
        ("//@ requires emp;\n//@ nowarn\n//@ ensures \\result == 1;", UNREAD),
        ("//@ requires emp;\n//@ nowarn\n//@ assignable \\nothing;", UNREAD),
        ("//@ requires emp;\n//@ import java.util.*\n//@ ensures false;", UNREAD),
        ("//@ requires emp; ghost int g = (1; ensures false);", UNREAD),
        ("//@ pred p(int b) = 1 <<\n//@ ensures false;", UNREAD),
        ("//@ ghost int g = free - old;", WARNED),
        ("//@ model int f(int b) { assert b > 0; return b; }", WARNED),
        ("//@ TODO: this method requires thought;", ORDINARY),
        ("//@Test void t() { assert a > 0; }", ORDINARY),
        ("//@Override // ensures false;", ORDINARY),
        ("// a++; //@ assert a > 0;", ORDINARY),
        ("// print(\"@ensures a > 0;\");", ORDINARY),
        ("/** Write {@code @ensures \\result == 1;} there. */", ORDINARY),
        ("/** Reads the @requires and @ensures tags. */", ORDINARY),
        ("/** Sorts it. This requires a > 0; */", ORDINARY),
        ("// @requires a to be positive", WARNED),
        ("//@requires a to be positive", WARNED),
        ("//@ use this with care", WARNED),
        ("///@ pred p(int a) = a > 0;", WARNED),
        ("//@Override", ORDINARY),
        ("//@ Override", ORDINARY),
        ("//@Required", ORDINARY),
        ("//@ TODO: mend this", ORDINARY),
        ("//@ author Some One", ORDINARY),
        ("//@ ----------", ORDINARY),
        ("/*@SuppressWarnings(\"unchecked\")*/", ORDINARY),
        ("//@Inject Clock clock;", ORDINARY),
        ("//@lombok.Getter int size;", ORDINARY),
        ("//@formatter:off", ORDINARY),
        ("// @end", ORDINARY),
        ("// @@@ check the bounds", ORDINARY),
        ("/** @param a a number; */", ORDINARY),
        ("/** @return a >= 0; */", ORDINARY),
        ("// @author nobody", ORDINARY),
        ("// ensures that the list is sorted;", ORDINARY),
        ("/** Ensures capacity.\n * requires a >= 0 */", ORDINARY),
        ("/** A module says\n *   requires com.example.core;\n */", ORDINARY),
        ("// invariant: lo <= hi;", ORDINARY),
        ("// assert a > 0;", ORDINARY),
        ("// assertEquals(1, m(1));", ORDINARY),
        ("// ensuresCapacity(a > 0);", ORDINARY),
    ] {
        let program = program(&format!("class T {{\n{comment}\nint m(int a) {{ return a; }} }}"));
        let method = &program.procedures[0];
        let found = (!method.contracts.is_empty(), !method.unread.is_empty(), !program.warnings.is_empty());
        assert_eq!(found, expected, "{comment}: {:?}", program.warnings);
    }
    let hidden =
        program("class T { Object m() { return new Object() { /*@ ensures false; @*/ void n() {} }; } }");
    assert_eq!(hidden.warnings.len(), 1);
}

#[test]
fn a_clause_in_unsupported_code_is_a_warning_and_costs_no_entry() {
    for member in [
        "static final Runnable R = new Runnable() { /*@ requires true; @*/ public void run() {} };",
        "static final Runnable R = () -> { /*@ assert false; @*/ };",
        "enum E { A { /*@ ensures false; @*/ void f() {} }; void f() {} }",
        "static { int x = 1; /*@ assert x == 1; @*/ }",
        "Runnable m() { return () -> { /*@ assert false; @*/ }; }",
    ] {
        let program =
            program(&format!("class T {{ /*@ ensures true; @*/ static void entry() {{}} {member} }}"));
        let entry = program.procedures.iter().find(|proc| proc.name == "entry").unwrap();
        assert_eq!((entry.contracts.len(), entry.unread.len()), (1, 0), "{member}");
        assert_eq!(program.warnings.len(), 1, "{member}");
        assert!(program.warnings[0].1.contains("is not checked"), "{member}");
    }
}

#[test]
fn a_misspelt_class_after_within_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Lists.java");
    std::fs::write(&path, "class Lists { /*@ within Listz.m: ensures true; @*/ static void m() {} }")
        .unwrap();
    let warnings = super::load(&path).unwrap().warnings;
    assert_eq!(warnings[0].1, "this contract is not used: no class `Listz` is found; did you mean `Lists`?");
    std::fs::write(folder.path().join("Listz.java"), "class Listz { void m() { Lists.m(); } }").unwrap();
    assert_eq!(super::load(&path).unwrap().warnings, []);
}

#[test]
fn what_is_too_large_is_refused() {
    let nested = |open: &str, inner: &str, close: &str| open.repeat(100_000) + inner + &close.repeat(100_000);
    let code = |code: String| format!("class T {{ void m(int a) {{ {code} }} }}");
    for deep in [
        format!("a = {};", nested("(", "a", ")")),
        nested("{", "", "}"),
        format!("a = {};", nested("a + ", "a", "")),
    ] {
        let program = program(&code(deep));
        assert!(program.warnings[0].1.contains("nests deeper"), "{:?}", program.warnings);
        assert_eq!(super::unsupported(&program, "m").len(), 1);
    }
    let formula = |formula: String| format!("{HEAD}//@ requires {formula};\nvoid m(T x, int a) {{}} }}");
    for (text, expected) in [
        (code(nested("(", "", "")), "syntax error"),
        (formula(nested("(", "a > 0", ")")), "nests deeper"),
        (formula(nested("!", "true", "")), "nests deeper"),
        (formula(nested("a > 0 && ", "true", "")), "nests deeper"),
        (formula(["(sll(x, 1) || emp)"; 40].join(" ** ")), "more alternatives"),
        (format!("class T {{ int {}; }}", ["f"; 5000].join(", ")), "more fields"),
        (" ".repeat(5 << 20), "larger than the limit"),
    ] {
        let error = error(&text);
        assert!(error.contains(expected) && error.len() < 1000, "{error}");
    }
}

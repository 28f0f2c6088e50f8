//! A clause that is not read costs the entries that need it, and no others.

use std::fs;

use heaplore::{EntryResult, Options, Program, verify};

use crate::cli::{command, finish};

fn results(members: &str) -> Vec<EntryResult> {
    let text = format!("class T {{ static class Node {{ int key; Node next; }}\n{members}\n}}");
    let program = Program::from_text("nowhere/T.java", &text).unwrap_or_else(|error| panic!("{error}"));
    verify(&program, &Options::default()).unwrap()
}

/// Each entry with its verdict.
fn verdicts(members: &str) -> String {
    let show = |result: &EntryResult| format!("{} {:?}", result.method, result.verdict);
    results(members).iter().map(show).collect::<Vec<_>>().join(", ")
}

#[test]
fn an_entry_that_lost_a_clause_is_unknown_and_names_it() {
    let results = results(
        r"//@ requires list(x, ?n);
          //@ ensures list(x, n) && \result == n;
          static int length(/*@ nullable @*/ Node x) { return x == null ? 0 : 1 + length(x.next); }
          //@ ensures \result == n;
          static int count(int n) { int i = 0;
              //@ loop_invariant 0 <= i;
              //@ decreases n - i;
              while (i < n) i++; return i; }
          int size;
          //@ ensures size == \old(size) + 1;
          void push() { size++; }",
    );
    let reasons: Vec<_> = results.iter().map(|result| result.reason.as_ref()).collect();
    let [None, Some(count), Some(push)] = reasons[..] else { panic!("{results:#?}") };
    assert!(count.line == 7 && count.obligation.contains("`loop_invariant 0 <= i;`"), "{count:?}");
    assert!(push.line == 11 && push.advice.as_ref().unwrap().contains("this |-> T{size: ?size}"), "{push:?}");
}

#[test]
fn what_is_left_of_a_contract_decides_nothing() {
    for clauses in [
        // The rest is true, false, and unsatisfiable.
        r"//@ requires a > 0; ensures \result == (a | a);",
        "//@ requires a > 0 & a < 9;",
        "//@ requires false; also requires (\\forall int i; i > a);",
        "// requires a > 0;\n//@ ensures true;",
        "//@ requires a > 0;\n///@ ensures false;",
        "/*@ pure @*/",
    ] {
        assert_eq!(verdicts(&format!("{clauses}\nstatic int f(int a) {{ return 1 / a; }}")), "f Unknown");
    }
    for statement in [
        "assume a > 0;",
        "ghost int g = 0; set g = a; assert g == a;",
        "assert a > 0 : \"sign\";",
        "normal_behavior ensures a > 0;",
    ] {
        let method =
            format!("//@ ensures true;\nstatic int f(int a) {{ /*@ {statement} @*/ return 1 / a; }}");
        assert_eq!(verdicts(&method), "f Unknown");
    }
    assert_eq!(verdicts("//@ ensures true;\nint f(/*@ non_null @*/ String s) { return 0; }"), "f Unknown");
}

#[test]
fn a_caller_goes_by_the_body_of_a_method_that_lost_a_clause() {
    let members = r"
        //@ requires a > 5 && ?old == a; ensures \result == 7; assignable \nothing;
        static int callee(int a) { /*@ assert old == a; @*/ return a; }
        //@ ensures \result == 1;
        static int blameless() { return callee(1); }
        //@ ensures \result == 7;
        static int trusting() { return callee(6); }";
    assert_eq!(verdicts(members), "callee Unknown, blameless Verified, trusting Bug");
}

#[test]
fn a_method_without_a_body_is_not_assumed_to_meet_the_rest_of_its_contract() {
    let members = |clause: &str| {
        format!(
            r"//@ requires a > 5; {clause} ensures \result == 7;
            static native int callee(int a);
            //@ ensures true;
            static int outside() {{ return callee(1); }}
            //@ ensures \result == 7;
            static int inside() {{ return callee(6); }}"
        )
    };
    assert_eq!(verdicts(&members("")), "outside Bug, inside Verified");
    assert_eq!(verdicts(&members("requires (a & 1) == 1;")), "outside Unknown, inside Unknown");
}

#[test]
fn a_class_invariant_costs_the_entries_that_see_an_object() {
    let members = |member: &str| {
        format!(
            "static class C {{ int n; {member}
                void plain() {{}}
                /*@ ensures true; @*/ C() {{}}
                /*@ ensures true; @*/ void own() {{}}
                /*@ ensures true; @*/ static void apart() {{}} }}
            static class D extends C {{ /*@ ensures true; @*/ void heir() {{}} }}
            /*@ ensures true; @*/ static void given(C c) {{}}"
        )
    };
    let of_objects = "C Unknown, own Unknown, apart Verified, heir Unknown, given Unknown";
    for member in
        ["/*@ invariant n > 0; @*/", "/*@ public invariant n > 0; @*/", "/*@ non_null @*/ String s;"]
    {
        assert_eq!(verdicts(&members(member)), of_objects, "{member}");
    }
    assert!(verdicts(&members("/*@ static invariant false; @*/")).contains("apart Unknown"));
    let harmless = "/*@ spec_public nullable @*/ String s; /*@ in all; public ghost int g = 0; @*/";
    assert!(!verdicts(&members(harmless)).contains("Unknown"));
    assert_eq!(
        verdicts("/*@ pure @*/ static class C { /*@ ensures true; @*/ void f() {} void g() {} }"),
        "f Unknown"
    );
}

#[test]
fn ghost_and_model_members_cost_the_entries_that_name_them() {
    let members = r"
        //@ public ghost int steps;
        /*@ ensures false;
          @ public static pure model int twice(int a) { return 2 * a; } @*/
        //@ ensures \result == 0;
        static int next() { return 0; }
        //@ ensures \result == twice(0);
        static int modelled() { return 0; }
        //@ ensures steps > 0;
        void haunted() {}";
    assert_eq!(verdicts(members), "next Verified, modelled Unknown, haunted Unknown");
}

#[test]
fn an_unread_definition_costs_the_entries_that_use_it() {
    let members = r"
        //@ pred positive(Node x) = x != null && x.key > 0;
        //@ pred wrapped(Node x) = positive(x);
        //@ lemma list(?x, _) ==> (\forall int i; i == i);
        //@ requires wrapped(x);
        static int assumes(Node x) { return x.key; }
        //@ ensures positive(x);
        static void claims(Node x) {}
        //@ requires x |-> Node{};
        static int caller(Node x) { claims(x); return assumes(x); }
        static void asserts(Node x) { /*@ assert positive(x); @*/ }";
    assert_eq!(verdicts(members), "assumes Unknown, claims Unknown, caller Verified, asserts Unknown");
}

#[test]
fn an_unread_step_costs_its_entry() {
    let members = r"
        //@ within T.first: requires (a & 1) == 1; ensures \result == a;
        static int id(int a) { return a; }
        //@ ensures \result == 1;
        static int first() { return id(1); }
        //@ ensures \result == 2;
        static int second() { return id(2); }";
    assert_eq!(verdicts(members), "first Unknown, second Verified");
}

#[test]
fn a_clause_for_a_thrown_class_is_no_postcondition() {
    let method = |body: &str| {
        format!(
            "static void f(int k) throws Exception /*@ ensures k < 0; @*/\n//@ requires true;\n//@ ensures true;\n{{ {body} }}"
        )
    };
    assert_eq!(verdicts(&method("")), "f Verified");
    assert_eq!(verdicts(&method("if (k <= 0) throw new Exception();")), "f Unknown");
    assert_eq!(verdicts("static void f(int k) throws Exception /*@ ensures k < 0; @*/ {}"), "f Bug");
}

#[test]
fn every_command_leaves_such_an_entry_undecided() {
    let folder = tempfile::tempdir().unwrap();
    let text = r"class T {
        //@ ensures \result == (a | a);
        static int down(int a) { return a <= 0 ? 0 : 1 + down(a - 1); }
        //@ requires a >= 0; ensures \result == a;
        static int caller(int a) { return down(a); }
    }";
    fs::write(folder.path().join("T.java"), text).unwrap();
    let run = |arguments: &str| finish(&mut command(folder.path(), arguments));
    for arguments in ["verify T.java --annotate copy", "check copy/T.java"] {
        let outcome = run(arguments);
        assert!(
            outcome.stdout.contains("unknown T.down") && outcome.stdout.contains("verified T.caller"),
            "{}",
            outcome.stdout
        );
        assert!(
            outcome.stderr.contains(r"T.java:2: `ensures \result == (a | a);` is not read"),
            "{}",
            outcome.stderr
        );
    }
    let outcome = run("export T.java --to hip --out tasks");
    assert!(outcome.status != 0 && outcome.stderr.contains("down is not exported"), "{}", outcome.stderr);
    assert!(!run("infer T.java").stdout.contains("verified T.down"));
}

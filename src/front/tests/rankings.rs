//! Where a `decreases` clause goes, and what becomes of one that has no meaning.

use std::path::Path;

use super::{listing, load_text, program};
use crate::front::annotate;
use crate::ir::{Contract, Learned, ProcId, Program, print};

fn class(members: &str) -> Program {
    program(&format!("class T {{ static class Node {{ int key; Node next; }} int size;\n{members}\n}}"))
}

/// The contracts of all procedures, as text.
fn contracts(program: &Program) -> Vec<String> {
    let mut found = Vec::new();
    for (id, proc) in program.procedures.iter_enumerated() {
        found.extend(proc.contracts.iter().map(|contract| print::contract(program, id, contract)));
    }
    found
}

#[test]
fn a_contract_takes_it_at_any_position() {
    for clauses in [
        "requires list(x, ?n); ensures k > 0; decreases n, k;",
        "requires list(x, ?n); decreasing n, k; ensures k > 0;",
        "measured_by n, k; requires list(x, ?n); ensures k > 0;",
    ] {
        let program = class(&format!("//@ {clauses}\nstatic void f(Node x, int k) {{}}"));
        assert_eq!(program.warnings, []);
        assert_eq!(contracts(&program), ["requires list_Node(x, ?n); ensures k > 0; decreases n, k;"]);
    }
}

#[test]
fn each_case_has_its_own_and_reads_fields_at_entry() {
    let program = class(
        r"//@ requires x |-> Node{} ** list(x.next, _); ensures x |-> Node{} && x.key == \old(x.key);
          //@ decreases x.key, \cells(x.next);
          //@ also requires keys(x, ?s); decreases k > 0 ? \size(s) : max(k, 0), \cells;
          static void f(Node x, int k) {}",
    );
    assert_eq!(program.warnings, []);
    let expected = [
        "requires x |-> Node{next: ?xnext, key: ?xkey} ** list_Node(xnext, _); \
         ensures x |-> Node{key: ?xkey1} && xkey1 == xkey; decreases xkey, \\cells(xnext);",
        "requires keys_Node(x, ?s); ensures true; decreases k > 0 ? \\size(s) : max(k, 0), \\cells;",
    ];
    assert_eq!(contracts(&program), expected);
}

#[test]
fn alone_it_makes_no_entry() {
    let program = class("//@ decreases \\cells(x), decreases;\nstatic void f(Node x, int decreases) {}");
    let f = &program.procedures[0];
    assert!(!f.is_entry() && program.warnings.is_empty());
    assert!(listing(&program).contains("decreases \\cells(x), decreases;"));
}

#[test]
fn before_a_loop_it_only_adds_parameters() {
    let method = |clause: &str| {
        let members = format!(
            "//@ requires list(x, ?n) && n > 0;
             static int f(Node x, int far) {{ Node p = x;
                 {clause} walk: for (int i = 0; p.next != null; i++) p = p.next;
                 p.key = 1; return 0; }}"
        );
        let program = class(&members);
        assert_eq!(program.warnings, []);
        listing(&program)
    };
    let (plain, ranked) = (method(""), method("/*@ decreases \\cells(p), i; @*/"));
    assert_eq!(ranked.replace("  decreases \\cells(p), i;\n", ""), plain);
    let wider = method("/*@ invariant i >= 0; loop_decreases n - i, far; @*/");
    assert!(wider.contains("[far, p, i, n -> ]\n  decreases n - i, far;"), "{wider}");
}

#[test]
fn each_constructor_ranks_the_loop_of_an_initialiser_over_its_own_variables() {
    let program =
        class("{ /*@ decreases 9 - i; @*/ for (int i = 0; i < 9; i++) {} } T() {} T(int a, int b) {}");
    assert_eq!(listing(&program).matches("decreases 9 - i;").count(), 2);
}

#[test]
fn one_without_a_meaning_is_unread() {
    let method =
        |clauses: &str| format!("//@ {clauses}\nint f(Node x, int k) {{ int local = 0; return k; }}");
    let body = |code: &str| format!("//@ requires list(x, ?n);\nvoid f(Node x, int k) {{ {code} }}");
    for (members, cause) in [
        (method("requires true; decreases q;"), "`q` is not declared"),
        (method("requires true; decreases local;"), "`local` is not declared"),
        (method("ensures list(x, ?m) && m > 0; decreases m;"), "`m` is not declared"),
        (method(r"requires true; decreases \result;"), "`\\result` stands only"),
        (method("requires true; decreases x;"), "expected `int`"),
        (method("requires true; decreases x.key;"), "cannot read the field"),
        (method("requires x |-> Node{} || x == null; decreases x.key;"), "cannot read the field"),
        (method("requires true; decreases k; decreases 1;"), "a ranking function already"),
        (method("requires true; also decreases k;"), "cannot stand here"),
        (method("within T.f: decreases k;"), "cannot stand here"),
        (method("measured_by k if k > 0;"), "not a list of terms"),
        (method("decreases;"), "not a list of terms"),
        (method("decreases k >> 1;"), "`>>`"),
        (method("decreases size;"), "cannot read the field"),
        (method(r"decreases \cells(k);"), "takes the name of a reference"),
        (method(r"decreases \cells(x, x);"), "takes 1 argument"),
        (method(r"requires \cells > 0;"), "only in `decreases`"),
        (body("/*@ decreases k; @*/ k++;"), "cannot stand here"),
        (body("do k--; /*@ decreases k; @*/ while (k > 0);"), "cannot stand here"),
        (body("/*@ decreases k; decreases n; @*/ while (k > 0) k--;"), "a ranking function already"),
        (body("int n = 0; /*@ decreases n; @*/ while (k > 0) k--;"), "both a local variable"),
        (body("/*@ requires k > 0; decreases k; @*/ while (k > 0) k--;"), "contracts of statements"),
        (body("/*@ within T.f: requires true; decreases k'; @*/ while (k > 0) k--;"), "`k'` is not declared"),
    ] {
        let program = class(&members);
        let unread = &program.procedures[0].unread;
        assert!(unread.iter().any(|clause| clause.message.contains(cause)), "{members}\n{unread:?}");
        assert!(program.warnings.iter().any(|(_, warning)| warning.contains(cause)), "{members}");
    }
    let program = class("//@ decreases size;\nint other;");
    assert!(program.warnings[0].1.contains("cannot stand here"));
}

/// Writes the steps of `ranked` into a copy of `plain`, which is the same program without them, and reads them back.
fn assert_steps_come_back(name: &str, plain: &str, ranked: &str) {
    let load = |text: &str| load_text(Path::new(name), text).unwrap_or_else(|error| panic!("{error}"));
    let steps = |program: &Program| {
        assert_eq!(program.warnings, []);
        let mut found: Vec<(ProcId, Contract)> = Vec::new();
        for (id, proc) in program.procedures.iter_enumerated() {
            let steps = proc.contracts.iter().filter(|contract| contract.within.is_some());
            found.extend(steps.map(|step| (id, Contract { span: crate::ir::Span::NONE, ..step.clone() })));
        }
        found
    };
    let learned = Learned { contracts: steps(&load(ranked)), ..Learned::default() };
    assert_eq!(learned.contracts[0].1.decreases.len(), 3);
    let copy = annotate(&load(plain), &[(0.into(), &learned)]).swap_remove(0).1;
    assert!(copy.contains("\n//@   decreases m, \\cells(x), k + 1;\n"), "{copy}");
    assert_eq!(steps(&load(&copy)), learned.contracts);
}

#[test]
fn copies_read_back() {
    let step = r"//@ requires list(x, ?m); ensures true; decreases m, \cells(x), k + 1;";
    let java = |step: &str| {
        format!(
            "class T {{ T next;\n//@ requires list(x, _);\nstatic void f(T x) {{ g(x, 0); }}\n\
             {step}\nstatic void g(T x, int k) {{}} }}"
        )
    };
    assert_steps_come_back("nowhere/T.java", &java(""), &java(&format!("//@ within T.f:\n{step}")));
    let hip = |step: &str| {
        format!(
            "data node {{ node next; }}\n\
             list<n> == self = null & n = 0 or self::node<q> * q::list<n - 1>;\n\
             void f(node x) requires x::list<n> ensures true; {{ g(x, 0); }}\n\
             {step}\nvoid g(node x, int k) {{ k = 0; }}"
        )
    };
    assert_steps_come_back("nowhere/t.ss", &hip(""), &hip(&format!("//@ within f:\n{step}")));
}

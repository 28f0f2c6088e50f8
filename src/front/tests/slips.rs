//! What is said of a slip in an annotation, and of JML that has no meaning.

use super::{error, program};

const HEAD: &str = "import java.util.*; class T { static class Node { int key; Node next; } Node top; int size;
static int count; static final int LIMIT = 7; boolean isEmpty() { return true; } boolean sorted(int[] a) { return true; }
//@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** sll(q, n - 1);\n";

fn text(clauses: &str) -> String {
    format!(
        "{HEAD}/*@ {clauses} @*/\nint m(Node x, Node y, int a, int total, int[] row, Integer box, List<T> all) {{ return 0; }} }}"
    )
}

#[test]
fn a_slip_gets_a_hint() {
    let mut listing = String::new();
    for clauses in [
        "requires sll(x, _) * sll(y, _);",
        "requires x |-> Node{} * y |-> Node{};",
        "requires sll(x, _) * y |-> Node{};",
        "requires sll(x, ?n) & n > 0;",
        "requires sll(x, _) &*& sll(y, _);",
        "requires sll(x, _), sll(y, _);",
        "requires a > 0 and a < 9;",
        "requires a > 0 /\\ a < 9;",
        "requires not a > 0;",
        "requires a = 0;",
        "ensures \\result = \\old(a);",
        "requires a === 0;",
        "requires a <> 0;",
        "requires a =< 0;",
        "requires a => 0;",
        "requires x -> Node{};",
        "requires x->key > 0;",
        "requires x |> Node{};",
        "requires x.next |-> y;",
        "requires x |-> {key: 1};",
        "requires x |-> Node(key: 1);",
        "requires x |-> Node{key = 1};",
        "requires x |-> Nod{};",
        "requires x |-> node{};",
        "requires x |-> Node{nxet: y};",
        "requires x.nxet == y;",
        "requires a.key == 1;",
        "requires x;",
        "requires x != nil;",
        "requires x != NULL;",
        "ensures result == 1;",
        "ensures res == 1;",
        "ensures \\reslt == 1;",
        "ensures \\Result == 1;",
        "ensures /result == 1;",
        "ensures \\result == old(a);",
        "ensures \\result == totl;",
        "ensures \\result == total';",
        "ensures \\result < LIMT;",
        "ensures sll(x, n);",
        "requires k > 0;",
        "requires \u{445} != null;",
        "requires sl(x, _);",
        "requires slll(x, _);",
        "requires lsit(x, _);",
        "requires dll(x, null, _);",
        "requires x != null ==> sll(x, _);",
        "requires exists k :: k > a;",
        "requires a > 0 ensures a > 0;",
        "assignable \\nothing ensures false;",
        "assignable \\nothing",
        "requires (a > 0; ensures a > 0;",
        "requires a > 0; && a < 9;",
        "requires a > 0;;",
        "requires: a > 0;",
        "Requires a > 0;",
        "ensure a > 0;",
        "precondition a > 0;",
        "a > 0;",
        "pred p(x, n) = emp;",
        "pred p(Node x) == emp;",
        "pred p(Nod z) = z |-> Node{};",
        "pred p(bool b) = b;",
        "within T.isEmty: requires true;",
        "requires a\u{a0}> 0;",
        "requires\u{a0}a > 0;",
        "\u{200b}requires a > 0;",
        "requires sll(x, ?n\u{200b});",
        "requires a – 1 > 0;",
        "requires a ≤ 0;",
        "requires x ↦ Node{};",
        "ensures a’ > 0;",
        "requires a > 0；",
    ] {
        let error = error(&text(clauses));
        let message = error.lines().next().unwrap().trim_start_matches("nowhere/T.java:");
        listing += &format!("{}\n    {message}\n", clauses.replace(['\u{a0}', '\u{200b}'], "~"));
    }
    insta::assert_snapshot!(listing);
}

#[test]
fn jml_is_named_with_what_to_write_in_its_place() {
    let mut listing = String::new();
    for clauses in [
        "pure",
        "public normal_behavior requires a > 0; also private exceptional_behavior signals (Exception e) a < 0;",
        "requires a > 0; {| requires a > 1; also requires a == 1; |}",
        "assignable size, row[*], row[0 .. a], x.*;",
        "requires_redundantly a > 0;",
        "old int before = a; ensures \\result == before;",
        "requires size > 0;",
        "requires this.top.next != null;",
        "ensures \\result == \\old(top.key);",
        "requires \\old(a) > 0;",
        "requires sll(x, ?n) && x.key > 0; ensures sll(x, n);",
        "requires count > 0;",
        "requires row.length > 0;",
        "requires row[0] > 0;",
        "requires !isEmpty();",
        "requires sorted(row);",
        "requires all.get(0).size > 0;",
        "requires all.isEmpty();",
        "ensures \\result == Math.max(a, 0);",
        "requires Thread.State.NEW != null;",
        "requires box > 0;",
        "requires box != x;",
        "ensures x == (a > 0 ? x : y);",
        "ensures \\fresh(x);",
        "requires \\not_specified;",
        "requires (\\forall int i, j; 0 <= i && i < j; row[i] <= row[j]);",
        "requires \\exists int i; 0 <= i; row[i] == 0; ensures true;",
        "ensures \\result == (\\sum int i; 0 <= i && i < a; i);",
        "ensures a > 0 <==> \\result > 0;",
        "ensures a > 0 <== \\result > 0;",
        "requires a > 0 & a < 9;",
        "requires 0 <= a < 9;",
        "requires a << 1 > 0;",
        "requires a > +1;",
        "requires positive: a > 0;",
        "requires \\total > 0;",
        "requires (long) a > 0;",
        "requires all instanceof ArrayList;",
        "requires a != ';' && a != 0xff && a < 1.5;",
        "requires \\typeof(x) <: \\type(Node);",
        "ensures (* it's sorted; really *);",
    ] {
        let program = program(&text(clauses));
        let method = program.procedures.iter().find(|method| method.name == "m").unwrap();
        assert!(method.is_entry() && method.contracts.is_empty(), "{clauses}");
        assert_eq!(program.warnings.len(), method.unread.len(), "{clauses}");
        for clause in &method.unread {
            listing += &format!("{}\n    {}\n", clause.message, clause.advice);
        }
    }
    insta::assert_snapshot!(listing);
}

#[test]
fn a_name_that_a_claim_never_uses_gets_a_warning() {
    for (clauses, warning) in [
        ("ensures ?result == 1;", Some("the method's result is `\\result`")),
        ("ensures sll(x, ?n);", Some("`n` is used only once")),
        ("ensures sll(x, ?n); ensures n > 0;", None),
        ("requires sll(x, ?n); ensures sll(x, _);", None),
    ] {
        let warnings = program(&text(clauses)).warnings;
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{clauses}");
        assert!(
            warnings.iter().zip(warning).all(|((_, found), wanted)| found.contains(wanted)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_stock_predicate_says_which_field_plays_which_part() {
    let text = |fields: &str, name: &str| {
        format!(
            "class T {{ static class N {{ N {fields}; }}\n//@ requires {name}(x, null, _);\nvoid m(N x) {{}} }}"
        )
    };
    for (fields, name) in [("next, prev", "dll"), ("prev, next", "dll"), ("prev, next", "dll_N")] {
        let program = program(&text(fields, name));
        assert_eq!((program.predicates[0].name.as_str(), program.warnings.len()), ("dll_N_next_prev", 0));
    }
    assert_eq!(
        program(&text("prev, next", "dll_N_prev_next")).warnings[0].1,
        "`dll_N_prev_next` takes `prev` as the forward link, `next` as the backward link; did you mean `dll_N_next_prev`?"
    );
    assert_eq!(program(&text("a, b", "dll_N_b_a")).warnings, []);
    let error = error(&text("a, b", "dll"));
    assert!(error.contains("dll_N_b_a (`b` as the forward link, `a` as the backward link)"), "{error}");
}

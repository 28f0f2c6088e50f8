//! HIP's bags are read as sets.

use std::path::Path;

use super::load_text;
use crate::ir::{Program, print};

fn hip(text: &str) -> Program {
    let text = format!("data node {{ int val; node next; }}\n{text}");
    load_text(Path::new("t.ss"), &text).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn bags_become_sets_of_the_inferred_type() {
    let program = hip("keys<S> == self = null & S = {} or self::node<v, q> * q::keys<T> & S = union({v}, T);
         early<S, p> == self::late<S> & p notin S & forall (a: a notin S | a != p);
         late<S> == self = null & S = {} or self::node<_, q> * q::late<T> & S = union(T, {self});
         typed<A: bag, bag(node) B> == self::node<_, _> & B = {null};
         both<S, T, U> == self::keys<S> & intersect(S, T, U) subset diff(S, {1, 2}) & 3 in T;
         below<S, T> == self::keys<S> & forall (a, b: a < b | b notin intersect(T, {a}) | !(a in S));
         least<S, m> == self::keys<S> & bagmin(m, S);");
    assert_eq!(program.warnings, []);
    let printed: Vec<_> = program.predicates.indices().map(|id| print::predicate(&program, id)).collect();
    insta::assert_snapshot!(printed.join("\n"));
}

#[test]
fn what_does_not_fit_is_refused() {
    for (formula, reason) in [
        ("forall (a: a < n)", "does not range over a bag"),
        ("forall (a: a in S | a < n)", "does not range over a bag"),
        ("forall (a: a notin union(S, {a}) | a < n)", "does not range over a bag"),
        ("forall (a: a notin S | exists (b: b < a))", "under `forall`"),
        ("_ notin S", "a quantifier"),
        ("S = {true}", "a type error"),
        ("S = {S}", "a type error"),
        ("S = {n, self}", "a type error"),
        ("S = {} & S < n", "a type error"),
        ("S = union()", "of no bag"),
    ] {
        let program = hip(&format!("p<S, n> == self::node<n, _> & {formula};"));
        let found = program.predicates[0].unsupported.clone().unwrap_or_default();
        assert!(found.contains(reason), "{formula}: {found}");
    }
    for (code, reason) in [
        ("void f(bag b) requires true ensures true; { return; }", "bags in code"),
        ("void f(int n) requires n in S ensures true; { assume 1 in S; }", "an `assume` about bags"),
        ("void f(int n) requires n in S & n in T ensures true; { assume S = T; }", "an `assume` about bags"),
    ] {
        let warnings = hip(code).warnings;
        assert!(warnings.iter().any(|(_, warning)| warning.contains(reason)), "{code}: {warnings:?}");
    }
}

//! Formulas, inputs and counterexamples with sequences, bags and sets.

use std::collections::BTreeSet;

use super::*;
use crate::ir::words;

const KEYS: &str = r"/*@
    pred keys(Node x, \seq<int> s) = x == null && s == []
        || x |-> Node{data: ?k, next: ?q} ** keys(q, ?t) && s == [k] ++ t;
    pred peeled(Node x, \seq<int> s) = x == null && s == []
        || x |-> Node{data: s[0], next: ?q} ** peeled(q, \drop(s, 1)) && s != [];
    pred members(Node x, \set<int> s) = x == null && s == {}
        || x |-> Node{data: ?k, next: ?q} ** members(q, s - {k}) && k \in s;
    pred nodes(Node x, \seq<Node> s) = x == null && s == []
        || x |-> Node{next: ?q} ** nodes(q, ?t) && [x] ++ t == s; @*/";

fn requiring(formula: &str) -> Program {
    parse(&format!("{KEYS}\n//@ requires {formula};\nstatic void f(Node x, Node y, int i) {{}}"))
}

/// Whether `formula` holds of the list `x` with these keys, where `i` is 1; `None` if that is undecided.
fn holds(keys: &[Value], formula: &str) -> Option<bool> {
    let program = requiring(formula);
    let requires = &entry(&program, "f").contract.requires;
    match Checker::new(&program).satisfy(&list(&program, keys), requires, &[], &|_| 1, true) {
        Satisfaction::Holds { .. } => Some(true),
        Satisfaction::Fails => Some(false),
        Satisfaction::Undecided => None,
    }
}

/// The value of `i` and the elements of the first logical variable, in inputs that meet the precondition.
fn inputs(formula: &str) -> Vec<(Value, Vec<Value>)> {
    let program = requiring(formula);
    let f = entry(&program, "f");
    let found = f.generator().inputs(60);
    assert!(found.len() >= 50, "{formula} has {} inputs", found.len());
    assert!(found.iter().all(|input| f.runner().meets(input)), "{formula}");
    found.iter().map(|input| (input.args[2], words::elements(input.logicals[0]).unwrap())).collect()
}

#[test]
fn the_checker_decides_what_the_heap_determines() {
    for (formula, expected) in [
        (r"keys(x, [3, 1, 2, 1])", true),
        (r"keys(x, [3, 1, 1, 2])", false),
        (r"keys(x, ?s) && \sorted(s)", false),
        (r"keys(x, ?s) && \set(s) == {1, 2, 3} && s[i] == 1", true),
        (r"peeled(x, ?s) && \sorted(\drop(s, 3)) && \size(s) == 4", true),
        (r"peeled(x, ?s) && \distinct(s)", false),
        (r"members(x, ?s)", false),
        (r"nodes(x, ?s) && \distinct(s) && s[0] == x", true),
    ] {
        assert_eq!(holds(&[3, 1, 2, 1], formula), Some(expected), "{formula}");
    }
}

#[test]
fn the_checker_tries_every_split_and_element() {
    for (formula, expected) in [
        (r"exists \seq<int> u, \seq<int> v :: keys(x, u ++ v) && [3, 1, 7, 2, 1] == u ++ [7] ++ v", true),
        (r"exists \seq<int> u, \seq<int> v :: keys(x, u ++ v) && [3, 2, 7, 1, 1] == u ++ [7] ++ v", false),
        (r"exists \seq<int> u, \seq<int> v :: keys(x, u ++ [i] ++ v) && i \in u", true),
        (r"exists \seq<int> u, \seq<int> v :: keys(x, u ++ [2] ++ v) && 3 \in v", false),
        (r"exists \seq<int> u :: keys(x, u ++ u)", false),
        (r"exists \seq<int> u :: keys(x, ?s) && (s == u ++ [2] || s == [3] ++ u)", true),
        (r"exists \seq<int> u :: keys(x, ?s) && (s == u ++ [2] || s == [2] ++ u)", false),
        (r"exists int m, \bag<int> n :: keys(x, ?s) && \bag(s) == n + {m} && (\forall k \in n; k < m)", true),
        (
            r"exists int m, \bag<int> n :: keys(x, ?s) && \bag(s) == n + {m} && (\forall k \in n; m < k)",
            false,
        ),
        (r"exists \set<int> a :: keys(x, ?s) && \set(s) == a + {1} && \size(a) == 3", true),
        (r"exists \set<int> a :: keys(x, ?s) && \set(s) == a + {1} && \size(a) == 1", false),
        (r"exists int j :: keys(x, ?s) && \take(s, j) == [3, 1, 2]", true),
        (r"exists int j :: keys(x, ?s) && s[j] == 9", false),
        (r"exists int j :: keys(x, ?s) && (\forall k \in s; k + 100 < j)", true),
    ] {
        assert_eq!(holds(&[3, 1, 2, 1], formula), Some(expected), "{formula}");
    }
}

#[test]
fn a_collection_that_nothing_determines_never_makes_a_formula_false() {
    for formula in [
        r"exists \seq<int> u :: keys(x, ?s) && \size(u) == 9",
        r"exists \seq<int> u :: keys(x, ?s) && \bag(u) == \bag(s) && u[0] == 2",
        r"exists \seq<int> u :: keys(x, \drop(u, 2)) && u[0] == 5",
    ] {
        assert_ne!(holds(&[3, 1, 2], formula), Some(false), "{formula}");
    }
}

#[test]
fn a_very_long_list_is_undecided_and_leaves_memory_alone() {
    let keys: Vec<Value> = (0..20_000).collect();
    assert_eq!(holds(&keys, r"keys(x, ?s) && \sorted(s)"), None);
}

#[test]
fn inputs_meet_facts_about_their_elements() {
    for formula in [
        r"keys(x, ?s) && \sorted(s)",
        r"keys(x, ?s) && \distinct(s)",
        r"keys(x, ?s) && \sorted(s) && \distinct(s) && i \in s",
        r"keys(x, ?s) && !(i \in s) && (\forall k \in s; 0 < k)",
        r"keys(x, ?s) && 0 <= i && i < \size(s) && s[i] == 77",
        r"keys(x, ?s) && (\sum k \in s; k) == 100",
        r"keys(x, ?s) && s == \reverse(s)",
        r"keys(x, ?s) && \count(i, s) == 2",
        r"keys(x, ?s) && \sorted((\filter k \in s; k > 0))",
        r"keys(x, ?s) ** keys(y, s)",
        r"keys(x, ?s) ** keys(y, ?t) && \bag(s) == \bag(t)",
        r"keys(x, ?s) && (exists \seq<int> u, \seq<int> v :: s == u ++ [i] ++ v)",
        r"peeled(x, ?s) && \sorted(s)",
        r"members(x, ?s)",
        r"nodes(x, ?s) && y \in s",
    ] {
        let longest = inputs(formula).iter().map(|(_, elements)| elements.len()).max();
        assert!(longest >= Some(4), "{formula}: {longest:?}");
    }
}

#[test]
fn inputs_vary_in_order_in_repeats_and_in_whether_an_argument_is_an_element() {
    let found = inputs("keys(x, ?s)");
    let mut kinds = BTreeSet::new();
    for (i, elements) in found.iter().filter(|(_, elements)| elements.len() > 1) {
        let repeats = BTreeSet::from_iter(elements).len() < elements.len();
        kinds.extend([(0, elements.is_sorted()), (1, repeats), (2, elements.contains(i))]);
    }
    assert_eq!(kinds.len(), 6);
    assert!(found[0].1.is_empty());
}

#[test]
fn search_trees_meet_facts_about_their_sets() {
    let program = parse(
        r"/*@ pred bst(Node t, \set<int> s) = t == null && s == {}
            || t |-> Node{data: ?k, prev: ?l, next: ?r} ** bst(l, ?a) ** bst(r, ?b) && s == a + {k} + b
               && (\forall i \in a; i < k) && (\forall j \in b; k < j); @*/
        //@ requires bst(t, ?s) && \size(s) == 6 && \min(s) == 3;
        static void f(Node t) {}",
    );
    let found = entry(&program, "f").generator().inputs(20);
    assert!(found.len() >= 10, "{}", found.len());
    for input in found {
        let elements = words::elements(input.logicals[0]).unwrap();
        assert_eq!((elements.len(), elements[0]), (6, 3));
    }
}

#[test]
fn the_right_acceptance_programs_pass() {
    let mut count = 0;
    for file in ["Lists", "Sorting", "Trees"] {
        let program = load(&acceptance(&format!("contents/{file}.java")));
        for entry in entries(&program) {
            let (runner, mut generator) = (entry.runner(), entry.generator());
            let mut inputs = generator.inputs(60);
            inputs.extend(generator.large(2));
            assert_eq!(inputs.len(), 62, "{}", entry.name);
            for input in inputs {
                assert!(runner.meets(&input), "{}: {input:?}", entry.name);
                let outcome = runner.run(&input, &Record::default()).outcome;
                assert_eq!(outcome, Outcome::Passed, "{}: {input:?}", entry.name);
            }
            count += 1;
        }
    }
    assert_eq!(count, 36);
}

#[test]
fn the_wrong_acceptance_programs_are_bugs_with_tiny_inputs() {
    let program = crate::Program::load(acceptance("contents/Wrong.java")).unwrap();
    let results = crate::verify(&program, &crate::Options::default()).unwrap();
    assert_eq!(results.len(), 14);
    for result in results {
        assert_eq!(result.verdict, crate::Verdict::Bug, "{}", result.method);
        let example = result.counterexample.unwrap();
        assert_eq!(example.failure, "the postcondition does not hold", "{}", result.method);
        assert!(example.heap.len() <= 4, "{}: {example:?}", result.method);
        for ghost in example.ghosts {
            assert!(ghost.value.to_string().len() <= "[-1, -1, -1, -1]".len(), "{}: {ghost}", result.method);
        }
    }
}

#[test]
fn shrinking_works_the_collections_out_again() {
    let program = parse(&format!(
        r"{KEYS}
        //@ requires nodes(x, ?s);
        //@ ensures nodes(x, s) && \size(s) < 2;
        static void cells(Node x) {{}}
        //@ requires keys(x, ?s);
        //@ ensures keys(x, s) && (\size(s) < 2 || s[0] == s[1]);
        static void values(Node x) {{}}"
    ));
    for (name, expected) in [("cells", [1, 2]), ("values", [0, 1])] {
        let entry = entry(&program, name);
        let found = entry.refute(&entry.generator().large(3)).unwrap();
        let elements = words::elements(found.input().logicals[0]).unwrap();
        assert_eq!(BTreeSet::from_iter(elements), expected.into(), "{name}");
    }
}

#[test]
fn calls_and_assertions_are_checked_against_contents() {
    let program = parse(&format!(
        r"{KEYS}
        //@ requires keys(x, ?s) && \sorted(s);
        static void needsOrder(Node x) {{
            //@ assert keys(x, s);
        }}
        //@ requires keys(x, ?s) && \sorted(s);
        static void ordered(Node x) {{ if (x != null) needsOrder(x.next); }}
        //@ requires keys(x, ?s);
        static void unordered(Node x) {{ needsOrder(x); }}
        //@ requires keys(x, ?s);
        static void walks(Node x) {{
            for (Node at = x; at != null; at = at.next) {{
                //@ assert keys(x, s) && s != [];
            }}
        }}
        //@ requires keys(x, ?s);
        static void overwrites(Node x) {{
            if (x != null) x.data = 0;
            //@ assert keys(x, s);
        }}"
    ));
    let failure = |name: &str| {
        let entry = entry(&program, name);
        entry.refute(&entry.generator().inputs(40)).map(|found| found.failure().kind.clone())
    };
    assert!(matches!(failure("unordered"), Some(FailureKind::Precondition(_))));
    assert_eq!(failure("overwrites"), Some(FailureKind::Annotation));
    for entry in ["ordered", "walks"].map(|name| entry(&program, name)) {
        for input in entry.generator().inputs(40) {
            assert_eq!(entry.runner().run(&input, &Record::default()).outcome, Outcome::Passed);
        }
    }
}

#[test]
fn an_endless_run_that_checks_a_growing_list_ends_soon() {
    let program = parse(&format!(
        r"{KEYS}
        //@ requires x |-> Node{{next: null}};
        static void grows(Node x) {{
            for (Node at = x; true; at = at.next) {{
                at.next = new Node();
                at.next.data = at.data + 1;
                //@ assert keys(x, _);
            }}
        }}"
    ));
    let grows = entry(&program, "grows");
    let run = grows.runner().run(&grows.generator().inputs(1)[0], &Record::default());
    assert_eq!(run.outcome, Outcome::Inconclusive(Stop::Steps));
    assert!(run.heap.cells.len() < 300, "{}", run.heap.cells.len());
}

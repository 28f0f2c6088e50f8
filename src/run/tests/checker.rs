//! Modes and the model checker.

use super::*;
use crate::ir::PredId;
use Arg::{Any, AtLeast, AtMost, Between, Exact};

fn pred(program: &Program, name: &str) -> PredId {
    program.predicates.position(|pred| pred.name == name).unwrap()
}

fn arguments(program: &Program, heap: &Heap, name: &str, given: &[Option<Value>]) -> Vec<Vec<Arg>> {
    let found = Checker::new(program).instances(heap, pred(program, name), given);
    found.into_iter().map(|instance| instance.args).collect()
}

/// Whether `formula` holds with `x` at address 1; `None` if that is undecided.
fn holds(predicates: &str, formula: &str, heap: impl Fn(&Program) -> Heap) -> Option<bool> {
    let program =
        parse(&format!("/*@ {predicates} @*/\n//@ requires {formula};\nstatic void f(Node x) {{}}"));
    let requires = &entry(&program, "f").contract.requires;
    match Checker::new(&program).satisfy(&heap(&program), requires, &[], &|_| 1, false) {
        Satisfaction::Holds { .. } => Some(true),
        Satisfaction::Fails => Some(false),
        Satisfaction::Undecided => None,
    }
}

#[test]
fn inputs_are_the_root_and_the_ends() {
    let program = parse(
        "/*@ pred dll(int n, Node back, Node x) = x |-> Node{prev: back, next: ?q} ** dll(n - 1, x, q)
                || x == null && n == 0;
             pred some(Node end, Node x) = x |-> Node{next: end} || x |-> Node{next: ?q} ** some(end, q);
             pred upto(Node x, Node last) = x |-> Node{next: null} && x == last
                || x |-> Node{next: ?q} ** upto(q, last);
             pred two(Node x, Node y) = sll(x, _) ** sll(y, _);
             pred wrapped(Node to, Node from) = lseg(from, to, _);
             pred positive(int n) = n > 0; @*/",
    );
    let checker = Checker::new(&program);
    let inputs = ["lseg", "dll", "some", "upto", "two", "wrapped", "positive"];
    let expected: [&[usize]; 7] = [&[0, 1], &[2], &[1, 0], &[0], &[0, 1], &[1, 0], &[]];
    assert_eq!(inputs.map(|name| checker.inputs(pred(&program, name))), expected);
    let program = load(&acceptance("paper/NestedTrees.java"));
    let checker = Checker::new(&program);
    assert!(program.predicates.indices().all(|pred| checker.inputs(pred) == [0]));
}

#[test]
fn parameters_are_determined_bounded_or_free() {
    let program = parse(
        "/*@ pred within(Node x, int k) = x |-> Node{data: ?v, next: ?q} ** q |-> Node{data: ?w} && v < k && k < w;
             pred half(Node x, int a) = exists int b :: x |-> Node{data: ?v} && a + b == v && a - b == 1;
             pred span(Node t, int sm, int lg) = t == null && sm <= lg
                || t |-> Node{data: ?v, prev: ?l, next: ?r} ** span(l, sm, ?pl) ** span(r, ?qs, lg)
                   && pl <= v && v <= qs; @*/",
    );
    let heap = list(&program, &[3, 7, 9]);
    let ask = |name, root| arguments(&program, &heap, name, &[Some(root)]);
    assert_eq!(ask("sll", 1), [[Exact(1), Exact(3)]]);
    assert_eq!(ask("sorted", 2), [[Exact(2), AtMost(7)]]);
    assert_eq!(ask("sorted", 0), [[Exact(0), Any]]);
    assert_eq!(ask("within", 1), [[Exact(1), Between(4, 6)]]);
    assert_eq!(ask("half", 2), [[Exact(2), Exact(4)]]);
    assert_eq!(ask("span", 1), [[Exact(1), AtMost(3), AtLeast(9)]]);
    assert!(arguments(&program, &list(&program, &[3, 9, 7]), "span", &[Some(1)]).is_empty());
}

#[test]
fn a_ring_is_two_segments_and_no_list() {
    let program = parse("");
    let ring = nodes(&program, [[0, 2, 0], [0, 1, 0]]);
    let segments = arguments(&program, &ring, "lseg", &[Some(1), Some(1)]);
    assert_eq!(segments, [[Exact(1), Exact(1), Exact(0)], [Exact(1), Exact(1), Exact(2)]]);
    assert!(arguments(&program, &ring, "sll", &[Some(1)]).is_empty());
}

#[test]
fn only_owned_cells_count() {
    for (status, expected) in [(Status::Owned, true), (Status::Foreign, false), (Status::Freed, false)] {
        let heap = |program: &Program| {
            let mut heap = list(program, &[1, 2]);
            heap.cells[1].status = status;
            heap
        };
        assert_eq!(holds("", "sll(x, _)", heap), Some(expected));
    }
}

#[test]
fn formulas_are_decided_in_any_order_of_atoms() {
    let backward = "pred back(Node x, Node y) = back(x, ?z) ** z |-> Node{next: y} || x == y;";
    for (formula, expected) in [
        ("sll(?q, 2) ** x |-> Node{next: q}", true),
        ("sll(?q, 3) ** x |-> Node{next: q}", false),
        ("?y |-> Node{data: 2} ** lseg(x, y, 1)", true),
        ("sll(x, _) ** sll(?y, 1)", false),
        ("back(x, null)", true),
        ("back(x, ?y) ** y |-> Node{data: 4}", false),
        ("exists int k :: sll(x, ?n) && n == 2 * k + 1", true),
        ("exists int k :: sll(x, ?n) && n == 2 * k", false),
        ("exists int a, int b :: sorted(x, ?lo) && a < b && b < a && a < lo", false),
        ("exists int a, int b :: sll(x, ?n) && a + b == 1000 * n && a - b == 500", true),
    ] {
        assert_eq!(
            holds(backward, formula, |program| list(program, &[1, 2, 3])),
            Some(expected),
            "{formula}"
        );
    }
}

#[test]
fn recursion_without_a_cell_ends_and_never_fails_wrongly() {
    let even = "pred even(int n) = n == 0 || even(n - 2) && n > 0;";
    let ask = |formula| holds(even, formula, |_| Heap::default());
    assert_eq!([ask("even(10)"), ask("even(11)"), ask("even(100000)")], [Some(true), Some(false), None]);
    assert_eq!(holds("pred p(Node x) = p(x) ** p(x) || p(x);", "p(x)", |_| Heap::default()), None);
}

#[test]
fn cases_that_differ_only_in_facts_do_not_multiply() {
    let least = "pred least(Node x, int m) = x |-> Node{data: m, next: null}
        || x |-> Node{data: ?v, next: ?q} ** least(q, ?k) && v <= k && m == v
        || x |-> Node{data: ?v, next: ?q} ** least(q, ?k) && v > k && m == k;";
    let keys: Vec<Value> = (1..=60).rev().collect();
    let ask = |formula| holds(least, formula, |program| list(program, &keys));
    assert_eq!([ask("least(x, ?m) && m == 1"), ask("least(x, ?m) && m > 1")], [Some(true), Some(false)]);
}

#[test]
fn long_lists_and_extreme_keys_are_decided() {
    assert_eq!(holds("", "sll(x, ?n) && n > 29999", |program| list(program, &[0; 30_000])), Some(true));
    assert_eq!(holds("", "sorted(x, _)", |program| list(program, &[Value::MIN, Value::MAX])), Some(true));
    assert_eq!(holds("", "sorted(x, _)", |program| list(program, &[Value::MAX, Value::MIN])), Some(false));
}

/// Brute force over three bounded variables is the oracle for propagation and for the solver behind it.
#[test]
fn pure_formulas_agree_with_brute_force() {
    fn term(rng: &mut fastrand::Rng, depth: u8) -> String {
        match rng.u8(..if depth == 0 { 2 } else { 7 }) {
            0 => format!("({})", rng.i8(-4..=4)),
            1 => ["a", "b", "c"][rng.usize(..3)].to_owned(),
            2 => format!("({}) * {}", rng.i8(-3..=3), term(rng, 0)),
            3 | 4 => {
                format!("({} {} {})", term(rng, depth - 1), ["+", "-"][rng.usize(..2)], term(rng, depth - 1))
            }
            _ => format!(
                "{}({}, {})",
                ["min", "max"][rng.usize(..2)],
                term(rng, depth - 1),
                term(rng, depth - 1)
            ),
        }
    }
    let mut rng = fastrand::Rng::with_seed(7);
    let mut test =
        || format!("{} {} {}", term(&mut rng, 2), ["==", "!=", "<", "<="][rng.usize(..4)], term(&mut rng, 2));
    let bounds = "exists int a, int b, int c :: -3 <= a && a <= 3 && -3 <= b && b <= 3 && -3 <= c && c <= 3";
    let mut method = |n| {
        let facts = format!("{} && ({} || {}) && !({})", test(), test(), test(), test());
        format!("//@ requires {bounds} && {facts};\nstatic void f{n}() {{}}\n")
    };
    let program = parse(&(0..400).map(&mut method).collect::<String>());
    let checker = Checker::new(&program);
    for Entry { contract, name, .. } in entries(&program) {
        let is_model = |values: &[Value]| {
            let value =
                |e: &_| if let crate::ir::Expr::Logical(id) = e { Some(values[id.index()]) } else { None };
            contract.requires.cases.iter().any(|case| case.pure.iter().all(|e| e.evaluate(&value) == Some(1)))
        };
        match checker.satisfy(&Heap::default(), &contract.requires, &[], &|_| 0, true) {
            Satisfaction::Holds { logicals, .. } => assert!(is_model(&logicals.raw), "{name}"),
            answer => {
                assert_eq!(answer, Satisfaction::Fails, "{name}");
                assert!(!(0..343).any(|n| is_model(&[n % 7 - 3, n / 7 % 7 - 3, n / 49 - 3])), "{name}");
            }
        }
    }
}

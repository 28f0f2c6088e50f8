//! Holds the rules for predicates to the model checker.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use crate::front::{self, stock::Library};
use crate::ir::{Atom, PredId, Program, Type, arranged, words};
use crate::learn::shape::with_segments;
use crate::prove::Theory;
use crate::rules::{Given, Predicates, Query, RuleSet};
use crate::run::{Arg, Cell, Checker, Generator, Heap, Instance, Status};

/// A heap of a few cells, with any links.
fn random_heap(program: &Program, rng: &mut Rng) -> Heap {
    let classes: Vec<_> =
        (0..rng.usize(1..5)).filter_map(|_| rng.choice(program.classes.indices())).collect();
    let mut heap = Heap::default();
    for &class in &classes {
        let fields = program.classes[class].fields.iter().map(|_| 0).collect();
        heap.allocate(Cell { class, status: Status::Owned, fields });
    }
    for _ in 0..2 * classes.len() {
        change_a_field(program, &mut heap, rng);
    }
    heap
}

fn change_a_field(program: &Program, heap: &mut Heap, rng: &mut Rng) {
    let Some(at) = rng.choice(0..heap.cells.len()) else { return };
    let fields = &program.classes[heap.cells[at].class].fields;
    if let Some(field) = rng.choice(fields.indices()) {
        heap.cells[at].fields[field] = random_value(fields[field].ty, heap, rng);
    }
}

fn random_value(ty: Type, heap: &Heap, rng: &mut Rng) -> i64 {
    match ty {
        Type::Ref(class) => {
            let cells = heap.iter().filter(|(_, cell)| cell.class == class).map(|(address, _)| address);
            rng.choice(cells.chain([0]).collect::<Vec<_>>()).unwrap()
        }
        Type::Bool => rng.i64(0..2),
        Type::Collection(collection) => {
            let elements = (0..rng.usize(..3)).map(|_| random_value(collection.element.ty(), heap, rng));
            words::word(&arranged(collection.kind, elements.collect())).unwrap()
        }
        _ => rng.i64(-1..4),
    }
}

/// Structures that satisfy the preconditions of a program, the same with one field changed, and random heaps.
fn heaps(program: &Program, rng: &mut Rng) -> Vec<Rc<Heap>> {
    let entries = program.procedures.iter_enumerated().filter(|(_, proc)| proc.is_entry()).take(6);
    let mut heaps = Vec::new();
    for (entry, proc) in entries {
        for input in Generator::new(program, entry, &proc.contracts[0], 1).inputs(10) {
            if (1..9).contains(&input.heap.cells.len()) {
                heaps.push(input.heap);
            }
        }
    }
    rng.shuffle(&mut heaps);
    heaps.truncate(6);
    for mut heap in heaps.clone() {
        change_a_field(program, &mut heap, rng);
        heaps.push(heap);
    }
    heaps.extend((0..3).map(|_| random_heap(program, rng)));
    heaps.into_iter().map(Rc::new).collect()
}

/// Choices of arguments: the root alone, all inputs, no root, and then parts of the ways in which it holds.
fn arguments(program: &Program, checker: &Checker, heap: &Heap, pred: PredId, rng: &mut Rng) -> Vec<Given> {
    let params = program.predicates[pred].params();
    let inputs = checker.inputs(pred);
    let mut choices: Vec<Given> = Vec::new();
    for chosen in [&inputs[..inputs.len().min(1)], inputs, inputs, inputs.get(1..).unwrap_or_default()] {
        let mut given: Given = params.iter().map(|_| None).collect();
        for &param in chosen {
            given[param] = Some(random_value(params[param].ty, heap, rng));
        }
        choices.push(given);
    }
    for instance in checker.instances(heap, pred, &choices[0]).iter().take(3) {
        let mut given = choices[0].clone();
        for (param, arg) in instance.args.iter().enumerate() {
            match (arg, rng.u8(0..4)) {
                (_, 0) => {}
                (Arg::Exact(value), 1 | 2) => given[param] = Some(*value),
                _ => given[param] = Some(random_value(params[param].ty, heap, rng)),
            }
        }
        choices.push(given);
    }
    choices
}

fn described<'i>(instances: impl Iterator<Item = &'i Instance>) -> BTreeSet<String> {
    instances.map(|it| format!("{:?} {:?}", it.args, Vec::from_iter(it.footprint.ones()))).collect()
}

/// Compares the two on every predicate, and gives the number of instances that they found.
fn compare(program: &Program, rng: &mut Rng) -> usize {
    let checker = Checker::new(program);
    let heaps = heaps(program, rng);
    let mut queries = Vec::new();
    for (number, heap) in (0..).zip(&heaps) {
        for pred in program.predicates.indices() {
            let mut choices = arguments(program, &checker, heap, pred, rng);
            // `\each` holds of endlessly many sequences of nulls, so it is only asked about a given one.
            if program.predicates[pred].is_each() {
                choices.retain(|given| given[0].is_some());
            }
            queries.extend(choices.into_iter().map(|given| Query { heap: number, pred, given }));
        }
    }
    let answers = Predicates::new(program, &RuleSet::default()).solve(&heaps, &queries);
    for query in &queries {
        let (heap, name) = (&heaps[query.heap as usize], &program.predicates[query.pred].name);
        let found = described(answers[query].iter().map(|instance| &**instance));
        let expected = described(checker.instances(heap, query.pred, &query.given).iter());
        let path = program.files.raw[0].path.display();
        // The two give up at different depths in a recursion that consumes no cell.
        let mut cases = program.predicates[query.pred].body.cases.iter();
        if cases.any(|case| matches!(case.atoms[..], [Atom::Instance { pred, .. }] if pred == query.pred)) {
            assert!(found.is_superset(&expected), "{path}: {name} {:?} {heap:?}", query.given);
        } else {
            assert_eq!(found, expected, "{path}: {name} {:?} {heap:?}", query.given);
        }
    }
    answers.values().map(Vec::len).sum()
}

fn with_all_segments(program: &Program) -> Program {
    with_segments(&Theory::new(program))
}

#[test]
fn the_rules_agree_with_the_model_checker_on_every_test_program() {
    let (mut rng, mut held) = (Rng::with_seed(1), 0);
    for entry in walkdir::WalkDir::new("tests/programs").sort_by_file_name() {
        // Folders, and the files that show what the front ends refuse, have no predicates.
        if let Ok(program) = front::load(entry.unwrap().path()) {
            held += compare(&with_all_segments(&program), &mut rng);
        }
    }
    assert!(held > 20_000, "{held}");
}

#[test]
fn the_rules_agree_with_the_model_checker_on_the_stock_predicates() {
    let text = "class A { static class Node { Node next, prev; int key; Object item; }
                          static class Owner { Node root; int size; } }";
    let mut program = front::load_text("A.java".as_ref(), text).unwrap();
    for class in program.classes.indices() {
        for offer in Library::stock().offers(&program, class) {
            offer.define(&mut program);
        }
    }
    let (program, mut rng) = (with_all_segments(&program), Rng::with_seed(1));
    let held: usize = (0..10).map(|_| compare(&program, &mut rng)).sum();
    assert!(held > 5000, "{held}");
}

#[test]
fn the_rules_agree_with_the_model_checker_where_unknown_values_are_related() {
    let text = "class A { A prev, next; int v; /*@
        pred ends(A x, A p, A last) = x == null && p == last || x |-> A{prev: p, next: ?q} ** ends(q, x, last);
        pred total(A x, int before, int after) = x == null && before == after
            || x |-> A{v: ?k, next: ?q} ** total(q, before + k, after);
        pred rising(A x, int lo, int hi) = x == null && lo < hi || x |-> A{next: ?q} ** rising(q, lo + 1, hi);
        pred never(A x, int a, int b) = rising(x, a, b) && b <= a;
        pred other(A x, A a, A b) = x == null && a != b || x |-> A{next: ?q} ** other(q, b, a);
        pred signed(A x, int s) = x == null && s == 0
            || x |-> A{v: ?k, next: ?q} ** signed(q, ?t) && s == (k > 0 ? t + 1 : t - 1);
        pred target(A x) = ?p |-> A{next: x}; @*/ }";
    let (program, mut rng) = (front::load_text("A.java".as_ref(), text).unwrap(), Rng::with_seed(1));
    let held: usize = (0..100).map(|_| compare(&program, &mut rng)).sum();
    assert!(held > 3000, "{held}");
}

#[test]
fn the_rules_agree_with_the_model_checker_on_contents() {
    let mut rng = Rng::with_seed(1);
    for file in ["Lists", "Sorting", "Trees"] {
        let program = front::load(format!("tests/programs/contents/{file}.java").as_ref()).unwrap();
        let program = with_all_segments(&program);
        let held: usize = (0..5).map(|_| compare(&program, &mut rng)).sum();
        assert!(held > 200, "{file}: {held}");
    }
    let text = r"class A { A next; int v; /*@
        pred keys(A x, \seq<int> s) = x == null && [] == s
            || x |-> A{v: ?k, next: ?q} ** keys(q, ?t) && [k] ++ t == s;
        pred peeled(A x, \seq<int> s) = x == null && s == []
            || x |-> A{v: s[0], next: ?q} ** peeled(q, \drop(s, 1)) && \size(s) > 0;
        pred members(A x, \set<int> s) = x == null && s == {}
            || x |-> A{v: ?k, next: ?q} ** members(q, s - {k}) && k \in s;
        pred onto(A x, \seq<int> s, \seq<int> rest) = x == null && s == rest
            || x |-> A{v: ?k, next: ?q} ** onto(q, ?t, rest) && s == [k + 1] ++ t;
        pred cells(A x, A end, \set<A> s) = x == end && s == {}
            || x |-> A{next: ?q} ** cells(q, end, ?t) && s == t + {x};
        pred positive(A x, \bag<int> m) = x == null && m == {}
            || x |-> A{v: ?k, next: ?q} ** positive(q, ?n) && m == (k > 0 ? n + {k} : n);
        pred above(A x, int lo, int n) = keys(x, ?s) && \sorted(s) && (\forall k \in s; lo < k) && n == \size(s);
        @*/ }";
    let program = front::load_text("A.java".as_ref(), text).unwrap();
    let held: usize = (0..100).map(|_| compare(&program, &mut rng)).sum();
    assert!(held > 2000, "{held}");
}

#[test]
fn recursion_that_consumes_no_cell_ends() {
    let text = "class A { A next; /*@ pred p(A x, int n) = x == null && n == 0 || p(x, n - 1); @*/ }";
    let program = front::load_text("A.java".as_ref(), text).unwrap();
    let predicates = Predicates::new(&program, &RuleSet::default());
    let query = predicates.query(0, 0usize.into(), |_| Some(0));
    let answers = predicates.solve(&[Rc::<Heap>::default()], std::slice::from_ref(&query));
    assert!((1..1000).contains(&answers[&query].len()));
}

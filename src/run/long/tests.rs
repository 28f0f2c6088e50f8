//! Long inputs meet their preconditions, and are as their blueprints say.

use std::path::Path;

use super::{Blueprint, Lean, LongInputs};
use crate::ir::{Expr, Program};
use crate::run::{Input, RunOptions, Runner};

const LISTS: &str = "static class Node { int key; Node next; }";
const LINKS: &str = "static class Node { int key; Node prev, next; }";
const TREES: &str = "static class Node { int key; Node left, right; }
    /*@ pred avl(Node x, int n, int h) = x == null && n == 0 && h == 0
         || x |-> Node{key: h, left: ?l, right: ?r} ** avl(l, ?a, ?p) ** avl(r, ?b, ?q)
            && n == a + b + 1 && h == 1 + max(p, q) && p <= q + 1 && q <= p + 1; @*/";

fn program(class: &str, requires: &str) -> Program {
    let text =
        format!("class T {{ {class}\n//@ requires {requires};\nstatic void f(Node x, Node y, int k) {{}} }}");
    crate::front::load_text(Path::new("nowhere/T.java"), &text).unwrap_or_else(|error| panic!("{error}"))
}

fn blueprint(cells: &[usize]) -> Blueprint {
    Blueprint {
        case: 0,
        values: Vec::new(),
        cells: cells.into(),
        lean: Lean::Even,
        data: (1, 1),
        argument: 0,
    }
}

/// The input for a blueprint, which the model checker has to accept.
fn build(program: &Program, blueprint: &Blueprint) -> Option<Input> {
    let contract = &program.procedures[0].contracts[0];
    let input = LongInputs::new(program, 0.into(), contract).build(blueprint)?;
    let runner = Runner::new(program, 0.into(), contract, RunOptions::default());
    assert!(runner.is_well_formed(&input) && runner.meets(&input), "{blueprint:?}");
    Some(input)
}

#[test]
fn each_structure_gets_the_nearest_size_that_it_can_have() {
    for (class, requires, wishes, cells) in [
        (LISTS, "list(x, _)", &[30_000][..], 30_000),
        (LISTS, "list(x, ?n) && n < 1000", &[5_000], 999),
        (LISTS, "list(x, ?n) && n > 1000", &[0], 1_001),
        (LISTS, "list(x, ?n) ** list(y, n + k) && k == 5", &[2_000, 0], 4_005),
        (LISTS, "lseg(x, y, _) ** list(y, _)", &[2_000, 3_000], 5_000),
        (LISTS, "chain(x, y, _)", &[2_000], 2_000),
        (LISTS, "ring(x, _)", &[2_000], 2_000),
        (LISTS, "sorted(x, _, 500)", &[2_000], 2_000),
        (LISTS, r"keys(x, ?s) && \sorted(s)", &[500], 500),
        (LINKS, "dll(x, null, _)", &[2_000], 2_000),
        (LINKS, "dll_ring(x, _)", &[2_000], 2_000),
        (TREES, "tree(x, _)", &[2_000], 2_000),
        (TREES, "full_tree(x, _)", &[2_001], 2_001),
        (TREES, "bst(x, _, _, _)", &[2_000], 2_000),
        (TREES, "avl(x, _, _)", &[2_000], 2_000),
        (TREES, "avl(x, _, 12) && k == 0", &[5_000], 4_095),
    ] {
        let input = build(&program(class, requires), &blueprint(wishes));
        assert_eq!(input.map(|input| input.heap.cells.len()), Some(cells), "{requires}");
    }
}

#[test]
fn values_go_before_sizes_and_arguments_come_last() {
    let program = program(LISTS, "list(x, ?n) && 0 <= k && k < n");
    let values = vec![(Expr::Logical(0.into()), 700)];
    let input =
        build(&program, &Blueprint { values, argument: 9_000, data: (10, -2), ..blueprint(&[5]) }).unwrap();
    assert_eq!((input.heap.cells.len(), &input.args[..]), (700, &[1, 0, 699][..]));
    assert_eq!(input.heap.cells[699].fields.raw, [10 - 2 * 699, 0]);
}

#[test]
fn a_leaning_tree_is_a_path() {
    let program = program(TREES, "bst(x, _, _, _)");
    for (lean, empty_side) in [(Lean::First, 2), (Lean::Last, 1)] {
        let input = build(&program, &Blueprint { lean, ..blueprint(&[1_000]) }).unwrap();
        assert_eq!(input.heap.cells.iter().filter(|cell| cell.fields.raw[empty_side] == 0).count(), 1_000);
    }
}

#[test]
fn a_size_past_the_limit_gives_no_input() {
    assert_eq!(build(&program(LISTS, "list(x, ?n) && n > 1000000000"), &blueprint(&[0])), None);
}

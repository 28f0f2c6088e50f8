//! Inputs of some thousand cells.

use super::*;

/// An entry that fails on the lists with at least `limit` cells.
pub fn counting(limit: usize) -> String {
    format!(
        "//@ requires sll(x, ?n);
         //@ ensures sll(x, n) && \\result < {limit};
         static int f(Node x) {{ int count = 0; for (; x != null; x = x.next) count++; return count; }}"
    )
}

pub fn input(program: &Program, length: Value) -> Input {
    let keys: Vec<Value> = (1..=length).collect();
    Input::new(list(program, &keys), vec![1], [length].into_iter().collect())
}

#[test]
fn a_long_list_shrinks_to_the_shortest_that_fails() {
    let program = parse(&counting(1_300));
    let runner = entry(&program, "f").runner();
    let small = shrink(&runner, &input(&program, 20_000));
    assert_eq!((small.heap.cells.len(), small.logicals[0]), (1_300, 1_300));
    assert!(small.heap.cells.iter().all(|cell| cell.fields[0] == 0));
    assert!(replay(&runner, &small).is_some());
    assert!(replay(&runner, &input(&program, 1_299)).is_none());
}

#[test]
fn a_recursive_contract_does_not_make_a_long_run_quadratic() {
    let program = parse(
        "//@ requires sll(x, ?n);
         //@ ensures sll(x, n) && \\result < 20000;
         static int f(Node x) { return x == null ? 0 : 1 + f(x.next); }",
    );
    let runner = entry(&program, "f").runner();
    let found = replay(&runner, &input(&program, 20_000)).unwrap();
    assert_eq!(found.failure().kind, FailureKind::Postcondition);
    assert!(found.run().steps < 1_000_000);
    assert_eq!(runner.run(&input(&program, 19_999), &Record::default()).outcome, Outcome::Passed);
}

#[test]
fn a_long_walk_over_equal_keys_is_no_recurring_state() {
    let mut program = parse(&counting(30_000));
    program.strict = true;
    let equal = Input { heap: list(&program, &[0; 20_000]), ..input(&program, 20_000) };
    assert_eq!(entry(&program, "f").runner().run(&equal, &Record::default()).outcome, Outcome::Passed);
}

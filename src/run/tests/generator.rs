//! What generated inputs look like.

use std::collections::BTreeSet;

use super::*;

fn requiring(formula: &str) -> Program {
    parse(&format!("//@ requires {formula};\nstatic void f(Node x, Node y, int i, int j) {{}}"))
}

fn inputs(formula: &str, count: usize) -> Vec<Input> {
    entry(&requiring(formula), "f").generator().inputs(count)
}

fn owned(input: &Input) -> usize {
    input.heap.cells.iter().filter(|cell| cell.status == Status::Owned).count()
}

#[test]
fn inputs_are_distinct_and_follow_the_seed() {
    let program = requiring("sll(x, _) ** sll(y, _)");
    let f = entry(&program, "f");
    let mut generator = f.generator();
    let (first, second) = (generator.inputs(100), generator.inputs(100));
    assert_eq!(first.iter().chain(&second).collect::<rustc_hash::FxHashSet<_>>().len(), 200);
    assert_eq!(first, f.generator().inputs(100));
    assert_ne!(first, Generator::new(&program, f.id, f.contract, 2).inputs(100));
    assert_eq!(owned(&first[0]), 0);
}

#[test]
fn a_segment_ends_at_null_outside_or_inside() {
    let end = |input: &Input| input.heap.get(input.args[1]).map(|cell| cell.status == Status::Owned);
    let ends: BTreeSet<_> = inputs("lseg(x, y, _)", 60).iter().map(end).collect();
    assert_eq!(ends, [None, Some(false), Some(true)].into());
}

#[test]
fn an_index_covers_its_range() {
    let found = inputs("sll(x, 5) && y == null && 0 <= i && i < 5", 60);
    assert_eq!(found.iter().map(|input| input.args[2]).collect::<BTreeSet<_>>(), (0..5).collect());
}

#[test]
fn bounds_are_mostly_tight_and_sometimes_loose() {
    let found = inputs("sorted(x, ?lo) && x != null", 100);
    let tight = found.iter().filter(|input| input.logicals[0] == input.heap.cells[0].fields[0]).count();
    assert!((60..100).contains(&tight), "{tight}");
}

#[test]
fn rare_values_and_sizes_are_solved_for() {
    assert!(
        inputs("i + j == 70001 && i - j == 313", 3)
            .iter()
            .map(|input| &input.args[2..])
            .eq([[35157, 34844]; 3])
    );
    let alternatives = inputs("i == 1000 || i == -777 || i == 12345", 40);
    assert_eq!(
        alternatives.iter().map(|input| input.args[2]).collect::<BTreeSet<_>>(),
        [-777, 1000, 12345].into()
    );
    assert_eq!(inputs("sll(x, 70) ** sll(y, 0)", 5).iter().map(owned).collect::<Vec<_>>(), [70; 5]);
}

#[test]
fn boxed_numbers_take_every_sign_that_they_can_hold() {
    let program = parse("//@ requires true;\nstatic void f(Integer i, Character c) {}");
    let found = entry(&program, "f").generator().inputs(200);
    let signs = |arg: usize| found.iter().map(|input| input.args[arg].signum()).collect::<BTreeSet<_>>();
    assert_eq!([signs(0), signs(1)], [[-1, 0, 1].into(), [0, 1].into()]);
}

#[test]
fn a_precondition_without_a_model_has_no_inputs() {
    let deep = load(&acceptance("bugs/Deep.java"));
    let aliased = requiring("sll(x, ?n) ** sll(y, _) && n > 0 && x == y");
    for entry in
        [entry(&deep, "contradictoryPrecondition"), entry(&deep, "emptyPredicate"), entry(&aliased, "f")]
    {
        let mut generator = entry.generator();
        assert_eq!(
            generator.inputs(50).len() + generator.large(5).len() + generator.exhaustive(4, 0..=1).count(),
            0
        );
    }
}

#[test]
fn exhaustive_inputs_are_all_there() {
    let program = parse(
        "static class Tree { Tree l, r; int key; }
         /*@ pred bst(Tree t, int lo, int hi) = t == null
                || t |-> Tree{key: ?k, l: ?l, r: ?r} ** bst(l, lo, k) ** bst(r, k, hi) && lo < k && k < hi; @*/
         //@ requires bst(t, 0, 5);
         static void f(Tree t) {}",
    );
    let mut counts = [0; 6];
    entry(&program, "f").generator().exhaustive(5, 1..=4).for_each(|input| counts[owned(&input)] += 1);
    // The ways to choose the keys, times the Catalan number.
    assert_eq!(counts, [1, 4, 6 * 2, 4 * 5, 14, 0]);
}

#[test]
fn balanced_trees_come_in_all_sizes() {
    for file in ["paper/Avl.java", "paper/RedBlack.java"] {
        let program = load(&acceptance(file));
        let mut generator = entries(&program).next().unwrap().generator();
        let sizes: BTreeSet<_> = generator.inputs(300).iter().map(owned).collect();
        assert!((0..=15).all(|size| sizes.contains(&size)) && sizes.last() > Some(&19), "{file}: {sizes:?}");
        assert_eq!(generator.large(5).iter().filter(|input| owned(input) >= 25).count(), 5, "{file}");
    }
}

#[test]
fn random_graphs_fall_on_both_sides_of_the_precondition() {
    let program = requiring("lseg(x, y, _)");
    let (f, runner) = (entry(&program, "f"), entry(&program, "f").runner());
    let graphs = f.generator().random(200);
    let inside = graphs.iter().filter(|graph| runner.admit(graph).is_some()).count();
    assert!(graphs.len() == 200 && 0 < inside && inside < 200, "{inside}");
}

//! Problems with known answers.

use crate::arith::{Answer, Constraint as C, Int, Linear, Model, Reference, Solver, Term, Var};

fn v(index: u32) -> Linear {
    Linear::var(Var(index))
}

fn r(index: u32) -> Reference {
    Reference::Var(Var(index))
}

fn n(value: i64) -> Linear {
    Linear::constant(value)
}

fn between(low: i64, term: &Linear, high: i64) -> C {
    C::all([C::le(&n(low), term), C::le(term, &n(high))])
}

fn solver(facts: &[C]) -> Solver {
    let mut solver = Solver::new();
    facts.iter().for_each(|fact| solver.push(fact));
    solver
}

fn core(solver: &mut Solver) -> Vec<usize> {
    match solver.check() {
        Answer::Unsat(core) => core,
        other => panic!("expected no model, got {other:?}"),
    }
}

fn model(solver: &mut Solver) -> Model {
    match solver.check() {
        Answer::Sat(model) => model,
        other => panic!("expected a model, got {other:?}"),
    }
}

#[test]
fn no_integer_is_both_even_and_odd() {
    let facts =
        [C::equal(&v(0), &v(1).times(2)), C::le(&v(3), &v(0)), C::equal(&v(0), &v(2).times(2).shifted(1))];
    assert_eq!(core(&mut solver(&facts)), [0, 2]);
}

#[test]
fn a_thin_unbounded_prism_holds_no_integer_point() {
    let (x, y) = (v(0).minus(&v(2)), v(1).minus(&v(2)));
    let first = between(27, &x.times(11).plus_times(&y, 13), 45);
    assert_eq!(core(&mut solver(&[first.clone(), between(-10, &x.times(7).plus_times(&y, -9), 4)])), [0, 1]);
    model(&mut solver(&[first, between(-10, &x.times(7).plus_times(&y, -9), 5)]));
}

#[test]
fn two_halves_make_a_whole() {
    let half = |whole: &Linear, half: &Linear| between(0, &whole.plus_times(half, -2), 1);
    let differs = C::equal(&v(1).plus(&v(2)), &v(0)).negated();
    assert_eq!(
        core(&mut solver(&[half(&v(0), &v(1)), half(&v(0).shifted(1), &v(2)), differs.clone()])),
        [0, 1, 2]
    );
    model(&mut solver(&[half(&v(0), &v(1)), half(&v(0), &v(2)), differs]));
}

#[test]
fn references_are_apart_unless_forced() {
    let mut solver = solver(&[C::same(r(0), r(1)), C::same(r(2), Reference::Null)]);
    solver.declare_reference(Var(4));
    let model = model(&mut solver);
    let [a, b, null, unseen, declared] = [0, 1, 2, 3, 4].map(|index| model.get(Var(index)));
    assert!(a > 0 && a == b && declared > 0 && declared != a);
    assert_eq!((null, unseen), (0, 0));
}

#[test]
fn a_core_has_only_the_path_between_two_references() {
    let links = [(0, 1), (2, 3), (1, 4), (5, 3), (1, 2)].map(|(a, b)| C::same(r(a), r(b)));
    let mut solver = solver(&links);
    solver.push(&C::same(r(4), r(3)).negated());
    assert_eq!(core(&mut solver), [1, 2, 4, 5]);
}

#[test]
fn overflow_proves_nothing() {
    let poisoned = v(0).times(Int::MAX).times(2);
    for term in [poisoned.minus(&poisoned), poisoned.times(0), poisoned.substitute(&|_| Some(n(0)))] {
        assert!(term.overflowed() && term.as_constant().is_none() && term.as_var().is_none());
        let misread = Term::Integer(term.clone()).reference();
        for fact in [C::lt(&term, &term), C::equal(&term, &term), C::same(misread, misread)] {
            assert!(matches!(solver(&[fact.negated()]).check(), Answer::Unknown));
            assert!(matches!(solver(&[fact]).check(), Answer::Unknown));
        }
    }
}

#[test]
fn the_solver_recovers_from_coefficients_that_grow_too_large() {
    let mut solver = solver(&[C::le(&n(1), &v(0))]);
    (0..8).for_each(|index| solver.push(&C::equal(&v(index + 1), &v(index).times(1_000_003))));
    assert!(matches!(solver.check(), Answer::Unknown));
    solver.truncate(2);
    assert_eq!(model(&mut solver).get(Var(1)), 1_000_003);
    solver.push(&C::le(&v(1), &n(5)));
    assert_eq!(core(&mut solver), [0, 1, 2]);
}

#[test]
fn the_solver_recovers_from_a_value_that_grows_too_large() {
    let huge = Linear::constant(Int::pow(2, 100));
    let mut solver = solver(&[C::le(&v(0).times(Int::pow(2, 64)), &v(1)), C::le(&huge, &v(0))]);
    assert!(matches!(solver.check(), Answer::Unknown));
    solver.truncate(1);
    solver.push(&C::le(&n(1), &v(0)));
    assert!(model(&mut solver).get(Var(1)) >= Int::pow(2, 64));
}

#[test]
fn values_shrink_after_a_truncation() {
    let mut solver = solver(&[C::le(&v(0), &v(1)), C::le(&n(1_000_000), &v(0))]);
    assert_eq!(model(&mut solver).get(Var(1)), 1_000_000);
    solver.truncate(1);
    assert_eq!(model(&mut solver).get(Var(1)), 0);
}

#[test]
fn too_many_cases_give_unknown() {
    let mut facts: Vec<_> = (0..14).map(|pigeon| between(1, &v(pigeon), 13)).collect();
    facts.extend((0..14).flat_map(|a| (0..a).map(move |b| C::equal(&v(a), &v(b)).negated())));
    assert!(matches!(solver(&facts).check(), Answer::Unknown));
}

/// Twelve lists, each with a length and a running maximum of the lengths, all separate.
fn lists() -> Solver {
    let mut solver = Solver::new();
    for list in 0..12 {
        let (length, most) = (v(12 + list), v(24 + list));
        let before = if list == 0 { n(0) } else { v(23 + list) };
        let empty = C::same(r(list), Reference::Null);
        let cell = C::all([empty.negated(), C::le(&n(1), &length)]);
        solver.push(&C::any([C::all([empty.clone(), C::equal(&length, &n(0))]), cell]));
        let is_most = |a, b| C::all([C::le(b, a), C::equal(&most, a)]);
        solver.push(&C::any([is_most(&length, &before), is_most(&before, &length)]));
        (0..list)
            .for_each(|other| solver.push(&C::any([empty.clone(), C::same(r(list), r(other)).negated()])));
    }
    solver
}

#[test]
fn a_long_lived_solver_does_not_slow_down() {
    let mut solver = lists();
    let base = solver.len();
    let mut batch = |first: i64| {
        let before = solver.steps();
        for query in first..first + 240 {
            let list = (query % 12) as u32;
            solver.push(&C::lt(&v(24 + list).times(query + 1), &v(12 + list)));
            assert!(core(&mut solver).len() <= 25);
            solver.truncate(base);
            solver.push(&C::lt(&v(12 + list), &v(35)));
            model(&mut solver);
            solver.truncate(base);
        }
        solver.steps() - before
    };
    let costs = [0, 240, 480, 720].map(&mut batch);
    assert!(costs[3] < 2 * costs[0], "{costs:?}");
}

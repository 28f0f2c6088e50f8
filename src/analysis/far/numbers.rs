//! The numbers at which a program may start to behave differently.

use std::collections::BTreeMap;

use crate::ir::{Expr, Formula};
use crate::prove::{Job, Solution};
use crate::run::{Value, constants};

/// Smaller numbers are within the reach of tests, and only combine with others.
const SMALLEST: Value = 8;
/// How many numbers are combined with each other, the largest first.
const COMBINED: usize = 8;

/// Each number with its *remoteness*, which is 1 for a number that the failed proof or the program has, and more
/// for one that is derived from those. In a structure that `branches`, a small number may be a height.
pub fn of(job: &Job, solution: Option<&Solution>, branches: bool) -> BTreeMap<Value, u64> {
    let mut given = written(job);
    given.extend(solution.iter().flat_map(|solution| &solution.numbers));
    let mut given: Vec<Value> = given.into_iter().map(Value::saturating_abs).filter(|&it| it > 1).collect();
    given.sort_unstable();
    given.dedup();

    let mut numbers = BTreeMap::new();
    let mut add = |number: Value, remoteness: u64| {
        // A limit is met at the number, or passed just after it, or stopped at just before.
        for (offset, extra) in [(1, 0), (0, 0), (-1, 1), (2, 2)] {
            if number.saturating_add(offset) >= SMALLEST {
                let known = numbers.entry(number.saturating_add(offset)).or_insert(u64::MAX);
                *known = (remoteness + extra).min(*known);
            }
        }
    };
    for &number in &given {
        add(number, 1);
        add(number.saturating_mul(2), 3);
        add(number.saturating_mul(3), 5);
        add(number / 2, 5);
        if branches && number < 16 {
            add(1 << number, 3);
        }
    }
    // Only a number that is small enough to be a size can be part of one, unless it is divided.
    let parts: Vec<Value> = given.iter().copied().rev().filter(|&it| it <= 1 << 16).take(COMBINED).collect();
    for (index, &large) in parts.iter().enumerate() {
        for &small in &parts[index + 1..] {
            add(large + small, 5);
            add(large - small, 5);
            add(large * small, 3);
        }
    }
    for &large in given.iter().rev().take(COMBINED) {
        for &small in parts.iter().filter(|&&small| small < large) {
            add(large / small, 5);
        }
    }
    numbers
}

/// The integers in the code that the entry reaches, in the contracts there, and in their predicates.
fn written(job: &Job) -> Vec<Value> {
    let program = job.theory.program;
    let mut formulas: Vec<&Formula> = vec![&job.goal().requires, &job.goal().ensures];
    for proc in program.reachable(job.entry) {
        formulas.extend(program.procedures[proc].written().flat_map(|it| [&it.requires, &it.ensures]));
    }
    let predicates = program.predicates_under(formulas.iter().flat_map(|formula| formula.predicates()));
    formulas.extend(predicates.into_iter().map(|pred| &program.predicates[pred].body));
    let exprs: Vec<&Expr> = formulas.into_iter().flat_map(Formula::exprs).collect();
    constants(program, job.entry, exprs.into_iter())
}

//! Random sequences of pushes, checks and truncations, held to brute force.

use fastrand::Rng;

use crate::arith::{Answer, Constraint, Int, Linear, Model, Reference, Solver, Term, Var};

/// The size of random formulas. The integers are the first variables and the references follow them.
#[derive(Clone, Copy)]
pub struct Shape {
    pub integers: u32,
    pub references: u32,
    pub coefficient: Int,
    pub facts: usize,
}

impl Shape {
    fn term(self, rng: &mut Rng) -> Linear {
        (0..rng.usize(1..=3)).fold(Linear::constant(rng.i64(-6..=6)), |sum, _| {
            let var = Linear::var(Var(rng.u32(..self.integers)));
            sum.plus_times(&var, rng.i128(1..=self.coefficient) * if rng.bool() { 1 } else { -1 })
        })
    }

    fn reference(self, rng: &mut Rng) -> Reference {
        match rng.u32(..=self.references) {
            0 => Reference::Null,
            index => Reference::Var(Var(self.integers + index - 1)),
        }
    }

    pub fn formula(self, rng: &mut Rng, depth: usize) -> Constraint {
        let parts = |rng: &mut Rng| (0..rng.usize(2..=3)).map(|_| self.formula(rng, depth - 1)).collect();
        match rng.u32(..if depth == 0 { 8 } else { 14 }) {
            3 | 4 => Constraint::Eq(self.term(rng)),
            5 => Constraint::Ne(self.term(rng)),
            6 if self.references > 0 => Constraint::Same(self.reference(rng), self.reference(rng)),
            7 if self.references > 0 => Constraint::Distinct(self.reference(rng), self.reference(rng)),
            0..8 => Constraint::Le(self.term(rng)),
            8 | 9 => Constraint::And(parts(rng)),
            _ => Constraint::Or(parts(rng)),
        }
    }

    /// Drives one solver, whose first facts are `base`, and gives each stack that it checked with the answer.
    pub fn session(self, seed: u64, base: &[Constraint], checks: usize) -> Vec<(Vec<Constraint>, Answer)> {
        let mut rng = Rng::with_seed(seed);
        let (mut solver, mut stack) = (Solver::new(), base.to_vec());
        base.iter().for_each(|fact| solver.push(fact));
        let step = |_| {
            for _ in 0..rng.usize(1..=3) {
                stack.push(self.formula(&mut rng, 2));
                solver.push(&stack[solver.len()]);
            }
            let checked = (stack.clone(), solver.check());
            if stack.len() > base.len() + self.facts || !matches!(checked.1, Answer::Sat(_)) {
                stack.truncate(stack.len().saturating_sub(rng.usize(1..=8)).max(base.len()));
                solver.truncate(stack.len());
            }
            checked
        };
        (0..checks).map(step).collect()
    }
}

const RANGE: Int = 3;

/// Every model with integers within the range, and references among null and as many cells as there are.
fn all_models(shape: Shape) -> Vec<Model> {
    (0..shape.integers + shape.references).fold(vec![Model::default()], |models, var| {
        let values =
            if var < shape.integers { -RANGE..=RANGE } else { 0..=(var - shape.integers + 1).into() };
        let extended = |model: &Model, value| {
            let mut model = model.clone();
            model.set(Var(var), value);
            model
        };
        values.flat_map(|value| models.iter().map(move |model| extended(model, value))).collect()
    })
}

/// Gives the number of checks that were left undecided.
fn compare_with_brute_force(shape: Shape) -> usize {
    let within = |var| [1, -1].map(|sign| Constraint::Le(Linear::var(Var(var)).times(sign).shifted(-RANGE)));
    let base: Vec<_> = (0..shape.integers).flat_map(within).collect();
    let models = all_models(shape);
    let (mut counts, mut undecided) = ([0, 0], 0);
    for (stack, answer) in (0..25).flat_map(|seed| shape.session(seed, &base, 60)) {
        match answer {
            Answer::Sat(model) => {
                assert!(stack.iter().all(|fact| model.holds(fact) == Some(true)), "{stack:?}");
                counts[0] += 1;
            }
            Answer::Unsat(core) => {
                let fits = |model: &Model| core.iter().all(|&fact| model.holds(&stack[fact]) == Some(true));
                assert!(!models.iter().any(fits), "{core:?} of {stack:?}");
                counts[1] += 1;
            }
            Answer::Unknown => undecided += 1,
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    undecided
}

fn agrees_with_brute_force(shape: Shape) {
    assert_eq!(compare_with_brute_force(shape), 0);
}

/// Rows multiply their coefficients, so a few of the 1,500 checks on such dense formulas stay undecided.
#[test]
fn wide_coefficients_agree_with_brute_force() {
    for (integers, bits) in [(4, 20), (3, 32)] {
        let shape = Shape { integers, references: 0, coefficient: 1 << bits, facts: 10 };
        assert!(compare_with_brute_force(shape) < 150, "{bits} bits");
    }
}

#[test]
fn answers_stay_right_when_the_tableau_overflows() {
    for bits in [64, 124] {
        let shape = Shape { integers: 3, references: 0, coefficient: 1 << bits, facts: 10 };
        assert!(compare_with_brute_force(shape) > 0, "{bits} bits");
    }
}

/// `x = modulus * quotient + low`, with `low` in the range of the width, is what a cast to that width computes.
#[test]
fn wrapping_agrees_with_the_machine() {
    let mut rng = Rng::with_seed(3);
    let [x, quotient, low] = [0, 1, 2].map(|index| Linear::var(Var(index)));
    for bits in [32, 64] {
        let half: Int = 1 << (bits - 1);
        let mut solver = Solver::new();
        solver.push(&Constraint::equal(&x, &low.plus_times(&quotient, 2 * half)));
        solver.push(&Constraint::le(&Linear::constant(-half), &low));
        solver.push(&Constraint::lt(&low, &Linear::constant(half)));
        for _ in 0..500 {
            let value = rng.i128(-4..=4) * half + (rng.i128(-half..half) >> rng.u32(..bits));
            let wrapped = if bits == 32 { Int::from(value as i32) } else { Int::from(value as i64) };
            solver.push(&Constraint::equal(&x, &Linear::constant(value)));
            let Answer::Sat(model) = solver.check() else { panic!("no model for {value}") };
            assert_eq!(model.value(&low), Some(wrapped));
            solver.push(&Constraint::equal(&low, &Linear::constant(wrapped)).negated());
            assert!(matches!(solver.check(), Answer::Unsat(_)), "{value}");
            solver.truncate(3);
        }
    }
}

#[test]
fn mixed_formulas_agree_with_brute_force() {
    agrees_with_brute_force(Shape { integers: 3, references: 3, coefficient: 2, facts: 12 });
}

#[test]
fn large_coefficients_agree_with_brute_force() {
    agrees_with_brute_force(Shape { integers: 4, references: 0, coefficient: 9, facts: 10 });
}

#[test]
fn many_references_agree_with_brute_force() {
    agrees_with_brute_force(Shape { integers: 1, references: 6, coefficient: 1, facts: 20 });
}

#[test]
fn the_omega_test_alone_agrees_with_brute_force() {
    use crate::arith::cause::{Budget, Cause, Stop};
    let shape = Shape { integers: 3, references: 0, coefficient: 7, facts: 0 };
    let (models, mut rng) = (all_models(shape), Rng::with_seed(1));
    let causes: Vec<_> = (0..12).map(Cause::of).collect();
    for _ in 0..3000 {
        let bounds =
            (0..3).flat_map(|var| [1, -1].map(|sign| Linear::var(Var(var)).times(sign).shifted(-RANGE)));
        let mut terms: Vec<_> = bounds.collect();
        for _ in 0..3 {
            let term = shape.term(&mut rng);
            terms.extend([term.times(-1).shifted(-rng.i64(0..8)), term]);
        }
        let meets = |model: &Model, index: usize| model.value(&terms[index]).unwrap() <= 0;
        match crate::arith::omega::solve(terms.iter().cloned().zip(&causes), &mut Budget(u64::MAX)) {
            Ok(model) => assert!((0..terms.len()).all(|index| meets(&model, index)), "{terms:?}"),
            Err(Stop::Conflict(cause)) => {
                let core = cause.labels();
                assert!(
                    !models.iter().any(|model| core.iter().all(|&index| meets(model, index))),
                    "{terms:?}"
                );
            }
            Err(Stop::Limit) => panic!("undecided: {terms:?}"),
        }
    }
}

#[test]
fn negation_and_substitution_keep_the_meaning() {
    let shape = Shape { integers: 2, references: 2, coefficient: 3, facts: 0 };
    let (models, mut rng) = (all_models(shape), Rng::with_seed(2));
    for _ in 0..200 {
        let formula = shape.formula(&mut rng, 3);
        let model = &models[rng.usize(..models.len())];
        let truth = model.holds(&formula).unwrap();
        assert_eq!(model.holds(&formula.negated()), Some(!truth));
        // Integers become their values, and each reference null or the first of its aliases.
        let first_alias = |var| (2..4).map(Var).find(|&other| model.get(other) == model.get(var));
        let closed = formula.substitute(&|var| match (var.0, model.get(var)) {
            (0..2, value) => Some(Term::Integer(Linear::constant(value))),
            (_, 0) => Some(Term::Reference(Reference::Null)),
            _ => first_alias(var).map(|alias| Term::Reference(Reference::Var(alias))),
        });
        closed.visit_vars(&mut |var| assert_eq!(Some(var), first_alias(var)));
        assert_eq!(model.holds(&closed), Some(truth));
    }
}

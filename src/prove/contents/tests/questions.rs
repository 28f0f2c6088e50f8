//! The kinds of conjunction that the prover is asked about, and its answer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::models::Assignment;
use super::random::Random;
use super::vocabulary::{Vocabulary, denial};
use crate::ir::{BinOp, Expr, Function, SymbolicHeap, Type};
use crate::prove::engine::Engine;
use crate::prove::state::{Lineage, State};
use crate::prove::terms::Env;
use crate::prove::{Budget, Theory};
use crate::system::limits::Limits;
use crate::system::memory::MEGABYTE;

/// The proof steps for one question.
const STEPS: u64 = 2000;

/// Steps do not count all the work, so the rare question that takes longer than this is given up too.
const TIME: Duration = Duration::from_millis(500);

/// That a law fails for some random terms. It has no model.
pub fn denied_law(random: &mut Random) -> Vec<Expr> {
    let law = random.pick(&random.vocabulary.laws);
    denial(&law.with_logicals(&random.substitution()))
}

/// That something close to a law fails. It mostly has a model, which a lemma that says too much would exclude.
pub fn denied_near_miss(random: &mut Random) -> Vec<Expr> {
    let law = random.pick(&random.vocabulary.laws);
    denial(&random.near_miss(&law).with_logicals(&random.substitution()))
}

pub fn arbitrary(random: &mut Random) -> Vec<Expr> {
    let count = random.rng.usize(2..=6);
    (0..count).map(|_| condition(random)).collect()
}

fn condition(random: &mut Random) -> Expr {
    let depth = random.pick(&[1, 2, 2, 2, 3]);
    random.term(Type::Bool, depth)
}

/// Facts that are made to be true of an assignment, whose collections may be long.
pub fn planted(random: &mut Random) -> (Vec<Expr>, Assignment) {
    let longest = random.pick(&[1, 2, 3, 5, 12, 40]);
    let mut model = Assignment::random(random, longest);
    let mut facts = Vec::new();
    // Some variables are defined by others, which gives the prover equations to solve.
    for _ in 0..random.rng.usize(..=3) {
        let ty = Type::Collection(random.collection_type());
        let variable = random.pick(&random.vocabulary.of_type(ty));
        let term = random.term(ty, 2);
        model.0[variable] = model.value(&term);
        facts.push(Expr::equal(ty, Expr::Logical(variable), term));
    }
    for _ in 0..random.rng.usize(2..=5) {
        match random.rng.u32(..6) {
            0 => facts.extend(denied_near_miss(random)),
            1 | 2 => facts.extend(coincidence(&model, random)),
            3 => facts.push(measurement(&model, random)),
            _ => facts.push(condition(random)),
        }
    }
    random.rng.shuffle(&mut facts);
    let made_true = |fact: Expr| if model.value(&fact) == 0 { fact.negated() } else { fact };
    (facts.into_iter().map(made_true).collect(), model)
}

/// An equation of two different terms that happen to have the same elements.
fn coincidence(model: &Assignment, random: &mut Random) -> Option<Expr> {
    let of = random.collection_type();
    let ty = Type::Collection(of);
    let left = random.term(ty, 2);
    let value = model.value(&left);
    let is_twin = |right: &Expr| *right != left && model.value(right) == value;
    if let Some(right) = (0..40).map(|_| random.term(ty, 2)).find(is_twin) {
        return Some(Expr::equal(ty, left, right));
    }
    // References have no literals, and long ones only cost time.
    let elements = model.elements(&left);
    if of.element.ty().is_ref() || elements.len() > 6 {
        return None;
    }
    let literal = of.apply(Function::Literal, elements.into_iter().map(Expr::Int).collect::<Vec<_>>());
    Some(Expr::equal(ty, left, literal))
}

/// The exact value of a number.
fn measurement(model: &Assignment, random: &mut Random) -> Expr {
    let number = random.term(Type::Int, 2);
    let value = Expr::Int(model.value(&number));
    Expr::binary(BinOp::Eq, number, value)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    Refuted,
    Open,
    /// It met the limit on steps or on time.
    GivenUp,
}

/// Gives `work` an engine, a state in which the facts hold, and the values of the variables there.
/// It is `None` if the time runs out.
pub(in crate::prove) fn assuming<T>(
    vocabulary: &Vocabulary,
    facts: &[Expr],
    work: impl FnOnce(&mut Engine, State, Env) -> T,
) -> Option<T> {
    let (theory, budget) = (Theory::new(&vocabulary.program), Budget::new(STEPS, None));
    let (mut state, mut env) = (State::default(), Env::new(&[], &vocabulary.variables.raw));
    for variable in vocabulary.variables.indices() {
        env.logical(variable, &mut state);
    }
    let heap = SymbolicHeap { atoms: Vec::new(), pure: facts.to_vec() };
    theory.produce(&mut state, &heap, &mut env, &Lineage::default());
    Limits::new(TIME, 1000 * MEGABYTE).enforce(|| work(&mut Engine::new(&theory, &budget), state, env)).ok()
}

/// Asks as a proof does: the last fact is added to a state that has a model of the others already.
pub fn ask(vocabulary: &Vocabulary, facts: &[Expr]) -> Answer {
    let Some((last, others)) = facts.split_last() else { return Answer::Open };
    let is_refuted = || {
        assuming(vocabulary, others, |engine, mut state, mut env| {
            if !engine.feasible(&mut state)? {
                return Ok(true);
            }
            let last = env.truth(last, &mut state);
            engine.implies(&state, &last.negated())
        })
    };
    match catch_unwind(AssertUnwindSafe(is_refuted)) {
        Ok(Some(Ok(true))) => Answer::Refuted,
        Ok(Some(Ok(false))) => Answer::Open,
        Ok(_) => {
            println!("Given up: {}", vocabulary.show(facts));
            Answer::GivenUp
        }
        Err(_) => panic!("the prover panicked on {}", vocabulary.show(facts)),
    }
}

/// Fails the test, with as few of the refuted facts as are still refuted.
pub fn report_unsound(vocabulary: &Vocabulary, seed: u64, facts: &[Expr], model: &Assignment) -> ! {
    let mut facts = facts.to_vec();
    for at in (0..facts.len()).rev() {
        let fewer = [&facts[..at], &facts[at + 1..]].concat();
        if ask(vocabulary, &fewer) == Answer::Refuted {
            facts = fewer;
        }
    }
    panic!(
        "seed {seed}: {}\nis refuted, but holds for {}",
        vocabulary.show(&facts),
        model.show(vocabulary, &facts)
    )
}

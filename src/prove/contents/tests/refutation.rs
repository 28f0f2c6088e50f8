//! What has a model is never refuted, and most of what has none is.

use std::collections::BTreeMap;

use super::models::find_model;
use super::questions::{Answer, arbitrary, ask, denied_law, denied_near_miss, planted, report_unsound};
use super::random::Random;
use super::seeds;
use super::vocabulary::{Vocabulary, denial};
use crate::ir::Expr;

/// The assignments that are tried on a refuted conjunction.
const TRIES: usize = 400;

/// Asks about the conjunction of each seed, and seeks a model of those that are refuted. Returns their percentage.
fn percent_refuted(cases: usize, question: impl Fn(&mut Random) -> Vec<Expr>) -> usize {
    let vocabulary = Vocabulary::new();
    let mut answers = BTreeMap::from([(Answer::Refuted, 0)]);
    for seed in seeds(cases) {
        let mut random = Random::new(&vocabulary, seed);
        let facts = question(&mut random);
        let answer = ask(&vocabulary, &facts);
        if answer == Answer::Refuted
            && let Some(model) = find_model(&facts, TRIES, &mut random)
        {
            report_unsound(&vocabulary, seed, &facts, &model);
        }
        *answers.entry(answer).or_default() += 1;
    }
    println!("{answers:?}");
    100 * answers[&Answer::Refuted] / answers.values().sum::<usize>()
}

#[test]
fn the_laws_are_true_and_nearly_all_are_proved() {
    let vocabulary = Vocabulary::new();
    let mut random = Random::new(&vocabulary, 0);
    let mut proved = 0;
    for law in &vocabulary.laws {
        let (facts, text) = (denial(law), vocabulary.show(std::slice::from_ref(law)));
        if let Some(model) = find_model(&facts, 5 * TRIES, &mut random) {
            panic!("{text} is false for {}", model.show(&vocabulary, &facts));
        }
        match ask(&vocabulary, &facts) {
            Answer::Refuted => proved += 1,
            answer => println!("{answer:?}: {text}"),
        }
    }
    println!("{proved} of {} laws are proved", vocabulary.laws.len());
    assert!(100 * proved >= 85 * vocabulary.laws.len());
}

#[test]
fn most_laws_are_proved_of_random_terms() {
    assert!(percent_refuted(400, denied_law) >= 80);
}

#[test]
fn no_small_change_makes_a_law_false_and_proved() {
    let vocabulary = Vocabulary::new();
    let mut random = Random::new(&vocabulary, 0);
    let neighbours: Vec<Expr> = vocabulary.laws.iter().flat_map(|law| random.changes(law)).collect();
    let mut wrong = 0;
    for facts in neighbours.iter().map(denial) {
        let Some(model) = find_model(&facts, TRIES, &mut random) else { continue };
        if ask(&vocabulary, &facts) == Answer::Refuted {
            report_unsound(&vocabulary, 0, &facts, &model);
        }
        wrong += 1;
    }
    println!("{wrong} of {} neighbours are false", neighbours.len());
    assert!(2 * wrong > neighbours.len());
}

#[test]
fn no_false_neighbour_of_a_law_is_proved_of_random_terms() {
    // Some neighbours are true as well. If most were, this would test little.
    assert!((10..50).contains(&percent_refuted(600, denied_near_miss)));
}

#[test]
fn no_random_conjunction_with_a_small_model_is_refuted() {
    assert!((10..70).contains(&percent_refuted(500, arbitrary)));
}

#[test]
fn no_conjunction_that_was_made_true_is_refuted() {
    let vocabulary = Vocabulary::new();
    let mut answers = BTreeMap::from([(Answer::Open, 0)]);
    for seed in seeds(250) {
        let (facts, model) = planted(&mut Random::new(&vocabulary, seed));
        assert!(model.satisfies(&facts));
        match ask(&vocabulary, &facts) {
            Answer::Refuted => report_unsound(&vocabulary, seed, &facts, &model),
            answer => *answers.entry(answer).or_default() += 1,
        }
    }
    println!("{answers:?}");
    // A question that is given up has not met all its lemmas.
    assert!(100 * answers[&Answer::Open] >= 80 * answers.values().sum::<usize>());
}

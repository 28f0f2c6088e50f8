//! The prover held to z3, which decides whether there is a model with [small collections](super::bounded).

use std::collections::BTreeMap;
use std::io::{Seek, Write};
use std::process::Command;

use super::bounded::{constants, encode};
use super::models::{Assignment, find_model};
use super::questions::{Answer, arbitrary, ask, denied_near_miss, report_unsound};
use super::random::Random;
use super::seeds;
use super::vocabulary::Vocabulary;
use crate::ir::{Expr, arranged, words};

/// The work that z3 may do on one question, in its own units, and the milliseconds in case it fails to count.
const EFFORT: u32 = 300_000;
const MILLIS: u32 = 2000;

/// What z3 prints for each question: its verdict, and then the value of each constant on a line.
fn replies(vocabulary: &Vocabulary, questions: &[Vec<Expr>]) -> Vec<String> {
    let mut file = tempfile::tempfile().unwrap();
    let all = vocabulary.variables.indices().flat_map(|variable| constants(vocabulary, variable));
    let values: String = all.map(|constant| format!("(eval {constant} :completion true)")).collect();
    for facts in questions {
        let script = encode(vocabulary, facts);
        writeln!(file, "(reset)(set-option :rlimit {EFFORT}){script}(check-sat){values}(echo \"end\")")
            .unwrap();
    }
    file.rewind().unwrap();
    let output = Command::new("z3").args(["-in", &format!("-t:{MILLIS}")]).stdin(file).output();
    let text = String::from_utf8(output.expect("z3 is installed").stdout).unwrap();
    text.split_terminator("end\n").map(String::from).collect()
}

/// The assignment in a reply that starts with `sat`.
fn model(vocabulary: &Vocabulary, reply: &str) -> Assignment {
    let mut numbers =
        reply.lines().skip(1).map(|line| line.replace(['(', ')', ' '], "").parse::<i64>().unwrap());
    let word = |variable| {
        let own: Vec<i64> = numbers.by_ref().take(constants(vocabulary, variable).len()).collect();
        match vocabulary.variables[variable].ty.collection() {
            Some(of) => words::word(&arranged(of.kind, own[1..=own[0] as usize].to_vec())).unwrap(),
            None => own[0],
        }
    };
    Assignment(vocabulary.variables.indices().map(word).collect())
}

/// Asks both about each seed's conjunction. Of those with no small model, `percent` have to be refuted.
fn agrees_with_z3(cases: usize, percent: usize, question: impl Fn(&mut Random) -> Vec<Expr>) {
    let vocabulary = Vocabulary::new();
    // The questions for which chance finds a model are left to the tests that need no z3.
    let mut asked = Vec::new();
    for seed in seeds(cases) {
        let mut random = Random::new(&vocabulary, seed);
        let facts = question(&mut random);
        if find_model(&facts, 20, &mut random).is_none() {
            asked.push((seed, facts));
        }
    }
    let replies = replies(&vocabulary, &asked.iter().map(|it| it.1.clone()).collect::<Vec<_>>());
    assert_eq!(replies.len(), asked.len());

    let mut counts = BTreeMap::<(&str, Answer), usize>::new();
    for ((seed, facts), reply) in asked.iter().zip(&replies) {
        let (verdict, answer) = (reply.lines().next().unwrap(), ask(&vocabulary, facts));
        assert!(["sat", "unsat", "unknown"].contains(&verdict), "seed {seed}: {reply}");
        if verdict == "sat" {
            let model = model(&vocabulary, reply);
            assert!(model.satisfies(facts), "seed {seed}: {} is encoded wrongly", vocabulary.show(facts));
            if answer == Answer::Refuted {
                report_unsound(&vocabulary, *seed, facts, &model);
            }
        } else if verdict == "unsat" && answer != Answer::Refuted {
            println!("No small model, and {answer:?}: {}", vocabulary.show(facts));
        }
        *counts.entry((verdict, answer)).or_default() += 1;
    }
    println!("{counts:?}");
    let with = |verdict| counts.iter().filter(|it| it.0.0 == verdict).map(|it| it.1).sum::<usize>();
    assert!(10 * with("sat") >= asked.len() && 10 * with("unsat") >= asked.len());
    assert!(100 * counts[&("unsat", Answer::Refuted)] >= percent * with("unsat"));
}

#[test]
fn external_z3_agrees_on_neighbours_of_laws() {
    agrees_with_z3(400, 70, denied_near_miss);
}

#[test]
fn external_z3_agrees_on_random_conjunctions() {
    agrees_with_z3(200, 75, arbitrary);
}

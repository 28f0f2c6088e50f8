//! Proved entailments hold on all small heaps.
//!
//! The left side is a chain of pieces. The right side is a chain between the same ends, and often of the same
//! predicates, so that many claims are valid and the others only just fail.

use fastrand::Rng;

use super::oracle::Oracle;
use super::{Answer, Decider, entailment, is_provable, problem};

/// A sort, and pieces from `A` to `B`. `N` is an integer, `F` a boolean, and `U` and `V` are back links.
const FAMILIES: [(&str, &[&str]); 7] = [
    ("L", &["(seg A B)", "(acyclic A B)", "(backward A B)", "(pto A (link B))"]),
    ("L", &["(sized A B N)", "(sized A B N)", "(seg A B)", "(and (= N 1) (pto A (link B)))"]),
    ("L", &["(even A B)", "(odd A B)", "(either A B)", "(parity A B F)", "(pto A (link B))"]),
    ("L", &["(acyclic A B)", "(looping A B)", "(never A B)", "(endless A B)", "(seg A B)"]),
    ("K", &["(sorted A B N)", "(least A B N)", "(pto A (item N B))"]),
    ("P", &["(doubly A U V B)", "(doubly-back A U V B)", "(and (= V A) (pto A (pair U B)))"]),
    ("P", &["(context A B)", "(tree A)", "(tall A N)", "(pto A (pair (as nil P) B))"]),
];

const FACTS: [&str; 10] = [
    "(distinct x y)",
    "(distinct x z)",
    "(= x z)",
    "(= z nil)",
    "(distinct x nil)",
    "(<= k l)",
    "(< 0 k)",
    "(= n (+ k l))",
    "(= n (+ k l 1))",
    "(= n (ite (< k l) k l))",
];

fn pick<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

/// The piece with these values for `A`, `B`, `U`, `V`, `N` and `F`.
fn placed(piece: &str, values: [&str; 6]) -> String {
    piece.chars().map(|c| "ABUVNF".find(c).map_or(c.to_string(), |at| values[at].into())).collect()
}

fn left_side(random: &mut Rng, pieces: &[&str]) -> String {
    let chain = match pieces {
        [only] => placed(only, ["x", "z", "p", "r", "k", "f"]),
        _ => {
            placed(pieces[0], ["x", "y", "p", "q", "k", "f"])
                + &placed(pieces[1], ["y", "z", "q", "r", "l", "g"])
        }
    };
    let facts: String = (0..random.usize(..3)).map(|_| pick(random, &FACTS)).collect();
    format!("(and {facts} (sep {chain}))")
}

fn right_side(random: &mut Rng, sort: &str, family: &[&str], used: &[&str]) -> String {
    let mut piece = |from, to, back, last, own: [&'static str; 2]| {
        let options = if random.bool() { used } else { family };
        let number = pick(random, &["k", "k", "l", "n", own[0], own[0], own[0]]);
        let flag = pick(random, &["f", own[1], own[1]]);
        placed(pick(random, options), [from, to, back, last, number, flag])
    };
    let whole = piece("x", "z", "p", "r", ["i", "c"]);
    let halves = piece("x", "u", "p", "v", ["i", "c"]) + &piece("u", "z", "v", "r", ["j", "d"]);
    let chain = match random.u8(..8) {
        0..4 => whole,
        4..7 => format!("(sep {halves})"),
        _ => format!("(or {whole} (sep {halves}))"),
    };
    let fact = if random.u8(..8) == 0 { pick(random, &FACTS) } else { "" };
    format!("(exists ((u {sort}) (v {sort}) (i Int) (j Int) (c Bool) (d Bool)) (and {fact} {chain}))")
}

/// `HEAPLORE_FUZZ_ROUNDS` asks for a longer run.
#[test]
fn proved_entailments_hold_on_all_small_heaps() {
    let rounds = std::env::var("HEAPLORE_FUZZ_ROUNDS").map_or(280, |rounds| rounds.parse().unwrap());
    let program = problem("L", "true", "true").program;
    let (decider, oracle) = (Decider::new(&program), Oracle::new(&program));
    let mut random = Rng::with_seed(1);
    let (mut proved, mut refuted) = (0, 0);
    for round in 0..rounds {
        let (sort, family) = FAMILIES[round % FAMILIES.len()];
        let used: Vec<&str> = (0..random.usize(1..=4).min(2)).map(|_| pick(&mut random, family)).collect();
        let sides = [left_side(&mut random, &used), right_side(&mut random, sort, family, &used)];
        let [left, right] = sides.map(|side| side.replace(" nil)", &format!(" (as nil {sort}))")));
        let script = problem(sort, &left, &right);
        let lemma = entailment(&script);
        match decider.answer(std::slice::from_ref(lemma), None) {
            Answer::Unsat => {
                assert_eq!(oracle.counterexample(lemma), None, "{left} does not entail {right}");
                proved += 1;
            }
            Answer::Sat(_) => {
                // The rules have to refuse a wrong claim without the help of its counterexample.
                assert!(round % 4 != 0 || !is_provable(&decider, lemma), "{left} does not entail {right}");
                refuted += usize::from(oracle.counterexample(lemma).is_some());
            }
            Answer::Unknown => {}
        }
    }
    println!("of {rounds} entailments, {proved} were proved, and {refuted} refuted as the oracle does");
    assert!(proved > rounds / 4 && refuted > rounds / 4);
}

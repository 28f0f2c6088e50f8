//! Entailments over the predicates of one file.

mod examples;
mod oracle;
mod random;

use std::path::Path;

use super::{Answer, Decider};
use crate::front::smt::{self, Script};
use crate::ir::Lemma;
use crate::prove::Decision;

const PREDICATES: &str = include_str!("../../../../tests/problems/predicates.smt2");

fn script(text: &str) -> Script {
    smt::load_text(Path::new("test.smt2"), text).unwrap_or_else(|error| panic!("{error}"))
}

/// The shared predicates, with the question whether `left` entails `right`. The constants are `x`, `y`, `z`
/// and `p` to `s` of the given sort, the integers `k` to `n`, and the booleans `f` and `g`.
fn problem(sort: &str, left: &str, right: &str) -> Script {
    let constants = [("x y z p q r s", sort), ("k l m n", "Int"), ("f g", "Bool")];
    let declare = |(names, sort): (&'static str, _)| {
        names.split(' ').map(move |name| format!("(declare-const {name} {sort})"))
    };
    let constants: String = constants.into_iter().flat_map(declare).collect();
    script(&format!("{PREDICATES}{constants}\n(assert {left})\n(assert (not {right}))\n(check-sat)"))
}

fn entailment(script: &Script) -> &Lemma {
    let [Ok(entailments)] = &script.queries[..] else { panic!("the problem was not read") };
    assert_eq!(entailments.len(), 1);
    &entailments[0]
}

fn word(answer: &Answer) -> &'static str {
    match answer {
        Answer::Sat(_) => "sat",
        Answer::Unsat => "unsat",
        Answer::Unknown => "unknown",
    }
}

/// Whether there is a proof when no counterexample cuts the attempts short.
fn is_provable(decider: &Decider, lemma: &Lemma) -> bool {
    matches!(decider.theory.decide(lemma, None, |_| None::<()>), Decision::Valid)
}

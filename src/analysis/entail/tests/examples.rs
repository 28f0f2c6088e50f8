//! Each rule proves a claim and refuses its wrong twin, and each construct means what SL-COMP says.

use super::{Decider, entailment, is_provable, problem, script, word};

/// `left` entails `right`, and does not entail `wrong`, for which this is the answer.
#[track_caller]
fn twins(sort: &str, left: &str, right: &str, wrong: &str, answer: &str) {
    let (right, wrong) = (problem(sort, left, right), problem(sort, left, wrong));
    let decider = Decider::new(&right.program);
    assert!(is_provable(&decider, entailment(&right)), "the valid claim was not proved");
    assert!(!is_provable(&decider, entailment(&wrong)), "the wrong claim was proved");
    assert_eq!(word(&decider.answer(std::slice::from_ref(entailment(&wrong)), None)), answer);
}

#[test]
fn segments_join_where_the_end_lies_outside() {
    let left = "(sep (acyclic x y) (acyclic y z) (pto z (link p)) (acyclic p q))";
    twins(
        "L",
        left,
        "(sep (acyclic x z) (pto z (link p)) (acyclic p q))",
        "(sep (acyclic x p) (acyclic p q))",
        "sat",
    );
}

#[test]
fn the_hypothesis_splits_off_a_last_cell() {
    let last = |length| format!("(exists ((u L)) (sep (sized x u {length}) (pto u (link y))))");
    twins("L", "(and (> n 0) (sized x y n))", &last("(- n 1)"), &last("(mod (- n 1) 7)"), "sat");
}

#[test]
fn the_hypothesis_is_not_used_on_the_whole_heap() {
    twins("L", "(looping x y)", "(or (looping x y) (odd x y))", "(even x y)", "sat");
    twins(
        "L",
        "(sep (looping x y) (pto y (link z)))",
        "(sep (pto y (link z)) (looping x y))",
        "false",
        "sat",
    );
}

#[test]
fn mutual_recursion_is_followed() {
    twins("L", "(sep (odd x y) (odd y z))", "(even x z)", "(odd x z)", "sat");
}

#[test]
fn a_stuck_state_becomes_a_lemma() {
    twins("L", "(seg x y)", "(backward x y)", "(backward y x)", "sat");
}

#[test]
fn only_predicates_of_the_same_meaning_replace_each_other() {
    twins(
        "P",
        "(sep (doubly-back x p q y) (doubly y q r z))",
        "(doubly-back x p r z)",
        "(doubly-back x p q z)",
        "sat",
    );
    twins("L", "(sep (backward x y) (either y z))", "(seg x z)", "(acyclic x z)", "sat");
}

#[test]
fn large_numbers_are_loosened_and_still_count() {
    let split = |second| format!("(exists ((u L)) (sep (sized x u 300) (sized u y {second})))");
    twins("L", "(sized x y 700)", &split(400), &split(401), "unknown");
}

#[test]
fn keys_keep_their_order_when_loosened() {
    twins("K", "(sep (least x y 200) (least y z 100))", "(least x z 100)", "(least x z 200)", "sat");
}

#[test]
fn an_argument_that_changes_is_freed() {
    twins("L", "(sep (odd x y) (pto y (link z)) (pto z (link x)))", "(odd x x)", "(even x x)", "sat");
}

#[test]
fn predicates_are_least_fixed_points() {
    for (left, answer) in [("(endless y z)", "unsat"), ("(never y z)", "unsat"), ("(looping y z)", "sat")] {
        let script = problem("L", &format!("(sep (seg x y) {left})"), "false");
        let decider = Decider::new(&script.program);
        assert_eq!(word(&decider.answer(std::slice::from_ref(entailment(&script)), None)), answer);
    }
}

#[test]
fn trees_fill_holes() {
    twins("P", "(sep (context x y) (tall y n))", "(tree x)", "(exists ((h Int)) (tall x h))", "sat");
}

/// The answers to a script over cells that hold a location, with the constants `x`, `y` and `n`.
fn answers(commands: &str) -> String {
    answers_to(&format!(
        "(declare-sort L 0) (declare-heap (L L))
         (declare-const x L) (declare-const y L) (declare-fun n () Int) {commands}"
    ))
}

fn answers_to(text: &str) -> String {
    let script = script(text);
    let decider = Decider::new(&script.program);
    let words = script.queries.iter().map(|query| match query {
        Ok(entailments) => word(&decider.answer(entailments, None)),
        Err(_) => "unsupported",
    });
    words.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn expect(answer: &str, assertions: &[&str]) {
    let commands: String = assertions.iter().map(|formula| format!("(assert {formula})")).collect();
    assert_eq!(answers(&format!("{commands} (check-sat)")), answer);
}

#[test]
fn heaps_are_exact() {
    expect("sat", &["(sep (pto x y) (pto y x))", "(not (pto x y))"]);
    expect("sat", &["(pto x y)", "(not (_ emp L L))"]);
    expect("unsat", &["(sep (pto x y) (_ emp L L))", "(not (pto x y))"]);
}

#[test]
fn a_pure_formula_holds_of_any_heap() {
    expect("sat", &["(= x y)", "(not (_ emp L L))"]);
    expect("unsat", &["(and (= x y) (_ emp L L))", "(not (_ emp L L))"]);
    expect("unsat", &["(pto x y)", "(not (distinct x (as nil L)))"]);
    expect("sat", &["(sep (pto x y) (= x y))", "(not (pto x y))"]);
    expect("unsat", &["(sep (pto x y) (pto y x))", "(not (sep (pto x y) true))"]);
    expect("unsat", &["(pto x y)", "(not (exists ((m Int)) (> m n)))"]);
}

#[test]
fn constants_are_universal_and_bound_variables_are_not() {
    expect("sat", &["(pto x x)", "(not (pto x y))"]);
    expect("unsat", &["(pto x x)", "(not (exists ((y L)) (pto x y)))"]);
    expect("sat", &["(exists ((y L)) (pto x y))", "(not (pto x y))"]);
    expect("sat", &["(pto x x)", "(not (exists ((u L)) (and (= u y) (pto x u))))"]);
}

#[test]
fn cells_are_distinct_and_not_nil() {
    expect("unsat", &["(pto (as nil L) x)"]);
    expect("unsat", &["(sep (pto x x) (pto y y))", "(= x y)"]);
    expect("unsat", &["(distinct x (as nil L) y)", "(= x y)"]);
    expect("sat", &["(distinct x (as nil L) y)"]);
}

#[test]
fn disjunctions_on_both_sides() {
    let either = "(or (pto x y) (pto y x))";
    expect("sat", &[either, "(not (pto x y))"]);
    expect("unsat", &[either, "(not (pto x y))", "(not (pto y x))"]);
    expect("unsat", &[&format!("(not (=> (ite (> n 0) (pto x y) (pto y x)) {either}))")]);
}

#[test]
fn arithmetic_is_that_of_smt_lib() {
    expect("unsat", &["(= n (- 7))", "(not (and (= (div n 2) (- 4)) (= (mod n 2) 1) (= (abs n) 7)))"]);
    expect("unsat", &["(not (= (- 10 n 3) (+ 7 (* (- 1) n))))"]);
    expect("unsat", &["(< 0 n 1)"]);
    expect("sat", &["(let ((n 1) (m n)) (> m n))"]);
}

#[test]
fn a_macro_binds_new_variables_at_each_use() {
    let commands = "(define-fun cell ((a L)) Bool (exists ((u L)) (pto a u)))
        (assert (sep (pto x x) (pto y y))) (assert (not (sep (cell x) (cell y)))) (check-sat)";
    assert_eq!(answers(commands), "unsat");
}

#[test]
fn each_question_is_about_the_assertions_before_it() {
    let commands = "(check-sat) (assert (pto x y)) (check-sat) (assert (= x (as nil L))) (check-sat)
        (push 1) (check-sat) (exit) (check-sat)";
    assert_eq!(answers(commands), "sat sat unsat unsupported");
}

#[test]
fn what_cannot_be_translated_gets_no_answer() {
    expect("unsupported", &["(pto x y)", "(pto y x)"]);
    expect("unsupported", &["(wand (pto x y) (pto x y))"]);
    expect("unsupported", &["(sep (pto x y) (not (_ emp L L)))"]);
    expect("unsupported", &["(= (div n 0) 1)"]);
}

#[test]
fn kinds_of_record_share_their_locations() {
    let declarations = "(declare-sort L 0) (declare-const x L) (declare-const y L)
        (declare-datatypes ((A 0) (B 0)) (((leaf) (one (first L))) ((other (second L)))))
        (declare-heap (L A) (L B))";
    let answer = |formula: &str| answers_to(&format!("{declarations} (assert {formula}) (check-sat)"));
    assert_eq!(answer("(and (= x y) (sep (pto x (one y)) (pto y (other x))))"), "unsat");
    assert_eq!(answer("(and (pto x (one (as nil L))) (not (pto x (other (as nil L)))))"), "sat");
    assert_eq!(answer("(and (pto x (one (as nil L))) (not (pto x leaf)))"), "sat");
    assert_eq!(answer("(and (pto x leaf) (not (pto x leaf)))"), "unsat");
}

//! Users' rule files at loop heads and callees, and the warnings about them.

use std::fs;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::features::run;

const CASES: &str = "tests/data/rules";

fn with_text(program: &str, rules: &str) -> EntryResult {
    let mut options = Options::default();
    options.rules.add_text("my.dl", rules).unwrap();
    verify(&Program::load(format!("{CASES}/{program}")).unwrap(), &options).unwrap().remove(0)
}

fn with_file(program: &str, rules: &str) -> EntryResult {
    with_text(program, &fs::read_to_string(format!("{CASES}/{rules}")).unwrap())
}

/// Checks that exactly one warning is about the rule file, and how it starts.
fn assert_warns_once(result: &EntryResult, start: &str) {
    let warnings: Vec<&String> = result.warnings.iter().filter(|it| it.starts_with("my.dl:")).collect();
    assert!(warnings.len() == 1 && warnings[0].starts_with(start), "{warnings:#?}");
}

fn assert_verified_with(result: &EntryResult, part: &str) {
    assert!(result.verdict == Verdict::Verified, "{result:#?}");
    assert!(!result.warnings.iter().any(|warning| warning.starts_with("my.dl:")), "{result:#?}");
    assert!(result.contracts.iter().any(|contract| contract.text.contains(part)), "{result:#?}");
}

#[test]
fn a_feature_proves_a_loop() {
    assert_verified_with(&with_file("Thrice.java", "thrice.dl"), "3 * n <= n1");
}

#[test]
fn a_rule_over_the_reached_cells_needs_no_meaning() {
    let rules = fs::read_to_string(format!("{CASES}/positive.dl")).unwrap();
    assert_verified_with(&with_text("Positive.java", &rules), "k \\in s");

    // Without the stock's measures, only that rule can give the proof its fact.
    let program = Program::load(format!("{CASES}/Positive.java")).unwrap();
    let mut options = Options::default();
    options.rules.leave_out("measures").unwrap();
    assert_eq!(verify(&program, &options).unwrap()[0].verdict, Verdict::Unknown);
    options.rules.add_text("my.dl", &rules).unwrap();
    let result = verify(&program, &options).unwrap().remove(0);
    assert_verified_with(&result, "k \\in s");
    assert!(result.warnings.is_empty(), "{result:#?}");
}

#[test]
fn a_feature_may_have_four_variables() {
    assert_verified_with(&with_file("ThreeWayMerge.java", "room.dl"), "n + n1 + n2 <= n3");
}

#[test]
fn a_meaning_may_be_a_shape_of_stock_predicates_and_its_proof_is_checked_without_the_rules() {
    assert_verified_with(&with_file("Reachable.java", "leads.dl"), "lseg_Node(x, y, ");
    let copies = tempfile::tempdir().unwrap();
    for name in ["Reachable.java", "leads.dl"] {
        fs::copy(format!("{CASES}/{name}"), copies.path().join(name)).unwrap();
    }
    run(copies.path(), "verify Reachable.java --rules leads.dl --annotate proved", 0);
    run(copies.path(), "check proved", 0);
}

#[test]
fn a_rule_may_name_a_stock_predicate_that_the_program_does_not() {
    let rules = fs::read_to_string(format!("{CASES}/thrice.dl")).unwrap().replace("\"sll\"", "\"list_Node\"");
    assert_verified_with(&with_text("Thrice.java", &rules), "3 * n <= n1");
}

#[test]
fn a_rule_that_differs_from_its_meaning_at_a_loop_is_not_used() {
    for rules in ["thrice-loose.dl", "thrice-wrong.dl"] {
        let result = with_file("Thrice.java", rules);
        assert_eq!(result.verdict, Verdict::Unknown);
        assert_warns_once(&result, "my.dl:6: the meaning of `thrice` differs from its rule");
    }
}

#[test]
fn a_rule_that_offers_a_shape_which_is_not_there_gets_a_warning() {
    let rules = "relation leads(Graph, Var, Var);\nleads(g, x, y) <-- points(g, x, _), points(g, y, _);\n\
                 feature leads(x, y) means \"lseg(x, y, _) ** sll(y, _)\";";
    assert_warns_once(
        &with_text("Reachable.java", rules),
        "my.dl:3: the meaning of `leads` differs from its rule",
    );
}

#[test]
fn a_feature_that_derives_nothing_is_not_used() {
    let result = with_file("../../../examples/tutorial/Pairs.java", "twice-empty.dl");
    assert_warns_once(&result, "my.dl:3: the rules derive no row of `twice`");
    assert!(result.invariants.iter().flat_map(|it| &it.features).all(|feature| !feature.contains("twice")));
}

#[test]
fn a_meaning_may_name_a_predicate_that_takes_no_reference() {
    let text = fs::read_to_string(format!("{CASES}/Thrice.java")).unwrap();
    let text = text.replacen('{', "{\n//@ pred some() = exists Node z :: z |-> Node{};", 1);
    let mut options = Options::default();
    let rules = "relation any(Graph, Var); any(g, x) <-- points(g, x, _); feature any(x) means \"some()\";";
    options.rules.add_text("my.dl", rules).unwrap();
    let results = verify(&Program::from_text("Thrice.java", &text).unwrap(), &options).unwrap();
    assert_eq!(results[0].verdict, Verdict::Unknown);
}

#[test]
fn a_name_that_the_program_lacks_gets_a_warning() {
    assert_warns_once(&with_file("Positive.java", "misspelt.dl"), "my.dl:4: the program has no field `data`");
    for (premise, warning) in [
        (
            "data(g, _, \"next\", _)",
            "the field `next` is a reference, so no row matches; it is in the relation `field`",
        ),
        (
            "field(g, _, \"v\", _)",
            "the field `v` is no reference, so no row matches; it is in the relation `data`",
        ),
        (
            "link(g, _, \"lats\", _)",
            "the program has no parameter `lats`, so no row matches; did you mean `last`?",
        ),
        (
            "argument(g, _, \"p\", _)",
            "the parameter `p` is a reference, so no row matches; it is in the relation `link`",
        ),
        ("cell(g, _, \"node\")", "the program has no class `node`, so no row matches; did you mean `Node`?"),
        ("variable(g, _, \"bool\")", "the program has no type `bool`"),
        (
            "instance(g, _, \"dll2\", _)",
            "the program has no predicate `dll2`, so no row matches; this relation has `ends`",
        ),
    ] {
        let result = with_text("Ends.java", &format!("relation r(Graph);\nr(g) <-- {premise};"));
        assert_warns_once(&result, &format!("my.dl:2: {warning}"));
    }
}

#[test]
fn a_meaning_that_does_not_fit_names_its_own_fault() {
    for (meaning, cause) in [
        ("ednss(x, _, _, _)", "there is no predicate `ednss`"),
        ("x |-> Node{nxet: _}", "`Node` has no field `nxet`; did you mean `next`?"),
    ] {
        let rules =
            format!("relation r(Graph, Var); r(g, x) <-- points(g, x, _); feature r(x) means \"{meaning}\";");
        let lead = "my.dl:1: the meaning of `r` does not fit the program, so it is not used";
        assert_warns_once(&with_text("Ends.java", &rules), &format!("{lead}: {cause}"));
    }
}

#[test]
fn a_predicate_whose_base_case_equates_two_parameters_has_instances() {
    let program = Program::load(format!("{CASES}/Ends.java")).unwrap();
    let survey = heaplore::survey(&program, &Options::default(), &["instance"]).unwrap().remove(0);
    assert!(!survey.tables[0].rows.is_empty());
    let column = |last: &str| -> Vec<u8> {
        let name = format!("ends(x, null, {last}, _)");
        let at = survey.matrix.features.iter().position(|feature| *feature == name).expect(&name);
        survey.matrix.rows.iter().map(|row| row.values.as_bytes()[at]).collect()
    };
    assert!(column("null") != column("x") && column("x") != column("t") && column("t") != column("null"));
}

#[test]
fn a_shape_that_a_feature_means_stands_in_an_invariant() {
    let result = with_text("Reachable.java", include_str!("../data/rules/leads.dl"));
    let [invariant] = &result.invariants[..] else { panic!("{result:#?}") };
    assert!(invariant.text.starts_with("lseg_Node(x, y, ") && invariant.proved, "{result:#?}");
}

//! Leaving out a family of stock rules, and putting a copy in its place.

use std::fs;

use heaplore::{Error, Options, Program, RuleSet, Verdict};

use crate::features::{folder, run};

/// The number of rows that each relation has at the last learning point between the calls of Figure 1.
fn sizes<const N: usize>(rules: RuleSet, relations: [&str; N]) -> [usize; N] {
    let mut options = Options::default();
    options.rules = rules;
    options.mutation = false;
    let program = Program::load("examples/Figure1.java").unwrap();
    let surveys = heaplore::survey(&program, &options, &relations).unwrap();
    let survey = surveys.iter().find(|survey| survey.line == 17).unwrap();
    std::array::from_fn(|index| survey.tables[index].rows.len())
}

fn without(family: &str) -> RuleSet {
    let mut rules = RuleSet::default();
    rules.leave_out(family).unwrap();
    rules
}

#[test]
fn a_family_that_is_left_out_has_no_rows() {
    let relations = ["instance", "is_null", "reach", "reaches", "separate"];
    for (index, family) in
        ["predicates", "aliasing", "paths", "reachability", "separation"].iter().enumerate()
    {
        let empty = sizes(without(family), relations).map(|rows| rows == 0);
        assert_eq!(empty, std::array::from_fn(|other| other == index), "{family}");
    }
}

#[test]
fn a_copy_takes_the_place_of_a_family() {
    let [stock] = sizes(RuleSet::default(), ["reach"]);
    let mut unchanged = without("paths");
    unchanged.add_file("rules/paths.dl").unwrap();
    assert_eq!(sizes(unchanged, ["reach"]), [stock]);

    let mut changed = RuleSet::default();
    changed
        .add_text("mine.dl", "relation reach(Graph, Cell, Cell); reach(g, c, c) <-- cell(g, c, _);")
        .unwrap();
    changed
        .add_text("later.dl", "relation seen(Graph, Cell, Cell); seen(g, a, b) <-- reach(g, a, b);")
        .unwrap();
    assert_eq!(changed.relation_names().filter(|&name| name == "reach").count(), 1);
    let [reach, seen, cells] = sizes(changed, ["reach", "seen", "cell"]);
    assert!(reach == cells && seen == cells && cells < stock);
}

#[test]
fn every_name_that_version_1_left_free_can_be_declared() {
    let released = fs::read_dir("tests/released/1/facts/figure1").unwrap();
    let taken: Vec<_> = released.map(|file| file.unwrap().path().file_stem().unwrap().to_owned()).collect();
    let stock = RuleSet::default();
    let (mut all, mut free) = (RuleSet::default(), Vec::new());
    for name in stock.relation_names() {
        let added = all.add_text("mine.dl", &format!("relation {name}(Name, Name); {name}(\"a\", \"b\");"));
        assert_eq!(added.is_ok(), !taken.iter().any(|other| other == name), "{name}");
        if added.is_ok() {
            free.push(name);
        }
    }
    for name in free {
        assert_eq!(sizes(all.clone(), [name]), [1], "{name}");
    }
}

#[test]
fn an_unknown_family_is_an_error_that_lists_them() {
    let error = RuleSet::default().leave_out("relevance").unwrap_err();
    assert!(matches!(error, Error::UnknownFamily(_)) && error.to_string().contains("paths, predicates"));
    let scratch = folder();
    for command in ["verify", "infer", "features --out o", "export --to hip --out o"] {
        let output = run(scratch.path(), &format!("{command} Figure1.java --without pathz"), 2);
        assert!(output.contains("paths, predicates"), "{output}");
    }
    let plan = "format = 1\n[[suite]]\nname = \"s\"\nprograms = [\"Figure1.java\"]\n\
                [[configuration]]\nname = \"c\"\nwithout = [\"paths\", \"pathz\"]";
    fs::write(scratch.path().join("plan.toml"), plan).unwrap();
    let output = run(scratch.path(), "experiment plan.toml", 2);
    assert!(
        output.contains("plan.toml:7:21: unknown family") && output.contains("paths, predicates"),
        "{output}"
    );
}

#[test]
fn a_predicate_is_invented_from_the_roles_of_fields() {
    let text = "class Chain {
        static class Link { Link after, first; }
        //@ requires emp;
        static void build(int n) {
            Link head = new Link(), end = head;
            head.first = head;
            for (int i = 0; i < n; i++) { end.after = new Link(); end = end.after; end.first = head; }
            for (Link at = head; at != null; at = at.after) assert at.first == head;
        }
    }";
    let scratch = folder();
    fs::write(scratch.path().join("Chain.java"), text).unwrap();
    let program = Program::load(scratch.path().join("Chain.java")).unwrap();
    let mut options = Options::default();
    let result = heaplore::verify(&program, &options).unwrap().remove(0);
    assert_eq!(result.verdict, Verdict::Verified);
    let step = "x |-> Link{after: ?after, first: first} ** shape_Link(after, first, n - 1)";
    assert!(result.predicates[0].contains(step), "{:?}", result.predicates);

    options.rules = without("roles");
    assert_eq!(heaplore::verify(&program, &options).unwrap()[0].verdict, Verdict::Unknown);
}

#[test]
fn the_study_leaves_out_each_family() {
    let message = RuleSet::default().leave_out("").unwrap_err().to_string();
    let study = fs::read_to_string("experiments/paper.toml").unwrap();
    for family in message.split_once("the families are ").unwrap().1.split(", ") {
        assert!(study.contains(&format!("without = [\"{family}\"]")), "{family}");
    }
}

#[test]
fn the_learner_takes_the_advice_of_a_copy() {
    let program = Program::load("tests/programs/idioms/Loops.java").unwrap();
    let verdict = |rules: RuleSet| {
        let mut options = Options::default();
        options.method = Some("middle".into());
        options.rules = rules;
        heaplore::verify(&program, &options).unwrap().remove(0).verdict
    };
    let mut copied = without("segments");
    assert_eq!(verdict(copied.clone()), Verdict::Unknown);
    copied.add_file("rules/segments.dl").unwrap();
    assert_eq!(verdict(copied), Verdict::Verified);
}

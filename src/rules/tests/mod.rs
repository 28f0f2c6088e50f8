mod naive;
mod predicates;

use fastrand::Rng;
use proptest::prelude::*;

use super::compiled::{Compiled, EXAMPLES, STOCK};
use super::*;
use crate::front::Diagnostic;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() }
}

/// All tables for a few random graphs.
fn derived<'r>(rules: &'r RuleSet, seed: u64) -> Database<'r> {
    let (mut database, mut rng) = (Database::new(rules, rules.relations.indices()), Rng::with_seed(seed));
    let [node, int, data, x, y, z, m, n, next, prev] =
        ["Node", "int", "data", "x", "y", "z", "m", "n", "next", "prev"]
            .map(|name| database.symbols.intern(name));
    let list = database.symbols.intern("List");
    database.insert(Base::Linked, &[node]);
    for graph in 0..3 {
        let cells = rng.i64(0..7);
        database.insert(Base::Graph, &[graph]);
        for variable in [x, y, z] {
            database.insert(Base::Variable, &[graph, variable, node]);
            database.insert(Base::Points, &[graph, variable, rng.i64(0..=cells)]);
        }
        database.insert(Base::Outer, &[graph, z]);
        database.insert(Base::Path, &[graph, y, x, next]);
        for variable in [m, n] {
            database.insert(Base::Variable, &[graph, variable, int]);
            database.insert(Base::Value, &[graph, variable, rng.i64(-3..5)]);
        }
        for cell in 1..=cells {
            database.insert(Base::Cell, &[graph, cell, if rng.u8(0..5) == 0 { list } else { node }]);
            database.insert(Base::Owned, &[graph, cell]);
            if rng.u8(0..5) > 0 {
                database.insert(Base::Needed, &[graph, cell]);
            }
            database.insert(Base::Data, &[graph, cell, data, rng.i64(-3..5)]);
            database.insert(Base::Field, &[graph, cell, next, rng.i64(0..=cells)]);
            database.insert(Base::Field, &[graph, cell, prev, rng.i64(-cells..=cells).max(0)]);
        }
    }
    database.derive().unwrap();
    database
}

fn with(text: &str) -> Result<RuleSet, Diagnostic> {
    RuleSet::default().with_file("my.dl".as_ref(), text, None)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_shipped_files_give_the_same_tables_compiled_and_loaded(seed: u64) {
        let compiled = RuleSet::default().with_compiled(EXAMPLES);
        let load = |rules: RuleSet, file: &Compiled| rules.with_file(file.name.as_ref(), file.text, None).unwrap();
        let loaded = STOCK.iter().chain(EXAMPLES).fold(RuleSet::base(), load);
        let (ours, theirs) = (derived(&loaded, seed), derived(&compiled, seed));
        for relation in compiled.relations.indices() {
            prop_assert_eq!(ours.table(relation), theirs.table(relation));
        }
    }
}

#[test]
fn every_shipped_relation_has_rows_in_those_graphs() {
    let rules = RuleSet::default().with_compiled(EXAMPLES);
    let databases: Vec<Database> = (0..50).map(|seed| derived(&rules, seed)).collect();
    for (id, relation) in rules.relations.iter_enumerated().filter(|(id, _)| id.is_derived()) {
        assert!(databases.iter().any(|database| !database.rows(id).is_empty()), "{relation}");
    }
}

#[test]
fn each_fault_is_reported_at_its_line() {
    let faults = [
        ("r(g, x) <-- pionts(g, x, _);", "unknown relation `pionts`"),
        ("s(g, x) <-- points(g, x, _);", "declare it with `relation s(...);`"),
        (
            "r(g, x) <-- value(g, x, 7 as f64 as i64);",
            "only casts to integer types are supported, not to `f64`",
        ),
        ("r(g, x) <-- value(g, x, 7 as banana);", "not to `banana`"),
        ("r(g, x) <-- value(g, x, 1.5);", "numbers are whole"),
        ("r(g, x) <-- value(g, x, 1e3);", "not a whole number"),
        ("r(g, x) <-- (points(g, x, _) || value(g, x, _));", "alternatives are written `(p | q)`"),
        ("r(g, x) <-- (points(g, x, _) | graph(g));", "`x` is unbound"),
        ("r(g, x) <-- value(g, x, ?v);", "patterns are not supported"),
        ("r(g, x) <-- variable(g, x, “Node”);", "a curly quotation mark"),
        ("r(g, x) <-- variable(g, x, \"a\tb\");", "no room for a tab"),
        ("/* open", "this comment is not closed"),
        (&format!("r(g, x) <-- r(g, x){};", ", (graph(g) | graph(g))".repeat(9)), "over 256 choices"),
        ("r(g, x) <-- points(g, x);", "`points(Graph, Var, Cell)` has 3 columns, not 2"),
        ("r(g, c) <-- points(g, _, c);", "expected a value of type `Var`, found a value of type `Cell`"),
        ("r(g, x) <-- value(g, x, \"one\");", "expected a value of type `i64`, found a string"),
        ("r(g, x) <-- points(g, x, c), if c + 1 > 0;", "expected a value of type `i64`"),
        ("r(g, x) <-- value(g, x, v), if v;", "expected a condition"),
        ("r(g, y) <-- points(g, x, _);", "`y` is unbound"),
        ("r(g, x) <-- !is_null(g, x), points(g, x, _);", "`g` is unbound"),
        ("r(g, _) <-- graph(g);", "`_` can only be"),
        ("r(g, x) <-- points(g, x, _), !r(g, x);", "a cycle through negation: `r` depends on `r`"),
        ("r(g, x) <-- value(g, x, _), agg n = count() in r(g, _);", "a cycle through an aggregate"),
        ("r(g, x) <-- value(g, x, _), agg n = mean(v) in value(g, _, v);", "the aggregators are"),
        ("r(g, x) <-- value(g, x, v), agg n = sum(v) in value(g, _, v);", "`v` must be new"),
        ("r(g, x) <-- value(g, x, v), let v = 1;", "`v` is already bound"),
        ("r(g, x) :- points(g, x, _).", "write `<--` for Soufflé's `:-`"),
        ("r(g, x) <-- points(g, x, _).", "a rule ends with `;`"),
        (".decl s(x: number)", "is `relation r(i64);` here"),
        ("r(g, x) <-- alias(g, x, y), x != y;", "a comparison follows `if`"),
        ("r(g, x) <-- points(g, x, _)", "the file ends where"),
        ("r(g, x) <-- value(g, x, 99999999999999999999);", "does not fit in 64 bits"),
        ("is_null(g, x) <-- r(g, x);", "`is_null` is not declared in this file"),
        ("relation reach(Graph);", "`reach(Graph, Cell, Cell)` is already declared"),
        ("relation s(Graph, bool);", "the types of columns are"),
        ("lattice s(Graph, i64);", "lattices are not supported"),
        ("feature r(x, y);", "needs a relation `r(Graph, Var, Var)`"),
        ("feature r(x) means \"x ==\";", "this meaning is not a formula"),
        (&format!("r(g, x) <-- value(g, x, {}1);", "(".repeat(100_000)), "limit of 500 tokens"),
    ];
    for (line, message) in faults {
        let error = with(&format!("relation r(Graph, Var);\n// A comment.\n{line}")).unwrap_err();
        assert!(error.line == 3 && error.message.contains(message), "{error}");
    }
}

#[test]
fn the_forms_of_ascent_give_its_rows() {
    for (rules, rows) in [
        ("r(a) <-- s(a, b) if a < b let c = b + 1 if c == 3;", "1"),
        ("{r(a), r(b),} <-- s(a, b,);", "1 2 5"),
        ("r(a) <-- s(a, a + 1);", "1"),
        ("r(a) <-- (s(a, 2) | s(_, a), if a > 1);", "1 2"),
        ("r(a) <-- s(a, true);", "5"),
        ("r(1_000), r(0xff), r(0b11u8), r(0o10);", "3 8 255 1000"),
        ("r(i) <-- for i in 0..3;", "0 1 2"),
        ("r(i * j) <-- for i in 2..=3, for j in [1, 10];", "2 3 20 30"),
        (
            "r(300 as u8), r(200 as i8), r(-1 as u32), r(7 as usize), r((1 < 2) as i64);",
            "-56 1 7 44 4294967295",
        ),
        ("/* r(1); /* r(2); */ r(3); */ r(4); /* rules/*.dl */ r(5);", "4 5"),
        ("relation on(); on(); r(1) <-- on(); r(2) <-- !on();", "1"),
    ] {
        let rules =
            with(&format!("relation r(i64,); relation s(i64, i64); s(1, 2); s(2, 2); s(5, 1); {rules}"))
                .unwrap();
        let table = derived(&rules, 0).table(rules.find("r").unwrap());
        assert_eq!(table.rows.concat().join(" "), rows);
    }
}

#[test]
fn rules_without_a_fixed_point_reach_the_limit() {
    for rule in [
        "n(a + 1) <-- n(a);",
        "n(a) <-- for a in 0..9223372036854775807, if a < 0;",
        "n(a * 1000 + b * 30 + c) <-- n(a), n(b), n(c);",
    ] {
        let rules = with(&format!("relation n(i64);\nn(1);\n{rule}")).unwrap();
        let error = Database::new(&rules, rules.find("n")).derive().unwrap_err();
        assert!(error.line == 3 && error.message.contains("no fixed point within the limit"), "{error}");
    }
}

#[test]
fn a_faulty_file_leaves_the_set_as_it_was_and_a_repeated_one_changes_nothing() {
    let mut rules = RuleSet::default();
    let count = rules.relations.len();
    assert!(rules.load_text("a.dl".as_ref(), "relation r(Graph); r(g) <-- nothing(g);").is_err());
    assert_eq!(rules.relations.len(), count);
    for _ in 0..2 {
        rules.load_file("rules/paths.dl".as_ref()).unwrap();
        assert_eq!(rules.relations.len(), count + 1);
    }
}

#[test]
fn only_the_tables_that_are_asked_for_are_made() {
    let rules = RuleSet::default();
    let mut database = Database::new(&rules, rules.find("separate"));
    let [x, next] = ["x", "next"].map(|name| database.symbols.intern(name));
    database.insert(Base::Points, &[0, x, 1]);
    for cell in 1..=1000 {
        database.insert(Base::Cell, &[0, cell, x]);
        database.insert(Base::Field, &[0, cell, next, (cell + 1) % 1001]);
    }
    database.derive().unwrap();
    let rows = |name| database.rows(rules.find(name).unwrap()).len();
    assert_eq!([rows("reaches"), rows("reach"), rows("cell")], [1000, 0, 0]);
}

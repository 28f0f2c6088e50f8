use std::path::Path;

use super::*;
use crate::analysis::Options;
use crate::front;
use crate::ir::{Atom, Decl, Expr, ProcId, Program, Type, print};
use crate::learn::point::{Missing, Settings};
use crate::learn::shape::Sketch;
use crate::prove::Theory;
use crate::report::{State, Value};
use crate::rules::RuleSet;
use crate::run::{Generator, Heap, Input, Record, RunOptions, Runner};
use crate::tables::Activations;

/// An entry with what a learner borrows.
struct Subject {
    program: Program,
    entry: ProcId,
    rules: RuleSet,
}

impl Subject {
    fn new(program: Program, method: &str) -> Subject {
        let entry = program.procedures.position(|proc| proc.name == method && proc.is_entry()).unwrap();
        Subject { program, entry, rules: RuleSet::default() }
    }

    fn file(name: &str, method: &str) -> Subject {
        Subject::new(front::load(&Path::new("tests/programs").join(name)).unwrap(), method)
    }

    /// The method `main` of a class that has lists and a method `skip`.
    fn lists(members: &str, rules: &str) -> Subject {
        let text = format!(
            "class Node {{ int data; Node next;
             /*@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{{next: ?q}} ** sll(q, n - 1); @*/
             static void skip() {{}}
             {members} }}"
        );
        let mut subject = Subject::new(front::load_text("Node.java".as_ref(), &text).unwrap(), "main");
        subject.rules.load_text("my.dl".as_ref(), rules).unwrap();
        subject
    }

    fn with<T>(&self, settings: Settings, work: impl FnOnce(Learner, Vec<Input>) -> T) -> T {
        let Subject { program, entry, rules } = self;
        let contract = &program.procedures[*entry].contracts[0];
        let runner = Runner::new(program, *entry, contract, RunOptions::default());
        let inputs = Generator::new(program, *entry, contract, settings.seed).inputs(40);
        work(Learner::new(&Theory::until(program, None), *entry, contract, &runner, rules, settings), inputs)
    }

    fn points(&self, settings: Settings) -> Vec<Point> {
        self.with(settings, |mut learner, inputs| learner.learn(&inputs))
    }

    fn point(&self) -> Point {
        self.points(Settings::default()).remove(0)
    }
}

fn texts(points: Vec<Point>) -> Vec<String> {
    points
        .into_iter()
        .map(|point| point.invariant.map_or_else(|why| why.to_string(), |_| point.report.text))
        .collect()
}

fn figure1_input(m: i64, n: i64) -> Input {
    let program = front::load("examples/Figure1.java".as_ref()).unwrap();
    let (entry, main) = program.procedures.iter_enumerated().find(|(_, proc)| proc.is_entry()).unwrap();
    let input = Generator::new(&program, entry, &main.contracts[0], 0).inputs(1).remove(0);
    Input { args: vec![input.args[0], m, n], ..input }
}

#[test]
fn figure_1_has_the_published_invariants_under_every_seed() {
    let subject = Subject::file("paper/Figure1.java", "main");
    for seed in 1..=20 {
        let found = texts(subject.points(Settings { seed, ..Settings::default() }));
        assert_eq!(
            found,
            ["sll(x, ?a) && (x == null || a <= n)", "sll(x, ?a) ** sll(y, ?b) && a <= b"],
            "seed {seed}"
        );
    }
}

#[test]
fn invariants_read_like_the_contracts_around_them() {
    for (file, method, expected) in [
        ("paper/SinglyLinked.java", "append", "sll(x, n) ** sll(y, m)"),
        ("paper/SinglyLinked.java", "toDll", "forward(x, n)"),
        ("paper/DoublyLinked.java", "reverse", "dll(x, null, n)"),
        ("paper/SortedList.java", "insert", "sorted(x, n, lo)"),
        ("paper/SearchTree.java", "insert", "bst(t, n, lo, hi)"),
        ("paper/SortedCalls.java", "traverseInsertCase", "sorted(x, _) ** e |-> Node{next: null}"),
        ("paper/TreeCalls.java", "insertTraverseCase", "tree(x, null)"),
        ("paper/CyclicList.java", "clean", "cll(x, _)"),
        ("paper/Avl.java", "insert", "avl(t, n, h)"),
    ] {
        assert_eq!(Subject::file(file, method).point().report.text, expected);
    }
}

#[test]
fn without_mutation_nothing_shows_that_the_lengths_matter() {
    let points = Subject::file("paper/Figure1.java", "main")
        .points(Settings { mutation: false, ..Settings::default() });
    assert_eq!(texts(points)[1], "sll(x, _) ** sll(y, _)");
}

#[test]
fn a_point_tells_its_features_and_the_mutants_that_changed_it() {
    let point = Subject::file("paper/SinglyLinked.java", "append")
        .points(Settings { detail: true, ..Settings::default() })
        .remove(1);
    assert_eq!(point.report.families, ["predicate", "parameter"]);
    assert_eq!(point.report.features.len(), 3);
    let [first, .., last] = &point.report.history[..] else { panic!("mutation changes the first guess") };
    assert!(first.mutant.is_none() && last.mutant.is_some() && last.text == point.report.text);
    assert!(point.report.matrix.unwrap().rows.iter().any(|row| row.values.contains('N') && !row.passed));
}

#[test]
fn counterexamples_and_tests_outside_the_precondition_give_rows() {
    let subject = Subject::file("paper/Figure1.java", "main");
    subject.with(Settings { mutation: false, ..Settings::default() }, |mut learner, _| {
        let first = learner.learn(&[(0, 1), (0, 0), (1, 2), (1, 0)].map(|(m, n)| figure1_input(m, n)));
        let before = first[1].invariant.as_ref().unwrap().before;
        assert_eq!(texts(first)[1], "sll(x, ?a) ** sll(y, ?b) && a <= b");
        let record = Record { activations: false, points: vec![before - 1] };
        let snapshot = learner.runner.run(&figure1_input(-4, -2), &record).snapshots.remove(0);
        learner.add_counterexample(snapshot);
        assert_eq!(texts(learner.learn(&[]))[0], "sll(x, ?a) && (x == null || a <= n)");
    });
}

#[test]
fn the_depth_is_raised_where_a_field_matters() {
    let subject = Subject::lists(
        "//@ requires x |-> Node{data: ?v, next: ?q} ** sll(q, _) && v > 0;
         static void main(Node x) { skip(); skip(); assert x.data > 0; }",
        "",
    );
    let found = texts(subject.points(Settings { depth: 0, ..Settings::default() }));
    assert_eq!(found, ["x |-> Node{data: ?a, next: ?p} ** sll(p, _) && a > 0"]);
}

#[test]
fn a_pointer_that_may_be_null_gets_a_case_for_each_shape() {
    let subject = Subject::lists(
        "static class Box { int v; }
         //@ requires b == null || b |-> Box{};
         static void main(Box b) { skip(); skip(); if (b != null) b.v = 1; }",
        "",
    );
    assert_eq!(subject.point().report.text, "b |-> Box{} || b == null");
}

#[test]
fn an_overwritten_parameter_of_the_postcondition_is_named() {
    let subject = Subject::lists(
        "//@ ensures \\result == k + 1;\nstatic int main(int k) { k++; skip(); skip(); return k; }",
        "",
    );
    assert!(matches!(subject.point().invariant, Err(Missing::EntryValue(name)) if name == "k"));
}

/// The second list has to be at least twice as long as the first, which no octagon says.
const TWICE: &str = "//@ requires sll(x, ?n) ** sll(y, ?m) && m >= 2 * n;
    static void main(Node x, Node y) { skip(); walk(x, y); }
    static void walk(Node x, Node y) { if (x != null) walk(x.next, y.next.next); }";

fn twice(declaration: &str) -> Point {
    let rules = "relation length(Graph, Var, i64); relation twice(Graph, Var, Var);
        length(g, x, n) <-- instance(g, i, \"sll\", x), argument(g, i, \"n\", n);
        twice(g, x, y) <-- length(g, x, a), length(g, y, b), if 2 * a <= b;";
    Subject::lists(TWICE, &format!("{rules}\n{declaration}")).point()
}

#[test]
fn a_feature_with_a_meaning_becomes_part_of_the_formula() {
    let point = twice("feature twice(x, y) means \"sll(x, ?a) ** sll(y, ?b) && 2 * a <= b\";");
    assert_eq!(point.report.text, "sll(x, ?a) ** sll(y, ?b) && 2 * a <= b");
    assert!(point.unproved.is_empty() && point.warnings.is_empty());
}

#[test]
fn a_feature_without_a_meaning_or_with_a_wrong_one_is_unproved() {
    let point = twice("feature twice(x, y);");
    assert_eq!(point.report.text, "sll(x, _) ** sll(y, _) /* unproved: twice(x, y) */");
    let point = twice("feature twice(x, y) means \"sll(x, ?a) ** sll(y, ?b) && 3 * a <= b\";");
    assert_eq!(point.unproved, ["twice(x, y)"]);
    assert!(
        point.warnings[0].starts_with("my.dl:4: the meaning of `twice` differs from its rule"),
        "{:?}",
        point.warnings
    );
}

#[test]
fn a_numeric_feature_joins_the_octagons() {
    let point = twice(
        "relation double(Graph, Var, i64); double(g, x, 2 * n) <-- length(g, x, n);
         feature double(x) = d means \"sll(x, ?n) && d == 2 * n\";",
    );
    assert_eq!(point.report.text, "sll(x, ?a) ** sll(y, ?b) && 2 * a <= b");
}

#[test]
fn states_that_no_feature_tells_apart_are_shown() {
    let main =
        "//@ ensures true;\nstatic void main(int k) { int n = 2 * k; skip(); skip(); assert n % 2 == 0; }";
    let point = Subject::lists(main, "").point();
    let Err(Missing::Inseparable(pair)) = point.invariant else { panic!("{}", point.report.text) };
    let is_even = |state: &State| matches!(state.variables[0].value, Value::Int(n) if n % 2 == 0);
    assert!(is_even(&pair.passing) && !is_even(&pair.failing));
}

#[test]
fn a_list_of_small_cases_does_not_pass_for_an_invariant() {
    let point = twice("");
    assert!(matches!(point.invariant, Err(Missing::Inseparable(_))), "{}", point.report.text);
}

#[test]
fn an_entry_that_no_test_passes_has_no_invariant() {
    let subject = Subject::lists("//@ ensures false;\nstatic void main() { skip(); skip(); }", "");
    subject.with(Settings::default(), |mut learner, _| {
        let input = Input::new(Heap::default(), Vec::new(), Default::default());
        assert!(matches!(learner.learn(&[input])[0].invariant, Err(Missing::Unreached)));
    });
}

#[test]
fn the_tables_and_the_matrix_of_figure_1() {
    let subject = Subject::file("paper/Figure1.java", "main");
    let survey = subject.with(Settings { depth: 0, mutation: false, ..Settings::default() }, |learner, _| {
        let inputs = [(0, 1), (0, 0), (1, 2), (1, 0)].map(|(m, n)| figure1_input(m, n));
        learner.survey(&inputs, &subject.rules.select::<&str>(&[]).unwrap()).unwrap().remove(1)
    });
    let tables: String =
        survey.tables.iter().map(|table| format!("# {}\n{table}", table.file_name())).collect();
    insta::assert_snapshot!("figure_1_tables", tables);
    let column = |(at, name): (usize, &String)| {
        format!("{} {name}\n", survey.matrix.rows.iter().map(|row| &row.values[at..=at]).collect::<String>())
    };
    insta::assert_snapshot!(
        "figure_1_matrix",
        survey.matrix.features.iter().enumerate().map(column).collect::<String>()
    );
}

/// The texts of what the entry of `walk` lacks beside two lists, and all that was found there.
fn lacking(members: &str, rules: &str) -> (Vec<String>, Lacking) {
    let Subject { program, entry, rules } = &Subject::lists(members, rules);
    let proc = program.procedures.position(|proc| proc.name == "walk").unwrap();
    let contract = &program.procedures[*entry].contracts[0];
    let runner = Runner::new(program, *entry, contract, RunOptions::default());
    let mut activations = Activations::new(contract);
    for input in Generator::new(program, *entry, contract, 0).inputs(40) {
        let run = runner.run(&input, &Record { activations: true, points: Vec::new() });
        activations.add(program, &run, &input.logicals.raw, &[proc]);
    }
    let calls = &activations.tables(program, runner.checker(), rules, 96)[&proc];
    let mut sketch = Sketch::blank(calls.calls.iter().map(|call| call.entry).collect());
    for &param in &program.procedures[proc].params {
        let length = Expr::Logical(sketch.logicals.push(Decl::new(format!("n{}", param.index()), Type::Int)));
        sketch.heap.atoms.push(Atom::Instance { pred: 0usize.into(), args: vec![Expr::Var(param), length] });
    }
    let options = Options { rules: rules.clone(), detail: true, ..Options::default() };
    let start =
        Start { program, proc, sketch: &sketch, calls, activations: &activations, counterexample: None };
    let found = start.lacking(&options, None);
    let mut printer = print::Printer::new(program, Some(proc), &sketch.logicals);
    sketch.logicals.indices().for_each(|logical| printer.known(logical));
    (found.features.iter().map(|fact| printer.expr(fact)).collect(), found)
}

#[test]
fn the_entry_of_a_callee_shows_the_double_or_the_sum_that_it_needs() {
    let (facts, found) = lacking(TWICE, "");
    assert_eq!(facts, ["2 * n0 <= n1"]);
    assert!(found.report.history.len() > 1 && found.report.matrix.is_some());
    let sum = "//@ requires sll(x, ?n) ** sll(y, ?m) ** sll(z, ?k) && k >= n + m;
        static void main(Node x, Node y, Node z) { walk(x, y, z); }
        static void walk(Node x, Node y, Node z) {
            if (x != null) walk(x.next, y, z.next); else if (y != null) walk(x, y.next, z.next);
        }";
    assert_eq!(lacking(sum, "").0, ["n0 + n1 <= n2"]);
}

#[test]
fn a_triple_takes_a_rule_and_is_a_fact_only_if_that_has_a_meaning() {
    let thrice = TWICE.replace("2 * n", "3 * n").replace("y.next.next", "y.next.next.next");
    let rule = "relation length(Graph, Var, i64); relation thrice(Graph, Var, Var);
        length(g, x, n) <-- instance(g, i, \"sll\", x), argument(g, i, \"n\", n);
        thrice(g, x, y) <-- length(g, x, a), length(g, y, b), if 3 * a <= b;
        feature thrice(x, y)";
    let (facts, found) = lacking(&thrice, "");
    assert!(found.inseparable.is_some(), "{facts:?}");
    let (facts, found) = lacking(&thrice, &format!("{rule};"));
    assert!(facts.is_empty() && found.unproved == ["thrice(x, y)"], "{facts:?}");
    let meant = format!("{rule} means \"sll(x, ?a) ** sll(y, ?b) && 3 * a <= b\";");
    assert_eq!(lacking(&thrice, &meant).0, ["3 * n0 <= n1"]);
}

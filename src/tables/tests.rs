use super::*;
use crate::facts::{Graph, Vocabulary};
use crate::front;
use crate::ir::{ClassId, Decl, Expr, Program, Type, VarId, words};
use crate::learn::point::{Reach, overview};
use crate::learn::sheet::Sheet;
use crate::rules::{RuleSet, relevant_variables};
use crate::run::{Cell, Checker, Heap, Status};

fn figure1() -> Program {
    front::load("examples/Figure1.java".as_ref()).unwrap()
}

fn node(program: &Program) -> ClassId {
    program.classes.position(|class| class.name == "Node").unwrap()
}

/// The variables `x` and `y`, at separate lists of these lengths.
fn two_lists(program: &Program, lengths: [i64; 2]) -> Graph {
    let (mut heap, class) = (Heap::default(), node(program));
    let mut cons =
        |next, data| heap.allocate(Cell { class, status: Status::Owned, fields: vec![data, next].into() });
    let roots = lengths.map(|length| (1..=length).fold(0, &mut cons)).to_vec();
    Graph { heap, roots }
}

fn x_and_y(program: &Program) -> Vocabulary {
    let root = |(at, name)| (Expr::Var(VarId::new(at)), Decl::new(name, Type::Ref(node(program))));
    Vocabulary::new(program, ["x", "y"].into_iter().enumerate().map(root), 1)
}

#[test]
fn the_heaps_behind_the_published_rows_give_the_published_values() {
    let columns = "x == null; y == null; x |-> Node{}; y |-> Node{}; x == y; x != y; sll(x, _); sll(y, _); \
        x |-> Node{} ** y |-> Node{}; x |-> Node{} ** sll(y, _); sll(x, _) ** y |-> Node{}; sll(x, _) ** sll(y, _); \
        A > 0; B > 0; A < 0; B < 0; A == 0; B == 0; A + B > 0; A - B > 0; A - B < 0; A + B < 0; \
        A + B == 0; A - B == 0; A - B == 0; A + B == 0";
    let columns = columns.replace('A', "sll(x, _).n").replace('B', "sll(y, _).n");
    let (program, rules) = (figure1(), RuleSet::default());
    let checker = Checker::new(&program);
    let mut tables = Tables::new(&program, &checker, &rules, x_and_y(&program));
    let ids = [[0, 1], [0, 0], [1, 2], [1, 0]].map(|lengths| tables.add(two_lists(&program, lengths)));
    let reach = Reach { constants: vec![0], ..Reach::default() };
    let matrix = overview(&mut tables, &ids.map(|id| (id, true)), &[], &reach).unwrap();
    let column = |name| matrix.features.iter().position(|feature| feature == name).expect(name);
    let published = Sheet::read("tests/data/paper-matrix.csv".as_ref()).unwrap();
    for (row, expected) in matrix.rows.iter().zip(&published.rows) {
        let found: String = columns.split("; ").map(column).map(|at| &row.values[at..=at]).collect();
        assert_eq!(found, (0..26).map(|at| if expected.ones[at] { '1' } else { '0' }).collect::<String>());
    }
}

#[test]
fn graphs_that_differ_in_addresses_or_garbage_are_one() {
    let (program, rules) = (figure1(), RuleSet::default());
    let checker = Checker::new(&program);
    let mut tables = Tables::new(&program, &checker, &rules, x_and_y(&program));
    let plain = tables.add(two_lists(&program, [1, 2]));
    let mut other = two_lists(&program, [2, 1]);
    other.roots.reverse();
    other.heap.allocate(other.heap.cells[0].clone());
    assert_eq!(tables.add(other.clone()), plain);
    tables.exact = true;
    assert_ne!(tables.add(other), plain);
}

#[test]
fn a_list_of_a_thousand_cells_has_its_length() {
    let (program, rules) = (figure1(), RuleSet::default());
    let checker = Checker::new(&program);
    let mut tables = Tables::new(&program, &checker, &rules, x_and_y(&program));
    tables.add(two_lists(&program, [1000, 3]));
    let tables = tables.tables(&rules.select(&["argument"]).unwrap(), 0).unwrap();
    assert_eq!(tables[0].to_string(), "0\t0\tn\t1000\n0\t1\tn\t3\n");
}

#[test]
fn the_slice_of_figure_1_is_the_published_one() {
    let program = figure1();
    let (entry, main) = program.procedures.iter_enumerated().find(|(_, proc)| proc.is_entry()).unwrap();
    let names =
        |vars: &Vec<VarId>| vars.iter().map(|&var| &*main.vars[var].name).collect::<Vec<_>>().join(" ");
    let mut slices: Vec<String> =
        relevant_variables(&program, entry, &main.contracts[0]).iter().map(names).collect();
    slices.dedup();
    assert_eq!(slices, ["m n", "n x", "x y"]);
}

#[test]
fn a_meaning_is_typed_against_the_program() {
    let mut rules = RuleSet::default();
    let text = "relation long(Graph, Var, i64); feature long(x) = d means \"sll(x, d) && d > 1\";
                relation ring(Graph, Var); feature ring(x) means \"ssl(x)\";";
    rules.load_text("my.dl".as_ref(), text).unwrap();
    let program = figure1();
    let [misfit] = &rules.warnings(&program)[..] else { panic!("one meaning does not fit") };
    assert!(
        misfit.starts_with("my.dl:2: ")
            && misfit.ends_with("there is no predicate `ssl`; did you mean `sll`?"),
        "{misfit}"
    );
}

const CONTENTS: &str = r"class Node { int data; Node next; /*@
    pred keys(Node x, \seq<int> s, \set<Node> c) = x == null && s == [] && c == {}
        || x |-> Node{data: ?k, next: ?q} ** keys(q, ?t, ?d) && s == [k] ++ t && c == d + {x}; @*/ }";

/// The variables `x`, `s` and `c`, which have the types of the parameters of `keys`.
fn with_contents<'p>(program: &'p Program, checker: &'p Checker, rules: &'p RuleSet) -> Tables<'p> {
    let params = program.predicates.raw[0].params().iter().cloned();
    let roots = (0..).map(|at| Expr::Var(VarId::new(at))).zip(params);
    let mut tables = Tables::new(program, checker, rules, Vocabulary::new(program, roots, 0));
    // The list has the keys 2 and 1, and `c` has its last cell, which is at address 1 until it is renumbered.
    let Graph { heap, roots } = two_lists(program, [2, 0]);
    let roots = vec![roots[0], words::word(&[7, 5]).unwrap(), words::word(&[1]).unwrap()];
    tables.add(Graph { heap, roots });
    tables
}

#[test]
fn collections_are_rows_of_elements_and_never_numbers() {
    let (program, rules) = (front::load_text("Node.java".as_ref(), CONTENTS).unwrap(), RuleSet::default());
    let checker = Checker::new(&program);
    let mut tables = with_contents(&program, &checker, &rules);
    for (relation, rows) in [
        ("value", ""),
        ("argument", ""),
        ("element", "0 0 s 0 2,0 0 s 1 1,"),
        ("element_cell", "0 0 c 0 1,0 0 c 1 2,"),
        ("element_count", "0 0 c 2,0 0 s 2,"),
        ("var_element", "0 s 0 7,0 s 1 5,"),
        ("var_element_cell", "0 c 0 2,"),
    ] {
        let table = tables.tables(&rules.select(&[relation]).unwrap(), 0).unwrap()[0].to_string();
        assert_eq!(table.replace('\t', " ").replace('\n', ","), rows, "{relation}");
    }

    let id = tables.ids()[0];
    assert_eq!(tables.variable_rows(id).len(), 1);
    let state = tables.state(id);
    assert!(state.to_string().starts_with("x = #1, s = [7, 5], c = {#2}, "), "{state}");
    assert_eq!(
        serde_json::to_string(&state.variables[1..]).unwrap(),
        r#"[{"name":"s","value":{"seq":[7,5]}},{"name":"c","value":{"set":[{"cell":2}]}}]"#
    );
    let reach = Reach { constants: vec![0, 1], ..Reach::default() };
    let features = overview(&mut tables, &[(id, true)], &[], &reach).unwrap().features;
    assert!(["s == []", "c == {}"].iter().all(|name| features.contains(&name.to_string())), "{features:?}");
    let mut numeric = features.iter().filter(|name| name.contains(" 0") || name.contains(" 1"));
    assert!(numeric.all(|name| !name.replace("\\size(s)", "").replace("\\size(c)", "").contains(['s', 'c'])));
    assert!(features.contains(&"\\size(s) == 0".to_string()), "{features:?}");
}

#[test]
fn rules_read_elements_or_take_the_name_for_themselves() {
    let program = front::load_text("Node.java".as_ref(), CONTENTS).unwrap();
    let checker = Checker::new(&program);
    let mut rules = RuleSet::default();
    let text = r#"relation total(Graph, Var, i64); relation wrong(Graph);
        total(g, x, n) <-- instance(g, i, "keys", x), agg n = sum(k) in element(g, i, "s", _, k);
        wrong(g) <-- argument(g, _, "s", _);"#;
    rules.load_text("new.dl".as_ref(), text).unwrap();
    let text = r#"relation element(Graph, i64); element(g, k) <-- data(g, _, "data", k);"#;
    rules.load_text("old.dl".as_ref(), text).unwrap();
    let tables = with_contents(&program, &checker, &rules);
    let found = tables.tables(&rules.select(&["total", "element"]).unwrap(), 0).unwrap();
    assert_eq!([found[0].to_string(), found[1].to_string()], ["0\tx\t3\n", "0\t1\n0\t2\n"]);
    let [warning] = &rules.warnings(&program)[..] else { panic!("one rule looks in the wrong relation") };
    assert!(warning.ends_with("it is in the relation `element`"), "{warning}");
}

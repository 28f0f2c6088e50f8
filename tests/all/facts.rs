//! Fact folders of other tools: nothing in them is dropped or misread in silence.

use std::fs;

use crate::outputs::{folder, heaplore};

const LIST: [(&str, &str); 3] = [
    ("f/points.facts", "1\tx\t1\n1\ty\t2\n"),
    ("f/field.facts", "1\t1\tnext\t2\n1\t2\tnext\t0\n"),
    ("f/cell.facts", "1\t1\tNode\n1\t2\tNode\n"),
];

/// The warnings for some files, and one of the files that are written.
fn import(files: &[(&str, &str)], flags: &str, output: &str) -> (String, String) {
    let folder = folder(files);
    let run = heaplore(&folder, &format!("features --facts f --out o {flags}"));
    assert_eq!(run.status, 0, "{}", run.stderr);
    (run.stderr, fs::read_to_string(folder.path().join("o").join(output)).unwrap())
}

#[test]
fn a_file_that_is_not_read_is_named() {
    for (name, cause) in [
        ("f/values.facts", "`values.facts` is not read: no relation is called `values`"),
        ("f/value.tsv", "`value.tsv` is not read: its name would have to be `value.facts`"),
        ("f/label.facts.txt", "its name would have to be `label.facts`"),
        ("f/reach.facts", "the built-in rules derive `reach`"),
    ] {
        let (warnings, _) = import(&[&LIST[..], &[(name, "")]].concat(), "", "reach.csv");
        assert!(warnings.contains(cause) && warnings.lines().count() == 1, "{warnings}");
    }
    let others = [("f/Graph.java", ""), ("f/reach.csv", ""), ("f/._points.facts", "")];
    assert_eq!(import(&[&LIST[..], &others].concat(), "", "reach.csv").0, "");
    let run = heaplore(&folder(&[("f/pointz.facts", "1\tx\t1")]), "features --facts f --out o");
    assert!(run.status == 2 && run.stderr.contains("`pointz.facts` is not read"), "{}", run.stderr);
}

#[test]
fn a_relation_of_a_rule_file_takes_facts_with_or_without_rules() {
    let rules = "relation tainted(Graph, Var); relation r(Graph, Cell); relation s(Graph, Cell);
        r(g, c) <-- tainted(g, x), reaches(g, x, c); r(g, c) <-- s(g, c); s(g, c) <-- r(g, c);";
    let table = |more: &[(&str, &str)]| {
        import(&[&LIST[..], &[("r.dl", rules)], more].concat(), "--rules r.dl --relation r", "r.csv")
    };
    assert_eq!(table(&[("f/tainted.facts", "1\ty\n")]), (String::new(), "1\t2\n".into()));
    let (warnings, rows) = table(&[("f/s.facts", "1\t7\n")]);
    assert!(warnings.contains("`tainted` has no rule") && rows == "1\t7\n", "{warnings}{rows}");
}

#[test]
fn facts_that_lack_their_cell_instance_or_graph_get_a_warning() {
    assert!(import(&LIST[..2], "", "reach.csv").0.contains("such as cell 1 of graph 1; `reach`"));
    assert_eq!(import(&LIST[..2], "--relation reaches", "reaches.csv").0, "");
    let more = [("f/argument.facts", "1\t4\tn\t2\n"), ("f/label.facts", "1\tpositive\n9\tnegative\n")];
    let (warnings, _) = import(&[&LIST[..], &more].concat(), "", "matrix.csv");
    assert!(warnings.contains("instance 4 of graph 1") && warnings.contains("graph 9"), "{warnings}");
}

#[test]
fn the_numbering_of_instances_does_not_change_a_row() {
    let files = [
        ("f/points.facts", "1\tx\t0\n2\tx\t0\n"),
        ("f/instance.facts", "1\t0\tlseg\tx\n1\t1\tlseg\tx\n2\t0\tlseg\tx\n2\t1\tlseg\tx\n"),
        ("f/argument.facts", "1\t0\tn\t0\n1\t1\tn\t3\n2\t0\tn\t3\n2\t1\tn\t0\n"),
        ("f/label.facts", "1\tpositive\n2\tpositive\n"),
    ];
    let (warnings, matrix) = import(&files, "", "matrix.csv");
    let lines: Vec<_> = matrix.lines().collect();
    assert!(lines[0].contains("lseg(x).n == 0") && lines[1] == lines[2], "{matrix}");
    assert!(warnings.contains("the least, for `lseg(x).n`"), "{warnings}");
}

#[test]
fn the_limit_on_numbers_is_named() {
    let arguments: String = (10..76).map(|at| format!("1\t0\tn{at}\t1\n")).collect();
    let more = [
        ("f/instance.facts", "1\t0\tp\tx"),
        ("f/argument.facts", &arguments),
        ("f/label.facts", "1\tpositive"),
    ];
    let (warnings, matrix) = import(&[&LIST[..], &more].concat(), "", "matrix.csv");
    assert!(
        warnings.contains("at most 64 numbers, and there are 66; those from `p(x).n74` on"),
        "{warnings}"
    );
    assert!(matrix.contains("p(x).n73") && !matrix.contains("p(x).n74"));
}

#[test]
fn names_are_read_as_souffle_reads_them() {
    let rows = "1\t\tNode\n1\t\"x\"\tNode\n1\tx\t\n";
    let (warnings, table) = import(&[("f/variable.facts", rows)], "--relation variable", "variable.facts");
    assert_eq!(table, rows);
    assert!(warnings.contains("variable.facts:2: quotation marks are part of a name"), "{warnings}");
}

#[test]
fn a_name_in_a_rule_that_the_program_lacks_leads_to_the_one_that_it_has() {
    let source = "class A { static class Node { Node next; }
        //@ requires list(x, ?n);
        static void f(Node x) { g(x); g(x); }
        static void g(Node x) {} }";
    let rules = "relation r(Graph, Var);\nr(g, x) <-- instance(g, _, \"list\", x),\nfield(g, _, \"nxt\", _);
        feature r(x) means \"list(x, _)\";";
    let folder = folder(&[("A.java", source), ("r.dl", rules)]);
    for line in ["verify A.java --rules r.dl", "features A.java --rules r.dl --out o"] {
        let run = heaplore(&folder, line);
        let said = run.stdout + &run.stderr;
        for hint in [
            "r.dl:2: the program has no predicate `list`, so no row matches; write `list_Node`",
            "r.dl:3: the program has no field `nxt`, so no row matches; did you mean `next`?",
        ] {
            assert_eq!(said.matches(hint).count(), 1, "{said}");
        }
    }
}

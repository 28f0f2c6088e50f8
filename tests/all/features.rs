//! `heaplore features` and `heaplore learn`, and the same through the library.

use std::fs;
use std::path::Path;

use heaplore::{Error, Options, Program};

use crate::cli::{command, finish};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A scratch folder with Figure 1, the published matrix and the example rules.
pub fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for path in
        ["examples/Figure1.java", "tests/data/paper-matrix.csv", "examples/rules/cycles.dl"].map(Path::new)
    {
        fs::copy(Path::new(ROOT).join(path), folder.path().join(path.file_name().unwrap())).unwrap();
    }
    folder
}

pub fn run(folder: &Path, line: &str, status: i32) -> String {
    let run = finish(&mut command(folder, line));
    assert_eq!(run.status, status, "{line}: {}", run.stderr);
    run.stdout + &run.stderr
}

#[test]
fn learn_prints_the_published_regions() {
    let folder = folder();
    assert!(
        run(folder.path(), "learn paper-matrix.csv", 0).contains("regions: {f12,f1}, {f12,f21}, {f12,f24}\n")
    );
    let text = fs::read_to_string(folder.path().join("paper-matrix.csv")).unwrap();
    let saved = text.lines().take(5).map(|line| line.replace(',', ";").to_uppercase() + "\r\n\r\n");
    fs::write(folder.path().join("four.csv"), format!("\u{feff}{}", saved.collect::<String>())).unwrap();
    let json: serde_json::Value =
        serde_json::from_str(&run(folder.path(), "learn four.csv --format json", 0)).unwrap();
    assert_eq!(json["regions"], serde_json::json!([["F1"], ["F4"]]));
}

#[test]
fn learn_names_two_rows_that_it_cannot_separate() {
    let folder = folder();
    fs::write(folder.path().join("m.csv"), "a,label\n0,positive\n\n1,negative\n").unwrap();
    assert!(
        run(folder.path(), "learn m.csv", 3)
            .contains("positive row on line 2 and 0 in the negative row on line 4")
    );
}

#[test]
fn written_facts_give_the_same_tables_when_they_are_read_back() {
    let scratch = folder();
    let folder = scratch.path();
    run(folder, "features Figure1.java --rules cycles.dl --out first", 0);
    run(folder, "features --facts first/Figure1.main/line-17 --rules cycles.dl --out second", 0);
    for name in ["separate.csv", "reach.csv", "cyclic.csv"] {
        let [first, second] =
            ["first/Figure1.main/line-17", "second"].map(|at| fs::read(folder.join(at).join(name)).unwrap());
        assert!(first == second && !first.is_empty(), "{name}");
    }
    for matrix in ["first/Figure1.main/line-17", "second"] {
        assert!(run(folder, &format!("learn {matrix}/matrix.csv"), 0).contains("sll(x"));
    }
}

#[test]
fn faults_in_facts_rules_and_names_are_errors() {
    let scratch = folder();
    let folder = scratch.path();
    fs::write(folder.join("bad.dl"), "relation r(Graph);\nr(g) <-- grahp(g);").unwrap();
    assert!(
        run(folder, "verify Figure1.java --rules bad.dl", 2)
            .contains("bad.dl:2:10: unknown relation `grahp`")
    );
    assert!(
        run(folder, "features Figure1.java --relation nothing --out o", 2)
            .contains("unknown relation `nothing`")
    );
    assert!(run(folder, "features Figure1.java --method nothing --out o", 2).contains("no entry is named"));
    assert!(run(folder, "features --facts . --out o", 2).contains("there are no facts here"));
    fs::write(folder.join("points.facts"), "0\tx\tnull\r\n0\ty\tn1\r\n").unwrap();
    assert!(
        run(folder, "features --facts . --out o", 2).contains("points.facts:2:1: a column of type `Cell`")
    );
    assert!(!folder.join("o").exists());
}

#[test]
fn the_library_gives_tables_of_added_rules() {
    let program = Program::load(Path::new(ROOT).join("examples/Figure1.java")).unwrap();
    let mut options = Options::default();
    options.rules.add_file(Path::new(ROOT).join("examples/rules/sharing.dl")).unwrap();
    let surveys = heaplore::survey(&program, &options, &["degree"]).unwrap();
    assert_eq!(surveys.iter().map(|survey| survey.line).collect::<Vec<_>>(), [16, 17, 21, 21, 28, 28]);
    assert!(surveys[1].tables[0].rows.iter().any(|row| row[1..] == ["x.next", "1"]));
    assert!(surveys[1].matrix.features.contains(&"unshared(x)".to_string()));
    assert!(matches!(heaplore::survey(&program, &options, &["nothing"]), Err(Error::UnknownRelation(_))));
    assert!(matches!(options.rules.add_text("a.dl", "\nrelation"), Err(Error::Source { line: 2, .. })));
}

#[test]
fn tables_that_an_earlier_run_left_are_named() {
    let folder = folder();
    for _ in 0..2 {
        assert!(!run(folder.path(), "features Figure1.java --out t", 0).contains("warning"));
    }
    let said = run(folder.path(), "features Figure1.java --out t --relation reach --seed 4", 0);
    assert!(said.contains("points.facts") && !said.contains("reach.csv"), "{said}");
}

#[test]
fn an_unknown_entry_names_the_features_that_lack_a_meaning() {
    let folder = folder();
    let rules = "relation r(Graph, Var);\nr(g, x) <-- points(g, x, _);\nfeature r(x);";
    fs::write(folder.path().join("r.dl"), rules).unwrap();
    let said =
        |flags, status| run(folder.path(), &format!("verify Figure1.java --rules r.dl {flags}"), status);
    assert!(said("--no-learned-contracts", 3).contains("the feature `r`") && !said("", 0).contains("`r`"));
}

#[test]
fn learn_puts_a_loose_heading_in_brackets() {
    let folder = folder();
    for (heading, operand) in [("a || b", "(a || b)"), ("a ==> b", "(a ==> b)"), ("p(a || b)", "p(a || b)")] {
        let text = format!("{heading},c,label\n1,1,positive\n0,1,negative\n1,0,negative\n");
        fs::write(folder.path().join("m.csv"), text).unwrap();
        assert!(run(folder.path(), "learn m.csv", 0).contains(&format!("formula: {operand} && c\n")));
    }
}

#[test]
fn learn_has_its_warnings_and_errors_in_json_too() {
    let folder = folder();
    for (text, key, message) in [
        ("a,,label\n1,1,positive\n0,0,negative\n", "warnings", "column 2 has no heading"),
        ("a,label\n1,\n", "errors", "`label` is empty"),
    ] {
        fs::write(folder.path().join("m.csv"), text).unwrap();
        let run = finish(&mut command(folder.path(), "learn m.csv --format json"));
        let problem = &crate::outputs::document(&run)[key][0];
        assert!(problem["message"].as_str().unwrap().contains(message) && run.stderr.contains(message));
    }
}

#[test]
fn loops_and_callees_have_tables_in_which_the_provers_counterexamples_are_rows() {
    let program = Program::load("examples/tutorial/Words.java").unwrap();
    let surveys = heaplore::survey(&program, &Options::default(), &["needed", "instance"]).unwrap();
    let points: Vec<&str> = surveys.iter().map(|survey| survey.point.as_str()).collect();
    assert_eq!(points, ["line-15", "loop-16-entry", "loop-16-exit"]);
    for survey in &surveys[1..] {
        assert!(survey.tables.iter().all(|table| !table.rows.is_empty()), "{}", survey.point);
        assert_eq!(survey.tables[2].rows.len(), survey.matrix.rows.len());
    }
    // No test fails, so a failing row is the prover's.
    assert!(surveys[1].matrix.rows.iter().any(|row| !row.passed));

    let scratch = folder();
    let printed = run(scratch.path(), "features Figure1.java --relation guard --out o", 0);
    assert!(
        printed.contains("o/Figure1.main/createSLL-") && printed.contains("-exit: 2 tables"),
        "{printed}"
    );
    let rounds = fs::read_to_string(scratch.path().join("o/Figure1.main/line-17/rounds.txt")).unwrap();
    assert!(rounds.contains("sll(x, "), "{rounds}");
}

#[test]
fn a_report_shows_the_tables_of_a_loop_that_is_not_proved() {
    let scratch = folder();
    fs::copy("examples/tutorial/Words.java", scratch.path().join("Words.java")).unwrap();
    run(scratch.path(), "verify Words.java --report r.html", 3);
    let html = fs::read_to_string(scratch.path().join("r.html")).unwrap();
    for part in ["At the entry of the loop at line 16", "At the exit of", "needed(Graph, Cell)", "sll(to, _)"]
    {
        assert!(html.contains(part), "{part}");
    }
}

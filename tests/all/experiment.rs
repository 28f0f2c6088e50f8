//! `heaplore experiment`, and the method of the paper alone.

use std::fs;
use std::path::Path;

use heaplore::{Options, Program, Verdict, verify};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::cli::{Run, command, finish};

const SOURCE: &str = "class T {
    //@ ensures \\result == 1;
    static int right() { return 1; }
    //@ ensures \\result == 1;
    static int right(int n) { return 1; }
    //@ ensures \\result == 1;
    static int wrong() { return 2; }
}";

const PLAN: &str = "format = 1\nseeds = [7, 1, 2, 3]\n[[suite]]\nname = \"S\"\nprograms = [\"src\"]\n";

/// A folder with `study/e.toml` and its program.
fn study(plan: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("study/src")).unwrap();
    fs::write(folder.path().join("study/src/T.java"), SOURCE).unwrap();
    fs::write(folder.path().join("study/e.toml"), plan).unwrap();
    folder
}

fn experiment(folder: &TempDir, flags: &str) -> Run {
    finish(&mut command(folder.path(), &format!("experiment study/e.toml {flags}")))
}

/// If the change is meant, `heaplore experiment experiments/small.toml > experiments/small.md` stores it.
#[test]
fn the_small_experiment_gives_its_stored_results() {
    let line = "experiment experiments/small.toml --compare experiments/small.md";
    let run = finish(&mut command(Path::new(env!("CARGO_MANIFEST_DIR")), line));
    assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_configuration_can_be_strict() {
    let configurations =
        "[[configuration]]\nname = \"plain\"\n[[configuration]]\nname = \"wrapping\"\nstrict = true\n";
    let folder = study(&format!("{}{configurations}", PLAN.replace("[7, 1, 2, 3]", "1")));
    let source = "class T { /*@ ensures \\result > a; @*/ static int next(int a) { return a + 1; } }";
    fs::write(folder.path().join("study/src/T.java"), source).unwrap();
    let table = experiment(&folder, "--format csv").stdout;
    assert!(table.contains("with a bug,plain,0,1") && table.contains("with a bug,wrapping,1,1"), "{table}");
}

#[test]
fn the_papers_study_can_be_read() {
    let root = env!("CARGO_MANIFEST_DIR").replace('\\', "/");
    let plan = include_str!("../../experiments/paper.toml")
        .replace("\"../", &format!("\"{root}/"))
        .replace("seeds = 20", "seeds = 1")
        .replace("timeout = 3600", "method = \"SinglyLinked.clean\"")
        .replace("timeout = 10", "method = \"SinglyLinked.clean\"");
    let run = experiment(&study(&plan), "");
    for row in [
        "| SinglyLinked.clean | 0/1 | 1/1 | 1/1 | 1/1 |",
        "| ListCalls, 3 calls | 0/18 |  |",
        "| 0/110 | 1/1 |",
    ] {
        assert!(run.stdout.contains(row), "{row}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn configurations_are_columns_for_any_number_of_jobs() {
    let configurations = "[[configuration]]\nname = \"all\"\ntimeout = 30\n\
        [[configuration]]\nname = \"blind\"\nfind_bugs = false\nmethod = \"wrong\"\nseeds = 2";
    let folder = study(&format!("{PLAN}{configurations}"));
    let run = experiment(&folder, "--format json --jobs 1");
    assert_eq!((run.status, &run.stdout), (0, &experiment(&folder, "--format json --jobs 3").stdout));
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    let share = |count: u32, of: u32| json!({"count": count, "of": of});
    let verified = json!([
        {"label": "T.right", "cells": [share(4, 4), null]},
        {"label": "T.right (2)", "cells": [share(4, 4), null]},
        {"label": "T.wrong", "cells": [share(0, 4), share(0, 2)]},
        {"label": "All", "cells": [share(8, 12), share(0, 2)]},
    ]);
    assert_eq!(document["tables"][1]["rows"], verified);
    assert_eq!(
        document["tables"][3]["rows"],
        json!([{"label": "T.wrong", "cells": ["bug: 1-3, 7", "unknown: 1-2"]}])
    );
    assert!(
        !run.stdout.contains("illiseconds")
            && experiment(&folder, "--timings").stdout.contains("Milliseconds")
    );
}

#[test]
fn a_difference_from_the_stored_results_is_shown_and_fails() {
    let folder = study(PLAN);
    assert_eq!(experiment(&folder, "--out old").status, 0);
    assert_eq!(fs::read_dir(folder.path().join("old")).unwrap().count(), 8);
    let stored = fs::read_to_string(folder.path().join("old/results.md")).unwrap();
    fs::write(folder.path().join("old/results.md"), format!("\u{feff}{}", stored.replace('\n', "\r\n")))
        .unwrap();
    let statuses = || {
        ["md", "csv", "tex", "json"]
            .map(|end| experiment(&folder, &format!("--compare old/results.{end}")).status)
    };
    assert_eq!(statuses(), [0; 4]);
    fs::write(folder.path().join("study/src/T.java"), SOURCE.replace("return 2", "return 1")).unwrap();
    assert_eq!(statuses(), [1; 4]);
    let difference = experiment(&folder, "--compare old/results.md").stdout;
    assert!(
        difference.contains("\n-| T.wrong | 0/4 |\n") && difference.contains("\n+| T.wrong | 4/4 |\n"),
        "{difference}"
    );
    let run = experiment(&folder, "--compare old/results.md --out old");
    assert!(run.status == 2 && run.stderr.contains("this is an input"), "{}", run.stderr);
}

#[test]
fn names_stay_text() {
    let folder = study(&format!("{PLAN}[[configuration]]\nname = \"=a|b,\\n\\\"<i>\\\" \\\\x{{50%}} [_]\""));
    for (format, name) in [
        ("markdown", r#"| =a\|b, "\<i\>" \\x{50%} \[\_\] |"#),
        ("csv", r#"Summary,Seeds,"'=a|b, ""<i>"" \x{50%} [_]",4,"#),
        ("latex", r#"& =a\textbar{}b, "\textless{}i\textgreater{}" \textbackslash{}x\{50\%\} {[}\_{]} \\"#),
        ("json", r#"["=a|b,\n\"<i>\" \\x{50%} [_]"]"#),
    ] {
        let run = experiment(&folder, &format!("--format {format}"));
        assert!(run.stdout.contains(name), "{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let with = |lines: &str| format!("{PLAN}[[configuration]]\nname = \"c\"\n{lines}");
    for (plan, cause) in [
        (
            PLAN.replace("format = 1", "format = 2\nnew = true"),
            "e.toml:1:10: this heaplore reads only format 1",
        ),
        (PLAN.replace("format = 1", ""), "starts with `format = 1`"),
        (PLAN.replace("[7, 1, 2, 3]", "0"), "e.toml:2:9: there have to be from 1 to 10000 seeds"),
        (PLAN.replace("[7, 1, 2, 3]", "\"1..3\""), "e.toml:2:9: expected a number of seeds"),
        (PLAN.replace("\"src\"", ""), "e.toml:5:12: a suite needs"),
        (PLAN.replace("src", "Missing.java"), "Missing.java: cannot read"),
        (PLAN.replace("[[suite]]", "[suite]"), "e.toml:3:2: write `[[suite]]`"),
        (format!("{PLAN}[configuration]\nname = 'a'\n[configuration]\n"), "write `[[configuration]]`"),
        (PLAN.replace("format = 1", "format\u{a0}= 1"), "e.toml:1:7: this is a no-break space (U+00A0)"),
        (PLAN.replace("name = ", "name =\u{a0}"), "e.toml:4:7: this is a no-break space"),
        (PLAN.replace("\"S\"", "“S”"), "e.toml:4:8: this is a curly quotation mark"),
        (PLAN.replace("src", "src\\T.java"), "write `/` between the folders"),
        (PLAN.replace("src", "src\\tree"), "write `/` between the folders"),
        ("format = 1".into(), "missing field `suite`"),
        (with("mutations = false"), "e.toml:8:1: unknown field `mutations`"),
        (with("depth = 99"), "e.toml:8:9: expected a number from 0 to 8"),
        (with("timeout = nan"), "e.toml:8:11: expected a number from"),
        (with("rules = [\"missing.dl\"]"), "missing.dl: cannot read"),
        (with("method = \"none\""), "`c` names no entry"),
        (with("[[configuration]]\nname = \"c\""), "e.toml:9:8: this name is empty or is used twice"),
    ] {
        let run = experiment(&study(&plan), "");
        assert!(
            run.status == 2 && run.stdout.is_empty() && run.stderr.contains(cause),
            "{plan}\n{}",
            run.stderr
        );
    }
}

#[test]
fn each_warning_is_given_once_and_is_no_part_of_the_results() {
    let configurations =
        ["a", "b"].map(|name| format!("[[configuration]]\nname = '{name}'\nrules = ['r.dl']\n"));
    let folder = study(&(PLAN.replace("[7, 1, 2, 3]", "2") + &configurations.concat()));
    let write = |name: &str, text: &str| fs::write(folder.path().join("study").join(name), text).unwrap();
    write("r.dl", "relation t(Graph, Var);\nt(g, x) <-- points(g, x, _);\nfeature t(x) means \"nosuch(x)\";");
    write("src/T.java", &format!("/** @ensures false; */\n{}", include_str!("../../examples/Figure1.java")));
    let run = experiment(&folder, "--format json --out old");
    for warning in ["r.dl:3: the meaning of `t` does not fit", "T.java:1: "] {
        assert_eq!(run.stderr.matches(warning).count(), 1, "{}", run.stderr);
    }
    assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["warnings"].as_array().unwrap().len(), 2);
    write("src/T.java", include_str!("../../examples/Figure1.java"));
    assert_eq!(experiment(&folder, "--compare old/results.json").status, 0);
    write("r.dl", "\nrelation");
    let document: Value = serde_json::from_str(&experiment(&folder, "--format json").stdout).unwrap();
    assert_eq!(document["errors"][0]["line"], 2);
}

#[test]
fn without_learned_contracts_only_inductive_triples_are_proved() {
    let result = |file: &str, method: &str| {
        let mut options = Options::default();
        (options.learn_contracts, options.method) = (false, Some(method.into()));
        let program =
            Program::load(format!("{}/tests/programs/{file}.java", env!("CARGO_MANIFEST_DIR"))).unwrap();
        verify(&program, &options).unwrap().remove(0)
    };
    let append = result("paper/SinglyLinked", "append");
    assert_eq!((append.verdict, append.obligations.len()), (Verdict::Verified, 3));
    assert!(append.contracts[0].text.starts_with("requires sll(x, ?"), "{:?}", append.contracts);
    // The accumulator is null in the triple, and not in the recursive call.
    assert_eq!(result("paper/SinglyLinked", "reverse").verdict, Verdict::Unknown);
    assert_eq!(result("paper/Figure1", "main").verdict, Verdict::Unknown);
}

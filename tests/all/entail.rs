//! `heaplore entail` as users call it.

use std::process::Command;

const EXAMPLE: &str = include_str!("../../examples/segments.smt2");

/// The exit status, standard output and standard error for a script.
fn entail(script: &str, flags: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.smt2"), script).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_heaplore"));
    command.current_dir(&folder).args(["entail", "p.smt2"]).args(flags).env_remove("CLICOLOR_FORCE");
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

#[test]
fn each_question_gets_a_line() {
    assert_eq!(entail(EXAMPLE, &["--timeout", "600"]), (0, "sat\nunsat\n".into(), String::new()));
}

#[test]
fn a_model_is_shown_in_comments() {
    let script = "(declare-sort L 0) (declare-heap (L Int)) (declare-const x L) (declare-const n Int)
        (assert (and (< 6 n 8) (pto x n))) (check-sat)";
    let (_, stdout, _) = entail(script, &["--model", "--timeout", "600"]);
    assert_eq!(stdout, "; x = @1\n; n = 7\n; @1 |-> {value = 7}\nsat\n");
}

#[test]
fn an_unsupported_construct_is_unknown_and_is_named() {
    let (status, stdout, stderr) =
        entail("(check-sat)\n(assert (wand true true))\n(check-sat)", &["--timeout", "600"]);
    assert_eq!((status, &*stdout), (3, "sat\nunknown\n"));
    assert!(stderr.starts_with("warning: p.smt2:2:9: `wand` is not supported"), "{stderr}");
}

#[test]
fn a_mistake_is_an_error_and_nothing_is_answered() {
    let (status, stdout, stderr) = entail("(check-sat)\n(assert y)", &[]);
    assert_eq!((status, &*stdout), (2, ""));
    assert!(stderr.starts_with("error: p.smt2:2:9: `y` is not declared"), "{stderr}");
}

#[test]
fn no_time_is_unknown() {
    let (status, stdout, stderr) = entail(EXAMPLE, &["--timeout", "1e-12"]);
    assert_eq!((status, &*stdout), (3, "unknown\nunknown\n"));
    assert!(stderr.contains("the time limit"), "{stderr}");
}

#[test]
fn the_standards_other_forms_mean_what_it_says() {
    let header = "(declare-sort L 0) (declare-heap (L Int)) (declare-const x L) (declare-const n Int)
        (declare-const p Bool) (define-const two Int 2)";
    for (holds, contradiction) in [
        ("(as emp L Int)", "(not (_ emp L Int))"),
        ("(xor p p p)", "(not p)"),
        ("(xor p true true false true)", "p"),
        ("((_ divisible 3) n)", "(< (- 3) n 0)"),
        ("(not ((_ divisible 3) n))", "(= n (- 6))"),
        ("(! (> n two) :named large)", "(not large)"),
    ] {
        let script = format!("{header} (assert {holds}) (check-sat) (assert {contradiction}) (check-sat)");
        assert_eq!(
            entail(&script, &["--timeout", "600"]),
            (0, "sat\nunsat\n".into(), String::new()),
            "{holds}"
        );
    }
}

#[test]
fn every_command_gets_its_response_in_order() {
    let script = "(set-option :produce-models true) (echo \"a \"\"b\"\"\") (check-sat)\n(get-model)
        (set-option :regular-output-channel \"x\") (get-info :name) (set-option :print-success true)
        (assert false) (check-sat) (exit) (echo \"never\")";
    let (status, stdout, stderr) = entail(script, &["--timeout", "600"]);
    let lines = "\"a \"\"b\"\"\"\nsat\nunsupported\nunsupported\n(:name \"heaplore\")\nsuccess\nsuccess\nunsat\nsuccess\n";
    assert_eq!((status, &*stdout), (0, lines));
    assert!(
        stderr.starts_with("warning: p.smt2:2: this `get-model` is not supported; `--model`"),
        "{stderr}"
    );
}

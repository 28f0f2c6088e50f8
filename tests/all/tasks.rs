//! Tasks in the format of SV-COMP.

use std::fs;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::acceptance::heaplore;

const PROPERTIES: &str = "properties:\n  - property_file: ../valid-assert.prp\n";

/// The line of the last assertion of tests/tasks/exact.
fn last_assertion() -> usize {
    let text = fs::read_to_string("tests/tasks/exact/Main.java").unwrap();
    1 + text.lines().position(|line| line.trim() == "assert false;").unwrap()
}

/// The result for a task whose `main` has this body, in which `V` is the `Verifier`.
fn result_with(body: &str, options: &Options) -> EntryResult {
    let folder = tempfile::tempdir().unwrap();
    let body = body.replace("V.", "org.sosy_lab.sv_benchmarks.Verifier.");
    let main = format!(
        "public class Main {{
            static <T extends Comparable<T>> int order(T a, T b) {{ return a.compareTo(b); }}
            public static void main(String[] args) {{ {body} }}
        }}"
    );
    fs::write(folder.path().join("Main.java"), main).unwrap();
    let common = fs::canonicalize("tests/tasks/common").unwrap();
    // The expected verdict is wrong for half of these tasks.
    let task =
        format!("input_files: ['{}', Main.java]\n{PROPERTIES}    expected_verdict: true\n", common.display());
    fs::write(folder.path().join("task.yml"), task).unwrap();
    let mut results = verify(&Program::load(folder.path().join("task.yml")).unwrap(), options).unwrap();
    assert_eq!(results.len(), 1);
    results.remove(0)
}

fn verdict(body: &str) -> Verdict {
    result_with(body, &Options::default()).verdict
}

#[test]
fn a_counterexample_shows_its_choices_as_java() {
    for (body, shown) in [
        ("int n = V.nondetInt(); V.assume(n > 0); assert n + 1 > 0;", "2147483647"),
        (r#"assert !V.nondetString().equals("a\"\n\u00e9");"#, r#""a\"\n\u00e9""#),
        ("assert !V.nondetString().isEmpty();", r#""""#),
        (r#"assert !("<" + V.nondetString()).equals("<" + "x") || "x".isEmpty();"#, r#""x""#),
        ("assert V.nondetFloat() != 0.1f;", "0.1f"),
        ("assert V.nondetDouble() != -2.5;", "-2.5"),
        ("double x = V.nondetDouble(); assert x == x;", "Double.NaN"),
        (r#"switch (V.nondetString()) { case "go": assert false; default: }"#, r#""go""#),
    ] {
        let result = result_with(body, &Options::default());
        let example = result.counterexample.as_ref().unwrap_or_else(|| panic!("{body}: {result:#?}"));
        assert_eq!(example.choices[0].value.to_string(), shown, "{body}");
    }
    let (status, json) = heaplore(&["verify", "tests/tasks/greeting.yml", "--format", "json"]);
    assert!(status == 1 && json.contains(r#""\"Dr. \"""#), "{json}");
}

#[test]
fn each_proof_has_a_twin_that_the_prover_refuses() {
    let mut blind = Options::default();
    blind.find_bugs = false;
    for (right, wrong) in [
        ("int n = V.nondetInt(); V.assume(n > 0); assert n > 0;", "int n = V.nondetInt(); assert n > 0;"),
        ("assert V.nondetString().length() >= 0;", "assert V.nondetString().length() > 0;"),
        ("assert V.nondetString() + 1 != null;", "assert V.nondetString().equals(V.nondetString());"),
        // An exception that nothing catches ends the run, and one that is caught does not.
        (
            "V.nondetString().charAt(-1); assert false;",
            "try { V.nondetString().charAt(0); } catch (RuntimeException e) { assert false; }",
        ),
        (
            "try { Long.parseLong(V.nondetString()); } catch (NullPointerException e) { assert false; }",
            "try { Long.parseLong(V.nondetString()); } catch (IllegalArgumentException e) { assert false; }",
        ),
        (
            "assert V.nondetString().toCharArray().length >= 0;",
            "assert V.nondetString().toCharArray().length > 0;",
        ),
        (
            "Object o = null; try { String s = (String) o; } catch (ClassCastException e) { assert false; }",
            "Object o = V.nondetString(); assert ((String) o).isEmpty();",
        ),
        (
            "new java.io.PrintWriter(System.out) { public void print(int n) { assert n == 1; } }.print(1);",
            "java.io.PrintWriter w = new java.io.PrintWriter(System.out) { public void print(int n) { assert n == 1; } };
             w.print(2);",
        ),
        ("assert (byte) V.nondetDouble() < 128;", "assert (int) V.nondetDouble() < 128;"),
    ] {
        assert_eq!(result_with(right, &blind).verdict, Verdict::Verified, "{right}");
        assert_eq!(result_with(wrong, &blind).verdict, Verdict::Unknown, "{wrong}");
        assert_eq!(verdict(wrong), Verdict::Bug, "{wrong}");
    }
}

#[test]
fn no_bug_rests_on_what_a_run_does_not_know() {
    for body in [
        // Some of these would fail if the words of strings were compared.
        r#"assert order("a", "b") < 0 && order("b", "c") < 0 && order("c", "d") < 0 && order("d", "e") < 0;"#,
        r#"assert order("a", "zz") < 0 && order("B", "a") < 0 && order("", "a") < 0;"#,
        r#"String a = "x"; assert a == "x";"#,
        r#"String a = "x"; assert new String(a) != a;"#,
        r#"assert "\u00c9".toLowerCase().equals("\u00e9");"#,
        r#"double x = 1e10; assert new StringBuilder().append(x).toString().equals("1.0E10");"#,
        // Whether this holds depends on the last bit of a result.
        "double x = 0.5; assert Math.sin(x) != 0.479425538604203;",
        "float x = V.nondetFloat(); assert x != 0.1;",
        "assert V.nondetString() != null && (args.length == 0 || !args[0].isEmpty() || args[0].length() == 0);",
    ] {
        assert_ne!(verdict(body), Verdict::Bug, "{body}");
    }
}

#[test]
fn what_a_print_writer_inherits_is_not_run() {
    for body in [
        "new java.io.PrintWriter(System.out) { public void print(int n) { assert false; } }.println(1);",
        "new java.io.PrintWriter(System.out) { void test() { assert out == null; } }.test();",
        "new java.io.PrintWriter(System.out) { public void flush() { super.flush(); } }.flush();",
        "new java.io.PrintWriter((java.io.Writer) null); assert false;",
        "new java.io.PrintWriter((java.io.Writer) null) {}; assert false;",
        "class W extends java.io.PrintWriter { W() { super((java.io.Writer) null); } } new W(); assert false;",
    ] {
        assert_eq!(verdict(body), Verdict::Unknown, "{body}");
    }
}

#[test]
fn code_that_a_jvm_runs_unasked_is_not_overlooked() {
    let state = "class S { static int x; static <T> T as(Object o) { return (T) o; } }";
    for body in [
        "interface I { int K = S.x = 2; void r(); default void d() {} } I i = () -> {}; assert S.x == 0;",
        "enum E { A; static { S.x = 2; } } E e = null;
         try { switch (e) { case A: } } catch (NullPointerException n) {} assert S.x == 0;",
        "try { String s = S.as(1); } catch (ClassCastException e) { assert false; }",
    ] {
        let result = result_with(&format!("{state} {body}"), &Options::default());
        assert_eq!(result.verdict, Verdict::Unknown, "{body}");
    }
}

#[test]
fn runs_compute_strings_and_floating_point_numbers() {
    let (status, text) = heaplore(&["verify", "tests/tasks/exact.yml"]);
    assert!(
        status == 1 && text.contains(&format!("line {}: the assertion is false", last_assertion())),
        "{text}"
    );
}

#[cfg(feature = "external-tools")]
#[test]
fn a_jvm_fails_at_the_same_assertion() {
    let output =
        std::process::Command::new("java").args(["-ea", "tests/tasks/exact/Main.java"]).output().unwrap();
    let trace = String::from_utf8_lossy(&output.stderr);
    let top = trace.lines().find(|line| line.starts_with("\tat ")).unwrap_or_default();
    assert!(top.ends_with(&format!("Main.main(Main.java:{})", last_assertion())), "{trace}");
}

#[test]
fn a_malformed_description_is_an_error_that_names_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a", "class Main { void main() {} }"), ("b", "class Main {}"), ("empty", "")] {
        fs::create_dir(folder.path().join(name)).unwrap();
        if !text.is_empty() {
            fs::write(folder.path().join(name).join("Main.java"), text).unwrap();
        }
    }
    let with_inputs = |inputs: &str| format!("{PROPERTIES}input_files: {inputs}\n");
    for (text, cause) in [
        (String::new(), "do not have `valid-assert.prp`"),
        ("- 1\n- 2\n".into(), "do not have `valid-assert.prp`"),
        (
            "input_files: a\nproperties:\n  - property_file: other.prp\n".into(),
            "do not have `valid-assert.prp`",
        ),
        ("input_files: [a\n".into(), "this is not YAML"),
        ("[".repeat(10_000), "this is not YAML"),
        ("#".repeat(20_000), "at most 16384 bytes"),
        ("a: [&a 1, &b 2, &c 3, &d 4, &e 5]".into(), "at most 4 anchors"),
        (with_inputs("a") + "options: {language: C}", "only tasks in Java"),
        (with_inputs("[[a]]"), "has to be a path"),
        (with_inputs("missing"), "`missing` of the `input_files` does not exist"),
        (with_inputs("empty"), "hold no `Main.java`"),
        (with_inputs("[a, b]"), "more than one `Main.java`"),
        (with_inputs("a"), "starts at `Main.main(String[])`"),
    ] {
        let path = folder.path().join("task.yml");
        fs::write(&path, &text).unwrap();
        let (_, printed) = heaplore(&["verify", path.to_str().unwrap()]);
        assert!(printed.starts_with("error") && printed.contains(cause), "{cause}: {printed}");
    }
}

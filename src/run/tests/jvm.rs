//! The interpreter and the reproducers against a real JVM.

use std::process::{Command, Output};

use super::super::reproducer::Reproducer;
use super::super::reproducer::script::{Script, compilation, java_file, literal};
use super::*;

const FAST_START: [&str; 2] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

/// Writes a source file into `folder`, which is also the class path, and runs it with the JDK's launcher.
fn java(folder: &Path, file_name: &str, text: &str, args: &[&Path]) -> Output {
    let path = folder.join(file_name);
    std::fs::write(&path, text).unwrap();
    let mut command = Command::new("java");
    command.args(FAST_START).arg("-cp").arg(folder).arg(path).args(args);
    command.output().expect("these tests need a JDK")
}

fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr[..]].concat()).into_owned()
}

/// A method that runs `input` and prints how the JVM differs from the interpreter. There is none for a run
/// that is inconclusive.
fn comparison(entry: Entry, runner: &Runner, input: &Input) -> Option<String> {
    let run = runner.run_wrapping(input);
    if matches!(run.outcome, Outcome::Inconclusive(_)) {
        return None;
    }
    let mut script = Script::new(runner, input, &run);
    script.expect_ending(&run);
    script.expect_state(input, &run);
    let case = literal(&format!("{}{:?}: ", entry.name, input.args));
    let verdict =
        format!("System.err.println(h.differences.isEmpty() ? \"agrees\" : {case} + h.differences);");
    Some(format!("(Harness h) throws Exception {{ {} {verdict} }}", script.lines.join(" ")))
}

/// Compares `count` inputs of each entry, and a third as many random graphs, in one JVM. The runs of the entries
/// that are `left_out` say nothing.
fn assert_agreement(programs: &[Program], count: usize, left_out: &[&str]) {
    let (mut members, mut main, mut total) = (String::new(), String::new(), 0);
    for (index, program) in programs.iter().enumerate() {
        let mut cases = Vec::new();
        for entry in entries(program).filter(|entry| !left_out.contains(&entry.name)) {
            let (runner, mut generator, before) =
                (entry.runner().unmonitored(), entry.generator(), cases.len());
            let inputs = [generator.inputs(count), generator.random(count / 3)].concat();
            cases.extend(inputs.iter().filter_map(|input| comparison(entry, &runner, input)));
            assert!(
                cases.len() - before > inputs.len() / 2,
                "too few runs of {} can be compared",
                entry.name
            );
        }
        let methods: String =
            (0..).zip(&cases).map(|(n, case)| format!("static void c{n}{case}\n")).collect();
        let calls: String = (0..cases.len()).map(|n| format!("c{n}(new Harness(loader));")).collect();
        let sources: Vec<String> = program.files.iter().map(|file| file.text.clone()).collect();
        let run = format!("ClassLoader loader = {}; {calls}", compilation(program, &sources));
        members += &format!(
            "static class P{index} {{ {methods} static void run(String[] args) throws Exception {{ {run} }} }}\n"
        );
        main += &format!("P{index}.run(args);");
        total += cases.len();
    }
    members += &format!("public static void main(String[] args) throws Exception {{ {main} }}");
    let folder = tempfile::tempdir().unwrap();
    let output = java(folder.path(), "Compare.java", &java_file("", "Compare", &members), &[]);
    let report = String::from_utf8_lossy(&output.stderr);
    let (agreed, others): (Vec<&str>, Vec<&str>) = report.lines().partition(|line| *line == "agrees");
    assert!(output.status.success() && agreed.len() == total, "{}", others.join("\n"));
}

#[test]
fn external_jvm_agrees_on_the_acceptance_programs() {
    let mut programs = correct_programs();
    programs.extend(["bugs/Wrong.java", "bugs/Deep.java"].map(|file| load(&acceptance(file))));
    assert_agreement(&programs, 9, &[]);
}

#[test]
fn external_jvm_agrees_on_evaluation_order_and_operators() {
    let program = front::load_text(Path::new("Corners.java"), include_str!("Corners.java"));
    assert_agreement(&[program.unwrap_or_else(|error| panic!("{error}"))], 45, &[]);
}

#[test]
fn external_jvm_agrees_on_subclasses_exceptions_static_fields_and_arrays() {
    let names = ["ArrayAccess", "Catching", "ClassTests", "Dispatch", "Each", "RecordsAndEnums"];
    let programs = names.map(|name| load(&acceptance(&format!("twins/{name}.java"))));
    let left_out =
        ["badAnything", "badCovariance", "badEquals", "badFillType", "badScope", "badUnowned", "badVague"];
    assert_agreement(&programs, 6, &left_out);
    // A random graph gives no static field, so too few of its runs could be compared.
    assert_agreement(
        &["twins/StaticFields.java", "constructs/Loops.java"].map(|it| load(&acceptance(it))),
        2,
        &left_out,
    );
}

#[test]
fn external_jvm_agrees_with_the_contracts_of_the_collections() {
    assert_agreement(
        &["library/Calls.java", "library/Sorting.java"].map(|name| load(&acceptance(name))),
        12,
        &[],
    );
}

fn first_reproducer(entry: Entry) -> Reproducer {
    reproducer(&entry.runner(), &entry.refute(&entry.generator().inputs(100)).unwrap()).unwrap()
}

#[test]
fn external_reproducers_show_every_wrong_entry() {
    assert_reproduced("bugs/Wrong.java", 12);
}

#[test]
fn external_reproducers_show_wrong_contents() {
    let output = assert_reproduced("contents/Wrong.java", 14);
    assert!(output.contains("at entry, s = [") && output.contains("at entry, m = {"), "{output}");
}

/// Runs a reproducer for each of the `count` entries of a file, and gives what they print.
fn assert_reproduced(file: &str, count: usize) -> String {
    let program = load(&acceptance(file));
    let folder = tempfile::tempdir().unwrap();
    let (mut files, mut calls) = (Vec::new(), String::new());
    // Each has a harness of its own, so each gets a package, and one JVM can run them all.
    for (index, entry) in entries(&program).enumerate() {
        let Reproducer { file_name, text } = first_reproducer(entry);
        calls += &format!("shown += p{index}.{}.run(args);", file_name.trim_end_matches(".java"));
        files.push(folder.path().join(file_name));
        std::fs::write(&files[index], format!("package p{index};\n{text}")).unwrap();
    }
    let compiled = Command::new("javac")
        .args(FAST_START.map(|flag| format!("-J{flag}")))
        .arg("-d")
        .arg(folder.path())
        .args(&files)
        .output()
        .unwrap();
    assert!(compiled.status.success(), "{}", printed(&compiled));
    let main = format!("int shown = 0; {calls} System.exit(shown);");
    let driver =
        format!("class All {{ public static void main(String[] args) throws Exception {{ {main} }} }}");
    let output = java(folder.path(), "All.java", &driver, &[]);
    assert_eq!(output.status.code(), Some(count as i32), "{}", printed(&output));
    assert_eq!(printed(&output).matches("Reproduced: Wrong.java:").count(), count);
    printed(&output)
}

#[test]
fn external_reproducer_builds_a_long_list() {
    let program = parse(&long::counting(19_000));
    let f = entry(&program, "f");
    let found = replay(&f.runner(), &long::input(&program, 20_000)).unwrap();
    let Reproducer { file_name, text } = reproducer(&f.runner(), &found).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let output = printed(&java(folder.path(), &file_name, &text, &[]));
    assert!(output.contains("result = 20000") && output.contains("Reproduced: "), "{output}");
    assert!(output.lines().count() < 100);
}

#[test]
fn external_reproducer_keeps_text_as_text_and_notices_a_fix() {
    let source = |test: &str| {
        format!(
            "package p; // \"\"\" \\\\u000a */ \t\u{e9}\u{1f600} {}\r\npublic class Odd {{
                private final int n;
                private Odd() {{ throw new IllegalStateException(); }}
                private void f(long k) {{}}
                //@ requires this |-> Odd{{}};
                private void f(int k) {{ assert {test}; }}
            }}",
            "x".repeat(70_000)
        )
    };
    let program = front::load_text(Path::new("Odd.java"), &source("n != k")).unwrap();
    let Reproducer { file_name, text } = first_reproducer(entry(&program, "f"));
    assert!(text.is_ascii());
    let folder = tempfile::tempdir().unwrap();
    let broken = java(folder.path(), &file_name, &text, &[]);
    assert!(
        printed(&broken).contains("java.lang.AssertionError\n\tat p.Odd.f(Odd.java:7)"),
        "{}",
        printed(&broken)
    );
    let path = folder.path().join("Odd.java");
    std::fs::write(&path, source("true").replace(|c: char| !c.is_ascii(), "")).unwrap();
    let fixed = java(folder.path(), &file_name, &text, &[&path]);
    assert!(fixed.status.success() && printed(&fixed).contains("Not reproduced"), "{}", printed(&fixed));
}

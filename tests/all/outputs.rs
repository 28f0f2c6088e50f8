//! Warnings and input errors in every form of output, and what code scanning needs of SARIF.

use std::fs;

use heaplore::{Options, Program};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::cli::{Run, command, finish};

/// Line 3 is no annotation, so it gets a warning.
const DOUBTFUL: &str = "class A {
    //@ requires emp;
    /** @ensures that the result is one */
    static int zero() { return 0; }
    static int one() { return 1; }
}";

const DEEP: &str = "class Deep {
    //@ requires emp;
    static void start() { down(3000); }
    static void down(int n) { assert n > 0; down(n - 1); }
    //@ requires emp;
    static void bounce() { ping(100); }
    static void ping(int n) { assert n > 0; pong(n - 1); }
    static void pong(int n) { ping(n); }
}";

/// A scratch folder with these files.
pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

pub fn heaplore(folder: &TempDir, line: &str) -> Run {
    finish(&mut command(folder.path(), line))
}

pub fn document(run: &Run) -> Value {
    serde_json::from_str(&run.stdout).expect(&run.stderr)
}

/// Asserts that standard error, JSON, SARIF and HTML all have a message of this level, and gives it as JSON.
fn everywhere(folder: &TempDir, line: &str, level: &str) -> Value {
    let run = heaplore(folder, &format!("{line} --format json --report r.html"));
    let problem = document(&run)[format!("{level}s")][0].clone();
    let text = problem["message"].as_str().unwrap_or_else(|| panic!("{line}: {}", run.stdout));
    let lead = text.split(|c: char| "{[<'\"".contains(c)).next().unwrap();
    assert!(lead.len() > 10 && run.stderr.contains(text), "{line}: {}", run.stderr);
    assert!(fs::read_to_string(folder.path().join("r.html")).unwrap().contains(lead), "{line}");
    fs::remove_file(folder.path().join("r.html")).unwrap();
    let sarif = document(&heaplore(folder, &format!("{line} --format sarif")));
    let notes = sarif["runs"][0]["invocations"][0]["toolExecutionNotifications"].as_array().unwrap();
    let is_it =
        |note: &Value| note["level"] == level && note["message"]["text"].as_str().unwrap().contains(lead);
    assert!(notes.iter().any(is_it), "{line}: {notes:?}");
    problem
}

#[test]
fn a_warning_is_in_every_output_of_every_command() {
    let folder = folder(&[("A.java", DOUBTFUL)]);
    for name in ["verify", "check", "infer"] {
        let warning = everywhere(&folder, &format!("{name} A.java"), "warning");
        assert_eq!((&warning["file"], &warning["line"]), (&json!("A.java"), &json!(3)));
        assert!(heaplore(&folder, &format!("{name} A.java")).stdout.contains("; 1 input warning"));
    }
    for line in ["features A.java --out o", "export A.java --to hip --out o"] {
        assert_eq!(heaplore(&folder, line).stderr.matches("warning: A.java:3: ").count(), 1, "{line}");
    }
}

#[test]
fn a_file_with_no_entry_keeps_its_warning_and_is_pointed_to_infer() {
    let folder = folder(&[("A.java", &DOUBTFUL.replace("//@ requires emp;", ""))]);
    assert_eq!(everywhere(&folder, "verify A.java", "warning")["line"], 3);
    everywhere(&folder, "verify A.java", "error");
    for line in ["verify A.java --annotate o", "features A.java --out o", "export A.java --to hip --out o"] {
        let run = heaplore(&folder, line);
        let has_both = run.stderr.contains("warning: A.java:3: ") && run.stderr.contains("`heaplore infer`");
        assert!(run.status == 2 && has_both && !folder.path().join("o").exists(), "{line}: {}", run.stderr);
    }
}

#[test]
fn an_error_in_any_input_is_in_every_output() {
    let folder = folder(&[("A.java", DOUBTFUL), ("bad.dl", "\nr(g) <-- graph(g);")]);
    for (line, file, number) in [
        ("verify A.java Missing.java", "Missing.java", 0),
        ("verify A.java --rules bad.dl", "bad.dl", 2),
        ("infer A.java --stock Missing.java", "Missing.java", 0),
    ] {
        let error = everywhere(&folder, line, "error");
        assert_eq!((&error["file"], &error["line"]), (&json!(file), &json!(number)), "{line}");
    }
    assert!(heaplore(&folder, "verify A.java --rules bad.dl --report bad.dl").stderr.contains("is an input"));
}

#[test]
fn the_library_has_the_warnings() {
    let program = Program::from_text("A.java", DOUBTFUL).unwrap();
    let warnings = program.warnings();
    assert!(warnings.len() == 1 && warnings[0].starts_with("A.java:3: "), "{warnings:?}");
    assert_eq!(heaplore::verify(&program, &Options::default()).unwrap()[0].warnings, warnings);
    assert_eq!(heaplore::survey(&program, &Options::default(), &["graph"]).unwrap()[0].warnings, warnings);
}

#[test]
fn sarif_has_the_warning_of_a_verified_entry() {
    let text = "class A {\n//@ requires emp;\nstatic int f() { int a = 2147483647; return a + 1; }\n}";
    let run = &document(&heaplore(&folder(&[("A.java", text)]), "verify A.java --format sarif"))["runs"][0];
    let note = &run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"];
    assert!(run["results"] == json!([]) && note.as_str().unwrap().contains("overflows"), "{run}");
}

#[test]
fn every_format_warns_that_a_verified_entry_may_never_end() {
    let text = "class A {\n//@ requires n > 0;\nstatic void f(int n) { while (n > 0) {} }\n}";
    let folder = folder(&[("A.java", text)]);
    let run = |flags: &str| heaplore(&folder, &format!("verify A.java {flags}"));
    let plain = run("--report r.html");
    assert_eq!(plain.status, 0, "{}", plain.stdout);
    let html = fs::read_to_string(folder.path().join("r.html")).unwrap();
    for output in [plain.stdout, html, run("--format json").stdout, run("--format sarif").stdout] {
        assert!(output.contains("may never end"), "{output}");
    }
}

#[test]
fn every_format_shows_what_a_method_without_a_body_returned() {
    let text = r"class A {
        //@ ensures 0 <= \result && \result <= 1;
        static native int pick();
        //@ ensures \result < 2;
        static int f() { return pick() + pick(); } }";
    let folder = folder(&[("A.java", text)]);
    let run = |flags: &str| heaplore(&folder, &format!("verify A.java {flags}")).stdout;
    let plain = run("--report r.html");
    for output in [plain, fs::read_to_string(folder.path().join("r.html")).unwrap(), run("--format sarif")] {
        assert!(output.contains("pick() = 1 (2 times)"), "{output}");
    }
}

#[test]
fn no_other_verifier_is_asked_for_a_strict_verdict() {
    let folder = folder(&[("A.java", DOUBTFUL)]);
    for line in ["verify --backend hip", "check --backend grasshopper", "export --to hip --out o"] {
        let run = heaplore(&folder, &format!("{line} --strict A.java"));
        assert!(
            run.status == 2 && run.stderr.contains("--strict cannot be used with"),
            "{line}: {}",
            run.stderr
        );
    }
    assert!(!folder.path().join("o").exists());
}

#[test]
fn sarif_has_what_code_scanning_requires() {
    let log = |text: &str| document(&heaplore(&folder(&[("Deep.java", text)]), "verify . --format sarif"));
    let run = &log(DEEP)["runs"][0];
    for rule in run["tool"]["driver"]["rules"].as_array().unwrap() {
        for key in ["shortDescription", "fullDescription", "help"] {
            assert!((1..=1024).contains(&rule[key]["text"].as_str().unwrap().len()), "{rule}");
        }
    }
    let flow = |at: usize| {
        let steps = run["results"][at]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
        steps.iter().map(|step| step["location"]["message"]["text"].as_str().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(flow(0), ["start", "down (3001 times)"]);
    assert_eq!((flow(1).len(), flow(1)[8]), (17, "... 186 more calls"));

    // A finding stays the same one when lines are added above it.
    let print = &run["results"][0]["partialFingerprints"]["primaryLocationLineHash"];
    let moved = &log(&format!("// A note.\n{DEEP}"))["runs"][0]["results"];
    assert_eq!(&moved[0]["partialFingerprints"]["primaryLocationLineHash"], print);
    assert_ne!(&moved[1]["partialFingerprints"]["primaryLocationLineHash"], print);
}

#[cfg(unix)]
#[test]
fn uris_stay_relative_and_have_no_dot_segments() {
    let folder =
        folder(&[("my src/A.java", "class A {\n//@ ensures false;\nvoid f() {}\n}"), ("build/x", "")]);
    std::os::unix::fs::symlink("my src", folder.path().join("link")).unwrap();
    let run = |from: &str, path: &str| {
        let run = finish(command(&folder.path().join(from), "verify --format sarif").arg(path));
        document(&run)["runs"][0].clone()
    };
    let artifact =
        |run: &Value| run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"].clone();
    for path in [".//my src/A.java", "build/../my src/./A.java", "link/A.java", "./my src//"] {
        assert_eq!(artifact(&run(".", path)), json!({"uri": "my%20src/A.java"}), "{path}");
    }
    let outside = run("build", "../my src/A.java");
    assert_eq!(artifact(&outside), json!({"uri": "my%20src/A.java", "uriBaseId": "PARENT1"}));
    let base = format!("file://{}/", folder.path().canonicalize().unwrap().display());
    assert_eq!(outside["originalUriBaseIds"]["PARENT1"]["uri"], base);
}

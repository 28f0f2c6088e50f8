//! The binary as users call it: paths, outputs and exit status.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The value of one key in each result.
    pub fn column(&self, key: &str) -> Vec<String> {
        let document: Value = serde_json::from_str(&self.stdout).expect(&self.stderr);
        let results = document["results"].as_array().unwrap();
        results.iter().map(|result| result[key].as_str().unwrap().replace('\\', "/")).collect()
    }
}

pub fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_heaplore"));
    command
        .current_dir(folder)
        .args(line.split_whitespace())
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE");
    command
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), stdout, stderr }
}

fn heaplore(folder: &TempDir, line: &str) -> Run {
    finish(&mut command(folder.path(), line))
}

/// A folder with a class for each path, which has the entries `one` and `two`.
fn sources(paths: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for path in paths.iter().map(|path| folder.path().join(path)) {
        let entry = |name, value| {
            format!("//@ ensures \\result == {value};\nstatic int {name}() {{ return {value}; }}\n")
        };
        let class = path.file_stem().unwrap().to_str().unwrap();
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, format!("class {class} {{\n{}{}}}\n", entry("one", 1), entry("two", 2))).unwrap();
    }
    folder
}

#[test]
fn a_folder_gives_each_visible_source_once_in_order_for_any_jobs() {
    let folder = sources(&["src/b/B.java", "src/C.java", "src/A.java", "src/.old/D.java", "src/Notes.txt"]);
    let run = heaplore(&folder, "verify src src/A.java --format json --jobs 1");
    assert_eq!(run.column("class"), ["A", "A", "C", "C", "B", "B"]);
    assert_eq!(run.column("file")[4], "src/b/B.java");
    assert_eq!(run.stdout, heaplore(&folder, "verify src src/A.java --format json --jobs 3").stdout);
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = sources(&["Good.java"]);
    fs::write(folder.path().join("Bad.java"), "class Bad {\n  int f( {\n}\n").unwrap();
    let run = heaplore(&folder, "check Bad.java Missing.java Good.java --format json");
    assert_eq!((run.status, run.column("method")), (2, vec!["one".into(), "two".into()]));
    assert!(
        run.stderr.contains("error: Bad.java:2:") && run.stderr.contains("error: Missing.java:"),
        "{}",
        run.stderr
    );
}

#[test]
fn finding_no_entry_is_an_error() {
    let folder = sources(&["A.java", "docs/Notes.txt"]);
    fs::write(folder.path().join("Plain.java"), "class Plain { int f() { return 1; } }").unwrap();
    for (line, cause) in [
        ("verify Plain.java", "found no entry"),
        ("check docs", "holds no .java or .ss file"),
        ("verify A.java --method three", "the entries are: one, two"),
    ] {
        let run = heaplore(&folder, line);
        assert!(
            run.status == 2 && run.stdout.is_empty() && run.stderr.contains(cause),
            "{line}: {}",
            run.stderr
        );
    }
}

#[test]
fn a_method_is_chosen_by_its_bare_or_qualified_name() {
    let folder = sources(&["A.java", "B.java"]);
    assert_eq!(heaplore(&folder, "verify . --method two --format json").column("class"), ["A", "B"]);
    assert_eq!(heaplore(&folder, "verify . --method B.two --format json").column("class"), ["B"]);
}

#[test]
fn wrong_calls_are_refused() {
    let folder = sources(&["A.java"]);
    for flags in ["--jobs 0", "--timeout 0", "--timeout NaN", "--depth 99", "--format xml", "--report B.java"]
    {
        let run = heaplore(&folder, &format!("verify A.java {flags}"));
        assert!(run.status == 2 && run.stderr.contains("invalid value"), "{flags}: {}", run.stderr);
    }
    assert_eq!(heaplore(&folder, "check A.java --annotate out").status, 2);
}

#[test]
fn copies_keep_their_places_and_never_replace_the_originals() {
    let folder = sources(&["src/A.java", "src/b/B.java"]);
    let original = fs::read(folder.path().join("src/A.java")).unwrap();
    let run = heaplore(&folder, "verify src --annotate src");
    assert!(run.status == 2 && run.stderr.contains("this is an input"), "{}", run.stderr);
    assert_eq!(fs::read(folder.path().join("src/A.java")).unwrap(), original);
    heaplore(&folder, "verify src --annotate out");
    assert_eq!(
        heaplore(&folder, "check out --method one --format json").column("file"),
        ["out/A.java", "out/b/B.java"]
    );
}

#[test]
fn a_report_is_written_beside_the_results() {
    let folder = sources(&["A.java"]);
    let run = heaplore(&folder, "verify A.java --report new/report.html --format sarif");
    assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["runs"][0]["properties"]["entries"], 2);
    let html = fs::read_to_string(folder.path().join("new/report.html")).unwrap();
    assert!(html.contains("A.two") && html.contains("static int two() { return 2; }"));
    assert_eq!(heaplore(&folder, "verify A.java --report new").status, 2);
}

#[test]
fn a_pipe_gets_colour_only_when_that_is_forced() {
    let folder = sources(&["A.java"]);
    let run = heaplore(&folder, "verify A.java");
    assert!(run.stdout.contains("2 entries") && !run.stdout.contains('\u{1b}') && run.stderr.is_empty());
    assert!(
        finish(command(folder.path(), "verify A.java").env("CLICOLOR_FORCE", "1")).stdout.contains('\u{1b}')
    );
}

#[test]
fn a_closed_pipe_changes_nothing_else() {
    let folder = sources(&["A.java"]);
    for line in ["verify A.java", "completions bash"] {
        let (_, writer) = std::io::pipe().unwrap();
        let run = finish(command(folder.path(), line).stdout(Stdio::from(writer)));
        assert_eq!((run.status, run.stderr.as_str()), (heaplore(&folder, line).status, ""));
    }
}

#[test]
fn the_manual_has_every_flag_of_verify() {
    let help = heaplore(&sources(&[]), "verify --help").stdout;
    let flags: Vec<_> =
        help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help").collect();
    assert!(flags.len() > 10 && help.contains("Examples:"));
    for flag in flags {
        assert!(include_str!("../../docs/commands.md").contains(&format!("`{flag}")), "{flag}");
    }
}

#[test]
fn the_exit_status_follows_the_worst_verdict() {
    let folder = sources(&["Right.java"]);
    for (class, clause) in [("Wrong", "ensures \\result == 2"), ("Empty", "requires n < 0 && n > 0")] {
        let text = format!("class {class} {{\n//@ {clause};\nstatic int f(int n) {{ return 1; }}\n}}\n");
        fs::write(folder.path().join(format!("{class}.java")), text).unwrap();
    }
    for (paths, status) in [("Right.java", 0), ("Right.java Empty.java", 3), (".", 1), (". Missing.java", 2)]
    {
        assert_eq!(heaplore(&folder, &format!("verify {paths}")).status, status, "{paths}");
    }
}

#[cfg(unix)]
#[test]
fn rule_files_and_libraries_are_inputs_too() {
    let folder = sources(&["A.java"]);
    fs::write(folder.path().join("Plain.java"), "class Plain { int f() { return 1; } }").unwrap();
    std::os::unix::fs::symlink("Library.java", folder.path().join("link")).unwrap();
    for (name, text, line) in [
        ("r.dl", "relation r(Graph);", "verify A.java --rules r.dl --report r.dl"),
        (
            "Library.java",
            "class Library { //@ pred none(Library x) = x == null;\n}",
            "infer Plain.java --stock Library.java --report link",
        ),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
        let run = heaplore(&folder, line);
        assert!(run.status == 2 && run.stderr.contains("this is an input"), "{line}: {}", run.stderr);
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[test]
fn a_stored_proof_gives_way_to_a_bug_but_not_to_a_run_that_finds_nothing() {
    let (folder, text) = (sources(&[]), include_str!("../../examples/Figure1.java"));
    let (source, copy) = (folder.path().join("Figure1.java"), folder.path().join("out/Figure1.java"));
    fs::write(&source, text).unwrap();
    assert_eq!(heaplore(&folder, "verify Figure1.java --annotate out").status, 0);
    let run = heaplore(&folder, "verify Figure1.java --annotate out --no-learned-contracts");
    assert!(run.status == 2 && run.stderr.contains("holds a proof of Figure1.main"), "{}", run.stderr);
    assert_eq!(heaplore(&folder, "check out").status, 0);
    let wrong = text.replace("m <= n", "m <= n + 1");
    fs::write(&source, &wrong).unwrap();
    assert_eq!(heaplore(&folder, "verify Figure1.java --annotate out").status, 1);
    assert_eq!(fs::read_to_string(copy).unwrap(), wrong);
}

#[test]
fn a_goal_that_is_plainly_false_asks_for_its_path_to_be_ruled_out() {
    let folder = sources(&[]);
    fs::write(folder.path().join("A.java"), "class A {\n//@ ensures false;\nstatic void f() {}\n}").unwrap();
    let run = heaplore(&folder, "verify A.java --no-bug-search");
    assert!(run.stdout.contains("a fact that rules out this path"), "{}", run.stdout);
}

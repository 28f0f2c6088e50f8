//! Exports, and the driver of other verifiers against stand-in processes.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::cli::{Run, command, finish};

const ENTRY: &str = "class T {\n  int v;\n  //@ requires x |-> T{};\n  //@ ensures x |-> T{v: 1};\n  static void f(T x) {\n    x.v = 1;\n  }\n}\n";

const HIP_SUCCESS: &str = "echo 'Procedure f$T SUCCESS.'; echo 'Total verification time: 0.1 second(s)'";
const GRASSHOPPER_SUCCESS: &str = "echo 'Checking procedure f...'; echo 'Program successfully verified.'";

/// Exports entries of a file in the checkout, and gives the run and the text of each task.
fn export(arguments: &str) -> (Run, String) {
    let out = tempfile::tempdir().unwrap();
    let run = finish(command(Path::new("."), &format!("export {arguments} --out")).arg(out.path()));
    let tasks = run.stdout.lines().map(|path| fs::read_to_string(path).unwrap()).collect();
    (run, tasks)
}

#[test]
fn exports_are_as_stored() {
    for (name, arguments) in [
        ("figure_1_for_hip", "examples/Figure1.java --to hip"),
        ("search_tree_for_hip", "tests/programs/paper/SearchTree.java --method insert --to hip"),
        ("differences_for_hip", "tests/programs/export/Differences.java --to hip"),
        ("differences_for_grasshopper", "tests/programs/export/Differences.java --to grasshopper"),
        ("lists_for_grasshopper", "tests/programs/export/Lists.java --to grasshopper"),
    ] {
        let (run, tasks) = export(arguments);
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{arguments}");
        insta::assert_snapshot!(name, tasks);
    }
}

#[test]
fn what_a_target_cannot_express_is_refused_with_its_line() {
    let (run, tasks) = export("tests/programs/paper/Avl.java --to grasshopper");
    assert_eq!((run.status, tasks.as_str()), (3, ""));
    assert!(run.stderr.contains("Avl.java:") && run.stderr.contains("the predicate `avl`"), "{}", run.stderr);
}

#[test]
fn contents_are_refused_wherever_a_task_would_need_them() {
    let folder = tempfile::tempdir().unwrap();
    let text = r"class T { int key;
        //@ pred keys(T x, \seq<int> s) = x |-> T{key: ?k} && s == [k];
        //@ pred hidden(T x) = x |-> T{key: ?k} && k \in [1, 2];
        //@ requires keys(x, ?s); ensures keys(x, s);
        static void own(T x) {}
        //@ requires x |-> T{};
        static void caller(T x) { own(x); }
        //@ requires hidden(x);
        static void inside(T x) {}
        //@ requires true;
        static void asserts(int a) { /*@ assert a \in [a]; @*/ }
        //@ ensures \result == a;
        static int plain(int a) { return a; } }";
    fs::write(folder.path().join("T.java"), text).unwrap();
    for target in ["hip", "grasshopper"] {
        let run = finish(&mut command(folder.path(), &format!("export T.java --to {target} --out .")));
        assert!(run.status == 3 && run.stdout.lines().count() == 1, "{}{}", run.stdout, run.stderr);
        for (entry, line) in [("own", 4), ("caller", 2), ("inside", 3), ("asserts", 11)] {
            let parts = [format!("T.{entry} "), format!("T.java:{line}"), "a sequence, bag or set".into()];
            let says_all = |message: &str| parts.iter().all(|part| message.contains(part));
            assert!(run.stderr.lines().any(says_all), "{entry}: {}", run.stderr);
        }
    }
}

#[test]
fn a_verifier_is_not_asked_about_contents() {
    let folder = stand_in(HIP_SUCCESS);
    let text = r"class T { /*@ ensures \result \in [a]; @*/ static int f(int a) { return a; } }";
    fs::write(folder.path().join("T.java"), text).unwrap();
    let run = finish(&mut call(&folder, "hip"));
    assert!(run.status == 3 && run.stdout.contains("a sequence, bag or set"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_construct_outside_the_subset_is_refused_unless_no_run_gets_to_it() {
    let folder = tempfile::tempdir().unwrap();
    for (target, (requires, status)) in
        ["hip", "grasshopper"].into_iter().flat_map(|to| [(to, ("true", 3)), (to, ("x < 0", 0))])
    {
        let text = format!(
            "class T {{\n//@ requires {requires};\nstatic void f(int x) {{\nif (x > 0) {{ Thread.yield(); }} }} }}"
        );
        fs::write(folder.path().join("T.java"), text).unwrap();
        let run = finish(&mut command(folder.path(), &format!("export T.java --to {target} --out .")));
        assert_eq!(run.status, status, "{}", run.stderr);
        let task = || fs::read_to_string(folder.path().join(run.stdout.trim())).unwrap();
        assert!(
            if status == 0 { task() } else { run.stderr.clone() }.contains("`Thread.yield`"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn subtypes_and_the_elements_of_arrays_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let text = r"class T { int[] data; static int count;
        static class Base { int key; int tag() { return 0; } }
        static class Sub extends Base { int tag() { return 1; } }
        //@ requires s |-> Sub{}; ensures !\result;
        static boolean same(Base b, Sub s) { return b == s; }
        //@ requires s |-> Sub{};
        static int inherited(Sub s) { return s.key; }
        //@ requires b |-> Base{};
        static int dispatched(Base b) { return b.tag(); }
        //@ requires true;
        static void makes() { int[] a = new int[1]; }
        //@ requires \array(a, _);
        static void owns(int[] a) {}
        //@ requires x |-> T{}; ensures x |-> T{data: a};
        static void passes(T x, int[] a) { x.data = a; }
        //@ requires T.count |-> _; signals (ArithmeticException) k == 0; ensures k != 0;
        static void divides(int k) { count = 1 / k; } }";
    fs::write(folder.path().join("T.java"), text).unwrap();
    for target in ["hip", "grasshopper"] {
        let run = finish(&mut command(folder.path(), &format!("export T.java --to {target} --out .")));
        assert!(run.status == 3 && run.stdout.lines().count() == 2, "{}{}", run.stdout, run.stderr);
        for (entry, what) in [
            ("same", "both a `Base` and a `Sub`"),
            ("inherited", "both a `Base` and a `Sub`"),
            ("dispatched", "a test of an object's class"),
            ("makes", "an array"),
            ("owns", "a sequence, bag or set"),
        ] {
            let says_both = |line: &str| line.contains(&format!("T.{entry} ")) && line.contains(what);
            assert!(run.stderr.lines().any(says_both), "{entry}: {}", run.stderr);
        }
    }
}

/// A folder with the entry, and a verifier that runs this shell script.
fn stand_in(script: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("T.java"), ENTRY).unwrap();
    // A child process writes it, since a file that any thread has open for writing cannot be run.
    let mut writer = Command::new("sh");
    writer.args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$0\" > tool", script]).current_dir(folder.path());
    assert!(writer.status().unwrap().success());
    fs::set_permissions(folder.path().join("tool"), fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

fn call(folder: &TempDir, backend: &str) -> Command {
    let mut call = command(folder.path(), &format!("verify T.java --backend-path tool --backend {backend}"));
    call.env("HOME", folder.path());
    call
}

#[test]
fn a_complete_success_is_verified_and_names_the_verifier() {
    for (backend, script) in [("hip", HIP_SUCCESS), ("grasshopper", GRASSHOPPER_SUCCESS)] {
        let folder = stand_in(&format!("touch litter; {script}"));
        let run = finish(&mut call(&folder, backend));
        assert!(run.status == 0 && run.stdout.contains("which is trusted"), "{}{}", run.stdout, run.stderr);
        assert!(!folder.path().join("litter").exists());
    }
}

#[test]
fn anything_less_is_unknown() {
    let total = "echo 'Total verification time: 0.1 second(s)'";
    for (backend, script, reason) in [
        ("hip", format!("echo 'Procedure f$T FAIL.(2)'; {total}"), "HIP did not prove"),
        ("hip", format!("{HIP_SUCCESS}; echo 'Exception occurred: Not_found'"), "Exception occurred"),
        ("hip", format!("echo 'Inv Check: Fail.(View p)'; {HIP_SUCCESS}"), "Inv Check"),
        ("hip", format!("echo 'assert:task.ss:3: : failed'; {HIP_SUCCESS}"), ": failed"),
        ("hip", format!("echo 'Procedure other$T SUCCESS.'; {total}"), "without a verdict"),
        ("hip", "echo 'Procedure f$T SUCCESS.'".into(), "without a verdict"),
        ("hip", format!("{HIP_SUCCESS}; kill -SEGV $$"), "signal"),
        ("hip", "true".into(), "without a verdict"),
        ("grasshopper", format!("{GRASSHOPPER_SUCCESS}; exit 2"), "exit status: 2"),
        ("grasshopper", "echo 'Program successfully verified.'".into(), "without a verdict"),
        ("grasshopper", format!("echo 'Error: no'; {GRASSHOPPER_SUCCESS}"), "Error: no"),
        ("grasshopper", "true".into(), "without a verdict"),
    ] {
        let run = finish(&mut call(&stand_in(&script), backend));
        assert!(run.status == 3 && run.stdout.contains(reason), "{script}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn a_failure_is_shown_at_its_source_line() {
    let script = "line=$(grep -n 'x.v = 1' task.ss | cut -d: -f1); echo 'Checking procedure f$T...'
        echo \"Last Proving Location: task.ss_$line:2_$line:9\"; echo 'Procedure f$T FAIL.(2)'";
    let run = finish(call(&stand_in(script), "hip").args(["--format", "json"]));
    let document: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let reason = &document["results"][0]["reason"];
    assert_eq!(reason["line"], 6);
    assert_eq!(reason["obligation"], "HIP did not prove that the access to `v` is safe");
}

/// Hangs, with a child that holds the lock on a pipe which the test reads to its end.
const HANGS: &str = "sleep 600 > \"$HOME/pipe\" & wait";

/// Starts a verifier that hangs. The pipe ends when its child is gone.
fn hanging(flags: &[&str]) -> (TempDir, std::process::Child, fs::File) {
    let folder = stand_in(&format!("{HIP_SUCCESS}; {HANGS}"));
    assert!(Command::new("mkfifo").arg(folder.path().join("pipe")).status().unwrap().success());
    let child = call(&folder, "hip").args(flags).stdout(Stdio::piped()).spawn().unwrap();
    let pipe = fs::File::open(folder.path().join("pipe")).unwrap();
    (folder, child, pipe)
}

fn assert_ends(pipe: fs::File) {
    let (sender, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(std::io::read_to_string(pipe).unwrap()));
    assert_eq!(ended.recv_timeout(Duration::from_secs(120)).unwrap(), "");
}

#[test]
fn a_verifier_that_hangs_is_ended_with_its_children() {
    let (_folder, child, pipe) = hanging(&["--timeout", "5"]);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stdout).unwrap().contains("HIP ran out of time"));
    assert_ends(pipe);
}

#[test]
fn ctrl_c_leaves_no_child_process() {
    let (_folder, mut child, pipe) = hanging(&[]);
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_ends(pipe);
}

#[test]
fn a_missing_binary_is_an_error() {
    let folder = stand_in("true");
    let run = finish(command(folder.path(), "verify T.java --backend hip").env("PATH", folder.path()));
    assert!(run.status == 2 && run.stderr.contains("there is no `hip` on the path"), "{}", run.stderr);
}

//! Programs in several source roots: the modules of a build, and `--source-path`.

use std::path::Path;

use heaplore::{Options, Program, Verdict, verify};
use tempfile::TempDir;

use crate::cli::{Run, command, finish};

const APP: &str = "app/src/main/java/app/App.java";

fn write(folder: &Path, name: &str, text: &str) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

fn numbers(one: i32) -> String {
    format!("package core; public final class Numbers {{ public static int one() {{ return {one}; }} }}")
}

/// Two modules, of which `app` and the tests of `core` each have an entry that is right if `one()` gives 1.
fn modules() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let entry = "{\n//@ ensures \\result == 1;\nstatic int f() { return Numbers.one(); } }";
    for (name, text) in [
        ("pom.xml", "<project/>"),
        (APP, &format!("package app; import core.Numbers; class App {entry}")),
        ("app/src/main/java/module-info.java", "open module app { requires transitive java.logging; }"),
        ("core/src/main/java/core/package-info.java", "/** Numbers. */ @Deprecated package core;"),
        ("core/src/main/java/core/Numbers.java", &numbers(1)),
        ("core/src/test/java/core/NumbersTest.java", &format!("package core; class NumbersTest {entry}")),
    ] {
        write(folder.path(), name, text);
    }
    folder
}

fn run(folder: &Path, line: &str) -> Run {
    finish(&mut command(folder, line))
}

#[test]
fn modules_and_tests_find_their_classes_from_any_folder() {
    let folder = modules();
    let all = run(folder.path(), "verify . --format json");
    assert_eq!(all.column("verdict"), ["verified", "verified"]);
    assert_eq!(all.status, 0, "{}", all.stderr);
    let inside = run(&folder.path().join("app/src/main/java/app"), "verify App.java --format json");
    assert_eq!(inside.column("verdict"), ["verified"]);
}

#[test]
fn annotated_copies_find_each_other() {
    for entry in [APP, "core/src/test/java/core/NumbersTest.java"] {
        let folder = modules();
        assert_eq!(run(folder.path(), &format!("verify {entry} --annotate .copy")).status, 0);
        let elsewhere = tempfile::tempdir().unwrap();
        std::fs::rename(folder.path().join(".copy"), elsewhere.path().join("copy")).unwrap();
        assert_eq!(run(elsewhere.path(), "check copy --format json").column("verdict"), ["verified"]);
    }
}

#[test]
fn the_source_path_chooses_where_the_build_files_do_not() {
    let folder = modules();
    write(folder.path(), "other/src/main/java/core/Numbers.java", &numbers(2));
    let unsettled = run(folder.path(), &format!("verify {APP} --format json"));
    assert_eq!(unsettled.column("verdict"), ["unknown"]);
    assert!(unsettled.stderr.contains("`core.Numbers` is left out"), "{}", unsettled.stderr);

    for (first, second, verdict) in [("core", "other", "verified"), ("other", "core", "bug")] {
        let flags = format!("--source-path {first}/src/main/java --source-path {second}/src/main/java");
        assert_eq!(
            run(folder.path(), &format!("verify {APP} --format json {flags}")).column("verdict"),
            [verdict]
        );
    }
    let roots = [folder.path().join("core/src/main/java")];
    let program = Program::load_with_source_path(folder.path().join(APP), &roots).unwrap();
    assert_eq!(verify(&program, &Options::default()).unwrap()[0].verdict, Verdict::Verified);
}

#[test]
fn every_command_that_loads_java_checks_its_source_path() {
    let folder = modules();
    for name in ["verify", "check", "infer", "features", "export", "experiment"] {
        let refused = run(folder.path(), &format!("{name} --source-path missing {APP}"));
        assert!(refused.stderr.contains("this is not a folder"), "{name}: {}", refused.stderr);
    }
    let error = Program::load_with_source_path(folder.path().join(APP), &["missing".into()]).unwrap_err();
    assert!(error.to_string().contains("not a folder"), "{error}");
}

#[test]
fn a_library_is_known_by_the_contracts_of_its_native_methods() {
    let folder = tempfile::tempdir().unwrap();
    let gauge = r"package lib; public final class Gauge { int level;
        //@ requires this |-> Gauge{level: ?n};
        //@ ensures this |-> Gauge{level: n - 1} && n > 0 && \result == n;
        //@ signals (IllegalStateException) this |-> Gauge{level: n} && n <= 0;
        public native int take(); }";
    write(folder.path(), "stubs/lib/Gauge.java", gauge);
    let user = r"import lib.Gauge; class User {
        //@ requires g |-> Gauge{}; ensures \result >= 0;
        static int guarded(Gauge g) { try { return g.take(); } catch (IllegalStateException e) { return 0; } }
        //@ requires g |-> Gauge{}; ensures \result >= 0;
        static int unguarded(Gauge g) { return g.take(); } }";
    write(folder.path(), "src/User.java", user);
    let verdicts = run(folder.path(), "verify src --source-path stubs --format json").column("verdict");
    assert_eq!(verdicts, ["verified", "bug"]);
}

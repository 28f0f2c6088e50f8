//! Hostile programs and interruptions end cleanly, under a cap on memory.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[path = "../../benches/commands/costly.rs"]
mod costly;

use crate::cli::{Run, command, finish};

const CAP: libc::rlim_t = 2_000_000_000;
const DEPTH: usize = 100_000;

const ENTRY: &str = "class T {\n//@ ensures \\result == 1;\nstatic int f() { return 1; }\n}\n";

/// Runs the binary in a folder with these files. It has to exit by itself: a signal has no status.
fn capped(files: &[(&str, &str)], line: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let cap = || {
        // SAFETY: the call reads the limit that it is given and nothing else.
        let failed =
            unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur: CAP, rlim_max: CAP }) };
        if failed == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) }
    };
    let mut call = command(folder.path(), line);
    // SAFETY: `cap` takes no lock and allocates nothing, so it may run between fork and exec.
    let run = finish(unsafe { call.pre_exec(cap) });
    assert!(!run.stderr.contains("panicked") && !run.stderr.contains("internal error"), "{}", run.stderr);
    run
}

fn nested(opening: &str, middle: &str, closing: &str) -> String {
    [&opening.repeat(DEPTH), middle, &closing.repeat(DEPTH)].concat()
}

/// The input is refused, or its entry is `unknown`, in a few lines that name the limit.
fn assert_meets_a_limit(run: &Run) {
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(said.len() < 4000, "{} bytes", said.len());
    assert!(
        matches!(run.status, 2 | 3) && (said.contains("limit") || said.contains("deeper than")),
        "{said}"
    );
}

#[test]
fn runs_that_do_not_end_are_cut_off() {
    let java = |members: &str| format!("class T {{ T next;\n//@ ensures \\result == 0;\n{members}\n}}");
    let hip =
        |rest: &str| format!("data cell {{ cell next; }}\nint f() requires true ensures res = 0; {rest}");
    let programs = [
        ("T.java", java("static int f(int n) { while (true) { n++; } }")),
        ("T.java", java("static int f() { for (T x = null;;) { T y = new T(); y.next = x; x = y; } }")),
        (
            "T.java",
            java(
                "static int f() { return g(1000000); } static int g(int n) { return n > 0 ? 1 + g(n - 1) : 0; }",
            ),
        ),
        (
            "T.java",
            java(
                "static int f() { g(null); return g(null); } static int g(T x) { new T(); return g(x) + g(x); }",
            ),
        ),
        ("t.ss", hip("{ cell x = null; while (true) { x = new cell(x); } return 1; }")),
        (
            "t.ss",
            hip("{ return g(1000000); } int g(int n) { if (n > 0) return 1 + g(n - 1); else return 0; }"),
        ),
    ];
    for (name, text) in programs {
        let run = capped(&[(name, &text)], &format!("verify {name}"));
        assert!(
            matches!(run.status, 0 | 3) && run.stdout.contains("exhausts its steps"),
            "{text}\n{}",
            run.stdout
        );
        assert!(run.status == 3 || !text.contains("1000000"), "{text}");
    }
}

#[test]
fn deep_brackets_in_java_meet_a_limit() {
    for body in [
        format!("return {};", nested("(", "1", ")")),
        nested("{", "return 1;", "}"),
        format!("return {};", nested("Math.abs(", "1", ")")),
        format!("return {};", nested("a[", "0", "]")),
        format!("{} x; return 1;", nested("T<", "T", ">")),
        format!("return 1; }} {} {{", nested("class U{", "", "}")),
    ] {
        assert_meets_a_limit(&capped(&[("T.java", &ENTRY.replace("return 1;", &body))], "verify T.java"));
    }
}

#[test]
fn deep_brackets_in_annotations_meet_a_limit() {
    for formula in [nested("(", "true", ")"), nested("min(1,", "1", ")"), nested("x |-> T{f: ", "1", "}")] {
        assert_meets_a_limit(&capped(
            &[("T.java", &ENTRY.replace("\\result == 1", &formula))],
            "verify T.java",
        ));
    }
}

#[test]
fn deep_brackets_in_hip_meet_a_limit_unless_they_are_redundant() {
    let run =
        |rest: String| capped(&[("t.ss", &format!("int f() requires true ensures {rest}"))], "verify t.ss");
    assert_meets_a_limit(&run(format!("true; {}", nested("{", "return 1;", "}"))));
    assert_meets_a_limit(&run(format!("true; {{ return {}; }}", nested("(1 + ", "1", ")"))));
    let redundant = run(format!("{}; {{ return {}; }}", nested("(", "res = 1", ")"), nested("(", "1", ")")));
    assert!(redundant.status == 0 && redundant.stdout.len() < 4000, "{}", redundant.stderr);
}

#[test]
fn deep_brackets_in_rule_files_meet_a_limit() {
    for item in [
        format!("r(g, x) <-- value(g, x, n), if n < {};", nested("(", "1", ")")),
        format!("feature r(x) means \"{}\";", nested("(", "true", ")")),
    ] {
        let rules = format!("relation r(Graph, Var);\n{item}");
        assert_meets_a_limit(&capped(&[("T.java", ENTRY), ("r.dl", &rules)], "verify T.java --rules r.dl"));
    }
}

#[test]
fn deep_brackets_that_are_never_closed_are_refused() {
    let open = nested("(", "", "");
    let files = [
        ("Code.java", &*ENTRY.replace("return 1;", &format!("return {open}"))),
        ("Clause.java", &ENTRY.replace("\\result == 1", &open)),
        ("t.ss", &format!("int f() requires {open}")),
        ("T.java", ENTRY),
        ("r.dl", &format!("r{open}")),
        ("e.toml", &format!("format = 1\nseeds = {}", nested("[", "", ""))),
    ];
    for line in [
        "verify Code.java",
        "verify Clause.java",
        "verify t.ss",
        "verify T.java --rules r.dl",
        "experiment e.toml",
    ] {
        let run = capped(&files, line);
        assert!(run.status == 2 && run.stderr.len() < 4000, "{line}: {}", run.status);
    }
}

#[test]
fn many_threads_leave_room_for_the_work() {
    let names: Vec<String> = (0..24).map(|number| format!("T{number}.java")).collect();
    let files: Vec<_> =
        names.iter().map(|name| (&name[..], include_str!("../../examples/Figure1.java"))).collect();
    for jobs in [6, 7, 256] {
        let run = capped(&files, &format!("check . --no-bug-search --jobs {jobs}"));
        assert!(run.status == 3 && run.stdout.contains("24 entries: 24 unknown"), "{jobs}: {}", run.stderr);
    }
}

/// The regular files of a folder, hidden ones included.
fn written(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_file()).collect()
}

#[test]
fn ctrl_c_leaves_no_half_written_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("{ENTRY}/*{}*/\n", " long".repeat(4000));
    fs::create_dir(folder.path().join("src")).unwrap();
    for number in 100..160 {
        fs::write(folder.path().join(format!("src/T{number}.java")), &text).unwrap();
    }
    for seen in [1, 10, 30] {
        let out = folder.path().join(format!("out{seen}"));
        fs::create_dir(&out).unwrap();
        // The last copy goes to a pipe that nobody reads, so only the signal can end the run.
        assert!(Command::new("mkfifo").arg(out.join("T159.java")).status().unwrap().success());
        let mut call = command(folder.path(), &format!("verify src --annotate out{seen}"));
        let mut child = call.stdout(Stdio::null()).spawn().unwrap();
        while written(&out).len() < seen {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_micros(50));
        }
        // SAFETY: the call takes two numbers and touches no memory.
        assert_eq!(unsafe { libc::kill(child.id().try_into().unwrap(), libc::SIGINT) }, 0);
        assert_eq!(child.wait().unwrap().code(), Some(130));
        for path in written(&out) {
            let is_copy = path.extension().is_some_and(|extension| extension == "java");
            assert!(is_copy && fs::read_to_string(&path).unwrap() == text, "{}", path.display());
        }
    }
}

/// Each question about this predicate takes the solver to its limit, and there are hundreds of them.
#[test]
fn a_hard_predicate_does_not_outlast_the_time_limit() {
    let names: Vec<String> = (0..12).map(|at| format!("a{at}")).collect();
    let params: Vec<_> = names.iter().map(|name| format!("int {name}")).collect();
    let mut facts: Vec<_> = names.iter().map(|name| format!("0 <= {name} && {name} < 11")).collect();
    for (at, name) in names.iter().enumerate() {
        facts.extend(names[..at].iter().map(|other| format!("{name} != {other}")));
    }
    let (params, facts) = (params.join(", "), facts.join(" && "));
    let text =
        format!("class T {{\n//@ pred p({params}) = {facts};\n//@ ensures true;\nstatic void f() {{}}\n}}");
    assert_eq!(capped(&[("T.java", &text)], "check T.java --timeout 0.5").status, 0);
}

/// A fast machine may finish one of the correct programs in time. No other ending is allowed.
#[test]
fn every_stage_stops_at_a_limit_and_names_it() {
    for costly::Costly { name, command, file, text } in costly::all() {
        let run = capped(&[(file, &text)], &format!("{command} {file} --timeout 0.5"));
        let said = format!("{}{}", run.stdout, run.stderr);
        let endings = [
            "the time limit",
            "the memory limit",
            "the limit on proof steps",
            "its limit on work",
            "is not exported",
        ];
        let is_stopped = matches!(run.status, 2 | 3) && endings.iter().any(|ending| said.contains(ending));
        assert!(is_stopped || run.status == 0 && said.starts_with("verified"), "{name}, {command}: {said}");
    }
}

#[test]
fn the_memory_limit_costs_only_the_entry_that_meets_it() {
    let text = costly::doubling_predicate("")
        .text
        .replace("class T {", &ENTRY.replace("f()", "g()").replace("}\n}", "}"));
    let run = capped(&[("T.java", &text)], "verify T.java --memory 20 --jobs 1");
    assert_eq!(run.status, 3, "{}", run.stderr);
    for part in
        ["verified T.g", "unknown T.f", "the analysis ended at the memory limit of 20 MB", "Raise --memory"]
    {
        assert!(run.stdout.contains(part), "{part}: {}", run.stdout);
    }
}

#[test]
fn a_cap_on_the_process_lowers_the_memory_limit() {
    let run =
        capped(&[("T.java", &costly::doubling_predicate("").text)], "verify T.java --jobs 2 --timeout 600");
    assert!(run.status == 3 && run.stdout.contains("the memory limit of 250 MB"), "{}", run.stdout);
}

#[test]
fn a_file_that_needs_too_much_memory_to_read_is_an_error() {
    let text = ENTRY.replace("return 1;", &format!("int s = 0; {} return 1;", "s++;".repeat(5000)));
    let run = capped(&[("T.java", &text)], "check T.java --memory 1");
    assert!(
        run.status == 2 && run.stderr.contains("T.java: reading it ended at the memory limit of 1 MB"),
        "{}",
        run.stderr
    );
}

#[test]
fn what_was_found_before_a_limit_stands() {
    let status = |contract: &str| {
        let text = costly::doubling_predicate("").text;
        let text = text.replace("requires p39(x); ensures p39(x) && x == null;", contract);
        capped(&[("T.java", &text)], "verify T.java --memory 20 --tests 1").status
    };
    // The proof needs no test.
    assert_eq!(status("requires p39(x); ensures true;"), 0);
    // The one test fails, and shrinking it asks for inputs of the other case.
    assert_eq!(status("requires x == null || x |-> T{} ** p39(x); ensures false;"), 1);
}

#[test]
fn an_entailment_is_unknown_past_the_memory_limit() {
    let constants: String = (0..300).map(|at| format!("(declare-const x{at} R)")).collect();
    let cells: String = (0..300).map(|at| format!("(pto x{at} (c x0))")).collect();
    let text = format!(
        "(set-logic QF_SHID) (declare-sort R 0) (declare-datatypes ((N 0)) (((c (next R))))) (declare-heap (R N))
        {constants} (assert (sep {cells})) (check-sat)"
    );
    let run = capped(&[("t.smt2", &text)], "entail t.smt2 --memory 3 --timeout 600");
    assert!(run.stdout == "unknown\n" && run.stderr.contains("the memory limit of 3 MB"), "{}", run.stderr);
}

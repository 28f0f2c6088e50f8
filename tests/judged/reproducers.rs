//! The reproducers of strict counterexamples and of chosen results, on a JVM.

use std::fs;
use std::path::Path;
use std::process::Command;

/// What each reproducer of `verify --strict` on this source prints, in the order of their names.
fn reproduced(file_name: &str, source: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file_name), source).unwrap();
    let mut heaplore = Command::new(env!("CARGO_BIN_EXE_heaplore"));
    heaplore.current_dir(folder.path()).args(["verify", "--strict", file_name, "--reproduce", "out"]);
    assert_eq!(heaplore.output().unwrap().status.code(), Some(1));
    let mut files: Vec<_> =
        fs::read_dir(folder.path().join("out")).unwrap().map(|it| it.unwrap().path()).collect();
    files.sort();
    let run = |file: &Path| {
        let mut java = Command::new("java");
        let output = java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]).arg(file).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.code() == Some(1) && text.contains("Reproduced: "), "{text}");
        text
    };
    files.iter().map(|file| run(file)).collect()
}

#[test]
fn external_jvm_shows_every_strictly_wrong_entry() {
    let outputs = reproduced("Wrong.java", include_str!("../programs/strict/Wrong.java"));
    let count = |text: &str| outputs.iter().filter(|output| output.contains(text)).count();
    assert_eq!(outputs.len(), 10);
    assert_eq!(
        [count("in the predicted state"), count("still running"), count("StackOverflowError in")],
        [5, 3, 2]
    );
}

#[test]
fn external_jvm_shows_chosen_results_and_endless_allocation() {
    let source = r"class T {
        T next;
        //@ ensures 0 <= \result && \result <= 9;
        static /* native */ native int pick();
        //@ ensures true;
        native static boolean coin();
        //@ signals (IllegalStateException) n < 0; ensures true;
        static native void log(int n);
        //@ requires emp;
        static void chooses() { log(1); if (coin()) assert pick() != 7; }
        //@ requires emp;
        static void grows() { T x = null; while (true) { T y = new T(); y.next = x; x = y; } }
        //@ ensures \result < 5;
        static int returns() { return pick(); }
    }";
    let outputs = reproduced("T.java", source);
    assert!(outputs[0].contains("AssertionError\n\tat T.chooses(T.java:10)"), "{}", outputs[0]);
    assert!(outputs[1].contains(" in grows"), "{}", outputs[1]);
    assert!(outputs[2].contains("result = 5"), "{}", outputs[2]);
}

#[test]
fn external_jvm_shows_the_two_tasks_whose_keys_overflow() {
    assert_eq!(reproduced("SortedList.java", include_str!("../programs/paper/SortedList.java")).len(), 2);
}

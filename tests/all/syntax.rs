//! Java that is hard to parse is read as Java reads it, and what cannot be read costs only the entries that need it.

use heaplore::{Options, Program, Verdict, verify};

use crate::cli::{command, finish};

#[test]
fn a_name_in_brackets_is_no_cast() {
    let text = "class T {
        record Point(int x) {}
        static final int K = 2;
        //@ ensures \\result == a - 3 * b;
        static int right(int a, int b) { return (a) - b * 3; }
        //@ ensures \\result == -3 * b;
        static int wrong(int a, int b) { return (a) - b * 3; }
        //@ ensures \\result == a + 19;
        static int literals(int a) { return (T.K) + a + 0_7 + 1__0; }
        //@ ensures \\result == 2;
        static int escaped() { int a = 1; // \\u000a \\u0061++;
            return a; }
        int pattern(Object o) { return o instanceof T.Point(final int x) ? x : 0; }
    }";
    let mut options = Options::default();
    options.find_bugs = false;
    let results = verify(&Program::from_text("nowhere/T.java", text).unwrap(), &options).unwrap();
    let verified: Vec<bool> = results.iter().map(|result| result.verdict == Verdict::Verified).collect();
    assert_eq!(verified, [true, false, true, true]);
}

#[test]
fn unreadable_code_costs_only_what_needs_it() {
    let deep = format!("0{}", " + 1".repeat(500));
    let text = format!(
        "class T {{
        //@ ensures \\result == 1;
        static int apart() {{ return 1; }}
        //@ ensures true;
        static int own() {{
            //@ assert false;
            return {deep}; }}
        //@ ensures true;
        static int caller() {{ return own(); }}
        static class Base {{ int get() {{ return 1; }} }}
        static Base make() {{ return new Base() {{ int get() {{ return {deep}; }} }}; }}
        //@ requires b != null; ensures \\result == 1;
        static int overridden(Base b) {{ return b.get(); }}
        static class Other {{
            //@ ensures false;
            @Size({deep}) void member() {{}}
        }}
    }}"
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("T.java"), text).unwrap();
    let run = finish(&mut command(folder.path(), "verify T.java --format json"));
    assert_eq!(run.column("verdict"), ["verified", "unknown", "unknown", "unknown"]);
    for (line, warning) in [
        (6, "this clause is not checked"),
        (7, "this body is left out"),
        (15, "this clause is not checked"),
        (16, "this member is left out"),
    ] {
        let is_it = |said: &str| said.contains(&format!("T.java:{line}")) && said.contains(warning);
        assert!(run.stderr.lines().any(is_it), "{}", run.stderr);
    }
}

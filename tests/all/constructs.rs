//! Subclasses, exceptions, static fields and arrays, from the verdict to the annotated copy.

use std::fs;
use std::time::Duration;

use heaplore::{Options, Program, Verdict, verify};

use crate::acceptance::{assert_verified, heaplore};

/// The names of the entries of a file that get this verdict.
fn with_verdict(program: &Program, verdict: Verdict) -> Vec<String> {
    let results = verify(program, &Options::default()).unwrap().into_iter();
    results.filter(|result| result.verdict == verdict).map(|result| result.method).collect()
}

fn parse(members: &str) -> Program {
    let text = format!("import java.util.*;\nclass T {{\n{members}\n}}");
    Program::from_text("nowhere/T.java", &text).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn boxes_and_uses_of_null_get_their_right_verdicts() {
    use Verdict::{Bug, Verified};
    for (name, expected) in [
        ("BoxIdentity", &[Bug, Verified, Verified][..]),
        ("BoxedChoice", &[Bug, Bug, Verified]),
        ("NullUses", &[Bug; 4]),
    ] {
        let program = Program::load(format!("tests/programs/cases/{name}.java")).unwrap();
        let results = verify(&program, &Options::default()).unwrap();
        assert_eq!(results.iter().map(|result| result.verdict).collect::<Vec<_>>(), expected, "{name}");
    }
}

/// This shows that the prover refuses them because they are wrong.
#[test]
fn the_wrong_twins_are_bugs() {
    let mut options = Options::default();
    options.timeout = Duration::from_secs(20);
    for (name, outside_the_subset) in [
        ("Catching", &[][..]),
        ("ClassTests", &["badVague", "badUnowned", "badScope", "badAnything"]),
        ("ClassInvariant", &[]),
        ("Closures", &["badDistinct", "badEnumAsCallback"]),
        ("Comparing", &["badCast"]),
        ("Containers", &["badOtherBox", "badAnyQueue", "badEquals", "badStackAsList"]),
        ("Dispatch", &[]),
        ("Each", &[]),
        ("Lookup", &[]),
        ("Members", &["badComputed", "badBody", "badDraw", "badFormat", "badWidth"]),
        ("Objects", &["badText"]),
        ("RecordsAndEnums", &["badEquals"]),
        ("Signals", &[]),
        ("StaticFields", &["badUnowned"]),
        ("TypeArguments", &["badSecondArgument"]),
        (
            "Walks",
            &["badAssigned", "badOrder", "badGrows", "badQueue", "badComparator", "badSorts", "badFixedSize"],
        ),
    ] {
        let program = Program::load(format!("tests/programs/twins/{name}.java")).unwrap();
        for result in verify(&program, &options).unwrap() {
            if !outside_the_subset.contains(&result.method.as_str()) {
                let expected =
                    if result.method.starts_with("bad") { Verdict::Bug } else { Verdict::Verified };
                assert_eq!(result.verdict, expected, "{result:#?}");
            }
        }
    }
}

#[test]
fn what_is_learned_is_checked_from_the_annotated_copy() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let (status, verified) = heaplore(&["verify", "--annotate", out, "tests/programs/constructs"]);
    assert_eq!(status, 0, "{verified}");
    let (status, checked) = heaplore(&["check", out]);
    assert!(status == 0 && !checked.contains("warning"), "{checked}");
    assert_eq!(heaplore(&["check", "tests/programs/constructs"]).0, 3);
}

#[test]
fn code_that_only_passes_arrays_and_interfaces_around_is_verified() {
    let types = "interface Shape {} interface Round extends Shape {} record Pair(int a, int b) {}
        static <V> V[] same(V[] values) { return values; }";
    for method in [
        "static Object[] f(String[] a) { return a; }",
        "static Shape[] f(Round[] a) { return a; }",
        "static Shape f(Round a) { return a; }",
        "static Object f(Pair a) { return a; }",
        "static Object f(int[] a) { return a; }",
        "static Long[] f(Long[] a) { return same(a); }",
        "static int[] f(int[] a) { return Objects.requireNonNull(a); }",
        "static Iterable<String> f(List<String> a) { return a; }",
    ] {
        let program = parse(&format!("{types}\n//@ requires a != null; ensures \\result != null;\n{method}"));
        assert_eq!(with_verdict(&program, Verdict::Verified), ["f"], "{method}");
    }
}

#[test]
fn an_array_that_a_contract_owns_stays_a_cell_though_other_code_erases_it() {
    let program = parse(
        r"//@ requires \array(a, [7]); ensures \result == 7;
        static int reads(int[] a) { return a[0]; }
        //@ requires true;
        static Object erases(int[] a) { return a; }",
    );
    assert_eq!(with_verdict(&program, Verdict::Verified), ["reads"]);
}

#[test]
fn the_programs_in_the_style_of_libraries_are_verified() {
    // `Library.size` and `Library.levelOrder` need the sum of the sizes of the trees in a worklist.
    let mut verified = 0;
    for name in ["ArrayCode", "Exceptions", "Library", "Statics", "Subclasses"] {
        let text = fs::read_to_string(format!("tests/programs/java/{name}.java")).unwrap();
        let text = text.replace("//@ requires tree(root, ?n);\n    //@ ensures tree(root, n)", "//\n    //");
        let results =
            verify(&Program::from_text(format!("nowhere/{name}.java"), &text).unwrap(), &Options::default())
                .unwrap();
        assert_verified(&results);
        verified += results.len();
    }
    assert_eq!(verified, 28);
}

#[test]
fn their_wrong_twins_are_bugs_and_are_not_proved_when_no_test_may_stop_them() {
    let program = Program::load("tests/programs/java/Wrong.java").unwrap();
    assert_eq!(with_verdict(&program, Verdict::Bug).len(), 14);
    let mut blind = Options::default();
    (blind.find_bugs, blind.timeout) = (false, Duration::from_secs(1));
    let verdicts: Vec<_> = verify(&program, &blind).unwrap().iter().map(|result| result.verdict).collect();
    assert_eq!(verdicts, [Verdict::Unknown; 14]);
}

#[test]
fn a_lambda_or_an_override_counts_though_its_file_is_opened_late() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("far")).unwrap();
    for (name, text) in [
        ("Main", r"import java.util.*; class Main {
            //@ ensures !\result;
            static boolean same() { return Near.task() == Near.task(); }
            //@ ensures \result == 2;
            static int size() { Set<far.Key> s = new HashSet<>(); s.add(Near.key()); s.add(Near.key()); return s.size(); } }"),
        ("Near", "class Near { static Runnable task() { return Deep.task(); } static far.Key key() { return Deep.key(); } }"),
        ("Deep", "class Deep extends far.Key { static Runnable task() { return () -> {}; } static far.Key key() { return new Deep(); }
            public boolean equals(Object o) { return true; } public int hashCode() { return 0; } }"),
        ("far/Key", "package far; public class Key {}"),
    ] {
        fs::write(folder.path().join(format!("{name}.java")), text).unwrap();
    }
    let program = Program::load(folder.path().join("Main.java")).unwrap();
    assert_eq!(with_verdict(&program, Verdict::Unknown), ["same", "size"]);
}

#[test]
fn a_contract_about_one_class_is_not_broken_by_an_object_of_a_subclass() {
    let program = parse(
        r"static class P { int v;
            //@ requires this |-> P{};
            int get() { return v; } }
        static class Q extends P {}
        //@ ensures true;
        static int inherited() { return new Q().get(); }",
    );
    assert_eq!(with_verdict(&program, Verdict::Unknown), ["inherited"]);
}

#[test]
fn infer_describes_an_iterator_and_a_loop_over_a_worklist() {
    let (_, text) = heaplore(&["infer", "tests/programs/library/Walks.java"]);
    for method in ["Walks.sum", "Walks.deepest"] {
        assert!(text.contains(&format!("verified {method}")), "{text}");
    }
    assert!(!text.contains("only safety"), "{text}");
}

#[test]
fn other_programs_that_mix_the_constructs_are_verified() {
    let program = Program::load("tests/programs/library/Mixed.java").unwrap();
    assert_eq!(with_verdict(&program, Verdict::Verified).len(), 10);
}

#[test]
fn the_facts_have_the_elements_of_arrays_and_the_present_values_of_maps() {
    let folder = tempfile::tempdir().unwrap();
    let text = r"import java.util.*; class T { static class N {}
        //@ requires \array(a, [5, 6]) ** x |-> N{} ** y |-> N{};
        static void f(int[] a, N x, N y) {
            Map<Integer, N> m = new HashMap<>(); m.put(4, y); m.put(4, x);
            while (m.size() > a.length) { m.put(0, x); m.put(1, y); } } }";
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    fs::write(path("T.java"), text).unwrap();
    let (status, said) = heaplore(&["features", &path("T.java"), "--no-mutation", "--out", &path("out")]);
    assert_eq!(status, 0, "{said}");
    let rows = |name: &str| -> Vec<String> {
        let table = fs::read_to_string(path(&format!("out/T.f/loop-5-exit/{name}"))).unwrap();
        table.lines().filter_map(|row| Some(row.strip_prefix("0\t")?.replace('\t', " "))).collect()
    };
    let points = rows("points.facts");
    let cell = |name: &str| points.iter().find_map(|row| row.strip_prefix(&format!("{name} "))).unwrap();
    let (a, m, x) = (cell("a"), cell("m"), cell("x"));
    let of = |cell: &str, name: &str| -> Vec<String> {
        rows(name).iter().filter_map(|row| Some(row.strip_prefix(&format!("{cell} "))?.to_owned())).collect()
    };
    assert_eq!([of(a, "array_length.facts"), of(m, "array_length.facts")], [["2"], ["1"]]);
    assert_eq!(of(a, "array_data.facts"), ["0 5", "1 6"]);
    assert_eq!(of(m, "array_data.facts"), ["0 4"]);
    assert_eq!(of(m, "map_cell.facts"), [format!("0 {x}")]);
    let reached = of("m", "reaches.csv");
    assert!(reached.len() == 2 && reached.contains(&x.to_owned()), "{reached:?}");
}

#[test]
fn local_classes_of_one_name_are_told_apart() {
    let program = parse(
        r"//@ ensures \result == 1;
        static int first() { class Local { int get() { return 1; } } return new Local().get(); }
        //@ ensures \result == 1;
        static int second() { class Local { int get() { return 2; } } return new Local().get(); }
        //@ ensures \result == 2;
        static int blocks() {
            int sum = 0;
            { class Local { int get() { return 1; } } sum += new Local().get(); }
            { class Local { int get() { return 2; } } sum += new Local().get(); }
            return sum; }",
    );
    assert_eq!(with_verdict(&program, Verdict::Verified), ["first"]);
}

#[test]
fn the_contract_of_a_constructor_says_nothing_of_an_object_of_a_subclass() {
    let program = parse(
        r"static class P { int v;
            //@ ensures this |-> P{v: 1};
            P(int unused) { v = get(); }
            P() { this(0); }
            int get() { return 1; } }
        static class Q extends P { int get() { return 2; } }
        //@ ensures \result == 1;
        static int wrong() { return new Q().v; }",
    );
    assert_eq!(with_verdict(&program, Verdict::Verified), ["P"]);
}

#[test]
fn what_an_opaque_value_may_hide_is_neither_proved_nor_refuted() {
    let supplier = "java.util.function.IntSupplier";
    let callback =
        format!("enum E implements {supplier} {{ A; public int getAsInt() {{ throw new Error(); }} }}");
    let body =
        format!("enum E implements {supplier} {{ A {{ public int getAsInt() {{ throw new Error(); }} }} }}");
    let bound = format!("{callback} static <V extends {supplier}> int ask(V it) {{ return it.getAsInt(); }}");
    let text = "enum E { A; public String toString() { throw new Error(); } }";
    let boxed = "enum E { A(1); final Integer k; E(Integer k) { this.k = k; } }";
    let compare = "static <V> int order(V a, V b) { ((Comparable<V>) a).compareTo(b); return 0; }";
    for (members, code) in [
        (&body[..], "E.A.getAsInt(); return 0;"),
        (&bound, "ask(E.A); return 0;"),
        (text, "Object o = E.A; System.out.println(o); return 0;"),
        (boxed, "return E.A.k;"),
        (compare, r#"return order(1, "x");"#),
        // This one is right.
        (
            "static <V> V as(Object o) { return (V) o; }",
            "try { String s = as(1); return 1; } catch (RuntimeException e) { return 0; }",
        ),
    ] {
        let program = parse(&format!("{members}\n//@ ensures \\result == 0;\nstatic int f() {{ {code} }}"));
        assert_eq!(with_verdict(&program, Verdict::Unknown), ["f"], "{code}");
    }
}

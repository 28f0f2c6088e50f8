//! A `bug` is a failure that a JVM shows too, on values that Java has.

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::cli::{command, finish};

fn results(members: &str) -> Vec<EntryResult> {
    let text = format!("class T {{\n{members}\n}}");
    verify(&Program::from_text("nowhere/T.java", &text).unwrap(), &Options::default()).unwrap()
}

fn result(contract: &str, members: &str) -> EntryResult {
    results(&format!("//@ {contract}\n{members}")).remove(0)
}

fn assert_fails_only_in_the_model(contract: &str, members: &str) {
    let result = result(contract, members);
    assert_eq!(result.verdict, Verdict::Unknown, "{members}\n{result:#?}");
    assert!(
        result.reason.as_ref().unwrap().obligation.contains("only in the model"),
        "{members}\n{result:#?}"
    );
}

/// The arguments of the counterexample.
fn failing(contract: &str, members: &str) -> String {
    let result = result(contract, members);
    let example = result.counterexample.as_ref().unwrap_or_else(|| panic!("{members}\n{result:#?}"));
    example.args.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_saturating_sum_is_no_bug() {
    assert_fails_only_in_the_model(
        "requires 0 <= a && 0 <= b; ensures 0 <= \\result && \\result <= Integer.MAX_VALUE;",
        "static int add(int a, int b) { int r = a + b; return r < 0 ? Integer.MAX_VALUE : r; }",
    );
}

#[test]
fn every_operation_wraps_in_the_replay() {
    for body in [
        "return -x;",
        "return x / -1;",
        "return x / y;",
        "return x * y;",
        "return x * -1;",
        "return 0 - x;",
        "return Math.abs(x);",
        "return Math.floorDiv(x, y);",
        "x = ~x; x++; return x;",
        "x = ~x; return ++x;",
        "x /= y; return x;",
        "Integer boxed = ~x; boxed += 1; return boxed;",
    ] {
        let contract = "requires x == Integer.MIN_VALUE && y == -1; ensures \\result < 0;";
        assert_fails_only_in_the_model(contract, &format!("static int f(int x, int y) {{ {body} }}"));
    }
}

#[test]
fn a_long_wraps_at_64_bits() {
    let double = "static long f(long x) { return x + x; }";
    assert_eq!(failing("requires x == 2000000000; ensures \\result < 0;", double), "x = 2000000000");
    assert_eq!(
        result("requires x == Long.MAX_VALUE; ensures \\result < 0;", double).verdict,
        Verdict::Unknown
    );
}

#[test]
fn the_search_goes_on_after_a_failure_of_the_model() {
    let method = "static int f(int x) { return x == 777 ? 1 : x < 1 ? -1 : Integer.MAX_VALUE + x; }";
    assert_eq!(failing("ensures \\result < 0;", method), "x = 777");
}

#[test]
fn runs_compute_shifts_and_bit_operations() {
    let extend = "static int f(int b) { return (b << 24) >> 24; }";
    assert_eq!(failing("requires 0 <= b && b <= 255; ensures \\result == b;", extend), "b = 128");
    for (operation, value) in
        [("x & y", 10), ("x | y", -2), ("x ^ y", -12), ("y << x", 939_524_096), ("x >>> y", 262_143)]
    {
        let method = format!("static int f(int x, int y) {{ return {operation}; }}");
        let verdict =
            |claim| result(&format!("requires x == -6 && y == 14; ensures {claim};"), &method).verdict;
        assert_ne!(verdict(format!("\\result == {value}")), Verdict::Bug, "{operation}");
        assert_eq!(verdict(format!("\\result != {value}")), Verdict::Bug, "{operation}");
    }
}

#[test]
fn inputs_stay_within_their_types() {
    let distinct = "assert a == null || b == null || c == null || a == b || b == c || a == c;";
    let three = |ty: &str| {
        format!(
            "static void f({ty} a, {ty} b, {ty} c) {{ {distinct} }} enum Two {{ A, B }} enum Three {{ A, B, C }}"
        )
    };
    for ty in ["Two", "T.Two", "Boolean", "java.lang.Boolean", "Void"] {
        assert_eq!(result("requires true;", &three(ty)).verdict, Verdict::Unknown, "{ty}");
    }
    assert_eq!(result("requires true;", &three("Three")).verdict, Verdict::Bug);

    let byte = "static void f(java.lang.Byte b) { int n = b; assert n < LIMIT; }";
    assert_fails_only_in_the_model("requires b != null;", &byte.replace("LIMIT", "128"));
    assert_eq!(result("requires b != null;", &byte.replace("LIMIT", "127")).verdict, Verdict::Bug);
}

#[test]
fn a_generic_field_holds_only_values_of_its_type_argument() {
    let method =
        "static void f(Box<Byte> box) { assert box.item < LIMIT; } static final class Box<V> { V item; }";
    let contract = "requires box |-> Box{item: ?v} && v != null;";
    assert_fails_only_in_the_model(contract, &method.replace("LIMIT", "128"));
    assert_eq!(result(contract, &method.replace("LIMIT", "100")).verdict, Verdict::Bug);
}

#[test]
fn the_magnitude_of_a_comparison_is_a_real_one() {
    let contract = "requires a != null && b != null;";
    let strings = "static void f(String a, String b) { int c = a.compareTo(b); assert -1 <= c && c <= 1; }";
    assert_eq!(result(contract, strings).verdict, Verdict::Bug);

    let generic = "static void f() { assert order('c', 'a') == 2; }
        static <K extends Comparable<K>> int order(K a, K b) { return a.compareTo(b); }";
    assert_fails_only_in_the_model("requires true;", generic);
    assert_eq!(result("requires true;", &generic.replace("== 2", "< 0")).verdict, Verdict::Bug);
}

const MAIN: &str = "public static void main(String[] words) { if (words == null) throw new Error(); }";

#[test]
fn a_launcher_gives_main_an_array() {
    for main in [MAIN.into(), MAIN.replace("[]", "..."), MAIN.replace("[] words", " words[]")] {
        let result = result("requires emp;", &main);
        assert_eq!(result.verdict, Verdict::Verified, "{result:#?}");
        assert!(result.assumptions.iter().any(|text| text.contains("launcher")), "{result:#?}");
    }
    assert_eq!(result("requires emp;", &MAIN.replace("==", "!=")).verdict, Verdict::Bug);
    assert_eq!(result("requires words == null;", MAIN).verdict, Verdict::Vacuous);
    for other in [MAIN.replace("main", "other"), MAIN.replace("public", ""), MAIN.replace("String", "Object")]
    {
        assert_eq!(result("requires emp;", &other).verdict, Verdict::Bug, "{other}");
    }
}

#[test]
fn a_program_may_pass_null_to_main() {
    let verdicts = |main: &str| -> Vec<Verdict> {
        let members =
            format!("//@ requires emp;\n{main}\n//@ requires emp;\nstatic void f() {{ main(null); }}");
        results(&members).iter().map(|result| result.verdict).collect()
    };
    assert_eq!(verdicts(MAIN), [Verdict::Unknown, Verdict::Bug]);
    assert_eq!(verdicts(&MAIN.replace("throw new Error()", "return")), [Verdict::Verified; 2]);
}

#[test]
fn infer_gives_main_an_array() {
    let folder = tempfile::tempdir().unwrap();
    let infer = |main: &str| {
        std::fs::write(folder.path().join("T.java"), format!("class T {{\n{main}\n}}")).unwrap();
        finish(&mut command(folder.path(), "infer T.java")).stdout
    };
    let (right, wrong) = (infer(MAIN), infer(&MAIN.replace("==", "!=")));
    assert!(right.contains("verified") && right.contains("words != null"), "{right}");
    assert!(wrong.contains("unknown") && !wrong.contains("words == null"), "{wrong}");
}

#[test]
fn the_limits_of_the_machine_are_assumed_only_where_they_matter() {
    let others = "int key; static int down(int n) { return n <= 0 ? 0 : down(n - 1); }
        static void ping(int n) { for (int i = 0; i < n; i++) pong(i); } static void pong(int n) { ping(n); }
        static int leaf() { return 1; } static int twice() { return leaf() + leaf(); }";
    for (body, expected) in [
        ("for (int i = 0; i < n; i++) leaf(); twice(); double d = 1.5;", ""),
        ("down(n);", "stack"),
        ("pong(n);", "stack"),
        ("new T();", "memory"),
        ("String s = \"n: \" + n;", "memory"),
        ("new T().key = n;", "memory thread"),
    ] {
        let result = result("requires true;", &format!("static void f(int n) {{ {body} }} {others}"));
        assert_eq!(result.verdict, Verdict::Verified, "{result:#?}");
        let is_listed = |word: &&str| result.assumptions.iter().any(|text| text.contains(word));
        let listed: Vec<&str> = ["stack", "memory", "thread"].into_iter().filter(is_listed).collect();
        assert_eq!(listed.join(" "), expected, "{body}");
    }
}

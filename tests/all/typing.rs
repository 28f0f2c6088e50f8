//! Java whose meaning depends on other files, on classes that are not at hand, or on Lombok.

use std::fs;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

/// The results for the first of the files, by method.
fn results(files: &[(&str, &str)]) -> Vec<EntryResult> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let program = Program::load(folder.path().join(files[0].0)).unwrap_or_else(|error| panic!("{error}"));
    verify(&program, &Options::default()).unwrap()
}

fn verdicts(files: &[(&str, &str)]) -> Vec<Verdict> {
    results(files).iter().map(|result| result.verdict).collect()
}

fn assumes(result: &EntryResult, words: &str) -> bool {
    result.assumptions.iter().any(|assumption| assumption.contains(words))
}

const BASE: (&str, &str) = (
    "lib/Base.java",
    "package lib; public class Base {
        protected static int width(int k) { return 32; }
        static int width(short k) { return 16; }
        public static int width(long k) { return 64; }
    }",
);

#[test]
fn only_a_subclass_gets_a_protected_overload_from_another_package() {
    let text = "package app; import lib.Base;
        class Sub extends Base {
            //@ ensures \\result == 32;
            static int right(short k) { return Base.width(k); }
            //@ ensures \\result == 64;
            static int wrong(int k) { return Base.width(k); }
        }
        class Stranger {
            //@ ensures \\result == 64;
            static int right(short k) { return Base.width(k); }
        }";
    assert_eq!(
        verdicts(&[("app/Sub.java", text), BASE]),
        [Verdict::Verified, Verdict::Bug, Verdict::Verified]
    );
}

#[test]
fn a_class_that_is_not_at_hand_may_have_a_better_overload() {
    let text = "class T extends other.Missing {
        static int f(long k) { return 1; }
        //@ ensures \\result == 1;
        static int exact(long k) { return f(Math.abs(k)); }
        //@ ensures \\result == 1;
        static int widened(int k) { return f(k); }
    }";
    let found = results(&[("T.java", text)]);
    assert_eq!((found[0].verdict, found[1].verdict), (Verdict::Verified, Verdict::Unknown));
    assert!(assumes(&found[0], "hides a class"), "{:?}", found[0].assumptions);
}

#[test]
fn a_class_that_the_jdk_passes_on_hides_one_of_the_package() {
    let text = "class Entry { static final int K = 1; }
        abstract class T extends java.util.AbstractMap<String, String> {
            static int f(Entry e) { return 1; }
            static int f(Object o) { return 2; }
            //@ ensures \\result == 2;
            static int g(java.util.Map.Entry<String, String> e) { return f(e); }
        }";
    assert_eq!(verdicts(&[("T.java", text)]), [Verdict::Unknown]);
}

#[test]
fn the_constants_of_an_enum_and_the_fields_of_supertypes_are_static_code() {
    for (members, class) in [
        ("enum S { EMPTY(0); S(int n) { n = 100 / n; } static int one() { return 1; } }", "`S`"),
        (
            "interface I { int X = 1 / 0; default void m() {} } static class S implements I { static int one() { return 1; } }",
            "`S`",
        ),
    ] {
        let text = format!(
            "class T {{ {members}\n//@ ensures \\result == 1;\nstatic int f() {{ return S.one(); }} }}"
        );
        let result = results(&[("T.java", &text)]).remove(0);
        assert!(assumes(&result, &format!("static initialisers of {class}")), "{result:#?}");
    }
}

#[test]
fn what_lombok_generates_costs_only_the_entries_that_use_it() {
    let text = "import lombok.*; import lombok.experimental.UtilityClass; import lombok.extern.java.Log;
        @Log class T {
            @Data @AllArgsConstructor static class Node { int key; Node next; void setKey(long k) {} }
            @UtilityClass static class Util { int one() { return 1; } }
            @Value static class Pair { int early = get(); int k = 5; int get() { return k; } }
            static int key(@NonNull Node x) { return 0; }

            //@ requires list(x, ?n); ensures list(x, n) && \\result == n;
            static int length(@NonNull Node x) { int c = 0; for (; x != null; x = x.next) c++; return c; }
            //@ requires true;
            static int passesNull() { return key(null); }
            //@ requires x |-> Node{};
            static Node getter(Node x) { return x.getNext(); }
            //@ requires x |-> Node{key: 0}; ensures x |-> Node{key: 0};
            static void overloadedSetter(Node x) { x.setKey(1); }
            //@ requires true;
            static Node constructor(Node x) { return new Node(1, x); }
            //@ requires x |-> Node{};
            static String text(Node x) { return \"\" + x; }
            //@ requires true;
            static int madeStatic() { return Util.one(); }
            //@ requires p |-> Pair{k: 0}; ensures \\result == 0;
            static int madeConstant(Pair p) { return p.get(); }
            //@ requires true;
            static void logs() { log.info(\"x\"); }
            //@ requires true;
            static int inferred() { val k = 1; return k; }
        }";
    let found = results(&[("T.java", text)]);
    assert_eq!((found[0].verdict, found[1].verdict), (Verdict::Verified, Verdict::Bug));
    assert!(assumes(&found[0], "@NonNull x"), "{:?}", found[0].assumptions);
    assert_eq!(found.len(), 10);
    for result in &found[2..] {
        assert_eq!(result.verdict, Verdict::Unknown, "{result:#?}");
    }
}

#[test]
fn a_name_that_a_pattern_or_a_local_class_declares_is_no_error() {
    let text = "class T {
        static class Box { int size; }
        static int patterns(Object o) { if (!(o instanceof String s)) return 0; return s.length(); }
        static String literal() { return (T.class) + \"s\"; }
        static int local() { class Box { boolean size; } return new Box().size ? 1 : 0; }
        //@ ensures \\result == 1;
        static int one() { return 1; }
    }";
    assert_eq!(verdicts(&[("T.java", text)]), [Verdict::Verified]);
}

#[test]
fn an_override_is_found_however_its_class_is_reached() {
    // Nothing says that the object is of the class `P` itself.
    let entry = "//@ requires p != null; ensures \\result == 1;\nstatic int g(P p) { return p.f(); }";
    let with = |base: &str, more: &str| {
        format!(
            "package p; public class T {{ {base} static class P {{ public int f() {{ return 1; }} }} {more}\n{entry} }}"
        )
    };
    let overriding = "{ public int f() { return 2; } }";
    let annotated = with("", &format!("@interface A {{}} static class Q extends @A P {overriding}"));
    let abroad = with("public", &format!("static class Q extends q.Mid {overriding}"));
    let middle = ("q/Mid.java", "package q; public class Mid extends p.T.P {}");
    let private = with("private", "static class Mid extends P {}");
    let below = format!("package p; class Q extends T.Mid {overriding}");
    for files in [
        vec![("p/T.java", annotated.as_str())],
        vec![("p/T.java", &abroad), middle],
        vec![("p/T.java", &private), ("p/Q.java", &below)],
    ] {
        assert!(matches!(verdicts(&files)[..], [Verdict::Unknown | Verdict::Bug]), "{}", files[0].1);
    }
    assert!(assumes(&results(&[("p/T.java", &private)])[0], "no subclass"));
}

#[test]
fn a_class_that_two_files_of_a_folder_declare_is_not_guessed() {
    let user = ("T.java", "class T {\n//@ ensures \\result == 1;\nstatic int f() { return Helper.f(); } }");
    let draft = ("A.java", "class Helper { static int f() { return 1; } }");
    let other = ("B.java", "class Helper { static int f() { return 2; } }");
    assert_eq!(verdicts(&[user, draft]), [Verdict::Verified]);
    assert_eq!(verdicts(&[user, draft, other]), [Verdict::Unknown]);
}

#[test]
fn generic_values_of_one_rank_are_equal_only_if_classes_are_not_mixed() {
    let verdict = |entry: &str| {
        let text = format!(
            "class T {{
                static <X> boolean same(X a, X b) {{ return a.equals(b); }}
                static <X extends Comparable<X>> int order(X a, X b) {{ return a.compareTo(b); }}
                //@ ensures \\result;
                static boolean f() {{ return {entry}; }}
            }}"
        );
        verdicts(&[("T.java", &text)])[0]
    };
    assert_eq!(verdict("!same(1, 1)"), Verdict::Bug);
    assert_eq!(verdict("!same(1, 1L)"), Verdict::Unknown);
    assert_eq!(verdict("order((short) -1, (short) 1) == -2"), Verdict::Unknown);
}

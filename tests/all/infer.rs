//! Contracts for methods that have none.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::cli::{command, finish};

/// The results for a source text, which is left in the folder as `T.java`.
fn infer(folder: &Path, text: &str, flags: &str) -> Vec<Value> {
    fs::write(folder.join("T.java"), text).unwrap();
    let run = finish(&mut command(folder, &format!("infer T.java --format json {flags}")));
    let document: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    document["results"].as_array().unwrap().clone()
}

/// The text with the annotation of a result before its method.
fn pasted(text: &str, result: &Value) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    let annotation = result["inference"]["annotation"].as_str().unwrap();
    lines.insert(result["line"].as_u64().unwrap() as usize - 1, annotation);
    lines.join("\n")
}

fn verifies(folder: &Path, text: &str) -> bool {
    fs::write(folder.join("T.java"), text).unwrap();
    finish(&mut command(folder, "verify T.java")).status == 0
}

fn bare_figure_1() -> String {
    let text = include_str!("../../examples/Figure1.java");
    let (before, rest) = text.split_once("/*@").unwrap();
    let text = [before, rest.split_once("@*/").unwrap().1].concat();
    text.lines().filter(|line| !line.contains("//@")).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn a_strict_contract_excludes_harmful_overflows_and_endless_runs() {
    let folder = tempfile::tempdir().unwrap();
    let source = "class T {
        static class Node { int key; Node next; }
        static int next(int a) { int r = a + 1; assert r > a; return r; }
        static int add(int a, int b) { return a + b; }
        static void await(Node x) { while (x.key < 0) {} }
    }";
    fs::write(folder.path().join("T.java"), source).unwrap();
    let infer = |flags: &str| finish(&mut command(folder.path(), &format!("infer T.java {flags}")));
    let (usual, strict) = (infer("--method add").stdout, infer("--strict").stdout);
    assert!(usual.contains("a + b") && !strict.contains("== a + b"), "{usual}{strict}");
    assert!(strict.contains("requires a <= 2147483646;") && strict.contains("key >= 0;"), "{strict}");
}

#[test]
fn figure_1_gets_its_contracts_with_no_annotation_at_all() {
    let (folder, text) = (tempfile::tempdir().unwrap(), bare_figure_1());
    assert!(!text.contains('@'));
    let results = infer(folder.path(), &text, "");
    let mut shown = String::new();
    for result in &results {
        assert_eq!(result["verdict"], "verified", "{result:#}");
        writeln!(
            shown,
            "{}: {}",
            result["method"].as_str().unwrap(),
            result["contracts"][0]["text"].as_str().unwrap()
        )
        .unwrap();
    }
    insta::assert_snapshot!(shown);
    let sum = results.iter().find(|result| result["method"] == "getSum").unwrap();
    assert!(sum["inference"]["outside"]["failure"].as_str().unwrap().contains("null"), "{sum:#}");
}

#[test]
fn each_annotation_can_be_pasted_and_is_then_verified() {
    let (folder, mut shown) = (tempfile::tempdir().unwrap(), String::new());
    for file in walkdir::WalkDir::new("tests/programs/bare").min_depth(1).sort_by_file_name() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        for result in infer(folder.path(), &text, "") {
            let [verdict, class, method] =
                ["verdict", "class", "method"].map(|key| result[key].as_str().unwrap());
            writeln!(shown, "{verdict} {class}.{method}").unwrap();
            for said in [&result["contracts"][0]["text"], &result["reason"]["obligation"]] {
                said.as_str().into_iter().for_each(|said| writeln!(shown, "    {said}").unwrap());
            }
            if result["inference"]["annotation"].is_string() {
                assert!(verifies(folder.path(), &pasted(&text, &result)), "{result:#}");
            }
        }
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn a_precondition_for_bounded_structures_is_partial_and_no_success() {
    let text = "class T { T next;
        static int count(T x) { return x == null ? 0 : 1 + count(x.next); }
        static void small(T x) { if (count(x) > 2) throw new IllegalStateException(); }\n}";
    let result = &infer(tempfile::tempdir().unwrap().path(), text, "--method small")[0];
    assert_eq!((&result["verdict"], &result["inference"]["partial"]), (&"unknown".into(), &true.into()));
}

#[test]
fn a_library_of_the_users_adds_to_the_stock() {
    let folder = tempfile::tempdir().unwrap();
    let library = "class Mine { static class Node { Node next; int key; }
        //@ pred even(Node x, int n) = x == null && n == 0 || x |-> Node{key: ?k, next: ?q} ** even(q, n - 1) && k % 2 == 0;\n}";
    fs::write(folder.path().join("Mine.java"), library).unwrap();
    let text = "class T { T rest; int weight;
        static void all(T x) { for (; x != null; x = x.rest) assert x.weight % 2 == 0; }\n}";
    assert_eq!(infer(folder.path(), text, "")[0]["verdict"], "unknown");
    let result = &infer(folder.path(), text, "--stock Mine.java")[0];
    assert_eq!(result["verdict"], "verified", "{result:#}");
    assert!(verifies(folder.path(), &pasted(text, result)), "{result:#}");
}

#[test]
fn an_entry_can_use_a_stock_predicate_without_defining_it() {
    let text = |length: &str| {
        format!(
            "class T {{ T rest;\n//@ requires list(x, ?n);\n//@ ensures list(\\result, {length});
            static T push(T x) {{ T y = new T(); y.rest = x; return y; }}\n}}"
        )
    };
    let folder = tempfile::tempdir().unwrap();
    assert!(verifies(folder.path(), &text("n + 1")) && !verifies(folder.path(), &text("n")));
}

#[test]
fn the_input_outside_the_precondition_has_no_garbage() {
    let text = "class T { T next; int key; static int get(T x) { return x.key; } }";
    let result = &infer(tempfile::tempdir().unwrap().path(), text, "")[0];
    assert_eq!(result["inference"]["outside"]["heap"], serde_json::json!([]), "{result:#}");
}

#[test]
fn a_hip_file_gets_a_contract_and_no_comment_to_paste() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.ss"), "data node { int v; }\nint get(node x) { return x.v; }").unwrap();
    let run = finish(&mut command(folder.path(), "infer t.ss"));
    assert!(
        run.status == 0 && run.stdout.contains("requires x |->") && !run.stdout.contains("//@"),
        "{}",
        run.stdout
    );
}

/// The contract and the warnings of a method that is verified.
fn proved(text: &str, flags: &str) -> (String, String) {
    let result = &infer(tempfile::tempdir().unwrap().path(), text, flags)[0];
    assert_eq!(result["verdict"], "verified", "{result:#}");
    (result["contracts"][0]["text"].as_str().unwrap().into(), result["warnings"].to_string())
}

#[test]
fn a_container_gets_the_shape_back_that_it_started_with() {
    let text = "class T { static class Node { Node next, prev; } Node head, tail; int size;
        void push() { Node x = new Node(); x.prev = tail; if (tail == null) head = x; else tail.next = x; tail = x; size++; }
        void poll() { if (head == tail) { head.next = null; head = null; tail = null; } else { head = head.next; head.prev = null; } size--; }\n}";
    let (contract, warnings) = proved(text, "--method poll");
    let (_, ensures) = contract.split_once("ensures").unwrap();
    assert!(ensures.contains("this |->") && ensures.contains("dlseg"), "{contract}");
    assert!(!warnings.contains("postcondition"), "{warnings}");
}

#[test]
fn a_contract_that_proves_only_safety_says_so() {
    let text = "class T { T next;
        static void knot(T x, int k) {
            if (x == null) return;
            T last = x, to = x;
            while (last.next != null) { last = last.next; if (k > 0) { to = to.next; k--; } }
            last.next = to;
        }\n}";
    let (contract, warnings) = proved(text, "");
    assert!(contract.ends_with("ensures true;") && warnings.contains("only safety is proved"), "{contract}");
}

#[test]
fn a_rule_file_adds_to_the_preconditions_that_can_be_inferred() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("thrice.dl"), include_str!("../data/rules/thrice.dl")).unwrap();
    let text = "class T { T next;
        //@ pred sll(T x, int n) = x == null && n == 0 || x |-> T{next: ?q} ** sll(q, n - 1);\n
        static void walk(T x, T y) { if (x != null) walk(x.next, y.next.next.next); }\n}";
    assert!(!infer(folder.path(), text, "")[0]["contracts"].to_string().contains("3 *"));
    let result = &infer(folder.path(), text, "--rules thrice.dl")[0];
    assert_eq!(result["verdict"], "verified", "{result:#}");
    assert!(result["contracts"][0]["text"].as_str().unwrap().contains("3 * n <= n1"), "{result:#}");
}

#[test]
fn an_entry_can_name_contents_without_defining_a_predicate() {
    let folder = tempfile::tempdir().unwrap();
    let lists = ["keys(@, #)", "lseg_keys(@, null, #)", "chain_keys(@, _, #)", "dll_keys(@, _, #)"];
    let others = ["dlseg_keys(@, _, _, null, #)", "tree_keys(@, #)"];
    for shape in lists.into_iter().chain(others) {
        for (ending, ty, field) in [("keys", "int", "key"), ("items", "E", "item")] {
            let instance = |contents| shape.replace("keys", ending).replace('@', "x").replace('#', contents);
            let text = |after| {
                format!(
                    "class T<E> {{ T<E> next, prev; {ty} {field};\n//@ requires {};\n//@ ensures {};
                    static <E> void keep(T<E> x) {{}}\n}}",
                    instance("?s"),
                    instance(after)
                )
            };
            assert!(verifies(folder.path(), &text("s")), "{}", text("s"));
            assert!(!verifies(folder.path(), &text("\\reverse(s)")), "{}", text("s"));
        }
    }
}

#[test]
fn a_predicate_of_the_file_hides_one_with_contents() {
    let text = "class T { T next; int key;
        //@ pred keys(T x, int k) = x |-> T{key: k};\n
        //@ requires keys(x, ?k);
        //@ ensures keys(x, k) && \\result == k;
        static int get(T x) { return x.key; }\n}";
    assert!(verifies(tempfile::tempdir().unwrap().path(), text));
}

#[test]
fn a_library_of_the_users_hides_a_predicate_with_contents() {
    let folder = tempfile::tempdir().unwrap();
    let library = "class Mine { static class Node { Node next; int key; }
        //@ pred keys(Node x, int n) = x == null && n == 0 || x |-> Node{key: ?k, next: ?q} ** keys(q, n - 1) && k % 2 == 0;\n}";
    fs::write(folder.path().join("Mine.java"), library).unwrap();
    let text = "class T { T rest; int weight;
        static void all(T x) { for (; x != null; x = x.rest) assert x.weight % 2 == 0; }\n}";
    let result = &infer(folder.path(), text, "--stock Mine.java")[0];
    assert!(verifies(folder.path(), &pasted(text, result)), "{result:#}");
}

#[test]
fn the_elements_are_in_the_field_that_the_method_reads() {
    let text = "class T { T next; int id, weight;
        static int total(T x) { return x == null ? 0 : x.weight + total(x.next); }\n}";
    let (contract, _) = proved(text, "");
    assert!(contract.contains("keys_T_next_weight(x, ?s)") && contract.contains("\\sum"), "{contract}");
}

#[test]
fn a_contract_stays_without_contents_if_nothing_is_learned_of_them() {
    let text = "class T { T next; int key;
        static int hash(T x) { return x == null ? 0 : 31 * hash(x.next) + x.key; }\n}";
    assert_eq!(proved(text, "").0, "requires list_T(x, ?n); ensures list_T(x, n);");
}

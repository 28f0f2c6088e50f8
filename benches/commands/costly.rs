//! Inputs on which some stage would work for very long or fill the memory. The tests of the limits use them too.

/// A command, without its limits, and the one file that it reads.
pub struct Costly {
    /// What makes it costly.
    pub name: &'static str,
    pub command: &'static str,
    pub file: &'static str,
    pub text: String,
}

const LISTS: &str = "static class Node { int key; Node next; }
    //@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** sll(q, n - 1);
    static Node grow(Node x) { if (x == null) return new Node(); x.next = grow(x.next); return x; }
    static void clear(Node x) { if (x != null) { x.key = 0; clear(x.next); } }";

/// `pattern` for each number below `count`, which takes the place of `#`. Its successor takes that of `%`.
fn each(count: usize, pattern: &str, separator: &str) -> String {
    let item = |at: usize| pattern.replace('#', &at.to_string()).replace('%', &(at + 1).to_string());
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn java(name: &'static str, command: &'static str, members: &str) -> Costly {
    Costly { name, command, file: "T.java", text: format!("class T {{\n{members}\n}}\n") }
}

/// A predicate with 2^39 instances under it, none of which owns a cell.
pub fn doubling_predicate(command: &'static str) -> Costly {
    let levels = each(39, "//@ pred p%(T x) = p#(x) ** p#(x);", "\n");
    let members = format!(
        "//@ pred p0(T x) = x == null || x != null;\n{levels}
        //@ requires p39(x); ensures p39(x) && x == null;
        static void f(T x) {{}}"
    );
    java("A predicate that doubles 39 times", command, &members)
}

fn hard_inputs(command: &'static str) -> Costly {
    let members = "int k; T n, m;
        //@ pred q(T x, T y, int n) = x == y && n >= 0 || x |-> T{n: y, k: ?k};
        //@ pred p(T x, T y, int n) = n == 0 || q(x, ?u, ?a) ** p(u, y, n - a) && a > 0 && a < n;
        //@ requires p(x, y, i); ensures p(x, y, i);
        static void f(T x, T y, int i, int g) { assert g * g >= 0 || g > 40000 || g < -40000; }";
    java("A precondition whose inputs are hard to find", command, members)
}

fn many_calls() -> Costly {
    let calls = "x = grow(x);\nclear(x);\n".repeat(500);
    let members = format!(
        "{LISTS}\n//@ requires sll(x, ?n); ensures sll(\\result, n + 500);
        static Node f(Node x) {{\n{calls}return x; }}"
    );
    java("An entry of 1,000 calls", "verify", &members)
}

fn many_lists(command: &'static str) -> Costly {
    let (lists, params) = (each(60, "sll(x#, ?n#)", " ** "), each(60, "Node x#", ", "));
    let calls = each(60, "clear(x#);", " ");
    let members =
        format!("{LISTS}\n//@ requires {lists}; ensures sll(x0, n0);\nstatic void f({params}) {{ {calls} }}");
    java("An invariant of 60 lists", command, &members)
}

fn many_numbers(command: &'static str, contract: &str) -> Costly {
    let (params, args) = (each(200, "int a#", ", "), each(200, "a# - 1", ", "));
    let members = format!(
        "{contract}\nstatic int f({params}) {{ return g({args}); }}
        static int g({params}) {{ return a0 <= 0 ? 0 : g({args}); }}"
    );
    java("A contract over 200 integers", command, &members)
}

fn pigeons() -> Costly {
    let apart = (1..25).map(|other| each(other, &format!("a# != a{other}"), " && "));
    let facts: Vec<String> = apart.chain([each(25, "0 <= a# && a# < 24", " && ")]).collect();
    let (facts, params) = (facts.join(" && "), each(25, "int a#", ", "));
    let members = format!("//@ requires {facts}; ensures false;\nstatic void f({params}) {{}}");
    java("25 distinct numbers below 24", "check", &members)
}

fn doubling_calls(command: &'static str) -> Costly {
    let methods = each(60, "static int g#(int x) { return g%(x) + g%(x + 1); }", "\n");
    let members = format!(
        "{methods} static int g60(int x) {{ return 1; }}
        //@ ensures \\result > 0;\nstatic int f(int x) {{ return g0(x); }}"
    );
    java("Calls that double 60 times", command, &members)
}

fn large_heaps() -> Costly {
    let members = format!(
        "{}
        static T g(int n) {{ T t = new T(); if (n > 0) {{ t.f0 = g(n - 1); t.f1 = g(n - 1); }} return t; }}
        //@ requires n > 12; ensures \\result != null;\nstatic T f(int n) {{ g(n); return g(n); }}",
        each(300, "T f#;", " ")
    );
    java("Runs that build large heaps", "verify", &members)
}

fn many_tests(command: &'static str) -> Costly {
    let entry = "//@ requires sll(x, ?n); ensures sll(x, n);\nstatic void f(Node x) { clear(x); clear(x); }";
    java("A million tests", command, &format!("{LISTS}\n{entry}"))
}

fn many_loops() -> Costly {
    let (locals, loops) = (each(2000, "int v# = n;", " "), each(2000, "while (v# > 0) { v#--; s++; }", "\n"));
    let members = format!(
        "//@ ensures \\result >= 0;\nstatic int f(int n) {{ int s = 0; {locals} {loops} return s; }}"
    );
    java("2,000 loops", "verify", &members)
}

fn long_method() -> Costly {
    let statements = "s += n > 0 ? 1 : 2;\n".repeat(150_000);
    let members =
        format!("//@ ensures \\result >= 0;\nstatic int f(int n) {{ int s = 0; {statements} return s; }}");
    java("A method of 150,000 statements", "verify", &members)
}

fn many_classes() -> Costly {
    let classes = each(5000, "static class C# { C% other; C# next; }", "\n");
    let members = format!(
        "{classes} static class C5000 {{ C0 first; }}
        static int f(C0 x) {{ return x == null ? 0 : 1 + f(x.next); }}"
    );
    java("5,000 linked classes", "infer", &members)
}

pub fn all() -> Vec<Costly> {
    vec![
        doubling_predicate("verify"),
        doubling_predicate("features --out out"),
        hard_inputs("verify"),
        hard_inputs("check"),
        many_calls(),
        many_lists("verify"),
        many_lists("features --out out"),
        many_numbers("verify", "//@ ensures \\result == 0;"),
        many_numbers("infer", ""),
        pigeons(),
        doubling_calls("verify"),
        doubling_calls("export --to hip --out out"),
        large_heaps(),
        many_tests("verify --tests 1000000"),
        many_tests("infer --tests 1000000"),
        many_loops(),
        long_method(),
        many_classes(),
    ]
}

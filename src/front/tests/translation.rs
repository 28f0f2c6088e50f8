//! Java and the IR that it becomes.

use super::{error, listing, program, unsupported};

#[test]
fn order_of_evaluation() {
    let program = program(
        r#"class T {
            int v; T next;
            T(int v, T next) { this.v = v; this.next = next; }
            static T f(T x) { return x; }
            static int g(int a, int b) { return a; }
            private void set(int v) { this.v = v; }
            static void objectFirstNullCheckLast(T x) { x.next = f(x); x.next = x = f(x); }
            static void receiverCheckedAfterArguments(T x, T y) { x.set(y.v); x.set((x = y).v); }
            static void oldValueFirst(T x, int a) { a += a = 3; x.v += g(x.v++, 1); a = a++ + ++a; }
            static void arguments(int i) { g(i, i++); g(i++, i); i = i++; }
            static boolean shortCircuit(T x, int a) { return a > 0 && a < 9 || x != null && x.v > a--; }
            static T choice(T x, T y, int a) { a = a > 0 ? a : -a; return a > 1 ? x : y.next; }
            static T allocation(T x) { T y = new T(1, x); x = new T(2, x); return x; }
            static int division(int a, int b) { return a / 2 + a % b + a * b + 3 * a + a / 0; }
        }"#,
    );
    insta::assert_snapshot!(listing(&program));
}

#[test]
fn objects_and_their_initialisers() {
    let program = program(
        r#"class T {
            static final int LIMIT = 1 << 4, TWICE = 2 * T.LIMIT;
            final boolean RED = true;
            int size = TWICE, other = size + 1;
            { size++; }
            T(int size) { this.other = size; }
            T() { this(LIMIT); }
            static class Empty { Empty next; }
            static class Filled { boolean on = true; }
            class Plain { int size; Plain(int other) { size = other; } }
            class Counted { Counted() { size++; T.this.other = 0; } }
            boolean make() { new Empty(); var f = new Filled(); new Plain(1); new Counted(); return f.on == RED; }
        }"#,
    );
    insta::assert_snapshot!(listing(&program));
}

#[test]
fn opaque_values_and_numbers() {
    let program = program(
        r#"final class T<K extends Comparable<K>> {
            K key; Integer count; T<Integer> numbers;
            public String toString() { return "T" + key; }
            boolean less(K k) { return key.compareTo(k) < 0; }
            boolean same(K k) { return k != null && k == key; }
            int boxes(Integer a) { count = 0; count++; numbers.key = -2; return a + numbers.key; }
            void print(T<K> t) { System.out.println("at " + t.count + t); }
            void fail(int n) { assert n > 0 : "n is " + n; throw new Error(String.format("%d", n)); }
            long widths(char c, long n) { c++; int i = (int) n; return (byte) 200 + 0xFFFFFFFF + '\n' + (n >> 1) + (i & 3) + (i | 1); }
            int math(int a) { return Math.max(Math.abs(a - 1), Integer.MIN_VALUE); }
        }"#,
    );
    insta::assert_snapshot!(listing(&program));
}

#[test]
fn jumps() {
    let program = program(
        r#"class T {
            static int cases(int a) {
                switch (a) { case 1: a = 2; case 2: case 3: a++; break; default: return 0; case 4: a--; }
                switch (a) { case 1, 2 -> a = 5; default -> { a = 6; } }
                out: { if (a > 0) break out; a = 1; }
                return a;
            }
            static int loops(int a) {
                outer: for (int i = 0; i < a; i++) {
                    //@ invariant i >= 0;
                    do { if (a == 3) continue outer; if (a == 4) continue; a--; } while (a > i);
                }
                return a;
            }
        }"#,
    );
    insta::assert_snapshot!(listing(&program));
}

#[test]
fn overloads_are_chosen_as_java_does() {
    let program = program(
        r#"class T<V> {
            static void f(int a) {} static void f(long a) {} static void f(Object a) {} static void f(T<?> a) {}
            static void f(Integer a) {}
            static void calls(char c, long n, String s, T<String> t, Integer i) { f(c); f(n); f(s); f(t); f(i); }
        }"#,
    );
    let callees = program.procedures.last().unwrap().callees();
    assert_eq!(callees.iter().map(|callee| callee.index()).collect::<Vec<_>>(), [0, 1, 2, 3, 4]);
}

#[test]
fn a_private_overload_is_hidden_from_other_classes() {
    let program = program(
        "class A { private static void f(int a) {} static void f(long a) {} static void own() { f(1); } }
        class B { static void other() { A.f(1); } }",
    );
    let callee = |caller: usize| program.procedures[caller].callees()[0].index();
    assert_eq!((callee(2), callee(3)), (0, 1));
}

#[test]
fn what_is_outside_the_subset_is_named() {
    let members = "int v; static int count; static class Box<V> { V item; } interface I { void m(); }
        static class Shown { public int hashCode() { return count; } }";
    for (code, expected) in [
        (r#"Object o = "text"; o = this;"#, "using `T` as `Object`"),
        ("Object o = null; String s = (String) o;", "a cast to `String`"),
        (
            "Box<T> b = null; b.item.v = 1; Box<String> s = null; s.item = null;",
            "using `T` as a generic value",
        ),
        ("I i = null; i.m();", "a call of `m` on an object whose class is not at hand"),
        ("try { v = 1 / v; } catch (Error e) { Object o = e; }", "using a caught exception as `Object`"),
        ("System.exit(0);", "a call of `System.exit`"),
        ("String s = \"\" + new Shown();", "the implicit `toString` of `Shown`"),
        ("Thread.yield();", "a call of `Thread.yield`"),
    ] {
        let program =
            program(&format!("class T {{ {members} void test() {{ {code} }} void other() {{ v = 1; }} }}"));
        assert_eq!(unsupported(&program, "test"), [expected], "{code}");
        assert_eq!(unsupported(&program, "other"), [""; 0]);
    }
}

#[test]
fn subclasses_handlers_static_fields_and_arrays_are_inside_the_subset() {
    let members = "int v; static int count; static final T NIL = new T(); void all(int... a) {}
        static class Sub extends T {}";
    for code in [
        "try { v = 1; } catch (Error e) {}",
        "v = count;",
        "T t = NIL;",
        "T t = new Sub();",
        "Sub s = null; v = s.v;",
        "all(1, 2);",
        "int[] a = {1};",
    ] {
        let program = program(&format!("class T {{ {members} void test() {{ {code} }} }}"));
        assert_eq!(unsupported(&program, "test"), [""; 0], "{code}");
    }
}

#[test]
fn invalid_java_is_an_error() {
    let bodies =
        ["x.nxt = null;", "y = 1;", "int a = true;", "x.m(1);", "x.n();", "return 1;", "break;", "int a = 1"];
    let errors = bodies.map(|body| error(&format!("class T {{\n\tvoid m(T x, int é) {{ {body} }}\n}}")));
    insta::assert_snapshot!(errors.join("\n"));
}

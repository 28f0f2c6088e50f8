//! Declarations on which a direct reading of the language specification would not end.

use std::path::Path;

use crate::front::load_text;
use crate::ir::{StmtKind, walk};

/// Whether the last method of the text has a statement that is refused; `None` if the file is.
fn is_refused(text: &str) -> Option<bool> {
    let program = load_text(Path::new("nowhere/T.java"), text).ok()?;
    let mut found = false;
    let last = program.procedures.iter().rfind(|proc| proc.name == "last").unwrap();
    walk(last.stmts(), &mut |stmt| found |= matches!(stmt.kind, StmtKind::Unsupported(_)));
    Some(found)
}

#[test]
fn cycles_of_declarations_end() {
    for text in [
        "class A extends B { int last() { return x; } } class B extends A {}",
        "class A extends A.B { static class B extends C {} int last(B b) { return b.x; } }",
        "class A<T extends U, U extends T> { int last(T t) { return t.x + t.hashCode(); } }",
        "class A<T extends T[]> { void f(T t) {} int last(T t) { f(t); return t.x; } }",
        "import static A.B.*; class A extends B { int last() { return x; } }",
    ] {
        assert_ne!(is_refused(text), Some(false), "{text}");
    }
}

#[test]
fn subtyping_that_grows_without_end_is_not_sure() {
    let text = "interface N<Z> {} interface C<X> extends N<N<? super C<C<X>>>> {}
        class T { static void f(N<? super C<T>> n) {} static void f(Object o) {} void last(C<T> c) { f(c); } }";
    assert_eq!(is_refused(text), Some(true));
}

#[test]
fn a_type_that_doubles_with_each_field_stays_small() {
    let chain = ".next".repeat(100);
    let text = format!(
        "class P<A, B> {{}} class T<V> {{ T<P<V, V>> next; int size; int last() {{ return this{chain}.size; }} }}"
    );
    assert_eq!(is_refused(&text), Some(false));
}

#[test]
fn long_chains_of_constants_and_classes_need_no_deep_stack() {
    let constants = |count: usize| {
        let fields: String =
            (0..count).map(|n| format!("static final int C{n} = T.C{} + 1;", n + 1)).collect();
        format!("class T {{ static int last() {{ return C0; }} {fields} static final int C{count} = 0; }}")
    };
    assert_eq!(is_refused(&constants(500)), Some(false));
    assert_eq!(is_refused(&constants(4000)), Some(true));

    let classes: String = (0..3000).map(|n| format!("class C{n} extends C{} {{}}", n + 1)).collect();
    let text = format!(
        "{classes} class C3000 {{ static final int K = 1; }} class T {{ int last() {{ return C0.K; }} }}"
    );
    assert_eq!(is_refused(&text), Some(true));
    assert_eq!(is_refused(&text.replace("C0.K", "C2950.K")), Some(false));
}

#[test]
fn a_string_that_doubles_with_each_constant_stays_small() {
    let fields: String = (0..60).map(|n| format!("static final String S{} = S{n} + S{n};", n + 1)).collect();
    let text =
        format!("class T {{ static final String S0 = \"ab\"; {fields} String last() {{ return S60; }} }}");
    assert_eq!(is_refused(&text), Some(false));
}

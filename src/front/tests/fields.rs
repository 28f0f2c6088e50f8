//! A read of a field becomes a variable of its cell, or leaves its clause unread.

use super::program;
use crate::ir::{Program, print};

fn with_clauses(clauses: &str) -> Program {
    program(&format!(
        "class T {{ static class N {{ int key; N next; Integer box; final int one = 1; int[] row; }} N top; int size;
         /*@ {clauses} @*/ int m(N x, N y, int key) {{ int local = 0; return 0; }} }}"
    ))
}

#[test]
fn a_read_becomes_a_variable_of_its_cell() {
    let mut listing = String::new();
    for clauses in [
        "requires x |-> N{} && x.key > 0 && x.key < 9;",
        "requires x.key > 0; requires x |-> N{key: _};",
        "requires x |-> N{key: ?k, next: y} ** y |-> N{} && x.key < x.next.key;",
        "requires x.next |-> N{} ** x |-> N{} && x.next.key == key;",
        "requires x |-> N{key: x.key + 1, next: x.next};",
        "requires x |-> N{key: y.key} ** y |-> N{key: x.key};",
        "requires x |-> N{} && x.one == key && intValue(x.box) > 0;",
        "requires x == null || x |-> N{} && x.key > 0 || x |-> N{key: 1} && x.key > 0;",
        "requires this |-> T{} ** top |-> N{} && size == top.key && this.size > key;",
        "requires this |-> T{size: ?n} && ?size == 1 && size < this.size;",
        r"requires this |-> T{}; ensures this |-> T{} && size == \old(size) + 1;",
        r"requires this |-> T{size: ?n}; ensures \result == \old(size + key + n);",
        r"requires x |-> N{key: 0} || x |-> N{} && key > 0; ensures \result == \old(x.key);",
        r"requires x |-> N{} ** x.next |-> N{}; ensures \old(x.next) |-> N{} && \old(x.next).key == \old(x.next.key);",
        r"requires x |-> N{}; ensures (\forall k \in [key]; \old(k < x.key));",
    ] {
        let program = with_clauses(clauses);
        assert_eq!(program.warnings, [], "{clauses}");
        let (id, method) = program.procedures.iter_enumerated().find(|(_, proc)| proc.is_entry()).unwrap();
        listing += &format!("{clauses}\n    {}\n", print::contract(&program, id, &method.contracts[0]));
    }
    insta::assert_snapshot!(listing);
}

#[test]
fn predicates_and_lemmas_read_fields() {
    let program = with_clauses(
        "pred list(N x) = x == null || x |-> N{} ** list(x.next);
         lemma ?x |-> N{} && x.key > 0 ==> x |-> N{} && x.key >= 0;",
    );
    assert!(print::predicate(&program, 0.into()).ends_with("x |-> N{next: ?xnext} ** list(xnext);"));
    assert_eq!(
        print::lemma(&program, &program.lemmas[0]),
        "lemma ?x |-> N{key: ?xkey} && xkey > 0 ==> x |-> N{key: ?xkey1} && xkey1 >= 0;"
    );
}

#[test]
fn a_read_without_its_cell_is_unread() {
    for clauses in [
        "requires x.key > 0 && undeclared > 0;",
        "requires y |-> N{} && x == y && x.key > 0;",
        "requires x |-> N{} && x.next.key > 0;",
        "requires x.next |-> N{};",
        "requires (x |-> N{} || x == null) && (x != null ==> x.key > 0);",
        "requires x |-> N{}; ensures x.key > 0;",
        "requires x |-> N{} && x.box > 0;",
        "requires x |-> N{} && x.row.length > 0;",
        "requires x |-> N{} && x.row[0] > 0;",
        "requires this |-> T{} ** (?top |-> N{} || emp) ** this.top |-> N{} && top.key > 0;",
        r"requires x |-> N{} && (\forall k \in [x]; k.key > 0);",
        r"requires x |-> N{} && \old(x.key) > 0;",
        r"ensures x |-> N{} && \old(x.key) > 0;",
        r"requires x == null || x |-> N{}; ensures \result == \old(x.key);",
        r"ensures \old(local) == 0;",
        r"ensures \old(\result) == 0;",
        r"ensures x |-> N{key: ?k} && \old(k) == 0;",
        r"requires x |-> N{}; ensures x |-> N{next: ?q} ** q |-> N{} && \old(q.key) == 0;",
        r"ensures \old(key, Pre) == 0;",
    ] {
        let program = with_clauses(clauses);
        let method = program.procedures.iter().find(|proc| proc.name == "m").unwrap();
        assert!(method.unread.len() == 1 && method.contracts.is_empty(), "{clauses}");
    }
}

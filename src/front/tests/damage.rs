//! Damaged files give a program or an error, never a panic.

use std::path::Path;

use super::{acceptance_programs, load_text};
use crate::damage::{Specimen, fuzz};
use crate::ir::print;

const JAVA: &str = "this super null new class static final var int long char Integer String switch case default break \
    continue do try throw return 0 0x7fffffffffffffffL 'é' \"s\" 1.5 ++ += >>= % ? : :: ( ) { } [] < > . ... ; , _ ! - \
    //@ /*@ @*/";

const ANNOTATIONS: &str = "pred lemma requires ensures ensures_exact also within invariant assert free exists emp null \
    true false int boolean min max intValue this \\result ==> ** |-> || && == != <= ? ?z : :: ( ) { } . ; , _ ! - + * / % \
    0 // //@ /*@ @*/ @ pure public model ghost normal_behavior assignable loop_invariant \\forall \\old [ ] <==> & | {| |} \
    'c' -> = \u{a0} ≤";

const HIP: &str = "data int bool void ref requires ensures case inv lemma self res null true false emp or exists \
    forall if else while return new assert assume dprint bind to in min max :: <> < > == = != <= -> <- <-> & | * && || ! \
    ' ( ) { } [ ] . ; , _ - + / % ++ += @L /* */ // 0 1.5 \"s\"";

/// The forms that the acceptance programs lack, in a file that is quick to read.
const RARE_ANNOTATIONS: &str = r"class T { int v; T next; Integer boxed; static final int K = 7;
    //@ pred sll(T x, int n) = x == null && n == 0 || x |-> T{next: ?q} ** sll(q, n - 1);
    /*@ lemma sll(?x, ?n) && n > 0 ==> x |-> T{next: ?q} ** sll(q, _);
      @ pred longer(T x, int k) = exists int d :: sll(x, k + d) && 0 <= d; // a remark
      @*/
    //@ requires (x == null && ?n == 0 || sll(x, ?n)) ** y |-> T{boxed: ?b} && n < K;
    //@ ensures_exact sll(x, n) && (n > 0 ==> \result == (n % 2 == 1)) && intValue(b) > min(n, -1);
    boolean f(T x, T y) {
        //@ assert sll(x, n);
        //@ free y;
        return true;
    }
    //@ requires a > 0; ensures \result > (a < 3 ? 0 : 1); also requires a <= 0;
    //@ within T.g: requires a == 1;
    static int g(int a) {
        //@ invariant a >= 0;
        while (a > 9) a--;
        return a;
    }
}";

fn java_texts() -> Vec<String> {
    acceptance_programs().iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// Whether the text is a program. If it is, its formulas can be printed; if not, the error has a line.
fn is_read(name: &str, text: &str) -> bool {
    let loaded = load_text(&Path::new("nowhere").join(name), text);
    match &loaded {
        Ok(program) => {
            assert!(program.predicates.indices().all(|pred| print::predicate(program, pred).ends_with(';')));
            for (proc, procedure) in program.procedures.iter_enumerated() {
                assert!(
                    procedure.written().all(|contract| !print::contract(program, proc, contract).is_empty())
                );
            }
        }
        Err(error) => assert!(error.line > 0, "{error}"),
    }
    loaded.is_ok()
}

/// A specimen for each annotation comment of a text.
fn annotations(text: &str) -> Vec<Specimen> {
    let comments = [("//@", "\n"), ("/*@", "@*/")].into_iter().flat_map(|(opening, closing)| {
        text.match_indices(opening)
            .map(move |(at, _)| at + opening.len()..at + text[at..].find(closing).unwrap())
    });
    comments.map(|part| Specimen { text: text.into(), part }).collect()
}

#[test]
fn fuzz_java() {
    let specimens: Vec<_> = java_texts().into_iter().map(Specimen::whole).collect();
    fuzz(600, &specimens, JAVA, |_, text| is_read("T.java", text));
}

#[test]
fn fuzz_annotations() {
    assert!(is_read("T.java", RARE_ANNOTATIONS));
    let mut specimens: Vec<_> =
        java_texts().iter().flat_map(|text| annotations(text).into_iter().take(3)).collect();
    specimens.extend((0..10).flat_map(|_| annotations(RARE_ANNOTATIONS)));
    fuzz(1000, &specimens, ANNOTATIONS, |_, text| is_read("T.java", text));
}

#[test]
fn fuzz_hip() {
    let texts = [
        include_str!("../../../tests/programs/hip/contracts.ss"),
        include_str!("../../../tests/programs/hip/formulas.ss"),
        include_str!("../../../tests/programs/hip/loops.ss"),
        include_str!("../../../tests/programs/hip/statements.ss"),
    ];
    fuzz(1000, &texts.map(Specimen::whole), HIP, |_, text| is_read("t.ss", text));
}

//! Wrong, huge and damaged scripts give an error or no translation, never a panic.

use std::path::Path;

use super::{Diagnostic, Script, load_text};
use crate::damage::{Specimen, fuzz};
use crate::ir::print;

const HEADER: &str =
    "(declare-sort L 0) (declare-datatype N ((node (next L)))) (declare-heap (L N)) (declare-const x L)";

fn load(text: &str) -> Result<Script, Diagnostic> {
    load_text(Path::new("t.smt2"), text)
}

/// What stops the commands, which start on line 2, or keeps their question from being asked.
fn fault(commands: &str) -> String {
    let (kind, fault) = match load(&format!("{HEADER}\n{commands}\n(check-sat)")) {
        Ok(mut script) => ("unknown", script.queries.remove(0).unwrap_err()),
        Err(error) => ("error", error),
    };
    format!("{kind} {}:{} {}", fault.line, fault.column, fault.message)
}

#[test]
fn mistakes_point_at_their_cause() {
    let cases = [
        ("(assert (= x x)", "error 2:1 this `(` is never closed"),
        ("(assert true))", "error 2:14 this `)` closes nothing"),
        ("(set-info :source |open", "error 2:19 this quotation is never closed"),
        ("(assert {)", "error 2:9 this character is not part of SMT-LIB"),
        ("assert", "error 2:1 expected a list in parentheses"),
        ("(prove true)", "error 2:1 `prove` is not a command"),
        ("(assert (= x y))", "error 2:14 `y` is not declared"),
        ("(assert (> 0 -1))", "error 2:14 `-1` is not declared; a negative number is written `(- 1)`"),
        (
            "(assert (= x nil))",
            "error 2:14 `nil` is not declared; the null location is written `(as nil Sort)`",
        ),
        ("(assert\u{a0}true)", "error 2:8 this is a no-break space (U+00A0); type a plain space"),
        (
            "(assert ((_ divisible 0) 1))",
            "error 2:10 write `((_ divisible n) term)`, with a positive number `n`",
        ),
        ("(assert ((= x x)))", "error 2:10 expected the name of a function; is there a `(` too many?"),
        ("(assert (xor true))", "error 2:9 `xor` needs more arguments"),
        ("(assert (> 1.5 0))", "unknown 2:12 a real number is not supported"),
        ("(assert ((_ is node) x))", "unknown 2:10 this form of `is` is not supported"),
        ("(assert (= x 1))", "error 2:14 expected the sort `L`, but this has the sort `Int`"),
        ("(assert x)", "error 2:9 expected the sort `Bool`, but this has the sort `L`"),
        ("(assert (pto x (node x x)))", "error 2:16 `node` takes 1 argument, not 2"),
        ("(assert (pto x x))", "error 2:16 `declare-heap` does not let a `L` point to this"),
        ("(declare-const x Int)", "error 2:16 `x` is already declared"),
        ("(declare-const y M)", "error 2:18 the sort `M` is not declared"),
        ("(define-funs-rec ((p () Bool)) ())", "error 2:1 1 are declared, but 0 are defined"),
        ("(assert (forall ((y L)) true))", "unknown 2:9 `forall` is not supported"),
        ("(assert (> 99999999999999999999 0))", "unknown 2:12 a number of over 64 bits is not supported"),
        (
            "(define-fun-rec p () Bool (not p))",
            "unknown 2:32 a spatial or quantified formula in this place is not supported",
        ),
    ];
    for (commands, expected) in cases {
        assert_eq!(fault(commands), expected);
    }
    assert_eq!(load(HEADER).err().unwrap().message, "there is no `(check-sat)`, so nothing is asked");
}

#[test]
fn nesting_and_expansion_are_limited() {
    let nested = |depth| format!("(assert {}true{})", "(not (and ".repeat(depth), "))".repeat(depth));
    assert!(load(&format!("{} (check-sat)", nested(199))).unwrap().queries[0].is_ok());
    assert!(fault(&nested(100_000)).ends_with("parentheses nest deeper than the limit of 400"));

    let doubled = format!("(assert (sep {}))", "(or (pto x (node x)) emp)".repeat(40));
    assert!(fault(&doubled).contains("expands to over"));
    let named =
        format!("(assert (let ((n 1)) {}(> n 0){}))", "(let ((n (+ n n))) ".repeat(60), ")".repeat(60));
    assert!(fault(&named).contains("a name for a term of over"));
    let chain: String = (0..500).map(|i| format!("(define-fun p{} () Bool p{i})", i + 1)).collect();
    assert!(fault(&format!("(define-fun p0 () Bool true) {chain}")).contains("expands to a depth over"));
}

#[test]
fn long_lists_and_words_are_read() {
    let (sum, word) = ("1 ".repeat(100_000), "w".repeat(500_000));
    let text = format!("; {word}\n(set-info :{word} |{word}|) (assert (> (+ {sum}) 0)) (check-sat)");
    assert!(load(&text).unwrap().queries[0].is_ok());
}

/// Words to put in, so that damage reaches constructs which the scripts lack.
const SPARE: &str = "( ) () | \" ; 0 -1 9223372036854775807 1.5 é _ ! as nil emp pto sep wand and or not => ite let \
    exists forall = distinct + - * div mod abs true Int Bool define-fun declare-fun declare-heap assert (check-sat)";

#[test]
fn fuzz_scripts() {
    let predicates = concat!(include_str!("../../../tests/problems/predicates.smt2"), "(check-sat)");
    let specimens = [predicates, include_str!("../../../examples/segments.smt2")].map(Specimen::whole);
    fuzz(2000, &specimens, SPARE, |_, text| match load(text) {
        Ok(Script { program, .. }) => {
            assert!(program.predicates.indices().all(|pred| print::predicate(&program, pred).ends_with(';')));
            true
        }
        Err(error) => {
            assert!(error.line > 0 || error.message.contains("nothing is asked"), "{error}");
            false
        }
    });
}

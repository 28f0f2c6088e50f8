//! Unbounded random problems, held to z3.

use std::io::{Seek, Write};
use std::process::Command;

use super::random::Shape;
use crate::arith::{Answer, Constraint, Int, Linear, Reference};

fn number(value: Int) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

fn term(term: &Linear) -> String {
    let products: String =
        term.terms().iter().map(|(var, k)| format!(" (* {} v{})", number(*k), var.0)).collect();
    format!("(+ 0 {}{products})", number(term.offset()))
}

fn reference(reference: Reference) -> String {
    reference.as_var().map_or("0".into(), |var| format!("v{}", var.0))
}

fn formula(constraint: &Constraint) -> String {
    match constraint {
        Constraint::True => "true".into(),
        Constraint::False => "false".into(),
        Constraint::Le(t) => format!("(<= {} 0)", term(t)),
        Constraint::Eq(t) => format!("(= {} 0)", term(t)),
        Constraint::Ne(t) => format!("(distinct {} 0)", term(t)),
        Constraint::Same(a, b) => format!("(= {} {})", reference(*a), reference(*b)),
        Constraint::Distinct(a, b) => format!("(distinct {} {})", reference(*a), reference(*b)),
        Constraint::And(parts) => format!("(and {})", parts.iter().map(formula).collect::<String>()),
        Constraint::Or(parts) => format!("(or {})", parts.iter().map(formula).collect::<String>()),
    }
}

/// Asks z3 about the whole stack where we found a model, and about the core alone where we found none.
fn agrees_with_z3(shape: Shape) {
    let checks: Vec<_> = (0..5).flat_map(|seed| shape.session(seed, &[], 100)).collect();
    let vars = 0..shape.integers + shape.references;
    let mut script: String = vars.map(|var| format!("(declare-const v{var} Int)\n")).collect();
    let mut expected = Vec::new();
    for (stack, answer) in &checks {
        let (facts, word): (String, _) = match answer {
            Answer::Sat(_) => (stack.iter().map(formula).collect(), "sat"),
            Answer::Unsat(core) => (core.iter().map(|&fact| formula(&stack[fact])).collect(), "unsat"),
            Answer::Unknown => continue,
        };
        script += &format!("(push)(assert (and true {facts}))(check-sat)(pop)\n");
        expected.push(word);
    }
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    file.rewind().unwrap();
    let output = Command::new("z3").args(["-in", "-T:240"]).stdin(file).output().expect("z3 is installed");
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().collect::<Vec<_>>(), expected);
    assert_eq!(expected.len(), checks.len(), "some checks were undecided");
    assert!(expected.iter().filter(|&&word| word == "unsat").count() > 50);
}

#[test]
fn external_z3_agrees_on_unit_coefficients() {
    agrees_with_z3(Shape { integers: 15, references: 8, coefficient: 1, facts: 60 });
}

#[test]
fn external_z3_agrees_on_small_coefficients() {
    agrees_with_z3(Shape { integers: 8, references: 4, coefficient: 3, facts: 30 });
}

#[test]
fn external_z3_agrees_on_large_coefficients() {
    agrees_with_z3(Shape { integers: 4, references: 0, coefficient: 9, facts: 12 });
}

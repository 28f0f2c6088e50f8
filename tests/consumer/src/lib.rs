//! A crate of its own that uses heaplore as a researcher would. `.ci/outside` builds it outside the checkout.
#![cfg(test)]

use heaplore::{Error, Options, Program, Verdict, survey, verify};

const PROGRAM: &str = "class Cells {
    static class Node { Node next; }

    //@ requires x |-> Node{next: y} ** y |-> Node{next: null};
    //@ ensures \\result == y;
    static Node second(Node x, Node y) { return x.next; }
}";

const RULES: &str = "
    relation precedes(Graph, Var, Var);
    precedes(g, x, y) <-- points(g, x, a), field(g, a, \"next\", b), points(g, y, b);
    feature precedes(x, y);";

fn with_rules() -> Result<(Program, Options), Error> {
    let mut options = Options::default();
    options.rules.add_text("precedes.dl", RULES)?;
    options.mutation = false;
    Ok((Program::from_text("Cells.java", PROGRAM)?, options))
}

#[test]
fn a_relation_table_is_a_snapshot() -> Result<(), Error> {
    let (program, options) = with_rules()?;
    let point = survey(&program, &options, &["precedes"])?.remove(0);
    insta::assert_snapshot!("precedes", point.tables[0]);
    assert!(point.matrix.features.iter().any(|name| name == "precedes(x, y)"));
    Ok(())
}

#[test]
fn verdicts_and_errors_are_typed() -> Result<(), Error> {
    let (program, mut options) = with_rules()?;
    assert_eq!(verify(&program, &options)?[0].verdict, Verdict::Verified);
    let error = options.rules.add_text("wrong.dl", "relation r(Graph);\nr(g) <-- nothing(g);");
    assert!(matches!(error, Err(Error::Source { line: 2, .. })));
    Ok(())
}

#[test]
fn a_strict_verdict_counts_an_overflow() -> Result<(), Error> {
    let text = "class Next { /*@ ensures \\result > a; @*/ static int next(int a) { return a + 1; } }";
    let program = Program::from_text("Next.java", text)?;
    let mut options = Options::default();
    assert_eq!(verify(&program, &options)?[0].verdict, Verdict::Verified);
    options.strict = true;
    assert_eq!(verify(&program, &options)?[0].verdict, Verdict::Bug);
    Ok(())
}

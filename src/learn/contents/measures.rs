//! The numbers and conditions that collections give, and which of them are worth having facts about.

use super::table::{Column, Table};
use super::template::Template;
use crate::ir::{BinOp, Collection, Expr, Function, Kind, Type};
use crate::learn::numbers::equalities;

/// An equality with more guessed numbers than this is an accident.
const TELLING: usize = 2;

/// Whether the place has a boolean of its own that is sometimes true and sometimes false.
fn has_flag(table: &Table) -> bool {
    table.of_type(Type::Bool).any(|flag| flag.is_own && flag.constant().is_none())
}

/// The conditions on what was given that hold in some rows only. One may be what a boolean result means. If facts
/// are `guarded`, one that the goal has may also divide them.
pub(super) fn conditions(table: &Table, templates: &[Template], guarded: bool) -> Vec<Column> {
    let mut found;
    if has_flag(table) {
        found = table.derived(templates, |it| it.ty == Type::Bool);
        found.extend(applications(table, Function::Contains));
    } else {
        let divides =
            |it: &Template| it.is_asked_for && (!is_plain(&it.expr) || is(Function::Contains, &it.expr));
        found = table.derived(templates, |it| it.ty == Type::Bool && guarded && divides(it));
    }
    found.retain(|condition| !condition.is_own && condition.constant().is_none());
    found
}

/// The sizes, and then the sums, counts and positions that seem to matter. Those may be over the ends of arrays.
pub(super) fn numbers(table: &Table, with_ends: &Table, templates: &[Template]) -> Vec<Column> {
    let is_size_asked_for = templates.iter().any(|it| is(Function::Size, &it.expr));
    let sized = table.collections().filter(|(_, of)| of.kind != Kind::Set || is_size_asked_for);
    let mut found: Vec<Column> = sized.filter_map(|sized| size(table, sized)).collect();

    let is_number = |it: &Template| matches!(it.ty, Type::Int | Type::Opaque);
    let mut others = telling(table, with_ends.derived(templates, is_number));
    if others.is_empty() {
        others = table.derived(templates, |it| is_number(it) && it.is_asked_for);
        // A result is hardly ever what is counted or summed, and each such number would get dozens of facts.
        if table.columns.iter().any(|column| !column.is_own) {
            let results = || table.columns.iter().filter(|it| it.is_own && it.collection().is_none());
            others.retain(|number| !results().any(|result| number.expr.mentions(&result.expr)));
        }
    }
    found.extend(others);
    // A search that says whether it has found something may also say where.
    if has_flag(table) && table.of_type(Type::Int).any(|it| it.is_own) {
        found.extend(applications(table, Function::Find).into_iter().filter(|it| !it.is_own));
    }
    found
}

fn size(table: &Table, (whole, of): (&Column, Collection)) -> Option<Column> {
    table.column(of.apply(Function::Size, [whole.expr.clone()]), Type::Int)
}

/// Those of the guessed numbers that some integer of the place is an affine function of.
fn telling(table: &Table, guesses: Vec<Column>) -> Vec<Column> {
    let mut found = Vec::new();
    let integers: Vec<&Column> = table.of_type(Type::Int).collect();
    let sizes: Vec<Column> = table.collections().filter_map(|sized| size(table, sized)).collect();
    // An equality gives its last column in terms of earlier ones, so a guess is in one only if it has to be.
    let mut columns: Vec<&Column> = integers.iter().copied().filter(|it| !it.is_own).chain(&sizes).collect();
    let first_guess = columns.len();
    columns.extend(&guesses);
    columns.extend(integers.iter().copied().filter(|it| it.is_own));
    let rows = (0..table.rows).map(|row| columns.iter().map(|column| column.rows[row][0]).collect());
    for equality in equalities(rows).iter().filter(|it| it.defines() >= first_guess + guesses.len()) {
        let factors = guesses.iter().zip(&equality.coefficients[first_guess..]);
        let used: Vec<&Column> = factors.filter(|(_, factor)| **factor != 0).map(|it| it.0).collect();
        if used.len() <= TELLING {
            found.extend(used.into_iter().cloned());
        }
    }
    found
}

/// Whether the facts on all elements say all that a condition could, where it always holds or never.
pub(super) fn is_plain(condition: &Expr) -> bool {
    let Expr::Apply(application) = condition else { return false };
    let is_leaf =
        |expr: &Expr| matches!(expr, Expr::Var(_) | Expr::Logical(_) | Expr::Bound(_) | Expr::Int(_));
    match application.function {
        Function::ForAll | Function::Exists => {
            let body = &application.operands[1];
            let test = if let Expr::Not(inner) = body { inner } else { body };
            matches!(test, Expr::Binary(BinOp::Lt | BinOp::Le | BinOp::Eq, a, b) if is_leaf(a) && is_leaf(b))
        }
        function => matches!(function, Function::Sorted | Function::Distinct | Function::Contains),
    }
}

fn is(function: Function, expr: &Expr) -> bool {
    matches!(expr, Expr::Apply(application) if application.function == function)
}

/// The function on each collection and each term that could be an element of it.
pub(super) fn applications(table: &Table, function: Function) -> Vec<Column> {
    let mut found = Vec::new();
    for (whole, of) in
        table.collections().filter(|(_, of)| function != Function::Find || of.kind == Kind::Seq)
    {
        for element in table.of_type(of.element.ty()) {
            let value = of.apply(function, [whole.expr.clone(), element.expr.clone()]);
            found.extend(table.column(value, function.result(of)));
        }
    }
    found
}

/// The tests that divide the rows. Null tests are tried only if some collection `is_open`: it has no equation.
pub(super) fn guards(table: &Table, conditions: &[Column], guarded: bool, is_open: bool) -> Vec<Column> {
    let mut found: Vec<Column> = table.of_type(Type::Bool).cloned().collect();
    if guarded {
        found.extend(conditions.iter().cloned());
    }
    if guarded && is_open {
        let references = table.columns.iter().filter(|column| column.ty.is_ref());
        let tests = references.map(|it| Expr::binary(BinOp::Same, it.expr.clone(), Expr::Null));
        found.extend(tests.filter_map(|test| table.column(test, Type::Bool)));
    }
    found.retain(|test| test.constant().is_none());
    found
}

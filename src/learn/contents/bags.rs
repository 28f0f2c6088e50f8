//! Equations of bags and of sets, such as `\bag(t) == \bag(s) + {key}`.

use super::table::{Column, Table};
use crate::ir::{BinOp, Collection, Element, Expr, Function, Kind, Type, arranged};
use crate::learn::numbers::equalities;

/// The most times that one part stands in an equation of bags.
const REPEATS: i128 = 2;

/// A fact, and the collection that it says most about.
pub(super) struct About {
    pub subject: Expr,
    pub fact: Expr,
}

/// The terms and `derived` columns that can be parts of such a collection.
fn parts(table: &Table, derived: &[Column], whole: Collection) -> Vec<Column> {
    let fits = |column: &&Column| {
        column.goes_into(whole)
            && !column.is_always_empty()
            && column.collection().is_none_or(|it| it.kind <= whole.kind)
    };
    table.columns.iter().chain(derived).filter(fits).cloned().collect()
}

/// Each collection of the precondition without each element of it.
fn removals(parts: &[Column], whole: Collection) -> Vec<Column> {
    let given = |is_collection: bool| {
        parts.iter().filter(move |part| !part.is_own && part.collection().is_some() == is_collection)
    };
    let mut found = Vec::new();
    for (all, element) in given(true).flat_map(|all| given(false).map(move |element| (all, element))) {
        let in_row = |(all, element): (&Vec<i64>, &Vec<i64>)| {
            let mut rest = arranged(whole.kind, all.clone());
            if let Ok(at) = rest.binary_search(&element[0]) {
                rest.remove(at);
            }
            rest
        };
        let expr = whole.apply(Function::Without, [all.as_part_of(whole), element.as_part_of(whole)]);
        let rows = all.rows.iter().zip(element.rows.iter()).map(in_row).collect();
        found.push(Column { expr, ty: Type::Collection(whole), is_own: false, rows });
    }
    found
}

/// An equation of bags is a linear equation between the counts of every element, so a basis of those has them all.
pub(super) fn bag_equations(table: &Table, derived: &[Column], element: Element) -> Vec<About> {
    let whole = Collection { kind: Kind::Bag, element };
    let mut parts = parts(table, derived, whole);
    parts.retain(|part| !part.is_own || table.columns.iter().any(|term| term.expr == part.expr));
    let removals = removals(&parts, whole);
    // Each equation of the basis gives a part in terms of earlier ones.
    parts.sort_by_key(|part| (part.is_own, part.collection().is_some()));
    let first_own = parts.partition_point(|part| !part.is_own);
    parts.splice(first_own..first_own, removals);

    let counts = (0..table.rows).flat_map(|row| {
        let elements = arranged(Kind::Set, parts.iter().flat_map(|it| it.rows[row].clone()).collect());
        let count =
            move |part: &Column, element: i64| part.rows[row].iter().filter(|&&it| it == element).count();
        let parts = &parts;
        elements
            .into_iter()
            .map(move |element| parts.iter().map(|part| count(part, element) as i64).collect())
    });
    let mut found = Vec::new();
    for equality in equalities([vec![0; parts.len()]].into_iter().chain(counts)) {
        let subject = &parts[equality.defines()];
        let terms = || parts.iter().zip(&equality.coefficients).filter(|(_, times)| **times != 0);
        if !subject.is_own
            || terms().all(|(part, _)| part.collection().is_none())
            || terms().any(|(_, times)| times.abs() > REPEATS)
        {
            continue;
        }
        let side = |sign: i128| {
            let mut own: Vec<_> = terms().filter(|(_, times)| times.signum() == sign).collect();
            own.sort_by_key(|(part, _)| part.collection().is_none());
            let repeated =
                own.into_iter().flat_map(|(part, times)| vec![part; times.unsigned_abs() as usize]);
            whole.join(repeated.map(|part| part.as_part_of(whole)))
        };
        found.push(About { subject: subject.expr.clone(), fact: Expr::binary(BinOp::Eq, side(1), side(-1)) });
    }
    found
}

/// For each collection, the fewest other parts that together have exactly its elements.
pub(super) fn set_equations(table: &Table, derived: &[Column], element: Element) -> Vec<About> {
    let whole = Collection { kind: Kind::Set, element };
    let mut parts = parts(table, derived, whole);
    parts.sort_by_key(|part| (part.is_own, part.collection().is_none()));
    parts.extend(removals(&parts, whole));
    let mut found = Vec::new();
    for (target, _) in table.collections().filter(|(it, _)| it.goes_into(whole) && !it.is_always_empty()) {
        // The precondition's collections are spelt with the table's own terms, and those with any.
        let is_offered = |part: &&Column| !part.expr.mentions(&target.expr) && (target.is_own || part.is_own);
        let mut chosen: Vec<&Column> = parts.iter().filter(is_offered).collect();
        chosen.retain(|part| covers(&[target], part));
        // Of `s == t` and `t == s`, only the second is wanted.
        if !target.is_own && chosen.iter().any(|part| part.collection().is_some() && covers(&[part], target))
        {
            continue;
        }
        let Some(union) = least_cover(chosen, target, whole) else { continue };
        found.push(About {
            subject: target.expr.clone(),
            fact: Expr::binary(BinOp::Eq, target.as_part_of(whole), union),
        });
    }
    found
}

/// For each of the table's own collections, the fewest parts of the precondition that have all its elements.
pub(super) fn inclusions(table: &Table, element: Element) -> Vec<About> {
    let whole = Collection { kind: Kind::Set, element };
    let mut given = parts(table, &[], whole);
    given.retain(|part| !part.is_own);
    let mut found = Vec::new();
    for (target, _) in
        table.collections().filter(|(it, _)| it.is_own && it.goes_into(whole) && !it.is_always_empty())
    {
        let mut chosen: Vec<&Column> = given.iter().collect();
        chosen.sort_by_key(|part| part.collection().is_none());
        let Some(union) = least_cover(chosen, target, whole) else { continue };
        let fact = whole.apply(Function::Subset, [target.as_part_of(whole), union]);
        found.push(About { subject: target.expr.clone(), fact });
    }
    found
}

/// For each of the table's own elements, that it is in one of several parts of the precondition.
pub(super) fn origins(table: &Table, element: Element) -> Vec<Expr> {
    let whole = Collection { kind: Kind::Set, element };
    let mut given = parts(table, &[], whole);
    given.retain(|part| !part.is_own);
    given.sort_by_key(|part| part.collection().is_none());
    let mut found = Vec::new();
    for target in table.of_type(element.ty()).filter(|target| target.is_own) {
        let is_copy = given.iter().any(|part| covers(&[part], target));
        let Some(sources) = fewest(given.iter().collect(), target).filter(|_| !is_copy) else { continue };
        let is_from = |part: &Column| match part.collection() {
            Some(of) => of.apply(Function::Contains, [part.expr.clone(), target.expr.clone()]),
            None => Expr::equal(part.ty, target.expr.clone(), part.expr.clone()),
        };
        found.push(Expr::any(sources.into_iter().map(is_from)));
    }
    found
}

fn least_cover(parts: Vec<&Column>, target: &Column, whole: Collection) -> Option<Expr> {
    Some(whole.join(fewest(parts, target)?.iter().map(|part| part.as_part_of(whole))))
}

/// The parts, if they have all elements of `target`, without those that are not needed. Later ones go first.
fn fewest<'c>(mut parts: Vec<&'c Column>, target: &Column) -> Option<Vec<&'c Column>> {
    if !covers(&parts, target) {
        return None;
    }
    for at in (0..parts.len()).rev() {
        if covers(&[&parts[..at], &parts[at + 1..]].concat(), target) {
            parts.remove(at);
        }
    }
    Some(parts)
}

/// Whether in each row, each element of `target` is in one of the parts.
fn covers(parts: &[&Column], target: &Column) -> bool {
    let has = |row: usize, element: &i64| parts.iter().any(|part| part.rows[row].contains(element));
    target.rows.iter().enumerate().all(|(row, all)| all.iter().all(|element| has(row, element)))
}

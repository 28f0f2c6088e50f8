//! What holds of all elements of a collection: their order, and their bounds.
//!
//! Each function gives *chains*: facts that all hold, of which each implies those after it.

use super::table::Column;
use crate::ir::{BinOp, Collection, Expr, Function, Kind, Type, arranged};

pub(super) type Chain = Vec<Expr>;

/// That a sequence rises, that it falls, and that no element repeats.
pub(super) fn order(whole: &Column, of: Collection) -> Vec<Chain> {
    let mut found = Vec::new();
    if of.kind != Kind::Seq || whole.rows.iter().all(|row| row.len() < 2) {
        return found;
    }
    let itself = || [whole.expr.clone()];
    if !of.element.ty().is_ref() {
        if whole.rows.iter().all(|row| row.is_sorted()) {
            found.push(vec![of.apply(Function::Sorted, itself())]);
        }
        if whole.rows.iter().all(|row| row.iter().rev().is_sorted()) {
            found.push(vec![of.apply(Function::Sorted, [of.apply(Function::Reverse, itself())])]);
        }
    }
    if whole.rows.iter().all(|row| arranged(Kind::Set, row.clone()).len() == row.len()) {
        found.push(vec![of.apply(Function::Distinct, itself())]);
    }
    found
}

/// How all elements compare with another term, or with all elements of another collection.
pub(super) fn comparisons(whole: &Column, of: Collection, other: &Column) -> Vec<Chain> {
    let pairs = || {
        let rows = whole.rows.iter().zip(other.rows.iter());
        rows.flat_map(|(own, others)| own.iter().flat_map(move |a| others.iter().map(move |b| (*a, *b))))
    };
    if pairs().next().is_none() {
        return Vec::new();
    }
    let for_all = |relation: &dyn Fn(Expr, Expr) -> Expr| {
        let body = match other.collection() {
            Some(its) => {
                its.apply(Function::ForAll, [other.expr.clone(), relation(Expr::Bound(1), Expr::Bound(0))])
            }
            None => relation(Expr::Bound(0), other.expr.clone()),
        };
        of.apply(Function::ForAll, [whole.expr.clone(), body])
    };
    let mut found = Vec::new();
    let mut is_strict = false;
    for is_below in [true, false].into_iter().filter(|_| !of.element.ty().is_ref()) {
        let mut chain = Chain::new();
        for op in [BinOp::Lt, BinOp::Le] {
            if pairs().all(|(a, b)| if is_below { op.apply(a, b) } else { op.apply(b, a) } == Some(1)) {
                chain.push(for_all(&|a, b| {
                    if is_below { Expr::binary(op, a, b) } else { Expr::binary(op, b, a) }
                }));
            }
        }
        is_strict |= chain.len() == 2;
        found.push(chain);
    }
    if !is_strict && pairs().all(|(a, b)| a != b) {
        found.push(vec![match other.collection() {
            Some(its) => {
                let is_shared = its.apply(Function::Contains, [other.expr.clone(), Expr::Bound(0)]);
                of.apply(Function::ForAll, [whole.expr.clone(), is_shared.negated()])
            }
            None => of.apply(Function::Contains, [whole.expr.clone(), other.expr.clone()]).negated(),
        }]);
    }
    if other.collection().is_none()
        && whole.rows.iter().zip(other.rows.iter()).all(|(all, it)| all.contains(&it[0]))
    {
        found.push(vec![of.apply(Function::Contains, [whole.expr.clone(), other.expr.clone()])]);
    }
    found
}

/// The bounds of all elements among `thresholds`, which are in order. Other elements are only said not to be null.
pub(super) fn bounds(whole: &Column, of: Collection, thresholds: &[i64]) -> Vec<Chain> {
    let all = || whole.rows.iter().flatten().copied();
    let (Some(least), Some(greatest)) = (all().min(), all().max()) else { return Vec::new() };
    let for_all = |body| of.apply(Function::ForAll, [whole.expr.clone(), body]);
    let mut found = Vec::new();
    if of.element.ty() == Type::Int {
        let floors = thresholds.iter().rev().filter(|&&floor| floor <= least);
        found.push(
            floors.map(|&it| for_all(Expr::binary(BinOp::Le, Expr::Int(it), Expr::Bound(0)))).collect(),
        );
        let ceilings = thresholds.iter().filter(|&&ceiling| greatest <= ceiling);
        found.push(
            ceilings.map(|&it| for_all(Expr::binary(BinOp::Le, Expr::Bound(0), Expr::Int(it)))).collect(),
        );
    }
    if all().all(|element| element != 0) {
        let nothing = if of.element.ty() == Type::Int { Expr::Int(0) } else { Expr::Null };
        found.push(vec![of.apply(Function::Contains, [whole.expr.clone(), nothing]).negated()]);
    }
    found
}

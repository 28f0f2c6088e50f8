//! The terms that a ranking function may be made of.

use crate::ir::{Atom, BinOp, Expr, Function, SymbolicHeap, Type};
use crate::learn::shape::Term;
use crate::prove::Theory;

/// The most numbers of which sums and differences are formed.
const COMBINED: usize = 8;

/// Integer terms over a precondition, the simplest first. `columns` are its variables with their values in the
/// tables, and `tests` are the comparisons of them that the code makes.
pub fn terms(theory: &Theory, heap: &SymbolicHeap, columns: &[Term], tests: &[Expr]) -> Vec<Expr> {
    let mut numbers: Vec<&Term> =
        columns.iter().filter(|it| it.ty == Type::Int && it.tightest == 0).collect();
    // The sizes of structures come first, and then what no run has shown to be negative.
    numbers
        .sort_by_key(|it| (!is_argument(heap, &it.expr), it.values.iter().flatten().any(|&value| value < 0)));
    let mut numbers: Vec<Expr> = numbers.into_iter().map(|it| it.expr.clone()).collect();
    for column in columns {
        numbers.extend(column.ty.collection().map(|of| of.apply(Function::Size, [column.expr.clone()])));
    }

    let mut found = numbers.clone();
    for test in tests {
        if let Expr::Binary(_, a, b) = test {
            found.extend([gap(b, a), gap(a, b)]);
        }
    }
    found.extend(numbers.iter().map(|number| Expr::Neg(Box::new(number.clone()))));
    numbers.truncate(COMBINED);
    for (at, a) in numbers.iter().enumerate() {
        for b in &numbers[at + 1..] {
            found.extend([Expr::binary(BinOp::Add, a.clone(), b.clone()), gap(a, b), gap(b, a)]);
        }
    }
    if !heap.atoms.is_empty() {
        found.push(Expr::Cells(None));
    }
    let roots = heap.atoms.iter().filter_map(|atom| theory.root_of(atom));
    let named = roots.filter(|root| matches!(root, Expr::Var(_) | Expr::Logical(_)));
    found.extend(named.map(|root| Expr::Cells(Some(Box::new(root.clone())))));
    for number in &numbers {
        found.push(Expr::binary(BinOp::Max, number.clone(), Expr::Neg(Box::new(number.clone()))));
    }
    found.extend(
        columns.iter().filter_map(test_of).flat_map(|test| [indicator(&test, 1), indicator(&test, 0)]),
    );
    // A shift without sign takes a negative number to a positive one, once.
    found.extend(numbers.iter().map(|it| indicator(&Expr::binary(BinOp::Lt, it.clone(), Expr::Int(0)), 1)));

    let mut distinct = Vec::new();
    for term in found {
        if !distinct.contains(&term) {
            distinct.push(term);
        }
    }
    distinct
}

fn is_argument(heap: &SymbolicHeap, number: &Expr) -> bool {
    heap.atoms.iter().any(|atom| matches!(atom, Atom::Instance { args, .. } if args.contains(number)))
}

/// `a - b`.
fn gap(a: &Expr, b: &Expr) -> Expr {
    if *b == Expr::Int(0) { a.clone() } else { Expr::binary(BinOp::Sub, a.clone(), b.clone()) }
}

/// A flag, or whether a parameter is null. Either may be all that changes in a loop's last round.
fn test_of(column: &Term) -> Option<Expr> {
    match (column.ty, &column.expr) {
        (Type::Bool, flag) => Some(flag.clone()),
        (Type::Ref(_), Expr::Var(_)) => Some(Expr::binary(BinOp::Same, column.expr.clone(), Expr::Null)),
        _ => None,
    }
}

/// `test ? value : 1 - value`.
fn indicator(test: &Expr, value: i64) -> Expr {
    Expr::Ite(Box::new(test.clone()), Box::new(Expr::Int(value)), Box::new(Expr::Int(1 - value)))
}

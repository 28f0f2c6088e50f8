//! Questions about formulas, and the unfolding of predicates that are not recursive.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::{Written, refuse};
use crate::ir::{Atom, Decl, Expr, Formula, LogicalId, PredId, Program, Span, SymbolicHeap};

/// The most instances that are unfolded in one formula.
const UNFOLDINGS: usize = 256;

/// The logical variables in `exprs`.
pub fn logicals<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> BTreeSet<Expr> {
    let mut found = BTreeSet::new();
    for expr in exprs {
        expr.visit(&mut |part| found.extend(matches!(part, Expr::Logical(_)).then(|| part.clone())));
    }
    found
}

/// Whether `expr` is a variable that stands for any value: one that is not `fixed` and occurs only once.
pub fn is_wildcard(expr: &Expr, heap: &SymbolicHeap, fixed: &BTreeSet<Expr>) -> bool {
    let mut count = 0;
    heap.exprs().for_each(|other| other.visit(&mut |part| count += usize::from(part == expr)));
    matches!(expr, Expr::Logical(_)) && !fixed.contains(expr) && count == 1
}

/// `expr` with `new` in the place of the variable `old`.
pub fn replace(expr: &Expr, old: &Expr, new: &Expr) -> Expr {
    expr.substitute(&mut |part| (part == old).then(|| new.clone()))
}

/// The operands of a conjunction, however it is nested.
pub fn conjuncts(expr: &Expr) -> Vec<Expr> {
    match expr {
        Expr::Binary(crate::ir::BinOp::And, a, b) => [conjuncts(a), conjuncts(b)].concat(),
        Expr::Bool(true) => Vec::new(),
        _ => vec![expr.clone()],
    }
}

pub fn is_recursive(program: &Program, pred: PredId) -> bool {
    program.predicates_under(program.predicates[pred].body.predicates()).contains(&pred)
}

/// One case of a predicate's definition for these arguments. Its other variables are added to `table`.
pub fn instantiate(
    program: &Program,
    (pred, case): (PredId, &SymbolicHeap),
    args: &[Expr],
    table: &mut IndexVec<LogicalId, Decl>,
) -> SymbolicHeap {
    let locals = program.predicates[pred].logicals.iter().skip(args.len());
    let values: Vec<Expr> =
        args.iter().cloned().chain(locals.map(|decl| Expr::Logical(table.push(decl.clone())))).collect();
    case.map(&mut |expr| expr.with_logicals(&values))
}

/// The formula with every instance of a `chosen` predicate replaced by its definition.
pub fn unfolded(
    program: &Program,
    formula: &Formula,
    table: &mut IndexVec<LogicalId, Decl>,
    span: Span,
    chosen: impl Fn(PredId) -> bool,
) -> Written<Formula> {
    let (mut waiting, mut cases) = (formula.cases.iter().rev().cloned().collect::<Vec<_>>(), Vec::new());
    let mut unfoldings = 0;
    while let Some(mut heap) = waiting.pop() {
        let is_chosen = |atom: &Atom| matches!(atom, Atom::Instance { pred, .. } if chosen(*pred));
        let Some(Atom::Instance { pred, args }) =
            heap.atoms.iter().position(is_chosen).map(|at| heap.atoms.remove(at))
        else {
            cases.push(heap);
            continue;
        };
        unfoldings += 1;
        if unfoldings > UNFOLDINGS {
            return refuse(span, "a formula that unfolds into so many cases");
        }
        for case in program.predicates[pred].body.cases.iter().rev() {
            let SymbolicHeap { atoms, pure } = instantiate(program, (pred, case), &args, table);
            let (atoms, pure) = ([&heap.atoms[..], &atoms].concat(), [&heap.pure[..], &pure].concat());
            waiting.push(SymbolicHeap { atoms, pure });
        }
    }
    Ok(Formula { cases })
}

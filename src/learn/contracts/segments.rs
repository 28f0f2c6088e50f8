//! Derives from a predicate its segment: an instance with a hole where a smaller instance would be.

use crate::ir::{
    Atom, BinOp, Decl, Expr, Formula, LogicalId, PredId, Predicate, Program, SymbolicHeap, Type,
};
use crate::prove::{Theory, Variance};

/// The theory's program with a segment for each predicate that has one and is not its own.
pub fn with_segments(theory: &Theory) -> Program {
    let mut program = theory.program.clone();
    for pred in theory.program.predicates.indices() {
        let Some(root) = theory.root(pred).filter(|_| !theory.joins(pred, pred)) else { continue };
        let predicate = &theory.program.predicates[pred];
        if !predicate.body.predicates().any(|used| used == pred) {
            continue;
        }
        let is_count = |&index: &usize| {
            let is_exact = theory.summary(pred).variance[index] == Variance::EXACT;
            predicate.params()[index].ty == Type::Int && is_exact && !theory.is_passed_on(pred, index)
        };
        let counts: Vec<usize> = (0..predicate.arity).filter(is_count).collect();
        // Which parameters add up over the segment and the hole is found by trying to join the two.
        let mut choices: Vec<u32> = (0..1 << counts.len().min(4)).collect();
        choices.sort_by_key(|choice| choice.count_zeros());
        for choice in choices {
            let additive: Vec<usize> = counts
                .iter()
                .enumerate()
                .filter(|(bit, _)| *bit < 4 && choice >> bit & 1 == 1)
                .map(|(_, &i)| i)
                .collect();
            let id = program.predicates.next_idx();
            program.predicates.push(segment(theory, pred, id, root, &additive));
            if theory.extended(&program).joins(id, pred) {
                break;
            }
            program.predicates.pop();
        }
    }
    program
}

fn logical(index: usize) -> Expr {
    Expr::Logical(LogicalId::new(index))
}

/// The parameters are those of `pred`, then the hole's value of each that changes and is not additive. An
/// additive parameter counts the segment alone.
fn segment(theory: &Theory, pred: PredId, id: PredId, root: usize, additive: &[usize]) -> Predicate {
    let whole = &theory.program.predicates[pred];
    let mut changing = vec![root];
    changing.extend(
        (0..whole.arity).filter(|index| {
            *index != root && !additive.contains(index) && !theory.is_passed_on(pred, *index)
        }),
    );
    let hole: Vec<Expr> = (0..changing.len()).map(|at| logical(whole.arity + at)).collect();

    let mut logicals = whole.logicals.clone();
    let name = |index: usize| {
        if index == root { "hole".to_string() } else { format!("hole_{}", whole.params()[index].name) }
    };
    let decls = changing.iter().map(|&index| Decl { name: name(index), ..whole.params()[index].clone() });
    logicals.raw.splice(whole.arity..whole.arity, decls);
    let shifted: Vec<Expr> = (0..whole.logicals.len())
        .map(|at| logical(if at < whole.arity { at } else { at + hole.len() }))
        .collect();

    let reaches_hole = changing.iter().zip(&hole).map(|(&index, hole)| {
        match theory.summary(pred).variance[index].tightest() {
            1 => Expr::binary(BinOp::Le, logical(index), hole.clone()),
            -1 => Expr::binary(BinOp::Le, hole.clone(), logical(index)),
            _ => Expr::equal(whole.params()[index].ty, logical(index), hole.clone()),
        }
    });
    let counts_nothing = additive.iter().map(|&index| Expr::binary(BinOp::Eq, logical(index), Expr::Int(0)));
    let mut cases =
        vec![SymbolicHeap { atoms: Vec::new(), pure: reaches_hole.chain(counts_nothing).collect() }];
    for case in whole.body.map(&mut |expr| expr.with_logicals(&shifted)).cases {
        for (at, atom) in case.atoms.iter().enumerate() {
            if let Atom::Instance { pred: used, args } = atom
                && *used == pred
            {
                let mut case = case.clone();
                case.atoms[at] = Atom::Instance { pred: id, args: [&args[..], &hole].concat() };
                cases.push(case);
            }
        }
    }
    Predicate {
        name: format!("{}_seg", whole.name),
        logicals,
        arity: whole.arity + hole.len(),
        body: Formula { cases },
        claims: Vec::new(),
        unsupported: None,
        span: whole.span,
    }
}

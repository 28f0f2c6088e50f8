//! The numbers and conditions of which the facts at one place may speak.

use std::time::Instant;

use rustc_hash::FxHashMap;

use crate::ir::liveness::variables;
use crate::ir::{
    Assertion, Atom, BinOp, Expr, Function, Procedure, Program, StmtKind, SymbolicHeap, Type, VarId, walk,
};
use crate::learn::contents::Template;
use crate::learn::numbers::{Dimension, Level, Unit};
use crate::learn::shape::{Meant, Sketch, Term};

/// Instances of one of the goal's facts that are tried at one place.
const INSTANCES: usize = 200;

/// What the facts of a place are built from, besides its terms.
pub(super) struct Templates<'a> {
    pub level: Level,
    pub deadline: Option<Instant>,
    pub constants: &'a [i64],
    /// What the elements of collections may be bounded by.
    pub literals: &'a [i64],
    /// The facts of the goal that have none of the usual forms.
    pub stated: &'a [Assertion],
    pub contents: &'a [Template],
    /// Whether the goal speaks of contents. If not, only the sizes of containers get facts.
    pub has_contents: bool,
    /// For each contract, the conditions on its precondition's terms that the classifier chose, if it was asked.
    pub chosen: &'a [Vec<Expr>],
}

/// What a number measures, as far as that shows. The data of a node count as elements.
pub(super) fn unit_of(number: &Expr, program: &Program, heaps: &[SymbolicHeap]) -> Unit {
    let holds_it = |atom: &Atom| match atom {
        Atom::Cell { class, fields, .. } => {
            fields.iter().any(|it| it.1 == *number) && program.is_linked(*class)
        }
        Atom::Instance { .. } => false,
    };
    match number {
        Expr::Apply(it) if matches!(it.function, Function::Size | Function::Count | Function::Find) => {
            Unit::Size
        }
        _ if heaps.iter().flat_map(|heap| &heap.atoms).any(holds_it) => Unit::Element,
        _ => Unit::Any,
    }
}

/// The numbers and booleans, then tests on references, then what the body and the user's features suggest.
pub(super) fn dimensions(
    procedure: &Procedure,
    pre: &Sketch,
    sketch: &Sketch,
    first_own: usize,
    features: Vec<Meant>,
    templates: &Templates,
) -> Vec<Dimension> {
    let terms = &sketch.terms;
    let guarded = templates.level >= Level::Guarded;
    let is_own = |expr: &Expr| terms[first_own..].iter().any(|term| expr.mentions(&term.expr));
    let derived =
        |expr: Expr, ty, guards| Dimension { own: is_own(&expr), expr, ty, side: 0, guards, unit: Unit::Any };
    let plain = |term: &Term| Dimension {
        side: term.tightest,
        ..derived(term.expr.clone(), term.ty, term.ty == Type::Bool)
    };
    let (numbers, comparisons) = if guarded { suggested(procedure, &pre.heap) } else { Default::default() };

    let inherited = if first_own == 0 { terms.len() } else { first_own };
    let is_scalar = |term: &&Term| matches!(term.ty, Type::Int | Type::Bool | Type::Opaque);
    // An equation gives a later number in terms of earlier ones, so the measures of the precondition come early.
    let (given, features): (Vec<_>, Vec<_>) =
        features.into_iter().partition(|it| it.expr.has_contents() && !is_own(&it.expr));
    let feature = |Meant { expr, ty }| derived(expr, ty, guarded && ty == Type::Bool);
    let mut dimensions: Vec<Dimension> = terms[..inherited].iter().filter(is_scalar).map(plain).collect();
    dimensions.extend(given.into_iter().map(feature));
    dimensions.extend(numbers.into_iter().map(|number| derived(number, Type::Int, false)));
    dimensions.extend(terms[inherited..].iter().filter(is_scalar).map(plain));
    if guarded && first_own > 0 {
        for (new, old) in changes(procedure, pre, sketch) {
            dimensions.push(derived(Expr::binary(BinOp::Sub, new.clone(), old.clone()), Type::Int, false));
            // A search keeps its best value so far, or replaces it with one of which more is known.
            if templates.level == Level::Rich {
                dimensions.push(derived(Expr::binary(BinOp::Eq, new, old), Type::Bool, true));
            }
        }
    }
    for (at, term) in terms.iter().enumerate().filter(|(_, term)| term.ty.is_ref()) {
        let is_null = Expr::binary(BinOp::Same, term.expr.clone(), Expr::Null);
        dimensions.push(derived(is_null, Type::Bool, guarded && term.vacuous.is_none()));
        for other in terms[..at].iter().filter(|other| other.ty == term.ty) {
            let pairs = || term.values.iter().zip(other.values.iter());
            if templates.level == Level::Rich
                || pairs().any(|(a, b)| a.is_some() && a == b) && (guarded || term.agrees(&other.values))
            {
                let same = derived(
                    Expr::binary(BinOp::Same, term.expr.clone(), other.expr.clone()),
                    Type::Bool,
                    false,
                );
                dimensions.push(Dimension { side: (templates.level < Level::Rich).into(), ..same });
            }
        }
    }
    for term in terms.iter().filter(|term| guarded && term.ty == Type::Opaque && term.tightest == 0) {
        if term.values.iter().all(|value| value.is_some_and(|value| value != 0)) {
            let is_set = Expr::binary(BinOp::Eq, term.expr.clone(), Expr::Null).negated();
            dimensions.push(Dimension { side: 1, ..derived(is_set, Type::Bool, false) });
        }
    }
    dimensions.extend(comparisons.into_iter().map(|comparison| derived(comparison, Type::Bool, true)));
    let stated = templates.stated.iter().filter(|_| templates.level >= Level::Stated);
    dimensions
        .extend(stated.flat_map(|fact| instances(fact, terms)).map(|fact| derived(fact, Type::Bool, false)));
    dimensions.extend(features.into_iter().map(feature));
    dimensions
}

/// The new and the old value of each number that changes: a result that starts as a parameter, or a field of a cell that both the
/// precondition and the postcondition have. Facts about a change need one variable less.
fn changes(procedure: &Procedure, pre: &Sketch, post: &Sketch) -> Vec<(Expr, Expr)> {
    let mut pairs = Vec::new();
    for stmt in procedure.stmts() {
        if let StmtKind::Assign { target, value: Expr::Var(param) } = stmt.kind
            && procedure.outs.contains(&target)
            && procedure.params.contains(&param)
        {
            pairs.push((Expr::Var(target), Expr::Var(param)));
        }
    }
    for (old, new) in pre.heap.atoms.iter().flat_map(|old| post.heap.atoms.iter().map(move |new| (old, new)))
    {
        if let (Atom::Cell { root, fields: before, .. }, Atom::Cell { root: same, fields: after, .. }) =
            (old, new)
            && root == same
        {
            pairs.extend(after.iter().zip(before).map(|(new, old)| (new.1.clone(), old.1.clone())));
        }
    }
    let is_counter = |(new, old): &(Expr, Expr)| {
        let differs = |row| post.evaluate(new, row) != post.evaluate(old, row);
        post.terms.iter().any(|term| term.expr == *new && term.ty == Type::Int)
            && (0..post.graphs.len()).any(differs)
    };
    pairs.into_iter().filter(is_counter).collect()
}

/// Numbers and integer comparisons of the body that speak only of the precondition's terms. The numbers are
/// its quotients, and the gaps in those comparisons that have too many variables for any form of fact.
pub(super) fn suggested(procedure: &Procedure, pre: &SymbolicHeap) -> (Vec<Expr>, Vec<Expr>) {
    let mut known: FxHashMap<VarId, Expr> =
        procedure.params.iter().map(|&param| (param, Expr::Var(param))).collect();
    let (mut quotients, mut comparisons) = (Vec::new(), Vec::new());
    walk(procedure.stmts(), &mut |stmt| {
        let at_entry = |expr: &Expr| {
            let mut complete = true;
            let expr = expr.substitute(&mut |var| {
                let value = if let Expr::Var(var) = var { known.get(var).cloned() } else { None };
                complete &= value.is_some();
                value
            });
            complete.then_some(expr)
        };
        for expr in stmt.kind.exprs() {
            expr.visit(&mut |part| {
                let found = match part {
                    Expr::Binary(BinOp::Div | BinOp::FloorDiv, _, divisor)
                        if matches!(**divisor, Expr::Int(_)) =>
                    {
                        &mut quotients
                    }
                    Expr::Binary(BinOp::Eq | BinOp::Lt | BinOp::Le, ..) => &mut comparisons,
                    _ => return,
                };
                let mut exprs: Vec<Expr> = at_entry(part).into_iter().collect();
                if let [Expr::Binary(BinOp::Lt | BinOp::Le, a, b)] = &exprs[..] {
                    exprs.push(Expr::Binary(BinOp::Eq, a.clone(), b.clone()));
                }
                exprs.retain(|expr| !found.contains(expr));
                found.extend(exprs);
            });
        }
        let value = match &stmt.kind {
            StmtKind::Assign { value, .. } => at_entry(value),
            StmtKind::Load { object, field, .. } => pre.atoms.iter().find_map(|atom| match atom {
                Atom::Cell { root, fields, .. } if Some(root) == at_entry(object).as_ref() => {
                    Some(fields.iter().find(|given| given.0 == *field)?.1.clone())
                }
                _ => None,
            }),
            _ => None,
        };
        for target in stmt.kind.targets() {
            if let Some(value) = &value {
                known.entry(target).or_insert_with(|| value.clone());
            }
        }
    });
    quotients.extend(comparisons.iter().filter_map(|comparison| match comparison {
        Expr::Binary(BinOp::Lt | BinOp::Le, a, b) if variables([comparison]).len() > 2 => {
            Some(Expr::Binary(BinOp::Sub, b.clone(), a.clone()))
        }
        _ => None,
    }));
    (quotients, comparisons)
}

/// A fact of the goal, over each choice of distinct terms for its variables.
fn instances(stated: &Assertion, terms: &[Term]) -> Vec<Expr> {
    let mut all = Vec::new();
    for fact in stated.formula.cases.iter().flat_map(|case| &case.pure) {
        let mut choices: Vec<Vec<Expr>> = vec![Vec::new()];
        for (logical, decl) in stated.logicals.iter_enumerated() {
            let typed = terms.iter().filter(|term| term.ty == decl.ty).map(|term| term.expr.clone());
            let options: Vec<Expr> =
                if fact.mentions(&Expr::Logical(logical)) { typed.collect() } else { vec![Expr::Int(0)] };
            let extend = |chosen: &Vec<Expr>| {
                let unused =
                    options.iter().filter(|option| **option == Expr::Int(0) || !chosen.contains(option));
                unused.map(|option| [&chosen[..], std::slice::from_ref(option)].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extend).take(INSTANCES).collect();
        }
        all.extend(choices.iter().map(|chosen| fact.with_logicals(chosen)));
    }
    all
}

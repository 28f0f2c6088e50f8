//! Derives from a predicate its segment: an instance with a hole where a smaller instance would be.

use std::collections::BTreeSet;

use crate::ir::{
    Atom, BinOp, ClassId, Decl, Expr, FieldId, Formula, LogicalId, PredId, Predicate, Program, SymbolicHeap,
    Type,
};
use crate::prove::{Theory, Variance};

/// The theory's program with a segment for each predicate that has one and is not its own.
pub fn with_segments(theory: &Theory) -> Program {
    with_segments_from(theory, 0)
}

/// The same, but only for the predicates after the first `skipped`.
pub fn with_segments_from(theory: &Theory, skipped: usize) -> Program {
    let mut program = theory.program.clone();
    for pred in theory.program.predicates.indices().skip(skipped) {
        let Some(root) = theory.root(pred).filter(|_| !theory.joins(pred, pred)) else { continue };
        let predicate = &theory.program.predicates[pred];
        if !predicate.body.predicates().any(|used| used == pred) {
            continue;
        }
        let is_count = |&index: &usize| {
            let is_exact = theory.summary(pred).variance[index] == Variance::EXACT;
            let adds_up = matches!(predicate.params()[index].ty, Type::Int | Type::Collection(_));
            adds_up && is_exact && !theory.is_passed_on(pred, index)
        };
        let counts: Vec<usize> = (0..predicate.arity).filter(is_count).collect();
        // Which parameters add up over the segment and the hole is found by trying to join the two.
        let mut choices: Vec<u32> = (0..1 << counts.len().min(4)).collect();
        choices.sort_by_key(|choice| choice.count_zeros());
        for choice in choices {
            let chosen = counts.iter().enumerate().filter(|(bit, _)| *bit < 4 && choice >> bit & 1 == 1);
            let additive: Vec<usize> = chosen.map(|(_, &index)| index).collect();
            // The heap would not tell what the hole holds, so no table could have such a segment.
            if counts
                .iter()
                .any(|at| predicate.params()[*at].ty.collection().is_some() && !additive.contains(at))
            {
                continue;
            }
            let mut add = |spine| {
                let id = program.predicates.next_idx();
                program
                    .predicates
                    .push(without_idle_parameters(segment(theory, pred, id, root, &additive, spine), id));
                let joins = theory.extended(&program).joins(id, pred);
                program.predicates.truncate(id.index() + usize::from(joins));
                joins
            };
            if add(None) {
                spines(theory, pred, root).into_iter().for_each(|spine| _ = add(Some(spine)));
                break;
            }
        }
    }
    program
}

/// What a derived segment says of the instance that fits its hole.
pub(super) struct Hole {
    pub whole: PredId,
    /// The segment's parameter for the root of that instance, and that of `whole`.
    pub root: (usize, usize),
    /// The same for each other parameter.
    pub others: Vec<(usize, usize)>,
}

impl Hole {
    /// A segment has the span of the predicate that it is derived from, and its name starts with that one's.
    pub fn of(theory: &Theory, segment: PredId) -> Option<Hole> {
        let predicates = &theory.program.predicates;
        let params = predicates[segment].params();
        let hole = params.iter().rposition(|param| param.name == hole_name(None))?;
        let is_source = |other: &PredId| {
            let stem = predicates[segment].name.strip_prefix(&predicates[*other].name);
            *other < segment && predicates[*other].span == predicates[segment].span && stem.is_some()
        };
        let whole =
            predicates.indices().filter(is_source).max_by_key(|&other| predicates[other].name.len())?;
        let own = |(index, param): (usize, &Decl)| {
            Some((params.iter().rposition(|it| it.name == hole_name(Some(&param.name)))?, index))
        };
        let others = predicates[whole].params().iter().enumerate().filter_map(own).collect();
        Some(Hole { whole, root: (hole, theory.root(whole)?), others })
    }
}

/// The name of a segment's parameter for the root of the hole, or for another parameter there.
fn hole_name(param: Option<&str>) -> String {
    param.map_or("hole".into(), |name| format!("hole_{name}"))
}

/// The links of a tree that each get a segment which follows them alone. Where cells also point back, code that
/// steps back from a hole has to know by which link it came. Where one link keeps a bound, as the left one of a
/// search tree keeps the lower, the hole at its end holds the extreme values.
fn spines(theory: &Theory, pred: PredId, root: usize) -> Vec<(ClassId, FieldId)> {
    let cases = &theory.program.predicates[pred].body.cases;
    let passes_root =
        |atom: &Atom| matches!(atom, Atom::Instance { args, .. } if args.contains(&logical(root)));
    let links = cases.iter().flat_map(|case| {
        case.atoms.iter().filter_map(move |atom| {
            let link = link_to(case, atom, pred, root)?;
            (passes_root(atom) || !kept_bounds(theory, pred, root, link).is_empty()).then_some(link)
        })
    });
    let links: BTreeSet<_> = links.collect();
    if links.len() > 1 { links.into_iter().collect() } else { Vec::new() }
}

/// The bounds that are passed on unchanged along one link, but not along all.
fn kept_bounds(theory: &Theory, pred: PredId, root: usize, link: (ClassId, FieldId)) -> Vec<usize> {
    let predicate = &theory.program.predicates[pred];
    let is_kept = |&index: &usize| {
        let keeps = |case: &SymbolicHeap| {
            let mut along = case.atoms.iter().filter(|atom| link_to(case, atom, pred, root) == Some(link));
            along.all(|atom| *atom.exprs()[index] == logical(index))
        };
        theory.summary(pred).variance[index].tightest() != 0
            && !theory.is_passed_on(pred, index)
            && predicate.body.cases.iter().all(keeps)
    };
    (0..predicate.arity).filter(is_kept).collect()
}

/// The field that holds the root of an instance of `pred` in a case.
fn link_to(case: &SymbolicHeap, atom: &Atom, pred: PredId, root: usize) -> Option<(ClassId, FieldId)> {
    let Atom::Instance { pred: used, args } = atom else { return None };
    case.atoms.iter().filter(|_| *used == pred).find_map(|other| match other {
        Atom::Cell { class, fields, .. } => {
            Some((*class, fields.iter().find(|field| field.1 == args[root])?.0))
        }
        Atom::Instance { .. } => None,
    })
}

fn logical(index: usize) -> Expr {
    Expr::Logical(LogicalId::new(index))
}

/// The parameters are those of `pred`, then the hole's value of each that changes and is not additive. An
/// additive parameter counts the segment alone. With a `spine`, the way to the hole follows only that link.
fn segment(
    theory: &Theory,
    pred: PredId,
    id: PredId,
    root: usize,
    additive: &[usize],
    spine: Option<(ClassId, FieldId)>,
) -> Predicate {
    let whole = &theory.program.predicates[pred];
    let kept = spine.map_or(Vec::new(), |link| kept_bounds(theory, pred, root, link));
    let mut changing = vec![root];
    changing.extend((0..whole.arity).filter(|index| {
        *index != root
            && !additive.contains(index)
            && !kept.contains(index)
            && !theory.is_passed_on(pred, *index)
    }));
    let hole: Vec<Expr> = (0..changing.len()).map(|at| logical(whole.arity + at)).collect();

    let mut logicals = whole.logicals.clone();
    let name = |index: usize| hole_name((index != root).then_some(&whole.params()[index].name));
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
    let counts_nothing = additive.iter().map(|&index| {
        let nothing = whole.params()[index].ty.collection().map_or(Expr::Int(0), |of| of.empty());
        Expr::binary(BinOp::Eq, logical(index), nothing)
    });
    let mut cases =
        vec![SymbolicHeap { atoms: Vec::new(), pure: reaches_hole.chain(counts_nothing).collect() }];
    for case in whole.body.map(&mut |expr| expr.with_logicals(&shifted)).cases {
        for (at, atom) in case.atoms.iter().enumerate() {
            if let Atom::Instance { pred: used, args } = atom
                && *used == pred
                && (spine.is_none() || spine == link_to(&case, atom, pred, root))
            {
                let mut case = case.clone();
                case.atoms[at] = Atom::Instance { pred: id, args: [&args[..], &hole].concat() };
                if !kept.is_empty() {
                    // A kept bound is free where the segment is empty, so a test has to tell when that is.
                    case.pure.push(Expr::binary(BinOp::Same, logical(root), hole[0].clone()).negated());
                }
                cases.push(case);
            }
        }
    }
    let link = spine.map(|(class, field)| format!("_{}", theory.program.classes[class].fields[field].name));
    Predicate {
        name: format!("{}{}_seg", whole.name, link.unwrap_or_default()),
        logicals,
        arity: whole.arity + hole.len(),
        body: Formula { cases },
        claims: Vec::new(),
        unsupported: None,
        span: whole.span,
    }
}

/// Drops each parameter that the segment only passes on, such as the last cell of the whole.
fn without_idle_parameters(mut segment: Predicate, id: PredId) -> Predicate {
    for index in (0..segment.arity).rev() {
        let mut body = segment.body.clone();
        let mut is_passed_on = true;
        for atom in body.cases.iter_mut().flat_map(|case| &mut case.atoms) {
            if let Atom::Instance { pred, args } = atom
                && *pred == id
            {
                is_passed_on &= args.remove(index) == logical(index);
            }
        }
        if is_passed_on && !body.mentions(&logical(index)) {
            let shifted: Vec<Expr> =
                (0..segment.logicals.len()).map(|at| logical(at - usize::from(at > index))).collect();
            segment.body = body.map(&mut |expr| expr.with_logicals(&shifted));
            segment.logicals.raw.remove(index);
            segment.arity -= 1;
        }
    }
    segment
}

//! Asks the [shape search](crate::learn::shape) for the shapes of an invariant.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::question::Offer;
use super::shape::Shape;
use crate::facts::MAX_CELLS;
use crate::ir::{Atom, Contract, Decl, Expr, PredId, ProcId, SymbolicHeap};
use crate::learn::shape::{
    Aim, BURIED, Candidates, INSTANCE, Palette, Sample, Sketch, Space, Use, cases, describe,
};
use crate::prove::{Budget, Theory};
use crate::tables::{Advice, GraphId, Tables, thinned};

/// The nodes that the searches for the shapes of one point may visit.
const NODES: u32 = 16_000;

/// About how many graphs a search looks at.
const SAMPLES: usize = 64;

/// How many shapes one search offers.
const OFFERED: usize = 6;

/// What a predicate costs beyond the usual if the contract does not name it. It is more than a cell costs.
const FOREIGN: u32 = INSTANCE;

/// What an atom costs more unless the precondition has one like it at the same variable.
const UNSTATED: u32 = 2 * INSTANCE;

/// How much dearer than the best a shape may be. A dearer one is tried where no feature helps a cheaper one.
const SLACK: u32 = 3 * INSTANCE;

/// Offers the shapes that own the most cells and are most like the contract of `entry`.
pub fn shapes_like<'p>(
    theory: &'p Theory<'p>,
    entry: ProcId,
    contract: &'p Contract,
    deadline: Option<Instant>,
) -> Offer<'p> {
    // Most fits follow a mutant, which leaves the graphs that tests reach as they were.
    let known = RefCell::new(FxHashMap::default());
    Box::new(move |tables, ids, depth| {
        let expose = depth > 0;
        let search = || {
            let budget = Budget::new(u64::MAX, deadline);
            let candidates = Candidates::new(theory, contract, entry, false);
            let palette = Palette::new(
                theory,
                tables.definitions(),
                costs(theory, contract),
                candidates,
                NODES,
                &budget,
            );
            shapes(&palette, tables, contract, ids, expose)
        };
        known.borrow_mut().entry((ids.to_vec(), expose)).or_insert_with(search).clone()
    })
}

/// The predicates of the precondition are cheapest, and then those of the postcondition.
fn costs(theory: &Theory, contract: &Contract) -> Vec<(PredId, u32)> {
    let cost = |pred: PredId| match pred {
        _ if contract.requires.predicates().any(|named| named == pred) => INSTANCE - 2,
        _ if contract.ensures.predicates().any(|named| named == pred) => INSTANCE - 1,
        _ => INSTANCE + FOREIGN,
    };
    let program = theory.program;
    let named = program.predicates_under(contract.requires.predicates().chain(contract.ensures.predicates()));
    let all = program.predicates_under(named.into_iter().chain(program.predicates.indices())).into_iter();
    all.filter(|&pred| program.predicates[pred].unsupported.is_none())
        .map(|pred| (pred, cost(pred)))
        .collect()
}

/// With `expose`, also shapes with a cell at each variable, whose fields features can then speak of.
fn shapes(
    palette: &Palette,
    tables: &Tables,
    contract: &Contract,
    ids: &[GraphId],
    expose: bool,
) -> Vec<Rc<Shape>> {
    let small = ids.iter().copied().filter(|&id| tables.cell_rows(id).len() <= MAX_CELLS);
    let ids = thinned(small.collect(), SAMPLES);
    if ids.is_empty() {
        return Vec::new();
    }
    let advice = &Advice::new(tables, ids.clone());
    let mut start = Sketch { logicals: contract.logicals.clone(), ..Sketch::blank(ids.clone()) };
    let mut aim = Aim { meanings: !tables.rules.features.is_empty(), slack: SLACK, ..Aim::default() };
    for (name, (expr, ty)) in tables.vocabulary.within(0).zip(tables.vocabulary.roots()) {
        let at = start.add_variable(
            name,
            expr.clone(),
            ty,
            ids.iter().map(|&id| tables.value(id, name)).collect(),
        );
        if ty.is_ref() {
            aim.used.push((at, Use::Owned));
        }
    }
    let samples = |is_whole: bool| -> Vec<Sample> {
        let sample = |&graph: &GraphId| {
            let available = tables.owned_cells(graph);
            Sample { graph, available, required: if is_whole { available } else { 0 } }
        };
        ids.iter().map(sample).collect()
    };
    let (whole, partial) = (samples(true), samples(false));
    let search = |samples: &[Sample], aim: &Aim| {
        let mut open = start.clone();
        open.open_references();
        // That a variable is null or an alias is for the classifier to say, if it matters.
        open.heap.pure.clear();
        describe(Space { palette, advice, samples, aim }, open)
    };

    let mut found = search(&whole, &aim);
    found.sort_by_key(|sketch| sketch.cost + UNSTATED * unstated(sketch, contract, tables));
    found.truncate(OFFERED);
    if expose {
        found.extend(search(&whole, &Aim { expose, ..aim.clone() }).into_iter().take(OFFERED));
    }
    if found.first().is_none_or(|best| best.cost >= BURIED) {
        // No one shape names all that the variables lead to. Several may, or one that leaves some cells out.
        let split = cases(Space { palette, advice, samples: &whole, aim: &aim }, &start, None);
        let mut others: Vec<Sketch> =
            split.into_iter().flatten().flat_map(|case| case.sketches.into_iter().next()).collect();
        // A case keeps saying which variables are null, or it would swallow the cases in which they have cells.
        others.iter_mut().for_each(|case| case.heap.pure.retain(Expr::is_null_test));
        if !tables.exact {
            let mut parts = search(&partial, &Aim { slack: BURIED, expose, ..aim });
            parts.sort_by_key(|sketch| Reverse(weight(sketch)));
            others.extend(parts.into_iter().take(OFFERED));
        }
        others.sort_by_key(|sketch| Reverse(weight(sketch)));
        found.extend(others);
    }

    let mut shapes: Vec<Rc<Shape>> = Vec::new();
    for mut sketch in found {
        if sketch.heap.pure.is_empty() {
            add_empty_instances(&mut sketch, palette, tables);
        }
        let Sketch { heap, logicals, .. } = sketch;
        if shapes.iter().all(|known| known.heap != heap) {
            shapes.push(Rc::new(Shape::new(tables, heap, logicals)));
        }
    }
    shapes
}

/// The kind of an atom, which is its predicate or none for a cell, and its root.
fn head<'a>(atom: &'a Atom, tables: &Tables) -> (Option<PredId>, Option<&'a Expr>) {
    match atom {
        Atom::Cell { root, .. } => (None, Some(root)),
        Atom::Instance { pred, args } => {
            (Some(*pred), tables.definitions().inputs(*pred).first().map(|&at| &args[at]))
        }
    }
}

/// How many atoms of a sketch have no like in the precondition.
fn unstated(sketch: &Sketch, contract: &Contract, tables: &Tables) -> u32 {
    let stated: Vec<_> =
        contract.requires.cases.iter().flat_map(|case| &case.atoms).map(|it| head(it, tables)).collect();
    sketch.heap.atoms.iter().filter(|atom| !stated.contains(&head(atom, tables))).count() as u32
}

/// Gives each variable that is null in all samples an instance of a predicate of the contract. `list(x)` is weaker
/// than `x == null`, and is what the next call is likely to ask for.
fn add_empty_instances(sketch: &mut Sketch, palette: &Palette, tables: &Tables) {
    let mut named: Vec<_> = palette.offered.iter().filter(|(_, cost)| *cost < INSTANCE).collect();
    named.sort_by_key(|(_, cost)| *cost);
    for at in 0..tables.vocabulary.roots().count() {
        let variable = sketch.terms[at].clone();
        if variable.values.iter().any(|&value| value != Some(0)) {
            continue;
        }
        for &&(pred, _) in &named {
            let params = tables.program.predicates[pred].params();
            let &[root] = tables.definitions().inputs(pred) else { continue };
            if params[root].ty != variable.ty {
                continue;
            }
            let mut logicals = sketch.logicals.clone();
            let arg = |(index, param): (usize, &Decl)| match index {
                _ if index == root => variable.expr.clone(),
                _ if param.ty.is_ref() => Expr::Null,
                _ => Expr::Logical(logicals.push(param.clone())),
            };
            let atom = Atom::Instance { pred, args: params.iter().enumerate().map(arg).collect() };
            let heap = SymbolicHeap { atoms: [&sketch.heap.atoms[..], &[atom]].concat(), pure: Vec::new() };
            if tables.matches(&heap, logicals.len(), &sketch.graphs[..1])[0].is_some() {
                sketch.heap.atoms = heap.atoms;
                sketch.logicals = logicals;
                break;
            }
        }
    }
    // Where all atoms are at variables, they stand in the order of those.
    let place = |atom: &Atom| head(atom, tables).1.and_then(|root| tables.vocabulary.find(root));
    if sketch.heap.atoms.iter().all(|atom| place(atom).is_some()) {
        sketch.heap.atoms.sort_by_key(place);
    }
}

/// How many graphs a sketch describes, and how many cells in them.
fn weight(sketch: &Sketch) -> u32 {
    sketch.claimed.iter().map(|cells| 1 + cells.count_ones()).sum()
}

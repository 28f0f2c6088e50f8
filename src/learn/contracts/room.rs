//! Facts for a strict contract which say that there is room for what the procedure adds up.
//!
//! A loop that counts the cells of a list ends with `count + n` only if that sum is in range. No test comes near
//! the limit, so these facts are not read off the tables: all are guessed, and the prover strikes out the false ones.

use std::collections::BTreeMap;

use super::finish::defined;
use super::place::Place;
use super::shape::Shape;
use crate::ir::{Atom, BinOp, Domain, Expr, ProcId, Type, Width};
use crate::learn::shape::Sketch;
use crate::prove::{HEAP_BOUND, Site, Theory};

/// No `int` is further from 0.
const WHOLE_INT: i64 = 1 << 31;

/// Gives the places of a contract their guesses, if its procedure can overflow.
pub(super) fn make_room(
    theory: &Theory,
    entry: ProcId,
    (contract, shape): (usize, &Shape),
    places: &mut BTreeMap<Site, Place>,
) {
    if !theory.program.may_overflow(shape.proc) {
        return;
    }
    let mut needed = Vec::new();
    for (case, post) in shape.posts.iter().enumerate() {
        let Some(place) = places.get_mut(&Site { contract, case: Some(case) }) else { continue };
        needed.extend(for_results(theory, shape.proc, &shape.pre, post, &place.equations()));
        place.room = for_totals(theory, shape.proc, &shape.pre);
    }
    needed.extend(for_sizes(theory, shape.proc, &shape.pre, !theory.has_bound(entry, shape.proc)));
    let Some(place) = places.get_mut(&Site { contract, case: None }) else { return };
    for fact in needed {
        if !place.room.contains(&fact) {
            place.room.push(fact);
        }
    }
}

fn width_of(domain: Domain) -> Option<Width> {
    if let Domain::Integer(width) = domain { Some(width) } else { None }
}

fn at_most(term: Expr, limit: i64) -> Expr {
    Expr::binary(BinOp::Le, term, Expr::Int(limit))
}

fn at_least(term: Expr, limit: i64) -> Expr {
    Expr::binary(BinOp::Le, Expr::Int(limit), term)
}

/// That the value which an equation of the postcondition gives a result or a field is one that it can hold.
/// `post` is that case, and `equations` are those that its samples suggest.
fn for_results(theory: &Theory, proc: ProcId, pre: &Sketch, post: &Sketch, equations: &[Expr]) -> Vec<Expr> {
    let own = &post.terms[pre.terms.len()..];
    let mut facts = Vec::new();
    for term in own.iter().filter(|term| term.ty == Type::Int) {
        let Some((low, high)) = width_in(theory, proc, post, &term.expr).map(Width::range) else { continue };
        let values = equations.iter().filter_map(|equation| defined(equation, &term.expr, 0));
        for value in values.filter(|value| matches!(value, Expr::Binary(..) | Expr::Logical(_))) {
            if !own.iter().any(|other| value.mentions(&other.expr)) {
                facts.extend([at_most(value.clone(), high), at_least(value, low)]);
            }
        }
    }
    facts
}

/// The arguments of a precondition's instances that are at most the number of their cells.
fn sizes(theory: &Theory, pre: &Sketch) -> Vec<Expr> {
    let mut sizes = Vec::new();
    for atom in &pre.heap.atoms {
        let Atom::Instance { pred, args } = atom else { continue };
        for fact in &theory.summary(*pred).sizes {
            if let Expr::Binary(_, number, cells) = fact
                && matches!(**cells, Expr::Cells(_))
            {
                sizes.push(number.with_logicals(args));
            }
        }
    }
    sizes.retain(|size| !matches!(size, Expr::Int(_)));
    sizes
}

/// For a postcondition: that a `long` result has at most one `int` for each cell.
fn for_totals(theory: &Theory, proc: ProcId, pre: &Sketch) -> Vec<Expr> {
    let (procedure, mut facts) = (&theory.program.procedures[proc], Vec::new());
    for &out in
        procedure.outs.iter().filter(|&&out| procedure.vars[out].domain == Domain::Integer(Width::Long))
    {
        for size in sizes(theory, pre) {
            let moved = |step| Expr::sum([(Expr::Var(out), 1), (size.clone(), step)], 0);
            facts.extend([at_most(moved(-WHOLE_INT), 0), at_least(moved(WHOLE_INT), 0)]);
        }
    }
    facts
}

/// That each number has room for one step for each cell, and a `long` for a whole `int`. Where the proof may not
/// assume the bound on the heap, also that each size is below it.
fn for_sizes(theory: &Theory, proc: ProcId, pre: &Sketch, lacks_bound: bool) -> Vec<Expr> {
    let sizes = sizes(theory, pre);
    let mut facts = Vec::new();
    if lacks_bound {
        facts.extend(sizes.iter().map(|size| at_most(size.clone(), HEAP_BOUND)));
    }
    for term in pre.terms.iter().filter(|term| term.ty == Type::Int && !sizes.contains(&term.expr)) {
        let (step, limit) = match width_in(theory, proc, pre, &term.expr) {
            Some(Width::Long) => (WHOLE_INT, 1 << 62),
            Some(Width::Int) => (1, Width::Int.range().1),
            _ => continue,
        };
        for size in &sizes {
            let moved = |step| Expr::sum([(term.expr.clone(), 1), (size.clone(), step)], 0);
            facts.extend([at_most(moved(step), limit), at_least(moved(-step), -limit)]);
        }
    }
    facts
}

/// The width of the variable or field that holds a term.
fn width_in(theory: &Theory, proc: ProcId, sketch: &Sketch, term: &Expr) -> Option<Width> {
    if let Expr::Var(var) = term {
        return width_of(theory.program.procedures[proc].vars[*var].domain);
    }
    sketch.heap.atoms.iter().find_map(|atom| {
        let Atom::Cell { class, fields, .. } = atom else { return None };
        let (field, _) = fields.iter().find(|(_, value)| value == term)?;
        width_of(theory.program.classes[*class].fields[*field].domain)
    })
}

//! The spatial parts of a procedure's contracts, from the heaps at its entries and exits.

use super::backward::withhold_landmarks;
use super::cases::{Case, Splitter, cost};
use super::describe::{Aim, BURIED, INSTANCE, Scene};
use super::needs::Needs;
use super::palette::Palette;
use super::samples::{Cells, Sample, cell, cells, owned};
use super::sketch::{Sketch, Term};
use super::strategy::Strategy;
use super::uses::Use;
use crate::ir::{Atom, BinOp, Decl, Expr, LogicalId, ProcId, Procedure, SymbolicHeap, Type};
use crate::run::{Exit, Heap};

/// The heap in which an activation started, and how it returned.
type Return<'a> = (&'a Heap, &'a Exit);

/// Preconditions of which the postcondition is worked out, to find the cheapest pair.
const PRECONDITIONS: usize = 6;

/// A contract without its arithmetic.
#[derive(Clone)]
pub(super) struct Shape {
    pub proc: ProcId,
    pub pre: Sketch,
    /// Each case's terms start with those of `pre`, and its logical variables with those of the case before.
    pub posts: Vec<Sketch>,
    pub exact: bool,
    pub cost: u32,
}

impl Shape {
    /// Joins cases that were described on their own, numbering their logical variables apart.
    fn new(proc: ProcId, pre: Sketch, mut posts: Vec<Sketch>, exact: bool, cost: u32) -> Shape {
        let mut logicals = pre.logicals.clone();
        for post in &mut posts {
            let renumber = |(id, decl): (LogicalId, &Decl)| {
                if id.index() < pre.logicals.len() { id } else { logicals.push(decl.clone()) }
            };
            let ids: Vec<Expr> = post.logicals.iter_enumerated().map(renumber).map(Expr::Logical).collect();
            post.heap = post.heap.map(&mut |expr| expr.with_logicals(&ids));
            for term in &mut post.terms {
                (term.expr, term.vacuous) = (
                    term.expr.with_logicals(&ids),
                    term.vacuous.as_ref().map(|test| test.with_logicals(&ids)),
                );
            }
            post.logicals = logicals.clone();
        }
        Shape { proc, pre, posts, exact, cost }
    }

    /// Whether a reference that is used points into the middle of an instance.
    pub fn buries_pointer(&self) -> bool {
        self.posts.iter().chain([&self.pre]).any(|sketch| sketch.cost >= BURIED)
    }
}

pub(super) struct Shaper<'a> {
    pub palette: &'a Palette<'a>,
    pub needs: &'a Needs,
    pub strategy: Strategy,
    pub proc: ProcId,
    /// Whether the entry may not leak.
    pub exact: bool,
}

impl Shaper<'_> {
    fn procedure(&self) -> &Procedure {
        &self.palette.theory.program.procedures[self.proc]
    }

    /// Shapes that together cover the samples, in the order in which a call should try them.
    pub fn shapes(&self, samples: &[&Sample]) -> Option<Vec<Shape>> {
        let procedure = self.procedure();
        let scenes = samples.iter().map(|sample| {
            let available = owned(&sample.before);
            Scene { heap: &sample.before, available, required: sample.touched & available }
        });
        let mut scenes: Vec<Scene> = scenes.collect();
        if self.strategy.backward && self.strategy.ghosts {
            withhold_landmarks(self.palette.theory.program, &mut scenes);
        }
        let params = procedure.params.iter().enumerate().map(|(at, &param)| {
            Term::exact(
                Expr::Var(param),
                procedure.vars[param].ty,
                samples.iter().map(|sample| sample.args[at]),
            )
        });
        let start = Sketch { terms: params.collect(), claimed: vec![0; samples.len()], ..Sketch::default() };
        let references = (0..start.terms.len()).filter(|&at| start.terms[at].ty.is_ref());
        let used = references.map(|at| (at, self.needs.access_to(self.proc, at))).collect();
        let aim = Aim {
            expose: self.strategy.expose_pre,
            frugal: true,
            used,
            landmarks: self.strategy.ghosts,
            backward: self.strategy.backward,
            avoided: Vec::new(),
            slack: 4 * INSTANCE,
        };
        let cases =
            Splitter { palette: self.palette, scenes: &scenes, aim: &aim, start: &start }.cases(false)?;
        cases.into_iter().map(|case| self.cheapest(samples, case)).collect()
    }

    /// A precondition that describes more than is touched can pay for itself with a simpler postcondition.
    fn cheapest(&self, samples: &[&Sample], case: Case) -> Option<Shape> {
        let samples: Vec<&Sample> = case.rows.iter().map(|&row| samples[row]).collect();
        let mut best: Option<Shape> = None;
        for pre in case.sketches.into_iter().take(PRECONDITIONS) {
            if best.as_ref().is_some_and(|best| best.cost <= pre.cost + INSTANCE / 2) {
                break;
            }
            best = best.into_iter().chain(self.complete(&samples, pre)).min_by_key(|shape| shape.cost);
        }
        best
    }

    /// Adds the postcondition, which is `false` if no sample returned.
    pub fn complete(&self, samples: &[&Sample], pre: Sketch) -> Option<Shape> {
        let returned = samples
            .iter()
            .enumerate()
            .filter_map(|(row, sample)| Some((row, (&*sample.before, sample.exit.as_ref()?))));
        let (rows, exits): (Vec<usize>, Vec<Return>) = returned.unzip();
        let (posts, exact, cost) = if rows.is_empty() {
            (Vec::new(), self.exact, 0)
        } else {
            self.postcondition(&exits, &pre.select(&rows))?
        };
        let cost = pre.cost + cost;
        Some(Shape::new(self.proc, pre, posts, exact, cost))
    }

    /// The cases, whether they are exact, and their cost.
    fn postcondition(&self, samples: &[Return], pre: &Sketch) -> Option<(Vec<Sketch>, bool, u32)> {
        let procedure = self.procedure();
        let (terms, logicals, claimed) = (pre.terms.clone(), pre.logicals.clone(), vec![0; samples.len()]);
        let (inherited, settings) = (terms.len(), pre.settings.clone());
        let mut start = Sketch { inherited, terms, logicals, claimed, settings, ..Sketch::default() };
        let mut results = Vec::new();
        for (at, &out) in procedure.outs.iter().enumerate() {
            let ty = procedure.vars[out].ty;
            results.extend(ty.is_ref().then_some((start.terms.len(), self.needs.use_of(self.proc, at))));
            start.terms.push(Term::exact(Expr::Var(out), ty, samples.iter().map(|(_, exit)| exit.outs[at])));
        }
        let read_only = self.palette.theory.program.is_read_only(self.proc);
        if let Some(posts) = self.unchanged(samples, pre, &start, &results).filter(|_| read_only) {
            let exact = self.exact
                && posts
                    .iter()
                    .any(|post| post.heap.atoms != pre.heap.atoms && post.heap.predicates().next().is_some());
            return Some((posts, exact, pre.cost));
        }
        let scenes: Vec<Scene> =
            samples.iter().zip(&pre.claimed).map(|(&sample, &given)| self.exit(sample, given)).collect();
        let avoided = if self.strategy.converts { self.needs.spent.clone() } else { Vec::new() };
        let aim = Aim {
            expose: self.strategy.expose_post,
            frugal: false,
            used: results,
            avoided,
            ..Aim::default()
        };
        let splitter = Splitter { palette: self.palette, scenes: &scenes, aim: &aim, start: &start };
        let cases = splitter.cases(self.strategy.by_flags)?;
        let cost = cost(&cases);
        let posts = cases.into_iter().filter_map(|case| case.sketches.into_iter().next()).collect();
        Some((posts, self.exact, cost))
    }

    /// The heap at an exit. The procedure has what it was given and what it allocated.
    fn exit<'s>(&self, (before, exit): Return<'s>, given: Cells) -> Scene<'s> {
        let older: Cells = before.iter().fold(0, |set, (address, _)| set | cell(address));
        let available = owned(&exit.after) & (given | !older);
        Scene {
            heap: &exit.after,
            available,
            required: if self.exact { available } else { available & cells(&exit.needed) },
        }
    }

    /// The postcondition of a procedure that only reads, unless callers need a result carved out of the heap.
    fn unchanged(
        &self,
        samples: &[Return],
        pre: &Sketch,
        start: &Sketch,
        results: &[(usize, Use)],
    ) -> Option<Vec<Sketch>> {
        let is_inside = |at: usize| {
            let term = &start.terms[at];
            let owned = term
                .values
                .iter()
                .zip(&pre.claimed)
                .any(|(value, claimed)| cell(value.unwrap_or(0)) & claimed != 0);
            owned && start.alias(term.ty, &term.values, pre.terms.len()).is_none()
        };
        let used: Vec<_> =
            results.iter().filter(|&&(at, usage)| usage != Use::Ignored && is_inside(at)).collect();
        match used[..] {
            [] if !self.strategy.by_flags => Some(vec![self.tightened(pre, start.clone())]),
            [&(at, Use::Read)] if !self.strategy.expose_post => Some(self.pointed_out(samples, start, at)),
            _ => None,
        }
    }

    /// The precondition's atoms, but with a new variable for each bound that a result turns out to be.
    fn tightened(&self, pre: &Sketch, mut post: Sketch) -> Sketch {
        post.heap.atoms.clone_from(&pre.heap.atoms);
        let results: Vec<Term> = post.terms[pre.terms.len()..]
            .iter()
            .filter(|term| matches!(term.ty, Type::Int | Type::Opaque))
            .cloned()
            .collect();
        for bound in pre.terms.iter().filter(|term| term.tightest != 0) {
            let is_bound = |result: &Term| {
                let pairs = bound.values.iter().zip(result.values.iter());
                let gaps: Vec<i64> = pairs
                    .filter_map(|(&tight, &value)| {
                        Some(tight?.saturating_sub(value?).signum() * bound.tightest)
                    })
                    .collect();
                gaps.contains(&0) && !gaps.contains(&-1)
            };
            if let (Expr::Logical(old), true) = (&bound.expr, results.iter().any(is_bound)) {
                let at = post.introduce(&pre.logicals[*old], bound.values.clone());
                let new = post.terms[at].expr.clone();
                post.terms[at] = Term { expr: new.clone(), ..bound.clone() };
                post.heap =
                    post.heap.map(&mut |expr| if *expr == bound.expr { new.clone() } else { expr.clone() });
            }
        }
        post
    }

    /// The cases "the result is null" and "the result is a cell", as far as they occur.
    fn pointed_out(&self, samples: &[Return], start: &Sketch, at: usize) -> Vec<Sketch> {
        let result = &start.terms[at];
        let Type::Ref(class) = result.ty else { return Vec::new() };
        let (null, found): (Vec<usize>, Vec<usize>) =
            (0..samples.len()).partition(|&row| result.values[row] == Some(0));
        let (mut absent, mut present) = (start.select(&null), start.select(&found));
        absent.heap = SymbolicHeap {
            atoms: Vec::new(),
            pure: vec![Expr::binary(BinOp::Same, result.expr.clone(), Expr::Null)],
        };
        let mut fields = Vec::new();
        for (field, decl) in self.palette.theory.program.classes[class].fields.iter_enumerated() {
            let values = found
                .iter()
                .map(|&row| Some(samples[row].1.after.get(result.values[row]?)?.fields[field]))
                .collect();
            let term = present.introduce(decl, values);
            fields.push((field, present.terms[term].expr.clone()));
        }
        present.heap.atoms.push(Atom::Cell { root: result.expr.clone(), class, fields });
        [absent, present].into_iter().filter(|case| !case.claimed.is_empty()).collect()
    }
}

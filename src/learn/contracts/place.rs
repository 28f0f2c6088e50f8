//! One precondition, or one case of a postcondition, with the pure facts now guessed there.

use std::cell::OnceCell;
use std::time::Instant;

use super::dimensions::{Templates, dimensions, unit_of};
use crate::ir::{Atom, ELEMENTS, Expr, Kind, Procedure, Program, SymbolicHeap};
use crate::learn::contents::Candidates;
use crate::learn::numbers::{Dimension, Hull, Level, Point, thresholds};
use crate::learn::shape::{Meant, Sketch, Term};
use crate::prove::{Budget, Knowledge, Limit, Theory};

/// Stands in a sample for the bound of an empty structure, which can be as tight as one likes.
const FAR: i64 = 1 << 24;

/// Steps allowed for leaving out the facts that follow from others.
const THINNING: u64 = 20_000;

/// The most facts that a place has at a time, the simplest first. Few samples give hundreds, nearly all by accident.
/// Those that are left out come in when the prover has weeded out others.
const FACTS: usize = 64;

#[derive(Clone)]
pub(super) struct Place {
    /// The precondition's heap, and for a postcondition also its own.
    heaps: Vec<SymbolicHeap>,
    sketch: Sketch,
    /// The index of the first term that is not the precondition's.
    first_own: usize,
    hull: Hull,
    contents: Candidates,
    /// In a strict contract, the facts that there is room for sums, as far as they have not been struck out.
    pub room: Vec<Expr>,
    /// Worked out when a proof first gets here, which in a poor draft it often does not.
    facts: OnceCell<Vec<Expr>>,
    deadline: Option<Instant>,
}

impl Place {
    /// The place of `post`, or of `pre` itself if there is none.
    pub fn new(
        (program, procedure): (&Program, &Procedure),
        pre: &Sketch,
        post: Option<&Sketch>,
        is_one_of_several: bool,
        mut features: Vec<Meant>,
        templates: &Templates,
    ) -> Place {
        let mut sketch = post.unwrap_or(pre).clone();
        let first_own = post.map_or(0, |_| pre.terms.len());
        for (at, term) in sketch.terms.iter_mut().enumerate() {
            if at < first_own || post.is_none() {
                term.vacuous = None;
            }
            if at < first_own && term.tightest != 0 {
                term.values = term.values.iter().map(|value| value.or(Some(term.tightest * FAR))).collect();
                term.tightest = -term.tightest;
            }
        }
        let heaps: Vec<_> = [pre].into_iter().chain(post).map(|sketch| sketch.heap.clone()).collect();
        let (limits, guarded) = (thresholds(templates.literals), templates.level >= Level::Guarded);
        let mut arrays = Vec::new();
        for atom in heaps.iter().flat_map(|heap| &heap.atoms) {
            if let Atom::Cell { class, fields, .. } = atom
                && program.classes[*class].contents().is_some_and(|of| of.kind == Kind::Seq)
            {
                arrays.extend(fields.iter().filter(|it| it.0 == ELEMENTS).map(|it| it.1.clone()));
            }
        }
        // Unless the goal speaks of contents, the elements of arrays and lists are left out.
        let (spelt, sized) =
            if templates.has_contents { (&arrays[..], &[][..]) } else { (&[][..], &arrays[..]) };
        let is_kept = |term: &&Term| !sized.contains(&term.expr);
        let terms: Vec<Term> = sketch.terms.iter().filter(is_kept).cloned().collect();
        let given = sketch.terms[..first_own].iter().filter(is_kept).count();
        let mut contents = Candidates::new(&terms, given, spelt, templates.contents, &limits, guarded);
        if is_one_of_several {
            contents.add_case(&terms, given, templates.contents);
        }
        contents.add_sizes(&sketch.terms, first_own, sized);
        features.splice(..0, contents.measures.iter().cloned());
        let mut dimensions = dimensions(procedure, pre, &sketch, first_own, features, templates);
        dimensions
            .iter_mut()
            .for_each(|dimension| dimension.unit = unit_of(&dimension.expr, program, &heaps));
        // Which of several cases a call ends in tells something about the values that it began with.
        if is_one_of_several && templates.level >= Level::Guarded {
            dimensions
                .iter_mut()
                .filter(|dimension| dimension.side == 0)
                .for_each(|dimension| dimension.own = true);
        }
        // A loop that has several ways to end has to say which of its cursors came to an end.
        for dimension in dimensions.iter_mut().filter(|dimension| is_one_of_several && dimension.own) {
            dimension.guards |= dimension.expr.is_null_test();
        }
        let hull = Hull::new(dimensions, templates.level, templates.constants);
        let mut place = Place {
            heaps,
            sketch,
            first_own,
            hull,
            contents,
            room: Vec::new(),
            facts: OnceCell::new(),
            deadline: templates.deadline,
        };
        for row in 0..place.sketch.claimed.len() {
            let values: Point = place.sketch.terms.iter().map(|term| term.values[row]).collect();
            place.add(&values, &[]);
        }
        place
    }

    /// The expressions whose values make a counterexample: the terms, whether each is vacuous, and then the
    /// dimensions that speak of collections, since a counterexample has no value for those.
    pub fn watched(&self) -> Vec<Expr> {
        let terms = &self.sketch.terms;
        let vacuous = terms.iter().map(|term| term.vacuous.clone().unwrap_or(Expr::Bool(false)));
        terms.iter().map(|term| term.expr.clone()).chain(vacuous).chain(self.measures().cloned()).collect()
    }

    fn measures(&self) -> impl Iterator<Item = &Expr> {
        let is_measure = |expr: &&Expr| {
            self.sketch.terms.iter().any(|term| term.ty.collection().is_some() && expr.mentions(&term.expr))
        };
        self.hull.dimensions.iter().map(|dimension| &dimension.expr).filter(is_measure)
    }

    /// Adds the values of [`Place::watched`] as a point. Returns whether it is new.
    pub fn add_counterexample(&mut self, watched: &[i64]) -> bool {
        let (values, rest) = watched.split_at(self.sketch.terms.len());
        let (vacuous, measured) = rest.split_at(values.len());
        let values = values.iter().zip(vacuous).map(|(&value, &vacuous)| (vacuous == 0).then_some(value));
        let measured: Vec<_> = self.measures().cloned().zip(measured.iter().copied()).collect();
        self.add(&values.collect(), &measured)
    }

    /// Whether a fact is false for these values of [`Place::watched`].
    pub fn is_refuted(fact: &Expr, watched: &[Expr], values: &[i64]) -> bool {
        fn valued(expr: &Expr, watched: &[Expr], values: &[i64]) -> Expr {
            match watched.iter().position(|own| own == expr) {
                Some(at) => Expr::Int(values[at]),
                None if matches!(expr, Expr::Apply(_)) => expr.clone(),
                None => expr.map_operands(|operand| valued(operand, watched, values)),
            }
        }
        valued(fact, watched, values).evaluate(&|_| None) == Some(0)
    }

    pub fn has_contents(&self) -> bool {
        self.sketch.terms.iter().any(|term| term.ty.collection().is_some())
    }

    /// `measured` has the values of some dimensions. The others follow from the `values` of the terms.
    fn add(&mut self, values: &Point, measured: &[(Expr, i64)]) -> bool {
        let value = |expr: &Expr| values[self.sketch.terms.iter().position(|term| term.expr == *expr)?];
        let coordinate = |dimension: &Dimension| match measured.iter().find(|it| it.0 == dimension.expr) {
            Some((_, known)) => Some(*known),
            None => dimension.expr.evaluate(&value),
        };
        self.hull.add(self.hull.dimensions.iter().map(coordinate).collect())
    }

    /// The equations that hold in all samples.
    pub fn equations(&self) -> Vec<Expr> {
        self.hull.equations()
    }

    /// Whether a fact is about contents or room. Those are struck out where others get a counterexample.
    pub fn can_strike(&self, fact: &Expr) -> bool {
        self.contents.in_play().chain(&self.room).any(|own| own == fact)
    }

    pub fn strike(&mut self, fact: &Expr) {
        self.contents.strike(fact);
        self.room.retain(|own| own != fact);
    }

    pub fn facts(&self, theory: &Theory, procedure: &Procedure) -> &[Expr] {
        // Past the budget, some facts stay that follow from others, which does no harm.
        self.facts.get_or_init(|| self.thinned(theory, procedure, &Budget::new(THINNING, self.deadline)))
    }

    /// The facts, or none if no proof has got here.
    pub fn facts_in_use(&self) -> &[Expr] {
        self.facts.get().map_or(&[], Vec::as_slice)
    }

    /// Works out the facts again, after new points.
    pub fn refresh(&mut self, theory: &Theory, procedure: &Procedure, budget: &Budget) -> Result<(), Limit> {
        self.facts = self.thinned(theory, procedure, budget).into();
        budget.step()
    }

    /// The facts that hold at all points, without those that follow from earlier ones.
    fn thinned(&self, theory: &Theory, procedure: &Procedure, budget: &Budget) -> Vec<Expr> {
        let heaps: Vec<&SymbolicHeap> = self.heaps.iter().collect();
        let mut knowledge =
            Knowledge::new(theory, budget, &procedure.vars.raw, &self.sketch.logicals.raw, &heaps);
        let facts = self.hull.facts().into_iter().map(|fact| self.excused(&fact, false));
        let mut kept: Vec<Expr> = self.contents.in_play().cloned().collect();
        kept.iter().for_each(|fact| knowledge.suppose(fact));
        kept.extend(facts.filter(|fact| knowledge.add(fact)).take(FACTS));
        kept.extend(self.room.iter().cloned());
        kept
    }

    /// What a path has to show of a fact. The bound of an empty instance can meet all its limits at once, so
    /// callers may assume them without this excuse.
    pub fn duty(&self, fact: &Expr) -> Expr {
        self.excused(fact, true)
    }

    /// The fact, unless one of its bounds, or else of its other variables, can be chosen freely.
    fn excused(&self, fact: &Expr, bounds: bool) -> Expr {
        let mentioned = self.sketch.terms[self.first_own..]
            .iter()
            .filter(|term| (term.tightest != 0) == bounds && fact.mentions(&term.expr));
        Expr::any(mentioned.filter_map(|term| term.vacuous.clone()).chain([fact.clone()]))
    }

    /// The terms that stand for some value here.
    pub fn own_terms(&self) -> &[Term] {
        &self.sketch.terms[self.first_own..]
    }
}

//! Facts about all elements, and the *points*: the elements of which they are said.
//!
//! A fact is said at once of the elements that a denied claim is about, since a refutation nearly always needs that.
//! It is said of any other only if the model has that element in one of the fact's collections.

use rustc_hash::{FxHashMap, FxHashSet};

use super::word::{Lambda, Piece, Source, Word};
use super::{Examination, equivalence, implication, positive};
use crate::arith::{Constraint, Contents, Int, Linear, Term};
use crate::ir::{Collection, Element, Kind};
use crate::prove::terms::Namer;

/// The most points. Nested quantifiers and maps can name new ones without end.
const POINTS: usize = 96;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Test {
    /// The body has this truth value.
    Lambda(Lambda, bool),
    AtLeast(Linear),
    AtMost(Linear),
}

/// How the counts of an element in two words compare.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Equal,
    Within,
    /// The first has it at most once, whatever the second is.
    AtMostOnce,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Universal {
    /// Every element of a piece with this base passes the test.
    Each {
        base: Contents,
        piece: Box<Piece>,
        test: Test,
    },
    Counts {
        sides: [Word; 2],
        ty: Collection,
        relation: Relation,
    },
}

struct Point {
    element: Term,
    ty: Element,
    is_goal: bool,
    /// Whether a formula asks how often it occurs.
    is_counted: bool,
}

#[derive(Default)]
pub(super) struct Points {
    points: Vec<Point>,
    /// Each with its premises.
    universals: Vec<(Universal, Vec<Constraint>)>,
    numbers: FxHashMap<(Universal, Vec<Constraint>), usize>,
    /// The universals whose premises hold in this round.
    pub in_force: Vec<usize>,
    /// The pairs of a universal and a point at which it has been said.
    said: FxHashSet<(usize, usize)>,
}

impl Points {
    pub fn start_round(&mut self) {
        self.in_force.clear();
    }

    pub fn is_counted(&self, element: &Term) -> bool {
        self.points.iter().any(|point| point.is_counted && point.element == *element)
    }

    /// The point for an element, unless there are too many.
    fn point(&mut self, element: &Term, ty: Element) -> Option<&mut Point> {
        let known = self.points.iter().position(|point| point.ty == ty && point.element == *element);
        if known.is_none() && self.points.len() < POINTS {
            self.points.push(Point { element: element.clone(), ty, is_goal: false, is_counted: false });
            return self.points.last_mut();
        }
        self.points.get_mut(known?)
    }
}

impl Examination<'_> {
    pub(super) fn add_point(&mut self, element: &Term, ty: Element) {
        self.points.point(element, ty);
    }

    pub(super) fn add_goal_point(&mut self, element: &Term, ty: Element) {
        if let Some(point) = self.points.point(element, ty) {
            point.is_goal = true;
        }
    }

    pub(super) fn add_counted_point(&mut self, element: &Term, ty: Element) {
        if let Some(point) = self.points.point(element, ty) {
            (point.is_goal, point.is_counted) = (true, true);
        }
    }

    /// A new variable for an element that a claim says to exist.
    pub(super) fn new_goal_point(&mut self, ty: Element) -> Term {
        let element = self.state.fresh(ty.ty());
        self.add_goal_point(&element, ty);
        element
    }

    pub(super) fn put_in_force(&mut self, universal: Universal, premises: &[Constraint]) {
        let Points { universals, numbers, in_force, .. } = &mut self.points;
        in_force.push(*numbers.entry((universal, premises.to_vec())).or_insert_with_key(|key| {
            universals.push(key.clone());
            universals.len() - 1
        }));
    }

    /// Under the premises, every element of a word passes a test.
    pub(super) fn for_all(&mut self, word: &[Piece], test: Test, premises: &[Constraint]) {
        for piece in word {
            match &piece.source {
                Source::Unit(element) => {
                    let holds = self.passes_if_kept(piece, &test, element);
                    self.lemma(premises, holds);
                }
                &Source::Base { base, .. } => {
                    self.put_in_force(
                        Universal::Each { base, piece: Box::new(piece.clone()), test: test.clone() },
                        premises,
                    );
                }
            }
        }
    }

    /// Under the premises, the counts of every element in two words are so related.
    pub(super) fn relate(
        &mut self,
        sides: [Word; 2],
        ty: Collection,
        relation: Relation,
        premises: &[Constraint],
    ) {
        self.put_in_force(Universal::Counts { sides, ty, relation }, premises);
    }

    pub(super) fn passes(&mut self, test: &Test, element: &Term) -> Constraint {
        match test {
            Test::Lambda(lambda, true) => self.test(lambda, element),
            Test::Lambda(lambda, false) => self.test(lambda, element).negated(),
            Test::AtLeast(floor) => Constraint::le(floor, &element.number()),
            Test::AtMost(ceiling) => Constraint::le(&element.number(), ceiling),
        }
    }

    fn passes_if_kept(&mut self, piece: &Piece, test: &Test, element: &Term) -> Constraint {
        let (is_kept, element) = self.through(&piece.stages, element);
        implication(&is_kept, self.passes(test, &element))
    }

    /// That the counts of one element are so related, in collections of this kind.
    pub(super) fn related(
        &mut self,
        sides: &[Word; 2],
        kind: Kind,
        relation: Relation,
        element: &Term,
    ) -> Constraint {
        if relation == Relation::AtMostOnce {
            return self.repeats(&sides[0], element).negated();
        }
        if kind == Kind::Set {
            let [a, b] = [0, 1].map(|side| self.contains(&sides[side], element));
            return if relation == Relation::Equal { equivalence(a, b) } else { implication(&a, b) };
        }
        let [a, b] = [0, 1].map(|side| self.count(&sides[side], element));
        if relation == Relation::Equal { Constraint::equal(&a, &b) } else { Constraint::le(&a, &b) }
    }

    /// Whether the model, with 0 for each count that it lacks, meets a universal at an element.
    fn is_met(&mut self, universal: &Universal, element: &Term) -> bool {
        let (sides, ty, relation) = match universal {
            Universal::Each { base, piece, test } => {
                if self.count_in_model(&[Piece::whole(*base)], element) == Some(0) {
                    return true;
                }
                let passes = self.passes_if_kept(piece, test, element);
                return !self.state.is_vague(&passes) && self.state.seems(&passes);
            }
            Universal::Counts { sides, ty, relation } => (sides, ty, relation),
        };
        let [Some(a), Some(b)] = [0, 1].map(|side| self.count_in_model(&sides[side], element)) else {
            return false;
        };
        let (a, b) = if ty.kind == Kind::Set { (a.min(1), b.min(1)) } else { (a, b) };
        match relation {
            Relation::Equal => a == b,
            Relation::Within => a <= b,
            Relation::AtMostOnce => a <= 1,
        }
    }

    /// `None` for a word with a filter or a map.
    fn count_in_model(&mut self, word: &[Piece], element: &Term) -> Option<Int> {
        let value = self.state.word(element);
        let mut total = 0;
        for piece in word {
            total += match &piece.source {
                _ if !piece.stages.is_empty() => return None,
                Source::Unit(own) => Int::from(self.state.word(own) == value),
                Source::Base { base, .. } => {
                    let member =
                        self.members(*base).into_iter().find(|(own, _)| self.state.word(own) == value);
                    member.map_or(0, |(_, count)| self.value(&count))
                }
            };
        }
        Some(total)
    }

    /// Says a universal of a point, unless that has been done.
    fn instantiate(&mut self, number: usize, point: usize) {
        let Point { element, ty, .. } = &self.points.points[point];
        let fits = match &self.points.universals[number].0 {
            Universal::Each { base, .. } => base.ty.element == *ty,
            Universal::Counts { ty: own, .. } => own.element == *ty,
        };
        if !fits || self.points.said.contains(&(number, point)) {
            return;
        }
        let element = element.clone();
        let (universal, premises) = self.points.universals[number].clone();
        if !self.points.points[point].is_goal && self.is_met(&universal, &element) {
            return;
        }
        self.points.said.insert((number, point));
        let instance = match &universal {
            Universal::Each { base, piece, test } => {
                let is_element = positive(&self.count_in(*base, &element));
                implication(&is_element, self.passes_if_kept(piece, test, &element))
            }
            Universal::Counts { sides, ty, relation } => self.related(sides, ty.kind, *relation, &element),
        };
        self.lemma(&premises, instance);
    }

    pub(super) fn instantiate_at_goals(&mut self) {
        for point in 0..self.points.points.len() {
            if self.points.points[point].is_goal {
                self.points.in_force.clone().into_iter().for_each(|number| self.instantiate(number, point));
            }
        }
    }

    /// Says each universal of the elements that the model has in its collections.
    pub(super) fn instantiate_elsewhere(&mut self) {
        for number in self.points.in_force.clone() {
            let (pieces, ty) = match &self.points.universals[number].0 {
                Universal::Each { base, .. } => (vec![Piece::whole(*base)], base.ty.element),
                Universal::Counts { sides, ty, .. } => (sides.concat(), ty.element),
            };
            for piece in pieces {
                let origins = match piece.source {
                    Source::Unit(element) => vec![element],
                    Source::Base { base, .. } => {
                        self.members(base).into_iter().map(|member| member.0).collect()
                    }
                };
                for origin in origins {
                    let (_, element) = self.through(&piece.stages, &origin);
                    self.add_point(&element, ty);
                    let is_it = |point: &Point| point.ty == ty && point.element == element;
                    if let Some(point) = self.points.points.iter().position(is_it) {
                        self.instantiate(number, point);
                    }
                }
            }
        }
    }

    /// The bases of which some universal in force speaks.
    pub(super) fn constrained_bases(&self) -> Vec<Contents> {
        let mut found = Vec::new();
        for &number in &self.points.in_force {
            match &self.points.universals[number].0 {
                Universal::Each { base, .. } => found.push(*base),
                Universal::Counts { sides, .. } => {
                    found.extend(sides.iter().flatten().filter_map(Piece::base))
                }
            }
        }
        found
    }
}

//! The integers that stand for the counts, the sums and the order of a base, and what ties them together.

use rustc_hash::FxHashMap;

use super::word::{Piece, Source, Stage};
use super::{Examination, implication, positive};
use crate::arith::{Constraint, Contents, Int, Linear, Term};
use crate::ir::{Collection, Kind, Type};
use crate::prove::definition::Definition;
use crate::prove::terms::Namer;

/// The most elements that are named to explain why sums differ.
const WITNESSES: usize = 24;

/// A value that exists, by what it is. It gets one variable however often it is asked for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Skolem {
    /// The first element of a base, or its last.
    First(Contents, bool),
    /// A base, perhaps reversed, without so many of its first elements.
    Rest(Contents, bool, Linear),
    /// An element of a base that two rows of stages treat differently, if there is one.
    Difference(Contents, Vec<Stage>, Vec<Stage>),
    /// The set of the elements of a piece.
    Elements(Piece),
    /// An element that a piece has twice, if there is one.
    Repeated(Piece),
    /// An element that the last piece of a word has, and an earlier one too, if there is one.
    Shared(Vec<Piece>),
    /// Whether a piece is sorted.
    Sorted(Piece),
    /// An element of a base that adds more to the first sum than to the second, if there is one.
    Excess(Contents, Linear, Linear),
}

/// What each element adds to a sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Summand {
    Zero,
    One,
    Element,
    /// 1 if it is this one.
    Is(Term),
}

/// A sum over those elements of a base that get through the stages.
#[derive(Clone)]
struct Sum {
    stages: Vec<Stage>,
    summand: Summand,
    value: Linear,
}

/// What has been asked about one base.
struct Measured {
    base: Contents,
    /// How often it has each of some elements.
    counts: Vec<(Term, Linear)>,
    sums: Vec<Sum>,
}

#[derive(Default)]
pub(super) struct Measures {
    bases: Vec<Measured>,
    skolems: FxHashMap<Skolem, Term>,
    witnesses: usize,
}

impl Measures {
    fn of(&mut self, base: Contents) -> &mut Measured {
        let at = self.bases.iter().position(|known| known.base == base).unwrap_or_else(|| {
            self.bases.push(Measured { base, counts: Vec::new(), sums: Vec::new() });
            self.bases.len() - 1
        });
        &mut self.bases[at]
    }
}

impl Examination<'_> {
    pub(super) fn skolem(&mut self, key: Skolem, ty: Type) -> Term {
        self.measures.skolems.entry(key).or_insert_with(|| self.state.fresh(ty)).clone()
    }

    /// A new one has `size` elements in the model of this round.
    pub(super) fn skolem_collection(&mut self, key: Skolem, ty: Collection, size: Int) -> Contents {
        let known = self.measures.skolems.entry(key);
        known.or_insert_with(|| self.state.collection(ty, size.max(0)).into()).contents(ty)
    }

    /// How often a base has an element.
    pub(super) fn count_in(&mut self, base: Contents, element: &Term) -> Linear {
        if let Some((_, count)) = self.measures.of(base).counts.iter().find(|known| known.0 == *element) {
            return count.clone();
        }
        let count = self.part_of(base);
        if base.ty.kind == Kind::Set {
            self.lemma(&[], Constraint::le(&count, &Linear::constant(1)));
        }
        self.measures.of(base).counts.push((element.clone(), count.clone()));
        self.add_point(element, base.ty.element);
        count
    }

    /// A new number between 0 and the size of a base.
    fn part_of(&mut self, base: Contents) -> Linear {
        let part = self.state.integer(Some(0));
        let bounds = [Constraint::le(&Linear::constant(0), &part), Constraint::le(&part, &base.size())];
        self.lemma(&[], Constraint::all(bounds));
        part
    }

    /// The elements that the model has in a base, as far as they have been counted.
    pub(super) fn members(&mut self, base: Contents) -> Vec<(Term, Linear)> {
        let mut counts = self.measures.of(base).counts.clone();
        counts.retain(|(_, count)| self.value(count) > 0);
        counts
    }

    /// That a word has an element.
    pub(super) fn contains(&mut self, word: &[Piece], element: &Term) -> Constraint {
        let mut ways = Vec::new();
        for piece in word {
            ways.push(match &piece.source {
                Source::Unit(own) => {
                    let (passes, own) = self.through(&piece.stages, own);
                    Constraint::all([passes, Constraint::equal_terms(&own, element)])
                }
                Source::Base { .. } if piece.is_mapped() => {
                    positive(&self.count(std::slice::from_ref(piece), element))
                }
                Source::Base { base, .. } => Constraint::all([
                    positive(&self.count_in(*base, element)),
                    self.through(&piece.stages, element).0,
                ]),
            });
        }
        Constraint::any(ways)
    }

    /// That a word has an element twice: in two pieces, or in one.
    pub(super) fn repeats(&mut self, word: &[Piece], element: &Term) -> Constraint {
        let places: Vec<Constraint> = word.chunks(1).map(|piece| self.contains(piece, element)).collect();
        let mut ways = Vec::new();
        for (at, piece) in word.chunks(1).enumerate() {
            ways.push(Constraint::all([
                places[at].clone(),
                Constraint::any(places[at + 1..].iter().cloned()),
            ]));
            if piece[0].base().is_some() {
                ways.push(positive(&self.count(piece, element).shifted(-1)));
            }
        }
        Constraint::any(ways)
    }

    /// How often a word has an element.
    pub(super) fn count(&mut self, word: &[Piece], element: &Term) -> Linear {
        self.sum(word, &[], &Summand::Is(element.clone()))
    }

    pub(super) fn size(&mut self, piece: &Piece) -> Linear {
        self.sum(std::slice::from_ref(piece), &[], &Summand::One)
    }

    /// The sum over those elements of a word that also get through `further` stages.
    pub(super) fn sum(&mut self, word: &[Piece], further: &[Stage], summand: &Summand) -> Linear {
        let mut total = Linear::constant(0);
        for piece in word {
            let stages = [&piece.stages[..], further].concat();
            total = total.plus(&match &piece.source {
                Source::Unit(element) => self.weight(&stages, summand, element),
                Source::Base { base, .. } => self.sum_in(*base, stages, summand),
            });
        }
        total
    }

    fn sum_in(&mut self, base: Contents, mut stages: Vec<Stage>, summand: &Summand) -> Linear {
        let is_map = |stage: &Stage| matches!(stage, Stage::Map(..));
        while *summand == Summand::One && stages.last().is_some_and(is_map) {
            stages.pop();
        }
        match summand {
            Summand::One if stages.is_empty() => return base.size(),
            Summand::Is(element) if !stages.iter().any(is_map) => {
                let (passes, _) = self.through(&stages, element);
                let count = self.count_in(base, element);
                return self.state.define(Definition::Choice(passes, count, Linear::constant(0)));
            }
            _ => {}
        }
        let is_it = |sum: &&Sum| sum.stages == stages && sum.summand == *summand;
        if let Some(known) = self.measures.of(base).sums.iter().find(is_it) {
            return known.value.clone();
        }
        let value =
            if *summand == Summand::Element { self.state.integer(Some(0)) } else { self.part_of(base) };
        self.lemma(&[positive(&base.size()).negated()], Constraint::equal(&value, &Linear::constant(0)));
        self.measures.of(base).sums.push(Sum { stages, summand: summand.clone(), value: value.clone() });
        value
    }

    /// What one element adds to a sum.
    fn weight(&mut self, stages: &[Stage], summand: &Summand, element: &Term) -> Linear {
        let (passes, element) = self.through(stages, element);
        let (condition, weight) = match summand {
            Summand::Zero => return Linear::constant(0),
            Summand::One => (passes, Linear::constant(1)),
            Summand::Element => (passes, element.number()),
            Summand::Is(other) => {
                (Constraint::all([passes, Constraint::equal_terms(&element, other)]), Linear::constant(1))
            }
        };
        self.state.define(Definition::Choice(condition, weight, Linear::constant(0)))
    }

    /// That a piece of a sequence is sorted.
    pub(super) fn is_sorted(&mut self, piece: &Piece) -> Constraint {
        let Some(base) = piece.base() else { return Constraint::True };
        let key = Skolem::Sorted(piece.clone());
        let is_new = !self.measures.skolems.contains_key(&key);
        let is_sorted = positive(&self.skolem(key, Type::Bool).number());
        if is_new && !piece.stages.is_empty() && !base.ty.element.ty().is_ref() {
            self.inherit_order(piece, base, &is_sorted);
        }
        is_sorted
    }

    /// A filter keeps the order of its base. So does a map, unless it turns some two of its elements round.
    fn inherit_order(&mut self, piece: &Piece, base: Contents, is_sorted: &Constraint) {
        let mut base_is_sorted = |reversed: bool| {
            self.is_sorted(&Piece { source: Source::Base { base, reversed }, stages: Vec::new() })
        };
        let rises = base_is_sorted(piece.is_reversed());
        if !piece.is_mapped() {
            return self.lemma(&[rises], is_sorted.clone());
        }
        let falls = base_is_sorted(!piece.is_reversed());
        let [earlier, later] = [(); 2].map(|()| self.new_goal_point(base.ty.element));
        let ((has_a, a), (has_b, b)) =
            (self.through(&piece.stages, &earlier), self.through(&piece.stages, &later));
        let descent = Constraint::all([
            positive(&self.count_in(base, &earlier)),
            positive(&self.count_in(base, &later)),
            has_a,
            has_b,
            Constraint::lt(&b.number(), &a.number()),
            implication(&rises, Constraint::le(&earlier.number(), &later.number())),
            implication(&falls, Constraint::le(&later.number(), &earlier.number())),
        ]);
        self.lemma(&[is_sorted.negated()], descent);
    }

    /// The bases that have been measured and are not solved for.
    fn measured(&self) -> Vec<Contents> {
        self.measures.bases.iter().map(|it| it.base).filter(|base| !self.solved.contains_key(base)).collect()
    }

    /// Two terms that are the same element have the same count.
    pub(super) fn equal_points_count_alike(&mut self) {
        for base in self.measured() {
            let mut first_with: FxHashMap<i64, (Term, Linear)> = FxHashMap::default();
            for (element, count) in self.measures.of(base).counts.clone() {
                let own = (element.clone(), count.clone());
                let (other, its_count) = first_with.entry(self.state.word(&element)).or_insert(own);
                if self.value(&count) != self.value(its_count) {
                    self.lemma(
                        &[Constraint::equal_terms(&element, other)],
                        Constraint::equal(&count, its_count),
                    );
                }
            }
        }
    }

    /// Different elements take different places in a base, and among those that a sum counts or passes over.
    pub(super) fn bound_measures(&mut self) {
        for base in self.measured() {
            let mut members = self.members(base);
            members.sort_by_key(|(element, _)| self.state.word(element));
            members.dedup_by_key(|(element, _)| self.state.word(element));
            self.fit_into(&base.size(), &members, Vec::new());
            for Sum { stages, summand, value } in self.measures.of(base).sums.clone() {
                if summand == Summand::Element {
                    continue;
                }
                for (is_counted, room) in [(true, value.clone()), (false, base.size().minus(&value))] {
                    let (mut premises, mut group) = (Vec::new(), Vec::new());
                    for member in &members {
                        let counts = positive(&self.weight(&stages, &summand, &member.0));
                        if self.state.seems(&counts) == is_counted {
                            premises.push(if is_counted { counts } else { counts.negated() });
                            group.push(member.clone());
                        }
                    }
                    self.fit_into(&room, &group, premises);
                }
            }
        }
    }

    /// Under the premises, the counts of these elements add up to at most `room` if the elements differ.
    fn fit_into(&mut self, room: &Linear, members: &[(Term, Linear)], mut premises: Vec<Constraint>) {
        let total = members.iter().fold(Linear::constant(0), |total, (_, count)| total.plus(count));
        if self.value(&total) > self.value(room) {
            for (at, (a, _)) in members.iter().enumerate() {
                premises.extend(members[..at].iter().map(|(b, _)| Constraint::equal_terms(a, b).negated()));
            }
            self.lemma(&premises, Constraint::le(&total, room));
        }
    }

    /// If one sum over a base is greater than another, some element adds more to it. Zero, the size and the counts
    /// that formulas ask for are such sums too, so a base that is not empty has an element.
    pub(super) fn witness_measures(&mut self) {
        self.constrained_bases().into_iter().for_each(|base| _ = self.measures.of(base));
        for base in self.measured() {
            let plain = |summand: Summand, value: Linear| Sum { stages: Vec::new(), summand, value };
            let mut sums = vec![plain(Summand::Zero, Linear::constant(0)), plain(Summand::One, base.size())];
            sums.extend(self.measures.of(base).sums.iter().cloned());
            let has_sums = sums.len() > 2;
            for (element, count) in self.measures.of(base).counts.clone() {
                sums.extend(self.points.is_counted(&element).then(|| plain(Summand::Is(element), count)));
            }
            for more in &sums {
                sums.iter().for_each(|less| self.witness_excess(base, more, less));
            }
            if has_sums && !self.is_stale {
                self.spell_single(base);
            }
        }
    }

    fn witness_excess(&mut self, base: Contents, more: &Sum, less: &Sum) {
        let key = Skolem::Excess(base, more.value.clone(), less.value.clone());
        if self.value(&more.value) <= self.value(&less.value)
            || self.measures.witnesses == WITNESSES
            || self.measures.skolems.contains_key(&key)
        {
            return;
        }
        let exceeds = |it: &mut Self, element: &Term| {
            let [a, b] = [more, less].map(|sum| it.weight(&sum.stages, &sum.summand, element));
            Constraint::lt(&b, &a)
        };
        for (member, _) in self.members(base) {
            let serves = exceeds(self, &member);
            if self.state.seems(&serves) {
                return;
            }
        }
        self.measures.witnesses += 1;
        let element = self.skolem(key, base.ty.element.ty());
        let explains = Constraint::all([positive(&self.count_in(base, &element)), exceeds(self, &element)]);
        self.lemma(&[Constraint::lt(&less.value, &more.value)], explains);
    }
}

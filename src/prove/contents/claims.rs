//! What each function says of the pieces of its operands.

use std::rc::Rc;

use super::equations::{Equation, identical};
use super::measures::{Skolem, Summand};
use super::points::{Relation, Test, Universal};
use super::word::{Lambda, Normal, Piece, Source, Stage, Word, add_premises, staged};
use super::{Examination, equivalence, positive};
use crate::arith::{Constraint, Contents, Linear, Term};
use crate::ir::{Collection, Element, Expr, Function, Kind, Type};
use crate::prove::applied::Applied;
use crate::prove::definition::Definition;
use crate::prove::lookup::is_inside;
use crate::prove::terms::{Namer, initial};

/// What is pushed down to pieces. It is done once for each way in which its collections are written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    /// The application with this value. A boolean one is expanded for each truth value apart.
    Value(Term, bool),
    Unequal([Contents; 2]),
    Equal(Equation),
    /// Equal collections have the same sum.
    EqualSums(Equation, Vec<Stage>, Summand),
}

impl Examination<'_> {
    /// Runs `expand` unless that has been done, and puts the universal facts that it gave in force.
    fn once(&mut self, claim: Claim, words: Vec<Normal>, expand: impl FnOnce(&mut Self)) {
        let key = (claim, words);
        if let Some(known) = self.expanded.get(&key) {
            return self.points.in_force.extend(known);
        }
        let before = self.points.in_force.len();
        expand(self);
        self.expanded.insert(key, self.points.in_force[before..].to_vec());
    }

    /// The functions that do not distribute over pieces are told by equations, as `\take` is by
    /// `s == \take(s, i) ++ \drop(s, i)`.
    pub(super) fn take_apart(&mut self, applied: &Applied, value: &Term) {
        let of = applied.of;
        match applied.function {
            Function::Take | Function::Drop => {
                let parts =
                    [Function::Take, Function::Drop].map(|it| self.applied(it, of, &applied.operands[..]));
                let joined = self.applied(Function::Join, of, parts);
                self.lemma(&[], Constraint::equal_terms(&applied.operands[0], &joined));
            }
            Function::At => {
                self.once(Claim::Value(value.clone(), true), Vec::new(), |it| it.at(applied, value))
            }
            Function::Update => {
                self.once(Claim::Value(value.clone(), true), Vec::new(), |it| it.update(applied, value));
            }
            Function::Repeat => {
                let body = Some(Rc::new(Expr::equal(of.element.ty(), Expr::Bound(0), Expr::Bound(1))));
                let operands = vec![value.clone(), applied.operands[0].clone()];
                let are_alike = self.state.apply(Applied { function: Function::ForAll, of, operands, body });
                self.lemma(&[], positive(&are_alike.number()));
            }
            Function::Find => {
                self.once(Claim::Value(value.clone(), true), Vec::new(), |it| it.find(applied, value));
            }
            Function::Without if of.kind == Kind::Bag => {
                self.once(Claim::Value(value.clone(), true), Vec::new(), |it| it.difference(applied, value));
            }
            _ => {}
        }
    }

    /// In range, `s` is `i` elements, then `s[i]`, then some more.
    fn at(&mut self, applied: &Applied, value: &Term) {
        let (of, index) = (applied.of, applied.operands[1].number());
        let in_range = is_inside(&index, &applied.collection(0).size());
        self.lemma(&[in_range.negated()], Constraint::equal_terms(value, &initial(of.element.ty())));
        let is_first = index.as_constant() == Some(0);
        let before = if is_first { Contents::empty(of).into() } else { self.some_collection(of) };
        let (unit, after) = (self.applied(Function::Literal, of, [value.clone()]), self.some_collection(of));
        let position = Constraint::equal(&before.contents(of).size(), &index);
        let front = self.applied(Function::Join, of, [before, unit]);
        let whole = self.applied(Function::Join, of, [front, after]);
        self.lemma(
            &[in_range],
            Constraint::all([position, Constraint::equal_terms(&applied.operands[0], &whole)]),
        );
    }

    /// In range, the old and the new sequence are the same `i` elements, then one of their own, then the same rest.
    fn update(&mut self, applied: &Applied, value: &Term) {
        let (of, index) = (applied.of, applied.operands[1].number());
        let in_range = is_inside(&index, &applied.collection(0).size());
        self.lemma(&[in_range.negated()], Constraint::equal_terms(value, &applied.operands[0]));
        let (before, after) = (self.some_collection(of), self.some_collection(of));
        let mut facts = vec![Constraint::equal(&before.contents(of).size(), &index)];
        let old = self.state.fresh(of.element.ty());
        for (whole, element) in [(&applied.operands[0], old), (value, applied.operands[2].clone())] {
            let unit = self.applied(Function::Literal, of, [element]);
            let front = self.applied(Function::Join, of, [before.clone(), unit]);
            let spelt = self.applied(Function::Join, of, [front, after.clone()]);
            facts.push(Constraint::equal_terms(whole, &spelt));
        }
        self.lemma(&[in_range], Constraint::all(facts));
    }

    /// The elements before `\find(a, s)` are not `a`, and the one there is, unless the sequence has ended.
    fn find(&mut self, applied: &Applied, value: &Term) {
        let (of, index, size) = (applied.of, value.number(), applied.collection(0).size());
        let [whole, wanted] = [0, 1].map(|at| applied.operands[at].clone());
        let (before, after) = (self.some_collection(of), self.some_collection(of));
        let is_earlier = self.applied(Function::Contains, of, [before.clone(), wanted.clone()]);
        let position = Constraint::equal(&before.contents(of).size(), &index);
        let bounds = [position, Constraint::le(&index, &size), positive(&is_earlier.number()).negated()];
        self.lemma(&[], Constraint::all(bounds));
        let is_found = Constraint::lt(&index, &size);
        self.lemma(&[is_found.negated()], Constraint::equal_terms(&before, &whole));
        let unit = self.applied(Function::Literal, of, [wanted]);
        let front = self.applied(Function::Join, of, [before, unit]);
        let spelt = self.applied(Function::Join, of, [front, after]);
        self.lemma(&[is_found], Constraint::equal_terms(&whole, &spelt));
    }

    /// Two bags are a common part and a rest each, and the rests share no element. `a - b` is the rest of `a`.
    fn difference(&mut self, applied: &Applied, value: &Term) {
        let of = applied.of;
        let (common, other_rest) = (self.some_collection(of), self.some_collection(of));
        for (whole, rest) in applied.operands.iter().zip([value, &other_rest]) {
            let joined = self.applied(Function::Join, of, [rest.clone(), common.clone()]);
            self.lemma(&[], Constraint::equal_terms(whole, &joined));
        }
        let body = Some(Rc::new(of.apply(Function::Contains, [Expr::Bound(1), Expr::Bound(0)])));
        let operands = vec![value.clone(), other_rest];
        let shares = self.state.apply(Applied { function: Function::Exists, of, operands, body });
        self.lemma(&[], positive(&shares.number()).negated());
    }

    /// Ties the value of an application to the pieces of its operands.
    pub(super) fn expand(&mut self, applied: &Applied, value: &Term) {
        let subjects = match (applied.function, value) {
            (Function::Filter, &Term::Collection(own)) => vec![own],
            (Function::Without, &Term::Collection(own)) if own.ty.kind == Kind::Set => vec![own],
            (Function::At | Function::Find, _) | (_, Term::Collection(_)) => return,
            (Function::Subset, _) => vec![applied.collection(0), applied.collection(1)],
            _ => vec![applied.collection(0)],
        };
        let normals: Vec<Normal> = subjects.into_iter().map(|subject| self.normal(subject)).collect();
        let truth = !matches!(value, Term::Boolean(number) if self.value(number) == 0);
        self.once(Claim::Value(value.clone(), truth), normals.clone(), |it| {
            let mut premises = Vec::new();
            normals.iter().for_each(|normal| add_premises(&mut premises, normal.premises.iter().cloned()));
            match value {
                Term::Collection(own) => it.tie_size(*own, &normals[0].word, &premises),
                Term::Boolean(number) => {
                    premises.push(if truth { positive(number) } else { positive(number).negated() });
                    it.expand_condition(applied, truth, &normals, &premises);
                }
                _ => it.expand_number(applied, value, &normals[0].word, &premises),
            }
        });
    }

    /// The size of a filtered collection. Of a set it says only whether that is empty, unless `\size` asks for more.
    fn tie_size(&mut self, own: Contents, word: &Word, premises: &[Constraint]) {
        let size = self.sum(word, &[], &Summand::One);
        let tie = match own.ty.kind {
            Kind::Set => equivalence(positive(&own.size()), positive(&size)),
            _ => Constraint::equal(&own.size(), &size),
        };
        self.lemma(premises, tie);
    }

    fn expand_number(&mut self, applied: &Applied, value: &Term, word: &Word, premises: &[Constraint]) {
        let (of, number) = (applied.of, value.number());
        match applied.function {
            Function::Count => {
                self.add_counted_point(&applied.operands[1], of.element);
                let count = self.count_as(of.kind, word, &applied.operands[1]);
                self.lemma(premises, Constraint::equal(&number, &count));
            }
            Function::Least | Function::Greatest => {
                let any = positive(&applied.collection(0).size());
                self.add_goal_point(value, of.element);
                let is_element = self.contains(word, value);
                self.lemma(&[premises, std::slice::from_ref(&any)].concat(), is_element);
                self.lemma(&[any.negated()], Constraint::equal(&number, &Linear::constant(0)));
                let is_least = applied.function == Function::Least;
                self.for_all(
                    word,
                    if is_least { Test::AtLeast(number) } else { Test::AtMost(number) },
                    premises,
                );
            }
            _ => {
                let Some((stages, summand)) = summand_of(applied) else { return };
                let sum = self.sum_as(of, word, &stages, &summand);
                self.lemma(premises, Constraint::equal(&number, &sum));
            }
        }
    }

    /// The premises say that the condition has this truth value.
    fn expand_condition(
        &mut self,
        applied: &Applied,
        truth: bool,
        words: &[Normal],
        premises: &[Constraint],
    ) {
        let (of, word) = (applied.of, &words[0].word);
        match (applied.function, truth) {
            (Function::Contains, _) => {
                self.add_goal_point(&applied.operands[1], of.element);
                let contains = self.contains(word, &applied.operands[1]);
                self.lemma(premises, if truth { contains } else { contains.negated() });
            }
            (Function::ForAll | Function::Exists, _) => {
                let Some(lambda) = Lambda::of(applied) else { return };
                let test = Test::Lambda(lambda, truth);
                if truth == (applied.function == Function::ForAll) {
                    return self.for_all(word, test, premises);
                }
                let (element, places) = self.some_element(word, of.element);
                let passes = self.passes(&test, &element);
                self.lemma(premises, Constraint::all([Constraint::any(places), passes]));
            }
            (Function::Sorted, true) => self.sorted(word, premises),
            (Function::Sorted, false) => self.unsorted(word, of.element, premises),
            (Function::Distinct, true) => {
                self.relate([word.clone(), Word::new()], of, Relation::AtMostOnce, premises)
            }
            (Function::Distinct, false) => {
                let element = self.new_goal_point(of.element);
                let repeats = self.repeats(word, &element);
                self.lemma(premises, repeats);
            }
            (Function::Subset, true) => {
                self.relate([word.clone(), words[1].word.clone()], of, Relation::Within, premises);
                let smaller = Constraint::lt(&applied.collection(0).size(), &applied.collection(1).size());
                let equal = Constraint::equal_terms(&applied.operands[0], &applied.operands[1]);
                self.lemma(premises, Constraint::any([smaller, equal]));
            }
            (Function::Subset, false) => {
                let element = self.new_goal_point(of.element);
                let within =
                    self.related(&[word.clone(), words[1].word.clone()], of.kind, Relation::Within, &element);
                self.lemma(premises, within.negated());
            }
            _ => {}
        }
    }

    /// A new element, and for each piece the condition under which it is in that piece.
    fn some_element(&mut self, word: &[Piece], ty: Element) -> (Term, Vec<Constraint>) {
        let element = self.new_goal_point(ty);
        let mut places = Vec::new();
        for piece in word {
            places.push(match piece.base().filter(|_| piece.is_mapped()) {
                Some(base) => {
                    let origin = self.new_goal_point(base.ty.element);
                    let (passes, image) = self.through(&piece.stages, &origin);
                    let is_there = positive(&self.count_in(base, &origin));
                    Constraint::all([is_there, passes, Constraint::equal_terms(&image, &element)])
                }
                None => self.contains(std::slice::from_ref(piece), &element),
            });
        }
        (element, places)
    }

    /// A word is sorted if each piece is, and some number lies between each piece and the next.
    fn sorted(&mut self, word: &[Piece], premises: &[Constraint]) {
        let plain_unit = |piece: &Piece| match &piece.source {
            Source::Unit(element) if piece.stages.is_empty() => Some(element.number()),
            _ => None,
        };
        let mut floor: Option<Linear> = None;
        for (at, piece) in word.iter().enumerate() {
            let own = std::slice::from_ref(piece);
            let is_sorted = self.is_sorted(piece);
            self.lemma(premises, is_sorted);
            if let Some(floor) = &floor {
                self.for_all(own, Test::AtLeast(floor.clone()), premises);
            }
            let Some(next) = word.get(at + 1) else { break };
            // An element that is sure to be there serves as the number on either side of it.
            let known = plain_unit(piece).or_else(|| plain_unit(next));
            let ceiling = known.unwrap_or_else(|| self.state.fresh(Type::Int).number());
            self.for_all(own, Test::AtMost(ceiling.clone()), premises);
            if let Some(floor) = floor.replace(ceiling.clone()) {
                self.lemma(premises, Constraint::le(&floor, &ceiling));
            }
        }
    }

    /// A word that is not sorted has a greater element before a smaller, in two pieces or in one that is not sorted.
    fn unsorted(&mut self, word: &[Piece], ty: Element, premises: &[Constraint]) {
        let (greater, first_places) = self.some_element(word, ty);
        let (smaller, second_places) = self.some_element(word, ty);
        let mut ways = Vec::new();
        for (at, piece) in word.iter().enumerate() {
            let within = Constraint::all([second_places[at].clone(), self.is_sorted(piece).negated()]);
            let later = Constraint::any(second_places[at + 1..].iter().cloned().chain([within]));
            ways.push(Constraint::all([first_places[at].clone(), later]));
        }
        let descends = Constraint::lt(&smaller.number(), &greater.number());
        self.lemma(premises, Constraint::all([descends, Constraint::any(ways)]));
    }

    /// Two bags or sets are equal, or they differ in some element.
    pub(super) fn differ_somewhere(&mut self, pair: [Contents; 2], equation: Equation) {
        let words = equation.sides.clone().map(|word| Normal { word, premises: equation.premises.clone() });
        self.once(Claim::Unequal(pair), words.into(), |it| {
            let element = it.new_goal_point(equation.ty.element);
            let agree = it.related(&equation.sides, equation.ty.kind, Relation::Equal, &element);
            it.lemma(&[&equation.premises[..], &[agree]].concat(), identical(pair));
        });
    }

    /// The sides of an unsolved equation have each element equally often, and agree in every sum that is asked for.
    pub(super) fn expand_equation(&mut self, equation: &Equation, applications: &[(Rc<Applied>, Term)]) {
        let Equation { ty, sides, premises } = equation;
        self.once(Claim::Equal(equation.clone()), Vec::new(), |it| {
            it.relate(sides.clone(), *ty, Relation::Equal, premises);
            if ty.kind != Kind::Set {
                let [a, b] = [0, 1].map(|side| it.sum(&sides[side], &[], &Summand::One));
                it.lemma(premises, Constraint::equal(&a, &b));
            }
        });
        for (applied, _) in applications {
            let fits =
                applied.of.element == ty.element && (applied.of.kind == Kind::Set) == (ty.kind == Kind::Set);
            let Some((stages, summand)) = summand_of(applied).filter(|_| fits) else { continue };
            self.once(
                Claim::EqualSums(equation.clone(), stages.clone(), summand.clone()),
                Vec::new(),
                |it| {
                    let [a, b] = [0, 1].map(|side| it.sum_as(*ty, &sides[side], &stages, &summand));
                    it.lemma(premises, Constraint::equal(&a, &b));
                },
            );
        }
        if ty.kind == Kind::Seq
            && applications.iter().any(|(applied, _)| applied.function == Function::Sorted)
        {
            self.sorted_alike(equation);
        }
    }

    /// If a side of an unsolved equation is one sorted piece, the other side is sorted too.
    fn sorted_alike(&mut self, Equation { ty, sides, premises }: &Equation) {
        for (one, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            let ([piece], false) = (&one[..], ty.element.ty().is_ref()) else { continue };
            let premises = [&premises[..], &[self.is_sorted(piece)]].concat();
            let claim =
                Claim::Equal(Equation { ty: *ty, sides: [one.clone(), other.clone()], premises: Vec::new() });
            let under = vec![Normal { word: Word::new(), premises: premises.clone() }];
            self.once(claim, under, |it| it.sorted(other, &premises));
        }
    }

    /// How often a collection of this kind has an element.
    fn count_as(&mut self, kind: Kind, word: &[Piece], element: &Term) -> Linear {
        if kind != Kind::Set {
            return self.count(word, element);
        }
        let contains = self.contains(word, element);
        self.state.define(Definition::Choice(contains, Linear::constant(1), Linear::constant(0)))
    }

    /// A sum over the elements of a collection of this type. In a set, each counts only where it first stands.
    fn sum_as(&mut self, ty: Collection, word: &[Piece], stages: &[Stage], summand: &Summand) -> Linear {
        if ty.kind != Kind::Set {
            return self.sum(word, stages, summand);
        }
        let mut total = Linear::constant(0);
        for (at, piece) in word.iter().enumerate() {
            let all = [self.without_repeats(piece, ty)];
            if at == 0 {
                total = self.sum(&all, stages, summand);
                continue;
            }
            let new = staged(all.to_vec(), &[Stage::Outside(word[..at].to_vec())]);
            let sum = self.sum(&new, stages, summand);
            total = total.plus(&sum);
            // The parts of a set mostly share nothing, as those of a search tree do.
            if piece.base().is_some() {
                let shared = self.skolem(Skolem::Shared(word[..=at].to_vec()), ty.element.ty());
                self.add_goal_point(&shared, ty.element);
                let is_shared =
                    Constraint::all([self.contains(&all, &shared), self.contains(&word[..at], &shared)]);
                let whole = self.sum(&all, stages, summand);
                self.lemma(&[is_shared.negated()], Constraint::equal(&sum, &whole));
            }
        }
        total
    }

    /// A piece with the same elements, each once. `ty` is the type of such a set.
    fn without_repeats(&mut self, piece: &Piece, ty: Collection) -> Piece {
        if piece.base().is_none_or(|base| base.ty.kind == Kind::Set && !piece.is_mapped()) {
            return piece.clone();
        }
        let set = self.skolem_collection(Skolem::Elements(piece.clone()), ty, 0);
        let sides = [vec![Piece::whole(set)], vec![piece.clone()]];
        self.put_in_force(Universal::Counts { sides, ty, relation: Relation::Equal }, &[]);
        let size = self.size(piece);
        self.lemma(&[], Constraint::le(&set.size(), &size));
        let repeated = self.skolem(Skolem::Repeated(piece.clone()), ty.element.ty());
        self.add_goal_point(&repeated, ty.element);
        let count = self.count(std::slice::from_ref(piece), &repeated);
        self.lemma(&[Constraint::lt(&set.size(), &size)], positive(&count.shifted(-1)));
        Piece::whole(set)
    }
}

/// What an application adds up over its collection, if it is a sum or a size.
fn summand_of(applied: &Applied) -> Option<(Vec<Stage>, Summand)> {
    match applied.function {
        Function::Size => Some((Vec::new(), Summand::One)),
        Function::Sum => Some((vec![Stage::Map(Lambda::of(applied)?, Element::Int)], Summand::Element)),
        Function::Filter if applied.of.kind != Kind::Set => {
            Some((vec![Stage::Keep(Lambda::of(applied)?)], Summand::One))
        }
        _ => None,
    }
}

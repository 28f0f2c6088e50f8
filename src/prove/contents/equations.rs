//! Equations between collections.
//!
//! One that holds is solved for a variable where it can be. `a ++ b == [k] ++ t` has several solutions, and the
//! sizes in the model choose among them; that choice is then a premise of all that follows from the solution.

use std::rc::Rc;

use super::measures::Skolem;
use super::word::{Normal, Piece, Source, Word, add_premises, mentions, reversed};
use super::{Examination, equivalence, implication, positive};
use crate::arith::{Constraint, Contents, Linear, Term};
use crate::ir::{Collection, Function, Kind};
use crate::prove::applied::Applied;

/// Steps in the solution of one equation. What is left of it then stays unsolved.
const STEPS: usize = 64;

/// Two words that are equal, as collections of one type, wherever the premises hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Equation {
    pub ty: Collection,
    pub sides: [Word; 2],
    pub premises: Vec<Constraint>,
}

impl Equation {
    /// Drops the pieces that both sides start or end with. A set may have them elsewhere too, so it keeps them.
    fn cancel(&mut self) {
        let [left, right] = &mut self.sides;
        match self.ty.kind {
            Kind::Seq => {
                let common = left.iter().zip(right.iter()).take_while(|(a, b)| a == b).count();
                left.drain(..common);
                right.drain(..common);
                while !left.is_empty() && left.last() == right.last() {
                    left.pop();
                    right.pop();
                }
            }
            Kind::Bag => left.retain(|piece| {
                let twin = right.iter().position(|other| other == piece);
                twin.map(|at| right.remove(at)).is_none()
            }),
            Kind::Set if left == right => self.sides = Default::default(),
            Kind::Set => {}
        }
    }
}

/// That two collections are equal, even to the solver's comparison of names.
pub(super) fn identical([a, b]: [Contents; 2]) -> Constraint {
    Constraint::all([Constraint::same(a.name, b.name), Constraint::equal(&a.size(), &b.size())])
}

impl Examination<'_> {
    /// The two collections that a literal compares, if it is no comparison of references or numbers.
    fn compared(&self, literal: &Constraint) -> Option<[Contents; 2]> {
        let (Constraint::Same(a, b) | Constraint::Distinct(a, b)) = literal else { return None };
        let registry = self.state.registry.as_ref()?;
        let ty = registry.collection(*a).or(registry.collection(*b))?.ty;
        Some([*a, *b].map(|name| registry.collection(name).unwrap_or(Contents::empty(ty))))
    }

    fn renew(&self, equation: &mut Equation) {
        for side in &mut equation.sides {
            *side = self.resolve(std::mem::take(side), &mut equation.premises);
        }
        equation.cancel();
    }

    /// Solves the equations among the literals, and returns what is left of them.
    pub(super) fn solve_equations(&mut self, literals: &[Constraint]) -> Vec<Equation> {
        let mut equations = Vec::new();
        for literal in literals.iter().filter(|literal| matches!(literal, Constraint::Same(..))) {
            if let Some(pair) = self.compared(literal) {
                let sides = pair.map(|side| self.spelt(side));
                equations.push(Equation { ty: pair[0].ty, sides, premises: vec![literal.clone()] });
            }
        }
        equations.sort_by_key(|equation| equation.ty.kind);
        equations.retain_mut(|equation| !self.solve(equation));
        equations.iter_mut().for_each(|equation| self.renew(equation));
        equations
    }

    /// Returns whether the solutions now say all that the equation does.
    fn solve(&mut self, equation: &mut Equation) -> bool {
        for _ in 0..STEPS {
            self.renew(equation);
            let [left, right] = &equation.sides;
            if left.is_empty() || right.is_empty() {
                for piece in left.iter().chain(right) {
                    let size = self.size(piece);
                    self.lemma(&equation.premises, positive(&size).negated());
                }
                return true;
            }
            for (one, other) in [(left, right), (right, left)] {
                // `\bag(s) == m` says nothing of the order of `s`, so only `m` can be solved for.
                if let [piece] = &one[..]
                    && piece.plain().is_some_and(|base| base.ty == equation.ty && !mentions(other, base))
                {
                    self.bind(piece, other.clone(), &equation.premises);
                    return true;
                }
            }
            if equation.ty.kind != Kind::Seq || !self.align_heads(equation) {
                break;
            }
        }
        false
    }

    /// Notes that the base of a piece, in the direction of that piece, is this word.
    fn bind(&mut self, piece: &Piece, word: Word, premises: &[Constraint]) {
        let word = if piece.is_reversed() { reversed(word) } else { word };
        self.solved.extend(piece.base().map(|base| (base, Normal { word, premises: premises.to_vec() })));
    }

    /// Of two equal sequences, the shorter first piece is a prefix of the longer. Returns whether that was of use.
    fn align_heads(&mut self, equation: &mut Equation) -> bool {
        let sizes = [0, 1].map(|side| self.size(&equation.sides[side][0]));
        let rank = |side: usize| (self.value(&sizes[side]), equation.sides[side][0].plain().is_some());
        let (long, short) = if rank(0) >= rank(1) { (0, 1) } else { (1, 0) };
        let (whole, prefix) = (equation.sides[long][0].clone(), equation.sides[short][0].clone());
        let premises = &mut equation.premises;
        if let Some(base) = whole.plain().filter(|&base| !prefix.mentions(base)) {
            add_premises(premises, [Constraint::le(&sizes[short], &sizes[long])]);
            let rest = self.rest(base, whole.is_reversed(), &sizes[short]);
            self.bind(&whole, vec![prefix, rest], premises);
        } else if self.value(&sizes[short]) == 0 {
            add_premises(premises, [positive(&sizes[short]).negated()]);
            equation.sides[short].remove(0);
        } else if let (Source::Unit(a), Source::Unit(b)) = (&whole.source, &prefix.source) {
            let ((has_a, a), (has_b, b)) = (self.through(&whole.stages, a), self.through(&prefix.stages, b));
            add_premises(premises, [has_a, has_b]);
            self.lemma(premises, Constraint::equal_terms(&a, &b));
            equation.sides.iter_mut().for_each(|side| _ = side.remove(0));
        } else {
            // A map keeps the positions, so the first element of its base is the one that meets a unit.
            let mapped = match (whole.base(), prefix.base()) {
                (Some(_), None) => whole,
                (None, Some(_)) => prefix,
                _ => return false,
            };
            let Some(base) = mapped.base().filter(|_| !mapped.is_filtered()) else { return false };
            add_premises(premises, [positive(&base.size())]);
            let first = self.skolem(Skolem::First(base, mapped.is_reversed()), base.ty.element.ty());
            let rest = self.rest(base, mapped.is_reversed(), &Linear::constant(1));
            self.bind(&mapped, vec![Piece::unit(first), rest], premises);
        }
        true
    }

    /// A base for what is left of `base`, read in the given direction, after `count` elements.
    fn rest(&mut self, base: Contents, backwards: bool, count: &Linear) -> Piece {
        let left = base.size().minus(count);
        let key = Skolem::Rest(base, backwards, count.clone());
        let rest = self.skolem_collection(key, base.ty, self.value(&left));
        let in_range = [Constraint::le(&Linear::constant(0), count), Constraint::le(count, &base.size())];
        self.lemma(&in_range, Constraint::equal(&rest.size(), &left));
        Piece::whole(rest)
    }

    /// Adds a lemma against each denied equation. Returns the pairs of sequences for which there is none.
    pub(super) fn prove_equations(
        &mut self,
        literals: &[Constraint],
        unsolved: &[Equation],
    ) -> Vec<[Contents; 2]> {
        let mut unproved = Vec::new();
        for literal in literals {
            // Sets, and bags too, may have the same size only because they have the same elements.
            let pair = match literal {
                Constraint::Distinct(..) => self.compared(literal),
                _ => self.state.difference(literal).and_then(|names| self.compared(&names)),
            };
            let Some(pair @ [a, _]) = pair else { continue };
            if a.ty.kind == Kind::Seq && matches!(literal, Constraint::Ne(_)) {
                continue;
            }
            let sides = pair.map(|side| self.spelt(side));
            let mut equation = Equation { ty: a.ty, sides, premises: Vec::new() };
            self.renew(&mut equation);
            if a.ty.kind != Kind::Seq {
                self.differ_somewhere(pair, equation);
                continue;
            }
            let rewritten = self.rewritten(equation.clone(), unsolved);
            match self.sameness(equation).or_else(|| self.sameness(rewritten?)) {
                Some(premises) => self.lemma(&premises, identical(pair)),
                None => unproved.push(pair),
            }
        }
        unproved
    }

    /// The equation with each piece replaced that an unsolved one has alone on a side. `None` if there is none.
    fn rewritten(&mut self, mut equation: Equation, unsolved: &[Equation]) -> Option<Equation> {
        let mut is_changed = false;
        for known in unsolved.iter().filter(|known| known.ty == equation.ty) {
            let [left, right] = &known.sides;
            let (old, new) = if left.len() == 1 { (left, right) } else { (right, left) };
            let [old] = &old[..] else { continue };
            for side in &mut equation.sides {
                for piece in std::mem::take(side) {
                    match self.agreement(&piece, old) {
                        Some(condition) => {
                            add_premises(
                                &mut equation.premises,
                                known.premises.iter().cloned().chain([condition]),
                            );
                            side.extend_from_slice(new);
                            is_changed = true;
                        }
                        None => side.push(piece),
                    }
                }
            }
        }
        is_changed.then_some(equation)
    }

    /// Conditions that hold in the model, and under which two words are the same sequence.
    fn sameness(&mut self, equation: Equation) -> Option<Vec<Constraint>> {
        let Equation { sides, mut premises, .. } = equation;
        let (mut left, mut right) = (&sides[0][..], &sides[1][..]);
        while !left.is_empty() || !right.is_empty() {
            let heads = left.first().zip(right.first());
            let condition = if let Some(alike) = heads.and_then(|(a, b)| self.agreement(a, b)) {
                (left, right) = (&left[1..], &right[1..]);
                alike
            } else if let Some(empty) = left.first().and_then(|piece| self.emptiness(piece)) {
                left = &left[1..];
                empty
            } else {
                self.emptiness(right.split_off_first()?)?
            };
            add_premises(&mut premises, [condition]);
        }
        Some(premises)
    }

    /// That a piece is empty, if it is in the model.
    fn emptiness(&mut self, piece: &Piece) -> Option<Constraint> {
        let empty = positive(&self.size(piece)).negated();
        self.state.seems(&empty).then_some(empty)
    }

    /// A condition that holds in the model, and under which two pieces are the same sequence.
    fn agreement(&mut self, a: &Piece, b: &Piece) -> Option<Constraint> {
        let condition = match (&a.source, &b.source) {
            _ if a == b => Constraint::True,
            (Source::Unit(x), Source::Unit(y)) => self.treated_alike(a, x, b, y),
            (&Source::Base { base, .. }, Source::Base { base: other, .. }) if base == *other => {
                let mut conditions = Vec::new();
                if a.is_reversed() != b.is_reversed() {
                    conditions.push(Constraint::le(&base.size(), &Linear::constant(1)));
                }
                if a.stages != b.stages {
                    // If the two treat any element of the base differently, this is such an element.
                    let key = Skolem::Difference(base, a.stages.clone(), b.stages.clone());
                    let element = self.skolem(key, base.ty.element.ty());
                    self.add_goal_point(&element, base.ty.element);
                    let is_element = positive(&self.count_in(base, &element));
                    conditions.push(implication(&is_element, self.treated_alike(a, &element, b, &element)));
                }
                Constraint::all(conditions)
            }
            _ => return None,
        };
        self.state.seems(&condition).then_some(condition)
    }

    fn treated_alike(&mut self, a: &Piece, x: &Term, b: &Piece, y: &Term) -> Constraint {
        let ((has_x, x), (has_y, y)) = (self.through(&a.stages, x), self.through(&b.stages, y));
        let same_value = implication(&has_x, Constraint::equal_terms(&x, &y));
        Constraint::all([equivalence(has_x, has_y), same_value])
    }

    /// Two more ways in which sequences can be equal: a base may be one element, and a sorted sequence is
    /// determined by its bag.
    pub(super) fn compare_otherwise(
        &mut self,
        pairs: &[[Contents; 2]],
        applications: &[(Rc<Applied>, Term)],
    ) {
        let speaks_of = |function| applications.iter().any(|(applied, _)| applied.function == function);
        let may_be_sorted = speaks_of(Function::Sorted) && speaks_of(Function::ToBag);
        for &pair in pairs {
            for piece in pair.map(|side| self.normal(side).word).concat() {
                piece.base().into_iter().for_each(|base| self.spell_single(base));
            }
            let (ty, sides) = (pair[0].ty, pair.map(Term::from));
            if may_be_sorted && !ty.element.ty().is_ref() {
                let [a, b] = sides.clone().map(|side| self.applied(Function::Sorted, ty, [side]).number());
                let bags = sides.clone().map(|side| self.applied(Function::ToBag, ty, [side]));
                let premises = [positive(&a), positive(&b), Constraint::equal_terms(&bags[0], &bags[1])];
                self.lemma(&premises, Constraint::equal_terms(&sides[0], &sides[1]));
            }
        }
    }

    /// Names the one element of a base, if it has one in the model.
    pub(super) fn spell_single(&mut self, base: Contents) {
        if self.value(&base.size()) == 1 {
            let element = self.skolem(Skolem::First(base, false), base.ty.element.ty());
            let literal = self.applied(Function::Literal, base.ty, [element]);
            let is_single = Constraint::equal(&base.size(), &Linear::constant(1));
            self.lemma(&[is_single], Constraint::equal_terms(&base.into(), &literal));
        }
    }
}

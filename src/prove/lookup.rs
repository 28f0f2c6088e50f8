//! The element at a position of a sequence that code has built, found without the theory of contents.

use std::rc::Rc;

use super::applied::Applied;
use super::definition::Definition;
use super::facts::Origin;
use super::state::State;
use super::terms::{Namer, initial};
use crate::arith::{Constraint, Contents, Linear, Term};
use crate::ir::{Function, Type, arranged, words};

/// The most stores that one read looks past although they may have gone to its position.
const OPEN_STORES: usize = 8;

/// The most elements of an array in a suggested input.
const SAMPLED: usize = 10_000;

/// What the definition of a sequence says of one position.
enum Step {
    Is(Term),
    /// It is the element at a position of another sequence.
    In(Contents, Linear),
    /// It is this element under a condition, and else the one at the same position of another sequence.
    Either(Constraint, Term, Contents),
}

pub(super) fn is_inside(position: &Linear, size: &Linear) -> Constraint {
    Constraint::all([Constraint::le(&Linear::constant(0), position), Constraint::lt(position, size)])
}

impl State {
    /// **Read.** `s[i]` is `v` if `s` was made by storing `v` at `i`, and a store elsewhere leaves it as it was.
    /// Where positions and sizes are constants, it is also followed through literals, joins and cuts. Each step is an
    /// equation that holds of all sequences. The result is `None` if there is no first step.
    pub(super) fn read(&mut self, mut whole: Contents, mut position: Linear) -> Option<Term> {
        let (mut step, mut open) = (self.step(whole, &position)?, Vec::new());
        let last = loop {
            match step {
                Step::Is(element) => break element,
                Step::In(part, inner) => (whole, position) = (part, inner),
                Step::Either(condition, element, older) => {
                    open.push((condition, element));
                    whole = older;
                }
            }
            match self.step(whole, &position) {
                Some(next) if open.len() < OPEN_STORES => step = next,
                _ => {
                    let operands = [whole.into(), Term::Integer(position)];
                    break self.name_as_written(Applied::new(Function::At, whole.ty, operands));
                }
            }
        };
        let ty = whole.ty.element.ty();
        Some(open.into_iter().rev().fold(last, |older, (test, newer)| self.either(ty, test, newer, older)))
    }

    fn step(&self, whole: Contents, position: &Linear) -> Option<Step> {
        let applied = self.registry.as_ref()?.definition(whole.name.as_var()?)?;
        let (nothing, size) = (Contents::empty(whole.ty), self.size(whole));
        let default = || Step::Is(initial(whole.ty.element.ty()));
        let provided = |condition, element: &Term, older: Contents| match condition {
            Constraint::True => Step::Is(element.clone()),
            Constraint::False => Step::In(older, position.clone()),
            condition => Step::Either(condition, element.clone(), older),
        };
        Some(match (applied.function, &applied.operands[..]) {
            (Function::Update, [_, index, element]) => {
                let is_there = match Constraint::equal(&index.number(), position) {
                    Constraint::False => Constraint::False,
                    same => Constraint::all([same, is_inside(position, &size)]),
                };
                provided(is_there, element, applied.collection(0))
            }
            (Function::Repeat, [element, _]) if *element == initial(whole.ty.element.ty()) => default(),
            (Function::Repeat, [element, _]) => provided(is_inside(position, &size), element, nothing),
            _ if is_inside(position, &size) != Constraint::True => return None,
            (Function::Literal, elements) => {
                Step::Is(elements.get(usize::try_from(position.as_constant()?).ok()?)?.clone())
            }
            (Function::Take, _) => Step::In(applied.collection(0), position.clone()),
            (Function::Drop, _) => {
                let older = applied.collection(0);
                Step::In(older, position.plus(&self.size(older)).minus(&size))
            }
            (Function::Join, _) => match position.minus(&self.size(applied.collection(0))) {
                later if later.as_constant()? < 0 => Step::In(applied.collection(0), position.clone()),
                later => Step::In(applied.collection(1), later),
            },
            _ => return None,
        })
    }

    /// The word of a sequence with the size and the elements that the known model has for it. It only suggests an input.
    pub(super) fn sampled(&self, sequence: Contents) -> Option<i64> {
        let size = usize::try_from(self.sample(&sequence.size())?).ok().filter(|&size| size <= SAMPLED)?;
        let (mut elements, registry) = (vec![0; size], self.registry.as_ref()?);
        for read in
            registry.applications().filter(|it| it.function == Function::At && it.collection(0) == sequence)
        {
            let position = usize::try_from(self.word(&read.operands[1])).ok();
            if let Some(element) = position.and_then(|at| elements.get_mut(at)) {
                *element = self.word(registry.value(read)?);
            }
        }
        words::word(&arranged(sequence.ty.kind, elements))
    }

    /// `test ? then : otherwise`, also of references.
    fn either(&mut self, ty: Type, test: Constraint, then: Term, otherwise: Term) -> Term {
        if !ty.is_ref() {
            let choice = Definition::Choice(test, then.number(), otherwise.number());
            return Term::Integer(self.define(choice));
        }
        let value = self.fresh(ty).reference();
        let address = self.word(if self.seems(&test) { &then } else { &otherwise });
        if let (Some(model), Some(var)) = (&mut self.model, value.as_var()) {
            Rc::make_mut(model).set(var, address.into());
        }
        let cases = [
            Constraint::any([test.negated(), Constraint::same(value, then.reference())]),
            Constraint::any([test, Constraint::same(value, otherwise.reference())]),
        ];
        self.assume(Constraint::all(cases), Origin::Implied);
        Term::Reference(value)
    }
}

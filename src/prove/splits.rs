//! Witnesses for the existentials that stand only inside functions on collections.
//!
//! Like every witness, they are guesses whose conditions are then proved.

use super::applied::Applied;
use super::goal::{Goal, is_ground};
use super::matching::Search;
use super::state::{Chunk, State};
use super::terms::Namer;
use crate::arith::{Constraint, Contents, Linear, Term};
use crate::ir::{Function, Kind, Type};

/// The most parts into which a sequence is taken apart, for the places at which to cut it.
const PARTS: usize = 12;

impl Search<'_, '_> {
    /// For an equation such as `s == u ++ v` with a known `s`, an open operand and the terms to try for it.
    pub(super) fn cuts(&mut self, goal: &Goal) -> Option<(Term, Vec<Term>)> {
        if let Some(element) = self.end_element(goal) {
            return Some(element);
        }
        let is_open = |term: &Term| {
            let is_literal =
                |(value, applied): &(Term, Applied)| value == term && applied.function == Function::Literal;
            !is_ground(term) && !goal.applications.iter().any(is_literal)
        };
        let joins = goal.applications.iter().filter(|(_, applied)| applied.function == Function::Join);
        let joins = joins.map(|(value, applied)| {
            (goal.resolve(value), applied.of, [0, 1].map(|side| goal.resolve(&applied.operands[side])))
        });
        // One that is known but for one operand leaves no choice, so it goes first.
        let (whole, of, [front, back]) = joins
            .filter(|(whole, _, operands)| is_ground(whole) && operands.iter().any(is_open))
            .min_by_key(|(_, _, operands)| operands.iter().filter(|operand| !is_ground(operand)).count())?;
        let size = |term: &Term| term.contents(of).size();
        let (open, other) = if is_open(&front) { (front.clone(), &back) } else { (back.clone(), &front) };
        let mut apply =
            |function, second: Term| self.state.apply(Applied::new(function, of, [whole.clone(), second]));
        let terms = match of.kind {
            Kind::Bag | Kind::Set if is_ground(other) => vec![apply(Function::Without, other.clone()), whole],
            Kind::Bag | Kind::Set => return None,
            Kind::Seq if is_ground(&front) => vec![apply(Function::Drop, Term::Integer(size(&front)))],
            Kind::Seq if is_ground(&back) => {
                vec![apply(Function::Take, Term::Integer(size(&whole).minus(&size(&back))))]
            }
            Kind::Seq => {
                let function = if open == front { Function::Take } else { Function::Drop };
                let mut lengths = vec![Linear::constant(0)];
                for part in self.state.parts(whole.contents(of)) {
                    lengths.extend(lengths.last().map(|length| length.plus(&part.size())));
                }
                lengths.splice(..0, required_size(goal, &size(&front)));
                let cut = |length| Applied::new(function, of, [whole.clone(), Term::Integer(length)]);
                lengths.into_iter().map(|length| self.state.apply(cut(length))).collect()
            }
        };
        Some((open, terms))
    }

    /// For an equation such as `s == [a] ++ t` or `s == t ++ [a]` with a known `s`, the open `a` and its term.
    fn end_element(&mut self, goal: &Goal) -> Option<(Term, Vec<Term>)> {
        let only_element = |operand: &Term| {
            let (_, literal) = goal.applications.iter().find(|(value, _)| value == operand)?;
            let ([element], Function::Literal) = (&literal.operands[..], literal.function) else {
                return None;
            };
            Some(goal.resolve(element))
                .filter(|element| element.as_var().is_some_and(|var| goal.is_free(var)))
        };
        for (value, join) in &goal.applications {
            let whole = goal.resolve(value);
            if join.function != Function::Join || join.of.kind != Kind::Seq || !is_ground(&whole) {
                continue;
            }
            let ends = [Linear::constant(0), whole.contents(join.of).size().shifted(-1)];
            for (operand, position) in join.operands.iter().zip(ends) {
                if let Some(element) = only_element(operand) {
                    let at = Applied::new(Function::At, join.of, [whole, Term::Integer(position)]);
                    return Some((element, vec![self.state.apply(at)]));
                }
            }
        }
        None
    }

    /// The elements of this type that the state has a term for: those of its literals, and the fields of its cells.
    pub(super) fn known_elements(&self, ty: Type) -> Vec<Term> {
        let mut found = Vec::new();
        for applied in self.state.registry.iter().flat_map(|registry| registry.applications()) {
            if applied.function == Function::Literal && applied.of.element.ty() == ty {
                found.extend(applied.operands.iter().cloned());
            }
        }
        for cell in self.state.heap.iter().filter_map(Chunk::as_cell) {
            let decls = &self.engine.theory.program.classes[cell.class].fields;
            let typed = cell.fields.iter().zip(decls).filter(|(_, decl)| decl.ty == ty);
            found.extend(typed.map(|(value, _)| value.clone()));
        }
        found
    }
}

/// The value that some equation of the goal gives an open size.
fn required_size(goal: &Goal, size: &Linear) -> Option<Linear> {
    let var = size.as_var()?;
    goal.pending.iter().find_map(|constraint| {
        let Constraint::Eq(zero) = constraint else { return None };
        let value = size.minus(&zero.times(Some(zero.coefficient(var)).filter(|sign| sign.abs() == 1)?));
        is_ground(&Term::Integer(value.clone())).then_some(value)
    })
}

impl State {
    /// The sequences that the facts spell a sequence with, from left to right.
    fn parts(&self, whole: Contents) -> Vec<Contents> {
        let (mut parts, mut open, mut seen) = (Vec::new(), vec![whole], Vec::new());
        while let Some(part) = open.pop() {
            let is_new = !seen.contains(&part) && seen.len() < PARTS;
            seen.push(part);
            match self.joined_from(part).filter(|_| is_new) {
                Some([front, back]) => open.extend([back, front]),
                None => parts.push(part),
            }
        }
        parts
    }

    /// The operands of a join that a sequence is, or is stated to equal.
    fn joined_from(&self, whole: Contents) -> Option<[Contents; 2]> {
        let mut names = vec![whole.name];
        for fact in self.facts.iter() {
            let holding = match &fact.constraint {
                Constraint::Or(cases) => cases.iter().find(|case| self.seems(case)),
                whole => Some(whole),
            };
            let Some(Constraint::And(parts)) = holding else { continue };
            for part in parts {
                match *part {
                    Constraint::Same(a, b) if a == whole.name => names.push(b),
                    Constraint::Same(a, b) if b == whole.name => names.push(a),
                    _ => {}
                }
            }
        }
        let registry = self.registry.as_ref()?;
        let mut definitions = names.into_iter().filter_map(|name| registry.definition(name.as_var()?));
        let join = definitions.find(|applied| applied.function == Function::Join)?;
        Some([join.collection(0), join.collection(1)])
    }
}

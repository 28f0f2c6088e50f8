//! The slots of a store that hold collections.
//!
//! Such a slot has one word or is unknown. The store keeps no types, so the facts tell which slots these are.

use std::collections::BTreeMap;

use super::Value;
use super::interval::Interval;
use super::invert::invert;
use super::store::{Frame, Slot, Store, domain};
use crate::ir::{Application, BinOp, Expr, Function, Kind, arranged, words};

/// The most elements that the collections which one store computes may have together. A word is never
/// forgotten, and a list of `n` cells has `n` suffixes, so this bounds the memory that a check leaves behind.
const ELEMENTS: usize = 2_000_000;

impl Store<'_> {
    /// The value of a variable, if it has one.
    pub fn known(&self, variable: &Expr, frame: Frame) -> Option<Value> {
        self.get(self.variable(variable, frame)?).value()
    }

    /// The value of `term` if its variables have theirs, and else all that its type admits.
    pub fn application_range(&self, term: &Application, frame: Frame) -> Interval {
        let known = |variable: &Expr| self.known(variable, frame);
        let value = if self.elements_made.get() > ELEMENTS {
            None
        } else if term.ty().collection().is_some() {
            term.elements(&known).and_then(|elements| {
                self.elements_made.set(self.elements_made.get() + elements.len());
                words::word(&elements)
            })
        } else {
            term.evaluate(&known)
        };
        value.map_or_else(|| results(term), Interval::point)
    }

    /// What [`Store::narrow`] does for a function on collections.
    pub fn narrow_application(&mut self, term: &Application, frame: Frame, wanted: Interval) -> bool {
        let possible = self.application_range(term, frame);
        if possible.is_point() || self.elements_made.get() > ELEMENTS {
            return !possible.meet(wanted).is_empty();
        }
        let (Some(word), Some(_)) = (wanted.value(), term.ty().collection()) else { return true };
        let size = words::elements(word).map_or(0, |elements| elements.len());
        self.elements_made.set(self.elements_made.get() + size);
        let Some(forced) = invert(term, word, &|variable| self.known(variable, frame)) else { return false };
        forced.into_iter().all(|(operand, value)| self.narrow(operand, frame, Interval::point(value)))
    }

    /// Whether an open fact has a function on collections.
    pub fn has_open_contents(&self) -> bool {
        !self.is_solved() && self.open_facts().any(|fact| fact.expr.has_contents())
    }

    /// The slots without a value that open facts use as collections.
    pub fn unknown_collections(&self) -> BTreeMap<Slot, Kind> {
        let mut found = BTreeMap::new();
        if !self.has_open_contents() {
            return found;
        }
        // An equation passes the kind from one side to the other, so it may take several rounds.
        loop {
            let before = found.len();
            for fact in self.open_facts() {
                if let Some(slot) = fact.equals {
                    if let Some(kind) = self.kind(fact.expr, fact.frame, &found) {
                        found.insert(slot, kind);
                    }
                    if let Some(&kind) = found.get(&slot) {
                        self.note(fact.expr, fact.frame, kind, &mut found);
                    }
                }
                fact.expr.visit(&mut |part| self.note_operands(part, fact.frame, &mut found));
            }
            if found.len() == before {
                found.retain(|&slot, _| !self.get(slot).is_point());
                return found;
            }
        }
    }

    fn note_operands(&self, expr: &Expr, frame: Frame, found: &mut BTreeMap<Slot, Kind>) {
        match expr {
            Expr::Apply(term) => {
                let count = match term.function {
                    Function::Literal => 0,
                    Function::Join | Function::Without | Function::Subset => 2,
                    _ => 1,
                };
                for operand in term.operands.iter().take(count) {
                    self.note(operand, frame, term.of.kind, found);
                }
            }
            Expr::Binary(BinOp::Eq, a, b) => {
                if let Some(kind) = self.kind(a, frame, found).or(self.kind(b, frame, found)) {
                    self.note(a, frame, kind, found);
                    self.note(b, frame, kind, found);
                }
            }
            _ => {}
        }
    }

    /// Records that `expr` is a collection.
    fn note(&self, expr: &Expr, frame: Frame, kind: Kind, found: &mut BTreeMap<Slot, Kind>) {
        if let Expr::Ite(_, a, b) = expr {
            self.note(a, frame, kind, found);
            self.note(b, frame, kind, found);
        } else if let Some(slot) = self.variable(expr, frame) {
            found.insert(slot, kind);
        }
    }

    fn kind(&self, expr: &Expr, frame: Frame, found: &BTreeMap<Slot, Kind>) -> Option<Kind> {
        match expr {
            Expr::Apply(term) => Some(term.ty().collection()?.kind),
            Expr::Ite(_, a, b) => self.kind(a, frame, found).or(self.kind(b, frame, found)),
            _ => found.get(&self.variable(expr, frame)?).copied(),
        }
    }

    /// Words to try for a collection that nothing determines: the empty one, those with the elements of a
    /// collection that an open fact speaks of, and a few small ones.
    pub fn likely_words(&self, kind: Kind) -> Vec<Value> {
        let mut likely = vec![Vec::new()];
        for fact in self.open_facts() {
            let mut values: Vec<Value> = fact.equals.iter().filter_map(|&it| self.get(it).value()).collect();
            fact.expr.visit(&mut |part| values.extend(self.known(part, fact.frame)));
            likely.extend(values.into_iter().filter(|&value| value != 0).filter_map(words::elements));
        }
        likely.truncate(8);
        likely.extend([vec![0], vec![1], vec![0, 1], vec![1, 0], vec![0, 1, 2]]);
        likely.into_iter().filter_map(|elements| words::word(&arranged(kind, elements))).collect()
    }
}

/// The values that a function on collections can have, whatever its operands.
pub fn results(term: &Application) -> Interval {
    match term.function {
        Function::Size | Function::Count | Function::Find => Interval::NATURAL,
        _ => domain(term.ty()),
    }
}

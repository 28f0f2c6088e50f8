//! Unknown values and the pure facts about them, with propagation of ranges and backtracking.
//!
//! Propagation only removes values that no solution has, so a contradiction that it finds is real. A fact is
//! closed once it holds for all the values that remain.

use std::cell::Cell;

use super::Value;
use super::interval::Interval;
use crate::ir::{BinOp, Expr, Type, VarId};
use crate::system::limits;

/// An unknown value.
pub type Slot = usize;

/// A table from the logical variables of one unfolding to their slots.
pub type Frame = usize;

/// Bounds can creep for ever, as under `x < y && y < x`; propagation stops after this many sweeps.
const SWEEPS: usize = 40;

/// The claim that `expr` is true, or that it has the value of the slot `equals`.
#[derive(Clone, Copy)]
pub struct Fact<'a> {
    pub expr: &'a Expr,
    pub frame: Frame,
    pub equals: Option<Slot>,
    closed: bool,
}

enum Undo {
    Range(Slot, Interval),
    Close(usize),
}

/// A state that a [`Store`] can go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    slots: usize,
    frames: usize,
    facts: usize,
    open: usize,
    trail: usize,
}

/// Every method that returns a `bool` returns `false` for a contradiction.
pub struct Store<'a> {
    ranges: Vec<Interval>,
    frames: Vec<Slot>,
    vars: Vec<Slot>,
    facts: Vec<Fact<'a>>,
    open: usize,
    trail: Vec<Undo>,
    /// The work done so far.
    pub steps: u64,
    /// The elements of all the collections that have been computed.
    pub elements_made: Cell<usize>,
}

/// The values that a type admits.
pub fn domain(ty: Type) -> Interval {
    match ty {
        Type::Int | Type::Opaque => Interval::ALL,
        // Not every number is a word, so only evaluation and `splits` may give such a slot a value.
        Type::Collection(_) => Interval::ALL,
        Type::Bool => Interval::BOOLEAN,
        Type::Ref(_) => Interval::NATURAL,
    }
}

impl<'a> Store<'a> {
    pub fn new() -> Store<'a> {
        Store {
            ranges: Vec::with_capacity(32),
            frames: Vec::with_capacity(64),
            vars: Vec::new(),
            facts: Vec::with_capacity(16),
            open: 0,
            trail: Vec::with_capacity(32),
            steps: 0,
            elements_made: Cell::new(0),
        }
    }

    pub fn mark(&self) -> Mark {
        let (slots, frames, facts) = (self.ranges.len(), self.frames.len(), self.facts.len());
        Mark { slots, frames, facts, open: self.open, trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail {
            match self.trail.pop() {
                Some(Undo::Range(slot, range)) => self.ranges[slot] = range,
                Some(Undo::Close(fact)) => self.facts[fact].closed = false,
                None => {}
            }
        }
        self.ranges.truncate(mark.slots);
        self.frames.truncate(mark.frames);
        self.facts.truncate(mark.facts);
        self.open = mark.open;
    }

    pub fn slot_count(&self) -> usize {
        self.ranges.len()
    }

    #[inline]
    pub fn fresh(&mut self, range: Interval) -> Slot {
        self.ranges.push(range);
        self.ranges.len() - 1
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Interval {
        self.ranges[slot]
    }

    /// Starts a frame, which [`Store::extend_frame`] fills.
    pub fn new_frame(&self) -> Frame {
        self.frames.len()
    }

    #[inline]
    pub fn extend_frame(&mut self, slot: Slot) {
        self.frames.push(slot);
    }

    /// A frame of new slots with the given ranges.
    pub fn fresh_frame(&mut self, ranges: impl IntoIterator<Item = Interval>) -> Frame {
        self.derived_frame(0, 0, ranges)
    }

    /// A frame with the first `shared` slots of `from`, then new slots with the given ranges.
    pub fn derived_frame(
        &mut self,
        from: Frame,
        shared: usize,
        own: impl IntoIterator<Item = Interval>,
    ) -> Frame {
        let frame = self.new_frame();
        self.frames.extend_from_within(from..from + shared);
        for range in own {
            let slot = self.fresh(range);
            self.extend_frame(slot);
        }
        frame
    }

    #[inline]
    pub fn slot(&self, frame: Frame, index: usize) -> Slot {
        self.frames[frame + index]
    }

    /// Gives a program variable a new slot, in every frame.
    pub fn declare(&mut self, var: VarId, range: Interval) -> Slot {
        let slot = self.fresh(range);
        self.vars.resize(self.vars.len().max(var.index() + 1), slot);
        self.vars[var.index()] = slot;
        slot
    }

    /// The slot of a variable; `None` for any other expression.
    #[inline]
    pub fn variable(&self, expr: &Expr, frame: Frame) -> Option<Slot> {
        match expr {
            Expr::Logical(id) => Some(self.slot(frame, id.index())),
            Expr::Var(var) => Some(self.vars[var.index()]),
            _ => None,
        }
    }

    /// A slot that has the value of `expr`.
    pub fn name(&mut self, expr: &'a Expr, frame: Frame) -> Slot {
        if let Some(slot) = self.variable(expr, frame) {
            return slot;
        }
        let range = self.range(expr, frame);
        let slot = self.fresh(range);
        if !range.is_point() {
            self.keep(Fact { expr, frame, equals: Some(slot), closed: false });
        }
        slot
    }

    /// A frame whose slots have the values of `args`.
    pub fn pass(&mut self, args: &'a [Expr], frame: Frame) -> Frame {
        let passed = self.new_frame();
        for arg in args {
            let slot = self.name(arg, frame);
            self.extend_frame(slot);
        }
        passed
    }

    /// Adds the fact that `expr` is true.
    pub fn assume(&mut self, expr: &'a Expr, frame: Frame) -> bool {
        if let Expr::Binary(BinOp::And, a, b) = expr {
            return self.assume(a, frame) && self.assume(b, frame);
        }
        // An equation with a variable on its left needs one evaluation once the right side is known.
        let (expr, equals) = match expr {
            Expr::Binary(BinOp::Eq | BinOp::Same, a, b) => {
                self.variable(a, frame).map_or((expr, None), |slot| (b, Some(slot)))
            }
            _ => (expr, None),
        };
        let fact = Fact { expr, frame, equals, closed: false };
        let Some(closed) = self.revise(fact) else { return false };
        if !closed {
            self.keep(fact);
        }
        true
    }

    /// Adds the fact that the value of `expr` lies in `range`.
    #[inline]
    pub fn confine(&mut self, expr: &'a Expr, frame: Frame, range: Interval) -> bool {
        let slot = self.name(expr, frame);
        self.restrict(slot, range)
    }

    #[inline]
    pub fn restrict(&mut self, slot: Slot, range: Interval) -> bool {
        let old = self.ranges[slot];
        let new = old.meet(range);
        if new.is_empty() {
            return false;
        }
        if new != old {
            self.trail.push(Undo::Range(slot, old));
            self.ranges[slot] = new;
        }
        true
    }

    /// Gives `slot` a value and propagates. After a contradiction the store is as it was.
    pub fn try_value(&mut self, slot: Slot, value: Value) -> bool {
        let mark = self.mark();
        let consistent = self.restrict(slot, Interval::point(value)) && self.propagate();
        if !consistent {
            self.undo(mark);
        }
        consistent
    }

    /// Whether every choice of values from the ranges satisfies all facts.
    pub fn is_solved(&self) -> bool {
        self.open == 0
    }

    pub fn open_facts(&self) -> impl Iterator<Item = Fact<'a>> {
        self.facts.iter().filter(|fact| !fact.closed).copied()
    }

    pub fn numbered_open_facts(&self) -> impl Iterator<Item = (usize, Fact<'a>)> {
        self.facts.iter().copied().enumerate().filter(|(_, fact)| !fact.closed)
    }

    /// The number that the next fact gets.
    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    /// Closes an open fact, which holds or follows from other facts.
    pub fn close(&mut self, number: usize) {
        self.facts[number].closed = true;
        self.open -= 1;
        self.trail.push(Undo::Close(number));
    }

    /// The slots that a fact speaks of.
    pub fn slots_of(&self, fact: Fact) -> Vec<Slot> {
        let mut slots = Vec::from_iter(fact.equals);
        fact.expr.visit(&mut |part| slots.extend(self.variable(part, fact.frame)));
        slots
    }

    /// Sweeps the open facts until nothing changes. The first sweep is backward, because a size is known at
    /// the end of a structure first.
    pub fn propagate(&mut self) -> bool {
        let count = self.facts.len();
        for sweep in 0..SWEEPS {
            if self.is_solved() {
                break;
            }
            let changes = self.trail.len();
            for step in 0..count {
                let index = if sweep % 2 == 0 { count - 1 - step } else { step };
                if self.facts[index].closed {
                    continue;
                }
                let Some(closed) = self.revise(self.facts[index]) else { return false };
                if closed {
                    self.close(index);
                }
            }
            if self.trail.len() == changes {
                break;
            }
        }
        true
    }

    fn keep(&mut self, fact: Fact<'a>) {
        self.facts.push(fact);
        self.open += 1;
    }

    /// Narrows the slots of one fact and says whether it is now closed; `None` for a contradiction.
    fn revise(&mut self, Fact { expr, frame, equals, .. }: Fact<'a>) -> Option<bool> {
        limits::poll();
        self.steps += 1;
        let wanted = equals.map_or(Interval::TRUE, |slot| self.get(slot));
        let mut range = self.range(expr, frame);
        if !range.is_point() && range.meet(wanted) != range {
            let changes = self.trail.len();
            if !self.narrow(expr, frame, range.meet(wanted)) {
                return None;
            }
            if self.trail.len() > changes {
                range = self.range(expr, frame);
            }
        }
        let consistent = match equals {
            Some(slot) => self.restrict(slot, range),
            None => range.contains(1),
        };
        consistent.then_some(range.is_point())
    }
}

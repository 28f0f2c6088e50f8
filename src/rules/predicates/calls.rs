//! The constraints of a match that apply functions on collections.
//!
//! A slot for a collection has one word or is unknown, so such a constraint waits for values, not for ranges.

use std::sync::Arc;

use smallvec::SmallVec;

use super::ranges::{Ranges, Slot};
use crate::ir::{Application, Expr};
use crate::run::{Interval, invert};

/// `result` is the value of `term`, whose logical variable number `i` is the slot `operands[i]`.
#[derive(Clone, PartialEq)]
pub struct Call {
    pub result: Slot,
    pub term: Arc<Application>,
    pub operands: SmallVec<[Slot; 4]>,
}

impl Call {
    pub fn rename(&mut self, mut rename: impl FnMut(Slot) -> Slot) {
        self.result = rename(self.result);
        for operand in &mut self.operands {
            *operand = rename(*operand);
        }
    }

    pub fn mentions(&self, slot: Slot) -> bool {
        self.result == slot || self.operands.contains(&slot)
    }

    fn slot(&self, variable: &Expr) -> Option<Slot> {
        let Expr::Logical(id) = variable else { return None };
        self.operands.get(id.index()).copied()
    }
}

impl Ranges {
    /// Narrows the ranges by each call once, and drops the calls that then hold.
    pub fn revise_calls(&mut self, changed: &mut bool) -> Option<()> {
        let mut calls = std::mem::take(&mut self.calls);
        let mut still_open = 0;
        for index in 0..calls.len() {
            if !self.revise_call(&calls[index], changed)? {
                calls.swap(still_open, index);
                still_open += 1;
            }
        }
        calls.truncate(still_open);
        // As with the other constraints, the next sweep goes the other way.
        calls.reverse();
        self.calls = calls;
        Some(())
    }

    /// Says whether the call now holds.
    fn revise_call(&mut self, call: &Call, changed: &mut bool) -> Option<bool> {
        let known = |variable: &Expr| self.get(call.slot(variable)?).value();
        if call.operands.iter().all(|&operand| self.get(operand).is_point()) {
            let Some(value) = call.term.evaluate(&known) else { return Some(false) };
            *changed |= self.restrict(call.result, Interval::point(value))?;
            return Some(true);
        }
        if let Some(word) = self.get(call.result).value() {
            for (operand, value) in invert(&call.term, word, &known)? {
                if let Some(slot) = call.slot(operand) {
                    *changed |= self.restrict(slot, Interval::point(value))?;
                }
            }
        }
        Some(false)
    }
}

//! What is known of the variables of a match: a range for each, and the constraints that ranges cannot express.
//!
//! After `x == null && p == last`, the range of `x` is 0, while `p == last` stays open until one side is known.

use super::calls::Call;
use crate::ir::{BinOp, Expr, LogicalId, SymbolicHeap};
use crate::run::{Checker, Heap, Interval, Satisfaction, Value, combine, operands};

/// Bounds can creep for ever, as under `x < y && y < x`; propagation stops after this many sweeps.
const SWEEPS: usize = 40;

/// The position of a variable in [`Ranges::values`].
pub type Slot = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Binary(BinOp),
    /// The left operand if this slot is true, and else the right one.
    Choice(Slot),
}

/// `result` is the value of the operator on `left` and `right`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Constraint {
    pub result: Slot,
    pub operator: Operator,
    pub left: Slot,
    pub right: Slot,
}

impl Constraint {
    fn renamed(self, mut rename: impl FnMut(Slot) -> Slot) -> Constraint {
        let operator = match self.operator {
            Operator::Choice(condition) => Operator::Choice(rename(condition)),
            binary => binary,
        };
        Constraint {
            result: rename(self.result),
            operator,
            left: rename(self.left),
            right: rename(self.right),
        }
    }

    fn reads(&self, slot: Slot) -> bool {
        self.left == slot || self.right == slot || self.operator == Operator::Choice(slot)
    }
}

/// Every method that returns an `Option` gives `None` for a contradiction.
#[derive(Clone, Default)]
pub struct Ranges {
    pub values: Vec<Interval>,
    /// The constraints that some choice of values from the ranges would break.
    pub open: Vec<Constraint>,
    /// The functions on collections that have yet to be evaluated.
    pub calls: Vec<Call>,
}

/// Where one match's part lies among the `Ranges` of many. Keeping them together saves an allocation for each.
#[derive(Clone)]
pub struct Saved {
    values: std::ops::Range<usize>,
    open: std::ops::Range<usize>,
    calls: std::ops::Range<usize>,
}

/// The contents of a `Ranges`, or of a part that was saved in it.
#[derive(Clone, Copy, PartialEq)]
pub struct View<'r> {
    pub values: &'r [Interval],
    pub open: &'r [Constraint],
    pub calls: &'r [Call],
}

impl Ranges {
    pub fn whole(&self) -> View<'_> {
        View { values: &self.values, open: &self.open, calls: &self.calls }
    }

    pub fn part(&self, saved: &Saved) -> View<'_> {
        View {
            values: &self.values[saved.values.clone()],
            open: &self.open[saved.open.clone()],
            calls: &self.calls[saved.calls.clone()],
        }
    }

    pub fn save(&mut self, part: View) -> Saved {
        let (values, open, calls) = (self.values.len(), self.open.len(), self.calls.len());
        self.values.extend_from_slice(part.values);
        self.open.extend_from_slice(part.open);
        self.calls.extend_from_slice(part.calls);
        Saved {
            values: values..self.values.len(),
            open: open..self.open.len(),
            calls: calls..self.calls.len(),
        }
    }

    /// Becomes a copy of `other`.
    pub fn load(&mut self, other: View) {
        self.values.clear();
        self.open.clear();
        self.calls.clear();
        self.save(other);
    }

    pub fn fresh(&mut self, range: Interval) -> Slot {
        self.values.push(range);
        self.values.len() as Slot - 1
    }

    pub fn get(&self, slot: Slot) -> Interval {
        self.values[slot as usize]
    }

    /// Narrows a slot, and says whether that changed it.
    #[inline]
    pub fn restrict(&mut self, slot: Slot, range: Interval) -> Option<bool> {
        let old = self.get(slot);
        let new = old.meet(range);
        if new.is_empty() {
            return None;
        }
        self.values[slot as usize] = new;
        Some(new != old)
    }

    /// Adds what is known of an instance, whose first variables are its parameters and get the arguments `args`.
    pub fn absorb(&mut self, instance: View, args: &[Slot]) -> Option<()> {
        let (params, hidden) = instance.values.split_at(args.len());
        for (&arg, &range) in args.iter().zip(params) {
            self.restrict(arg, range)?;
        }
        let first_hidden = self.values.len();
        self.values.extend_from_slice(hidden);
        let rename = |slot: Slot| match args.get(slot as usize) {
            Some(&arg) => arg,
            None => (first_hidden + slot as usize - args.len()) as Slot,
        };
        self.open.extend(instance.open.iter().map(|constraint| constraint.renamed(rename)));
        for call in instance.calls {
            let mut call = call.clone();
            call.rename(rename);
            self.calls.push(call);
        }
        Some(())
    }

    /// Narrows the ranges by the open constraints until nothing changes, and drops those that then hold.
    pub fn propagate(&mut self) -> Option<()> {
        for _ in 0..SWEEPS {
            let mut changed = false;
            let mut still_open = 0;
            for index in 0..self.open.len() {
                let constraint = self.open[index];
                if !self.revise(constraint, &mut changed)? {
                    self.open[still_open] = constraint;
                    still_open += 1;
                }
            }
            self.open.truncate(still_open);
            if !self.calls.is_empty() {
                self.revise_calls(&mut changed)?;
            }
            if !changed || still_open == 0 && self.calls.is_empty() {
                break;
            }
            // Values flow from operands to results and back, so the next sweep goes the other way.
            self.open.reverse();
        }
        Some(())
    }

    /// Narrows the slots of one constraint, and says whether it now holds for all the values that remain.
    fn revise(&mut self, constraint: Constraint, changed: &mut bool) -> Option<bool> {
        let Constraint { result, operator, left, right } = constraint;
        let mut possible = self.possible(constraint);
        *changed |= self.restrict(result, possible)?;
        let wanted = self.get(result);
        if wanted != possible {
            let (a, b) = (self.get(left), self.get(right));
            let (a, b) = match operator {
                Operator::Binary(op) => operands(op, a, b, wanted),
                Operator::Choice(condition) => {
                    let truth = Interval::truth(b.meet(wanted).is_empty(), a.meet(wanted).is_empty());
                    *changed |= self.restrict(condition, truth)?;
                    match self.get(condition).value() {
                        Some(0) => (a, wanted),
                        Some(_) => (wanted, b),
                        None => (a, b),
                    }
                }
            };
            *changed |= self.restrict(left, a)?;
            *changed |= self.restrict(right, b)?;
            possible = self.possible(constraint);
            *changed |= self.restrict(result, possible)?;
        }
        Some(possible.is_point())
    }

    /// The range of the operator's values on the operands.
    #[inline]
    fn possible(&self, Constraint { operator, left, right, .. }: Constraint) -> Interval {
        let (a, b) = (self.get(left), self.get(right));
        match operator {
            Operator::Binary(op) => combine(op, a, b),
            Operator::Choice(condition) => match self.get(condition).value() {
                Some(0) => b,
                Some(_) => a,
                None => a.hull(b),
            },
        }
    }

    /// Keeps the first `arity` variables, and of the others only those that still constrain them.
    pub fn project(&mut self, arity: usize) {
        while let Some(idle) = (0..self.open.len()).find(|&index| self.is_idle(index, arity)) {
            self.open.remove(idle);
        }
        let mut hidden: Vec<Slot> = Vec::new();
        let mut rename = |slot: Slot| {
            if (slot as usize) < arity {
                return slot;
            }
            let position = hidden.iter().position(|&other| other == slot).unwrap_or_else(|| {
                hidden.push(slot);
                hidden.len() - 1
            });
            (arity + position) as Slot
        };
        for constraint in &mut self.open {
            *constraint = constraint.renamed(&mut rename);
        }
        for call in &mut self.calls {
            call.rename(&mut rename);
        }
        let ranges: Vec<Interval> = hidden.iter().map(|&slot| self.get(slot)).collect();
        self.values.truncate(arity);
        self.values.extend(ranges);
    }

    /// Whether a constraint only computes a local variable that nothing asks about.
    fn is_idle(&self, index: usize, arity: usize) -> bool {
        let result = self.open[index].result;
        let uses =
            |(at, other): (usize, &Constraint)| other.reads(result) || at != index && other.result == result;
        result as usize >= arity
            && self.possible(self.open[index]) == self.get(result)
            && !self.open.iter().enumerate().any(uses)
            && !self.calls.iter().any(|call| call.mentions(result))
    }

    /// Whether some values satisfy the open constraints, which have been propagated.
    pub fn is_solvable(&self, checker: &Checker) -> bool {
        // Where variables are only said to be equal or in order, each can take its least value.
        let is_plain = |constraint: &Constraint| {
            matches!(constraint.operator, Operator::Binary(BinOp::Same | BinOp::Eq | BinOp::Le))
                && self.get(constraint.result) == Interval::TRUE
        };
        if self.calls.is_empty() && self.open.iter().all(is_plain) {
            return true;
        }
        let arithmetic = SymbolicHeap { atoms: Vec::new(), pure: self.facts() }.into();
        let known: Vec<Option<Value>> = self.values.iter().map(|range| range.value()).collect();
        let answer = checker.satisfy(&Heap::default(), &arithmetic, &known, &|_| 0, false);
        matches!(answer, Satisfaction::Holds { .. })
    }

    /// The bounds and the open constraints, with a logical variable for each slot.
    fn facts(&self) -> Vec<Expr> {
        let name = |slot: Slot| Expr::Logical(LogicalId::new(slot as usize));
        let mut facts = Vec::new();
        for (slot, range) in (0..).zip(&self.values) {
            facts.extend(range.lower().map(|least| Expr::binary(BinOp::Le, Expr::Int(least), name(slot))));
            facts.extend(range.upper().map(|most| Expr::binary(BinOp::Le, name(slot), Expr::Int(most))));
        }
        for &Constraint { result, operator, left, right } in &self.open {
            let value = match operator {
                Operator::Binary(op) => Expr::binary(op, name(left), name(right)),
                Operator::Choice(condition) => {
                    Expr::Ite(name(condition).into(), name(left).into(), name(right).into())
                }
            };
            facts.push(Expr::binary(BinOp::Eq, name(result), value));
        }
        for call in &self.calls {
            let operands: Vec<Expr> = call.operands.iter().map(|&slot| name(slot)).collect();
            let value = Expr::Apply(Box::new((*call.term).clone())).with_logicals(&operands);
            facts.push(Expr::binary(BinOp::Eq, name(call.result), value));
        }
        facts
    }
}

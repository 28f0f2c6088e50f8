//! Solving the facts that propagation leaves open: by trying values first, then with the arithmetic solver.

use super::Value;
use super::interval::Interval;
use super::spelling::Spelling;
use super::store::{Fact, Frame, Slot, Store};
use crate::arith::{Answer, Constraint, Int, Linear, Model, Solver, Var};
use crate::ir::{BinOp, Expr, Kind};

/// The work that trying values may take before the solver gets its turn.
const GUESSING_STEPS: u64 = 200_000;

/// Whether the facts of a store have a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solution {
    Found,
    Impossible,
    Unknown,
}

impl Store<'_> {
    /// Closes every fact and gives each of `wanted` a value, its tightest where that is possible. The store
    /// must have been propagated.
    pub fn complete(&mut self, wanted: &[Slot]) -> Solution {
        if self.has_open_contents() { self.complete_contents(wanted) } else { self.complete_numbers(wanted) }
    }

    /// The same without a search for collections: those that the numbers do not determine are only guessed.
    pub fn complete_numbers(&mut self, wanted: &[Slot]) -> Solution {
        let mark = self.mark();
        if self.guess(wanted) {
            return Solution::Found;
        }
        self.undo(mark);
        let wishes: Vec<_> = wanted.iter().map(|&slot| (slot, self.get(slot).tightest())).collect();
        match self.solve(&wishes) {
            Solution::Found if !self.guess(wanted) => Solution::Unknown,
            other => other,
        }
    }

    /// Closes every fact with the solver, which grants as many of `wishes` as it can, earlier ones first.
    pub fn solve(&mut self, wishes: &[(Slot, Value)]) -> Solution {
        let slots = self.open_slots();
        let mut solver = self.solver(&slots);
        let answer = solver.check();
        let Answer::Sat(mut model) = answer else {
            // A search among collections asks the solver again and again, so it pays for a refusal too.
            if self.has_open_contents() {
                self.steps += solver.steps();
            }
            return if matches!(answer, Answer::Unsat(_)) { Solution::Impossible } else { Solution::Unknown };
        };
        for &(slot, value) in wishes.iter().filter(|wish| slots.binary_search(&wish.0).is_ok()).take(12) {
            let wish = Constraint::equal(&unknown(slot), &Linear::constant(value));
            model = grant(&mut solver, &wish).unwrap_or(model);
        }
        self.steps += solver.steps();
        // To the solver a collection is just some number. Its real word follows from the other values.
        let collections = self.unknown_collections();
        let fits = slots.iter().filter(|slot| !collections.contains_key(slot)).all(|&slot| {
            value_in(&model, slot).is_some_and(|value| self.restrict(slot, Interval::point(value)))
        });
        if fits && self.propagate() && self.is_solved() { Solution::Found } else { Solution::Unknown }
    }

    /// Tries a few values for each slot in turn, and never goes back.
    pub fn guess(&mut self, first: &[Slot]) -> bool {
        let limit = self.steps + GUESSING_STEPS;
        let settle = |store: &mut Self, slot: Slot| {
            let range = store.get(slot);
            let near = [0, 1, -1, 2, -2, 3, -3].map(|offset| range.tightest().saturating_add(offset));
            range.value().is_some()
                || store.steps < limit && near.into_iter().any(|v| store.try_value(slot, v))
        };
        // Collections come last, since the numbers may determine them.
        let collections = self.unknown_collections();
        let is_number = |slot: &Slot| !collections.contains_key(slot);
        let settle_collection = |store: &mut Self, slot: Slot, kind: Kind| {
            store.get(slot).is_point()
                || store.steps < limit
                    && store.likely_words(kind).into_iter().any(|word| store.try_value(slot, word))
        };
        first.iter().copied().filter(is_number).all(|slot| settle(self, slot))
            && self.open_slots().into_iter().filter(is_number).all(|it| self.is_solved() || settle(self, it))
            && collections.iter().all(|(&slot, &kind)| settle_collection(self, slot, kind))
            && self.propagate()
            && self.is_solved()
    }

    /// The value of `slot`, if the solver shows that every solution gives it the same one.
    #[cfg(test)]
    pub fn only_value(&self, slot: Slot) -> Option<Value> {
        let slots = self.open_slots();
        slots.binary_search(&slot).ok()?;
        let mut solver = self.solver(&slots);
        let Answer::Sat(model) = solver.check() else { return None };
        let value = value_in(&model, slot)?;
        solver.push(&Constraint::equal(&unknown(slot), &Linear::constant(value)).negated());
        matches!(solver.check(), Answer::Unsat(_)).then_some(value)
    }

    /// The slots without a value that open facts speak of, in order.
    fn open_slots(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        if self.is_solved() {
            return slots;
        }
        for fact in self.open_facts() {
            slots.extend(fact.equals);
            fact.expr.visit(&mut |part| slots.extend(self.variable(part, fact.frame)));
        }
        slots.retain(|&slot| self.get(slot).value().is_none());
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// A solver that knows the open facts and the ranges of `slots`. References are plain integers in it.
    fn solver(&self, slots: &[Slot]) -> Solver {
        let mut encoder = Encoder { store: self, solver: Solver::new(), next: self.slot_count() };
        for &slot in slots {
            let (range, var) = (self.get(slot), unknown(slot));
            let lower = range.lower().map(|lo| Constraint::le(&Linear::constant(lo), &var));
            let upper = range.upper().map(|hi| Constraint::le(&var, &Linear::constant(hi)));
            encoder.solver.push(&Constraint::all(lower.into_iter().chain(upper)));
        }
        for fact in self.open_facts() {
            let spelled = self.spelled(fact);
            let (expr, equals) = match &spelled {
                Some((expr, equals)) => (expr, *equals),
                None => (fact.expr, fact.equals),
            };
            let constraint = match equals {
                Some(slot) => Constraint::equal(&encoder.slot(slot), &encoder.term(expr, fact.frame)),
                None => encoder.claim(expr, fact.frame),
            };
            encoder.solver.push(&constraint);
        }
        encoder.solver
    }

    /// The `expr` and `equals` of a fact without collections that says what `fact` says of known ones.
    fn spelled(&self, fact: Fact) -> Option<(Expr, Option<Slot>)> {
        if !fact.expr.has_contents() {
            return None;
        }
        let known = |variable: &Expr| self.known(variable, fact.frame);
        let mut spelling = Spelling::new(&known);
        if let (Some(slot), Some(_)) = (fact.equals, spelling.kind(fact.expr)) {
            let equation = Expr::binary(BinOp::Eq, Expr::Int(self.get(slot).value()?), fact.expr.clone());
            return Some((spelling.spell(&equation)?, None));
        }
        Some((spelling.spell(fact.expr)?, fact.equals))
    }
}

/// Keeps `wish` on the solver's stack if it has a model with it.
fn grant(solver: &mut Solver, wish: &Constraint) -> Option<Model> {
    let before = solver.len();
    solver.push(wish);
    if let Answer::Sat(model) = solver.check() {
        return Some(model);
    }
    solver.truncate(before);
    None
}

fn unknown(slot: Slot) -> Linear {
    Linear::var(Var(slot as u32))
}

/// `None` if the value does not fit in a word.
fn value_in(model: &Model, slot: Slot) -> Option<Value> {
    model.get(Var(slot as u32)).try_into().ok()
}

/// Translates expressions to constraints. A non-linear term or a function on collections becomes a free
/// variable, so "no solution" is reliable, while a model has to be checked.
struct Encoder<'s, 'a> {
    store: &'s Store<'a>,
    solver: Solver,
    next: Slot,
}

impl Encoder<'_, '_> {
    fn slot(&self, slot: Slot) -> Linear {
        self.store.get(slot).value().map_or_else(|| unknown(slot), Linear::constant)
    }

    fn fresh(&mut self) -> Linear {
        self.next += 1;
        unknown(self.next - 1)
    }

    fn claim(&mut self, expr: &Expr, frame: Frame) -> Constraint {
        match expr {
            Expr::Not(a) => self.claim(a, frame).negated(),
            Expr::Binary(BinOp::And, a, b) => Constraint::all([self.claim(a, frame), self.claim(b, frame)]),
            Expr::Binary(BinOp::Or, a, b) => Constraint::any([self.claim(a, frame), self.claim(b, frame)]),
            Expr::Binary(BinOp::Lt, a, b) => Constraint::lt(&self.term(a, frame), &self.term(b, frame)),
            Expr::Binary(BinOp::Le, a, b) => Constraint::le(&self.term(a, frame), &self.term(b, frame)),
            Expr::Binary(BinOp::Eq | BinOp::Same, a, b) => {
                Constraint::equal(&self.term(a, frame), &self.term(b, frame))
            }
            _ => Constraint::le(&Linear::constant(1), &self.term(expr, frame)),
        }
    }

    fn term(&mut self, expr: &Expr, frame: Frame) -> Linear {
        use BinOp::{And, Eq, Le, Lt, Or, Same};
        if let Some(value) = self.store.range(expr, frame).value() {
            return Linear::constant(value);
        }
        match expr {
            Expr::Neg(a) => self.term(a, frame).times(-1),
            Expr::Not(_) | Expr::Binary(And | Or | Eq | Same | Lt | Le, ..) => {
                let claim = self.claim(expr, frame);
                self.choice(claim, &Linear::constant(1), &Linear::constant(0))
            }
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.term(a, frame), self.term(b, frame));
                self.arithmetic(*op, &a, &b)
            }
            Expr::Ite(condition, a, b) => {
                let (condition, a, b) =
                    (self.claim(condition, frame), self.term(a, frame), self.term(b, frame));
                self.choice(condition, &a, &b)
            }
            _ => self.store.variable(expr, frame).map_or_else(|| self.fresh(), unknown),
        }
    }

    fn arithmetic(&mut self, op: BinOp, a: &Linear, b: &Linear) -> Linear {
        let divisor = b.as_constant().filter(|divisor| *divisor > 0);
        match (op, divisor) {
            (BinOp::Add, _) => a.plus(b),
            (BinOp::Sub, _) => a.minus(b),
            (BinOp::Min, _) => self.choice(Constraint::le(a, b), a, b),
            (BinOp::Max, _) => self.choice(Constraint::le(a, b), b, a),
            (BinOp::Mul, _) => match (a.as_constant(), b.as_constant()) {
                (Some(factor), _) => b.times(factor),
                (_, Some(factor)) => a.times(factor),
                _ => self.fresh(),
            },
            (BinOp::FloorDiv, Some(divisor)) => self.floor(a, divisor),
            (BinOp::FloorRem, Some(divisor)) => a.minus(&self.floor(a, divisor).times(divisor)),
            (BinOp::Div, Some(divisor)) => {
                let (down, up) = (self.floor(a, divisor), self.floor(&a.shifted(divisor - 1), divisor));
                self.choice(Constraint::le(&Linear::constant(0), a), &down, &up)
            }
            (BinOp::Rem, Some(divisor)) => a.minus(&self.arithmetic(BinOp::Div, a, b).times(divisor)),
            _ => self.fresh(),
        }
    }

    /// The quotient by a positive `divisor`, rounded down.
    fn floor(&mut self, dividend: &Linear, divisor: Int) -> Linear {
        let quotient = self.fresh();
        let multiple = quotient.times(divisor);
        self.solver.push(&Constraint::le(&multiple, dividend));
        self.solver.push(&Constraint::lt(dividend, &multiple.shifted(divisor)));
        quotient
    }

    fn choice(&mut self, condition: Constraint, then: &Linear, otherwise: &Linear) -> Linear {
        let result = self.fresh();
        let second = Constraint::all([condition.negated(), Constraint::equal(&result, otherwise)]);
        let first = Constraint::all([condition, Constraint::equal(&result, then)]);
        self.solver.push(&Constraint::any([first, second]));
        result
    }
}

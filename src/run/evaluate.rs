//! The values of expressions during a run.

use super::machine::{Machine, Step, Word, stop};
use super::runner::Semantics;
use super::{Stop, Value};
use crate::ir::{Application, BinOp, Expr, MachineOp, Operation, Width};
use crate::jdk;

impl Machine<'_> {
    /// The value of an expression on which the rest of the run depends.
    pub fn value(&mut self, expr: &Expr) -> Step<Value> {
        let word = self.evaluate(expr)?;
        self.relied_on_guess |= word.guessed;
        Ok(word.value)
    }

    pub fn evaluate(&mut self, expr: &Expr) -> Step<Word> {
        let mut guessed = false;
        match self.compute(expr, &mut guessed) {
            Some(value) => Ok(Word { value, guessed }),
            None => stop(Stop::Overflow(self.call.span)),
        }
    }

    /// `None` if a value does not fit in 64 bits.
    fn compute(&mut self, expr: &Expr, guessed: &mut bool) -> Option<Value> {
        match expr {
            Expr::Var(var) => {
                let word = self.get(*var);
                *guessed |= word.guessed;
                Some(word.value)
            }
            Expr::Neg(a) => self.compute(a, guessed)?.checked_neg(),
            Expr::Not(a) => Some((self.compute(a, guessed)? == 0).into()),
            Expr::Binary(op, a, b) => match (op, self.compute(a, guessed)?) {
                (BinOp::And, 0) => Some(0),
                (BinOp::Or, 1) => Some(1),
                (_, a) => op.apply(a, self.compute(b, guessed)?),
            },
            Expr::Ite(condition, a, b) => {
                let chosen = if self.compute(condition, guessed)? != 0 { a } else { b };
                self.compute(chosen, guessed)
            }
            Expr::Machine(operation) => {
                let (a, b) = operation.operand_values(|operand| self.compute(operand, guessed))?;
                if operation.op == MachineOp::Length {
                    match jdk::text(a) {
                        Some(text) => return Some(text.len() as Value),
                        None => *guessed = true,
                    }
                }
                // The word of a string says nothing of its place in the order.
                *guessed |= operation.op == MachineOp::Compare && (jdk::is_text(a) || jdk::is_text(b));
                self.operate(operation, a, b)
            }
            Expr::Library(call) => {
                let operands: Step<Vec<Word>> = call.operands.iter().map(|it| self.evaluate(it)).collect();
                let result = self.call_library(call.routine, &operands.ok()?);
                *guessed |= result.guessed;
                Some(result.value)
            }
            Expr::Apply(application) => self.apply(application, guessed),
            constant => constant.evaluate(&|_| None),
        }
    }

    /// The operands are computed first, so that they overflow and depend on guesses like any others.
    fn apply(&mut self, application: &Application, guessed: &mut bool) -> Option<Value> {
        let mut operands = Vec::with_capacity(application.operands.len());
        for operand in &application.operands {
            operands.push(Expr::Int(self.compute(operand, guessed)?));
        }
        Application { operands, ..*application }.evaluate(&|_| None)
    }

    fn operate(&mut self, &Operation { op, width, .. }: &Operation, a: Value, b: Value) -> Option<Value> {
        if op == MachineOp::Compare && self.semantics == Semantics::JvmWithDifferences {
            let (low, high) = Width::Int.range();
            // The ranks of the numbers from 0 upward have moved up by one, to make room for null.
            let number = |rank: Value| if rank > 0 { rank - 1 } else { rank };
            return Some(number(a).saturating_sub(number(b)).clamp(low, high));
        }
        let unwrapped = op.unwrapped(width, a, b);
        let wrapped = width.wrap(unwrapped);
        if !op.may_overflow() || unwrapped == wrapped.into() {
            return Some(wrapped);
        }
        let value =
            if self.semantics == Semantics::Model { Value::try_from(unwrapped).ok()? } else { wrapped };
        self.int_overflow.get_or_insert(self.call.span);
        Some(value)
    }
}

//! Values that are not linear. Each gets a variable of its own, and a constraint that says what is known of it.

use super::integers;
use crate::arith::{Constraint, Int, Linear, Model, Term, Var, numbers};
use crate::ir::{BinOp, MachineOp, Width};

/// A value that is a total function of other values, so that naming it assumes nothing.
#[derive(Clone, PartialEq)]
pub(super) enum Definition {
    Choice(Constraint, Linear, Linear),
    /// The quotient by a positive constant, rounded down.
    Quotient(Linear, Int),
    /// A product, quotient or remainder of two variables. Only bounds are known of it.
    NonLinear(BinOp, Linear, Linear),
    /// The value of this width that has the same low bits.
    Wrapped(Linear, Width),
    /// An operation on the bits of two variables, or the length of a string. Only bounds are known of it.
    Bits(MachineOp, Width, Linear, Linear),
}

impl Definition {
    /// What holds of `value` when it is so defined.
    pub fn constraint(&self, value: &Linear) -> Constraint {
        match self {
            Self::Choice(condition, then, otherwise) => Constraint::all([
                Constraint::any([condition.negated(), Constraint::equal(value, then)]),
                Constraint::any([condition.clone(), Constraint::equal(value, otherwise)]),
            ]),
            Self::Quotient(dividend, divisor) => {
                let floor = value.times(*divisor);
                Constraint::all([
                    Constraint::le(&floor, dividend),
                    Constraint::lt(dividend, &floor.shifted(*divisor)),
                ])
            }
            Self::NonLinear(op, a, b) => integers::nonlinear_bounds(value, *op, a, b),
            Self::Wrapped(whole, width) => integers::wrapped(value, whole, *width),
            Self::Bits(op, width, a, b) => integers::bit_bounds(value, (*op, *width), a, b),
        }
    }

    pub fn value(&self, model: &Model) -> Option<Int> {
        let word = |operand| i64::try_from(model.value(operand)?).ok();
        match self {
            Self::Choice(condition, then, otherwise) => {
                model.value(if model.holds(condition)? { then } else { otherwise })
            }
            Self::Quotient(dividend, divisor) => Some(model.value(dividend)?.div_euclid(*divisor)),
            Self::NonLinear(op, a, b) => op.apply(word(a)?, word(b)?).map(Int::from),
            Self::Wrapped(whole, width) => Some(width.wrap(model.value(whole)?).into()),
            Self::Bits(op, width, a, b) => Some(width.wrap(op.unwrapped(*width, word(a)?, word(b)?)).into()),
        }
    }

    /// The value, where it needs no variable of its own.
    pub fn simplified(&self) -> Option<Linear> {
        match self {
            Self::Choice(Constraint::True, value, _) | Self::Choice(Constraint::False, _, value) => {
                Some(value.clone())
            }
            Self::Quotient(dividend, 1) => Some(dividend.clone()),
            Self::Quotient(dividend, divisor) => {
                Some(Linear::constant(dividend.as_constant()?.div_euclid(*divisor)))
            }
            Self::Wrapped(whole, width) => Some(Linear::constant(width.wrap(whole.as_constant()?))),
            _ => None,
        }
    }

    pub fn substitute(&self, with: &impl Fn(Var) -> Option<Term>) -> Definition {
        let number = |operand: &Linear| operand.substitute(&numbers(with));
        match self {
            Self::Choice(c, a, b) => Self::Choice(c.substitute(with), number(a), number(b)),
            Self::Quotient(a, divisor) => Self::Quotient(number(a), *divisor),
            Self::NonLinear(op, a, b) => Self::NonLinear(*op, number(a), number(b)),
            Self::Wrapped(a, width) => Self::Wrapped(number(a), *width),
            Self::Bits(op, width, a, b) => Self::Bits(*op, *width, number(a), number(b)),
        }
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        let operands = match self {
            Self::Choice(condition, a, b) => {
                condition.visit_vars(visit);
                [a, b]
            }
            Self::Quotient(a, _) | Self::Wrapped(a, _) => [a, a],
            Self::NonLinear(_, a, b) | Self::Bits(_, _, a, b) => [a, b],
        };
        operands.iter().for_each(|operand| operand.visit_vars(visit));
    }
}

//! Expressions as linear terms and constraints.
//!
//! A boolean is an integer between 0 and 1. Whatever is not linear gets a variable and a [`Definition`].

use crate::arith::{Constraint, Linear, Model, Var};
use crate::ir::{BinOp, Decl, Expr, LogicalId, Type, VarId};

/// A value that is a total function of other values, so that naming it assumes nothing.
#[derive(Clone, PartialEq)]
pub(super) enum Definition {
    Choice(Constraint, Linear, Linear),
    /// The quotient by a positive constant, rounded down.
    Quotient(Linear, i64),
    /// A product or quotient of two variables. Nothing is known of it.
    NonLinear(BinOp, Linear, Linear),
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
            Self::NonLinear(..) => Constraint::True,
        }
    }

    pub fn value(&self, model: &Model) -> Option<i64> {
        match self {
            Self::Choice(condition, then, otherwise) => {
                model.value(if model.holds(condition)? { then } else { otherwise })
            }
            Self::Quotient(dividend, divisor) => Some(model.value(dividend)?.div_euclid(*divisor)),
            Self::NonLinear(op, a, b) => op.apply(model.value(a)?, model.value(b)?),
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
            _ => None,
        }
    }

    pub fn substitute(&self, with: &impl Fn(Var) -> Option<Linear>) -> Definition {
        match self {
            Self::Choice(c, a, b) => Self::Choice(c.substitute(with), a.substitute(with), b.substitute(with)),
            Self::Quotient(a, divisor) => Self::Quotient(a.substitute(with), *divisor),
            Self::NonLinear(op, a, b) => Self::NonLinear(*op, a.substitute(with), b.substitute(with)),
        }
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        let operands = match self {
            Self::Choice(condition, a, b) => {
                condition.visit_vars(visit);
                [a, b]
            }
            Self::Quotient(a, _) => [a, a],
            Self::NonLinear(_, a, b) => [a, b],
        };
        operands.iter().flat_map(|operand| operand.terms()).for_each(|(var, _)| visit(*var));
    }
}

/// Where new variables come from: a state makes universal ones, a goal existential ones.
pub(super) trait Namer {
    fn fresh(&mut self, ty: Type) -> Linear;
    fn define(&mut self, definition: Definition) -> Linear;
}

/// The values of the variables that expressions mention. One without a value gets a new variable when read.
#[derive(Clone)]
pub(super) struct Env<'a> {
    pub vars: Vec<Option<Linear>>,
    pub logicals: Vec<Option<Linear>>,
    var_decls: &'a [Decl],
    logical_decls: &'a [Decl],
}

impl<'a> Env<'a> {
    pub fn new(var_decls: &'a [Decl], logical_decls: &'a [Decl]) -> Self {
        Env {
            vars: vec![None; var_decls.len()],
            logicals: vec![None; logical_decls.len()],
            var_decls,
            logical_decls,
        }
    }

    /// The same program variables, with a new table of logical variables.
    pub fn with_logicals<'b>(&self, logical_decls: &'b [Decl]) -> Env<'b>
    where
        'a: 'b,
    {
        let logicals = vec![None; logical_decls.len()];
        Env { vars: self.vars.clone(), logicals, var_decls: self.var_decls, logical_decls }
    }

    pub fn set(&mut self, var: VarId, value: Linear) {
        self.vars[var.index()] = Some(value);
    }

    pub fn var(&mut self, var: VarId, namer: &mut impl Namer) -> Linear {
        self.term(&Expr::Var(var), namer)
    }

    pub fn logical(&mut self, logical: LogicalId, namer: &mut impl Namer) -> Linear {
        self.term(&Expr::Logical(logical), namer)
    }

    /// The place of a variable's value, and its type.
    pub fn slot(&mut self, expr: &Expr) -> Option<(&mut Option<Linear>, Type)> {
        match expr {
            Expr::Var(v) => Some((&mut self.vars[v.index()], self.var_decls[v.index()].ty)),
            Expr::Logical(v) => Some((&mut self.logicals[v.index()], self.logical_decls[v.index()].ty)),
            _ => None,
        }
    }

    /// Each variable that has a value, with its declaration.
    pub fn bound(&self) -> impl Iterator<Item = (&'a Decl, &Linear)> {
        let values = self.vars.iter().chain(&self.logicals);
        let decls = self.var_decls.iter().chain(self.logical_decls);
        decls.zip(values).filter_map(|(decl, value)| Some((decl, value.as_ref()?)))
    }

    pub fn term(&mut self, expr: &Expr, namer: &mut impl Namer) -> Linear {
        if let Some((slot, ty)) = self.slot(expr) {
            return slot.get_or_insert_with(|| namer.fresh(ty)).clone();
        }
        match expr {
            Expr::Int(n) => Linear::constant(*n),
            Expr::Bool(b) => Linear::constant((*b).into()),
            Expr::Null | Expr::Var(_) | Expr::Logical(_) => Linear::constant(0),
            Expr::Neg(a) => self.term(a, namer).times(-1),
            Expr::Not(a) => self.term(a, namer).times(-1).shifted(1),
            Expr::Ite(c, a, b) => {
                let choice =
                    Definition::Choice(self.truth(c, namer), self.term(a, namer), self.term(b, namer));
                namer.define(choice)
            }
            Expr::Binary(BinOp::Eq | BinOp::Same | BinOp::Lt | BinOp::Le | BinOp::And | BinOp::Or, ..) => {
                let condition = self.truth(expr, namer);
                namer.define(Definition::Choice(condition, Linear::constant(1), Linear::constant(0)))
            }
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.term(a, namer), self.term(b, namer));
                arithmetic(*op, a, b, namer)
            }
            // The prover is given models, which have none of these. Nothing can be proved of one.
            Expr::Machine(_) => Linear::poisoned(),
        }
    }

    pub fn truth(&mut self, expr: &Expr, namer: &mut impl Namer) -> Constraint {
        let relation: fn(&Linear, &Linear) -> Constraint = match expr {
            Expr::Not(a) => return self.truth(a, namer).negated(),
            Expr::Binary(BinOp::And, a, b) => {
                return Constraint::all([self.truth(a, namer), self.truth(b, namer)]);
            }
            Expr::Binary(BinOp::Or, a, b) => {
                return Constraint::any([self.truth(a, namer), self.truth(b, namer)]);
            }
            Expr::Binary(BinOp::Eq, ..) => Constraint::equal,
            Expr::Binary(BinOp::Same, ..) => Constraint::same,
            Expr::Binary(BinOp::Lt, ..) => Constraint::lt,
            _ => Constraint::le,
        };
        match expr {
            Expr::Binary(BinOp::Eq | BinOp::Same | BinOp::Lt | BinOp::Le, a, b) => {
                relation(&self.term(a, namer), &self.term(b, namer))
            }
            _ => relation(&Linear::constant(1), &self.term(expr, namer)),
        }
    }
}

/// Equality of two values of the given type.
pub(super) fn equal(ty: Type, a: &Linear, b: &Linear) -> Constraint {
    if ty.is_ref() { Constraint::same(a, b) } else { Constraint::equal(a, b) }
}

fn arithmetic(op: BinOp, a: Linear, b: Linear, namer: &mut impl Namer) -> Linear {
    match (op, a.as_constant(), b.as_constant()) {
        (BinOp::Add, ..) => a.plus(&b),
        (BinOp::Sub, ..) => a.minus(&b),
        (BinOp::Min, ..) => namer.define(Definition::Choice(Constraint::le(&a, &b), a, b)),
        (BinOp::Max, ..) => namer.define(Definition::Choice(Constraint::le(&a, &b), b, a)),
        (BinOp::Mul, Some(factor), _) => b.times(factor),
        (BinOp::Mul, _, Some(factor)) => a.times(factor),
        (_, _, Some(0)) => Linear::constant(0),
        (_, _, Some(divisor)) if divisor != i64::MIN => {
            let quotient = if matches!(op, BinOp::Div | BinOp::Rem) {
                truncated(&a, divisor.abs(), namer).times(divisor.signum())
            } else {
                namer.define(Definition::Quotient(a.times(divisor.signum()), divisor.abs()))
            };
            if matches!(op, BinOp::Div | BinOp::FloorDiv) {
                quotient
            } else {
                a.minus(&quotient.times(divisor))
            }
        }
        _ => namer.define(Definition::NonLinear(op, a, b)),
    }
}

/// The quotient by a positive constant, rounded toward zero: a negative dividend is first rounded up.
fn truncated(dividend: &Linear, divisor: i64, namer: &mut impl Namer) -> Linear {
    let negative = Constraint::lt(dividend, &Linear::constant(0));
    let rounded = namer.define(Definition::Choice(negative, dividend.shifted(divisor - 1), dividend.clone()));
    namer.define(Definition::Quotient(rounded, divisor))
}

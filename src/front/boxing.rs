//! Boxed integers as opaque values.
//!
//! The opaque value 0 is null, so the integers from 0 upward move up by one. That keeps their order.

use crate::ir::{BinOp, Expr};

/// The opaque value that holds `integer`.
pub fn boxed(integer: Expr) -> Expr {
    shifted(integer, BinOp::Add)
}

/// The integer that `value` holds, unless that is null.
pub fn unboxed(value: Expr) -> Expr {
    shifted(value, BinOp::Sub)
}

fn shifted(value: Expr, by: BinOp) -> Expr {
    let negative = Expr::binary(BinOp::Lt, value.clone(), Expr::Int(0));
    let moved = Expr::binary(by, value.clone(), Expr::Int(1));
    let choice = Expr::Ite(Box::new(negative), Box::new(value), Box::new(moved));
    choice.evaluate(&|_| None).map_or(choice, Expr::Int)
}

/// The integer in a value that is plainly the box of one.
pub fn number_in(value: &Expr) -> Option<Expr> {
    let Expr::Ite(_, number, _) = value else { return None };
    (boxed((**number).clone()) == *value).then(|| (**number).clone())
}

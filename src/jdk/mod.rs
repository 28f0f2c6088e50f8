//! What the operations of Java on strings and floating-point numbers give, and when they throw.
//!
//! The front end looks a method up here to learn how it can fail. In a task, runs also compute its result. Wherever
//! that could differ between JVMs or locales it is `None`, and the run has to guess.

mod builders;
mod numerals;
mod reals;
mod strings;
#[cfg(all(test, feature = "external-tools"))]
mod tests;
mod values;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use values::Args;
pub use values::{is_text, java_literal, of_real, of_text, real, text};

use crate::ir::Expr;

/// The class of the exception for an index that a string does not have.
pub const OUT_OF_TEXT: &str = "StringIndexOutOfBoundsException";

type Compute = fn(Args) -> Option<i64>;

/// A method or an operator. The object of an instance method is its first operand.
#[derive(Clone, Copy)]
pub struct Method {
    /// Such as `String.indexOf(int,int)`, `<(double,double)` or `(int)(double)`.
    pub signature: &'static str,
    pub on_null: OnNull,
    pub throws: Throws,
    /// A number below which the result never lies.
    pub least: Option<i64>,
    /// Whether Java allows a result that is off in its last bit.
    pub is_approximate: bool,
    compute: Compute,
}

/// What a method does if an argument is null.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnNull {
    Throws,
    /// It treats that like any other value.
    Accepts,
    /// That depends on the other arguments.
    Unclear,
}

/// When a method throws, apart from null.
#[derive(Clone, Copy)]
pub enum Throws {
    Never,
    /// It throws [`OUT_OF_TEXT`] on this condition of the operands and of the length of the first.
    Outside(fn(&[Expr], &Expr) -> Expr),
    /// It throws the named exception on a condition that only runs can test.
    When(&'static str, fn(Args) -> Option<bool>),
}

static METHODS: LazyLock<FxHashMap<&str, Method>> = LazyLock::new(|| {
    let all = [reals::METHODS, strings::METHODS, builders::METHODS, numerals::METHODS].concat();
    all.into_iter().map(|method| (method.signature, method)).collect()
});

pub fn find(signature: &str) -> Option<&'static Method> {
    METHODS.get(signature)
}

const fn method(signature: &'static str, compute: Compute) -> Method {
    let (on_null, throws) = (OnNull::Throws, Throws::Never);
    Method { signature, on_null, throws, least: None, is_approximate: false, compute }
}

impl Method {
    const fn throwing(self, throws: Throws) -> Method {
        Method { throws, ..self }
    }

    const fn with_null(self, on_null: OnNull) -> Method {
        Method { on_null, ..self }
    }

    const fn at_least(self, least: i64) -> Method {
        Method { least: Some(least), ..self }
    }

    /// The result of a call that does not throw. For a method that changes a `StringBuilder`, it is the new text.
    pub fn result(&self, operands: &[i64]) -> Option<i64> {
        (self.compute)(Args(operands))
    }

    /// The result with an error of `error` units in the last place, unless Java allows none here.
    pub fn result_off_by(&self, operands: &[i64], error: i64) -> Option<i64> {
        let result = self.result(operands)?;
        if !self.is_approximate || reals::is_prescribed(operands, result) {
            return Some(result);
        }
        Some(result + error)
    }

    /// Whether the condition of [`Throws::When`] holds.
    pub fn does_throw(&self, operands: &[i64]) -> Option<bool> {
        match self.throws {
            Throws::When(_, condition) => condition(Args(operands)),
            _ => None,
        }
    }
}

//! What Java means: static types, constants, overloads, access and conversions, as the language
//! specification (JLS) settles them. Nothing here knows of the IR or of the subset that can be verified.
//!
//! Every question has a third answer, "not sure". The sources may name classes that are not there, and
//! inference is implemented only in part, so a guess would be easy and could make a wrong program `verified`.
//! One thing is taken for granted: that the program compiles. So if only one method can be meant, it is.
//!
//! | File | Settles |
//! |---|---|
//! | `names` | Which type a name means |
//! | `jdk`, `lombok` | What is declared outside the sources |
//! | `hierarchy`, `subtype` | How types are related |
//! | `conversion` | Boxing, promotion, assignment and casts |
//! | `members` | Which fields and methods a class has, and who may use them |
//! | `overload`, `inference` | Which method a call means, and its type arguments |
//! | `overriding` | Which method runs for an object of a given class |
//! | `literal`, `constant` | The values of constant expressions |
//! | `attribute` | All of this for each expression of a body |
//!
//! A test holds the answers to those of `javac`.

mod attribute;
mod constant;
mod conversion;
mod hierarchy;
mod inference;
mod jdk;
mod literal;
mod lombok;
mod members;
mod memo;
mod names;
mod overload;
mod overriding;
mod signature;
mod subtype;
#[cfg(test)]
mod tests;
mod ty;

pub use attribute::{
    Attribution, Call, FieldUse, Iteration, Lambda, Meaning, Operation, Typed, lambda_parameters,
};
pub use constant::Constant;
pub use conversion::Cast;
pub use jdk::FILE as LIBRARY;
pub use members::FieldRef;
pub use memo::Memo;
pub use signature::Signature;
pub use ty::{Generic, Primitive, Ty, Variable};

use super::syntax::Syntax;
use crate::ir::Span;

/// Whether something holds. The order is that of truth, so `min` is "and" and `max` is "or".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    No,
    NotSure,
    Yes,
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Answer {
        if holds { Answer::Yes } else { Answer::No }
    }
}

/// Why an expression has no settled meaning.
#[derive(Clone, Debug)]
pub enum Doubt {
    /// It may be valid Java. The text names the construct, and goes after "not supported:".
    NotSure(Span, String),
    /// `javac` certainly refuses it.
    Invalid(Span, String),
}

pub type Settled<T> = Result<T, Doubt>;

fn not_sure<T>(node: &Syntax, what: impl Into<String>) -> Settled<T> {
    Err(Doubt::NotSure(node.span, what.into()))
}

fn invalid<T>(node: &Syntax, message: impl Into<String>) -> Settled<T> {
    Err(Doubt::Invalid(node.span, message.into()))
}

//! The annotation language: finding it in comments, parsing it and checking its types.
//!
//! A clause has one of three fates. It gets a meaning; or it has a [`Mistake`], which is an error; or it is
//! *unread*: it is JML that has no meaning here, or a comment that only resembles a clause. An unread clause
//! gets a warning, and no verdict is given on what it specifies.

pub mod ast;
pub mod characters;
pub mod clauses;
pub mod comments;
mod containers;
mod contents;
mod each;
mod fields;
mod formula;
mod jml;
pub mod lexer;
mod lookalike;
mod names;
mod ranking;
mod reads;
mod slips;
mod spelling;
mod term;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/annotations.rs"
);

pub use ast::Gap;
use ast::Place;
pub use formula::{Checker, JavaMember, Logicals, Scope, Variable, conjoin};
pub use jml::class_invariant;
pub use names::FUNCTIONS;
pub use spelling::suggestion;

/// What is wrong with an annotation, and where in its file.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub at: Place,
    pub message: String,
}

pub fn mistake<T>(at: Place, message: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { at, message: message.into() })
}

/// Why a formula has no meaning.
#[derive(Debug)]
pub enum Objection {
    Mistake(Mistake),
    /// It may be right as JML.
    Gap(Place, Gap),
}

impl From<Mistake> for Objection {
    fn from(mistake: Mistake) -> Objection {
        Objection::Mistake(mistake)
    }
}

/// Outside Java's comments there is no JML, so a gap is a mistake.
impl From<Objection> for Mistake {
    fn from(objection: Objection) -> Mistake {
        match objection {
            Objection::Mistake(mistake) => mistake,
            Objection::Gap(at, gap) => Mistake { at, message: format!("{}. {}", gap.cause, gap.advice) },
        }
    }
}

pub type Checked<T> = Result<T, Objection>;

fn wrong<T>(at: Place, message: impl Into<String>) -> Checked<T> {
    Ok(mistake(at, message)?)
}

fn unread<T>(at: Place, gap: Gap) -> Checked<T> {
    Err(Objection::Gap(at, gap))
}

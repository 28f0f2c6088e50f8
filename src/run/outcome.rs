//! How a run ends.

use std::fmt;

use crate::ir::{ProcId, Span};

/// A way in which a run breaks its contract.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FailureKind {
    NullDereference,
    /// An access to a cell that the precondition does not give and the run did not allocate.
    UnownedAccess,
    UseAfterFree,
    DoubleFree,
    FreeOfNull,
    DivisionByZero,
    /// An `assert` of the programming language.
    Assertion,
    /// An `assert` or `invariant` annotation.
    Annotation,
    /// An uncaught exception of the named class.
    Throw(String),
    /// The named callee was entered outside all of its written contracts.
    Precondition(ProcId),
    Postcondition,
    Leak,
    /// The run is shown never to end. Only in a strict program.
    Endless,
}

/// A procedure that was running, and where in it the run stood.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StackFrame {
    pub proc: ProcId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub kind: FailureKind,
    pub span: Span,
    /// The failing procedure first and the entry last. A loop is part of its method's frame.
    pub stack: Vec<StackFrame>,
    /// What went wrong, as a sentence without a full stop.
    pub message: String,
}

/// Why a run says nothing of its contract.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    /// Too many cells, or calls nested too deeply.
    Memory,
    /// A value does not fit in 64 bits.
    Overflow(Span),
    /// The named construct is outside the subset.
    Unsupported(String, Span),
    /// The callee has only a contract.
    Bodiless(Span),
    FalseAssumption(Span),
    /// The model checker could not decide a formula.
    Undecided(Span),
    /// The run failed here, but only after it had used a value that it had to guess.
    Guessed(Span),
    /// A generic value was used at a type that has no such value.
    Unreal(Span),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Steps => write!(f, "the run used up its steps"),
            Stop::Memory => write!(f, "the run used up its memory"),
            Stop::Overflow(at) => write!(f, "a value on line {} does not fit in 64 bits", at.line),
            Stop::Bodiless(at) => write!(f, "line {} cannot be run: the callee has no body", at.line),
            Stop::Unsupported(what, at) => write!(f, "line {} cannot be run: {what}", at.line),
            Stop::FalseAssumption(at) => write!(f, "the assumption on line {} is false", at.line),
            Stop::Undecided(at) => write!(f, "the formula on line {} could not be decided", at.line),
            Stop::Unreal(at) => write!(f, "line {} gets a value that its type does not have", at.line),
            Stop::Guessed(at) => write!(f, "the failure on line {} depends on a guessed value", at.line),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    Failed(Failure),
    Inconclusive(Stop),
}

impl Outcome {
    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Outcome::Failed(failure) => Some(failure),
            _ => None,
        }
    }
}

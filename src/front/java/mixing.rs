//! Which classes of values generic code may meet.
//!
//! A run knows an opaque value only by its rank, and an `Integer` can have the rank of a `Long`. It takes two
//! generic values of one rank for equal, which is right as long as the program cannot have mixed classes. In the same
//! way, a cast to `Comparable` is taken to succeed as long as the program itself cannot supply a value that is none,
//! or values of two classes.

use rustc_hash::FxHashSet;

use super::Loader;
use super::repr::Repr;
use crate::ir::{Program, Span, StmtKind, Type, walk_mut};

#[derive(Default)]
pub struct Mixing {
    /// The classes whose values some code uses at a wider type.
    widened: Vec<Repr>,
    /// The calls of `equals`.
    equalities: FxHashSet<Span>,
    /// Whether a value that need not be `Comparable` may become a generic one.
    has_incomparable: bool,
    /// Whether a `catch` takes what a value of the wrong class causes.
    pub catches_casts: bool,
}

impl Loader {
    /// Notes that a value may be held by a variable whose type is a type parameter or `Object`.
    pub(super) fn note_generic_use(&mut self, value: &Repr) {
        self.mixing.has_incomparable |= match value {
            Repr::Other(ty) => self.unboxed(ty).is_none() && self.enum_of(value).is_none(),
            Repr::Item(ty) => self.is_object(ty),
            _ => false,
        };
    }
}

impl Mixing {
    pub fn may_be_incomparable(&self) -> bool {
        self.has_incomparable || self.is_mixed()
    }

    fn is_mixed(&self) -> bool {
        self.widened.len() > 1
    }

    pub fn note_conversion(&mut self, from: &Repr, to: &Repr) {
        let class = match from {
            Repr::Int(width) => Repr::Boxed(*width),
            Repr::Bool | Repr::Boxed(_) | Repr::Str | Repr::Other(_) => from.clone(),
            _ => return,
        };
        if matches!(to, Repr::Item(_) | Repr::Other(_)) && class != *to && !self.widened.contains(&class) {
            self.widened.push(class);
        }
    }

    pub fn note_equality(&mut self, call: Span) {
        self.equalities.insert(call);
    }

    /// If classes may be mixed, makes runs guess the results of `equals`, so that no `bug` rests on one.
    pub fn withdraw_witnesses(&self, program: &mut Program) {
        if !self.is_mixed() {
            return;
        }
        for procedure in &mut program.procedures {
            let Some(body) = &mut procedure.body else { continue };
            walk_mut(body, &mut |stmt| {
                if let StmtKind::Havoc { target, witness } = &mut stmt.kind
                    && procedure.vars[*target].ty == Type::Bool
                    && self.equalities.contains(&stmt.span)
                {
                    *witness = None;
                }
            });
        }
    }
}

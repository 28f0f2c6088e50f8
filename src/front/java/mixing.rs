//! Which classes of values generic code may meet.
//!
//! A run knows an opaque value only by its rank, and an `Integer` can have the rank of a `Long`. It takes two
//! generic values of one rank for equal, which is right as long as the program cannot have mixed classes. In the same
//! way, a cast to `Comparable` is taken to succeed as long as the program itself cannot supply a value that is none.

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
    /// Whether a value that need not be `Comparable` may become a generic one, and the casts that it could fail.
    has_incomparable: bool,
    casts: FxHashSet<Span>,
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
    /// Notes a cast to `Comparable`, whose place in the code an `Assume` keeps.
    pub fn note_cast(&mut self, cast: Span) {
        self.casts.insert(cast);
    }

    pub fn refuse_casts(&self, program: &mut Program) {
        for body in program.procedures.iter_mut().filter_map(|it| it.body.as_mut()) {
            walk_mut(body, &mut |stmt| {
                let is_cast = matches!(stmt.kind, StmtKind::Assume { .. }) && self.casts.contains(&stmt.span);
                if is_cast && self.has_incomparable {
                    let what = "a cast to `Comparable`, in a program whose generic values need not be";
                    stmt.kind = StmtKind::Unsupported(what.into());
                }
            });
        }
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
        if self.widened.len() < 2 {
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

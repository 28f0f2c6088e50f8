//! Whether generic code may meet values of different classes.
//!
//! A run knows an opaque value only by its rank, and an `Integer` can have the rank of a `Long`. It takes two
//! generic values of one rank for equal, which is right as long as the program cannot have mixed classes.

use rustc_hash::FxHashSet;

use super::repr::Repr;
use crate::ir::{Program, Span, StmtKind, Type, walk_mut};

#[derive(Default)]
pub struct Mixing {
    /// The classes whose values some code uses at a wider type.
    widened: Vec<Repr>,
    /// The calls of `equals`.
    equalities: FxHashSet<Span>,
}

impl Mixing {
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

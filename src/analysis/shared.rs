//! What the entries of one program have in common.

use std::sync::OnceLock;

use super::Options;
use crate::ir::{Learned, Program};
use crate::learn::contracts::with_segments;
use crate::prove::Theory;

#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub options: &'a Options,
    pub theory: &'a Theory<'a>,
    /// The theory with derived segments. Few programs need it, so it is built on first use.
    pub extended: &'a (dyn Fn() -> &'a Theory<'a> + Sync),
}

impl<'a> Shared<'a> {
    pub fn program(&self) -> &'a Program {
        self.theory.program
    }

    /// The theory whose program has the predicates of `learned`.
    pub fn theory_of(&self, learned: &Learned) -> &'a Theory<'a> {
        if learned.predicates.is_empty() { self.theory } else { (self.extended)() }
    }
}

/// Owns the program with derived segments.
#[derive(Default)]
pub(super) struct Extension(OnceLock<Program>);

impl Extension {
    pub fn theory<'a>(&'a self, base: &Theory) -> Theory<'a> {
        base.extended(self.0.get_or_init(|| with_segments(base)))
    }
}

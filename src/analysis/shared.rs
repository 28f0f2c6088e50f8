//! What the entries of one program have in common.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::Options;
use crate::front::stock::Library;
use crate::ir::{Learned, Program, Type};
use crate::learn::shape::with_segments;
use crate::prove::Theory;
use crate::system::limits::Exceeded;

#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub options: &'a Options,
    pub theory: &'a Theory<'a>,
    /// The theory with stock predicates and derived segments. Few programs need it, so it is built on first use.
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

/// The theory of a program. Its written lemmas have the time of an entry, and so have the facts about its
/// predicates. Those that are not proved by then are left out.
pub(super) fn theory<'p>(program: &'p Program, options: &Options) -> Result<Theory<'p>, Exceeded> {
    let limits = options.limits();
    let for_both = if options.within.is_some() { limits } else { limits.extended(options.timeout) };
    for_both.enforce(|| Theory::until(program, limits.deadline)).or_else(|exceeded| {
        // With no time at all nothing is proved, and entries that need nothing can still get their verdicts.
        let none = limits.ending_now();
        none.enforce(|| Theory::until(program, none.deadline)).map_err(|_| exceeded)
    })
}

/// Owns the program with stock predicates and derived segments.
#[derive(Default)]
pub(super) struct Extension(OnceLock<Program>);

impl Extension {
    pub fn theory<'a>(&'a self, base: &Theory) -> Theory<'a> {
        base.extended(self.0.get_or_init(|| with_segments(&base.extended(&with_stock(base.program)))))
    }
}

/// For each class that no predicate describes, adds the stock predicates that name all its links and nothing else.
fn with_stock(base: &Program) -> Program {
    let (mut program, described) = (base.clone(), base.fields_under(base.predicates.indices()));
    for class in base.classes.indices().filter(|&class| described.iter().all(|field| field.0 != class)) {
        let fields = base.classes[class].fields.iter_enumerated();
        let links: BTreeSet<_> =
            fields.filter(|(_, decl)| decl.ty == Type::Ref(class)).map(|(field, _)| (class, field)).collect();
        for offer in Library::stock().offers(base, class) {
            if offer.fields().collect::<BTreeSet<_>>() == links {
                offer.define(&mut program);
            }
        }
    }
    program
}

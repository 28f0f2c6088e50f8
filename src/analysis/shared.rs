//! What the entries of one program have in common.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::Options;
use crate::front::stock::Library;
use crate::ir::{Learned, Predicate, Program, Type};
use crate::learn::shape::with_segments;
use crate::prove::Theory;
use crate::system::limits::Exceeded;

#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub options: &'a Options,
    pub theory: &'a Theory<'a>,
    /// The theory with stock predicates and derived segments. Few programs need it, so it is built on first use.
    pub extended: &'a (dyn Fn() -> &'a Theory<'a> + Sync),
    /// The extended theory with further predicates, which were invented for some entry.
    pub further: &'a (dyn Fn(&[Predicate]) -> &'a Theory<'a> + Sync),
}

impl<'a> Shared<'a> {
    pub fn program(&self) -> &'a Program {
        self.theory.program
    }

    /// The theory whose program has the predicates of `learned`.
    pub fn theory_of(&self, learned: &Learned) -> &'a Theory<'a> {
        if learned.predicates.is_empty() {
            return self.theory;
        }
        let extended = (self.extended)();
        let common = extended.program.predicates.len() - self.program().predicates.len();
        match learned.predicates.get(common..) {
            None | Some([]) => extended,
            Some(invented) => (self.further)(invented),
        }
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

/// A value for each list of predicates. It only grows, so a value can be borrowed while others are added.
pub(super) struct Shelf<T>(OnceLock<Box<Slot<T>>>);

struct Slot<T> {
    key: Vec<Predicate>,
    value: OnceLock<T>,
    rest: Shelf<T>,
}

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Shelf(OnceLock::new())
    }
}

impl<T> Shelf<T> {
    fn get_or_init(&self, key: &[Predicate], make: impl FnOnce() -> T) -> &T {
        let new = || Box::new(Slot { key: key.to_vec(), value: OnceLock::new(), rest: Shelf::default() });
        let mut slot = self.0.get_or_init(new);
        while slot.key != key {
            slot = slot.rest.0.get_or_init(new);
        }
        slot.value.get_or_init(make)
    }
}

/// The theory of `base` with further predicates. The shelves own it and its program, for all entries that ask.
pub(super) fn with_further<'s, 'a>(
    base: &Theory,
    predicates: &[Predicate],
    programs: &'a Shelf<Program>,
    theories: &'s Shelf<Theory<'a>>,
) -> &'s Theory<'a> {
    let program = programs.get_or_init(predicates, || {
        let mut program = base.program.clone();
        program.predicates.extend(predicates.iter().cloned());
        program
    });
    theories.get_or_init(predicates, || base.extended(program))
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
    crate::learn::shape::add_worklists(&mut program);
    program
}

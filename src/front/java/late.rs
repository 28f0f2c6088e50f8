//! What some code depends on, and only later code or files show.
//!
//! A translation answers each such question with what the one before has found, and "no" at first. If an answer turns
//! out to be wrong, the program is [translated again](super::opaque::settle).

use std::collections::BTreeSet;

use super::{Loader, TypeId};

/// Something that a program may have anywhere.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trait {
    Lambda,
    /// An enum that implements the interface of this qualified name. A call on an opaque value could run its code.
    EnumBelow(String),
    /// An enum with a `toString` of its own, which that of a generic value could be.
    EnumText,
    /// An enum whose initialisation runs code of the program.
    EnumInitialiser,
    /// Generic values that need not be comparable with each other.
    Incomparable,
    /// A `catch` that takes a `ClassCastException`.
    CaughtCast,
}

#[derive(Clone, Default, PartialEq)]
pub struct Late {
    /// Whether collections count their changes, since a loop over one may have to notice that.
    pub counts_changes: bool,
    /// Those that the program has, of the ones that any code asks for.
    traits: BTreeSet<Trait>,
    /// Qualified classes, each with the name of a method that a subclass has.
    overridden: BTreeSet<(String, String)>,
}

/// What one translation has asked.
#[derive(Default)]
pub struct Questions {
    traits: BTreeSet<Trait>,
    not_overridden: BTreeSet<(TypeId, &'static str)>,
}

impl Loader {
    pub(super) fn program_has(&mut self, it: Trait) -> bool {
        let is_known = self.opaque.late.traits.contains(&it);
        self.findings.questions.traits.insert(it);
        is_known
    }

    /// Whether a subclass has a method of this name, in any file that the program comes to open.
    pub(super) fn is_ever_overridden(&mut self, class: TypeId, method: &'static str) -> bool {
        let is_known =
            self.opaque.late.overridden.contains(&(self.types[class].qualified.clone(), method.into()));
        // Classes extend `Object` without saying so.
        if is_known || self.is_root(class) || self.is_overridden(class, method) {
            return true;
        }
        self.findings.questions.not_overridden.insert((class, method));
        false
    }

    /// Whether a value of this type may be the object of a lambda.
    pub(super) fn may_be_lambda(&mut self, class: TypeId) -> bool {
        (self.types[class].is_interface() || self.is_root(class)) && self.program_has(Trait::Lambda)
    }

    /// Finds the answers. Loops must not be procedures yet.
    pub(super) fn find_late_facts(&mut self) {
        let mut late = self.opaque.late.clone();
        late.counts_changes |= self.may_change_during_walk();
        let Questions { traits, not_overridden } = std::mem::take(&mut self.findings.questions);
        late.traits.extend(traits.into_iter().filter(|it| self.shows(it)));
        for (class, method) in not_overridden {
            if self.is_overridden(class, method) {
                late.overridden.insert((self.types[class].qualified.clone(), method.into()));
            }
        }
        self.findings.late = late;
    }

    fn shows(&mut self, it: &Trait) -> bool {
        match it {
            Trait::Lambda => self.has_lambdas(),
            Trait::EnumBelow(interface) => self.has_enum(|loader, class| {
                loader.lineage(class).iter().any(|&above| loader.types[above].qualified == *interface)
            }),
            Trait::EnumText => self.has_enum(|loader, class| loader.has_own_text(class)),
            Trait::EnumInitialiser => {
                self.has_enum(|loader, class| !loader.is_plain_enum(class) || loader.has_static_code(class))
            }
            Trait::Incomparable => self.mixing.may_be_incomparable(),
            Trait::CaughtCast => self.mixing.catches_casts,
        }
    }

    fn has_enum(&mut self, test: impl Fn(&mut Loader, TypeId) -> bool) -> bool {
        self.types
            .indices()
            .any(|class| self.types[class].is_enum() && !self.is_library(class) && test(self, class))
    }
}

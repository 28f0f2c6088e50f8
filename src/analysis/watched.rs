//! Analyses with the user's rules: the stock predicates that they name, and the warnings about them.

use super::attempt::Attempt;
use super::shared::Shared;
use super::{Analysis, Options};
use crate::ir::{ProcId, Program};

impl Shared<'_> {
    /// The attempts on an entry, with a warning for each fault that the user's rules show in them.
    pub fn attempt_watched(&self, entry: ProcId) -> Vec<Attempt> {
        if !self.options.rules.has_user_files() {
            return self.attempt_all(entry);
        }
        let options = &Options { rules: self.options.rules.watched(), ..self.options.clone() };
        let mut attempts = Shared {
            options,
            theory: self.theory,
            extended: &|| (self.extended)(),
            further: &|predicates| (self.further)(predicates),
        }
        .attempt_all(entry);
        if let Some(first) = attempts.first_mut() {
            first.warnings.extend(options.rules.warnings(self.program()));
        }
        attempts
    }
}

impl Analysis {
    /// Makes what was learned for `analysed` speak of `base`, which lacks its last predicates. Those come first
    /// among the learned ones, so every predicate keeps its number, and an annotated copy defines them.
    pub(super) fn for_base(mut self, base: &Program, analysed: &Program) -> Analysis {
        let added = &analysed.predicates.raw[base.predicates.len()..];
        for (_, learned) in &mut self.learned {
            learned.predicates.splice(0..0, added.iter().cloned());
        }
        self
    }
}

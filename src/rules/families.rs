//! The families of stock rules, each a file of `rules/`. One can be left out to measure what it contributes.

use super::compiled::{Compiled, STOCK};
use super::set::{Evaluator, RuleSet};

/// The family of `rules/predicates.rs`, which derives `instance` and the relations that go with it.
const PREDICATES: &str = "predicates";

fn family_of(file: &Compiled) -> &'static str {
    file.name.trim_end_matches(".dl")
}

impl RuleSet {
    /// The name of each family, in alphabetical order.
    pub(crate) fn families() -> Vec<&'static str> {
        let mut families: Vec<&str> = STOCK.iter().map(family_of).chain([PREDICATES]).collect();
        families.sort_unstable();
        families
    }

    /// The message for a name that no family has.
    pub(crate) fn unknown_family(name: &str) -> String {
        format!("unknown family of rules `{name}`; the families are {}", RuleSet::families().join(", "))
    }

    /// Drops the rules of a family. Its relations stay declared, so that other files still load.
    pub(crate) fn drop_family(&mut self, family: &str) -> Result<(), String> {
        if !RuleSet::families().contains(&family) {
            return Err(RuleSet::unknown_family(family));
        }
        if family == PREDICATES {
            self.derives_instances = false;
        }
        self.strata.retain(|stratum| match stratum.evaluator {
            Evaluator::Ascent(file) => family_of(file) != family,
            Evaluator::Datafrog(_) => true,
        });
        Ok(())
    }
}

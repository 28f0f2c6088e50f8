//! Holds the names that rules look for against those of a program. A rule with a wrong name is merely empty.

use std::collections::BTreeSet;

use super::RuleSet;
use super::{Base, RelationId};
use crate::front::Diagnostic;
use crate::ir::Program;
use crate::ir::print::{class_name, predicate_name};

impl RuleSet {
    /// A warning for each predicate, parameter, class or field that a rule names and `program` does not have.
    pub(crate) fn absent_names(&self, program: &Program) -> Vec<String> {
        let mut warnings = Vec::new();
        for (relation, name, origin) in self.names_sought() {
            let is_among = |bases: &[Base]| bases.iter().any(|&base| relation == RelationId::from(base));
            let (what, known): (_, BTreeSet<String>) = if is_among(&[Base::Instance]) {
                (
                    "predicate",
                    program.predicates.indices().map(|pred| predicate_name(program, pred)).collect(),
                )
            } else if is_among(&[Base::Argument, Base::AtLeast, Base::AtMost, Base::Link]) {
                let params = program.predicates.iter().flat_map(|pred| pred.params());
                ("parameter", params.map(|param| param.name.clone()).collect())
            } else if is_among(&[Base::Field, Base::Data]) {
                let fields = program.classes.iter().flat_map(|class| &class.fields);
                ("field", fields.map(|field| field.name.clone()).collect())
            } else if is_among(&[Base::Cell]) {
                ("class", program.classes.indices().map(|class| class_name(program, class)).collect())
            } else {
                continue;
            };
            if known.contains(name) {
                continue;
            }
            let Diagnostic { path, line, .. } = origin.error("");
            let warning = format!(
                "{}:{line}: the program has no {what} `{name}`, so no row matches{}",
                path.display(),
                offer(name, &known)
            );
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}

/// The end of a message about a name that is not known: what was meant, or else what there is.
pub fn offer(name: &str, known: &BTreeSet<String>) -> String {
    const SHOWN: usize = 12;
    // A stock predicate has the name of its class after its own.
    let longer: Vec<_> = known.iter().filter(|other| other.starts_with(&format!("{name}_"))).collect();
    let listed = |names: Vec<&String>| names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>();
    if !longer.is_empty() {
        format!("; write {}", listed(longer).join(" or "))
    } else if (1..=SHOWN).contains(&known.len()) {
        format!("; it has {}", listed(known.iter().collect()).join(", "))
    } else {
        String::new()
    }
}

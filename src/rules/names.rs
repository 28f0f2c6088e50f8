//! Holds the names that rules look for against those of a program. A rule with a wrong name is merely empty.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::relations::{Base, RelationId};
use super::set::RuleSet;
use crate::front::stock::Library;
use crate::front::{called_in, suggestion};
use crate::ir::print::{class_name, predicate_name};
use crate::ir::{Decl, Program};

/// The most names that a warning lists.
const SHOWN: usize = 12;

/// The base relations that have a column of names from the program.
const NAMING: [Base; 9] = [
    Base::Instance,
    Base::Argument,
    Base::AtLeast,
    Base::AtMost,
    Base::Link,
    Base::Field,
    Base::Data,
    Base::Cell,
    Base::Variable,
];

impl RuleSet {
    /// The program with the stock predicates that a meaning or a rule names, after its own.
    pub(crate) fn with_named_predicates<'p>(&self, base: &'p Program) -> Cow<'p, Program> {
        let meanings = self.features.iter().filter_map(|feature| feature.meaning.as_deref());
        let mut names: BTreeSet<&str> = meanings.flat_map(called_in).collect();
        for (relation, name, _) in self.names_sought() {
            if relation == RelationId::from(Base::Instance) {
                names.insert(name);
            }
        }
        let mut program = Cow::Borrowed(base);
        for name in names {
            let is_own = base.predicates.iter().any(|pred| pred.name == name);
            if !is_own && let Ok(offer) = Library::stock().choose(base, name) {
                offer.define(program.to_mut());
            }
        }
        program
    }

    /// A warning for each predicate, parameter, class or field that a rule names and `program` does not have.
    pub(crate) fn absent_names(&self, program: &Program) -> Vec<String> {
        let mut warnings = Vec::new();
        for (relation, name, origin) in self.names_sought() {
            let Some(base) = NAMING.into_iter().find(|&base| relation == RelationId::from(base)) else {
                continue;
            };
            let Some(fault) = fault(program, base, name) else { continue };
            let warning = origin.warning(&fault);
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}

/// Why no row of `base` can have this name, if none can.
fn fault(program: &Program, base: Base, name: &str) -> Option<String> {
    let fields = || program.classes.iter().flat_map(|class| &class.fields);
    let params = || program.predicates.iter().flat_map(|pred| pred.params());
    let classes = || program.classes.indices().map(|class| class_name(program, class));
    match base {
        Base::Instance => {
            let known = program.predicates.indices().map(|pred| predicate_name(program, pred)).collect();
            let fault = unknown("predicate", name, &known)?;
            // A table has a stock predicate under its full name.
            Some(match Library::stock().choose(program, name) {
                Ok(offer) => format!("{}; write `{}`", no_such("predicate", name), offer.name(program)),
                Err(_) => fault,
            })
        }
        Base::Field => misplaced("field", name, fields(), true, "data"),
        Base::Data => misplaced("field", name, fields(), false, "field"),
        Base::Link => misplaced("parameter", name, params(), true, "argument"),
        Base::Argument | Base::AtLeast | Base::AtMost => {
            misplaced("parameter", name, params(), false, "link")
        }
        Base::Variable => {
            let others = ["int", "boolean", "Object"].map(String::from);
            unknown("type", name, &classes().chain(others).collect())
        }
        _ => unknown("class", name, &classes().collect()),
    }
}

/// The fault of a name in a relation that has only references, or only the rest. `other` is the opposite relation.
fn misplaced<'p>(
    what: &str,
    name: &str,
    decls: impl Iterator<Item = &'p Decl>,
    wants_reference: bool,
    other: &str,
) -> Option<String> {
    let (fitting, others): (Vec<&Decl>, Vec<&Decl>) =
        decls.partition(|decl| decl.ty.is_ref() == wants_reference);
    let fault = unknown(what, name, &fitting.iter().map(|decl| decl.name.clone()).collect())?;
    if others.iter().any(|decl| decl.name == name) {
        let kind = if wants_reference { "no reference" } else { "a reference" };
        return Some(format!(
            "the {what} `{name}` is {kind}, so no row matches; it is in the relation `{other}`"
        ));
    }
    Some(fault)
}

/// The fault of a name that is not `known`, with what was meant or else what there is.
fn unknown(what: &str, name: &str, known: &BTreeSet<String>) -> Option<String> {
    if known.contains(name) {
        return None;
    }
    let mut hint = suggestion(name, known.iter().map(String::as_str));
    if hint.is_empty() && (1..=SHOWN).contains(&known.len()) {
        let names: Vec<String> = known.iter().map(|name| format!("`{name}`")).collect();
        hint = format!("; this relation has {}", names.join(", "));
    }
    Some(no_such(what, name) + &hint)
}

fn no_such(what: &str, name: &str) -> String {
    format!("the program has no {what} `{name}`, so no row matches")
}

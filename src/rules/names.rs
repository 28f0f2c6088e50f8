//! Holds the names that rules look for against those of a program. A rule with a wrong name is merely empty.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::relations::{Base, RelationId};
use super::set::RuleSet;
use crate::front::stock::Library;
use crate::front::{called_in, suggestion};
use crate::ir::print::{class_name, predicate_name, type_name};
use crate::ir::{Decl, Program, Type};

/// The most names that a warning lists.
const SHOWN: usize = 12;

/// The base relations that have a column of names from the program.
const NAMING: [Base; 12] = [
    Base::Instance,
    Base::Argument,
    Base::AtLeast,
    Base::AtMost,
    Base::Link,
    Base::Field,
    Base::Data,
    Base::Cell,
    Base::Variable,
    Base::Element,
    Base::ElementCell,
    Base::ElementCount,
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
    let parameter = |wanted: &[&str]| misplaced("parameter", name, params(), wanted, parameter_relation);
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
        Base::Field => misplaced("field", name, fields(), &["field"], field_relation),
        Base::Data => misplaced("field", name, fields(), &["data"], field_relation),
        Base::Link => parameter(&["link"]),
        Base::Argument | Base::AtLeast | Base::AtMost => parameter(&["argument"]),
        Base::Element => parameter(&["element"]),
        Base::ElementCell => parameter(&["element_cell"]),
        Base::ElementCount => parameter(&["element", "element_cell"]),
        Base::Variable => {
            let others = ["int", "boolean", "Object"].map(String::from);
            let collections = params().filter(|param| param.ty.collection().is_some());
            let collections = collections.map(|param| type_name(program, param.ty));
            unknown("type", name, &classes().chain(others).chain(collections).collect())
        }
        _ => unknown("class", name, &classes().collect()),
    }
}

fn field_relation(ty: Type) -> &'static str {
    if ty.is_ref() { "field" } else { "data" }
}

fn parameter_relation(ty: Type) -> &'static str {
    match ty {
        Type::Ref(_) => "link",
        Type::Collection(collection) if collection.element.ty().is_ref() => "element_cell",
        Type::Collection(_) => "element",
        Type::Int | Type::Bool | Type::Opaque => "argument",
    }
}

/// The fault of a name that is looked for in the relations `wanted`. `relation` says which one has each type.
fn misplaced<'p>(
    what: &str,
    name: &str,
    decls: impl Iterator<Item = &'p Decl>,
    wanted: &[&str],
    relation: fn(Type) -> &'static str,
) -> Option<String> {
    let (fitting, others): (Vec<&Decl>, Vec<&Decl>) =
        decls.partition(|decl| wanted.contains(&relation(decl.ty)));
    let fault = unknown(what, name, &fitting.iter().map(|decl| decl.name.clone()).collect())?;
    if let Some(decl) = others.iter().find(|decl| decl.name == name) {
        let other = relation(decl.ty);
        let kind = match other {
            "field" | "link" => "a reference",
            "element" => "a collection of values",
            "element_cell" => "a collection of references",
            _ if wanted.contains(&"field") || wanted.contains(&"link") => "no reference",
            _ => "no collection",
        };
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

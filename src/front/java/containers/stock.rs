//! Reads stock/Collections.contracts.

use std::sync::LazyLock;

use super::Family;
use crate::front::java::syntax::{self, Syntax};
use crate::front::spec::ast::{Clause, ClauseKind, Term};
use crate::front::spec::comments;
use crate::ir::FileId;

const TEXT: &str = include_str!("../../../../stock/Collections.contracts");

/// The name under which constructors are listed.
pub const NEW: &str = "<init>";

pub static CLASSES: LazyLock<Vec<Specified>> = LazyLock::new(read);

/// A class or interface with its contracts.
pub struct Specified {
    pub name: String,
    parents: Vec<String>,
    pub methods: Vec<Operation>,
}

pub struct Operation {
    pub name: String,
    pub params: Vec<(Takes, String)>,
    pub cases: Vec<Case>,
}

/// What a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Number,
    Element,
    /// An element that is compared with the others.
    Key,
    /// A value of a map.
    Value,
    /// Another container.
    Sequence,
}

#[derive(Default)]
pub struct Case {
    pub requires: Option<Term>,
    pub ensures: Option<Term>,
    pub throws: Option<String>,
}

/// The class of this simple name, and then those above it.
fn lineage(name: &str) -> Vec<&'static Specified> {
    let Some(class) = CLASSES.iter().find(|class| class.name == name) else { return Vec::new() };
    [class].into_iter().chain(class.parents.iter().flat_map(|parent| lineage(parent))).collect()
}

/// Whether the contracts of `above` hold of each object of `class`.
pub fn is_below(class: &str, above: &str) -> bool {
    lineage(class).iter().any(|it| it.name == above)
}

pub fn family(class: &str) -> Option<Family> {
    Some(match lineage(class).last()?.name.as_str() {
        "Set" => Family::Set,
        "Map" => Family::Map,
        "PriorityQueue" => Family::Bag,
        _ => Family::Sequence,
    })
}

/// Whether the class keeps its elements in order, and so compares them.
pub fn is_sorted(class: &str) -> bool {
    matches!(class, "TreeSet" | "TreeMap" | "PriorityQueue")
}

/// Whether its iterators throw once they notice a change, as those of all lists do.
pub fn is_list(class: &str) -> bool {
    is_below(class, "List") || class == "Stack"
}

/// The operations of this name, the nearest first.
pub fn operations(class: &str, name: &str) -> Vec<&'static Operation> {
    let all = lineage(class).into_iter().flat_map(|class| &class.methods);
    all.filter(|operation| operation.name == name).collect()
}

fn read() -> Vec<Specified> {
    let parsed = syntax::parse(FileId::new(0), TEXT).expect("the stock is Java");
    let annotations = comments::annotations(TEXT, &parsed.comments).expect("the stock's contracts parse");
    let clauses = |member: &Syntax| {
        annotations.iter().find(|it| it.before == member.start()).map_or(&[][..], |it| &it.clauses)
    };
    let mut classes = Vec::new();
    for node in parsed.root.parts() {
        let lists = node.parts().filter_map(|part| part.of_kind("type_list"));
        classes.push(Specified {
            name: node.get("name").text().into(),
            parents: lists.flat_map(|list| list.parts()).filter_map(|parent| parent.dotted()).collect(),
            methods: node.get("body").parts().map(|member| operation(member, clauses(member))).collect(),
        });
    }
    classes
}

fn operation(member: &Syntax, clauses: &[Clause]) -> Operation {
    let mut params = Vec::new();
    for param in member.get("parameters").parts() {
        let takes = match param.get("type").text() {
            "int" => Takes::Number,
            "E" => Takes::Element,
            "V" => Takes::Value,
            "Object" => Takes::Key,
            _ => Takes::Sequence,
        };
        params.push((takes, param.get("name").text().into()));
    }
    let mut cases = Vec::new();
    for group in clauses.split(|clause| matches!(clause.kind, ClauseKind::Also)) {
        let mut case = Case::default();
        for clause in group {
            match &clause.kind {
                ClauseKind::Requires(formula) => case.requires = Some(formula.clone()),
                ClauseKind::Ensures { formula, .. } => case.ensures = Some(formula.clone()),
                ClauseKind::Signals { class, .. } => case.throws = Some(class.text.clone()),
                other => unreachable!("the stock has no clause such as {other:?}"),
            }
        }
        cases.push(case);
    }
    let name = if member.kind == "constructor_declaration" { NEW } else { member.get("name").text() };
    Operation { name: name.into(), params, cases }
}

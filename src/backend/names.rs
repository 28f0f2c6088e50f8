//! Names that are distinct, and that the target reads as nothing but names.
//!
//! A name from the source loses its underscores. So it meets none of the names that the verifiers make up,
//! and none of those that an export makes by adding an underscore and a suffix.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::plan::Unit;
use crate::ir::{ClassId, Decl, Expr, FieldId, LogicalId, Program, Type};

/// HIP takes the first for a prime. The others would look like a verdict in a verifier's output.
const MISREAD: [&str; 7] = ["PRMD", "FAIL", "Fail", "SUCCESS", "Exception", "Error", "ERROR"];

#[derive(Clone)]
pub struct Names {
    taken: BTreeSet<String>,
}

impl Names {
    /// The reserved words are separated by white space.
    pub fn avoiding(reserved: &str) -> Names {
        Names { taken: reserved.split_whitespace().map(String::from).collect() }
    }

    /// A new name like `wanted`, which ends in `suffix`.
    pub fn with_suffix(&mut self, wanted: &str, suffix: &str) -> String {
        let stem = plain(wanted);
        let (mut name, mut number) = (format!("{stem}{suffix}"), 0);
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}{number}{suffix}");
        }
        name
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        self.with_suffix(wanted, "")
    }
}

/// ASCII letters and digits, with a letter first.
fn plain(name: &str) -> String {
    let mut plain = String::new();
    for word in name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        let (first, rest) = word.split_at(usize::from(!plain.is_empty()));
        plain = format!("{plain}{}{rest}", first.to_ascii_uppercase());
    }
    if !plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
        plain.insert(0, if name.starts_with('$') { 't' } else { 'v' });
    }
    MISREAD.iter().fold(plain, |plain, word| plain.replace(word, &word.to_ascii_lowercase()))
}

/// The names of the classes that an export needs, and of their fields.
pub struct Layout {
    pub classes: BTreeMap<ClassId, (String, IndexVec<FieldId, String>)>,
}

impl Layout {
    /// Names the classes among `types` and all that their fields lead to. With `shared_fields`, fields
    /// have the same name space as everything else. An array gets no field, since a task only passes it around.
    pub fn new(program: &Program, types: Vec<Type>, names: &mut Names, shared_fields: bool) -> Layout {
        let used = super::classes::needed(program, types);
        let named: Vec<_> = used.iter().map(|&id| (id, names.fresh(&program.classes[id].name))).collect();
        let with_fields = |(id, name): (ClassId, String)| {
            let mut own = names.clone();
            let names = if shared_fields { &mut *names } else { &mut own };
            let fields = program.classes[id].fields.iter().filter(|field| field.ty.collection().is_none());
            (id, (name, fields.map(|field| names.fresh(&field.name)).collect()))
        };
        Layout { classes: named.into_iter().map(with_fields).collect() }
    }

    pub fn class(&self, class: ClassId) -> &str {
        &self.classes[&class].0
    }

    pub fn field(&self, class: ClassId, field: FieldId) -> &str {
        &self.classes[&class].1[field]
    }
}

/// The text and type of the variables of one declaration. A logical variable gets its name when it is
/// first written.
#[derive(Clone)]
pub struct Scope {
    names: Names,
    texts: BTreeMap<Expr, String>,
    vars: Vec<Type>,
    pub logicals: IndexVec<LogicalId, Decl>,
}

impl Scope {
    pub fn new(names: &Names, logicals: &IndexVec<LogicalId, Decl>) -> Scope {
        Scope { names: names.clone(), texts: BTreeMap::new(), vars: Vec::new(), logicals: logicals.clone() }
    }

    /// The scope of a procedure's own variables.
    pub fn of(names: &Names, unit: &Unit) -> Scope {
        let mut scope = Scope::new(names, &IndexVec::new());
        scope.vars = unit.vars.iter().map(|decl| decl.ty).collect();
        for var in [&unit.params[..], &unit.outs, &unit.locals()].concat() {
            scope.texts.insert(Expr::Var(var), scope.names.fresh(&unit.vars[var].name));
        }
        scope
    }

    /// This scope with a table of logical variables.
    pub fn with(&self, logicals: &IndexVec<LogicalId, Decl>) -> Scope {
        Scope { logicals: logicals.clone(), ..self.clone() }
    }

    pub fn fresh(&mut self, name: &str) -> String {
        self.names.fresh(name)
    }

    /// A new logical variable.
    pub fn declare(&mut self, name: &str, ty: Type) -> Expr {
        Expr::Logical(self.logicals.push(Decl::new(name, ty)))
    }

    /// From now on, the variable is written as `text`.
    pub fn define(&mut self, variable: &Expr, text: impl Into<String>) {
        self.texts.insert(variable.clone(), text.into());
    }

    /// The text of a `Var` or a `Logical`.
    pub fn text(&mut self, variable: &Expr) -> String {
        let wanted = if let Expr::Logical(logical) = variable { &self.logicals[*logical].name } else { "" };
        self.texts.entry(variable.clone()).or_insert_with(|| self.names.fresh(wanted)).clone()
    }

    /// The type of a `Var` or a `Logical`.
    pub fn type_of(&self, variable: &Expr) -> Option<Type> {
        match variable {
            Expr::Var(var) => Some(self.vars[var.index()]),
            Expr::Logical(logical) => Some(self.logicals[*logical].ty),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_plain_and_distinct() {
        let mut names = Names::avoiding("data res");
        let wanted =
            ["data", "data1", "res", "flted_12", "x'", "x", "$3", "_", "größe", "xPRMD", "FAIL", "\\result"];
        let given = wanted.map(|name| names.fresh(name)).join(" ");
        assert_eq!(given, "data1 data11 res1 flted12 x x1 t3 v grE xprmd fail result");
        assert_eq!([names.with_suffix("x", "_loop"), names.with_suffix("x", "_loop")], ["x_loop", "x1_loop"]);
    }
}

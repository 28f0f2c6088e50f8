//! The declarations of a file that have been read so far, and how to look them up.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::foreign;
use super::types::{Knowledge, Slot, Types};
use crate::front::spec::ast::{Place, Word};
use crate::front::spec::{Mistake, mistake};
use crate::ir::{ClassId, Decl, FieldId, FileId, PredId, ProcId, Program, Span, Type};

#[derive(Clone, Default)]
pub struct Signature {
    pub result: Option<Decl>,
    /// The written parameters, each with whether it is passed by reference.
    pub params: Vec<(Decl, bool)>,
    /// The indices of the globals that it or a callee uses. They follow the written parameters, and those
    /// that may be assigned are passed by reference.
    pub globals: BTreeMap<usize, bool>,
    /// Why it cannot be called: its header or its contract could not be read.
    pub unreadable: Option<Mistake>,
}

/// What is known of the file so far.
#[derive(Default)]
pub struct Unit<'s> {
    pub text: &'s str,
    pub line_ends: Vec<usize>,
    pub program: Program,
    pub types: Types,
    pub classes: BTreeMap<String, ClassId>,
    pub predicates: BTreeMap<String, PredId>,
    /// The root's comes first.
    pub parameter_types: IndexVec<PredId, Vec<Slot>>,
    pub globals: Vec<Decl>,
    pub signatures: IndexVec<ProcId, Signature>,
    pub overloads: BTreeMap<String, Vec<ProcId>>,
    /// For each name, the offsets at which it may be assigned, in order.
    pub assignments: BTreeMap<String, Vec<usize>>,
    /// The names whose declarations are left out, each with the reason.
    pub foreign: BTreeMap<String, String>,
}

impl<'s> Unit<'s> {
    pub fn written(&self, at: Place) -> &'s str {
        self.text.get(at.start..at.end).unwrap_or_default()
    }

    pub fn span(&self, at: Place) -> Span {
        let line = self.line_ends.partition_point(|&end| end < at.start) + 1;
        Span { file: FileId::new(0), start: at.start as u32, end: at.end as u32, line: line as u32 }
    }

    pub fn warn(&mut self, at: Place, message: String) {
        self.program.warnings.push((self.span(at), message));
    }

    pub fn type_named(&self, name: &Word) -> Result<Type, Mistake> {
        let text = name.text.as_str();
        match (text, self.classes.get(text)) {
            ("int", _) => Ok(Type::Int),
            ("bool", _) => Ok(Type::Bool),
            (_, Some(class)) => Ok(Type::Ref(*class)),
            _ => match self.foreign.get(text).map(String::as_str).or(foreign::built_in(text)) {
                Some(reason) => mistake(name.at, reason),
                None => mistake(name.at, format!("the undeclared type or predicate `{text}`")),
            },
        }
    }

    pub fn declare(&self, ty: &Word, name: &str) -> Result<Decl, Mistake> {
        if name.ends_with('\'') || name == "res" {
            return mistake(ty.at, format!("a declaration of the reserved name `{name}`"));
        }
        Ok(Decl { written: ty.text.clone(), ..Decl::new(name, self.type_named(ty)?) })
    }

    pub fn field(&self, class: ClassId, name: &Word) -> Result<FieldId, Mistake> {
        let class = &self.program.classes[class];
        let missing =
            || mistake(name.at, format!("a type error: `{}` has no field `{}`", class.name, name.text));
        class.fields.position(|field| field.name == name.text).map_or_else(missing, Ok)
    }

    pub fn clash(&self, at: Place, wanted: Knowledge, found: Knowledge) -> Mistake {
        let [wanted, found] = [wanted, found].map(|knowledge| match knowledge {
            Knowledge::Is(Type::Int) => "`int`".into(),
            Knowledge::Is(Type::Bool) => "`bool`".into(),
            Knowledge::Is(Type::Ref(class)) => format!("`{}`", self.program.classes[class].name),
            Knowledge::Bag(_) => "a bag".into(),
            Knowledge::Element => "an integer or a reference".into(),
            _ => "a reference".to_owned(),
        });
        Mistake { at, message: format!("a type error: expected {wanted}, found {found}") }
    }
}

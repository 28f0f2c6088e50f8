//! HIP's `.ss` language to IR.
//!
//! A file is refused only if it cannot be cut into declarations. A declaration that cannot be read, be it for a
//! feature that is not modelled or for an error, leaves undecided just the procedures that need it.

mod ast;
mod check;
mod contract;
mod declarations;
mod expression;
mod foreign;
mod formula;
mod learned;
mod lexer;
mod parse;
mod procedure;
mod signature;
mod split;
mod statement;
mod types;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/hip.rs"
);

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use index_vec::IndexVec;

use super::spec::ast::{Place, Word};
use super::spec::{Mistake, mistake};
use super::{Diagnostic, loops};
use crate::ir::{
    ClassId, Decl, Expr, FieldId, FileId, Language, PredId, ProcId, Program, SourceFile, Span, Type,
};
use signature::Signature;
use split::{Declaration, Kind};
use types::{Knowledge, Slot, Types};

/// The program in `text`, with its loops lowered.
pub fn load(path: &Path, text: &str) -> Result<Program, Diagnostic> {
    let refuse = |Mistake { at, message }| Diagnostic::in_text(path, text, at.start..at.end, message);
    let mut program = translate(text).map_err(refuse)?;
    program.files.push(SourceFile { path: path.into(), language: Language::Hip, text: text.into() });
    program.warnings.sort();
    program.warnings.dedup();
    Ok(program)
}

fn translate(text: &str) -> Result<Program, Mistake> {
    let (tokens, comments) = lexer::tokens(text)?;
    let declarations = split::declarations(text, &tokens)?;
    let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let mut unit = Unit { text, line_ends, ..Unit::default() };
    unit.check_names(&declarations)?;
    unit.foreign_declarations(&declarations);
    unit.data_types(&declarations);
    unit.global_variables(&declarations);
    unit.views(&declarations);
    unit.lemmas(&declarations);
    let sources = unit.signatures(&declarations);
    let written = unit.procedures(&sources);
    loops::lower(&mut unit.program, &written);
    unit.learned(&tokens, &comments);
    Ok(unit.program)
}

/// What is known of the file so far.
#[derive(Default)]
struct Unit<'s> {
    text: &'s str,
    line_ends: Vec<usize>,
    program: Program,
    types: Types,
    classes: BTreeMap<String, ClassId>,
    predicates: BTreeMap<String, PredId>,
    /// The root's comes first.
    parameter_types: IndexVec<PredId, Vec<Slot>>,
    globals: Vec<Decl>,
    signatures: IndexVec<ProcId, Signature>,
    overloads: BTreeMap<String, Vec<ProcId>>,
    /// For each name, the offsets at which it may be assigned, in order.
    assignments: BTreeMap<String, Vec<usize>>,
    /// The names whose declarations are left out, each with the reason.
    foreign: BTreeMap<String, String>,
}

impl<'s> Unit<'s> {
    fn written(&self, at: Place) -> &'s str {
        self.text.get(at.start..at.end).unwrap_or_default()
    }

    fn span(&self, at: Place) -> Span {
        let line = self.line_ends.partition_point(|&end| end < at.start) + 1;
        Span { file: FileId::new(0), start: at.start as u32, end: at.end as u32, line: line as u32 }
    }

    fn warn(&mut self, at: Place, message: String) {
        self.program.warnings.push((self.span(at), message));
    }

    /// Data types and predicates share their names.
    fn check_names(&self, declarations: &[Declaration]) -> Result<(), Mistake> {
        let named =
            declarations.iter().filter(|declaration| matches!(declaration.kind, Kind::Data | Kind::View));
        let words: Vec<Word> =
            named.map(|d| Word { text: self.written(d.name).into(), at: d.name }).collect();
        check_distinct(&words)
    }

    fn type_named(&self, name: &Word) -> Result<Type, Mistake> {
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

    fn declare(&self, ty: &Word, name: &str) -> Result<Decl, Mistake> {
        if name.ends_with('\'') || name == "res" {
            return mistake(ty.at, format!("a declaration of the reserved name `{name}`"));
        }
        Ok(Decl { written: ty.text.clone(), ..Decl::new(name, self.type_named(ty)?) })
    }

    fn field(&self, class: ClassId, name: &Word) -> Result<FieldId, Mistake> {
        let class = &self.program.classes[class];
        let missing =
            || mistake(name.at, format!("a type error: `{}` has no field `{}`", class.name, name.text));
        class.fields.position(|field| field.name == name.text).map_or_else(missing, Ok)
    }

    fn clash(&self, at: Place, wanted: Knowledge, found: Knowledge) -> Mistake {
        let [wanted, found] = [wanted, found].map(|knowledge| match knowledge {
            Knowledge::Is(Type::Int) => "`int`".into(),
            Knowledge::Is(Type::Bool) => "`bool`".into(),
            Knowledge::Is(Type::Ref(class)) => format!("`{}`", self.program.classes[class].name),
            _ => "a reference".to_owned(),
        });
        Mistake { at, message: format!("a type error: expected {wanted}, found {found}") }
    }
}

fn integer(digits: &str, at: Place) -> Result<Expr, Mistake> {
    digits.parse().map(Expr::Int).or_else(|_| mistake(at, "an integer that does not fit in 64 bits"))
}

fn negative(expr: Expr) -> Expr {
    match expr {
        Expr::Int(value) if value != i64::MIN => Expr::Int(-value),
        _ => Expr::Neg(Box::new(expr)),
    }
}

fn check_count(name: &Word, wanted: usize, found: usize) -> Result<(), Mistake> {
    if wanted == found {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    mistake(name.at, format!("a type error: `{}` takes {wanted} argument{plural}, not {found}", name.text))
}

fn check_distinct<'w>(names: impl IntoIterator<Item = &'w Word>) -> Result<(), Mistake> {
    let mut seen = BTreeSet::new();
    match names.into_iter().find(|name| !seen.insert(&name.text)) {
        Some(name) => mistake(name.at, format!("a second declaration of `{}`", name.text)),
        None => Ok(()),
    }
}

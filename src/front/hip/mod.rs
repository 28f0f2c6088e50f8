//! HIP's `.ss` language to IR.
//!
//! A file is refused only if it cannot be cut into declarations. A declaration that cannot be read, be it for a
//! feature that is not modelled or for an error, leaves undecided just the procedures that need it.

mod ast;
mod bags;
mod check;
mod contract;
mod declarations;
mod enclosing;
mod expression;
mod foreign;
mod formula;
mod learned;
mod lexer;
mod logicals;
mod parse;
mod procedure;
mod signature;
mod specified;
mod split;
mod statement;
mod types;
mod unit;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/hip.rs"
);

use std::collections::BTreeSet;
use std::path::Path;

use super::spec::ast::{Place, Word};
use super::spec::{Mistake, mistake};
use super::{Diagnostic, loops};
use crate::ir::{Expr, Language, Program, SourceFile};
use split::{Declaration, Kind};
use unit::Unit;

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

impl Unit<'_> {
    /// Data types and predicates share their names.
    fn check_names(&self, declarations: &[Declaration]) -> Result<(), Mistake> {
        let named =
            declarations.iter().filter(|declaration| matches!(declaration.kind, Kind::Data | Kind::View));
        let words: Vec<Word> =
            named.map(|d| Word { text: self.written(d.name).into(), at: d.name }).collect();
        check_distinct(&words)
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

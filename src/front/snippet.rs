//! Formulas that stand outside any source file, such as the meaning of a feature.

use index_vec::IndexVec;

use super::spec::ast::{Clause, ClauseKind, Place, Term, Word};
use super::spec::{Checker, FUNCTIONS, Logicals, Mistake, Scope, clauses, mistake, suggestion};
use super::stock::Library;
use crate::ir::{Assertion, Decl, Expr, LogicalId, PredId, Program, Type};

/// A formula over the classes and predicates of `program`, with `given` as its first logical variables.
pub fn formula(program: &Program, given: IndexVec<LogicalId, Decl>, text: &str) -> Result<Assertion, String> {
    let mut logicals = Logicals::default();
    (logicals.visible, logicals.decls) = (given.indices().collect(), given);
    let mut checker = Checker { scope: &mut Finished(program), variables: &[], logicals: &mut logicals };
    let formula = checker.formula(&parse(text)?).map_err(|objection| Mistake::from(objection).message)?;
    Ok(Assertion { logicals: logicals.decls, formula })
}

/// Says what is wrong with the syntax of a formula, if anything is.
pub fn check_formula(text: &str) -> Result<(), String> {
    parse(text).map(drop)
}

/// The names before the opening brackets of a formula: its predicates, and its functions without a backslash.
pub fn called_in(text: &str) -> impl Iterator<Item = &str> {
    let starts = text.match_indices('(').map(|(at, _)| text[..at].trim_end());
    starts
        .filter_map(|start| start.rsplit(|c: char| !c.is_alphanumeric() && c != '_' && c != '\\').next())
        .filter(|name| !name.is_empty() && !name.starts_with('\\'))
}

/// What is wrong with the first name in a formula that is neither a predicate of `program` nor a function.
pub fn unknown_predicate(program: &Program, text: &str) -> Option<String> {
    let mut scope = Finished(program);
    for name in called_in(text).filter(|name| !FUNCTIONS.contains(name)) {
        let word = Word { text: name.into(), at: Place { start: 0, end: 0 } };
        if let Err(Mistake { message, .. }) = scope.predicate_named(&word) {
            let hint = suggestion(name, scope.predicate_names().iter().map(String::as_str).chain(FUNCTIONS));
            return Some(message + &hint);
        }
    }
    None
}

fn parse(text: &str) -> Result<Term, String> {
    let clause = format!("assert {text};");
    let clauses = clauses::parse(&clause, &[Place { start: 0, end: clause.len() }]);
    match <[Clause; 1]>::try_from(clauses.map_err(|mistake| mistake.message)?) {
        Ok([Clause { kind: ClauseKind::Assert(term), .. }]) => Ok(term),
        _ => Err("expected one formula".into()),
    }
}

/// The declarations of a program that has been read.
struct Finished<'p>(&'p Program);

impl Scope for Finished<'_> {
    fn program(&self) -> &Program {
        self.0
    }

    fn type_named(&mut self, name: &Word) -> Result<Type, Mistake> {
        match (name.text.as_str(), self.0.classes.position(|class| class.name == name.text)) {
            (_, Some(class)) => Ok(Type::Ref(class)),
            ("int" | "long", _) => Ok(Type::Int),
            ("boolean", _) => Ok(Type::Bool),
            ("Object", _) => Ok(Type::Opaque),
            _ => mistake(name.at, format!("there is no class `{}`", name.text)),
        }
    }

    fn predicate_named(&mut self, name: &Word) -> Result<PredId, Mistake> {
        if let Some(written) = self.0.predicates.position(|pred| pred.name == name.text) {
            return Ok(written);
        }
        match Library::stock().choose(self.0, &name.text).map(|offer| offer.find(self.0)) {
            Ok(Some(stock)) => Ok(stock),
            Ok(None) => {
                mistake(name.at, format!("the program does not use the stock predicate `{}`", name.text))
            }
            Err(message) => mistake(name.at, message),
        }
    }

    fn predicate_names(&self) -> Vec<String> {
        let own = self.0.predicates.iter().map(|predicate| predicate.name.clone());
        own.chain(Library::stock().names(self.0)).collect()
    }

    fn constant_named(&mut self, _: &str) -> Option<(Expr, Type)> {
        None
    }
}

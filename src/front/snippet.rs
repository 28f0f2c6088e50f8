//! Formulas that stand outside any source file, such as the meaning of a feature.

use index_vec::IndexVec;

use super::spec::ast::{Clause, ClauseKind, Place, Term, Word};
use super::spec::{Checker, Logicals, Mistake, Scope, clauses, mistake};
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
            _ => mistake(name.at, format!("there is no class `{}`", name.text)),
        }
    }

    fn predicate_named(&mut self, name: &Word) -> Result<PredId, Mistake> {
        let found = self.0.predicates.position(|pred| pred.name == name.text);
        found.map_or_else(|| mistake(name.at, format!("there is no predicate `{}`", name.text)), Ok)
    }

    fn constant_named(&mut self, _: &str) -> Option<(Expr, Type)> {
        None
    }
}

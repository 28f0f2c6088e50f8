//! Problems in the SMT-LIB dialect of SL-COMP, as predicates and entailments.

mod cases;
mod formula;
mod script;
mod sexp;
mod sorts;
mod term;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::script::Context;
use self::sexp::{Fault, Outcome};
use super::{Diagnostic, on_large_stack, source};
use crate::ir::{Lemma, Program};

/// The `check-sat` commands that one script may have.
const QUERIES: usize = 1000;

/// A file of declarations, assertions and questions.
pub struct Script {
    /// It has only classes and predicates.
    pub program: Program,
    /// One for each `check-sat`.
    pub queries: Vec<Query>,
}

/// The entailments that are all valid exactly if the assertions have no model, or else the construct that
/// kept them from being read.
pub type Query = Result<Vec<Lemma>, Diagnostic>;

pub fn load(path: &Path) -> Result<Script, Diagnostic> {
    load_text(path, &source::read(path)?)
}

/// The same as [`load`], with `text` in place of what the file at `path` holds.
pub fn load_text(path: &Path, text: &str) -> Result<Script, Diagnostic> {
    let locate = |fault: Fault| Diagnostic::in_text(path, text, fault.at, fault.message);
    let script = on_large_stack(path, || translate(text, locate).map_err(locate))?;
    if script.queries.is_empty() {
        return Err(Diagnostic::of_file(path, "there is no `(check-sat)`, so nothing is asked"));
    }
    Ok(script)
}

/// After a construct that is not supported, commands are only searched for questions.
fn translate(text: &str, locate: impl Fn(Fault) -> Diagnostic) -> Outcome<Script> {
    let commands = sexp::read(text)?;
    let (mut context, mut queries) = (Context::new(), Vec::new());
    let mut obstacle: Option<Diagnostic> = None;
    for command in &commands {
        command.list()?;
        let (name, _) = command.call()?;
        let asks = matches!(name, "check-sat" | "check-sat-assuming");
        let outcome = match name {
            "exit" => break,
            _ if asks && queries.len() == QUERIES => {
                return Err(command.invalid(format!("a script may ask at most {QUERIES} questions")));
            }
            _ if obstacle.is_some() => Ok(()),
            "check-sat" => {
                command.counted(0)?;
                context.entailments(command).map(|entailments| queries.push(Ok(entailments)))
            }
            "check-sat-assuming" => Err(command.unsupported("`check-sat-assuming`")),
            _ => context.execute(command),
        };
        match outcome {
            Err(fault) if fault.unsupported => obstacle = Some(locate(fault)),
            outcome => outcome?,
        }
        queries.extend(obstacle.as_ref().filter(|_| asks).cloned().map(Err));
    }
    Ok(Script { program: context.program(), queries })
}

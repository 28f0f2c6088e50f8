//! Problems in the SMT-LIB dialect of SL-COMP, as predicates and entailments.

mod cases;
mod formula;
mod responses;
mod script;
mod sexp;
mod sorts;
mod term;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::responses::{Responder, UNSUPPORTED};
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
    /// In the order of the commands.
    pub responses: Vec<Response>,
}

/// The line that a command other than `check-sat` prints.
pub struct Response {
    /// How many questions come before it.
    pub after: usize,
    pub text: String,
    /// For `unsupported`: where the command starts, as a line, and its name.
    pub refused: Option<(usize, String)>,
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

/// After a construct that is not supported, nothing more is declared or asserted.
fn translate(text: &str, locate: impl Fn(Fault) -> Diagnostic) -> Outcome<Script> {
    let commands = sexp::read(text)?;
    let (mut context, mut queries) = (Context::new(), Vec::new());
    let (mut responder, mut responses) = (Responder::default(), Vec::new());
    let mut obstacle: Option<Diagnostic> = None;
    let (mut line, mut counted) = (1, 0);
    for command in &commands {
        command.list()?;
        let (name, _) = command.call()?;
        let asks = matches!(name, "check-sat" | "check-sat-assuming");
        let outcome = match name {
            _ if asks && queries.len() == QUERIES => {
                return Err(command.invalid(format!("a script may ask at most {QUERIES} questions")));
            }
            _ if obstacle.is_some() || Responder::handles(name) => Ok(()),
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
        if asks {
            queries.extend(obstacle.clone().map(Err));
        } else if let Some(response) = responder.respond(command)? {
            line += text[counted..command.at.start].matches('\n').count();
            counted = command.at.start;
            let refused = (response == UNSUPPORTED).then(|| (line, name.into()));
            responses.push(Response { after: queries.len(), text: response, refused });
        }
        if name == "exit" {
            break;
        }
    }
    Ok(Script { program: context.program(), queries, responses })
}

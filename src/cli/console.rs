//! Results go to standard output and diagnostics to standard error, in colour only where that is wanted.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anstyle::AnsiColor;

use super::status::Failure;
use crate::front::Diagnostic;
use crate::report::{Problem, printable};

/// Writes results. A reader that has gone away, as `head` does, is not an error.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = anstream::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the results: {error}").into())
        }
        _ => Ok(()),
    }
}

pub fn error(message: impl Display) {
    diagnose("error", AnsiColor::Red, &message);
}

pub fn warning(message: impl Display) {
    diagnose("warning", AnsiColor::Yellow, &message);
}

/// A failure as the outputs other than text give it.
pub fn problem(failure: &Failure) -> Problem {
    match failure.downcast_ref::<Diagnostic>() {
        Some(diagnostic) => diagnostic.into(),
        None => Problem { message: failure.to_string(), ..Problem::default() },
    }
}

/// Writes the document of a command that was asked for JSON and could not read its input.
pub fn print_json_error(failure: &Failure) {
    let document = serde_json::json!({"format": 1, "errors": [problem(failure)]});
    // The failure itself is what the user has to hear of.
    _ = print(&format!("{document:#}\n"));
}

fn diagnose(label: &str, colour: AnsiColor, message: &dyn Display) {
    let style = colour.on_default().bold();
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", printable(&message.to_string()));
}

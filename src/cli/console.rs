//! Results go to standard output and diagnostics to standard error, in colour only where that is wanted.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anstyle::AnsiColor;

use super::Failure;
use crate::ir::{Program, Span};
use crate::report::printable;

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

/// What the user should know about a program's sources, each with its file and line.
pub fn warnings_of(program: &Program) -> impl Iterator<Item = String> {
    let path = |span: &Span| program.files[span.file].path.display();
    program.warnings.iter().map(move |(span, message)| format!("{}:{}: {message}", path(span), span.line))
}

fn diagnose(label: &str, colour: AnsiColor, message: &dyn Display) {
    let style = colour.on_default().bold();
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", printable(&message.to_string()));
}

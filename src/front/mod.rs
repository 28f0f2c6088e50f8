//! Source text to IR.

mod annotate;
mod boxing;
mod diagnostic;
mod hip;
mod java;
mod loops;
pub mod smt;
mod snippet;
mod source;
mod spec;
pub mod stock;
mod task;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use annotate::annotate;
pub use diagnostic::Diagnostic;
pub use java::{default_value, new_object, project};
pub use snippet::{called_in, check_formula, formula, unknown_predicate};
pub use source::{read as read_text, read_data};
pub use spec::suggestion;

use self::java::Reading;
use crate::ir::{Language, Program};
use crate::system::limits::{self, Limits};

/// The stack on which files are read. It has room for the deepest nesting that is allowed.
const STACK_BYTES: usize = 64 << 20;

/// Reads a file, and what it refers to, into a program without loops.
pub fn load(path: &Path) -> Result<Program, Diagnostic> {
    load_with(path, &[])
}

/// The same as [`load`], with further roots under which Java's classes are looked for.
pub fn load_with(path: &Path, source_path: &[PathBuf]) -> Result<Program, Diagnostic> {
    if task::is_task(path) {
        let task::Task { main, roots } = task::read(path)?;
        let source_path = &[&roots, source_path].concat();
        return translate(&main, &source::read(&main)?, Reading { source_path, is_task: true });
    }
    language(path)?;
    if let Some(root) = source_path.iter().find(|root| !root.is_dir()) {
        return Err(Diagnostic::of_file(root, "this root of the source path is not a folder"));
    }
    translate(path, &source::read(path)?, Reading { source_path, is_task: false })
}

/// The same as [`load`], with `text` in place of what the file at `path` holds.
pub fn load_text(path: &Path, text: &str) -> Result<Program, Diagnostic> {
    translate(path, text, Reading::default())
}

fn translate(path: &Path, text: &str, reading: Reading) -> Result<Program, Diagnostic> {
    let language = language(path)?;
    let text = source::normalize(text);
    source::check_size(path, text.chars().count())?;
    on_large_stack(path, move || match language {
        Language::Java => java::load(path, &text, reading),
        Language::Hip => hip::load(path, &text),
    })
}

/// Does the work of reading `path`. A limit that stops it is an error in that file.
pub fn within<T>(
    limits: Limits,
    path: &Path,
    read: impl FnOnce() -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let stopped = |exceeded| Err(Diagnostic::of_file(path, format!("reading it ended at {exceeded}")));
    limits.enforce(read).unwrap_or_else(stopped)
}

fn on_large_stack<T: Send>(
    path: &Path,
    read: impl FnOnce() -> Result<T, Diagnostic> + Send,
) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, limits::inherited(read));
        let thread =
            thread.map_err(|error| Diagnostic::of_file(path, format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn language(path: &Path) -> Result<Language, Diagnostic> {
    match path.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref() {
        Some("java") => Ok(Language::Java),
        Some("ss") => Ok(Language::Hip),
        _ => Err(Diagnostic::of_file(path, "the name of a source file must end in `.java` or `.ss`")),
    }
}

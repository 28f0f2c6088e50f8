//! The functions and types through which other crates use heaplore.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::report::Problem;
use crate::system::threads;
use crate::{EntryResult, Options, RuleSet, Survey, analysis, front, ir};

/// Why a call failed. A program that is wrong or cannot be proved is not an error, but has a verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, or is not a program or rule file that heaplore accepts.
    #[error("{rendered}")]
    #[non_exhaustive]
    Source {
        /// The file at fault, which may be one that the program imports.
        path: PathBuf,
        /// The line, from 1, or 0 if the error concerns the whole file.
        line: u32,
        /// The column in characters, from 1, or 0 if the error concerns the whole file.
        column: u32,
        /// The cause.
        message: String,
        /// All of the above, and the source line with a caret.
        rendered: String,
    },
    /// No rule file declares a relation of this name.
    #[error("unknown relation `{0}`")]
    UnknownRelation(String),
    /// The system would not start a thread.
    #[error("cannot start a thread: {0}")]
    Threads(#[source] std::io::Error),
    /// No family of stock rules has this name.
    #[error("{}", RuleSet::unknown_family(.0))]
    UnknownFamily(String),
}

impl Error {
    fn from_diagnostic(diagnostic: front::Diagnostic) -> Error {
        let rendered = diagnostic.to_string();
        let front::Diagnostic { path, line, column, message, .. } = diagnostic;
        Error::Source { path, line, column, message, rendered }
    }
}

/// A source file that has been parsed and type-checked, with all that it refers to.
#[derive(Clone, Debug)]
pub struct Program(ir::Program);

impl Program {
    /// Reads a `.java` or `.ss` file.
    pub fn load(path: impl AsRef<Path>) -> Result<Program, Error> {
        front::load(path.as_ref()).map(Program).map_err(Error::from_diagnostic)
    }

    /// The same, with further folders under which Java's packages are looked for, as by `--source-path`.
    ///
    /// They come after the file's own module and before its sibling modules. An earlier one hides a later one.
    pub fn load_with_source_path(path: impl AsRef<Path>, roots: &[PathBuf]) -> Result<Program, Error> {
        front::load_with(path.as_ref(), roots).map(Program).map_err(Error::from_diagnostic)
    }

    /// Reads a program from text. The path gives its language, its name in results and the place of its imports.
    pub fn from_text(path: impl AsRef<Path>, text: &str) -> Result<Program, Error> {
        front::load_text(path.as_ref(), text).map(Program).map_err(Error::from_diagnostic)
    }

    /// What was doubtful in the sources, such as a comment that resembles a clause but is not read. Each
    /// starts with its file and line.
    ///
    /// [`verify`] and [`survey`] repeat them in the `warnings` of every result, since any may be affected.
    pub fn warnings(&self) -> Vec<String> {
        Problem::warnings_of(&self.0).map(|warning| warning.to_string()).collect()
    }
}

/// Gives a verdict for each method of the file that has a contract, in the order of the source.
///
/// The list is empty if there is no such method, or if [`Options::method`] selects none.
pub fn verify(program: &Program, options: &Options) -> Result<Vec<EntryResult>, Error> {
    let mut results = on_large_stacks(|| analysis::verify(&program.0, options).results)?;
    for result in &mut results {
        result.warnings.extend(program.warnings());
    }
    Ok(results)
}

impl RuleSet {
    /// Adds the relations, rules and features of a Datalog file. After an error the set is as it was.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.load_file(path.as_ref()).map_err(Error::from_diagnostic)
    }

    /// The same for text in memory. Errors name `path` as its file.
    pub fn add_text(&mut self, path: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        self.load_text(path.as_ref(), text).map_err(Error::from_diagnostic)
    }

    /// Leaves out a family of stock rules, such as `"separation"`, as `--without` does. Its relations are then empty.
    pub fn leave_out(&mut self, family: &str) -> Result<(), Error> {
        self.drop_family(family).map_err(|_| Error::UnknownFamily(family.into()))
    }
}

/// Gives the memory graphs of each learning point, as the tables of `relations` and as a labelled matrix.
///
/// The points between calls come first, for all entries. Then come the entry and the exit of each loop and of
/// each recursive callee.
///
/// With no name in `relations` there is a table for every relation of [`Options::rules`].
pub fn survey(program: &Program, options: &Options, relations: &[&str]) -> Result<Vec<Survey>, Error> {
    let relations = options.rules.select(relations).map_err(Error::UnknownRelation)?;
    let surveys = on_large_stacks(|| analysis::survey(&program.0, options, &relations))?;
    let mut surveys = surveys.map_err(Error::from_diagnostic)?;
    for survey in &mut surveys {
        survey.warnings.extend(program.warnings());
    }
    Ok(surveys)
}

/// Works on a pool of the library's own, since the caller's stack may be too small.
fn on_large_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    static POOL: OnceLock<rayon::ThreadPool> = OnceLock::new();
    if let Some(pool) = POOL.get() {
        return Ok(pool.install(work));
    }
    let pool = threads::pool(None).map_err(|error| Error::Threads(std::io::Error::other(error)))?;
    Ok(POOL.get_or_init(|| pool).install(work))
}

//! What the commands that give verdicts share: analyse each file, print the results, write the outputs.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::analysed::Analysed;
use super::flags::{Common, Format, Sources};
use super::progress::Progress;
use super::status::{Failure, Status};
use super::{annotate, console, inputs};
use crate::analysis::Analysis;
use crate::front::Diagnostic;
use crate::ir::Program;
use crate::report::{Problem, Report, Verdict};
use crate::system::files::Writer;
use crate::system::threads;

pub const NO_ENTRY: &str = "found no entry, which is a method with a `requires` or `ensures` clause; \
    `heaplore infer` finds contracts for methods that have none";

/// What only some of the commands have.
#[derive(Default)]
pub struct Extras<'a> {
    /// The folders for annotated copies and for reproducers.
    pub annotate: Option<&'a Path>,
    pub reproduce: Option<&'a Path>,
    /// The files that are read besides the sources.
    pub inputs: Vec<&'a PathBuf>,
    /// The error if there is no result, in the place of a word about entries.
    pub nothing: Option<String>,
}

/// Runs `analyse` on every file, with the settings that came of the other inputs. If those could not be read,
/// the outputs say that instead. The order of the output does not depend on the number of threads.
pub fn run<Settings: Send + Sync>(
    flags: &Common,
    extras: Extras,
    settings: Result<Settings, Failure>,
    analyse: impl Fn(&Program, &Settings) -> Analysis + Sync,
) -> Result<Status, Failure> {
    let Sources { paths: named, entries, .. } = &flags.sources;
    threads::pool(entries.jobs)?.install(|| {
        let paths = inputs::expand(named);
        let (mut files, errors) = match &settings {
            Ok(settings) => analyse_all(&paths, &flags.sources, &|program| analyse(program, settings)),
            Err(_) => Default::default(),
        };
        let mut report = gather(&mut files, &errors);
        let is_idle = report.results.is_empty() && errors.is_empty();
        if is_idle {
            let nothing = || extras.nothing.unwrap_or_else(|| no_entry(entries.method.as_deref(), &files));
            let failure = settings.err().unwrap_or_else(|| nothing().into());
            console::error(&failure);
            report.errors.push(console::problem(&failure));
        }
        let printed = console::print(&match flags.format {
            Format::Text if report.results.is_empty() => String::new(),
            Format::Text => report.text(),
            Format::Json => report.json(),
            Format::Sarif => report.sarif(),
        });
        let loaded = files.iter().flat_map(|file| &file.program.files).map(|source| &source.path);
        let faulty = errors.iter().map(|error| &error.path);
        let writer =
            Writer::protecting(paths.iter().flatten().chain(loaded).chain(faulty).chain(extras.inputs));
        let copies = if is_idle { None } else { extras.annotate };
        let outcomes = [
            printed,
            flags.report.as_ref().map_or(Ok(()), |path| Ok(writer.write(path, report.html())?)),
            extras.reproduce.map_or(Ok(()), |folder| write_reproducers(&writer, folder, &files)),
            copies.map_or(Ok(()), |folder| annotate::write(&writer, folder, &flags.sources, &files, &report)),
        ];
        let failures = outcomes.into_iter().filter_map(Result::err).map(console::error).count();
        Ok(if failures > 0 { Status::Error } else { status(&report) })
    })
}

pub fn analyse_all(
    paths: &[Result<PathBuf, Diagnostic>],
    sources: &Sources,
    analyse: &(impl Fn(&Program) -> Analysis + Sync),
) -> (Vec<Analysed>, Vec<Diagnostic>) {
    let analyse_one = |path: &Path| {
        let attempt = || {
            sources
                .source_path
                .load(path, &sources.options())
                .map(|program| Analysed { analysis: analyse(&program), program })
        };
        let crashed = |_| Err(Diagnostic::of_file(path, "internal error: this is a fault in heaplore"));
        catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(crashed)
    };
    Progress::during(paths.len(), "files", |progress| {
        paths.par_iter().with_max_len(1).partition_map(|path| {
            let outcome = path.clone().and_then(|path| analyse_one(&path));
            progress.advance();
            outcome.map_or_else(rayon::iter::Either::Right, rayon::iter::Either::Left)
        })
    })
}

/// Moves the results into a report, and prints each diagnostic once, however many files led to it.
pub fn gather(files: &mut [Analysed], errors: &[Diagnostic]) -> Report {
    let mut report = Report::default();
    let mut printed = BTreeSet::new();
    for Analysed { program, analysis } in files {
        for warning in Problem::warnings_of(program).filter(|warning| printed.insert(warning.to_string())) {
            console::warning(&warning);
            report.warnings.push(warning);
        }
        program.files.iter().for_each(|file| report.add_source(file.path.display().to_string(), &file.text));
        report.results.append(&mut analysis.results);
    }
    for error in errors.iter().filter(|error| printed.insert(error.to_string())) {
        console::error(error);
        report.errors.push(error.into());
    }
    report
}

pub fn no_entry(method: Option<&str>, files: &[Analysed]) -> String {
    let procedures = files.iter().flat_map(|file| &file.program.procedures);
    let entries = procedures.filter(|proc| proc.is_entry() && proc.span.file == 0);
    let names: Vec<_> = entries.map(|proc| proc.name.as_str()).collect::<BTreeSet<_>>().into_iter().collect();
    match method {
        Some(method) if !names.is_empty() => {
            format!("no entry is named `{method}`; the entries are: {}", names.join(", "))
        }
        _ => NO_ENTRY.into(),
    }
}

/// Where two reproducers have one name, the later ones go into numbered folders.
fn write_reproducers(writer: &Writer, folder: &Path, files: &[Analysed]) -> Result<(), Failure> {
    let mut taken = BTreeSet::new();
    for (name, text) in files.iter().flat_map(|file| &file.analysis.reproducers) {
        let (mut path, mut number) = (folder.join(name), 1);
        while !taken.insert(path.clone()) {
            number += 1;
            path = folder.join(number.to_string()).join(name);
        }
        writer.write(&path, text)?;
    }
    Ok(())
}

fn status(report: &Report) -> Status {
    if !report.errors.is_empty() {
        Status::Error
    } else if report.count(Verdict::Bug) > 0 {
        Status::Bug
    } else if report.count(Verdict::Verified) < report.results.len() {
        Status::Undecided
    } else {
        Status::Success
    }
}

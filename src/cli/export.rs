//! `heaplore export`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::ValueHint;

use super::analysed::Analysed;
use super::batch;
use super::flags::{Features, Sources};
use super::status::{Failure, Status};
use super::{backend, console, inputs};
use crate::analysis::{self, Exported, External, Options};
use crate::backend::Target;
use crate::ir::{ProcId, Program};
use crate::report::{Problem, printable};
use crate::system::files::Writer;
use crate::system::threads;

const EXAMPLES: &str = "\
Examples:
  heaplore export List.java --to hip --out tasks
  heaplore export List.java --method reverse --to grasshopper --out tasks

The exit status is 3 if the verifier cannot express some task. The others are still written.";

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    Hip,
    Grasshopper,
}

/// Learn what is missing, and write a task for another verifier for each contract.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    sources: Sources,
    /// The verifier.
    #[arg(long, value_enum)]
    to: To,
    /// Where to write.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// Use an entry's contract only as its goal, and learn a specification for every call.
    #[arg(long)]
    ignore_contracts: bool,
    /// Accepted only to say why it is refused.
    #[arg(long, hide = true)]
    strict: bool,
    #[command(flatten)]
    features: Features,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    if args.strict {
        return Err(backend::not_strict("`export`"));
    }
    let target = match args.to {
        To::Hip => Target::Hip,
        To::Grasshopper => Target::Grasshopper,
    };
    let options = args.features.options(Options {
        ignore_contracts: args.ignore_contracts,
        find_bugs: false,
        external: Some(External::Export(target)),
        ..args.sources.options()
    })?;
    let paths = inputs::expand(&args.sources.paths);
    let analyse = |program: &Program| analysis::verify(program, &options);
    let (mut files, errors) = threads::pool(args.sources.entries.jobs)?
        .install(|| batch::analyse_all(&paths, &args.sources, &analyse));
    for result in batch::gather(&mut files, &errors).results {
        for warning in &result.warnings {
            console::warning(format!("{}: {warning}", result.qualified_name()));
        }
    }
    if errors.is_empty() && files.iter().all(|file| file.analysis.exported.is_empty()) {
        return Err(batch::no_entry(args.sources.entries.method.as_deref(), &files).into());
    }
    let loaded = files.iter().flat_map(|file| &file.program.files).map(|source| &source.path);
    let writer = Writer::protecting(paths.iter().flatten().chain(loaded).chain(&args.features.rules.files));
    let mut folder =
        Folder { writer, path: args.out, target, taken: BTreeSet::new(), status: Status::Success };
    for Analysed { program, analysis } in &files {
        analysis.exported.iter().try_for_each(|task| folder.add(program, task))?;
    }
    Ok(if errors.is_empty() { folder.status } else { Status::Error })
}

struct Folder {
    writer: Writer,
    path: PathBuf,
    target: Target,
    /// The names so far, in lower case since some file systems ignore it.
    taken: BTreeSet<String>,
    status: Status,
}

impl Folder {
    /// Writes a task and prints its path, or says why there is none.
    fn add(&mut self, program: &Program, task: &Exported) -> Result<(), Failure> {
        let stem = stem(program, task.entry);
        let export = match &task.export {
            Ok(export) => export,
            Err(refusal) => {
                let message = format!("{stem} is not exported: {}", refusal.message(self.target));
                console::error(Problem::at(program, refusal.span, &message));
                self.status = Status::Undecided;
                return Ok(());
            }
        };
        let (mut name, mut number) = (stem.clone(), 1);
        while !self.taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        let path = self.path.join(format!("{name}.{}", self.target.extension()));
        self.writer.write(&path, export.text())?;
        if !task.is_proved {
            let message =
                format!("heaplore does not prove {stem}, so its task holds only guesses; `verify` says why");
            console::warning(Problem::at(program, program.procedures[task.entry].span, &message));
        }
        console::print(&printable(&format!("{}\n", path.display())))
    }
}

/// The entry's name after that of its class, or else of its file.
fn stem(program: &Program, entry: ProcId) -> String {
    let procedure = &program.procedures[entry];
    let file =
        || program.files[procedure.span.file].path.file_stem().unwrap_or_default().display().to_string();
    format!(
        "{}.{}",
        procedure.class.map_or_else(file, |class| program.classes[class].name.clone()),
        procedure.name
    )
}

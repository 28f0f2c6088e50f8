//! `heaplore experiment`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use similar::TextDiff;

use super::flags::{SourcePath, between};
use super::progress::Progress;
use super::status::{Failure, Status};
use super::{console, inputs};
use crate::analysis::Options;
use crate::experiment::{Format, Plan, Study, Tables};
use crate::front::{self, Diagnostic};
use crate::report::printable;
use crate::system::files::Writer;
use crate::system::threads;

const EXAMPLES: &str = "\
Examples:
  heaplore experiment study.toml
  heaplore experiment study.toml --out tables
  heaplore experiment study.toml --compare tables/results.md

An experiment:
  format = 1
  seeds = 5

  [[suite]]
  name = \"Lists\"
  programs = [\"src/List.java\"]

  [[configuration]]
  name = \"default\"

  [[configuration]]
  name = \"no mutation\"
  mutation = false

The exit status is 1 if the results differ from the stored ones, whatever the verdicts are.";

/// The names of the two files that are written in each format.
const STEMS: [&str; 2] = ["results", "times"];

/// Run programs under several configurations and seeds, and tabulate what comes out.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The description of the experiment.
    #[arg(value_name = "FILE.toml", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    source_path: SourcePath,
    /// The form of the tables on standard output.
    #[arg(long, value_enum, default_value = "markdown", conflicts_with = "compare")]
    format: Format,
    /// Print the tables of times after those of results.
    #[arg(long, conflicts_with = "compare")]
    timings: bool,
    /// Also write the results and the times, each in all four formats.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Print only how the results differ from those in a .md, .csv, .tex or .json file, and fail if they do.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    compare: Option<PathBuf>,
    /// The number of threads [default: one for each core].
    #[arg(long, short, value_name = "N", value_parser = between(1, 1024))]
    jobs: Option<usize>,
}

/// Every input is read and every output is checked before the long part starts.
pub fn run(args: Args) -> Result<Status, Failure> {
    let refuse = |error: Diagnostic| {
        let failure = Failure::from(error);
        if args.format == Format::Json {
            console::print_json_error(&failure);
        }
        failure
    };
    let plan = Plan::read(&args.file).map_err(refuse)?;
    let stored = args.compare.as_deref().map(Stored::read).transpose()?;
    let (study, sources) = load(&plan, &args).map_err(refuse)?;
    let writer = Writer::protecting(sources.iter().chain(&plan.inputs).chain(&args.compare));
    let outputs = args.out.as_deref().map_or(Ok(Vec::new()), |folder| outputs(folder, &writer))?;

    let work = || Progress::during(study.runs(), "runs", |progress| study.run(|| progress.advance()));
    let (results, times) = threads::pool(args.jobs)?.install(work);
    results.warnings.iter().for_each(console::warning);
    let write = |(path, index, format): &(PathBuf, usize, Format)| {
        writer.write(path, [&results, &times][*index].render(*format))
    };
    let written = outputs.iter().try_for_each(write);
    let status = match stored {
        Some(stored) => stored.compare(&results)?,
        None => {
            let tables = if args.timings { results.followed_by(times) } else { results };
            console::print(&tables.render(args.format)).map(|()| Status::Success)?
        }
    };
    Ok(written.map(|()| status)?)
}

/// The study of a plan's programs, and the path of every source that was read.
fn load<'a>(plan: &'a Plan, args: &Args) -> Result<(Study<'a>, Vec<PathBuf>), Diagnostic> {
    let (mut study, mut sources) = (Study::new(plan), Vec::new());
    for (index, suite) in plan.suites.iter().enumerate() {
        for path in inputs::expand(&suite.programs) {
            let program = args.source_path.load(&path?, &Options::default())?;
            sources.extend(program.files.iter().map(|file| file.path.clone()));
            study.add(index, program);
        }
    }
    // A suite may have no entry for the very reason that a warning gives.
    study.check(&args.file).inspect_err(|_| study.source_warnings().iter().for_each(console::warning))?;
    Ok((study, sources))
}

/// Makes the folder, and gives each file to write with the index of its stem.
fn outputs(folder: &Path, writer: &Writer) -> Result<Vec<(PathBuf, usize, Format)>, Failure> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Diagnostic::of_file(folder, format!("cannot make the folder: {error}")))?;
    let mut outputs = Vec::new();
    for (index, stem) in STEMS.into_iter().enumerate() {
        for format in Format::ALL {
            let path = folder.join(stem).with_extension(format.extension());
            writer.check(&path)?;
            outputs.push((path, index, format));
        }
    }
    Ok(outputs)
}

/// The results of an earlier run.
struct Stored<'a> {
    path: &'a Path,
    format: Format,
    text: String,
}

impl<'a> Stored<'a> {
    fn read(path: &'a Path) -> Result<Self, Diagnostic> {
        let unknown =
            || Diagnostic::of_file(path, "the name of stored results must end in .md, .csv, .tex or .json");
        let format = Format::of(path).ok_or_else(unknown)?;
        Ok(Stored { path, format, text: format.content(&front::read_text(path)?) })
    }

    fn compare(&self, results: &Tables) -> Result<Status, Failure> {
        let name = self.path.display().to_string();
        let new = self.format.content(&results.render(self.format));
        if new == self.text {
            return console::print(&printable(&format!("The results are those in {name}.\n")))
                .map(|()| Status::Success);
        }
        let difference =
            TextDiff::from_lines(&self.text, &new).unified_diff().header(&name, "this run").to_string();
        console::print(&printable(&difference)).map(|()| Status::Bug)
    }
}

//! The flags that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser};

use super::inputs;
use super::status::Failure;
use crate::analysis::Options;
use crate::front::{self, Diagnostic};
use crate::ir::Program;
use crate::rules::RuleSet;
use crate::system::memory::MEGABYTE;

/// A longer time limit is as good as none, and could overflow a clock.
const MAX_SECONDS: f64 = 1e9;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Sarif,
}

#[derive(clap::Args)]
pub struct Memory {
    /// The memory allowed for each entry or question, and for reading each file.
    #[arg(long = "memory", value_name = "MB", value_parser = between(1, (usize::MAX / MEGABYTE) as u64))]
    #[arg(default_value_t = Options::default().memory / MEGABYTE)]
    megabytes: usize,
}

impl Memory {
    pub fn bytes(&self) -> usize {
        self.megabytes * MEGABYTE
    }
}

/// Which entries are looked at, with which tests and within which limits.
#[derive(clap::Args)]
pub struct Entries {
    /// Only the entries of this name, given as NAME or Class.NAME.
    #[arg(long, value_name = "NAME")]
    pub method: Option<String>,
    /// The seed of every random choice.
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// The number of initial tests for each entry.
    #[arg(long, value_name = "N", value_parser = between(0, Options::MAX_TESTS as u64))]
    tests: Option<usize>,
    /// The number of threads [default: one for each core].
    #[arg(long, short, value_name = "N", value_parser = between(1, 1024))]
    pub jobs: Option<usize>,
    /// The time allowed for each entry.
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(default_value_t = Options::default().timeout.as_secs_f64())]
    timeout: f64,
    #[command(flatten)]
    memory: Memory,
}

impl Entries {
    pub fn options(&self) -> Options {
        Options {
            method: self.method.clone(),
            seed: self.seed,
            tests: self.tests,
            timeout: Duration::from_secs_f64(self.timeout),
            memory: self.memory.bytes(),
            ..Options::default()
        }
    }
}

/// Where Java's classes are looked for, besides the project of each file.
#[derive(clap::Args)]
pub struct SourcePath {
    /// Also look for Java classes under this folder, which holds the folders of packages. Repeatable.
    #[arg(long = "source-path", value_name = "DIR", value_parser = folder, value_hint = ValueHint::DirPath)]
    pub roots: Vec<PathBuf>,
}

impl SourcePath {
    /// Reads a program within the limits of `options`.
    pub fn load(&self, path: &Path, options: &Options) -> Result<Program, Diagnostic> {
        front::within(options.limits_for_reading(), path, || front::load_with(path, &self.roots))
    }
}

/// What is analysed.
#[derive(clap::Args)]
pub struct Sources {
    /// Source files (.java or .ss), or folders of them.
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub source_path: SourcePath,
    #[command(flatten)]
    pub entries: Entries,
}

impl Sources {
    pub fn options(&self) -> Options {
        self.entries.options()
    }
}

/// The flags of every command that gives verdicts.
#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    pub sources: Sources,
    /// Let `int` and `long` wrap as on a JVM, and prove that every run ends.
    #[arg(long)]
    strict: bool,
    /// The form of the results on standard output.
    #[arg(long, value_enum, default_value = "text", help_heading = "Output")]
    pub format: Format,
    /// Also write a report that a browser shows without a network.
    #[arg(long, value_name = "FILE.html", value_parser = report_path, help_heading = "Output")]
    #[arg(value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
    /// Add the time of each stage to the results.
    #[arg(long, help_heading = "Output")]
    timings: bool,
}

impl Common {
    pub fn options(&self) -> Options {
        Options {
            strict: self.strict,
            timings: self.timings,
            detail: self.report.is_some(),
            ..self.sources.options()
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Bugs")]
pub struct Bugs {
    /// Report no failing input, so that the prover is tried even on entries that tests refute.
    #[arg(long)]
    no_bug_search: bool,
    /// For each bug, write a Java program that builds the input and shows the failure.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub reproduce: Option<PathBuf>,
}

impl Bugs {
    pub fn options(&self, others: Options) -> Options {
        Options { find_bugs: !self.no_bug_search, reproduce: self.reproduce.is_some(), ..others }
    }
}

/// Which rules are evaluated.
#[derive(clap::Args)]
pub struct Rules {
    /// Add the rules and features of a Datalog file. Repeatable.
    #[arg(id = "rules", long = "rules", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Leave out a family of stock rules, so that its relations are empty. Repeatable.
    #[arg(long, value_name = "FAMILY", value_parser = PossibleValuesParser::new(RuleSet::families()))]
    without: Vec<String>,
}

impl Rules {
    pub fn options(&self, mut others: Options) -> Result<Options, Failure> {
        for family in &self.without {
            others.rules.drop_family(family)?;
        }
        for path in &self.files {
            others.rules.load_file(path)?;
        }
        Ok(others)
    }
}

#[derive(clap::Args)]
pub struct Features {
    /// The most field reads in a variable that features speak of: 1 allows x.next.
    #[arg(long, value_name = "N", default_value_t = Options::default().depth)]
    #[arg(value_parser = between(0, Options::MAX_DEPTH as u64))]
    depth: usize,
    /// Do not refine invariants by mutating memory graphs.
    #[arg(long)]
    no_mutation: bool,
    #[command(flatten)]
    pub rules: Rules,
}

impl Features {
    pub fn options(&self, others: Options) -> Result<Options, Failure> {
        self.rules.options(Options { depth: self.depth, mutation: !self.no_mutation, ..others })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Learning")]
pub struct Learning {
    #[command(flatten)]
    pub features: Features,
    /// Use an entry's contract only as its goal, and learn a specification for every call.
    #[arg(long)]
    ignore_contracts: bool,
    /// Learn invariants alone: each triple between them has to be its own induction hypothesis.
    #[arg(long)]
    no_learned_contracts: bool,
    /// Write copies of the sources with all that was learned as annotations, for `check` to prove.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub annotate: Option<PathBuf>,
}

impl Learning {
    pub fn options(&self, others: Options) -> Result<Options, Failure> {
        self.features.options(Options {
            ignore_contracts: self.ignore_contracts,
            learn_contracts: !self.no_learned_contracts,
            annotate: self.annotate.is_some(),
            ..others
        })
    }
}

pub fn between(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(seconds.min(MAX_SECONDS)),
        _ => Err("expected a positive number of seconds, such as 30 or 0.5"),
    }
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    match PathBuf::from(text) {
        path if path.is_dir() => Ok(path),
        _ if text.contains([':', ';']) => Err("this is not a folder; give the flag once for each root"),
        _ => Err("this is not a folder"),
    }
}

/// `--report *.java` must not take the first source for the report's name.
fn report_path(text: &str) -> Result<PathBuf, &'static str> {
    if inputs::is_source(text.as_ref()) {
        return Err("this names a source file; give the report a name such as report.html");
    }
    Ok(text.into())
}

//! `heaplore infer`.

use std::path::PathBuf;

use clap::ValueHint;

use super::batch;
use super::batch::Extras;
use super::flags::{Common, Rules};
use super::status::{Failure, Status};
use crate::analysis::{self, Options};
use crate::front::stock::Library;

const EXAMPLES: &str = "\
Examples:
  heaplore infer List.java
  heaplore infer List.java --method reverse
  heaplore infer src --stock Shapes.java --format json";

/// Find and prove contracts for the methods that have none.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    common: Common,

    /// Also try the predicates of this Java file, for every class that fits them. Repeatable.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Learning")]
    stock: Vec<PathBuf>,

    /// Do not refine preconditions by mutating tests.
    #[arg(long, help_heading = "Learning")]
    no_mutation: bool,

    /// How many times the usual work to spend on a method before giving up.
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Learning")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,

    #[command(flatten, next_help_heading = "Learning")]
    rules: Rules,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let nothing = match &args.common.sources.entries.method {
        Some(method) => format!("no method without a contract is named `{method}`"),
        None => "found no method without a contract; `heaplore verify` proves the others".into(),
    };
    let inputs = args.stock.iter().chain(&args.rules.files).collect();
    let extras = Extras { inputs, nothing: Some(nothing), ..Extras::default() };
    batch::run(&args.common, extras, settings(&args), |program, (options, libraries)| {
        analysis::infer(program, options, libraries)
    })
}

/// Reads the files that the flags name.
fn settings(args: &Args) -> Result<(Options, Vec<Library>), Failure> {
    let options = Options { mutation: !args.no_mutation, effort: args.effort, ..args.common.options() };
    let options = args.rules.options(options)?;
    let mut libraries = Vec::new();
    for path in &args.stock {
        libraries.push(Library::load(path, &args.common.sources.source_path.roots, &libraries)?);
    }
    Ok((options, libraries))
}

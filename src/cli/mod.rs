//! The command line. Each subcommand has a file, with its `Args` and a `run` function.

mod analysed;
mod annotate;
mod backend;
mod batch;
mod check;
mod completions;
mod console;
mod entail;
mod experiment;
mod export;
mod features;
mod flags;
mod infer;
mod inputs;
mod learn;
mod progress;
mod status;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::status::{Failure, Status};
use crate::system::cleanup;

const AFTER_HELP: &str = "\
Examples:
  heaplore verify List.java
  heaplore verify src --report report.html
  heaplore verify List.java --annotate proved && heaplore check proved

Exit status:
  0  every entry is verified
  1  some entry has a bug
  2  the call is wrong, an input cannot be read, or there is no entry
  3  some entry is unknown or vacuous";

/// Verify heap-manipulating programs, learning the specifications of callees and loops.
#[derive(Parser)]
#[command(name = "heaplore", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Args),
    Check(check::Args),
    Infer(infer::Args),
    Features(features::Args),
    Learn(learn::Args),
    Export(export::Args),
    Entail(entail::Args),
    Experiment(experiment::Args),
    Completions(completions::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let status = run(Cli::parse().command).unwrap_or_else(|failure| {
        console::error(failure);
        Status::Error
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status, Failure> {
    cleanup::exit_on_interrupt()?;
    match command {
        Command::Verify(args) => verify::run(args),
        Command::Check(args) => check::run(args),
        Command::Features(args) => features::run(args),
        Command::Learn(args) => learn::run(args),
        Command::Entail(args) => entail::run(args),
        Command::Experiment(args) => experiment::run(args),
        Command::Infer(args) => infer::run(args),
        Command::Export(args) => export::run(args),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}

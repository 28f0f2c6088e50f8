//! `heaplore completions`.

use super::console;
use super::status::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  source <(heaplore completions bash)
  heaplore completions fish > ~/.config/fish/completions/heaplore.fish";

/// Print a script that completes heaplore's commands and flags in a shell.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to write it for.
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "heaplore", &mut script);
    console::print(&String::from_utf8(script)?)?;
    Ok(Status::Success)
}

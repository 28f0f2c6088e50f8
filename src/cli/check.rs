//! `heaplore check`.

use super::backend::Backend;
use super::batch;
use super::batch::Extras;
use super::flags::{Bugs, Common};
use super::status::{Failure, Status};
use crate::analysis::{self, Options};

const EXAMPLES: &str = "\
Examples:
  heaplore check List.java
  heaplore verify src --annotate proved && heaplore check proved";

/// Prove every method that has a contract from the written specifications alone.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    bugs: Bugs,
    #[command(flatten)]
    backend: Backend,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let options = args.backend.options(Options { learn: false, ..args.bugs.options(args.common.options()) });
    let inputs = args.backend.backend_path.iter().collect();
    let extras = Extras { reproduce: args.bugs.reproduce.as_deref(), inputs, ..Extras::default() };
    batch::run(&args.common, extras, options, analysis::verify)
}

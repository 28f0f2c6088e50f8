//! `heaplore verify`.

use super::backend::Backend;
use super::batch;
use super::batch::Extras;
use super::flags::{Bugs, Common, Learning};
use super::status::{Failure, Status};
use crate::analysis;

const EXAMPLES: &str = "\
Examples:
  heaplore verify List.java
  heaplore verify List.java --method reverse --report report.html
  heaplore verify src --format sarif > heaplore.sarif
  heaplore verify src --annotate proved --reproduce failing";

/// Learn the specifications that are missing, and prove every method that has a contract.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    learning: Learning,
    #[command(flatten)]
    bugs: Bugs,
    #[command(flatten)]
    backend: Backend,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let options = || args.backend.options(args.learning.options(args.bugs.options(args.common.options()))?);
    let (annotate, reproduce) = (args.learning.annotate.as_deref(), args.bugs.reproduce.as_deref());
    let inputs = args.learning.features.rules.files.iter().chain(&args.backend.backend_path).collect();
    batch::run(
        &args.common,
        Extras { annotate, reproduce, inputs, nothing: None },
        options(),
        analysis::verify,
    )
}

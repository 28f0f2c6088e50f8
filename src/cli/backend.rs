//! The flags that choose who discharges the obligations.

use std::path::PathBuf;

use clap::ValueHint;

use super::status::Failure;
use crate::analysis::{External, Options};
use crate::backend::{Target, Tool};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    Builtin,
    Hip,
    Grasshopper,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Back end")]
pub struct Backend {
    /// Who discharges the obligations. Another verifier gets the time of --timeout for each task.
    #[arg(long, value_enum, default_value = "builtin")]
    backend: Choice,
    /// The binary of that verifier [default: hip or grasshopper on the path].
    #[arg(long, value_name = "FILE", value_hint = ValueHint::ExecutablePath)]
    pub backend_path: Option<PathBuf>,
}

/// The refusal of `--strict` together with `what`, which hands tasks to another verifier.
pub fn not_strict(what: &str) -> Failure {
    format!(
        "--strict cannot be used with {what}: the tasks for HIP and GRASShopper have mathematical integers and \
         do not claim termination. Only the built-in prover gives strict verdicts."
    )
    .into()
}

impl Backend {
    /// Fails if the verifier is not installed, or is asked for more than it proves.
    pub fn options(&self, others: Options) -> Result<Options, Failure> {
        let target = match self.backend {
            Choice::Builtin if self.backend_path.is_some() => {
                return Err("--backend-path needs `--backend hip` or `--backend grasshopper`".into());
            }
            Choice::Builtin => return Ok(others),
            _ if others.strict => return Err(not_strict("another back end")),
            Choice::Hip => Target::Hip,
            Choice::Grasshopper => Target::Grasshopper,
        };
        Ok(Options {
            external: Some(External::Run(Tool::find(target, self.backend_path.as_deref())?)),
            ..others
        })
    }
}

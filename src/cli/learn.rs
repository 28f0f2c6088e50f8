//! `heaplore learn`.

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::{Failure, Status, console};
use crate::learn::classify::{Uncut, classify};
use crate::learn::sheet::Sheet;
use crate::report::printable;

const EXAMPLES: &str = "\
Examples:
  heaplore learn matrix.csv
  heaplore features List.java --out tables && heaplore learn tables/List.sort/line-12/matrix.csv

The exit status is 3 if no feature tells some positive row from some negative one.";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Find a formula over the columns of a matrix that tells its positive rows from its negative ones.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A column of 1, 0 and N for each feature, and a column `label` of `positive` and `negative`.
    #[arg(value_name = "MATRIX.csv", value_hint = ValueHint::FilePath)]
    matrix: PathBuf,
    /// The form of the result on standard output.
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let sheet = Sheet::read(&args.matrix)?;
    let names =
        |columns: &Vec<usize>| columns.iter().map(|&column| &*sheet.features[column]).collect::<Vec<_>>();
    let (status, text, json) = match classify(&sheet.rows.iter().collect::<Vec<_>>()) {
        Ok(found) => {
            let (chosen, regions) =
                (names(&found.chosen), found.regions.iter().map(names).collect::<Vec<_>>());
            (
                Status::Success,
                describe(&chosen, &regions),
                json!({"format": 1, "chosen": chosen, "regions": regions}),
            )
        }
        Err(Uncut { positive, negative }) => {
            let (positive, negative) = (sheet.lines[positive], sheet.lines[negative]);
            let text = format!(
                "inseparable: no feature is 1 in the positive row on line {positive} and 0 in the negative row on \
                 line {negative}; add a feature that tells them apart\n"
            );
            (
                Status::Undecided,
                text,
                json!({"format": 1, "inseparable": {"positive": positive, "negative": negative}}),
            )
        }
    };
    console::print(&match args.format {
        Format::Text => printable(&text).to_string(),
        Format::Json => format!("{json:#}\n"),
    })?;
    Ok(status)
}

fn describe(chosen: &[&str], regions: &[Vec<&str>]) -> String {
    let or = |parts: Vec<String>, sign: &str, none: &str| {
        if parts.is_empty() { none.into() } else { parts.join(sign) }
    };
    let sets = regions.iter().map(|region| format!("{{{}}}", region.join(","))).collect();
    let cases =
        regions.iter().map(|region| or(region.iter().map(ToString::to_string).collect(), " && ", "true"));
    format!(
        "chosen: {}\nregions: {}\nformula: {}\n",
        or(chosen.iter().map(ToString::to_string).collect(), ", ", "none"),
        or(sets, ", ", "none"),
        or(cases.collect(), " || ", "false"),
    )
}

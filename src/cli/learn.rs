//! `heaplore learn`.

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::console;
use super::status::{Failure, Status};
use crate::learn::classify::{Uncut, classify};
use crate::learn::sheet::Sheet;
use crate::report::{Problem, printable};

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
    let sheet = Sheet::read(&args.matrix).map_err(Failure::from).inspect_err(|failure| {
        if matches!(args.format, Format::Json) {
            console::print_json_error(failure);
        }
    })?;
    let file = args.matrix.display().to_string();
    let located = |(line, message): &(usize, String)| Problem {
        file: file.clone(),
        line: *line as u32,
        column: 0,
        message: message.clone(),
    };
    let warnings: Vec<Problem> = sheet.warnings.iter().map(located).collect();
    warnings.iter().for_each(console::warning);
    let names =
        |columns: &Vec<usize>| columns.iter().map(|&column| &*sheet.features[column]).collect::<Vec<_>>();
    let (status, text, mut json) = match classify(&sheet.rows.iter().collect::<Vec<_>>()) {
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
    if !warnings.is_empty() {
        json["warnings"] = json!(warnings);
    }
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
    let is_single = regions.iter().map(Vec::len).sum::<usize>() == 1;
    let operand = |name: &&str| match is_loose(name) && !is_single {
        true => format!("({name})"),
        false => name.to_string(),
    };
    let cases = regions.iter().map(|region| or(region.iter().map(operand).collect(), " && ", "true"));
    format!(
        "chosen: {}\nregions: {}\nformula: {}\n",
        or(chosen.iter().map(ToString::to_string).collect(), ", ", "none"),
        or(sets, ", ", "none"),
        or(cases.collect(), " || ", "false"),
    )
}

/// Whether a heading has, outside its brackets, an operator that binds less tightly than `&&`.
fn is_loose(heading: &str) -> bool {
    let (mut depth, mut outside) = (0u32, String::new());
    for c in heading.to_lowercase().chars() {
        match c {
            '(' | '{' | '[' => depth += 1,
            ')' | '}' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 => outside.push(c),
            _ => {}
        }
    }
    ["||", "=>", "?", "::", " or ", "∨"].iter().any(|operator| outside.contains(operator))
}

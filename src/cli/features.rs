//! `heaplore features`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::flags::{Entries, Features, SourcePath};
use super::status::{Failure, Status};
use super::{batch, console, inputs};
use crate::analysis::{self, Options};
use crate::front;
use crate::report::{Matrix, Problem, Round, Table, printable};
use crate::rules::RelationId;
use crate::system::files::Writer;
use crate::system::threads;
use crate::tables::{Imported, import};

const EXAMPLES: &str = "\
Examples:
  heaplore features List.java --out tables
  heaplore features List.java --method reverse --rules cycles.dl --relation cyclic --out tables
  heaplore features --facts graphs --out tables";

/// Write the memory graphs between calls, in loops and in callees as facts, with the derived relations and the matrix.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A source file (.java or .ss), or a folder of them.
    #[arg(value_name = "PATH", required_unless_present = "facts")]
    path: Option<PathBuf>,
    /// Read graphs that another tool made, in place of PATH.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["path", "roots", "method", "seed", "tests", "depth", "no_mutation"])]
    facts: Option<PathBuf>,
    /// Where to write.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// Write only this relation's table. Repeatable.
    #[arg(long = "relation", value_name = "NAME")]
    relations: Vec<String>,
    #[command(flatten)]
    source_path: SourcePath,
    #[command(flatten)]
    entries: Entries,
    #[command(flatten)]
    features: Features,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let options = args.features.options(args.entries.options())?;
    let mut relations = options.rules.select(&args.relations).map_err(|name| options.rules.unknown(&name))?;
    if let Some(folder) = &args.facts {
        relations.retain(|relation| !args.relations.is_empty() || relation.is_derived());
        let read = || import(folder, &options.rules, &relations);
        let Imported { tables, matrix, warnings } =
            front::within(options.limits_for_reading(), folder, read)?;
        warnings.into_iter().for_each(console::warning);
        let facts = std::fs::read_dir(folder)?.flatten().map(|entry| entry.path());
        let facts = facts.filter(|path| path.extension().is_some_and(|extension| extension == "facts"));
        write(
            &Writer::protecting(facts.chain(args.features.rules.files.clone())),
            &args.out,
            &tables,
            &matrix,
        )?;
        return Ok(Status::Success);
    }
    let (mut taken, mut status) = (BTreeSet::new(), Status::Success);
    let pool = threads::pool(args.entries.jobs)?;
    for path in inputs::expand(args.path.as_slice()) {
        if let Err(failure) = pool.install(|| survey(&path?, &args, &options, &relations, &mut taken)) {
            console::error(failure);
            status = Status::Error;
        }
    }
    match (&args.entries.method, status) {
        (Some(method), Status::Success) if taken.is_empty() => {
            Err(format!("no entry is named `{method}`").into())
        }
        (None, Status::Success) if taken.is_empty() => Err(batch::NO_ENTRY.into()),
        _ => Ok(status),
    }
}

/// Writes a folder for each point of one file, under a name that is not yet `taken`.
fn survey(
    path: &Path,
    args: &Args,
    options: &Options,
    relations: &[RelationId],
    taken: &mut BTreeSet<PathBuf>,
) -> Result<(), Failure> {
    let program = args.source_path.load(path, options)?;
    Problem::warnings_of(&program).for_each(console::warning);
    let writer =
        Writer::protecting(program.files.iter().map(|file| &file.path).chain(&args.features.rules.files));
    let surveys = analysis::survey(&program, options, relations)?;
    surveys
        .iter()
        .flat_map(|survey| &survey.warnings)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .for_each(console::warning);
    for survey in &surveys {
        let stem = args.out.join(&survey.method);
        let (mut folder, mut number) = (stem.join(&survey.point), 1);
        while !taken.insert(folder.clone()) {
            number += 1;
            folder = stem.join(format!("{}-{number}", survey.point));
        }
        write(&writer, &folder, &survey.tables, &survey.matrix)?;
        if !survey.history.is_empty() {
            writer.write(
                &folder.join("rounds.txt"),
                survey.history.iter().map(Round::lines).collect::<String>(),
            )?;
        }
    }
    Ok(())
}

fn write(writer: &Writer, folder: &Path, tables: &[Table], matrix: &Matrix) -> Result<(), Failure> {
    for table in tables {
        writer.write(&folder.join(table.file_name()), table.to_string())?;
    }
    let size = match (matrix.rows.len(), matrix.features.len()) {
        (0, _) => "no matrix, since no graph has a label".into(),
        (rows, columns) => {
            writer.write(&folder.join("matrix.csv"), matrix.to_csv())?;
            format!("a matrix of {rows} graphs by {columns} features")
        }
    };
    let written: Vec<_> = tables.iter().map(Table::file_name).collect();
    let is_left = |name: &String| match name.as_str() {
        "matrix.csv" => matrix.rows.is_empty(),
        _ => !written.contains(name) && (name.ends_with(".facts") || name.ends_with(".csv")),
    };
    let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let outputs = files.filter(|file| writer.check(&file.path()).is_ok());
    let left: BTreeSet<_> =
        outputs.filter_map(|file| file.file_name().into_string().ok()).filter(is_left).collect();
    if !left.is_empty() {
        let names = Vec::from_iter(left).join(", ");
        console::warning(format!(
            "{}: tables of an earlier run remain, and may be of other graphs: {names}",
            folder.display()
        ));
    }
    let tables = if tables.len() == 1 { "1 table".into() } else { format!("{} tables", tables.len()) };
    console::print(&printable(&format!("{}: {tables} and {size}\n", folder.display())))
}

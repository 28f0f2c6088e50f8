//! Where the annotated copies of the sources go.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::analysed::Analysed;
use super::flags::Sources;
use super::status::Failure;
use crate::front;
use crate::ir::{Program, print};
use crate::report::{Report, Verdict};
use crate::system::files::Writer;

/// Writes a copy of every file that was read. The copies lie to each other as the originals do.
pub fn write(
    writer: &Writer,
    into: &Path,
    sources: &Sources,
    files: &[Analysed],
    report: &Report,
) -> Result<(), Failure> {
    let copies = copies(files)?;
    let mut folders: Vec<_> = copies.keys().filter_map(|path| Some(path.parent()?.to_owned())).collect();
    folders.extend(
        sources.paths.iter().filter(|path| path.is_dir()).filter_map(|path| path.canonicalize().ok()),
    );
    folders.extend(files.iter().flat_map(|file| source_roots(&file.program)));
    // The copies of a program with several modules find each other as the originals do, through the build files.
    let projects: Vec<_> = files.iter().filter_map(|file| front::project(&file.program)).collect();
    folders.extend(projects.iter().map(|project| project.top.clone()));
    let Some(first) = folders.first() else { return Ok(()) };
    let base = first.ancestors().find(|base| folders.iter().all(|folder| folder.starts_with(base)));
    let base = base.ok_or("the sources have no folder in common; annotate them one at a time")?;
    let mut targets = Vec::new();
    for (path, text) in &copies {
        let target = into.join(path.strip_prefix(base)?);
        writer.check(&target)?;
        targets.push((target, text));
    }
    let copied_roots = sources.source_path.roots.iter().filter_map(|root| {
        let copy = into.join(root.canonicalize().ok()?.strip_prefix(base).ok()?);
        copy.is_dir().then_some(copy)
    });
    let copied_roots: Vec<PathBuf> = copied_roots.collect();
    for file in files {
        let target = into.join(located(&file.program.files[0].path)?.strip_prefix(base)?);
        if let Some(entry) = lost_proof(&target, &copied_roots, file, report) {
            let cause =
                format!("it holds a proof of {entry}, which this run did not find, so no copy is written");
            return Err(format!("{}: {cause}; delete it to have it replaced", target.display()).into());
        }
    }
    for path in projects.iter().flat_map(|project| &project.build_files) {
        let target = into.join(path.strip_prefix(base)?);
        if !target.exists() {
            writer.write(&target, front::read_text(path)?)?;
        }
    }
    targets.iter().try_for_each(|(target, text)| Ok(writer.write(target, text)?))
}

/// An entry for which the earlier copy at `target` has steps, and which is now neither proved nor refuted.
fn lost_proof(
    target: &Path,
    source_path: &[PathBuf],
    Analysed { program, analysis }: &Analysed,
    report: &Report,
) -> Option<String> {
    let earlier = entries_with_steps(&front::load_with(target, source_path).ok()?);
    let file = program.files[0].path.display().to_string();
    let decided =
        report.results.iter().filter(|result| result.file == file && result.verdict != Verdict::Unknown);
    let decided: BTreeSet<_> = decided.map(|result| (result.line, &result.method)).collect();
    let open = program.procedures.iter_enumerated().filter(|(id, entry)| {
        entry.is_entry()
            && entry.span.file == 0
            && !decided.contains(&(entry.span.line, &entry.name))
            && !analysis.learned.iter().any(|(proved, _)| proved == id)
    });
    let stated = entries_with_steps(program);
    open.map(|(id, _)| print::signature(program, id))
        .find(|name| earlier.contains(name) && !stated.contains(name))
}

fn entries_with_steps(program: &Program) -> BTreeSet<String> {
    let contracts = program.procedures.iter().flat_map(|procedure| &procedure.contracts);
    contracts.filter_map(|contract| Some(print::signature(program, contract.within?))).collect()
}

/// The text of each file's copy, by the place of the original.
fn copies(files: &[Analysed]) -> Result<BTreeMap<PathBuf, String>, Failure> {
    let mut copies = BTreeMap::new();
    for Analysed { program, analysis } in files {
        let learned: Vec<_> = analysis.learned.iter().map(|(entry, learned)| (*entry, learned)).collect();
        let mut annotated: BTreeMap<_, _> = front::annotate(program, &learned).into_iter().collect();
        for (id, file) in program.files.iter_enumerated() {
            let copy: &mut String = copies.entry(located(&file.path)?).or_insert_with(|| file.text.clone());
            let Some(text) = annotated.remove(&id).filter(|text| *text != file.text) else { continue };
            if *copy != file.text && *copy != text {
                let advice = "the entries of several files annotate it; annotate those files one at a time";
                return Err(format!("{}: {advice}", file.path.display()).into());
            }
            *copy = text;
        }
    }
    Ok(copies)
}

/// The absolute path of a file. It keeps its own name even if it is a link, as Java needs that name.
fn located(path: &Path) -> std::io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    Ok(path.parent().unwrap_or(&path).canonicalize()?.join(path.file_name().unwrap_or_default()))
}

/// The folders above the packages of a program with several files, from which its imports are resolved.
fn source_roots(program: &Program) -> impl Iterator<Item = PathBuf> {
    program.classes.iter().filter(|_| program.files.len() > 1).filter_map(|class| {
        let package: PathBuf = class.binary_name.rsplit_once('.')?.0.split('.').collect();
        let path = located(&program.files[class.span.file].path).ok()?;
        let folder = path.parent().filter(|folder| folder.ends_with(&package))?;
        Some(folder.ancestors().nth(package.iter().count())?.to_owned())
    })
}

//! Where the annotated copies of the sources go.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::batch::Analysed;
use super::{Failure, console};
use crate::front;
use crate::ir::Program;
use crate::system::files::Writer;

/// Writes a copy of every file that was read. The copies lie to each other as the originals do.
pub fn write(writer: &Writer, into: &Path, given: &[PathBuf], files: &[Analysed]) -> Result<(), Failure> {
    let copies = copies(files)?;
    let mut folders: Vec<_> = copies.keys().filter_map(|path| Some(path.parent()?.to_owned())).collect();
    folders.extend(given.iter().filter(|path| path.is_dir()).filter_map(|path| path.canonicalize().ok()));
    folders.extend(files.iter().flat_map(|file| source_roots(&file.program)));
    let Some(first) = folders.first() else { return Ok(()) };
    let base = first.ancestors().find(|base| folders.iter().all(|folder| folder.starts_with(base)));
    let base = base.ok_or("the sources have no folder in common; annotate them one at a time")?;
    let mut targets = Vec::new();
    for (path, text) in &copies {
        let target = into.join(path.strip_prefix(base)?);
        writer.check(&target)?;
        targets.push((target, text));
    }
    targets.iter().try_for_each(|(target, text)| Ok(writer.write(target, text)?))
}

/// The text of each file's copy, by the place of the original.
fn copies(files: &[Analysed]) -> Result<BTreeMap<PathBuf, String>, Failure> {
    let mut copies = BTreeMap::new();
    for Analysed { program, analysis } in files {
        let learned: Vec<_> = analysis.learned.iter().map(|(entry, learned)| (*entry, learned)).collect();
        let mut annotated: BTreeMap<_, _> = front::annotate(program, &learned).into_iter().collect();
        for (id, file) in program.files.iter_enumerated() {
            let copy: &mut String = copies.entry(located(&file.path)?).or_insert_with(|| file.text.clone());
            let Some(text) = annotated.remove(&id) else {
                let path = file.path.display();
                console::warning(format!(
                    "{path}: its language cannot be annotated, so the copy is unchanged"
                ));
                continue;
            };
            if text == file.text {
                continue;
            }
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

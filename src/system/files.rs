//! Writes files whole or not at all, and never over an input.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::cleanup;

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("{}: this is an input, so it is not overwritten; choose another place for the output", .0.display())]
    IsInput(PathBuf),
    #[error("{}: cannot write the file: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
}

/// The one way in which commands write files.
pub struct Writer {
    inputs: BTreeSet<PathBuf>,
}

impl Writer {
    /// A writer that refuses to replace any of these files, under whatever name.
    pub fn protecting(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Writer {
        Writer { inputs: inputs.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect() }
    }

    /// Fails if the path names an input.
    pub fn check(&self, path: &Path) -> Result<(), WriteError> {
        match fs::canonicalize(path) {
            Ok(real) if self.inputs.contains(&real) => Err(WriteError::IsInput(path.into())),
            _ => Ok(()),
        }
    }

    /// Writes a file, and makes the folders above it. A reader sees the old contents or all of the new.
    pub fn write(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<(), WriteError> {
        let failed = |error| WriteError::Io(path.into(), error);
        // The folders come first, since a path through a missing one can lead back to an input.
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
        self.check(path)?;
        match fs::metadata(path) {
            // A pipe or a device has to be written to, not replaced.
            Ok(metadata) if !metadata.is_file() => fs::write(path, contents),
            _ => cleanup::uninterrupted(|| replace(path, contents.as_ref())),
        }
        .map_err(failed)
    }
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |temporary: &Path| fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Ok(old) = fs::metadata(&path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(contents)?;
    file.persist(&path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_and_nothing_is_left_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/report.html");
        let writer = Writer::protecting([folder.path().join("missing")]);
        writer.write(&path, "a long first version").unwrap();
        writer.write(&path, "second").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
        assert!(matches!(writer.write(&folder.path().join("new"), ""), Err(WriteError::Io(..))));
    }

    #[cfg(unix)]
    #[test]
    fn an_input_is_safe_under_any_name() {
        let folder = tempfile::tempdir().unwrap();
        let input = folder.path().join("List.java");
        fs::write(&input, "source").unwrap();
        std::os::unix::fs::symlink(&input, folder.path().join("link")).unwrap();
        for name in ["List.java", "./List.java", "link", "missing/../List.java"] {
            let outcome = Writer::protecting([&input]).write(&folder.path().join(name), "output");
            assert!(matches!(outcome, Err(WriteError::IsInput(_))), "{name}");
        }
        assert_eq!(fs::read_to_string(&input).unwrap(), "source");
    }
}

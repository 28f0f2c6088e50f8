//! Finds the file that declares a class, among the source roots that the asking file can see.

mod build_files;
mod outline;
mod roots;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use roots::project;
use rustc_hash::FxHashSet;

use super::files::identity;
use super::{Loader, TypeId};
use crate::ir::{FileId, Span};

/// The file that was asked for.
const ASKED: FileId = FileId::from_raw_unchecked(0);

/// What is known of the folders so far.
#[derive(Default)]
pub struct Search {
    roots: roots::Roots,
    outlines: outline::Outlines,
    /// The qualified names that a warning has called ambiguous.
    ambiguous: FxHashSet<String>,
}

impl Search {
    pub fn new(source_path: &[PathBuf]) -> Search {
        Search { roots: roots::Roots::new(source_path), ..Search::default() }
    }
}

/// What the source says of a top-level class.
enum Found {
    Declared(TypeId),
    /// Its file cannot be read, or there are several and nothing says which is meant.
    Unreadable,
    Absent,
}

impl Loader {
    pub(super) fn top_level(&self, file: FileId, name: &str) -> Option<TypeId> {
        self.units[file]
            .types
            .iter()
            .copied()
            .find(|&ty| self.types[ty].outer.is_none() && self.types[ty].name == name)
    }

    /// A top-level class of a package, whatever its file is called.
    pub(super) fn in_package(&mut self, from: FileId, package: &str, name: &str) -> Option<TypeId> {
        match self.find_class(from, package, name) {
            Found::Declared(ty) => Some(ty),
            Found::Unreadable | Found::Absent => None,
        }
    }

    /// Whether [`Self::in_package`] gives nothing though the class is in the source, and so is not a library's.
    pub(super) fn is_unreadable(&mut self, from: FileId, package: &str, name: &str) -> bool {
        matches!(self.find_class(from, package, name), Found::Unreadable)
    }

    /// Whether a source root that `from` can see declares this top-level class. No file joins the program.
    pub(super) fn is_in_source(&mut self, from: FileId, package: &str, name: &str) -> bool {
        !self.offers(from, package, name).is_empty()
    }

    /// Opens the files of the package of `file` that extend a class of this name.
    pub(super) fn open_subclasses(&mut self, file: FileId, name: &str) {
        let package = self.units[file].package.clone();
        // A subclass that only the entry can see, such as one among the tests, still overrides.
        let folders = [self.folders(file, &package), self.folders(ASKED, &package)].concat().concat();
        for folder in folders {
            for path in self.search.outlines.extending(&folder, &package, name) {
                self.open(&path, &package);
            }
        }
    }

    fn find_class(&mut self, from: FileId, package: &str, name: &str) -> Found {
        if self.units[ASKED].package == package
            && let Some(ty) = self.top_level(ASKED, name)
            && self.search.roots.sees(&self.root(from), &self.root(ASKED))
        {
            return Found::Declared(ty);
        }
        let mut offers = self.offers(from, package, name);
        if offers.len() == 1 && self.root(from) != self.root(ASKED) {
            // A run has one class of each name, and takes it from the class path of the entry.
            offers.extend(self.offers(ASKED, package, name));
        }
        let mut seen = FxHashSet::default();
        offers.retain(|path| seen.insert(identity(path)));
        match &offers[..] {
            [] => Found::Absent,
            [path] => match self.open(path, package) {
                Some(file) => self.top_level(file, name).map_or(Found::Absent, Found::Declared),
                None if self.failed_to_open(path) => Found::Unreadable,
                None => Found::Absent,
            },
            [first, second, ..] => {
                self.warn_of_ambiguity(package, name, first, second);
                Found::Unreadable
            }
        }
    }

    /// The files that declare a class, in the first rank of roots that has any.
    fn offers(&mut self, from: FileId, package: &str, name: &str) -> Vec<PathBuf> {
        for rank in self.folders(from, package) {
            let outlines = &mut self.search.outlines;
            let offers: Vec<_> =
                rank.iter().flat_map(|folder| outlines.declaring(folder, package, name)).collect();
            if !offers.is_empty() {
                return offers;
            }
        }
        Vec::new()
    }

    fn warn_of_ambiguity(&mut self, package: &str, name: &str, first: &Path, second: &Path) {
        let qualified = if package.is_empty() { name.into() } else { format!("{package}.{name}") };
        let message = format!(
            "the class `{qualified}` is left out: both {} and {} declare it, and nothing says which is meant; \
             give it a file of its own name, or name its root with `--source-path`",
            first.display(),
            second.display()
        );
        if self.search.ambiguous.insert(qualified) {
            self.program.warnings.push((Span::NONE, message));
        }
    }

    fn own_folder(&self, file: FileId) -> &Path {
        self.program.files[file].path.parent().unwrap_or(Path::new(""))
    }

    fn root(&self, file: FileId) -> PathBuf {
        roots::root_of(self.own_folder(file), &self.units[file].package)
    }

    /// The folders in which `from` looks for a package, in ranks. An earlier rank hides a later one.
    fn folders(&mut self, from: FileId, package: &str) -> Vec<Vec<PathBuf>> {
        let is_own = self.units[from].package == package;
        let root = self.root(from);
        let below = roots::package_path(package);
        // A file's own package is beside it even if its folders are not named after that package.
        let first = if is_own { self.own_folder(from).to_owned() } else { root.join(&below) };
        let others = self.search.roots.others(&root, &self.root(ASKED), is_own);
        let others = others.iter().map(|rank| rank.iter().map(|root| root.join(&below)).collect());
        std::iter::once(vec![first]).chain(others).collect()
    }
}

//! Skims the files of a folder for their packages and classes, without parsing them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashMap;

use crate::front::java::syntax::Tokens;
use crate::front::source;

/// How many outlines a process keeps, which is some megabytes.
const MAX_KEPT: usize = 20_000;

#[derive(Default)]
struct Outline {
    package: String,
    /// Its top-level classes.
    declared: Vec<String>,
    /// The simple names that follow `extends`.
    extended: Vec<String>,
    /// Whether the file could be read and split into tokens, so that nothing is missing above.
    is_complete: bool,
}

impl Outline {
    /// Each file of a folder is a program that skims all the others, so outlines are kept for the whole process.
    /// They are kept by the hash of the text, which makes an edited file a new one.
    fn of_file(path: &Path) -> Arc<Outline> {
        static KEPT: LazyLock<Mutex<FxHashMap<u64, Arc<Outline>>>> = LazyLock::new(Mutex::default);
        let kept = || KEPT.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let Ok(text) = source::read(path) else { return Arc::default() };
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let key = hasher.finish();
        if let Some(known) = kept().get(&key) {
            return known.clone();
        }
        let outline = Arc::new(Outline::of_text(&text));
        let mut kept = kept();
        if kept.len() >= MAX_KEPT {
            kept.clear();
        }
        kept.insert(key, outline.clone());
        outline
    }

    fn of_text(text: &str) -> Outline {
        let tokens = Tokens::of(text);
        let mut outline = Outline { is_complete: tokens.mistake.is_none(), ..Outline::default() };
        for index in tokens.outermost(0..tokens.list.len()) {
            if tokens.text(index) == "package" {
                outline.package = tokens.dotted(index + 1);
            } else if tokens.declares_type(index) {
                outline.declared.push(tokens.text(index + 1).into());
            }
        }
        for index in (0..tokens.list.len()).filter(|&index| tokens.text(index) == "extends") {
            outline.extended.extend(tokens.class_type(index + 1).map(|(name, _)| name.into()));
        }
        outline
    }

    fn declares(&self, package: &str, name: &str) -> bool {
        self.package == package && self.declared.iter().any(|declared| declared == name)
    }
}

/// Each file and folder is read once, when a question needs it.
#[derive(Default)]
pub struct Outlines {
    files: FxHashMap<PathBuf, Arc<Outline>>,
    listings: FxHashMap<PathBuf, Rc<[PathBuf]>>,
    /// For a folder, the files that declare each pair of package and class.
    classes: FxHashMap<PathBuf, FxHashMap<(String, String), Vec<PathBuf>>>,
}

impl Outlines {
    /// The file of the class's own name, even if it is broken, or else all that declare it.
    pub fn declaring(&mut self, folder: &Path, package: &str, name: &str) -> Vec<PathBuf> {
        let named = folder.join(format!("{name}.java"));
        if named.is_file() {
            let outline = self.outline(&named);
            if outline.declares(package, name) || !outline.is_complete {
                return vec![named];
            }
        }
        if !self.classes.contains_key(folder) {
            let classes = self.classes_of(folder);
            self.classes.insert(folder.into(), classes);
        }
        let others = self.classes[folder].get(&(package.into(), name.into())).cloned().unwrap_or_default();
        if others.is_empty() && named.is_file() && self.outline(&named).declared.is_empty() {
            return vec![named];
        }
        others
    }

    pub fn extending(&mut self, folder: &Path, package: &str, name: &str) -> Vec<PathBuf> {
        let mut paths = self.listing(folder).to_vec();
        paths.retain(|path| {
            let outline = self.outline(path);
            outline.package == package && outline.extended.iter().any(|parent| parent == name)
        });
        paths
    }

    fn classes_of(&mut self, folder: &Path) -> FxHashMap<(String, String), Vec<PathBuf>> {
        let mut classes: FxHashMap<_, Vec<PathBuf>> = FxHashMap::default();
        for path in self.listing(folder).iter() {
            let outline = self.outline(path);
            for name in &outline.declared {
                classes.entry((outline.package.clone(), name.clone())).or_default().push(path.clone());
            }
        }
        classes
    }

    fn outline(&mut self, path: &Path) -> &Outline {
        self.files.entry(path.into()).or_insert_with(|| Outline::of_file(path))
    }

    /// The Java files of a folder, by name.
    fn listing(&mut self, folder: &Path) -> Rc<[PathBuf]> {
        let list = || {
            let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
            let mut paths: Vec<PathBuf> = entries.map(|entry| folder.join(entry.file_name())).collect();
            paths.retain(|path| {
                path.extension().is_some_and(|extension| extension == "java") && path.is_file()
            });
            paths.sort();
            paths.into()
        };
        self.listings.entry(folder.into()).or_insert_with(list).clone()
    }
}

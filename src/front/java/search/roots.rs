//! Says which source roots a file can see, in the layout that Maven and Gradle share.
//!
//! A *root* is the folder above the folders of packages. In that layout it is `MODULE/src/SET/java`, where the set is
//! `main`, `test` or another.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::build_files::{self, Module};
use crate::front::java::files::identity;
use crate::ir::{Program, closure};

/// How many folders without a build file may lie between a module and the project above it.
const MAX_GAP: usize = 2;

/// How far below the top of its project a module is looked for.
const MAX_DEPTH: usize = 6;

pub fn package_path(package: &str) -> PathBuf {
    package.split('.').filter(|part| !part.is_empty()).collect()
}

/// The root of a file in `folder`. It is that folder if the folders are not named after the package.
pub fn root_of(folder: &Path, package: &str) -> PathBuf {
    let below = package_path(package);
    let above = |folder: &Path| folder.ancestors().nth(below.iter().count()).unwrap_or(folder).to_owned();
    if folder.ends_with(&below) {
        return above(folder);
    }
    let real = real_folder(folder);
    if real.ends_with(&below) { above(&real) } else { folder.into() }
}

fn real_folder(folder: &Path) -> PathBuf {
    identity(&folder.join("."))
}

/// The module of a root that is `MODULE/src/SET/java`.
fn module_of(root: &Path) -> Option<&Path> {
    let src = root.parent()?.parent()?;
    if root.ends_with("java") && src.ends_with("src") { src.parent() } else { None }
}

fn root_in(module: &Path, set: &str) -> PathBuf {
    module.join("src").join(set).join("java")
}

/// The highest folder of the build that a module belongs to.
fn project_of(module: &Path) -> &Path {
    let mut top = module;
    let mut gap = 0;
    for folder in module.ancestors() {
        if build_files::in_folder(folder).next().is_some() {
            top = folder;
            gap = 0;
        } else if folder != module {
            gap += 1;
        }
        if gap > MAX_GAP || build_files::has_settings(folder) || folder.join(".git").exists() {
            break;
        }
    }
    top
}

/// What a copy of a program needs, besides its sources, for its roots to find each other.
pub struct Project {
    /// The folder that everything has to keep its place under.
    pub top: PathBuf,
    pub build_files: BTreeSet<PathBuf>,
}

/// The project of a program whose files lie in several of its roots.
pub fn project(program: &Program) -> Option<Project> {
    let root_above = |path: &Path| {
        let folder = real_folder(path.parent()?);
        folder.ancestors().find(|root| module_of(root).is_some()).map(Path::to_owned)
    };
    let first = root_above(&program.files.first()?.path)?;
    let top = project_of(module_of(&first)?);
    let mut roots: BTreeSet<PathBuf> =
        program.files.iter().filter_map(|file| root_above(&file.path)).collect();
    roots.retain(|root| root.starts_with(top));
    if roots.len() < 2 {
        return None;
    }
    let folders = roots.iter().flat_map(|root| root.ancestors()).filter(|folder| folder.starts_with(top));
    Some(Project { top: top.into(), build_files: folders.flat_map(build_files::in_folder).collect() })
}

/// The roots of its project that a root can see, apart from itself.
#[derive(Default)]
struct View {
    /// `main`, for the other sets of a module.
    own_module: Option<PathBuf>,
    /// Of the modules that the build files say it depends on, directly or not.
    declared: Vec<PathBuf>,
    /// Of all the other modules. Build scripts can add dependencies in ways that no reading shows.
    undeclared: Vec<PathBuf>,
    has_build_file: bool,
    is_in_module: bool,
}

#[derive(Default)]
pub struct Roots {
    source_path: Vec<PathBuf>,
    views: FxHashMap<PathBuf, Rc<View>>,
    projects: FxHashMap<PathBuf, Vec<Module>>,
}

impl Roots {
    pub fn new(source_path: &[PathBuf]) -> Roots {
        Roots { source_path: source_path.into(), ..Roots::default() }
    }

    /// The roots that `root` looks in after itself, in ranks. `asked` is the root of the file that was asked for.
    pub fn others(&mut self, root: &Path, asked: &Path, for_own_package: bool) -> Vec<Vec<PathBuf>> {
        let view = self.view(root);
        let mut ranks: Vec<Vec<PathBuf>> =
            view.own_module.iter().chain(&self.source_path).map(|root| vec![root.clone()]).collect();
        ranks.push(view.declared.clone());
        // An import shows that a class comes from somewhere. A simple name does not, so a module that merely has
        // the same package must not get to hide `java.lang.Math` or a class that is imported with `*`.
        if !for_own_package || !view.has_build_file {
            ranks.push(view.undeclared.clone());
        }
        if !view.is_in_module && root != asked {
            ranks.push(vec![asked.into()]);
        }
        ranks
    }

    /// Whether the code of one root is certainly compiled with that of another in sight.
    pub fn sees(&mut self, root: &Path, other: &Path) -> bool {
        let view = self.view(root);
        if root == other || !view.is_in_module {
            return true;
        }
        let other = real_folder(other);
        let visible = view.own_module.iter().chain(&self.source_path).chain(&view.declared);
        visible.map(PathBuf::as_path).chain([root]).any(|visible| real_folder(visible) == other)
    }

    fn view(&mut self, root: &Path) -> Rc<View> {
        if let Some(known) = self.views.get(root) {
            return known.clone();
        }
        let view = Rc::new(self.survey(root).unwrap_or_default());
        self.views.insert(root.into(), view.clone());
        view
    }

    fn survey(&mut self, written: &Path) -> Option<View> {
        let root = real_folder(written);
        let folder = module_of(&root)?;
        let top = project_of(folder);
        let modules = self.projects.entry(top.into()).or_insert_with(|| modules_under(top));
        let is_main = root == root_in(folder, "main");

        let own = Module::read(top, folder);
        let direct = (0..modules.len()).filter(|&index| own.depends_on(&modules[index], !is_main));
        let needed = closure(direct, |user| {
            (0..modules.len()).filter(|&index| modules[user].depends_on(&modules[index], false)).collect()
        });

        // Results name files as the user does: from the working folder, or in full.
        let here = if written.is_relative() { real_folder(Path::new("")) } else { PathBuf::new() };
        let main_of = |module: &Path| {
            let root = root_in(module, "main");
            root.strip_prefix(&here).unwrap_or(&root).to_owned()
        };
        let mut view = View { has_build_file: own.has_build_file, is_in_module: true, ..View::default() };
        if !is_main {
            view.own_module = Some(main_of(folder));
        }
        for (index, module) in modules.iter().enumerate().filter(|(_, module)| module.folder != folder) {
            let rank = if needed.contains(&index) { &mut view.declared } else { &mut view.undeclared };
            rank.push(main_of(&module.folder));
        }
        Some(view)
    }
}

/// The modules of a project, by path. What a build writes, and builds that merely lie inside it, are passed over.
fn modules_under(top: &Path) -> Vec<Module> {
    let is_module = |folder: &Path| root_in(folder, "main").is_dir() || folder.join("pom.xml").is_file();
    let may_hold_modules = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_other = matches!(&*name, "src" | "target" | "build" | "out" | "node_modules");
        entry.file_type().is_dir()
            && !name.starts_with('.')
            && name != "buildSrc"
            && (!is_other || is_module(entry.path()))
            && !build_files::has_settings(entry.path())
    };
    let walk = WalkDir::new(top).min_depth(1).max_depth(MAX_DEPTH).sort_by_file_name().into_iter();
    let below = walk.filter_entry(may_hold_modules).flatten().map(walkdir::DirEntry::into_path);
    let folders = std::iter::once(top.to_owned()).chain(below);
    folders.filter(|folder| is_module(folder)).map(|folder| Module::read(top, &folder)).collect()
}

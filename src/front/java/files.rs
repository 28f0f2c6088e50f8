//! Finds and opens the files that a program refers to.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::annotations::Annotations;
use super::declarations::{is_type_declaration, members};
use super::syntax::{self, Node, Syntax};
use super::{Loader, TypeId, diagnose};
use crate::front::source::MAX_VARIABLES;
use crate::front::spec::{Mistake, comments, mistake};
use crate::front::{Diagnostic, source};
use crate::ir::{FileId, Language, PredId, SourceFile, Span};

/// A parsed file.
pub struct Unit {
    pub root: Node,
    /// Empty for the unnamed package.
    pub package: String,
    pub imports: Vec<Import>,
    /// Nested ones included.
    pub types: Vec<TypeId>,
    pub subclasses: Vec<Subclass>,
    pub annotations: Annotations,
    /// `None` until they are needed.
    pub predicates: Option<FxHashMap<String, PredId>>,
}

#[derive(Clone)]
pub struct Import {
    /// Without a closing `.*`.
    pub path: String,
    pub wildcard: bool,
    pub is_static: bool,
}

/// A class that extends another. It may be local or anonymous.
pub struct Subclass {
    pub name: String,
    pub parent: String,
    pub methods: Vec<String>,
}

/// A word that follows `class` or `extends` in some file of a folder, with that keyword and file.
pub type Mentions = FxHashMap<(&'static str, String), Vec<PathBuf>>;

impl Loader {
    /// Adds a file to the program, unless `package` is given and the file is in another.
    pub(super) fn add_file(
        &mut self,
        path: &Path,
        text: String,
        package: Option<&str>,
    ) -> Result<Option<FileId>, Diagnostic> {
        let id = self.units.next_idx();
        let file = SourceFile { path: path.into(), language: Language::Java, text };
        let (root, comments) = syntax::parse(id, &file.text).map_err(|error| diagnose(&file, error))?;
        let mut warnings = Vec::new();
        let unit = comments::annotations(&file.text, &comments, &mut warnings)
            .and_then(|annotations| Unit::new(&root, annotations))
            .map_err(|error| diagnose(&file, error))?;
        if package.is_some_and(|package| package != unit.package) {
            return Ok(None);
        }
        self.line_starts.push(file.text.match_indices('\n').map(|(at, _)| at + 1).collect());
        self.program.files.push(file);
        self.units.push(unit);
        self.opened.insert(identity(path), Some(id));
        warnings.into_iter().for_each(|warning| self.warn(id, warning));
        for node in root.parts().filter(|node| is_type_declaration(node)) {
            self.declare_type(node, None);
        }
        Ok(Some(id))
    }

    /// A file of the given package. If it cannot be read, that is a warning, and its classes are opaque.
    fn open(&mut self, path: &Path, package: &str) -> Option<FileId> {
        if !path.is_file() {
            return None;
        }
        let key = identity(path);
        if let Some(&known) = self.opened.get(&key) {
            return known.filter(|&file| self.units[file].package == package);
        }
        source::read(path).and_then(|text| self.add_file(path, text, Some(package))).unwrap_or_else(|error| {
            self.opened.insert(key, None);
            self.program
                .warnings
                .push((Span::NONE, format!("a file that is referred to is left out: {error}")));
            None
        })
    }

    /// The folder of a package, under the source root of `from`.
    fn folder(&self, from: FileId, package: &str) -> PathBuf {
        let here = self.program.files[from].path.parent().unwrap_or(Path::new(""));
        let own = &self.units[from].package;
        if own == package {
            return here.into();
        }
        let as_path = |package: &str| package.split('.').filter(|part| !part.is_empty()).collect::<PathBuf>();
        let own = as_path(own);
        let under =
            [here.to_path_buf(), identity(&here.join("."))].into_iter().find(|folder| folder.ends_with(&own));
        let root = under.as_ref().and_then(|folder| folder.ancestors().nth(own.iter().count()));
        root.unwrap_or(here).join(as_path(package))
    }

    pub(super) fn top_level(&self, file: FileId, name: &str) -> Option<TypeId> {
        self.units[file]
            .types
            .iter()
            .copied()
            .find(|&ty| self.types[ty].outer.is_none() && self.types[ty].name == name)
    }

    /// The class that a file of its own name declares.
    pub(super) fn in_package(&mut self, from: FileId, package: &str, name: &str) -> Option<TypeId> {
        let asked = FileId::new(0);
        if let Some(ty) = self.top_level(asked, name).filter(|_| self.units[asked].package == package) {
            return Some(ty);
        }
        let file = self.open(&self.folder(from, package).join(format!("{name}.java")), package)?;
        self.top_level(file, name)
    }

    /// Opens the files beside `file` in which `name` follows `keyword`.
    pub(super) fn open_neighbours(&mut self, file: FileId, keyword: &'static str, name: &str) -> Vec<FileId> {
        let package = self.units[file].package.clone();
        let folder = self.folder(file, &package);
        let mentions = self.mentions.entry(folder).or_insert_with_key(|folder| mentions(folder));
        let paths = mentions.get(&(keyword, name.into())).cloned().unwrap_or_default();
        paths.iter().filter_map(|path| self.open(path, &package)).collect()
    }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The library's classes that have a model. One of the program's that hides them is found however it is laid out.
const MODELLED: [&str; 12] = [
    "Byte",
    "Character",
    "Comparable",
    "Integer",
    "Long",
    "Math",
    "Object",
    "Objects",
    "Short",
    "String",
    "StringBuilder",
    "System",
];

/// Skims the files of a folder for the top-level classes that they declare and the classes that they extend.
fn mentions(folder: &Path) -> Mentions {
    let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| folder.join(entry.file_name())).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "java"));
    paths.sort();
    let mut found = Mentions::default();
    for path in paths {
        let text = source::read(&path).unwrap_or_default();
        for keyword in ["class", "interface", "enum", "record", "extends"] {
            for (at, _) in text.match_indices(keyword) {
                let rest = text[at + keyword.len()..]
                    .strip_prefix(char::is_whitespace)
                    .unwrap_or_default()
                    .trim_start();
                let name = rest
                    .split(|c: char| !c.is_alphanumeric() && !"_$.".contains(c))
                    .next()
                    .unwrap_or_default();
                let top_level =
                    || ["\n", "\nfinal ", "\nabstract "].iter().any(|start| text[..at].ends_with(start));
                if keyword == "extends" || at == 0 || top_level() || MODELLED.contains(&name) {
                    let kind = if keyword == "extends" { keyword } else { "class" };
                    found.entry((kind, simple(name).into())).or_default().push(path.clone());
                }
            }
        }
    }
    found
}

/// The last part of a qualified name.
pub fn simple(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl Unit {
    fn new(root: &Node, annotations: Vec<comments::Annotation>) -> Result<Unit, Mistake> {
        let name = |node: &Node| node.parts().find_map(|part| part.dotted()).unwrap_or_default();
        let import = |node: &Node| Import {
            path: name(node),
            wildcard: node.of_kind("asterisk").is_some(),
            is_static: node.of_kind("static").is_some(),
        };
        let heading = ["package_declaration", "import_declaration", "module_declaration"];
        if let Some(stray) =
            root.parts().find(|node| !is_type_declaration(node) && !heading.contains(&node.kind))
        {
            return mistake(stray.span.into(), "this must stand inside a class");
        }
        let mut unit = Unit {
            root: root.clone(),
            package: root.of_kind("package_declaration").map(name).unwrap_or_default(),
            imports: root.parts().filter(|node| node.kind == "import_declaration").map(import).collect(),
            types: Vec::new(),
            subclasses: Vec::new(),
            annotations: Annotations::new(annotations),
            predicates: None,
        };
        let (mut crowded, mut invisible) = (None, None);
        root.walk(&mut |node| {
            if node.kind.ends_with("identifier") && node.text().contains(['\u{200c}', '\u{200d}']) {
                invisible = Some(node);
            }
            unit.subclasses.extend(subclass(node));
            if is_type_declaration(node) {
                crowded =
                    crowded.or(members(node).flat_map(|member| member.all("declarator")).nth(MAX_VARIABLES));
            }
        });
        if let Some(name) = invisible {
            return mistake(
                name.span.into(),
                "this name has an invisible character, which Java ignores; remove it",
            );
        }
        if let Some(field) = crowded {
            return mistake(
                field.span.into(),
                format!("this class has more fields than the limit of {MAX_VARIABLES}"),
            );
        }
        Ok(unit)
    }
}

fn subclass(node: &Syntax) -> Option<Subclass> {
    let (name, parent) = match node.kind {
        "class_declaration" => (node.get("name").text(), node.optional("superclass")?.parts().next()?),
        "object_creation_expression" => ("", node.get("type")),
        _ => return None,
    };
    let methods = node.of_kind("class_body")?.parts().filter(|member| member.kind == "method_declaration");
    Some(Subclass {
        name: name.into(),
        parent: simple(&parent.dotted()?).into(),
        methods: methods.map(|method| method.get("name").text().into()).collect(),
    })
}

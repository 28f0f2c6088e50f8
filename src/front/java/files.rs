//! Opens the files that a program refers to.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::annotations::Annotations;
use super::declarations::{is_type_declaration, members};
use super::syntax::{self, Node, Parsed, Syntax, Unreadable};
use super::{Loader, TypeId, diagnose};
use crate::front::source::MAX_VARIABLES;
use crate::front::spec::ast::Place;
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
    /// As it is written, without type arguments.
    pub parent: String,
    pub at: Place,
    /// `None` for a member that cannot be read.
    methods: Vec<Option<String>>,
}

impl Subclass {
    pub fn may_declare(&self, method: &str) -> bool {
        self.methods.iter().any(|name| name.as_ref().is_none_or(|name| name == method))
    }
}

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
        let Parsed { root, comments, unreadable } =
            syntax::parse(id, &file.text).map_err(|error| diagnose(&file, error))?;
        let mut unit = comments::annotations(&file.text, &comments)
            .and_then(|annotations| Unit::new(&root, Annotations::new(&file.text, &root, annotations)))
            .map_err(|error| diagnose(&file, error))?;
        if package.is_some_and(|package| package != unit.package) {
            return Ok(None);
        }
        let mut warnings = Vec::new();
        for part in unreadable {
            unit.leave_out(part, &mut warnings);
        }
        self.line_starts.push(file.text.match_indices('\n').map(|(at, _)| at + 1).collect());
        self.program.files.push(file);
        self.units.push(unit);
        self.opened.insert(identity(path), Some(id));
        warnings.into_iter().for_each(|warning| self.warn(id, warning));
        for node in root.parts().filter(|node| is_type_declaration(node)) {
            self.declare_type(node, &self.units[id].package.clone(), None);
        }
        Ok(Some(id))
    }

    /// A file of the given package. If it cannot be read, that is a warning, and its classes are opaque.
    pub(super) fn open(&mut self, path: &Path, package: &str) -> Option<FileId> {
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

    /// Whether [`Self::open`] has found that the file cannot be read.
    pub(super) fn failed_to_open(&self, path: &Path) -> bool {
        self.opened.get(&identity(path)) == Some(&None)
    }
}

pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

impl Unit {
    fn new(root: &Node, annotations: Annotations) -> Result<Unit, Mistake> {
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
            annotations,
            predicates: None,
        };
        let mut crowded = None;
        root.walk(&mut |node| {
            unit.subclasses.extend(subclass(node));
            if is_type_declaration(node) {
                crowded =
                    crowded.or(members(node).flat_map(|member| member.all("declarator")).nth(MAX_VARIABLES));
            }
        });
        if let Some(field) = crowded {
            return mistake(
                field.span.into(),
                format!("this class has more fields than the limit of {MAX_VARIABLES}"),
            );
        }
        Ok(unit)
    }

    /// Warns of code that cannot be read and of each clause in it, and allows for the subclasses that it may declare.
    fn leave_out(&mut self, part: Unreadable, warnings: &mut Vec<Mistake>) {
        let at = part.warning.at;
        warnings.push(part.warning);
        for clause in self.annotations.remove(part.offsets) {
            let message = "this clause is not checked, since the code that it belongs to is left out".into();
            warnings.push(Mistake { at: clause.at, message });
        }
        for parent in part.parents {
            self.subclasses.push(Subclass {
                name: String::new(),
                parent,
                at,
                methods: part.methods.iter().cloned().map(Some).collect(),
            });
        }
    }
}

fn subclass(node: &Syntax) -> Option<Subclass> {
    let (name, parent) = match node.kind {
        "class_declaration" => (node.get("name").text(), node.optional("superclass")?.parts().next()?),
        "object_creation_expression" => ("", node.get("type")),
        _ => return None,
    };
    let methods = node
        .of_kind("class_body")?
        .parts()
        .filter(|member| matches!(member.kind, "method_declaration" | "unreadable"));
    Some(Subclass {
        name: name.into(),
        parent: parent.dotted()?,
        at: node.span.into(),
        methods: methods.map(|method| Some(method.optional("name")?.text().into())).collect(),
    })
}

//! Reads from `pom.xml`, Gradle's scripts and `module-info.java` which modules a module depends on.

use std::path::{Path, PathBuf};

use crate::front::java::syntax::Tokens;
use crate::front::source;

const SCRIPTS: [&str; 2] = ["build.gradle", "build.gradle.kts"];
const SETTINGS: [&str; 2] = ["settings.gradle", "settings.gradle.kts"];

/// The build files that a folder holds.
pub fn in_folder(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let names = ["pom.xml"].into_iter().chain(SCRIPTS).chain(SETTINGS);
    names.map(|name| folder.join(name)).filter(|path| path.is_file())
}

/// Whether a Gradle build starts in the folder.
pub fn has_settings(folder: &Path) -> bool {
    SETTINGS.iter().any(|name| folder.join(name).is_file())
}

/// What a module is called.
#[derive(PartialEq, Eq)]
enum ModuleName {
    Artifact(String),
    /// A Gradle path such as `:libs:linked-list`, reduced to `libs.linkedlist`, which its accessor also gives.
    Project(String),
    Java(String),
}

pub struct Module {
    pub folder: PathBuf,
    pub has_build_file: bool,
    names: Vec<ModuleName>,
    dependencies: Vec<ModuleName>,
    test_dependencies: Vec<ModuleName>,
}

impl Module {
    /// A build file that cannot be read declares nothing.
    pub fn read(top: &Path, folder: &Path) -> Module {
        let below = folder.strip_prefix(top).unwrap_or(folder);
        let mut module = Module {
            folder: folder.into(),
            has_build_file: in_folder(folder).next().is_some(),
            names: vec![project_name(&below.to_string_lossy())],
            dependencies: Vec::new(),
            test_dependencies: Vec::new(),
        };
        let text = |path: PathBuf| source::read(&path).unwrap_or_default();
        let mut inherits = module.read_pom(&text(folder.join("pom.xml")), true);
        for above in folder.ancestors().skip(1).take_while(|above| above.starts_with(top)) {
            if inherits && above.join("pom.xml").is_file() {
                inherits = module.read_pom(&text(above.join("pom.xml")), false);
            }
        }
        for script in SCRIPTS {
            module.read_script(&text(folder.join(script)));
        }
        module.read_module_info(&text(folder.join("src/main/java/module-info.java")));
        module
    }

    pub fn depends_on(&self, other: &Module, in_tests: bool) -> bool {
        let needs =
            |name| self.dependencies.contains(name) || (in_tests && self.test_dependencies.contains(name));
        other.names.iter().any(needs)
    }

    fn add_dependency(&mut self, name: ModuleName, for_tests: bool) {
        if for_tests { self.test_dependencies.push(name) } else { self.dependencies.push(name) }
    }

    /// Gives whether it has a parent, whose dependencies it inherits.
    fn read_pom(&mut self, text: &str, is_own: bool) -> bool {
        let Ok(document) = roxmltree::Document::parse(text) else { return false };
        let project = document.root_element();
        if is_own {
            self.names.extend(value(project, "artifactId").map(ModuleName::Artifact));
        }
        for dependency in child(project, "dependencies").iter().flat_map(|list| list.children()) {
            if let Some(artifact) = value(dependency, "artifactId") {
                let for_tests = matches!(value(dependency, "scope").as_deref(), Some("test" | "runtime"));
                self.add_dependency(ModuleName::Artifact(artifact), for_tests);
            }
        }
        child(project, "parent").is_some()
    }

    /// Finds `project(":a:b")` and `projects.a.b`. Groovy and Kotlin have Java's comments and much of its tokens.
    fn read_script(&mut self, text: &str) {
        let tokens = Tokens::of(text);
        let mut for_tests = false;
        for index in 0..tokens.list.len() {
            let word = tokens.text(index);
            let lower = word.to_lowercase();
            if tokens.is_name(index)
                && ["implementation", "api", "only", "compile"].iter().any(|end| lower.ends_with(end))
                && tokens.before(index) != "."
            {
                for_tests = lower.contains("test") || lower == "runtimeonly";
            }
            if word == "projects" && tokens.text(index + 1) == "." {
                self.add_dependency(project_name(&tokens.dotted(index + 2)), for_tests);
            } else if word == "project" && tokens.text(index + 1) == "(" {
                // The path comes first, perhaps after `path:` or `path =`.
                let mut arguments = (index + 2..index + 5).map(|at| tokens.text(at));
                if let Some(path) = arguments.find(|argument| argument.starts_with(['\'', '"'])) {
                    self.add_dependency(project_name(path), for_tests);
                }
            }
        }
    }

    fn read_module_info(&mut self, text: &str) {
        let tokens = Tokens::of(text);
        for index in 0..tokens.list.len() {
            match (tokens.before(index), tokens.text(index)) {
                (".", _) => {}
                (_, "module") => self.names.push(ModuleName::Java(tokens.dotted(index + 1))),
                ("{" | ";", "requires") => {
                    let mut name = index + 1;
                    while tokens.text(name) == "static"
                        || (tokens.text(name) == "transitive" && !matches!(tokens.text(name + 1), ";" | "."))
                    {
                        name += 1;
                    }
                    self.dependencies.push(ModuleName::Java(tokens.dotted(name)));
                }
                _ => {}
            }
        }
    }
}

fn project_name(path: &str) -> ModuleName {
    let plain = path.to_lowercase().replace(['-', '_', '\'', '"'], "").replace([':', '/', '\\'], ".");
    ModuleName::Project(plain.trim_start_matches('.').into())
}

fn child<'a>(element: roxmltree::Node<'a, 'a>, tag: &str) -> Option<roxmltree::Node<'a, 'a>> {
    element.children().find(|child| child.tag_name().name() == tag)
}

fn value(element: roxmltree::Node, tag: &str) -> Option<String> {
    Some(child(element, tag)?.text()?.trim().into())
}

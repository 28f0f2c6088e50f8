//! The file that describes a Java task of SV-COMP. Its expected verdicts are never read.

use std::path::{Path, PathBuf};

use yaml_rust2::{Yaml, YamlLoader};

use super::{Diagnostic, source};

/// The name of the file of the one property that is checked.
const PROPERTY: &str = "valid-assert.prp";

/// A description has a dozen lines. Its reader has no limit of its own on nesting.
const MAX_BYTES: usize = 16 << 10;

pub struct Task {
    /// The file of the class `Main`.
    pub main: PathBuf,
    /// The folders that hold the sources.
    pub roots: Vec<PathBuf>,
}

pub fn is_task(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("yml") || it.eq_ignore_ascii_case("yaml"))
}

pub fn read(path: &Path) -> Result<Task, Diagnostic> {
    let wrong = |message: &str| Diagnostic::of_file(path, message);
    let text = source::normalize(&source::read(path)?);
    if text.len() > MAX_BYTES {
        return Err(wrong(&format!("the description of a task may have at most {MAX_BYTES} bytes")));
    }
    // Each alias can double the size of what is read.
    if text.matches('&').count() > 4 {
        return Err(wrong("the description of a task may have at most 4 anchors"));
    }
    let documents = YamlLoader::load_from_str(&text).map_err(|error| {
        let at = text.char_indices().nth(error.marker().index()).map_or(text.len(), |(at, _)| at);
        Diagnostic::in_text(path, &text, at..at, format!("this is not YAML: {}", error.info()))
    })?;
    let task = documents.first().unwrap_or(&Yaml::BadValue);
    if let Some(language) = task["options"]["language"].as_str()
        && !language.eq_ignore_ascii_case("Java")
    {
        return Err(wrong(&format!("only tasks in Java are read, and the `language` is `{language}`")));
    }
    let is_checked = |property: &Yaml| {
        property["property_file"].as_str().is_some_and(|file| Path::new(file).ends_with(PROPERTY))
    };
    if !items(&task["properties"]).iter().any(is_checked) {
        return Err(wrong(&format!(
            "the task's `properties` do not have `{PROPERTY}`, which is the one that is checked"
        )));
    }
    let (mut main, mut roots) = (None, Vec::new());
    for name in items(&task["input_files"]) {
        let name = name.as_str().ok_or_else(|| wrong("each of the `input_files` has to be a path"))?;
        let input = path.parent().unwrap_or(Path::new("")).join(name);
        let (root, candidate) = match input.parent() {
            _ if input.is_dir() => (input.clone(), input.join("Main.java")),
            Some(folder) if input.is_file() => (folder.to_path_buf(), input.clone()),
            _ => return Err(wrong(&format!("`{name}` of the `input_files` does not exist"))),
        };
        roots.push(if root.as_os_str().is_empty() { ".".into() } else { root });
        if candidate.ends_with("Main.java") && candidate.is_file() && main.replace(candidate).is_some() {
            return Err(wrong("the `input_files` hold more than one `Main.java`"));
        }
    }
    Ok(Task { main: main.ok_or_else(|| wrong("the `input_files` hold no `Main.java`"))?, roots })
}

/// A list, or one value in its place.
fn items(value: &Yaml) -> &[Yaml] {
    match value {
        Yaml::Array(items) => items,
        Yaml::BadValue | Yaml::Null => &[],
        other => std::slice::from_ref(other),
    }
}

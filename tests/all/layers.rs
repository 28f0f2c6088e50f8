//! What the sources may import.

use std::fs;

/// The paths that a source text names, with each `use` of several written out.
fn paths(text: &str) -> Vec<String> {
    let code: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let code = code.join(" ").replace("::", ":").replace('{', " { ").replace('}', " } ");
    let (mut found, mut prefixes) = (Vec::new(), Vec::<String>::new());
    let mut last = String::new();
    for word in
        code.split(|c: char| !c.is_alphanumeric() && !"_:*{}".contains(c)).filter(|word| !word.is_empty())
    {
        match word {
            "{" => prefixes.push(if last.ends_with(':') { last.clone() } else { String::new() }),
            "}" => drop(prefixes.pop()),
            _ => found.push(prefixes.last().cloned().unwrap_or_default() + word),
        }
        last = if word == "{" || word == "}" { String::new() } else { found.last().unwrap().clone() };
    }
    found
}

/// Whether a path leads to something that runs a program or holds a heap.
fn gives_a_heap(path: &str) -> bool {
    let segments: Vec<&str> = path.split(':').collect();
    let is_forbidden = |pair: &[&str]| {
        matches!(
            pair,
            ["crate" | "super", "run" | "analysis"]
                | ["facts", "Graph" | "*"]
                | ["tables", "Graphs" | "Activations" | "*"]
        )
    };
    segments.windows(2).any(is_forbidden)
}

#[test]
fn the_learner_imports_nothing_that_gives_a_heap() {
    let found = |text: &str| paths(text).into_iter().filter(|path| gives_a_heap(path)).collect::<Vec<_>>();
    assert_eq!(
        found("use crate::facts::{GraphId, Graph};\nuse crate::{ir, run::Heap};"),
        ["crate:facts:Graph", "crate:run:Heap"]
    );
    let files = walkdir::WalkDir::new("src/learn").into_iter().map(|entry| entry.unwrap().into_path());
    let sources: Vec<_> = files.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect();
    assert!(sources.len() > 20);
    for path in sources {
        assert_eq!(found(&fs::read_to_string(&path).unwrap()), [""; 0], "{}", path.display());
    }
}

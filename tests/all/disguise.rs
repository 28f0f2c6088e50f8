//! Rewrites a Java program so that it means the same, with other names and in another order.

use std::collections::HashMap;

use fastrand::Rng;

const KEPT: &str = "class static void int boolean if else return new null true false this assert public private \
                    pred requires ensures ensures_exact emp free result Math _";

/// Renames every class, field, method, predicate and variable, and reorders fields, the parameters of
/// predicates and their cases.
pub fn disguised(source: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let code: Vec<&str> = source.lines().filter(|line| !is_prose(line)).collect();
    let mut text = reordered_fields(&code, &mut rng);
    let definitions: Vec<String> =
        text.split("pred ").skip(1).map(|rest| rest[..rest.find(';').unwrap()].into()).collect();
    for definition in &definitions {
        let (head, body) = definition.split_once(" =").unwrap();
        let mut cases: Vec<&str> = body.split("||").map(str::trim).collect();
        derange(&mut cases, &mut rng);
        text = text.replace(definition, &format!("{head} = {}", cases.join(" || ")));
    }
    for definition in &definitions {
        text = reordered_arguments(&text, &definition[..definition.find('(').unwrap()], rng.u64(..));
    }
    renamed(&text, &mut rng)
}

fn is_prose(line: &str) -> bool {
    line.trim_start().starts_with("// ") || line.trim_start().starts_with("/** ")
}

/// Shuffles so that no item keeps its place.
fn derange<T>(items: &mut [T], rng: &mut Rng) {
    for at in (1..items.len()).rev() {
        items.swap(at, rng.usize(..at));
    }
}

/// Reorders the fields of each nested class. They stand before its constructor, if it has one.
fn reordered_fields(lines: &[&str], rng: &mut Rng) -> String {
    let text = lines.join("\n");
    let mut parts: Vec<String> = text.split("static class ").map(String::from).collect();
    for class in &mut parts[1..] {
        let start = class.find('{').unwrap() + 1;
        let end = class[..class.find(['(', '}']).unwrap()].rfind(';').unwrap();
        let declarations =
            class[start..end].split(';').map(|declaration| declaration.trim().split_once(' ').unwrap());
        let mut fields: Vec<String> = declarations
            .flat_map(|(ty, names)| names.split(',').map(move |name| format!(" {ty} {name}")))
            .collect();
        derange(&mut fields, rng);
        class.replace_range(start..end, &fields.join(";"));
    }
    parts.join("static class ")
}

/// Applies one permutation to the parameters of a predicate and to the arguments of all its uses.
fn reordered_arguments(text: &str, predicate: &str, seed: u64) -> String {
    let mut text = text.to_string();
    let starts: Vec<usize> = text.match_indices(&format!("{predicate}(")).map(|(at, _)| at).collect();
    for at in starts {
        if text[..at].ends_with(char::is_alphanumeric) || !in_annotation(&text, at) {
            continue;
        }
        let (start, mut depth) = (at + predicate.len() + 1, 0);
        let mut args = vec![String::new()];
        for c in text[start..].chars() {
            depth += i32::from(c == '(') - i32::from(c == ')');
            match c {
                ')' if depth < 0 => break,
                ',' if depth == 0 => args.push(String::new()),
                _ => args.last_mut().unwrap().push(c),
            }
        }
        derange(&mut args, &mut Rng::with_seed(seed));
        let args = args.join(",");
        text.replace_range(start..start + args.len(), &args);
    }
    text
}

fn in_annotation(text: &str, at: usize) -> bool {
    let before = &text[..at];
    before.rfind("/*@") > before.rfind("@*/") || before.rfind("//@") > before.rfind('\n')
}

fn renamed(text: &str, rng: &mut Rng) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut names, mut result, mut at) = (HashMap::new(), String::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let length = if is_word(first) { text[at..].find(|c| !is_word(c)).unwrap() } else { 1 };
        let word = &text[at..at + length];
        let is_function =
            matches!(word, "min" | "max") && (in_annotation(text, at) || text[..at].ends_with("Math."));
        if !first.is_alphabetic() || is_function || KEPT.split_whitespace().any(|kept| kept == word) {
            result += word;
        } else {
            let count = names.len();
            result += names
                .entry(word)
                .or_insert_with(|| format!("{}{}q{count}", rng.alphabetic(), rng.alphabetic()))
                .as_str();
        }
        at += length;
    }
    result
}

//! Bodies for native methods, which give the results that a run has chosen.

use super::NoReproducer;
use crate::ir::{Domain, ProcId, Procedure, Program, Type, Width};
use crate::run::Choice;

/// The next result. The harness cannot be named from another package, so it leaves them among the system's properties.
const NEXT: &str = "((java.util.PrimitiveIterator.OfLong) \
                    java.lang.System.getProperties().get(\"heaplore.choices\")).nextLong()";

/// The text of each file, with a body for each native method that `entry` can reach. Every line keeps its number.
pub fn sources(program: &Program, entry: ProcId, choices: &[Choice]) -> Result<Vec<String>, NoReproducer> {
    for choice in choices {
        let procedure = &program.procedures[choice.proc];
        if choice.value != 0 && procedure.exception_of(choice.out).is_some() {
            return Err(NoReproducer::ChosenException(procedure.name.clone()));
        }
        if choice.value != 0 && !matches!(procedure.vars[choice.out].ty, Type::Int | Type::Bool) {
            return Err(NoReproducer::ChosenObject(procedure.name.clone()));
        }
    }
    let mut texts: Vec<String> = program.files.iter().map(|file| file.text.clone()).collect();
    let mut bodiless = program.reachable(entry);
    bodiless.retain(|&proc| program.procedures[proc].body.is_none());
    // From the end, so that the spans of the others stay right.
    bodiless.sort_by_key(|&proc| std::cmp::Reverse(program.procedures[proc].span));
    // The variants of a method, for callers that catch different exceptions, share its text.
    bodiless.dedup_by_key(|&mut proc| program.procedures[proc].span);
    for proc in bodiless {
        let procedure = &program.procedures[proc];
        let text = &mut texts[procedure.span.file.index()];
        let range = procedure.span.start as usize..procedure.span.end as usize;
        match text.get(range.clone()).and_then(|declaration| with_body(declaration, procedure)) {
            Some(method) => text.replace_range(range, &method),
            None if choices.iter().all(|choice| program.procedures[choice.proc].span != procedure.span) => {}
            None => return Err(NoReproducer::NotNative(procedure.name.clone())),
        }
    }
    Ok(texts)
}

/// `None` unless `declaration` is that of a native method.
fn with_body(declaration: &str, procedure: &Procedure) -> Option<String> {
    let head = declaration.strip_suffix(';')?;
    let keyword = find_keyword(head, "native")?;
    let result = procedure.outs.iter().find(|&&out| procedure.exception_of(out).is_none());
    let body = match result.map(|&out| &procedure.vars[out]) {
        None => String::new(),
        Some(result) => match (result.ty, result.domain) {
            (Type::Bool, _) => format!("return {NEXT} != 0;"),
            (_, Domain::Integer(width)) => format!("return ({}) {NEXT};", type_name(width)),
            (_, Domain::Float) => format!("return {NEXT};"),
            _ => format!("{NEXT}; return null;"),
        },
    };
    Some(format!("{}{} {{ {body} }}", &head[..keyword], &head[keyword + "native".len()..]))
}

fn type_name(width: Width) -> &'static str {
    match width {
        Width::Byte => "byte",
        Width::Short => "short",
        Width::Char => "char",
        Width::Int => "int",
        Width::Long => "long",
    }
}

/// Where `keyword` first stands as a word of its own, outside comments and strings.
fn find_keyword(text: &str, keyword: &str) -> Option<usize> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let word = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
        if rest[..word] == *keyword {
            return Some(at);
        }
        let enclosure =
            [("//", "\n"), ("/*", "*/"), ("\"", "\"")].into_iter().find(|it| rest.starts_with(it.0));
        at += match enclosure {
            Some((open, close)) => open.len() + rest[open.len()..].find(close)? + close.len(),
            None => word.max(first.len_utf8()),
        };
    }
    None
}

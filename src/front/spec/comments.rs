//! Picks the annotations out of a file's comments and parses them.

use lalrpop_util::ParseError;

use super::ast::{Clause, Place};
use super::lexer::{Token, Unreadable, tokens};
use super::{Mistake, grammar, mistake};
use crate::front::source::MAX_NESTING;

/// A comment, and the offset of the first token of code after it.
#[derive(Clone, Copy)]
pub struct Comment {
    pub at: Place,
    pub before: usize,
}

/// The clauses that stand between two tokens of code, of which the second starts at `before`.
pub struct Annotation {
    pub clauses: Vec<Clause>,
    pub before: usize,
}

/// The annotations in `comments`. Comments that only resemble one add to `warnings`.
pub fn annotations(
    text: &str,
    comments: &[Comment],
    warnings: &mut Vec<Mistake>,
) -> Result<Vec<Annotation>, Mistake> {
    let mut found = Vec::new();
    for neighbours in comments.chunk_by(|a, b| a.before == b.before) {
        let mut parts: Vec<Place> = Vec::new();
        let mut unfinished = false;
        for comment in neighbours {
            if let Some(part) =
                content(text, comment.at).filter(|&part| is_read(text, part, unfinished, !parts.is_empty()))
            {
                parts.push(part);
                warnings.extend(hidden_clause(text, part));
                let last = tokens(text, part).last();
                unfinished = last.map_or(unfinished, |last| !matches!(last, Ok((_, Token::Semicolon, _))));
            } else if resembles_annotation(&text[comment.at.start..comment.at.end])
                || content(text, comment.at).is_some_and(|part| has_clause_on_later_line(text, part))
            {
                let message = "this comment is not read as an annotation: start it with `//@ ` or `/*@ `, and end each clause with `;`";
                warnings.push(Mistake { at: comment.at, message: message.into() });
            }
        }
        match parse(text, &parts) {
            Ok(clauses) if clauses.is_empty() => {}
            Ok(clauses) => found.push(Annotation { clauses, before: neighbours[0].before }),
            Err(Mistake { at, message }) if is_prose(text, &parts) => {
                warnings.push(Mistake {
                    at,
                    message: format!("this comment is not read as an annotation: {message}"),
                });
            }
            Err(error) => return Err(error),
        }
    }
    Ok(found)
}

/// What stands between the delimiters of a comment, if that starts with `@`.
fn content(text: &str, comment: Place) -> Option<Place> {
    let closing = if text[comment.start..].starts_with("/*") { 2 } else { 0 };
    let part = Place { start: comment.start + 2, end: comment.end - closing };
    text.get(part.start..part.end)?.trim_start().starts_with('@').then_some(part)
}

/// Tells annotations from such comments as `//@Override` and `// @author`.
fn is_read(text: &str, part: Place, unfinished: bool, follows: bool) -> bool {
    let written = &text[part.start..part.end];
    let spaced = written.trim_start()[1..].starts_with(char::is_whitespace);
    let keyword = matches!(tokens(text, part).next(), Some(Ok((_, token, _))) if token.starts_clause());
    let exact = written.starts_with('@');
    keyword || (spaced && (exact || follows)) || (unfinished && exact)
}

/// Inside an annotation, `//@` only starts a comment.
fn hidden_clause(text: &str, part: Place) -> Option<Mistake> {
    let written = &text[part.start..part.end];
    let (at, _) = written.match_indices("//").find(|(at, _)| {
        let rest = written[at + 2..].lines().next().unwrap_or_default();
        !rest.starts_with('/') && resembles_annotation(rest.split("//").next().unwrap_or_default())
    })?;
    let at = Place { start: part.start + at, end: part.start + at + 2 };
    Some(Mistake {
        at,
        message: "this clause is not read: inside an annotation, `//` starts a comment".into(),
    })
}

fn has_clause_on_later_line(text: &str, part: Place) -> bool {
    text[part.start..part.end].lines().skip(1).any(|line| {
        let first = tokens(line, Place { start: 0, end: line.len() }).next();
        line.contains(';') && matches!(first, Some(Ok((_, token, _))) if token.starts_clause())
    })
}

/// Whether the comments have neither the exact opening of an annotation nor the end of a clause.
fn is_prose(text: &str, parts: &[Place]) -> bool {
    parts
        .iter()
        .map(|part| &text[part.start..part.end])
        .all(|part| !part.starts_with('@') && !part.contains(';'))
}

/// Whether a line has `@` and then a keyword or nearly one, or has `@`, a word in lower case and a closing `;`.
fn resembles_annotation(comment: &str) -> bool {
    comment.lines().filter_map(|line| line.trim_start_matches(['/', '*', ' ', '\t']).strip_prefix('@')).any(
        |rest| {
            let first = tokens(rest, Place { start: 0, end: rest.len() }).next();
            let misspelt = !comment.starts_with("/**")
                && comment.lines().nth(1).is_none()
                && rest.trim_start().starts_with(char::is_lowercase)
                && rest.trim_end_matches(['/', '*', '@', ' ']).ends_with(';');
            let word = rest.trim_start().split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
            let keywords = ["requires", "ensures", "invariant", "assert"];
            let is_near = word.len() < 20
                && !similar::get_close_matches(&*word.to_lowercase(), &keywords, 1, 0.8).is_empty();
            misspelt || is_near || matches!(first, Some(Ok((_, token, _))) if token.starts_clause())
        },
    )
}

/// The clauses in the given parts of `text`, read as one text.
pub fn parse(text: &str, parts: &[Place]) -> Result<Vec<Clause>, Mistake> {
    let stream = parts.iter().flat_map(|&part| tokens(text, part));
    let clauses = grammar::ClausesParser::new().parse(text, stream).map_err(|error| explain(text, error))?;
    match clauses.iter().filter_map(|clause| clause.kind.term()).find(|term| term.is_too_deep()) {
        Some(term) => {
            mistake(term.at, format!("this formula nests deeper than the limit of {MAX_NESTING} levels"))
        }
        None => Ok(clauses),
    }
}

fn explain(text: &str, error: ParseError<usize, Token, Unreadable>) -> Mistake {
    let quoted =
        |Place { start, end }| text.get(start..end).unwrap_or_default().chars().take(40).collect::<String>();
    let (at, message) = match error {
        ParseError::User { error: Unreadable(at) } => {
            let hint = match quoted(at).as_str() {
                "." => "; name a field's value with `x |-> Class{field: ?v}`",
                "&" | "|" => "; the connectives are `**`, `&&` and `||`",
                _ => "",
            };
            (at, format!("unexpected `{}` in an annotation{hint}", quoted(at)))
        }
        ParseError::UnrecognizedEof { location, expected } => (
            Place { start: location, end: location },
            format!("the annotation ends too early: expected {}", wanted(&expected)),
        ),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            let at = Place { start, end };
            (at, format!("expected {}, found `{}`", wanted(&expected), quoted(at)))
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Place { start, end }, "unexpected text".into()),
        ParseError::InvalidToken { location } => {
            (Place { start: location, end: location }, "unexpected text".into())
        }
    };
    Mistake { at, message }
}

/// Sums up the tokens that the parser could have taken.
fn wanted(expected: &[String]) -> String {
    let names: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let has = |name| names.contains(&name);
    if has("integer") {
        "a term".into()
    } else if has("name") {
        "a name".into()
    } else if has("requires") {
        "a clause such as `requires`, `ensures` or `pred`".into()
    } else {
        let closing = names.iter().filter(|name| !has("||") || [";", ",", ")", "}", ":"].contains(name));
        closing.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" or ")
    }
}

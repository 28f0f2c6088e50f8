//! Runs the parser on a part of a declaration, and explains why it stops.

use lalrpop_util::ParseError;

use super::ast::Part;
use super::lexer::{Lexeme, Token};
use super::split::extent;
use super::{foreign, grammar};
use crate::front::spec::{Mistake, mistake};

/// Parses `tokens`, of which there is at least one, as the kind of part that `pick` accepts.
pub fn parse<T>(text: &str, tokens: &[Lexeme], pick: impl FnOnce(Part) -> Option<T>) -> Result<T, Mistake> {
    let stream = tokens.iter().map(|lexeme| Ok((lexeme.at.start, lexeme.token, lexeme.at.end)));
    let (start, expected) = match grammar::PartParser::new().parse(text, stream).map(pick) {
        Ok(Some(part)) => return Ok(part),
        Ok(None) => (tokens[0].at.start, Vec::new()),
        Err(ParseError::User { error }) => return Err(error),
        Err(ParseError::UnrecognizedToken { token: (start, ..), expected }) => (start, expected),
        Err(ParseError::ExtraToken { token: (start, ..) } | ParseError::InvalidToken { location: start }) => {
            (start, Vec::new())
        }
        Err(ParseError::UnrecognizedEof { .. }) => {
            return mistake(extent(tokens), "a syntax error: the declaration ends too early");
        }
    };
    let index = tokens.partition_point(|lexeme| lexeme.at.start < start).min(tokens.len() - 1);
    let at = tokens[index].at;
    let found: String = text.get(at.start..at.end).unwrap_or_default().chars().take(40).collect();
    match foreign::token(&found).or_else(|| feature(&tokens[..=index], &expected)) {
        Some(feature) => mistake(at, feature),
        None => mistake(at, format!("a syntax error: {}", complaint(&found, &expected))),
    }
}

/// The feature that the last of `read`, a token with other uses, belongs to where it stands.
fn feature(read: &[Lexeme], expected: &[String]) -> Option<&'static str> {
    let mut back = read.iter().rev().map(|lexeme| lexeme.token);
    let in_formula = expected.iter().any(|name| name == "\"_\"" || name == "\"&\"");
    match (back.next()?, back.next(), back.next()) {
        (Token::OpenSquare, Some(Token::Name | Token::Close), _) => Some(foreign::ARRAYS),
        (Token::OpenSquare, ..) if in_formula => Some("sequences"),
        (Token::Open | Token::OpenBrace, Some(Token::Name), Some(Token::Colons)) => {
            Some(foreign::PERMISSIONS)
        }
        (Token::Colons, Some(Token::Name), Some(Token::Ampersand)) => Some("a heap after `&`"),
        _ => None,
    }
}

fn complaint(found: &str, expected: &[String]) -> String {
    // A token with several uses is named by its use and then its text.
    let names: Vec<&str> =
        expected.iter().filter_map(|name| name.trim_matches('"').rsplit(' ').next()).collect();
    let closing = [";", ")", "}", "]"].into_iter().find(|name| names.contains(name));
    let wanted = match (closing, &names[..]) {
        _ if names.contains(&"return") => "a statement".into(),
        _ if names.contains(&"integer") => "a term".into(),
        (None, _) if names.contains(&"name") => "a name".into(),
        (Some(name), _) | (None, &[name]) => format!("`{name}`"),
        _ if names.contains(&"ensures") => "`ensures`".into(),
        _ => return format!("unexpected `{found}`"),
    };
    format!("expected {wanted}, found `{found}`")
}

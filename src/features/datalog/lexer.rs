//! From the text of a rule file to its items, with hints for the habits of other Datalogs.

use lalrpop_util::ParseError;
use logos::Logos;

use super::ast::{Item, Mistake, mistake};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/rules.rs"
);

/// The most tokens in one rule. It bounds the depth of every recursion over terms.
const MAX_TOKENS: usize = 500;

const KEYWORDS: [&str; 10] = ["relation", "feature", "means", "if", "let", "agg", "in", "as", "null", "_"];

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum Token<'t> {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'t str),
    #[regex(r"[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[regex(r#""[^"]*""#, |lexer| lexer.slice().trim_matches('"'))]
    Text(&'t str),
    /// Punctuation or a keyword.
    #[regex(r"<--|:-|[=!<>]=|&&|\|\||[-+*/%(),;.=!<>]")]
    Sign(&'t str),
}

pub fn parse(text: &str) -> Result<Vec<Item>, Mistake> {
    let mut length = 0;
    let tokens = Token::lexer(text).spanned().map(|(token, at)| {
        length = if token == Ok(Token::Sign(";")) { 0 } else { length + 1 };
        match token {
            _ if length > MAX_TOKENS => {
                mistake(&at, format!("this rule is past the limit of {MAX_TOKENS} tokens"))
            }
            Ok(Token::Sign(":-")) => {
                mistake(&at, "write `<--` for Soufflé's `:-`, and end the rule with `;`")
            }
            Ok(Token::Name("lattice")) if length == 1 => {
                mistake(&at, "lattices are not supported; use a relation and `agg` with `min` or `max`")
            }
            Ok(Token::Name(word)) if KEYWORDS.contains(&word) => Ok((at.start, Token::Sign(word), at.end)),
            Ok(token) => Ok((at.start, token, at.end)),
            Err(()) => mistake(&at, unreadable(&text[at.clone()])),
        }
    });
    grammar::FileParser::new().parse(tokens).or_else(|error| match error {
        ParseError::User { error } => Err(error),
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            mistake(&(start..end), unexpected(token, &text[start..end], &expected))
        }
        ParseError::UnrecognizedEof { location, expected } => {
            mistake(&(location..location), format!("the file ends where {} is expected", one_of(&expected)))
        }
        ParseError::InvalidToken { location } | ParseError::ExtraToken { token: (location, ..) } => {
            mistake(&(location..location), "this cannot be read")
        }
    })
}

fn unreadable(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        '"' => "this string is not closed".into(),
        '/' => "this comment is not closed".into(),
        '0'..='9' => "this number does not fit in 64 bits".into(),
        '|' => "write each alternative as a rule of its own".into(),
        other => format!("`{}` has no meaning in a rule file", other.escape_debug()),
    }
}

fn unexpected(token: Token, text: &str, expected: &[String]) -> String {
    let expects = |sign: &str| expected.iter().any(|name| name.trim_matches('"') == sign);
    let hint = match token {
        Token::Sign(".") if expects("relation") => {
            "; Soufflé's `.decl r(x: number)` is `relation r(i64);` here"
        }
        Token::Sign(".") if expects(";") => "; a rule ends with `;`",
        Token::Sign("==" | "!=" | "<" | "<=" | ">" | ">=") if expects("(") => "; a comparison follows `if`",
        Token::Sign("=") if expects("(") => "; a new variable follows `let`",
        _ => "",
    };
    format!("expected {}, found `{}`{hint}", one_of(expected), text.escape_debug())
}

fn one_of(expected: &[String]) -> String {
    let names = expected.iter().map(|name| name.trim_matches('"'));
    let names: Vec<String> =
        names.map(|name| if name.starts_with("a ") { name.into() } else { format!("`{name}`") }).collect();
    names.join(" or ")
}

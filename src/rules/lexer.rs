//! From the text of a rule file to its items, with hints for the habits of other Datalogs.

use lalrpop_util::ParseError;
use logos::{Lexer, Logos};

use super::ast::{Item, Mistake, mistake};
use super::literals::{self, Comments};
use crate::system::characters::lookalike;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/rules.rs"
);

/// The most tokens in one rule. It bounds the depth of every recursion over terms.
const MAX_TOKENS: usize = 500;

const KEYWORDS: [&str; 10] = ["relation", "feature", "means", "if", "let", "agg", "in", "as", "null", "_"];

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(extras = Comments)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Token<'t> {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'t str),
    #[regex(r"[0-9][A-Za-z0-9_]*", |lexer| literals::number(lexer.slice()).ok())]
    Number(i64),
    /// With its quotation marks.
    #[token("\"", |lexer| extend(lexer, |_, rest| literals::string_length(rest)))]
    Text(&'t str),
    #[token("/*", |lexer| extend(lexer, Comments::length).map(drop))]
    Comment,
    /// Punctuation or a keyword.
    #[regex(r"<--|:-|[=!<>]=|&&|\|\||\.\.=?|[-+*/%(),;.=!<>|&{}\[\]]")]
    Sign(&'t str),
}

/// Makes the token as long as `length` says, given the text from its start on.
fn extend<'t>(
    lexer: &mut Lexer<'t, Token<'t>>,
    length: impl FnOnce(&mut Comments, &str) -> Option<usize>,
) -> Option<&'t str> {
    let (source, at) = (lexer.source(), lexer.span());
    let length = length(&mut lexer.extras, &source[at.start..])?;
    lexer.bump(length - at.len());
    Some(lexer.slice())
}

pub fn parse(text: &str) -> Result<Vec<Item>, Mistake> {
    let mut lexed = Token::lexer(text).spanned().filter(|(token, _)| *token != Ok(Token::Comment)).peekable();
    let mut length = 0;
    let tokens = std::iter::from_fn(|| {
        let (token, at) = lexed.next()?;
        // These words are keywords only before a name, so that they can still name a variable or a relation.
        let is_before_name =
            matches!(lexed.peek(), Some((Ok(Token::Name(name)), _)) if !KEYWORDS.contains(name));
        length = if token == Ok(Token::Sign(";")) { 0 } else { length + 1 };
        Some(match token {
            _ if length > MAX_TOKENS => {
                mistake(&at, format!("this rule is past the limit of {MAX_TOKENS} tokens"))
            }
            Ok(Token::Sign(":-")) => {
                mistake(&at, "write `<--` for Soufflé's `:-`, and end the rule with `;`")
            }
            Ok(Token::Name("lattice")) if length == 1 && is_before_name => {
                mistake(&at, "lattices are not supported; use a relation and `agg` with `min` or `max`")
            }
            Ok(Token::Name("macro" | "struct" | "pub")) if length == 1 && is_before_name => {
                mistake(&at, "a rule file has only relations, rules and features")
            }
            Ok(Token::Name("for")) if is_before_name => Ok((at.start, Token::Sign("for"), at.end)),
            Ok(Token::Name("true")) => Ok((at.start, Token::Number(1), at.end)),
            Ok(Token::Name("false")) => Ok((at.start, Token::Number(0), at.end)),
            Ok(Token::Name(word)) if KEYWORDS.contains(&word) => Ok((at.start, Token::Sign(word), at.end)),
            Ok(token) => Ok((at.start, token, at.end)),
            Err(()) => mistake(&at, unreadable(&text[at.clone()])),
        })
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
        '0'..='9' => literals::number(text).err().unwrap_or_default().into(),
        '?' => "patterns are not supported; write a variable, `_` or a term".into(),
        '#' => "attributes are not supported, and a comment starts with `//`".into(),
        '\'' => "a string stands in double quotation marks".into(),
        other => lookalike(other)
            .unwrap_or_else(|| format!("`{}` has no meaning in a rule file", other.escape_debug())),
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
        Token::Sign("||") if expects("|") => "; alternatives are written `(p | q)`",
        Token::Sign("|") => "; alternatives are written `(p | q)`, and conditions `if a || b`",
        Token::Sign("let") if expects("a number") => "; `if let` is not supported",
        Token::Sign("<") if expects("<--") => "; the arrow is `<--`",
        Token::Number(_) if expected == ["\"a name\""] && text.starts_with(char::is_numeric) => {
            "; numbers are whole, and no name starts with a digit"
        }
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

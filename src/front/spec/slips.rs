//! Says what was probably meant where the grammar rejects a clause.

use super::ast::Place;
use super::lexer::{Lexeme, Token};
use super::{Mistake, jml};

const CELL: &str = "a cell is written `x |-> Class{field: value}`";

pub const STAR: &str = "parts of the heap are joined by `**`";

/// Signs of other languages, each before any that is a part of it, with the sign that is meant.
const SIGNS: [(&str, &str); 23] = [
    ("&*&", "**"),
    ("***", "**"),
    ("* *", "**"),
    ("&&&", "&&"),
    ("/\\", "&&"),
    ("\\/", "||"),
    ("===", "=="),
    ("!==", "!="),
    ("=/=", "!="),
    ("= =", "=="),
    ("|-->", "|->"),
    ("| ->", "|->"),
    ("|- >", "|->"),
    ("|=>", "|->"),
    ("|>", "|->"),
    ("-->", "==>"),
    ("<=>", "=="),
    ("<>", "!="),
    ("=!", "!="),
    ("=<", "<="),
    (":=", "="),
    ("/result", "\\result"),
    ("\\ result", "\\result"),
];

/// Where the grammar rejects a clause.
pub struct Stop {
    /// That of the token, or the number of tokens if the clause ends too early.
    pub index: usize,
    /// The tokens that could have stood there, as the grammar spells them.
    pub expected: Vec<String>,
}

impl Stop {
    pub fn expects(&self, token: &str) -> bool {
        self.expected.iter().any(|name| name == token)
    }
}

fn quoted(text: &str, at: Place) -> String {
    at.of(text).chars().take(40).collect()
}

/// For a clause that the last of these tokens, a keyword, interrupts.
pub fn missing_semicolon(text: &str, lexemes: &[Lexeme]) -> Mistake {
    let (before, keyword) = (lexemes[lexemes.len() - 2], lexemes[lexemes.len() - 1]);
    let message = format!("expected `;` before `{}`", quoted(text, keyword.at));
    Mistake { at: Place { start: before.at.end, end: before.at.end }, message }
}

pub fn no_keyword(text: &str, first: Lexeme) -> Mistake {
    let found = quoted(text, first.at);
    let hint = match (first.token, jml::intended(&found)) {
        (Token::And | Token::Or | Token::Star, _) => "; the `;` before it has ended the clause".into(),
        (Token::Semicolon, _) => "; delete it".into(),
        (_, Some(keyword)) => format!("; did you mean `{keyword}`?"),
        _ => String::new(),
    };
    let message = format!("expected a clause such as `requires`, `ensures` or `pred`, found `{found}`{hint}");
    Mistake { at: first.at, message }
}

/// The error for a sign of another language at the token where the parser stopped.
pub fn sign(text: &str, lexemes: &[Lexeme], stop: &Stop) -> Option<Mistake> {
    let offset = lexemes.get(stop.index)?.at.start;
    let find = |sign: &str| {
        let mut starts = offset.saturating_sub(sign.len() - 1)..=offset;
        let start = starts.find(|&start| text.get(start..start + sign.len()) == Some(sign))?;
        Some(Place { start, end: start + sign.len() })
    };
    let error =
        |at: Place, hint: String| Mistake { at, message: format!("unexpected `{}`; {hint}", at.of(text)) };
    for (sign, meant) in SIGNS {
        if let Some(at) = find(sign) {
            return Some(error(at, format!("write `{meant}`")));
        }
    }
    if let Some(at) = find("->") {
        return Some(error(at, format!("{CELL}, with `|->`, and an implication with `==>`")))
            .filter(|_| lexemes[stop.index].token != Token::PointsTo);
    }
    find("=>")
        .filter(|_| lexemes[stop.index].token == Token::Define)
        .map(|at| error(at, "write `>=`, or `==>` for an implication".into()))
}

pub fn explain(text: &str, lexemes: &[Lexeme], stop: &Stop) -> Mistake {
    let Some(found) = lexemes.get(stop.index) else {
        let end = lexemes[lexemes.len() - 1].at.end;
        let message = format!("the annotation ends too early: expected {}", wanted(stop));
        return Mistake { at: Place { start: end, end }, message };
    };
    if let Some(error) = sign(text, lexemes, stop) {
        return error;
    }
    let mut message = format!("expected {}, found `{}`", wanted(stop), quoted(text, found.at));
    if let Some(hint) = hint(text, lexemes, stop) {
        message += &format!("; {hint}");
    }
    Mistake { at: found.at, message }
}

fn hint(text: &str, lexemes: &[Lexeme], stop: &Stop) -> Option<&'static str> {
    let (before, found) = (&lexemes[..stop.index], lexemes[stop.index]);
    let follows = |token| before.last().is_some_and(|last| last.token == token);
    let count = |token| before.iter().filter(|lexeme| lexeme.token == token).count();
    let is_after_operand = stop.expects("&&");
    let is_in_heading = lexemes[0].token == Token::Pred && count(Token::Define) == 0;
    let is_in_cell = count(Token::PointsTo) > 0 && count(Token::OpenBrace) > count(Token::CloseBrace);
    // A `{` can start any term, but only a cell's class must be followed by one.
    let is_after_class = stop.expects("{") && !stop.expects("integer");
    Some(match found.at.of(text) {
        _ if is_in_heading => "a predicate is defined as in `pred list(Node x, int n) = ...;`",
        _ if follows(Token::PointsTo) || is_after_class || is_in_cell && !is_after_operand => CELL,
        _ if follows(Token::Quantifier) => {
            "the whole form stands in brackets, as in `(\\forall k \\in s; P)`"
        }
        "=" if is_after_operand => "a comparison is written `==`",
        "*" if is_after_operand => STAR,
        "," if stop.expects(";") => "facts are joined by `&&`, and parts of the heap by `**`",
        ":" if before.len() == 1 => "no `:` follows the keyword",
        ":" if matches!(before, [.., arrow, _, _, _] if arrow.token == Token::PointsTo) => CELL,
        "and" | "AND" => "write `&&`",
        "or" | "OR" => "write `||`",
        "implies" => "write `==>`",
        "::" | "{" if is_after_operand => CELL,
        _ => match before.last()?.at.of(text) {
            "not" => "write `!` for `not`",
            "if" => "write `condition ==> fact`, or `condition ? a : b`",
            _ if count(Token::Exists) > count(Token::Colons) => "write `exists int n :: ...`",
            _ => return None,
        },
    })
}

/// Sums up the tokens that the parser could have taken.
fn wanted(stop: &Stop) -> String {
    if stop.expects("integer") {
        return "a term".into();
    }
    if stop.expects("name") {
        return "a name".into();
    }
    // Where an operator could stand, only the tokens that close something are worth naming.
    let is_named =
        |name: &&String| !stop.expects("||") || [";", ",", ")", "}", "]", ":"].contains(&name.as_str());
    let names: Vec<String> = stop.expected.iter().filter(is_named).map(|name| format!("`{name}`")).collect();
    names.join(" or ")
}

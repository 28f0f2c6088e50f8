//! Recognises sequences of tokens that no Java program has.
//!
//! When the parser fails, either the file or the grammar is at fault. These rules prove that it is the file, for the
//! slips that people make: a lost `;`, a lost operand, a lost bracket. They are asked only about code that failed.

use std::ops::Range;

use super::tokens::{TokenKind, Tokens};
use crate::front::spec::Mistake;
use crate::front::spec::ast::Place;

/// Operators that an operand must follow, and that are no part of any type.
const OPERATORS: [&str; 22] = [
    "=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", "==", "!=", "<=", "&&", "||", "+", "-", "/",
    "%", "^", "!", "~",
];

/// Keywords that only start a statement or go on with one.
const STATEMENTS: [&str; 12] =
    ["return", "if", "else", "while", "for", "do", "break", "continue", "throw", "try", "assert", "case"];

const PRIMITIVES: [&str; 9] = ["int", "long", "short", "byte", "char", "boolean", "float", "double", "void"];

/// The first slip among some tokens.
pub fn find(tokens: &Tokens, range: Range<usize>) -> Option<Mistake> {
    range.into_iter().find_map(|index| {
        let wanted = wanted_after(tokens, index)?;
        let end = tokens.list[index].at.end;
        Some(Mistake {
            at: Place { start: end, end },
            message: format!("Java syntax error: expected {wanted}"),
        })
    })
}

/// What is certainly missing between a token and the next.
fn wanted_after(tokens: &Tokens, index: usize) -> Option<&'static str> {
    let this = tokens.text(index);
    let next = tokens.text(index + 1);
    let is_operator = OPERATORS.contains(&this) || (this == "*" && tokens.before(index) != ".");
    if is_operator && cannot_start_operand(next) {
        return Some("an expression");
    }
    if (matches!(this, "(" | "[" | ",") && matches!(next, "=" | "==" | "*" | "/" | "&&" | "||" | "."))
        || (this == "," && matches!(next, "," | ")"))
        || (this == "(" && next == ",")
        || (this == "<" && matches!(next, ";" | ")"))
    {
        return Some("an expression");
    }
    if (this == "." || PRIMITIVES.contains(&this)) && matches!(next, ";" | "=" | "(") {
        return Some("a name");
    }
    if matches!(this, "if" | "while" | "for" | "switch" | "catch") && next != "(" {
        return Some("`(`");
    }
    let starts_statement = STATEMENTS.contains(&next) || PRIMITIVES.contains(&next);
    let is_lost = (next == "}" && !matches!(this, ";" | "{" | "}" | ":") && closes_block(tokens, index + 1))
        || (ends_expression(tokens, index) && (starts_statement || is_operand(tokens, index + 1)))
        || (tokens.is_name(index) && STATEMENTS.contains(&next));
    if is_lost { Some("`;`") } else { None }
}

fn cannot_start_operand(text: &str) -> bool {
    let is_prefix = matches!(text, "+" | "-" | "!" | "~");
    matches!(text, ";" | "," | ")" | "]" | "}" | "." | "*" | "?" | ":" | "<" | ">")
        || (OPERATORS.contains(&text) && !is_prefix)
        || STATEMENTS.contains(&text)
}

/// A literal, or a name that is not a keyword anywhere.
fn is_operand(tokens: &Tokens, index: usize) -> bool {
    match tokens.list.get(index).map(|token| token.kind) {
        Some(TokenKind::Literal(_)) => true,
        Some(TokenKind::Name) => {
            !matches!(tokens.text(index), "when" | "yield" | "sealed" | "permits" | "record")
        }
        _ => false,
    }
}

/// Whether the token is certainly the last of an operand, and not of a type, a cast or an annotation.
fn ends_expression(tokens: &Tokens, index: usize) -> bool {
    if tokens.text(index) == ")" {
        let Some(method) = tokens.partner(index).checked_sub(1) else { return false };
        return is_operand(tokens, method) && before_dotted(tokens, method) != "@";
    }
    if !is_operand(tokens, index) || tokens.text(index + 1) == "." {
        return false;
    }
    let before = before_dotted(tokens, index);
    !tokens.is_name(index) || OPERATORS.contains(&before) || matches!(before, "*" | "return")
}

/// The token before the name `a.b.c` that ends at `last`.
fn before_dotted<'t>(tokens: &'t Tokens, mut last: usize) -> &'t str {
    while last >= 2 && tokens.before(last) == "." {
        last -= 2;
    }
    tokens.before(last)
}

/// Whether a `}` certainly ends statements or members, and not the elements of an array or an enum.
fn closes_block(tokens: &Tokens, closer: usize) -> bool {
    let opener = tokens.partner(closer);
    matches!(tokens.before(opener), ")" | "else" | "do" | "try" | "finally" | "->" | "static" | ";" | "}")
        || (opener >= 2 && tokens.text(opener - 2) == "class")
        || tokens.outermost(opener + 1..closer).any(|index| tokens.text(index) == ";")
}

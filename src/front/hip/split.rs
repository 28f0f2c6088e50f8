//! Cuts a file into its declarations, so that one that cannot be read does not lose the others.

use super::foreign;
use super::lexer::{Lexeme, Token};
use crate::front::spec::ast::Place;
use crate::front::spec::{Mistake, mistake};

/// The tokens of a top-level declaration. There is at least one.
pub struct Declaration<'t> {
    pub kind: Kind<'t>,
    /// The name that it declares, or else its first token.
    pub name: Place,
    pub tokens: &'t [Lexeme],
}

#[derive(Clone, Copy)]
pub enum Kind<'t> {
    Data,
    Globals,
    View,
    Lemma,
    /// The specifications or the body are empty if there are none.
    Procedure {
        header: &'t [Lexeme],
        specs: &'t [Lexeme],
        body: &'t [Lexeme],
    },
    /// It belongs to the named feature.
    Foreign(&'static str),
}

/// From the first token to the last. There must be one.
pub fn extent(tokens: &[Lexeme]) -> Place {
    Place { start: tokens[0].at.start, end: tokens[tokens.len() - 1].at.end }
}

/// The declarations in `rest`, whose brackets match.
pub fn declarations<'t>(text: &str, mut rest: &'t [Lexeme]) -> Result<Vec<Declaration<'t>>, Mistake> {
    let mut found = Vec::new();
    while let Some(first) = rest.first() {
        if matches!(first.token, Token::Semicolon | Token::Dot) {
            rest = &rest[1..];
            continue;
        }
        let declaration = declaration(text, rest)?;
        rest = &rest[declaration.tokens.len()..];
        found.push(declaration);
    }
    Ok(found)
}

fn declaration<'t>(text: &str, rest: &'t [Lexeme]) -> Result<Declaration<'t>, Mistake> {
    let keyword = text.get(rest[0].at.start..rest[0].at.end).unwrap_or_default();
    let second = rest.get(1).map(|lexeme| lexeme.token);
    let up_to = |kind, name: usize, ends: &[Token]| {
        let Some(last) = outermost(rest).find(|&index| ends.contains(&rest[index].token)) else {
            return mistake(rest[0].at, "this declaration never ends");
        };
        Ok(Declaration { kind, name: rest[name.min(last)].at, tokens: &rest[..=last] })
    };
    match (rest[0].token, second, foreign::declaration(keyword)) {
        (Token::Data, ..) => up_to(Kind::Data, 1, &[Token::CloseBrace]),
        (Token::Global, ..) => up_to(Kind::Globals, 0, &[Token::Semicolon]),
        (Token::Lemma, ..) => up_to(Kind::Lemma, 0, &[Token::Semicolon]),
        (Token::Pred, ..) => up_to(Kind::View, 1, &[Token::Semicolon]),
        (Token::Name, Some(Token::Less | Token::OpenBrace), None) => {
            up_to(Kind::View, 0, &[Token::Semicolon])
        }
        (.., Some(feature)) if matches!(keyword, "class" | "enum") => {
            up_to(Kind::Foreign(feature), 1, &[Token::CloseBrace])
        }
        (.., Some(feature)) => up_to(Kind::Foreign(feature), 1, &[Token::Semicolon, Token::Dot]),
        _ if keyword == "hip_include" => {
            mistake(rest[0].at, "`hip_include` is not supported; paste the file in")
        }
        _ => procedure(rest),
    }
}

/// The indices of the tokens that no bracket encloses.
fn outermost(tokens: &[Lexeme]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&index| {
        let change = tokens[index].token.nesting();
        depth += change;
        depth == change.max(0)
    })
}

fn procedure(rest: &[Lexeme]) -> Result<Declaration<'_>, Mistake> {
    use Token::{CloseBrace, CloseSquare, Foreign, Name, OpenBrace, OpenSquare, Semicolon, Times};
    let token = |index: usize| rest.get(index).map(|lexeme| lexeme.token);
    let mut outer = outermost(rest);
    // A reserved word in its place spoils only this procedure.
    let is_word =
        |token| matches!(token, Name | Foreign | Token::Bag | Token::NotIn | Token::Subset | Token::ForAll);
    let is_in_heading = |token| is_word(token) || matches!(token, OpenSquare | CloseSquare | Times);
    let open = outer.find(|&index| !is_in_heading(rest[index].token));
    let (Some(open @ 2..), Some(close)) =
        (open.filter(|&open| token(open) == Some(Token::Open)), outer.next())
    else {
        return mistake(
            rest[0].at,
            "expected a declaration: `data`, `global`, `lemma`, a predicate or a procedure",
        );
    };
    let start = close + 1;
    let (mut specified, mut body) = (false, None);
    let last = outer.find(|&index| {
        specified |=
            matches!(rest[index].token, Token::Requires | Token::Ensures | Token::EnsuresExact | Token::Case);
        match rest[index].token {
            OpenBrace if !specified || matches!(rest[index - 1].token, Semicolon | CloseBrace) => {
                body = Some(index)
            }
            CloseBrace if body.is_some() => return true,
            // Braces that do not hold cases hold a bag, after which the formula goes on.
            CloseBrace if !matches!(rest[index - 1].token, Semicolon | CloseBrace) => {}
            Semicolon | CloseBrace => return !goes_on(&rest[index + 1..]),
            _ => {}
        }
        false
    });
    let Some(last) = last else { return mistake(rest[open - 1].at, "this procedure never ends") };
    let specs = &rest[start..body.unwrap_or(last + 1)];
    let specs = if specs.iter().all(|lexeme| lexeme.token == Semicolon) { &[] } else { specs };
    let kind =
        Kind::Procedure { header: &rest[..start], specs, body: &rest[body.unwrap_or(last + 1)..=last] };
    Ok(Declaration { kind, name: rest[open - 1].at, tokens: &rest[..=last] })
}

/// Whether the tokens after a specification are another one or the body, rather than the next declaration.
fn goes_on(after: &[Lexeme]) -> bool {
    use Token::{
        Case, Colon, Ensures, EnsuresExact, Foreign, Name, OpenBrace, OpenSquare, Requires, Semicolon,
    };
    let token = |index: usize| after.get(index).map(|lexeme| lexeme.token);
    matches!(
        (token(0), token(1)),
        (Some(Requires | Ensures | EnsuresExact | Case | OpenBrace | OpenSquare), _)
            | (Some(Semicolon), Some(Requires | Ensures | EnsuresExact | Case | OpenBrace))
            | (Some(Foreign), Some(Requires | OpenSquare))
            | (Some(Name), Some(Colon))
    )
}

//! The tokens of HIP's language.
//!
//! The language reuses `<`, `>`, `*`, `(` and `[` in ways that no LR(1) grammar tells apart, so a second pass
//! gives each use a token of its own.

use logos::{FilterResult, Lexer, Logos};

use super::foreign;
use crate::front::spec::ast::Place;
use crate::front::spec::{Mistake, mistake};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum Token {
    #[token("/*", comment)]
    #[regex(r"//[^\n]*", allow_greedy = true)]
    Comment,
    #[regex("[A-Za-z_][A-Za-z0-9_]*'?", priority = 1)]
    Name,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r#""[^"\n]*""#)]
    Label,
    /// Anything that belongs to a part of the language that is not modelled, or to none.
    #[regex(r"[0-9]+\.[0-9]+|@[A-Za-z0-9_]*|\\inf|:::|-->|<:")]
    Foreign,
    #[token("_")]
    Wildcard,
    #[token("data")]
    Data,
    #[token("global")]
    Global,
    #[token("pred")]
    Pred,
    #[token("inv")]
    Inv,
    #[regex("lemma(_safe|_unsafe)?|coercion")]
    Lemma,
    #[token("requires")]
    Requires,
    #[regex("ensures(_inexact)?")]
    Ensures,
    #[token("ensures_exact")]
    EnsuresExact,
    #[token("case")]
    Case,
    #[token("or")]
    OrWord,
    #[token("exists")]
    Exists,
    #[token("emp")]
    Emp,
    #[token("htrue")]
    AnyHeap,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[token("new")]
    New,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("return")]
    Return,
    #[token("break")]
    Break,
    #[token("continue")]
    Continue,
    #[token("bind")]
    Bind,
    #[token("to")]
    To,
    #[token("in")]
    In,
    #[token("notin")]
    NotIn,
    #[token("subset")]
    Subset,
    #[token("forall")]
    ForAll,
    #[token("bag")]
    Bag,
    #[regex("assert(_inexact)?")]
    Assert,
    #[token("assume")]
    Assume,
    #[token("dprint")]
    Print,
    #[token("unfold")]
    Unfold,
    #[token("ref")]
    #[token("@R")]
    ByReference,
    /// The marks for the default mutability and passing mode, and a hint on where to apply lemmas.
    #[regex("@[MCD]", priority = 10)]
    Hint,
    /// `Term`, `Loop` or `MayLoop`, with its measure.
    #[regex("Term|Loop|MayLoop")]
    Termination,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("::")]
    Colons,
    #[token(".")]
    Dot,
    #[token("?")]
    Question,
    #[token("->")]
    Arrow,
    #[token("<-")]
    BackArrow,
    #[token("<->")]
    BothArrows,
    #[token("|")]
    Bar,
    #[token("&")]
    Ampersand,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("!")]
    Not,
    #[token("=")]
    Is,
    #[token("==")]
    Equal,
    #[token("!=")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Times,
    #[token("/")]
    Divide,
    #[token("%")]
    Remainder,
    #[token("++")]
    Increment,
    #[token("--")]
    Decrement,
    #[token("+=")]
    PlusIs,
    #[token("-=")]
    MinusIs,
    #[token("*=")]
    TimesIs,
    #[token("/=")]
    DivideIs,
    #[token("%=")]
    RemainderIs,
    /// The `>` that ends the arguments of a cell or an instance.
    CloseAngle,
    /// A `*` between heaps.
    Star,
    /// A `(` around a heap or around alternatives.
    OpenHeap,
    /// A `[` around labelled facts.
    OpenLabels,
}

/// A token and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub at: Place,
}

/// Takes in the rest of a comment, which may hold others. It is an error if the comment never ends.
fn comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1, 0);
    while depth > 0 && at < rest.len() {
        let (change, length) = match rest[at..] {
            [b'/', b'*', ..] => (1, 2),
            [b'*', b'/', ..] => (-1, 2),
            _ => (0, 1),
        };
        depth += change;
        at += length;
    }
    lexer.bump(at);
    if depth == 0 { FilterResult::Emit(()) } else { FilterResult::Error(()) }
}

/// The tokens of `text`, and the places of its comments.
pub fn tokens(text: &str) -> Result<(Vec<Lexeme>, Vec<Place>), Mistake> {
    let (mut found, mut comments) = (Vec::new(), Vec::new());
    for (token, range) in Token::lexer(text).spanned() {
        let at = Place { start: range.start, end: range.end };
        let written = text.get(range).unwrap_or_default();
        match token {
            Err(()) if written.starts_with("/*") => {
                return mistake(at, "this comment never ends; in HIP's language, comments nest");
            }
            Ok(Token::Comment) => comments.push(at),
            Ok(Token::Hint) => {}
            Ok(Token::Name) if foreign::word(written).is_some() => {
                found.push(Lexeme { token: Token::Foreign, at })
            }
            token => found.push(Lexeme { token: token.unwrap_or(Token::Foreign), at }),
        }
    }
    let mut found = simplify(text, &found);
    mark_brackets(&mut found)?;
    mark_operators(&mut found);
    Ok((found, comments))
}

/// Drops `& flow __norm` and the measures of termination, and splits the `<-` of `x<-1`.
fn simplify(text: &str, mut rest: &[Lexeme]) -> Vec<Lexeme> {
    let is = |lexeme: &Lexeme, word| text.get(lexeme.at.start..lexeme.at.end) == Some(word);
    let mut kept: Vec<Lexeme> = Vec::new();
    while let [first, after @ ..] = rest {
        rest = after;
        match (first.token, after) {
            (Token::Ampersand, [flow, kind, after @ ..]) if is(flow, "flow") && is(kind, "__norm") => {
                rest = after
            }
            (Token::Termination, [open, inside @ ..]) if open.token == Token::OpenSquare => {
                let end =
                    inside.iter().position(|l| matches!(l.token, Token::OpenSquare | Token::CloseSquare));
                if let Some(end) = end.filter(|&end| inside[end].token == Token::CloseSquare) {
                    rest = &inside[end + 1..];
                }
                kept.push(*first);
            }
            (Token::BackArrow, _) if !opens_heap(after) => {
                let Place { start, end } = first.at;
                kept.push(Lexeme { token: Token::Less, at: Place { start, end: start + 1 } });
                kept.push(Lexeme { token: Token::Minus, at: Place { start: start + 1, end } });
            }
            _ => kept.push(*first),
        }
    }
    kept
}

/// Whether the tokens could be the right side of a lemma, as opposed to a negated number.
fn opens_heap(tokens: &[Lexeme]) -> bool {
    let mut tokens = tokens.iter().map(|lexeme| lexeme.token).skip_while(|token| *token == Token::Open);
    matches!(
        (tokens.next(), tokens.next()),
        (Some(Token::Exists | Token::Emp), _) | (Some(Token::Name), Some(Token::Colons | Token::Is))
    )
}

/// Checks that brackets match, and marks the parentheses that hold more than a pure formula.
fn mark_brackets(tokens: &mut [Lexeme]) -> Result<(), Mistake> {
    let mut open: Vec<(usize, bool)> = Vec::new();
    for index in 0..tokens.len() {
        let opener = match tokens[index].token {
            Token::Open | Token::OpenBrace | Token::OpenSquare => {
                open.push((index, false));
                continue;
            }
            Token::Colons | Token::Emp | Token::AnyHeap | Token::OrWord => {
                open.last_mut().into_iter().for_each(|inner| inner.1 = true);
                continue;
            }
            Token::Close => Token::Open,
            Token::CloseBrace => Token::OpenBrace,
            Token::CloseSquare => Token::OpenSquare,
            _ => continue,
        };
        let Some((start, spatial)) = open.pop().filter(|(start, _)| tokens[*start].token == opener) else {
            return mistake(tokens[index].at, "this bracket does not match the one that is open");
        };
        if spatial && opener == Token::Open {
            tokens[start].token = Token::OpenHeap;
            open.last_mut().into_iter().for_each(|outer| outer.1 = true);
        }
    }
    open.last().map_or(Ok(()), |(start, _)| mistake(tokens[*start].at, "this bracket is never closed"))
}

fn mark_operators(tokens: &mut [Lexeme]) {
    let mut in_arguments = false;
    for index in 0..tokens.len() {
        let next = |ahead: usize| tokens.get(index + ahead).map(|lexeme| lexeme.token);
        tokens[index].token = match (tokens[index].token, next(1), next(2)) {
            (token @ (Token::Colons | Token::Semicolon), ..) => {
                in_arguments = token == Token::Colons;
                token
            }
            (Token::Greater, ..) if std::mem::take(&mut in_arguments) => Token::CloseAngle,
            (Token::Times, Some(Token::OpenHeap | Token::Emp | Token::AnyHeap), _)
            | (Token::Times, _, Some(Token::Colons)) => Token::Star,
            (Token::OpenSquare, Some(Token::Label), _) => Token::OpenLabels,
            (token, ..) => token,
        };
    }
}

impl Token {
    /// How the token changes the number of open brackets.
    pub fn nesting(self) -> isize {
        match self {
            Self::Open | Self::OpenHeap | Self::OpenBrace | Self::OpenSquare | Self::OpenLabels => 1,
            Self::Close | Self::CloseBrace | Self::CloseSquare => -1,
            _ => 0,
        }
    }
}

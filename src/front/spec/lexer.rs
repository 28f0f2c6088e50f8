//! The tokens of the annotation language.

use logos::Logos;

use super::ast::Place;

/// Characters that make no token.
#[derive(Clone, Copy, Debug)]
pub struct Unreadable(pub Place);

/// `@` is skipped, since it may start and end each line of an annotation.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f@]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(subpattern word = r"[A-Za-z_$[^\x00-\x7F]][A-Za-z0-9_$[^\x00-\x7F]]*")]
pub enum Token {
    #[regex(r"\\?(?&word)(\.(?&word))*'*", priority = 1)]
    Name,
    #[regex("[0-9][0-9_]*[lL]?")]
    Integer,
    #[token("_")]
    Wildcard,
    #[token("pred")]
    Pred,
    #[token("lemma")]
    Lemma,
    #[token("requires")]
    Requires,
    #[token("ensures")]
    Ensures,
    #[token("ensures_exact")]
    EnsuresExact,
    #[token("also")]
    Also,
    #[token("within")]
    Within,
    #[token("assert")]
    Assert,
    #[token("invariant")]
    Invariant,
    #[token("free")]
    Free,
    #[token("exists")]
    Exists,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[]")]
    Brackets,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("::")]
    Colons,
    #[token("?")]
    Question,
    #[token("=")]
    Define,
    #[token("|->")]
    PointsTo,
    #[token("==>")]
    Implies,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("**")]
    Star,
    #[token("!")]
    Not,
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
}

impl Token {
    pub fn starts_clause(self) -> bool {
        use Token::{Also, Assert, Ensures, EnsuresExact, Free, Invariant, Lemma, Pred, Requires, Within};
        matches!(
            self,
            Pred | Lemma | Requires | Ensures | EnsuresExact | Also | Within | Assert | Invariant | Free
        )
    }
}

/// The tokens of a part of `text`, with their offsets in the whole.
pub fn tokens(text: &str, part: Place) -> impl Iterator<Item = Result<(usize, Token, usize), Unreadable>> {
    Token::lexer(&text[part.start..part.end]).spanned().map(move |(token, range)| {
        let (start, end) = (part.start + range.start, part.start + range.end);
        token.map(|token| (start, token, end)).map_err(|()| Unreadable(Place { start, end }))
    })
}

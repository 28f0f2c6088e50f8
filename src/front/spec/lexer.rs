//! The tokens of the annotation language.

use logos::Logos;

use super::ast::Place;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub at: Place,
}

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
    #[token("++")]
    Concat,
    #[token("\\in")]
    In,
    #[regex(r"\\(forall|exists|each|sum|filter|map|product|max|min|num_of)")]
    Quantifier,
    #[token(".")]
    Dot,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,

    // These occur only in JML.
    /// A string, a character, or a number that is not a decimal integer.
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    #[regex(r"'([^'\\\n]|\\[^\n][0-9a-fA-F]*)'")]
    #[regex(r"0[xXbB][0-9a-fA-F_]+[lL]?")]
    #[regex(r"([0-9][0-9_]*)?\.[0-9]+([eE][+-]?[0-9]+)?[fFdD]?")]
    #[regex(r"[1-9][0-9_]*([eE][+-]?[0-9]+[fFdD]?|[fFdD])|0[fFdD]")]
    Literal,
    #[token("<==>")]
    Equivalent,
    #[token("<=!=>")]
    Inequivalent,
    #[token("<==")]
    Follows,
    #[token("&")]
    BitAnd,
    #[token("|")]
    BitOr,
    #[token("^")]
    BitXor,
    /// The keyword of a ranking function. The lexer gives a `Name`, as for each word of JML, and the reader of
    /// clauses puts this in its place.
    Decreases,
    /// Nor is this one.
    Signals,
    /// A character that makes no token.
    Other,
}

impl Token {
    pub fn starts_clause(self) -> bool {
        use Token::{Also, Assert, Ensures, EnsuresExact, Free, Invariant, Lemma, Pred, Requires, Within};
        matches!(
            self,
            Pred | Lemma | Requires | Ensures | EnsuresExact | Also | Within | Assert | Invariant | Free
        )
    }

    pub fn is_relation(self) -> bool {
        use Token::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        matches!(self, Equal | Unequal | Less | AtMost | Greater | AtLeast)
    }

    pub fn starts_operand(self) -> bool {
        use Token::{Exists, Integer, Literal, Minus, Name, Not, Open, Quantifier};
        matches!(self, Name | Integer | Literal | Open | Not | Minus | Exists | Quantifier)
    }

    pub fn ends_operand(self) -> bool {
        use Token::{Close, CloseBrace, CloseBracket, Integer, Literal, Name};
        matches!(self, Name | Integer | Literal | Close | CloseBrace | CloseBracket)
    }
}

/// The tokens of a part of `text`, with their offsets in the whole.
pub fn lexemes(text: &str, part: Place) -> impl Iterator<Item = Lexeme> {
    Token::lexer(part.of(text)).spanned().map(move |(token, range)| Lexeme {
        token: token.unwrap_or(Token::Other),
        at: Place { start: part.start + range.start, end: part.start + range.end },
    })
}

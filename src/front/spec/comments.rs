//! Picks the annotations out of a file's comments and parses them.

use super::ast::{Clause, Place};
use super::lexer::{Lexeme, Token, lexemes};
use super::{Mistake, characters, clauses, jml, lookalike};

/// A comment, and the offset of the first token of code after it.
#[derive(Clone, Copy)]
pub struct Comment {
    pub at: Place,
    pub before: usize,
}

/// The clauses that stand between two tokens of code, of which the second starts at `before`.
pub struct Annotation {
    pub clauses: Vec<Clause>,
    /// An unread clause for each line there that resembles a clause and is in no annotation.
    pub lookalikes: Vec<Clause>,
    pub before: usize,
}

pub fn annotations(text: &str, comments: &[Comment]) -> Result<Vec<Annotation>, Mistake> {
    let mut found = Vec::new();
    for neighbours in comments.chunk_by(|a, b| a.before == b.before) {
        let mut parts = Vec::new();
        let mut others = Vec::new();
        let mut is_open = false;
        for (index, comment) in neighbours.iter().enumerate() {
            let next = || Marked::of(text, neighbours.get(index + 1)?.at);
            match Marked::of(text, comment.at) {
                Some(marked) if (is_open && marked.continues()) || marked.opens(next) => {
                    is_open = clauses::stays_open(text, &marked.lexemes, is_open);
                    parts.push(marked.content);
                }
                _ => others.push(comment.at),
            }
        }
        let clauses = clauses::parse(text, &parts)?;
        let mut lookalikes: Vec<Clause> =
            parts.iter().flat_map(|&part| lookalike::in_remarks(text, part)).collect();
        for comment in others {
            lookalikes.extend(lookalike::in_comment(text, comment, !parts.is_empty()));
        }
        if !clauses.is_empty() || !lookalikes.is_empty() {
            found.push(Annotation { clauses, lookalikes, before: neighbours[0].before });
        }
    }
    Ok(found)
}

/// A comment whose text starts with `@`. It may be an annotation, or such as `//@Override` and `// @author`.
struct Marked<'t> {
    text: &'t str,
    /// What stands between its delimiters.
    content: Place,
    lexemes: Vec<Lexeme>,
    /// Whether nothing stands before the `@`.
    is_exact: bool,
    /// Whether a space follows the `@`.
    is_spaced: bool,
}

impl<'t> Marked<'t> {
    fn of(text: &'t str, comment: Place) -> Option<Marked<'t>> {
        let closing = if comment.of(text).starts_with("/*") { 2 } else { 0 };
        let content = Place { start: comment.start + 2, end: comment.end - closing };
        let written = text.get(content.start..content.end)?;
        let rest = written.trim_start().strip_prefix('@')?;
        Some(Marked {
            text,
            content,
            lexemes: lexemes(text, content).collect(),
            is_exact: written.starts_with('@'),
            is_spaced: rest.starts_with(|c: char| c.is_whitespace() || characters::invisible(c).is_some()),
        })
    }

    fn starts_own_clause(&self) -> bool {
        self.lexemes.first().is_some_and(|first| first.token.starts_clause())
    }

    fn has(&self, token: Token) -> bool {
        self.lexemes.iter().any(|lexeme| lexeme.token == token)
    }

    /// Whether it is read where a clause is open.
    fn continues(&self) -> bool {
        self.is_exact || self.is_spaced || self.starts_own_clause()
    }

    /// Whether it is read where no clause is open. `next` is the comment after it.
    fn opens(&self, next: impl Fn() -> Option<Marked<'t>>) -> bool {
        let Some(&first) = self.lexemes.first() else { return self.is_exact || self.is_spaced };
        let word = first.at.of(self.text);
        let is_deliberate = self.is_exact && self.is_spaced;
        let is_formal = self.has(Token::Semicolon) || lookalike::has_claim(self.text, &self.lexemes);
        if is_deliberate && characters::check(self.text, first.at).is_err() {
            return true;
        }
        if is_deliberate && lookalike::is_tag(word) && !clauses::starts_clause(self.text, first) {
            // Such as `//@ Requires a > 0;`, of which the reader says what is wrong.
            return is_formal && jml::intended(word).is_some() || self.has(Token::PointsTo);
        }
        if is_deliberate {
            let is_remark = lookalike::is_prose(self.text, &self.lexemes) && !is_formal;
            let is_ruler = self.lexemes.iter().all(|lexeme| lexeme.token != Token::Name) && !is_formal;
            return first.token.starts_clause() || self.has(Token::BitOr) || !(is_remark || is_ruler);
        }
        if !clauses::starts_clause(self.text, first) {
            return false;
        }
        if lookalike::is_prose(self.text, &self.lexemes) || lookalike::is_tag(word) {
            return false;
        }
        let is_whole = self.has(Token::Semicolon) || !clauses::stays_open(self.text, &self.lexemes, false);
        if !first.token.starts_clause() && !self.is_spaced {
            return is_whole && (self.is_exact || !self.has(Token::Semicolon));
        }
        is_whole
            || self.is_exact
            || first.token == Token::Within && self.has(Token::Colon)
            || next().is_some_and(|next| next.continues() && !next.starts_own_clause())
    }
}

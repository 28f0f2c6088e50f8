//! Finds the lines of ordinary comments that were probably meant as clauses.
//!
//! Such a line keeps its method from being `verified`, so prose must not pass for one. What tells them apart is
//! the text after the keyword: `ensures \result > 0` is a formula, and `ensures that it is sorted` is not.

use super::ast::{Clause, ClauseKind, Place, Role, Unread};
use super::jml::{self, Keyword};
use super::lexer::{Lexeme, Token, lexemes};
use super::{Gap, characters, clauses};

/// The tags of Javadoc and of common tools.
const TAGS: &str = "author version since see param params return returns throws exception deprecated link code serial \
    serialData serialField inheritDoc apiNote implNote implSpec value literal date todo note description example \
    formatter generated start end highlight replace";

/// Whether the word after an `@` is a tag or one of Java's annotations.
pub fn is_tag(word: &str) -> bool {
    let is_type = word.rsplit('.').next().is_some_and(|name| name.starts_with(char::is_uppercase));
    is_type && word.len() > 1 || TAGS.split_whitespace().any(|tag| tag == word)
}

/// Whether some token has a place in formulas and none in prose.
pub fn has_claim(text: &str, lexemes: &[Lexeme]) -> bool {
    use Token::{AtLeast, AtMost, Equal, Implies, Name, Unequal};
    let has_operand = lexemes.iter().any(|lexeme| lexeme.token == Name);
    let compares =
        lexemes.iter().any(|lexeme| matches!(lexeme.token, Equal | Unequal | AtMost | AtLeast | Implies));
    has_operand && compares || has_own_sign(text, lexemes)
}

/// Whether some token has a place in annotations and none in Java.
fn has_own_sign(text: &str, lexemes: &[Lexeme]) -> bool {
    let is_own = |lexeme: &Lexeme| {
        matches!(lexeme.token, Token::PointsTo | Token::Quantifier)
            || ["\\result", "\\old", "\\nothing", "\\everything"].contains(&lexeme.at.of(text))
    };
    let introduces = |window: &[Lexeme]| {
        let tokens = [window[0].token, window[1].token, window[2].token, window[3].token];
        matches!(
            tokens,
            [Token::Open | Token::Comma, Token::Question, Token::Name, Token::Close | Token::Comma]
        )
    };
    lexemes.iter().any(is_own) || lexemes.windows(4).any(introduces)
}

/// Whether `count` words that are no keywords stand in a row.
fn has_words(text: &str, lexemes: &[Lexeme], count: usize) -> bool {
    let is_word = |lexeme: &Lexeme| {
        let word = lexeme.at.of(text);
        lexeme.token == Token::Name
            && word != "instanceof"
            && !word.starts_with('\\')
            && jml::keyword(word).is_none()
    };
    lexemes.windows(count).any(|window| window.iter().all(is_word))
}

/// Whether the tokens are a sentence. A formula has at most two words in a row: a type and a name.
pub fn is_prose(text: &str, lexemes: &[Lexeme]) -> bool {
    has_words(text, lexemes, 3) && !has_claim(text, lexemes)
}

/// The lookalikes in a comment that is no annotation. `is_beside` says that an annotation stands next to it.
pub fn in_comment(text: &str, comment: Place, is_beside: bool) -> Vec<Clause> {
    let written = comment.of(text);
    let is_short = !written.starts_with("/**") && !written.contains('\n');
    let mut found = Vec::new();
    for at in lines(text, comment) {
        let line = Line::new(at.of(text));
        let role = if line.is_marked { line.marked_role(is_short) } else { line.unmarked_role(is_beside) };
        let cause = if line.is_marked {
            "its comment does not have the form of an annotation"
        } else {
            "its comment has no `@`"
        };
        let advice = "Start the comment with `//@ ` or `/*@ `, and end each clause with `;`. \
                      A clause that is switched off is written `//@ // ...`.";
        found.extend(role.map(|role| clause(at, role, Gap::new(cause, advice))));
    }
    found
}

/// The lookalikes in the content of an annotation, where `//@` only starts a remark.
pub fn in_remarks(text: &str, content: Place) -> Vec<Clause> {
    let mut found = Vec::new();
    for line in lines(text, content) {
        let Some(offset) = line.of(text).find("//") else { continue };
        let remark = Place { start: line.start + offset, ..line };
        // One remark may follow another.
        let roles = remark.of(text).split("//").map(Line::new).filter(|part| part.is_marked);
        if let Some(role) = roles.filter_map(|part| part.marked_role(true)).next() {
            let gap = Gap::new("inside an annotation, `//` starts a comment", "Delete the inner `//@`.");
            found.push(clause(remark, role, gap));
        }
    }
    found
}

fn clause(at: Place, role: Role, gap: Gap) -> Clause {
    Clause { kind: ClauseKind::Unread(Unread { role, gap }), at }
}

/// The lines of a part of the text, without the space around them.
fn lines(text: &str, part: Place) -> impl Iterator<Item = Place> {
    let mut next = part.start;
    part.of(text).split_inclusive('\n').map(move |line| {
        let start = next + line.len() - line.trim_start().len();
        next += line.len();
        Place { start, end: start + line.trim().len() }
    })
}

/// A line of a comment.
struct Line {
    /// Without what decorates it, and with plain spaces for invisible characters.
    text: String,
    /// Whether an `@` stands before the text.
    is_marked: bool,
    /// Whether it opens as an annotation does.
    is_deliberate: bool,
}

impl Line {
    fn new(written: &str) -> Line {
        let plain = written.replace(|c| characters::invisible(c).is_some(), " ").replace('＠', "@");
        let mut rest = plain.trim_start_matches(['/', '*', ' ', '\t', '#', '!']);
        // JML names a tool as in `//+ESC@`.
        if rest.starts_with(['+', '-']) {
            let after = rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+-_".contains(c));
            if after.starts_with('@') {
                rest = after;
            }
        }
        let text = rest.trim_end().trim_end_matches("*/").trim_matches(['@', ' ', '\t']);
        let is_deliberate = written.starts_with("//@ ") || written.starts_with("/*@ ");
        Line { text: text.into(), is_marked: rest.starts_with('@'), is_deliberate }
    }

    /// The first word but for JML's inert modifiers, and the tokens after it.
    fn split(&self) -> Option<(Lexeme, Vec<Lexeme>)> {
        let all = lexemes(&self.text, Place { start: 0, end: self.text.len() });
        let mut rest =
            all.skip_while(|lexeme| jml::keyword(lexeme.at.of(&self.text)) == Some(Keyword::Inert));
        Some((rest.next()?, rest.collect()))
    }

    /// Whether the tokens are one word, which says nothing as a formula and is common in prose.
    fn is_bare_word(&self, rest: &[Lexeme]) -> bool {
        let mut words = rest.iter().filter(|lexeme| !matches!(lexeme.at.of(&self.text), ";" | "."));
        let is_word = |word: &Lexeme| {
            word.token == Token::Name && !["true", "false", "emp"].contains(&word.at.of(&self.text))
        };
        words.next().is_some_and(is_word) && words.next().is_none()
    }

    /// What a line with an `@` would specify. `is_short` says that it is a whole comment, and not Javadoc.
    fn marked_role(&self, is_short: bool) -> Option<Role> {
        let (first, rest) = self.split()?;
        let (text, word) = (&self.text, first.at.of(&self.text));
        let is_ended = rest.last().is_some_and(|last| last.token == Token::Semicolon);
        let is_formal =
            has_claim(text, &rest) || !has_words(text, &rest, 2) && (is_ended || !self.is_bare_word(&rest));
        let is_clause = is_formal && is_ended || has_own_sign(text, &rest);
        if first.token.starts_clause() {
            return Some(if is_formal { role_of(word) } else { Role::Remark });
        }
        let is_code =
            rest.first().is_none_or(|next| next.token == Token::Open && next.at.start == first.at.end);
        match (jml::keyword(word), jml::intended(word)) {
            (None, Some(keyword)) if is_formal && !is_code && (is_clause || is_short) => {
                Some(role_of(keyword))
            }
            _ if self.is_deliberate && is_clause && !has_words(text, &rest, 2) => Some(Role::Method),
            _ if is_tag(word) => None,
            (Some(Keyword::Alone(role)), _) if is_short && rest.is_empty() => Some(role),
            (Some(Keyword::Opening(role)), _) if is_clause => Some(role),
            (None, _) if is_short && is_clause => Some(Role::Method),
            _ if self.is_deliberate && first.token == Token::Name => Some(Role::Remark),
            _ => None,
        }
    }

    /// What a line would specify if it has lost its `@`.
    fn unmarked_role(&self, is_beside: bool) -> Option<Role> {
        let keywords =
            "requires ensures ensures_exact invariant assert loop_invariant maintaining decreases assignable";
        let start = self.text.split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
        keywords.split(' ').find(|&keyword| keyword == start)?;
        let (first, rest) = self.split()?;
        let (text, word) = (&self.text, first.at.of(&self.text));
        if has_own_sign(text, &rest) && !has_words(text, &rest, 3) {
            return Some(role_of(word));
        }
        // Java has `assert` too, and it is often commented out.
        if word == "assert" || self.is_bare_word(&rest) {
            return None;
        }
        let compares = rest.iter().any(|lexeme| lexeme.token.is_relation());
        let end = match rest.iter().find(|lexeme| lexeme.token == Token::Semicolon) {
            Some(semicolon) => semicolon.at.start,
            None if is_beside && compares => rest.last()?.at.end,
            None => return None,
        };
        let assertion = format!("assert {};", &text[first.at.end..end]);
        clauses::parse(&assertion, &[Place { start: 0, end: assertion.len() }]).ok()?;
        Some(role_of(word))
    }
}

fn role_of(keyword: &str) -> Role {
    match keyword {
        "invariant" => Role::Invariant,
        "pred" | "lemma" | "within" | "also" | "nullable" | "spec_public" => Role::Remark,
        _ => Role::Method,
    }
}

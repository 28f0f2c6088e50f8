//! Finds the lines of ordinary comments that were probably meant as clauses.
//!
//! Such a line keeps its method from being `verified`, so prose must not pass for one. What tells them apart is
//! the text after the keyword: `ensures \result > 0` is a formula, and `ensures that it is sorted` is not.

use super::ast::{Clause, ClauseKind, Place, Role, TermKind, Unread};
use super::jml::{self, Keyword};
use super::lexer::{Lexeme, Token, lexemes};
use super::{Gap, characters, clauses};

/// The tags of Javadoc and of common tools.
const TAGS: &str = "author version since see param params return returns throws exception deprecated link code serial \
    serialData serialField inheritDoc apiNote implNote implSpec value literal date todo note description example \
    formatter generated start end highlight replace";

/// The keywords that are sought where no `@` starts the line.
const CLAIMS: &str =
    "requires ensures ensures_exact invariant assert loop_invariant maintaining decreases assignable";

/// How many keywords of a line, and how many tokens after each, are looked at. A long comment must stay cheap.
const MAX_KEYWORDS: usize = 16;
const MAX_TOKENS: usize = 500;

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
        matches!(lexeme.token, Token::PointsTo | Token::Quantifier | Token::In)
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
        if role.is_none_or(|role| role == Role::Remark)
            && let Some(buried) = after_other_text(text, comment, at)
        {
            found.push(buried);
            continue;
        }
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

/// The first clause in a line of a comment that other text hides, as in `/** Returns one. @ensures ...; */`.
fn after_other_text(text: &str, comment: Place, line: Place) -> Option<Clause> {
    let mut next = line.start;
    let words = line.of(text).split_inclusive(|c| !is_in_word(c)).map(|piece| {
        let start = next;
        next += piece.len();
        Place { start, end: start + piece.trim_end_matches(|c| !is_in_word(c)).len() }
    });
    let mut keywords = words.filter(|word| is_claim_keyword(word.of(text))).take(MAX_KEYWORDS);
    let keyword = keywords.find(|&keyword| starts_buried_clause(text, comment, line, keyword))?;
    let advice = "Give the clause a comment of its own that starts with `//@ `.";
    let gap = Gap::new("other text stands before it in its comment", advice);
    Some(clause(Place { start: keyword.start, ..line }, role_of(keyword.of(text)), gap))
}

/// Whether a keyword starts a clause. The less its comment resembles an annotation, the more its formula must show.
fn starts_buried_clause(text: &str, comment: Place, line: Place, keyword: Place) -> bool {
    let content = Place { start: comment.start + 2, ..comment };
    let lead = &text[line.start.max(content.start)..keyword.start];
    let before = lead.trim_end_matches([' ', '\t', '@']);
    let has_mark = lead[before.len()..].contains('@');
    let is_spaced =
        content.of(text).trim_start().strip_prefix('@').is_some_and(|it| it.starts_with(char::is_whitespace));
    let is_in_marked = is_spaced || content.of(text).starts_with('@');
    if is_quoted(before) || before.contains("//") && !has_mark {
        return false;
    }

    let closing = if comment.of(text).starts_with("/*") { 2 } else { 0 };
    let limit = if is_in_marked { comment.end } else { line.end };
    let after = Place { start: keyword.end, end: limit.min(comment.end - closing).max(keyword.end) };
    let mut formula: Vec<Lexeme> = lexemes(text, after).take(MAX_TOKENS).collect();
    let semicolon = formula.iter().position(|lexeme| lexeme.token == Token::Semicolon);
    formula.truncate(semicolon.unwrap_or(formula.len()));
    let (Some(first), Some(last)) = (formula.first(), formula.last()) else { return false };
    let parses = is_formula(&text[first.at.start..last.at.end]);
    let starts_sentence = !before.ends_with(is_in_word);

    if has_own_sign(text, &formula) && !has_words(text, &formula, 3) {
        return has_mark || is_in_marked || starts_sentence && parses;
    }
    // Java has `assert` too, and `requires(x)` is a call.
    let may_be_code =
        keyword.of(text) == "assert" && (!is_spaced || before.contains('{')) || first.at.start == keyword.end;
    let is_whole = semicolon.is_some() && parses;
    if has_mark {
        return is_whole || parses && formula.iter().any(|lexeme| lexeme.token.is_relation());
    }
    let follows_tag = !before.trim_start_matches([' ', '@']).contains(' ');
    is_in_marked && is_whole && !may_be_code && (starts_sentence || follows_tag || formula.len() > 1)
}

/// Whether what follows this start of a line is an example, a string, or an annotation of commented-out code.
fn is_quoted(before: &str) -> bool {
    let is_open = |opening, closing| before.rfind(opening) > before.rfind(closing);
    let is_odd = |quote| before.matches(quote).count() % 2 == 1;
    let code = before.strip_suffix("//").or(before.strip_suffix("/*"));
    let follows_code = code.is_some_and(|code| code.trim_end().ends_with([';', '{', '}', ')']));
    is_open("{@", "}") || is_open("<code>", "</code>") || is_odd('"') || is_odd('`') || follows_code
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_claim_keyword(word: &str) -> bool {
    word.len() >= "assert".len() && CLAIMS.split(' ').any(|keyword| keyword == word)
}

fn is_formula(written: &str) -> bool {
    let assertion = format!("assert {written};");
    let Ok(clauses) = clauses::parse(&assertion, &[Place { start: 0, end: assertion.len() }]) else {
        return false;
    };
    // Prose has ranges and sets, as in `requires [0, n];`. By themselves they claim nothing.
    let term = clauses.first().and_then(|clause| clause.kind.term());
    !term.is_some_and(|term| matches!(term.kind, TermKind::Collection(..)))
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
        self.text.split(|c| !is_in_word(c)).next().filter(|start| is_claim_keyword(start))?;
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
        is_formula(&text[first.at.end..end]).then(|| role_of(word))
    }
}

fn role_of(keyword: &str) -> Role {
    match keyword {
        "invariant" => Role::Invariant,
        "pred" | "lemma" | "within" | "also" | "nullable" | "spec_public" => Role::Remark,
        _ => Role::Method,
    }
}

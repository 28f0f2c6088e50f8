//! Cuts the tokens of an annotation into clauses, and parses each by itself, so that one which is beyond the
//! language leaves the others whole.

use lalrpop_util::ParseError;

use super::ast::{Clause, ClauseKind, Place, Role, Term, TermKind, Unread};
use super::jml::{self, Keyword};
use super::lexer::{Lexeme, Token, lexemes};
use super::slips::{self, Stop};
use super::{Gap, Mistake, characters, grammar, mistake};
use crate::front::source::MAX_NESTING;

/// The clauses in the given parts of `text`, read as one text.
pub fn parse(text: &str, parts: &[Place]) -> Result<Vec<Clause>, Mistake> {
    let all: Vec<Lexeme> = parts.iter().flat_map(|&part| lexemes(text, part)).collect();
    let mut reader = Reader { text, rest: &all, clauses: Vec::new() };
    while !reader.rest.is_empty() {
        reader.clause()?;
    }
    Ok(reader.clauses)
}

/// Whether a clause can start with this token.
pub fn starts_clause(text: &str, lexeme: Lexeme) -> bool {
    lexeme.token.starts_clause() || jml::keyword(lexeme.at.of(text)).is_some()
}

/// Whether a clause is still open after these tokens. `open` says so of what came before them.
pub fn stays_open(text: &str, lexemes: &[Lexeme], mut open: bool) -> bool {
    for lexeme in lexemes {
        let is_alone = matches!(jml::keyword(lexeme.at.of(text)), Some(Keyword::Inert | Keyword::Alone(_)));
        if lexeme.token == Token::Semicolon {
            open = false;
        } else if !is_alone && lexeme.token != Token::Also {
            open = true;
        }
    }
    open
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a [Lexeme],
    clauses: Vec<Clause>,
}

impl<'a> Reader<'a> {
    fn word(&self, index: usize) -> &'a str {
        self.rest.get(index).map_or("", |lexeme| lexeme.at.of(self.text))
    }

    fn token(&self, index: usize) -> Option<Token> {
        self.rest.get(index).map(|lexeme| lexeme.token)
    }

    fn take(&mut self, count: usize) -> &'a [Lexeme] {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    /// Reads the next clause, with the modifiers before it.
    fn clause(&mut self) -> Result<(), Mistake> {
        let is_modifier =
            |word| matches!(jml::keyword(word), Some(Keyword::Inert | Keyword::Alone(Role::Modifier)));
        let modifiers = (0..).take_while(|&index| is_modifier(self.word(index))).count();
        let word = self.word(modifiers);
        match (jml::keyword(word), self.token(modifiers)) {
            (Some(Keyword::Alone(role)), _) => self.unread(modifiers + 1, word, role),
            _ if modifiers == 0 && jml::is_ranking(word) => self.ranking()?,
            _ if modifiers == 0 && self.signals()? => {}
            (Some(Keyword::Opening(role)), _) => self.jml_clause(modifiers, role)?,
            (_, Some(Token::Invariant)) if modifiers > 0 => self.jml_clause(modifiers, Role::Invariant)?,
            _ if modifiers > 0 => self.modifiers(modifiers),
            // JML nests the cases of a contract in `{|` and `|}`.
            _ if matches!((word, self.word(1)), ("{", "|") | ("|", "}")) => {
                self.unread(2, "{| |}", Role::Method)
            }
            _ => self.own_clause()?,
        }
        Ok(())
    }

    /// Modifiers of the Java declaration that follows.
    fn modifiers(&mut self, count: usize) {
        for _ in 0..count {
            match jml::keyword(self.word(0)) {
                Some(Keyword::Alone(role)) => self.unread(1, self.word(0), role),
                _ => _ = self.take(1),
            }
        }
    }

    fn unread(&mut self, length: usize, keyword: &str, role: Role) {
        let at = extent(self.take(length));
        let gap = if keyword == "invariant" { jml::class_invariant() } else { jml::gap(keyword) };
        self.clauses.push(Clause { kind: ClauseKind::Unread(Unread { role, gap }), at });
    }

    /// A `decreases` clause. JML has more forms of it than the grammar, and those are unread.
    fn ranking(&mut self) -> Result<(), Mistake> {
        let length = self.length(0)?;
        let mut lexemes = self.take(length).to_vec();
        lexemes[0].token = Token::Decreases;
        let kind = match by_grammar(self.text, &lexemes) {
            Ok(Clause { kind: ClauseKind::Decreases(terms), .. }) if !terms.iter().any(Term::is_too_deep) => {
                ClauseKind::Decreases(terms)
            }
            _ => {
                let gap =
                    jml::foreign_construct(self.text, &lexemes[1..]).unwrap_or_else(Gap::of_ranking_syntax);
                ClauseKind::Unread(Unread { role: Role::Method, gap })
            }
        };
        self.clauses.push(Clause { kind, at: extent(&lexemes) });
        Ok(())
    }

    /// Reads a `signals` clause, if one comes next that has this language's form. JML's, which names the exception, has not.
    fn signals(&mut self) -> Result<bool, Mistake> {
        if self.word(0) != "signals" {
            return Ok(false);
        }
        let mut lexemes = self.rest[..self.length(0)?].to_vec();
        lexemes[0].token = Token::Signals;
        match by_grammar(self.text, &lexemes) {
            Ok(clause) if !clause.kind.term().is_some_and(Term::is_too_deep) => self.clauses.push(clause),
            _ => return Ok(false),
        }
        self.take(lexemes.len());
        Ok(true)
    }

    /// A clause whose keyword, at `index`, is JML's.
    fn jml_clause(&mut self, index: usize, role: Role) -> Result<(), Mistake> {
        let keyword = self.word(index);
        let length = self.length(index)?;
        let is_static = (0..=index + 1).any(|index| self.word(index) == "static");
        let mut signs = self.rest[..length].iter().map(|lexeme| lexeme.token);
        let has_parameters =
            signs.find(|token| matches!(token, Token::Open | Token::Define)) == Some(Token::Open);
        let role = match role {
            Role::Invariant if is_static || keyword == "axiom" => Role::StaticInvariant,
            // In KeY, `accessible f: ...;` is about a model field and not about the next method.
            _ if keyword == "accessible" && self.token(index + 2) == Some(Token::Colon) => Role::Declaration,
            _ => role,
        };
        // The contract before a model method is that method's, and not that of the Java method after it.
        let mut start = self.rest[0].at.start;
        if keyword == "model" && has_parameters {
            while let Some(clause) = self.clauses.pop_if(|clause| clause.kind.may_specify_method()) {
                start = clause.at.start;
            }
        }
        let skipped = &self.rest[index..length];
        self.unread(length, keyword, role);
        if let Some(clause) = self.clauses.last_mut() {
            clause.at.start = start;
        }
        if role != Role::Method {
            self.clauses.extend(swallowed(self.text, skipped));
        }
        Ok(())
    }

    /// How many tokens there are to the end of the clause whose keyword is at `keyword`.
    fn length(&self, keyword: usize) -> Result<usize, Mistake> {
        let mut depth = 0_usize;
        // A quantifier needs no brackets, and then its own `;` do not end the clause.
        let mut inner_semicolons = 0;
        let mut may_have_body = self.word(keyword) == "model";
        for (index, lexeme) in self.rest.iter().enumerate().skip(keyword + 1) {
            match lexeme.token {
                Token::CloseBrace if depth == 1 && may_have_body => return Ok(index + 1),
                Token::Open | Token::OpenBrace => depth += 1,
                Token::Close | Token::CloseBrace => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                Token::Define => may_have_body = false,
                // `\min(c)` and `\max(c)` are calls.
                Token::Quantifier if self.token(index + 1) == Some(Token::Open) => {}
                Token::Quantifier => inner_semicolons += 2,
                Token::Semicolon => {
                    let goes_on =
                        self.rest.get(index + 1).is_some_and(|&next| !starts_clause(self.text, next));
                    if inner_semicolons == 0 || !goes_on {
                        return Ok(index + 1);
                    }
                    inner_semicolons -= 1;
                }
                _ if self.interrupts(index) => {
                    return Err(slips::missing_semicolon(self.text, &self.rest[..=index]));
                }
                _ => {}
            }
        }
        if depth == 0 && !self.rest[keyword].token.starts_clause() {
            let end = extent(self.rest).end;
            return mistake(Place { start: end, end }, "the annotation ends too early: expected `;`");
        }
        if !self.rest[0].token.starts_clause() {
            return mistake(self.rest[keyword].at, "this clause does not end: a bracket or `;` is missing");
        }
        Ok(self.rest.len())
    }

    /// Whether the token at `index` starts a clause where the one before it lacks its `;`. No keyword is reserved,
    /// so it must follow an operand and have one after it, which a variable of its name cannot.
    fn interrupts(&self, index: usize) -> bool {
        let (before, lexeme) = (self.rest[index - 1], self.rest[index]);
        let is_on_new_line = self.text[before.at.end..lexeme.at.start].contains('\n');
        let is_keyword = lexeme.token.starts_clause() || is_on_new_line && starts_clause(self.text, lexeme);
        let opens = |token: Token| token.starts_operand() || token.starts_clause();
        let follows_operand = before.token.ends_operand() && !starts_clause(self.text, before);
        is_keyword && follows_operand && self.token(index + 1).is_some_and(opens)
    }

    fn own_clause(&mut self) -> Result<(), Mistake> {
        characters::check(self.text, self.rest[0].at)?;
        let length = match self.rest[0].token {
            Token::Also => 1,
            Token::Within => {
                self.rest.iter().position(|it| it.token == Token::Colon).map_or(self.rest.len(), |at| at + 1)
            }
            token if token.starts_clause() => self.length(0)?,
            _ => return Err(slips::no_keyword(self.text, self.rest[0])),
        };
        let lexemes = self.take(length);
        for lexeme in lexemes.iter().filter(|lexeme| lexeme.token != Token::Literal) {
            characters::check(self.text, lexeme.at)?;
        }
        let clause = match by_grammar(self.text, lexemes) {
            Ok(clause) => clause,
            Err(stop) => {
                foreign(self.text, lexemes, &stop).ok_or_else(|| slips::explain(self.text, lexemes, &stop))?
            }
        };
        if let Some(term) = clause.kind.term().filter(|term| term.is_too_deep()) {
            return mistake(
                term.at,
                format!("this formula nests deeper than the limit of {MAX_NESTING} levels"),
            );
        }
        let is_skipped = clause.kind.term().is_some_and(|term| matches!(term.kind, TermKind::Foreign(_)));
        self.clauses.push(clause);
        if is_skipped && matches!(lexemes[0].token, Token::Pred | Token::Lemma | Token::Invariant) {
            self.clauses.extend(swallowed(self.text, lexemes));
        }
        Ok(())
    }
}

/// An unread clause for the claim that a skipped clause has run on into, for want of a `;` or a bracket.
fn swallowed(text: &str, skipped: &[Lexeme]) -> Option<Clause> {
    // The body of a model method or class has clauses of its own.
    let has_body = skipped.last()?.token == Token::CloseBrace;
    let heading = skipped.split(|lexeme| has_body && lexeme.token == Token::OpenBrace).next()?;
    let starts_claim = |window: &&[Lexeme]| {
        let (before, word, next) = (window[0], window[1], window[2].token);
        let opens = next.starts_operand()
            || next.starts_clause()
            || matches!(next, Token::Question | Token::Wildcard);
        let is_on_new_line = text[before.at.end..word.at.start].contains('\n');
        // Such words as `free`, `old` and `set` are common names too.
        let is_keyword = next == Token::Name || is_on_new_line && opens;
        match word.token {
            Token::Requires | Token::Ensures | Token::EnsuresExact | Token::Assert | Token::Invariant => {
                opens
            }
            Token::Free => is_keyword,
            _ => is_keyword && jml::keyword(word.at.of(text)) == Some(Keyword::Opening(Role::Method)),
        }
    };
    let keyword = heading.windows(3).find(starts_claim)?[1];
    let cause = format!("the `{}` before it has not ended", skipped[0].at.of(text));
    let gap = Gap::new(cause, "Add the `;` or the bracket that is missing.");
    let at = Place { start: keyword.at.start, ..extent(skipped) };
    Some(Clause { kind: ClauseKind::Unread(Unread { role: Role::Method, gap }), at })
}

fn extent(lexemes: &[Lexeme]) -> Place {
    Place { start: lexemes[0].at.start, end: lexemes[lexemes.len() - 1].at.end }
}

fn by_grammar(text: &str, lexemes: &[Lexeme]) -> Result<Clause, Stop> {
    let stream = lexemes.iter().map(|lexeme| (lexeme.at.start, lexeme.token, lexeme.at.end));
    grammar::ClauseParser::new().parse(text, stream).map_err(|error| {
        let (offset, expected) = match error {
            ParseError::UnrecognizedToken { token, expected } => (token.0, expected),
            ParseError::UnrecognizedEof { expected, .. } => (usize::MAX, expected),
            ParseError::ExtraToken { token } => (token.0, Vec::new()),
            ParseError::InvalidToken { location } => (location, Vec::new()),
            ParseError::User { .. } => (0, Vec::new()),
        };
        Stop {
            index: lexemes.partition_point(|lexeme| lexeme.at.start < offset),
            expected: expected.iter().map(|name| name.trim_matches('"').into()).collect(),
        }
    })
}

/// The clause with its formula left unparsed, if the grammar rejects it for being JML.
fn foreign(text: &str, lexemes: &[Lexeme], stop: &Stop) -> Option<Clause> {
    let (&last, lexemes) = lexemes.split_last().filter(|(last, _)| last.token == Token::Semicolon)?;
    let heading = match lexemes.first()?.token {
        Token::Pred => lexemes.iter().position(|lexeme| lexeme.token == Token::Define)? + 1,
        _ => 1,
    };
    let (heading, formula) = lexemes.split_at(heading);
    let gap = jml::foreign_construct(text, formula).or_else(|| foreign_form(text, lexemes, stop))?;
    let at = extent(formula);
    let mut clause =
        by_grammar(text, &[heading, &[Lexeme { token: Token::Wildcard, at }, last]].concat()).ok()?;
    *clause.kind.term_mut()? = Term::new(TermKind::Foreign(gap), at);
    Some(clause)
}

/// The forms of JML that show only in where the parser stops.
fn foreign_form(text: &str, lexemes: &[Lexeme], stop: &Stop) -> Option<Gap> {
    let (before, rest) = lexemes.split_at_checked(stop.index)?;
    let previous = before.last()?.token;
    let (cause, advice) = match rest.first()?.token {
        Token::Colon if before[0].token == Token::Assert && stop.expects(";") => {
            ("`assert` takes no message", "Leave out what follows the `:`.")
        }
        Token::Colon if before.len() == 2 && previous == Token::Name => {
            ("a clause takes no label", "Leave out the name and its `:`.")
        }
        Token::Plus | Token::Concat
            if !matches!(previous, Token::Plus | Token::Concat) && stop.expects("integer") =>
        {
            ("a formula cannot have the sign `+`", "Delete the sign.")
        }
        token if token.is_relation() && stop.expects("&&") && slips::sign(text, lexemes, stop).is_none() => (
            "a formula cannot chain comparisons",
            "Write `a <= b && b < c`, or bracket the inner comparison.",
        ),
        _ => return None,
    };
    Some(Gap::new(cause, advice))
}

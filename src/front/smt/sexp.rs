//! S-expressions, and the faults that point at them.

use std::ops::Range;

use logos::Logos;

use crate::front::source::MAX_NESTING;
use crate::system::characters::lookalike;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r"\|[^|]*\|")]
    Quoted,
    /// A quotation mark inside a string is doubled.
    #[regex(r#"("[^"]*")+"#)]
    Text,
    #[regex(r"[0-9]+", priority = 3)]
    Numeral,
    #[regex(r"[a-zA-Z0-9~!@$%^&*_+=<>.?/:#'-]+", priority = 2)]
    Symbol,
}

/// Why a part of a script has no translation.
pub struct Fault {
    pub at: Range<usize>,
    pub message: String,
    /// Whether the script may be right, and only asks for more than the IR can say.
    pub unsupported: bool,
}

pub type Outcome<T> = Result<T, Fault>;

pub enum Form<'t> {
    Symbol(&'t str),
    Numeral(&'t str),
    /// With its quotation marks.
    Text(&'t str),
    List(Vec<Sexp<'t>>),
}

pub struct Sexp<'t> {
    pub form: Form<'t>,
    pub at: Range<usize>,
}

fn invalid(at: Range<usize>, message: impl Into<String>) -> Fault {
    Fault { at, message: message.into(), unsupported: false }
}

impl<'t> Sexp<'t> {
    pub fn invalid(&self, message: impl Into<String>) -> Fault {
        invalid(self.at.clone(), message)
    }

    pub fn unsupported(&self, what: impl std::fmt::Display) -> Fault {
        Fault { at: self.at.clone(), message: format!("{what} is not supported"), unsupported: true }
    }

    pub fn symbol(&self) -> Outcome<&'t str> {
        match self.form {
            Form::Symbol(name) => Ok(name),
            _ => Err(self.invalid("expected a name")),
        }
    }

    pub fn list(&self) -> Outcome<&[Sexp<'t>]> {
        match &self.form {
            Form::List(items) => Ok(items),
            _ => Err(self.invalid("expected a list in parentheses")),
        }
    }

    /// The items of a list of exactly `N`.
    pub fn tuple<const N: usize>(&self) -> Outcome<&[Sexp<'t>; N]> {
        self.list()?.try_into().map_err(|_| self.invalid(format!("expected a list of {N} items")))
    }

    /// The name and the arguments of `(name arguments...)`, or of a name on its own.
    pub fn call(&self) -> Outcome<(&'t str, &[Sexp<'t>])> {
        match &self.form {
            Form::List(items) if !items.is_empty() => Ok((items[0].symbol()?, &items[1..])),
            _ => Ok((self.symbol()?, &[])),
        }
    }

    /// The arguments of a call that takes exactly `N`.
    pub fn arguments<const N: usize>(&self) -> Outcome<&[Sexp<'t>; N]> {
        self.counted(N)?.try_into().map_err(|_| self.invalid("the number of arguments is wrong"))
    }

    /// The arguments of a call that takes exactly `count`.
    pub fn counted(&self, count: usize) -> Outcome<&[Sexp<'t>]> {
        match self.call()? {
            (_, args) if args.len() == count => Ok(args),
            (name, args) => {
                let noun = if count == 1 { "argument" } else { "arguments" };
                Err(self.invalid(format!("`{name}` takes {count} {noun}, not {}", args.len())))
            }
        }
    }
}

/// The s-expressions of a text.
pub fn read(text: &str) -> Outcome<Vec<Sexp<'_>>> {
    let mut open: Vec<(usize, Vec<Sexp>)> = Vec::new();
    let mut items = Vec::new();
    for (token, mut at) in Token::lexer(text).spanned() {
        let form = match token {
            Ok(Token::Open) if open.len() == MAX_NESTING => {
                return Err(invalid(at, format!("parentheses nest deeper than the limit of {MAX_NESTING}")));
            }
            Ok(Token::Open) => {
                open.push((at.start, std::mem::take(&mut items)));
                continue;
            }
            Ok(Token::Close) => {
                let (start, outer) =
                    open.pop().ok_or_else(|| invalid(at.clone(), "this `)` closes nothing"))?;
                at.start = start;
                Form::List(std::mem::replace(&mut items, outer))
            }
            Ok(Token::Quoted) => Form::Symbol(&text[at.start + 1..at.end - 1]),
            Ok(Token::Text) => Form::Text(&text[at.clone()]),
            Ok(Token::Numeral) => Form::Numeral(&text[at.clone()]),
            Ok(Token::Symbol) => Form::Symbol(&text[at.clone()]),
            Err(()) if matches!(text.as_bytes()[at.start], b'|' | b'"') => {
                return Err(invalid(at.start..at.start + 1, "this quotation is never closed"));
            }
            Err(()) => {
                let hint = text[at.start..].chars().next().and_then(lookalike);
                return Err(invalid(at, hint.unwrap_or("this character is not part of SMT-LIB".into())));
            }
        };
        items.push(Sexp { form, at });
    }
    match open.first() {
        Some(&(start, _)) => Err(invalid(start..start + 1, "this `(` is never closed")),
        None => Ok(items),
    }
}

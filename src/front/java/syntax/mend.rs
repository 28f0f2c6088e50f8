//! Respells the tokens that tree-sitter's grammar would refuse or misread.

use super::tokens::{TokenKind, Tokens};
use crate::front::spec::ast::Place;

/// A word of the text that the parser is given.
#[derive(Clone, Copy)]
pub struct Piece<'t> {
    pub text: &'t str,
    /// What it stands for in the file.
    pub at: Place,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It is what the parser takes it for.
    Plain,
    /// It is an identifier, though the parser is told `this`.
    Variable,
    /// It is a field that the file does not have. The access to it stands for its object.
    Filler,
    /// It starts a statement or field that stands for code which cannot be read. The fault is at this offset.
    Unreadable(usize),
}

/// The parser is given this for a name that it might not take for one.
const NAME: &str = "x";

/// The pieces for a whole file, in the order of their places.
pub fn pieces<'t>(tokens: &'t Tokens) -> Vec<Piece<'t>> {
    let mut mender =
        Mender { tokens, slots: (0..tokens.list.len()).map(|index| plain(tokens, index)).collect() };
    for index in 0..tokens.list.len() {
        match tokens.text(index) {
            "(" => mender.bracketed_name(index),
            "case" | "instanceof" => mender.pattern(index + 1),
            "@" => mender.annotated_dots(index),
            "non" if is_non_sealed(tokens, index) => mender.join(index..index + 3, "non-sealed"),
            _ => {}
        }
    }
    mender.module();
    let mut pieces = Vec::with_capacity(mender.slots.len());
    for (index, slot) in mender.slots.into_iter().enumerate() {
        pieces.extend(slot);
        // The grammar lacks `(a) = 1`, but has `(a).x = 1`.
        if tokens.text(index) == ")" && assigns(tokens, index + 1) {
            let at = tokens.list[index].at;
            pieces.extend([".", NAME].map(|text| Piece { text, at, purpose: Purpose::Filler }));
        }
    }
    pieces
}

fn plain<'t>(tokens: &'t Tokens, index: usize) -> Option<Piece<'t>> {
    let token = &tokens.list[index];
    let text = match token.kind {
        TokenKind::Literal(plain) => plain,
        TokenKind::Name if !token.text.is_ascii() || only_resembles_keyword(tokens, index) => NAME,
        _ => &token.text,
    };
    Some(Piece { text, at: token.at, purpose: Purpose::Plain })
}

/// Whether a word that is a keyword in some places is a name in this one.
fn only_resembles_keyword(tokens: &Tokens, index: usize) -> bool {
    match tokens.text(index) {
        "open" | "module" | "with" | "non" => true,
        "record" => !tokens.declares_type(index),
        "sealed" => !continues_modifiers(tokens, index + 1),
        "yield" => {
            let starts_statement =
                matches!(tokens.before(index), ";" | "{" | "}" | ":" | ")" | "else" | "do");
            let is_variable = match tokens.text(index + 1) {
                "++" | "--" => tokens.text(index + 2) == ";",
                next => matches!(next, "." | "[" | ":") || assigns(tokens, index + 1),
            };
            !starts_statement || is_variable
        }
        _ => false,
    }
}

fn continues_modifiers(tokens: &Tokens, index: usize) -> bool {
    const WORDS: [&str; 9] =
        ["class", "interface", "abstract", "static", "strictfp", "public", "protected", "private", "@"];
    WORDS.contains(&tokens.text(index))
}

fn is_non_sealed(tokens: &Tokens, index: usize) -> bool {
    tokens.text(index + 1) == "-"
        && tokens.text(index + 2) == "sealed"
        && continues_modifiers(tokens, index + 3)
}

/// Whether an assignment operator starts at `index`.
fn assigns(tokens: &Tokens, index: usize) -> bool {
    match tokens.text(index) {
        "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" => true,
        ">" => {
            let rest = [1, 2, 3].map(|ahead| tokens.text(index + ahead));
            matches!(rest, [">", "=", _] | [">", ">", "="])
        }
        _ => false,
    }
}

struct Mender<'t> {
    tokens: &'t Tokens<'t>,
    /// What the parser is given for each token.
    slots: Vec<Option<Piece<'t>>>,
}

impl Mender<'_> {
    fn omit(&mut self, range: std::ops::Range<usize>) {
        self.slots[range].fill(None);
    }

    /// Makes one piece of several tokens.
    fn join(&mut self, range: std::ops::Range<usize>, text: &'static str) {
        let list = &self.tokens.list;
        let at = Place { start: list[range.start].at.start, end: list[range.end - 1].at.end };
        self.omit(range.clone());
        self.slots[range.start] = Some(Piece { text, at, purpose: Purpose::Plain });
    }

    /// Only a cast to a primitive type can have an operand that starts with a sign (JLS 15.16), so `(a.b) - c` is a
    /// subtraction. The grammar sees that of `(this.b) - c` only.
    fn bracketed_name(&mut self, opener: usize) {
        let tokens = self.tokens;
        let closer = tokens.partner(opener);
        let mut end = tokens.after_dotted(opener + 1);
        // The grammar also takes `Outer.this.b` for the name of a class.
        while end > opener + 1 && tokens.text(end) == "." && matches!(tokens.text(end + 1), "this" | "super")
        {
            end = if tokens.text(end + 2) == "." { tokens.after_dotted(end + 3) } else { end + 2 };
        }
        let is_name = closer > opener + 1 && end == closer;
        if is_name && matches!(tokens.text(closer + 1), "+" | "-" | "++" | "--") {
            let at = tokens.list[opener + 1].at;
            self.slots[opener + 1] = Some(Piece { text: "this", at, purpose: Purpose::Variable });
        }
    }

    /// The grammar's patterns have no modifiers, and their records have simple names.
    fn pattern(&mut self, start: usize) {
        let tokens = self.tokens;
        let mut starts = vec![start];
        while let Some(start) = starts.pop() {
            let mut name = tokens.after_annotations(start);
            if tokens.text(name) == "final" {
                name = tokens.after_annotations(name + 1);
            }
            self.omit(start..name);
            let end = tokens.after_dotted(name);
            let opener = tokens.after_type_arguments(end);
            if end == name || tokens.text(opener) != "(" {
                continue;
            }
            if opener == end {
                self.join(name..end, NAME);
            }
            let commas =
                tokens.outermost(opener + 1..tokens.partner(opener)).filter(|&at| tokens.text(at) == ",");
            starts.extend(commas.chain([opener]).map(|before| before + 1));
        }
    }

    /// In `String @A ... rest`, the grammar expects the annotation after the dots.
    fn annotated_dots(&mut self, index: usize) {
        let end = self.tokens.after_dotted(index + 1);
        let end = if self.tokens.text(end) == "(" { self.tokens.skip(end) } else { end };
        if self.tokens.text(end) == "..." {
            self.omit(index..end);
        }
    }

    /// In a declaration of a module, any word can be a name. Nothing in its body matters to the tree.
    fn module(&mut self) {
        let tokens = self.tokens;
        for index in tokens.outermost(0..tokens.list.len()) {
            let opener = tokens.after_dotted(index + 1);
            if tokens.text(index) == "module" && opener > index + 1 && tokens.text(opener) == "{" {
                let start = if tokens.before(index) == "open" { index - 1 } else { index };
                self.join(start..index + 1, "module");
                self.omit(opener + 1..tokens.skip(opener) - 1);
            }
        }
    }
}

//! Annotations as they are written.

use crate::front::source::MAX_NESTING;

/// A range of bytes in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub start: usize,
    pub end: usize,
}

/// A name, which may be qualified.
#[derive(Debug)]
pub struct Word {
    pub text: String,
    pub at: Place,
}

#[derive(Debug)]
pub struct Param {
    pub ty: Word,
    pub name: Word,
}

#[derive(Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    pub at: Place,
}

#[derive(Debug)]
pub enum ClauseKind {
    Pred {
        name: Word,
        params: Vec<Param>,
        body: Term,
    },
    Lemma(Term),
    Requires(Term),
    Ensures {
        formula: Term,
        exact: bool,
    },
    /// Starts another contract.
    Also,
    /// Starts a contract that is a step in the proof of one entry.
    Within {
        entry: Word,
        params: Option<Vec<Word>>,
    },
    Assert(Term),
    Invariant(Term),
    Free(Term),
}

impl ClauseKind {
    pub fn is_part_of_contract(&self) -> bool {
        matches!(self, Self::Requires(_) | Self::Ensures { .. } | Self::Also | Self::Within { .. })
    }

    pub fn term(&self) -> Option<&Term> {
        match self {
            Self::Pred { body: term, .. } | Self::Ensures { formula: term, .. } => Some(term),
            Self::Lemma(term)
            | Self::Requires(term)
            | Self::Assert(term)
            | Self::Invariant(term)
            | Self::Free(term) => Some(term),
            Self::Also | Self::Within { .. } => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Implies,
    Or,
    And,
    Star,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

/// A formula or a term.
#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub at: Place,
    depth: usize,
}

#[derive(Debug)]
pub enum TermKind {
    Integer(String),
    Name(String),
    /// `?name`
    Fresh(Word),
    Wildcard,
    Bracketed(Box<Term>),
    Neg(Box<Term>),
    Not(Box<Term>),
    Binary(Op, Box<Term>, Box<Term>),
    Choice(Box<Term>, Box<Term>, Box<Term>),
    Call(Word, Vec<Term>),
    Cell {
        root: Box<Term>,
        class: Word,
        fields: Vec<(Word, Term)>,
    },
    Exists(Vec<Param>, Box<Term>),
}

impl Term {
    /// A term past the limit on nesting forgets its parts, so that dropping it needs little stack.
    pub fn new(kind: TermKind, at: Place) -> Term {
        let term = Term { kind, at, depth: 0 };
        let depth = 1 + term.parts().iter().map(|part| part.depth).max().unwrap_or(0);
        Term { kind: if depth > MAX_NESTING { TermKind::Wildcard } else { term.kind }, at, depth }
    }

    pub fn binary(op: Op, a: Term, b: Term) -> Term {
        let at = Place { start: a.at.start, end: b.at.end };
        Term::new(TermKind::Binary(op, Box::new(a), Box::new(b)), at)
    }

    pub fn is_too_deep(&self) -> bool {
        self.depth > MAX_NESTING
    }

    pub fn unbracketed(&self) -> &Term {
        match &self.kind {
            TermKind::Bracketed(inner) => inner.unbracketed(),
            _ => self,
        }
    }

    fn parts(&self) -> Vec<&Term> {
        match &self.kind {
            TermKind::Integer(_) | TermKind::Name(_) | TermKind::Fresh(_) | TermKind::Wildcard => Vec::new(),
            TermKind::Bracketed(a) | TermKind::Neg(a) | TermKind::Not(a) | TermKind::Exists(_, a) => vec![a],
            TermKind::Binary(_, a, b) => vec![a, b],
            TermKind::Choice(c, a, b) => vec![c, a, b],
            TermKind::Call(_, args) => args.iter().collect(),
            TermKind::Cell { root, fields, .. } => {
                [&**root].into_iter().chain(fields.iter().map(|f| &f.1)).collect()
            }
        }
    }

    /// Whether `test` holds of this term or of any inside it.
    pub fn contains(&self, test: &impl Fn(&TermKind) -> bool) -> bool {
        test(&self.kind) || self.parts().into_iter().any(|part| part.contains(test))
    }
}

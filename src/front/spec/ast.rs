//! Annotations as they are written.

use crate::front::source::MAX_NESTING;
use crate::ir::Kind;

/// A range of bytes in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub start: usize,
    pub end: usize,
}

impl Place {
    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }
}

/// A name, which may be qualified.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub at: Place,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub ty: Word,
    /// Those of the type, as `int` in `\seq<int>`.
    pub arguments: Vec<Word>,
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
    /// What holds if the method ends by throwing an exception of this class.
    Signals {
        class: Word,
        formula: Term,
    },
    /// A ranking function, of a contract, a method or a loop.
    Decreases(Vec<Term>),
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
    /// A clause or modifier of JML, or a comment that resembles a clause.
    Unread(Unread),
}

#[derive(Debug)]
pub struct Unread {
    pub role: Role,
    pub gap: Gap,
}

/// Why a clause is unread.
#[derive(Clone, Debug)]
pub struct Gap {
    /// The end of the sentence "The clause is not read: ...".
    pub cause: String,
    /// A sentence on what to write in its place.
    pub advice: String,
}

impl Gap {
    pub fn new(cause: impl Into<String>, advice: impl Into<String>) -> Gap {
        Gap { cause: cause.into(), advice: advice.into() }
    }

    /// For a part of JML's expressions that formulas lack.
    pub(super) fn construct(construct: &str) -> Gap {
        Gap::new(format!("a formula cannot have {construct}"), "Say it with a predicate, or leave it out.")
    }
}

/// What an unread clause would have specified, which is what it costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The method that it stands before or in. It is a clause of heaplore's own, whose formula is unread.
    Contract,
    /// The method that it stands before or in.
    Method,
    /// Only those exits of its method that throw.
    Exceptional,
    /// The class, field, method or variable that it stands before.
    Modifier,
    /// Every object of its class, or else the loop that it stands before.
    Invariant,
    /// Every method of its class.
    StaticInvariant,
    /// Only the clauses that use what it declares, and the method if it stands in one.
    Declaration,
    /// Nothing by its position.
    Remark,
}

impl ClauseKind {
    pub fn is_part_of_contract(&self) -> bool {
        matches!(
            self,
            Self::Requires(_)
                | Self::Ensures { .. }
                | Self::Signals { .. }
                | Self::Also
                | Self::Within { .. }
        )
    }

    pub fn is_ranking(&self) -> bool {
        matches!(self, Self::Decreases(_))
    }

    /// Whether it belongs to the declaration of a method that follows it.
    pub fn may_specify_method(&self) -> bool {
        self.is_part_of_contract()
            || self.is_ranking()
            || matches!(self, Self::Unread(Unread { role: Role::Method | Role::Modifier, .. }))
    }

    pub fn term(&self) -> Option<&Term> {
        match self {
            Self::Pred { body: term, .. }
            | Self::Ensures { formula: term, .. }
            | Self::Signals { formula: term, .. } => Some(term),
            Self::Lemma(term)
            | Self::Requires(term)
            | Self::Assert(term)
            | Self::Invariant(term)
            | Self::Free(term) => Some(term),
            Self::Decreases(_) | Self::Also | Self::Within { .. } | Self::Unread(_) => None,
        }
    }

    pub fn term_mut(&mut self) -> Option<&mut Term> {
        match self {
            Self::Pred { body: term, .. }
            | Self::Ensures { formula: term, .. }
            | Self::Signals { formula: term, .. } => Some(term),
            Self::Lemma(term)
            | Self::Requires(term)
            | Self::Assert(term)
            | Self::Invariant(term)
            | Self::Free(term) => Some(term),
            Self::Decreases(_) | Self::Also | Self::Within { .. } | Self::Unread(_) => None,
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
    /// `++`
    Concat,
    /// `\in`
    In,

    // These occur only in JML.
    Equivalent,
    Inequivalent,
    /// `<==`
    Follows,
    BitAnd,
    BitOr,
    BitXor,
}

/// A formula or a term.
#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub at: Place,
    depth: usize,
}

#[derive(Clone, Debug)]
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
    /// `C.f |-> t`
    Static(Box<Term>, Box<Term>),
    Exists(Vec<Param>, Box<Term>),
    /// `[a, b]`, or `{a, b}` with the kind of a bag.
    Collection(Kind, Vec<Term>),
    Binder(Box<Binder>),
    /// `a[i]`
    Element(Box<Term>, Box<Term>),
    /// A field, or a method with its arguments, of a term that is not a name. `x.f` is a `Name`.
    Member(Box<Term>, Word, Option<Vec<Term>>),

    // These occur only in JML.
    /// A string, a character, or a number that is not a decimal integer.
    Literal,
    /// `(\forall int i; range; body)` and the like. The range may be missing.
    Quantified(Word, Vec<Param>, Vec<Term>),
    /// A formula in a form that the grammar lacks.
    Foreign(Gap),
}

/// `(\word variable \in all; body)`
#[derive(Clone, Debug)]
pub struct Binder {
    pub word: Word,
    /// The variable's type, if it is written.
    pub ty: Option<Word>,
    pub variable: Word,
    pub all: Term,
    pub body: Term,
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
            TermKind::Literal | TermKind::Foreign(_) => Vec::new(),
            TermKind::Binary(_, a, b) | TermKind::Element(a, b) | TermKind::Static(a, b) => vec![a, b],
            TermKind::Member(object, _, args) => {
                [&**object].into_iter().chain(args.iter().flatten()).collect()
            }
            TermKind::Choice(c, a, b) => vec![c, a, b],
            TermKind::Call(_, args) | TermKind::Quantified(_, _, args) => args.iter().collect(),
            TermKind::Collection(_, elements) => elements.iter().collect(),
            TermKind::Binder(binder) => vec![&binder.all, &binder.body],
            TermKind::Cell { root, fields, .. } => {
                [&**root].into_iter().chain(fields.iter().map(|f| &f.1)).collect()
            }
        }
    }

    /// Calls `visit` on this term and on all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }

    /// Whether `test` holds of this term or of any inside it.
    pub fn contains(&self, test: &impl Fn(&TermKind) -> bool) -> bool {
        test(&self.kind) || self.parts().into_iter().any(|part| part.contains(test))
    }

    /// Calls `visit` on the term and then on all that are inside it.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut TermKind)) {
        visit(&mut self.kind);
        let parts: Vec<&mut Term> = match &mut self.kind {
            TermKind::Integer(_) | TermKind::Name(_) | TermKind::Fresh(_) | TermKind::Wildcard => Vec::new(),
            TermKind::Literal | TermKind::Foreign(_) => Vec::new(),
            TermKind::Bracketed(a) | TermKind::Neg(a) | TermKind::Not(a) | TermKind::Exists(_, a) => vec![a],
            TermKind::Binary(_, a, b) | TermKind::Element(a, b) | TermKind::Static(a, b) => vec![a, b],
            TermKind::Member(object, _, args) => {
                [&mut **object].into_iter().chain(args.iter_mut().flatten()).collect()
            }
            TermKind::Choice(c, a, b) => vec![c, a, b],
            TermKind::Call(_, all) | TermKind::Quantified(_, _, all) | TermKind::Collection(_, all) => {
                all.iter_mut().collect()
            }
            TermKind::Binder(binder) => vec![&mut binder.all, &mut binder.body],
            TermKind::Cell { root, fields, .. } => {
                [&mut **root].into_iter().chain(fields.iter_mut().map(|f| &mut f.1)).collect()
            }
        };
        parts.into_iter().for_each(|part| part.walk_mut(visit));
    }

    /// The operands of a chain of `&&`.
    pub fn conjuncts(&self) -> Vec<&Term> {
        match &self.kind {
            TermKind::Binary(Op::And, a, b) => [a.conjuncts(), b.conjuncts()].concat(),
            _ => vec![self],
        }
    }
}

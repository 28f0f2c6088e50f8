//! Rule files as they are written.

/// A range of bytes of the file.
pub type Place = std::ops::Range<usize>;

/// What is wrong with a rule file, and where.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub at: Place,
    pub message: String,
}

pub fn mistake<T>(at: &Place, message: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { at: at.clone(), message: message.into() })
}

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub at: Place,
}

#[derive(Debug)]
pub enum Item {
    Relation { name: Word, columns: Vec<Word> },
    Feature(Feature),
    Rule { heads: Vec<Atom>, body: Vec<Premise> },
}

/// `feature name(variables) = value means "meaning"`.
#[derive(Debug)]
pub struct Feature {
    pub name: Word,
    pub variables: Vec<Word>,
    pub value: Option<Word>,
    pub meaning: Option<Word>,
}

#[derive(Debug)]
pub struct Atom {
    pub relation: Word,
    pub args: Vec<Term>,
}

#[derive(Debug)]
pub enum Premise {
    Holds(Atom),
    Absent(Atom),
    If(Term),
    Let(Word, Term),
    Aggregate {
        result: Word,
        how: Word,
        over: Option<Word>,
        atom: Atom,
    },
    For(Word, Values),
    /// The premises of one of the alternatives hold.
    Either(Vec<Vec<Premise>>),
}

/// What a `for` goes through.
#[derive(Debug)]
pub enum Values {
    Range { from: Term, to: Term, is_closed: bool },
    List(Vec<Term>),
}

#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub at: Place,
}

#[derive(Debug)]
pub enum TermKind {
    Any,
    Null,
    Number(i64),
    Text(String),
    Variable(String),
    Negative(Box<Term>),
    Not(Box<Term>),
    Binary(Op, Box<Term>, Box<Term>),
    Cast(Box<Term>, Word),
    Method(Box<Term>, Word, Option<Box<Term>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

impl Term {
    pub fn mentions(&self, variable: &str) -> bool {
        match &self.kind {
            TermKind::Any | TermKind::Null | TermKind::Number(_) | TermKind::Text(_) => false,
            TermKind::Variable(name) => name == variable,
            TermKind::Negative(inner) | TermKind::Not(inner) | TermKind::Cast(inner, _) => {
                inner.mentions(variable)
            }
            TermKind::Binary(_, a, b) => a.mentions(variable) || b.mentions(variable),
            TermKind::Method(on, _, arg) => {
                on.mentions(variable) || arg.iter().any(|arg| arg.mentions(variable))
            }
        }
    }

    pub fn binary(op: Op, a: Term, b: Term) -> Term {
        Term { at: a.at.start..b.at.end, kind: TermKind::Binary(op, Box::new(a), Box::new(b)) }
    }
}

//! HIP programs as they are written.

use std::collections::BTreeSet;

use crate::front::source::MAX_NESTING;
use crate::front::spec::ast::{Place, Word};
use crate::front::spec::{Mistake, mistake};
use crate::ir::BinOp;

/// What is parsed at one go: a declaration, or a part of a procedure.
pub enum Part {
    Data(Data),
    /// The type, and the names with their initial values.
    Globals(Word, Vec<(Word, Option<Term>)>),
    View(View),
    Lemma(Lemma),
    Header(Header),
    Specs(Vec<Spec>),
    Body(Statement),
}

/// A name with its type, if one is written.
pub struct Typed {
    pub ty: Option<WrittenType>,
    pub name: Word,
}

pub enum WrittenType {
    Named(Word),
    /// `bag`, or `bag(T)`.
    Bag(Option<Word>),
}

pub struct Data {
    pub fields: Vec<(Word, Word)>,
}

pub struct View {
    pub params: Vec<Typed>,
    pub body: Term,
    pub invariant: Option<Term>,
}

/// `left -> right`, `left <- right`, or both.
pub struct Lemma {
    pub left: Term,
    pub right: Term,
    pub forward: bool,
    pub backward: bool,
}

pub struct Header {
    pub result: Word,
    pub params: Vec<Param>,
}

pub struct Param {
    pub ty: Word,
    pub name: Word,
    pub by_reference: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BagRelation {
    In,
    NotIn,
    Subset,
}

/// A node that knows how deep it is, so that no tree is ever built that is too deep to walk or drop.
pub struct Node<Kind> {
    pub kind: Kind,
    pub at: Place,
    depth: usize,
}

pub trait Nested {
    /// The depth of the deepest part.
    fn depth(&self) -> usize;
}

impl<Kind: Nested> Node<Kind> {
    pub fn new(kind: Kind, start: usize, end: usize) -> Result<Self, Mistake> {
        let (at, depth) = (Place { start, end }, kind.depth() + 1);
        if depth > MAX_NESTING {
            return mistake(at, format!("nesting deeper than the limit of {MAX_NESTING} levels"));
        }
        Ok(Node { kind, at, depth })
    }
}

fn deepest<'a, Kind: 'a>(nodes: impl IntoIterator<Item = &'a Node<Kind>>) -> usize {
    nodes.into_iter().map(|node| node.depth).max().unwrap_or(0)
}

/// An expression of the code, a formula, or a term of one.
pub type Term = Node<TermKind>;

pub enum TermKind {
    Integer(String),
    Bool(bool),
    Null,
    /// With its prime, if it has one.
    Name(String),
    Neg(Box<Term>),
    Not(Box<Term>),
    Binary(BinOp, Box<Term>, Box<Term>),
    /// `a <= b, c < d`: each term of a list is compared with each of the next.
    Compare(Vec<Term>, Vec<(Relation, Vec<Term>)>),
    Call(Word, Vec<Term>),

    Field(Box<Term>, Word),
    New(Word, Vec<Term>),
    Choice(Box<Term>, Box<Term>, Box<Term>),
    Assign(Box<Term>, Option<BinOp>, Box<Term>),
    /// `++` or `--`. The value is the old one if the operator follows.
    Step {
        place: Box<Term>,
        op: BinOp,
        follows: bool,
    },

    Wildcard,
    Emp,
    AnyHeap,
    Termination,
    /// A cell or an instance. The arguments of a cell may name their fields.
    Heap {
        root: Box<Term>,
        name: Word,
        args: Vec<(Option<Word>, Term)>,
    },
    Star(Box<Term>, Box<Term>),
    Alternatives(Box<Term>, Box<Term>),
    Exists(Vec<Word>, Box<Term>),
    ForAll(Vec<Word>, Box<Term>),
    /// `{a, b}`
    Bag(Vec<Term>),
    Related(Box<Term>, BagRelation, Box<Term>),
}

impl TermKind {
    fn parts(&self) -> Vec<&Term> {
        match self {
            Self::Neg(a)
            | Self::Not(a)
            | Self::Field(a, _)
            | Self::Exists(_, a)
            | Self::ForAll(_, a)
            | Self::Step { place: a, .. } => {
                vec![a]
            }
            Self::Binary(_, a, b)
            | Self::Assign(a, _, b)
            | Self::Related(a, _, b)
            | Self::Star(a, b)
            | Self::Alternatives(a, b) => {
                vec![a, b]
            }
            Self::Choice(c, a, b) => vec![c, a, b],
            Self::Compare(first, links) => {
                first.iter().chain(links.iter().flat_map(|link| &link.1)).collect()
            }
            Self::Call(_, args) | Self::New(_, args) | Self::Bag(args) => args.iter().collect(),
            Self::Heap { root, args, .. } => {
                [&**root].into_iter().chain(args.iter().map(|arg| &arg.1)).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Nested for TermKind {
    fn depth(&self) -> usize {
        deepest(self.parts())
    }
}

impl Term {
    fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a TermKind)) {
        visit(&self.kind);
        self.kind.parts().into_iter().for_each(|part| part.visit(visit));
    }

    /// Whether `test` holds of this term or of any inside it.
    pub fn contains(&self, test: impl Fn(&TermKind) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |kind| found |= test(kind));
        found
    }

    /// The names of variables in it.
    pub fn names(&self) -> BTreeSet<&str> {
        let mut found = BTreeSet::new();
        self.visit(&mut |kind| {
            if let TermKind::Name(name) = kind {
                found.insert(name.as_str());
            }
        });
        found
    }

    /// The same formula with `n = n` for each of these names that it lacks, so that it introduces them all.
    pub fn naming(self, mut names: Vec<Word>) -> Result<Term, Mistake> {
        let mut present = self.names();
        // Where `forall` binds a name, its occurrences may all be of that other variable.
        self.visit(&mut |kind| {
            if let TermKind::ForAll(bound, _) = kind {
                present.retain(|name| bound.iter().all(|word| word.text != *name));
            }
        });
        names.retain(|name| !present.contains(name.text.as_str()));
        names.iter().try_fold(self, |formula, Word { text, at }| {
            let name = || Term::new(TermKind::Name(text.clone()), at.start, at.end);
            let same = TermKind::Compare(vec![name()?], vec![(Relation::Equal, vec![name()?])]);
            let (same, whole) = (Term::new(same, at.start, at.end)?, formula.at);
            Term::new(TermKind::Star(formula.into(), same.into()), whole.start, whole.end)
        })
    }

    /// The operands of its outermost `or`s.
    pub fn alternatives(&self) -> Vec<&Term> {
        match &self.kind {
            TermKind::Alternatives(a, b) => [a.alternatives(), b.alternatives()].concat(),
            _ => vec![self],
        }
    }
}

pub type Spec = Node<SpecKind>;

pub enum SpecKind {
    /// A precondition, or the guard of a case, and the specifications that hold under it.
    Requires(Term, Vec<Spec>),
    Ensures {
        label: Option<String>,
        formula: Term,
        exact: bool,
    },
    Case(Vec<Spec>),
}

impl Nested for SpecKind {
    fn depth(&self) -> usize {
        match self {
            Self::Requires(_, specs) | Self::Case(specs) => deepest(specs),
            Self::Ensures { .. } => 0,
        }
    }
}

pub type Statement = Node<StatementKind>;

pub enum StatementKind {
    Block(Vec<Statement>),
    Declare(Word, Vec<(Word, Option<Term>)>),
    Evaluate(Term),
    If(Term, Box<Statement>, Option<Box<Statement>>),
    While {
        name: Option<Word>,
        condition: Term,
        specs: Vec<Spec>,
        body: Box<Statement>,
    },
    Break(Option<Word>),
    Continue(Option<Word>),
    Return(Option<Term>),
    Bind {
        object: Term,
        names: Vec<Option<Word>>,
        body: Box<Statement>,
    },
    /// `assert F`, `assume G`, or `assert F assume G`.
    Check {
        label: Option<String>,
        asserted: Option<Term>,
        assumed: Option<Term>,
    },
}

impl Nested for StatementKind {
    fn depth(&self) -> usize {
        match self {
            Self::Block(body) => deepest(body),
            Self::If(condition, then, otherwise) => {
                deepest([&**then].into_iter().chain(otherwise.as_deref())).max(condition.depth)
            }
            // A loop becomes three levels of the IR.
            Self::While { condition, body, .. } => body.depth.max(condition.depth) + 2,
            Self::Bind { body, .. } => body.depth,
            Self::Declare(_, names) => deepest(names.iter().filter_map(|name| name.1.as_ref())),
            Self::Evaluate(term) | Self::Return(Some(term)) => term.depth,
            Self::Check { asserted, assumed, .. } => deepest(asserted.iter().chain(assumed)),
            Self::Break(_) | Self::Continue(_) | Self::Return(None) => 0,
        }
    }
}

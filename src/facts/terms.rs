//! The variables that features speak of: roots, and paths of fields from them.

use index_vec::IndexVec;

use crate::ir::{Decl, Expr, FieldId, Program, Type};
use crate::run::{Heap, Status, Value};

/// The most paths besides the roots. The shortest are kept.
const MAX_PATHS: usize = 32;

index_vec::define_index_type! {
    /// A term of a [`Vocabulary`]. The roots come first, in the order of [`Graph::roots`](super::Graph::roots).
    pub struct TermId = u32;
}

#[derive(Clone, Debug)]
pub enum Source {
    /// A program variable or a logical one.
    Root(Expr),
    Field(TermId, FieldId),
}

#[derive(Clone, Debug)]
pub struct Term {
    pub name: String,
    pub ty: Type,
    pub source: Source,
    /// How many fields it reads.
    pub depth: usize,
}

#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub terms: IndexVec<TermId, Term>,
    /// The first root that belongs to a caller.
    first_outer: usize,
}

fn root_of(terms: &IndexVec<TermId, Term>, term: TermId) -> TermId {
    match terms[term].source {
        Source::Root(_) => term,
        Source::Field(parent, _) => root_of(terms, parent),
    }
}

impl Vocabulary {
    pub fn new(program: &Program, roots: impl IntoIterator<Item = (Expr, Decl)>, depth: usize) -> Vocabulary {
        Vocabulary::grown(program, roots, |terms, term| terms[term].depth < depth)
    }

    /// The roots, the fields of the holders among them as if those were variables too, and one field of each
    /// other cell. The roots from `first_outer` on belong to callers, and get no such last field.
    pub fn through_holders(program: &Program, roots: Vec<(Expr, Decl)>, first_outer: usize) -> Vocabulary {
        let is_holder = |term: &Term| term.ty.class().is_some_and(|class| !program.is_linked(class));
        let mut vocabulary = Vocabulary::grown(program, roots, |terms, term| {
            let is_variable = match terms[term].source {
                Source::Root(_) => true,
                Source::Field(parent, _) => is_holder(&terms[parent]),
            };
            is_variable && (is_holder(&terms[term]) || root_of(terms, term).index() < first_outer)
        });
        vocabulary.first_outer = first_outer;
        vocabulary
    }

    /// The roots, and the fields of each term that is to be `opened`.
    fn grown(
        program: &Program,
        roots: impl IntoIterator<Item = (Expr, Decl)>,
        opened: impl Fn(&IndexVec<TermId, Term>, TermId) -> bool,
    ) -> Vocabulary {
        let root = |(expr, decl): (Expr, Decl)| Term {
            name: decl.name,
            ty: decl.ty,
            source: Source::Root(expr),
            depth: 0,
        };
        let mut terms: IndexVec<TermId, Term> = roots.into_iter().map(root).collect();
        let most = terms.len() + MAX_PATHS;
        let mut parent = TermId::new(0);
        while parent < terms.next_idx() && terms.len() < most {
            let term = terms[parent].clone();
            if let Type::Ref(class) = term.ty
                && opened(&terms, parent)
            {
                terms.extend(program.classes[program.only_class(class)].fields.iter_enumerated().map(
                    |(field, decl)| Term {
                        name: format!("{}.{}", term.name, decl.name),
                        ty: decl.ty,
                        source: Source::Field(parent, field),
                        depth: term.depth + 1,
                    },
                ));
            }
            parent += 1;
        }
        terms.truncate(most);
        Vocabulary { terms, first_outer: usize::MAX }
    }

    /// Whether a term is a variable of a caller, or a path from one.
    pub fn is_outer(&self, term: TermId) -> bool {
        root_of(&self.terms, term).index() >= self.first_outer
    }

    /// The path that reads `field` of `parent`.
    pub fn child(&self, parent: TermId, field: FieldId) -> Option<TermId> {
        self.terms.position(|term| matches!(term.source, Source::Field(p, f) if (p, f) == (parent, field)))
    }

    /// The variable and the type of each root.
    pub fn roots(&self) -> impl Iterator<Item = (&Expr, Type)> {
        self.terms.iter().map_while(|term| match &term.source {
            Source::Root(expr) => Some((expr, term.ty)),
            Source::Field(..) => None,
        })
    }

    /// The terms that read at most `depth` fields.
    pub fn within(&self, depth: usize) -> impl Iterator<Item = TermId> + Clone {
        self.terms.indices().take_while(move |&term| self.terms[term].depth <= depth)
    }

    /// The root that is this variable.
    pub fn find(&self, variable: &Expr) -> Option<TermId> {
        self.roots().position(|root| root.0 == variable).map(TermId::new)
    }

    /// The value of each term. A path through null or through a cell that is not owned has none.
    pub fn values(&self, heap: &Heap, roots: &[Value]) -> IndexVec<TermId, Option<Value>> {
        let mut values: IndexVec<TermId, Option<Value>> = IndexVec::with_capacity(self.terms.len());
        for (id, term) in self.terms.iter_enumerated() {
            let value = match term.source {
                Source::Root(_) => Some(roots[id.index()]),
                Source::Field(parent, field) => values[parent]
                    .and_then(|address| heap.get(address))
                    .filter(|cell| cell.status == Status::Owned)
                    .and_then(|cell| cell.fields.get(field).copied()),
            };
            values.push(value);
        }
        values
    }
}

//! The variables that features speak of: roots, and paths of fields from them.

use index_vec::IndexVec;

use super::Graph;
use crate::ir::{Decl, Expr, FieldId, Program, Type};
use crate::run::{Status, Value};

/// The most paths besides the roots. The shortest are kept.
const MAX_PATHS: usize = 32;

index_vec::define_index_type! {
    /// A term of a [`Vocabulary`]. The roots come first, in the order of [`Graph::roots`].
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
}

impl Vocabulary {
    pub fn new(program: &Program, roots: impl IntoIterator<Item = (Expr, Decl)>, depth: usize) -> Vocabulary {
        let root = |(expr, decl): (Expr, Decl)| Term {
            name: decl.name,
            ty: decl.ty,
            source: Source::Root(expr),
            depth: 0,
        };
        let mut terms: IndexVec<TermId, Term> = roots.into_iter().map(root).collect();
        let most = terms.len() + MAX_PATHS;
        let mut parent = TermId::new(0);
        while let Some(term) =
            terms.get(parent).filter(|term| term.depth < depth && terms.len() < most).cloned()
        {
            if let Type::Ref(class) = term.ty {
                terms.extend(program.classes[class].fields.iter_enumerated().map(|(field, decl)| Term {
                    name: format!("{}.{}", term.name, decl.name),
                    ty: decl.ty,
                    source: Source::Field(parent, field),
                    depth: term.depth + 1,
                }));
            }
            parent += 1;
        }
        terms.truncate(most);
        Vocabulary { terms }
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
    pub fn values(&self, graph: &Graph) -> IndexVec<TermId, Option<Value>> {
        let mut values: IndexVec<TermId, Option<Value>> = IndexVec::with_capacity(self.terms.len());
        for (id, term) in self.terms.iter_enumerated() {
            let value = match term.source {
                Source::Root(_) => Some(graph.roots[id.index()]),
                Source::Field(parent, field) => values[parent]
                    .and_then(|address| graph.heap.get(address))
                    .filter(|cell| cell.status == Status::Owned)
                    .map(|cell| cell.fields[field]),
            };
            values.push(value);
        }
        values
    }
}

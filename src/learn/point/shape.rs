//! The spatial part of a formula, and the terms that features can speak of beside it.

use std::cell::RefCell;
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::facts::TermId;
use crate::ir::print::{class_name, predicate_name};
use crate::ir::{Assertion, Atom, Decl, Expr, FieldId, LogicalId, SymbolicHeap, Type};
use crate::tables::{GraphId, Interval, Match, Tables};

/// What each term can be in one graph: one value, or a range where the heap only bounds it, as it does `lo` in a
/// sorted list. It is `None` where the term does not apply.
pub type Values = Rc<[Option<Interval>]>;

/// A variable, a field of one of a shape's cells, or an argument of one of its instances.
#[derive(Clone, Debug)]
pub struct Term {
    pub expr: Expr,
    /// As in the heading of a column: `x`, `x.data` or `sll(x, _).n`.
    pub name: String,
    pub ty: Type,
    /// How many fields are read to get to it.
    pub depth: usize,
    /// The variable by which rules know it, if they do.
    pub path: Option<TermId>,
    pub owner: Option<Owner>,
}

/// The instance that a term is an argument of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner {
    pub atom: usize,
    pub root: Option<TermId>,
}

impl Term {
    /// A variable of the rules, which formulas know as `expr`.
    pub(super) fn of_path(tables: &Tables, path: TermId, expr: Expr) -> Term {
        let term = &tables.vocabulary.terms[path];
        Term { expr, name: term.name.clone(), ty: term.ty, depth: term.depth, path: Some(path), owner: None }
    }

    /// Its value as far as that does not depend on a shape.
    pub(super) fn on_path(&self, tables: &Tables, id: GraphId) -> Option<Interval> {
        tables.value(id, self.path?).map(Interval::point)
    }
}

pub struct Shape {
    pub heap: SymbolicHeap,
    pub logicals: IndexVec<LogicalId, Decl>,
    pub terms: Vec<Term>,
    /// As the heading of a column, such as `sll(x, _) ** sll(y, _)`.
    pub name: String,
    known: RefCell<FxHashMap<GraphId, Option<Values>>>,
}

impl Shape {
    /// Its terms are the variables of the point, and then the logical variables that the atoms give values to.
    pub fn new(tables: &Tables, heap: SymbolicHeap, logicals: IndexVec<LogicalId, Decl>) -> Shape {
        let variables = tables.vocabulary.within(0).zip(tables.vocabulary.roots());
        let terms = variables.map(|(path, (expr, _))| Term::of_path(tables, path, expr.clone())).collect();
        let mut shape = Shape { heap, logicals, terms, name: String::new(), known: RefCell::default() };
        let mut names = Vec::new();
        for (index, atom) in shape.heap.atoms.clone().iter().enumerate() {
            names.push(shape.atom_name(tables, atom));
            shape.add_terms(tables, index, atom, &names[index]);
        }
        shape.name = if names.is_empty() { "emp".into() } else { names.join(" ** ") };
        shape
    }

    fn term(&self, expr: &Expr) -> Option<&Term> {
        self.terms.iter().find(|term| term.expr == *expr)
    }

    fn atom_name(&self, tables: &Tables, atom: &Atom) -> String {
        let program = tables.program;
        let name = |expr: &Expr| match (expr, self.term(expr)) {
            (Expr::Null, _) => Some("null".to_string()),
            (Expr::Int(number), _) => Some(number.to_string()),
            (Expr::Bool(flag), _) => Some(flag.to_string()),
            (_, term) => term.map(|term| term.name.clone()),
        };
        match atom {
            Atom::Cell { root, class, fields } => {
                let said = |(field, value): &(FieldId, Expr)| {
                    Some(format!("{}: {}", program.classes[*class].fields[*field].name, name(value)?))
                };
                let said: Vec<String> = fields.iter().filter_map(said).collect();
                let root = name(root).unwrap_or("_".into());
                format!("{root} |-> {}{{{}}}", class_name(program, *class), said.join(", "))
            }
            Atom::Instance { pred, args } => {
                let args: Vec<String> = args.iter().map(|arg| name(arg).unwrap_or("_".into())).collect();
                format!("{}({})", predicate_name(program, *pred), args.join(", "))
            }
        }
    }

    fn add_terms(&mut self, tables: &Tables, index: usize, atom: &Atom, atom_name: &str) {
        let root = match atom {
            Atom::Cell { root, .. } => Some(root),
            Atom::Instance { pred, args } => tables.checker.inputs(*pred).first().map(|&at| &args[at]),
        };
        let (root_name, depth, root_path) = match root.and_then(|root| self.term(root)) {
            Some(term) => (term.name.clone(), term.depth, term.path),
            None => ("_".into(), 0, None),
        };
        let mut found = Vec::new();
        match atom {
            Atom::Cell { class, fields, .. } => {
                for (field, expr) in fields {
                    let decl = &tables.program.classes[*class].fields[*field];
                    let name = format!("{root_name}.{}", decl.name);
                    let path = root_path.and_then(|parent| tables.vocabulary.child(parent, *field));
                    found.push(Term {
                        expr: expr.clone(),
                        name,
                        ty: decl.ty,
                        depth: depth + 1,
                        path,
                        owner: None,
                    });
                }
            }
            Atom::Instance { pred, args } => {
                let owner = Some(Owner { atom: index, root: root_path });
                for (expr, param) in args.iter().zip(tables.program.predicates[*pred].params()) {
                    let name = format!("{atom_name}.{}", param.name);
                    found.push(Term { expr: expr.clone(), name, ty: param.ty, depth, path: None, owner });
                }
            }
        }
        for term in found {
            if matches!(term.expr, Expr::Logical(_)) && self.term(&term.expr).is_none() {
                self.terms.push(term);
            }
        }
    }

    /// The shape by itself, as a formula.
    pub(super) fn assertion(&self) -> Assertion {
        Assertion { logicals: self.logicals.clone(), formula: self.heap.clone().into() }
    }

    /// Those of the graphs that have the shape, each with the values of the terms.
    pub fn on(&self, tables: &Tables, ids: &[GraphId]) -> Vec<(GraphId, Values)> {
        let mut known = self.known.borrow_mut();
        let new: Vec<GraphId> = ids.iter().copied().filter(|id| !known.contains_key(id)).collect();
        for (&id, found) in new.iter().zip(tables.matches(&self.heap, self.logicals.len(), &new)) {
            known.insert(id, found.map(|found| self.values(tables, id, &found)));
        }
        ids.iter().filter_map(|id| Some((*id, known[id].clone()?))).collect()
    }

    fn values(&self, tables: &Tables, id: GraphId, found: &Match) -> Values {
        let value = |term: &Term| match term.expr {
            Expr::Logical(logical) => Some(found.logicals[logical.index()]),
            _ => term.on_path(tables, id),
        };
        self.terms.iter().map(value).collect()
    }
}

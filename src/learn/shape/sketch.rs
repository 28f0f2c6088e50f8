//! A symbolic heap under construction, with the value of each of its terms in each sample.

use std::rc::Rc;

use index_vec::IndexVec;

use crate::facts::{Cells, TermId, cell};
use crate::ir::{BinOp, Decl, Expr, LogicalId, SymbolicHeap, Type};
use crate::tables::{GraphId, Value, references};

/// A value in each sample; `None` where the heap does not determine it.
pub type Column = Rc<[Option<Value>]>;

#[derive(Clone, Debug)]
pub struct Term {
    pub expr: Expr,
    pub ty: Type,
    pub values: Column,
    /// 1 for a bound of which the highest value says most, -1 for the opposite, 0 for an exact value.
    pub tightest: i64,
    /// Where this holds, the term is the argument of an empty instance that fits any value.
    pub vacuous: Option<Expr>,
}

impl Term {
    pub fn exact(expr: Expr, ty: Type, values: impl IntoIterator<Item = Value>) -> Term {
        Term { expr, ty, values: values.into_iter().map(Some).collect(), tightest: 0, vacuous: None }
    }

    /// The same term over some of the samples.
    pub fn select(&self, rows: &[usize]) -> Term {
        Term { values: rows.iter().map(|&row| self.values[row]).collect(), ..self.clone() }
    }

    /// The cells that it points to in one sample: its own, or those of its elements.
    pub fn cells(&self, row: usize) -> Cells {
        match (self.ty, self.values[row].unwrap_or(0)) {
            (Type::Ref(_), address) => cell(address),
            (ty, word) => references(ty, word).into_iter().fold(0, |set, address| set | cell(address)),
        }
    }

    /// Whether the term has the given value in each sample that has one.
    pub fn agrees(&self, values: &[Option<Value>]) -> bool {
        self.values.iter().zip(values).all(|(own, other)| other.is_none() || own.is_none() || own == other)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub heap: SymbolicHeap,
    pub logicals: IndexVec<LogicalId, Decl>,
    pub terms: Vec<Term>,
    /// How many of the terms come from a precondition.
    pub inherited: usize,
    /// The terms at which an atom may still be put, with their distance from a variable.
    pub open: Vec<(usize, u32)>,
    /// The terms that an atom names as one of its cells.
    pub rooted: Vec<usize>,
    /// What has been chosen for [settings](super::settings) so far, here or in the precondition.
    pub settings: Vec<Expr>,
    /// The terms that are numbers of a derived segment's hole. What fills the hole has to share them, or a proof
    /// would be free to give them other values.
    pub holes: Vec<usize>,
    /// The variables and paths of the tables that are terms here, each with its index.
    pub names: Vec<(TermId, usize)>,
    /// The graph of each sample.
    pub graphs: Vec<GraphId>,
    /// The cells that the atoms own in each sample.
    pub claimed: Vec<Cells>,
    /// Those of them that lie in an instance and are none of its arguments.
    pub inner: Vec<Cells>,
    /// The terms that went back to the end of `open`, because no atom could stand at them yet.
    pub postponed: Vec<usize>,
    pub cost: u32,
}

impl Sketch {
    /// No term and no atom yet.
    pub fn blank(graphs: Vec<GraphId>) -> Sketch {
        Sketch { claimed: vec![0; graphs.len()], inner: vec![0; graphs.len()], graphs, ..Sketch::default() }
    }

    /// The same sketch over some of the samples.
    pub fn select(&self, rows: &[usize]) -> Sketch {
        Sketch {
            terms: self.terms.iter().map(|term| term.select(rows)).collect(),
            graphs: rows.iter().map(|&row| self.graphs[row]).collect(),
            claimed: rows.iter().map(|&row| self.claimed[row]).collect(),
            inner: rows.iter().map(|&row| self.inner[row]).collect(),
            ..self.clone()
        }
    }

    /// Adds a term for the variable that the tables call `name`, and returns its index.
    pub fn add_variable(&mut self, name: TermId, expr: Expr, ty: Type, values: Column) -> usize {
        self.names.push((name, self.terms.len()));
        self.terms.push(Term { expr, ty, values, tightest: 0, vacuous: None });
        self.terms.len() - 1
    }

    /// The number of a hole that has these values.
    pub fn hole_with(&self, values: &Column) -> Option<(Expr, Option<usize>)> {
        let &at = self.holes.iter().find(|&&at| self.terms[at].values == *values)?;
        Some((self.terms[at].expr.clone(), Some(at)))
    }

    pub fn term_named(&self, name: TermId) -> Option<usize> {
        self.names.iter().find(|named| named.0 == name).map(|named| named.1)
    }

    pub fn names_of(&self, at: usize) -> impl Iterator<Item = TermId> {
        self.names.iter().filter(move |named| named.1 == at).map(|named| named.0)
    }

    /// The value of an expression over the terms in one sample.
    pub fn evaluate(&self, expr: &Expr, row: usize) -> Option<Value> {
        expr.evaluate(&|variable| self.terms.iter().find(|term| term.expr == *variable)?.values[row])
    }

    /// Lets a search put atoms at the references. One that is null or an alias in all samples says so instead.
    pub fn open_references(&mut self) {
        for at in 0..self.terms.len() {
            let term = &self.terms[at];
            if !term.ty.is_ref() || self.rooted.contains(&at) {
                continue;
            }
            match self.alias(term.ty, &term.values, at) {
                Some((other, _)) if at >= self.inherited => {
                    self.heap.pure.push(Expr::binary(BinOp::Same, term.expr.clone(), other));
                }
                None if !term.values.contains(&None) => self.open.push((at, 0)),
                _ => {}
            }
        }
        self.open.sort_by_key(|(at, _)| *at < self.inherited);
    }

    /// Whether the atoms own the cell of a reference in some sample, and no one term names it wherever they do.
    pub fn hides(&self, values: &[Option<Value>]) -> bool {
        let owned =
            || (0..values.len()).filter(|&row| cell(values[row].unwrap_or(0)) & self.claimed[row] != 0);
        let names = |&root: &usize| owned().all(|row| self.terms[root].values[row] == values[row]);
        // The root of an empty instance names nothing.
        let is_inner = |row: usize| cell(values[row].unwrap_or(0)) & self.inner[row] != 0;
        owned().any(is_inner) || owned().next().is_some() && !self.rooted.iter().any(names)
    }

    /// A bound of the precondition that is as tight as these values, in each sample that has one.
    pub(super) fn inherited_bound(&self, values: &Column, tightest: i64) -> Option<(Expr, Option<usize>)> {
        let inherited = &self.terms[..self.inherited];
        let at = inherited.iter().position(|term| term.tightest == tightest && term.agrees(values))?;
        Some((inherited[at].expr.clone(), Some(at)))
    }

    /// Adds a logical variable with these values, and returns the index of its term.
    pub fn introduce(&mut self, decl: &Decl, values: Column) -> usize {
        let expr = Expr::Logical(self.logicals.push(Decl::new(decl.name.clone(), decl.ty)));
        self.terms.push(Term { expr, ty: decl.ty, values, tightest: 0, vacuous: None });
        self.terms.len() - 1
    }

    /// Null or one of the first `among` terms, if it has these references in all samples. Also gives the
    /// index of that term.
    pub fn alias(&self, ty: Type, values: &[Option<Value>], among: usize) -> Option<(Expr, Option<usize>)> {
        if values.iter().flatten().all(|&value| value == 0) {
            return Some((Expr::Null, None));
        }
        let shares =
            |term: &Term| term.values.iter().zip(values).any(|(a, b)| a.is_some_and(|a| a != 0) && a == b);
        // An inherited term already has some value where its sample shows none, so it cannot be given another.
        let is_known =
            |term: &Term| term.values.iter().zip(values).all(|(own, new)| own.is_some() || new.is_none());
        let fits = |at: usize, term: &Term| {
            (term.ty == ty || term.ty.is_ref() && ty.is_ref())
                && term.agrees(values)
                && shares(term)
                && (at >= self.inherited || is_known(term))
        };
        let at = (0..among).find(|&at| fits(at, &self.terms[at]))?;
        Some((self.terms[at].expr.clone(), Some(at)))
    }
}

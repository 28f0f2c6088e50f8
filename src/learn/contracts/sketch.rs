//! A symbolic heap under construction, with the value of each of its terms in each sample.

use std::rc::Rc;

use index_vec::IndexVec;

use super::samples::Cells;
use crate::ir::{Decl, Expr, LogicalId, SymbolicHeap, Type};
use crate::run::Value;

/// A value in each sample; `None` where the heap does not determine it.
pub(super) type Column = Rc<[Option<Value>]>;

#[derive(Clone, Debug)]
pub(super) struct Term {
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

    /// Whether the term has the given value in each sample that has one.
    pub fn agrees(&self, values: &[Option<Value>]) -> bool {
        self.values.iter().zip(values).all(|(own, other)| other.is_none() || own.is_none() || own == other)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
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
    /// The cells that the atoms own in each sample.
    pub claimed: Vec<Cells>,
    pub cost: u32,
}

impl Sketch {
    /// The same sketch over some of the samples.
    pub fn select(&self, rows: &[usize]) -> Sketch {
        let terms = self.terms.iter().map(|term| term.select(rows)).collect();
        Sketch { terms, claimed: rows.iter().map(|&row| self.claimed[row]).collect(), ..self.clone() }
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
            term.ty == ty && term.agrees(values) && shares(term) && (at >= self.inherited || is_known(term))
        };
        let at = (0..among).find(|&at| fits(at, &self.terms[at]))?;
        Some((self.terms[at].expr.clone(), Some(at)))
    }
}

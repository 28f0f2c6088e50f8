//! The terms of one place, each with its elements in each row.

use std::rc::Rc;

use super::template::Template;
use crate::ir::{Collection, Expr, Function, Kind, Type, words};
use crate::learn::shape::Term;

/// A term with a value in every row. A number or reference is written as its only element.
#[derive(Clone)]
pub(super) struct Column {
    pub expr: Expr,
    pub ty: Type,
    /// Whether it belongs to this place. A fact about the others alone belongs to the precondition.
    pub is_own: bool,
    pub rows: Rc<[Vec<i64>]>,
}

impl Column {
    pub fn collection(&self) -> Option<Collection> {
        self.ty.collection()
    }

    /// Whether it is an element of such a collection, or a collection of the same elements.
    pub fn goes_into(&self, whole: Collection) -> bool {
        self.collection().map_or(self.ty == whole.element.ty(), |own| own.element == whole.element)
    }

    /// The value of a number or boolean, if it is the same in all rows.
    pub fn constant(&self) -> Option<i64> {
        let first = self.rows.first()?[0];
        self.rows.iter().all(|row| row[0] == first).then_some(first)
    }

    pub fn is_always_empty(&self) -> bool {
        self.rows.iter().all(Vec::is_empty)
    }

    /// The column as a collection of this type, which says no more than its own.
    pub fn as_part_of(&self, whole: Collection) -> Expr {
        match self.collection() {
            None => whole.apply(Function::Literal, [self.expr.clone()]),
            Some(own) if own.kind == whole.kind => self.expr.clone(),
            Some(own) if whole.kind == Kind::Bag => own.apply(Function::ToBag, [self.expr.clone()]),
            Some(own) => own.apply(Function::ToSet, [self.expr.clone()]),
        }
    }
}

/// The precondition's terms come first.
pub(super) struct Table {
    pub columns: Vec<Column>,
    pub rows: usize,
}

impl Table {
    /// The terms from `first_own` on are the table's own. One that is only a bound, or that lacks a value in some
    /// row, is left out.
    pub fn new(terms: &[Term], first_own: usize, rows: &[usize]) -> Table {
        let mut columns = Vec::new();
        for (at, term) in terms.iter().enumerate().filter(|(_, term)| term.tightest == 0) {
            let values: Option<Rc<[_]>> = rows.iter().map(|&row| spelt(term.values[row]?, term.ty)).collect();
            let is_own = at >= first_own;
            columns.extend(values.map(|rows| Column { expr: term.expr.clone(), ty: term.ty, is_own, rows }));
        }
        Table { columns, rows: rows.len() }
    }

    pub fn collections(&self) -> impl Iterator<Item = (&Column, Collection)> {
        self.columns.iter().filter_map(|column| Some((column, column.collection()?)))
    }

    pub fn of_type(&self, ty: Type) -> impl DoubleEndedIterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.ty == ty)
    }

    /// The column of an expression over the terms, if it has a value in every row.
    pub fn column(&self, expr: Expr, ty: Type) -> Option<Column> {
        let in_row = |row: usize| {
            let value = |variable: &Expr| {
                let column = self.columns.iter().find(|column| column.expr == *variable)?;
                if column.collection().is_some() {
                    words::word(&column.rows[row])
                } else {
                    Some(column.rows[row][0])
                }
            };
            if ty.collection().is_some() { expr.elements(&value) } else { Some(vec![expr.evaluate(&value)?]) }
        };
        let rows = (0..self.rows).map(in_row).collect::<Option<_>>()?;
        let is_own = self.columns.iter().any(|column| column.is_own && expr.mentions(&column.expr));
        Some(Column { expr, ty, is_own, rows })
    }

    /// The columns of those templates that are `wanted`.
    pub fn derived(&self, templates: &[Template], wanted: impl Fn(&Template) -> bool) -> Vec<Column> {
        let mut found = Vec::new();
        for template in templates.iter().filter(|template| wanted(template)) {
            let instances = template.instances(self).into_iter();
            found.extend(instances.filter_map(|expr| self.column(expr, template.ty)));
        }
        found
    }
}

fn spelt(word: i64, ty: Type) -> Option<Vec<i64>> {
    if ty.collection().is_some() { words::elements(word) } else { Some(vec![word]) }
}

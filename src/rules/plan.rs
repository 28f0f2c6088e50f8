//! Checked rules, as steps that extend a row of variable values from left to right.

use super::ast::{Op, Place};
use super::compiled::total;
use super::relations::RelationId;
use super::value::{Num, Row};

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: RelationId,
    pub args: Vec<Expr>,
    pub body: Vec<Step>,
    pub at: Place,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// Appends the new variables of each matching row.
    Join(Pattern),
    Absent(Pattern),
    If(Expr),
    /// Appends the value.
    Let(Expr),
    /// Appends the aggregate of the pattern's one new variable, or the count.
    Aggregate(Aggregator, Pattern),
    /// Appends each number of the range.
    Range {
        from: Expr,
        to: Expr,
        is_closed: bool,
    },
    /// Appends each of the values.
    Among(Vec<Expr>),
}

impl Step {
    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Step::Join(pattern) | Step::Absent(pattern) | Step::Aggregate(_, pattern) => Some(pattern),
            Step::If(_) | Step::Let(_) | Step::Range { .. } | Step::Among(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub relation: RelationId,
    /// The columns whose values are known beforehand.
    pub key: Vec<(usize, Expr)>,
    /// The column of each new variable.
    pub binds: Vec<usize>,
    /// The pairs of columns that hold the same new variable.
    pub repeats: Vec<(usize, usize)>,
    pub at: Place,
}

impl Pattern {
    /// The key that a row must have, given the variables so far.
    pub fn wanted(&self, variables: &[i64]) -> Row {
        self.key.iter().map(|(_, expr)| expr.value(variables)).collect()
    }

    /// The key of a row and the values that it gives to the new variables, unless it cannot match.
    pub fn split(&self, row: &Row) -> Option<(Row, Row)> {
        self.repeats.iter().all(|&(a, b)| row[a] == row[b]).then(|| {
            (self.key.iter().map(|key| row[key.0]).collect(), self.binds.iter().map(|&at| row[at]).collect())
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregator {
    Count,
    Sum,
    Min,
    Max,
}

impl Aggregator {
    /// The result over the matching rows. No rows have no least or greatest value.
    pub fn apply<'a>(self, rows: impl Iterator<Item = &'a Row>) -> Option<i64> {
        match self {
            Aggregator::Count => Some(rows.count() as i64),
            Aggregator::Sum => Some(total(rows.map(|row| row[0])).0),
            Aggregator::Min => rows.map(|row| row[0]).min(),
            Aggregator::Max => rows.map(|row| row[0]).max(),
        }
    }
}

/// A term. A condition is 1 or 0.
#[derive(Clone, Debug)]
pub enum Expr {
    Constant(i64),
    /// The variable at this position of the row.
    Slot(usize),
    Abs(Box<Expr>),
    /// The value in an integer type, given by its least value and how many it has.
    Wrap(Box<Expr>, i64, i64),
    Binary(Op, Box<Expr>, Box<Expr>),
}

impl Expr {
    pub fn binary(op: Op, a: Expr, b: Expr) -> Expr {
        Expr::Binary(op, Box::new(a), Box::new(b))
    }

    pub fn value(&self, variables: &[i64]) -> i64 {
        match self {
            Expr::Constant(value) => *value,
            Expr::Slot(slot) => variables[*slot],
            Expr::Abs(inner) => Num(inner.value(variables)).abs().0,
            Expr::Wrap(inner, least, count) => Num(inner.value(variables)).wrap(*least, *count).0,
            Expr::Binary(op, a, b) => apply(*op, Num(a.value(variables)), Num(b.value(variables))),
        }
    }
}

fn apply(op: Op, a: Num, b: Num) -> i64 {
    match op {
        Op::Add => (a + b).0,
        Op::Sub => (a - b).0,
        Op::Mul => (a * b).0,
        Op::Div => (a / b).0,
        Op::Rem => (a % b).0,
        Op::Min | Op::And => a.min(b).0,
        Op::Max | Op::Or => a.max(b).0,
        Op::Eq => (a == b).into(),
        Op::Ne => (a != b).into(),
        Op::Lt => (a < b).into(),
        Op::Le => (a <= b).into(),
        Op::Gt => (a > b).into(),
        Op::Ge => (a >= b).into(),
    }
}

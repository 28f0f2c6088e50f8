//! The functions on sequences, bags and sets, and what they mean.
//!
//! [`Application::elements`] and [`Application::evaluate`] are the definition to which runs, tables and the
//! prover are held.

use super::{Collection, Element, Expr, Kind, Type, words};
use crate::system::limits;

/// A sequence that repeats an element more often than this has no value in a run.
const LONGEST: usize = 1 << 17;

/// A function on a collection `c`, which is the first operand of all but `Literal` and `Repeat`.
///
/// Two collections are compared with [`BinOp::Eq`](super::BinOp::Eq), and chosen from with [`Expr::Ite`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    /// `[a, b]` or `{a, b}`. The operands are the elements.
    Literal,
    /// `c ++ d` of sequences, and `c + d` of bags or sets.
    Join,
    /// `c - d`, of bags or sets.
    Without,
    /// `c[i]`. Outside the sequence it is 0 or null.
    At,
    /// `\take(c, i)`. Here and in `Drop`, `i` is clamped to the length.
    Take,
    /// `\drop(c, i)`.
    Drop,
    Reverse,
    /// `\bag(c)`, of a sequence.
    ToBag,
    /// `\set(c)`, of a sequence or bag.
    ToSet,
    Size,
    /// `\count(a, c)`. The operands are `c` and `a`.
    Count,
    /// `a \in c`. The operands are `c` and `a`.
    Contains,
    /// `\find(a, c)`: the position of the first `a` in a sequence, or its size if it has none. The operands are `c`
    /// and `a`.
    Find,
    /// Of a sequence whose elements are no references.
    Sorted,
    Distinct,
    /// `\min(c)`, which is 0 or null if `c` is empty. The elements are no references.
    Least,
    /// `\max(c)`, likewise.
    Greatest,
    /// `\subset(c, d)`, of bags or sets: no element is in `c` more often than in `d`.
    Subset,
    /// `(\forall k \in c; P)`. In this and the next four, the second operand reads `k` as `Expr::Bound(0)`.
    ForAll,
    Exists,
    Sum,
    Filter,
    /// It gives elements of this type.
    Map(Element),
    /// The sequence `c` with `a` at `i`, or `c` itself if it has no such position. The operands are `c`, `i` and `a`.
    /// Only code has this and the next.
    Update,
    /// The sequence that has `a` as often as `n` says, if that is positive. The operands are `a` and `n`.
    Repeat,
}

impl Function {
    /// Whether the second operand is evaluated for each element of the first.
    pub fn binds(self) -> bool {
        matches!(self, Self::ForAll | Self::Exists | Self::Sum | Self::Filter | Self::Map(_))
    }

    /// The type of the operand at `index`, on a collection of type `of`. `None` for the body of a binder.
    pub fn operand(self, of: Collection, index: usize) -> Option<Type> {
        use Function::*;
        match (self, index) {
            (Literal, _) | (Count | Contains | Find, 1) | (Update, 2) | (Repeat, 0) => Some(of.element.ty()),
            (_, 0) | (Join | Without | Subset, _) => Some(Type::Collection(of)),
            (At | Take | Drop | Update | Repeat, _) => Some(Type::Int),
            _ => None,
        }
    }

    /// The type of its value on a collection of type `of`.
    pub fn result(self, of: Collection) -> Type {
        use Function::*;
        match self {
            Literal | Join | Without | Take | Drop | Reverse | Filter | Update | Repeat => {
                Type::Collection(of)
            }
            ToBag => Type::Collection(Collection { kind: Kind::Bag, ..of }),
            ToSet => Type::Collection(Collection { kind: Kind::Set, ..of }),
            Map(element) => Type::Collection(Collection { element, ..of }),
            At | Least | Greatest => of.element.ty(),
            Size | Count | Find | Sum => Type::Int,
            Contains | Sorted | Distinct | Subset | ForAll | Exists => Type::Bool,
        }
    }
}

/// A function with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Application {
    pub function: Function,
    /// The type of the first operand, or of the literal.
    pub of: Collection,
    pub operands: Vec<Expr>,
}

/// The word of each `Var`, `Logical` and `Bound` that has one.
type Values<'a> = &'a dyn Fn(&Expr) -> Option<i64>;

impl Collection {
    /// The function on a collection of this type.
    pub fn apply(self, function: Function, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr::Apply(Box::new(Application { function, of: self, operands: operands.into() }))
    }

    /// `[]` or `{}`.
    pub fn empty(self) -> Expr {
        self.apply(Function::Literal, [])
    }

    /// The parts, joined from left to right.
    pub fn join(self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        parts.into_iter().reduce(|a, b| self.apply(Function::Join, [a, b])).unwrap_or_else(|| self.empty())
    }
}

impl Expr {
    /// The elements of an expression whose value is a collection. Those of a bag or set are in ascending order.
    pub fn elements(&self, values: Values) -> Option<Vec<i64>> {
        match self {
            Expr::Apply(application) => application.elements(values),
            Expr::Ite(c, a, b) => if c.evaluate(&values)? != 0 { a } else { b }.elements(values),
            _ => words::elements(self.evaluate(&values)?),
        }
    }
}

impl Application {
    /// The type of its value.
    pub fn ty(&self) -> Type {
        self.function.result(self.of)
    }

    /// The word of its value. `None` if a variable has none, or if 64 bits overflow.
    pub fn evaluate(&self, values: Values) -> Option<i64> {
        if let Some(value) = self.on_words(values) {
            return Some(value);
        }
        if matches!(self.ty(), Type::Collection(_)) {
            return words::word(&self.elements(values)?);
        }
        let all = self.operands.first()?.elements(values)?;
        let second = || self.operands.get(1)?.evaluate(&values);
        Some(match self.function {
            Function::At => usize::try_from(second()?).ok().and_then(|at| all.get(at)).copied().unwrap_or(0),
            Function::Size => all.len() as i64,
            Function::Count => occurrences(&all, second()?) as i64,
            Function::Contains => all.contains(&second()?).into(),
            Function::Find => {
                let wanted = second()?;
                all.iter().take_while(|&&other| other != wanted).count() as i64
            }
            Function::Sorted => all.is_sorted().into(),
            Function::Distinct => (arranged(Kind::Set, all.clone()).len() == all.len()).into(),
            Function::Least => all.into_iter().min().unwrap_or(0),
            Function::Greatest => all.into_iter().max().unwrap_or(0),
            Function::Subset => without(all, &self.operands.get(1)?.elements(values)?).is_empty().into(),
            Function::ForAll => (!self.on_each(&all, values)?.contains(&0)).into(),
            Function::Exists => self.on_each(&all, values)?.iter().any(|&truth| truth != 0).into(),
            Function::Sum => self.on_each(&all, values)?.into_iter().try_fold(0, i64::checked_add)?,
            _ => return None,
        })
    }

    /// The value of a function that needs no more than one element of a collection that has a word.
    fn on_words(&self, values: Values) -> Option<i64> {
        let operand = |index: usize| self.operands.get(index)?.evaluate(&values);
        let position = || usize::try_from(operand(1)?).ok();
        match self.function {
            _ if matches!(self.operands.first()?, Expr::Apply(_) | Expr::Ite(..)) => None,
            Function::Size => Some(words::size(operand(0)?)? as i64),
            Function::At => words::element(operand(0)?, position()?),
            Function::Update => words::replaced(operand(0)?, position()?, operand(2)?),
            _ => None,
        }
    }

    /// The elements of its value, if that is a collection.
    pub fn elements(&self, values: Values) -> Option<Vec<i64>> {
        limits::poll();
        let operand = |index: usize| self.operands.get(index)?.elements(values);
        let number = |index: usize| self.operands.get(index)?.evaluate(&values);
        let cut = |all: &[i64]| Some(number(1)?.clamp(0, all.len() as i64));
        let all = match self.function {
            Function::Literal => {
                self.operands.iter().map(|it| it.evaluate(&values)).collect::<Option<_>>()?
            }
            Function::Join => [operand(0)?, operand(1)?].concat(),
            Function::Without => without(operand(0)?, &operand(1)?),
            Function::Take | Function::Drop => {
                let mut front = operand(0)?;
                let back = front.split_off(cut(&front)? as usize);
                if self.function == Function::Take { front } else { back }
            }
            Function::Reverse => operand(0)?.into_iter().rev().collect(),
            Function::ToBag | Function::ToSet => operand(0)?,
            Function::Filter => {
                let all = operand(0)?;
                let truths = self.on_each(&all, values)?;
                all.into_iter().zip(truths).filter(|(_, truth)| *truth != 0).map(|kept| kept.0).collect()
            }
            Function::Map(_) => self.on_each(&operand(0)?, values)?,
            Function::Update => {
                let (mut all, position) = (operand(0)?, usize::try_from(number(1)?).ok());
                if let Some(element) = position.and_then(|at| all.get_mut(at)) {
                    *element = number(2)?;
                }
                all
            }
            Function::Repeat => {
                let count = usize::try_from(number(1)?).unwrap_or(0);
                if count > LONGEST {
                    return None;
                }
                vec![number(0)?; count]
            }
            _ => return None,
        };
        Some(arranged(self.ty().collection()?.kind, all))
    }

    /// The value of the second operand for each element.
    fn on_each(&self, all: &[i64], values: Values) -> Option<Vec<i64>> {
        let body = self.operands.get(1)?;
        let on = |&element: &i64| {
            limits::poll();
            let inner: Values = &|variable| match *variable {
                Expr::Bound(0) => Some(element),
                Expr::Bound(outer) => values(&Expr::Bound(outer - 1)),
                _ => values(variable),
            };
            body.evaluate(&inner)
        };
        all.iter().map(on).collect()
    }
}

/// The elements in the one order, and as often, as a collection of this kind holds them.
pub fn arranged(kind: Kind, mut all: Vec<i64>) -> Vec<i64> {
    if kind != Kind::Seq {
        all.sort_unstable();
    }
    if kind == Kind::Set {
        all.dedup();
    }
    all
}

fn occurrences(all: &[i64], element: i64) -> usize {
    all.iter().filter(|&&other| other == element).count()
}

/// Takes one occurrence away for each element of `removed`.
fn without(mut all: Vec<i64>, removed: &[i64]) -> Vec<i64> {
    for element in removed {
        if let Ok(at) = all.binary_search(element) {
            all.remove(at);
        }
    }
    all
}

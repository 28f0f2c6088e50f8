//! Pure expressions, shared by statements and formulas.

use super::{Application, Decl, LibraryCall, LogicalId, MachineOp, Type, VarId, Width};
use crate::system::limits;

/// A binary operator. `a > b` is written `b < a`, and `a != b` is `!(a == b)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    /// Rounds toward zero, as in Java. Every division and remainder by zero gives 0 here; the front end
    /// puts a check before it.
    Div,
    /// The remainder of [`BinOp::Div`].
    Rem,
    /// Rounds down, as in HIP.
    FloorDiv,
    /// The remainder of [`BinOp::FloorDiv`].
    FloorRem,
    Min,
    Max,
    /// Equality of integers, booleans, opaque values or collections. Never of references.
    Eq,
    /// Equality of references.
    Same,
    Lt,
    Le,
    And,
    Or,
}

impl BinOp {
    /// The operator's value, or `None` if that does not fit in 64 bits.
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Mul => a.checked_mul(b),
            Self::Div | Self::Rem | Self::FloorDiv | Self::FloorRem if b == 0 => Some(0),
            Self::Div => a.checked_div(b),
            Self::Rem => a.checked_rem(b),
            Self::FloorDiv => Some(a.checked_div(b)? - i64::from(a % b != 0 && (a < 0) != (b < 0))),
            Self::FloorRem => a.checked_sub(Self::FloorDiv.apply(a, b)?.checked_mul(b)?),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
            Self::Eq | Self::Same => Some((a == b).into()),
            Self::Lt => Some((a < b).into()),
            Self::Le => Some((a <= b).into()),
            Self::And => Some((a != 0 && b != 0).into()),
            Self::Or => Some((a != 0 || b != 0).into()),
        }
    }
}

/// An expression that reads no cell and cannot fail.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expr {
    Int(i64),
    Bool(bool),
    Null,
    Var(VarId),
    /// Only in formulas.
    Logical(LogicalId),
    Neg(Box<Expr>),
    Not(Box<Expr>),
    Binary(BinOp, Box<Expr>, Box<Expr>),
    /// `condition ? then : otherwise`, of anything but references.
    Ite(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Only in [exact bodies](super::Program::exact_body), and in the witness of a `Havoc`.
    Machine(Box<Operation>),
    /// Only in the witness of a `Havoc`.
    Library(Box<LibraryCall>),
    /// A function on sequences, bags or sets.
    Apply(Box<Application>),
    /// The variable of an enclosing form such as `\forall`, with 0 for the innermost.
    Bound(u32),
    /// How many cells the precondition owns: all, or those that this reference
    /// leads to. Only in a `decreases` clause.
    Cells(Option<Box<Expr>>),
}

impl Expr {
    pub fn binary(op: BinOp, a: Expr, b: Expr) -> Expr {
        Expr::Binary(op, Box::new(a), Box::new(b))
    }

    /// Equality of two values of the given type.
    pub fn equal(ty: Type, a: Expr, b: Expr) -> Expr {
        Expr::binary(if ty.is_ref() { BinOp::Same } else { BinOp::Eq }, a, b)
    }

    /// The sum of `offset` and the multiples of the terms, with no negative literal unless it starts the sum.
    pub fn sum(terms: impl IntoIterator<Item = (Expr, i64)>, offset: i64) -> Expr {
        let scaled = |term, k: i64| if k == 1 { term } else { Expr::binary(BinOp::Mul, Expr::Int(k), term) };
        let mut parts: Vec<_> =
            terms.into_iter().map(|(term, k)| (scaled(term, k.saturating_abs()), k < 0)).collect();
        parts.extend((offset != 0).then(|| (Expr::Int(offset.saturating_abs()), offset < 0)));
        parts.sort_by_key(|(_, negative)| *negative);
        let add = |sum: Option<Expr>, (part, negative)| match (sum, part) {
            (Some(sum), part) => {
                Some(Expr::binary(if negative { BinOp::Sub } else { BinOp::Add }, sum, part))
            }
            (None, Expr::Int(n)) if negative => Some(Expr::Int(-n)),
            (None, part) => Some(if negative { Expr::Neg(Box::new(part)) } else { part }),
        };
        parts.into_iter().fold(None, add).unwrap_or(Expr::Int(0))
    }

    /// The comparison of a sum with 0, written with only positive multiples on each side.
    pub fn comparison(op: BinOp, terms: impl IntoIterator<Item = (Expr, i64)>, offset: i64) -> Expr {
        let (left, right): (Vec<_>, Vec<_>) = terms.into_iter().partition(|(_, k)| *k > 0);
        let right: Vec<_> = right.into_iter().map(|(term, k)| (term, k.saturating_neg())).collect();
        let (op, offset) = if op == BinOp::Le && offset == 1 { (BinOp::Lt, 0) } else { (op, offset) };
        if left.is_empty() || offset > 0 && op != BinOp::Eq && !right.is_empty() {
            Expr::binary(op, Expr::sum(left, offset), Expr::sum(right, 0))
        } else {
            Expr::binary(op, Expr::sum(left, 0), Expr::sum(right, offset.saturating_neg()))
        }
    }

    /// Whether it is `x == null` for some `x`.
    pub fn is_null_test(&self) -> bool {
        matches!(self, Expr::Binary(BinOp::Same, _, other) if **other == Expr::Null)
    }

    /// The negation, without a double `!` or a negated inequality.
    pub fn negated(self) -> Expr {
        match self {
            Expr::Bool(b) => Expr::Bool(!b),
            Expr::Not(inner) => *inner,
            Expr::Binary(BinOp::Lt, a, b) => Expr::Binary(BinOp::Le, b, a),
            Expr::Binary(BinOp::Le, a, b) => Expr::Binary(BinOp::Lt, b, a),
            other => Expr::Not(Box::new(other)),
        }
    }

    /// The conjunction; `true` if there is no part.
    pub fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
        parts.into_iter().reduce(|a, b| Expr::binary(BinOp::And, a, b)).unwrap_or(Expr::Bool(true))
    }

    /// The disjunction; `false` if there is no part.
    pub fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
        parts.into_iter().reduce(|a, b| Expr::binary(BinOp::Or, a, b)).unwrap_or(Expr::Bool(false))
    }

    /// Calls `visit` on this expression and on everything in it, outermost first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        limits::poll();
        visit(self);
        match self {
            Expr::Neg(a) | Expr::Not(a) | Expr::Cells(Some(a)) => a.visit(visit),
            Expr::Binary(_, a, b) => [a, b].into_iter().for_each(|e| e.visit(visit)),
            Expr::Ite(c, a, b) => [c, a, b].into_iter().for_each(|e| e.visit(visit)),
            Expr::Machine(operation) => operation.operands.iter().for_each(|e| e.visit(visit)),
            Expr::Library(call) => call.operands.iter().for_each(|e| e.visit(visit)),
            Expr::Apply(application) => application.operands.iter().for_each(|e| e.visit(visit)),
            _ => {}
        }
    }

    /// Whether a function on collections occurs in this expression.
    pub fn has_contents(&self) -> bool {
        let mut found = false;
        self.visit(&mut |part| found |= matches!(part, Expr::Apply(_)));
        found
    }

    /// Whether each `Bound` in it belongs to a form inside it, or to one of the nearest `binders` around it.
    pub fn is_closed_under(&self, binders: u32) -> bool {
        match self {
            Expr::Bound(index) => *index < binders,
            Expr::Apply(it) if it.function.binds() => {
                it.operands[0].is_closed_under(binders) && it.operands[1].is_closed_under(binders + 1)
            }
            _ => {
                let mut is_closed = true;
                self.map_operands(|operand| {
                    is_closed &= operand.is_closed_under(binders);
                    Expr::Null
                });
                is_closed
            }
        }
    }

    /// The declaration of a `Var` or `Logical`.
    pub fn declared<'d>(&self, vars: &'d [Decl], logicals: &'d [Decl]) -> Option<&'d Decl> {
        match self {
            Expr::Var(var) => vars.get(var.index()),
            Expr::Logical(logical) => logicals.get(logical.index()),
            _ => None,
        }
    }

    /// Whether `part` occurs in this expression.
    pub fn mentions(&self, part: &Expr) -> bool {
        let mut found = false;
        self.visit(&mut |e| found |= e == part);
        found
    }

    /// Each occurrence of a logical variable.
    pub fn logicals(&self) -> Vec<LogicalId> {
        let mut found = Vec::new();
        self.visit(&mut |part| found.extend(if let Expr::Logical(id) = part { Some(*id) } else { None }));
        found
    }

    /// The same operator, with `change` applied to each of its operands.
    pub fn map_operands(&self, mut change: impl FnMut(&Expr) -> Expr) -> Expr {
        limits::poll();
        let mut inner = |e: &Expr| Box::new(change(e));
        match self {
            Expr::Neg(a) => Expr::Neg(inner(a)),
            Expr::Not(a) => Expr::Not(inner(a)),
            Expr::Cells(root) => Expr::Cells(root.as_deref().map(inner)),
            Expr::Binary(op, a, b) => Expr::Binary(*op, inner(a), inner(b)),
            Expr::Ite(c, a, b) => Expr::Ite(inner(c), inner(a), inner(b)),
            Expr::Machine(operation) => operation.map(change),
            Expr::Library(call) => call.routine.of(call.operands.iter().map(change)),
            Expr::Apply(it) => it.of.apply(it.function, it.operands.iter().map(change).collect::<Vec<_>>()),
            Expr::Var(_) | Expr::Logical(_) | Expr::Bound(_) => self.clone(),
            Expr::Int(_) | Expr::Bool(_) | Expr::Null => self.clone(),
        }
    }

    /// Replaces each `Var` and `Logical` for which `with` gives an expression.
    pub fn substitute(&self, with: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        match self {
            Expr::Var(_) | Expr::Logical(_) => with(self).unwrap_or_else(|| self.clone()),
            _ => self.map_operands(|operand| operand.substitute(with)),
        }
    }

    /// The expression with the [model](Operation::model) of each operation in its place.
    pub fn model(&self) -> Expr {
        match self {
            Expr::Machine(operation) => operation.model(),
            _ => self.map_operands(Expr::model),
        }
    }

    /// Replaces each logical variable by the expression at its index, if there is one.
    pub fn with_logicals(&self, values: &[Expr]) -> Expr {
        self.substitute(&mut |variable| match variable {
            Expr::Logical(logical) => values.get(logical.index()).cloned(),
            _ => None,
        })
    }

    /// The value, given those of each `Var` and `Logical`. `None` if one is missing or 64 bits overflow.
    pub fn evaluate(&self, variable: &impl Fn(&Expr) -> Option<i64>) -> Option<i64> {
        match self {
            Expr::Int(n) => Some(*n),
            Expr::Bool(b) => Some((*b).into()),
            Expr::Null => Some(0),
            Expr::Var(_) | Expr::Logical(_) | Expr::Bound(_) | Expr::Cells(_) => variable(self),
            Expr::Apply(application) => application.evaluate(variable),
            Expr::Library(_) => None,
            Expr::Neg(a) => a.evaluate(variable)?.checked_neg(),
            Expr::Not(a) => Some((a.evaluate(variable)? == 0).into()),
            Expr::Binary(op, a, b) => op.apply(a.evaluate(variable)?, b.evaluate(variable)?),
            Expr::Ite(c, a, b) => if c.evaluate(variable)? != 0 { a } else { b }.evaluate(variable),
            Expr::Machine(operation) => {
                let (a, b) = operation.operand_values(|operand| operand.evaluate(variable))?;
                Some(operation.width.wrap(operation.op.unwrapped(operation.width, a, b)))
            }
        }
    }
}

/// An operation whose result is wrapped into a width. It stands only in code, never in a formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Operation {
    pub op: MachineOp,
    pub width: Width,
    /// One or two.
    pub operands: Vec<Expr>,
}

impl Operation {
    /// The same operation on other operands.
    pub fn map(&self, change: impl FnMut(&Expr) -> Expr) -> Expr {
        let operands = self.operands.iter().map(change).collect();
        Expr::Machine(Box::new(Operation { operands, ..*self }))
    }

    /// The values of both operands. A missing second one is 0.
    pub fn operand_values(&self, mut value: impl FnMut(&Expr) -> Option<i64>) -> Option<(i64, i64)> {
        let first = value(self.operands.first()?)?;
        Some((first, self.operands.get(1).map_or(Some(0), value)?))
    }

    /// The same in mathematics. Bit operations have no model and stay as they are, so a front end
    /// writes them only as the witness of a `Havoc`.
    pub fn model(&self) -> Expr {
        let operand = |index: usize| self.operands[index].model();
        let binary = |op| Expr::binary(op, operand(0), operand(1));
        match self.op {
            MachineOp::Add => binary(BinOp::Add),
            MachineOp::Sub => binary(BinOp::Sub),
            MachineOp::Mul => binary(BinOp::Mul),
            MachineOp::Div => binary(BinOp::Div),
            MachineOp::Rem => binary(BinOp::Rem),
            MachineOp::FloorDiv => binary(BinOp::FloorDiv),
            MachineOp::FloorRem => binary(BinOp::FloorRem),
            MachineOp::Negate => Expr::Neg(Box::new(operand(0))),
            MachineOp::Narrow if self.width != Width::Long => low_bits(operand(0), self.width),
            _ => self.map(Expr::model),
        }
    }
}

/// The value of `width` that is congruent to `value`. An overflow inside `value` changes it by a multiple of
/// the modulus, so this is exact even then.
fn low_bits(value: Expr, width: Width) -> Expr {
    let (low, high) = width.range();
    let modulus = Expr::Int(high - low + 1);
    if low == 0 {
        return Expr::binary(BinOp::FloorRem, value, modulus);
    }
    let raised = Expr::binary(BinOp::Add, value, Expr::Int(-low));
    Expr::binary(BinOp::Sub, Expr::binary(BinOp::FloorRem, raised, modulus), Expr::Int(-low))
}

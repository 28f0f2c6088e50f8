//! Expressions as terms and constraints.
//!
//! A value has the sort of the variable, field or parameter that holds it. Whatever is not linear gets a variable and a [`Definition`].

use std::rc::Rc;

use super::applied::Applied;
use super::definition::Definition;
use super::integers;
use crate::arith::{Constraint, Contents, Int, Linear, Reference, Term, Var};
use crate::ir::{Application, BinOp, Decl, Expr, Function, LogicalId, Operation, Sort, Type, VarId};

/// Where new variables come from: a state makes universal ones, a goal existential ones.
pub(super) trait Namer {
    fn fresh(&mut self, ty: Type) -> Term;
    fn define(&mut self, definition: Definition) -> Linear;
    fn apply(&mut self, applied: Applied) -> Term;
}

/// The values of the variables that expressions mention. One without a value gets a new variable when read.
#[derive(Clone)]
pub(super) struct Env<'a> {
    pub vars: Vec<Option<Term>>,
    pub logicals: Vec<Option<Term>>,
    var_decls: &'a [Decl],
    logical_decls: &'a [Decl],
    /// The values of `Expr::Bound`, the innermost last.
    binders: Vec<Term>,
    /// The value of `Expr::Cells`, for each operand. Any other counts no cell.
    pub cells: Vec<(Option<Expr>, Linear)>,
    /// Whether an operation of the code that overflows wraps round.
    pub wraps: bool,
}

/// An environment without its declarations.
pub(super) struct Values {
    vars: Vec<Option<Term>>,
    logicals: Vec<Option<Term>>,
    cells: Vec<(Option<Expr>, Linear)>,
}

impl<'a> Env<'a> {
    pub fn new(var_decls: &'a [Decl], logical_decls: &'a [Decl]) -> Self {
        Env {
            vars: vec![None; var_decls.len()],
            logicals: vec![None; logical_decls.len()],
            var_decls,
            logical_decls,
            binders: Vec::new(),
            cells: Vec::new(),
            wraps: false,
        }
    }

    pub fn from_values(var_decls: &'a [Decl], logical_decls: &'a [Decl], values: &Values) -> Self {
        let Values { vars, logicals, cells } = values;
        Env {
            vars: vars.clone(),
            logicals: logicals.clone(),
            cells: cells.clone(),
            ..Env::new(var_decls, logical_decls)
        }
    }

    pub fn into_values(self) -> Values {
        Values { vars: self.vars, logicals: self.logicals, cells: self.cells }
    }

    /// The environment for the body of an [`Applied`].
    pub fn binding(binders: Vec<Term>) -> Self {
        Env { binders, ..Env::new(&[], &[]) }
    }

    /// The same program variables, with a new table of logical variables.
    pub fn with_logicals<'b>(&self, logical_decls: &'b [Decl]) -> Env<'b>
    where
        'a: 'b,
    {
        let logicals = vec![None; logical_decls.len()];
        Env {
            vars: self.vars.clone(),
            logicals,
            var_decls: self.var_decls,
            logical_decls,
            binders: Vec::new(),
            cells: Vec::new(),
            wraps: false,
        }
    }

    pub fn set(&mut self, var: VarId, value: Term) {
        self.vars[var.index()] = Some(of_type(self.var_decls[var.index()].ty, value));
    }

    /// Gives a variable the value that an expression has now.
    pub fn assign(&mut self, var: VarId, expr: &Expr, namer: &mut impl Namer) {
        let value = self.term(expr, self.var_decls[var.index()].ty, namer);
        self.set(var, value);
    }

    pub fn var(&mut self, var: VarId, namer: &mut impl Namer) -> Term {
        self.value(&Expr::Var(var), namer)
    }

    pub fn logical(&mut self, logical: LogicalId, namer: &mut impl Namer) -> Term {
        self.value(&Expr::Logical(logical), namer)
    }

    /// The place of a variable's value, and its type.
    pub fn slot(&mut self, expr: &Expr) -> Option<(&mut Option<Term>, Type)> {
        match expr {
            Expr::Var(v) => Some((&mut self.vars[v.index()], self.var_decls[v.index()].ty)),
            Expr::Logical(v) => Some((&mut self.logicals[v.index()], self.logical_decls[v.index()].ty)),
            _ => None,
        }
    }

    /// Each variable that has a value, with its declaration.
    pub fn bound(&self) -> impl Iterator<Item = (&'a Decl, &Term)> {
        let values = self.vars.iter().chain(&self.logicals);
        let decls = self.var_decls.iter().chain(self.logical_decls);
        decls.zip(values).filter_map(|(decl, value)| Some((decl, value.as_ref()?)))
    }

    /// The value of an expression that goes into a place of the given type.
    pub fn term(&mut self, expr: &Expr, ty: Type, namer: &mut impl Namer) -> Term {
        of_type(ty, self.value(expr, namer))
    }

    /// The values of expressions that go into the given places.
    pub fn terms(&mut self, exprs: &[Expr], places: &[Decl], namer: &mut impl Namer) -> Vec<Term> {
        exprs.iter().zip(places).map(|(expr, place)| self.term(expr, place.ty, namer)).collect()
    }

    pub fn reference(&mut self, expr: &Expr, namer: &mut impl Namer) -> Reference {
        self.value(expr, namer).reference()
    }

    fn number(&mut self, expr: &Expr, namer: &mut impl Namer) -> Linear {
        self.value(expr, namer).number()
    }

    /// The value of an expression, with the sort that it has by itself.
    pub fn value(&mut self, expr: &Expr, namer: &mut impl Namer) -> Term {
        if let Some((slot, ty)) = self.slot(expr) {
            return slot.get_or_insert_with(|| namer.fresh(ty)).clone();
        }
        match expr {
            Expr::Int(n) => Term::Integer(Linear::constant(*n)),
            Expr::Bool(b) => Term::Boolean(Linear::constant(*b)),
            Expr::Null | Expr::Var(_) | Expr::Logical(_) => Term::Reference(Reference::Null),
            Expr::Neg(a) => Term::Integer(self.number(a, namer).times(-1)),
            Expr::Not(a) => Term::Boolean(self.number(a, namer).times(-1).shifted(1)),
            Expr::Ite(c, a, b) => {
                let (condition, a, b) = (self.truth(c, namer), self.value(a, namer), self.value(b, namer));
                match a {
                    Term::Collection(a) => choose(condition, [a, b.contents(a.ty)], namer),
                    _ => Term::Integer(namer.define(Definition::Choice(condition, a.number(), b.number()))),
                }
            }
            Expr::Apply(application) => {
                let applied = self.applied(application, namer);
                namer.apply(applied)
            }
            Expr::Bound(index) => {
                let value = self.binders.iter().rev().nth(*index as usize).cloned();
                value.unwrap_or_else(|| Term::Integer(Linear::poisoned()))
            }
            Expr::Binary(BinOp::Eq | BinOp::Same | BinOp::Lt | BinOp::Le | BinOp::And | BinOp::Or, ..) => {
                let condition = self.truth(expr, namer);
                let choice = Definition::Choice(condition, Linear::constant(1), Linear::constant(0));
                Term::Boolean(namer.define(choice))
            }
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.number(a, namer), self.number(b, namer));
                Term::Integer(arithmetic(*op, a, b, namer))
            }
            Expr::Machine(operation) => {
                let operands = self.operands(operation, namer);
                Term::Integer(integers::operate((operation.op, operation.width), operands, self.wraps, namer))
            }
            Expr::Library(_) => unreachable!("only the witness of a `Havoc` calls the library"),
            Expr::Cells(root) => {
                let counted = self.cells.iter().find(|counted| counted.0.as_ref() == root.as_deref());
                Term::Integer(counted.map(|counted| counted.1.clone()).unwrap_or_default())
            }
        }
    }

    /// The values of both operands. A missing second one is 0.
    pub fn operands(&mut self, operation: &Operation, namer: &mut impl Namer) -> [Linear; 2] {
        [0, 1].map(|at| operation.operands.get(at).map(|it| self.number(it, namer)).unwrap_or_default())
    }

    fn applied(
        &mut self,
        Application { function, of, operands }: &Application,
        namer: &mut impl Namer,
    ) -> Applied {
        let mut applied = Applied::new(*function, *of, []);
        for (index, operand) in operands.iter().enumerate() {
            match function.operand(*of, index) {
                Some(ty) => applied.operands.push(self.term(operand, ty, namer)),
                None => applied.body = Some(Rc::new(self.closed(operand, 0, &mut applied.operands, namer))),
            }
        }
        applied
    }

    /// The part of a body that lies `depth` binders inside it, reading its free variables from `operands`.
    fn closed(&mut self, expr: &Expr, depth: u32, operands: &mut Vec<Term>, namer: &mut impl Namer) -> Expr {
        let value = match expr {
            Expr::Var(_) | Expr::Logical(_) => self.value(expr, namer),
            Expr::Bound(index) if *index > depth => self.value(&Expr::Bound(index - depth - 1), namer),
            Expr::Apply(inner) if inner.function.binds() => {
                let parts =
                    [0, 1].map(|at| self.closed(&inner.operands[at as usize], depth + at, operands, namer));
                return inner.of.apply(inner.function, parts);
            }
            _ => return expr.map_operands(|operand| self.closed(operand, depth, operands, namer)),
        };
        operands.push(value);
        Expr::Bound(depth + operands.len() as u32 - 1)
    }

    pub fn truth(&mut self, expr: &Expr, namer: &mut impl Namer) -> Constraint {
        match expr {
            Expr::Not(a) => self.truth(a, namer).negated(),
            Expr::Binary(BinOp::And, a, b) => Constraint::all([self.truth(a, namer), self.truth(b, namer)]),
            Expr::Binary(BinOp::Or, a, b) => Constraint::any([self.truth(a, namer), self.truth(b, namer)]),
            Expr::Binary(BinOp::Same, a, b) => {
                Constraint::same(self.reference(a, namer), self.reference(b, namer))
            }
            Expr::Binary(BinOp::Eq, a, b) => match (self.value(a, namer), self.value(b, namer)) {
                (a @ Term::Collection(_), b) => Constraint::equal_terms(&a, &b),
                (a, b) => Constraint::equal(&a.number(), &b.number()),
            },
            Expr::Binary(BinOp::Lt, a, b) => Constraint::lt(&self.number(a, namer), &self.number(b, namer)),
            Expr::Binary(BinOp::Le, a, b) => Constraint::le(&self.number(a, namer), &self.number(b, namer)),
            _ => Constraint::le(&Linear::constant(1), &self.number(expr, namer)),
        }
    }
}

/// A variable, as a term of the given type.
pub(super) fn variable(ty: Type, var: Var) -> Term {
    match ty.sort() {
        Sort::Integer => Term::Integer(Linear::var(var)),
        Sort::Boolean => Term::Boolean(Linear::var(var)),
        Sort::Reference => Term::Reference(Reference::Var(var)),
        Sort::Collection(ty) => Term::Collection(Contents { name: Reference::Var(var), ty }),
    }
}

/// What a variable of this type holds before it is assigned: 0, `false`, `null` or no element.
pub(super) fn initial(ty: Type) -> Term {
    match ty.collection() {
        Some(collection) => Contents::empty(collection).into(),
        None => of_type(ty, Term::Integer(Linear::constant(0))),
    }
}

/// `condition ? a : b` of collections, as all of the one joined with nothing of the other.
fn choose(condition: Constraint, [a, b]: [Contents; 2], namer: &mut impl Namer) -> Term {
    let flag =
        Term::Boolean(namer.define(Definition::Choice(condition, Linear::constant(1), Linear::constant(0))));
    let parts = [(a, Expr::Bound(1)), (b, Expr::Bound(1).negated())].map(|(part, test)| {
        let filter = Applied::new(Function::Filter, a.ty, [part.into(), flag.clone()]);
        namer.apply(Applied { body: Some(Rc::new(test)), ..filter })
    });
    namer.apply(Applied::new(Function::Join, a.ty, parts))
}

/// The value with the sort of the given type. An expression alone does not always tell: `null` may be opaque.
fn of_type(ty: Type, value: Term) -> Term {
    match (ty.sort(), &value) {
        (Sort::Integer, Term::Integer(_)) | (Sort::Boolean, Term::Boolean(_)) => value,
        (Sort::Integer, _) => Term::Integer(value.number()),
        (Sort::Boolean, _) => Term::Boolean(value.number()),
        (Sort::Reference, _) => Term::Reference(value.reference()),
        (Sort::Collection(ty), _) => Term::Collection(value.contents(ty)),
    }
}

pub(super) fn arithmetic(op: BinOp, a: Linear, b: Linear, namer: &mut impl Namer) -> Linear {
    match (op, a.as_constant(), b.as_constant()) {
        (BinOp::Add, ..) => a.plus(&b),
        (BinOp::Sub, ..) => a.minus(&b),
        (BinOp::Min, ..) => namer.define(Definition::Choice(Constraint::le(&a, &b), a, b)),
        (BinOp::Max, ..) => namer.define(Definition::Choice(Constraint::le(&a, &b), b, a)),
        (BinOp::Mul, Some(factor), _) => b.times(factor),
        (BinOp::Mul, _, Some(factor)) => a.times(factor),
        (_, _, Some(0)) => Linear::constant(0),
        (_, _, Some(divisor)) if divisor != Int::MIN => {
            let quotient = if matches!(op, BinOp::Div | BinOp::Rem) {
                truncated(&a, divisor.abs(), namer).times(divisor.signum())
            } else {
                namer.define(Definition::Quotient(a.times(divisor.signum()), divisor.abs()))
            };
            if matches!(op, BinOp::Div | BinOp::FloorDiv) {
                quotient
            } else {
                a.minus(&quotient.times(divisor))
            }
        }
        _ => namer.define(Definition::NonLinear(op, a, b)),
    }
}

/// The quotient by a positive constant, rounded toward zero: a negative dividend is first rounded up.
fn truncated(dividend: &Linear, divisor: Int, namer: &mut impl Namer) -> Linear {
    let negative = Constraint::lt(dividend, &Linear::constant(0));
    let rounded = namer.define(Definition::Choice(negative, dividend.shifted(divisor - 1), dividend.clone()));
    namer.define(Definition::Quotient(rounded, divisor))
}

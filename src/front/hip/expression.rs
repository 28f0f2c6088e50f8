//! Expressions of the code.
//!
//! As in HIP, every operator is a call: its operands are evaluated from left to right, none is skipped, and an
//! operand that is a plain variable is read last.

use super::ast::{Relation, Term, TermKind};
use super::formula::related;
use super::procedure::Builder;
use super::types::Knowledge;
use super::unit::Signature;
use super::{check_count, foreign, integer, negative};
use crate::front::spec::ast::{Place, Word};
use crate::front::spec::{Mistake, mistake};
use crate::ir::{BinOp, ClassId, Expr, Fault, ProcId, Stmt, StmtKind, Type, VarId};

/// A value with its type, which `null` lacks.
#[derive(Clone)]
struct Value {
    expr: Expr,
    ty: Option<Type>,
}

impl Value {
    fn of(expr: Expr, ty: Type) -> Value {
        Value { expr, ty: Some(ty) }
    }

    fn fits(&self, ty: Type) -> bool {
        self.ty.map_or(ty.is_ref(), |own| own == ty)
    }
}

impl Builder<'_, '_> {
    /// Runs `term` for its effects.
    pub(super) fn evaluate(&mut self, term: &Term) -> Result<(), Mistake> {
        match &term.kind {
            TermKind::Call(name, args) => self.call(name, args, term.at).map(drop),
            TermKind::Step { place, op, .. } => self.step(place, *op, false, term.at).map(drop),
            _ => self.value(term).map(drop),
        }
    }

    pub(super) fn expect(&mut self, term: &Term, ty: Type) -> Result<Expr, Mistake> {
        let value = self.value(term)?;
        self.convert(value, ty, term.at)
    }

    fn convert(&self, value: Value, ty: Type, at: Place) -> Result<Expr, Mistake> {
        match value.fits(ty) {
            true => Ok(value.expr),
            false => Err(self.unit.clash(
                at,
                Knowledge::Is(ty),
                value.ty.map_or(Knowledge::Reference, Knowledge::Is),
            )),
        }
    }

    pub(super) fn object(&mut self, term: &Term) -> Result<(Expr, ClassId), Mistake> {
        match self.value(term)? {
            Value { expr, ty: Some(Type::Ref(class)) } => Ok((expr, class)),
            _ => mistake(term.at, "a type error: only a value of a data type has fields"),
        }
    }

    /// Assigns `value`. If the last statement has just made it in a temporary, that statement does so itself.
    pub(super) fn set(&mut self, target: VarId, value: Expr, at: Place) {
        if let (Expr::Var(source), Some(Stmt { kind, .. })) = (&value, self.frame.code.last_mut())
            && let StmtKind::Load { target: made, .. } | StmtKind::New { target: made, .. } = kind
            && made == source
            && self.frame.vars[*source].name.starts_with('$')
        {
            *made = target;
        } else {
            self.emit(StmtKind::Assign { target, value }, at);
        }
    }

    fn value(&mut self, term: &Term) -> Result<Value, Mistake> {
        let at = term.at;
        match &term.kind {
            TermKind::Integer(digits) => Ok(Value::of(integer(digits, at)?, Type::Int)),
            TermKind::Bool(value) => Ok(Value::of(Expr::Bool(*value), Type::Bool)),
            TermKind::Null => Ok(Value { expr: Expr::Null, ty: None }),
            TermKind::Name(name) => self.named(name, false, at).map(|var| self.read(var)),
            TermKind::Neg(a) => Ok(Value::of(negative(self.expect(a, Type::Int)?), Type::Int)),
            TermKind::Not(a) => Ok(Value::of(self.expect(a, Type::Bool)?.negated(), Type::Bool)),
            TermKind::Binary(op, a, b) => self.pair(a, b).and_then(|(a, b)| self.operate(*op, a, b, at)),
            TermKind::Compare(first, links) => self.compare(links[0].0, &first[0], &links[0].1[0], at),
            TermKind::Field(object, name) => self.load(object, name, at),
            TermKind::New(name, args) => self.allocate(name, args, at),
            TermKind::Choice(test, a, b) => self.choose(test, a, b, at),
            TermKind::Assign(place, None, value) => {
                self.value(value).and_then(|value| self.assign(place, value, at))
            }
            TermKind::Assign(place, Some(op), value) => self.update(place, *op, value, at),
            TermKind::Step { place, op, follows } => self.step(place, *op, *follows, at),
            TermKind::Call(name, args) => match self.call(name, args, at)? {
                Some(result) => Ok(self.read(result)),
                None => mistake(at, format!("a type error: `{}` gives no value", name.text)),
            },
            _ => mistake(at, "a formula in place of an expression"),
        }
    }

    fn read(&self, var: VarId) -> Value {
        Value::of(Expr::Var(var), self.frame.vars[var].ty)
    }

    fn named(&self, name: &str, to_assign: bool, at: Place) -> Result<VarId, Mistake> {
        match (self.variable(name), self.unit.foreign.get(name)) {
            (Some(variable), _) if to_assign && variable.fixed => {
                mistake(at, "an assignment to a variable in brackets")
            }
            (Some(variable), _) => Ok(variable.current),
            (None, Some(reason)) => mistake(at, reason),
            (None, None) => mistake(at, format!("the undeclared variable `{name}`")),
        }
    }

    /// The value in a form that later assignments leave alone.
    fn keep(&mut self, value: Value, at: Place) -> Value {
        let (Some(ty), false) = (value.ty, matches!(value.expr, Expr::Int(_) | Expr::Bool(_))) else {
            return value;
        };
        let target = self.temporary(ty);
        self.emit(StmtKind::Assign { target, value: value.expr }, at);
        self.read(target)
    }

    fn operands<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Result<Vec<Value>, Mistake> {
        let terms: Vec<&Term> = terms.into_iter().collect();
        let assigns = |kind: &TermKind| {
            matches!(kind, TermKind::Call(..) | TermKind::Assign(..) | TermKind::Step { .. })
        };
        let last_effect =
            terms.iter().skip(1).rposition(|term| term.contains(assigns)).map_or(0, |index| index + 1);
        let mut values = Vec::new();
        for (index, term) in terms.into_iter().enumerate() {
            let value = self.value(term)?;
            let settled = matches!(
                term.kind,
                TermKind::Name(_) | TermKind::Field(..) | TermKind::Call(..) | TermKind::New(..)
            );
            values.push(if index < last_effect && !settled { self.keep(value, term.at) } else { value });
        }
        Ok(values)
    }

    fn pair(&mut self, a: &Term, b: &Term) -> Result<(Value, Value), Mistake> {
        let mut values = self.operands([a, b])?;
        Ok((values.remove(0), values.remove(0)))
    }

    fn operate(&mut self, op: BinOp, a: Value, b: Value, at: Place) -> Result<Value, Mistake> {
        let ty = if matches!(op, BinOp::And | BinOp::Or) { Type::Bool } else { Type::Int };
        let (a, b) = (self.convert(a, ty, at)?, self.convert(b, ty, at)?);
        let expr = match (op, &b) {
            (BinOp::FloorDiv | BinOp::FloorRem, Expr::Int(1..)) => Expr::binary(op, a, b),
            (BinOp::FloorDiv | BinOp::FloorRem, _) => self.divide(op, a, b, at),
            _ => Expr::binary(op, a, b),
        };
        Ok(Value::of(expr, ty))
    }

    /// HIP's remainder is never negative, so its quotient rounds down for a positive divisor and else up.
    fn divide(&mut self, op: BinOp, a: Expr, b: Expr, at: Place) -> Expr {
        let [a, b] = [a, b].map(|expr| self.keep(Value::of(expr, Type::Int), at).expr);
        let fail = Stmt { kind: StmtKind::Fail(Fault::DivisionByZero), span: self.unit.span(at) };
        let condition = Expr::binary(BinOp::Eq, b.clone(), Expr::Int(0));
        self.emit(StmtKind::If { condition, then: vec![fail], otherwise: Vec::new() }, at);
        let mirrored = Expr::binary(op, a.clone(), negative(b.clone()));
        let mirrored = if op == BinOp::FloorDiv { negative(mirrored) } else { mirrored };
        if matches!(b, Expr::Int(_)) {
            return mirrored;
        }
        let positive = Expr::binary(BinOp::Lt, Expr::Int(0), b.clone());
        Expr::Ite(Box::new(positive), Box::new(Expr::binary(op, a, b)), Box::new(mirrored))
    }

    fn compare(&mut self, relation: Relation, a: &Term, b: &Term, at: Place) -> Result<Value, Mistake> {
        let (a, b) = self.pair(a, b)?;
        let ty = if matches!(relation, Relation::Equal | Relation::Unequal) {
            a.ty.or(b.ty)
        } else {
            Some(Type::Int)
        };
        let expr = match ty {
            Some(ty) => related(relation, self.convert(a, ty, at)?, self.convert(b, ty, at)?, ty.is_ref()),
            None => Expr::Bool(relation == Relation::Equal),
        };
        Ok(Value::of(expr, Type::Bool))
    }

    fn load(&mut self, object: &Term, name: &Word, at: Place) -> Result<Value, Mistake> {
        let (object, class) = self.object(object)?;
        let field = self.unit.field(class, name)?;
        let target = self.temporary(self.unit.program.classes[class].fields[field].ty);
        self.emit(StmtKind::Load { target, object, class, field }, at);
        Ok(self.read(target))
    }

    fn allocate(&mut self, name: &Word, args: &[Term], at: Place) -> Result<Value, Mistake> {
        let Type::Ref(class) = self.unit.type_named(name)? else {
            return mistake(name.at, format!("a type error: `{}` is not a data type", name.text));
        };
        check_count(name, self.unit.program.classes[class].fields.len(), args.len())?;
        let values = self.operands(args)?.into_iter().zip(args).zip(&self.unit.program.classes[class].fields);
        let fields = values
            .map(|((value, arg), field)| self.convert(value, field.ty, arg.at))
            .collect::<Result<_, _>>()?;
        let target = self.temporary(Type::Ref(class));
        self.emit(StmtKind::New { target, class, fields }, at);
        Ok(self.read(target))
    }

    fn choose(&mut self, test: &Term, a: &Term, b: &Term, at: Place) -> Result<Value, Mistake> {
        let condition = self.expect(test, Type::Bool)?;
        let mut values = Vec::new();
        let mut branch = |term| self.nested(|builder| builder.value(term).map(|value| values.push(value)));
        let (mut then, mut otherwise) = (branch(a)?, branch(b)?);
        let ty = values.iter().find_map(|value| value.ty);
        let target = ty.map(|ty| self.temporary(ty));
        for (code, value) in [&mut then, &mut otherwise].into_iter().zip(values) {
            let (Some(target), Some(ty)) = (target, ty) else { break };
            let kind = StmtKind::Assign { target, value: self.convert(value, ty, at)? };
            code.push(Stmt { kind, span: self.unit.span(at) });
        }
        self.emit(StmtKind::If { condition, then, otherwise }, at);
        Ok(Value { expr: target.map_or(Expr::Null, Expr::Var), ty })
    }

    /// The object of a field is found after the value.
    fn assign(&mut self, place: &Term, value: Value, at: Place) -> Result<Value, Mistake> {
        match &place.kind {
            TermKind::Name(name) => {
                let target = self.named(name, true, place.at)?;
                let value = self.convert(value, self.frame.vars[target].ty, at)?;
                self.set(target, value, at);
                Ok(self.read(target))
            }
            TermKind::Field(object, name) if is_path(object) => {
                let (object, class) = self.object(object)?;
                let field = self.unit.field(class, name)?;
                let ty = self.unit.program.classes[class].fields[field].ty;
                let value = self.convert(value, ty, at)?;
                self.emit(StmtKind::Store { object, class, field, value: value.clone() }, at);
                Ok(Value::of(value, ty))
            }
            _ => mistake(place.at, "an assignment to something other than a variable or a path of fields"),
        }
    }

    fn update(&mut self, place: &Term, op: BinOp, operand: &Term, at: Place) -> Result<Value, Mistake> {
        let (old, operand) = self.pair(place, operand)?;
        let new = self.operate(op, old, operand, at)?;
        self.assign(place, new, at)
    }

    fn step(&mut self, place: &Term, op: BinOp, gives_old: bool, at: Place) -> Result<Value, Mistake> {
        let old = self.value(place)?;
        let old = if gives_old { self.keep(old, at) } else { old };
        let new = self.operate(op, old.clone(), Value::of(Expr::Int(1), Type::Int), at)?;
        let new = self.assign(place, new, at)?;
        Ok(if gives_old { old } else { new })
    }

    /// Gives the variable that holds the result. Only a variable that is passed by reference is written back.
    fn call(&mut self, name: &Word, terms: &[Term], at: Place) -> Result<Option<VarId>, Mistake> {
        if let Some(feature) = foreign::built_in(&name.text)
            && !self.unit.overloads.contains_key(&name.text)
        {
            return mistake(name.at, feature);
        }
        let values = self.operands(terms)?;
        let (callee, signature) = self.resolve(name, &values)?;
        let result = signature.result.map(|decl| self.temporary(decl.ty));
        let mut args: Vec<Expr> = values.into_iter().map(|value| value.expr).collect();
        let mut targets: Vec<Option<VarId>> = result.into_iter().map(Some).collect();
        for (term, _) in terms.iter().zip(&signature.params).filter(|(_, param)| param.1) {
            targets.push(match &term.kind {
                TermKind::Name(name) => Some(self.named(name, true, term.at)?),
                _ => None,
            });
        }
        for (index, &assigned) in &signature.globals {
            let global = self.frame.globals[index].current;
            args.push(Expr::Var(global));
            targets.extend(assigned.then_some(Some(global)));
        }
        let mut assigned = std::collections::BTreeSet::new();
        if !targets.iter().flatten().all(|target| assigned.insert(target)) {
            return mistake(at, "one variable passed for two by-reference parameters");
        }
        self.emit(StmtKind::Call { callee, args, targets }, at);
        Ok(result)
    }

    fn resolve(&self, name: &Word, values: &[Value]) -> Result<(ProcId, Signature), Mistake> {
        let Some(overloads) = self.unit.overloads.get(&name.text) else {
            return mistake(name.at, format!("a call of the undeclared procedure `{}`", name.text));
        };
        let signatures = overloads.iter().map(|id| (*id, &self.unit.signatures[*id]));
        if let Some(error) = signatures.clone().find_map(|(_, signature)| signature.unreadable.as_ref()) {
            return mistake(
                name.at,
                format!("a call of `{}`, whose declaration has {}", name.text, error.message),
            );
        }
        let mut fitting = signatures.filter(|(_, Signature { params, .. })| {
            params.len() == values.len()
                && values.iter().zip(params).all(|(value, param)| value.fits(param.0.ty))
        });
        match (fitting.next(), fitting.next()) {
            (Some((id, signature)), None) => Ok((id, signature.clone())),
            (Some(_), Some(_)) => {
                mistake(name.at, format!("a call that fits several procedures `{}`", name.text))
            }
            (None, _) => {
                mistake(name.at, format!("a type error: no procedure `{}` takes these arguments", name.text))
            }
        }
    }
}

/// Whether `term` is a variable followed by any number of fields, which can be evaluated twice.
fn is_path(term: &Term) -> bool {
    !term.contains(|kind| !matches!(kind, TermKind::Name(_) | TermKind::Field(..)))
}

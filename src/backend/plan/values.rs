//! Computes products, quotients and choices by statements, so that no target's own operators are used.

use super::Unit;
use super::body::Body;
use crate::backend::terms::{constant, is_boolean, split, typed};
use crate::backend::{Written, refuse};
use crate::ir::{BinOp, Expr, Span, Stmt, StmtKind, Type, VarId};

impl Body<'_, '_> {
    /// An expression with the same value whose integer parts are sums.
    pub fn value(&mut self, expr: &Expr, span: Span) -> Written<Expr> {
        let type_of = |part: &Expr| if let Expr::Var(var) = part { Some(self.vars[*var].ty) } else { None };
        let is_boolean = is_boolean(expr, &type_of);
        let mut inner = |part: &Expr| self.value(part, span).map(Box::new);
        let expr = match expr {
            Expr::Neg(a) => Expr::Neg(inner(a)?),
            Expr::Not(a) => Expr::Not(inner(a)?),
            Expr::Binary(op, a, b) => Expr::Binary(*op, inner(a)?, inner(b)?),
            Expr::Ite(condition, a, b) => Expr::Ite(inner(condition)?, inner(a)?, inner(b)?),
            _ => return Ok(expr.clone()),
        };
        match (&expr, constant(&expr)) {
            _ if is_boolean => Ok(expr),
            (_, Some(value)) => Ok(Expr::Int(value)),
            (Expr::Binary(BinOp::Mul, a, b), _) if constant(a).or(constant(b)).is_some() => {
                let product = self.arbitrary("product", span);
                self.assume(Expr::binary(BinOp::Eq, product.clone(), expr), span);
                Ok(product)
            }
            (Expr::Binary(BinOp::Mul, ..), _) => refuse(span, "a product of two variables"),
            (Expr::Binary(op @ (BinOp::Div | BinOp::Rem | BinOp::FloorDiv | BinOp::FloorRem), a, b), _) => {
                let Some(divisor) = constant(b) else { return refuse(span, "a division by a variable") };
                Ok(self.divide(*op, a, divisor, span))
            }
            _ => Ok(split(&expr).map_or(expr, |parts| self.choose(parts, span))),
        }
    }

    /// Gives each null that is assigned, stored or passed the type of the place that it goes to.
    pub fn type_nulls(&self, stmts: &mut [Stmt]) {
        let (classes, units) = (&self.planner.program.classes, &self.planner.plan.units);
        for stmt in stmts {
            match &mut stmt.kind {
                StmtKind::Assign { target, value } => *value = typed(value, self.vars[*target].ty),
                StmtKind::Store { class, field, value, .. } => {
                    *value = typed(value, classes[*class].fields[*field].ty)
                }
                StmtKind::New { class, fields, .. } => {
                    fields
                        .iter_mut()
                        .zip(&classes[*class].fields)
                        .for_each(|(value, decl)| *value = typed(value, decl.ty));
                }
                StmtKind::Call { callee, args, .. } => {
                    let Unit { params, vars, .. } = &units[*callee];
                    args.iter_mut().zip(params).for_each(|(arg, &param)| *arg = typed(arg, vars[param].ty));
                }
                StmtKind::If { then, otherwise, .. } => {
                    [then, otherwise].into_iter().for_each(|it| self.type_nulls(it))
                }
                _ => {}
            }
        }
    }

    /// The variable that holds an object.
    pub fn object(&mut self, expr: Expr, ty: Type, span: Span) -> Expr {
        if matches!(expr, Expr::Var(_)) {
            return expr;
        }
        let target = self.declare("object", ty);
        self.push(StmtKind::Assign { target, value: expr }, span);
        Expr::Var(target)
    }

    fn choose(&mut self, [condition, a, b]: [Expr; 3], span: Span) -> Expr {
        let target = self.declare("chosen", Type::Int);
        let [then, otherwise] = [a, b].map(|value| vec![super::assign(target, value, span)]);
        self.push(StmtKind::If { condition, then, otherwise }, span);
        Expr::Var(target)
    }

    /// The remainder is smaller than the divisor. It has the sign of the dividend if the quotient is rounded
    /// toward zero, and that of the divisor if it is rounded down.
    fn divide(&mut self, op: BinOp, dividend: &Expr, divisor: i64, span: Span) -> Expr {
        if divisor == 0 {
            return Expr::Int(0);
        }
        let (quotient, remainder) = (self.arbitrary("quotient", span), self.arbitrary("remainder", span));
        let largest = divisor.saturating_abs() - 1;
        let between = |low, high| {
            let at_most = |a, b| Expr::binary(BinOp::Le, a, b);
            Expr::all([
                at_most(Expr::Int(low), remainder.clone()),
                at_most(remainder.clone(), Expr::Int(high)),
            ])
        };
        let is_negative = Expr::binary(BinOp::Lt, dividend.clone(), Expr::Int(0));
        let range = match op {
            BinOp::Div | BinOp::Rem => Expr::any([
                Expr::all([is_negative.clone().negated(), between(0, largest)]),
                Expr::all([is_negative, between(-largest, 0)]),
            ]),
            _ if divisor > 0 => between(0, largest),
            _ => between(-largest, 0),
        };
        let whole = Expr::sum([(quotient.clone(), divisor), (remainder.clone(), 1)], 0);
        self.assume(Expr::all([Expr::binary(BinOp::Eq, dividend.clone(), whole), range]), span);
        if matches!(op, BinOp::Div | BinOp::FloorDiv) { quotient } else { remainder }
    }

    fn arbitrary(&mut self, name: &str, span: Span) -> Expr {
        let target: VarId = self.declare(name, Type::Int);
        self.push(StmtKind::Havoc { target, witness: None }, span);
        Expr::Var(target)
    }

    fn assume(&mut self, condition: Expr, span: Span) {
        self.push(StmtKind::Assume { condition, reason: None }, span);
    }
}

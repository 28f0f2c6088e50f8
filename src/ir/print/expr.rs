//! Prints expressions with no more brackets than they need.

use super::contents::with_stated_kind;
use super::formula::{Level, Printer};
use crate::ir::{BinOp, Expr, MachineOp, Type};

impl Printer<'_> {
    /// The expression, in brackets if it binds less tightly than `level`.
    pub(super) fn at(&self, expr: &Expr, level: Level) -> String {
        let (text, own) = self.bare(expr);
        if own < level { format!("({text})") } else { text }
    }

    /// The same, with the conversion that is needed to use an opaque value as an integer or the reverse.
    pub(super) fn typed(&self, expr: &Expr, ty: Type, level: Level) -> String {
        match (self.type_of(expr), ty) {
            (Type::Opaque, Type::Int) => format!("\\rank({})", self.expr(expr)),
            (Type::Int, Type::Opaque) => format!("\\ranked({})", self.expr(expr)),
            _ => self.at(expr, level),
        }
    }

    fn type_of(&self, expr: &Expr) -> Type {
        use BinOp::{And, Eq, Le, Lt, Max, Min, Or, Same};
        match expr {
            Expr::Null | Expr::Library(_) => Type::Opaque,
            Expr::Var(var) => self.vars.get(*var).map_or(Type::Int, |decl| decl.ty),
            Expr::Logical(logical) => self.logicals[*logical].ty,
            Expr::Bound(index) => self.bound(*index).ty,
            Expr::Apply(application) => application.ty(),
            Expr::Bool(_) | Expr::Not(_) | Expr::Binary(And | Or | Eq | Same | Lt | Le, ..) => Type::Bool,
            Expr::Binary(Min | Max, a, b) | Expr::Ite(_, a, b) => self.common_type(a, b),
            Expr::Int(_) | Expr::Neg(_) | Expr::Binary(..) | Expr::Machine(_) | Expr::Cells(_) => Type::Int,
        }
    }

    fn common_type(&self, a: &Expr, b: &Expr) -> Type {
        match (self.type_of(a), self.type_of(b)) {
            (Type::Opaque, other) | (other, _) => other,
        }
    }

    fn bare(&self, expr: &Expr) -> (String, Level) {
        let primary = |text: String| (text, Level::Primary);
        match expr {
            Expr::Int(n) => (n.to_string(), if *n < 0 { Level::Prefix } else { Level::Primary }),
            Expr::Bool(b) => primary(b.to_string()),
            Expr::Null => primary("null".into()),
            Expr::Var(var) => {
                primary(self.vars.get(*var).map_or_else(|| format!("${}", var.raw()), |v| v.name.clone()))
            }
            Expr::Logical(logical) => primary(self.logicals[*logical].name.clone()),
            Expr::Bound(index) => primary(self.bound(*index).name),
            Expr::Cells(None) => primary("\\cells".into()),
            Expr::Cells(Some(root)) => primary(format!("\\cells({})", self.expr(root))),
            Expr::Apply(application) => self.application(application),
            Expr::Neg(a) => (format!("-{}", self.typed(a, Type::Int, Level::Primary)), Level::Prefix),
            Expr::Not(inner) => match &**inner {
                Expr::Binary(BinOp::Eq | BinOp::Same, a, b) => self.comparison(a, "!=", "!=", b),
                _ => (format!("!{}", self.at(inner, Level::Primary)), Level::Not),
            },
            Expr::Binary(op, a, b) => self.binary(*op, a, b),
            Expr::Ite(c, a, b) => {
                let [a, b] = self.alike(a, b, Level::Or);
                (format!("{} ? {a} : {b}", self.at(c, Level::Or)), Level::Choice)
            }
            Expr::Machine(operation) if operation.op == MachineOp::Narrow => {
                let width = format!("{:?}", operation.width).to_lowercase();
                (format!("({width}) {}", self.at(&operation.operands[0], Level::Primary)), Level::Prefix)
            }
            Expr::Library(call) => {
                let operands: Vec<String> = call.operands.iter().map(|e| self.expr(e)).collect();
                primary(format!("{:?}({})", call.routine, operands.join(", ")))
            }
            Expr::Machine(operation) => {
                let operands: Vec<String> = operation.operands.iter().map(|e| self.expr(e)).collect();
                primary(format!("{:?}.{:?}({})", operation.width, operation.op, operands.join(", ")))
            }
        }
    }

    fn binary(&self, op: BinOp, a: &Expr, b: &Expr) -> (String, Level) {
        let int = |e: &Expr, level| self.typed(e, Type::Int, level);
        let product =
            |sign| (format!("{} {sign} {}", int(a, Level::Product), int(b, Level::Prefix)), Level::Product);
        let call = |name, [a, b]: [String; 2]| (format!("{name}({a}, {b})"), Level::Primary);
        match op {
            BinOp::Add | BinOp::Sub => {
                let opposite = without_minus(b);
                let sign = if (op == BinOp::Add) == opposite.is_none() { '+' } else { '-' };
                let b = int(opposite.as_ref().unwrap_or(b), Level::Product);
                (format!("{} {sign} {b}", int(a, Level::Sum)), Level::Sum)
            }
            BinOp::Mul => product('*'),
            BinOp::Div => product('/'),
            BinOp::Rem => product('%'),
            BinOp::FloorDiv => call("floorDiv", [a, b].map(|e| int(e, Level::Choice))),
            BinOp::FloorRem => call("floorMod", [a, b].map(|e| int(e, Level::Choice))),
            BinOp::Min => call("min", self.alike(a, b, Level::Choice)),
            BinOp::Max => call("max", self.alike(a, b, Level::Choice)),
            BinOp::Eq | BinOp::Same => self.comparison(a, "==", "==", b),
            BinOp::Lt => self.comparison(a, "<", ">", b),
            BinOp::Le => self.comparison(a, "<=", ">=", b),
            BinOp::And => (format!("{} && {}", self.at(a, Level::And), self.at(b, Level::And)), Level::And),
            BinOp::Or => match a {
                Expr::Not(guard) => {
                    (format!("{} ==> {}", self.at(guard, Level::Or), self.at(b, Level::Or)), Level::Choice)
                }
                _ => (format!("{} || {}", self.at(a, Level::Or), self.at(b, Level::Or)), Level::Or),
            },
        }
    }

    /// A comparison, turned round if that puts a constant on the right.
    fn comparison(&self, a: &Expr, sign: &str, mirrored: &str, b: &Expr) -> (String, Level) {
        let constant = |e: &Expr| matches!(e, Expr::Int(_) | Expr::Bool(_) | Expr::Null);
        let a = if b.has_open_kind() { &with_stated_kind(a) } else { a };
        let [left, right] = self.alike(a, b, Level::Sum);
        let turned = constant(a) && !constant(b);
        (
            if turned { format!("{right} {mirrored} {left}") } else { format!("{left} {sign} {right}") },
            Level::Compare,
        )
    }

    /// Two operands that must have the same type.
    fn alike(&self, a: &Expr, b: &Expr, level: Level) -> [String; 2] {
        let ty = self.common_type(a, b);
        [a, b].map(|e| self.typed(e, ty, level))
    }
}

/// The negation of an expression that starts with a minus sign.
fn without_minus(expr: &Expr) -> Option<Expr> {
    match expr {
        Expr::Int(n) if *n < 0 => n.checked_neg().map(Expr::Int),
        Expr::Neg(inner) => Some((**inner).clone()),
        Expr::Binary(BinOp::Mul, a, b) => Some(Expr::binary(BinOp::Mul, without_minus(a)?, (**b).clone())),
        _ => None,
    }
}

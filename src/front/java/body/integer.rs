//! Lowers the operations on integers. Operands have been promoted to the width that is passed with them.

use super::{Body, Value};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::ir::{BinOp, Expr, Fault, MachineOp, Operation, StmtKind, Width};

/// The operation that a binary operator of Java stands for, unless it compares.
pub fn operator(symbol: &str) -> Option<MachineOp> {
    Some(match symbol {
        "+" => MachineOp::Add,
        "-" => MachineOp::Sub,
        "*" => MachineOp::Mul,
        "/" => MachineOp::Div,
        "%" => MachineOp::Rem,
        "&" => MachineOp::And,
        "|" => MachineOp::Or,
        "^" => MachineOp::Xor,
        "<<" => MachineOp::ShiftLeft,
        ">>" => MachineOp::ShiftRight,
        ">>>" => MachineOp::ShiftRightUnsigned,
        _ => return None,
    })
}

/// `-a`.
pub fn negated(a: Expr, width: Width) -> Expr {
    exact(MachineOp::Negate, width, vec![a])
}

/// `~a`, which cannot overflow.
pub fn complement(a: Expr) -> Expr {
    folded(BinOp::Sub, Expr::Int(-1), a)
}

/// `Math.abs(a)`, which is negative for the least value. `a` is written twice, so it should be atomic.
pub fn absolute(a: Expr, width: Width) -> Expr {
    // A call is no constant expression, so even for a constant this is an overflow, which only strict proofs see.
    let opposite = Operation { op: MachineOp::Negate, width, operands: vec![a.clone()] };
    Expr::binary(BinOp::Max, a, Expr::Machine(Box::new(opposite)))
}

/// A cast between two integer types.
pub fn cast(a: Expr, from: Width, to: Width) -> Expr {
    if from.fits_in(to) { a } else { exact(MachineOp::Narrow, to, vec![a]) }
}

/// What a run takes for `a.compareTo(b)`, if the class of the two is not known.
pub fn compared(a: Expr, b: Expr) -> Expr {
    let operation = Operation { op: MachineOp::Compare, width: Width::Int, operands: vec![a, b] };
    Expr::Machine(Box::new(operation))
}

/// A mathematical operation, or its value if both operands are constants.
pub fn folded(op: BinOp, a: Expr, b: Expr) -> Expr {
    if let (Expr::Int(x), Expr::Int(y)) = (&a, &b)
        && let Some(value) = op.apply(*x, *y)
    {
        return Expr::Int(value);
    }
    Expr::binary(op, a, b)
}

/// The operation as a JVM does it, or its value if it needs no variable.
fn exact(op: MachineOp, width: Width, operands: Vec<Expr>) -> Expr {
    let expr = Expr::Machine(Box::new(Operation { op, width, operands }));
    expr.evaluate(&|_| None).map_or(expr, Expr::Int)
}

/// 2 to the power of `distance`, if that fits in 64 bits.
fn power(distance: u32) -> Option<Expr> {
    2i64.checked_pow(distance).map(Expr::Int)
}

fn choice(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::Ite(Box::new(condition), Box::new(then), Box::new(otherwise))
}

impl Body<'_> {
    /// `a op b`, for an operator of two operands. The width of a shift is that of `a`.
    pub(super) fn integer(&mut self, node: &Syntax, op: MachineOp, a: Expr, b: Expr, width: Width) -> Expr {
        use MachineOp::{Add, And, Div, FloorDiv, FloorRem, Mul, Rem, Sub};
        use MachineOp::{ShiftLeft, ShiftRight, ShiftRightUnsigned};
        match (op, &a, &b) {
            (Div | Rem | FloorDiv | FloorRem, ..) => self.divide(node, op, a, b, width),
            (Add | Sub, ..) | (Mul, Expr::Int(_), _) | (Mul, _, Expr::Int(_)) => exact(op, width, vec![a, b]),
            (_, Expr::Int(_), Expr::Int(_)) => exact(op, width, vec![a, b]),
            (ShiftLeft | ShiftRight | ShiftRightUnsigned, _, &Expr::Int(count)) => {
                self.shift(node, op, a, width.distance(count), width)
            }
            (And, value, &Expr::Int(mask)) | (And, &Expr::Int(mask), value) if is_low_mask(mask) => {
                Expr::binary(BinOp::FloorRem, value.clone(), Expr::Int(mask + 1))
            }
            _ => self.nonlinear(node, op, a, b, width),
        }
    }

    fn divide(&mut self, node: &Syntax, op: MachineOp, a: Expr, b: Expr, width: Width) -> Expr {
        let b = self.atomic(node, Value::integer(b, width)).expr;
        let is_zero = Expr::binary(BinOp::Eq, b.clone(), Expr::Int(0));
        self.emit_when(node, is_zero, StmtKind::Fail(Fault::DivisionByZero));
        match b {
            Expr::Int(_) => exact(op, width, vec![a, b]),
            _ => self.nonlinear(node, op, a, b, width),
        }
    }

    /// A shift by a constant. A proof sees a product or a quotient wherever that is the result.
    fn shift(&mut self, node: &Syntax, op: MachineOp, a: Expr, distance: u32, width: Width) -> Expr {
        let count = Expr::Int(distance.into());
        if distance == 0 {
            return a;
        }
        let Some(power) = power(distance) else { return self.nonlinear(node, op, a, count, width) };
        if op == MachineOp::ShiftRight {
            return folded(BinOp::FloorDiv, a, power);
        }
        let a = self.atomic(node, Value::integer(a, width)).expr;
        let unknown = self.nonlinear(node, op, a.clone(), count, width);
        let at_most = |x, y| Expr::binary(BinOp::Le, x, y);
        if op == MachineOp::ShiftLeft {
            let (low, high) = width.range();
            let keeps_bits = Expr::all([
                at_most(Expr::Int(low >> distance), a.clone()),
                at_most(a.clone(), Expr::Int(high >> distance)),
            ]);
            return choice(keeps_bits, Expr::binary(BinOp::Mul, power, a), unknown);
        }
        // The sign bit of a negative value becomes an ordinary bit, so the result is positive.
        let positive = Expr::binary(BinOp::Max, unknown, Expr::Int(1));
        choice(at_most(Expr::Int(0), a.clone()), Expr::binary(BinOp::FloorDiv, a, power), positive)
    }

    /// A value of which a proof knows nothing, and which a run computes.
    fn nonlinear(&mut self, node: &Syntax, op: MachineOp, a: Expr, b: Expr, width: Width) -> Expr {
        match exact(op, width, vec![a, b]) {
            constant @ Expr::Int(_) => constant,
            witness => self.unknown(node, Repr::Int(width), Some(witness)).expr,
        }
    }
}

/// Whether `mask` is one less than a power of two that fits in 64 bits.
fn is_low_mask(mask: i64) -> bool {
    (0..i64::MAX).contains(&mask) && mask & (mask + 1) == 0
}

//! Floating-point numbers. A proof knows nothing of them, and only the runs of a task compute them.

use super::computed::result_of;
use super::{Body, Value, integer};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::ir::{Expr, Precision, Routine, Width};
use crate::jdk;

impl Body<'_> {
    pub(super) fn real_literal(&mut self, node: &Syntax, number: f64, repr: Repr) -> Value {
        self.computed(node, repr, Routine::Literal(jdk::of_real(number)).of([]))
    }

    /// An operator with one or two operands of this precision.
    pub(super) fn real_operator(
        &mut self,
        node: &Syntax,
        op: &str,
        precision: Precision,
        operands: Vec<Expr>,
    ) -> Value {
        let params = vec!["double"; operands.len()].join(",");
        let result = result_of(&format!("{op}({params})"), operands);
        match precision {
            _ if matches!(op, "==" | "!=" | "<" | "<=" | ">" | ">=") => {
                self.computed(node, Repr::Bool, result)
            }
            Precision::Single => self.round_to_float(node, result),
            Precision::Double => self.computed(node, Repr::Float(precision), result),
        }
    }

    pub(super) fn round_to_float(&mut self, node: &Syntax, number: Expr) -> Value {
        self.computed(node, Repr::Float(Precision::Single), result_of("(float)(double)", [number]))
    }

    pub(super) fn integer_to_real(&mut self, node: &Syntax, number: Expr, precision: Precision) -> Value {
        let cast = if precision == Precision::Single { "(float)(long)" } else { "(double)(long)" };
        self.computed(node, Repr::Float(precision), result_of(cast, [number]))
    }

    /// A cast to a type narrower than `int` goes through `int`.
    pub(super) fn real_to_integer(&mut self, node: &Syntax, number: Expr, width: Width) -> Value {
        let (cast, wide) =
            if width == Width::Long { ("(long)(double)", width) } else { ("(int)(double)", Width::Int) };
        let whole = self.computed(node, Repr::Int(wide), result_of(cast, [number]));
        Value::integer(integer::cast(whole.expr, wide, width), width)
    }
}

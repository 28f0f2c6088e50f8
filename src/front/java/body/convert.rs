//! Conversions and casts. That Java allows each has been settled; this is what it does to the value.

use super::{Body, Lowered, Value, integer, unsupported};
use crate::front::boxing;
use crate::front::java::containers::stock;
use crate::front::java::late::Trait;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Cast, Meaning, Primitive, Ty, Typed};
use crate::ir::{BinOp, Expr, Precision, StmtKind, Width};

pub const WELL_TYPED: &str = "no unchecked cast or raw type gives a generic value the wrong class";
const COMPARABLE: &str = "a generic value from outside that is cast to `Comparable` is one";

impl Body<'_> {
    /// Converts as an assignment does.
    pub(super) fn convert(&mut self, node: &Syntax, value: Value, to: &Repr) -> Lowered<Value> {
        self.loader.mixing.note_conversion(&value.repr, to);
        if to.is_item() {
            self.loader.note_generic_use(&value.repr);
        }
        let expr = match (&value.repr, to) {
            (Repr::Int(_), Repr::Int(_)) | (Repr::Null, Repr::Cell(_) | Repr::Builder) => value.expr,
            (Repr::Caught, _) | (_, Repr::Caught) => return self.refuse_use(node, &value.repr, to),
            (from, to) if from == to => value.expr,
            (&Repr::Cell(from), &Repr::Cell(to)) if self.loader.lineage(from).contains(&to) => value.expr,
            (Repr::Bool, to) if to.is_opaque() && *to != Repr::Builder => {
                let choice =
                    [value.expr, boxing::boxed(Expr::Int(1)), boxing::boxed(Expr::Int(0))].map(Box::new);
                let [condition, yes, no] = choice;
                Expr::Ite(condition, yes, no)
            }
            (Repr::Other(ty), Repr::Bool) if self.loader.unboxed(ty) == Some(Primitive::Bool) => {
                let value = self.atomic(node, value);
                self.check_not_null(node, &value);
                self.assume_constant(node, &value, 2);
                Expr::binary(BinOp::Eq, value.expr, boxing::boxed(Expr::Int(1)))
            }
            (Repr::Null, Repr::Array(_) | Repr::Container(..)) => value.expr,
            (from @ Repr::Container(_, own), Repr::Container(_, wanted))
                if self.loader.are_like_containers(from, to)
                    && stock::is_below(&self.loader.show(own), &self.loader.show(wanted)) =>
            {
                value.expr
            }
            (from, to) if self.loader.are_like_arrays(from, to) => value.expr,
            (Repr::Float(Precision::Single), Repr::Float(_)) => value.expr,
            (Repr::Int(_) | Repr::Boxed(_), &Repr::Float(precision)) => {
                let number = self.convert(node, value, &Repr::Int(Width::Long))?;
                self.integer_to_real(node, number.expr, precision).expr
            }
            // No run knows the number in such a box.
            (Repr::Float(_), to) if to.is_opaque() && *to != Repr::Builder => {
                self.some_object(node, to.clone()).expr
            }
            (Repr::Other(ty), Repr::Float(_)) if self.loader.unboxed(ty).is_some() => {
                let value = self.atomic(node, value);
                self.check_not_null(node, &value);
                self.some_object(node, to.clone()).expr
            }
            (Repr::Boxed(_), Repr::Int(_)) => boxing::number_in(&value.expr).unwrap_or_else(|| {
                let value = self.atomic(node, value);
                self.check_not_null(node, &value);
                boxing::unboxed(value.expr)
            }),
            (Repr::Int(_), to) if to.is_opaque() => boxing::boxed(self.atomic(node, value).expr),
            // An opaque value keeps its place in the order of `compareTo`, and a builder does not.
            (Repr::Builder, _) | (_, Repr::Builder) => return self.refuse_use(node, &value.repr, to),
            (from, to) if from.is_opaque() && to.is_opaque() => {
                if from.is_item() && !to.is_item() {
                    self.assuming(WELL_TYPED);
                }
                value.expr
            }
            (from, to) => return self.refuse_use(node, from, to),
        };
        Ok(Value { expr, repr: to.clone() })
    }

    pub(super) fn refuse_use<T>(&mut self, node: &Syntax, from: &Repr, to: &Repr) -> Lowered<T> {
        self.loader.note_erasure(from, to);
        unsupported(node, format!("using {} as {}", self.loader.describe(from), self.loader.describe(to)))
    }

    /// How a member is represented that is `declared` with one type and `seen` here with another. A cell can
    /// pass through a type parameter only if that stands for its class.
    pub(super) fn instantiated(&mut self, node: &Syntax, declared: &Ty, seen: &Ty) -> Lowered<Repr> {
        let (own, here) = (self.loader.repr(declared), self.loader.repr(seen));
        self.passed_through(node, own, here).inspect_err(|_| self.loader.note_arguments(declared, seen))
    }

    fn passed_through(&mut self, node: &Syntax, declared: Repr, seen: Repr) -> Lowered<Repr> {
        match (&declared, &seen) {
            _ if declared == seen => {}
            // The type parameter stands for a supertype of all its arguments.
            (&Repr::Cell(above), &Repr::Cell(class)) if self.loader.lineage(class).contains(&above) => {
                self.assuming(WELL_TYPED)
            }
            _ if self.loader.are_like_arrays(&declared, &seen) => {}
            _ if self.loader.are_like_containers(&declared, &seen) => {}
            (Repr::Array(_) | Repr::Container(..), _) | (_, Repr::Array(_) | Repr::Container(..)) => {
                return self.refuse_use(node, &seen, &declared);
            }
            (_, Repr::Cell(_) | Repr::Builder) => return self.refuse_use(node, &seen, &Repr::ANY),
            (Repr::Cell(_) | Repr::Builder, _) => return self.refuse_use(node, &declared, &seen),
            (Repr::Item(_), seen) => {
                self.loader.note_generic_use(seen);
                if !seen.is_item() {
                    self.assuming(WELL_TYPED);
                }
            }
            _ => {}
        }
        Ok(seen)
    }

    pub(super) fn cast(&mut self, node: &Syntax, typed: &Typed) -> Lowered<Value> {
        let value = self.value(node.get("value"))?;
        let repr = self.loader.repr(&typed.ty);
        match typed.meaning {
            Meaning::Cast(Cast::Safe) => {}
            Meaning::Cast(Cast::Checked)
                if matches!((&value.repr, &repr), (Repr::Cell(_), Repr::Cell(_))) =>
            {
                return self.checked_cast(node, value, repr);
            }
            Meaning::Cast(Cast::Checked)
                if self.loader.is_task && value.repr.is_item() && repr == Repr::Str =>
            {
                return Ok(self.cast_to_string(node, value));
            }
            Meaning::Cast(Cast::Checked)
                if matches!(value.repr, Repr::Item(Ty::Variable(_)))
                    && self.loader.is_named(&typed.ty, "java.lang.Comparable")
                    && !self.loader.is_task =>
            {
                if self.loader.program_has(Trait::Incomparable) {
                    return unsupported(
                        node,
                        "a cast to `Comparable`, in a program whose generic values need not be",
                    );
                }
                self.assuming(COMPARABLE);
            }
            // The type arguments of a cell say nothing of the cell itself.
            Meaning::Cast(Cast::Unchecked) if matches!(repr, Repr::Cell(_)) => {}
            Meaning::Cast(Cast::Unchecked) if !matches!(repr, Repr::Container(..)) => {
                self.trust_cast(node, &repr)?
            }
            _ => {
                self.loader.note_mismatch(&value.repr, &repr);
                return unsupported(node, format!("a cast to {}", self.loader.describe(&repr)));
            }
        }
        self.narrow(node, value, &repr)
    }

    /// An unchecked cast. If it is wrong, a JVM throws at some later use of the value. A program that goes on from
    /// there would not do what a run does, so that counts as a guess.
    fn trust_cast(&mut self, node: &Syntax, to: &Repr) -> Lowered<()> {
        self.assuming(WELL_TYPED);
        if !matches!(to, Repr::Array(_)) && self.loader.program_has(Trait::CaughtCast) {
            if self.loader.is_task {
                return unsupported(node, "an unchecked cast, in a task that catches `ClassCastException`");
            }
            let condition = self.unknown(node, Repr::Bool, None).expr;
            self.emit(node, StmtKind::Assume { condition, reason: None });
        }
        Ok(())
    }

    /// Converts as a cast does: an integer that does not fit wraps round.
    pub(super) fn narrow(&mut self, node: &Syntax, value: Value, to: &Repr) -> Lowered<Value> {
        let value = match (&value.repr, to.width()) {
            (Repr::Float(_), Some(width)) => self.real_to_integer(node, value.expr, width),
            (Repr::Float(Precision::Double), None) if *to == Repr::Float(Precision::Single) => {
                self.round_to_float(node, value.expr)
            }
            (Repr::Int(from), Some(width)) => Value::integer(integer::cast(value.expr, *from, width), width),
            _ => value,
        };
        self.convert(node, value, to)
    }
}

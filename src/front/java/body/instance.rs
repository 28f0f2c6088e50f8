//! Tests of an object's class: `instanceof`, and the casts that a JVM checks.

use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::declarations::Declarator;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Answer, Ty};
use crate::ir::{Expr, Fault, StmtKind};

impl Body<'_> {
    pub(super) fn instance_test(&mut self, node: &Syntax) -> Lowered<Value> {
        let written = node.get("right");
        let (own, ty) = (self.typed(node.get("left"))?.ty, self.attribution.tested(written)?);
        let (value, repr) = (self.value(node.get("left"))?, self.loader.repr(&ty));
        let value = self.atomic(node, value);
        // The type of a generic value is only taken for granted.
        let is_certain =
            !matches!(own, Ty::Variable(_)) && self.loader.is_erased_subtype(&own, &ty) == Answer::Yes;
        let test = match (&value.repr, &repr) {
            (Repr::Null, _) => Expr::Bool(false),
            (Repr::Cell(_), _) if is_certain => is_null(&value).negated(),
            (Repr::Cell(_), Repr::Cell(_)) => self.is_instance(node, &value, &repr)?,
            (Repr::Str | Repr::Boxed(_) | Repr::Builder, _) if is_certain => is_null(&value).negated(),
            (from, to) if from.is_opaque() && to.is_opaque() => {
                let is_so = if self.loader.is_object(&ty) {
                    Value::boolean(Expr::Bool(true))
                } else {
                    self.unknown(node, Repr::Bool, None)
                };
                Expr::all([is_null(&value).negated(), is_so.expr])
            }
            (from, to) => {
                self.loader.note_mismatch(from, to);
                let [from, to] = [from, to].map(|repr| self.loader.describe(repr));
                return unsupported(node, format!("`instanceof` between {from} and {to}"));
            }
        };
        if node.optional("name").is_some() {
            let bound = match (&value.repr, &repr) {
                (Repr::Cell(_), Repr::Cell(_)) => value.expr,
                _ => self.convert(node, value, &repr)?.expr,
            };
            let target = self.declare_written(&Declarator::new(written, node), repr);
            self.emit_when(node, test.clone(), StmtKind::Assign { target, value: bound });
        }
        Ok(Value::boolean(test))
    }

    /// Whether `cell`, which is atomic, is not null and is of the class of `repr`.
    fn is_instance(&mut self, node: &Syntax, cell: &Value, repr: &Repr) -> Lowered<Expr> {
        let [Some(of), Some(class)] = [&cell.repr, repr].map(|repr| self.loader.ir_type(repr).class()) else {
            return unsupported(node, "this test of a class");
        };
        let object = cell.expr.clone();
        let (stmts, value) = self.apart(|body| {
            Ok(body.produce(node, Repr::Bool, |target| StmtKind::InstanceOf { target, object, of, class }))
        })?;
        let no = Operand::ready(node, Value::boolean(Expr::Bool(false)));
        Ok(self.either(node, is_null(cell), no, Operand { node, stmts, value })?.expr)
    }

    pub(super) fn checked_cast(&mut self, node: &Syntax, cell: Value, repr: Repr) -> Lowered<Value> {
        let cell = self.atomic(node, cell);
        let fits = Expr::any([is_null(&cell), self.is_instance(node, &cell, &repr)?]);
        self.emit_when(node, fits.negated(), StmtKind::Fail(Fault::Throw("ClassCastException".into())));
        Ok(Value { expr: cell.expr, repr })
    }
}

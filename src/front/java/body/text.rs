//! Turning values into text. The text itself is not modelled, but making it may run code of the program.

use super::call::Binding;
use super::class::NOT_OVERRIDDEN;
use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::TypeId;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::ir::StmtKind;

pub const ITEMS: &str = "`toString` and `equals` of generic values neither fail, return null nor touch a cell, and no value equals null";

impl Body<'_> {
    pub(super) fn concatenate(&mut self, left: Operand, right: Operand) -> Lowered<()> {
        let node = left.node;
        self.out.extend(left.stmts);
        let (calls, ()) = self.apart(|body| body.show(Operand::ready(node, left.value)))?;
        // Compilers differ on whether `toString` runs before the next operand is evaluated.
        if !calls.is_empty() && !right.stmts.is_empty() {
            return unsupported(node, "an implicit `toString` before an operand with effects");
        }
        self.out.extend(calls);
        self.show(right)
    }

    pub(super) fn show(&mut self, operand: Operand) -> Lowered<()> {
        self.stringify(operand, false)
    }

    /// Evaluates the operand and turns it into text, which calls the `toString` of a program's class. For
    /// `print`, which is `strict`, that must not return null.
    pub(super) fn stringify(&mut self, Operand { node, stmts, value }: Operand, strict: bool) -> Lowered<()> {
        self.out.extend(stmts);
        match &value.repr {
            Repr::Cell(class) => return self.stringify_cell(node, *class, value, strict),
            Repr::Item(_) => self.assuming(ITEMS),
            Repr::Caught => self.inspect(node, &value),
            Repr::Other(Ty::Class(class, _)) if self.loader.is_plain_enum(*class) => {}
            Repr::Container(_, ty)
                if ty
                    .parts()
                    .iter()
                    .all(|it| self.loader.is_string(it) || self.loader.unboxed(it).is_some()) =>
            {
                self.assuming(super::container::STANDARD);
            }
            Repr::Array(_) | Repr::Container(..) => return self.refuse_text(node, &value),
            Repr::Other(ty) if self.loader.unboxed(ty).is_none() => return self.refuse_text(node, &value),
            _ => {}
        }
        Ok(())
    }

    fn refuse_text(&self, node: &Syntax, value: &Value) -> Lowered<()> {
        unsupported(node, format!("the implicit `toString` of {}", self.loader.describe(&value.repr)))
    }

    fn stringify_cell(&mut self, node: &Syntax, class: TypeId, value: Value, strict: bool) -> Lowered<()> {
        let own = self.loader.method_without_parameters(class, "toString");
        if self.loader.types[class].is_interface() {
            return self.refuse_text(node, &value);
        }
        let Some(method) = own.filter(|&method| !self.loader.is_library(self.loader.methods[method].owner))
        else {
            // That of `Object` calls `hashCode`, and does nothing else.
            for name in ["toString", "hashCode"] {
                let found = self.loader.method_without_parameters(class, name);
                let is_standard = found.is_some_and(|id| {
                    self.loader.types[self.loader.methods[id].owner].qualified == "java.lang.Object"
                });
                if !is_standard || self.loader.is_overridden(class, name) {
                    return self.refuse_text(node, &value);
                }
            }
            if self.loader.is_open_class(class) {
                self.assuming(NOT_OVERRIDDEN);
            }
            return Ok(());
        };
        let result = self.loader.signature(method).result.clone();
        let (then, ()) = self.apart(|body| {
            let text = body.invoke(node, method, Binding::Usual(&[]), &result, vec![value.clone()])?;
            if strict {
                body.check_not_null(node, &text);
            } else {
                body.redirect(&text.expr, None);
            }
            Ok(())
        })?;
        self.emit(node, StmtKind::If { condition: is_null(&value).negated(), then, otherwise: Vec::new() });
        Ok(())
    }
}

//! Turning values into text. Only the runs of a task know the text, but making it may run code of the program.

use super::call::Binding;
use super::class::NOT_OVERRIDDEN;
use super::computed::result_of;
use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::boxing;
use crate::front::java::TypeId;
use crate::front::java::late::Trait;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::ir::{Expr, Precision, Routine, Stmt, StmtKind, Width};
use crate::jdk;

pub const ITEMS: &str = "`toString` and `equals` of generic values neither fail, return null nor touch a cell, and no value equals null";

/// Whether the statements do more than make literals.
fn have_effects(stmts: &[Stmt]) -> bool {
    stmts.iter().any(|stmt| match &stmt.kind {
        StmtKind::Havoc { witness: Some(Expr::Library(call)), .. } => {
            !matches!(call.routine, Routine::Literal(_))
        }
        _ => true,
    })
}

impl Body<'_> {
    /// A string constant, whose text may not have been worked out.
    pub(super) fn text_literal(&mut self, node: &Syntax, units: Option<&[u16]>, repr: Repr) -> Value {
        let word = if self.loader.is_task { units.and_then(jdk::of_text) } else { None };
        self.computed(node, repr, word.map_or(Routine::Guess, Routine::Literal).of([]))
    }

    /// What a run of a task takes for `String.valueOf(value)`.
    pub(super) fn text_of(&self, value: &Value) -> Expr {
        let of = |param: &str, expr| result_of(&format!("String.valueOf({param})"), [expr]);
        let number = |width, expr| of(if width == Width::Char { "char" } else { "long" }, expr);
        let unless_null =
            |text| Expr::Ite(is_null(value).into(), of("Object", Expr::Null).into(), Box::new(text));
        let expr = value.expr.clone();
        match value.repr {
            Repr::Bool => of("boolean", expr),
            Repr::Int(width) => number(width, expr),
            Repr::Float(Precision::Single) => of("float", expr),
            Repr::Float(Precision::Double) => of("double", expr),
            Repr::Str | Repr::Null | Repr::Item(_) => of("Object", expr),
            Repr::Boxed(width) => unless_null(number(width, boxing::unboxed(expr))),
            Repr::Builder => unless_null(Routine::ReadBuilder.of([expr])),
            _ => Routine::Guess.of([]),
        }
    }

    /// A cast that a JVM tests. A run of a task knows that a string passes, and a proof only that null does.
    pub(super) fn cast_to_string(&mut self, node: &Syntax, object: Value) -> Value {
        let object = self.atomic(node, object);
        let witness = result_of("String.equals(Object)", [object.expr.clone(), object.expr.clone()]);
        let is_string = self.computed(node, Repr::Bool, witness).expr;
        self.throw_when(node, Expr::any([is_null(&object), is_string]).negated(), "ClassCastException");
        Value { expr: object.expr, repr: Repr::Str }
    }

    /// The string `left + right`.
    pub(super) fn joined(&mut self, node: &Syntax, left: Operand, right: Operand) -> Lowered<Value> {
        let runs_code = [&left, &right].iter().any(|side| matches!(side.value.repr, Repr::Cell(_)));
        // Compilers differ on whether the text of a builder is read before the next operand is evaluated.
        let is_unclear = left.value.repr == Repr::Builder && have_effects(&right.stmts);
        if !self.loader.is_task || runs_code || is_unclear {
            self.concatenate(left, right)?;
            return Ok(self.some_object(node, Repr::Str));
        }
        let (first, second) = (left.node, right.node);
        let (a, b) = self.pair(left, right);
        let witness = result_of("String.concat(String)", [self.text_of(&a), self.text_of(&b)]);
        self.show(Operand::ready(first, a))?;
        self.show(Operand::ready(second, b))?;
        Ok(self.computed(node, Repr::Str, witness))
    }

    pub(super) fn concatenate(&mut self, left: Operand, right: Operand) -> Lowered<()> {
        let node = left.node;
        self.out.extend(left.stmts);
        let (calls, ()) = self.apart(|body| body.show(Operand::ready(node, left.value)))?;
        // Compilers differ on whether `toString` runs before the next operand is evaluated.
        if !calls.is_empty() && have_effects(&right.stmts) {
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
            Repr::Item(_) if self.loader.program_has(Trait::EnumText) => {
                return unsupported(node, "the `toString` of a generic value, which may be that of an enum");
            }
            Repr::Item(_) => self.assuming(ITEMS),
            Repr::Caught => self.inspect(node, &value),
            Repr::Other(Ty::Class(class, _))
                if self.loader.types[*class].is_enum() && !self.loader.has_own_text(*class) => {}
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
                if !is_standard || self.loader.is_ever_overridden(class, name) {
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

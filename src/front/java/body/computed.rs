//! Calls of the methods that [`jdk`] describes. A proof sees how each can throw, and next to nothing of its result.

use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Ty};
use crate::ir::{BinOp, Expr, MachineOp, Operation, ProcKind, Routine, StmtKind, Type, Width};
use crate::jdk::{self, Method, OnNull, Throws};

const LENGTH: &str = "String.length()";

/// What a run computes for a method or operator.
pub fn result_of(signature: &str, operands: impl IntoIterator<Item = Expr>) -> Expr {
    jdk::find(signature).map_or(Routine::Guess, |method| Routine::Result(method.signature)).of(operands)
}

impl Body<'_> {
    /// A value of which a proof knows only that it is not null. Outside a task, runs know no more.
    pub(super) fn computed(&mut self, node: &Syntax, repr: Repr, witness: Expr) -> Value {
        let witness = if self.loader.is_task { Some(witness) } else { None };
        if repr.is_opaque() {
            self.object_like(node, repr, witness)
        } else {
            self.unknown(node, repr, witness)
        }
    }

    /// Such as `indexOf(String,int)`.
    pub(super) fn signature_of(&self, call: &Call) -> String {
        let params: Vec<String> = call.params.iter().map(|param| self.loader.show(param)).collect();
        format!("{}({})", self.loader.methods[call.method].name, params.join(","))
    }

    /// A call of a method or constructor of the library. It is `None` if that is not one of these.
    pub(super) fn call_computed(
        &mut self,
        node: &Syntax,
        call: &Call,
        result: &Ty,
    ) -> Lowered<Option<Value>> {
        let callee = self.loader.methods[call.method].clone();
        let class = self.loader.types[callee.owner].name.clone();
        if !self.loader.is_library(callee.owner) {
            return Ok(None);
        }
        if class == "StringBuilder" || class == "StringBuffer" {
            return self.call_on_builder(node, call, result);
        }
        let signature = format!("{class}.{}", self.signature_of(call));
        let method = match (jdk::find(&signature), callee.name.as_str()) {
            // These take any object, so what they do depends on the argument.
            _ if signature.ends_with("(Object)") => return Ok(None),
            // Outside a task the order of strings is that of their ranks, and no run has their characters.
            (_, "compareTo" | "toCharArray") if !self.loader.is_task => return Ok(None),
            (Some(method), _) => method,
            (None, _) => return Ok(None),
        };
        let object = match (callee.kind, self.receiver_of(node, callee.kind)?) {
            (ProcKind::Instance, Some(object)) if object.repr == Repr::Str => Some(object),
            (ProcKind::Instance, _) => return unsupported(node, format!("this call of `{}`", callee.name)),
            _ => None,
        };
        let values = self.evaluate_operands(node, call, object)?;
        let operands = self.checked_operands(node, method, callee.kind, values)?;
        self.throw_as(node, method, &operands);
        let repr = self.loader.repr(result);
        self.result_as(node, method, operands, repr).map(Some)
    }

    pub(super) fn receiver_of(&mut self, node: &Syntax, kind: ProcKind) -> Lowered<Option<Value>> {
        if kind == ProcKind::Constructor { Ok(None) } else { self.receiver(node) }
    }

    /// The object and the arguments, each as an atomic value.
    pub(super) fn evaluate_operands(
        &mut self,
        node: &Syntax,
        call: &Call,
        object: Option<Value>,
    ) -> Lowered<Vec<Value>> {
        let mut operands = Vec::from_iter(object.map(|value| Operand::ready(node, value)));
        for (arg, param) in node.get("arguments").parts().zip(&call.params) {
            let operand = self.operand(arg)?;
            let repr = match &operand.value.repr {
                _ if !self.loader.is_named(param, "java.lang.CharSequence") => self.loader.repr(param),
                Repr::Str | Repr::Null => Repr::Str,
                _ => return unsupported(arg, "a `CharSequence` that is not known to be a `String`"),
            };
            operands.push(self.coerced(operand, &repr)?);
        }
        Ok(self.sequence(operands).into_iter().map(|value| self.atomic(node, value)).collect())
    }

    /// Tests the operands for null, and puts the elements of an array in its place.
    pub(super) fn checked_operands(
        &mut self,
        node: &Syntax,
        method: &Method,
        kind: ProcKind,
        values: Vec<Value>,
    ) -> Lowered<Vec<Expr>> {
        let mut operands = Vec::new();
        for (position, value) in values.into_iter().enumerate() {
            let is_object = position == 0 && kind == ProcKind::Instance;
            match (&value.repr, method.on_null) {
                (Repr::Array(_), _) => {
                    let array = self.array(node, value)?;
                    operands.push(self.elements(node, &array));
                    continue;
                }
                (repr, _) if repr.is_primitive() => {}
                (Repr::Other(_), _) => return unsupported(node, "an array whose elements are not modelled"),
                (_, on_null) if is_object || on_null == OnNull::Throws => self.check_not_null(node, &value),
                (_, OnNull::Unclear) => {
                    let what =
                        StmtKind::Unsupported(format!("null as an argument of `{}`", method.signature));
                    self.emit_when(node, is_null(&value), what);
                }
                _ => {}
            }
            operands.push(value.expr);
        }
        Ok(operands)
    }

    /// The length of a string, or of the present text of a builder. Only the first is the same each time.
    fn length_of(&mut self, node: &Syntax, text: &Expr) -> Expr {
        let int = Repr::Int(Width::Int);
        if let Expr::Library(_) = text {
            let length = self.computed(node, int, result_of(LENGTH, [text.clone()])).expr;
            return Expr::binary(BinOp::Max, length, Expr::Int(0));
        }
        let length = Operation { op: MachineOp::Length, width: Width::Int, operands: vec![text.clone()] };
        self.unknown(node, int, Some(Expr::Machine(Box::new(length)))).expr
    }

    /// Throws where the method does.
    pub(super) fn throw_as(&mut self, node: &Syntax, method: &Method, operands: &[Expr]) {
        match method.throws {
            Throws::Never => {}
            Throws::Outside(condition) => {
                let length = self.length_of(node, &operands[0]);
                self.throw_when(node, condition(operands, &length), jdk::OUT_OF_TEXT);
            }
            Throws::When(class, _) => {
                let witness = Routine::Throws(method.signature).of(operands.to_vec());
                let throws = self.computed(node, Repr::Bool, witness).expr;
                self.throw_when(node, throws, class);
            }
        }
    }

    pub(super) fn result_as(
        &mut self,
        node: &Syntax,
        method: &Method,
        operands: Vec<Expr>,
        repr: Repr,
    ) -> Lowered<Value> {
        if let LENGTH | "String.isEmpty()" = method.signature {
            let length = self.length_of(node, &operands[0]);
            let expr =
                if repr == Repr::Bool { Expr::binary(BinOp::Eq, length, Expr::Int(0)) } else { length };
            return Ok(Value { expr, repr });
        }
        let witness = Routine::Result(method.signature).of(operands);
        if !matches!(repr, Repr::Array(_) | Repr::Other(_)) {
            let Value { expr, repr } = self.computed(node, repr, witness);
            let bounded = |least| Expr::binary(BinOp::Max, expr.clone(), Expr::Int(least));
            return Ok(Value { expr: method.least.map_or(expr.clone(), bounded), repr });
        }
        let kind = self.array_kind(node, &repr)?;
        let target = self.temporary_of(Type::Collection(kind.of));
        self.emit(node, StmtKind::Havoc { target, witness: Some(witness) });
        Ok(self.allocate_array(node, &kind, Expr::Var(target)))
    }
}

//! Calls of the program's own methods and constructors.

use super::class::NOT_OVERRIDDEN;
use super::emit::Operand;
use super::{Body, Lowered, Value, invalid, unsupported};
use crate::front::java::repr::{Repr, default_value};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Meaning, Ty};
use crate::front::java::{MethodId, TypeId};
use crate::ir::{Expr, ProcKind, StmtKind};

impl Body<'_> {
    /// What a call or `new` means, and the type of its value.
    fn callee(&mut self, node: &Syntax) -> Lowered<(Call, Ty)> {
        let typed = self.typed(node)?;
        let Meaning::Call(call) = typed.meaning else { return unsupported(node, "this call") };
        let method = &self.loader.methods[call.method];
        if call.spread && self.loader.is_library(method.owner) {
            return unsupported(
                node,
                format!("a call of `{}` with a variable number of arguments", method.name),
            );
        }
        self.refuse_rewritten(node, method.owner)?;
        Ok((call, typed.ty))
    }

    pub(super) fn call(&mut self, node: &Syntax) -> Lowered<Value> {
        if let Some(value) = self.call_on_array(node)? {
            return Ok(value);
        }
        let (call, result) = self.callee(node)?;
        let method = self.loader.methods[call.method].clone();
        if self.loader.is_library(method.owner) {
            return self.call_library(node, &call, &result);
        }
        let written = self.receiver(node)?;
        let object = match (method.kind, written, call.holder) {
            (ProcKind::Static, ..) => None,
            (_, Some(object), _) => Some(object),
            (_, None, Some(holder)) => Some(self.enclosing_object(node, holder)?),
            (_, None, None) => return invalid(node, format!("`{}` is not static", method.name)),
        };
        if let Some(object) = object.as_ref().filter(|object| object.repr != Repr::Cell(method.owner)) {
            return self.refuse_call_on(node, &object.repr, &method.name);
        }
        let values = self.pass(node, &call, object)?;
        // Java looks at the object only when all arguments have been evaluated.
        if method.kind != ProcKind::Static && call.holder.is_none() {
            self.check_not_null(node, &values[0]);
        }
        self.invoke(node, call.method, &result, values)
    }

    /// Evaluates what stands before the dot, if that is a value. Java does so for a static method too.
    pub(super) fn receiver(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        match node.optional("object") {
            Some(object) if self.attribution.is_value(object) => self.value(object).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn refuse_call_on<T>(&self, node: &Syntax, receiver: &Repr, name: &str) -> Lowered<T> {
        match receiver {
            Repr::Cell(_) => unsupported(node, format!("the inherited method `{name}`")),
            _ => unsupported(node, format!("a call of `{name}` on {}", self.loader.describe(receiver))),
        }
    }

    /// Evaluates the arguments in order, each converted to its parameter's type, after `first`.
    pub(super) fn pass(&mut self, node: &Syntax, call: &Call, first: Option<Value>) -> Lowered<Vec<Value>> {
        let mut operands = Vec::from_iter(first.map(|value| Operand::ready(node, value)));
        let signature = self.loader.signature(call.method);
        let fixed = signature.params.len() - usize::from(call.spread);
        for (index, arg) in node.get("arguments").parts().enumerate().take(fixed) {
            let repr = self.instantiated(arg, &signature.params[index], &call.params[index])?;
            let operand = self.operand(arg)?;
            operands.push(self.coerced(operand, &repr)?);
        }
        if call.spread {
            operands.push(self.gathered(node, call, &signature.params[fixed], fixed)?);
        }
        Ok(self.sequence(operands))
    }

    /// Calls `method`, whose result has the type `result` here.
    pub(super) fn invoke(
        &mut self,
        node: &Syntax,
        method: MethodId,
        result: &Ty,
        values: Vec<Value>,
    ) -> Lowered<Value> {
        let callee = self.loader.methods[method].clone();
        if callee.kind == ProcKind::Instance && !callee.node.has_modifier("private") {
            if self.loader.is_overridden(callee.owner, &callee.name) {
                return unsupported(node, format!("a call of `{}`, which a subclass overrides", callee.name));
            }
            if self.loader.is_open_method(method) {
                self.assuming(NOT_OVERRIDDEN);
            }
        }
        // Lombok's test stands in the callee. Made here, it costs the callee's own proof only an assumption.
        for (param, value) in callee.params.iter().rev().zip(values.iter().rev()) {
            if !value.repr.is_primitive() && self.loader.is_checked_for_null(&callee, param) {
                self.check_not_null(node, value);
            }
        }
        let declared = self.loader.signature(method).result.clone();
        let repr = self.instantiated(node, &declared, result)?;
        let callee = self.loader.proc_id(method);
        let args = values.into_iter().map(|value| value.expr).collect();
        if repr == Repr::Void {
            self.emit(node, StmtKind::Call { callee, args, targets: Vec::new() });
            return Ok(Value::VOID);
        }
        Ok(self.produce(node, repr, |target| StmtKind::Call { callee, args, targets: vec![Some(target)] }))
    }

    /// `this(...)` in a constructor.
    pub(super) fn delegate(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        let (call, _) = self.callee(node)?;
        let this = self.enclosing_object(node, class)?;
        let values = self.pass(node, &call, Some(this))?;
        self.invoke(node, call.method, &Ty::Void, values).map(drop)
    }

    /// `new`. The cell is allocated after the arguments are evaluated, which no program can tell from Java's order.
    pub(super) fn create(&mut self, node: &Syntax) -> Lowered<Value> {
        let (call, ty) = self.callee(node)?;
        let repr = self.loader.repr(&ty);
        let Repr::Cell(declared) = repr else { return self.create_library(node, repr) };
        self.refuse_unknown_initialisers(node, declared)?;
        let mut values = self.pass(node, &call, None)?;

        let class = self.loader.class_id(declared);
        let mut fields: Vec<Expr> =
            self.loader.program.classes[class].fields.iter().map(|field| default_value(field.ty)).collect();
        let decl = &self.loader.types[declared];
        if let (Some(field), Some(outer)) = (decl.outer_field, decl.outer) {
            if call.holder != Some(outer) {
                return unsupported(node, "an inner class that is inherited");
            }
            fields[field.index()] = self.enclosing_object(node, outer)?.expr;
        }
        let cell = self.produce(node, repr, |target| StmtKind::New { target, class, fields });
        self.assume_initialised(declared);
        if !self.loader.is_empty_constructor(call.method) {
            values.insert(0, cell.clone());
            self.invoke(node, call.method, &Ty::Void, values)?;
        }
        Ok(cell)
    }
}

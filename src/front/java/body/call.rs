//! Calls of the program's own methods and constructors.

use super::class::NOT_OVERRIDDEN;
use super::emit::Operand;
use super::{Body, Lowered, Value, invalid, unsupported};
use crate::front::java::MethodId;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Meaning, Ty};
use crate::ir::{Expr, ProcKind, StmtKind};

/// How a call finds its callee.
#[derive(Clone, Copy)]
pub enum Binding<'t> {
    /// By the class of the object, if it has one. The parameters have these types at the call.
    Usual(&'t [Ty]),
    /// Through `super`: it is the method that is named.
    Super,
    /// Through `I.super`, or on a constant of an enum: the same, but the method belongs to no class of cells.
    Exact,
}

impl Body<'_> {
    /// What a call or `new` means, and the type of its value.
    pub(super) fn callee(&mut self, node: &Syntax) -> Lowered<(Call, Ty)> {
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
        let special = [
            Self::call_on_array,
            Self::call_to_print,
            Self::call_on_cursor,
            Self::call_on_container,
            Self::call_of_enum,
        ];
        for lower in special {
            if let Some(value) = lower(self, node)? {
                return Ok(value);
            }
        }
        let (call, result) = self.callee(node)?;
        if self.loader.is_outside_callback(call.method) {
            return self.call_back(node, &call, &result);
        }
        if let Some(value) = self.inherited_equals(node, &call)? {
            return Ok(value);
        }
        let method = self.loader.methods[call.method].clone();
        let mut is_dispatched =
            self.loader.types[method.owner].has_cells && method.kind == ProcKind::Instance;
        if self.loader.is_root(method.owner) {
            let is_on_cell = self.is_call_on_cell(node);
            self.loader.findings.wants_objects |= is_on_cell;
            is_dispatched &= is_on_cell;
        }
        if self.loader.is_library(method.owner) && !is_dispatched {
            return self.call_library(node, &call, &result);
        }
        if self.loader.is_of_verifier(call.method, "assume") {
            let condition = Expr::all(self.pass(node, &call, None)?.into_iter().map(|value| value.expr));
            self.emit(node, StmtKind::Assume { condition, reason: None });
            return Ok(Value::VOID);
        }
        let written = self.receiver(node)?;
        let object = match (method.kind, written, call.holder) {
            (ProcKind::Static, ..) => None,
            (_, Some(object), _) => Some(object),
            (_, None, Some(holder)) => Some(self.enclosing_object(node, holder)?),
            (_, None, None) => return invalid(node, format!("`{}` is not static", method.name)),
        };
        if let Some(object) =
            object.as_ref().filter(|object| !is_dispatched || !matches!(object.repr, Repr::Cell(_)))
        {
            return self.refuse_call_on(node, &object.repr, &method.name);
        }
        let values = self.pass(node, &call, object)?;
        // Java looks at the object only when all arguments have been evaluated.
        if method.kind == ProcKind::Static {
            self.initialise(node, method.owner)?;
        } else if call.holder.is_none() {
            self.check_not_null(node, &values[0]);
        }
        let binding = match node.of_kind("super") {
            Some(keyword) if keyword.role() == "object" => Binding::Super,
            Some(_) => Binding::Exact,
            None => Binding::Usual(&call.params),
        };
        self.invoke(node, call.method, binding, &result, values)
    }

    /// Whether the object of a call of an instance method is a cell, be it written or not.
    pub(super) fn is_call_on_cell(&mut self, node: &Syntax) -> bool {
        match (node.optional("object"), self.typed(node).map(|typed| typed.meaning)) {
            (Some(object), _) => {
                self.typed(object).is_ok_and(|typed| matches!(self.loader.repr(&typed.ty), Repr::Cell(_)))
            }
            (None, Ok(Meaning::Call(Call { holder: Some(class), .. }))) => self.loader.types[class].has_cells,
            _ => false,
        }
    }

    /// A call without arguments that the code does not spell out.
    pub(super) fn call_implicitly(
        &mut self,
        node: &Syntax,
        object: &Value,
        call: &Call,
        result: &Ty,
    ) -> Lowered<Value> {
        let method = self.loader.methods[call.method].clone();
        if !matches!(object.repr, Repr::Cell(_)) || !self.loader.types[method.owner].has_cells {
            return self.refuse_call_on(node, &object.repr, &method.name);
        }
        self.refuse_rewritten(node, method.owner)?;
        self.check_not_null(node, object);
        self.invoke(node, call.method, Binding::Usual(&[]), result, vec![object.clone()])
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
            let repr = self.at_call(arg, call.method, &signature.params[index], &call.params[index])?;
            let operand = self.operand(arg)?;
            operands.push(self.coerced(operand, &repr)?);
        }
        if call.spread {
            operands.push(self.gathered(node, call, &signature.params[fixed], fixed)?);
        }
        Ok(self.sequence(operands))
    }

    /// How a parameter or result is represented that `method` has `declared` with one type, and that is `seen` here with
    /// another. An abstract method has no code of its own, so cells can pass through its type parameters.
    fn at_call(&mut self, node: &Syntax, method: MethodId, declared: &Ty, seen: &Ty) -> Lowered<Repr> {
        let repr = self.loader.repr(seen);
        let is_dispatched = self.loader.is_dispatched(method);
        if is_dispatched
            && matches!(
                (self.loader.repr(declared), &repr),
                (Repr::Item(_), Repr::Cell(_) | Repr::Array(_) | Repr::Container(..))
            )
        {
            return Ok(repr);
        }
        self.instantiated(node, declared, seen)
    }

    /// Calls `method`, whose result has the type `result` here.
    pub(super) fn invoke(
        &mut self,
        node: &Syntax,
        method: MethodId,
        binding: Binding,
        result: &Ty,
        values: Vec<Value>,
    ) -> Lowered<Value> {
        let callee = self.loader.methods[method].clone();
        if callee.kind == ProcKind::Constructor && self.loader.is_library(callee.owner) {
            return unsupported(
                node,
                format!("this constructor of `{}`", self.loader.types[callee.owner].name),
            );
        }
        // Lombok's test stands in the callee. Made here, it costs the callee's own proof only an assumption.
        for (param, value) in callee.params.iter().rev().zip(values.iter().rev()) {
            if !value.repr.is_primitive() && self.loader.is_checked_for_null(&callee, param) {
                self.check_not_null(node, value);
            }
        }
        let declared = self.loader.signature(method).result.clone();
        // A raw argument makes the type of the result raw, and leaves the collection as it is.
        let is_erased = *result != declared
            && *result == self.loader.erasure(&declared)
            && self.loader.container_family(&declared).is_some()
            && !declared.contains(&|part| matches!(part, Ty::Variable(_)));
        let repr = self.at_call(node, method, &declared, if is_erased { &declared } else { result })?;
        let is_virtual = callee.kind == ProcKind::Instance && !callee.node.has_modifier("private");
        let callee = match binding {
            Binding::Usual(params) if self.loader.is_dispatched(method) => {
                self.loader.dispatcher(method, params, result)
            }
            Binding::Usual(_) => {
                if is_virtual {
                    self.loader.dispatch.note_call(method);
                }
                if is_virtual && self.loader.is_open_method(method) && !self.loader.is_task {
                    self.assuming(NOT_OVERRIDDEN);
                }
                self.loader.proc_id(method)
            }
            // A default method that a superclass inherits may be overridden by another that it inherits too.
            Binding::Super if self.loader.is_dispatched(method) => {
                return unsupported(node, "a call of a default method through `super`");
            }
            Binding::Exact => self.loader.proc_id(method),
            Binding::Super => {
                let proc = self.loader.proc_id(method);
                self.loader.dispatch.note_direct_call(node.span, proc);
                proc
            }
        };
        let args = values.into_iter().map(|value| value.expr).collect();
        if repr == Repr::Void {
            self.emit(node, StmtKind::Call { callee, args, targets: Vec::new() });
            return Ok(Value::VOID);
        }
        Ok(self.produce(node, repr, |target| StmtKind::Call { callee, args, targets: vec![Some(target)] }))
    }
}

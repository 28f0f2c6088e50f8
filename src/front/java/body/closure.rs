//! Objects that capture variables: lambdas, method references, and those of local and anonymous classes.

use std::rc::Rc;

use super::assign::Place;
use super::call::Binding;
use super::emit::Operand;
use super::{Body, Lowered, Translated, Value, unsupported};
use crate::front::Diagnostic;
use crate::front::java::late::Trait;
use crate::front::java::local::{Captured, Local};
use crate::front::java::repr::{Repr, default_value};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Lambda, Meaning, Ty, Typed, lambda_parameters};
use crate::front::java::{Loader, MethodId, TypeId};
use crate::ir::{Expr, ProcKind, Procedure, StmtKind, VarId};

const UNSHARED: &str = "no formula tells two objects of one lambda apart, which a JVM may share";
const FROM_OUTSIDE: &str = "a comparator or callback that is given from outside returns, and touches no cell";

/// The procedure of a lambda or method reference. It is translated as if it stood in the code around it.
pub fn translate_lambda(loader: &mut Loader, id: MethodId, local: &Local) -> Result<Translated, Diagnostic> {
    let method = loader.methods[id].clone();
    let class = loader.class_id(method.owner);
    let mut body = Body::new(loader, local.site);
    let closure = body.variable("this", Repr::Cell(method.owner), String::new());
    let mut params = vec![closure];
    if let Some((lambda, attribution)) = &local.lambda {
        body.attribution = (**attribution).clone();
        let written = lambda_parameters(&method.node);
        for (index, ty) in lambda.params.iter().enumerate() {
            let (repr, shown) = (body.loader.repr(ty), body.loader.show(ty));
            let name = written.get(index).map_or(&method.params[index].name, |it| &it.name);
            params.push(body.declare(name, repr, shown));
            body.locals.extend(written.get(index).map(|it| (it.at, params[index + 1])));
        }
        if lambda.result != Ty::Void {
            let repr = body.loader.repr(&lambda.result);
            body.result = Some(body.variable("\\result", repr, String::new()));
        }
        body.guarded(&method.node, |body| {
            let object = body.load_captured(&method.node, method.owner, closure, |_| true);
            match &lambda.referred {
                Some(referred) => body.call_referred(&method.node, referred, object, &params[1..]),
                None => body.lambda_body(method.node.get("body"), object),
            }
        })?;
    }
    let heading = Procedure::new(method.name, Some(class), ProcKind::Instance, method.node.span);
    Ok(body.finish(Procedure { params, is_derived: true, ..heading }))
}

impl Body<'_> {
    /// Gives a variable to each that the object in `holder` has captured and that is `wanted`. The result is that of
    /// the object which has no name.
    pub(super) fn load_captured(
        &mut self,
        node: &Syntax,
        owner: TypeId,
        holder: VarId,
        wanted: impl Fn(&str) -> bool,
    ) -> Option<VarId> {
        let class = self.loader.class_id(owner);
        let Local { captured, first_field, .. } = self.loader.types[owner].local.clone()?;
        let mut object = None;
        for (index, Captured { name, at, ty }) in captured.iter().enumerate().filter(|it| wanted(&it.1.name))
        {
            let repr = self.loader.repr(ty);
            let is_hidden = self.scope.iter().any(|variable| variable.name == *name);
            let target = if is_hidden {
                self.variable(name, repr, String::new())
            } else {
                self.declare(name, repr, String::new())
            };
            self.emit(
                node,
                StmtKind::Load { target, object: Expr::Var(holder), class, field: first_field + index },
            );
            match at {
                Some(at) => drop(self.locals.insert(*at, target)),
                None => object = Some(target),
            }
        }
        object
    }

    fn lambda_body(&mut self, code: &Syntax, this: Option<VarId>) -> Lowered<()> {
        self.this = this;
        self.boxes = super::identity::Boxes::of(code);
        match self.result {
            _ if code.kind == "block" => self.statements(code),
            Some(result) => {
                let value = self.value_as(code, &self.reprs[result].clone())?;
                self.assign(code, result, value.expr);
                Ok(())
            }
            None => self.effect(code),
        }
    }

    fn call_referred(
        &mut self,
        node: &Syntax,
        (call, result): &(Call, Ty),
        object: Option<VarId>,
        params: &[VarId],
    ) -> Lowered<()> {
        let method = self.loader.methods[call.method].clone();
        let is_static = method.kind == ProcKind::Static;
        if self.loader.is_library(method.owner) || !is_static && !self.loader.types[method.owner].has_cells {
            return unsupported(node, format!("a reference to the method `{}`", method.name));
        }
        self.refuse_rewritten(node, method.owner)?;
        let mut given =
            object.iter().chain(params).map(|&var| self.load(node, &Place::Local(var))).collect::<Vec<_>>();
        let args = given.split_off(usize::from(method.kind == ProcKind::Instance));
        let declared = self.loader.signature(call.method);
        for ((arg, declared), seen) in args.into_iter().zip(&declared.params).zip(&call.params) {
            let repr = self.instantiated(node, declared, seen)?;
            given.push(self.convert(node, arg, &repr)?);
        }
        let value = match (method.kind, given.first()) {
            (ProcKind::Constructor, _) if self.loader.types[method.owner].local.is_none() => {
                self.refuse_unknown_initialisers(node, method.owner)?;
                self.initialise(node, method.owner)?;
                self.instantiate(node, method.owner, call, given)?
            }
            (ProcKind::Static, _) => {
                self.initialise(node, method.owner)?;
                self.invoke(node, call.method, Binding::Usual(&call.params), result, given)?
            }
            (ProcKind::Instance, Some(receiver @ Value { repr: Repr::Cell(_), .. })) => {
                self.check_not_null(node, receiver);
                self.invoke(node, call.method, Binding::Usual(&call.params), result, given)?
            }
            _ => return unsupported(node, format!("this reference to `{}`", method.name)),
        };
        if let Some(target) = self.result {
            let value = self.convert(node, value, &self.reprs[target].clone())?;
            self.assign(node, target, value.expr);
        }
        Ok(())
    }

    pub(super) fn create_lambda(&mut self, node: &Syntax, typed: &Typed) -> Lowered<Value> {
        let (Meaning::Lambda(lambda), &Ty::Class(interface, _)) = (&typed.meaning, &typed.ty) else {
            return unsupported(node, "this lambda");
        };
        self.loader.note_implementation(interface);
        if !self.loader.types[interface].has_cells {
            return unsupported(
                node,
                format!("a lambda for `{}`, whose objects are opaque", self.loader.show(&typed.ty)),
            );
        }
        let mut local = Local::new(self.site, Some(typed.ty.clone()));
        let object = self.captured_object(node, lambda, &mut local)?;
        if local.captured.is_empty() {
            self.assuming(UNSHARED);
        }
        local.lambda = Some((lambda.clone(), Rc::new(self.attribution.clone())));
        let declared = self.loader.declare_local(node, local);
        self.refuse_unknown_initialisation(node, declared)?;
        let class = self.loader.class_id(declared);
        let fields = self.captured_values(node, declared, object)?;
        Ok(self.produce(node, Repr::Cell(interface), |target| StmtKind::New { target, class, fields }))
    }

    /// Finds what a lambda captures, and evaluates the object among that: `this`, or the receiver of a reference.
    fn captured_object(
        &mut self,
        node: &Syntax,
        lambda: &Lambda,
        local: &mut Local,
    ) -> Lowered<Option<Value>> {
        let (object, ty) = if lambda.referred.is_some() {
            let before = &node.children[0];
            if !self.attribution.is_value(before) {
                return Ok(None);
            }
            let object = self.value(before)?;
            self.check_not_null(node, &object);
            (object, self.typed(before)?.ty)
        } else {
            let (uses_this, Some(class)) = (self.find_captured(node, &mut local.captured), self.site.class)
            else {
                return Ok(None);
            };
            if !uses_this || self.this.is_none() {
                return Ok(None);
            }
            (self.enclosing_object(node, class)?, self.loader.own_type(class))
        };
        local.captured.push(Captured { name: "self$".into(), at: None, ty });
        Ok(Some(object))
    }

    /// Adds the variables around a lambda that it names, and says whether it needs `this`.
    fn find_captured(&self, lambda: &Syntax, captured: &mut Vec<Captured>) -> bool {
        let mut uses_this = false;
        let mut add = |found: Captured| {
            if found.at.is_some_and(|at| self.locals.contains_key(&at))
                && captured.iter().all(|it| it.at != found.at)
            {
                captured.push(found);
            }
        };
        lambda.walk(&mut |part| {
            uses_this |= matches!(part.kind, "this" | "super");
            let Ok(Typed { ty, constant: None, meaning }) = self.attribution.of(part) else { return };
            if let (Ty::Class(class, _), "object_creation_expression") = (&ty, part.kind) {
                let decl = &self.loader.types[*class];
                uses_this |= decl.inner;
                decl.local.iter().flat_map(|it| &it.captured).cloned().for_each(&mut add);
            }
            match meaning {
                Meaning::Local(at) => {
                    add(Captured { name: part.unbracketed().text().into(), at: Some(at), ty })
                }
                Meaning::Field(used) => {
                    uses_this |= used.holder.is_some() && self.loader.field(used.field).id.is_some()
                }
                Meaning::Call(call) => {
                    uses_this |=
                        call.holder.is_some() && self.loader.methods[call.method].kind != ProcKind::Static
                }
                _ => {}
            }
        });
        uses_this
    }

    /// The values of the fields in which an object of `class` keeps what it captures.
    pub(super) fn captured_values(
        &mut self,
        node: &Syntax,
        class: TypeId,
        object: Option<Value>,
    ) -> Lowered<Vec<Expr>> {
        let captured =
            self.loader.types[class].local.iter().flat_map(|it| it.captured.clone()).collect::<Vec<_>>();
        let mut values = Vec::new();
        for Captured { at, ty, .. } in captured {
            let variable = at.and_then(|at| self.locals.get(&at).copied());
            let value = match (variable, at, &object) {
                (Some(var), ..) => self.load(node, &Place::Local(var)),
                (None, None, Some(object)) => object.clone(),
                _ => return unsupported(node, "a class that captures a variable which is not at hand here"),
            };
            let repr = self.loader.repr(&ty);
            values.push(self.convert(node, value, &repr)?.expr);
        }
        Ok(values)
    }

    /// The values with which the fields of a new object start.
    pub(super) fn blank_fields(&mut self, node: &Syntax, declared: TypeId) -> Lowered<Vec<Expr>> {
        let class = self.loader.class_id(declared);
        let mut fields: Vec<Expr> =
            self.loader.program.classes[class].fields.iter().map(|field| default_value(field.ty)).collect();
        for owner in self.loader.superclasses(declared) {
            let Some(first) = self.loader.types[owner].local.as_ref().map(|local| local.first_field.index())
            else {
                continue;
            };
            let values = self.captured_values(node, owner, None)?;
            fields.splice(first..first + values.len(), values);
        }
        Ok(fields)
    }

    /// `new T(...) {...}`: the constructor of `T` runs first, and then the class's own initialisers.
    pub(super) fn create_anonymous(&mut self, node: &Syntax) -> Lowered<Value> {
        let Typed { ty, meaning, .. } = self.typed(node)?;
        let declared = match self.loader.repr(&ty) {
            Repr::Cell(class) if self.loader.local_types.get(&node.span) == Some(&class) => class,
            _ => return unsupported(node, "an anonymous class whose supertype is not certain"),
        };
        let chain = self.loader.superclasses(declared);
        let mut call = if let Meaning::Call(call) = meaning { Some(call) } else { None };
        self.refuse_unknown_initialisers(node, declared)?;
        if let (Some(_), Some(&parent)) = (&call, chain.get(1)) {
            if !self.loader.types[parent].has_cells {
                return unsupported(node, "the constructor of a superclass that is not at hand");
            }
            self.refuse_unknown_initialisers(node, parent)?;
            // The constructor of a `PrintWriter` only keeps the stream, and calls no method of the new object.
            let args: Vec<_> = node.get("arguments").parts().collect();
            if self.loader.is_library(parent)
                && matches!(args[..], [stream] if self.is_standard_stream(stream))
            {
                call = None;
            }
        }
        self.initialise(node, declared)?;
        let mut values = call.as_ref().map_or(Ok(Vec::new()), |call| self.pass(node, call, None))?;
        let (class, mut fields) = (self.loader.class_id(declared), self.blank_fields(node, declared)?);
        if chain[1..].iter().any(|&above| self.loader.types[above].outer_field.is_some()) {
            return unsupported(node, "an inner class that is inherited");
        }
        if let (Some(field), Some(around)) = (self.loader.types[declared].outer_field, self.site.class) {
            fields[field.index()] = self.enclosing_cell(node, around)?;
        }
        let cell = self.produce(node, Repr::Cell(declared), |target| StmtKind::New { target, class, fields });
        self.assume_initialised(declared);
        if let Some(call) = call.filter(|call| !self.loader.is_empty_constructor(call.method)) {
            values.insert(0, cell.clone());
            self.invoke(node, call.method, Binding::Super, &Ty::Void, values)?;
        }
        let own = self.loader.types[declared].constructors[0];
        if !self.loader.is_empty_constructor(own) {
            self.invoke(node, own, Binding::Usual(&[]), &Ty::Void, vec![cell.clone()])?;
        }
        // A copy keeps the variable that gets the value from being assigned before the object is complete.
        Ok(self.copy(node, cell))
    }

    /// A call of a comparator or callback that is none of the program's.
    pub(super) fn call_back(&mut self, node: &Syntax, call: &Call, result: &Ty) -> Lowered<Value> {
        let interface = self.loader.types[self.loader.methods[call.method].owner].qualified.clone();
        if self.loader.program_has(Trait::EnumBelow(interface)) {
            return unsupported(node, "a call of a callback, in a program where that may be an enum");
        }
        let repr = self.loader.repr(result);
        let receiver =
            self.receiver(node)?.filter(|it| it.repr.is_opaque() && !repr.is_cell() && repr != Repr::Builder);
        let Some(receiver) = receiver else {
            return unsupported(node, "this call of a callback that is given from outside");
        };
        let mut operands = vec![Operand::ready(node, receiver)];
        for (arg, param) in node.get("arguments").parts().zip(&call.params) {
            let (operand, wanted) = (self.operand(arg)?, self.loader.repr(param));
            operands.push(if wanted.is_primitive() { self.coerced(operand, &wanted)? } else { operand });
        }
        let values = self.sequence(operands);
        self.check_not_null(node, &values[0]);
        self.assuming(FROM_OUTSIDE);
        Ok(if repr == Repr::Void { Value::VOID } else { self.unknown(node, repr, None) })
    }
}

//! Calls of methods and constructors (JLS 15.9, 15.12).

use super::name::{Qualifier, is_qualified_super};
use super::{Attributor, Call, Meaning, Target, Typed};
use crate::front::java::TypeId;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::members::Overloads;
use crate::front::java::typing::overload::{Argument, Chosen, Invocation, NoChoice};
use crate::front::java::typing::{Answer, Settled, Ty, invalid, not_sure};
use crate::ir::ProcKind;

/// The methods that a call may mean.
struct Callees {
    overloads: Overloads,
    /// The type in which they were found.
    receiver: Ty,
    holder: Option<TypeId>,
    /// How messages name them.
    name: String,
}

impl Attributor<'_> {
    pub(super) fn call(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let name = node.get("name").text();
        if is_qualified_super(node) {
            return self.default_method(node, target);
        }
        if let Some(constants) = self.enum_values(node) {
            return Ok(constants);
        }
        let callees = match node.optional("object") {
            Some(object) => {
                self.qualifier(object).and_then(|qualifier| self.qualified(node, qualifier, name))
            }
            None => self.unqualified(node, name),
        };
        let args = self.arguments(node);
        if name == "clone"
            && args.as_ref().is_ok_and(Vec::is_empty)
            && let Some(Ok(Typed { ty: ty @ Ty::Array(_), .. })) =
                node.optional("object").map(|it| self.found.of(it))
        {
            return Ok(Typed { ty, constant: None, meaning: Meaning::ArrayClone });
        }
        let mut typed = self.resolve_call(node, callees?, &args?, target)?;
        // Its type argument depends on the receiver.
        if name == "getClass" && node.get("arguments").parts().next().is_none() {
            typed.ty = typed.ty.replace(&|part| matches!(part, Ty::Extends(_)).then_some(Ty::Unsure));
        }
        Ok(typed)
    }

    /// `I.super.m(...)`, where the interface itself has the body of `m`.
    fn default_method(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let doubt = || not_sure(node, "`super` after the name of a type");
        let args = self.arguments(node);
        let (Qualifier::Class(interface), Some(class)) =
            (self.qualifier(node.get("object"))?, self.site.class)
        else {
            return doubt();
        };
        let receiver = self.loader.as_supertype(&self.loader.own_type(class), interface);
        let Some(receiver) = receiver.filter(|_| self.loader.types[interface].is_interface()) else {
            return doubt();
        };
        let name = node.get("name").text();
        let overloads = self.loader.member_methods(interface, name);
        let callees = Callees { overloads, receiver, holder: Some(class), name: name.into() };
        let typed = self.resolve_call(node, callees, &args?, target)?;
        let Meaning::Call(call) = &typed.meaning else { return doubt() };
        let method = &self.loader.methods[call.method];
        if method.owner == interface && method.node.optional("body").is_some() { Ok(typed) } else { doubt() }
    }

    /// `E.values()` of an enum, or `values()` in its own code.
    fn enum_values(&mut self, node: &Syntax) -> Option<Typed> {
        if node.get("name").text() != "values" || node.get("arguments").parts().next().is_some() {
            return None;
        }
        let class = match node.optional("object") {
            Some(object) if object.dotted().is_none() => return None,
            Some(object) => match self.qualifier(object) {
                Ok(Qualifier::Class(class)) => class,
                _ => return None,
            },
            None => self.site.class?,
        };
        let ty = Ty::Class(class, [].into()).in_arrays(1);
        self.loader.types[class].is_enum().then_some(Typed {
            ty,
            constant: None,
            meaning: Meaning::EnumValues(class),
        })
    }

    /// A call without arguments that the code does not spell out, and the type of its result.
    pub(super) fn implicit_call(&mut self, node: &Syntax, receiver: Ty, name: &str) -> Settled<(Call, Ty)> {
        let mut overloads = Overloads::default();
        if let Ty::Class(class, _) = receiver {
            overloads = self.loader.member_methods(class, name);
        }
        let invocation = Invocation {
            site: self.site,
            receiver: &receiver,
            args: &[],
            type_args: &[],
            diamond: false,
            target: Target::None,
            is_on_super: false,
        };
        match self.loader.choose(&overloads, &invocation) {
            Ok(Chosen { method, params, result, alone, spread: false }) => {
                Ok((Call { method, holder: None, params, spread: false, alone }, result))
            }
            _ => not_sure(node, format!("a call of `{name}` on {}", self.show(&receiver))),
        }
    }

    /// For each argument, the types that have to fit its parameter.
    fn arguments(&mut self, node: &Syntax) -> Settled<Vec<Vec<Argument>>> {
        let args = || node.get("arguments").parts();
        for arg in args() {
            let _ = self.value(arg, Target::Open);
        }
        args().map(|arg| self.argument_types(arg)).collect()
    }

    fn qualified(&mut self, node: &Syntax, qualifier: Qualifier, name: &str) -> Settled<Callees> {
        let receiver = match qualifier {
            Qualifier::Value(object) => object.ty,
            Qualifier::Class(class) => Ty::Class(class, [].into()),
            Qualifier::Outside(_) => {
                let class = node.get("object").dotted().unwrap_or_default();
                return self.outside(node, format!("a call of `{class}.{name}`"));
            }
        };
        let mut overloads = Overloads::default();
        for bound in self.loader.upper_bounds(&receiver) {
            match bound {
                Ty::Class(class, _) => overloads.add(self.loader.member_methods(class, name)),
                Ty::Primitive(_) => {}
                _ => overloads.incomplete = true,
            }
        }
        let shown = self.show(&receiver);
        match (overloads.methods.is_empty(), overloads.incomplete) {
            (true, false) => invalid(node.get("name"), format!("{shown} has no method `{name}`")),
            (true, true) if self.found.is_value(node.get("object")) => {
                not_sure(node, format!("a call of `{name}` on {shown}"))
            }
            (true, true) => not_sure(node, format!("a call of `{}.{name}`", self.loader.show(&receiver))),
            _ => Ok(Callees { overloads, receiver, holder: None, name: name.into() }),
        }
    }

    /// The search ends at the innermost class that has a method of the name, whatever its parameters.
    fn unqualified(&mut self, node: &Syntax, name: &str) -> Settled<Callees> {
        for class in self.loader.enclosing(self.site.class) {
            let overloads = self.loader.member_methods(class, name);
            if overloads.incomplete || !overloads.methods.is_empty() {
                let receiver = self.loader.own_type(class);
                return Ok(Callees { overloads, receiver, holder: Some(class), name: name.into() });
            }
        }
        for wildcard in [false, true] {
            let imports = self.static_imports(name, wildcard);
            let mut overloads = Overloads { methods: Vec::new(), incomplete: imports.foreign };
            for &class in &imports.classes {
                overloads.add(self.loader.member_methods(class, name));
            }
            overloads.methods.retain(|&id| self.loader.methods[id].kind == ProcKind::Static);
            overloads.methods.retain(|&id| {
                let method = self.loader.methods[id].clone();
                self.is_importable(method.owner, &method.node)
            });
            if overloads.incomplete || !overloads.methods.is_empty() {
                let receiver =
                    imports.classes.first().map_or(Ty::Unsure, |&class| Ty::Class(class, [].into()));
                return Ok(Callees { overloads, receiver, holder: None, name: name.into() });
            }
        }
        invalid(node.get("name"), format!("`{name}` is not declared"))
    }

    fn resolve_call(
        &mut self,
        node: &Syntax,
        callees: Callees,
        args: &[Vec<Argument>],
        target: Target,
    ) -> Settled<Typed> {
        let Callees { overloads, receiver, holder, name } = callees;
        let written = node.all("type_arguments").flat_map(|list| list.parts());
        let type_args = written.map(|arg| self.written_type(arg)).collect::<Settled<Vec<Ty>>>()?;
        let is_anonymous = node.of_kind("class_body").is_some();
        let diamond = super::closure::is_diamond(node) && !is_anonymous;
        let is_on_super = node.of_kind("super").is_some() || is_anonymous;
        let invocation = Invocation {
            site: self.site,
            receiver: &receiver,
            args,
            type_args: &type_args,
            diamond,
            target,
            is_on_super,
        };
        let chosen = match self.loader.choose(&overloads, &invocation) {
            Ok(chosen) => chosen,
            Err(NoChoice::NoneApplies) => return invalid(node, format!("no `{name}` takes these arguments")),
            Err(NoChoice::Unseen) => {
                return not_sure(
                    node,
                    format!("a call of `{name}`, which may be declared outside the sources"),
                );
            }
            Err(NoChoice::NotSure) => {
                return not_sure(node, format!("a call of `{name}` whose overload is not certain"));
            }
        };
        for (arg, param) in node.get("arguments").parts().zip(&chosen.params) {
            self.settle_argument(arg, param);
        }
        let call = Call {
            method: chosen.method,
            holder,
            params: chosen.params,
            spread: chosen.spread,
            alone: chosen.alone,
        };
        Ok(Typed { ty: chosen.result, constant: None, meaning: Meaning::Call(call) })
    }

    fn constructors(&mut self, class: TypeId, receiver: Ty, holder: Option<TypeId>) -> Callees {
        let name = self.loader.types[class].name.clone();
        Callees { overloads: self.loader.constructors(class), receiver, holder, name }
    }

    /// The constructor of its superclass that an anonymous class calls.
    pub(super) fn super_constructor(
        &mut self,
        node: &Syntax,
        class: TypeId,
        ty: Ty,
        args: &[Vec<Argument>],
    ) -> Settled<Typed> {
        let callees = self.constructors(class, ty, None);
        self.resolve_call(node, callees, args, Target::None)
    }

    /// `new`.
    pub(super) fn creation(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let args = self.arguments(node);
        if node.of_kind(".").is_some() {
            return not_sure(node, "`new` qualified by an object");
        }
        let ty = self.written_type(node.get("type"))?;
        self.found.tested.insert(node.get("type").span, Ok(ty.clone()));
        let Ty::Class(class, _) = ty else {
            return not_sure(node, format!("an object of the class {}", self.show(&ty)));
        };
        if let Target::Known(wanted) = target {
            self.found.wanted.insert(node.span, wanted.clone());
        }
        if node.of_kind("class_body").is_some() {
            return self.anonymous(node, ty, &args?, target);
        }
        // The enclosing object is the innermost one that has the class as a member.
        let mut holder = None;
        if let Some(outer) = self.loader.types[class].outer.filter(|_| self.loader.types[class].inner) {
            let mut around = self.loader.enclosing(self.site.class).into_iter();
            holder = match self.loader.types[class].local {
                // A local class is no member, so nothing inherits it.
                Some(_) => Some(outer),
                None => around.find(|&candidate| self.loader.is_subclass(candidate, outer) != Answer::No),
            };
        }
        let callees = self.constructors(class, ty, holder);
        self.resolve_call(node, callees, &args?, target)
    }

    /// `this(...)` or `super(...)` in a constructor.
    pub(super) fn delegation(&mut self, node: &Syntax) -> Settled<Typed> {
        let args = self.arguments(node);
        let receiver = match self.site.class {
            _ if node.optional("object").is_some() => {
                return not_sure(node, "`super` qualified by an object");
            }
            Some(class) if node.get("constructor").kind == "this" => self.loader.own_type(class),
            _ => self.superclass(node)?,
        };
        let Ty::Class(class, _) = receiver else { return not_sure(node, "this constructor") };
        let callees = self.constructors(class, receiver, None);
        let typed = self.resolve_call(node, callees, &args?, Target::None)?;
        Ok(Typed { ty: Ty::Void, ..typed })
    }
}

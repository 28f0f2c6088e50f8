//! Lambdas, method references, and local and anonymous classes (JLS 14.3, 15.9.5, 15.13, 15.27).

use std::rc::Rc;

use super::name::Qualifier;
use super::{Attributor, Call, Lambda, Meaning, Typed};
use crate::front::java::declarations::Declarator;
use crate::front::java::local::{Captured, Local};
use crate::front::java::syntax::{Node, Syntax};
use crate::front::java::typing::overload::{Argument, Invocation, Target};
use crate::front::java::typing::subtype::same;
use crate::front::java::typing::ty::Generic;
use crate::front::java::typing::{Answer, Settled, Ty, not_sure};
use crate::ir::ProcKind;

/// Whether this is `new C<>(...)`.
pub fn is_diamond(node: &Syntax) -> bool {
    let arguments = node.optional("type").and_then(|ty| ty.of_kind("type_arguments"));
    arguments.is_some_and(|list| list.parts().next().is_none())
}

/// The parameters of a lambda. One without a written type has its own name in the place of that.
pub fn lambda_parameters(node: &Syntax) -> Vec<Declarator> {
    let Some(list) = node.optional("parameters") else { return Vec::new() };
    let names: Vec<&Node> = if list.kind == "identifier" { vec![list] } else { list.parts().collect() };
    let bare = |name: &Node| Declarator {
        name: name.text().into(),
        at: name.span,
        ty: name.clone(),
        suffix: String::new(),
        value: None,
    };
    names.into_iter().map(|name| Declarator::parameter(name).unwrap_or_else(|| bare(name))).collect()
}

/// The type with each wildcard replaced by its bound (JLS 9.9); `None` if an argument is not sure.
fn ground(ty: &Ty) -> Option<Ty> {
    let Ty::Class(class, args) = ty else { return None };
    let bound = |arg: &Ty| match arg {
        Ty::Extends(bound) | Ty::Super(bound) => (**bound).clone(),
        other => other.clone(),
    };
    let is_vague = ty.contains(&|part| matches!(part, Ty::Unsure | Ty::Captured(_)));
    (!is_vague).then(|| Ty::Class(*class, args.iter().map(bound).collect()))
}

impl Attributor<'_> {
    pub(super) fn lambda(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let doubt = || not_sure(node, "a lambda or method reference whose type is not certain");
        let Target::Known(wanted) = target else { return doubt() };
        let Some(ty @ Ty::Class(class, _)) = ground(wanted) else { return doubt() };
        let Some(method) = self.loader.functional_method(class) else { return doubt() };
        // The bound of a type parameter would narrow a wildcard.
        let variables = self.loader.class_variables(class);
        let is_bounded =
            |variable| self.loader.bounds(variable).iter().any(|bound| !self.loader.is_object(bound));
        if ty != *wanted && variables.into_iter().any(is_bounded)
            || !self.loader.variables(Generic::Method(method)).is_empty()
        {
            return doubt();
        }
        let Some(holder) = self.loader.as_supertype(&ty, self.loader.methods[method].owner) else {
            return doubt();
        };
        let signature = self.loader.signature(method);
        let params = signature.params.iter().map(|param| self.loader.seen_in(&holder, param)).collect();
        let mut lambda = Lambda {
            method,
            params,
            result: self.loader.seen_in(&holder, &signature.result),
            referred: None,
        };
        if node.kind == "method_reference" {
            lambda.referred = Some(self.referred(node, &lambda.params)?);
        } else {
            self.lambda_body(node, &lambda)?;
        }
        Ok(Typed { ty, constant: None, meaning: Meaning::Lambda(Rc::new(lambda)) })
    }

    fn lambda_body(&mut self, node: &Syntax, lambda: &Lambda) -> Settled<()> {
        let params = lambda_parameters(node);
        let mut fits = params.len() == lambda.params.len();
        for (param, ty) in params.iter().zip(&lambda.params) {
            if param.ty.span != param.at && param.ty.text() != "var" {
                self.written_type(&param.ty)?;
                fits &= same(&self.loader.declared_type(self.site, param), ty) == Answer::Yes;
            }
        }
        if !fits {
            return not_sure(node, "a lambda whose parameters are not those of its interface");
        }
        let (depth, start) = (self.scope.len(), self.statement_start);
        let result = std::mem::replace(&mut self.result, lambda.result.clone());
        let switches = std::mem::take(&mut self.switches);
        params.iter().zip(&lambda.params).for_each(|(param, ty)| self.declare(param, Ok(ty.clone())));
        let body = node.get("body");
        match (body.kind, &lambda.result) {
            ("block", _) => self.statement(body),
            (_, Ty::Void) => self.effect(body),
            (_, ty) => drop(self.assigned(body, ty)),
        }
        self.scope.truncate(depth);
        (self.result, self.switches, self.statement_start) = (result, switches, start);
        Ok(())
    }

    /// The call that `Class::name` or `object::name` makes with arguments of these types. The name must have only one
    /// method, which for `Class::new` is a constructor.
    fn referred(&mut self, node: &Syntax, params: &[Ty]) -> Settled<(Call, Ty)> {
        let doubt = || not_sure(node, "a reference to a method or constructor that may be overloaded");
        let [before, _, name] = &node.children[..] else { return doubt() };
        if !matches!(name.kind, "identifier" | "new")
            || !matches!(before.kind, "identifier" | "field_access" | "this")
        {
            return doubt();
        }
        let (mut receiver, is_bound) = match self.qualifier(before)? {
            Qualifier::Value(object) => (object.ty, true),
            Qualifier::Class(class) => (Ty::Class(class, [].into()), false),
            Qualifier::Outside(_) => return doubt(),
        };
        let Ty::Class(class, _) = receiver else { return doubt() };
        let overloads = match name.kind {
            // The arguments of a generic class would have to be inferred.
            "new" if is_bound || !self.loader.class_variables(class).is_empty() => return doubt(),
            "new" => self.loader.constructors(class),
            _ => self.loader.member_methods(class, name.text()),
        };
        let (&[only], false) = (&overloads.methods[..], overloads.incomplete) else { return doubt() };
        let mut params = params;
        if !is_bound && self.loader.methods[only].kind == ProcKind::Instance {
            let Some((first, rest)) = params.split_first() else { return doubt() };
            let Some(own) = self.loader.as_supertype(first, class) else { return doubt() };
            (receiver, params) = (own, rest);
        }
        let args: Vec<_> = params.iter().map(|ty| vec![Argument { ty: ty.clone(), alone: None }]).collect();
        let invocation = Invocation {
            site: self.site,
            receiver: &receiver,
            args: &args,
            type_args: &[],
            diamond: false,
            target: Target::Open,
            is_on_super: false,
        };
        match self.loader.choose(&overloads, &invocation) {
            Ok(chosen) if !chosen.spread => {
                let call = Call {
                    method: only,
                    holder: None,
                    params: chosen.params,
                    spread: false,
                    alone: chosen.alone,
                };
                Ok((call, chosen.result))
            }
            _ => doubt(),
        }
    }

    /// `new T(...) {...}`. Its meaning is the call of the superclass's constructor, if it has one besides `Object`.
    pub(super) fn anonymous(
        &mut self,
        node: &Syntax,
        mut parent: Ty,
        args: &[Vec<Argument>],
        target: Target,
    ) -> Settled<Typed> {
        let doubt = || not_sure(node, "an anonymous class whose supertype is not certain");
        let Ty::Class(class, _) = parent else { return doubt() };
        if is_diamond(node) {
            match target {
                Target::Known(ty @ Ty::Class(own, _)) if *own == class && ground(ty).as_ref() == Some(ty) => {
                    parent = ty.clone()
                }
                // The call that takes it comes back with the type of its parameter.
                Target::Open => return Ok(Typed::plain(parent)),
                _ => return doubt(),
            }
        }
        let mut meaning = Meaning::Plain;
        if !self.loader.types[class].is_interface() && !self.loader.is_object(&parent) {
            meaning = self.super_constructor(node, class, parent.clone(), args)?.meaning;
        }
        let Some(body) = node.of_kind("class_body") else { return doubt() };
        let local = self.surroundings(body, Some(parent))?;
        let declared = self.loader.declare_local(node, local);
        Ok(Typed { ty: self.loader.own_type(declared), constant: None, meaning })
    }

    /// Declares a local class, if its name means nothing else in its method. Each use of any other is in doubt.
    pub(super) fn local_class(&mut self, node: &Syntax) {
        let name = node.get("name").text();
        let mut is_alone = false;
        if let Some(method) = self.site.method {
            let code = self.loader.methods[method].node.clone();
            let mut end = 0;
            code.walk(&mut |block| {
                if block.children.iter().any(|child| child.span == node.span) {
                    end = block.span.end;
                }
            });
            is_alone = true;
            code.walk(&mut |part| {
                let is_name = matches!(part.kind, "identifier" | "type_identifier") && part.text() == name;
                is_alone &= !is_name || (node.span.start..end).contains(&part.span.start);
                let is_twin =
                    part.span != node.span && crate::front::java::declarations::is_type_declaration(part);
                is_alone &= !is_twin || part.get("name").text() != name;
            });
        }
        match self.surroundings(node, None) {
            Ok(local) if is_alone => drop(self.loader.declare_local(node, local)),
            _ => drop(self.local_classes.insert(name.into())),
        }
    }

    /// What a class sees of the code around it.
    fn surroundings(&mut self, code: &Syntax, parent: Option<Ty>) -> Settled<Local> {
        let mut local = Local::new(self.site, parent);
        let mut words = Vec::new();
        code.walk(&mut |part| {
            if matches!(part.kind, "identifier" | "type_identifier")
                && !matches!(part.role(), "name" | "field")
            {
                words.push(part);
            }
        });
        for word in words {
            let name = word.text();
            if self.local_classes.contains(name) {
                return not_sure(word, "a local class");
            }
            let is_variable = self.scope.iter().any(|it| it.name == name) || self.bindings.contains(name);
            if !is_variable || local.visible.iter().any(|(known, _)| known == name) {
                continue;
            }
            let typed = self.variable(word, name);
            if let Ok(Typed { ty, constant: None, meaning: Meaning::Local(at) }) = &typed {
                local.captured.push(Captured { name: name.into(), at: Some(*at), ty: ty.clone() });
            }
            local.visible.push((name.into(), typed));
        }
        Ok(local)
    }
}

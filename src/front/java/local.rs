//! The classes that code declares: local and anonymous ones, and one for each lambda and method reference.
//!
//! Their objects have a field for each variable around them that they use. Such a variable never changes.

use std::rc::Rc;

use super::declarations::{Method, TypeDecl, is_type_declaration, members};
use super::syntax::Syntax;
use super::typing::{Attribution, Lambda, Settled, Signature, Ty, Typed};
use super::{Loader, MethodId, Site, TypeId};
use crate::ir::{FieldId, ProcKind, Span};

/// How the names of the JDK's interfaces for comparators and callbacks start.
const CALLBACKS: [&str; 2] = ["java.util.Comparator", "java.util.function."];

#[derive(Clone)]
pub struct Local {
    /// Where it is declared.
    pub site: Site,
    /// The one supertype, unless the declaration writes its own.
    pub parent: Option<Ty>,
    /// What the names of the variables around it mean.
    pub visible: Vec<(String, Settled<Typed>)>,
    pub captured: Vec<Captured>,
    /// The field of the first of them. The others follow.
    pub first_field: FieldId,
    /// A lambda is typed together with the code around it.
    pub lambda: Option<(Rc<Lambda>, Rc<Attribution>)>,
}

#[derive(Clone)]
pub struct Captured {
    pub name: String,
    /// The place of the variable's name; `None` for `this`, or for the receiver of a method reference.
    pub at: Option<Span>,
    pub ty: Ty,
}

impl Local {
    pub fn new(site: Site, parent: Option<Ty>) -> Local {
        Local {
            site,
            parent,
            visible: Vec::new(),
            captured: Vec::new(),
            first_field: FieldId::new(0),
            lambda: None,
        }
    }
}

impl TypeDecl {
    /// Whether it is one of the JDK's interfaces for comparators and callbacks.
    pub fn is_callback(&self) -> bool {
        CALLBACKS.iter().any(|start| self.qualified.starts_with(start))
    }
}

impl Loader {
    /// Declares the class of a declaration, a `new` with a body, or a lambda, unless that has been done.
    pub(super) fn declare_local(&mut self, node: &Syntax, local: Local) -> TypeId {
        if let Some(&known) = self.local_types.get(&node.span) {
            return known;
        }
        let (declaration, name) = match &local.parent {
            None => (Rc::new(node.clone()), self.name_of_local(node)),
            Some(parent) => {
                let body = node.of_kind("class_body").map(|body| &**body);
                (node.as_class(body), format!("{}${}", self.show(parent), self.number_of(node)))
            }
        };
        let Site { file, class, .. } = local.site;
        let id = self.declare_type_as(&declaration, name, &self.units[file].package.clone(), class);
        self.types[id].inner &= local.lambda.is_none() && !self.is_static_context(local.site, node);
        if let Some((lambda, _)) = &local.lambda {
            let name = self.methods[lambda.method].name.clone();
            let (node, params) = (Rc::new(node.clone()), self.methods[lambda.method].params.clone());
            let method =
                Method { owner: id, node, name: name.clone(), kind: ProcKind::Instance, params, proc: None };
            let method = self.methods.push(method);
            self.give_signature(
                method,
                Signature { params: lambda.params.clone(), result: lambda.result.clone() },
            );
            self.types[id].methods.insert(name, vec![method]);
        }
        self.types[id].local = Some(local);
        self.local_types.insert(node.span, id);
        id
    }

    /// The name of a local class, with a number if an earlier class of its file has the same.
    fn name_of_local(&self, node: &Syntax) -> String {
        let (name, mut earlier) = (node.get("name").text(), 0);
        self.units[node.span.file].root.walk(&mut |other| {
            earlier += usize::from(
                is_type_declaration(other) && other.span < node.span && other.get("name").text() == name,
            );
        });
        if earlier == 0 { name.into() } else { format!("{name}$L{earlier}") }
    }

    /// Counts the nameless classes of a file, so that a name does not depend on the comments before it.
    fn number_of(&self, node: &Syntax) -> usize {
        let mut number = 0;
        self.units[node.span.file].root.walk(&mut |other| {
            let is_class = other.is_lambda()
                || other.kind == "object_creation_expression" && other.of_kind("class_body").is_some();
            number += usize::from(is_class && other.span <= node.span);
        });
        number
    }

    fn is_static_context(&self, site: Site, node: &Syntax) -> bool {
        if let Some(method) = site.method {
            return self.methods[method].kind == ProcKind::Static;
        }
        let around = |member: &Syntax| (member.span.start..member.span.end).contains(&node.span.start);
        let member = site.class.and_then(|class| members(&self.types[class].node).find(|it| around(it)));
        member.is_none_or(|it| it.has_modifier("static") || !matches!(it.kind, "block" | "field_declaration"))
    }

    /// Whether the class, or one around it, is declared by code.
    pub(super) fn is_local(&self, class: TypeId) -> bool {
        self.enclosing(Some(class)).iter().any(|&around| self.types[around].local.is_some())
    }

    /// The one abstract method of an interface.
    pub(super) fn functional_method(&mut self, class: TypeId) -> Option<MethodId> {
        if !self.types[class].is_interface() || self.has_unseen_members(class) {
            return None;
        }
        let lineage = self.lineage(class);
        let interfaces = || lineage.iter().map(|&it| &self.types[it]).filter(|it| it.is_interface());
        let all = || interfaces().flat_map(|it| it.methods.values().flatten().copied());
        let mut open = all().filter(|&id| {
            let Method { node, name, params, kind, .. } = &self.methods[id];
            let is_of_object =
                matches!((name.as_str(), params.len()), ("equals", 1) | ("hashCode" | "toString", 0));
            *kind == ProcKind::Instance
                && node.optional("body").is_none()
                && !node.has_modifier("default")
                && !is_of_object
        });
        let only = open.next().filter(|_| open.next().is_none())?;
        // Another method of its name may override it.
        (all().filter(|&id| self.methods[id].name == self.methods[only].name).count() == 1).then_some(only)
    }

    pub(super) fn has_lambdas(&self) -> bool {
        let mut found = false;
        self.units.iter().for_each(|unit| unit.root.walk(&mut |node| found |= node.is_lambda()));
        found
    }

    /// Whether this is the method of a comparator or callback that the program can only have been given.
    pub(super) fn is_outside_callback(&mut self, method: MethodId) -> bool {
        let (owner, decl) = (self.methods[method].owner, &self.types[self.methods[method].owner]);
        decl.is_callback()
            && !decl.has_cells
            && self.is_library(owner)
            && self.functional_method(owner) == Some(method)
    }
}

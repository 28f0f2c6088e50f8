//! Java's types, and the IR types that stand for them.

use std::rc::Rc;

use index_vec::IndexVec;

use super::declarations::{Declarator, OUTER, TypeDecl};
use super::syntax::Syntax;
use super::{Loader, MethodId, Site, TypeId};
pub use crate::ir::Width;
use crate::ir::{Class, ClassId, Decl, Domain, Type};

impl Width {
    pub fn named(name: &str) -> Option<Width> {
        let all = [
            ("byte", Self::Byte),
            ("short", Self::Short),
            ("char", Self::Char),
            ("int", Self::Int),
            ("long", Self::Long),
        ];
        all.into_iter().find(|(keyword, _)| *keyword == name).map(|(_, width)| width)
    }

    /// The width that a class such as `Integer` boxes.
    pub fn boxed_by(class: &str) -> Option<Width> {
        match class {
            "Integer" => Some(Self::Int),
            "Character" => Some(Self::Char),
            "Byte" | "Short" | "Long" => Self::named(&class.to_lowercase()),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Void,
    Null,
    Bool,
    Int(Width),
    /// `float` or `double`. Nothing is known of its values.
    Float,
    Boxed(Width),
    Str,
    /// A class of the program with its type arguments; none if it is used raw.
    Class(TypeId, Rc<[Ty]>),
    /// A type parameter of a class or, for `None`, of the current method.
    Parameter(Option<TypeId>, usize),
    /// A library type, an array, or an interface, enum or record.
    Foreign(Rc<str>),
    /// A reference type that would take inference to find.
    Unknown,
}

impl Ty {
    pub fn is_primitive(&self) -> bool {
        matches!(self, Ty::Bool | Ty::Int(_) | Ty::Float)
    }

    /// Whether it is a reference in Java and an opaque value in the IR.
    pub fn is_opaque(&self) -> bool {
        !self.is_primitive() && !matches!(self, Ty::Void | Ty::Class(..))
    }

    /// Whether its values are items that a container holds without looking into them.
    pub fn is_item(&self) -> bool {
        matches!(self, Ty::Parameter(..) | Ty::Unknown)
            || self.is_library("Object")
            || self.is_library("Comparable")
    }

    pub fn is_library(&self, name: &str) -> bool {
        matches!(self, Ty::Foreign(own) if &**own == name)
    }

    /// Its width once it is unboxed.
    pub fn width(&self) -> Option<Width> {
        match self {
            Ty::Int(width) | Ty::Boxed(width) => Some(*width),
            _ => None,
        }
    }

    /// The type of a member as it is seen from outside, through an object of type `receiver`.
    pub fn seen_through(&self, receiver: &Ty) -> Ty {
        match (self, receiver) {
            (Ty::Parameter(Some(owner), index), Ty::Class(class, args)) if owner == class => {
                args.get(*index).cloned().unwrap_or(Ty::Unknown)
            }
            (Ty::Parameter(None, _), _) => Ty::Unknown,
            (Ty::Class(class, args), _) => {
                // Arguments lose their own arguments, or a chain of fields could build a huge type.
                let flat = |arg: &Ty| match arg.seen_through(receiver) {
                    Ty::Class(class, args) if !args.is_empty() => Ty::Class(class, [Ty::Unknown].into()),
                    other => other,
                };
                Ty::Class(*class, args.iter().map(flat).collect())
            }
            _ => self.clone(),
        }
    }
}

fn type_parameters(declaration: &Syntax) -> impl Iterator<Item = &super::syntax::Node> {
    declaration.all("type_parameters").flat_map(|list| list.parts())
}

impl Loader {
    pub(super) fn resolve(&mut self, site: Site, node: &Syntax) -> Ty {
        match (node.kind, node.dotted()) {
            ("annotated_type", _) => {
                node.parts().next_back().map_or(Ty::Unknown, |inner| self.resolve(site, inner))
            }
            ("void_type", _) => Ty::Void,
            ("wildcard", _) => Ty::Unknown,
            (_, Some(name)) => match (self.resolve_name(site, &name), node.of_kind("type_arguments")) {
                (Ty::Class(class, _), Some(args)) => {
                    Ty::Class(class, args.parts().map(|arg| self.resolve(site, arg)).collect())
                }
                (ty, _) => ty,
            },
            (_, None) => self.resolve_name(site, node.text()),
        }
    }

    pub(super) fn resolve_name(&mut self, site: Site, name: &str) -> Ty {
        match (name, Width::named(name)) {
            (_, Some(width)) => return Ty::Int(width),
            ("boolean", _) => return Ty::Bool,
            ("float" | "double", _) => return Ty::Float,
            _ if name.ends_with(']') => return Ty::Foreign(name.into()),
            _ => {}
        }
        if let Some(parameter) = self.type_parameter(site, name) {
            return parameter;
        }
        match self.find_type(site, name) {
            Some(ty) if self.types[ty].is_class() => Ty::Class(ty, [].into()),
            // The space keeps it apart from any library type of the same name.
            Some(ty) => Ty::Foreign(format!("{} ", self.types[ty].name).into()),
            None => match self.library_name(site.file, name).as_str() {
                "String" => Ty::Str,
                name => Width::boxed_by(name).map_or_else(|| Ty::Foreign(name.into()), Ty::Boxed),
            },
        }
    }

    fn type_parameter(&self, site: Site, name: &str) -> Option<Ty> {
        let method = site.method.map(|method| &self.methods[method]).filter(|method| !method.is_implicit());
        let classes = self.enclosing(site.class).into_iter().map(|ty| (Some(ty), &self.types[ty].node));
        for (owner, node) in method.map(|method| (None, &method.node)).into_iter().chain(classes) {
            let is_named =
                |parameter: &Syntax| parameter.of_kind("type_identifier").is_some_and(|id| id.text() == name);
            if let Some((index, parameter)) = type_parameters(node).enumerate().find(|(_, p)| is_named(p)) {
                let mut bounds = parameter.of_kind("type_bound").into_iter().flat_map(|bound| bound.parts());
                let other =
                    bounds.find(|bound| !matches!(bound.dotted().as_deref(), Some("Comparable" | "Object")));
                return Some(
                    other.map_or(Ty::Parameter(owner, index), |_| Ty::Foreign(format!("{name} ").into())),
                );
            }
            if owner
                .is_some_and(|ty| self.types[ty].nested.iter().any(|&nested| self.types[nested].name == name))
            {
                return None;
            }
        }
        None
    }

    pub(super) fn declared_type(&mut self, site: Site, variable: &Declarator) -> Ty {
        match variable.suffix.as_str() {
            "" => self.resolve(site, &variable.ty),
            _ => Ty::Foreign(format!("{}[]", variable.ty.text()).into()),
        }
    }

    pub(super) fn parameter_types(&mut self, method: MethodId) -> Vec<Ty> {
        let site = self.inside_method(method);
        self.methods[method].params.clone().iter().map(|param| self.declared_type(site, param)).collect()
    }

    pub(super) fn result_type(&mut self, method: MethodId) -> Ty {
        let node = self.methods[method].node.clone();
        match node.optional("type") {
            Some(ty) => self.declared_type(self.inside_method(method), &Declarator::new(ty, &node)),
            None => Ty::Void,
        }
    }

    /// The type of `this`.
    pub(super) fn own_type(&self, class: TypeId) -> Ty {
        let count = type_parameters(&self.types[class].node).count();
        Ty::Class(class, (0..count).map(|index| Ty::Parameter(Some(class), index)).collect())
    }

    pub(super) fn describe(&self, ty: &Ty) -> String {
        match ty {
            Ty::Class(class, _) => format!("`{}`", self.types[*class].name),
            Ty::Foreign(name) => format!("`{}`", name.trim_end()),
            Ty::Int(width) => format!("`{width:?}`").to_lowercase(),
            Ty::Void => "`void`".into(),
            Ty::Null => "`null`".into(),
            Ty::Bool => "`boolean`".into(),
            Ty::Str => "`String`".into(),
            Ty::Float => "a floating-point number".into(),
            Ty::Boxed(_) => "a boxed integer".into(),
            Ty::Parameter(..) | Ty::Unknown => "a generic value".into(),
        }
    }

    pub(super) fn ir_type(&mut self, ty: &Ty) -> Type {
        match ty {
            Ty::Bool => Type::Bool,
            Ty::Int(_) => Type::Int,
            Ty::Class(class, _) => Type::Ref(self.class_id(*class)),
            _ => Type::Opaque,
        }
    }

    /// The values that a variable of this type can hold.
    pub(super) fn domain(&self, ty: &Ty) -> Domain {
        match ty {
            Ty::Int(width) => Domain::Integer(*width),
            Ty::Boxed(width) => Domain::Boxed(*width),
            Ty::Str => Domain::Text,
            Ty::Float => Domain::Float,
            _ if ty.is_library("Boolean") => Domain::Constants(2),
            _ if ty.is_library("Void") => Domain::Constants(0),
            Ty::Foreign(name) => {
                // Of several enums with this simple name, the smallest has only values that all have.
                let is_meant = |decl: &&TypeDecl| {
                    decl.node.kind == "enum_declaration" && name.strip_suffix(' ') == Some(&decl.name)
                };
                let count = |decl: &TypeDecl| {
                    decl.node.get("body").parts().filter(|part| part.kind == "enum_constant").count() as u32
                };
                self.types.iter().filter(is_meant).map(count).min().map_or(Domain::Any, Domain::Constants)
            }
            _ => Domain::Any,
        }
    }

    /// The IR class, which is made when it is first needed, together with the classes of its fields.
    pub(super) fn class_id(&mut self, ty: TypeId) -> ClassId {
        if let Some(id) = self.types[ty].class {
            return id;
        }
        let nesting = self.enclosing(Some(ty)).len() - 1;
        let decl = &mut self.types[ty];
        let mut parts: Vec<&str> = decl.qualified.rsplitn(nesting + 1, '.').collect();
        parts.reverse();
        let class = Class {
            name: decl.name.clone(),
            binary_name: parts.join("$"),
            fields: IndexVec::new(),
            span: decl.node.span,
        };
        let id = self.program.classes.push(class);
        decl.class = Some(id);
        // Only the outermost call fills in fields, so that a long chain of classes needs no stack.
        self.unfilled.push_back((ty, id));
        if self.unfilled.len() == 1 {
            while let Some(&(ty, id)) = self.unfilled.front() {
                self.fill_class(ty, id);
                self.unfilled.pop_front();
            }
        }
        id
    }

    fn fill_class(&mut self, ty: TypeId, id: ClassId) {
        for field in self.types[ty].fields.clone().into_iter().filter(|field| field.id.is_some()) {
            let declared = self.declared_type(self.inside_type(ty), &field.variable);
            let decl = Decl {
                ty: self.ir_type(&declared),
                written: field.variable.written(),
                domain: self.domain(&declared),
                name: field.variable.name,
            };
            self.program.classes[id].fields.push(decl);
        }
        if let Some(outer) = self.types[ty].outer.filter(|_| self.types[ty].inner && self.uses_outer(ty)) {
            let decl = Decl::new(OUTER, Type::Ref(self.class_id(outer)));
            self.types[ty].outer_field = Some(self.program.classes[id].fields.push(decl));
        }
    }
}

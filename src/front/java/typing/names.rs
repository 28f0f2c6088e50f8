//! Which type a name means (JLS 6.5.5), and the types that source text writes.

use super::jdk;
use super::ty::{ForeignName, Generic, Variable};
use super::{Answer, Primitive, Ty};
use crate::front::java::declarations::Declarator;
use crate::front::java::qualified::simple;
use crate::front::java::syntax::{Node, Syntax};
use crate::front::java::{Loader, Site, TypeId, known};
use crate::ir::FileId;

/// What the name of a type means.
#[derive(Clone)]
pub enum Named {
    Class(TypeId),
    Variable(Variable),
    /// A class that is not at hand, or a package.
    Foreign(ForeignName),
    /// A class that is not at hand may hide one that is.
    Unsure,
}

impl Named {
    fn foreign(text: &str, file: Option<FileId>) -> Named {
        Named::Foreign(ForeignName { text: text.into(), file })
    }
}

impl Loader {
    /// The declared class that a simple or qualified name means.
    pub(in crate::front::java) fn find_type(&mut self, site: Site, name: &str) -> Option<TypeId> {
        match self.type_name(site, name) {
            Named::Class(class) => Some(class),
            _ => None,
        }
    }

    /// The class with this qualified name.
    pub(in crate::front::java) fn class_named(&mut self, name: &str) -> Option<TypeId> {
        let outside = Site { file: FileId::new(0), class: None, method: None };
        self.find_type(outside, name).filter(|&class| self.types[class].qualified == name)
    }

    pub(super) fn type_name(&mut self, site: Site, name: &str) -> Named {
        let mut parts = name.split('.');
        let first = self.simple_type(site, parts.next().unwrap_or_default());
        parts.fold(first, |before, part| self.selected_type(site.file, before, part))
    }

    /// The class that an import names. Its name starts with a package, whatever is in scope.
    pub(super) fn imported_name(&mut self, file: FileId, name: &str) -> Named {
        let mut parts = name.split('.');
        let first = Named::foreign(parts.next().unwrap_or_default(), None);
        parts.fold(first, |before, part| self.selected_type(file, before, part))
    }

    /// The type `before.name`.
    pub(super) fn selected_type(&mut self, from: FileId, before: Named, name: &str) -> Named {
        match before {
            Named::Class(class) => match self.member_class(class, name) {
                Some(member) => Named::Class(member),
                None => Named::foreign(&format!("{}.{name}", self.types[class].qualified), None),
            },
            Named::Foreign(package) => match self.class_in_package(from, &package.text, name) {
                Some(class) => Named::Class(class),
                None => {
                    let is_package = package.text.starts_with(char::is_lowercase);
                    let file = if is_package { None } else { package.file };
                    Named::foreign(&format!("{}.{name}", package.text), file)
                }
            },
            Named::Variable(_) | Named::Unsure => Named::Unsure,
        }
    }

    fn class_in_package(&mut self, from: FileId, package: &str, name: &str) -> Option<TypeId> {
        // The sources may be the JDK's own, and then have the classes that its signatures only name.
        let from = if from == jdk::FILE { FileId::new(0) } else { from };
        self.library_class(&format!("{package}.{name}")).or_else(|| self.in_package(from, package, name))
    }

    fn simple_type(&mut self, site: Site, name: &str) -> Named {
        if let Some(found) = self.type_in_method(site, name) {
            return found;
        }
        for class in self.enclosing(site.class) {
            if let Some(found) = self.type_in_class(class, name) {
                return found;
            }
            let around = self.types[class].local.as_ref().map(|local| local.site);
            if let Some(found) = around.and_then(|around| self.type_in_method(around, name)) {
                return found;
            }
            if jdk::MEMBER_CLASSES.contains(&name) && self.has_foreign_ancestor(class) {
                return Named::Unsure;
            }
        }
        self.type_in_file(site.file, name)
    }

    /// A local class is declared only if its name means nothing else in the whole body of its method.
    fn type_in_method(&mut self, site: Site, name: &str) -> Option<Named> {
        let method = site.method?;
        let is_it = |&&class: &&TypeId| {
            let decl = &self.types[class];
            decl.node.get("name").text() == name
                && decl.local.as_ref().is_some_and(|local| local.site.method == Some(method))
        };
        match self.local_types.values().find(is_it) {
            Some(&class) => Some(Named::Class(class)),
            None => self.variable_named(Generic::Method(method), name).map(Named::Variable),
        }
    }

    /// A class's own member classes and type parameters come before what it inherits.
    fn type_in_class(&mut self, class: TypeId, name: &str) -> Option<Named> {
        let variable = self.variable_named(Generic::Class(class), name);
        match (self.nested_class(class, name), variable) {
            (Some(_), Some(_)) => Some(Named::Unsure),
            (Some(nested), None) => Some(Named::Class(nested)),
            (None, Some(variable)) => Some(Named::Variable(variable)),
            (None, None) => self.member_class(class, name).map(Named::Class),
        }
    }

    fn type_in_file(&mut self, file: FileId, name: &str) -> Named {
        if file == jdk::FILE {
            let known = known::qualified(name).and_then(|qualified| self.library_class(qualified));
            return known.map_or_else(|| Named::foreign(name, None), Named::Class);
        }
        if let Some(own) = self.top_level(file, name) {
            return Named::Class(own);
        }
        let key = (file, name.to_string());
        if let Some(known) = self.memo.imported.get(&key) {
            return known.clone();
        }
        // An import may lead back to this name, through the supertypes of the class that it names.
        self.memo.imported.insert(key.clone(), Named::Unsure);
        let found = self.imported_type(file, name);
        self.memo.imported.insert(key, found.clone());
        found
    }

    /// Single imports come first, then the package, then the imports with `*` and `java.lang`.
    fn imported_type(&mut self, file: FileId, name: &str) -> Named {
        let imports = self.units[file].imports.clone();
        let package = self.units[file].package.clone();
        for import in imports.iter().filter(|import| !import.wildcard && simple(&import.path) == name) {
            let named = self.imported_name(file, &import.path);
            if !import.is_static || matches!(named, Named::Class(_)) {
                return named;
            }
            // A static import may bring only fields and methods, but that takes its class to tell.
            let owner = import.path.rsplit_once('.').unwrap_or_default().0;
            if !matches!(self.imported_name(file, owner), Named::Class(_)) {
                return Named::foreign(name, Some(file));
            }
        }
        if let Some(class) = self.class_in_package(file, &package, name) {
            return Named::Class(class);
        }
        if self.is_unreadable(file, &package, name) {
            return Named::foreign(name, Some(file));
        }
        // Two of these that offer one name would be an error, so their order does not matter.
        if let Some(class) = self.class_in_package(file, "java.lang", name) {
            return Named::Class(class);
        }
        for import in imports.iter().filter(|import| import.wildcard) {
            let Named::Class(class) = self.imported_name(file, &format!("{}.{name}", import.path)) else {
                continue;
            };
            let site = Site { file, class: None, method: None };
            let is_imported = !import.is_static || !self.types[class].inner;
            if is_imported && self.may_name(site, class) != Answer::No {
                return Named::Class(class);
            }
        }
        Named::foreign(name, Some(file))
    }

    /// The type that a node of the tree writes.
    pub(in crate::front::java) fn resolve(&mut self, site: Site, node: &Syntax) -> Ty {
        let last = node.parts().next_back();
        match (node.kind, last) {
            ("void_type", _) => Ty::Void,
            ("annotated_type", Some(inner)) => self.resolve(site, inner),
            ("array_type", _) => {
                self.resolve(site, node.get("element")).in_arrays(dimensions(node.get("dimensions")))
            }
            ("wildcard", Some(bound)) if node.of_kind("super").is_some() => {
                Ty::Super(self.resolve(site, bound).into())
            }
            ("wildcard", Some(bound)) if node.of_kind("extends").is_some() => {
                Ty::Extends(self.resolve(site, bound).into())
            }
            ("wildcard", _) => Ty::Extends(self.object().into()),
            _ => match node.dotted() {
                Some(name) => self.resolve_class(site, node, &name),
                None => Primitive::named(node.text()).map_or(Ty::Unsure, Ty::Primitive),
            },
        }
    }

    fn resolve_class(&mut self, site: Site, node: &Syntax, name: &str) -> Ty {
        let written = node.of_kind("type_arguments");
        let own: Vec<Ty> =
            written.into_iter().flat_map(|list| list.parts()).map(|arg| self.resolve(site, arg)).collect();
        let class = match self.type_name(site, name) {
            Named::Class(class) => class,
            Named::Variable(variable) => return Ty::Variable(variable),
            Named::Foreign(name) if written.is_some() && own.is_empty() => {
                return Ty::Foreign(name, [Ty::Unsure].into());
            }
            Named::Foreign(name) => return Ty::Foreign(name, own.into()),
            Named::Unsure => return Ty::Unsure,
        };
        let own_count = self.type_parameters(Generic::Class(class)).len();
        let outer_count = self.class_variables(class).len() - own_count;
        if written.is_none() && own_count > 0 {
            return Ty::Class(class, [].into());
        }
        let mut args = Vec::new();
        if let Some(outer) = self.types[class].outer.filter(|_| outer_count > 0) {
            let named =
                if node.kind == "generic_type" { node.parts().next().map_or(node, |n| n) } else { node };
            match self.outer_type(site, named, outer) {
                Some(Ty::Class(_, outer_args)) if outer_args.is_empty() => {
                    return Ty::Class(class, outer_args);
                }
                Some(Ty::Class(_, outer_args)) => args.extend(outer_args.iter().cloned()),
                _ => args.resize(outer_count, Ty::Unsure),
            }
        }
        args.extend(own);
        // `<>` leaves the class's own arguments open.
        args.resize(outer_count + own_count, Ty::Unsure);
        Ty::Class(class, args.into())
    }

    /// The type of the class `outer` around the inner class that `name` names.
    fn outer_type(&mut self, site: Site, name: &Syntax, outer: TypeId) -> Option<Ty> {
        if name.kind == "scoped_type_identifier" {
            let qualifier = self.resolve(site, name.parts().next()?);
            return self.as_supertype(&qualifier, outer);
        }
        for class in self.enclosing(site.class) {
            if let Some(found) = self.as_supertype(&self.own_type(class), outer) {
                return Some(found);
            }
        }
        // An inner class that is imported is raw.
        Some(Ty::Class(outer, [].into()))
    }

    /// The type that a name without type arguments means, as annotations write it.
    pub(in crate::front::java) fn resolve_name(&mut self, site: Site, name: &str) -> Ty {
        if let Some(primitive) = Primitive::named(name) {
            return Ty::Primitive(primitive);
        }
        if let Some(start) = name.find('[') {
            return self.resolve_name(site, &name[..start]).in_arrays(name.matches('[').count());
        }
        match self.type_name(site, name) {
            Named::Class(class) => Ty::Class(class, [].into()),
            Named::Variable(variable) => Ty::Variable(variable),
            Named::Foreign(name) => Ty::Foreign(name, [].into()),
            Named::Unsure => Ty::Unsure,
        }
    }

    pub(in crate::front::java) fn declared_type(&mut self, site: Site, variable: &Declarator) -> Ty {
        let dimensions = variable.suffix.matches('[').count() + usize::from(variable.suffix == "...");
        self.resolve(site, &variable.ty).in_arrays(dimensions)
    }

    /// The type as messages show it.
    pub(in crate::front::java) fn show(&self, ty: &Ty) -> String {
        match ty {
            Ty::Void => "void".into(),
            Ty::Null => "null".into(),
            Ty::Primitive(primitive) => primitive.keyword().into(),
            Ty::Class(class, _) => self.types[*class].name.clone(),
            Ty::Foreign(name, _) => simple(&name.text).into(),
            Ty::Array(element) => format!("{}[]", self.show(element)),
            Ty::Variable(variable) => self.variable_name(*variable).into(),
            Ty::Extends(_) | Ty::Super(_) | Ty::Captured(_) | Ty::Inferred(_) | Ty::Unsure => "?".into(),
        }
    }
}

/// How many pairs of brackets a `dimensions` node has.
pub fn dimensions(node: &Node) -> usize {
    node.children.iter().filter(|child| child.kind == "[").count()
}

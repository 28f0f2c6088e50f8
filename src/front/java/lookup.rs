//! Resolves the names of classes, and says what inheritance may do to their members.

use super::files::simple;
use super::{Loader, MethodId, Site, TypeId};
use crate::ir::{FileId, closure};

/// Library types that pass on no field, no member type and no method that code calls unqualified.
const BARE_SUPERTYPES: [&str; 8] = [
    "Object",
    "Iterable",
    "Iterator",
    "ListIterator",
    "Comparable",
    "Comparator",
    "Serializable",
    "Cloneable",
];

/// The direct supertypes of a type.
#[derive(Clone, Default)]
pub struct Supertypes {
    declared: Vec<TypeId>,
    /// Whether one is a library type with members that are not known.
    unknown: bool,
}

impl Loader {
    /// The type of the program that a simple or qualified name means.
    pub(super) fn find_type(&mut self, site: Site, name: &str) -> Option<TypeId> {
        let mut parts = name.split('.');
        match self.simple_type(site, parts.next()?) {
            Some(first) => parts.try_fold(first, |ty, part| self.member_type(ty, part)),
            None => self.qualified_type(site.file, name),
        }
    }

    fn qualified_type(&mut self, from: FileId, name: &str) -> Option<TypeId> {
        let parts: Vec<&str> = name.split('.').collect();
        let (at, first) = (1..parts.len())
            .find_map(|at| Some((at, self.in_package(from, &parts[..at].join("."), parts[at])?)))?;
        parts[at + 1..].iter().try_fold(first, |ty, part| self.member_type(ty, part))
    }

    fn simple_type(&mut self, site: Site, name: &str) -> Option<TypeId> {
        let member = self.enclosing(site.class).into_iter().find_map(|ty| self.member_type(ty, name));
        if let Some(found) = member.or_else(|| self.top_level(site.file, name)) {
            return Some(found);
        }
        let key = (site.file, name.to_string());
        if let Some(&known) = self.imported.get(&key) {
            return known;
        }
        let found = self.imported_type(site.file, name);
        self.imported.insert(key, found);
        found
    }

    fn imported_type(&mut self, file: FileId, name: &str) -> Option<TypeId> {
        let (imports, package) = (self.units[file].imports.clone(), self.units[file].package.clone());
        if let Some(import) = imports.iter().find(|import| !import.wildcard && simple(&import.path) == name) {
            return self.qualified_type(file, &import.path);
        }
        if let Some(found) = self.in_package(file, &package, name) {
            return Some(found);
        }
        let neighbours = self.open_neighbours(file, "class", name);
        neighbours.into_iter().find_map(|other| self.top_level(other, name)).or_else(|| {
            let mut wildcards = imports.iter().filter(|import| import.wildcard);
            wildcards.find_map(|import| self.qualified_type(file, &format!("{}.{name}", import.path)))
        })
    }

    /// The name of a type outside the program, without its package if that is `java.lang` or `java.util`.
    pub(super) fn library_name(&self, file: FileId, name: &str) -> String {
        let import =
            self.units[file].imports.iter().find(|import| !import.wildcard && simple(&import.path) == name);
        let full = import.map_or(name, |import| &import.path);
        full.strip_prefix("java.lang.").or(full.strip_prefix("java.util.")).unwrap_or(full).into()
    }

    fn member_type(&mut self, ty: TypeId, name: &str) -> Option<TypeId> {
        let declared_in = |this: &Self, ty: TypeId| {
            this.types[ty].nested.iter().copied().find(|&n| this.types[n].name == name)
        };
        declared_in(self, ty).or_else(|| {
            let mut inherited =
                self.ancestors(ty).declared.into_iter().filter_map(|parent| declared_in(self, parent));
            inherited.find(|&member| !self.types[member].node.has_modifier("private"))
        })
    }

    fn supertypes(&mut self, ty: TypeId) -> Supertypes {
        if let Some(known) = self.supertypes.get(&ty) {
            return known.clone();
        }
        // This entry ends a cycle of declarations.
        self.supertypes.insert(ty, Supertypes::default());
        let node = self.types[ty].node.clone();
        let site = Site { class: self.types[ty].outer, ..self.inside_type(ty) };
        let lists = ["super_interfaces", "extends_interfaces"]
            .into_iter()
            .filter_map(|kind| node.of_kind(kind)?.of_kind("type_list"));
        let mut found = Supertypes {
            declared: Vec::new(),
            unknown: matches!(node.kind, "enum_declaration" | "record_declaration"),
        };
        for parent in lists.chain(node.optional("superclass")).flat_map(|list| list.parts()) {
            let name = parent.dotted().unwrap_or_default();
            match self.find_type(site, &name) {
                Some(parent) => found.declared.push(parent),
                None => found.unknown |= !BARE_SUPERTYPES.contains(&simple(&name)),
            }
        }
        self.supertypes.insert(ty, found.clone());
        found
    }

    /// The supertypes, direct or not.
    fn ancestors(&mut self, ty: TypeId) -> Supertypes {
        let mut all = self.supertypes(ty);
        let mut done = 0;
        while let Some(&next) = all.declared.get(done) {
            let mut more = self.supertypes(next);
            more.declared.retain(|parent| !all.declared.contains(parent));
            all.declared.extend(more.declared);
            all.unknown |= more.unknown;
            done += 1;
        }
        all
    }

    /// Whether the type, or a supertype in the program, declares a field of this name.
    pub(super) fn has_field(&mut self, ty: TypeId, name: &str) -> bool {
        let mut all = self.ancestors(ty).declared.into_iter().chain([ty]);
        all.any(|ty| self.types[ty].field(name).is_some())
    }

    /// For a name that the type itself does not declare.
    pub(super) fn may_inherit_field(&mut self, ty: TypeId, name: &str) -> bool {
        self.ancestors(ty).unknown || self.has_field(ty, name)
    }

    pub(super) fn may_inherit_method(&mut self, ty: TypeId, name: &str) -> bool {
        let all = self.ancestors(ty);
        let standard = [
            "equals",
            "hashCode",
            "toString",
            "clone",
            "getClass",
            "wait",
            "notify",
            "notifyAll",
            "finalize",
        ];
        let of_interface = [
            "forEach",
            "spliterator",
            "iterator",
            "hasNext",
            "next",
            "remove",
            "forEachRemaining",
            "compareTo",
        ];
        all.unknown
            || standard.contains(&name)
            || (self.types[ty].node.optional("interfaces").is_some() && of_interface.contains(&name))
            || all.declared.iter().any(|&parent| self.types[parent].methods.contains_key(name))
    }

    /// Whether the language lets a subclass elsewhere override the method.
    pub(super) fn is_open(&self, method: MethodId) -> bool {
        let method = &self.methods[method];
        let closed =
            |node: &super::syntax::Syntax| node.has_modifier("private") || node.has_modifier("final");
        !closed(&method.node) && !closed(&self.types[method.owner].node)
    }

    /// Whether a subclass in a loaded file, or in one beside the class, has a method of the same name.
    pub(super) fn is_overridden(&mut self, method: MethodId) -> bool {
        let (owner, name) = (self.methods[method].owner, self.methods[method].name.clone());
        if self.methods[method].node.has_modifier("private") {
            return false;
        }
        let class = self.types[owner].name.clone();
        if self.is_open(method) {
            self.open_neighbours(self.file_of(owner), "extends", &class);
        }
        let subclasses = || self.units.iter().flat_map(|unit| &unit.subclasses);
        let family = closure([class.as_str()], |parent| {
            subclasses().filter(|sub| sub.parent == parent).map(|sub| sub.name.as_str()).collect()
        });
        subclasses().any(|sub| family.contains(&sub.parent.as_str()) && sub.methods.contains(&name))
    }
}

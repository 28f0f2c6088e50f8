//! Whether a subclass may put another method in the place of the one that a call names.
//!
//! Classes are matched by their simple names, so that local and anonymous subclasses count too.

use super::qualified::simple;
use super::{Loader, MethodId, TypeId};

impl Loader {
    /// Whether the language lets another file have a class below this one.
    pub(super) fn is_open_class(&self, class: TypeId) -> bool {
        let decl = &self.types[class];
        // A private class can be reached through a subclass in its own file.
        let mut subclasses =
            self.units.get(self.file_of(class)).into_iter().flat_map(|unit| &unit.subclasses);
        let is_hidden =
            decl.node.has_modifier("private") && !subclasses.any(|sub| simple(&sub.parent) == decl.name);
        !decl.node.has_modifier("final") && !is_hidden
    }

    pub(super) fn is_open_method(&self, method: MethodId) -> bool {
        let method = &self.methods[method];
        !method.node.has_modifier("private")
            && !method.node.has_modifier("final")
            && self.is_open_class(method.owner)
    }

    /// Whether `equals` and `hashCode` of each object of this type are those of `Object`.
    pub(super) fn has_identity_only(&mut self, class: TypeId) -> bool {
        if self.types[class].node.kind != "class_declaration" || self.has_unseen_members(class) {
            return false;
        }
        for name in ["equals", "hashCode"] {
            for &owner in self.lineage(class).iter() {
                let is_own =
                    self.types[owner].methods.contains_key(name) || self.has_unseen_methods(owner, name);
                if is_own && self.types[owner].qualified != "java.lang.Object" {
                    return false;
                }
            }
            if self.is_ever_overridden(class, name) {
                return false;
            }
        }
        true
    }

    /// Opens the files of the classes above each known subclass that has a method of this name.
    fn open_superclasses(&mut self, method: &str) {
        let mut written = Vec::new();
        for (file, unit) in self.units.iter_enumerated() {
            let overriding = unit.subclasses.iter().filter(|sub| sub.may_declare(method));
            written.extend(overriding.map(|sub| (self.site_of(file, sub.at), sub.parent.clone())));
        }
        for (site, parent) in written {
            if let Some(parent) = self.find_type(site, &parent) {
                self.lineage(parent);
            }
        }
    }

    /// Whether a subclass in a loaded file, or in the package of the class, has a method of this name.
    pub(super) fn is_overridden(&mut self, class: TypeId, method: &str) -> bool {
        self.open_superclasses(method);
        let mut family = vec![self.types[class].name.clone()];
        let mut done = 0;
        while let Some(parent) = family.get(done).cloned() {
            if self.is_open_class(class) && !self.is_library(class) {
                self.open_subclasses(self.file_of(class), &parent);
            }
            for subclass in self
                .units
                .iter()
                .flat_map(|unit| &unit.subclasses)
                .filter(|sub| simple(&sub.parent) == parent)
            {
                if subclass.may_declare(method) {
                    return true;
                }
                if !subclass.name.is_empty() && !family.contains(&subclass.name) {
                    family.push(subclass.name.clone());
                }
            }
            done += 1;
        }
        false
    }
}

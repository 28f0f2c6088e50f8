//! Whether a subclass may put another method in the place of the one that a call names.
//!
//! Classes are matched by their simple names, so that local and anonymous subclasses count too.

use super::syntax::Syntax;
use super::{Loader, MethodId, TypeId};

fn is_closed(declaration: &Syntax) -> bool {
    declaration.has_modifier("private") || declaration.has_modifier("final")
}

impl Loader {
    /// Whether the language lets a subclass in another file extend the class.
    pub(super) fn is_open_class(&self, class: TypeId) -> bool {
        !is_closed(&self.types[class].node)
    }

    pub(super) fn is_open_method(&self, method: MethodId) -> bool {
        let method = &self.methods[method];
        !is_closed(&method.node) && self.is_open_class(method.owner)
    }

    /// Whether a subclass in a loaded file, or in the package of the class, has a method of this name.
    pub(super) fn is_overridden(&mut self, class: TypeId, method: &str) -> bool {
        let mut family = vec![self.types[class].name.clone()];
        let mut done = 0;
        while let Some(parent) = family.get(done).cloned() {
            if self.is_open_class(class) {
                self.open_subclasses(self.file_of(class), &parent);
            }
            for subclass in
                self.units.iter().flat_map(|unit| &unit.subclasses).filter(|sub| sub.parent == parent)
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

//! The classes of the JDK whose declarations are known. Each is parsed when it is first named.

use super::{Primitive, Ty};
use crate::front::java::known::DECLARATIONS;
use crate::front::java::qualified::simple;
use crate::front::java::{Loader, TypeId, syntax};
use crate::ir::FileId;

/// The file of the spans in these declarations. It is none of the program's.
pub const FILE: FileId = FileId::from_raw_unchecked(u32::MAX - 1);

/// The names of the classes that a subclass of one in `java.lang` or `java.util` can inherit.
pub const MEMBER_CLASSES: [&str; 14] = [
    "Builder",
    "Control",
    "Entry",
    "EnumDesc",
    "Info",
    "OfDouble",
    "OfInt",
    "OfLong",
    "OfPrimitive",
    "Processor",
    "SimpleEntry",
    "SimpleImmutableEntry",
    "State",
    "UncaughtExceptionHandler",
];

impl Loader {
    /// The known class of this qualified name.
    pub(in crate::front::java) fn library_class(&mut self, name: &str) -> Option<TypeId> {
        let &(qualified, text) = DECLARATIONS.get(simple(name)).filter(|(own, _)| *own == name)?;
        if let Some(&known) = self.memo.library.get(qualified) {
            return Some(known);
        }
        let (package, class) = qualified.rsplit_once('.')?;
        // The file that was asked for may be the JDK's own source of this class.
        let asked = FileId::new(0);
        let id = match self.top_level(asked, class) {
            Some(own) if self.units[asked].package == package => own,
            _ => self.declare_type(syntax::parse(FILE, text).ok()?.root.parts().next()?, package, None),
        };
        self.memo.library.insert(qualified, id);
        Some(id)
    }

    /// The same as a type without arguments, for a class that the language itself relies on.
    pub(in crate::front::java) fn library_type(&mut self, name: &str) -> Ty {
        self.library_class(name).map_or(Ty::Unsure, |class| Ty::Class(class, [].into()))
    }

    pub(in crate::front::java) fn object(&mut self) -> Ty {
        self.library_type("java.lang.Object")
    }

    pub(super) fn string(&mut self) -> Ty {
        self.library_type("java.lang.String")
    }

    pub(super) fn box_of(&mut self, primitive: Primitive) -> Ty {
        self.library_type(primitive.box_name())
    }

    /// Whether the type is the class of this qualified name.
    pub(in crate::front::java) fn is_named(&self, ty: &Ty, name: &str) -> bool {
        matches!(ty, Ty::Class(class, _) if self.types[*class].qualified == name)
    }

    pub(in crate::front::java) fn is_object(&self, ty: &Ty) -> bool {
        self.is_named(ty, "java.lang.Object")
    }

    pub(in crate::front::java) fn is_string(&self, ty: &Ty) -> bool {
        self.is_named(ty, "java.lang.String")
    }

    /// Whether the class is certainly an exception's, and all that it extends is known.
    pub(in crate::front::java) fn is_throwable(&mut self, class: TypeId) -> bool {
        let lineage = self.lineage(class);
        lineage.iter().any(|&it| self.types[it].qualified == "java.lang.Throwable")
            && !self.has_foreign_ancestor(class)
    }

    /// Whether the class comes from the signatures, and not from a source file.
    pub(in crate::front::java) fn is_library(&self, class: TypeId) -> bool {
        self.file_of(class) == FILE
    }

    /// Whether the signatures leave out members of the class.
    pub(super) fn is_abridged(&self, class: TypeId) -> bool {
        self.is_library(class) && self.types[class].node.annotations().next().is_some()
    }
}

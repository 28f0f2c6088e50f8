//! The IR class of each array type.
//!
//! An array is a cell with one field, the sequence of its elements. Array types with the same erasure share a
//! class, as they do on a JVM.

use super::Loader;
use super::repr::Repr;
use super::typing::{Primitive, Ty};
use crate::ir::{Class, ClassId, ClassKind, Collection, Decl, Domain, Element, Kind, Span, Type, Width};

impl Loader {
    /// Whether arrays with these elements are cells. The others stay opaque, since their class is not sure.
    pub(super) fn is_modelled_element(&mut self, element: &Ty) -> bool {
        let name = self.array_name(element);
        if self.opaque.contains(&name) {
            return false;
        }
        if let Ty::Array(inner) = element {
            return self.is_modelled_element(inner);
        }
        let erased = self.erasure(element);
        // A type variable is opaque even if its bound is a class of the program.
        matches!(erased, Ty::Primitive(_) | Ty::Class(..))
            && self.repr(element).is_opaque() == self.repr(&erased).is_opaque()
    }

    /// The binary name of the class of the arrays with these elements.
    pub(super) fn array_name(&mut self, element: &Ty) -> String {
        let erased = self.erasure(element);
        format!("[{}", self.erased_names(&erased).1)
    }

    /// The class of the arrays with these elements, which is made when it is first needed.
    pub(super) fn array_class(&mut self, element: &Ty) -> ClassId {
        let erased = self.erasure(element);
        let repr = self.repr(&erased);
        // A boolean is held as 0 or 1.
        let (held, domain) = match self.ir_type(&repr).element() {
            Some(held) => (held, self.domain(&repr)),
            None => (Element::Int, Domain::Constants(1)),
        };
        let binary_name = self.array_name(element);
        if let Some(known) = self.program.classes.position(|class| class.binary_name == binary_name) {
            return known;
        }
        let (name, _) = self.erased_names(&erased);
        let ty = Type::Collection(Collection { kind: Kind::Seq, element: held });
        let fields = vec![Decl { domain, ..Decl::new("elements", ty) }].into();
        self.program.classes.push(Class {
            binary_name,
            kind: ClassKind::Array,
            ..Class::new(name + "[]", fields, Span::NONE)
        })
    }

    /// The simple name of an erased type, and how it stands in the binary name of an array (JVMS 4.3.2).
    fn erased_names(&self, erased: &Ty) -> (String, String) {
        match erased {
            Ty::Primitive(primitive) => (primitive.keyword().into(), letter(*primitive).into()),
            Ty::Class(class, _) => {
                (self.types[*class].name.clone(), format!("L{};", self.binary_name(*class)))
            }
            Ty::Array(element) => {
                let (name, descriptor) = self.erased_names(element);
                (name + "[]", format!("[{descriptor}"))
            }
            _ => ("Object".into(), "Ljava.lang.Object;".into()),
        }
    }

    /// Whether two types are arrays of one class, so that a value of the one can be used as it is for the other.
    pub(super) fn are_like_arrays(&mut self, a: &Repr, b: &Repr) -> bool {
        matches!((a, b), (Repr::Array(a), Repr::Array(b)) if self.array_class(a) == self.array_class(b))
    }

    /// Whether code outside the program could pass an array of a narrower type for one with these elements.
    pub(super) fn may_be_narrower(&mut self, element: &Ty) -> bool {
        match self.erasure(element) {
            Ty::Array(inner) => self.may_be_narrower(&inner),
            Ty::Class(class, _) => self.is_open_class(class),
            _ => false,
        }
    }
}

fn letter(primitive: Primitive) -> char {
    match primitive {
        Primitive::Bool => 'Z',
        Primitive::Int(Width::Byte) => 'B',
        Primitive::Int(Width::Short) => 'S',
        Primitive::Int(Width::Char) => 'C',
        Primitive::Int(Width::Int) => 'I',
        Primitive::Int(Width::Long) => 'J',
        Primitive::Float => 'F',
        Primitive::Double => 'D',
    }
}

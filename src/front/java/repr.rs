//! How the IR represents the values of each Java type.

use super::containers::Family;
use super::typing::{Primitive, Ty};
use super::{Loader, TypeId};
use crate::ir::{Decl, Domain, Expr, Precision, Type, Width};

/// What the translation knows of the values of a type. From `Boxed` on, they are opaque in the IR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repr {
    Void,
    Bool,
    Int(Width),
    /// `float` or `double`. A proof knows nothing of its values.
    Float(Precision),
    /// An object of a class of the program.
    Cell(TypeId),
    /// The parameter of a `catch`. The IR holds only a number for the class of the exception.
    Caught,
    /// An array with elements of this type. It is a cell too.
    Array(Ty),
    /// A collection of `java.util` with this type, which is a cell as well.
    Container(Family, Ty),
    Null,
    Boxed(Width),
    Str,
    /// A `StringBuilder` or `StringBuffer`, the only opaque value that code can change.
    Builder,
    /// What a container holds without looking into it: a type variable, `Object` or `Comparable`.
    Item(Ty),
    /// An enum, another class of the library, or an array whose class is not sure.
    Other(Ty),
}

impl Repr {
    /// Some opaque value.
    pub const ANY: Repr = Repr::Item(Ty::Unsure);

    pub fn of_primitive(primitive: Primitive) -> Repr {
        match primitive {
            Primitive::Bool => Repr::Bool,
            Primitive::Int(width) => Repr::Int(width),
            Primitive::Float => Repr::Float(Precision::Single),
            Primitive::Double => Repr::Float(Precision::Double),
        }
    }

    pub fn is_primitive(&self) -> bool {
        matches!(self, Repr::Bool | Repr::Int(_) | Repr::Float(_))
    }

    /// Whether it is a reference in Java and an opaque value in the IR.
    pub fn is_opaque(&self) -> bool {
        !self.is_primitive() && !self.is_cell() && !matches!(self, Repr::Void | Repr::Caught)
    }

    pub fn is_cell(&self) -> bool {
        matches!(self, Repr::Cell(_) | Repr::Array(_) | Repr::Container(..))
    }

    pub fn is_item(&self) -> bool {
        matches!(self, Repr::Item(_))
    }

    /// Its width once it is unboxed.
    pub fn width(&self) -> Option<Width> {
        match self {
            Repr::Int(width) | Repr::Boxed(width) => Some(*width),
            _ => None,
        }
    }
}

/// The value of a field that has not been assigned.
pub fn default_value(ty: Type) -> Expr {
    match ty {
        Type::Int => Expr::Int(0),
        Type::Bool => Expr::Bool(false),
        Type::Ref(_) | Type::Opaque => Expr::Null,
        Type::Collection(collection) => collection.empty(),
    }
}

impl Loader {
    pub(super) fn repr(&mut self, ty: &Ty) -> Repr {
        let ty = &self.specialised(ty);
        if let Some(family) = self.container_family(ty) {
            return Repr::Container(family, ty.clone());
        }
        match (ty, self.unboxed(ty)) {
            (Ty::Void, _) => Repr::Void,
            (Ty::Null, _) => Repr::Null,
            (Ty::Primitive(primitive), _) => Repr::of_primitive(*primitive),
            (_, Some(Primitive::Int(width))) => Repr::Boxed(width),
            (Ty::Class(class, _), _) if self.types[*class].has_cells => Repr::Cell(*class),
            (Ty::Array(element), _) if self.is_modelled_element(element) => Repr::Array((**element).clone()),
            _ if self.is_string(ty) => Repr::Str,
            _ if self.is_named(ty, "java.lang.StringBuilder") => Repr::Builder,
            _ if self.is_named(ty, "java.lang.StringBuffer") => Repr::Builder,
            _ if self.is_object(ty) || self.is_named(ty, "java.lang.Comparable") => Repr::Item(ty.clone()),
            (Ty::Class(..) | Ty::Foreign(..) | Ty::Array(_), _) => Repr::Other(ty.clone()),
            _ => Repr::Item(ty.clone()),
        }
    }

    pub(super) fn describe(&self, repr: &Repr) -> String {
        match repr {
            Repr::Void => "`void`".into(),
            Repr::Bool => "`boolean`".into(),
            Repr::Int(width) => format!("`{}`", Primitive::Int(*width).keyword()),
            Repr::Float(_) => "a floating-point number".into(),
            Repr::Cell(class) => format!("`{}`", self.types[*class].name),
            Repr::Caught => "a caught exception".into(),
            Repr::Array(element) => format!("`{}[]`", self.show(element)),
            Repr::Null => "`null`".into(),
            Repr::Boxed(_) => "a boxed integer".into(),
            Repr::Str => "`String`".into(),
            Repr::Builder => "`StringBuilder`".into(),
            Repr::Item(ty @ Ty::Class(..)) | Repr::Other(ty) | Repr::Container(_, ty) => {
                format!("`{}`", self.show(ty))
            }
            Repr::Item(_) => "a generic value".into(),
        }
    }

    pub(super) fn ir_type(&mut self, repr: &Repr) -> Type {
        match repr {
            Repr::Bool => Type::Bool,
            Repr::Int(_) | Repr::Caught => Type::Int,
            Repr::Cell(class) => Type::Ref(self.class_id(*class)),
            Repr::Array(element) => Type::Ref(self.array_class(element)),
            Repr::Container(family, ty) => Type::Ref(self.container(*family, ty).class),
            _ => Type::Opaque,
        }
    }

    /// The values that a variable of this type can hold.
    pub(super) fn domain(&mut self, repr: &Repr) -> Domain {
        let ty = match repr {
            Repr::Int(width) => return Domain::Integer(*width),
            Repr::Boxed(width) => return Domain::Boxed(*width),
            Repr::Str if self.is_task => return Domain::Units,
            Repr::Float(precision) if self.is_task => return Domain::Bits(*precision),
            Repr::Str => return Domain::Text,
            Repr::Float(_) => return Domain::Float,
            Repr::Item(ty) | Repr::Other(ty) => self.erasure(ty),
            _ => return Domain::Any,
        };
        match &ty {
            _ if self.is_named(&ty, "java.lang.Boolean") => Domain::Constants(2),
            _ if self.is_named(&ty, "java.lang.Void") => Domain::Constants(0),
            Ty::Class(class, _) if self.types[*class].is_enum() => {
                let constants = self.types[*class].fields.iter().filter(|field| field.is_enum_constant());
                Domain::Constants(constants.count() as u32)
            }
            _ => Domain::Any,
        }
    }

    pub(super) fn decl(&mut self, name: &str, repr: &Repr, written: String) -> Decl {
        Decl { name: name.into(), ty: self.ir_type(repr), written, domain: self.domain(repr) }
    }
}

//! Java's types.

use std::rc::Rc;

use crate::front::java::{MethodId, TypeId};
use crate::ir::{FileId, Width};

/// How many names a type may have in it. Substitution can double a type with each field of a chain.
const MAX_SIZE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Bool,
    Int(Width),
    Float,
    Double,
}

/// Each primitive type with its keyword and the class that boxes it.
const PRIMITIVES: [(Primitive, &str, &str); 8] = [
    (Primitive::Bool, "boolean", "java.lang.Boolean"),
    (Primitive::Int(Width::Byte), "byte", "java.lang.Byte"),
    (Primitive::Int(Width::Short), "short", "java.lang.Short"),
    (Primitive::Int(Width::Char), "char", "java.lang.Character"),
    (Primitive::INT, "int", "java.lang.Integer"),
    (Primitive::Int(Width::Long), "long", "java.lang.Long"),
    (Primitive::Float, "float", "java.lang.Float"),
    (Primitive::Double, "double", "java.lang.Double"),
];

impl Primitive {
    pub const INT: Primitive = Primitive::Int(Width::Int);

    pub fn named(keyword: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|row| row.1 == keyword).map(|row| row.0)
    }

    /// The type that the class with this qualified name boxes.
    pub fn boxed_by(class: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|row| row.2 == class).map(|row| row.0)
    }

    pub fn keyword(self) -> &'static str {
        PRIMITIVES.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn box_name(self) -> &'static str {
        PRIMITIVES.iter().find(|row| row.0 == self).map_or("", |row| row.2)
    }

    /// Subtyping among primitive types (JLS 4.10.1).
    pub fn widens_to(self, other: Primitive) -> bool {
        match (self, other) {
            (Primitive::Int(from), Primitive::Int(to)) => from.fits_in(to),
            (Primitive::Int(_), Primitive::Float | Primitive::Double) => true,
            (Primitive::Float, Primitive::Double) => true,
            _ => self == other,
        }
    }

    /// The type in which an operator computes on two numbers (JLS 5.6); `None` if one is no number.
    pub fn promoted(self, other: Primitive) -> Option<Primitive> {
        let choices = [Primitive::INT, Primitive::Int(Width::Long), Primitive::Float, Primitive::Double];
        choices.into_iter().find(|&wide| self.widens_to(wide) && other.widens_to(wide))
    }
}

/// A declaration that can have type parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Generic {
    Class(TypeId),
    Method(MethodId),
}

/// A type parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub owner: Generic,
    pub index: usize,
}

/// The name of a class whose declaration is not at hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForeignName {
    pub text: Rc<str>,
    /// The file whose imports give the name its meaning; `None` if it is known with its package.
    pub file: Option<FileId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Void,
    Null,
    Primitive(Primitive),
    /// A declared class, interface, enum or record with its type arguments; none if it is used raw. Those of
    /// the classes around an inner class come first, so `Tree<K>.Node<V>` has the arguments `K` and `V`.
    Class(TypeId, Rc<[Ty]>),
    /// A class of which only the name is known.
    Foreign(ForeignName, Rc<[Ty]>),
    Array(Rc<Ty>),
    Variable(Variable),
    /// `? extends T` as a type argument. `?` has the bound `Object`.
    Extends(Rc<Ty>),
    /// `? super T` as a type argument.
    Super(Rc<Ty>),
    /// The type that a wildcard stands for in one value, of which only this upper bound is kept.
    Captured(Rc<Ty>),
    /// The type argument of this number in a call. It occurs only while that is being inferred.
    Inferred(usize),
    /// Some reference type. It may be a box, a string or an array, so little follows from it.
    Unsure,
}

impl Ty {
    pub const BOOL: Ty = Ty::Primitive(Primitive::Bool);
    pub const INT: Ty = Ty::Primitive(Primitive::INT);

    pub fn is_primitive(&self) -> bool {
        matches!(self, Ty::Primitive(_))
    }

    /// The array with this many dimensions; the type itself for none.
    pub fn in_arrays(self, dimensions: usize) -> Ty {
        // The JVM allows 255 dimensions.
        if dimensions > 255 {
            return Ty::Unsure;
        }
        (0..dimensions).fold(self, |element, _| Ty::Array(element.into()))
    }

    /// The types directly inside this one.
    pub fn parts(&self) -> &[Ty] {
        match self {
            Ty::Class(_, args) | Ty::Foreign(_, args) => args,
            Ty::Array(part) | Ty::Extends(part) | Ty::Super(part) | Ty::Captured(part) => {
                std::slice::from_ref(part)
            }
            _ => &[],
        }
    }

    /// Whether `test` holds of this type or of one inside it.
    pub fn contains(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.contains(test))
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(Ty::size).sum::<usize>()
    }

    /// Replaces each part, outermost first, for which `with` gives a type.
    pub fn replace(&self, with: &impl Fn(&Ty) -> Option<Ty>) -> Ty {
        if let Some(replacement) = with(self) {
            return replacement;
        }
        let inner = |part: &Ty| {
            let replaced = part.replace(with);
            if replaced.size() > MAX_SIZE { Ty::Unsure } else { replaced }
        };
        match self {
            Ty::Class(class, args) => Ty::Class(*class, args.iter().map(inner).collect()),
            Ty::Foreign(name, args) => Ty::Foreign(name.clone(), args.iter().map(inner).collect()),
            Ty::Array(element) => Ty::Array(inner(element).into()),
            Ty::Extends(bound) => Ty::Extends(inner(bound).into()),
            Ty::Super(bound) => Ty::Super(inner(bound).into()),
            Ty::Captured(bound) => Ty::Captured(inner(bound).into()),
            _ => self.clone(),
        }
    }

    /// Puts the type that `arguments` pairs with each variable in its place.
    pub fn substitute(&self, arguments: &[(Variable, Ty)]) -> Ty {
        self.replace(&|part| {
            let Ty::Variable(variable) = part else { return None };
            arguments.iter().find(|(own, _)| own == variable).map(|(_, argument)| argument.clone())
        })
    }
}

//! As much of Java's types as it takes to write only programs that compile.
//!
//! No verdict is judged by these rules. If one of them is wrong, `javac` refuses the program.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prim {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

pub const INTEGERS: [Prim; 5] = [Prim::Byte, Prim::Short, Prim::Char, Prim::Int, Prim::Long];

impl Prim {
    /// Its keyword and its boxed class.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Prim::Boolean => ("boolean", "Boolean"),
            Prim::Byte => ("byte", "Byte"),
            Prim::Short => ("short", "Short"),
            Prim::Char => ("char", "Character"),
            Prim::Int => ("int", "Integer"),
            Prim::Long => ("long", "Long"),
            Prim::Float => ("float", "Float"),
            Prim::Double => ("double", "Double"),
        }
    }

    /// What a cast to this integer type makes of a value.
    pub fn wrap(self, value: i64) -> i64 {
        match self {
            Prim::Byte => (value as i8).into(),
            Prim::Short => (value as i16).into(),
            Prim::Char => (value as u16).into(),
            Prim::Int => (value as i32).into(),
            _ => value,
        }
    }

    pub fn holds(self, value: i64) -> bool {
        self.wrap(value) == value
    }

    /// The least and the greatest value of an integer type.
    pub fn range(self) -> (i64, i64) {
        match self {
            Prim::Byte => (i8::MIN.into(), i8::MAX.into()),
            Prim::Short => (i16::MIN.into(), i16::MAX.into()),
            Prim::Char => (0, u16::MAX.into()),
            Prim::Int => (i32::MIN.into(), i32::MAX.into()),
            _ => (i64::MIN, i64::MAX),
        }
    }

    pub fn widens_to(self, other: Prim) -> bool {
        self == other || (self != Prim::Boolean && self < other && other != Prim::Char)
    }

    /// The type in which a binary operator works.
    pub fn promoted_with(self, other: Prim) -> Prim {
        self.max(other).max(Prim::Int)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ty {
    Prim(Prim),
    Boxed(Prim),
    String,
    Number,
    Comparable,
    Object,
    Array(&'static Ty),
    /// The class of [`super::heaps`].
    Node,
    Null,
}

pub const BOOLEAN: Ty = Ty::Prim(Prim::Boolean);
pub const INT: Ty = Ty::Prim(Prim::Int);
pub const LONG: Ty = Ty::Prim(Prim::Long);
pub const ARRAYS: [Ty; 6] = [
    Ty::Array(&INT),
    Ty::Array(&LONG),
    Ty::Array(&Ty::Prim(Prim::Char)),
    Ty::Array(&Ty::Boxed(Prim::Int)),
    Ty::Array(&Ty::String),
    Ty::Array(&Ty::Object),
];

impl Ty {
    pub fn unboxed(self) -> Option<Prim> {
        match self {
            Ty::Prim(prim) | Ty::Boxed(prim) => Some(prim),
            _ => None,
        }
    }

    pub fn boxed(self) -> Ty {
        self.unboxed().map_or(self, Ty::Boxed)
    }

    pub fn is_primitive(self) -> bool {
        matches!(self, Ty::Prim(_))
    }

    /// Boxed or not.
    pub fn is_integer(self) -> bool {
        self.unboxed().is_some_and(|prim| INTEGERS.contains(&prim))
    }

    pub fn is_subtype_of(self, other: Ty) -> bool {
        match (self, other) {
            (Ty::Prim(from), Ty::Prim(to)) => from.widens_to(to),
            (Ty::Prim(_), _) | (_, Ty::Prim(_)) => false,
            (Ty::Null, _) | (_, Ty::Object) | (Ty::Boxed(_) | Ty::String, Ty::Comparable) => true,
            (Ty::Boxed(prim), Ty::Number) => !matches!(prim, Prim::Boolean | Prim::Char),
            (Ty::Array(from), Ty::Array(to)) if !from.is_primitive() => from.is_subtype_of(*to),
            _ => self == other,
        }
    }

    /// Whether it can be passed for a parameter, with boxing or unboxing if need be.
    pub fn converts_to(self, other: Ty) -> bool {
        match (self, other) {
            (Ty::Boxed(from), Ty::Prim(to)) => from.widens_to(to),
            _ => self.is_subtype_of(other) || self.boxed().is_subtype_of(other),
        }
    }
}

impl std::fmt::Display for Ty {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Ty::Prim(prim) => prim.names().0,
            Ty::Boxed(prim) => prim.names().1,
            Ty::String => "String",
            Ty::Number => "Number",
            Ty::Comparable => "Comparable",
            Ty::Object | Ty::Null => "Object",
            Ty::Node => "Node",
            Ty::Array(element) => return write!(f, "{element}[]"),
        })
    }
}

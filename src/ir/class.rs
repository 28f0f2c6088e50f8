//! Classes, and how they are related.

use index_vec::IndexVec;

use super::{Atom, ClassId, Collection, Decl, FieldId, PredId, Program, Span, Type, closure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    /// All that is above it is known, so a cell of it can be asked for its class.
    Plain,
    /// A cell of it stands for an object whose class is not known in full: the class is abstract, or one of its
    /// supertypes is not at hand.
    Vague,
    /// It holds one static field, and has one cell. Whatever needs that cell gets it as a further parameter.
    Static,
    /// Its cells are arrays. Each holds a sequence, in the field `ELEMENTS`.
    Array,
    /// Its cells are collections of `java.util`. Each holds a sequence or set in `ELEMENTS`, and some further fields.
    Container,
}

/// The first field of an array or container.
pub const ELEMENTS: FieldId = FieldId::from_raw_unchecked(0);

/// What has been put into a map, the latest first, and the value for each.
pub const KEYS: FieldId = FieldId::from_raw_unchecked(2);
pub const VALUES: FieldId = FieldId::from_raw_unchecked(3);

#[derive(Clone, Debug)]
pub struct Class {
    /// The simple name, as formulas write it. For a static field it is `Owner.field`.
    pub name: String,
    /// The name that the JVM knows, such as `example.Queue$Cell`. For a static field it is that of the owner.
    pub binary_name: String,
    pub kind: ClassKind,
    /// Those of its superclass come first, so a field has one number in all the classes that have it.
    pub fields: IndexVec<FieldId, Decl>,
    pub superclass: Option<ClassId>,
    /// All that extend or implement it, directly or not.
    pub subclasses: Vec<ClassId>,
    pub span: Span,
}

impl Class {
    /// A class that is related to no other.
    pub fn new(name: String, fields: IndexVec<FieldId, Decl>, span: Span) -> Class {
        let binary_name = name.clone();
        Class {
            name,
            binary_name,
            kind: ClassKind::Plain,
            fields,
            superclass: None,
            subclasses: Vec::new(),
            span,
        }
    }

    /// If its cells are arrays, the type of the sequence that each holds.
    pub fn array(&self) -> Option<Collection> {
        if self.kind == ClassKind::Array { self.fields.first()?.ty.collection() } else { None }
    }

    /// The same for arrays and containers alike.
    pub fn contents(&self) -> Option<Collection> {
        let has_contents = matches!(self.kind, ClassKind::Array | ClassKind::Container);
        if has_contents { self.fields.first()?.ty.collection() } else { None }
    }
}

impl Program {
    /// The classes that a cell may be tagged with if a value of this type refers to it. Whatever depends on
    /// which references may be aliases asks here.
    pub fn classes_admitted(&self, ty: Type) -> impl Iterator<Item = ClassId> {
        let below = ty.class().map_or(&[][..], |class| &self.classes[class].subclasses);
        ty.class().into_iter().chain(below.iter().copied())
    }

    /// The one class at hand that the objects of an abstract class or interface can have, or else the class itself.
    pub fn only_class(&self, class: ClassId) -> ClassId {
        let mut plain =
            self.classes_admitted(Type::Ref(class)).filter(|&it| self.classes[it].kind != ClassKind::Vague);
        match (plain.next(), plain.next()) {
            (Some(only), None) => only,
            _ => class,
        }
    }

    /// The classes of the cells that an atom may own.
    pub fn classes_in(&self, atom: &Atom) -> Vec<ClassId> {
        match atom {
            Atom::Cell { class, .. } => vec![*class],
            Atom::Instance { pred, .. } => self.classes_under(*pred),
        }
    }

    /// The same for the instances of a predicate.
    pub fn classes_under(&self, pred: PredId) -> Vec<ClassId> {
        let cases = self.predicates_under([pred]).into_iter().flat_map(|it| &self.predicates[it].body.cases);
        let class = |atom: &Atom| if let Atom::Cell { class, .. } = atom { Some(*class) } else { None };
        cases.flat_map(|case| &case.atoms).filter_map(class).collect()
    }

    /// Whether a value of this type may refer to a cell that is tagged with this class.
    pub fn admits(&self, ty: Type, class: ClassId) -> bool {
        self.classes_admitted(ty).any(|admitted| admitted == class)
    }

    /// Whether a place of the first type can hold every value of the second.
    pub fn accepts(&self, place: Type, value: Type) -> bool {
        place == value || value.class().is_some_and(|class| self.admits(place, class))
    }

    /// Whether values of these two types may refer to one cell.
    pub fn may_alias(&self, a: Type, b: Type) -> bool {
        self.classes_admitted(a).any(|class| self.admits(b, class))
    }

    /// A field of a class as statements name it, which is by the class that declares it.
    pub fn declared(&self, mut class: ClassId, field: FieldId) -> (ClassId, FieldId) {
        while let Some(above) = self.classes[class].superclass
            && field.index() < self.classes[above].fields.len()
        {
            class = above;
        }
        (class, field)
    }

    /// Why a cell with this tag cannot be asked for its class, as the name of an unsupported construct.
    pub fn untestable(&self, tag: ClassId) -> Option<String> {
        let Class { name, kind, .. } = &self.classes[tag];
        (*kind == ClassKind::Vague)
            .then(|| format!("a test of an object whose class is only known to be some `{name}`"))
    }

    /// Whether a value of this type is the address of a static field.
    pub fn is_static(&self, ty: Type) -> bool {
        ty.class().is_some_and(|class| self.classes[class].kind == ClassKind::Static)
    }

    /// Whether the fields of an object can lead to another object of its class. An object of any other class
    /// is a *holder*, such as a container or an iterator.
    pub fn is_linked(&self, class: ClassId) -> bool {
        let next = |class: ClassId| -> Vec<ClassId> {
            let fields = self.classes_admitted(Type::Ref(class)).flat_map(|own| &self.classes[own].fields);
            fields
                .flat_map(|field| field.ty.referent())
                .flat_map(|to| self.classes_admitted(Type::Ref(to)))
                .collect()
        };
        // A node that points back to its container does not make a node of the container.
        let is_node = |class: ClassId| next(class).contains(&class);
        let ring = closure(next(class), next);
        is_node(class) || ring.contains(&class) && !ring.iter().any(|&other| is_node(other))
    }
}

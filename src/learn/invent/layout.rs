//! What a predicate is to say of each field of a class.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::ir::{ClassId, FieldId, Program, Type, closure};
use crate::tables::{Field, Roles};

/// What an owner passes for a parameter of the structure that it owns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Argument {
    Owner,
    Null,
    /// The value of this field of the owner.
    Inherited(FieldId),
    Unknown,
}

/// A field that owns the structure at which it points.
pub(super) struct Part {
    pub field: FieldId,
    pub class: ClassId,
    /// One for each parameter of that class.
    pub arguments: Vec<Argument>,
    /// The field of the owner that holds the number of its nodes.
    pub size: Option<FieldId>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub parts: Vec<Part>,
    /// The part that leads round to the cell itself.
    pub ring: Option<FieldId>,
    /// The fields whose values come from the owner.
    pub parameters: Vec<FieldId>,
    pub null: Vec<FieldId>,
    pub not_null: Vec<FieldId>,
}

impl Layout {
    /// The fields of which it says something.
    pub fn fields(&self) -> impl Iterator<Item = FieldId> {
        let parts = self.parts.iter().flat_map(|part| [part.field].into_iter().chain(part.size));
        parts.chain([&self.parameters, &self.null, &self.not_null].into_iter().flatten().copied())
    }
}

/// The layout of each class that the graphs have members of.
pub(super) type Layouts = BTreeMap<ClassId, Layout>;

/// `from`, and the classes of all that their cells own.
pub(super) fn classes_under(layouts: &Layouts, from: impl IntoIterator<Item = ClassId>) -> Vec<ClassId> {
    closure(from, |class| layouts[&class].parts.iter().map(|part| part.class).collect())
}

pub(super) fn layouts(program: &Program, roles: &Roles, loaded: &[Field]) -> Layouts {
    let mut reader = Reader { program, roles, owners: Vec::new() };
    reader.choose_owners(loaded);
    let seen = program.classes.indices().filter(|&class| !roles.members(class).is_empty());
    seen.map(|class| (class, reader.layout(class))).collect()
}

struct Reader<'a> {
    program: &'a Program,
    roles: &'a Roles<'a>,
    /// The fields that own, each with the class of its target.
    owners: Vec<(Field, ClassId)>,
}

impl Reader<'_> {
    fn fields(&self, class: ClassId) -> impl Iterator<Item = Field> + use<> {
        self.program.classes[class].fields.indices().map(move |field| (class, field))
    }

    fn ty(&self, (class, field): Field) -> Type {
        self.program.classes[class].fields[field].ty
    }

    /// Takes one field after another that may own, unless it competes with one that is taken. Links within a
    /// class come first, so that `next` wins over a container's `last`.
    fn choose_owners(&mut self, loaded: &[Field]) {
        let fields = self.program.classes.indices().flat_map(|class| self.fields(class));
        let references = fields.filter_map(|field| Some((field, self.ty(field).class()?)));
        let mut candidates: Vec<(Field, ClassId)> = references.collect();
        candidates.retain(|&(field, _)| self.roles.may_own(field));
        // An invented predicate has one class for the target of each field.
        candidates.retain(|&(_, target)| self.program.classes[target].subclasses.is_empty());
        candidates.sort_by_key(|&(field, target)| {
            // A ring looks the same in both directions, so there only the code tells which way it is walked.
            let usage = Reverse((loaded.contains(&field), self.roles.walked(field)));
            (field.0 != target, !self.program.is_linked(field.0), usage)
        });
        for (field, target) in candidates {
            let competes = |&(taken, its_target): &(Field, ClassId)| {
                let leads_back = its_target == field.0 && self.roles.points_back(taken, field);
                // The way into a ring always meets the field that closes it.
                let enters_ring = self.roles.closes_ring(taken) && !self.roles.closes_ring(field);
                leads_back || self.roles.meet(taken, field) && !enters_ring
            };
            if !self.owners.iter().any(competes) {
                self.owners.push((field, target));
            }
        }
        self.owners.sort_unstable();
    }

    fn owns(&self, field: Field) -> bool {
        self.owners.iter().any(|&(owner, _)| owner == field)
    }

    fn layout(&self, class: ClassId) -> Layout {
        let mut layout = Layout { parameters: self.parameters(class), ..Layout::default() };
        for &(field, target) in self.owners.iter().filter(|(field, _)| field.0 == class) {
            let arguments = self.parameters(target).into_iter().map(|id| self.argument(field, (target, id)));
            let is_size = |&size: &Field| {
                target != class && self.ty(size) == Type::Int && self.roles.counts(field, size)
            };
            let size = self.fields(class).find(is_size).map(|size| size.1);
            layout.parts.push(Part { field: field.1, class: target, arguments: arguments.collect(), size });
            if self.roles.closes_ring(field) {
                layout.ring = Some(field.1);
            }
        }
        for field in self.fields(class) {
            let ty = self.ty(field);
            let is_link = self.owns(field) && ty == Type::Ref(class);
            if is_link || layout.parameters.contains(&field.1) {
                continue;
            }
            if ty.is_ref() && self.roles.always_null(field) {
                layout.null.push(field.1);
            } else if (ty.is_ref() || ty == Type::Opaque) && self.roles.never_null(field) {
                layout.not_null.push(field.1);
            }
        }
        layout
    }

    /// A field is a parameter if some owner explains its value. The links within the class all have to, or the
    /// definition would say something of the first cell only.
    fn parameters(&self, class: ClassId) -> Vec<FieldId> {
        let owners = self.owners.iter().filter(|&&(_, target)| target == class).map(|&(owner, _)| owner);
        let owners: Vec<Field> = owners.collect();
        let is_parameter = |&field: &Field| {
            let explains = |&owner: &Field| self.argument(owner, field) != Argument::Unknown;
            self.ty(field).is_ref()
                && !self.owns(field)
                && !self.roles.always_null(field)
                && owners.iter().any(explains)
                && owners.iter().filter(|owner| owner.0 == class).all(explains)
        };
        self.fields(class).filter(is_parameter).map(|field| field.1).collect()
    }

    /// What the field `inner` holds in the cells that `owner` leads to.
    fn argument(&self, owner: Field, inner: Field) -> Argument {
        if self.roles.points_back(owner, inner) {
            return Argument::Owner;
        }
        if self.roles.starts_null(owner, inner) {
            return Argument::Null;
        }
        let sources = self.fields(owner.0).filter(|&outer| self.ty(outer) == self.ty(inner));
        let equal = sources.filter(|&outer| self.roles.inherits(owner, inner, outer));
        // Of several that are equal, the same field is the least likely to be so by accident.
        equal
            .min_by_key(|&outer| outer != inner)
            .map_or(Argument::Unknown, |outer| Argument::Inherited(outer.1))
    }
}

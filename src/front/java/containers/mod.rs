//! The collections of `java.util`, as cells that hold their contents.
//!
//! All lists, stacks and queues with one type of elements share a class. So do all such sets, maps and priority queues.

mod changes;
pub mod stock;

pub use changes::Walk;

use super::Loader;
use super::repr::Repr;
use super::typing::Ty;
use crate::ir::{Class, ClassId, ClassKind, Collection, Decl, Domain, Element, FieldId, Kind, Span, Type};

/// Counts the calls that an iterator would notice. It is kept up only if some loop needs it.
pub const CHANGES: FieldId = FieldId::from_raw_unchecked(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Sequence,
    Bag,
    Set,
    Map,
}

/// What follows from the type of a collection.
#[derive(Clone)]
pub struct Container {
    pub class: ClassId,
    pub family: Family,
    /// The simple name of the type.
    pub name: String,
    /// Those of its elements or keys, and of its values. A boxed integer is held as the number.
    pub held: Vec<Repr>,
}

impl Loader {
    /// The family of a type whose objects are cells.
    pub(super) fn container_family(&mut self, ty: &Ty) -> Option<Family> {
        let Ty::Class(class, args) = ty else { return None };
        let decl = &self.types[*class];
        let family = stock::family(&decl.name).filter(|_| self.is_library(*class) && !args.is_empty())?;
        if self.opaque.contains(&self.container_name(family, ty)) {
            return None;
        }
        if stock::is_sorted(&decl.name) && !matches!(self.repr(&args[0]), Repr::Boxed(_)) {
            return None;
        }
        for arg in args.iter() {
            let is_settled = matches!(arg, Ty::Class(..) | Ty::Array(_) | Ty::Variable(_) | Ty::Foreign(..));
            if !is_settled || self.repr(arg) == Repr::Builder {
                return None;
            }
        }
        Some(family)
    }

    /// The name of the class of such cells, as formulas write it.
    pub(super) fn container_name(&self, family: Family, ty: &Ty) -> String {
        let head = match family {
            Family::Sequence => "List",
            Family::Bag => "PriorityQueue",
            Family::Set => "Set",
            Family::Map => "Map",
        };
        let name = |arg: &Ty| if matches!(arg, Ty::Variable(_)) { "Object".into() } else { self.show(arg) };
        format!("{head}<{}>", ty.parts().iter().map(name).collect::<Vec<_>>().join(", "))
    }

    /// Describes a type that is represented as a container. Its class is made when it is first needed.
    pub(super) fn container(&mut self, family: Family, ty: &Ty) -> Container {
        let (mut held, mut sequences, mut binary_name) = (Vec::new(), Vec::new(), format!("{family:?}"));
        for arg in ty.parts() {
            let repr = match self.repr(arg) {
                Repr::Boxed(width) => Repr::Int(width),
                repr => repr,
            };
            let element = self.ir_type(&repr).element().unwrap_or(Element::Opaque);
            sequences.push((Collection { kind: Kind::Seq, element }, self.domain(&repr)));
            held.push(repr);
            binary_name += &format!(" {}", self.array_name(arg));
        }
        let (elements, domain) = sequences[0];
        let kind = match family {
            Family::Sequence => Kind::Seq,
            Family::Bag => Kind::Bag,
            Family::Set | Family::Map => Kind::Set,
        };
        let blank = |name, ty| Decl { domain: Domain::Blank, ..Decl::new(name, ty) };
        let mut fields = vec![
            Decl { domain, ..Decl::new("s", Type::Collection(Collection { kind, ..elements })) },
            blank("changes", Type::Int),
        ];
        match (family, sequences.get(1)) {
            (Family::Sequence, _) => fields.push(blank("takesNull", Type::Int)),
            (_, Some(&(values, _))) => {
                fields.extend([
                    blank("keys", Type::Collection(elements)),
                    blank("values", Type::Collection(values)),
                ]);
            }
            _ => {}
        }
        let known =
            self.program.classes.position(|it| it.binary_name == binary_name && it.fields.raw == fields);
        let class = known.unwrap_or_else(|| {
            let plain = Class::new(self.container_name(family, ty), fields.into(), Span::NONE);
            self.program.classes.push(Class { binary_name, kind: ClassKind::Container, ..plain })
        });
        Container { class, family, name: self.show(ty), held }
    }

    /// Whether two types are containers of one class.
    pub(super) fn are_like_containers(&mut self, a: &Repr, b: &Repr) -> bool {
        matches!((a, b), (Repr::Container(..), Repr::Container(..))) && self.ir_type(a) == self.ir_type(b)
    }
}

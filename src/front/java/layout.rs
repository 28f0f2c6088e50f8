//! The classes of the IR: their fields, and how they are related.

use index_vec::IndexVec;

use super::declarations::OUTER;
use super::local::Captured;
use super::typing::FieldRef;
use super::{Loader, TypeId};
use crate::ir::{Class, ClassId, ClassKind, Decl, FieldId, Span, Type};

/// What goes before the name of an inherited field, once for each field below it that hides it.
const HIDDEN: &str = "super$";

impl Loader {
    /// The IR class, which is made when it is first needed, together with those above it and those of its fields.
    pub(super) fn class_id(&mut self, ty: TypeId) -> ClassId {
        if let Some(id) = self.types[ty].class {
            return id;
        }
        let is_outermost = self.unfilled.is_empty();
        let id = self.add_class(ty);
        // Only the outermost call fills in fields, so that a long chain of classes needs no stack.
        while is_outermost && let Some(&(ty, id)) = self.unfilled.front() {
            self.relate_class(ty, id);
            self.fill_class(ty, id);
            self.unfilled.pop_front();
        }
        id
    }

    fn add_class(&mut self, ty: TypeId) -> ClassId {
        let is_vague = self.types[ty].is_abstract() || self.has_foreign_ancestor(ty);
        let span = if self.is_library(ty) { Span::NONE } else { self.types[ty].node.span };
        let id = self.program.classes.push(Class {
            binary_name: self.binary_name(ty),
            kind: if is_vague { ClassKind::Vague } else { ClassKind::Plain },
            ..Class::new(self.types[ty].name.clone(), IndexVec::new(), span)
        });
        self.types[ty].class = Some(id);
        self.unfilled.push_back((ty, id));
        id
    }

    pub(super) fn binary_name(&self, ty: TypeId) -> String {
        let nesting = self.enclosing(Some(ty)).len() - 1;
        let mut parts: Vec<&str> = self.types[ty].qualified.rsplitn(nesting + 1, '.').collect();
        parts.reverse();
        parts.join("$")
    }

    fn relate_class(&mut self, ty: TypeId, id: ClassId) {
        if !self.types[ty].has_cells {
            return;
        }
        for &above in self.lineage(ty).iter().skip(1) {
            if self.types[above].has_cells {
                let above = self.class_id(above);
                self.program.classes[above].subclasses.push(id);
            }
        }
        if let Some(&above) = self.superclasses(ty).get(1).filter(|&&above| self.types[above].has_cells) {
            self.program.classes[id].superclass = Some(self.class_id(above));
        }
    }

    fn fill_class(&mut self, ty: TypeId, id: ClassId) {
        let mut fields: IndexVec<FieldId, Decl> = IndexVec::new();
        for owner in self.superclasses(ty).into_iter().rev() {
            if owner != ty && !self.types[owner].has_cells {
                continue;
            }
            let inherited = fields.len();
            self.types[owner].inherited_fields = inherited;
            fields.extend(self.own_fields(owner));
            if let Some(outer) = self.types[owner].outer
                && self.types[owner].inner
                && self.uses_outer(owner)
            {
                let decl = Decl::new(OUTER, Type::Ref(self.class_id(outer)));
                self.types[owner].outer_field = Some(fields.push(decl));
            }
            if let Some(local) = &mut self.types[owner].local {
                local.first_field = fields.next_idx();
                for Captured { name, ty, .. } in local.captured.clone() {
                    let repr = self.repr(&ty);
                    fields.push(self.decl(&format!("val${name}"), &repr, String::new()));
                }
            }
            let (above, own) = fields.raw.split_at_mut(inherited);
            for decl in above {
                if own.iter().any(|own| own.name == decl.name.trim_start_matches(HIDDEN)) {
                    decl.name.insert_str(0, HIDDEN);
                }
            }
        }
        self.program.classes[id].fields = fields;
    }

    fn own_fields(&mut self, owner: TypeId) -> Vec<Decl> {
        let mut decls = Vec::new();
        for index in 0..self.types[owner].fields.len() {
            if self.types[owner].fields[index].id.is_some() {
                decls.push(self.field_decl(FieldRef { owner, index }));
            }
        }
        decls
    }

    pub(super) fn field_decl(&mut self, field: FieldRef) -> Decl {
        let declared = self.field_type(field);
        let (repr, variable) = (self.repr(&declared), self.field(field).variable.clone());
        self.decl(&variable.name, &repr, variable.written())
    }
}

//! Variables, fields and constants.

use super::assign::Place;
use super::emit::is_null;
use super::{Body, Lowered, Value, invalid, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, FieldRef, FieldUse, Meaning, Ty, Typed};
use crate::front::java::{Loader, Site, TypeId};
use crate::ir::{Expr, StmtKind, Type};

/// The integer or boolean constant that an annotation names.
pub fn constant(loader: &mut Loader, site: Site, name: &str) -> Option<(Expr, Type)> {
    match loader.constant_named(site, name)? {
        Constant::Int(n) => Some((Expr::Int(n), Type::Int)),
        Constant::Bool(b) => Some((Expr::Bool(b), Type::Bool)),
        Constant::Float(_) | Constant::Text(_) => None,
    }
}

impl Body<'_> {
    /// A constant. Of a string or a floating-point number, only the runs of a task know the value.
    pub(super) fn constant(&mut self, node: &Syntax, constant: &Constant, repr: Repr) -> Value {
        match constant {
            Constant::Int(n) => Value { expr: Expr::Int(*n), repr },
            Constant::Bool(b) => Value::boolean(Expr::Bool(*b)),
            Constant::Float(number) => self.real_literal(node, *number, repr),
            Constant::Text(units) => self.text_literal(node, units.as_deref(), repr),
        }
    }

    pub(super) fn place(&mut self, node: &Syntax) -> Lowered<Place> {
        let node = node.unbracketed();
        let Typed { ty, meaning, .. } = self.typed(node)?;
        let is_this = node.optional("field").map_or(node, |field| field).kind == "this";
        match (meaning, &ty) {
            (Meaning::Local(at), _) => match self.locals.get(&at) {
                Some(&id) => Ok(Place::Local(id)),
                None if self.cursors.contains_key(&at) => {
                    unsupported(node, "this use of an iterator or an entry of a collection")
                }
                None => unsupported(node, "a variable that unsupported code declares"),
            },
            (Meaning::Field(used), _) => self.used_field(node, used, &ty),
            (_, Ty::Class(class, _)) if node.kind == "super" => match self.this {
                Some(this) if !self.reprs[this].is_cell() => unsupported(node, "`super` in an enum"),
                Some(this) => Ok(Place::Fixed(Value { expr: Expr::Var(this), repr: Repr::Cell(*class) })),
                None => invalid(node, "this needs an object, and the code is static"),
            },
            (_, Ty::Class(class, _)) if is_this => self.enclosing_object(node, *class).map(Place::Fixed),
            _ if matches!(node.kind, "array_access" | "field_access") => self.place_in_array(node),
            _ => unsupported(node, "an assignment to this kind of expression"),
        }
    }

    fn used_field(&mut self, node: &Syntax, used: FieldUse, ty: &Ty) -> Lowered<Place> {
        let FieldUse { field, holder, value } = used;
        self.refuse_rewritten(node, field.owner)?;
        let declared = self.loader.field(field).clone();
        let name = &declared.variable.name;
        let object = match node.optional("object") {
            Some(object) if self.attribution.is_value(object) => Some(self.value(object)?),
            _ => None,
        };
        if let Some(value) = value {
            // A constant is never read from the object, which may not have it yet.
            if let Some(object) = object.filter(|_| declared.id.is_some()) {
                self.check_not_null(node, &object);
            }
            let repr = self.loader.repr(ty);
            return Ok(Place::Fixed(self.constant(node, &value, repr)));
        }
        let object = match (declared.id, object, holder) {
            (None, ..) if self.loader.is_library(field.owner) => {
                return unsupported(node, format!("the static field `{name}` of the library"));
            }
            (None, ..) if declared.is_enum_constant() => {
                self.initialise(node, field.owner)?;
                return self.enum_constant(node, field.owner, name).map(Place::Fixed);
            }
            (None, ..) => {
                self.refuse_unknown_initialisation(node, field.owner)?;
                return Ok(self.static_place(field, ty));
            }
            (_, Some(object), _) => object,
            (_, None, Some(holder)) => self.enclosing_object(node, holder)?,
            (_, None, None) => return invalid(node, format!("`{name}` is not static")),
        };
        match self.field_of_enum(node, &object, field)? {
            Some(value) => Ok(Place::Fixed(value)),
            None => self.field(node, object, field, ty),
        }
    }

    /// An instance field of `object`, where it has the type `seen`.
    pub(super) fn field(
        &mut self,
        node: &Syntax,
        object: Value,
        field: FieldRef,
        seen: &Ty,
    ) -> Lowered<Place> {
        let declared = self.loader.field(field);
        let (name, id) = (declared.variable.name.clone(), declared.id);
        let is_laid_out = matches!(object.repr, Repr::Cell(class) if self.loader.superclasses(class).contains(&field.owner));
        let is_laid_out = is_laid_out && !self.loader.is_library(field.owner);
        let Some(id) = id.filter(|_| is_laid_out && self.loader.types[field.owner].has_cells) else {
            return unsupported(
                node,
                format!("the field `{name}` of {}", self.loader.describe(&object.repr)),
            );
        };
        let declared = self.loader.field_type(field);
        let repr = self.instantiated(node, &declared, seen)?;
        let class = self.loader.class_id(field.owner);
        Ok(Place::Field { object, class, field: id + self.loader.types[field.owner].inherited_fields, repr })
    }

    /// What an inner object keeps of the object around it.
    pub(super) fn enclosing_cell(&mut self, node: &Syntax, class: TypeId) -> Lowered<Expr> {
        match self.enclosing_object(node, class)? {
            Value { expr, repr: Repr::Cell(_) } => Ok(expr),
            _ => unsupported(node, "an inner class of an enum"),
        }
    }

    /// `this`, or the object of type `class` around it.
    pub(super) fn enclosing_object(&mut self, node: &Syntax, class: TypeId) -> Lowered<Value> {
        let Some(this) = self.this else {
            return invalid(node, "this needs an object, and the code is static");
        };
        let mut object = self.load(node, &Place::Local(this));
        for ty in self.loader.enclosing(self.site.class).into_iter().take_while(|&ty| ty != class) {
            let id = self.loader.class_id(ty);
            let (Some(field), Some(outer)) = (self.loader.types[ty].outer_field, self.loader.types[ty].outer)
            else {
                return unsupported(node, "this use of an enclosing object");
            };
            object = self.load(node, &Place::Field { object, class: id, field, repr: Repr::Cell(outer) });
            self.emit(node, StmtKind::Assume { condition: is_null(&object).negated(), reason: None });
        }
        let is_cell = object.repr == Repr::Cell(class) && self.loader.types[class].has_cells;
        if !is_cell && self.loader.enum_of(&object.repr) != Some(class) {
            return unsupported(node, "this use of an enclosing object");
        }
        Ok(object)
    }
}

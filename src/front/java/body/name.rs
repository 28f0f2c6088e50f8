//! Resolves the names of variables, fields and constants.

use rustc_hash::FxHashMap;

use super::assign::Place;
use super::convert::WELL_TYPED;
use super::emit::is_null;
use super::{Body, Lowered, Value, invalid, unsupported};
use crate::front::java::declarations::{Field, members};
use crate::front::java::files::simple;
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};
use crate::front::java::{Loader, Site, TypeId};
use crate::ir::{Expr, StmtKind, Type, walk};

/// Through how many other constants a constant may be defined.
const MAX_CONSTANT_DEPTH: usize = 16;

/// The values of static fields; `None` for those that are not constants.
#[derive(Default)]
pub struct Constants {
    values: FxHashMap<(TypeId, String), Option<Place>>,
    depth: usize,
}

/// What stands before a dot.
pub enum Qualifier {
    Object(Value),
    Declared(TypeId),
    /// A name outside the program, such as `Math` or `System.out`.
    Library(String),
}

/// The integer or boolean constant that an annotation names.
pub fn constant(loader: &mut Loader, site: Site, name: &str) -> Option<(Expr, Type)> {
    let root = loader.units[site.file].root.clone();
    let mut body = Body::new(loader, site);
    let place = match name.rsplit_once('.') {
        Some((class, name)) => {
            let qualifier = body.named_type(class);
            body.member(&root, qualifier, name)
        }
        None => body.simple_name(&root, name),
    };
    match place {
        Ok(Place::Fixed(Value { expr, ty: ty @ (Ty::Int(_) | Ty::Bool) })) => {
            Some((expr, loader.ir_type(&ty)))
        }
        _ => None,
    }
}

impl Body<'_> {
    pub(super) fn place(&mut self, node: &Syntax) -> Lowered<Place> {
        match (node.kind, self.this) {
            ("this", Some(this)) => Ok(Place::Fixed(self.load(node, &Place::Local(this)))),
            ("this", None) => invalid(node, "there is no `this` here"),
            ("identifier", _) => self.simple_name(node, node.text()),
            ("field_access", _) if node.of_kind("super").is_some() => unsupported(node, "`super`"),
            ("field_access", _) => match (self.qualifier(node.get("object"))?, node.get("field").text()) {
                (Qualifier::Declared(class), "this") => self.enclosing_object(node, class).map(Place::Fixed),
                (qualifier, name) => self.member(node, qualifier, name),
            },
            ("array_access", _) => unsupported(node, "an array"),
            _ => unsupported(node, "an assignment to this kind of expression"),
        }
    }

    fn simple_name(&mut self, node: &Syntax, name: &str) -> Lowered<Place> {
        if let Some(variable) = self.scope.iter().rfind(|variable| variable.name == name) {
            return Ok(Place::Local(variable.id));
        }
        for class in self.loader.enclosing(self.site.class) {
            match self.loader.types[class].field(name).cloned() {
                // A final field of an object is a constant too, if its initialiser is one.
                Some(field) => match self.static_field(node, class, &field) {
                    Err(_) if field.id.is_some() => {
                        return self
                            .enclosing_object(node, class)
                            .and_then(|this| self.field(node, this, name));
                    }
                    place => return place,
                },
                None if self.loader.may_inherit_field(class, name) => {
                    return unsupported(node, format!("`{name}`, which may be an inherited field"));
                }
                None => {}
            }
        }
        let qualifier = self.static_import(node, name)?;
        self.member(node, qualifier, name)
    }

    /// The class from which a static import brings `name`.
    pub(super) fn static_import(&mut self, node: &Syntax, name: &str) -> Lowered<Qualifier> {
        let imports = || self.loader.units[self.site.file].imports.iter().filter(|import| import.is_static);
        let single = imports().filter(|import| !import.wildcard && simple(&import.path) == name);
        let mut classes: Vec<String> =
            single.filter_map(|import| Some(import.path.rsplit_once('.')?.0.into())).collect();
        if classes.is_empty() {
            classes = imports().filter(|import| import.wildcard).map(|import| import.path.clone()).collect();
        }
        match &classes[..] {
            [] => invalid(node, format!("`{name}` is not declared")),
            [class] => Ok(self.named_type(class)),
            _ => unsupported(node, format!("`{name}`, which one of several static imports provides")),
        }
    }

    fn named_type(&mut self, name: &str) -> Qualifier {
        match self.loader.find_type(self.site, name) {
            Some(ty) => Qualifier::Declared(ty),
            None => Qualifier::Library(self.loader.library_name(self.site.file, name)),
        }
    }

    pub(super) fn qualifier(&mut self, node: &Syntax) -> Lowered<Qualifier> {
        let Some(name) = node.dotted() else { return self.value(node).map(Qualifier::Object) };
        let head = name.split('.').next().unwrap_or_default();
        if !self.is_value(head) {
            match self.named_type(&name) {
                Qualifier::Library(_) if self.loader.find_type(self.site, head).is_some() => {}
                Qualifier::Library(_) if head == name && head.starts_with(char::is_lowercase) => {}
                found => return Ok(found),
            }
        }
        self.value(node).map(Qualifier::Object)
    }

    /// Whether a variable or field of this name is in scope, which hides any class of the same name.
    pub(super) fn is_value(&mut self, name: &str) -> bool {
        let mut classes = self.loader.enclosing(self.site.class);
        for import in
            self.loader.units[self.site.file].imports.clone().iter().filter(|import| import.is_static)
        {
            let owner = match import.path.rsplit_once('.') {
                _ if import.wildcard => import.path.as_str(),
                Some((owner, member)) if member == name => owner,
                _ => continue,
            };
            classes.extend(self.loader.find_type(self.site, owner));
        }
        self.scope.iter().any(|variable| variable.name == name)
            || classes.into_iter().any(|class| self.loader.has_field(class, name))
    }

    pub(super) fn assume_initialised(&mut self, class: TypeId) {
        if self.has_static_code(class) {
            let name = self.loader.types[class].name.clone();
            self.assuming(&format!("the static initialisers of `{name}` have already run"));
        }
    }

    /// Whether code runs when the class is first used.
    fn has_static_code(&mut self, class: TypeId) -> bool {
        let (node, fields) = (self.loader.types[class].node.clone(), self.loader.types[class].fields.clone());
        let is_computed = |field: &&Field| {
            field.id.is_none()
                && field.variable.value.as_ref().is_some_and(|value| !value.kind.ends_with("_literal"))
        };
        node.optional("superclass").is_some()
            || members(&node).any(|member| member.kind == "static_initializer")
            || fields.iter().filter(is_computed).any(|field| self.static_field(&node, class, field).is_err())
    }

    fn member(&mut self, node: &Syntax, qualifier: Qualifier, name: &str) -> Lowered<Place> {
        match qualifier {
            Qualifier::Object(object) => {
                // A constant is never read from the object, which may not have it yet.
                if let Ty::Class(class, _) = object.ty
                    && let Some(field @ Field { id: Some(_), .. }) =
                        self.loader.types[class].field(name).cloned()
                    && let Ok(constant) = self.static_field(node, class, &field)
                {
                    self.check_not_null(node, &object);
                    return Ok(constant);
                }
                self.field(node, object, name)
            }
            Qualifier::Declared(class) => match self.loader.types[class].field(name).cloned() {
                Some(field @ Field { id: None, .. }) => self.static_field(node, class, &field),
                _ => unsupported(node, format!("`{}.{name}`", self.loader.types[class].name)),
            },
            Qualifier::Library(class) => match (Width::boxed_by(&class), name) {
                (Some(width), "MIN_VALUE") => {
                    Ok(Place::Fixed(Value::integer(Expr::Int(width.range().0), width)))
                }
                (Some(width), "MAX_VALUE") => {
                    Ok(Place::Fixed(Value::integer(Expr::Int(width.range().1), width)))
                }
                _ => unsupported(node, format!("`{class}.{name}`")),
            },
        }
    }

    pub(super) fn field(&mut self, node: &Syntax, object: Value, name: &str) -> Lowered<Place> {
        let owner = self.loader.describe(&object.ty);
        let ty = match &object.ty {
            Ty::Class(ty, _) => *ty,
            Ty::Foreign(array) if array.ends_with(']') => return unsupported(node, "an array"),
            ty if ty.is_primitive() => return invalid(node, format!("{owner} has no field `{name}`")),
            _ => return unsupported(node, format!("the field `{name}` of {owner}")),
        };
        match self.loader.types[ty].field(name).cloned() {
            Some(Field { id: Some(field), variable, .. }) => {
                let declared = self.loader.declared_type(self.loader.inside_type(ty), &variable);
                let seen = self.instantiated(node, &declared, &object.ty)?;
                Ok(Place::Field { object, class: self.loader.class_id(ty), field, ty: seen })
            }
            Some(field) => self.static_field(node, ty, &field),
            None if self.loader.may_inherit_field(ty, name) => {
                unsupported(node, format!("the inherited field `{name}`"))
            }
            None => invalid(node, format!("{owner} has no field `{name}`")),
        }
    }

    /// The type of a member of `receiver`. A cell cannot pass through a type parameter, where it would be opaque.
    pub(super) fn instantiated(&mut self, node: &Syntax, declared: &Ty, receiver: &Ty) -> Lowered<Ty> {
        match declared.seen_through(receiver) {
            seen @ Ty::Class(..) if declared.is_opaque() => {
                unsupported(node, format!("using {} as a generic value", self.loader.describe(&seen)))
            }
            seen => {
                if declared.is_item() && !seen.is_item() {
                    self.assuming(WELL_TYPED);
                }
                Ok(seen)
            }
        }
    }

    fn static_field(&mut self, node: &Syntax, class: TypeId, field: &Field) -> Lowered<Place> {
        let key = (class, field.variable.name.clone());
        if !self.loader.constants.values.contains_key(&key)
            && self.loader.constants.depth < MAX_CONSTANT_DEPTH
        {
            self.loader.constants.values.insert(key.clone(), None);
            self.loader.constants.depth += 1;
            let site = self.loader.inside_type(class);
            let value = Body::new(self.loader, site).evaluate(field);
            self.loader.constants.depth -= 1;
            self.loader.constants.values.insert(key.clone(), value);
        }
        match self.loader.constants.values.get(&key).cloned().flatten() {
            Some(constant) => Ok(constant),
            None if field.is_final => {
                unsupported(node, format!("the static field `{}`, which is not a constant", key.1))
            }
            None => unsupported(node, format!("the static field `{}`, which may change", key.1)),
        }
    }

    fn evaluate(&mut self, field: &Field) -> Option<Place> {
        let initial =
            field.variable.value.as_ref().filter(|value| field.is_final && value.may_be_constant())?;
        let ty = Some(self.loader.declared_type(self.site, &field.variable))
            .filter(|ty| ty.is_primitive() || *ty == Ty::Str)?;
        let value = self.value(initial).ok()?;
        let value = self.convert(initial, value, &ty).ok()?.expr.evaluate(&|_| None);
        let mut may_fail = false;
        walk(&self.out, &mut |stmt| {
            may_fail |= matches!(stmt.kind, StmtKind::Fail(_) | StmtKind::Unsupported(_))
        });
        match (value.filter(|_| self.out.is_empty()), ty) {
            (Some(n), Ty::Bool) => Some(Place::Fixed(Value::boolean(Expr::Bool(n != 0)))),
            (Some(n), Ty::Int(width)) if (width.range().0..=width.range().1).contains(&n) => {
                Some(Place::Fixed(Value::integer(Expr::Int(n), width)))
            }
            (_, ty) => (!may_fail).then_some(Place::Unknown(ty)),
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
            object =
                self.load(node, &Place::Field { object, class: id, field, ty: self.loader.own_type(outer) });
            self.emit(node, StmtKind::Assume { condition: is_null(&object).negated(), reason: None });
        }
        match object.ty {
            Ty::Class(reached, _) if reached == class => Ok(object),
            _ => unsupported(node, "this use of an enclosing object"),
        }
    }
}

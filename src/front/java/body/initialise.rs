//! Static fields, and the initialisation of classes (JLS 12.4).
//!
//! An entry takes it for granted that the classes are initialised. A task starts from nothing, so there each class is
//! initialised at its first use.

use super::assign::Place;
use super::emit::is_null;
use super::{Body, Lowered, Translated, Value, unsupported};
use crate::front::Diagnostic;
use crate::front::java::declarations::members;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{FieldRef, Ty};
use crate::front::java::{Loader, TypeId};
use crate::ir::{Decl, Expr, FieldId, ProcKind, Procedure, StmtKind, Type};

/// The procedure that initialises a class, unless that has begun already.
pub fn translate_static_initialiser(loader: &mut Loader, class: TypeId) -> Result<Translated, Diagnostic> {
    let (site, node, id) =
        (loader.inside_type(class), loader.types[class].node.clone(), loader.class_id(class));
    let mut body = Body::new(loader, site);
    body.guarded(&node, |body| body.static_initialiser(&node, class))?;
    let heading = Procedure::new("<clinit>".into(), Some(id), ProcKind::Static, node.span);
    Ok(body.finish(Procedure { is_derived: true, ..heading }))
}

impl Loader {
    /// Whether code of the class itself runs when it is first used.
    pub(in crate::front::java) fn has_static_code(&mut self, owner: TypeId) -> bool {
        let decl = &self.types[owner];
        let has_block = members(&decl.node).any(|member| member.kind == "static_initializer");
        if has_block || decl.has_unreadable_member {
            return true;
        }
        for (index, field) in decl.fields.clone().iter().enumerate() {
            let is_computed = match &field.variable.value {
                _ if field.id.is_some() => false,
                None => field.is_enum_constant() && !(self.is_task && self.is_plain_enum(owner)),
                Some(value) if value.is_literal() => false,
                Some(_) => !matches!(self.field_value(FieldRef { owner, index }), Ok(Some(_))),
            };
            if is_computed {
                return true;
            }
        }
        false
    }

    /// Whether it matters when the class is initialised.
    pub(in crate::front::java) fn needs_initialising(&mut self, class: TypeId) -> bool {
        self.superclasses(class).into_iter().any(|own| self.has_static_code(own))
    }
}

impl Body<'_> {
    pub(super) fn static_place(&mut self, field: FieldRef, ty: &Ty) -> Place {
        Place::Static { field, repr: self.loader.repr(ty) }
    }

    pub(super) fn load_static(&mut self, node: &Syntax, field: FieldRef, repr: &Repr) -> Value {
        self.start_initialising(node, field.owner);
        let declared = self.loader.field(field);
        let initial =
            declared.variable.value.as_ref().filter(|_| declared.is_final).map(|it| it.unbracketed().kind);
        if initial == Some("null_literal") {
            return Value { expr: Expr::Null, repr: repr.clone() };
        }
        let class = self.loader.static_class(field);
        let load = |target| StmtKind::Load { target, object: Expr::Null, class, field: FieldId::new(0) };
        let value = self.produce(node, repr.clone(), load);
        if initial.is_some_and(|kind| kind.ends_with("_creation_expression")) && !self.loader.is_task {
            self.emit(node, StmtKind::Assume { condition: is_null(&value).negated(), reason: None });
        }
        value
    }

    pub(super) fn store_static(&mut self, node: &Syntax, field: FieldRef, value: &Value) {
        self.start_initialising(node, field.owner);
        let (class, value) = (self.loader.static_class(field), value.expr.clone());
        self.emit(node, StmtKind::Store { object: Expr::Null, class, field: FieldId::new(0), value });
    }

    /// A use of the class that has it initialised first.
    pub(super) fn initialise(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        self.refuse_unknown_initialisation(node, class)?;
        if self.loader.types[class].is_enum() || self.loader.is_task {
            self.start_initialising(node, class);
        }
        Ok(())
    }

    pub(super) fn refuse_unknown_initialisation(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        if !self.loader.is_task {
            return Ok(());
        }
        // An interface with a default method is initialised with the classes that implement it.
        for &above in self.loader.lineage(class).iter().skip(1) {
            let decl = &self.loader.types[above];
            let has_bodies = members(&decl.node).any(|it| it.optional("body").is_some());
            if decl.is_interface() && has_bodies && self.loader.has_static_code(above) {
                return unsupported(node, "the initialisation of an interface with methods");
            }
        }
        Ok(())
    }

    fn start_initialising(&mut self, node: &Syntax, class: TypeId) {
        if !self.loader.is_task {
            return self.assume_initialised(class);
        }
        // Code of a class runs only once that has begun.
        let is_own = self.site.class == Some(class) && !self.loader.types[class].is_interface();
        if !is_own && self.loader.needs_initialising(class) {
            let callee = self.loader.static_initialiser(class);
            self.emit(node, StmtKind::Call { callee, args: Vec::new(), targets: Vec::new() });
        }
    }

    fn static_initialiser(&mut self, node: &Syntax, owner: TypeId) -> Lowered<()> {
        self.refuse_unknown_initialisers(node, owner)?;
        self.refuse_unknown_initialisation(node, owner)?;
        if self.loader.types[owner].is_enum() && !self.loader.is_plain_enum(owner) {
            return unsupported(node, "the constructor of an enum");
        }
        if self.loader.needs_initialising(owner) {
            let class = self.loader.add_static_class(owner, Decl::new("initialised", Type::Bool), node.span);
            let (object, field) = (Expr::Null, FieldId::new(0));
            let has_begun =
                self.produce(node, Repr::Bool, |target| StmtKind::Load { target, object, class, field });
            self.emit_when(node, has_begun.expr, StmtKind::Return);
            self.emit(node, StmtKind::Store { object: Expr::Null, class, field, value: Expr::Bool(true) });
        }
        if let Some(&parent) = self.loader.superclasses(owner).get(1) {
            self.start_initialising(node, parent);
        }
        let run_all = |body: &mut Self| {
            for member in members(node) {
                let is_static = member.has_modifier("static") || member.kind == "constant_declaration";
                if member.kind == "static_initializer" || is_static && member.optional("declarator").is_some()
                {
                    body.initialiser(member, owner)?;
                }
            }
            Ok(())
        };
        self.catch_all(node, run_all, |body| {
            body.emit(node, StmtKind::Unsupported("an exception in a static initialiser".into()));
        })
    }
}

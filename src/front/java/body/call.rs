//! Calls of the program's own methods and constructors.

use super::emit::Operand;
use super::name::Qualifier;
use super::{Body, Lowered, Value, default_value, invalid, unsupported};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::Ty;
use crate::front::java::{MethodId, TypeId};
use crate::ir::{Expr, ProcKind, StmtKind};

/// The object of a call.
enum Receiver {
    /// Evaluated, but not yet checked for null.
    Written(Value),
    /// `this` or an object around it, if the method needs one.
    Implicit,
    Class,
}

impl Body<'_> {
    pub(super) fn call(&mut self, node: &Syntax) -> Lowered<Value> {
        if node.of_kind("super").is_some() {
            return unsupported(node, "`super`");
        }
        let name = node.get("name").text();
        let qualifier = match node.optional("object") {
            Some(object) => self.qualifier(object)?,
            None => match self.class_with_method(name) {
                Some(class) => return self.call_member(node, class, Receiver::Implicit),
                None => self.static_import(node.get("name"), name)?,
            },
        };
        match qualifier {
            Qualifier::Declared(class) => self.call_member(node, class, Receiver::Class),
            Qualifier::Library(class) => self.call_library(node, &class, name),
            Qualifier::Object(object) => match object.ty {
                Ty::Class(class, _) => self.call_member(node, class, Receiver::Written(object)),
                _ => self.call_on_opaque(node, object, name),
            },
        }
    }

    /// The innermost class that has or may inherit a method of this name.
    fn class_with_method(&mut self, name: &str) -> Option<TypeId> {
        let mut classes = self.loader.enclosing(self.site.class).into_iter();
        classes.find(|&class| {
            self.loader.types[class].methods.contains_key(name) || self.loader.may_inherit_method(class, name)
        })
    }

    pub(super) fn arguments<'n>(&mut self, node: &'n Syntax) -> Lowered<Vec<Operand<'n>>> {
        node.get("arguments").parts().map(|arg| self.operand(arg)).collect()
    }

    fn call_member(&mut self, node: &Syntax, class: TypeId, receiver: Receiver) -> Lowered<Value> {
        let name = node.get("name").text();
        let inherits = self.loader.may_inherit_method(class, name);
        let Some(overloads) = self.loader.types[class].methods.get(name).cloned() else {
            let message = format!("`{}` has no method `{name}`", self.loader.types[class].name);
            return if inherits {
                unsupported(node, format!("the inherited method `{name}`"))
            } else {
                invalid(node.get("name"), message)
            };
        };
        let args = self.arguments(node)?;
        let seen = match &receiver {
            Receiver::Written(object) => object.ty.clone(),
            Receiver::Implicit | Receiver::Class => self.loader.own_type(class),
        };
        let method = self.choose(node, &overloads, &seen, inherits, &args)?;
        let (object, nullable) = match (self.loader.methods[method].kind, receiver) {
            (ProcKind::Static, _) => (None, false),
            (_, Receiver::Written(object)) => (Some(object), true),
            (_, Receiver::Implicit) => (Some(self.enclosing_object(node, class)?), false),
            (_, Receiver::Class) => return invalid(node, format!("`{name}` is not static")),
        };
        let through = object.as_ref().map_or(Ty::Void, |object| object.ty.clone());
        let first = object.map(|value| Operand { node, stmts: Vec::new(), value });
        let values = self.pass(method, &through, first, args)?;
        // Java looks at the object only when all arguments have been evaluated.
        if nullable {
            self.check_not_null(node, &values[0]);
        }
        self.invoke(node, method, &through, values)
    }

    /// Evaluates `first` and the arguments in order, each converted to its parameter's type.
    fn pass(
        &mut self,
        method: MethodId,
        through: &Ty,
        first: Option<Operand>,
        args: Vec<Operand>,
    ) -> Lowered<Vec<Value>> {
        let mut operands = Vec::from_iter(first);
        for (arg, declared) in args.into_iter().zip(self.loader.parameter_types(method)) {
            let ty = self.instantiated(arg.node, &declared, through)?;
            operands.push(self.coerced(arg, &ty)?);
        }
        Ok(self.sequence(operands))
    }

    pub(super) fn invoke(
        &mut self,
        node: &Syntax,
        method: MethodId,
        through: &Ty,
        values: Vec<Value>,
    ) -> Lowered<Value> {
        if self.loader.methods[method].kind == ProcKind::Instance {
            if self.loader.is_overridden(method) {
                return unsupported(
                    node,
                    format!("a call of `{}`, which a subclass overrides", self.loader.methods[method].name),
                );
            }
            if self.loader.is_open(method) {
                self.assuming("no subclass in another file overrides a method that is called");
            }
        }
        let declared = self.loader.result_type(method);
        let ty = self.instantiated(node, &declared, through)?;
        let (callee, args) =
            (self.loader.proc_id(method), values.into_iter().map(|value| value.expr).collect());
        if ty == Ty::Void {
            self.emit(node, StmtKind::Call { callee, args, targets: Vec::new() });
            return Ok(Value::VOID);
        }
        Ok(self.produce(node, ty, |target| StmtKind::Call { callee, args, targets: vec![Some(target)] }))
    }

    /// `this(...)` in a constructor.
    pub(super) fn delegate(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        let args = self.arguments(node)?;
        let method = self.choose(
            node,
            &self.loader.types[class].constructors.clone(),
            &self.loader.own_type(class),
            false,
            &args,
        )?;
        let value = self.enclosing_object(node, class)?;
        let through = value.ty.clone();
        let values = self.pass(method, &through, Some(Operand { node, stmts: Vec::new(), value }), args)?;
        self.invoke(node, method, &through, values).map(drop)
    }

    /// `new`. The cell is allocated after the arguments are evaluated, which no program can tell from Java's order.
    pub(super) fn create(&mut self, node: &Syntax) -> Lowered<Value> {
        if node.of_kind("class_body").is_some() {
            return unsupported(node, "an anonymous class");
        }
        if node.of_kind(".").is_some() {
            return unsupported(node, "`new` qualified by an object");
        }
        let ty = self.loader.resolve(self.site, node.get("type"));
        let Ty::Class(declared, _) = ty else { return self.create_library(node, ty) };
        let args = self.arguments(node)?;
        let method =
            self.choose(node, &self.loader.types[declared].constructors.clone(), &ty, false, &args)?;
        let mut values = self.pass(method, &ty, None, args)?;

        let class = self.loader.class_id(declared);
        let mut fields: Vec<Expr> =
            self.loader.program.classes[class].fields.iter().map(|field| default_value(field.ty)).collect();
        if let (Some(field), Some(outer)) =
            (self.loader.types[declared].outer_field, self.loader.types[declared].outer)
        {
            fields[field.index()] = self.enclosing_object(node, outer)?.expr;
        }
        let cell = self.produce(node, ty.clone(), |target| StmtKind::New { target, class, fields });
        self.assume_initialised(declared);
        if !self.loader.is_empty_constructor(method) {
            values.insert(0, cell.clone());
            self.invoke(node, method, &ty, values)?;
        }
        Ok(cell)
    }
}

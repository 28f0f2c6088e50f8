//! Enums. A constant is an opaque value whose rank is its position, counted from 1.

use super::call::Binding;
use super::emit::Operand;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{FieldRef, Meaning, Ty, Typed};
use crate::front::java::{Loader, MethodId, TypeId};
use crate::ir::{BinOp, Expr, Function, ProcKind, StmtKind, Width};

impl Loader {
    /// The enum whose values are so represented.
    pub(in crate::front::java) fn enum_of(&self, repr: &Repr) -> Option<TypeId> {
        match repr {
            Repr::Other(Ty::Class(class, _)) if self.types[*class].is_enum() => Some(*class),
            _ => None,
        }
    }

    /// The names of its constants, in order; `None` if one may be missing.
    fn enum_constants(&self, class: TypeId) -> Option<Vec<&str>> {
        let decl = &self.types[class];
        let constants = decl.fields.iter().filter(|field| field.is_enum_constant());
        (!decl.has_unreadable_member).then(|| constants.map(|field| field.variable.name.as_str()).collect())
    }

    /// Whether this is an instance method of an enum that all its constants share. Its procedure is a static one,
    /// whose first parameter is the constant. A contract could not speak of that as `this`.
    pub(in crate::front::java) fn is_method_of_enum(&self, method: MethodId) -> bool {
        let (method, decl) = (&self.methods[method], &self.types[self.methods[method].owner]);
        decl.is_enum()
            && method.kind == ProcKind::Instance
            && !decl.has_unreadable_member
            && decl.fields.iter().all(|field| field.declaration.of_kind("class_body").is_none())
            && !decl.has_contracts
    }

    /// Whether a constant of an enum may have a `toString` of the program's.
    pub(in crate::front::java) fn has_own_text(&self, class: TypeId) -> bool {
        let decl = &self.types[class];
        let mut found = decl.has_unreadable_member;
        decl.node.walk(&mut |node| {
            found |= node.kind == "method_declaration" && node.get("name").text() == "toString";
        });
        found
    }

    /// Whether it is an enum whose constants run no code of the program, when they are made or turned into text.
    pub(in crate::front::java) fn is_plain_enum(&self, class: TypeId) -> bool {
        let decl = &self.types[class];
        decl.is_enum()
            && !decl.has_unreadable_member
            && decl.constructors.is_empty()
            && decl.initialisers().is_empty()
            && !decl.methods.contains_key("toString")
            && decl.fields.iter().all(|field| field.declaration.of_kind("class_body").is_none())
    }
}

impl Body<'_> {
    pub(super) fn enum_constant(&mut self, node: &Syntax, class: TypeId, name: &str) -> Lowered<Value> {
        let position =
            self.loader.enum_constants(class).and_then(|all| all.iter().position(|it| *it == name));
        let Some(position) = position else { return unsupported(node, format!("the constant `{name}`")) };
        Ok(Value { expr: Expr::Int(position as i64 + 1), repr: Repr::Other(Ty::Class(class, [].into())) })
    }

    fn constant_count(&self, node: &Syntax, class: TypeId) -> Lowered<usize> {
        match self.loader.enum_constants(class) {
            Some(all) => Ok(all.len()),
            None => unsupported(node, "an enum with a member that cannot be read"),
        }
    }

    /// The rank of a constant. That fails for null.
    pub(super) fn enum_rank(&mut self, node: &Syntax, class: TypeId, value: Value) -> Lowered<Expr> {
        let count = self.constant_count(node, class)?;
        let value = self.atomic(node, value);
        self.check_not_null(node, &value);
        self.assume_constant(node, &value, count);
        Ok(value.expr)
    }

    /// A type that has `count` constants has no other value.
    pub(super) fn assume_constant(&mut self, node: &Syntax, value: &Value, count: usize) {
        let bounds = [(Expr::Int(1), value.expr.clone()), (value.expr.clone(), Expr::Int(count as i64))];
        let condition = Expr::all(bounds.map(|(a, b)| Expr::binary(BinOp::Le, a, b)));
        self.emit(node, StmtKind::Assume { condition, reason: None });
    }

    /// `values()`, or a call of a method that an enum declares. It is `None` for any other call.
    pub(super) fn call_of_enum(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let Typed { ty, meaning, .. } = self.typed(node)?;
        match meaning {
            Meaning::EnumValues(class) => {
                self.initialise(node, class)?;
                let repr = self.loader.repr(&ty);
                let (kind, count) = (self.array_kind(node, &repr)?, self.constant_count(node, class)?);
                let ranks: Vec<Expr> = (1..=count as i64).map(Expr::Int).collect();
                Ok(Some(self.allocate_array(node, &kind, kind.of.apply(Function::Literal, ranks))))
            }
            Meaning::Call(call) if self.loader.is_method_of_enum(call.method) => {
                let owner = self.loader.methods[call.method].owner;
                self.refuse_rewritten(node, owner)?;
                let object = match self.receiver(node)? {
                    Some(object) => object,
                    None => self.enclosing_object(node, owner)?,
                };
                if self.loader.enum_of(&object.repr) != Some(owner) {
                    return unsupported(node, "this call on an enum");
                }
                let values = self.pass(node, &call, Some(object))?;
                self.enum_rank(node, owner, values[0].clone())?;
                self.invoke(node, call.method, Binding::Exact, &ty, values).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// An instance field of a constant. It is `None` unless each constant gives it a constant expression.
    pub(super) fn field_of_enum(
        &mut self,
        node: &Syntax,
        object: &Value,
        field: FieldRef,
    ) -> Lowered<Option<Value>> {
        if self.loader.enum_of(&object.repr) != Some(field.owner) {
            return Ok(None);
        }
        let Some(constants) = self.loader.values_in_constants(field) else { return Ok(None) };
        let ty = self.loader.field_type(field);
        let repr = self.loader.repr(&ty);
        // No constant expression is a box.
        if !repr.is_primitive() && repr != Repr::Str {
            return Ok(None);
        }
        let (rank, mut expr) = (self.enum_rank(node, field.owner, object.clone())?, None);
        for (position, constant) in constants.iter().enumerate().rev() {
            let own = self.constant(node, constant, repr.clone()).expr;
            let is_it = Expr::binary(BinOp::Eq, rank.clone(), Expr::Int(position as i64 + 1));
            expr = Some(expr.map_or(own.clone(), |rest| Expr::Ite(is_it.into(), own.into(), Box::new(rest))));
        }
        Ok(expr.map(|expr| self.copy(node, Value { expr, repr })))
    }

    /// A call of a method that every enum has.
    pub(super) fn call_on_enum(
        &mut self,
        node: &Syntax,
        class: TypeId,
        object: Value,
        name: &str,
        args: &[&Syntax],
    ) -> Lowered<Value> {
        let difference = |a, b| Value::integer(Expr::binary(BinOp::Sub, a, b), Width::Int);
        match (name, args) {
            ("ordinal", []) => Ok(difference(self.enum_rank(node, class, object)?, Expr::Int(1))),
            ("name" | "toString", []) if name == "name" || !self.loader.has_own_text(class) => {
                self.check_not_null(node, &object);
                Ok(self.some_object(node, Repr::Str))
            }
            ("equals" | "compareTo", [arg]) => {
                let other = self.operand(arg)?;
                if other.value.repr != object.repr {
                    return self.refuse_call_on(node, &object.repr, name);
                }
                let (a, b) = self.pair(Operand::ready(node, object), other);
                let a = self.enum_rank(node, class, a)?;
                if name == "equals" {
                    return Ok(Value::boolean(Expr::binary(BinOp::Eq, a, b.expr)));
                }
                Ok(difference(a, self.enum_rank(node, class, b)?))
            }
            _ => self.refuse_call_on(node, &object.repr, name),
        }
    }
}

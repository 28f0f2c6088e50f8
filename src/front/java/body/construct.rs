//! Making objects: `new`, and what a constructor does besides its own statements.

use super::{Body, Lowered, Value, unsupported};
use crate::front::java::TypeId;
use crate::front::java::declarations::Method;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Ty};
use crate::ir::{BinOp, Expr, StmtKind};

use super::assign::Place;
use super::call::Binding;
use super::emit::Operand;

impl Body<'_> {
    /// `new`. The cell is allocated after the arguments are evaluated, which no program can tell from Java's order.
    pub(super) fn create(&mut self, node: &Syntax) -> Lowered<Value> {
        if node.of_kind("class_body").is_some() {
            return self.create_anonymous(node);
        }
        let (call, ty) = self.callee(node)?;
        let mut repr = self.loader.repr(&ty);
        // A new collection whose type is raw is as good as one with the arguments of its context.
        if let (Ty::Class(class, own), Some(wanted)) = (&ty, self.attribution.wanted.get(&node.span))
            && own.is_empty()
            && self.loader.own_type(*class).parts().len() == wanted.parts().len()
            && let typed @ Repr::Container(..) = self.loader.repr(&Ty::Class(*class, wanted.parts().into()))
        {
            repr = typed;
        }
        if let Some(container) = self.container(&repr) {
            return self.construct_container(node, &call, container, repr);
        }
        let Repr::Cell(declared) = repr else { return self.create_library(node, &call, &ty) };
        self.refuse_unknown_initialisers(node, declared)?;
        self.initialise(node, declared)?;
        let values = self.pass(node, &call, None)?;
        self.instantiate(node, declared, &call, values)
    }

    /// Allocates an object, and calls its constructor with these arguments.
    pub(super) fn instantiate(
        &mut self,
        node: &Syntax,
        declared: TypeId,
        call: &Call,
        mut values: Vec<Value>,
    ) -> Lowered<Value> {
        let class = self.loader.class_id(declared);
        let mut fields = self.blank_fields(node, declared)?;
        for owner in self.loader.superclasses(declared) {
            let Some(field) = self.loader.types[owner].outer_field else { continue };
            // The object around a superclass is chosen where the subclass is declared.
            let (own, created) = (&self.loader.types[owner], &self.loader.types[declared]);
            let Some(holder) = call.holder.filter(|_| own.outer == created.outer && created.inner) else {
                return unsupported(node, "an inner class that is inherited");
            };
            fields[field.index()] = self.enclosing_cell(node, holder)?;
        }
        let cell = self.produce(node, Repr::Cell(declared), |target| StmtKind::New { target, class, fields });
        self.assume_initialised(declared);
        if !self.loader.is_empty_constructor(call.method) {
            values.insert(0, cell.clone());
            self.invoke(node, call.method, Binding::Usual(&call.params), &Ty::Void, values)?;
        }
        Ok(cell)
    }

    /// No argument of a constructor is the new object, since no code has been able to name that. Callers
    /// know it, so only the proof of a written contract has to be told.
    pub(super) fn keep_arguments_apart(&mut self, method: &Method) {
        let Some(this) = self.this.filter(|_| !self.drafts.is_empty()) else { return };
        for (param, id) in method.params.iter().zip(self.vars.indices().skip(1)) {
            if self.loader.program.may_alias(self.vars[id].ty, self.vars[this].ty) {
                let condition = Expr::binary(BinOp::Same, Expr::Var(id), Expr::Var(this)).negated();
                self.emit(&param.ty, StmtKind::Assume { condition, reason: None });
            }
        }
    }

    /// What a constructor does before its own statements: `this(...)`, or else `super(...)` and the initialisers.
    pub(super) fn prologue(&mut self, method: &Method, code: &Syntax) -> Lowered<()> {
        let written = code.of_kind("explicit_constructor_invocation");
        if let Some(call) = written {
            self.annotations_before(call.start())?;
            if call.get("constructor").kind == "this" {
                return self.delegate(call, method.owner);
            }
        }
        if let Some(clause) = self.superclass(method.owner) {
            self.construct_superclass(&clause, method.owner, written.map(|call| &**call))?;
        }
        self.refuse_unknown_initialisers(code, method.owner)?;
        // Initialisers see neither the constructor's parameters nor its type parameters.
        let initialisers = self.loader.types[method.owner].initialisers();
        let params = self.scope.split_off(1);
        let id = self.site.method.take();
        initialisers.iter().try_for_each(|member| self.initialiser(member, method.owner))?;
        self.site.method = id;
        self.scope.extend(params);
        Ok(())
    }

    /// `this(...)` in a constructor.
    fn delegate(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        let (call, _) = self.callee(node)?;
        let this = self.enclosing_object(node, class)?;
        let values = self.pass(node, &call, Some(this))?;
        self.invoke(node, call.method, Binding::Usual(&call.params), &Ty::Void, values).map(drop)
    }

    /// `super(...)`, be it `written` or not.
    fn construct_superclass(
        &mut self,
        clause: &Syntax,
        class: TypeId,
        written: Option<&Syntax>,
    ) -> Lowered<()> {
        let refuse = || unsupported(clause, "the constructor of a superclass that is not at hand");
        let Some(&parent) = self.loader.superclasses(class).get(1) else { return refuse() };
        if !self.loader.types[parent].has_cells {
            // The constructor of an exception calls `fillInStackTrace`, which a subclass could override.
            if !self.loader.is_throwable(parent) || self.loader.is_ever_overridden(parent, "fillInStackTrace")
            {
                return refuse();
            }
            return written.map_or(Ok(()), |call| self.exception_arguments(call));
        }
        self.refuse_unknown_initialisers(clause, parent)?;
        let this = self.enclosing_object(clause, class)?;
        let (constructor, values) = match written {
            Some(node) => {
                let (call, _) = self.callee(node)?;
                (call.method, self.pass(node, &call, Some(this))?)
            }
            None => {
                let offered = self.loader.constructors(parent);
                let plain = offered.methods.into_iter().find(|&it| self.loader.methods[it].params.is_empty());
                // One that cannot be used leaves the call to a variadic one.
                let constructors = &self.loader.types[parent].constructors;
                let has_variadic = constructors.iter().any(|&it| self.loader.methods[it].is_variadic());
                let Some(plain) = plain.filter(|_| !has_variadic) else { return refuse() };
                (plain, vec![this])
            }
        };
        if !self.loader.is_empty_constructor(constructor) {
            self.invoke(written.unwrap_or(clause), constructor, Binding::Super, &Ty::Void, values)?;
        }
        Ok(())
    }

    /// The end of a record's canonical constructor.
    pub(super) fn store_components(&mut self, method: &Method) -> Lowered<()> {
        for param in &method.params {
            let place = self.component(&param.ty, method.owner, &param.name)?;
            let value = self.load(&param.ty, &Place::Local(self.locals[&param.at]));
            self.store(&param.ty, place, Operand::ready(&param.ty, value));
        }
        Ok(())
    }

    /// The body of a record's accessor.
    pub(super) fn accessor(&mut self, method: &Method) -> Lowered<()> {
        let place = self.component(&method.node, method.owner, &method.name)?;
        let value = self.load(&method.node, &place);
        if let Some(result) = self.result {
            self.assign(&method.node, result, value.expr);
        }
        Ok(())
    }

    /// The field of `this` that its own class declares under this name.
    pub(super) fn component(&mut self, node: &Syntax, class: TypeId, name: &str) -> Lowered<Place> {
        let Some(field) = self.loader.own_field(class, name) else {
            return unsupported(node, "this field");
        };
        let ty = self.loader.field_type(field);
        if self.loader.field(field).id.is_none() {
            return Ok(self.static_place(field, &ty));
        }
        let this = self.enclosing_object(node, class)?;
        self.field(node, this, field, &ty)
    }
}

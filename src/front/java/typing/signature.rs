//! The type parameters of declarations, and the declared types of fields and methods.

use std::rc::Rc;

use super::ty::{Generic, Variable};
use super::{FieldRef, Ty};
use crate::front::java::declarations::Declarator;
use crate::front::java::syntax::Node;
use crate::front::java::{Loader, MethodId, TypeId};

/// The types of a method or constructor as it is declared.
pub struct Signature {
    /// The last is an array if the method is variadic.
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl Loader {
    pub(super) fn type_parameters(&self, owner: Generic) -> Vec<&Node> {
        let node = match owner {
            Generic::Class(class) => &self.types[class].node,
            Generic::Method(method) if self.methods[method].is_implicit() => return Vec::new(),
            Generic::Method(method) => &self.methods[method].node,
        };
        node.all("type_parameters").flat_map(|list| list.parts()).collect()
    }

    pub(in crate::front::java) fn variables(&self, owner: Generic) -> Vec<Variable> {
        (0..self.type_parameters(owner).len()).map(|index| Variable { owner, index }).collect()
    }

    /// The variables that the arguments of a [`Ty::Class`] stand for.
    pub(in crate::front::java) fn class_variables(&self, class: TypeId) -> Vec<Variable> {
        let decl = &self.types[class];
        let mut variables = match decl.outer {
            Some(outer) if decl.inner => self.class_variables(outer),
            _ => Vec::new(),
        };
        variables.extend(self.variables(Generic::Class(class)));
        variables
    }

    pub(in crate::front::java) fn variable_name(&self, variable: Variable) -> &str {
        let declaration = self.type_parameters(variable.owner)[variable.index];
        declaration.of_kind("type_identifier").map_or("", |name| name.text())
    }

    pub(super) fn variable_named(&self, owner: Generic, name: &str) -> Option<Variable> {
        self.variables(owner).into_iter().find(|&variable| self.variable_name(variable) == name)
    }

    /// The declared upper bounds, of which there is at least one.
    pub(in crate::front::java) fn bounds(&mut self, variable: Variable) -> Vec<Ty> {
        if let Some(known) = self.memo.bounds.get(&variable) {
            return known.clone();
        }
        let site = match variable.owner {
            Generic::Class(class) => self.inside_type(class),
            Generic::Method(method) => self.inside_method(method),
        };
        let declaration = self.type_parameters(variable.owner)[variable.index].clone();
        let bounds = match declaration.of_kind("type_bound") {
            Some(written) => written.parts().map(|bound| self.resolve(site, bound)).collect(),
            None => vec![self.object()],
        };
        self.memo.bounds.insert(variable, bounds.clone());
        bounds
    }

    /// The bounds of a variable or captured wildcard, followed until they are neither. Any other type is its
    /// own bound.
    pub(in crate::front::java) fn upper_bounds(&mut self, ty: &Ty) -> Vec<Ty> {
        let mut current = ty.clone();
        let mut seen = Vec::new();
        loop {
            current = match current {
                Ty::Captured(bound) => (*bound).clone(),
                Ty::Variable(variable) if seen.contains(&variable) => Ty::Unsure,
                Ty::Variable(variable) => {
                    seen.push(variable);
                    let mut bounds = self.bounds(variable);
                    // A bound that is itself a variable stands alone.
                    if bounds.len() > 1 {
                        return bounds;
                    }
                    bounds.remove(0)
                }
                other => return vec![other],
            };
        }
    }

    /// The type of `this`.
    pub(in crate::front::java) fn own_type(&self, class: TypeId) -> Ty {
        Ty::Class(class, self.class_variables(class).into_iter().map(Ty::Variable).collect())
    }

    pub(in crate::front::java) fn signature(&mut self, id: MethodId) -> Rc<Signature> {
        if let Some(known) = self.memo.signatures.get(&id) {
            return known.clone();
        }
        let site = self.inside_method(id);
        let method = self.methods[id].clone();
        let params = method.params.iter().map(|param| self.declared_type(site, param)).collect();
        let result = match method.node.optional("type") {
            Some(ty) => self.declared_type(site, &Declarator::new(ty, &method.node)),
            None => Ty::Void,
        };
        let signature = Rc::new(Signature { params, result });
        self.memo.signatures.insert(id, signature.clone());
        signature
    }

    /// For the method of a lambda, which writes no types.
    pub(in crate::front::java) fn give_signature(&mut self, id: MethodId, signature: Signature) {
        self.memo.signatures.insert(id, Rc::new(signature));
    }

    pub(in crate::front::java) fn field_type(&mut self, field: FieldRef) -> Ty {
        let variable = self.field(field).variable.clone();
        self.declared_type(self.inside_type(field.owner), &variable)
    }
}

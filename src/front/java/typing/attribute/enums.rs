//! The fields of an enum's constants, where the constructor only stores its arguments.

use super::{Attribution, Attributor, variable_value};
use crate::front::java::Loader;
use crate::front::java::declarations::Method;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, FieldRef};

impl Loader {
    /// The value of a final field in each constant, in order; `None` unless each is a constant expression.
    pub(in crate::front::java) fn values_in_constants(&mut self, field: FieldRef) -> Option<Vec<Constant>> {
        let (decl, declared) = (&self.types[field.owner], self.field(field));
        let (&[constructor], true) = (&decl.constructors[..], declared.is_final) else { return None };
        if decl.has_unreadable_member || !decl.initialisers().is_empty() {
            return None;
        }
        let method = self.methods[constructor].clone();
        let position = stored_parameter(&method, &declared.variable.name)?;
        let constants: Vec<_> = decl.fields.iter().filter(|it| it.is_enum_constant()).cloned().collect();
        let ty = self.field_type(field);
        if method.is_variadic() || self.signature(constructor).params[position] != ty {
            return None;
        }
        let (site, mut values) = (self.inside_type(field.owner), Vec::new());
        for constant in constants {
            let arg = constant.declaration.optional("arguments")?.parts().nth(position)?;
            let typed = Attributor::new(self, site, &mut Attribution::default()).assigned(arg, &ty);
            values.push(variable_value(typed, &ty).ok()??);
        }
        Some(values)
    }
}

/// The position of the parameter that a constructor stores in a field, if all its statements are such stores.
fn stored_parameter(constructor: &Method, field: &str) -> Option<usize> {
    let position = |name: &Syntax| constructor.params.iter().position(|it| it.name == name.text());
    let mut found = None;
    for stmt in constructor.node.optional("body")?.parts() {
        let store = stmt.of_kind("assignment_expression").filter(|_| stmt.kind == "expression_statement")?;
        let (left, right) = (store.get("left"), store.get("right"));
        let target = match left.kind {
            "field_access" if left.get("object").kind == "this" => left.get("field"),
            "identifier" if position(left).is_none() => left,
            _ => return None,
        };
        let source = position(right).filter(|_| store.get("operator").kind == "=")?;
        if target.text() == field {
            found = Some(source);
        }
    }
    found
}

//! `instanceof`, and the variables that its patterns declare (JLS 6.3.1, 15.20.2).
//!
//! Such a variable is in scope only where the test has succeeded. The program compiles, so it is enough to know
//! where it *may* be in scope: a use there means it, unless a field or another pattern has the same name.

use super::{Attributor, Typed};
use crate::front::java::declarations::Declarator;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Settled, Ty, not_sure};

impl Attributor<'_> {
    pub(super) fn instance_test(&mut self, node: &Syntax) -> Settled<Typed> {
        let operand = self.operand(node.get("left"));
        self.note_bindings(node);
        let Some(written) = node.optional("right") else { return not_sure(node, "a record pattern") };
        let ty = self.written_type(written);
        self.found.tested.insert(written.span, ty.clone());
        if node.optional("name").is_some() {
            self.bind(&Declarator::new(written, node), ty);
        }
        operand.map(|_| Typed::plain(Ty::BOOL))
    }

    fn bind(&mut self, variable: &Declarator, ty: Settled<Ty>) {
        let of_statement = self.scope.get(self.statement_start..).unwrap_or_default();
        let has_twin = of_statement.iter().any(|local| local.name == variable.name);
        self.declare(variable, ty);
        if let Some(local) = self.scope.last_mut() {
            local.is_binding = true;
            if has_twin {
                local.typed =
                    not_sure(&variable.ty, format!("two patterns that declare `{}`", variable.name));
            }
        }
    }

    /// Ends the scopes that a statement has opened. Its patterns may reach into the statements after it.
    pub(super) fn close_scope(&mut self, depth: usize) {
        let inner = self.scope.split_off(depth.min(self.scope.len()));
        self.scope.extend(inner.into_iter().filter(|local| local.is_binding));
    }

    /// Notes the variables that the patterns in `node` declare.
    pub(super) fn note_bindings(&mut self, node: &Syntax) {
        node.walk(&mut |part| {
            let name = match part.kind {
                "instanceof_expression" => part.optional("name"),
                "type_pattern" | "record_pattern_component" => part.parts().next_back(),
                _ => None,
            };
            self.bindings.extend(name.map(|name| name.text().to_string()));
        });
    }
}

//! Statements: the scopes of local variables, and the context of each expression.

use super::{Attributor, Iteration, Target, Typed, variable_value};
use crate::front::java::declarations::{Declarator, is_type_declaration};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Settled, Ty, not_sure};

impl Attributor<'_> {
    /// A doubt is recorded with its expression, so a statement has no result.
    pub(super) fn statement(&mut self, node: &Syntax) {
        let depth = self.scope.len();
        self.statement_start = depth;
        match node.kind {
            // These leave what they declare in scope.
            "local_variable_declaration" => return self.locals(node),
            "yield_statement" => node.parts().for_each(|value| self.yielded(value)),
            "if_statement" | "while_statement" | "do_statement" | "for_statement" | "labeled_statement" => {
                self.parts(node);
                return self.close_scope(depth);
            }
            "switch_block_statement_group" | "resource_specification" => return self.parts(node),
            "resource" => return self.resource(node),
            "catch_formal_parameter" => return self.caught(node),
            "expression_statement" => match node.of_kind("switch_expression") {
                Some(switch) => self.switch(switch, false),
                None => node.parts().for_each(|expr| self.effect(expr)),
            },
            "explicit_constructor_invocation" => {
                let call = self.delegation(node);
                let _ = self.record(node, call);
            }
            "return_statement" => {
                for value in node.parts() {
                    let _ = self.assigned(value, &self.result.clone());
                }
            }
            "assert_statement" => {
                let mut parts = node.parts();
                parts.next().into_iter().for_each(|condition| self.condition(condition));
                parts.for_each(|detail| self.effect(detail));
            }
            "throw_statement" => node.parts().for_each(|value| self.effect(value)),
            "synchronized_statement" => {
                node.parts()
                    .filter(|part| part.kind == "parenthesized_expression")
                    .for_each(|lock| self.effect(lock));
                self.statement(node.get("body"));
            }
            "enhanced_for_statement" => self.for_each(node),
            "switch_expression" => self.switch(node, false),
            "try_with_resources_statement" => {
                for part in node.parts() {
                    self.statement(part);
                    // The resources are not in scope in `catch` and `finally`.
                    if part.role() == "body" {
                        self.scope.truncate(depth);
                    }
                }
            }
            _ if is_type_declaration(node) => self.local_class(node),
            "switch_label" | "identifier" | "unreadable" => {}
            _ => self.parts(node),
        }
        self.scope.truncate(depth);
    }

    fn parts(&mut self, node: &Syntax) {
        for part in node.parts() {
            match part.role() {
                "condition" => self.condition(part),
                "init" | "update" if part.kind != "local_variable_declaration" => self.effect(part),
                "consequence" | "alternative" | "body" => {
                    let (depth, start) = (self.scope.len(), self.statement_start);
                    self.statement(part);
                    self.scope.truncate(depth);
                    self.statement_start = start;
                }
                _ => self.statement(part),
            }
        }
    }

    fn condition(&mut self, node: &Syntax) {
        let _ = self.assigned(node, &Ty::BOOL);
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, node: &Syntax) {
        let _ = self.expression(node, Target::None);
    }

    /// The declared type of a variable; `None` if it is to be inferred.
    fn variable_type(&mut self, variable: &Declarator) -> Option<Settled<Ty>> {
        let written = variable.ty.text();
        if written == "var" {
            return None;
        }
        if matches!(written, "val" | "lombok.val") && self.loader.lombok_name(&variable.ty).is_some() {
            return Some(not_sure(&variable.ty, "Lombok's `val`"));
        }
        let checked = self.written_type(&variable.ty);
        Some(checked.map(|_| self.loader.declared_type(self.site, variable)))
    }

    fn locals(&mut self, node: &Syntax) {
        for declarator in node.all("declarator") {
            self.local(&Declarator::new(node.get("type"), declarator), node.has_modifier("final"));
        }
    }

    fn local(&mut self, variable: &Declarator, is_final: bool) {
        let (declared, depth) = (self.variable_type(variable), self.scope.len());
        // A variable is in scope in its own initialiser.
        self.declare(
            variable,
            declared.clone().unwrap_or_else(|| not_sure(&variable.ty, "this use of `var`")),
        );
        let Some(initial) = &variable.value else { return };
        let typed = match &declared {
            Some(Ok(ty)) => self.assigned(initial, ty),
            Some(Err(_)) => self.value(initial, Target::Open),
            None => self.operand(initial),
        };
        let ty = declared.unwrap_or_else(|| typed.clone().map(|typed| denotable(typed.ty)));
        self.scope.truncate(depth);
        self.declare(variable, ty.clone());
        if let (Ok(ty), Some(local)) = (ty, self.scope.last_mut())
            && is_final
            && self.loader.can_be_constant(&ty, initial)
        {
            match (variable_value(typed, &ty), &mut local.typed) {
                (Ok(value), Ok(typed)) => typed.constant = value,
                (Err(doubt), typed) => *typed = Err(doubt),
                _ => {}
            }
        }
    }

    fn resource(&mut self, node: &Syntax) {
        let ty = match (node.optional("type"), node.parts().next()) {
            (Some(ty), _) => {
                let variable = Declarator::new(ty, node);
                self.local(&variable, false);
                self.found.local(&variable)
            }
            (None, Some(variable)) => self.operand(variable).map(|typed| typed.ty),
            (None, None) => return,
        };
        let closing = ty.and_then(|ty| self.implicit_call(node, ty, "close"));
        self.found.closings.insert(node.span, closing.map(|(call, _)| call));
    }

    fn caught(&mut self, node: &Syntax) {
        let written: Vec<_> =
            node.of_kind("catch_type").into_iter().flat_map(|types| types.parts()).collect();
        let Some(first) = written.first() else { return };
        for class in &written {
            let ty = self.written_type(class);
            self.found.tested.insert(class.span, ty);
        }
        let ty = if written.len() == 1 { self.written_type(first) } else { Ok(Ty::Unsure) };
        self.declare(&Declarator::new(first, node), ty);
    }

    fn iteration(&mut self, node: &Syntax, source: Ty) -> Settled<Iteration> {
        let iterator = self.implicit_call(node, source, "iterator")?;
        let has_next = self.implicit_call(node, iterator.1.clone(), "hasNext")?;
        let next = self.implicit_call(node, iterator.1.clone(), "next")?;
        Ok(Iteration { iterator, has_next, next })
    }

    /// The argument that a type gives to `Iterable`, if it has no wildcard.
    fn element_of(&mut self, ty: &Ty) -> Option<Ty> {
        let iterable = self.loader.library_class("java.lang.Iterable")?;
        let element = self.loader.as_supertype(ty, iterable)?.parts().first()?.clone();
        let is_vague = |part: &Ty| matches!(part, Ty::Extends(_) | Ty::Super(_) | Ty::Captured(_));
        (!element.contains(&is_vague)).then_some(element)
    }

    fn for_each(&mut self, node: &Syntax) {
        let variable = Declarator::new(node.get("type"), node);
        let source = self.operand(node.get("value"));
        if let Ok(Typed { ty: ty @ Ty::Class(..), .. }) = &source {
            let iteration = self.iteration(node, ty.clone());
            self.found.iterations.insert(node.span, iteration);
        }
        let ty = self.variable_type(&variable).unwrap_or_else(|| match source?.ty {
            Ty::Array(element) => Ok(denotable((*element).clone())),
            ty @ Ty::Class(..) => Ok(self.element_of(&ty).unwrap_or(Ty::Unsure)),
            Ty::Foreign(..) => Ok(Ty::Unsure),
            _ => not_sure(node, "a for-each loop"),
        });
        self.declare(&variable, ty);
        self.statement(node.get("body"));
    }
}

/// The type that `var` takes from its initialiser, which has no captured wildcard (JLS 4.10.5).
fn denotable(mut ty: Ty) -> Ty {
    while let Ty::Captured(bound) = ty {
        ty = (*bound).clone();
    }
    ty.replace(&|part| matches!(part, Ty::Captured(_)).then_some(Ty::Unsure))
}

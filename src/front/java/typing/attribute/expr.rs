//! Expressions: the dispatch, literals, casts, assignments and arrays.

use super::{Attributor, Meaning, Target, Typed};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::names::dimensions;
use crate::front::java::typing::{Answer, Constant, Primitive, Settled, Ty, invalid, literal, not_sure};

/// How deep expressions may nest, counting those of the constants that they name. The stack has room for this.
const MAX_DEPTH: usize = 2000;

impl Attributor<'_> {
    /// Attributes an expression, which may be the call of a `void` method.
    pub(super) fn expression(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let node = node.unbracketed();
        if self.loader.memo.expression_depth > MAX_DEPTH {
            return not_sure(node, "a constant that is defined through very many others");
        }
        self.loader.memo.expression_depth += 1;
        let typed = self.dispatch(node, target);
        self.loader.memo.expression_depth -= 1;
        self.record(node, typed)
    }

    pub(super) fn value(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        match self.expression(node, target)? {
            Typed { ty: Ty::Void, .. } => self.record(node, invalid(node, "this method returns no value")),
            _ if self.assigns_generic_box(node.unbracketed()) => self.record(
                node,
                not_sure(node, "the value of an assignment to a generic field that holds a box"),
            ),
            typed => Ok(typed),
        }
    }

    /// An expression whose value is assigned to a variable of the type `ty`.
    pub(super) fn assigned(&mut self, node: &Syntax, ty: &Ty) -> Settled<Typed> {
        let typed = self.value(node, Target::Known(ty))?;
        if self.loader.is_assignable(&typed.ty, typed.constant.as_ref(), ty) == Answer::No {
            let message = format!("expected {}, found {}", self.show(ty), self.show(&typed.ty));
            return self.record(node, invalid(node, message));
        }
        Ok(typed)
    }

    fn dispatch(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        match node.kind {
            "true" | "false" => Ok(primitive((Primitive::Bool, Constant::Bool(node.kind == "true")))),
            "null_literal" => Ok(Typed::plain(Ty::Null)),
            "character_literal" => literal::character(node).map(primitive),
            "string_literal" => {
                Ok(Typed { constant: Some(literal::string(node)), ..Typed::plain(self.loader.string()) })
            }
            kind if kind.ends_with("_floating_point_literal") => literal::floating(node).map(primitive),
            kind if kind.ends_with("_integer_literal") => literal::integer(node).map(primitive),
            "this" => self.this(node),
            "identifier" | "field_access" => self.name(node),
            "assignment_expression" => self.assignment(node),
            "update_expression" => self.update(node),
            "unary_expression" => self.unary(node),
            "binary_expression" => self.binary(node),
            "ternary_expression" => self.choice(node, target),
            "cast_expression" => self.cast(node),
            "object_creation_expression" => self.creation(node, target),
            "method_invocation" => self.call(node, target),
            "array_access" => self.element(node),
            "array_creation_expression" => self.new_array(node),
            "array_initializer" => self.array_elements(node, target),
            "instanceof_expression" => self.instance_test(node),
            "switch_expression" => self.switch_expression(node, target),
            "lambda_expression" | "method_reference" => self.lambda(node, target),
            kind => not_sure(node, format!("a {}", kind.replace('_', " "))),
        }
    }

    fn cast(&mut self, node: &Syntax) -> Settled<Typed> {
        let ty = self.written_type(node.get("type"));
        // No cast to a class has an operand with a sign, so the parser has misread a sum.
        let has_sign = node.get("value").text().starts_with(['+', '-']);
        if has_sign && !ty.as_ref().is_ok_and(Ty::is_primitive) {
            return not_sure(node, "a bracketed operand that looks like a cast");
        }
        let value = self.operand(node.get("value"))?;
        let ty = ty?;
        if node.all("type").count() > 1 {
            return not_sure(node, "a cast to several types");
        }
        let constant = match (&value.constant, &ty) {
            (Some(constant), Ty::Primitive(to)) => constant.converted(*to),
            (Some(Constant::Text(_)), _) if self.loader.is_string(&ty) => value.constant.clone(),
            _ => None,
        };
        Ok(Typed { meaning: Meaning::Cast(self.loader.cast(&value.ty, &ty)), ty, constant })
    }

    fn assignment(&mut self, node: &Syntax) -> Settled<Typed> {
        let (variable, source) = (self.operand(node.get("left")), node.get("right"));
        match (node.get("operator").kind.trim_end_matches('='), variable) {
            ("", Ok(variable)) => {
                let value = self.assigned(source, &variable.ty)?;
                // For `box.item = 5` in a `Box<Short>`, `javac` stores an `Integer`.
                if let (Some(wanted), Ty::Primitive(own)) = (self.generic_box(&variable), &value.ty)
                    && wanted != *own
                {
                    return not_sure(
                        node,
                        "a constant that is narrowed for a generic field, which `javac` forgets to do",
                    );
                }
                Ok(Typed::plain(variable.ty))
            }
            ("", doubt) => doubt.and(self.value(source, Target::Open)),
            (op, variable) => {
                let operand = self.operand(source);
                let ty = variable?.ty;
                let operation = self.operation(node, op, &ty, &operand?.ty)?;
                Ok(Typed { ty, constant: None, meaning: Meaning::Operator(operation) })
            }
        }
    }

    /// What a field boxes, if it is declared with a type variable. In an assignment `javac` sees only its erasure.
    fn generic_box(&mut self, variable: &Typed) -> Option<Primitive> {
        let Meaning::Field(used) = &variable.meaning else { return None };
        let is_generic = matches!(self.loader.field_type(used.field), Ty::Variable(_));
        if is_generic { self.loader.unboxed(&variable.ty) } else { None }
    }

    /// Whether this is `=` to such a field. `javac` unboxes its value as the type that is wanted, which can throw.
    fn assigns_generic_box(&mut self, node: &Syntax) -> bool {
        node.kind == "assignment_expression"
            && node.get("operator").kind == "="
            && self.found.of(node.get("left")).is_ok_and(|variable| self.generic_box(&variable).is_some())
    }

    fn element(&mut self, node: &Syntax) -> Settled<Typed> {
        let array = self.operand(node.get("array"));
        let index = self.assigned(node.get("index"), &Ty::INT);
        let array = array?.ty;
        index?;
        match self.loader.upper_bounds(&array).swap_remove(0) {
            Ty::Array(element) => Ok(Typed::plain((*element).clone())),
            _ => not_sure(node, "an array"),
        }
    }

    fn new_array(&mut self, node: &Syntax) -> Settled<Typed> {
        let mut ty = self.written_type(node.get("type"))?;
        let mut checked = Ok(());
        for part in node.all("dimensions") {
            ty = ty.in_arrays(dimensions(part));
            if let (Some(length), "dimensions_expr") = (part.parts().next_back(), part.kind) {
                checked = checked.and(self.assigned(length, &Ty::INT).map(drop));
            }
        }
        if let Some(elements) = node.optional("value") {
            self.array_elements(elements, Target::Known(&ty))?;
        }
        checked.map(|()| Typed::plain(ty))
    }

    fn array_elements(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let Target::Known(ty @ Ty::Array(element)) = target else { return not_sure(node, "an array") };
        let mut checked = Ok(());
        for part in node.parts() {
            checked = checked.and(self.assigned(part, element).map(drop));
        }
        checked.map(|()| Typed::plain(ty.clone()))
    }
}

fn primitive((ty, value): (Primitive, Constant)) -> Typed {
    Typed { ty: Ty::Primitive(ty), constant: Some(value), meaning: Meaning::Plain }
}

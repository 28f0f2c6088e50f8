//! Unary and binary operators (JLS 15.14 to 15.24).

use super::{Attributor, Meaning, Operation, Typed};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, Primitive, Settled, Ty, invalid, not_sure};
use crate::ir::Width;

impl Attributor<'_> {
    pub(super) fn unary(&mut self, node: &Syntax) -> Settled<Typed> {
        let op = node.get("operator").kind;
        let operand = self.operand(node.get("operand"))?;
        let at = match (op, self.loader.unboxed(&operand.ty)) {
            ("!", Some(Primitive::Bool)) => Some(Primitive::Bool),
            ("~", Some(own @ Primitive::Int(_))) | ("+" | "-", Some(own)) => own.promoted(own),
            _ => None,
        };
        let Some(at) = at else {
            return self.no_operator(node, format!("`{op}` of {}", self.show(&operand.ty)), &[&operand.ty]);
        };
        let constant = operand.constant.and_then(|value| value.unary(op, at));
        Ok(Typed { ty: Ty::Primitive(at), constant, meaning: Meaning::Plain })
    }

    /// `++` or `--`, before or after its variable.
    pub(super) fn update(&mut self, node: &Syntax) -> Settled<Typed> {
        let Some(variable) = node.parts().next() else { return not_sure(node, "this increment") };
        let ty = self.operand(variable)?.ty;
        let operation = self.operation(node, "-", &ty, &Ty::INT)?;
        Ok(Typed { ty, constant: None, meaning: Meaning::Operator(operation) })
    }

    pub(super) fn binary(&mut self, node: &Syntax) -> Settled<Typed> {
        let op = node.get("operator").kind;
        let (left, right) = (self.operand(node.get("left")), self.operand(node.get("right")));
        let (left, right) = (left?, right?);
        let operation = self.operation(node, op, &left.ty, &right.ty)?;
        let ty = match operation {
            Operation::Concatenation => self.loader.string(),
            Operation::On(at) if !matches!(op, "==" | "!=" | "<" | "<=" | ">" | ">=") => Ty::Primitive(at),
            _ => Ty::BOOL,
        };
        let mut constant = None;
        if let (Some(a), Some(b)) = (&left.constant, &right.constant) {
            let long = Ty::Primitive(Primitive::Int(Width::Long));
            if op == ">>>" && left.ty == long && right.ty == long {
                return not_sure(
                    node,
                    "`>>>` of two `long` constants, which `javac` alone takes for no constant",
                );
            }
            constant = match operation {
                Operation::On(at) => a.binary(op, b, at),
                Operation::Concatenation => Some(Constant::concatenated((a, &left.ty), (b, &right.ty))),
                Operation::Identity if [a, b].contains(&&Constant::Text(None)) => {
                    return not_sure(node, "comparing string constants whose text is not worked out");
                }
                // Equal string constants are one object.
                Operation::Identity => Some(Constant::Bool((a == b) == (op == "=="))),
            };
        }
        Ok(Typed { ty, constant, meaning: Meaning::Operator(operation) })
    }

    /// What a binary operator does with operands of these types.
    pub(super) fn operation(&mut self, node: &Syntax, op: &str, left: &Ty, right: &Ty) -> Settled<Operation> {
        if op == "+" && (self.loader.is_string(left) || self.loader.is_string(right)) {
            return Ok(Operation::Concatenation);
        }
        let tests_equality = matches!(op, "==" | "!=");
        if tests_equality && !left.is_primitive() && !right.is_primitive() {
            return Ok(Operation::Identity);
        }
        let at = match (self.loader.unboxed(left), self.loader.unboxed(right)) {
            (Some(Primitive::Bool), Some(Primitive::Bool)) => {
                matches!(op, "==" | "!=" | "&" | "|" | "^" | "&&" | "||").then_some(Primitive::Bool)
            }
            (Some(a @ Primitive::Int(_)), Some(b @ Primitive::Int(_))) => match op {
                "&&" | "||" => None,
                "<<" | ">>" | ">>>" => a.promoted(a),
                _ => a.promoted(b),
            },
            _ if matches!(op, "&&" | "||" | "&" | "|" | "^" | "<<" | ">>" | ">>>") => None,
            (Some(a), Some(b)) => a.promoted(b),
            _ => None,
        };
        if let Some(at) = at {
            return Ok(Operation::On(at));
        }
        let what = format!("`{op}` between {} and {}", self.show(left), self.show(right));
        // Some compilers compare an `Object` with a number.
        if tests_equality && !(left.is_primitive() && right.is_primitive()) {
            return not_sure(node, what);
        }
        self.no_operator(node, what, &[left, right])
    }

    /// A variable or a captured wildcard may be bounded by a box or by `String`.
    fn no_operator<T>(&mut self, node: &Syntax, what: String, operands: &[&Ty]) -> Settled<T> {
        if operands.iter().any(|ty| matches!(ty, Ty::Unsure | Ty::Captured(_) | Ty::Variable(_))) {
            return not_sure(node, what);
        }
        invalid(node, format!("there is no {what}"))
    }
}

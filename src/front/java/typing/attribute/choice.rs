//! The type of `c ? a : b` (JLS 15.25).
//!
//! If both branches are numbers or booleans, boxed or not, they settle the type between them, and a box may be
//! unboxed. Otherwise an assignment or a call gives the type, and each branch is converted to it on its own.

use super::closure::is_diamond;
use super::{Attributor, Meaning, Target, Typed};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::overload::Argument;
use crate::front::java::typing::subtype::same;
use crate::front::java::typing::ty::Generic;
use crate::front::java::typing::{Answer, Constant, Primitive, Settled, Ty, not_sure};
use crate::ir::Width;

impl Attributor<'_> {
    pub(super) fn choice(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let condition = self.assigned(node.get("condition"), &Ty::BOOL);
        let [first, second] = branches(node);
        let (a, b) = (self.value(first, target), self.value(second, target));
        let (condition, a, b) = (condition?, a?, b?);

        let stands_alone = match target {
            Target::None => Answer::Yes,
            _ => self.is_primitive_or_box(first, &a).min(self.is_primitive_or_box(second, &b)),
        };
        let (ty, meaning) = match (stands_alone, target) {
            (Answer::Yes, _) => (self.common_type(node, &a, &b)?, Meaning::Plain),
            (Answer::No, Target::Known(ty)) => (ty.clone(), Meaning::OpenChoice),
            (Answer::No, _) => (Ty::Unsure, Meaning::OpenChoice),
            (Answer::NotSure, _) => return not_sure(node, "a `?:` whose type depends on inference"),
        };
        let constant = match (condition.constant, a.constant, b.constant, &ty) {
            (Some(Constant::Bool(test)), Some(a), Some(b), ty) => {
                let both_strings = matches!((&a, &b), (Constant::Text(_), Constant::Text(_)));
                let value = if test { a } else { b };
                match ty {
                    Ty::Primitive(primitive) => value.converted(*primitive),
                    _ if both_strings && self.loader.is_string(ty) => Some(value),
                    _ => None,
                }
            }
            _ => None,
        };
        Ok(Typed { ty, constant, meaning })
    }

    /// Whether a branch counts as a number or boolean. `javac` counts `null` as one.
    fn is_primitive_or_box(&mut self, branch: &Syntax, typed: &Typed) -> Answer {
        match (&typed.meaning, &typed.ty) {
            (Meaning::OpenChoice, _) => Answer::No,
            _ if branch.kind == "ternary_expression" => Answer::Yes,
            _ if branch.kind == "switch_expression" => Answer::NotSure,
            // The result of a generic method counts as it is declared, before inference.
            (Meaning::Call(call), _)
                if matches!(self.loader.signature(call.method).result,
                    Ty::Variable(variable) if variable.owner == Generic::Method(call.method)) =>
            {
                Answer::No
            }
            (_, Ty::Null) => (branch.kind == "null_literal").into(),
            (_, Ty::Unsure) => Answer::NotSure,
            (_, Ty::Variable(_) | Ty::Captured(_)) if self.loader.unboxed(&typed.ty).is_some() => {
                Answer::NotSure
            }
            (_, Ty::Captured(_)) if self.loader.is_unsure(&typed.ty) => Answer::NotSure,
            (_, ty) => self.loader.unboxed(ty).is_some().into(),
        }
    }

    /// The type of a `?:` that stands alone.
    fn common_type(&mut self, node: &Syntax, a: &Typed, b: &Typed) -> Settled<Ty> {
        if same(&a.ty, &b.ty) == Answer::Yes {
            return Ok(a.ty.clone());
        }
        let (x, y) = (self.loader.unboxed(&a.ty), self.loader.unboxed(&b.ty));
        if let (Some(x), Some(y)) = (x, y)
            && let Some(primitive) = common_primitive((x, a.constant.as_ref()), (y, b.constant.as_ref()))
        {
            return Ok(Ty::Primitive(primitive));
        }
        let may_unbox = [(x, &a.ty), (y, &b.ty)].map(|(own, ty)| own.is_some() || self.loader.is_unsure(ty));
        if may_unbox == [true, true] && (x.is_none() || y.is_none()) {
            return not_sure(node, "a `?:` whose type depends on inference");
        }
        let (first, second) = (self.loader.boxed(&a.ty), self.loader.boxed(&b.ty));
        for (sub, sup) in [(&first, &second), (&second, &first)] {
            let is_raw = self.loader.is_unchecked(sub, sup).max(self.loader.is_unchecked(sup, sub));
            if self.loader.is_subtype(sub, sup) == Answer::Yes && is_raw == Answer::No {
                return Ok(sup.clone());
            }
        }
        // The least upper bound of two classes is not worked out.
        Ok(match (&first, &second) {
            (Ty::Class(x, xs), Ty::Class(y, ys)) if x == y && xs.len() == ys.len() => {
                Ty::Class(*x, vec![Ty::Unsure; xs.len()].into())
            }
            _ => Ty::Unsure,
        })
    }

    /// The types that have to fit the parameter for this argument.
    pub(super) fn argument_types(&self, node: &Syntax) -> Settled<Vec<Argument>> {
        // A lambda is typed once the method has been chosen, so it may fit any parameter.
        if node.unbracketed().is_lambda() {
            return Ok(vec![Argument { ty: Ty::Unsure, alone: None }]);
        }
        let typed = self.found.of(node)?;
        match typed.meaning {
            Meaning::OpenChoice => {
                let [first, second] = branches(node.unbracketed());
                let mut types = self.argument_types(first)?;
                types.extend(self.argument_types(second)?);
                Ok(types)
            }
            Meaning::Call(call) => Ok(vec![Argument { ty: typed.ty, alone: Some(call.alone) }]),
            _ => Ok(vec![Argument { ty: typed.ty, alone: None }]),
        }
    }

    /// Gives an argument the type of its parameter, if it is an open `?:`, a lambda or a plain `new C<>(...)`.
    pub(super) fn settle_argument(&mut self, node: &Syntax, param: &Ty) {
        let node = node.unbracketed();
        if node.kind == "object_creation_expression" {
            self.found.wanted.insert(node.span, param.clone());
        }
        // Each level of nesting would double the work.
        let mut creations = 0;
        if node.kind == "object_creation_expression" && is_diamond(node) {
            node.walk(&mut |part| creations += usize::from(part.kind == node.kind));
        }
        let is_settled = matches!(param, Ty::Class(..)) && !param.contains(&|part| *part == Ty::Unsure);
        if node.is_lambda()
            || is_settled && (creations == 1 || creations > 0 && node.of_kind("class_body").is_some())
        {
            let _ = self.value(node, Target::Known(param));
        }
        if let Some(Ok(Typed { ty, meaning: Meaning::OpenChoice, .. })) =
            self.found.expressions.get_mut(&node.span)
        {
            *ty = param.clone();
            branches(node).into_iter().for_each(|branch| self.settle_argument(branch, param));
        }
    }
}

fn branches(node: &Syntax) -> [&Syntax; 2] {
    ["consequence", "alternative"].map(|role| node.get(role).unbracketed())
}

/// The type for two primitive branches, each with its value if it is a constant.
fn common_primitive(
    a: (Primitive, Option<&Constant>),
    b: (Primitive, Option<&Constant>),
) -> Option<Primitive> {
    for ((own, constant), (other, _)) in [(a, b), (b, a)] {
        if let (Primitive::Int(narrow), Some(constant)) = (other, constant)
            && own == Primitive::INT
            && narrow < Width::Int
            && constant.fits(narrow)
        {
            return Some(other);
        }
    }
    for (from, to) in [(a.0, b.0), (b.0, a.0)] {
        if from.widens_to(to) {
            return Some(to);
        }
    }
    a.0.promoted(b.0)
}

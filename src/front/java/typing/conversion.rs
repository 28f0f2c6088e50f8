//! Boxing, and which conversions each context allows (JLS 5).

use super::{Answer, Constant, Primitive, Ty};
use crate::front::java::Loader;
use crate::ir::Width;

/// What a cast does at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cast {
    /// It converts a number, boxes, unboxes, or goes to a supertype.
    Safe,
    /// Nothing is tested, though the value may not have the type.
    Unchecked,
    /// The class of the value may be tested, and that may throw.
    Checked,
}

impl Loader {
    /// The primitive type of the value, once it is unboxed if need be.
    pub(in crate::front::java) fn unboxed(&mut self, ty: &Ty) -> Option<Primitive> {
        match self.upper_bounds(ty).swap_remove(0) {
            Ty::Primitive(primitive) => Some(primitive),
            Ty::Class(class, _) => Primitive::boxed_by(&self.types[class].qualified),
            _ => None,
        }
    }

    pub(super) fn boxed(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Primitive(primitive) => self.box_of(*primitive),
            _ => ty.clone(),
        }
    }

    /// Whether too little is known of the type to tell if it is a box or a string.
    pub(super) fn is_unsure(&mut self, ty: &Ty) -> bool {
        self.upper_bounds(ty).contains(&Ty::Unsure)
    }

    /// Whether `from` is raw where `to` has arguments, which Java lets pass with a warning (JLS 5.1.9).
    pub(super) fn is_unchecked(&mut self, from: &Ty, to: &Ty) -> Answer {
        match (from, to) {
            (Ty::Array(from), Ty::Array(to)) => self.is_unchecked(from, to),
            (Ty::Null | Ty::Primitive(_), _) => Answer::No,
            (_, Ty::Class(_, args) | Ty::Foreign(_, args)) if args.is_empty() => Answer::No,
            (Ty::Foreign(own, args), Ty::Foreign(name, _)) if own == name => args.is_empty().into(),
            (Ty::Foreign(_, args), Ty::Foreign(..)) if !args.is_empty() => Answer::No,
            (_, Ty::Class(class, _)) => match self.as_supertype(from, *class) {
                Some(found) => found.parts().is_empty().into(),
                None => self.may_extend(from, *class),
            },
            (_, Ty::Foreign(..)) => {
                let erased = self.erasure(to);
                self.is_subtype(from, &erased).min(Answer::NotSure)
            }
            _ => Answer::No,
        }
    }

    /// Whether a value can be passed without boxing or unboxing (JLS 5.3).
    pub(super) fn converts_strictly(&mut self, from: &Ty, to: &Ty) -> Answer {
        match self.is_subtype(from, to) {
            Answer::Yes => Answer::Yes,
            answer => answer.max(self.is_unchecked(from, to)),
        }
    }

    /// The same with boxing and unboxing.
    pub(super) fn converts_loosely(&mut self, from: &Ty, to: &Ty) -> Answer {
        match (from, to) {
            (Ty::Primitive(_), Ty::Primitive(_)) => self.is_subtype(from, to),
            (_, Ty::Primitive(_)) if self.is_unsure(from) => Answer::NotSure,
            (_, Ty::Primitive(to)) => self.unboxed(from).is_some_and(|from| from.widens_to(*to)).into(),
            _ => {
                let boxed = self.boxed(from);
                self.converts_strictly(&boxed, to)
            }
        }
    }

    /// An assignment also narrows a constant that fits (JLS 5.2).
    pub(super) fn is_assignable(&mut self, from: &Ty, constant: Option<&Constant>, to: &Ty) -> Answer {
        if let (Ty::Primitive(Primitive::Int(own)), Some(constant)) = (from, constant)
            && let Some(Primitive::Int(width)) = self.unboxed(to)
            && *own != Width::Long
            && constant.fits(width)
            && width < Width::Int
        {
            return Answer::Yes;
        }
        self.converts_loosely(from, to)
    }

    /// Whether a value that is passed as an `Object` is certain to fit into an array with these elements.
    pub(in crate::front::java) fn is_surely_storable(&mut self, value: &Ty, element: &Ty) -> bool {
        let (value, element) = (self.boxed(value), self.erasure(element));
        self.is_subtype(&value, &element) == Answer::Yes
    }

    /// What a cast from one type to another does, given that it is allowed (JLS 5.5).
    pub(super) fn cast(&mut self, from: &Ty, to: &Ty) -> Cast {
        if to.is_primitive() {
            return if self.unboxed(from).is_some() { Cast::Safe } else { Cast::Checked };
        }
        let from = self.boxed(from);
        if self.is_subtype(&from, to) == Answer::Yes {
            return Cast::Safe;
        }
        // The JVM tests each bound of a variable, without its arguments.
        for bound in self.upper_bounds(to) {
            let tested = self.erasure(&bound);
            if self.is_subtype(&from, &tested) != Answer::Yes {
                return Cast::Checked;
            }
        }
        Cast::Unchecked
    }
}

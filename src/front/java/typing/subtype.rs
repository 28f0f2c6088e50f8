//! Equality and subtyping of types (JLS 4.10).

use super::ty::ForeignName;
use super::{Answer, Ty};
use crate::front::java::qualified::simple;
use crate::front::java::{Loader, TypeId};

/// How many steps one question may take. With wildcards, subtyping in Java need not end.
const MAX_STEPS: usize = 500;

/// Whether two types are the same.
pub fn same(a: &Ty, b: &Ty) -> Answer {
    match (a, b) {
        (Ty::Primitive(_) | Ty::Void | Ty::Null, _) | (_, Ty::Primitive(_) | Ty::Void | Ty::Null) => {
            (a == b).into()
        }
        (Ty::Unsure, _) | (_, Ty::Unsure) | (Ty::Captured(_), Ty::Captured(_)) => Answer::NotSure,
        (Ty::Class(x, xs), Ty::Class(y, ys)) if x == y => all_same(xs, ys),
        (Ty::Foreign(x, xs), Ty::Foreign(y, ys)) => same_name(x, y).min(all_same(xs, ys)),
        (Ty::Array(x), Ty::Array(y)) | (Ty::Extends(x), Ty::Extends(y)) | (Ty::Super(x), Ty::Super(y)) => {
            same(x, y)
        }
        _ => (a == b).into(),
    }
}

fn all_same(xs: &[Ty], ys: &[Ty]) -> Answer {
    let counts = Answer::from(xs.len() == ys.len());
    xs.iter().zip(ys).map(|(x, y)| same(x, y)).fold(counts, Answer::min)
}

fn same_name(a: &ForeignName, b: &ForeignName) -> Answer {
    if a == b {
        Answer::Yes
    } else if simple(&a.text) == simple(&b.text) {
        Answer::NotSure
    } else {
        Answer::No
    }
}

impl Loader {
    pub(super) fn is_subtype(&mut self, sub: &Ty, sup: &Ty) -> Answer {
        if self.memo.type_depth == 0 {
            self.memo.type_steps = 0;
        }
        self.memo.type_steps += 1;
        if self.memo.type_steps > MAX_STEPS {
            return Answer::NotSure;
        }
        self.memo.type_depth += 1;
        let answer = self.compare(sub, sup);
        self.memo.type_depth -= 1;
        answer
    }

    /// The same without type arguments, as a JVM sees it.
    pub(in crate::front::java) fn is_erased_subtype(&mut self, sub: &Ty, sup: &Ty) -> Answer {
        let (sub, sup) = (self.erasure(sub), self.erasure(sup));
        self.is_subtype(&sub, &sup)
    }

    fn compare(&mut self, sub: &Ty, sup: &Ty) -> Answer {
        match (sub, sup) {
            (Ty::Primitive(from), Ty::Primitive(to)) => from.widens_to(*to).into(),
            (Ty::Primitive(_) | Ty::Void, _) | (_, Ty::Primitive(_) | Ty::Void) => Answer::No,
            (Ty::Null, _) => Answer::Yes,
            (_, Ty::Null) => Answer::No,
            _ if self.is_object(sup) => Answer::Yes,
            // A captured `? super T` has a lower bound, which is not kept.
            (Ty::Unsure, _) | (_, Ty::Unsure | Ty::Captured(_)) => Answer::NotSure,
            (Ty::Variable(x), Ty::Variable(y)) if x == y => Answer::Yes,
            (Ty::Variable(variable), _) => {
                let bounds = self.bounds(*variable);
                bounds.iter().map(|bound| self.is_subtype(bound, sup)).fold(Answer::No, Answer::max)
            }
            (Ty::Captured(bound), _) => self.is_subtype(bound, sup),
            (Ty::Array(x), Ty::Array(y)) if x.is_primitive() || y.is_primitive() => (x == y).into(),
            (Ty::Array(x), Ty::Array(y)) => self.is_subtype(x, y),
            (Ty::Array(_), _) => (self.is_named(sup, "java.lang.Cloneable")
                || self.is_named(sup, "java.io.Serializable"))
            .into(),
            (Ty::Class(..) | Ty::Foreign(..), Ty::Class(class, wanted)) => {
                match self.as_supertype(sub, *class) {
                    Some(found) => self.all_contained(found.parts(), wanted),
                    None => self.may_extend(sub, *class),
                }
            }
            (Ty::Class(class, _), Ty::Foreign(name, _)) => {
                // A class that is at hand in one source root may not be in another.
                let lineage = self.lineage(*class);
                let has_namesake = lineage.iter().any(|&own| self.types[own].name == simple(&name.text));
                if has_namesake || self.has_foreign_ancestor(*class) { Answer::NotSure } else { Answer::No }
            }
            (Ty::Foreign(x, given), Ty::Foreign(y, wanted)) if x == y => self.all_contained(given, wanted),
            (Ty::Foreign(..), Ty::Foreign(..)) => Answer::NotSure,
            _ => Answer::No,
        }
    }

    /// Whether a type that is not known to have `ancestor` above it may still have it.
    pub(super) fn may_extend(&mut self, ty: &Ty, ancestor: TypeId) -> Answer {
        let mut answer = Answer::No;
        for bound in self.upper_bounds(ty) {
            answer = answer.max(match bound {
                Ty::Class(class, _) => self.is_subclass(class, ancestor).min(Answer::NotSure),
                Ty::Foreign(..) if self.types[ancestor].can_be_extended() => Answer::NotSure,
                Ty::Foreign(name, _) if simple(&name.text) == self.types[ancestor].name => Answer::NotSure,
                Ty::Unsure => Answer::NotSure,
                _ => Answer::No,
            });
        }
        answer
    }

    /// Every form of a class is a subtype of its raw type, which is a subtype of no other form.
    fn all_contained(&mut self, given: &[Ty], wanted: &[Ty]) -> Answer {
        if wanted.is_empty() {
            return Answer::Yes;
        }
        if given.is_empty() {
            return Answer::No;
        }
        given
            .iter()
            .zip(wanted)
            .map(|(arg, range)| self.is_contained(arg, range))
            .fold(Answer::Yes, Answer::min)
    }

    /// Whether the type argument `range` allows all that `arg` does (JLS 4.5.1).
    pub(super) fn is_contained(&mut self, arg: &Ty, range: &Ty) -> Answer {
        match (arg, range) {
            (_, Ty::Extends(bound)) if self.is_object(bound) => Answer::Yes,
            (Ty::Unsure, _) | (_, Ty::Unsure) => Answer::NotSure,
            // A wildcard also has the bound of the variable that it stands for, so it may fit after all.
            (Ty::Extends(own), Ty::Extends(bound)) => self.is_subtype(own, bound).max(Answer::NotSure),
            (Ty::Super(_), Ty::Extends(_)) | (Ty::Captured(_), Ty::Super(_)) => Answer::NotSure,
            (_, Ty::Extends(bound)) => self.is_subtype(arg, bound),
            (Ty::Super(own), Ty::Super(bound)) => self.is_subtype(bound, own),
            (Ty::Extends(_), Ty::Super(_)) => Answer::No,
            (_, Ty::Super(bound)) => self.is_subtype(bound, arg),
            // `? super Object`, and a wildcard whose bounds meet, are captured as a plain type.
            (Ty::Super(_), _) => Answer::NotSure,
            _ => same(arg, range),
        }
    }
}

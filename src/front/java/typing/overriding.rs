//! Which method runs when an instance method is called on an object of a given class (JLS 8.4.8, 15.12.4.4).

use super::subtype::same;
use super::ty::Generic;
use super::{Answer, Ty};
use crate::front::java::{Loader, MethodId, TypeId};
use crate::ir::ProcKind;

impl Loader {
    /// The method that a call of `named` runs on an object of exactly `class`; `None` if that is not sure.
    pub(in crate::front::java) fn implementation(
        &mut self,
        class: TypeId,
        named: MethodId,
    ) -> Option<MethodId> {
        let (name, owner) = (self.methods[named].name.clone(), self.methods[named].owner);
        if self.has_foreign_ancestor(class) {
            return None;
        }
        // Supertypes come before their subtypes, and all classes after the interfaces.
        let mut order = self.lineage(class).to_vec();
        order.retain(|&ty| self.types[ty].is_interface());
        order.sort_by_cached_key(|&ty| self.lineage(ty).len());
        order.extend(self.superclasses(class).into_iter().rev());

        let mut family = vec![named];
        let mut found = None;
        for ty in order {
            // What stands above the named method can only take its place if that is an interface's.
            let is_above = ty != owner && self.lineage(owner).contains(&ty);
            if is_above && (self.types[ty].is_interface() || !self.types[owner].is_interface()) {
                continue;
            }
            let mut declared = None;
            for other in self.types[ty].methods.get(&name).cloned().unwrap_or_default() {
                match self.overrides_any(class, other, &family) {
                    Answer::Yes if declared.is_none() => declared = Some(other),
                    Answer::No => {}
                    _ => return None,
                }
            }
            match declared {
                Some(method) => {
                    family.push(method);
                    found = Some(method);
                }
                None if self.is_abridged(ty) && !self.types[ty].is_interface() => found = None,
                None if self.has_unseen_methods(ty, &name) => return None,
                None => {}
            }
        }
        let found = found?;
        let owner = self.methods[found].owner;
        // A default method has to stand below all others, or the order above says nothing.
        let lineage = self.lineage(owner);
        let is_lowest = family.iter().all(|&other| lineage.contains(&self.methods[other].owner));
        (is_lowest || !self.types[owner].is_interface()).then_some(found)
    }

    /// Whether in `class` the method takes the place of one of `family`.
    fn overrides_any(&mut self, class: TypeId, method: MethodId, family: &[MethodId]) -> Answer {
        let own = self.methods[method].clone();
        if family.contains(&method) {
            return Answer::Yes;
        }
        if own.kind != ProcKind::Instance || own.node.has_modifier("private") {
            return Answer::No;
        }
        let mut answer = Answer::No;
        for &other in family {
            let (owner, node) = (self.methods[other].owner, self.methods[other].node.clone());
            if owner == own.owner || own.params.len() != self.methods[other].params.len() {
                continue;
            }
            let is_exported = self.types[owner].is_interface()
                || node.has_modifier("public")
                || node.has_modifier("protected")
                || self.types[owner].package == self.types[own.owner].package;
            // A generic signature may come to equal another in any class on the way down.
            let mut is_same = Answer::No;
            for &view in self.lineage(class).iter() {
                is_same = is_same.max(self.have_one_signature(view, method, other));
            }
            answer = answer.max(if is_exported { is_same } else { is_same.min(Answer::NotSure) });
        }
        answer
    }

    /// Whether both are members of `view` whose parameters have the same erasures there.
    fn have_one_signature(&mut self, view: TypeId, first: MethodId, second: MethodId) -> Answer {
        let (Some(first), Some(second)) = (self.erased_in(view, first), self.erased_in(view, second)) else {
            return Answer::No;
        };
        first.iter().zip(&second).map(|(a, b)| same(a, b)).fold(Answer::Yes, Answer::min)
    }

    fn erased_in(&mut self, view: TypeId, method: MethodId) -> Option<Vec<Ty>> {
        let holder = self.as_supertype(&self.own_type(view), self.methods[method].owner)?;
        let mut erased = Vec::new();
        for param in &self.signature(method).params {
            // The bound of the method's own variable may be one of its class's, which is not followed.
            let is_own_variable =
                |part: &Ty| matches!(part, Ty::Variable(it) if it.owner == Generic::Method(method));
            let is_open = param.contains(&is_own_variable) && !holder.parts().is_empty();
            let seen = self.seen_in(&holder, param);
            let seen = self.erasure(&seen);
            let is_settled = matches!(param, Ty::Class(..) | Ty::Foreign(..)) || !is_open;
            erased.push(if is_settled { seen } else { Ty::Unsure });
        }
        Some(erased)
    }
}

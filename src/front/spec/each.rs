//! Checks `(\each x \in s; F)`, and derives its predicate.

use super::ast::Binder;
use super::{Checked, Checker, Gap, unread, wrong};
use crate::ir::{Atom, Decl, EACH, Each, Expr, Formula, Kind, LogicalId, Predicate, Type};

impl Checker<'_> {
    pub(super) fn each(&mut self, binder: &Binder) -> Checked<Atom> {
        let Binder { word, ty, variable, all, body } = binder;
        let (sequence, of) = self.collection(all, &[Kind::Seq], EACH)?;
        if let Some(ty) = ty
            && self.scope.type_named(ty)? != of.element.ty()
        {
            return wrong(ty.at, format!("the elements are not of the type `{}`", ty.text));
        }

        // The names that the body introduces are its own, and new for each element.
        let outer = self.logicals.clone();
        let element = self.introduce(variable, Decl::new(&variable.text, of.element.ty()))?;
        let formula = self.part(body)?;
        let inner = std::mem::replace(self.logicals, outer);
        self.logicals.once_bound.push(variable.text.clone());
        if inner.reads.all.len() > self.logicals.reads.all.len() {
            let advice = "Name the value in the cell, as in `x |-> Node{key: ?k}`.";
            return unread(
                body.at,
                Gap::new(format!("a formula cannot read a field inside `{EACH}`"), advice),
            );
        }
        let is_own = |id: LogicalId| {
            let is_read = self.logicals.reads.all.iter().any(|read| read.value == id);
            !self.logicals.visible.contains(&id) && !is_read
        };
        let (mut free, mut own) = (Vec::new(), vec![Expr::Logical(element)]);
        for name in names(&formula) {
            match name {
                Expr::Logical(id) if id == element => {}
                Expr::Logical(id) if is_own(id) => own.push(name),
                _ => free.push(name),
            }
        }

        let decl = |name: &Expr| match *name {
            Expr::Logical(id) => inner.decls[id].clone(),
            _ => {
                let variable = self.variables.iter().find(|variable| Expr::Var(variable.id) == *name);
                Decl::new("v", variable.map_or(Type::Int, |variable| variable.ty))
            }
        };
        let variables: Vec<Decl> = free.iter().chain(&own).map(decl).collect();
        let mut renumber = |name: &Expr| {
            let at = free.iter().chain(&own).position(|known| known == name)?;
            Some(Expr::Logical((at + if at > free.len() { 2 } else { 1 }).into()))
        };
        let each =
            Each { of, element: free.len() + 1, body: formula.map(&mut |it| it.substitute(&mut renumber)) };

        // Two forms that differ only in their names are instances of one predicate.
        let predicates = &self.scope.program().predicates;
        let types = |predicate: &Predicate| predicate.logicals.iter().map(|it| it.ty).collect::<Vec<_>>();
        let known = predicates.iter_enumerated().find(|(id, known)| {
            known.is_each() && {
                let new = each.predicate(*id, variables.clone(), known.span);
                new.arity == known.arity && new.body == known.body && types(&new) == types(known)
            }
        });
        let pred = match known {
            Some((id, _)) => Some(id),
            None => self.scope.add_each(&each, variables, word.at),
        };
        let Some(pred) = pred else { return unread(word.at, Gap::construct(&format!("`{EACH}` here"))) };
        Ok(Atom::Instance { pred, args: [sequence].into_iter().chain(free).collect() })
    }
}

/// The variables of a formula, in the order in which they first occur.
fn names(formula: &Formula) -> Vec<Expr> {
    let mut found = Vec::new();
    for expr in formula.exprs() {
        expr.visit(&mut |part| {
            if matches!(part, Expr::Var(_) | Expr::Logical(_)) && !found.contains(part) {
                found.push(part.clone());
            }
        });
    }
    found
}

//! `switch`, as a statement and as an expression (JLS 14.11, 15.28).

use super::{Attributor, Meaning, Target, Typed};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::subtype::same;
use crate::front::java::typing::{Answer, Settled, Ty, not_sure};

/// The results of a `switch` expression so far.
pub struct Results {
    /// The type that its context wants.
    target: Option<Ty>,
    found: Vec<Settled<Typed>>,
}

impl Attributor<'_> {
    pub(super) fn switch(&mut self, node: &Syntax, is_expression: bool) {
        let depth = self.scope.len();
        let selector = self.operand(node.get("condition")).map(|selector| selector.ty);
        // The labels of any other `switch` are patterns, or the constants of an enum.
        let has_constants =
            selector.is_ok_and(|ty| self.loader.unboxed(&ty).is_some() || self.loader.is_string(&ty));
        for group in node.get("body").parts() {
            let before = self.scope.len();
            for label in group.parts().filter(|part| part.kind == "switch_label") {
                for part in label.parts() {
                    if has_constants && !matches!(part.kind, "pattern" | "guard") {
                        self.effect(part);
                    } else {
                        self.note_bindings(part);
                    }
                }
            }
            match group
                .of_kind("expression_statement")
                .filter(|_| is_expression && group.kind == "switch_rule")
            {
                Some(branch) => branch.parts().for_each(|value| self.yielded(value)),
                None => self.statement(group),
            }
            // The variables of a group stay in scope for the next one, and those of its patterns do not.
            let declared = self.scope.split_off(before.min(self.scope.len()));
            self.scope.extend(declared.into_iter().filter(|local| !local.is_binding));
        }
        self.scope.truncate(depth);
    }

    pub(super) fn switch_expression(&mut self, node: &Syntax, target: Target) -> Settled<Typed> {
        let known = if let Target::Known(ty) = target { Some(ty.clone()) } else { None };
        self.switches.push(Results { target: known.clone(), found: Vec::new() });
        let start = self.statement_start;
        self.switch(node, true);
        self.statement_start = start;
        let found = self.switches.pop().map(|results| results.found).unwrap_or_default();
        let found = found.into_iter().collect::<Settled<Vec<Typed>>>()?;
        if let Some(ty) = known {
            return Ok(Typed::plain(ty));
        }
        // Results of one plain type give that type in every context.
        let is_plain = |it: &Typed| {
            it.ty.parts().is_empty() && !matches!(it.meaning, Meaning::OpenChoice) && it.ty != Ty::Null
        };
        match found.first() {
            Some(first) if found.iter().all(|it| is_plain(it) && same(&it.ty, &first.ty) == Answer::Yes) => {
                Ok(Typed::plain(first.ty.clone()))
            }
            _ => not_sure(node, "a `switch` expression whose results differ in type"),
        }
    }

    pub(super) fn yielded(&mut self, value: &Syntax) {
        let typed = match self.switches.last().and_then(|results| results.target.clone()) {
            Some(ty) => self.assigned(value, &ty),
            None => self.value(value, Target::Open),
        };
        if let Some(results) = self.switches.last_mut() {
            results.found.push(typed);
        }
    }
}

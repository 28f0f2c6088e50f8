//! Keeps subtypes out of tasks, in which references of two types are never the same.

use std::collections::BTreeSet;

use super::plan::Plan;
use super::{Written, refuse};
use crate::ir::{ClassId, Program, Span, StmtKind, Type, closure, walk};

/// The classes among `types`, and all that their fields lead to.
pub fn needed(program: &Program, types: Vec<Type>) -> BTreeSet<ClassId> {
    let inner = |id: ClassId| program.classes[id].fields.iter().filter_map(|it| it.ty.class()).collect();
    closure(types.into_iter().filter_map(Type::class), inner).into_iter().collect()
}

/// Refuses a plan in which one cell may be known under two classes. `span` is that of its entry.
pub fn refuse_related(program: &Program, plan: &Plan, span: Span) -> Written<()> {
    let mut types = plan.types(program, &plan.predicates(program));
    for unit in &plan.units {
        // A statement names a field by the class that declares it.
        walk(unit.stmts(), &mut |stmt| {
            if let StmtKind::New { class, .. }
            | StmtKind::Load { class, .. }
            | StmtKind::Store { class, .. } = stmt.kind
            {
                types.push(Type::Ref(class));
            }
        });
    }
    let classes = needed(program, types);
    for &first in &classes {
        for &second in classes.iter().filter(|&&second| second > first) {
            if program.may_alias(Type::Ref(first), Type::Ref(second)) {
                let [first, second] = [first, second].map(|class| &program.classes[class].name);
                return refuse(span, format!("an object that is both a `{first}` and a `{second}`"));
            }
        }
    }
    Ok(())
}

//! Whether containers have to count their changes, since one may change while an iterator over it is in use.

use crate::front::java::Loader;
use crate::ir::{ClassId, Span, Stmt, StmtKind, walk};

/// A for-each loop over a container, or an iterator in a variable.
pub struct Walk {
    pub class: ClassId,
    /// The loop, or the declaration of the variable.
    pub span: Span,
    pub is_loop: bool,
    /// The calls by which the iterator itself removes an element.
    pub removals: Vec<Span>,
}

impl Loader {
    /// Whether a container of some class may change during a walk over one of that class. Loops must not be
    /// procedures yet.
    pub(in crate::front::java) fn may_change_during_walk(&self) -> bool {
        let mut found = false;
        for tour in &self.walks {
            for procedure in self.program.procedures.iter().filter(|it| it.span.file == tour.span.file) {
                // The variable is in scope only after its declaration, so earlier statements do not matter.
                let mut has_started = false;
                walk(procedure.stmts(), &mut |stmt| match &stmt.kind {
                    StmtKind::Loop { body } if tour.is_loop && stmt.span == tour.span => {
                        walk(body, &mut |inner| found |= self.may_store(inner, tour.class));
                    }
                    _ if tour.is_loop => {}
                    _ => {
                        has_started |= stmt.span == tour.span;
                        let is_own = tour.removals.contains(&stmt.span);
                        found |= has_started && !is_own && self.may_store(stmt, tour.class);
                    }
                });
            }
        }
        found
    }

    /// Whether the statement itself, or code that it calls, may write to a cell of this class.
    fn may_store(&self, stmt: &Stmt, class: ClassId) -> bool {
        let stores = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Store { class: own, .. } if own == class);
        let StmtKind::Call { callee, .. } = stmt.kind else { return stores(stmt) };
        self.program.reachable(callee).into_iter().any(|reached| {
            let procedure = &self.program.procedures[reached];
            let mut found = procedure.body.is_none();
            walk(procedure.stmts(), &mut |inner| found |= stores(inner));
            found
        })
    }
}

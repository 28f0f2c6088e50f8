//! Which exceptions a procedure may throw. It does no harm to name too many.

use std::collections::BTreeSet;

use super::{Mark, Marks, Thrown};
use crate::front::java::{Loader, TypeId, known};
use crate::ir::{ClassId, Fault, ProcId, Stmt, StmtKind};

impl Loader {
    pub(super) fn find_raised(&mut self) {
        let mut own = Vec::new();
        for proc in self.program.procedures.indices() {
            let mut found = BTreeSet::new();
            let marks = self.exceptions.marks.get(&proc).cloned().unwrap_or_default();
            match self.program.procedures[proc].body.clone() {
                Some(body) => self.collect_raised(&body, &marks, &mut found),
                None => found.extend(self.allowed_by_signals(proc).into_iter().map(Some)),
            }
            own.push(found);
        }
        for proc in self.program.procedures.indices() {
            let reached = self.program.reachable(proc).into_iter();
            self.exceptions
                .raised
                .insert(proc, reached.flat_map(|it| own[it.index()].iter().copied()).collect());
        }
    }

    fn collect_raised(&mut self, body: &[Stmt], marks: &Marks, found: &mut BTreeSet<Thrown>) {
        let mut stmts = body.iter();
        while let Some(stmt) = stmts.next() {
            match &stmt.kind {
                StmtKind::Load { .. } | StmtKind::Store { .. } | StmtKind::InstanceOf { .. } => {
                    found.insert(self.thrown_by(&Fault::NullDereference));
                }
                StmtKind::Fail(fault) => _ = found.insert(self.thrown_by(fault)),
                StmtKind::If { then, otherwise, .. } => {
                    self.collect_raised(then, marks, found);
                    self.collect_raised(otherwise, marks, found);
                }
                StmtKind::Loop { body } => self.collect_raised(body, marks, found),
                StmtKind::Block { label, body } => {
                    self.collect_raised(body, marks, found);
                    match marks.get(label) {
                        Some(Mark::Throw { class, .. }) => _ = found.insert(*class),
                        Some(Mark::ThrowCell { of, .. }) => {
                            found.extend(self.cells_under(*of).into_iter().map(Some))
                        }
                        Some(Mark::Rethrow(_)) => {}
                        _ => continue,
                    }
                    stmts.next();
                }
                _ => {}
            }
        }
    }

    /// The exception by which a JVM shows a fault that has no mark.
    pub(super) fn thrown_by(&mut self, fault: &Fault) -> Thrown {
        let name = match fault {
            Fault::NullDereference => "NullPointerException",
            Fault::DivisionByZero => "ArithmeticException",
            Fault::Assertion => "AssertionError",
            Fault::Throw(name) => name,
        };
        self.library_class(known::qualified(name)?)
    }

    /// The classes that a cell of this type can have, each before those above it.
    pub(super) fn cells_under(&mut self, of: ClassId) -> Vec<TypeId> {
        let owner = self.types.position(|decl| decl.class == Some(of));
        let classes = owner.map(|owner| self.classes_under(owner)).unwrap_or_default();
        self.lowest_first(classes)
    }

    /// The known classes that the `signals` clauses of a procedure allow. Any other behaves like the nearest of them.
    pub(super) fn allowed_by_signals(&mut self, proc: ProcId) -> Vec<TypeId> {
        let clauses = self.exceptions.signals.get(&proc).into_iter().flatten().flatten();
        let named: Vec<TypeId> = clauses.map(|(class, _)| *class).collect();
        if named.is_empty() {
            return named;
        }
        let mut classes: Vec<TypeId> = self.types.indices().collect();
        classes.retain(|&class| self.lineage(class).iter().any(|above| named.contains(above)));
        classes
    }
}

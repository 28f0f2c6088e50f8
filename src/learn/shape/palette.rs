//! The predicates that a search may use, and the work that it may do.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::settings::Candidates;
use crate::ir::{ClassId, ClassKind, FieldId, PredId, StmtKind, walk};
use crate::prove::{Budget, Theory};
use crate::rules::Predicates;

pub struct Palette<'a> {
    pub theory: &'a Theory<'a>,
    /// The definitions of the theory's predicates, as the rules read them.
    pub definitions: &'a Predicates<'a>,
    /// Each with its cost.
    pub offered: Vec<(PredId, u32)>,
    pub candidates: Candidates,
    /// If the program has containers, the fields that some code reads.
    pub(super) read: BTreeSet<(ClassId, FieldId)>,
    nodes: Cell<u32>,
    budget: &'a Budget,
}

impl<'a> Palette<'a> {
    /// All searches with this palette may together visit that many `nodes`.
    pub fn new(
        theory: &'a Theory<'a>,
        definitions: &'a Predicates<'a>,
        offered: Vec<(PredId, u32)>,
        candidates: Candidates,
        nodes: u32,
        budget: &'a Budget,
    ) -> Self {
        let (program, mut read) = (theory.program, BTreeSet::new());
        let has_containers = program.classes.iter().any(|class| class.kind == ClassKind::Container);
        for procedure in program.procedures.iter().filter(|_| has_containers) {
            walk(procedure.stmts(), &mut |stmt| {
                if let StmtKind::Load { class, field, .. } = stmt.kind {
                    read.insert((class, field));
                }
            });
        }
        Palette { theory, definitions, offered, candidates, read, nodes: nodes.into(), budget }
    }

    /// Takes one node, if there is one left.
    pub(super) fn visit(&self) -> bool {
        self.nodes.replace(self.nodes.get().saturating_sub(1)) > 0 && !self.budget.is_late()
    }
}

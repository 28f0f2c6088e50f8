//! Finds the predicate that already describes a layout, if there is one.

use super::layout::{Layouts, classes_under};
use crate::facts::cell;
use crate::ir::{ClassId, PredId, Program, Type};
use crate::rules::{Given, Predicates};
use crate::tables::{Member, Roles, thinned};

/// The cells of a class at which a predicate is tried.
const TRIALS: usize = 96;

/// The predicates that there are before any is invented.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub program: &'a Program,
    /// Their definitions, as the rules read them.
    pub definitions: &'a Predicates<'a>,
    /// Those that the proof has to meet, which are preferred.
    pub wanted: &'a [PredId],
}

impl Known<'_> {
    /// A predicate that names all fields of which the layouts under `class` speak, and holds at its cells.
    pub(super) fn describing(&self, class: ClassId, layouts: &Layouts, roles: &Roles) -> Option<PredId> {
        let mut fields = Vec::new();
        for inner in classes_under(layouts, [class]) {
            let decls = &self.program.classes[inner].fields;
            // That a predicate names a reference does not show that it rules out null.
            if layouts[&inner].not_null.iter().any(|&field| decls[field].ty.is_ref()) {
                return None;
            }
            fields.extend(layouts[&inner].fields().map(|field| (inner, field)));
        }
        let mut candidates: Vec<PredId> = self.program.predicates.indices().collect();
        candidates.retain(|&pred| {
            let predicate = &self.program.predicates[pred];
            let root = self.definitions.inputs(pred).first().map(|&root| predicate.params()[root].ty);
            let named = self.program.fields_under([pred]);
            root == Some(Type::Ref(class))
                && predicate.unsupported.is_none()
                && fields.iter().all(|field| named.contains(field))
        });
        // A predicate with more parameters or fields says more than the graphs ask for, perhaps by accident.
        candidates.sort_by_key(|&pred| {
            let said = (self.program.predicates[pred].arity, self.program.fields_under([pred]).len());
            (!self.wanted.contains(&pred), self.definitions.inputs(pred).len(), said)
        });
        let trials = thinned(roles.members(class).iter().collect(), TRIALS);
        candidates.into_iter().find(|&pred| trials.iter().all(|member| self.holds_at(pred, member)))
    }

    /// Whether an instance starts at the cell and owns it. If it has ends, they are null.
    fn holds_at(&self, pred: PredId, member: &Member) -> bool {
        let mut given: Given = smallvec::smallvec![None; self.program.predicates[pred].arity];
        for (at, &input) in self.definitions.inputs(pred).iter().enumerate() {
            given[input] = Some(if at == 0 { member.cell } else { 0 });
        }
        let answers = member.point.tables.ways(self.definitions, pred, &[(member.graph, given)]);
        answers.iter().flat_map(|ways| ways.iter()).any(|way| way.cells & cell(member.cell) != 0)
    }
}

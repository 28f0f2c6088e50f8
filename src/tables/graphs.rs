//! The one way to get a heap back from tables.

use std::ops::{Deref, DerefMut};

use super::store::{GraphId, Tables};
use crate::facts::{Graph, Vocabulary};
use crate::ir::Program;
use crate::rules::RuleSet;
use crate::run::Checker;

/// Tables together with the right to see their graphs, which whatever runs the program needs.
///
/// The learner is lent the [`Tables`] inside. Nothing leads from those back to this handle, so the learner
/// cannot walk a heap.
pub struct Graphs<'p>(Tables<'p>);

impl<'p> Graphs<'p> {
    pub fn new(
        program: &'p Program,
        checker: &'p Checker<'p>,
        rules: &'p RuleSet,
        vocabulary: Vocabulary,
    ) -> Self {
        Graphs(Tables::new(program, checker, rules, vocabulary))
    }

    pub fn graph(&self, id: GraphId) -> Graph {
        self.0.graph(id)
    }
}

impl<'p> Deref for Graphs<'p> {
    type Target = Tables<'p>;

    fn deref(&self) -> &Tables<'p> {
        &self.0
    }
}

impl DerefMut for Graphs<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

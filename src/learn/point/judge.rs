//! Labels, and who gives them. The learner never runs the program itself.

use index_vec::IndexVec;

use crate::ir::Assertion;
use crate::tables::{GraphId, Tables};

/// How the program fares from a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// A test within the precondition reaches it, and passes.
    Reached,
    Passes,
    Fails,
    /// The run says nothing.
    Silent,
}

/// Keeps the graphs of one point, and does for the learner all that takes a heap.
pub trait Judge<'p> {
    fn tables(&self) -> &Tables<'p>;

    fn tables_mut(&mut self) -> &mut Tables<'p>;

    /// Runs the program from a graph. It is asked once for each.
    fn label(&mut self, id: GraphId) -> Label;

    /// Adds up to `count` graphs that satisfy a formula. Asked again with the same formula, it makes others.
    fn build(&mut self, formula: &Assertion, count: usize) -> Vec<GraphId>;
}

/// A judge with its answers so far.
pub(super) struct Labelled<J> {
    pub judge: J,
    /// A graph is not run until it has one of the shapes that are tried.
    pub labels: IndexVec<GraphId, Option<Label>>,
}

impl<'p, J: Judge<'p>> Labelled<J> {
    pub fn label(&mut self, id: GraphId) -> Label {
        *self.labels[id].get_or_insert_with(|| self.judge.label(id))
    }

    /// Whether a graph is known to have this label.
    pub fn is(&self, id: GraphId, label: Label) -> bool {
        self.labels[id] == Some(label)
    }

    pub fn with(&self, label: Label) -> Vec<GraphId> {
        self.labels.indices().filter(|&id| self.is(id, label)).collect()
    }

    pub fn ids(&self) -> Vec<GraphId> {
        self.labels.indices().collect()
    }
}

//! What is asked of a point.

use std::rc::Rc;
use std::time::Instant;

use index_vec::IndexVec;

use super::features::Reach;
use super::shape::Shape;
use crate::ir::{Decl, LogicalId, ProcId};
use crate::tables::{GraphId, Tables};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most fields that a variable of a feature reads. It is raised by one if that is too few.
    pub depth: usize,
    pub mutation: bool,
    pub seed: u64,
    /// Whether points carry their history and their matrix.
    pub detail: bool,
    pub deadline: Option<Instant>,
}

impl Settings {
    pub(super) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { depth: 1, mutation: true, seed: 0, detail: false, deadline: None }
    }
}

/// Which passing graphs a formula is to admit. It never admits one that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admit {
    /// All that tests reach, as an invariant must. Other passing graphs only help to make it weaker.
    Reached,
    /// As many as a short formula can, as a precondition should.
    Most,
}

/// Gives shapes for some graphs, the best first, with atoms at most so many fields away from a variable.
pub type Offer<'p> = Box<dyn Fn(&Tables<'p>, &[GraphId], usize) -> Vec<Rc<Shape>> + 'p>;

pub struct Question<'p> {
    /// The procedure whose variables the formula speaks of.
    pub proc: ProcId,
    /// The logical variables that have their values from outside. Those of each shape start with them.
    pub logicals: IndexVec<LogicalId, Decl>,
    pub admit: Admit,
    pub shapes: Offer<'p>,
    /// Whether the meaning of a user's feature may add atoms to a shape.
    pub may_add_atoms: bool,
    /// The features to try, the plainest first. There is at least one level.
    pub levels: Vec<Reach>,
    pub settings: Settings,
}

impl Question<'_> {
    /// Asks only for the pure facts beside one shape.
    pub fn under(
        shape: Rc<Shape>,
        proc: ProcId,
        admit: Admit,
        levels: Vec<Reach>,
        settings: Settings,
    ) -> Self {
        let shapes: Offer = Box::new(move |_, _, _| vec![shape.clone()]);
        Question { proc, logicals: IndexVec::new(), admit, shapes, may_add_atoms: false, levels, settings }
    }
}

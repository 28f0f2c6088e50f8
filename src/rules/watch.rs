//! What the features do while one entry is analysed, at all its points together.
//!
//! A feature may have no row at one point and many at the next, or differ from its meaning at several. So the
//! points only take notes here, and the entry gives each warning once.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::relations::RelationId;

#[derive(Default)]
pub struct Watch(Mutex<BTreeMap<RelationId, Notes>>);

/// The notes on a feature that has been evaluated.
#[derive(Default)]
struct Notes {
    has_rows: bool,
    difference: Option<String>,
}

impl Watch {
    fn notes(&self) -> MutexGuard<'_, BTreeMap<RelationId, Notes>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn evaluated(&self, feature: RelationId, has_rows: bool) {
        self.notes().entry(feature).or_default().has_rows |= has_rows;
    }

    /// Whether a feature has been evaluated, and never had a row.
    pub fn is_silent(&self, feature: RelationId) -> bool {
        self.notes().get(&feature).is_some_and(|notes| !notes.has_rows)
    }

    /// The warning that a feature differs from its meaning, if some point has found that.
    pub fn difference(&self, feature: RelationId) -> Option<String> {
        self.notes().get(&feature)?.difference.clone()
    }

    /// Takes a warning that a feature differs from its meaning, and gives the first that it got.
    pub fn differs(&self, feature: RelationId, warning: String) -> String {
        self.notes().entry(feature).or_default().difference.get_or_insert(warning).clone()
    }
}

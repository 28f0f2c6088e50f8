//! Sequences, bags and sets, as they are shown to users.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::state::Value;
use crate::ir::{self, Kind, words};

/// A sequence, bag or set. In JSON it is `{"seq": [2, 1]}`, `{"bag": [1, 1]}` or `{"set": [1, 2]}`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Collection {
    ty: ir::Collection,
    /// The elements are looked up by it, so that a [`Value`] can be copied.
    word: i64,
}

impl Collection {
    pub(super) fn new(ty: ir::Collection, word: i64) -> Collection {
        Collection { ty, word }
    }

    /// `"seq"`, `"bag"` or `"set"`.
    pub fn kind(&self) -> &'static str {
        match self.ty.kind {
            Kind::Seq => "seq",
            Kind::Bag => "bag",
            Kind::Set => "set",
        }
    }

    /// The elements. Those of a bag or set are in ascending order, and cells in the order of their numbers.
    pub fn elements(&self) -> Vec<Value> {
        let elements = words::elements(self.word).unwrap_or_default();
        elements.into_iter().map(|raw| Value::of(self.ty.element.ty(), raw)).collect()
    }
}

/// As a literal of the annotation language: `[2, 1]` or `{1, 2}`. The form `{:#}` leaves out the middle of a long one.
impl fmt::Display for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONG: usize = 40;
        const ENDS: usize = 6;
        let mut elements: Vec<String> = self.elements().iter().map(Value::to_string).collect();
        if f.alternate() && elements.len() > LONG {
            let middle = ENDS..elements.len() - ENDS;
            elements.splice(middle.clone(), [format!("... {} more", middle.len())]);
        }
        let elements = elements.join(", ");
        if self.ty.kind == Kind::Seq { write!(f, "[{elements}]") } else { write!(f, "{{{elements}}}") }
    }
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.kind()).field(&self.elements()).finish()
    }
}

impl Serialize for Collection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(self.kind(), &self.elements())?;
        map.end()
    }
}

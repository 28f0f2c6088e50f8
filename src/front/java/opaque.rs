//! The types that stay opaque, though their objects could be cells.
//!
//! An opaque value can stand wherever an `Object` or a type argument can, and a cell cannot. So an interface, record
//! or array that the program uses in that way is opaque throughout, and its members are outside the subset. Which
//! ones those are shows only in the translation, which is then made again.
//!
//! In format 1 all of them were opaque, and annotations may rely on that. A file that has an error with cells is
//! therefore read once more without. Newer annotations may rely on cells instead, as `\array` does. Then the types that
//! they need stay cells, and the conversions are refused.

use std::collections::BTreeSet;

use super::Loader;
use super::repr::Repr;
use crate::front::Diagnostic;
use crate::ir::Program;

/// How often a program is translated before all such types are made opaque.
const ROUNDS: usize = 4;

#[derive(Clone, Default, PartialEq)]
pub struct Opaque {
    all: bool,
    /// By their qualified names, and arrays by their binary names.
    named: BTreeSet<String>,
    /// Those that this translation has found to belong among them.
    found: BTreeSet<String>,
}

impl Opaque {
    pub fn contains(&self, name: &str) -> bool {
        self.all || self.named.contains(name)
    }
}

/// Calls `translate` until the opaque types are settled.
pub fn settle(
    translate: impl Fn(Opaque) -> (Result<Program, Diagnostic>, Opaque),
) -> Result<Program, Diagnostic> {
    let all = Opaque { all: true, ..Opaque::default() };
    let mut opaque = Opaque::default();
    // The last translation without an error. Some of its conversions are refused.
    let mut unsettled = None;
    for _ in 0..ROUNDS {
        let (program, mut used) = translate(opaque);
        if used.found.is_empty() {
            return program.or_else(|error| translate(all).0.ok().or(unsettled).ok_or(error));
        }
        unsettled = program.ok().or(unsettled);
        used.named.append(&mut used.found);
        opaque = used;
    }
    translate(all).0.or_else(|error| unsettled.ok_or(error))
}

impl Loader {
    /// Notes that the code converts between these two, of which one may be a cell and the other opaque. Arrays of two
    /// classes count too, since a cell has only one.
    pub(super) fn note_erasure(&mut self, from: &Repr, to: &Repr) {
        let are_arrays = matches!((from, to), (Repr::Array(_), Repr::Array(_)));
        for (cell, other) in [(from, to), (to, from)] {
            if !(other.is_opaque() || are_arrays) || self.is_task {
                continue;
            }
            let name = match cell {
                &Repr::Cell(class) if self.types[class].node.kind != "class_declaration" => {
                    self.types[class].qualified.clone()
                }
                Repr::Array(element) => self.array_name(element),
                _ => continue,
            };
            self.opaque.found.insert(name);
        }
    }
}

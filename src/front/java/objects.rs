//! Cells as `Object`.
//!
//! A variable of the type `Object` is opaque, and so cannot hold a cell. Where code puts one there all the same, the
//! program is translated again with `Object` as a class of cells, above all others. Such a variable then holds no
//! string, box or generic value. The second translation is taken if it brings more into the subset, and takes
//! nothing out of it.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::opaque::{Opaque, settle};
use super::repr::Repr;
use super::{Loader, TypeId};
use crate::front::Diagnostic;
use crate::ir::{Procedure, Program, Span};

pub const OBJECT: &str = "java.lang.Object";

/// The better of the two translations. `translate` also gives the choices for its next round.
pub fn choose(
    translate: impl Fn(Opaque) -> (Result<Program, Diagnostic>, Opaque),
) -> Result<Program, Diagnostic> {
    let is_wanted = Cell::new(false);
    let plain = settle(Opaque::default(), |opaque| {
        let (program, next) = translate(opaque);
        is_wanted.set(is_wanted.get() || next.wants_objects);
        (program, next)
    });
    if !is_wanted.get() {
        return plain;
    }
    let with_cells = settle(Opaque::with_objects(), &translate);
    match (&plain, &with_cells) {
        (Ok(first), Ok(second)) => {
            let (before, after) = (refused(first), refused(second));
            if after.is_subset(&before) && after != before { with_cells } else { plain }
        }
        (Err(_), Ok(_)) => with_cells,
        _ => plain,
    }
}

/// The entries that can reach a construct outside the subset. If the file has no entry, the methods that can.
fn refused(program: &Program) -> BTreeSet<Span> {
    let has_entries = program.procedures.iter().any(|it| it.span.file == 0 && it.is_entry());
    let counts =
        |it: &Procedure| it.span.file == 0 && if has_entries { it.is_entry() } else { !it.is_derived };
    let mut found = BTreeSet::new();
    for (id, procedure) in program.procedures.iter_enumerated().filter(|(_, it)| counts(it)) {
        let mut reached = program.reachable(id).into_iter().map(|it| &program.procedures[it]);
        if reached.any(|it| it.first_unsupported().is_some() || !it.unread.is_empty()) {
            found.insert(procedure.span);
        }
    }
    found
}

impl Loader {
    pub(super) fn is_root(&self, class: TypeId) -> bool {
        self.types[class].qualified == OBJECT
    }

    /// Notes that code which is refused needs values of these two to be of one kind.
    pub(super) fn note_mismatch(&mut self, a: &Repr, b: &Repr) {
        self.findings.wants_objects |=
            matches!((a, b), (Repr::Cell(_), Repr::Item(_)) | (Repr::Item(_), Repr::Cell(_)));
    }
}

//! The choices of representation that depend on the whole program. They show only in its translation, which is then
//! made again.
//!
//! An opaque value can stand wherever an `Object` or a type argument can, and a cell cannot. So an interface, record,
//! array or collection that an entry uses in that way is opaque throughout, and its members are outside the subset.
//!
//! In format 1 all of them were opaque, and annotations may rely on that. A file that has an error with cells is
//! therefore read once more without. Newer annotations may rely on cells instead, as `\array` does. Then the types that
//! they need stay cells, and the conversions are refused.

use std::collections::BTreeSet;

use super::late::{Late, Questions};
use super::repr::Repr;
use super::specialise::Arguments;
use super::typing::Ty;
use super::{Loader, TypeId};
use crate::front::Diagnostic;
use crate::ir::{ClassId, ProcId, Program, StmtKind, Type, walk};

/// How often a program is translated before all such types are made opaque.
const ROUNDS: usize = 10;

#[derive(Clone, Default, PartialEq)]
pub struct Opaque {
    all: bool,
    /// Classes by their qualified names, arrays by their binary names, and collections as formulas write them.
    named: BTreeSet<String>,
    /// The JDK's interfaces for callbacks that the program makes objects of. The others are opaque.
    pub implemented: BTreeSet<String>,
    pub arguments: Arguments,
    pub late: Late,
    /// Whether `Object` is a [class of cells](super::objects), and whether some code would need it to be.
    pub objects_are_cells: bool,
    pub wants_objects: bool,
}

/// What one translation has met that may change the choices.
#[derive(Default)]
pub struct Findings {
    /// The cells that are used as opaque values, each with the procedure that does so, once that is known.
    erased: Vec<(String, ClassId, Option<ProcId>)>,
    implemented: BTreeSet<String>,
    pub arguments: Arguments,
    pub wants_objects: bool,
    pub late: Late,
    pub questions: Questions,
}

impl Opaque {
    pub fn with_objects() -> Opaque {
        Opaque { objects_are_cells: true, ..Opaque::default() }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.all || self.named.contains(name)
    }
}

impl Findings {
    /// Ascribes the latest findings to the procedure that has just been translated.
    pub fn ascribe(&mut self, proc: ProcId) {
        self.erased.iter_mut().rev().take_while(|it| it.2.is_none()).for_each(|it| it.2 = Some(proc));
    }
}

/// Calls `translate` until the choices that it gives are those that it was given.
pub fn settle(
    start: Opaque,
    translate: impl Fn(Opaque) -> (Result<Program, Diagnostic>, Opaque),
) -> Result<Program, Diagnostic> {
    let without_cells = |late| {
        let all = Opaque { all: true, late, ..start.clone() };
        let (program, next) = translate(all.clone());
        if next.late == all.late { program } else { translate(Opaque { late: next.late, ..all }).0 }
    };
    let mut opaque = start.clone();
    // The last translation without an error that reads the most clauses. Some of its conversions are refused.
    let mut unsettled = None;
    let better = |program: Program, earlier: Option<Program>| {
        let unread = |program: &Program| program.procedures.iter().map(|it| it.unread.len()).sum::<usize>();
        earlier.filter(|earlier| unread(earlier) < unread(&program)).unwrap_or(program)
    };
    for _ in 0..ROUNDS {
        let (program, next) = translate(opaque.clone());
        // That choice is not made here, so it needs no further round.
        opaque.wants_objects = next.wants_objects;
        if next == opaque {
            return match program {
                Ok(program) => Ok(better(program, unsettled)),
                Err(error) => without_cells(next.late).ok().or(unsettled).ok_or(error),
            };
        }
        if let (Ok(program), true) = (program, next.late == opaque.late) {
            unsettled = Some(better(program, unsettled));
        }
        opaque = next;
    }
    without_cells(opaque.late).or_else(|error| unsettled.ok_or(error))
}

impl Loader {
    /// Notes that the code converts between these two, of which one may be a cell and the other opaque.
    pub(super) fn note_erasure(&mut self, from: &Repr, to: &Repr) {
        self.note_mismatch(from, to);
        if let (Repr::Cell(_), Repr::Other(Ty::Class(class, _))) = (from, to) {
            self.note_implementation(*class);
        }
        for (cell, other) in [(from, to), (to, from)] {
            let name = match cell {
                _ if self.is_task => continue,
                &Repr::Cell(class) if self.types[class].node.kind != "class_declaration" => {
                    self.types[class].qualified.clone()
                }
                Repr::Array(element) => self.array_name(element),
                Repr::Container(family, ty) => self.container_name(*family, ty),
                _ => continue,
            };
            // Two cells that do not fit each other may do so once both are opaque.
            let is_plain_class =
                matches!(other, &Repr::Cell(class) if self.types[class].node.kind == "class_declaration");
            if let (Type::Ref(class), false) = (self.ir_type(cell), is_plain_class) {
                self.findings.erased.push((name, class, None));
            }
        }
    }

    /// Notes that the program makes an object for an interface.
    pub(super) fn note_implementation(&mut self, interface: TypeId) {
        for &class in self.lineage(interface).iter() {
            if self.types[class].is_callback() {
                self.findings.implemented.insert(self.types[class].qualified.clone());
            }
        }
    }

    /// The choices for the next translation. A type stays a cell if no entry erases it and some code looks into it.
    pub(super) fn next_choices(&self, is_complete: bool) -> Opaque {
        let mut next = self.opaque.clone();
        next.wants_objects |= self.findings.wants_objects;
        next.implemented.extend(self.findings.implemented.iter().cloned());
        if is_complete {
            next.late = self.findings.late.clone();
        }
        for (parameter, class) in &self.findings.arguments {
            // One that has had to become generic again stays so.
            if next.arguments.get(parameter) != Some(&None) {
                next.arguments.insert(parameter.clone(), class.clone());
            }
        }
        // A type argument that is about to change may be all that an erasure came from. And there has to be a
        // right translation with cells to fall back on.
        let is_provisional = next.arguments != self.opaque.arguments || next.late != self.opaque.late;
        if !is_complete || is_provisional || self.findings.erased.is_empty() {
            return next;
        }
        let procedures = &self.program.procedures;
        let entries = procedures.indices().filter(|&proc| procedures[proc].is_entry());
        let reached = entries.flat_map(|entry| self.program.reachable(entry));
        // A procedure has the span of its variants.
        let needed: BTreeSet<_> = reached.map(|proc| procedures[proc].span).collect();
        let mut used = BTreeSet::new();
        for procedure in procedures {
            walk(procedure.stmts(), &mut |stmt| match stmt.kind {
                StmtKind::New { class, .. }
                | StmtKind::Load { class, .. }
                | StmtKind::InstanceOf { of: class, .. } => {
                    used.insert(class);
                }
                _ => {}
            });
        }
        for (name, class, proc) in &self.findings.erased {
            if !used.contains(class) || proc.is_some_and(|proc| needed.contains(&procedures[proc].span)) {
                next.named.insert(name.clone());
            }
        }
        next
    }
}

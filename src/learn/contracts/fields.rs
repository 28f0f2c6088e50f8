//! Which fields may still be read when a procedure starts, and when it has returned.
//!
//! A field that is overwritten before it is read is like a dead variable: no contract has to say where it points.
//! Cells of one class are not told apart, so the answers are guesses, as all that shapes are made from.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Atom, Formula, ProcId, ProcKind, Program, Stmt, StmtKind, closure, walk};
use crate::tables::Field;

type Fields = BTreeSet<Field>;

/// The two ends of a procedure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    Entry,
    Exit,
}

/// The default takes every field to be live.
#[derive(Default)]
pub(super) struct LiveFields(BTreeMap<(ProcId, End), Fields>);

impl LiveFields {
    /// The live fields of `procedures` in a proof of `entry`, which has to establish `formulas`.
    pub fn of(program: &Program, entry: ProcId, procedures: &[ProcId], formulas: &[&Formula]) -> LiveFields {
        let mut live = BTreeMap::new();
        for &proc in procedures {
            let after = read_after(program, entry, proc, formulas);
            let mut reader = Reader { program, entered: vec![proc], exposed: after.clone() };
            reader.block(program.procedures[proc].stmts(), &mut Fields::new());
            live.extend([((proc, End::Entry), reader.exposed), ((proc, End::Exit), after)]);
        }
        LiveFields(live)
    }

    pub fn contains(&self, proc: ProcId, end: End, field: Field) -> bool {
        self.0.get(&(proc, end)).is_none_or(|fields| fields.contains(&field))
    }
}

/// The fields that `formulas` name, and those that the entry can load without going through the loop `proc`. A
/// recursive method goes on after its own calls, so its loads count too.
fn read_after(program: &Program, entry: ProcId, proc: ProcId, formulas: &[&Formula]) -> Fields {
    let mut found = Fields::new();
    for atom in formulas.iter().flat_map(|formula| &formula.cases).flat_map(|case| &case.atoms) {
        if let Atom::Cell { class, fields, .. } = atom {
            found.extend(fields.iter().map(|(field, _)| (*class, *field)));
        }
    }
    let is_loop = matches!(program.procedures[proc].kind, ProcKind::Loop(_));
    let callees = |caller: ProcId| {
        let all = program.procedures[caller].callees().into_iter();
        all.filter(|&callee| !is_loop || callee != proc).collect()
    };
    for reader in closure([entry], callees) {
        walk(program.procedures[reader].stmts(), &mut |stmt| {
            if let StmtKind::Load { class, field, .. } = stmt.kind {
                found.insert((class, field));
            }
        });
    }
    found
}

/// Collects the fields that some path loads before it has stored to them.
struct Reader<'p> {
    program: &'p Program,
    /// The procedures that have been entered. A second visit is skipped, which keeps the walk linear.
    entered: Vec<ProcId>,
    exposed: Fields,
}

impl Reader<'_> {
    /// `stored` has the fields that every path so far has stored to.
    fn block(&mut self, body: &[Stmt], stored: &mut Fields) {
        for stmt in body {
            match &stmt.kind {
                StmtKind::Load { class, field, .. } if !stored.contains(&(*class, *field)) => {
                    self.exposed.insert((*class, *field));
                }
                StmtKind::Store { class, field, .. } => {
                    stored.insert((*class, *field));
                }
                StmtKind::If { then, otherwise, .. } => {
                    let mut other = stored.clone();
                    self.block(then, stored);
                    self.block(otherwise, &mut other);
                    stored.retain(|field| other.contains(field));
                }
                // A jump may leave a block before its stores.
                StmtKind::Block { body, .. } | StmtKind::Loop { body } => self.block(body, &mut stored.clone()),
                StmtKind::Call { callee, .. } if !self.entered.contains(callee) => {
                    self.entered.push(*callee);
                    self.block(self.program.procedures[*callee].stmts(), &mut stored.clone());
                }
                _ => {}
            }
        }
    }
}

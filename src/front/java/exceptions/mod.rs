//! Exceptions, as jumps and as further results.
//!
//! A body is first translated as if nothing were ever caught: whatever throws is a `Fail`, and a `try` is a block with
//! a [`Mark`]. Once all bodies are known, each failure that a handler around it takes becomes a jump to that handler.
//!
//! An exception that is caught further up leaves its procedure through a flag among the outs, one for each class.
//! Only the callers that need this get it, as a *variant* of the procedure. For all others it stays a failure on the
//! line where it is thrown.

mod lower;
mod raised;
mod variants;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Loader, TypeId};
use crate::ir::{ClassId, Formula, Label, ProcId, Stmt, VarId};

/// The class of an exception; `None` if it is not known what that extends.
pub type Thrown = Option<TypeId>;

/// What a block of a body stands for. All but `Try` and `Inspect` are followed by a `Fail`.
#[derive(Clone)]
pub enum Mark {
    /// What is thrown inside goes to the first of the handlers that takes it.
    Try { handlers: Vec<Handler>, is_transparent: bool },
    /// Makes the exception that the `Fail` throws. Where nothing at all is caught, the run fails however that goes, so
    /// `lenient` will do, which leaves out what is not supported.
    Throw { class: Thrown, lenient: Vec<Stmt> },
    /// Throws the exception that a handler has put into this variable.
    Rethrow(VarId),
    /// Throws the cell in `object`, using `is_match` to find its class.
    ThrowCell { object: VarId, of: ClassId, is_match: VarId },
    /// Has the library make text of the exception in this variable, which must then run no code of the program.
    Inspect(VarId),
}

#[derive(Clone)]
pub struct Handler {
    pub classes: Vec<TypeId>,
    /// The block at whose end it starts.
    pub label: Label,
    /// Gets a number for the class of the exception.
    pub var: VarId,
}

pub type Marks = FxHashMap<Label, Mark>;

/// The `signals` clauses of one contract. No class among them is below another.
pub type Signals = Vec<(TypeId, Formula)>;

#[derive(Default)]
pub struct Exceptions {
    pub marks: FxHashMap<ProcId, Marks>,
    /// For each contract of a procedure.
    pub signals: FxHashMap<ProcId, Vec<Signals>>,
    /// What each procedure or one of its callees may throw, caught or not.
    raised: FxHashMap<ProcId, BTreeSet<Thrown>>,
    /// Those of them that its contracts allow.
    signalled: Vec<Vec<Thrown>>,
    /// The procedure for an original and the exceptions that leave it through flags.
    variants: BTreeMap<(ProcId, Vec<Thrown>), ProcId>,
    unlowered: Vec<(ProcId, Vec<Thrown>, ProcId)>,
}

impl Exceptions {
    /// The statements that are kept in marks.
    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Vec<Stmt>> {
        self.marks.values_mut().flat_map(|marks| marks.values_mut()).filter_map(|mark| match mark {
            Mark::Throw { lenient, .. } => Some(lenient),
            _ => None,
        })
    }

    /// Whether any exception can be something other than a failure.
    fn are_handled(&self) -> bool {
        let mut marks = self.marks.values().flat_map(|marks| marks.values());
        marks.any(|mark| matches!(mark, Mark::Try { .. }))
            || self.signals.values().flatten().any(|it| !it.is_empty())
    }
}

impl Loader {
    /// Rids every body of its marks, and every contract of its `signals` clauses.
    pub(super) fn lower_exceptions(&mut self) {
        let originals = self.program.procedures.clone();
        if self.exceptions.are_handled() {
            self.find_raised();
        }
        for proc in originals.indices() {
            let signalled = self.signalled(proc);
            self.exceptions.signalled.push(signalled.clone());
            self.exceptions.variants.insert((proc, signalled.clone()), proc);
            self.exceptions.unlowered.push((proc, signalled, proc));
        }
        self.exceptions.unlowered.reverse();
        while let Some((original, escaping, id)) = self.exceptions.unlowered.pop() {
            let mut procedure = originals[original].clone();
            procedure.is_derived |= id != original;
            let flags = self.add_flags(original, &mut procedure, &escaping);
            if let Some(body) = procedure.body.take() {
                procedure.body = Some(lower::body(self, original, &mut procedure, flags, body));
            }
            self.program.procedures[id] = procedure;
        }
    }
}

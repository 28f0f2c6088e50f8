//! What a `main` method may take for granted.

use rustc_hash::FxHashSet;

use super::typing::{Signature, Ty};
use super::{Loader, MethodId};
use crate::ir::{ProcId, ProcKind, Procedure, Program};

const LAUNCHED: &str = "`main` is started by a launcher, which never passes null";

/// Adds to the written preconditions of each `main` that its parameter is not null.
///
/// A `main` that the program calls itself keeps its contracts as they are written, since the caller's proof
/// relies on them and may pass null.
pub fn assume_arguments(program: &mut Program) {
    let called: FxHashSet<ProcId> = program.procedures.iter().flat_map(Procedure::callees).collect();
    for (id, procedure) in program.procedures.iter_mut_enumerated() {
        let Some(fact) = procedure.launch_condition() else { continue };
        if called.contains(&id) || !procedure.is_entry() {
            continue;
        }
        for contract in procedure.contracts.iter_mut().filter(|contract| contract.within.is_none()) {
            for case in contract.requires.cases.iter_mut().filter(|case| !case.pure.contains(&fact)) {
                case.pure.push(fact.clone());
            }
        }
        procedure.assumptions.push(LAUNCHED.into());
    }
}

impl Loader {
    /// Whether the method is `public static void main(String[])`.
    pub(super) fn is_launchable(&self, method: MethodId, signature: &Signature) -> bool {
        let method = &self.methods[method];
        let is_public = method.node.has_modifier("public")
            || self.types[method.owner].is_interface() && !method.node.has_modifier("private");
        let takes_words = matches!(&signature.params[..], [Ty::Array(element)] if self.is_string(element));
        method.name == "main"
            && method.kind == ProcKind::Static
            && is_public
            && takes_words
            && signature.result == Ty::Void
    }
}

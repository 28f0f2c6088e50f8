//! What a `main` method may take for granted.

use rustc_hash::FxHashSet;

use super::typing::{Signature, Ty};
use super::{Loader, MethodId};
use crate::ir::{
    Atom, ClassId, Collection, Contract, Decl, ELEMENTS, Expr, Function, ProcId, ProcKind, Procedure,
    Program, StmtKind, Type, walk,
};

const LAUNCHED: &str = "`main` is started by a launcher, which never passes null";

/// Adds to the written preconditions of each `main` that its parameter is not null. If its code reads an array
/// of strings, they also give it that array.
///
/// A `main` that the program calls itself keeps its contracts as they are written, since the caller's proof
/// relies on them and may pass null.
pub fn assume_arguments(program: &mut Program) {
    let called: FxHashSet<ProcId> = program.procedures.iter().flat_map(Procedure::callees).collect();
    for id in program.procedures.indices() {
        let read = read_arguments(program, id);
        let procedure = &mut program.procedures[id];
        let Some(fact) = procedure.launch_condition() else { continue };
        if called.contains(&id) || !procedure.is_entry() {
            continue;
        }
        for contract in procedure.contracts.iter_mut().filter(|contract| contract.within.is_none()) {
            for case in contract.requires.cases.iter_mut().filter(|case| !case.pure.contains(&fact)) {
                case.pure.push(fact.clone());
            }
            if let Some((class, of)) = read {
                own_arguments(contract, Expr::Var(procedure.params[0]), class, of);
            }
        }
        procedure.assumptions.push(LAUNCHED.into());
    }
}

/// The class of the parameter of a `main`, and the type of its elements, if the code reads an array of that class.
fn read_arguments(program: &Program, main: ProcId) -> Option<(ClassId, Collection)> {
    let procedure = &program.procedures[main];
    procedure.launch_condition()?;
    let strings = procedure.vars[procedure.params[0]].ty.class()?;
    let mut is_read = false;
    for proc in program.reachable(main) {
        walk(program.procedures[proc].stmts(), &mut |stmt| {
            is_read |= matches!(stmt.kind, StmtKind::Load { class, .. } if class == strings);
        });
    }
    if is_read { Some((strings, program.classes[strings].array()?)) } else { None }
}

/// Adds `\array(args, ?words) && !(null \in words)` to the cases of a precondition that own nothing.
fn own_arguments(contract: &mut Contract, root: Expr, class: ClassId, of: Collection) {
    let words = Expr::Logical(contract.logicals.push(Decl::new("words", Type::Collection(of))));
    for case in contract.requires.cases.iter_mut().filter(|case| case.atoms.is_empty()) {
        case.atoms.push(Atom::Cell { root: root.clone(), class, fields: vec![(ELEMENTS, words.clone())] });
        case.pure.push(of.apply(Function::Contains, [words.clone(), Expr::Null]).negated());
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

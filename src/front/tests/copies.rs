//! Annotated copies say what was learned.

use super::{acceptance_programs, load, program};
use crate::front::annotate;
use crate::ir::{
    Assertion, Atom, BinOp, Contract, Expr, Formula, Invariant, Learned, Lemma, ProcId, Program,
    SymbolicHeap, print,
};

/// For each entry, its own contract and one that names every parameter and out of each procedure under it.
fn invented(program: &Program) -> Vec<(ProcId, Learned)> {
    let trivial = |id: ProcId, own: &Contract| {
        let proc = &program.procedures[id];
        let fact = |&var: &crate::ir::VarId| {
            let op = if proc.vars[var].ty.is_ref() { BinOp::Same } else { BinOp::Eq };
            Expr::binary(op, Expr::Var(var), Expr::Var(var))
        };
        let facts =
            |vars: &[_]| SymbolicHeap { atoms: Vec::new(), pure: vars.iter().map(fact).collect() }.into();
        (
            id,
            Contract {
                requires: facts(&proc.params),
                ensures: facts(&proc.outs),
                ghosts: Vec::new(),
                ..own.clone()
            },
        )
    };
    let entries = program.procedures.iter_enumerated().filter(|(_, proc)| proc.is_entry());
    let learn = |(entry, proc): (ProcId, &crate::ir::Procedure)| {
        let callees = program.reachable(entry).into_iter();
        (
            entry,
            Learned {
                contracts: callees.map(|id| trivial(id, &proc.contracts[0])).collect(),
                ..Learned::default()
            },
        )
    };
    entries.map(learn).collect()
}

fn copy(program: &Program, learned: &[(ProcId, Learned)]) -> String {
    annotate(program, &learned.iter().map(|(entry, learned)| (*entry, learned)).collect::<Vec<_>>())
        .swap_remove(0)
        .1
}

#[test]
fn contracts_come_back_on_their_procedures() {
    for path in acceptance_programs() {
        let before = load(&path).unwrap();
        let learned = invented(&before);
        let text = copy(&before, &learned);
        let after = program(&text);
        for (entry, learned) in &learned {
            for (proc, contract) in &learned.contracts {
                let steps =
                    after.procedures[*proc].contracts.iter().filter(|step| step.within == Some(*entry));
                let steps: Vec<String> = steps.map(|step| print::contract(&after, *proc, step)).collect();
                assert_eq!(steps, [print::contract(&before, *proc, contract)], "{}", path.display());
            }
        }
        assert_eq!(copy(&after, &learned), text);
    }
}

#[test]
fn predicates_are_shared_and_invariants_become_assertions() {
    let before = program(
        "class T { T next;
    //@ pred list(T x, int n) = x == null && n == 0 || x |-> T{next: ?q} ** list(q, n - 1);
    //@ requires list(x, ?n);
    static void first(T x) {
        T y = id(id(x));
        id(y);
    }
    //@ requires true;
    static void second() { id(null); } static T id(T x) { return x; }
} // no line end",
    );
    let mut predicate = before.predicates[0].clone();
    predicate.body.cases[0].pure.pop();
    let Atom::Instance { pred, .. } = &mut predicate.body.cases[1].atoms[1] else { panic!() };
    *pred = 1.into();
    let instance = |pred: usize, root| {
        let atom = Atom::Instance { pred: pred.into(), args: vec![root, Expr::Logical(1.into())] };
        SymbolicHeap { atoms: vec![atom], pure: Vec::new() }
    };
    let root = Expr::Logical(0.into());
    let (logicals, span) = (predicate.logicals.clone(), predicate.span);
    let lemma =
        Lemma { logicals, premise: instance(0, root.clone()), conclusion: instance(1, root).into(), span };
    let written = &before.procedures[0].contracts[0];
    let invariant = |before, var: usize| {
        let formula: Formula = written
            .requires
            .map(&mut |e| if let Expr::Var(_) = e { Expr::Var(var.into()) } else { e.clone() });
        Invariant { before, assertion: Assertion { logicals: written.logicals.clone(), formula } }
    };
    let shared = Learned {
        predicates: vec![predicate],
        lemmas: vec![lemma],
        contracts: vec![(2.into(), written.clone())],
        invariants: Vec::new(),
    };
    // Only the first and the last stand between statements and name variables that are in scope.
    let invariants =
        vec![invariant(0, 0), invariant(0, 1), invariant(1, 0), invariant(2, 2), invariant(2, 1)];
    let text = copy(&before, &[(0.into(), Learned { invariants, ..shared.clone() }), (1.into(), shared)]);
    let after = program(&text);
    assert_eq!((after.predicates.len(), after.lemmas.len(), after.procedures[2].contracts.len()), (2, 1, 2));
    insta::assert_snapshot!(text);
}

#[cfg(feature = "external-tools")]
#[test]
fn external_javac_compiles_the_copies() {
    let folder = tempfile::tempdir().unwrap();
    let mut javac = std::process::Command::new("javac");
    for path in acceptance_programs() {
        let (program, name) = (load(&path).unwrap(), path.file_name().unwrap());
        std::fs::write(folder.path().join(name), copy(&program, &invented(&program))).unwrap();
        javac.arg(name);
    }
    assert!(javac.current_dir(folder.path()).status().unwrap().success());
}

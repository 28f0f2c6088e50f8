//! What a proof takes for granted of the machine that runs the program.

use std::collections::BTreeMap;

use crate::ir::{Domain, Language, ProcId, ProcKind, Procedure, Program, StmtKind, Type, walk};

const UNLESS_STRICT: [&str; 2] =
    ["integers are mathematical: they do not overflow", "termination is not claimed"];
const HEAP: &str = "the heap has fewer than 2^30 cells";
const HEAP_WITH_ARRAYS: &str = "the heap has fewer than 2^30 cells and array elements";
const STACK: &str = "the call stack is deep enough for the recursion";
const MEMORY: &str = "memory does not run out";
const THREADS: &str = "no other thread changes the objects that it uses";

/// Those that the code which `entry` can reach needs. HIP's language has no machine, and so no limits.
pub(super) fn of_machine(program: &Program, entry: ProcId) -> Vec<&'static str> {
    let mut found = if program.strict { Vec::new() } else { UNLESS_STRICT.to_vec() };
    if program.may_diverge {
        found.push(UNLESS_STRICT[1]);
    }
    if program.files[program.procedures[entry].span.file].language != Language::Java {
        return found;
    }
    let reached = program.reachable(entry);
    if has_recursion(program, &reached) {
        found.push(STACK);
    }
    let makes_objects = reached.iter().any(|&proc| allocates(&program.procedures[proc]));
    let has_objects = reached.iter().any(|&proc| uses_objects(&program.procedures[proc]));
    if program.must_end() && (makes_objects || has_objects) {
        found.push(if program.first_use_of_array(entry).is_some() { HEAP_WITH_ARRAYS } else { HEAP });
    }
    if makes_objects {
        found.push(MEMORY);
    }
    if has_objects {
        found.push(THREADS);
    }
    found
}

/// Whether one of these methods can call itself. A loop is part of its method, and takes no stack.
fn has_recursion(program: &Program, reached: &[ProcId]) -> bool {
    let mut callees: BTreeMap<ProcId, Vec<ProcId>> = BTreeMap::new();
    let mut callers: BTreeMap<ProcId, usize> = BTreeMap::new();
    for &proc in reached {
        let method = match program.procedures[proc].kind {
            ProcKind::Loop(method) => method,
            _ => proc,
        };
        callers.entry(method).or_default();
        for callee in program.procedures[proc].callees() {
            if !matches!(program.procedures[callee].kind, ProcKind::Loop(_)) {
                callees.entry(method).or_default().push(callee);
                *callers.entry(callee).or_default() += 1;
            }
        }
    }
    // Methods that nothing calls are taken away one by one. Only a cycle keeps any from going.
    let mut uncalled: Vec<ProcId> = callers.keys().copied().filter(|method| callers[method] == 0).collect();
    while let Some(method) = uncalled.pop() {
        for callee in callees.remove(&method).unwrap_or_default() {
            let count = callers.entry(callee).or_default();
            *count -= 1;
            if *count == 0 {
                uncalled.push(callee);
            }
        }
    }
    !callees.is_empty()
}

/// Whether it makes a cell, or an object of which nothing is known, such as a string.
fn allocates(procedure: &Procedure) -> bool {
    let mut found = false;
    walk(procedure.stmts(), &mut |stmt| match stmt.kind {
        StmtKind::New { .. } => found = true,
        StmtKind::Havoc { target, .. } => {
            let decl = &procedure.vars[target];
            found |= decl.ty == Type::Opaque && !matches!(decl.domain, Domain::Float | Domain::Bits(_));
        }
        _ => {}
    });
    found
}

/// Whether its code or a contract of it speaks of a field.
fn uses_objects(procedure: &Procedure) -> bool {
    let mut cases = procedure.written().flat_map(|it| it.requires.cases.iter().chain(&it.ensures.cases));
    let mut found = cases.any(|case| !case.atoms.is_empty());
    walk(procedure.stmts(), &mut |stmt| {
        found |= matches!(stmt.kind, StmtKind::Load { .. } | StmtKind::Store { .. });
    });
    found
}

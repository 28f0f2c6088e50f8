//! Writes what was learned into copies of the sources.

use std::collections::BTreeMap;

use super::java;
use crate::ir::{
    Assertion, Atom, Contract, FileId, Formula, Invariant, Language, Learned, Lemma, PredId, Predicate,
    ProcId, Program, Span, SymbolicHeap,
};

/// What goes into one file, in terms of a program that has the learned predicates too.
#[derive(Default)]
pub struct Additions {
    pub predicates: Vec<PredId>,
    pub lemmas: Vec<Lemma>,
    /// Each is `within` an entry.
    pub contracts: Vec<(ProcId, Contract)>,
    /// With their entries.
    pub invariants: Vec<(ProcId, Invariant)>,
}

/// A copy of each file of the program, with what was learned for each entry as annotations.
///
/// Predicates and lemmas go into the entry's file, and a contract into that of its method or loop.
pub fn annotate(program: &Program, learned: &[(ProcId, &Learned)]) -> Vec<(FileId, String)> {
    let mut merged = program.clone();
    let mut additions: BTreeMap<FileId, Additions> =
        program.files.indices().map(|file| (file, Additions::default())).collect();
    for &(entry, learned) in learned {
        let home = program.procedures[entry].span.file;
        let before = merged.predicates.next_idx();
        let ids = Renumbering::merge(&mut merged, program.predicates.len(), &learned.predicates, home);

        let own = additions.entry(home).or_default();
        own.predicates.extend(merged.predicates.indices().filter(|&id| id >= before));
        own.lemmas.extend(learned.lemmas.iter().map(|lemma| Lemma {
            premise: ids.heap(&lemma.premise),
            conclusion: ids.formula(&lemma.conclusion),
            ..lemma.clone()
        }));
        own.invariants.extend(learned.invariants.iter().map(|Invariant { before, assertion }| {
            let assertion =
                Assertion { logicals: assertion.logicals.clone(), formula: ids.formula(&assertion.formula) };
            (entry, Invariant { before: *before, assertion })
        }));
        for (proc, contract) in &learned.contracts {
            let (requires, ensures) = (ids.formula(&contract.requires), ids.formula(&contract.ensures));
            let contract = Contract { requires, ensures, within: Some(entry), ..contract.clone() };
            additions
                .entry(program.procedures[*proc].span.file)
                .or_default()
                .contracts
                .push((*proc, contract));
        }
    }
    let copy = |(file, additions): (FileId, Additions)| match program.files[file].language {
        Language::Java => (file, java::annotated(&merged, file, &additions)),
        // HIP's comments are Java's, but its assertions are code, which is left as it is.
        Language::Hip => {
            (file, java::annotated(&merged, file, &Additions { invariants: Vec::new(), ..additions }))
        }
    };
    additions.into_iter().map(copy).collect()
}

/// Where the predicates of one entry's proof stand in the merged program.
struct Renumbering(Vec<PredId>);

impl Renumbering {
    /// Adds the predicates under unused names, except those that `home` already has. `written` are not learned.
    fn merge(merged: &mut Program, written: usize, learned: &[Predicate], home: FileId) -> Renumbering {
        let mut ids = Renumbering((0..written).map(PredId::new).collect());
        let first_new = merged.predicates.next_idx();
        for predicate in learned {
            let mut candidates = merged
                .predicates
                .iter_enumerated()
                .filter(|(id, old)| *id < first_new && old.span.file == home);
            let id = candidates
                .find(|&(id, old)| ids.is_same(predicate, id, old))
                .map(|(id, _)| id)
                .unwrap_or_else(|| {
                    let name = if predicate.is_each() {
                        predicate.name.clone()
                    } else {
                        unused_name(merged, &predicate.name)
                    };
                    merged.predicates.push(Predicate {
                        name,
                        span: Span { file: home, ..Span::NONE },
                        ..predicate.clone()
                    })
                });
            ids.0.push(id);
        }
        for predicate in &mut merged.predicates.raw[first_new.index()..] {
            predicate.body = ids.formula(&predicate.body);
        }
        ids
    }

    /// Whether `next`, the first predicate that has no number yet, is the same as `old`, whose number is `id`.
    fn is_same(&self, next: &Predicate, id: PredId, old: &Predicate) -> bool {
        let types = |predicate: &Predicate| predicate.logicals.iter().map(|decl| decl.ty).collect::<Vec<_>>();
        next.arity == old.arity
            && types(next) == types(old)
            && next.body.predicates().all(|used| used.index() <= self.0.len())
            && Renumbering([&self.0[..], &[id]].concat()).formula(&next.body) == old.body
    }

    fn heap(&self, heap: &SymbolicHeap) -> SymbolicHeap {
        let mut heap = heap.clone();
        for atom in &mut heap.atoms {
            if let Atom::Instance { pred, .. } = atom {
                *pred = self.0[pred.index()];
            }
        }
        heap
    }

    fn formula(&self, formula: &Formula) -> Formula {
        Formula { cases: formula.cases.iter().map(|case| self.heap(case)).collect() }
    }
}

fn unused_name(program: &Program, wanted: &str) -> String {
    let stem = wanted.replace(|c: char| !c.is_alphanumeric(), "_");
    let mut name = stem.clone();
    let mut number = 1;
    while program.predicates.iter().any(|predicate| predicate.name == name) {
        number += 1;
        name = format!("{stem}{number}");
    }
    name
}

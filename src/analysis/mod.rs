//! The loop that joins testing, learning and proving.

mod assumptions;
mod attempt;
mod call_tables;
mod cuts;
mod cycle;
mod endless;
pub mod entail;
mod examiner;
mod explain;
mod external;
mod far;
mod finding;
mod handover;
mod hypotheses;
mod infer;
#[cfg(test)]
mod mutants;
mod options;
mod points;
mod present;
mod shared;
mod steps;
mod survey;
mod testing;
mod triples;
mod verdict;
mod watched;

use std::collections::BTreeMap;

pub use external::Exported;
pub use infer::infer;
pub use options::{External, Options};
pub use points::{Survey, calling_statements};
use rayon::prelude::*;
pub use survey::survey;

use self::attempt::Attempt;
use self::shared::{Extension, Shared, Shelf, with_further};
use self::verdict::Verdicts;
use crate::ir::{Learned, ProcId, Program};
use crate::report::EntryResult;
use crate::system::limits::Exceeded;

/// All that was found out about the entries of one file.
#[derive(Debug, Default)]
pub struct Analysis {
    /// One for each selected entry, in the order of the source.
    pub results: Vec<EntryResult>,
    /// What the proof of each entry used.
    pub learned: Vec<(ProcId, Learned)>,
    /// The file name and the text of a Java program for each bug.
    pub reproducers: Vec<(String, String)>,
    /// The tasks for another verifier, if they were asked for.
    pub exported: Vec<Exported>,
}

/// Gives a verdict for each selected entry of the file that was asked for, and for each entry whose
/// contract one of them relies on.
pub fn verify(program: &Program, options: &Options) -> Analysis {
    let mut waiting: Vec<ProcId> = program.procedures.indices().collect();
    waiting.retain(|&proc| {
        let procedure = &program.procedures[proc];
        procedure.span.file == 0 && procedure.is_entry() && options.selects(program, procedure)
    });
    let analysed = &*options.prepare(program);
    verify_these(analysed, options, waiting).for_base(program, analysed)
}

fn verify_these(program: &Program, options: &Options, mut waiting: Vec<ProcId>) -> Analysis {
    if waiting.is_empty() {
        return Analysis::default();
    }
    let theory = match shared::theory(program, options) {
        Ok(theory) => theory,
        Err(exceeded) => {
            let refused = |&entry: &ProcId| Exported {
                entry,
                export: Err(external::stopped(program, entry, exceeded)),
                is_proved: false,
            };
            let exported = waiting.iter().map(refused).collect();
            return Analysis { exported, ..without_theory(program, waiting, exceeded) };
        }
    };
    let segments = Extension::default();
    let extended = std::sync::OnceLock::new();
    let extended = &|| extended.get_or_init(|| segments.theory(&theory));
    let programs = Shelf::default();
    let theories = Shelf::default();
    let further = &|predicates: &[_]| with_further(extended(), predicates, &programs, &theories);
    let shared = Shared {
        options,
        theory: &theory,
        extended: &|| extended(),
        further: &|predicates| further(predicates),
    };

    let mut attempts: BTreeMap<ProcId, Vec<Attempt>> = BTreeMap::new();
    while !waiting.is_empty() {
        // The work of a larger task is counted on its own thread.
        let batch = if options.within.is_some() { waiting.len() } else { 1 };
        let entries = waiting.par_iter().with_min_len(batch);
        attempts.extend(entries.map(|&proc| (proc, shared.attempt_watched(proc))).collect::<Vec<_>>());
        waiting = attempts.values().flatten().flat_map(Attempt::relies_on).collect();
        waiting.retain(|proc| !attempts.contains_key(proc) && program.procedures[*proc].body.is_some());
        waiting.sort_unstable();
        waiting.dedup();
    }
    Verdicts::new(&shared, &attempts).analysis()
}

/// Leaves each of these methods `unknown`, since what they have in common met a limit.
fn without_theory(program: &Program, mut methods: Vec<ProcId>, exceeded: Exceeded) -> Analysis {
    methods.sort_by_key(|&method| program.procedures[method].span);
    let result = |method| EntryResult {
        reason: Some(explain::stopped(program, method, "the study of the file's predicates", exceeded)),
        ..present::heading(program, method)
    };
    Analysis { results: methods.into_iter().map(result).collect(), ..Analysis::default() }
}

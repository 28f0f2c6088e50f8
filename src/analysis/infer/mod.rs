//! Finds and proves contracts for methods that have none.
//!
//! The types of a method's parameters give candidate *shapes*. Tests of a shape give its *guard*, the pure
//! part of the precondition. The contract learner adds a postcondition. All that is a guess: the pair is put
//! on the method as a written contract, and the ordinary analysis gives the verdict. A contract that is
//! proved may then give way to one that also speaks of the *contents* of its lists and trees.

mod contents;
mod effort;
mod guard;
mod method;
mod promise;
mod readable;
mod result;
mod shapes;
mod specimens;
mod twins;
mod usage;

use std::cell::RefCell;
use std::sync::OnceLock;
use std::time::Instant;

use rayon::prelude::*;

use self::effort::{WORK, WORK_ON_LINKS};
use self::method::{File, Method};
use self::usage::{Usage, linked_from};
use super::{Analysis, Options, explain, present, shared, without_theory};
use crate::front::stock::Library;
use crate::ir::{ProcId, ProcKind, Program};
use crate::report::{EntryResult, Inference, Timing};
use crate::system::limits::rationed;

/// Gives a result for each selected method of the file that was asked for that has a body and no contract.
/// `libraries` add to the stock predicates.
pub fn infer(program: &Program, options: &Options, libraries: &[Library]) -> Analysis {
    let program = &*options.prepare(program);
    let mut methods: Vec<ProcId> = program.procedures.indices().collect();
    methods.retain(|&id| {
        let procedure = &program.procedures[id];
        let is_implicit = procedure.class.is_some_and(|class| program.classes[class].span == procedure.span);
        let is_written =
            !matches!(procedure.kind, ProcKind::Loop(_)) && !is_implicit && !procedure.is_derived;
        let is_method = is_written && procedure.body.is_some();
        is_method && procedure.span.file == 0 && !procedure.is_entry() && options.selects(program, procedure)
    });
    methods.sort_by_key(|&id| program.procedures[id].span);
    let theory = match shared::theory(program, options) {
        Ok(theory) => theory,
        Err(exceeded) => {
            let mut analysis = without_theory(program, methods, exceeded);
            for result in &mut analysis.results {
                result.inference = Some(Inference::default());
            }
            return analysis;
        }
    };
    // Whichever method came first would pay for reading it.
    Library::stock();
    let file = File { program, options, libraries, theory, specimens: OnceLock::new() };
    Analysis { results: methods.par_iter().map(|&id| result_for(&file, id)).collect(), ..Analysis::default() }
}

fn result_for(file: &File, id: ProcId) -> EntryResult {
    let File { program, options, .. } = *file;
    let (start, limits) = (Instant::now(), options.limits());
    let best = &RefCell::new(None);
    let found = limits.enforce(|| {
        let usage = &Usage::of(program, id);
        let has_links = !linked_from(program, usage.classes(program, id)).is_empty();
        let work = if has_links { WORK_ON_LINKS } else { WORK } * u64::from(options.effort);
        let outcome = rationed(work, || Method { file, id, usage, limits, best }.search());
        result::result(file, id, usage, outcome)
    });
    let mut result = found.unwrap_or_else(|exceeded| match best.take() {
        Some(found) => result::result(file, id, &Usage::of(program, id), Ok(found)),
        None => EntryResult {
            reason: Some(explain::stopped(program, id, "the search", exceeded)),
            inference: Some(result::overview(program, id, &Usage::of(program, id))),
            ..present::heading(program, id)
        },
    });
    if result.inference.as_ref().is_none_or(|found| found.annotation.is_none()) && result.warnings.is_empty()
    {
        // No proof was made, which would have said what is wrong with the rules.
        result.warnings = options.rules.warnings(program);
    }
    if options.timings {
        result.timings.push(Timing { stage: "inference".into(), seconds: start.elapsed().as_secs_f64() });
    }
    result
}

//! Finds and proves contracts for methods that have none.
//!
//! The types of a method's parameters give candidate *shapes*. Tests of a shape give its *guard*, the pure
//! part of the precondition. The contract learner adds a postcondition. All that is a guess: the pair is put
//! on the method as a written contract, and the ordinary analysis gives the verdict.

mod guard;
mod method;
mod promise;
mod result;
mod shapes;
mod specimens;
mod usage;

use std::sync::OnceLock;
use std::time::Instant;

use rayon::prelude::*;

use self::method::Method;
use self::specimens::Specimens;
use self::usage::Usage;
use super::{Analysis, Options, explain, present, shared, without_theory};
use crate::front::stock::Library;
use crate::ir::{Contract, Formula, ProcId, ProcKind, Program, Span};
use crate::prove::Theory;
use crate::report::{EntryResult, Inference, Timing};
use crate::run::RunOptions;

/// The steps allowed for each stage of a proof. Most methods need far fewer, and a folder has many methods.
const STEPS: u64 = 40_000;

/// The budgets of a test. Its input is small, so a run that needs more probably never ends.
const RUNS: RunOptions = RunOptions { ignore_contracts: false, steps: 8_000, cells: 120, depth: 400 };

/// What the methods of one file have in common.
struct File<'a> {
    program: &'a Program,
    options: &'a Options,
    libraries: &'a [Library],
    theory: Theory<'a>,
    specimens: OnceLock<Specimens>,
}

/// Gives a result for each selected method of the file that was asked for that has a body and no contract.
/// `libraries` add to the stock predicates.
pub fn infer(program: &Program, options: &Options, libraries: &[Library]) -> Analysis {
    let program = &*options.rules.with_named_predicates(program);
    let mut methods: Vec<ProcId> = program.procedures.indices().collect();
    methods.retain(|&id| {
        let procedure = &program.procedures[id];
        let is_implicit = procedure.class.is_some_and(|class| program.classes[class].span == procedure.span);
        let is_method =
            !matches!(procedure.kind, ProcKind::Loop(_)) && !is_implicit && procedure.body.is_some();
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
    let file = File { program, options, libraries, theory, specimens: OnceLock::new() };
    Analysis { results: methods.par_iter().map(|&id| file.result(id)).collect(), ..Analysis::default() }
}

impl File<'_> {
    fn result(&self, id: ProcId) -> EntryResult {
        let (start, limits) = (Instant::now(), self.options.limits());
        let found = limits.enforce(|| {
            let usage = &Usage::of(self.program, id);
            let outcome = Method { file: self, id, usage, limits }.search();
            result::result(self.program, id, usage, outcome)
        });
        let mut result = found.unwrap_or_else(|exceeded| EntryResult {
            reason: Some(explain::stopped(self.program, id, "the search", exceeded)),
            inference: Some(Inference::default()),
            ..present::heading(self.program, id)
        });
        if result.inference.as_ref().is_none_or(|found| found.annotation.is_none())
            && result.warnings.is_empty()
        {
            // No proof was made, which would have said what is wrong with the rules.
            result.warnings = self.options.rules.warnings(self.program);
        }
        let timing = Timing { stage: "inference".into(), seconds: start.elapsed().as_secs_f64() };
        result.timings.extend(self.options.timings.then_some(timing));
        result
    }

    fn specimens(&self) -> &Specimens {
        self.specimens.get_or_init(|| Specimens::of(self.program, self.options.seed))
    }
}

/// A contract that promises nothing and has no logical variable yet.
fn blank_contract(requires: Formula) -> Contract {
    let (logicals, ensures) = (Default::default(), Formula::emp());
    Contract { logicals, requires, ensures, exact: false, ghosts: Vec::new(), within: None, span: Span::NONE }
}

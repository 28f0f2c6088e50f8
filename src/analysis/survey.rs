//! The tables and matrices of a program's learning points.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::call_tables::LEFT_OUT;
use super::options::Options;
use super::points::{Learner, Survey};
use super::shared::{self, Extension, Shared, Shelf, with_further};
use super::verdict::Verdicts;
use crate::front::Diagnostic;
use crate::ir::{ProcId, Program};
use crate::learn::point::Settings;
use crate::report::CallPoint;
use crate::rules::RelationId;
use crate::run::{Generator, Runner};
use crate::system::limits::Exceeded;

/// How many tests satisfy the precondition, unless the options say. A quarter as many more ignore it.
const TESTS: usize = 40;

/// The steps allowed for each stage of the proof that a survey makes to get the prover's counterexamples.
const PROOF_STEPS: u64 = 200_000;

/// One survey for each point of each selected entry. Those between calls come first, in the order of the source,
/// and then those of loops and callees.
pub fn survey(
    program: &Program,
    options: &Options,
    relations: &[RelationId],
) -> Result<Vec<Survey>, Diagnostic> {
    let program = &*options.prepare(program);
    let entries = program.procedures.iter_enumerated().filter(|(_, procedure)| {
        procedure.span.file == 0 && procedure.is_entry() && options.selects(program, procedure)
    });
    let entries: Vec<ProcId> = entries.map(|(entry, _)| entry).collect();
    let Some(&first) = entries.first() else { return Ok(Vec::new()) };
    let theory = shared::theory(program, options).map_err(|exceeded| stopped(program, first, exceeded))?;
    let segments = Extension::default();
    let extended = OnceLock::new();
    let extended = &|| extended.get_or_init(|| segments.theory(&theory));
    let programs = Shelf::default();
    let theories = Shelf::default();
    let further = &|predicates: &[_]| with_further(extended(), predicates, &programs, &theories);

    let of_entry = |&entry: &ProcId| {
        let options = &Options {
            rules: options.rules.watched(),
            surveyed: Some(relations.to_vec()),
            detail: true,
            learn: true,
            find_bugs: false,
            step_ceiling: Some(PROOF_STEPS),
            ..options.clone()
        };
        let shared = Shared {
            options,
            theory: &theory,
            extended: &|| extended(),
            further: &|predicates| further(predicates),
        };
        let between = options.limits().enforce(|| between_calls(&shared, entry, relations));
        let mut between = between.unwrap_or_else(|exceeded| Err(stopped(program, entry, exceeded)))?;
        let (mut inside, mut warnings) = in_calls(&shared, entry);
        warnings.extend(options.rules.warnings(program));
        for survey in between.iter_mut().chain(&mut inside) {
            survey.warnings.clone_from(&warnings);
        }
        Ok((between, inside))
    };
    let surveys: Vec<Result<_, Diagnostic>> = entries.par_iter().map(of_entry).collect();
    let (between, inside): (Vec<_>, Vec<_>) = surveys.into_iter().collect::<Result<_, _>>()?;
    Ok([between.concat(), inside.concat()].concat())
}

fn between_calls(
    shared: &Shared,
    entry: ProcId,
    relations: &[RelationId],
) -> Result<Vec<Survey>, Diagnostic> {
    let (program, options) = (shared.program(), shared.options);
    let Options { depth, mutation, seed, detail, .. } = *options;
    let mut surveys = Vec::new();
    for contract in program.procedures[entry].written() {
        let runner = Runner::new(program, entry, contract, options.for_runs());
        let mut generator = Generator::new(program, entry, contract, seed);
        let tests = options.tests.unwrap_or(TESTS);
        let inputs = [generator.inputs(tests), generator.random(tests / 4)].concat();
        let settings = Settings { depth, mutation, seed, detail, deadline: None };
        let learner = Learner::new(shared.theory, entry, contract, &runner, &options.rules, settings);
        surveys.extend(learner.survey(&inputs, relations)?);
    }
    Ok(surveys)
}

/// The surveys of an entry's loops and callees, which come from an attempt to prove it, and why any are missing.
fn in_calls(shared: &Shared, entry: ProcId) -> (Vec<Survey>, Vec<String>) {
    let attempts = BTreeMap::from([(entry, shared.attempt_all(entry))]);
    let shared = &Shared {
        options: shared.options,
        theory: shared.theory,
        extended: &|| (shared.extended)(),
        further: &|predicates| (shared.further)(predicates),
    };
    let (mut surveys, mut warnings) = (Vec::new(), Vec::new());
    for result in Verdicts::new(shared, &attempts).analysis().results {
        let method = result.qualified_name();
        for CallPoint { name, procedure, line, is_exit, tables, matrix } in result.call_points {
            let contracts =
                result.contracts.iter().filter(|it| !is_exit && it.line == line && it.procedure == procedure);
            let history = contracts.flat_map(|contract| contract.history.clone()).collect();
            let (method, warnings) = (method.clone(), Vec::new());
            surveys.push(Survey {
                method,
                point: name,
                line,
                after: is_exit,
                tables,
                matrix,
                history,
                warnings,
            });
        }
        warnings.extend(result.warnings.into_iter().filter(|warning| warning.starts_with(LEFT_OUT)));
    }
    (surveys, warnings)
}

fn stopped(program: &Program, entry: ProcId, exceeded: Exceeded) -> Diagnostic {
    let procedure = &program.procedures[entry];
    let file = &program.files[procedure.span.file];
    let start = procedure.span.start as usize;
    let message = format!("the survey of `{}` ended at {exceeded}", procedure.name);
    Diagnostic::in_text(&file.path, &file.text, start..start, message)
}

//! The tables and matrices of a program's learning points.

use rayon::prelude::*;

use super::options::Options;
use super::points::{Learner, Survey};
use crate::front::Diagnostic;
use crate::ir::{Contract, ProcId, Program};
use crate::learn::point::Settings;
use crate::prove::Theory;
use crate::rules::RelationId;
use crate::run::{Generator, RunOptions, Runner};

/// How many tests satisfy the precondition, unless the options say. A quarter as many more ignore it.
const TESTS: usize = 40;

/// One survey for each learning point of each selected entry, in the order of the source.
pub fn survey(
    program: &Program,
    options: &Options,
    relations: &[RelationId],
) -> Result<Vec<Survey>, Diagnostic> {
    let program = &*options.rules.with_named_predicates(program);
    let entries = program.procedures.iter_enumerated().filter(|(_, procedure)| {
        procedure.span.file == 0 && procedure.is_entry() && options.selects(program, procedure)
    });
    let goals: Vec<(ProcId, &Contract)> = entries
        .flat_map(|(entry, procedure)| procedure.written().map(move |contract| (entry, contract)))
        .collect();
    let Options { depth, mutation, seed, ignore_contracts, .. } = *options;
    let of_goal = |&(entry, contract): &(ProcId, &Contract)| {
        let runner =
            Runner::new(program, entry, contract, RunOptions { ignore_contracts, ..RunOptions::default() });
        let (mut generator, tests) =
            (Generator::new(program, entry, contract, seed), options.tests.unwrap_or(TESTS));
        let inputs = [generator.inputs(tests), generator.random(tests / 4)].concat();
        let settings = Settings { depth, mutation, seed, ..Settings::default() };
        let rules = &options.rules.watched();
        let theory = Theory::until(program, options.limits().deadline);
        let mut surveys =
            Learner::new(&theory, entry, contract, &runner, rules, settings).survey(&inputs, relations)?;
        let warnings = rules.warnings(program);
        surveys.iter_mut().for_each(|survey| survey.warnings.extend(warnings.iter().cloned()));
        Ok(surveys)
    };
    let limited = |goal: &(ProcId, &Contract)| {
        options.limits().enforce(|| of_goal(goal)).unwrap_or_else(|exceeded| {
            let procedure = &program.procedures[goal.0];
            let file = &program.files[procedure.span.file];
            let start = procedure.span.start as usize;
            let message = format!("the survey of `{}` ended at {exceeded}", procedure.name);
            Err(Diagnostic::in_text(&file.path, &file.text, start..start, message))
        })
    };
    let surveys: Vec<_> = goals.par_iter().map(limited).collect();
    Ok(surveys.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}

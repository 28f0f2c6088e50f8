//! Turns the outcome of a search into a result.

use super::effort::blank_contract;
use super::method::File;
use super::promise::Promise;
use super::usage::{Usage, linked_from, signature_classes};
use crate::analysis::present;
use crate::front::stock::Library;
use crate::ir::{Atom, Contract, Expr, Formula, Language, PredId, ProcId, ProcKind, Program, print};
use crate::report::{self, Counterexample, EntryResult, Inference, Reason, Verdict};

/// How good a postcondition is, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    Plain,
    /// It has more atoms than the precondition.
    Long,
    /// It leaves out cells that the caller still has.
    Incomplete,
}

/// A contract that the ordinary analysis has proved.
pub struct Found {
    /// The program with that contract on the method.
    pub program: Program,
    pub result: EntryResult,
    pub partial: bool,
    pub quality: Quality,
    pub outside: Option<Counterexample>,
    pub origin: Origin,
}

/// What a postcondition was learned from, over the predicates of the search.
#[derive(Clone)]
pub struct Origin {
    pub pre: Contract,
    pub promise: Promise,
    /// Predicates for the structures that the method builds.
    pub built: Vec<PredId>,
}

/// What can be said of a method whether or not it gets a contract.
pub fn overview(program: &Program, method: ProcId, usage: &Usage) -> Inference {
    Inference {
        linked: !linked_from(program, signature_classes(program, method)).is_empty(),
        supported: usage.unsupported.is_none(),
        ..Inference::default()
    }
}

pub fn result(
    file: &File,
    method: ProcId,
    usage: &Usage,
    outcome: Result<Found, Box<Reason>>,
) -> EntryResult {
    let base = file.program;
    let procedure = &base.procedures[method];
    let mut inference = overview(base, method, usage);
    let mut result = present::heading(base, method);
    match outcome {
        Err(reason) => result.reason = Some(*reason),
        Ok(Found { program, result: proved, partial, outside, .. }) => {
            let text = print::contract(&program, method, &written(&program, method));
            result.predicates = definitions(file, &program);
            let clauses = result.predicates.iter().cloned().chain([text.replace("; ", ";\n")]);
            let lines: Vec<String> =
                clauses.map(|clause| format!("//@ {}", clause.replace('\n', "\n//@ "))).collect();
            // HIP has a syntax of its own for contracts.
            let annotation =
                (base.files[procedure.span.file].language == Language::Java).then(|| lines.join("\n"));
            inference = Inference { annotation, partial, outside, ..inference };
            let procedure = print::signature(base, method);
            result.contracts =
                vec![report::Contract { procedure, line: result.line, text, ..report::Contract::default() }];
            (result.assumptions, result.warnings) = (proved.assumptions, proved.warnings);
            result.verdict = if partial { Verdict::Unknown } else { proved.verdict };
            result.reason = partial.then(|| Reason {
                line: result.line,
                obligation:
                    "the contract is partial: its precondition admits only structures of bounded size".into(),
                advice: Some("Larger ones fail, or need a predicate that the stock library lacks.".into()),
                ..Reason::default()
            });
        }
    }
    EntryResult { inference: Some(inference), ..result }
}

/// Why the contract that `program` gives the method was not proved.
pub fn setback(program: &Program, method: ProcId, result: EntryResult) -> Reason {
    let contract = Contract { ensures: Formula::emp(), ..written(program, method) };
    let text = print::contract(program, method, &contract);
    let requires = text.split("; ").next().unwrap_or_default();
    let failure = result.counterexample.map(|example| Reason {
        file: example.file,
        line: example.line,
        obligation: format!("a further test fails: {}", example.failure),
        ..Reason::default()
    });
    let advice = format!(
        "The first tests pass under `{requires};`. Start from that, and let `heaplore verify` try harder."
    );
    Reason { advice: Some(advice), ..result.reason.or(failure).unwrap_or_default() }
}

/// The method's contract as one would write it: a constructor gets its new object without saying so.
fn written(program: &Program, method: ProcId) -> Contract {
    let procedure = &program.procedures[method];
    let mut contract = procedure.written().next().cloned().unwrap_or_else(|| blank_contract(Formula::emp()));
    if procedure.kind == ProcKind::Constructor {
        let is_plain = |atom: &mut Atom| atom.exprs().iter().all(|expr| !matches!(expr, Expr::Logical(_)));
        contract.requires.cases.iter_mut().for_each(|case| drop(case.atoms.pop_if(is_plain)));
    }
    contract
}

/// The predicates that a source file does not know without a definition.
fn definitions(file: &File, program: &Program) -> Vec<String> {
    let base = file.program;
    let has = |library: &Library, name: &str| !library.named(base, name).is_empty();
    let is_known =
        |name: &str| has(Library::stock(), name) && !file.libraries.iter().any(|own| has(own, name));
    let added = program.predicates.iter_enumerated().skip(base.predicates.len());
    let unknown = added.filter(|(_, predicate)| !is_known(&predicate.name) && !predicate.is_each());
    unknown.map(|(pred, _)| print::predicate(program, pred)).collect()
}

//! Hands the obligations to another verifier, whose answers then decide alone what is `verified`.

use std::collections::{BTreeMap, BTreeSet};

use super::attempt::Attempt;
use super::finding::Finding;
use super::handover::Handover;
use super::options::{External, Options};
use super::present;
use crate::backend::{Export, Refusal, Target};
use crate::ir::{ProcId, Program, Span, closure, print};
use crate::prove::Job;
use crate::report::{EntryResult, Reason, Verdict};
use crate::system::limits::Exceeded;

/// The task for one written contract, or why there is none.
#[derive(Debug)]
pub struct Exported {
    pub entry: ProcId,
    pub export: Result<Export, Refusal>,
    /// Whether the built-in prover accepts the entry with what was learned.
    pub is_proved: bool,
}

/// Why there is no task for an entry on which the work met a limit.
pub(super) fn stopped(program: &Program, entry: ProcId, exceeded: Exceeded) -> Refusal {
    Refusal { span: program.procedures[entry].span, what: format!("this entry within {exceeded}") }
}

impl External {
    fn target(&self) -> Target {
        match self {
            External::Export(target) => *target,
            External::Run(tool) => tool.target,
        }
    }

    pub(super) fn hand_over(&self, job: &Job, options: &Options) -> Handover {
        let export = options.limits().enforce(|| Export::new(self.target(), job));
        let export = export.unwrap_or_else(|exceeded| Err(stopped(job.theory.program, job.entry, exceeded)));
        let answer = match (self, &export) {
            (External::Run(tool), Ok(export)) => Some(tool.check(export, options.timeout)),
            _ => None,
        };
        Handover { export, answer }
    }

    /// The tasks to keep, in the order of the source.
    pub(super) fn exported(&self, program: &Program, attempts: &Attempts) -> Vec<Exported> {
        if !matches!(self, External::Export(_)) {
            return Vec::new();
        }
        let all = attempts
            .iter()
            .flat_map(|(&entry, attempts)| attempts.iter().map(move |attempt| (entry, attempt)));
        let keep = |(entry, attempt): (ProcId, &Attempt)| {
            let is_proved = !matches!(attempt.finding, Finding::Open(_));
            let export = match &attempt.handover.as_ref()?.export {
                Ok(Export { unsupported: Some(construct), .. }) if !is_proved => Err(construct.clone()),
                export => export.clone(),
            };
            Some(Exported { entry, export, is_proved })
        };
        let mut exported: Vec<_> = all.filter_map(keep).collect();
        for &entry in attempts.keys() {
            if let Some(clause) = program.procedures[entry].unread.first() {
                let refusal = Refusal { span: clause.span, what: "a clause that is not read".into() };
                exported.push(Exported { entry, export: Err(refusal), is_proved: false });
            }
        }
        exported.sort_by_key(|task| program.procedures[task.entry].span);
        exported
    }

    /// Gives the verdict on an entry that is neither refuted nor vacuous. Any proof has the `usual` assumptions.
    pub(super) fn conclude(
        &self,
        program: &Program,
        attempts: &Attempts,
        entry: ProcId,
        usual: &[&str],
        result: &mut EntryResult,
    ) {
        let (target, built_in) = (self.target(), result.reason.take());
        match assumptions(program, attempts, entry) {
            Ok(assumptions) => {
                let named = format!("the obligations were discharged by {target}, which is trusted");
                let usual = usual.iter().map(ToString::to_string);
                result.assumptions = usual.chain([named]).chain(assumptions).collect();
                result.verdict = Verdict::Verified;
                let differs = |Reason { line, obligation, .. }| {
                    format!("line {line}: the built-in prover stops here: {obligation}")
                };
                result.warnings.extend(built_in.map(differs));
            }
            Err((proc, index)) => {
                let obstacle =
                    handover(attempts, (proc, index)).and_then(|handover| handover.obstacle(target));
                let (span, cause) = obstacle.unwrap_or((Span::NONE, format!("{target} has not accepted it")));
                let span = if span == Span::NONE { program.procedures[proc].span } else { span };
                let relied = format!("it relies on the contract of {}: ", print::signature(program, proc));
                let advice = match built_in {
                    Some(Reason { line, obligation, .. }) => {
                        format!("The built-in prover stops on line {line}: {obligation}.")
                    }
                    None => format!(
                        "Try `--backend builtin`, or read the task that `export --to {}` writes.",
                        target.command()
                    ),
                };
                result.reason = Some(Reason {
                    file: present::other_file(program, entry, span),
                    line: span.line,
                    obligation: if proc == entry { cause } else { relied + &cause },
                    advice: Some(advice),
                    ..Reason::default()
                });
            }
        }
        let is_verified = result.verdict == Verdict::Verified;
        result.obligations.iter_mut().for_each(|triple| triple.proved &= is_verified);
        result.invariants.iter_mut().for_each(|invariant| invariant.proved &= is_verified);
    }
}

type Attempts = BTreeMap<ProcId, Vec<Attempt>>;

fn handover(attempts: &Attempts, (proc, index): (ProcId, usize)) -> Option<&Handover> {
    attempts.get(&proc)?.iter().find(|attempt| attempt.contract == index)?.handover.as_ref()
}

/// What the tasks of an entry take for granted, if they were accepted and so were those of every contract
/// that they rely on. Else a contract of which that is not so.
fn assumptions(
    program: &Program,
    attempts: &Attempts,
    entry: ProcId,
) -> Result<BTreeSet<String>, (ProcId, usize)> {
    let own = attempts[&entry].iter().map(|attempt| (entry, attempt.contract));
    let mut assumptions = BTreeSet::new();
    for contract in closure(own, |contract| {
        handover(attempts, contract).into_iter().flat_map(Handover::relies_on).collect()
    }) {
        let procedure = &program.procedures[contract.0];
        match handover(attempts, contract).and_then(Handover::accepted) {
            Some(export) => assumptions.extend(export.assumptions.iter().cloned()),
            None if procedure.body.is_none() && contract.0 != entry => {
                assumptions
                    .insert(format!("`{}` has no body and is assumed to meet its contract", procedure.name));
            }
            None => return Err(contract),
        }
    }
    Ok(assumptions)
}

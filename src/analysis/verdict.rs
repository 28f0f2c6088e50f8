//! From the attempts on all contracts to a result for each entry.

use std::collections::BTreeMap;

use super::attempt::Attempt;
use super::finding::Finding;
use super::shared::Shared;
use super::{Analysis, assumptions, explain, present};
use crate::ir::{Learned, ProcId, Program, print};
use crate::prove::{Gap, Proof, Proofs};
use crate::report::{self, EntryResult, Reason, Verdict};
use crate::run::{Runner, reproducer};

pub(super) struct Verdicts<'a> {
    shared: &'a Shared<'a>,
    attempts: &'a BTreeMap<ProcId, Vec<Attempt>>,
    proofs: Proofs,
    analysis: Analysis,
}

impl<'a> Verdicts<'a> {
    pub fn new(shared: &'a Shared<'a>, attempts: &'a BTreeMap<ProcId, Vec<Attempt>>) -> Self {
        let mut proofs = Proofs::default();
        for attempt in attempts.values().flatten() {
            if let Finding::Proved(_, proof) | Finding::Vacuous(proof) = &attempt.finding {
                proofs.add(proof.clone());
            }
        }
        Verdicts { shared, attempts, proofs, analysis: Analysis::default() }
    }

    pub fn analysis(mut self) -> Analysis {
        let program = self.shared.program();
        let mut entries: Vec<ProcId> = self.attempts.keys().copied().collect();
        entries.sort_by_key(|&entry| program.procedures[entry].span);
        for entry in entries {
            let result = self.result(program, entry);
            if program.procedures[entry].is_entry() && program.procedures[entry].span.file == 0 {
                self.analysis.results.push(result);
            }
        }
        if let Some(verifier) = &self.shared.options.external {
            self.analysis.exported = verifier.exported(program, self.attempts);
        }
        self.analysis
    }

    fn result(&mut self, program: &Program, entry: ProcId) -> EntryResult {
        let (procedure, attempts) = (&program.procedures[entry], &self.attempts[&entry]);
        let mut result = present::heading(program, entry);
        if let Some(reason) = explain::unread(program, entry) {
            return EntryResult { verdict: Verdict::Unknown, reason: Some(reason), ..result };
        }
        for attempt in attempts {
            self.add(&mut result, entry, attempt);
        }
        if result.counterexample.is_some() {
            (result.verdict, result.reason) = (Verdict::Bug, None);
        } else if attempts.iter().all(|attempt| matches!(attempt.finding, Finding::Vacuous(_))) {
            let advice = Some("Anything follows from it, so nothing was checked. Correct the precondition or its predicates.".into());
            let obligation = "no state satisfies the precondition".into();
            result.reason = Some(Reason {
                line: procedure.contracts[attempts[0].contract].span.line,
                obligation,
                advice,
                ..Reason::default()
            });
            result.verdict = Verdict::Vacuous;
        } else if let Some(verifier) = &self.shared.options.external {
            let usual = assumptions::of_machine(program, entry);
            verifier.conclude(program, self.attempts, entry, &usual, &mut result);
        } else if result.reason.is_none() {
            self.conclude(&mut result, entry);
        }
        if result.verdict != Verdict::Verified {
            let unproved = self.shared.theory.unproved().iter();
            result.warnings.extend(
                unproved.map(|(span, what)| {
                    format!("line {}: {what} was not proved, so it is not used", span.line)
                }),
            );
        }
        result
    }

    /// The only place that says `verified` for the built-in prover, and only with its word for it.
    fn conclude(&self, result: &mut EntryResult, entry: ProcId) {
        let program = self.shared.program();
        match self.proofs.conclude(program, entry) {
            Ok(verified) => {
                result.verdict = Verdict::Verified;
                let usual = assumptions::of_machine(program, entry).into_iter().map(String::from);
                result.assumptions = usual.chain(verified.assumptions().cloned()).collect();
            }
            Err(Gap::Bounded(callee)) => result.reason = Some(explain::bounded(program, entry, callee)),
            Err(Gap::Unproved(unproved)) => {
                let span = program.procedures[unproved].span;
                let obligation = format!(
                    "it relies on the contract of {}, which is not proved",
                    print::signature(program, unproved)
                );
                let inner = self.attempts.get(&unproved).into_iter().flatten().find_map(|attempt| {
                    match &attempt.finding {
                        Finding::Open(reason) => {
                            Some(format!("On line {}: {}.", reason.line, reason.obligation))
                        }
                        Finding::Refuted(bug) => Some(format!(
                            "It is false: on line {}, {}.",
                            bug.failure().span.line,
                            bug.failure().message
                        )),
                        _ => None,
                    }
                });
                let advice = Some(format!("Prove that contract first. {}", inner.unwrap_or_default()));
                let file = present::other_file(program, entry, span);
                result.reason =
                    Some(Reason { file, line: span.line, obligation, advice, ..Reason::default() });
            }
        }
    }

    fn add(&mut self, result: &mut EntryResult, entry: ProcId, attempt: &Attempt) {
        let program = self.shared.program();
        let contract = &program.procedures[entry].contracts[attempt.contract];
        result.invariants.extend(attempt.invariants.iter().cloned());
        result.call_points.extend(attempt.call_points.iter().cloned());
        result.obligations.extend(attempt.obligations.iter().cloned());
        for warning in &attempt.warnings {
            if !result.warnings.contains(warning) {
                result.warnings.push(warning.clone());
            }
        }
        result.timings.extend(attempt.timings.iter().filter(|_| self.shared.options.timings).cloned());
        match &attempt.finding {
            Finding::Proved(learned, proof) if self.shared.options.learn => {
                self.add_learned(result, entry, learned, proof, &attempt.entries)
            }
            Finding::Refuted(bug) if result.counterexample.is_none() => {
                if self.shared.options.reproduce {
                    match reproducer(
                        &Runner::new(program, entry, contract, self.shared.options.for_runs()),
                        bug,
                    ) {
                        Ok(java) => self.analysis.reproducers.push((java.file_name, java.text)),
                        Err(cause) => result.warnings.push(format!("no reproducer was written: {cause}")),
                    }
                }
                result.counterexample = Some(present::counterexample(program, contract, bug));
            }
            Finding::Open(reason) if result.reason.is_none() => result.reason = Some((**reason).clone()),
            _ => {}
        }
    }

    fn add_learned(
        &mut self,
        result: &mut EntryResult,
        entry: ProcId,
        learned: &Learned,
        proof: &Proof,
        studies: &[report::Invariant],
    ) {
        let program = self.shared.theory_of(learned).program;
        let mut used = Vec::from_iter(proof.learned().iter().copied());
        used.sort_by_key(|&index| program.procedures[learned.contracts[index].0].span);
        for index in used {
            let report::Invariant { features, history, matrix, .. } =
                studies.get(index).cloned().unwrap_or_default();
            let contract = present::contract(program, entry, &learned.contracts[index]);
            result.contracts.push(report::Contract { features, history, matrix, ..contract });
        }
        let (kept, predicates) = present::pruned(learned, proof, self.shared.program().predicates.len());
        result.predicates.extend(
            predicates
                .into_iter()
                .filter(|&pred| !program.predicates[pred].is_each())
                .map(|pred| print::predicate(program, pred)),
        );
        if self.shared.options.annotate {
            self.analysis.learned.push((entry, kept));
        }
    }
}

//! Tells the user why an entry is `unknown`, and what to try.

use super::present::{on_one_line, other_file};
use super::shared::Shared;
use crate::ir::print::{self, Printer};
use crate::ir::{Fault, ProcId, Program, Span, SymbolicHeap};
use crate::learn::contracts::Setback;
use crate::prove::{Job, Limit, Obligation, Task};
use crate::report::Reason;
use crate::run::Failure;
use crate::system::limits::Exceeded;

/// The longest piece of source text that is quoted.
const QUOTED: usize = 60;

/// For how many unread clauses of an entry there is advice.
const ADVISED: usize = 4;

const NO_PATH: &str = "a fact that rules out this path";

pub(super) fn reason(shared: &Shared, job: &Job, setback: Option<&Setback>) -> Reason {
    let Some(Setback { failure, learned }) = setback else {
        let line = shared.program().procedures[job.entry].span.line;
        return Reason {
            line,
            obligation: format!("the search ended at {}", Limit::Time),
            ..Reason::default()
        };
    };
    let program = shared.theory_of(learned).program;
    let mut obligation = sentence(program, shared, &failure.obligation, failure.span);
    if let Some(call) = failure.calls.first() {
        obligation += &format!(", in the call on line {}", call.line);
    }
    if let Task::Contract(index) = failure.task {
        let (proc, contract) = &learned.contracts[index];
        let contract = if shared.options.learn {
            String::new()
        } else {
            format!(" `{}`", print::contract(program, *proc, contract))
        };
        obligation +=
            &format!(", while proving the contract{contract} of {}", print::signature(program, *proc));
    }
    let mut reason = Reason {
        file: other_file(program, job.entry, failure.span),
        line: failure.span.line,
        obligation,
        advice: Some(advice(shared, &failure.obligation)),
        ..Reason::default()
    };
    if let Some(description) =
        failure.describe(program).filter(|_| !matches!(failure.obligation, Obligation::Supported(_)))
    {
        let mut printer = Printer::new(program, None, &description.logicals);
        description.logicals.indices().for_each(|logical| printer.known(logical));
        let mut show = |heap: SymbolicHeap| printer.formula(&heap.into());
        reason.known = Some(show(description.known));
        reason.missing = description
            .missing
            .map(&mut show)
            .or(description.leaked.map(|heap| format!("an owner for {}", show(heap))));
    }
    reason.missing = reason.missing.or_else(|| match failure.obligation {
        Obligation::Avoid(_) => Some(NO_PATH.into()),
        _ => failure.lacks_contradiction().then(|| NO_PATH.into()),
    });
    reason
}

/// The reason for an entry whose model fails on some input, so that it has no proof, though no JVM was seen to.
pub(super) fn model_failure(job: &Job, failure: &Failure) -> Reason {
    let advice = "Proofs take integers to be unbounded, and other types to have any number of values. The failing \
                  run needs that, and no input was found on which Java fails too. Bound the values in the precondition.";
    Reason {
        file: other_file(job.theory.program, job.entry, failure.span),
        line: failure.span.line,
        obligation: format!("a run fails only in the model, not with Java's own values: {}", failure.message),
        advice: Some(advice.into()),
        ..Reason::default()
    }
}

/// The reason for an entry that has unread clauses: the first of them, and what to write for each.
pub(super) fn unread(program: &Program, entry: ProcId) -> Option<Reason> {
    let clauses = &program.procedures[entry].unread;
    let first = clauses.first()?;
    let mut advice: Vec<&str> = Vec::new();
    for clause in clauses {
        if advice.len() < ADVISED && !advice.contains(&clause.advice.as_str()) {
            advice.push(&clause.advice);
        }
    }
    Some(Reason {
        file: other_file(program, entry, first.span),
        line: first.span.line,
        obligation: first.message.clone(),
        advice: Some(advice.join(" ")),
        ..Reason::default()
    })
}

/// The reason for an entry that may fill the heap while it relies on a callee's proof, which assumes that none does.
pub(super) fn bounded(program: &Program, entry: ProcId, callee: ProcId) -> Reason {
    let span = program.procedures[callee].span;
    Reason {
        file: other_file(program, entry, span),
        line: span.line,
        obligation: format!(
            "the proof of {} assumes that the heap has fewer than 2^30 cells, and a loop or recursion that calls it \
             may allocate more",
            print::signature(program, callee)
        ),
        advice: Some(
            "Let the loop count its rounds, as in `for (int i = 0; i < n; i++)`, or walk a structure.".into(),
        ),
        ..Reason::default()
    }
}

/// The reason for a method of which nothing is known, since `work` was stopped.
pub(super) fn stopped(program: &Program, method: ProcId, work: &str, exceeded: Exceeded) -> Reason {
    Reason {
        line: program.procedures[method].span.line,
        obligation: format!("{work} ended at {exceeded}"),
        advice: Some(exceeded.advice().into()),
        ..Reason::default()
    }
}

fn quoted(program: &Program, span: Span) -> String {
    let text = program.files[span.file].text.get(span.start as usize..span.end as usize).unwrap_or_default();
    on_one_line(text, QUOTED)
}

fn sentence(program: &Program, shared: &Shared, obligation: &Obligation, span: Span) -> String {
    let name = |proc: &ProcId| print::signature(program, *proc);
    match obligation {
        Obligation::Access => {
            format!("could not prove that the object of `{}` is not null and is owned", quoted(program, span))
        }
        Obligation::Avoid(Fault::NullDereference) => {
            format!("could not prove that `{}` does not use null", quoted(program, span))
        }
        Obligation::Avoid(Fault::DivisionByZero) => "could not prove that the divisor is not 0".into(),
        Obligation::Avoid(Fault::Assertion) | Obligation::Assertion => {
            format!("could not prove `{}`", quoted(program, span))
        }
        Obligation::Avoid(Fault::Throw(class)) => format!("could not prove that {class} is never thrown"),
        Obligation::Precondition(proc) => format!("could not prove the precondition of {}", name(proc)),
        Obligation::Postcondition => "could not prove the postcondition".into(),
        Obligation::NoLeak => {
            "could not rule out a leak, because the contract of a callee is not `ensures_exact`".into()
        }
        Obligation::Invariant(_) => "could not prove the learned invariant".into(),
        Obligation::Contract(proc) if shared.options.learn => {
            format!("no contract was found for {}", name(proc))
        }
        Obligation::Contract(proc) => format!("{} needs a contract and has none", name(proc)),
        Obligation::Termination(proc) => format!("could not prove that {} ends", name(proc)),
        Obligation::Supported(what) => format!("not supported: {what}"),
        Obligation::Within(Limit::Time) => {
            format!("the proof ended at the time limit of {} s", shared.options.timeout.as_secs_f64())
        }
        Obligation::Within(limit) => format!("the proof ended at {limit}"),
    }
}

fn advice(shared: &Shared, obligation: &Obligation) -> String {
    match obligation {
        Obligation::Supported(_) => "Rewrite the construct, or rule out this path in the precondition.",
        Obligation::Within(Limit::Time) => "Raise --timeout, or give a callee a contract so that it is proved apart.",
        Obligation::Within(_) => "Move a part of the method into a callee with a contract, so that it is proved apart.",
        Obligation::Termination(_) => {
            "Write a `decreases` clause: a term that is not negative and falls with each iteration or recursive call."
        }
        Obligation::NoLeak => "Write `ensures_exact` on the callees that change the heap.",
        Obligation::Contract(_) if shared.options.learn => {
            "Define a predicate for the cells that it works on, or write its contract. If no test reaches it, raise --tests."
        }
        _ if !shared.options.learn => "Add what is missing to a contract, or let `heaplore verify` learn it.",
        _ => {
            "No failing input was found. If what is missing is true, state it: in the precondition, in a contract for \
             the callee that should provide it, in a lemma, or as a feature with a meaning (--rules)."
        }
    }
    .into()
}

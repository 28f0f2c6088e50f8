//! Turns what was learned and found into the plain data of a report.

use crate::ir::{
    Atom, Contract, Decl, Expr, Formula, Learned, PredId, ProcId, Program, Span, closure, print,
};
use crate::prove::Proof;
use crate::report::{self, Binding};
use crate::run::{Choice, Counterexample, Failure, Input};
use crate::tables::cells;

/// The most results of methods without a body that the sentence about a failure lists.
const SHOWN_CHOICES: usize = 12;

/// The path of the file of `span`, unless that is the entry's.
pub(super) fn other_file(program: &Program, entry: ProcId, span: Span) -> Option<String> {
    let is_other = span != Span::NONE && span.file != program.procedures[entry].span.file;
    is_other.then(|| program.files[span.file].path.display().to_string())
}

/// Source text without its line breaks, cut off after `limit` characters.
pub(super) fn on_one_line(text: &str, limit: usize) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if words.chars().count() > limit {
        words.chars().take(limit).chain("...".chars()).collect()
    } else {
        words
    }
}

pub(super) fn counterexample(
    program: &Program,
    contract: &Contract,
    bug: &Counterexample,
) -> report::Counterexample {
    let is_shown =
        |logical, decl: &Decl| decl.name != "_" && contract.requires.mentions(&Expr::Logical(logical));
    let ghosts = contract.logicals.iter_enumerated().filter(|(logical, decl)| is_shown(*logical, decl));
    let ghosts = ghosts.map(|(logical, decl)| Binding::of(decl, bug.input().logicals[logical])).collect();
    let choices: Vec<Binding> = bug.run().choices.iter().map(|choice| chosen(program, choice)).collect();
    let mut example = failing(program, bug.entry(), bug.input(), bug.failure());
    if !choices.is_empty() {
        let shown: Vec<String> = choices.iter().take(SHOWN_CHOICES).map(Binding::to_string).collect();
        example.failure += &format!(", after {}", shown.join(", "));
        if choices.len() > SHOWN_CHOICES {
            example.failure += &format!(" and {} more results", choices.len() - SHOWN_CHOICES);
        }
    }
    report::Counterexample { ghosts, choices, ..example }
}

/// A result as `pick() = 7`, or as `swap().x = 7` for a parameter that is passed by reference.
fn chosen(program: &Program, choice: &Choice) -> Binding {
    let procedure = &program.procedures[choice.proc];
    let decl = &procedure.vars[choice.out];
    let name = match decl.name.strip_suffix('\'') {
        Some(parameter) => format!("{}().{parameter}", procedure.name),
        None => format!("{}()", procedure.name),
    };
    Binding::of(&Decl { name, ..decl.clone() }, choice.value)
}

/// An input, and how a run from it fails.
pub(super) fn failing(
    program: &Program,
    entry: ProcId,
    input: &Input,
    failure: &Failure,
) -> report::Counterexample {
    let procedure = &program.procedures[entry];
    let args = procedure
        .params
        .iter()
        .zip(&input.args)
        .map(|(&param, &value)| Binding::of(&procedure.vars[param], value));
    let stack = failure.stack.iter().map(|frame| report::Call {
        method: program.procedures[frame.proc].name.clone(),
        file: other_file(program, entry, frame.span),
        line: frame.span.line,
    });
    report::Counterexample {
        args: args.collect(),
        ghosts: Vec::new(),
        choices: Vec::new(),
        heap: cells(program, &input.heap),
        failure: failure.message.clone(),
        file: other_file(program, entry, failure.span),
        line: failure.span.line,
        stack: stack.collect(),
    }
}

/// A learned contract. `program` has the learned predicates.
pub(super) fn contract(
    program: &Program,
    entry: ProcId,
    (proc, contract): &(ProcId, Contract),
) -> report::Contract {
    report::Contract {
        procedure: print::signature(program, *proc),
        file: other_file(program, entry, program.procedures[*proc].span),
        line: program.procedures[*proc].span.line,
        text: print::contract(program, *proc, contract),
        ..report::Contract::default()
    }
}

/// `learned` with only the contracts and predicates that the proof uses, and the numbers which the
/// predicates had.
/// `own` predicates come before the learned ones.
pub(super) fn pruned(learned: &Learned, proof: &Proof, own: usize) -> (Learned, Vec<PredId>) {
    let kept = Learned {
        contracts: proof.learned().iter().map(|&index| learned.contracts[index].clone()).collect(),
        ..learned.clone()
    };
    with_used_predicates(kept, proof.predicates().iter().copied(), own)
}

/// `kept` with only the predicates that its contracts use and those of `also`, and the numbers that they had.
pub(super) fn with_used_predicates(
    mut kept: Learned,
    also: impl IntoIterator<Item = PredId>,
    own: usize,
) -> (Learned, Vec<PredId>) {
    let all = std::mem::take(&mut kept.predicates);
    let formulas = kept.contracts.iter().flat_map(|(_, contract)| [&contract.requires, &contract.ensures]);
    let is_learned = |pred: &PredId| pred.index() >= own;
    let inner = |pred: PredId| all[pred.index() - own].body.predicates().filter(is_learned).collect();
    let used = closure(formulas.flat_map(Formula::predicates).chain(also).filter(is_learned), inner);
    kept.predicates = used.iter().map(|pred| all[pred.index() - own].clone()).collect();
    let formulas =
        kept.contracts.iter_mut().flat_map(|(_, contract)| [&mut contract.requires, &mut contract.ensures]);
    for formula in formulas.chain(kept.predicates.iter_mut().map(|predicate| &mut predicate.body)) {
        for atom in formula.cases.iter_mut().flat_map(|case| &mut case.atoms) {
            if let Atom::Instance { pred, .. } = atom {
                *pred = used.iter().position(|old| old == pred).map_or(*pred, |at| PredId::new(own + at));
            }
        }
    }
    (kept, used)
}

/// A result that names a method and says nothing of it yet.
pub(super) fn heading(program: &Program, method: ProcId) -> report::EntryResult {
    let procedure = &program.procedures[method];
    report::EntryResult {
        file: program.files[procedure.span.file].path.display().to_string(),
        method: procedure.name.clone(),
        class: procedure.class.map(|class| program.classes[class].name.clone()),
        line: procedure.span.line,
        ..report::EntryResult::default()
    }
}

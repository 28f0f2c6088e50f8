//! Mutants under `--strict`. Plain runs on all tiny inputs say which of them do not end: none of those may be
//! `verified`, and the input of each run that is reported as endless has to use up a generous budget.
//!
//! `HEAPLORE_ENDLESS_MUTANTS` sets the size of the sample.

use super::*;
use crate::ir::closure;
use crate::report;
use crate::run::{Cell, Heap, Status, Stop};

/// The budgets of the judge. No correct entry needs a hundredth of these steps on a tiny input.
const GENEROUS: RunOptions =
    RunOptions { ignore_contracts: true, steps: 200_000, cells: 200_000, depth: 200_000 };
/// The most tiny inputs that a mutant is run on.
const INPUTS: usize = 400;

#[derive(Debug, Default)]
struct Counts {
    made: usize,
    /// The judge found an input on which the run does not end.
    endless: usize,
    /// Those of them that are a `bug` of any kind.
    endless_and_bug: usize,
    /// The counterexample is a run that never ends.
    reported_as_endless: usize,
    verified: usize,
}

/// Whether a run uses up the generous budget. It is not watched, so this owes nothing to the search for endless runs.
fn exhausts(runner: &Runner, input: &Input) -> bool {
    matches!(runner.run(input, &Record::default()).outcome, Outcome::Inconclusive(Stop::Steps | Stop::Memory))
}

/// The input that a report shows.
fn input_of(program: &Program, entry: ProcId, example: &report::Counterexample) -> Input {
    let raw = |binding: &report::Binding| match binding.value {
        report::Value::Bool(truth) => truth.into(),
        report::Value::Int(number) | report::Value::Ref { cell: number } => number,
        report::Value::Null | report::Value::Collection(_) | report::Value::Literal(_) => 0,
    };
    let cell = |cell: &report::Cell| Cell {
        class: program.classes.position(|class| class.name == cell.class).unwrap(),
        status: if cell.note.is_none() { Status::Owned } else { Status::Foreign },
        fields: cell.fields.iter().map(raw).collect(),
    };
    let logical = |name: &str| example.ghosts.iter().find(|ghost| ghost.name == name).map_or(0, raw);
    let logicals = program.procedures[entry].contracts[0].logicals.iter().map(|decl| logical(&decl.name));
    let heap = Heap { cells: example.heap.iter().map(cell).collect() };
    Input::new(heap, example.args.iter().map(raw).collect(), logicals.collect())
}

/// What came of one mutant, or the false verdict that it got.
fn judge(
    subject: &Subject,
    (proc, change): &(ProcId, Change),
    timeout: Duration,
) -> Result<Counts, &'static str> {
    let mut mutant = subject.program.clone();
    mutant.set_body(*proc, change.body.clone());
    mutant.strict = true;
    let contract = &mutant.procedures[subject.entry].contracts[0];
    let runner = Runner::new(&mutant, subject.entry, contract, GENEROUS).unwatchful();
    let tiny = subject.inputs();
    let is_endless = tiny.iter().step_by(tiny.len().div_ceil(INPUTS)).any(|input| exhausts(&runner, input));

    let options = Options { strict: true, timeout: 10 * timeout, ..subject.options() };
    let result = subject.result(&mutant, &options);
    let example = result.counterexample.as_ref().filter(|example| example.failure.contains("never ends"));
    if example.is_some_and(|example| !exhausts(&runner, &input_of(&mutant, subject.entry, example))) {
        return Err("reported as endless, and yet it ends");
    }
    if is_endless {
        let blind = subject.result(&mutant, &Options { find_bugs: false, timeout, ..options });
        if result.verdict == Verdict::Verified || blind.verdict == Verdict::Verified {
            return Err("endless, and yet verified");
        }
    }
    Ok(Counts {
        made: 1,
        endless: is_endless.into(),
        endless_and_bug: (is_endless && result.verdict == Verdict::Bug).into(),
        reported_as_endless: example.is_some().into(),
        verified: (result.verdict == Verdict::Verified).into(),
    })
}

#[test]
fn endless_mutants_are_never_proved_and_no_other_is_called_endless() {
    let size = setting("HEAPLORE_ENDLESS_MUTANTS").unwrap_or(60);
    let timeout = Duration::from_millis(setting("HEAPLORE_MUTANT_MILLIS").unwrap_or(300) as u64);
    let mut programs = programs(&["paper", "idioms"]);
    let right = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/strict/Right.java");
    programs.push(front::load(&right).unwrap());
    let mut subjects = subjects(&programs);
    // Code that is outside every loop and recursion seldom decides whether a run ends.
    for subject in &mut subjects {
        let program = subject.program;
        let callees = |proc: ProcId| program.procedures[proc].callees();
        subject.mutants.retain(|(proc, _)| closure(callees(*proc), callees).contains(proc));
    }
    let sample = sample(&subjects, size);
    let judge_all = || sample.par_iter().map(|(subject, mutant)| judge(subject, mutant, timeout)).collect();
    let judged: Vec<Result<Counts, &str>> = threads::pool(None).unwrap().install(judge_all);

    let mut total = Counts::default();
    let mut wrong = Vec::new();
    for ((subject, mutant), counts) in sample.iter().zip(judged) {
        match counts {
            Ok(counts) => {
                if counts.endless > counts.endless_and_bug {
                    println!("No bug was found in {}", subject.describe(mutant));
                }
                total.made += counts.made;
                total.endless += counts.endless;
                total.endless_and_bug += counts.endless_and_bug;
                total.reported_as_endless += counts.reported_as_endless;
                total.verified += counts.verified;
            }
            Err(what) => wrong.push(format!("{what}: {}", subject.describe(mutant))),
        }
    }
    println!("{total:?}");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(total.made == size && 40 * total.endless >= size && total.reported_as_endless > 0);
    assert!(100 * total.endless_and_bug >= 75 * total.endless);
}

//! Mutants of the acceptance programs. Runs on all small inputs say which of them are wrong; none of those may
//! be `verified`, and nearly all have to be `bug`.
//!
//! `HEAPLORE_MUTANTS` sets the size of the sample, and `HEAPLORE_MUTANT_MILLIS` the time for which contracts
//! are sought for each wrong one.

mod contents;
mod operators;
mod termination;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use rayon::prelude::*;

use self::operators::{Change, Operator, changes};
use super::{Options, verify};
use crate::damage::setting;
use crate::front;
use crate::ir::{Learned, ProcId, Program, print};
use crate::report::{EntryResult, Verdict};
use crate::run::{Generator, Input, Outcome, Record, RunOptions, Runner};
use crate::system::threads;

/// The small inputs have at most this many cells, and integers in this range.
const CELLS: usize = 4;
const VALUES: std::ops::RangeInclusive<i64> = -1..=2;
/// A run on a small input that takes more steps is taken to be endless, which is no failure.
const STEPS: u64 = 1000;
/// An entry with more mutants than this is costly to analyse, and gets a turn only in every third round.
const MANY: usize = 250;

/// An entry that is correct, and its mutants in a random order.
struct Subject<'a> {
    program: &'a Program,
    entry: ProcId,
    mutants: Vec<(ProcId, Change)>,
    inputs: OnceLock<Vec<Input>>,
    learned: OnceLock<Option<Learned>>,
}

/// What came of a mutant that fails.
struct Trial {
    with_search: EntryResult,
    without_search: EntryResult,
    /// What `check` says, given the contracts that prove the original. They are nearly true of the mutant.
    with_old_contracts: Option<EntryResult>,
}

impl<'a> Subject<'a> {
    fn new(program: &'a Program, entry: ProcId, random: &mut fastrand::Rng) -> Self {
        let of = |proc: ProcId| {
            changes(program, program.exact_body(proc)).into_iter().map(move |change| (proc, change))
        };
        let mut mutants: Vec<_> = program.reachable(entry).into_iter().flat_map(of).collect();
        random.shuffle(&mut mutants);
        Subject { program, entry, mutants, inputs: OnceLock::new(), learned: OnceLock::new() }
    }

    /// The mutant that takes its turn in a round.
    fn mutant_of(&self, round: usize) -> Option<&(ProcId, Change)> {
        let period = if self.mutants.len() > MANY { 3 } else { 1 };
        self.mutants.get(round / period).filter(|_| (round + 1).is_multiple_of(period))
    }

    fn inputs(&self) -> &[Input] {
        self.inputs.get_or_init(|| {
            let contract = &self.program.procedures[self.entry].contracts[0];
            let inputs: Vec<_> =
                Generator::new(self.program, self.entry, contract, 0).exhaustive(CELLS, VALUES).collect();
            assert!(!inputs.is_empty() && !self.fails(self.program, &inputs), "{}", self.name());
            inputs
        })
    }

    fn fails(&self, program: &Program, inputs: &[Input]) -> bool {
        let options = RunOptions { steps: STEPS, ..RunOptions::default() };
        let runner = Runner::new(program, self.entry, &program.procedures[self.entry].contracts[0], options);
        inputs.iter().any(|input| matches!(runner.run(input, &Record::default()).outcome, Outcome::Failed(_)))
    }

    fn name(&self) -> String {
        print::signature(self.program, self.entry)
    }

    fn options(&self) -> Options {
        Options { method: Some(self.program.procedures[self.entry].name.clone()), ..Options::default() }
    }

    fn result(&self, program: &Program, options: &Options) -> EntryResult {
        let line = program.procedures[self.entry].span.line;
        verify(program, options).results.into_iter().find(|result| result.line == line).unwrap()
    }

    /// The mutant with the contracts that prove the original, if that is proved.
    fn with_old_contracts(&self, mutant: &Program) -> Option<Program> {
        if self.learned.get().is_none() {
            // Not within `get_or_init`: a thread that waits for the analysis may take up this entry's next mutant.
            let all = verify(self.program, &Options { annotate: true, ..self.options() }).learned;
            _ = self.learned.set(all.into_iter().find(|found| found.0 == self.entry).map(|found| found.1));
        }
        let (learned, mut program) = (self.learned.get()?.clone()?, mutant.clone());
        program.predicates.extend(learned.predicates);
        program.lemmas.extend(learned.lemmas);
        learned
            .contracts
            .into_iter()
            .for_each(|(proc, contract)| program.procedures[proc].contracts.push(contract));
        Some(program)
    }

    /// Analyses a mutant, if it fails on a small input.
    fn trial(&self, (proc, change): &(ProcId, Change), timeout: Duration) -> Option<Trial> {
        let mut mutant = self.program.clone();
        mutant.set_body(*proc, change.body.clone());
        let blind = Options { find_bugs: false, ..self.options() };
        self.fails(&mutant, self.inputs()).then(|| Trial {
            with_search: self.result(&mutant, &self.options()),
            without_search: self.result(&mutant, &Options { timeout, ..blind.clone() }),
            with_old_contracts: (self.with_old_contracts(&mutant))
                .map(|program| self.result(&program, &Options { learn: false, ..blind })),
        })
    }

    fn describe(&self, (proc, change): &(ProcId, Change)) -> String {
        let mut mutant = self.program.clone();
        mutant.set_body(*proc, change.body.clone());
        let listing = print::stmt::procedure(&mutant, *proc);
        format!("{}: {:?} on line {}\n{listing}", self.name(), change.operator, change.line)
    }
}

#[derive(Debug, Default)]
struct Tally {
    made: usize,
    failing: usize,
    bug: usize,
    /// With the search off, the prover named an obligation that fails, and was not stopped by a limit.
    refused: usize,
    refused_with_old_contracts: usize,
}

impl Tally {
    fn add(&mut self, trial: Option<&Trial>) {
        self.made += 1;
        let Some(trial) = trial else { return };
        self.failing += 1;
        self.bug += usize::from(trial.with_search.verdict == Verdict::Bug);
        self.refused += usize::from(is_refused(&trial.without_search));
        self.refused_with_old_contracts +=
            usize::from(trial.with_old_contracts.as_ref().is_some_and(is_refused));
    }
}

fn is_refused(result: &EntryResult) -> bool {
    result.reason.as_ref().is_some_and(|reason| reason.obligation.starts_with("could not"))
}

fn programs(folders: &[&str]) -> Vec<Program> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let files = folders
        .iter()
        .flat_map(|name| walkdir::WalkDir::new(root.join(name)).min_depth(1).sort_by_file_name());
    files.map(|file| front::load(file.unwrap().path()).unwrap()).collect()
}

fn subjects(programs: &[Program]) -> Vec<Subject<'_>> {
    let (mut random, mut subjects) = (fastrand::Rng::with_seed(1), Vec::new());
    for program in programs {
        let entries = program.procedures.indices().filter(|&proc| program.procedures[proc].is_entry());
        subjects.extend(entries.map(|entry| Subject::new(program, entry, &mut random)));
    }
    random.shuffle(&mut subjects);
    subjects
}

/// The first `size` mutants, if the subjects take turns.
fn sample<'s, 'a>(subjects: &'s [Subject<'a>], size: usize) -> Vec<(&'s Subject<'a>, &'s (ProcId, Change))> {
    let rounds = 3 * subjects.iter().map(|subject| subject.mutants.len()).max().unwrap();
    let turns = |round| subjects.iter().filter_map(move |subject| Some((subject, subject.mutant_of(round)?)));
    (0..rounds).flat_map(turns).take(size).collect()
}

#[test]
fn wrong_mutants_are_bugs_and_are_never_proved() {
    let size = setting("HEAPLORE_MUTANTS").unwrap_or(100);
    let timeout = Duration::from_millis(setting("HEAPLORE_MUTANT_MILLIS").unwrap_or(300) as u64);
    let programs = programs(&["paper", "idioms"]);
    let subjects = subjects(&programs);
    let sample = sample(&subjects, size);
    let try_all = || sample.par_iter().map(|(subject, mutant)| subject.trial(mutant, timeout)).collect();
    let trials: Vec<Option<Trial>> = threads::pool(None).unwrap().install(try_all);

    let (mut total, mut by_operator) = (Tally::default(), BTreeMap::<Operator, Tally>::new());
    let mut proved = Vec::new();
    for ((subject, mutant), trial) in sample.iter().zip(&trials) {
        total.add(trial.as_ref());
        by_operator.entry(mutant.1.operator).or_default().add(trial.as_ref());
        let Some(trial) = trial else { continue };
        let mut results =
            [&trial.with_search, &trial.without_search].into_iter().chain(&trial.with_old_contracts);
        if results.any(|result| result.verdict == Verdict::Verified) {
            proved.push(subject.describe(mutant));
        } else if trial.with_search.verdict != Verdict::Bug {
            println!("No bug was found in {}{:?}", subject.describe(mutant), trial.with_search.reason);
        }
    }
    let inputs: usize = subjects.iter().filter_map(|subject| subject.inputs.get()).map(Vec::len).sum();
    println!("{} entries, {inputs} small inputs\n{total:?}", subjects.len());
    by_operator.iter().for_each(|(operator, tally)| println!("{operator:?}: {tally:?}"));
    assert!(proved.is_empty(), "wrong, and yet verified:\n{}", proved.join("\n"));
    assert!(total.made == size && by_operator.len() == 4 && 3 * total.failing > total.made);
    assert!(100 * total.bug >= 95 * total.failing);
    assert!(100 * total.refused_with_old_contracts >= 80 * total.failing);
}

#[test]
fn without_the_search_a_wrong_entry_reaches_the_prover() {
    let text = include_str!("../../../examples/Figure1.java").replace("m <= n;", "m <= n + 1;");
    let program = front::load_text(Path::new("nowhere/Figure1.java"), &text).unwrap();
    let result = |find_bugs| verify(&program, &Options { find_bugs, ..Options::default() }).results.remove(0);
    threads::pool(Some(1)).unwrap().install(|| {
        assert_eq!(result(true).verdict, Verdict::Bug);
        let blind = result(false);
        assert!(blind.verdict == Verdict::Unknown && is_refused(&blind), "{blind:?}");
    });
}

//! The programs about families of constructs: classes, exceptions, arrays and so on.
//!
//! ```text
//! HEAPLORE_PROGRAMS=2000 HEAPLORE_FIRST_SEED=0 \
//!     cargo test --test judged families -- --nocapture
//! ```
//!
//! `HEAPLORE_FAMILY=Arrays` passes over the seeds whose programs are not of that family.

use std::collections::BTreeMap;
use std::path::Path;

use heaplore::Verdict;

use crate::generator::Specimen;
use crate::generator::constructs::{self, Family};
use crate::jvm::{self, Run};
use crate::verdicts::{self, Fault, Judgement};
use crate::{BATCH, in_parallel, setting};

const DEFAULT_PROGRAMS: u64 = 160;

/// The least share of a family's true contracts that are `verified`, and of its wrong ones that are `bug`.
const DECIDED_PERCENT: usize = 10;

/// Fewer contracts than this say too little about a share.
const SAMPLE: usize = 4;

/// How many reasons for `unknown` are printed, the commonest first.
const REASONS_SHOWN: usize = 12;

struct Subject {
    specimen: Specimen,
    families: Vec<Family>,
    run: Run,
}

#[test]
fn no_verdict_on_a_family_of_constructs_is_contradicted_by_a_jvm() {
    let subjects = subjects();
    let throwing = subjects.iter().filter(|subject| subject.run.result.is_none()).count();
    println!("{} programs ran, {throwing} threw", subjects.len());

    let mut faults = 0;
    let mut undecided = Vec::new();
    for (mode, strict) in [("default", false), ("strict", true)] {
        let judgements = in_parallel(&subjects, |it| verdicts::judge(&it.specimen, it.run, strict));
        let tallies = tallies(&subjects, &judgements);
        print_tallies(mode, &tallies);
        for (family, tally) in tallies {
            if tally.decides_too_little() {
                undecided.push((mode, family));
            }
        }
        print_reasons(&judgements);
        for (subject, judgement) in subjects.iter().zip(&judgements) {
            if let Some(fault) = &judgement.fault {
                keep(mode, &subject.specimen, fault);
                faults += 1;
            }
        }
    }
    assert!(faults == 0, "heaplore is wrong {faults} times");
    assert!(undecided.is_empty(), "too much is `unknown` in {undecided:?}");
}

/// Generates the programs that the environment asks for, and runs them. All must compile.
fn subjects() -> Vec<Subject> {
    let first = setting("HEAPLORE_FIRST_SEED", 0);
    let count = setting("HEAPLORE_PROGRAMS", DEFAULT_PROGRAMS);
    assert!(count > 0, "HEAPLORE_PROGRAMS must be positive");
    let wanted = std::env::var("HEAPLORE_FAMILY").ok().map(|name| {
        Family::named(&name).unwrap_or_else(|| panic!("HEAPLORE_FAMILY: no family is called `{name}`"))
    });
    let (specimens, families): (Vec<Specimen>, Vec<Vec<Family>>) = (first..)
        .map(constructs::specimen)
        .filter(|(_, families)| wanted.is_none_or(|family| families.contains(&family)))
        .take(count as usize)
        .unzip();
    let batches: Vec<&[Specimen]> = specimens.chunks(BATCH).collect();
    let runs = in_parallel(&batches, |batch| jvm::run_all(batch)).concat();

    let mut subjects = Vec::new();
    for ((specimen, families), run) in specimens.into_iter().zip(families).zip(runs) {
        match run {
            Ok(run) => subjects.push(Subject { specimen, families, run }),
            Err(what) => keep("javac", &specimen, &Fault { what, program: specimen.runnable(false) }),
        }
    }
    assert!(subjects.len() as u64 == count, "the generator writes programs that javac refuses");
    subjects
}

/// Writes a program to a file that outlives the test. The note comes last, so that line numbers stay true.
fn keep(subfolder: &str, specimen: &Specimen, fault: &Fault) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("judged").join(subfolder);
    std::fs::create_dir_all(&folder).unwrap();
    let path = folder.join(format!("{}.java", specimen.class));
    std::fs::write(&path, format!("{}/* {} */\n", fault.program, fault.what)).unwrap();
    println!("seed {}: {}: {}", specimen.seed, path.display(), fault.what);
}

/// The verdicts on the programs of one family.
#[derive(Default)]
struct Tally {
    programs: usize,
    /// Those that throw nothing, and so have a true contract.
    returning: usize,
    /// Of the true contracts.
    verified: usize,
    /// Of the wrong ones.
    bugs: usize,
}

impl Tally {
    /// Proofs and bugs count together, since a busy machine can cost a few proofs their time.
    fn decides_too_little(&self) -> bool {
        let (decided, asked) = (self.verified + self.bugs, self.returning + self.programs);
        self.programs >= SAMPLE && decided * 100 < asked * DECIDED_PERCENT
    }
}

/// A program counts for each of its families.
fn tallies(subjects: &[Subject], judgements: &[Judgement]) -> BTreeMap<Family, Tally> {
    let mut tallies: BTreeMap<Family, Tally> = BTreeMap::new();
    for (subject, judgement) in subjects.iter().zip(judgements) {
        for &family in &subject.families {
            let tally = tallies.entry(family).or_default();
            tally.programs += 1;
            tally.returning += usize::from(judgement.of_true_contract.is_some());
            tally.verified += usize::from(judgement.of_true_contract == Some(Verdict::Verified));
            tally.bugs += usize::from(judgement.of_wrong_contract == Verdict::Bug);
        }
    }
    tallies
}

fn print_tallies(mode: &str, tallies: &BTreeMap<Family, Tally>) {
    println!("\n{mode:<12} programs      bug returning verified");
    for (family, Tally { programs, returning, verified, bugs }) in tallies {
        println!("{:<12} {programs:>8} {bugs:>8} {returning:>9} {verified:>8}", format!("{family:?}"));
    }
}

fn print_reasons(judgements: &[Judgement]) {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for reason in judgements.iter().filter_map(|judgement| judgement.why_unknown.as_ref()) {
        // Reasons that differ only in lines, values and the numbers in names are the same.
        let reason = reason.split_once(", in the call").map_or(reason.as_str(), |(cause, _)| cause);
        *counts.entry(reason.replace(|c: char| c.is_ascii_digit(), "")).or_default() += 1;
    }
    let mut counts: Vec<(String, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    for (reason, count) in counts.iter().take(REASONS_SHOWN) {
        println!("{count:>6} unknown: {reason}");
    }
}

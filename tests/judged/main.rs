//! Generated Java programs, on which a JVM judges heaplore's verdicts, with and without `--strict`.
//!
//! ```text
//! HEAPLORE_PROGRAMS=20000 HEAPLORE_FIRST_SEED=0 cargo test --release --test judged -- --nocapture
//! ```

mod families;
mod generator;
mod jvm;
mod reproducers;
mod verdicts;

use std::sync::atomic::{AtomicUsize, Ordering};

use generator::Specimen;
use heaplore::Verdict;
use jvm::Run;
use verdicts::Judgement;

const DEFAULT_PROGRAMS: u64 = 500;

/// The most programs for one JVM. It takes some seconds for `javac` to warm up.
const BATCH: usize = 2500;

/// Fewer programs than this say too little about shares.
const SAMPLE: usize = 300;

/// How many programs are printed, the shortest first.
const SHOWN: usize = 10;

/// The least shares of true contracts that are `verified` and of wrong ones that are `bug`, so that `unknown` for
/// everything does not pass.
const VERIFIED_PERCENT: usize = 60;
const BUG_PERCENT: usize = 72;

fn setting(name: &str, default: u64) -> u64 {
    match std::env::var(name) {
        Ok(text) => text.parse().unwrap_or_else(|_| panic!("{name} must be a number")),
        Err(_) => default,
    }
}

/// Works on every core, and keeps the order. Rayon's threads would start a new program whenever one waits for
/// heaplore's own pool, and pile them up.
fn in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, work(items.get(index)?)))).collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut done: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(worker)).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}

#[test]
fn no_verdict_is_contradicted_by_a_jvm() {
    let first = setting("HEAPLORE_FIRST_SEED", 0);
    let count = setting("HEAPLORE_PROGRAMS", DEFAULT_PROGRAMS);
    assert!(count > 0, "HEAPLORE_PROGRAMS must be positive");
    let specimens: Vec<Specimen> = (first..first + count).map(generator::specimen).collect();
    let batches: Vec<&[Specimen]> = specimens.chunks(BATCH).collect();
    let runs = in_parallel(&batches, |batch| jvm::run_all(batch)).concat();

    let mut usable: Vec<(&Specimen, Run)> = Vec::new();
    for (specimen, run) in specimens.iter().zip(runs) {
        match run {
            Ok(run) => usable.push((specimen, run)),
            Err(why) => println!("seed {} is of no use: {why}\n{}", specimen.seed, specimen.runnable(false)),
        }
    }
    let throwing = usable.iter().filter(|(_, run)| run.result.is_none()).count();
    let overflowing = usable.iter().filter(|(_, run)| run.overflowed).count();
    println!(
        "{count} programs from seed {first}: {} ran, {throwing} threw, {overflowing} overflowed",
        usable.len()
    );
    let tallies = [false, true].map(|strict| judge_all(&usable, strict));

    let faults: usize = tallies.iter().map(|tally| tally.faults).sum();
    assert!(faults == 0, "heaplore is wrong {faults} times");
    assert!(usable.len() * 100 >= specimens.len() * 99, "the generator writes programs that are of no use");
    if usable.len() >= SAMPLE {
        assert!(overflowing * 100 <= usable.len() * 20, "too many runs have an excuse");
        assert!(overflowing * 100 >= usable.len() * 3, "too few runs overflow to judge strict verdicts");
        let returning = usable.len() - throwing;
        for Tally { verified, bugs, .. } in tallies {
            assert!(verified * 100 >= returning * VERIFIED_PERCENT, "too few true contracts are verified");
            assert!(bugs * 100 >= usable.len() * BUG_PERCENT, "too few wrong contracts are bugs");
        }
    }
}

/// The verdicts of one mode.
struct Tally {
    /// Of the true contracts.
    verified: usize,
    /// Of the wrong ones.
    bugs: usize,
    faults: usize,
}

/// Judges every program in one mode, and prints the figures and the faults.
fn judge_all(usable: &[(&Specimen, Run)], strict: bool) -> Tally {
    let judgements = in_parallel(usable, |&(specimen, run)| verdicts::judge(specimen, run, strict));
    let returning = judgements.iter().filter(|it| it.of_true_contract.is_some()).count();
    let verified = judgements.iter().filter(|it| it.of_true_contract == Some(Verdict::Verified)).count();
    let bugs = judgements.iter().filter(|it| it.of_wrong_contract == Verdict::Bug).count();
    let mode = if strict { "strict" } else { "default" };
    println!("{mode}: true contracts: {verified} of {returning} verified");
    println!("{mode}: wrong contracts: {bugs} of {} bug", usable.len());
    Tally { verified, bugs, faults: print_faults(usable, &judgements) }
}

/// Returns how many there are.
fn print_faults(usable: &[(&Specimen, Run)], judgements: &[Judgement]) -> usize {
    let mut faults = Vec::new();
    for ((specimen, _), judgement) in usable.iter().zip(judgements) {
        if let Some(fault) = &judgement.fault {
            println!("seed {}: {}", specimen.seed, fault.what);
            faults.push((specimen.seed, fault));
        }
    }
    faults.sort_by_key(|(_, fault)| fault.program.len());
    for (seed, fault) in faults.iter().take(SHOWN) {
        println!("\n// HEAPLORE_FIRST_SEED={seed} HEAPLORE_PROGRAMS=1: {}\n{}", fault.what, fault.program);
    }
    faults.len()
}

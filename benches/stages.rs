//! The stages of an analysis, through the library: `cargo bench --bench stages`.

use divan::Bencher;
use heaplore::{Options, Program, survey, verify};

const PROGRAMS: [&str; 3] = ["Figure1", "SortedList", "Avl"];

fn main() {
    divan::main();
}

fn load(name: &str) -> Program {
    Program::load(format!("tests/programs/paper/{name}.java")).unwrap()
}

/// Parsing, type checking and translation.
#[divan::bench(args = PROGRAMS)]
fn front_end(name: &str) -> Program {
    load(name)
}

/// The facts about predicates, then the generation and running of tests. Nothing is learned.
#[divan::bench(args = PROGRAMS, sample_count = 10)]
fn tests(bencher: Bencher, name: &str) {
    let (program, mut options) = (load(name), Options::default());
    options.learn = false;
    bencher.bench(|| verify(&program, &options).unwrap());
}

/// Tests, memory graphs, feature rules, the classifier and mutation.
#[divan::bench(args = PROGRAMS, sample_count = 10)]
fn invariants(bencher: Bencher, name: &str) {
    let (program, options) = (load(name), Options::default());
    bencher.bench(|| survey(&program, &options, &["separate"]).unwrap());
}

/// The prover alone, on written contracts.
#[divan::bench]
fn prover(bencher: Bencher) {
    let (program, mut options) = (Program::load("benches/figure1.ss").unwrap(), Options::default());
    (options.learn, options.find_bugs) = (false, false);
    bencher.bench(|| verify(&program, &options).unwrap());
}

/// All that `heaplore verify` does after it has read the file.
#[divan::bench(args = PROGRAMS, sample_count = 10)]
fn everything(bencher: Bencher, name: &str) {
    let (program, options) = (load(name), Options::default());
    bencher.bench(|| verify(&program, &options).unwrap());
}

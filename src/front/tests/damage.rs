//! Damaged files give a program or an error, never a panic.

use std::path::Path;

use super::{acceptance_programs, load_text};
use crate::ir::print;

/// Words and signs to put in, so that damage reaches constructs which the programs lack.
const SPARE: &str = "this super null new class static final var int long char Integer String switch case default break \
    continue do try throw return 0 0x7fffffffffffffffL 'é' \"s\" 1.5 ++ += >>= % ? : :: ( ) { } [] < > . ... ; , _ ! - \
    ==> ** |-> || && \\result exists also within lemma invariant free assert //@ /*@ @*/";

/// The words, signs and white space of a text.
fn pieces(text: &str) -> Vec<&str> {
    let joins = |a: char, b: char| a.is_alphanumeric() && b.is_alphanumeric() || a == ' ' && b == ' ';
    let chars: Vec<(usize, char)> = text.char_indices().collect();
    let chunks = chars.chunk_by(|a, b| joins(a.1, b.1));
    chunks
        .map(|chunk| &text[chunk[0].0..chunk[0].0 + chunk.iter().map(|c| c.1.len_utf8()).sum::<usize>()])
        .collect()
}

/// `HEAPLORE_FUZZ_ROUNDS` asks for a longer run.
#[test]
fn damaged_programs_are_read_or_refused() {
    let rounds = std::env::var("HEAPLORE_FUZZ_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let texts: Vec<String> =
        acceptance_programs().iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let spare: Vec<&str> = SPARE.split_whitespace().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut read = 0;
    for round in 0..rounds {
        let mut pieces = pieces(&texts[round % texts.len()]);
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..pieces.len());
            match random.u8(..4) {
                0 => pieces[at] = "",
                1 => pieces[at] = pieces[random.usize(..pieces.len())],
                2 => pieces[at] = spare[random.usize(..spare.len())],
                _ => pieces.insert(at, spare[random.usize(..spare.len())]),
            }
        }
        match load_text(Path::new("nowhere/T.java"), &pieces.concat()) {
            Ok(program) => {
                read += 1;
                assert!(
                    program.predicates.indices().all(|pred| print::predicate(&program, pred).ends_with(';'))
                );
            }
            Err(error) => assert!(error.line > 0, "{error}"),
        }
    }
    assert!(0 < read && read < rounds);
}

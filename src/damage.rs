//! What the fuzz tests of the parsers share: seeded damage to texts, for a number of rounds or of seconds.

use std::ops::Range;
use std::time::{Duration, Instant};

use fastrand::Rng;

/// What no language here expects.
const STRANGE: [&str; 12] = [
    "\0",
    "\r",
    "\n",
    "\t",
    "\u{feff}",
    "\u{2028}",
    "é",
    "𝔵",
    "\\",
    "9223372036854775807",
    "-9223372036854775808",
    "99999999999999999999",
];

/// A good text, and the part of it that may be damaged.
pub struct Specimen {
    pub text: String,
    pub part: Range<usize>,
}

impl Specimen {
    pub fn whole(text: impl Into<String>) -> Specimen {
        let text = text.into();
        Specimen { part: 0..text.len(), text }
    }
}

/// Gives damaged copies of the specimens to `read`, with the index of each one's original. It returns whether
/// it accepted the text, and has to accept some and refuse some. `spare` has words to put in, so that damage
/// reaches constructs which the specimens lack.
///
/// `HEAPLORE_FUZZ_ROUNDS` or `HEAPLORE_FUZZ_SECONDS` ask for a longer run than `rounds`.
pub fn fuzz(rounds: usize, specimens: &[Specimen], spare: &str, mut read: impl FnMut(usize, &str) -> bool) {
    let rounds = setting("HEAPLORE_FUZZ_ROUNDS").unwrap_or(rounds);
    let end = Instant::now() + Duration::from_secs(setting("HEAPLORE_FUZZ_SECONDS").unwrap_or(0) as u64);
    let spare: Vec<&str> = spare.split_whitespace().chain(STRANGE).collect();
    let (mut random, mut done, mut accepted) = (Rng::with_seed(1), 0, 0);
    while done < rounds || Instant::now() < end {
        let index = done % specimens.len();
        let Specimen { text, part } = &specimens[index];
        let damaged = damaged(&text[part.clone()], &spare, &mut random);
        let shown = ShownOnPanic([&text[..part.start], &damaged, &text[part.end..]].concat());
        accepted += usize::from(read(index, &shown.0));
        done += 1;
    }
    println!("{}: {done} rounds, {accepted} accepted", std::thread::current().name().unwrap_or_default());
    assert!(0 < accepted && accepted < done);
}

/// The number in an environment variable.
pub fn setting(name: &str) -> Option<usize> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} has to be a number")))
}

struct ShownOnPanic(String);

impl Drop for ShownOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("The damaged text:\n{}", self.0);
        }
    }
}

fn damaged(text: &str, spare: &[&str], random: &mut Rng) -> String {
    let mut pieces = pieces(text);
    for _ in 0..[1, 1, 2, 2, 3, 8][random.usize(..6)] {
        let (at, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        let run = |from: usize, length: usize| from..pieces.len().min(from + length);
        let (here, there) = (run(at, random.usize(1..12)), run(other, random.usize(1..12)));
        match random.u8(..16) {
            0..3 => pieces[at] = "",
            3..6 => pieces[at] = pieces[other],
            6..9 => pieces[at] = spare[random.usize(..spare.len())],
            9..12 => pieces.insert(at, spare[random.usize(..spare.len())]),
            12 => pieces.swap(at, other),
            13 => pieces[here].fill(""),
            14 => drop(pieces.splice(at..at, pieces[there].to_vec())),
            _ => pieces.truncate(at + 1),
        }
    }
    pieces.concat()
}

/// The words, signs and white space of a text.
fn pieces(text: &str) -> Vec<&str> {
    let joins = |a: char, b: char| a.is_alphanumeric() && b.is_alphanumeric() || a == ' ' && b == ' ';
    let chars: Vec<(usize, char)> = text.char_indices().collect();
    let chunks = chars.chunk_by(|a, b| joins(a.1, b.1));
    chunks
        .map(|chunk| &text[chunk[0].0..chunk[0].0 + chunk.iter().map(|c| c.1.len_utf8()).sum::<usize>()])
        .collect()
}

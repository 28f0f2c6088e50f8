//! The one word by which a run or a table holds a collection.
//!
//! The word is a hash of the elements, so it is the same on every thread and in every run of the program, and
//! equal collections have equal words. A table leads back to the elements. It lives as long as the process.

use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

static ELEMENTS: LazyLock<RwLock<FxHashMap<i64, Box<[i64]>>>> = LazyLock::new(Default::default);

/// The word of a collection whose elements are [arranged](super::arranged). That of an empty one is 0.
///
/// It is `None` if another collection has that word already, which callers treat like an overflow.
pub fn word(elements: &[i64]) -> Option<i64> {
    if elements.is_empty() {
        return Some(0);
    }
    let hash = elements.iter().fold(0, |hash: u64, &element| mixed(hash ^ mixed(element as u64)));
    // It is far from every small number, and from the ends of the range.
    let word = (hash >> 3 | 1 << 61) as i64;
    if let Some(known) = ELEMENTS.read().unwrap_or_else(PoisonError::into_inner).get(&word) {
        return (**known == *elements).then_some(word);
    }
    let mut table = ELEMENTS.write().unwrap_or_else(PoisonError::into_inner);
    (**table.entry(word).or_insert_with(|| elements.into()) == *elements).then_some(word)
}

/// The elements of the collection that has this word, if there is one.
pub fn elements(word: i64) -> Option<Vec<i64>> {
    if word == 0 {
        return Some(Vec::new());
    }
    ELEMENTS.read().unwrap_or_else(PoisonError::into_inner).get(&word).map(|elements| elements.to_vec())
}

/// One step of SplitMix64, which spreads each bit over the whole word.
fn mixed(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

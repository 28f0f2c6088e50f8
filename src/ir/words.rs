//! The one word by which a run or a table holds a collection.
//!
//! The word is a hash of the elements, so it is the same on every thread and in every run of the program, and
//! equal collections have equal words. A table leads back to the elements. It lives as long as the process.
//!
//! A long collection is kept as a tree of shorter ones, whose shape depends on its length alone. So reading or
//! replacing one element takes time and memory in proportion to the depth of that tree.

use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::system::limits;

/// The most parts of a node.
const WIDTH: usize = 32;

/// 2^64 divided by the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A collection of `size` elements. Its parts are those elements if they are few, and else the words of pieces.
struct Node {
    size: usize,
    parts: Box<[i64]>,
}

type Table = FxHashMap<i64, Node>;

static NODES: LazyLock<RwLock<Table>> = LazyLock::new(Default::default);

fn with_table<T>(read: impl FnOnce(&Table) -> T) -> T {
    read(&NODES.read().unwrap_or_else(PoisonError::into_inner))
}

/// How many elements each part of a node stands for, but for the last.
fn stride(size: usize) -> usize {
    let mut stride = 1;
    while stride * WIDTH < size {
        stride *= WIDTH;
    }
    stride
}

/// The word of a collection whose elements are [arranged](super::arranged). That of an empty one is 0.
///
/// It is `None` if another collection has that word already, which callers treat like an overflow.
pub fn word(elements: &[i64]) -> Option<i64> {
    match stride(elements.len()) {
        _ if elements.is_empty() => Some(0),
        1 => node(elements.len(), elements),
        stride => node(elements.len(), &elements.chunks(stride).map(word).collect::<Option<Vec<_>>>()?),
    }
}

fn node(size: usize, parts: &[i64]) -> Option<i64> {
    limits::poll_for(parts.len() as u64 / 4);
    let seed = if size > WIDTH { size as u64 } else { 0 };
    // The parts are mixed side by side, and only a product waits for the one before.
    let step = |hash: u64, &part: &i64| (hash.rotate_left(29) ^ mixed(part as u64)).wrapping_mul(GOLDEN);
    let hash = mixed(parts.iter().fold(seed, step));
    // It is far from every small number, and from the ends of the range.
    let word = (hash >> 3 | 1 << 61) as i64;
    let is_it = |known: &Node| known.size == size && *known.parts == *parts;
    let is_free = with_table(|table| table.get(&word).map(is_it)).unwrap_or_else(|| {
        let mut table = NODES.write().unwrap_or_else(PoisonError::into_inner);
        is_it(table.entry(word).or_insert_with(|| Node { size, parts: parts.into() }))
    });
    is_free.then_some(word)
}

/// The elements of the collection that has this word, if there is one.
pub fn elements(word: i64) -> Option<Vec<i64>> {
    fn gather(table: &Table, word: i64, found: &mut Vec<i64>) -> Option<()> {
        let node = table.get(&word)?;
        if node.size > WIDTH {
            return node.parts.iter().try_for_each(|&piece| gather(table, piece, found));
        }
        found.extend_from_slice(&node.parts);
        Some(())
    }
    let mut found = Vec::new();
    if word != 0 {
        with_table(|table| gather(table, word, &mut found))?;
    }
    Some(found)
}

/// The number of those elements.
pub fn size(word: i64) -> Option<usize> {
    if word == 0 { Some(0) } else { with_table(|table| Some(table.get(&word)?.size)) }
}

/// The element at a position, if there is one.
pub fn element(mut word: i64, mut position: usize) -> Option<i64> {
    with_table(|table| {
        loop {
            let node = table.get(&word).filter(|node| position < node.size)?;
            let stride = stride(node.size);
            word = node.parts[position / stride];
            position %= stride;
            if stride == 1 {
                return Some(word);
            }
        }
    })
}

/// The word of a sequence with another element at a position that it has.
pub fn replaced(word: i64, position: usize, element: i64) -> Option<i64> {
    let (size, mut parts) = with_table(|table| table.get(&word).map(|node| (node.size, node.parts.clone())))?;
    let stride = stride(size);
    let part = parts.get_mut(position / stride)?;
    *part = if stride == 1 { element } else { replaced(*part, position % stride, element)? };
    node(size, &parts)
}

/// One step of SplitMix64, which spreads each bit over the whole word.
fn mixed(bits: u64) -> u64 {
    let bits = bits.wrapping_add(GOLDEN);
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sequence_has_one_word_however_it_was_made() {
        for count in [1, 32, 33, 64, 1024, 1025, 1057] {
            let mut all = vec![7; count];
            let mut made = word(&all).unwrap();
            for position in [0, count / 2, count - 1] {
                all[position] = position as i64;
                made = replaced(made, position, position as i64).unwrap();
                assert_eq!(element(made, position), Some(position as i64));
            }
            assert_eq!((word(&all), size(made), element(made, count)), (Some(made), Some(count), None));
            assert_eq!(elements(made), Some(all));
        }
    }
}

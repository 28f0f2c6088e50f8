//! The fingerprints by which GitHub follows a finding from one commit to the next.
//!
//! Its upload action computes them too, and warns if the log has others, so the hash is not ours to choose.

use rustc_hash::FxHashMap;

/// How many UTF-16 units from the start of a line are hashed. They may reach into later lines.
const WINDOW: usize = 100;
const BASE: u64 = 37;

/// For each line, a hash of the text from there on without blanks, and how many lines so far have that hash.
pub fn of_lines(text: &str) -> Vec<String> {
    let bare = text.replace("\r\n", "\n").replace([' ', '\t'], "");
    let mut units: Vec<u16> = bare.encode_utf16().collect();
    units.push(u16::MAX);
    let starts: Vec<usize> =
        (0..units.len()).filter(|&at| at == 0 || units[at - 1] == u16::from(b'\n')).collect();
    units.extend([0; WINDOW]);

    let mut counts: FxHashMap<u64, usize> = FxHashMap::default();
    let fingerprint = |start: usize| {
        let window = units[start..start + WINDOW].iter();
        let hash = window.fold(0u64, |hash, &unit| hash.wrapping_mul(BASE).wrapping_add(unit.into()));
        let count = counts.entry(hash).or_default();
        *count += 1;
        format!("{hash:x}:{count}")
    };
    starts.into_iter().map(fingerprint).collect()
}

#[cfg(test)]
mod tests {
    use super::of_lines;

    /// The values are those of GitHub's upload action.
    #[test]
    fn the_hashes_are_githubs() {
        assert_eq!(of_lines(""), ["c129715d7a2bc9a3:1"]);
        let expected = ["271789c17abda88f:1", "54703d4cd895b18:1", "180aee12dab6264:1", "a23a3dc5e078b07b:1"];
        assert_eq!(of_lines(" a\nb\r\n  \t\tc\n d"), expected);
    }

    #[test]
    fn lines_that_look_the_same_are_numbered() {
        let lines = of_lines(&"x.next = null;\n".repeat(20));
        assert_eq!(lines[1], lines[0].replace(":1", ":2"));
    }
}

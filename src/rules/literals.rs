//! Rust's numbers, strings and comments, as rule files have them.
//!
//! The build script includes this file too, so that a compiled rule file means the same as a loaded one.

/// Rust's integer types.
pub const INTEGER_TYPES: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// Methods that Rust needs for its ownership rules, and that change nothing here.
pub const IDLE_METHODS: [&str; 4] = ["clone", "into", "to_owned", "to_string"];

/// The value of `1_000`, `0xff`, `0o17`, `0b11` or `7usize`.
pub fn number(word: &str) -> Result<i64, &'static str> {
    let bare = INTEGER_TYPES.iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word);
    let bare = bare.replace('_', "");
    let (radix, digits) = match bare.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, bare.as_str()),
    };
    i64::from_str_radix(digits, radix).map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => "this number does not fit in 64 bits",
        _ => "this is not a whole number",
    })
}

/// The least value of an integer type and how many values it has, if a cast to it can wrap. The wider types
/// all stand for `i64`.
pub fn wrapping(name: &str) -> Option<(i64, i64)> {
    let bits: u32 = name.get(1..)?.parse().ok().filter(|bits| [8, 16, 32].contains(bits))?;
    let count = 1 << bits;
    Some((if name.starts_with('i') { -count / 2 } else { 0 }, count))
}

/// The text between the quotation marks of a string. A backslash escapes a backslash or a quotation mark, and
/// otherwise stands for itself, as it has to in `\result`.
pub fn unescaped(quoted: &str) -> String {
    let inner = quoted.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(quoted);
    let parts: Vec<String> = inner.split(r"\\").map(|part| part.replace("\\\"", "\"")).collect();
    parts.join(r"\")
}

/// The length of the string that `text` starts with, if it is closed.
pub fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(at + 1),
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    None
}

/// Finds the ends of the block comments of one file.
#[derive(Default)]
pub struct Comments {
    /// Whether some comment did not close when nested. Later ones are not tried again, which keeps this linear.
    is_flat: bool,
}

impl Comments {
    /// The length of the comment that `text` starts with. Comments nest as in Rust. One that would then never
    /// close, such as one that mentions `rules/*.dl`, ends at its first closing sign.
    pub fn length(&mut self, text: &str) -> Option<usize> {
        let (mut at, mut depth) = (2, 1);
        while !self.is_flat && depth > 0 {
            match text.as_bytes().get(at..at + 2) {
                Some(b"/*") => (at, depth) = (at + 2, depth + 1),
                Some(b"*/") => (at, depth) = (at + 2, depth - 1),
                Some(_) => at += 1,
                None => self.is_flat = true,
            }
        }
        if depth == 0 { Some(at) } else { text[2..].find("*/").map(|end| end + 4) }
    }
}

//! How a run of a task holds a string or a floating-point number in one word.

use crate::ir::{Domain, Precision, words};

/// A string is the [word](words) of this mark and its UTF-16 units. So even the empty one is not null.
const MARK: i64 = i64::MIN;

/// The longest string that is kept. Words are never freed, and a loop can make a longer one in each round.
pub const LONGEST: usize = 2_000;

pub fn of_text(units: &[u16]) -> Option<i64> {
    if units.len() > LONGEST {
        return None;
    }
    words::word(&[MARK].into_iter().chain(units.iter().map(|&unit| unit.into())).collect::<Vec<_>>())
}

pub fn of_str(text: &str) -> Option<i64> {
    of_text(&text.encode_utf16().collect::<Vec<_>>())
}

pub fn is_text(value: i64) -> bool {
    words::element(value, 0) == Some(MARK)
}

/// The units of the string that has this word, if one has.
pub fn text(value: i64) -> Option<Vec<u16>> {
    let elements = words::elements(value)?;
    let units = elements.strip_prefix(&[MARK])?;
    Some(units.iter().map(|&unit| unit as u16).collect())
}

/// The bits of a `double`, with one pattern for every NaN. A `float` is held as the `double` that equals it.
pub fn of_real(number: f64) -> i64 {
    let number = if number.is_nan() { f64::NAN } else { number };
    number.to_bits() as i64
}

pub fn real(value: i64) -> f64 {
    f64::from_bits(value as u64)
}

/// The value as Java source, if it is a string or a floating-point number of a task.
pub fn java_literal(domain: Domain, value: i64) -> Option<String> {
    let number = real(value);
    Some(match domain {
        Domain::Units => format!("\"{}\"", text(value)?.into_iter().map(escaped).collect::<String>()),
        Domain::Bits(precision) if !number.is_finite() => {
            let class = if precision == Precision::Single { "Float" } else { "Double" };
            let sign = if number > 0.0 { "POSITIVE" } else { "NEGATIVE" };
            if number.is_nan() { format!("{class}.NaN") } else { format!("{class}.{sign}_INFINITY") }
        }
        Domain::Bits(Precision::Single) => format!("{:?}f", number as f32),
        Domain::Bits(Precision::Double) => format!("{number:?}"),
        _ => return None,
    })
}

fn escaped(unit: u16) -> String {
    match u8::try_from(unit) {
        Ok(b'\n') => "\\n".into(),
        Ok(b'\r') => "\\r".into(),
        Ok(byte @ (b'"' | b'\\')) => format!("\\{}", char::from(byte)),
        Ok(byte @ b' '..=b'~') => char::from(byte).into(),
        _ => format!("\\u{unit:04x}"),
    }
}

/// The operands of a call. Each may have been guessed, and so be any word.
#[derive(Clone, Copy)]
pub struct Args<'a>(pub &'a [i64]);

impl Args<'_> {
    pub fn int(self, position: usize) -> i64 {
        self.0[position]
    }

    pub fn index(self, position: usize) -> Option<usize> {
        self.int(position).try_into().ok()
    }

    pub fn real(self, position: usize) -> f64 {
        real(self.int(position))
    }

    pub fn text(self, position: usize) -> Option<Vec<u16>> {
        text(self.int(position))
    }

    /// The elements of a `char[]`.
    pub fn chars(self, position: usize) -> Option<Vec<u16>> {
        Some(words::elements(self.int(position))?.into_iter().map(|unit| unit as u16).collect())
    }

    /// A string that has only ASCII. What Java makes of other letters and digits depends on its version of Unicode.
    pub fn ascii(self, position: usize) -> Option<String> {
        String::from_utf16(&self.text(position)?).ok().filter(|text| text.is_ascii())
    }

    /// The same for a character.
    pub fn letter(self, position: usize) -> Option<u8> {
        u8::try_from(self.int(position)).ok().filter(u8::is_ascii)
    }
}

pub fn truth(holds: bool) -> Option<i64> {
    Some(holds.into())
}

//! The types and values of literals (JLS 3.10).

use super::{Constant, Primitive, Settled, invalid, not_sure};
use crate::front::java::syntax::Syntax;
use crate::ir::Width;

const BACKSLASH: u16 = b'\\' as u16;

/// A literal that is not decimal spells out bits, so `0xFFFFFFFF` is -1.
pub fn integer(node: &Syntax) -> Settled<(Primitive, Constant)> {
    let text = node.text().replace('_', "").to_lowercase();
    let (text, width) = text.strip_suffix('l').map_or((&*text, Width::Int), |digits| (digits, Width::Long));
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x', ..] => (&text[2..], 16),
        [b'0', b'b', ..] => (&text[2..], 2),
        [b'0', _, ..] => (text, 8),
        _ => (text, 10),
    };
    // The decimal literal for the size of the least value may stand after a minus, which leaves it as it wraps.
    let value = match (u64::from_str_radix(digits, radix), width) {
        (Ok(bits), Width::Long) if radix != 10 || bits <= 1 << 63 => bits as i64,
        (Ok(bits), Width::Int) if radix != 10 && bits < 1 << 32 || bits < 1 << 31 => (bits as i32).into(),
        (Ok(bits), Width::Int) if bits == 1 << 31 && node.role() == "operand" => i32::MIN.into(),
        _ => return invalid(node, "this integer is out of range"),
    };
    Ok((Primitive::Int(width), Constant::Int(value)))
}

pub fn floating(node: &Syntax) -> Settled<(Primitive, Constant)> {
    let text = node.text().replace('_', "").to_lowercase();
    let parsed = match text.strip_suffix('f') {
        Some(digits) => digits.parse::<f32>().map(|x| (Primitive::Float, x.into())),
        None => text.trim_end_matches('d').parse::<f64>().map(|x| (Primitive::Double, x)),
    };
    match parsed {
        Ok((primitive, value)) => Ok((primitive, Constant::Float(value))),
        Err(_) => not_sure(node, "a hexadecimal floating-point literal"),
    }
}

pub fn character(node: &Syntax) -> Settled<(Primitive, Constant)> {
    match quoted(node.text()).as_deref() {
        Some(&[unit]) => Ok((Primitive::Int(Width::Char), Constant::Int(unit.into()))),
        _ => not_sure(node, "a character literal in an unknown encoding"),
    }
}

/// The text of a text block is not worked out.
pub fn string(node: &Syntax) -> Constant {
    if node.text().starts_with("\"\"\"") {
        return Constant::Text(None);
    }
    Constant::Text(quoted(node.text()).map(Into::into))
}

/// Java replaces `\uXXXX` before it reads anything else, so the result may itself be part of an escape.
fn without_unicode_escapes(text: &str) -> Vec<u16> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let digits = after.strip_prefix('u').map(|more| more.trim_start_matches('u'));
        let escape =
            digits.and_then(|digits| Some((u16::from_str_radix(digits.get(..4)?, 16).ok()?, &digits[4..])));
        rest = match (escape, after.strip_prefix('\\')) {
            (Some((unit, next)), _) => {
                units.push(unit);
                next
            }
            // The second of two backslashes starts no Unicode escape.
            (None, Some(next)) => {
                units.extend([BACKSLASH; 2]);
                next
            }
            (None, None) => {
                units.push(BACKSLASH);
                after
            }
        };
    }
    units.extend(rest.encode_utf16());
    units
}

/// What stands between the quotes, with its escapes replaced; `None` if one is not Java's.
fn quoted(text: &str) -> Option<Vec<u16>> {
    let units = without_unicode_escapes(text);
    let mut rest = units.get(1..units.len().checked_sub(1)?)?;
    let mut found = Vec::new();
    while let Some((&unit, after)) = rest.split_first() {
        let (unit, length) = if unit == BACKSLASH { escape(after)? } else { (unit, 0) };
        found.push(unit);
        rest = &after[length..];
    }
    Some(found)
}

/// The character for what follows a backslash, and how long that is.
fn escape(after: &[u16]) -> Option<(u16, usize)> {
    let letter = u8::try_from(*after.first()?).ok()?;
    let code = match letter {
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'f' => 12,
        b'r' => b'\r',
        b's' => b' ',
        b'"' | b'\'' | b'\\' => letter,
        b'0'..=b'7' => {
            // An octal escape goes up to 377.
            let most = if letter <= b'3' { 3 } else { 2 };
            let digits = after.iter().take(most).map_while(|&unit| char::from_u32(unit.into())?.to_digit(8));
            return Some(digits.fold((0, 0), |(code, length), digit| (code * 8 + digit as u16, length + 1)));
        }
        _ => return None,
    };
    Some((code.into(), 1))
}

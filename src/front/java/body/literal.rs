//! Integer and character literals.

use super::{Lowered, Value, invalid};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::Width;
use crate::ir::Expr;

/// A literal that is not decimal spells out bits, so `0xFFFFFFFF` is -1.
pub fn integer(node: &Syntax) -> Lowered<Value> {
    let text = node.text().replace('_', "").to_lowercase();
    let (text, width) = text.strip_suffix('l').map_or((&*text, Width::Int), |digits| (digits, Width::Long));
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x', ..] => (&text[2..], 16),
        [b'0', b'b', ..] => (&text[2..], 2),
        [b'0', _, ..] => (text, 8),
        _ => (text, 10),
    };
    let value = match (u64::from_str_radix(digits, radix), width) {
        (Ok(bits), Width::Long) if radix != 10 || bits <= 1 << 63 => bits as i64,
        (Ok(bits), Width::Int) if radix == 10 && bits <= 1 << 31 => bits as i64,
        (Ok(bits), Width::Int) if radix != 10 && bits < 1 << 32 => (bits as i32).into(),
        _ => return invalid(node, "this integer is out of range"),
    };
    Ok(Value::integer(Expr::Int(value), width))
}

pub fn character(node: &Syntax) -> Lowered<Value> {
    let text = &node.text()[1..node.text().len() - 1];
    let code = match text.strip_prefix('\\') {
        None => text.parse::<char>().ok().map(u32::from),
        Some(digits) if digits.starts_with('u') => {
            u32::from_str_radix(digits.trim_start_matches('u'), 16).ok()
        }
        Some("b") => Some(8),
        Some("t") => Some(9),
        Some("n") => Some(10),
        Some("f") => Some(12),
        Some("r") => Some(13),
        Some("s") => Some(32),
        Some(quoted @ ("\"" | "'" | "\\")) => quoted.chars().next().map(u32::from),
        Some(digits) => u32::from_str_radix(digits, 8).ok(),
    };
    match code {
        Some(code) => Ok(Value::integer(Expr::Int(code.into()), Width::Char)),
        None => super::unsupported(node, "a character literal in an unknown encoding"),
    }
}

//! Values as text and back, and the classes of characters.

use super::values::{Args, is_text, of_real, of_str, of_text, truth};
use super::{Method, OnNull, Throws, method};

const MALFORMED: &str = "NumberFormatException";
const NO_REAL: Throws = Throws::When(MALFORMED, |a| Some(decimal(a)?.is_none()));

pub const METHODS: &[Method] = &[
    method("String.valueOf(boolean)", |a| of_str(if a.int(0) != 0 { "true" } else { "false" })),
    method("String.valueOf(char)", |a| of_text(&[a.int(0) as u16])),
    method("String.valueOf(int)", of_integer),
    method("String.valueOf(long)", of_integer),
    method("String.valueOf(float)", |a| numeral(a.real(0), format!("{:?}", a.real(0) as f32), 6)),
    method("String.valueOf(double)", |a| numeral(a.real(0), format!("{:?}", a.real(0)), 15)),
    // Of any object but a string, a run does not know the class.
    method("String.valueOf(Object)", |a| match a.int(0) {
        0 => of_str("null"),
        value => is_text(value).then_some(value),
    })
    .with_null(OnNull::Accepts),
    method("Character.toString(char)", |a| of_text(&[a.int(0) as u16])),
    method("Integer.toString(int)", of_integer),
    method("Long.toString(long)", of_integer),
    method("Integer.parseInt(String)", |a| Some(integer::<i32>(a)??.into()))
        .with_null(OnNull::Accepts)
        .throwing(Throws::When(MALFORMED, |a| Some(integer::<i32>(a)?.is_none()))),
    method("Long.parseLong(String)", |a| integer(a)?)
        .with_null(OnNull::Accepts)
        .throwing(Throws::When(MALFORMED, |a| Some(integer::<i64>(a)?.is_none()))),
    method("Float.parseFloat(String)", |a| Some(of_real(decimal(a)??.parse::<f32>().ok()?.into())))
        .throwing(NO_REAL),
    method("Double.parseDouble(String)", |a| Some(of_real(decimal(a)??.parse().ok()?))).throwing(NO_REAL),
    method("Character.isDigit(char)", |a| truth(a.letter(0)?.is_ascii_digit())),
    method("Character.isLetter(char)", |a| truth(a.letter(0)?.is_ascii_alphabetic())),
    method("Character.isLetterOrDigit(char)", |a| truth(a.letter(0)?.is_ascii_alphanumeric())),
    method("Character.isLowerCase(char)", |a| truth(a.letter(0)?.is_ascii_lowercase())),
    method("Character.isUpperCase(char)", |a| truth(a.letter(0)?.is_ascii_uppercase())),
    method("Character.isWhitespace(char)", |a| truth(matches!(a.letter(0)?, 9..=13 | 28..=32))),
    method("Character.isDefined(char)", |a| a.letter(0).and(truth(true))),
    method("Character.toLowerCase(char)", |a| Some(a.letter(0)?.to_ascii_lowercase().into())),
    method("Character.toUpperCase(char)", |a| Some(a.letter(0)?.to_ascii_uppercase().into())),
];

fn of_integer(args: Args) -> Option<i64> {
    of_str(&args.int(0).to_string())
}

/// Versions of the JDK differ in the digits that they print of some numbers. They agree with `shortest` where no
/// exponent is written and it has at most `sure` digits.
fn numeral(number: f64, shortest: String, sure: usize) -> Option<i64> {
    if number.is_infinite() {
        return of_str(if number > 0.0 { "Infinity" } else { "-Infinity" });
    }
    let digits = shortest.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let is_plain = (1e-3..1e7).contains(&number.abs()) && digits <= sure;
    if is_plain || number == 0.0 || number.is_nan() { of_str(&shortest) } else { None }
}

/// The integer that a string spells; `Some(None)` if it spells none.
fn integer<T: std::str::FromStr>(args: Args) -> Option<Option<T>> {
    if args.int(0) == 0 { Some(None) } else { Some(args.ascii(0)?.parse().ok()) }
}

/// A decimal numeral as Rust reads it; `Some(None)` if Java reads no number there. Hexadecimal ones are not known.
fn decimal(args: Args) -> Option<Option<String>> {
    let text = args.ascii(0)?;
    let text = text.trim_matches(|letter| letter <= ' ');
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if matches!(unsigned, "NaN" | "Infinity") {
        return Some(Some(text.into()));
    }
    if unsigned.starts_with("0x") || unsigned.starts_with("0X") {
        return None;
    }
    let text = text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(text);
    let is_number =
        text.bytes().all(|byte| b"0123456789+-.eE".contains(&byte)) && text.parse::<f64>().is_ok();
    Some(is_number.then(|| text.into()))
}

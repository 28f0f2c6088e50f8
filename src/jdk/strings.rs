//! The methods of `String`.

use super::values::{Args, of_str, of_text, truth};
use super::{Method, OUT_OF_TEXT, OnNull, Throws, method};
use crate::ir::{BinOp, Expr, words};

/// The second operand has to be the index of a character.
pub const AT_INDEX: Throws = Throws::Outside(|args, length| {
    Expr::any([less(&args[1], &Expr::Int(0)), less(&args[1], length).negated()])
});
/// It may also be the end.
pub const AT_POSITION: Throws = Throws::Outside(|args, length| out_of_order(&[&args[1], length]));
const IN_RANGE: Throws = Throws::Outside(|args, length| out_of_order(&[&args[1], &args[2], length]));
const IN_ARRAY: Throws =
    Throws::When(OUT_OF_TEXT, |a| Some(part(&a.chars(0)?, a.int(1), a.int(2)).is_none()));

pub const METHODS: &[Method] = &[
    method("String.String()", |_| of_text(&[])),
    method("String.String(String)", |a| of_text(&a.text(0)?)),
    method("String.String(char[])", |a| of_text(&a.chars(0)?)),
    method("String.valueOf(char[])", |a| of_text(&a.chars(0)?)),
    method("String.String(char[],int,int)", of_part).throwing(IN_ARRAY),
    method("String.valueOf(char[],int,int)", of_part).throwing(IN_ARRAY),
    method("String.toCharArray()", |a| {
        words::word(&a.text(0)?.into_iter().map(i64::from).collect::<Vec<_>>())
    }),
    method("String.length()", |a| Some(a.text(0)?.len() as i64)).at_least(0),
    method("String.isEmpty()", |a| truth(a.text(0)?.is_empty())),
    method("String.hashCode()", |a| Some(hash(&a.text(0)?).into())),
    method("String.charAt(int)", |a| Some((*a.text(0)?.get(a.index(1)?)?).into())).throwing(AT_INDEX),
    method("String.substring(int)", |a| of_text(a.text(0)?.get(a.index(1)?..)?)).throwing(AT_POSITION),
    method("String.substring(int,int)", |a| of_text(a.text(0)?.get(a.index(1)?..a.index(2)?)?))
        .throwing(IN_RANGE),
    method("String.concat(String)", concatenated),
    method("String.trim()", |a| of_text(trimmed(&a.text(0)?))),
    method("String.toLowerCase()", |a| of_str(&a.ascii(0)?.to_ascii_lowercase())),
    method("String.toUpperCase()", |a| of_str(&a.ascii(0)?.to_ascii_uppercase())),
    method("String.replace(char,char)", |a| replaced(&a.text(0)?, &[a.int(1) as u16], &[a.int(2) as u16])),
    method("String.replace(CharSequence,CharSequence)", |a| replaced(&a.text(0)?, &a.text(1)?, &a.text(2)?)),
    method("String.equals(Object)", |a| a.text(0).and(truth(a.int(0) == a.int(1))))
        .with_null(OnNull::Accepts),
    method("String.equalsIgnoreCase(String)", |a| {
        truth(a.int(1) != 0 && a.ascii(0)?.eq_ignore_ascii_case(&a.ascii(1)?))
    })
    .with_null(OnNull::Accepts),
    method("String.compareTo(String)", |a| Some(difference(&a.text(0)?, &a.text(1)?))),
    method("String.contains(CharSequence)", |a| truth(first(&a.text(0)?, &a.text(1)?, 0) >= 0)),
    method("String.startsWith(String)", |a| truth(a.text(0)?.starts_with(&a.text(1)?))),
    method("String.startsWith(String,int)", |a| {
        let prefix = a.text(1)?;
        truth(part(&a.text(0)?, a.int(2), prefix.len() as i64) == Some(&prefix))
    })
    .with_null(OnNull::Unclear),
    method("String.endsWith(String)", |a| truth(a.text(0)?.ends_with(&a.text(1)?))),
    method("String.regionMatches(int,String,int,int)", |a| regions_match(a, 1, false))
        .with_null(OnNull::Unclear),
    method("String.regionMatches(boolean,int,String,int,int)", |a| regions_match(a, 2, a.int(1) != 0))
        .with_null(OnNull::Unclear),
    method("String.indexOf(int)", |a| Some(first(&a.text(0)?, &unit(a)?, 0))).at_least(-1),
    method("String.indexOf(int,int)", |a| Some(first(&a.text(0)?, &unit(a)?, a.int(2)))).at_least(-1),
    method("String.indexOf(String)", |a| Some(first(&a.text(0)?, &a.text(1)?, 0))).at_least(-1),
    method("String.indexOf(String,int)", |a| Some(first(&a.text(0)?, &a.text(1)?, a.int(2)))).at_least(-1),
    method("String.lastIndexOf(int)", |a| Some(last(&a.text(0)?, &unit(a)?, i64::MAX))).at_least(-1),
    method("String.lastIndexOf(int,int)", |a| Some(last(&a.text(0)?, &unit(a)?, a.int(2)))).at_least(-1),
    method("String.lastIndexOf(String)", |a| Some(last(&a.text(0)?, &a.text(1)?, i64::MAX))).at_least(-1),
    method("String.lastIndexOf(String,int)", |a| Some(last(&a.text(0)?, &a.text(1)?, a.int(2)))).at_least(-1),
];

fn less(a: &Expr, b: &Expr) -> Expr {
    Expr::binary(BinOp::Lt, a.clone(), b.clone())
}

/// That the numbers do not ascend from 0.
pub fn out_of_order(numbers: &[&Expr]) -> Expr {
    let falls = numbers.windows(2).map(|pair| less(pair[1], pair[0]));
    Expr::any([less(numbers[0], &Expr::Int(0))].into_iter().chain(falls))
}

pub fn concatenated(args: Args) -> Option<i64> {
    of_text(&[args.text(0)?, args.text(1)?].concat())
}

/// `count` units from `start` on, if there are as many.
fn part(text: &[u16], start: i64, count: i64) -> Option<&[u16]> {
    text.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(count).ok()?)
}

fn of_part(args: Args) -> Option<i64> {
    of_text(part(&args.chars(0)?, args.int(1), args.int(2))?)
}

/// The code point that is searched for, if it takes one unit.
fn unit(args: Args) -> Option<[u16; 1]> {
    Some([args.int(1).try_into().ok()?])
}

fn hash(text: &[u16]) -> i32 {
    text.iter().fold(0, |hash: i32, &unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
}

fn trimmed(text: &[u16]) -> &[u16] {
    let is_visible = |&unit: &u16| unit > b' '.into();
    match (text.iter().position(is_visible), text.iter().rposition(is_visible)) {
        (Some(start), Some(end)) => &text[start..=end],
        _ => &[],
    }
}

fn difference(a: &[u16], b: &[u16]) -> i64 {
    match a.iter().zip(b).find(|(x, y)| x != y) {
        Some((&x, &y)) => i64::from(x) - i64::from(y),
        None => a.len() as i64 - b.len() as i64,
    }
}

/// Where `wanted` first starts, at `from` or later; -1 if nowhere.
fn first(text: &[u16], wanted: &[u16], from: i64) -> i64 {
    let length = text.len() as i64;
    (from.clamp(0, length)..=length).find(|&at| text[at as usize..].starts_with(wanted)).unwrap_or(-1)
}

/// Where it last starts, at `from` or earlier.
fn last(text: &[u16], wanted: &[u16], from: i64) -> i64 {
    (0..=from.min(text.len() as i64)).rfind(|&at| text[at as usize..].starts_with(wanted)).unwrap_or(-1)
}

/// An empty `old` is found before each unit and at the end.
fn replaced(text: &[u16], old: &[u16], new: &[u16]) -> Option<i64> {
    let (mut result, mut at) = (Vec::new(), 0);
    while at <= text.len() {
        let is_found = text[at..].starts_with(old);
        if is_found {
            result.extend(new);
        }
        if is_found && !old.is_empty() {
            at += old.len();
        } else {
            result.extend(text.get(at));
            at += 1;
        }
    }
    of_text(&result)
}

/// The operands from `at` on are a start, the other string, its start and a count.
fn regions_match(args: Args, at: usize, ignores_case: bool) -> Option<i64> {
    let read = |position| match ignores_case {
        true => Some(args.ascii(position)?.to_ascii_lowercase().encode_utf16().collect()),
        false => args.text(position),
    };
    let (own, other, count) = (read(0)?, read(at + 1)?, args.index(at + 3)? as i64);
    let region = part(&own, args.int(at), count);
    truth(region.is_some() && region == part(&other, args.int(at + 2), count))
}

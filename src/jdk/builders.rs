//! The methods that change a `StringBuilder`, as functions from its text to its next one.

use super::strings::{AT_INDEX, AT_POSITION, concatenated, out_of_order};
use super::values::{Args, LONGEST, of_text};
use super::{Method, OnNull, Throws, method};
use crate::ir::Expr;

/// The end of the range may lie beyond the text.
const FROM_POSITION: Throws = Throws::Outside(|args, length| {
    Expr::any([out_of_order(&[&args[1], length]), out_of_order(&[&args[1], &args[2]])])
});

pub const METHODS: &[Method] = &[
    method("StringBuilder.append(String)", concatenated).with_null(OnNull::Accepts),
    method("StringBuilder.insert(int,String)", |a| spliced(a, 0, &a.text(2)?))
        .with_null(OnNull::Accepts)
        .throwing(AT_POSITION),
    method("StringBuilder.setCharAt(int,char)", |a| spliced(a, 1, &[a.int(2) as u16])).throwing(AT_INDEX),
    method("StringBuilder.deleteCharAt(int)", |a| spliced(a, 1, &[])).throwing(AT_INDEX),
    method("StringBuilder.delete(int,int)", |a| spliced(a, a.index(2)?.checked_sub(a.index(1)?)?, &[]))
        .throwing(FROM_POSITION),
    method("StringBuilder.setLength(int)", resized)
        .throwing(Throws::Outside(|args, _| out_of_order(&[&args[1]]))),
    method("StringBuilder.reverse()", reversed),
];

/// The text with `new` in the place of up to `count` units, which start at the second operand.
fn spliced(args: Args, count: usize, new: &[u16]) -> Option<i64> {
    let text = args.text(0)?;
    let (front, back) = text.split_at_checked(args.index(1)?)?;
    of_text(&[front, new, back.get(count..).unwrap_or_default()].concat())
}

fn resized(args: Args) -> Option<i64> {
    let mut text = args.text(0)?;
    text.resize(args.index(1).filter(|&length| length <= LONGEST)?, 0);
    of_text(&text)
}

/// A pair of surrogates keeps its order.
fn reversed(args: Args) -> Option<i64> {
    let text = String::from_utf16(&args.text(0)?).ok()?;
    of_text(&text.chars().rev().collect::<String>().encode_utf16().collect::<Vec<_>>())
}

//! The integers of the solver.

/// A coefficient, a constant or a value. It holds the modulus of a `long`, and the product of two of them.
pub type Int = i128;

/// `a * b`, or `None` on overflow. Nearly all numbers are small, and their product needs no check.
pub(super) fn product(a: Int, b: Int) -> Option<Int> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(Int::from(a) * Int::from(b)),
        _ => a.checked_mul(b),
    }
}

pub(super) fn gcd(mut a: u128, mut b: u128) -> u128 {
    while a > 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}

//! Floating-point operators, casts and `Math`. Rust's operators and `as` round and saturate as Java's do.
//!
//! An operator on `float`s is the one on `double`s and then a cast, which rounds to the same result.

use std::f64::consts::PI;

use super::values::{Args, of_real, real, truth};
use super::{Compute, Method, method};

pub const METHODS: &[Method] = &[
    method("+(double,double)", |a| binary(a, |x, y| x + y)),
    method("-(double,double)", |a| binary(a, |x, y| x - y)),
    method("*(double,double)", |a| binary(a, |x, y| x * y)),
    method("/(double,double)", |a| binary(a, |x, y| x / y)),
    method("%(double,double)", |a| binary(a, libm::fmod)),
    method("-(double)", |a| unary(a, |x| -x)),
    method("==(double,double)", |a| truth(a.real(0) == a.real(1))),
    method("!=(double,double)", |a| truth(a.real(0) != a.real(1))),
    method("<(double,double)", |a| truth(a.real(0) < a.real(1))),
    method("<=(double,double)", |a| truth(a.real(0) <= a.real(1))),
    method(">(double,double)", |a| truth(a.real(0) > a.real(1))),
    method(">=(double,double)", |a| truth(a.real(0) >= a.real(1))),
    method("(float)(double)", |a| unary(a, |x| (x as f32).into())),
    method("(float)(long)", |a| Some(of_real((a.int(0) as f32).into()))),
    method("(double)(long)", |a| Some(of_real(a.int(0) as f64))),
    method("(int)(double)", |a| Some((a.real(0) as i32).into())),
    method("(long)(double)", |a| Some(a.real(0) as i64)),
    method("Math.abs(float)", |a| unary(a, f64::abs)),
    method("Math.abs(double)", |a| unary(a, f64::abs)),
    method("Math.min(float,float)", |a| binary(a, least)),
    method("Math.min(double,double)", |a| binary(a, least)),
    method("Math.max(float,float)", |a| binary(a, |x, y| -least(-x, -y))),
    method("Math.max(double,double)", |a| binary(a, |x, y| -least(-x, -y))),
    method("Math.sqrt(double)", |a| unary(a, f64::sqrt)),
    method("Math.floor(double)", |a| unary(a, f64::floor)),
    method("Math.ceil(double)", |a| unary(a, f64::ceil)),
    method("Math.rint(double)", |a| unary(a, f64::round_ties_even)),
    method("Math.round(float)", |a| Some((rounded(a.real(0)) as i32).into())),
    method("Math.round(double)", |a| Some(rounded(a.real(0)) as i64)),
    approximate("Math.toRadians(double)", |a| unary(a, |x| x * (PI / 180.0))),
    approximate("Math.toDegrees(double)", |a| unary(a, |x| x * (180.0 / PI))),
    approximate("Math.sin(double)", |a| unary(a, libm::sin)),
    approximate("Math.cos(double)", |a| unary(a, libm::cos)),
    approximate("Math.tan(double)", |a| unary(a, libm::tan)),
    approximate("Math.asin(double)", |a| unary(a, libm::asin)),
    approximate("Math.acos(double)", |a| unary(a, libm::acos)),
    approximate("Math.atan(double)", |a| unary(a, libm::atan)),
    approximate("Math.atan2(double,double)", |a| binary(a, libm::atan2)),
    approximate("Math.exp(double)", |a| unary(a, libm::exp)),
    approximate("Math.log(double)", |a| unary(a, libm::log)),
    approximate("Math.log10(double)", |a| unary(a, libm::log10)),
    approximate("Math.pow(double,double)", |a| binary(a, power)),
    method("Float.isNaN(float)", |a| truth(a.real(0).is_nan())),
    method("Double.isNaN(double)", |a| truth(a.real(0).is_nan())),
    method("Float.isInfinite(float)", |a| truth(a.real(0).is_infinite())),
    method("Double.isInfinite(double)", |a| truth(a.real(0).is_infinite())),
    // The order of bits is Java's here, since the one NaN of a run is positive.
    method("Float.compare(float,float)", |a| Some(a.real(0).total_cmp(&a.real(1)) as i64)),
    method("Double.compare(double,double)", |a| Some(a.real(0).total_cmp(&a.real(1)) as i64)),
    method("Double.longBitsToDouble(long)", |a| unary(a, |x| x)),
    method("Double.doubleToLongBits(double)", |a| Some(a.int(0))),
    method("Double.doubleToRawLongBits(double)", |a| if a.real(0).is_nan() { None } else { Some(a.int(0)) }),
];

const fn approximate(signature: &'static str, compute: Compute) -> Method {
    Method { is_approximate: true, ..method(signature, compute) }
}

/// Whether every JVM gives just this result of an approximate function: it is a special value, or it is a small
/// integer for arguments that are integers, as with `pow(2, 3)`, `log10(100)` and `cos(0)`.
pub fn is_prescribed(operands: &[i64], result: i64) -> bool {
    let is_small_integer = |&value: &i64| real(value) == f64::from(real(value) as i32);
    let number = real(result);
    number == 0.0 || !number.is_finite() || is_small_integer(&result) && operands.iter().all(is_small_integer)
}

fn unary(args: Args, function: fn(f64) -> f64) -> Option<i64> {
    Some(of_real(function(args.real(0))))
}

fn binary(args: Args, function: fn(f64, f64) -> f64) -> Option<i64> {
    Some(of_real(function(args.real(0), args.real(1))))
}

/// Unlike Rust's, Java's minimum keeps a NaN and tells the two zeros apart.
fn least(x: f64, y: f64) -> f64 {
    if x.is_nan() || y.is_nan() { f64::NAN } else { std::cmp::min_by(x, y, f64::total_cmp) }
}

/// The nearest integer, with ties going up.
fn rounded(x: f64) -> f64 {
    if x - x.floor() >= 0.5 { x.floor() + 1.0 } else { x.floor() }
}

/// In C, 1 to any power is 1.
fn power(base: f64, exponent: f64) -> f64 {
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { libm::pow(base, exponent) }
}

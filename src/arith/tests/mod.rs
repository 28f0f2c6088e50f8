//! The solver against known answers, brute force and z3.

mod examples;
#[cfg(feature = "external-tools")]
mod external;
mod random;

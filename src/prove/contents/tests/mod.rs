//! The theory of collections against brute force and z3.
//!
//! | File | Job |
//! |---|---|
//! | `vocabulary` | The variables, and the formulas of `laws.txt` and `entailments.txt` |
//! | `random` | Random terms, and small changes to them |
//! | `models` | Values for the variables, and the search for some that make formulas true |
//! | `questions` | The kinds of conjunction that are asked about, and the prover's answer |
//! | `refutation` | What has a model is never refuted, and most denied laws are |
//! | `entailment` | What is proved to exist does exist |
//! | `bounded`, `external` | Formulas for z3, and the comparison with it |
//!
//! Each case has a seed of its own. `HEAPLORE_CONTENTS_TIMES` multiplies the number of cases.

#[cfg(feature = "external-tools")]
mod bounded;
mod entailment;
#[cfg(feature = "external-tools")]
mod external;
mod models;
mod questions;
mod random;
mod refutation;
mod vocabulary;

/// The seeds of a test that has this many cases by default.
fn seeds(cases: usize) -> std::ops::Range<u64> {
    0..(cases * crate::damage::setting("HEAPLORE_CONTENTS_TIMES").unwrap_or(1)) as u64
}

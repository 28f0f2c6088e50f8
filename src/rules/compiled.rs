//! The rule files that the build has turned into ascent programs.

use super::value::{Fuel, Num, Row};

/// Takes the tables that a file reads and the numbers of its strings, and gives the tables that it declares.
type Program = fn(&[&[Row]], &[Num], &Fuel) -> Vec<Vec<Row>>;

#[derive(Debug)]
pub struct Compiled {
    pub name: &'static str,
    pub text: &'static str,
    pub reads: &'static [&'static str],
    pub texts: &'static [&'static str],
    pub run: Program,
}

#[cfg(test)]
pub use generated::EXAMPLES;
pub use generated::STOCK;

/// Which of the aggregators are used depends on the files.
#[allow(unused, clippy::all)]
mod generated {
    use ascent::aggregators::{max, min};

    use super::{Compiled, Num, Row};

    impl From<bool> for Num {
        fn from(holds: bool) -> Num {
            Num(holds.into())
        }
    }

    fn count(rows: impl Iterator<Item = ()>) -> impl Iterator<Item = Num> {
        std::iter::once(Num(rows.count() as i64))
    }

    fn sum<'a>(rows: impl Iterator<Item = (&'a Num,)>) -> impl Iterator<Item = Num> {
        std::iter::once(super::total(rows.map(|row| row.0.0)))
    }

    /// The files of `rules/`.
    pub static STOCK: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/stock_rules.rs"));

    /// The files of `examples/rules/`, and those of the tests.
    #[cfg(test)]
    pub static EXAMPLES: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/example_rules.rs"));
}

/// The sum, saturated only at the end so that the order does not matter.
pub fn total(values: impl Iterator<Item = i64>) -> Num {
    Num(values.map(i128::from).sum::<i128>().clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

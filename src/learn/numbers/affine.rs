//! The affine equalities that all of some points satisfy.

use crate::system::limits;

/// `coefficients · point + offset == 0`. The last coefficient that is not 0 is positive, and no other
/// equality of the same set mentions its variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Equality {
    pub coefficients: Vec<i128>,
    pub offset: i128,
}

impl Equality {
    fn error(&self, point: &[i64]) -> Option<i128> {
        limits::poll();
        let mut products = self.coefficients.iter().zip(point).map(|(k, &x)| k.checked_mul(x.into()));
        products.try_fold(self.offset, |sum, product| sum.checked_add(product?))
    }

    /// `a * self - b * other`, in lowest terms and with the sign of `self`.
    fn combined(&self, a: i128, other: &Equality, b: i128) -> Option<Equality> {
        let mix = |x: i128, y: i128| x.checked_mul(a)?.checked_sub(y.checked_mul(b)?);
        let coefficients: Vec<i128> = self
            .coefficients
            .iter()
            .zip(&other.coefficients)
            .map(|(&x, &y)| mix(x, y))
            .collect::<Option<_>>()?;
        let offset = mix(self.offset, other.offset)?;
        let divisor =
            i128::try_from(coefficients.iter().fold(offset.unsigned_abs(), |g, k| gcd(g, k.unsigned_abs())))
                .ok()?
                * a.signum();
        Some(Equality {
            coefficients: coefficients.iter().map(|k| k / divisor).collect(),
            offset: offset / divisor,
        })
    }

    /// The variable that this equality defines in terms of earlier ones.
    pub fn defines(&self) -> usize {
        self.coefficients.iter().rposition(|&k| k != 0).unwrap_or(0)
    }
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A basis of the equalities. Each point that breaks some of them frees the earliest variable it can.
pub fn equalities(mut points: impl Iterator<Item = Vec<i64>>) -> Vec<Equality> {
    let Some(first) = points.next() else { return Vec::new() };
    let constant = |at: usize| Equality {
        coefficients: (0..first.len()).map(|i| (i == at).into()).collect(),
        offset: -i128::from(first[at]),
    };
    let mut basis: Vec<Equality> = (0..first.len()).map(constant).collect();
    while let Some(point) = points.next().filter(|_| !basis.is_empty()) {
        let Some(at) = basis.iter().position(|equality| equality.error(&point) != Some(0)) else { continue };
        let pivot = basis.remove(at);
        let mend = |equality: Equality| match equality.error(&point)? {
            0 => Some(equality),
            error => equality.combined(pivot.error(&point)?, &pivot, error),
        };
        basis = basis.into_iter().filter_map(mend).collect();
    }
    basis
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_variables_are_defined_by_earlier_ones() {
        let points = [[1, 2, 4, 7], [0, 0, 1, 7], [5, -1, 5, 7], [2, 2, 5, 7]];
        let sum = Equality { coefficients: vec![-1, -1, 1, 0], offset: -1 };
        let constant = Equality { coefficients: vec![0, 0, 0, 1], offset: -7 };
        assert_eq!(equalities(points.iter().map(|point| point.to_vec())), [sum, constant]);
    }
}

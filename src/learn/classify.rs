//! The classifier: Algorithms 1 and 2 of Pham, Sun and Le.
//!
//! N is neither 0 nor 1: it cuts no pair, covers no positive row and excludes no negative one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::matrix::Row;
use crate::system::limits;

/// How many combinations of features are tried before the remaining rows get a region each.
const COMBINATIONS: usize = 20_000;

/// A disjunction of conjunctions of columns, which holds of every positive row and of no negative one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classifier {
    /// The columns, in the order in which they were chosen.
    pub chosen: Vec<usize>,
    pub regions: Vec<Vec<usize>>,
}

/// The indices of two rows that no feature cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uncut {
    pub positive: usize,
    pub negative: usize,
}

pub fn classify(rows: &[&Row]) -> Result<Classifier, Uncut> {
    let columns = Columns::new(rows);
    let chosen = columns.choose()?;
    Ok(Classifier { regions: columns.combine(&chosen), chosen })
}

/// The matrix without repeated rows, column by column.
struct Columns {
    /// The index that each distinct row had.
    positives: Vec<usize>,
    negatives: Vec<usize>,
    /// For each column, the positive rows in which it is 1.
    covers: Vec<FixedBitSet>,
    /// For each column, the negative rows in which it is 0.
    excludes: Vec<FixedBitSet>,
}

fn full(size: usize) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(size);
    set.insert_range(..);
    set
}

impl Columns {
    fn new(rows: &[&Row]) -> Columns {
        let mut seen = FxHashSet::default();
        let distinct = (0..rows.len()).filter(|&at| seen.insert(rows[at]));
        let (positives, negatives): (Vec<_>, Vec<_>) = distinct.partition(|&at| rows[at].positive);
        let transposed = |members: &[usize], side: fn(&Row) -> &FixedBitSet| {
            let mut columns =
                vec![FixedBitSet::with_capacity(members.len()); rows.first().map_or(0, |row| row.ones.len())];
            for (index, &at) in members.iter().enumerate() {
                side(rows[at]).ones().for_each(|column| columns[column].insert(index));
            }
            columns
        };
        let (covers, excludes) =
            (transposed(&positives, |row| &row.ones), transposed(&negatives, |row| &row.zeros));
        Columns { positives, negatives, covers, excludes }
    }

    /// Algorithm 1: takes the column that cuts the most uncut pairs, the lowest among equals, until none is left.
    fn choose(&self) -> Result<Vec<usize>, Uncut> {
        let mut uncut = vec![full(self.negatives.len()); self.positives.len()];
        // What a column cuts only shrinks, so an old count bounds the new one and most need no recount.
        let first = |column: usize| self.covers[column].count_ones(..) * self.excludes[column].count_ones(..);
        let mut queue: BinaryHeap<_> =
            (0..self.covers.len()).map(|column| (first(column), Reverse(column))).collect();
        let (mut chosen, mut left) = (Vec::new(), self.positives.len() * self.negatives.len());
        while let Some((bound, Reverse(column))) = queue.pop().filter(|best| best.0 > 0 && left > 0) {
            limits::poll();
            let (covers, excludes) = (&self.covers[column], &self.excludes[column]);
            let cuts: usize = covers.ones().map(|row| uncut[row].intersection_count(excludes)).sum();
            if cuts < bound {
                queue.push((cuts, Reverse(column)));
            } else {
                covers.ones().for_each(|row| uncut[row].difference_with(excludes));
                chosen.push(column);
                left -= cuts;
            }
        }
        let pair = |(&positive, row): (&usize, &FixedBitSet)| {
            Some(Uncut { positive, negative: self.negatives[row.minimum()?] })
        };
        self.positives.iter().zip(&uncut).find_map(pair).map_or(Ok(chosen), Err)
    }

    /// Algorithm 2: tries combinations of the chosen columns, the smallest first, until all positive rows are
    /// covered.
    fn combine(&self, chosen: &[usize]) -> Vec<Vec<usize>> {
        let (everything, negatives) = (full(self.positives.len()), full(self.negatives.len()));
        let mut cover =
            Cover { columns: self, uncovered: everything.clone(), regions: Vec::new(), budget: COMBINATIONS };
        for size in 0..=chosen.len() {
            cover.extend(&mut Vec::new(), chosen, size, &everything, &negatives);
        }
        while let Some(row) = cover.uncovered.minimum() {
            cover.around(row, chosen);
        }
        cover.regions.into_iter().map(|region| region.0).collect()
    }
}

struct Cover<'a> {
    columns: &'a Columns,
    uncovered: FixedBitSet,
    /// Each with the positive rows in it.
    regions: Vec<(Vec<usize>, FixedBitSet)>,
    budget: usize,
}

impl Cover<'_> {
    /// Tries each way to add `more` columns of `rest` to a combination, which covers the positive rows
    /// `inside` and does not yet exclude the negative rows `admitted`.
    fn extend(
        &mut self,
        start: &mut Vec<usize>,
        rest: &[usize],
        more: usize,
        inside: &FixedBitSet,
        admitted: &FixedBitSet,
    ) {
        limits::poll();
        if more == 0 && admitted.is_clear() && !inside.is_disjoint(&self.uncovered) {
            self.add(start.clone(), inside.clone());
        }
        for (at, &column) in rest.iter().enumerate().take_while(|(at, _)| more > 0 && at + more <= rest.len())
        {
            if self.budget == 0 || inside.is_disjoint(&self.uncovered) {
                return;
            }
            self.budget -= 1;
            let mut admitted = admitted.clone();
            admitted.difference_with(&self.columns.excludes[column]);
            start.push(column);
            self.extend(
                start,
                &rest[at + 1..],
                more - 1,
                &(inside & &self.columns.covers[column]),
                &admitted,
            );
            start.pop();
        }
    }

    /// Adds a region for one row: the chosen columns that are 1 in it, as far as they exclude something new.
    fn around(&mut self, row: usize, chosen: &[usize]) {
        let Columns { positives, negatives, covers, excludes } = self.columns;
        let (mut region, mut inside, mut admitted) =
            (Vec::new(), full(positives.len()), full(negatives.len()));
        for &column in chosen {
            if covers[column][row] && !admitted.is_disjoint(&excludes[column]) {
                admitted.difference_with(&excludes[column]);
                inside.intersect_with(&covers[column]);
                region.push(column);
            }
        }
        self.add(region, inside);
    }

    fn add(&mut self, region: Vec<usize>, inside: FixedBitSet) {
        self.regions.retain(|(_, old)| !old.is_subset(&inside));
        self.uncovered.difference_with(&inside);
        self.regions.push((region, inside));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::learn::sheet::Sheet;

    fn published(rows: usize) -> Classifier {
        let sheet = Sheet::read("tests/data/paper-matrix.csv".as_ref()).unwrap();
        let mut found = classify(&sheet.rows.iter().take(rows).collect::<Vec<_>>()).unwrap();
        found.regions.iter_mut().flatten().chain(&mut found.chosen).for_each(|column| *column += 1);
        found
    }

    #[test]
    fn the_published_matrix_gives_the_published_regions() {
        assert_eq!(published(4).regions, [[1], [4]]);
        assert_eq!(published(11).regions, [[12, 1], [12, 21], [12, 24]]);
    }

    #[test]
    fn rows_of_one_label_give_true_or_false() {
        let row = |positive| Row::new([Some(true)].into_iter(), positive);
        assert_eq!(classify(&[&row(true)]).unwrap().regions, [[0; 0]]);
        assert!(classify(&[&row(false)]).unwrap().regions.is_empty());
    }

    #[test]
    fn n_cuts_no_pair() {
        let rows = [
            Row::new([Some(true), None].into_iter(), true),
            Row::new([None, Some(false)].into_iter(), false),
        ];
        assert_eq!(classify(&[&rows[0], &rows[1]]), Err(Uncut { positive: 0, negative: 1 }));
    }

    #[test]
    fn a_region_of_forty_features_is_found_without_trying_every_subset() {
        let row = |zero: usize| Row::new((0..40).map(|column| Some(column != zero)), zero == 40);
        let rows: Vec<Row> = (0..=40).map(row).collect();
        assert_eq!(classify(&rows.iter().collect::<Vec<_>>()).unwrap().regions, [Vec::from_iter(0..40)]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn regions_separate_whenever_features_do(
            rows in prop::collection::vec((prop::collection::vec(prop::option::weighted(0.9, any::<bool>()), 14), any::<bool>()), 0..16),
        ) {
            let rows: Vec<Row> = rows.into_iter().map(|(values, positive)| Row::new(values.into_iter(), positive)).collect();
            match classify(&rows.iter().collect::<Vec<_>>()) {
                Err(Uncut { positive, negative }) => {
                    prop_assert!(rows[positive].positive && !rows[negative].positive);
                    prop_assert!(!rows[positive].is_cut_from(&rows[negative]));
                }
                Ok(Classifier { regions, .. }) => for row in &rows {
                    let is_excluded = |region: &Vec<usize>| region.iter().any(|&column| row.zeros[column]);
                    prop_assert_eq!(regions.iter().any(|region| row.is_in(region)), row.positive);
                    prop_assert_eq!(regions.iter().all(is_excluded), !row.positive);
                },
            }
        }
    }
}

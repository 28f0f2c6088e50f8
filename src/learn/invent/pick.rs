//! Lets the classifier say which measures tell the states that runs reach from those in which they fail.

use std::cmp::Ordering;

use crate::ir::Type;
use crate::learn::classify::classify;
use crate::learn::matrix::Row;
use crate::tables::{Advice, GraphId, Measured, Tables};

/// The most graphs of each label, and the most integer variables, that are looked at.
const GRAPHS: usize = 64;
const VARIABLES: usize = 5;

/// What the measures speak of whose comparisons the classifier chooses, those that it chooses first in front.
/// Each graph is labelled with whether a run reached it.
pub fn telling_measures(tables: &Tables, labelled: &[(GraphId, bool)]) -> Vec<Measured> {
    let with_label = |label: bool| labelled.iter().filter(move |it| it.1 == label).take(GRAPHS).copied();
    let (graphs, labels): (Vec<GraphId>, Vec<bool>) = with_label(true).chain(with_label(false)).unzip();
    let variables = tables.vocabulary.within(0).filter(|&term| tables.vocabulary.terms[term].ty == Type::Int);
    let column = |term| graphs.iter().map(|&graph| tables.value(graph, term).unwrap_or(0)).collect();
    let variables: Vec<Vec<i64>> = variables.take(VARIABLES).map(column).collect();
    let mut yardsticks = vec![vec![0; graphs.len()]];
    yardsticks.extend(variables.iter().cloned());
    for (a, b) in variables.iter().flat_map(|a| variables.iter().map(move |b| (a, b))).filter(|(a, b)| a != b)
    {
        yardsticks.push(a.iter().zip(b).map(|(a, b)| a.saturating_sub(*b)).collect());
    }

    // The variables come first, so that a measure is chosen only where it tells more than they do.
    let plain = |values: Vec<i64>| (None, values.into_iter().map(Some).collect());
    let mut numbers: Vec<(Option<Measured>, Vec<Option<i64>>)> = variables.into_iter().map(plain).collect();
    let measures = Advice::new(tables, graphs.clone()).measure_columns();
    numbers.extend(measures.into_iter().map(|(of, values)| (Some(of), values)));
    let mut features: Vec<(&Option<Measured>, Vec<bool>)> = Vec::new();
    for ((of, values), yardstick) in
        numbers.iter().flat_map(|it| yardsticks.iter().map(move |other| (it, other)))
    {
        for holds in [Ordering::is_lt, Ordering::is_le, Ordering::is_ge, Ordering::is_gt] {
            let truth =
                |(value, other): (&Option<i64>, &i64)| value.is_none_or(|value| holds(value.cmp(other)));
            features.push((of, values.iter().zip(yardstick).map(truth).collect()));
        }
    }
    // Only what holds wherever a run has been can be a fact.
    features
        .retain(|(_, truths)| truths.iter().zip(&labels).all(|(&truth, &is_reached)| truth || !is_reached));
    let row = |at: usize| Row::new(features.iter().map(|(_, truths)| Some(truths[at])), labels[at]);
    let rows: Vec<Row> = (0..graphs.len()).map(row).collect();
    let can_be_cut = |row: &&Row| row.positive || !row.zeros.is_clear();
    let Ok(classifier) = classify(&rows.iter().filter(can_be_cut).collect::<Vec<_>>()) else {
        return Vec::new();
    };
    classifier.chosen.iter().filter_map(|&column| features[column].0.clone()).collect()
}

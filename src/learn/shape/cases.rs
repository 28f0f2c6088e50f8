//! Splits samples that have no common shape into cases that do.
//!
//! The tests come from the table `guard`. Where one test is enough, the cheapest is taken. Otherwise the
//! commonest shape is found first, and the classifier says under which tests it holds.

use std::collections::{BTreeMap, BTreeSet};

use super::search::describe;
use super::sketch::Sketch;
use super::space::{BURIED, FOLDED, Sample, Space};
use crate::facts::{Source, TermId};
use crate::ir::{BinOp, Expr, Type};
use crate::learn::classify::classify;
use crate::learn::matrix::Row;
use crate::tables::Guard;

/// The cost of one more case.
const SPLIT: u32 = 40;

/// The most cases that the classifier makes.
const MAX_CASES: usize = 8;

/// The most tests that are tried by themselves.
const SINGLE_TESTS: usize = 24;

/// The most tests that divide samples which have a common shape.
const FORCED_TESTS: usize = 3;

/// Some of the samples, with their shapes, cheapest first.
pub struct Case {
    pub rows: Vec<usize>,
    pub sketches: Vec<Sketch>,
}

impl Case {
    fn is_good(&self) -> bool {
        self.sketches[0].cost < BURIED
    }
}

pub fn cost(cases: &[Case]) -> u32 {
    cases.iter().map(|case| case.sketches[0].cost + SPLIT).sum::<u32>().saturating_sub(SPLIT)
}

/// Cases that together describe all samples. `start` has a row for each, and no open term. Each test of the kind
/// `always` divides them in any event.
pub fn cases(space: Space, start: &Sketch, always: Option<Kind>) -> Option<Vec<Case>> {
    let splitter = Splitter { space, start };
    let mut parts = vec![Part { rows: (0..space.samples.len()).collect(), guards: Vec::new() }];
    if always.is_some() {
        for test in splitter.tests().iter().filter(|test| Some(test.kind) == always).take(FORCED_TESTS) {
            parts = parts
                .iter()
                .flat_map(|part| part.divided(test))
                .filter(|part| !part.rows.is_empty())
                .collect();
        }
    }
    let cases = parts.iter().map(|part| splitter.split(part)).collect::<Option<Vec<_>>>()?;
    Some(cases.into_iter().flatten().collect())
}

/// The kinds of tests, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Null,
    Alias,
    Flag,
    Other,
    /// It speaks of a field or a landmark that is no term yet.
    Unnamed,
}

/// A question that tells samples apart.
struct Test {
    kind: Kind,
    expr: Option<Expr>,
    answers: Vec<bool>,
}

impl Test {
    fn literal(&self, answer: bool) -> Option<Expr> {
        self.expr.clone().map(|expr| if answer { expr } else { expr.negated() })
    }
}

/// Some samples, and what is known of all of them.
struct Part {
    rows: Vec<usize>,
    guards: Vec<Expr>,
}

impl Part {
    /// The rows that pass a test, and those that do not.
    fn divided(&self, test: &Test) -> [Part; 2] {
        [true, false].map(|answer| {
            // A shape says by itself that two references are the same, and its case is tried first.
            let guard = if test.kind == Kind::Alias { None } else { test.literal(answer) };
            Part {
                rows: self.rows.iter().copied().filter(|&row| test.answers[row] == answer).collect(),
                guards: [&self.guards, guard.as_slice()].concat(),
            }
        })
    }
}

struct Splitter<'a> {
    space: Space<'a>,
    start: &'a Sketch,
}

impl Splitter<'_> {
    fn split(&self, part: &Part) -> Option<Vec<Case>> {
        let whole = self.whole(part).map(|case| vec![case]);
        let poor = if self.space.aim.expose { FOLDED } else { BURIED };
        if whole.as_ref().is_some_and(|cases| cost(cases) < poor) {
            return whole;
        }
        let mut tests = self.tests();
        tests.retain(|test| part.divided(test).iter().all(|side| !side.rows.is_empty()));
        let best = self.by_one_test(part, &tests).or_else(|| self.by_classifier(part, &tests));
        whole.into_iter().chain(best).min_by_key(|cases| cost(cases))
    }

    fn by_one_test(&self, part: &Part, tests: &[Test]) -> Option<Vec<Case>> {
        let sides =
            |test| part.divided(test).iter().map(|side| self.whole(side).filter(Case::is_good)).collect();
        tests.iter().take(SINGLE_TESTS).filter_map(sides).min_by_key(|cases: &Vec<Case>| cost(cases))
    }

    /// Takes off one shape after another, with the guard that the classifier gives it.
    fn by_classifier(&self, part: &Part, tests: &[Test]) -> Option<Vec<Case>> {
        // Samples that give the same answers stay together. Those with the fewest coincidences are the typical ones.
        let mut groups: BTreeMap<(usize, Vec<bool>), Vec<usize>> = BTreeMap::new();
        for &row in &part.rows {
            let answers: Vec<bool> = tests.iter().map(|test| test.answers[row]).collect();
            groups.entry((answers.iter().filter(|&&yes| yes).count(), answers)).or_default().push(row);
        }
        let mut left: Vec<Vec<usize>> = groups.into_values().collect();
        let mut cases = Vec::new();
        while !left.is_empty() {
            if cases.len() == MAX_CASES {
                return None;
            }
            let rows = self.largest_with_one_shape(&mut left, &part.guards)?;
            let guards = [part.guards.clone(), guard_of(&rows, &part.rows, tests)].concat();
            cases.push(self.whole(&Part { rows, guards })?);
        }
        // A call takes the first contract that fits, so the special cases go first.
        cases.reverse();
        Some(cases)
    }

    /// Takes out the first group, and every other that can share a shape with it.
    fn largest_with_one_shape(&self, groups: &mut Vec<Vec<usize>>, guards: &[Expr]) -> Option<Vec<usize>> {
        let mut rows = groups.remove(0);
        let mut case = self.whole(&Part { rows: rows.clone(), guards: guards.to_vec() })?;
        groups.retain(|group| {
            let joined = Part { rows: [&rows[..], group].concat(), guards: guards.to_vec() };
            if !self.fits(&case.sketches[0], group) {
                let buried = |case: &Case| case.sketches[0].cost / BURIED;
                match self.whole(&joined) {
                    Some(wider) if buried(&wider) <= buried(&case) => case = wider,
                    _ => return true,
                }
            }
            rows = joined.rows;
            false
        });
        rows.sort_unstable();
        Some(rows)
    }

    /// Whether a shape describes these samples too, and names what has to be named in them.
    fn fits(&self, shape: &Sketch, rows: &[usize]) -> bool {
        let samples = self.samples(rows);
        let space = Space { samples: &samples, ..self.space };
        let (fitting, found) = shape.on(space, &self.start.select(rows));
        if fitting.len() < rows.len()
            || samples.iter().zip(&found.claimed).any(|(it, own)| it.required & !own != 0)
        {
            return false;
        }
        !describe(space, Sketch { cost: 0, ..found }).iter().any(|sketch| sketch.cost >= BURIED)
    }

    fn samples(&self, rows: &[usize]) -> Vec<Sample> {
        rows.iter().map(|&row| self.space.samples[row]).collect()
    }

    /// Describes some samples without a split. Variables that are null or aliases in all of them say so.
    fn whole(&self, part: &Part) -> Option<Case> {
        let mut sketch = self.start.select(&part.rows);
        sketch.open_references();
        for guard in &part.guards {
            if !sketch.heap.pure.contains(guard) {
                sketch.heap.pure.push(guard.clone());
            }
        }
        let sketches = describe(Space { samples: &self.samples(&part.rows), ..self.space }, sketch);
        (!sketches.is_empty()).then(|| Case { rows: part.rows.clone(), sketches })
    }

    /// The guards that speak of the terms, the latest terms first, and each way to divide the samples once.
    fn tests(&self) -> Vec<Test> {
        let mut tests: Vec<(Test, [Option<usize>; 2])> = Vec::new();
        for guard in self.space.advice.guards() {
            let terms = guard.terms.map(|name| self.start.term_named(name));
            if let Some((kind, expr)) = self.reading(guard, terms) {
                let answers = self.space.samples.iter().map(|it| guard.true_in.contains(&it.graph)).collect();
                tests.push((Test { kind, expr, answers }, terms));
            }
        }
        tests.extend(
            (0..self.start.terms.len()).flat_map(|at| self.tests_of_class(at)).map(|it| (it, [None; 2])),
        );
        tests.sort_by_key(|(test, [a, b])| (test.kind, std::cmp::Reverse(*a), *b));
        let mut distinct: Vec<Test> = Vec::new();
        for (test, _) in tests {
            if distinct.iter().all(|other| other.answers != test.answers) {
                distinct.push(test);
            }
        }
        distinct
    }

    /// A test for each class that a term has, if it has several. A cell in a shape says that by itself.
    fn tests_of_class(&self, at: usize) -> Vec<Test> {
        let term = &self.start.terms[at];
        let rows = self.space.samples.iter().zip(term.values.iter()).filter(|_| term.ty.is_ref());
        let classes: Vec<_> =
            rows.map(|(it, value)| self.space.advice.tables.class(it.graph, (*value)?)).collect();
        let distinct: BTreeSet<_> = classes.iter().flatten().collect();
        if distinct.len() < 2 {
            return Vec::new();
        }
        let answers = |class| classes.iter().map(|own| own.as_ref() == Some(class)).collect();
        distinct
            .into_iter()
            .map(|class| Test { kind: Kind::Other, expr: None, answers: answers(class) })
            .collect()
    }

    /// What kind of test a guard is here, and its condition over the terms. `None` if it is of no use.
    fn reading(&self, guard: &Guard, terms: [Option<usize>; 2]) -> Option<(Kind, Option<Expr>)> {
        let vocabulary = &self.space.advice.tables.vocabulary;
        let [Some(a), Some(b)] = terms else {
            let is_field = |name: TermId| matches!(vocabulary.terms[name].source, Source::Field(cell, _) if self.start.term_named(cell).is_some());
            let is_near =
                |name| self.start.term_named(name).is_some() || self.space.aim.landmarks.contains(&name);
            let [x, y] = guard.terms;
            let is_useful =
                x == y && is_field(x) && vocabulary.terms[x].ty.is_ref() || is_near(x) && is_near(y);
            return is_useful.then_some((Kind::Unnamed, None));
        };
        let expr = guard.test.with_logicals(&[a, b].map(|at| self.start.terms[at].expr.clone()));
        let kind = match &expr {
            _ if expr.is_null_test() => Kind::Null,
            Expr::Binary(BinOp::Same, ..) => Kind::Alias,
            _ if a == b && a >= self.start.inherited && self.start.terms[a].ty == Type::Bool => Kind::Flag,
            _ => Kind::Other,
        };
        Some((kind, Some(expr)))
    }
}

/// What the classifier finds to hold of the samples `inside`, and not of the others of `all`.
fn guard_of(inside: &[usize], all: &[usize], tests: &[Test]) -> Vec<Expr> {
    let literals: Vec<(&Test, bool)> = tests.iter().flat_map(|test| [(test, true), (test, false)]).collect();
    let row = |&row: &usize| {
        Row::new(
            literals.iter().map(|(test, answer)| Some(test.answers[row] == *answer)),
            inside.contains(&row),
        )
    };
    let rows: Vec<Row> = all.iter().map(row).collect();
    let Ok(classifier) = classify(&rows.iter().collect::<Vec<_>>()) else { return Vec::new() };
    // A test that has no condition is left out of its region, which only makes the guard weaker.
    let facts = |region: &Vec<usize>| -> Vec<Expr> {
        region.iter().filter_map(|&column| literals[column].0.literal(literals[column].1)).collect()
    };
    let mut regions: Vec<Vec<Expr>> = classifier.regions.iter().map(facts).collect();
    if regions.len() == 1 {
        return regions.remove(0);
    }
    if regions.iter().any(Vec::is_empty) {
        Vec::new()
    } else {
        vec![Expr::any(regions.into_iter().map(Expr::all))]
    }
}

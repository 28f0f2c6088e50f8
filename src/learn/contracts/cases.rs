//! Splits samples that have no common description into cases that do.

use super::describe::{Aim, BURIED, Describer, FOLDED, Scene};
use super::palette::Palette;
use super::sketch::Sketch;
use crate::ir::{BinOp, Expr, Type};

/// The cost of one more case.
const SPLIT: u32 = 40;

/// How many tests may be nested.
const NESTING: usize = 3;

/// Some of the samples, with their descriptions, cheapest first.
pub(super) struct Case {
    pub rows: Vec<usize>,
    pub sketches: Vec<Sketch>,
}

pub(super) fn cost(cases: &[Case]) -> u32 {
    cases.iter().map(|case| case.sketches[0].cost + SPLIT).sum::<u32>().saturating_sub(SPLIT)
}

/// A question that tells samples apart.
struct Test {
    /// `None` where the description of the samples that pass says it anyway, and the others need no guard.
    expr: Option<Expr>,
    answers: Vec<bool>,
}

pub(super) struct Splitter<'a> {
    pub palette: &'a Palette<'a>,
    pub scenes: &'a [Scene<'a>],
    pub aim: &'a Aim,
    /// A sketch without atoms, over all samples.
    pub start: &'a Sketch,
}

impl Splitter<'_> {
    /// Cases that together describe all samples. With `by_flags`, each boolean variable is a test in any event.
    pub fn cases(&self, by_flags: bool) -> Option<Vec<Case>> {
        let mut groups = vec![((0..self.scenes.len()).collect::<Vec<_>>(), Vec::new())];
        for test in self.flags().iter().filter(|_| by_flags) {
            groups = groups
                .iter()
                .flat_map(|(rows, guards)| divide(test, rows, guards))
                .filter(|(rows, _)| !rows.is_empty())
                .collect();
        }
        let cases = groups
            .iter()
            .map(|(rows, guards)| self.split(rows, guards, NESTING))
            .collect::<Option<Vec<_>>>()?;
        Some(cases.into_iter().flatten().collect())
    }

    fn split(&self, rows: &[usize], guards: &[Expr], nesting: usize) -> Option<Vec<Case>> {
        let whole = self.whole(rows, guards).map(|case| vec![case]);
        let poor = if self.aim.expose && nesting == NESTING { FOLDED } else { BURIED };
        if nesting == 0 || whole.as_ref().is_some_and(|cases| cost(cases) < poor) {
            return whole;
        }
        let (mut complete, mut partial) = (Vec::new(), Vec::new());
        for test in self.tests() {
            let sides = divide(&test, rows, guards);
            if sides.iter().any(|(rows, _)| rows.is_empty()) {
                continue;
            }
            let good = |(rows, guards): &(Vec<usize>, Vec<Expr>)| {
                self.whole(rows, guards).filter(|case| case.sketches[0].cost < BURIED)
            };
            match (good(&sides[0]), good(&sides[1])) {
                (Some(yes), Some(no)) => complete.push(vec![yes, no]),
                (Some(done), None) => partial.push((done.rows.len(), sides)),
                (None, Some(done)) => partial.push((done.rows.len(), sides)),
                (None, None) => partial.push((0, sides)),
            }
        }
        partial.sort_by_key(|(described, _)| std::cmp::Reverse(*described));
        let deeper = || {
            partial.iter().take(2).find_map(|(_, sides)| {
                let sides = sides.iter().map(|(rows, guards)| self.split(rows, guards, nesting - 1));
                Some(sides.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect::<Vec<_>>())
            })
        };
        let best = complete.into_iter().min_by_key(|cases| cost(cases)).or_else(deeper);
        whole.into_iter().chain(best).min_by_key(|cases| cost(cases))
    }

    /// Describes the samples at `rows` without a split. Variables that are null or aliases in all of them say so.
    fn whole(&self, rows: &[usize], guards: &[Expr]) -> Option<Case> {
        let mut sketch = self.start.select(rows);
        let mut distinct = Vec::new();
        for at in (0..sketch.terms.len()).filter(|&at| self.start.terms[at].ty.is_ref()) {
            let term = &sketch.terms[at];
            match sketch.alias(term.ty, &term.values, at) {
                Some((other, _)) if at >= self.start.inherited => {
                    sketch.heap.pure.push(Expr::binary(BinOp::Same, term.expr.clone(), other))
                }
                None if !term.values.contains(&None) => distinct.push((at, 0)),
                _ => {}
            }
        }
        distinct.sort_by_key(|(at, _)| *at < self.start.inherited);
        sketch.open = distinct;
        let unsaid: Vec<Expr> =
            guards.iter().filter(|guard| !sketch.heap.pure.contains(guard)).cloned().collect();
        sketch.heap.pure.extend(unsaid);
        let scenes: Vec<Scene> = rows.iter().map(|&row| self.scenes[row]).collect();
        let sketches = Describer::describe(self.palette, &scenes, self.aim, sketch);
        (!sketches.is_empty()).then(|| Case { rows: rows.to_vec(), sketches })
    }

    fn flags(&self) -> Vec<Test> {
        let flags = self.start.terms[self.start.inherited..].iter().filter(|term| term.ty == Type::Bool);
        flags
            .map(|term| Test {
                expr: Some(term.expr.clone()),
                answers: term.values.iter().map(|v| *v == Some(1)).collect(),
            })
            .collect()
    }

    /// Is a reference null, are two the same, is a flag set, is a field null?
    fn tests(&self) -> Vec<Test> {
        let references: Vec<_> =
            self.start.terms.iter().filter(|term| term.ty.is_ref() && !term.values.contains(&None)).collect();
        let mut tests = Vec::new();
        for term in references.iter().rev() {
            let expr = Some(Expr::binary(BinOp::Same, term.expr.clone(), Expr::Null));
            tests.push(Test { expr, answers: term.values.iter().map(|value| *value == Some(0)).collect() });
        }
        for (at, term) in references.iter().enumerate().rev() {
            for other in references[..at].iter().filter(|other| other.ty == term.ty) {
                tests.push(Test {
                    expr: None,
                    answers: term.values.iter().zip(other.values.iter()).map(|(a, b)| a == b).collect(),
                });
            }
        }
        tests.extend(self.flags());
        for term in references {
            let Type::Ref(class) = term.ty else { continue };
            for (field, _) in self.palette.theory.program.classes[class]
                .fields
                .iter_enumerated()
                .filter(|(_, f)| f.ty.is_ref())
            {
                let objects = self
                    .scenes
                    .iter()
                    .zip(term.values.iter())
                    .map(|(scene, value)| scene.heap.get((*value)?));
                let answers = objects.map(|object| Some(object?.fields[field] == 0)).collect::<Option<_>>();
                tests.extend(answers.map(|answers| Test { expr: None, answers }));
            }
        }
        tests
    }
}

/// The rows that pass a test and those that do not, each with its guards.
fn divide(test: &Test, rows: &[usize], guards: &[Expr]) -> [(Vec<usize>, Vec<Expr>); 2] {
    [true, false].map(|answer| {
        let guard = test.expr.clone().map(|expr| if answer { expr } else { expr.negated() });
        (
            rows.iter().copied().filter(|&row| test.answers[row] == answer).collect(),
            [guards, guard.as_slice()].concat(),
        )
    })
}

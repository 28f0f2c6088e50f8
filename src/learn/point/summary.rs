//! What can be read off a study.

use rustc_hash::FxHashSet;

use super::features::{Family, Reach};
use super::fit::{Missing, Piece};
use super::judge::{Judge, Label};
use super::overview::overview;
use super::simplify::Oracle;
use super::study::Study;
use super::translate::Writer;
use crate::front::Diagnostic;
use crate::ir::{Assertion, Expr};
use crate::report::{self, Matrix, MatrixRow};
use crate::tables::GraphId;

/// The most rows of the matrix that a point carries.
const SHOWN_ROWS: usize = 200;

#[derive(Clone, Debug)]
pub struct Summary {
    pub formula: Result<Assertion, Missing>,
    /// If there is a formula, its text, features, history and matrix. It has no line and is not marked proved.
    pub report: report::Invariant,
    /// The features that the formula leaves out since they have no meaning, which makes it too weak.
    pub unproved: Vec<String>,
    /// One for each meaning that does not fit the program, or differs from its rule.
    pub warnings: Vec<String>,
}

impl Summary {
    pub fn without_formula(missing: Missing, warnings: Vec<String>) -> Summary {
        Summary {
            formula: Err(missing),
            report: report::Invariant::default(),
            unproved: Vec::new(),
            warnings,
        }
    }
}

impl<'p, J: Judge<'p>> Study<'p, J> {
    /// Why there is no guess, if there is none.
    pub fn missing(&self) -> Option<&Missing> {
        self.guess.as_ref().err()
    }

    /// What is wrong with the meanings of the users' features.
    pub fn warnings(&self) -> &[String] {
        &self.fitter.meanings.warnings
    }

    /// The guess, unless there is none.
    pub fn formula(&self) -> Option<Assertion> {
        self.guess.is_ok().then(|| self.translate(&|_| false).assertion)
    }

    /// The regions within the first shape, each as facts about that shape's own terms. A feature that is no
    /// such fact is left out.
    pub fn regions(&self) -> Vec<Vec<Expr>> {
        let Some(piece) = self.guess.iter().flatten().next() else { return Vec::new() };
        let mut writer = Writer::beside(&piece.shape, &piece.catalogue, self.tables(), &self.fitter.meanings);
        let facts = |region: &Vec<usize>| region.iter().filter_map(|&feature| writer.fact(feature)).collect();
        piece.regions.iter().map(facts).collect()
    }

    /// Keeps only the first region. Returns whether there were others.
    pub fn narrow(&mut self) -> bool {
        let Some(piece) = self.guess.iter_mut().flatten().next() else { return false };
        let had_others = piece.regions.len() > 1;
        piece.regions.truncate(1);
        had_others
    }

    /// The graphs that are known to have this label.
    pub fn labelled(&self, label: Label) -> Vec<GraphId> {
        self.graphs.with(label)
    }

    /// The graphs that pass and that the guess admits.
    pub fn admitted(&mut self) -> Vec<GraphId> {
        let members = self.members(&self.graphs.with(Label::Passes)).unwrap_or_default();
        members.into_iter().map(|member| member.0).collect()
    }

    /// The formula, made short with what `oracle` knows of predicates, and how it was found.
    pub fn summary(&mut self, oracle: Oracle) -> Summary {
        let warnings = self.warnings().to_vec();
        let mut report = report::Invariant::default();
        let pieces = match &self.guess {
            Ok(pieces) => pieces,
            Err(missing) => {
                report.history.clone_from(&self.history);
                return Summary { report, ..Summary::without_formula(missing.clone(), warnings) };
            }
        };
        let mut families = Vec::new();
        for Piece { shape, catalogue, regions } in pieces {
            let has_instance = shape.heap.predicates().next().is_some();
            families.push(if has_instance { Family::Predicate } else { Family::Cells });
            families.extend(regions.iter().flatten().map(|&feature| catalogue.family(feature)));
            let names = regions.iter().flatten().map(|&feature| catalogue.name(feature, self.tables()));
            for name in [shape.name.clone()].into_iter().chain(names) {
                if !report.features.contains(&name) {
                    report.features.push(name);
                }
            }
        }
        let used = Family::ALL.into_iter().filter(|family| families.contains(family));
        report.families = used.map(|family| family.name().into()).collect();

        let translation = self.translate(oracle);
        report.text = translation.text(self.tables(), self.question.proc);
        if self.question.settings.detail {
            report.history.clone_from(&self.history);
            if let Some(last) = report.history.last_mut() {
                last.text.clone_from(&report.text);
            }
            report.matrix = self.own_matrix();
        }
        Summary { formula: Ok(translation.assertion), report, unproved: translation.unproved, warnings }
    }

    /// The distinct rows under the first shape: of the graphs that have it, and then of some that do not.
    fn own_matrix(&mut self) -> Option<Matrix> {
        let piece = self.guess.as_ref().ok()?.first()?;
        let Piece { shape, catalogue, .. } = piece;
        let all = self.graphs.ids();
        let tables = self.graphs.judge.tables_mut();
        let mut graphs = piece.graphs(tables, &all).ok()?;
        let inside = graphs.len();
        let mut outside = all;
        outside.retain(|id| graphs.binary_search_by_key(id, |graph| graph.0).is_err());
        outside.truncate(SHOWN_ROWS / 4);
        catalogue.prepare(tables, &outside).ok()?;
        graphs.extend(
            outside
                .into_iter()
                .map(|id| (id, shape.terms.iter().map(|term| term.on_path(tables, id)).collect())),
        );

        let columns = 0..catalogue.features.len();
        let mut rows = Vec::new();
        let mut seen = FxHashSet::default();
        for (at, graph) in graphs.iter().enumerate() {
            let label = self.graphs.label(graph.0);
            let values = columns.clone().map(catalogue.row(self.graphs.judge.tables(), graph));
            let row = MatrixRow::new([Some(at < inside)].into_iter().chain(values), label != Label::Fails);
            if label != Label::Silent
                && rows.len() < SHOWN_ROWS
                && seen.insert((row.values.clone(), row.passed))
            {
                rows.push(row);
            }
        }
        let names = columns.map(|feature| catalogue.name(feature, self.tables()));
        Some(Matrix { features: [shape.name.clone()].into_iter().chain(names).collect(), rows })
    }

    /// The graphs whose runs say something, and their rows under every feature.
    pub fn whole_matrix(&mut self, reach: &Reach) -> Result<(Vec<GraphId>, Matrix), Diagnostic> {
        if let Err(Missing::Rules(error)) = &self.guess {
            return Err(error.clone());
        }
        let mut ids = self.graphs.ids();
        ids.retain(|&id| self.graphs.label(id) != Label::Silent);
        let labelled: Vec<_> = ids.iter().map(|&id| (id, !self.graphs.is(id, Label::Fails))).collect();
        let shapes: Vec<_> = self.guess.iter().flatten().map(|piece| &*piece.shape).collect();
        Ok((ids, overview(self.graphs.judge.tables_mut(), &labelled, &shapes, reach)?))
    }
}

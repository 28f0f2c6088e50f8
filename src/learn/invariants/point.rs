//! What the learner gives for one point.

use std::fmt;

use super::regions::LEVELS;
use super::study::{Label, Study};
use super::{Context, Oracle};
use crate::front::Diagnostic;
use crate::ir;
use crate::report::{self, Inseparable, Matrix, MatrixRow, State};
use crate::rules::RelationId;
use crate::rules::Table;
use crate::tables::{Catalogue, Family, GraphId, Reach};

/// The most rows of the matrix that a point carries.
const SHOWN_ROWS: usize = 200;

/// Why a point has no invariant.
#[derive(Clone, Debug)]
pub enum Missing {
    /// No passing test gets there.
    Unreached,
    /// The postcondition needs the value that this parameter had at entry, and the body overwrites it.
    EntryValue(String),
    /// No feature cuts a state that a test reached from one that fails.
    Inseparable(Box<Inseparable>),
    /// No few shapes describe the states that tests reach, of which this is one.
    NoShape(State),
    /// A rule file reached a limit.
    Rules(Diagnostic),
    /// The search used up its work or its time.
    Limit,
}

impl From<Diagnostic> for Missing {
    fn from(error: Diagnostic) -> Missing {
        Missing::Rules(error)
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Missing::Unreached => write!(f, "no passing test reaches this point"),
            Missing::EntryValue(name) => {
                write!(f, "the postcondition needs the value that `{name}` had at entry")
            }
            Missing::Inseparable(_) => write!(f, "no feature tells a passing state from a failing one"),
            Missing::NoShape(state) => write!(f, "no predicate describes the state where {state}"),
            Missing::Rules(error) => error.fmt(f),
            Missing::Limit => write!(f, "the search for an invariant reached its limit"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Point {
    pub invariant: Result<ir::Invariant, Missing>,
    /// The line, and if there is an invariant its text, features, history and matrix. It is not marked proved.
    pub report: report::Invariant,
    /// The features of each region. The first is its shape.
    pub regions: Vec<Vec<(Family, String)>>,
    /// The features that the invariant leaves out since they have no meaning, which makes it too weak.
    pub unproved: Vec<String>,
    /// One for each meaning that does not fit the program, or differs from its rule.
    pub warnings: Vec<String>,
}

/// The graphs of one learning point, as tables and as a matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The name of the entry, after that of its class.
    pub method: String,
    /// The line of the statement that follows the point, or that precedes it if `after` is set.
    pub line: u32,
    /// Whether the point comes after the statement on `line`.
    pub after: bool,
    /// The relations that were asked for, and `label`, which says of each graph how its run ends.
    pub tables: Vec<Table>,
    /// Every feature, with a row for each row of `label`.
    pub matrix: Matrix,
    /// What is doubtful in the program or the rules, such as a meaning that differs from its rule.
    pub warnings: Vec<String>,
}

impl Study<'_> {
    pub(super) fn point(&mut self, context: &Context, oracle: Oracle) -> Point {
        let mut point = Point {
            invariant: Err(Missing::Unreached),
            report: report::Invariant {
                line: self.place.line,
                after: self.place.after,
                ..report::Invariant::default()
            },
            regions: Vec::new(),
            unproved: Vec::new(),
            warnings: self.meanings.warnings.clone(),
        };
        if let Err(missing) = &self.guess {
            return Point { invariant: Err(missing.clone()), ..point };
        }
        for piece in self.guess.iter().flatten() {
            let named = |&feature: &usize| {
                (piece.catalogue.family(feature), piece.catalogue.name(feature, &self.tables))
            };
            point
                .regions
                .extend(piece.regions.iter().map(|region| [0].iter().chain(region).map(named).collect()));
        }
        for (_, name) in point.regions.iter().flatten() {
            point.report.features.extend((!point.report.features.contains(name)).then(|| name.clone()));
        }
        let is_used = |family: &Family| point.regions.iter().flatten().any(|feature| feature.0 == *family);
        point.report.families =
            Family::ALL.into_iter().filter(is_used).map(|family| family.name().into()).collect();
        let translation = self.translate(context, oracle);
        point.report.text = translation.text(context);
        if context.settings.detail {
            point.report.history = self.history.clone();
            point
                .report
                .history
                .iter_mut()
                .rev()
                .take(1)
                .for_each(|last| last.text = point.report.text.clone());
            point.report.matrix = self.own_matrix(context);
        }
        let invariant = Ok(ir::Invariant { before: self.place.before, assertion: translation.assertion });
        Point { invariant, unproved: translation.unproved, ..point }
    }

    /// The distinct rows under the first shape: of the graphs that have it, and then of the others.
    fn own_matrix(&mut self, context: &Context) -> Option<Matrix> {
        let (catalogue, all) = (self.guess.as_ref().ok()?.first()?.catalogue.clone(), self.tables.ids());
        let inside = self.tables.with_shape(&catalogue.parts, &all);
        let outside = all.iter().filter(|id| !inside.contains(id)).take(SHOWN_ROWS / 4);
        let mut matrix = self
            .matrix(context, &catalogue, &inside.iter().chain(outside).copied().collect::<Vec<_>>())
            .ok()?
            .1;
        let mut seen = rustc_hash::FxHashSet::default();
        matrix.rows.retain(|row| seen.len() < SHOWN_ROWS && seen.insert((row.values.clone(), row.passed)));
        Some(matrix)
    }

    /// The graphs whose runs say something, and their rows.
    fn matrix(
        &mut self,
        context: &Context,
        catalogue: &Catalogue,
        ids: &[GraphId],
    ) -> Result<(Vec<GraphId>, Matrix), Diagnostic> {
        let ids: Vec<GraphId> =
            ids.iter().copied().filter(|&id| self.label(context, id) != Label::Silent).collect();
        catalogue.prepare(&mut self.tables, &ids)?;
        let columns = 0..catalogue.features.len();
        let row = |&id| {
            MatrixRow::new(
                columns.clone().map(catalogue.row(&self.tables, id)),
                self.labels[id] != Label::Fails,
            )
        };
        let rows = ids.iter().map(row).collect();
        Ok((
            ids,
            Matrix { features: columns.map(|feature| catalogue.name(feature, &self.tables)).collect(), rows },
        ))
    }

    pub(super) fn survey(
        &mut self,
        context: &Context,
        relations: &[RelationId],
    ) -> Result<Survey, Diagnostic> {
        if let Err(Missing::Rules(error)) = &self.guess {
            return Err(error.clone());
        }
        let (depth, constants) = (context.settings.depth, context.constants.clone());
        let reach = Reach { depth, constants, ..self.reach(context, LEVELS - 1) };
        let shapes: Vec<_> = self.guess.iter().flatten().map(|piece| piece.catalogue.parts.clone()).collect();
        let catalogue = Catalogue::whole(&shapes, &mut self.tables, &reach)?;
        let (ids, matrix) = self.matrix(context, &catalogue, &self.tables.ids())?;
        let mut tables = self.tables.tables(relations, depth)?;
        tables.push(Table::of_labels(
            ids.iter().zip(&matrix.rows).map(|(id, row)| (id.raw().into(), row.passed)),
        ));
        let procedure = &context.program.procedures[context.entry];
        let class = procedure.class.map(|class| format!("{}.", context.program.classes[class].name));
        Ok(Survey {
            method: class.unwrap_or_default() + &procedure.name,
            line: self.place.line,
            after: self.place.after,
            tables,
            matrix,
            warnings: self.meanings.warnings.clone(),
        })
    }
}

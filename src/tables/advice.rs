//! The tables that tell the learner what is worth trying. Each is derived when it is first asked for.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::load::Derived;
use super::store::{GraphId, Tables};
use crate::facts::{Cells, TermId, cell};
use crate::front;
use crate::ir::{Assertion, Decl, Expr, Type};
use crate::rules::{Declared, RelationId, Sort};
use crate::run::Value;

/// The most choices of variables for which one of the user's features is kept.
const MAX_TUPLES: usize = 256;
/// For how many of them its meaning is tested before anything is learned.
const TESTED_TUPLES: usize = 16;

/// A test that may split a contract into cases.
pub struct Guard {
    /// A condition over two logical variables, which stand for `terms`.
    pub test: Expr,
    pub terms: [TermId; 2],
    pub true_in: BTreeSet<GraphId>,
}

/// One of the user's features, for one choice of variables.
pub struct Holding {
    pub relation: RelationId,
    pub terms: Vec<TermId>,
    /// Its first logical variables stand for `terms`. The next is the value, if the feature is a number.
    pub meaning: Option<Assertion>,
    pub is_number: bool,
    /// The graphs in which it holds, each with its least value, or with 1 if it is no number.
    pub values: BTreeMap<GraphId, Value>,
}

/// A value in a row.
#[derive(Clone, Copy)]
pub(super) enum Entry<'d> {
    Term(TermId),
    Name(&'d str),
    Number(Value),
}

/// For a graph and a cell, the cells behind it along each field, with their distances.
type WaysBack = FxHashMap<(GraphId, Value), BTreeMap<String, Vec<(Value, Value)>>>;

/// The advice about some graphs of one point.
pub struct Advice<'t> {
    pub tables: &'t Tables<'t>,
    pub(super) graphs: Vec<GraphId>,
    landmarks: OnceCell<Vec<TermId>>,
    segments: OnceCell<FxHashMap<(GraphId, Value), Cells>>,
    ways_back: OnceCell<WaysBack>,
    guards: OnceCell<Vec<Guard>>,
    features: OnceCell<Vec<Holding>>,
    warnings: RefCell<BTreeSet<String>>,
}

impl<'t> Advice<'t> {
    pub fn new(tables: &'t Tables<'t>, graphs: Vec<GraphId>) -> Self {
        Advice {
            tables,
            graphs,
            landmarks: OnceCell::new(),
            segments: OnceCell::new(),
            ways_back: OnceCell::new(),
            guards: OnceCell::new(),
            features: OnceCell::new(),
            warnings: RefCell::default(),
        }
    }

    /// The terms that the table `landmark` has in some graph.
    pub fn landmarks(&self) -> &[TermId] {
        self.landmarks.get_or_init(|| {
            let mut found = BTreeSet::new();
            self.read_named("landmark", &[Sort::Var], |_, row| {
                if let [Entry::Term(term)] = *row {
                    found.insert(term);
                }
            });
            found.into_iter().filter(|&term| self.tables.vocabulary.terms[term].ty.is_ref()).collect()
        })
    }

    /// Whether the table `segment` lets an instance at `root` end at `end`.
    pub fn has_segment(&self, graph: GraphId, root: Value, end: Value) -> bool {
        let segments = self.segments.get_or_init(|| {
            let mut found: FxHashMap<_, Cells> = FxHashMap::default();
            self.read_named("segment", &[Sort::Cell, Sort::Cell], |graph, row| {
                if let [Entry::Number(root), Entry::Number(end)] = *row {
                    *found.entry((graph, root)).or_default() |= cell(end);
                }
            });
            found
        });
        segments.get(&(graph, root)).is_some_and(|ends| ends & cell(end) != 0)
    }

    /// The cells that the table `way_back` has behind `from` along `field`, nearest first.
    pub fn way_back(&self, graph: GraphId, from: Value, field: &str) -> impl Iterator<Item = Value> {
        let ways = self.ways_back.get_or_init(|| {
            let mut found = WaysBack::default();
            self.read_named("way_back", &[Sort::Cell, Sort::Name, Sort::Cell, Sort::Number], |graph, row| {
                if let [Entry::Number(from), Entry::Name(field), Entry::Number(to), Entry::Number(steps)] =
                    *row
                {
                    found
                        .entry((graph, from))
                        .or_default()
                        .entry(field.into())
                        .or_default()
                        .push((steps, to));
                }
            });
            found.values_mut().flat_map(BTreeMap::values_mut).for_each(|way| way.sort_unstable());
            found
        });
        let way = ways.get(&(graph, from)).and_then(|fields| fields.get(field));
        way.into_iter().flatten().map(|&(_, cell)| cell)
    }

    /// The tests that the table `guard` has in some graph.
    pub fn guards(&self) -> &[Guard] {
        self.guards.get_or_init(|| {
            let mut found: BTreeMap<String, BTreeMap<[TermId; 2], BTreeSet<GraphId>>> = BTreeMap::new();
            self.read_named("guard", &[Sort::Name, Sort::Var, Sort::Var], |graph, row| {
                if let [Entry::Name(text), Entry::Term(a), Entry::Term(b)] = *row {
                    found.entry(text.into()).or_default().entry([a, b]).or_default().insert(graph);
                }
            });
            let mut guards = Vec::new();
            for (text, columns) in found {
                let mut tests = BTreeMap::new();
                for (terms, true_in) in columns {
                    let types = terms.map(|term| self.tables.vocabulary.terms[term].ty);
                    if let Some(test) = tests.entry(types).or_insert_with(|| self.condition(&text, types)) {
                        guards.push(Guard { test: test.clone(), terms, true_in });
                    }
                }
            }
            guards
        })
    }

    /// The user's features, for each choice of distinct variables for which they hold in some graph.
    pub fn features(&self) -> &[Holding] {
        self.features.get_or_init(|| {
            let mut features = Vec::new();
            for declared in &self.tables.rules.features {
                let mut columns: BTreeMap<Vec<TermId>, BTreeMap<GraphId, Value>> = BTreeMap::new();
                self.read(&[declared.relation], |_, graph, row| {
                    let (terms, value) = tuple_of(row);
                    let is_distinct = (1..terms.len()).all(|at| !terms[..at].contains(&terms[at]));
                    if is_distinct && !terms.iter().any(|&term| self.tables.vocabulary.is_outer(term)) {
                        columns.entry(terms).or_default().entry(graph).or_insert(value);
                    }
                });
                // Where there are too many, those with the longest paths give way.
                let mut columns = Vec::from_iter(columns);
                columns.sort_by_key(|(terms, _)| terms.iter().max().copied());
                let first = features.len();
                for (terms, values) in columns.into_iter().take(MAX_TUPLES) {
                    let types: Vec<Type> =
                        terms.iter().map(|&term| self.tables.vocabulary.terms[term].ty).collect();
                    let meaning = declared.typed(self.tables.program, &types).and_then(Result::ok);
                    let is_number = declared.value.is_some();
                    features.push(Holding { relation: declared.relation, terms, meaning, is_number, values });
                }
                if features[first..].iter().take(TESTED_TUPLES).any(|it| self.differs(declared, it)) {
                    features.truncate(first);
                }
            }
            features
        })
    }

    /// Notes that a feature's rule and its meaning differ in a graph.
    pub fn warn_of_difference(&self, feature: &Holding, graph: GraphId) {
        let rules = self.tables.rules;
        let Some(declared) = rules.features.iter().find(|it| it.relation == feature.relation) else { return };
        self.warn(declared.difference(self.tables, &feature.terms, graph));
    }

    /// Tests a feature's meaning against its table, and warns if they differ.
    fn differs(&self, declared: &Declared, feature: &Holding) -> bool {
        let Some(meaning) = &feature.meaning else { return false };
        for &graph in &self.graphs {
            let derived = feature.values.get(&graph).copied();
            if declared.disagrees(&meaning.formula, (self.tables, graph), &feature.terms, derived) {
                self.warn_of_difference(feature, graph);
                return true;
            }
        }
        false
    }

    /// What is wrong with the user's features, and with the rules that have been asked so far.
    pub fn warnings(&self) -> BTreeSet<String> {
        // The user's features are tested even where the learner had no need of them.
        self.features();
        self.warnings.borrow().clone()
    }

    pub(super) fn warn(&self, warning: String) {
        self.warnings.borrow_mut().insert(warning);
    }

    /// The text of a guard as a condition on two values of these types.
    fn condition(&self, text: &str, [x, y]: [Type; 2]) -> Option<Expr> {
        let decls = vec![Decl::new("x", x), Decl::new("y", y)];
        let cause = match front::formula(self.tables.program, decls.into(), text) {
            Ok(Assertion { logicals, formula }) => match &formula.cases[..] {
                [case] if case.atoms.is_empty() && logicals.len() == 2 => {
                    return Some(Expr::all(case.pure.clone()));
                }
                _ => "it is no condition on `x` and `y` alone".into(),
            },
            Err(cause) => cause,
        };
        self.warn(format!("the guard `{text}` is not used: {cause}"));
        None
    }

    /// Visits the rows of each relation that has this name, and these columns after the graph.
    fn read_named(&self, name: &str, sorts: &[Sort], mut visit: impl FnMut(GraphId, &[Entry])) {
        self.read_together(&[(name, sorts.to_vec())], |_, graph, row| visit(graph, row));
    }

    /// The same for several names, in one run of the rules.
    pub(super) fn read_together<'n>(
        &self,
        tables: &[(&'n str, Vec<Sort>)],
        mut visit: impl FnMut(&'n str, GraphId, &[Entry]),
    ) {
        let mut names = BTreeMap::new();
        for (name, sorts) in tables {
            let relations = self.tables.rules.find_all(name, &[&[Sort::Graph], &sorts[..]].concat());
            names.extend(relations.into_iter().map(|relation| (relation, *name)));
        }
        let relations: Vec<RelationId> = names.keys().copied().collect();
        self.read(&relations, |relation, graph, row| visit(names[&relation], graph, row));
    }

    /// Runs the rules, and visits the rows of `relations` without their graph.
    fn read(&self, relations: &[RelationId], mut visit: impl FnMut(RelationId, GraphId, &[Entry])) {
        for batch in self.graphs.chunks(self.tables.batch_size(relations, usize::MAX)) {
            match self.tables.run_rules(relations, usize::MAX, batch) {
                Ok(runs) => runs.iter().for_each(|run| self.visit_rows(run, &mut visit)),
                Err(error) => return self.warn(error.to_string()),
            }
        }
    }

    fn visit_rows(&self, run: &Derived, visit: &mut impl FnMut(RelationId, GraphId, &[Entry])) {
        let Derived { relations, database, terms } = run;
        let entry = |(sort, &value): (&Sort, &Value)| match sort {
            Sort::Var => terms.get(&value).copied().map(Entry::Term),
            Sort::Name => Some(Entry::Name(database.symbols.name(value))),
            Sort::Graph | Sort::Cell | Sort::Number => Some(Entry::Number(value)),
        };
        for &relation in relations {
            let sorts = &self.tables.rules.relations[relation].sorts;
            for row in database.rows(relation) {
                let entries: Option<smallvec::SmallVec<[Entry; 5]>> =
                    sorts.iter().zip(row).skip(1).map(entry).collect();
                if let (Some(entries), Ok(graph)) = (entries, u32::try_from(row[0])) {
                    visit(relation, GraphId::from_raw(graph), &entries);
                }
            }
        }
    }
}

/// The variables of a feature's row, and its value.
fn tuple_of(row: &[Entry]) -> (Vec<TermId>, Value) {
    let (mut terms, mut value) = (Vec::new(), 1);
    for entry in row {
        match *entry {
            Entry::Term(term) => terms.push(term),
            Entry::Number(number) => value = number,
            Entry::Name(_) => {}
        }
    }
    (terms, value)
}

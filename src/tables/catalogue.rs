//! The columns of a matrix, and their values in a graph.

use std::rc::Rc;

use smallvec::smallvec;

use super::octagon::{Comparison, Slack, comparisons, offsets};
use super::store::Tuple;
use super::{GraphId, Part, PartKind, Tables};
use crate::facts::{Source, TermId};
use crate::front::Diagnostic;
use crate::ir::{Expr, Type};
use crate::rules::RelationId;
use crate::rules::RuleSet;
use crate::run::{Arg, Instance, Interval};

/// The most quantities that are compared with each other, and the most columns of one declared feature.
const MAX_NUMBERS: usize = 24;
const MAX_TUPLES: usize = 64;

/// Where a feature comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Family {
    Null,
    Alias,
    /// Disjointness of what two variables reach.
    Separation,
    /// A comparison of variables.
    Octagon,
    /// Separate cells, with no predicate among them.
    Cells,
    /// Separate instances of the program's predicates, and perhaps cells.
    Predicate,
    /// A comparison with a predicate's parameter in it.
    Parameter,
    /// Declared in a rule file.
    Rule,
}

impl Family {
    pub const ALL: [Family; 8] = {
        use Family::*;
        [Null, Alias, Separation, Octagon, Cells, Predicate, Parameter, Rule]
    };

    /// Its name in results.
    pub fn name(self) -> &'static str {
        match self {
            Family::Null => "null",
            Family::Alias => "alias",
            Family::Separation => "separation",
            Family::Octagon => "octagon",
            Family::Cells => "cells",
            Family::Predicate => "predicate",
            Family::Parameter => "parameter",
            Family::Rule => "rule",
        }
    }
}

/// A quantity.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Term(TermId),
    /// A term over the roots, such as `n + m`, with its text.
    Formula(Expr, String),
    /// The value of a declared feature.
    Rule(Tuple),
    /// A parameter, by its position, of the part with this index.
    Param(usize, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Feature {
    /// The parts with these indices hold of separate cells.
    Shape(Vec<usize>),
    /// Whether a tuple is in its relation is as the flag says.
    Tuple(Family, Tuple, bool),
    Compare(Comparison),
}

/// How far the features go.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    /// The most fields that a term reads.
    pub depth: usize,
    pub constants: Vec<i64>,
    /// Quantities besides the terms.
    pub formulas: Vec<(Expr, String)>,
    /// Whether there are features that no formula expresses.
    pub unproved: bool,
}

#[derive(Clone, Debug)]
pub struct Catalogue {
    pub parts: Vec<Part>,
    pub numbers: Vec<Number>,
    /// The type and the slack of each number.
    pub quantities: Vec<(Type, Slack)>,
    pub features: Vec<Feature>,
    relations: Vec<RelationId>,
    depth: usize,
}

impl Catalogue {
    /// The features that can stand beside one shape in a formula. The shape itself is the first.
    pub fn under(
        shape: &[Part],
        tables: &mut Tables,
        ids: &[GraphId],
        reach: &Reach,
    ) -> Result<Self, Diagnostic> {
        let is_cell = |term| shape.iter().any(|part| part.root == term && part.pred().is_none());
        let is_named = |&term: &TermId| match tables.vocabulary.terms[term].source {
            Source::Root(_) => true,
            Source::Field(parent, _) => is_cell(parent),
        };
        let terms: Vec<TermId> = tables.vocabulary.within(reach.depth).filter(is_named).collect();
        Catalogue::new(shape.to_vec(), vec![(0..shape.len()).collect()], &terms, tables, ids, reach)
    }

    /// Every feature: each part that holds in some graph, each pair of those at roots, and `shapes`.
    pub fn whole(shapes: &[Vec<Part>], tables: &mut Tables, reach: &Reach) -> Result<Self, Diagnostic> {
        let (mut parts, ids) = (tables.parts(reach.depth), tables.ids());
        tables.prepare(&parts, &ids);
        parts.retain(|part| ids.iter().any(|&id| tables.instance(part, id).is_some()));
        for part in shapes.iter().flatten() {
            parts.extend((!parts.contains(part)).then(|| part.clone()));
        }
        let is_plain =
            |at: &usize| parts[*at].terms().iter().all(|&term| tables.vocabulary.terms[term].depth == 0);
        let plain = (0..parts.len()).filter(is_plain);
        let pairs = plain.clone().flat_map(|a| plain.clone().map(move |b| vec![a, b]));
        let pairs = pairs.filter(|pair| parts[pair[0]].root < parts[pair[1]].root);
        let mut lists: Vec<Vec<usize>> = (0..parts.len()).map(|at| vec![at]).chain(pairs).collect();
        for shape in shapes.iter().filter(|shape| shape.len() > 2) {
            lists
                .push(shape.iter().filter_map(|part| parts.iter().position(|known| known == part)).collect());
        }
        let terms: Vec<TermId> = tables.vocabulary.within(reach.depth).collect();
        Catalogue::new(parts, lists, &terms, tables, &ids, reach)
    }

    fn new(
        parts: Vec<Part>,
        shapes: Vec<Vec<usize>>,
        terms: &[TermId],
        tables: &mut Tables,
        ids: &[GraphId],
        reach: &Reach,
    ) -> Result<Catalogue, Diagnostic> {
        let mut catalogue = Catalogue {
            parts,
            numbers: Vec::new(),
            quantities: Vec::new(),
            features: shapes.into_iter().map(Feature::Shape).collect(),
            relations: relations(tables.rules, reach.unproved),
            depth: reach.depth,
        };
        catalogue.prepare(tables, ids)?;
        catalogue.add_references(tables, terms, reach.unproved);
        let scalars = terms.iter().filter(|&&term| !tables.vocabulary.terms[term].ty.is_ref());
        catalogue.numbers.extend(scalars.map(|&term| Number::Term(term)));
        catalogue
            .numbers
            .extend(reach.formulas.iter().map(|(expr, text)| Number::Formula(expr.clone(), text.clone())));
        let declared = catalogue.add_declared(tables, ids, terms);
        catalogue.add_parameters(tables);
        catalogue.add_comparisons(tables, ids, &reach.constants);
        catalogue.features.extend(declared);
        Ok(catalogue)
    }

    /// Runs the rules that [`Catalogue::row`] needs for these graphs.
    pub fn prepare(&self, tables: &mut Tables, ids: &[GraphId]) -> Result<(), Diagnostic> {
        tables.prepare(&self.parts, ids);
        tables.derive(&self.relations, self.depth, ids)
    }

    fn add_references(&mut self, tables: &Tables, terms: &[TermId], separation: bool) {
        let ty = |term: TermId| tables.vocabulary.terms[term].ty;
        let references: Vec<TermId> = terms.iter().copied().filter(|&term| ty(term).is_ref()).collect();
        let mut add = |family, name, terms, values: &[bool]| {
            let Some(relation) = tables.rules.find(name) else { return };
            let tuple: Tuple = (relation, terms);
            self.features.extend(values.iter().map(|&value| Feature::Tuple(family, tuple.clone(), value)));
        };
        references.iter().for_each(|&term| add(Family::Null, "is_null", smallvec![term], &[true, false]));
        for (a, b) in
            references.iter().flat_map(|&a| references.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
        {
            if ty(a) == ty(b) {
                add(Family::Alias, "alias", smallvec![a, b], &[true, false]);
            }
            if separation {
                add(Family::Separation, "separate", smallvec![a, b], &[true]);
            }
        }
    }

    /// Adds the numeric features of rule files, and gives the others.
    fn add_declared(&mut self, tables: &Tables, ids: &[GraphId], terms: &[TermId]) -> Vec<Feature> {
        let mut features = Vec::new();
        for declared in
            tables.rules.features.iter().filter(|declared| self.relations.contains(&declared.relation))
        {
            let is_usable = |tuple: &&Tuple| {
                tuple
                    .1
                    .iter()
                    .enumerate()
                    .all(|(at, term)| terms.contains(term) && !tuple.1[..at].contains(term))
            };
            let tuples =
                tables.tuples(declared.relation, ids).into_iter().filter(is_usable).take(MAX_TUPLES).cloned();
            match declared.value {
                Some(_) => self.numbers.extend(tuples.take(MAX_NUMBERS / 3).map(Number::Rule)),
                None => features.extend(tuples.map(|tuple| Feature::Tuple(Family::Rule, tuple, true))),
            }
        }
        features
    }

    fn add_parameters(&mut self, tables: &Tables) {
        for (at, pred) in self.parts.iter().enumerate().filter_map(|(at, part)| Some((at, part.pred()?))) {
            let params = tables.program.predicates[pred].params().iter().enumerate();
            self.numbers.extend(
                params.filter(|(_, decl)| !decl.ty.is_ref()).map(|(param, _)| Number::Param(at, param)),
            );
        }
    }

    fn add_comparisons(&mut self, tables: &Tables, ids: &[GraphId], constants: &[i64]) {
        // Where there are too many, those that read the most fields give way.
        let depth = |number: &Number| {
            self.terms_of(number).iter().map(|&term| tables.vocabulary.terms[term].depth).max()
        };
        let mut order: Vec<usize> = (0..self.numbers.len()).collect();
        order.sort_by_key(|&at| depth(&self.numbers[at]));
        order.truncate(MAX_NUMBERS);
        order.sort_unstable();
        self.numbers = order.into_iter().map(|at| self.numbers[at].clone()).collect();
        self.quantities = self.numbers.iter().map(|number| self.quantity(number, tables, ids)).collect();
        let is_pair = |a: usize, b: usize| match (&self.numbers[a], &self.numbers[b]) {
            (Number::Param(a, _), Number::Param(b, _)) => {
                a == b || self.parts[*a].root != self.parts[*b].root
            }
            _ => true,
        };
        self.features
            .extend(comparisons(&self.quantities, constants, is_pair).into_iter().map(Feature::Compare));
    }

    fn quantity(&self, number: &Number, tables: &Tables, ids: &[GraphId]) -> (Type, Slack) {
        let mut slack = Slack::default();
        let ty = match *number {
            Number::Term(term) => tables.vocabulary.terms[term].ty,
            Number::Param(at, param) => {
                for instance in ids.iter().filter_map(|&id| tables.instance(&self.parts[at], id)) {
                    slack.at_most |= matches!(instance.args[param], Arg::AtMost(_) | Arg::Between(..));
                    slack.at_least |= matches!(instance.args[param], Arg::AtLeast(_) | Arg::Between(..));
                }
                self.parts[at]
                    .pred()
                    .map_or(Type::Int, |pred| tables.program.predicates[pred].params()[param].ty)
            }
            Number::Formula(..) | Number::Rule(_) => Type::Int,
        };
        (ty, slack)
    }

    fn terms_of(&self, number: &Number) -> Vec<TermId> {
        match number {
            Number::Term(term) => vec![*term],
            Number::Formula(..) => Vec::new(),
            Number::Rule(tuple) => tuple.1.to_vec(),
            Number::Param(at, _) => self.parts[*at].terms(),
        }
    }

    /// The terms that a feature speaks of.
    pub fn terms(&self, feature: usize) -> Vec<TermId> {
        match &self.features[feature] {
            Feature::Shape(parts) => parts.iter().flat_map(|&at| self.parts[at].terms()).collect(),
            Feature::Tuple(_, tuple, _) => tuple.1.to_vec(),
            Feature::Compare(comparison) => {
                comparison.terms().flat_map(|(at, _)| self.terms_of(&self.numbers[at])).collect()
            }
        }
    }

    /// Adds an equation for each two numbers that keep one distance in all these graphs, such as `a == n + 7`.
    pub fn add_offsets(&mut self, tables: &Tables, ids: &[GraphId], constants: &[i64]) {
        let rows: Vec<_> =
            ids.iter().map(|&id| self.ranges(tables, id, &self.instances(tables, id))).collect();
        self.features.extend(offsets(&self.quantities, constants, &rows).into_iter().map(Feature::Compare));
    }

    fn instances(&self, tables: &Tables, id: GraphId) -> Vec<Option<Rc<Instance>>> {
        self.parts.iter().map(|part| tables.instance(part, id)).collect()
    }

    /// The values that each number can have in a graph, in which the parts have these instances.
    fn ranges(
        &self,
        tables: &Tables,
        id: GraphId,
        instances: &[Option<Rc<Instance>>],
    ) -> Vec<Option<Interval>> {
        let range = |number: &Number| match number {
            Number::Term(term) => tables.value(id, *term).map(Interval::point),
            Number::Formula(expr, _) => {
                expr.evaluate(&|root| tables.value(id, tables.vocabulary.find(root)?)).map(Interval::point)
            }
            Number::Rule(tuple) => tables.tuple(tuple, id).map(Interval::point),
            Number::Param(at, param) => instances[*at].as_ref().map(|instance| instance.args[*param].range()),
        };
        self.numbers.iter().map(range).collect()
    }

    /// The value of a feature, given by its index, in a prepared graph. It has none where it does not apply.
    pub fn row<'a>(&'a self, tables: &'a Tables, id: GraphId) -> impl Fn(usize) -> Option<bool> + 'a {
        let instances = self.instances(tables, id);
        let ranges = self.ranges(tables, id, &instances);
        let applies = move |terms: &[TermId]| terms.iter().all(|&term| tables.value(id, term).is_some());
        move |feature| match &self.features[feature] {
            Feature::Shape(parts) => applies(&self.terms(feature))
                .then(|| Tables::joint_size(parts.iter().map(|&at| instances[at].as_deref())).is_some()),
            Feature::Tuple(_, tuple, value) => {
                applies(&tuple.1).then(|| tables.tuple(tuple, id).is_some() == *value)
            }
            Feature::Compare(comparison) => comparison.holds(&ranges),
        }
    }

    pub fn family(&self, feature: usize) -> Family {
        match &self.features[feature] {
            Feature::Shape(parts) if parts.iter().any(|&at| self.parts[at].pred().is_some()) => {
                Family::Predicate
            }
            Feature::Shape(_) => Family::Cells,
            Feature::Tuple(family, ..) => *family,
            Feature::Compare(comparison) => {
                let families = comparison.terms().map(|(at, _)| match self.numbers[at] {
                    Number::Term(_) | Number::Formula(..) => Family::Octagon,
                    Number::Param(..) => Family::Parameter,
                    Number::Rule(_) => Family::Rule,
                });
                families.max().unwrap_or(Family::Octagon)
            }
        }
    }

    pub fn name(&self, feature: usize, tables: &Tables) -> String {
        let term = |id: TermId| tables.vocabulary.terms[id].name.clone();
        let part = |at: usize| self.parts[at].name(tables.program, &tables.vocabulary);
        let tuple = |tuple: &Tuple| {
            let terms: Vec<String> = tuple.1.iter().map(|&id| term(id)).collect();
            format!("{}({})", tables.rules.relations[tuple.0].name, terms.join(", "))
        };
        match &self.features[feature] {
            Feature::Shape(parts) if parts.is_empty() => "emp".into(),
            Feature::Shape(parts) => parts.iter().map(|&at| part(at)).collect::<Vec<_>>().join(" ** "),
            Feature::Tuple(Family::Null | Family::Alias, (_, terms), same) => {
                let other = terms.get(1).map_or("null".into(), |&id| term(id));
                format!("{} {} {other}", term(terms[0]), if *same { "==" } else { "!=" })
            }
            Feature::Tuple(_, own, _) => tuple(own),
            Feature::Compare(comparison) => comparison.name(|at| match &self.numbers[at] {
                Number::Term(id) => term(*id),
                Number::Formula(_, text) => format!("({text})"),
                Number::Rule(own) => tuple(own),
                Number::Param(at, param) => match &self.parts[*at].kind {
                    PartKind::Instance { pred, .. } => {
                        format!("{}.{}", part(*at), tables.program.predicates[*pred].params()[*param].name)
                    }
                    PartKind::Cell { .. } => part(*at),
                },
            }),
        }
    }
}

/// The relations that columns come from: those that formulas express, then if wanted the others.
pub(super) fn relations(rules: &RuleSet, unproved: bool) -> Vec<RelationId> {
    let declared = |meant: bool| {
        rules
            .features
            .iter()
            .filter(move |feature| feature.meaning.is_some() == meant)
            .map(|feature| feature.relation)
    };
    let others = rules.find("separate").into_iter().chain(declared(false)).filter(|_| unproved);
    ["is_null", "alias"]
        .into_iter()
        .filter_map(|name| rules.find(name))
        .chain(declared(true))
        .chain(others)
        .collect()
}

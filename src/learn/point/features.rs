//! The columns of a matrix: features of some terms, and their values in a graph.

use smallvec::smallvec;

use super::shape::{Term, Values};
use crate::facts::TermId;
use crate::front::Diagnostic;
use crate::ir::{Collection, Element, Expr, Type, words};
use crate::rules::RelationId;
use crate::tables::{Comparison, Forms, GraphId, Interval, Slack, Tables, Tuple, featured, offsets, splits};

/// The most columns of one declared feature, and the most quantities of one that has a value.
const MAX_TUPLES: usize = 64;
const MAX_VALUES: usize = 8;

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
    /// By its index among the catalogue's terms.
    Term(usize),
    /// The size of the term with this index, which is a collection.
    Size(usize, Collection),
    /// A term over the variables, such as `n + m`, with its text.
    Formula(Expr, String),
    /// The value of a declared feature.
    Rule(Tuple),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Feature {
    /// Whether a reference is another, or null if there is no other, is as the flag says.
    Same(usize, Option<usize>, bool),
    /// No element of the term with this index is null.
    LacksNull(usize, Collection),
    /// A tuple is in its relation.
    Holds(Family, Tuple),
    Compare(Comparison),
}

/// How far the features go.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    /// The most fields that a term reads.
    pub depth: usize,
    pub forms: Forms,
    pub constants: Vec<i64>,
    /// Quantities besides the terms.
    pub formulas: Vec<(Expr, String)>,
    /// Whether there are features that no formula expresses.
    pub unproved: bool,
}

#[derive(Clone, Debug)]
pub struct Catalogue {
    pub terms: Vec<Term>,
    pub numbers: Vec<Number>,
    /// The type and the slack of each number.
    pub quantities: Vec<(Type, Slack)>,
    pub features: Vec<Feature>,
    relations: Vec<RelationId>,
    /// The relations `is_null` and `alias`, unless their rules are left out.
    is_null: Option<RelationId>,
    alias: Option<RelationId>,
    /// The most fields that are read by a term which the rules are asked about.
    depth: usize,
}

impl Catalogue {
    /// The features of `terms`, which have these values in some graphs. The classifier takes the earlier of two
    /// that do equally well, so the order is that of what a person would rather read.
    pub fn new(
        terms: &[Term],
        graphs: &[(GraphId, Values)],
        tables: &mut Tables,
        reach: &Reach,
    ) -> Result<Catalogue, Diagnostic> {
        let near: Vec<usize> = (0..terms.len()).filter(|&at| terms[at].depth <= reach.depth).collect();
        let paths: Vec<TermId> = near.iter().filter_map(|&at| terms[at].path).collect();
        let mut catalogue = Catalogue {
            terms: terms.to_vec(),
            numbers: Vec::new(),
            quantities: Vec::new(),
            features: Vec::new(),
            relations: featured(tables.rules, reach.unproved),
            is_null: tables.rules.find("is_null"),
            alias: tables.rules.find("alias"),
            depth: paths.iter().map(|&path| tables.vocabulary.terms[path].depth).max().unwrap_or(0),
        };
        let ids: Vec<GraphId> = graphs.iter().map(|graph| graph.0).collect();
        catalogue.prepare(tables, &ids)?;

        let (references, scalars): (Vec<usize>, Vec<usize>) =
            near.iter().partition(|&&at| terms[at].ty.is_ref());
        let (arguments, plain): (Vec<usize>, Vec<usize>) =
            scalars.iter().partition(|&&at| terms[at].owner.is_some());
        let mut of_elements = Vec::new();
        for at in plain {
            let of = terms[at].ty.collection();
            catalogue.numbers.push(Number::Term(at));
            catalogue.numbers.extend(of.map(|of| Number::Size(at, of)));
            if let Some(of @ Collection { element: Element::Opaque, .. }) = of {
                of_elements.push(Feature::LacksNull(at, of));
            }
        }
        let formulas = reach.formulas.iter().cloned();
        catalogue.numbers.extend(formulas.map(|(expr, text)| Number::Formula(expr, text)));
        let declared = catalogue.add_declared(tables, &ids, &paths);
        catalogue.numbers.extend(arguments.into_iter().map(Number::Term));

        // A size says more than whether the field that holds the structure is null.
        let is_of_variables = |feature: &Feature| {
            catalogue.terms_of(feature).iter().all(|&at| terms[at].depth == 0 && terms[at].path.is_some())
        };
        let tests = catalogue.reference_tests(tables, &references, reach.unproved);
        let (of_variables, of_fields): (Vec<_>, Vec<_>) = tests.into_iter().partition(is_of_variables);
        let comparisons = catalogue.comparisons(graphs, reach);
        catalogue.features = [of_variables, comparisons, of_fields, of_elements, declared].concat();
        Ok(catalogue)
    }

    /// Runs the rules that [`Catalogue::row`] needs for these graphs.
    pub fn prepare(&self, tables: &mut Tables, ids: &[GraphId]) -> Result<(), Diagnostic> {
        tables.derive(&self.relations, self.depth, ids)
    }

    fn reference_tests(&self, tables: &Tables, references: &[usize], separation: bool) -> Vec<Feature> {
        let mut found = Vec::new();
        if self.is_null.is_some() {
            found.extend(
                references.iter().flat_map(|&at| [true, false].map(|is| Feature::Same(at, None, is))),
            );
        }
        let separate = tables.rules.find("separate").filter(|_| separation);
        for (index, &a) in references.iter().enumerate() {
            for &b in &references[index + 1..] {
                if self.alias.is_some() && self.terms[a].ty == self.terms[b].ty {
                    found.extend([true, false].map(|is| Feature::Same(a, Some(b), is)));
                }
                if let (Some(relation), Some(a), Some(b)) = (separate, self.terms[a].path, self.terms[b].path)
                {
                    found.push(Feature::Holds(Family::Separation, (relation, smallvec![a, b])));
                }
            }
        }
        found
    }

    /// Adds the numeric features of rule files, and gives the others.
    fn add_declared(&mut self, tables: &Tables, ids: &[GraphId], paths: &[TermId]) -> Vec<Feature> {
        let is_usable = |(_, columns): &&Tuple| {
            columns.iter().enumerate().all(|(at, path)| paths.contains(path) && !columns[..at].contains(path))
        };
        let mut features = Vec::new();
        for declared in &tables.rules.features {
            if !self.relations.contains(&declared.relation) {
                continue;
            }
            let tuples = tables.tuples(declared.relation, ids).into_iter().filter(is_usable).cloned();
            if declared.value.is_some() {
                self.numbers.extend(tuples.take(MAX_VALUES).map(Number::Rule));
            } else {
                features.extend(tuples.take(MAX_TUPLES).map(|tuple| Feature::Holds(Family::Rule, tuple)));
            }
        }
        features
    }

    fn comparisons(&mut self, graphs: &[(GraphId, Values)], reach: &Reach) -> Vec<Feature> {
        // Where there are too many, those that read the most fields give way.
        let depth = |number: &Number| self.terms_in(number).iter().map(|&at| self.terms[at].depth).max();
        let mut order: Vec<usize> = (0..self.numbers.len()).collect();
        order.sort_by_key(|&at| depth(&self.numbers[at]));
        order.truncate(reach.forms.most_quantities());
        order.sort_unstable();
        self.numbers = order.into_iter().map(|at| self.numbers[at].clone()).collect();
        self.quantities = self.numbers.iter().map(|number| self.quantity(number, graphs)).collect();

        // Two instances at one root never stand in one formula.
        let owner =
            |at: usize| if let Number::Term(term) = self.numbers[at] { self.terms[term].owner } else { None };
        let is_pair = |a, b| match (owner(a), owner(b)) {
            (Some(a), Some(b)) => a.atom == b.atom || a.root.is_none() || a.root != b.root,
            _ => true,
        };
        let found = reach.forms.comparisons(&self.quantities, &reach.constants, is_pair);
        found.into_iter().map(Feature::Compare).collect()
    }

    fn quantity(&self, number: &Number, graphs: &[(GraphId, Values)]) -> (Type, Slack) {
        let mut slack = Slack::default();
        let Number::Term(at) = *number else { return (Type::Int, slack) };
        for range in graphs.iter().filter_map(|(_, values)| values[at]).filter(|range| !range.is_point()) {
            slack.at_most |= range.upper().is_some();
            slack.at_least |= range.lower().is_some();
        }
        (self.terms[at].ty, slack)
    }

    /// The index of the term that the rules know as `path`.
    pub fn term_at(&self, path: TermId) -> Option<usize> {
        self.terms.iter().position(|term| term.path == Some(path))
    }

    fn terms_in(&self, number: &Number) -> Vec<usize> {
        match number {
            Number::Term(at) | Number::Size(at, _) => vec![*at],
            Number::Formula(..) => Vec::new(),
            Number::Rule(tuple) => tuple.1.iter().filter_map(|&path| self.term_at(path)).collect(),
        }
    }

    /// The indices of the terms that a feature speaks of.
    pub fn terms_of(&self, feature: &Feature) -> Vec<usize> {
        match feature {
            Feature::Same(a, b, _) => [*a].into_iter().chain(*b).collect(),
            Feature::LacksNull(at, _) => vec![*at],
            Feature::Holds(_, tuple) => tuple.1.iter().filter_map(|&path| self.term_at(path)).collect(),
            Feature::Compare(comparison) => {
                comparison.sum.iter().flat_map(|&(at, _)| self.terms_in(&self.numbers[at])).collect()
            }
        }
    }

    /// The tuples of the users' features.
    pub fn declared(&self) -> Vec<&Tuple> {
        let facts = self.features.iter().filter_map(|feature| match feature {
            Feature::Holds(Family::Rule, tuple) => Some(tuple),
            _ => None,
        });
        let numbers = self.numbers.iter().filter_map(|number| match number {
            Number::Rule(tuple) => Some(tuple),
            _ => None,
        });
        facts.chain(numbers).collect()
    }

    /// Adds an equation for each two numbers that keep one distance in all these graphs, such as `a == n + 7`,
    /// and for each two arguments of instances that add up to a third number.
    pub fn add_offsets(&mut self, tables: &Tables, graphs: &[&(GraphId, Values)], constants: &[i64]) {
        let rows: Vec<_> = graphs.iter().map(|(id, values)| self.ranges(tables, *id, values)).collect();
        let is_argument =
            |&at: &usize| matches!(self.numbers[at], Number::Term(term) if self.terms[term].owner.is_some());
        let arguments: Vec<usize> = (0..self.numbers.len()).filter(is_argument).collect();
        let equations =
            [offsets(&self.quantities, constants, &rows), splits(&self.quantities, &arguments, &rows)];
        self.features.extend(equations.concat().into_iter().map(Feature::Compare));
    }

    /// The values that each number can have in a graph.
    fn ranges(&self, tables: &Tables, id: GraphId, values: &Values) -> Vec<Option<Interval>> {
        let range = |number: &Number| match number {
            Number::Term(at) => values[*at],
            Number::Size(at, _) => Some(Interval::point(words::size(values[*at]?.value()?)? as i64)),
            Number::Formula(expr, _) => {
                expr.evaluate(&|root| tables.value(id, tables.vocabulary.find(root)?)).map(Interval::point)
            }
            Number::Rule(tuple) => tables.tuple(tuple, id).map(Interval::point),
        };
        self.numbers.iter().map(range).collect()
    }

    /// The value of a feature, given by its index, in a prepared graph. It has none where it does not apply.
    pub fn row<'a>(
        &'a self,
        tables: &'a Tables,
        (id, values): &'a (GraphId, Values),
    ) -> impl Fn(usize) -> Option<bool> + 'a {
        let ranges = self.ranges(tables, *id, values);
        let holds = move |tuple: &Tuple| {
            let applies = tuple.1.iter().all(|&path| tables.value(*id, path).is_some());
            applies.then(|| tables.tuple(tuple, *id).is_some())
        };
        move |feature| match &self.features[feature] {
            Feature::Same(a, b, wanted) => match self.same_tuple(*a, *b) {
                Some(tuple) => holds(&tuple).map(|is_same| is_same == *wanted),
                None => {
                    // A reference that the heap leaves open can be either.
                    let other = b.map_or(Some(Interval::point(0)), |b| values[b])?;
                    Some(values[*a]?.value().zip(other.value()).is_none_or(|(a, b)| (a == b) == *wanted))
                }
            },
            Feature::LacksNull(at, _) => Some(!words::elements(values[*at]?.value()?)?.contains(&0)),
            Feature::Holds(_, tuple) => holds(tuple),
            Feature::Compare(comparison) => comparison.holds(&ranges),
        }
    }

    /// The row of `is_null` or `alias` that says so. The rules have no name for an argument of an instance.
    fn same_tuple(&self, a: usize, b: Option<usize>) -> Option<Tuple> {
        let a = self.terms[a].path?;
        match b {
            None => Some((self.is_null?, smallvec![a])),
            Some(b) => Some((self.alias?, smallvec![a, self.terms[b].path?])),
        }
    }

    pub fn family(&self, feature: usize) -> Family {
        match &self.features[feature] {
            Feature::Same(_, None, _) | Feature::LacksNull(..) => Family::Null,
            Feature::Same(..) => Family::Alias,
            Feature::Holds(family, _) => *family,
            Feature::Compare(comparison) => {
                let families = comparison.sum.iter().map(|&(at, _)| match self.numbers[at] {
                    Number::Term(at) if self.terms[at].owner.is_some() => Family::Parameter,
                    Number::Term(_) | Number::Size(..) | Number::Formula(..) => Family::Octagon,
                    Number::Rule(_) => Family::Rule,
                });
                families.max().unwrap_or(Family::Octagon)
            }
        }
    }

    pub fn name(&self, feature: usize, tables: &Tables) -> String {
        let of_tuple = |tuple: &Tuple| {
            let names: Vec<&str> = tuple.1.iter().map(|&path| &*tables.vocabulary.terms[path].name).collect();
            format!("{}({})", tables.rules.relations[tuple.0].name, names.join(", "))
        };
        match &self.features[feature] {
            Feature::Same(a, b, wanted) => {
                let other = b.map_or("null", |b| &self.terms[b].name);
                format!("{} {} {other}", self.terms[*a].name, if *wanted { "==" } else { "!=" })
            }
            Feature::LacksNull(at, _) => format!(r"!(null \in {})", self.terms[*at].name),
            Feature::Holds(_, tuple) => of_tuple(tuple),
            Feature::Compare(comparison) => comparison.name(|at| match &self.numbers[at] {
                Number::Term(at) => self.terms[*at].name.clone(),
                Number::Size(at, _) => format!(r"\size({})", self.terms[*at].name),
                Number::Formula(_, text) => format!("({text})"),
                Number::Rule(tuple) => of_tuple(tuple),
            }),
        }
    }
}

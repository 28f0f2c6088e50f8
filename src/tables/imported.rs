//! Tables and features of graphs that another tool made, for which there is no program.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::comparisons::{Forms, Slack};
use super::meaning;
use crate::front::Diagnostic;
use crate::ir::Type;
use crate::report::Table;
use crate::report::{Matrix, MatrixRow};
use crate::rules::RuleSet;
use crate::rules::{Base, Database, Facts, RelationId, Row, Sort, read_facts};
use crate::run::Interval;

/// The most variables that a matrix is made for, and the most numbers that it compares.
const MAX_VARIABLES: usize = 64;

/// The value of something in each graph in which it has one.
type Column<T> = BTreeMap<i64, T>;

/// What came of a folder of facts.
pub struct Imported {
    pub tables: Vec<Table>,
    pub matrix: Matrix,
    pub warnings: Vec<String>,
}

/// The wanted tables for the facts in a folder, and the matrix of its labelled graphs.
pub fn import(folder: &Path, rules: &RuleSet, wanted: &[RelationId]) -> Result<Imported, Diagnostic> {
    let is_labelled = folder.join("label.facts").exists();
    let mut featured = if is_labelled { meaning::featured(rules, true) } else { Vec::new() };
    featured.extend(is_labelled.then_some(RelationId::from(Base::Value)));
    let bases = [Base::Points, Base::Instance, Base::Argument].map(RelationId::from);
    let mut database = Database::new(rules, wanted.iter().chain(&featured).copied().chain(bases));
    let Facts { labels, mut warnings } = read_facts(folder, &mut database)?;
    database.derive()?;
    let mut columns = Columns::new(&database);
    if columns.variables.len() > MAX_VARIABLES && is_labelled {
        let message =
            format!("a matrix has at most {MAX_VARIABLES} variables; without `label.facts` none is made");
        return Err(Diagnostic::of_file(folder, message));
    }
    featured.into_iter().for_each(|relation| columns.add_relation(relation));
    columns.add_instances();
    if !labels.is_empty() {
        warnings
            .extend(columns.omissions().iter().map(|omission| format!("{}: {omission}", folder.display())));
    }
    let tables = wanted.iter().map(|&relation| database.table(relation)).collect();
    Ok(Imported { tables, matrix: columns.matrix(&labels), warnings })
}

struct Columns<'a> {
    database: &'a Database<'a>,
    /// The graphs in which each variable has a value.
    variables: BTreeMap<i64, BTreeSet<i64>>,
    /// By name: the variables that it speaks of, whether it is negated, and the graphs in which its tuple holds.
    facts: BTreeMap<String, (Row, bool, BTreeSet<i64>)>,
    numbers: BTreeMap<String, Column<i64>>,
    /// The variables and parameters that have several values in some graph.
    ambiguous: BTreeSet<String>,
    /// A graph and an instance that has an argument but no row of its own.
    stray: Option<(i64, i64)>,
}

impl<'a> Columns<'a> {
    fn new(database: &'a Database<'a>) -> Self {
        let mut variables: BTreeMap<i64, BTreeSet<i64>> = BTreeMap::new();
        for row in database.rows(Base::Points).iter().chain(database.rows(Base::Value)) {
            variables.entry(row[1]).or_default().insert(row[0]);
        }
        Columns {
            database,
            variables,
            facts: BTreeMap::new(),
            numbers: BTreeMap::new(),
            ambiguous: BTreeSet::new(),
            stray: None,
        }
    }

    fn add_relation(&mut self, id: RelationId) {
        let relation = &self.database.rules.relations[id];
        let width = relation.sorts.iter().filter(|&&sort| sort == Sort::Var).count();
        for row in self.database.rows(id) {
            let terms = &row[1..=width];
            let names: Vec<&str> = terms.iter().map(|&term| self.database.symbols.name(term)).collect();
            let call = format!("{}({})", relation.name, names.join(", "));
            let headings = match (relation.name.as_str(), &names[..], row.get(width + 1)) {
                _ if (1..width).any(|at| terms[..at].contains(&terms[at])) => continue,
                ("alias" | "separate", [a, b], _) if a > b => continue,
                ("value", [name], Some(&value)) => {
                    self.add_number(name.to_string(), row[0], value);
                    continue;
                }
                // A declared feature is known to stand for its least value, and the rows are sorted.
                (_, _, Some(&value)) => {
                    self.numbers.entry(call).or_default().entry(row[0]).or_insert(value);
                    continue;
                }
                ("is_null", [a], _) => vec![format!("{a} == null"), format!("{a} != null")],
                ("alias", [a, b], _) => vec![format!("{a} == {b}"), format!("{a} != {b}")],
                _ => vec![call],
            };
            headings
                .into_iter()
                .zip([false, true])
                .for_each(|(name, negated)| self.add_fact(name, terms, negated, row[0]));
        }
    }

    fn add_fact(&mut self, name: String, terms: &[i64], negated: bool, graph: i64) {
        self.facts.entry(name).or_insert_with(|| (terms.into(), negated, BTreeSet::new())).2.insert(graph);
    }

    fn add_instances(&mut self) {
        let (database, mut names) = (self.database, BTreeMap::new());
        for row in database.rows(Base::Instance) {
            let name = format!("{}({})", database.symbols.name(row[2]), database.symbols.name(row[3]));
            self.add_fact(name.clone(), &row[3..], false, row[0]);
            names.insert((row[0], row[1]), name);
        }
        for row in database.rows(Base::Argument) {
            if let Some(instance) = names.get(&(row[0], row[1])) {
                let name = format!("{instance}.{}", database.symbols.name(row[2]));
                self.add_number(name, row[0], row[3]);
            } else {
                self.stray.get_or_insert((row[0], row[1]));
            }
        }
    }

    /// Of several values the least counts, so that the numbering of instances does not matter.
    fn add_number(&mut self, name: String, graph: i64, value: i64) {
        let least = self.numbers.entry(name.clone()).or_default().entry(graph).or_insert(value);
        if *least != value {
            *least = value.min(*least);
            self.ambiguous.insert(name);
        }
    }

    /// What the facts say and the matrix does not.
    fn omissions(&self) -> Vec<String> {
        let mut omissions = Vec::new();
        if let Some(first) = self.numbers.keys().nth(MAX_VARIABLES) {
            omissions.push(format!(
                "a matrix compares at most {MAX_VARIABLES} numbers, and there are {}; those from `{first}` on, \
                 in order of name, have no column",
                self.numbers.len()
            ));
        }
        if !self.ambiguous.is_empty() {
            let names: Vec<String> = self.ambiguous.iter().map(|name| format!("`{name}`")).collect();
            omissions.push(format!(
                "of several values in one graph the matrix has the least, for {}",
                names.join(", ")
            ));
        }
        if let Some((graph, instance)) = self.stray {
            omissions.push(format!(
                "the matrix leaves out the arguments of instances that `instance.facts` lacks, such as instance \
                 {instance} of graph {graph}"
            ));
        }
        omissions
    }

    fn matrix(&self, labels: &Column<bool>) -> Matrix {
        let numbers: Vec<_> = self.numbers.iter().take(MAX_VARIABLES).collect();
        let octagon =
            Forms::Octagons
                .comparisons(&vec![(Type::Int, Slack::default()); numbers.len()], &[0], |_, _| true);
        let row = |(graph, &passed): (&i64, &bool)| {
            let is_known = |term| self.variables.get(term).is_some_and(|graphs| graphs.contains(graph));
            let facts = self.facts.values().map(|(terms, negated, graphs)| {
                terms.iter().all(is_known).then(|| graphs.contains(graph) != *negated)
            });
            let ranges: Vec<_> =
                numbers.iter().map(|number| number.1.get(graph).copied().map(Interval::point)).collect();
            MatrixRow::new(facts.chain(octagon.iter().map(|comparison| comparison.holds(&ranges))), passed)
        };
        let compared = octagon.iter().map(|comparison| comparison.name(|at| numbers[at].0.clone()));
        Matrix {
            features: self.facts.keys().cloned().chain(compared).collect(),
            rows: labels.iter().map(row).collect(),
        }
    }
}

//! The tables of `rules/roles.dl`, summed up over the graphs of several points.

use std::collections::BTreeMap;

use super::advice::{Advice, Entry};
use super::store::GraphId;
use crate::ir::print::class_name;
use crate::ir::{ClassId, FieldId, Program};
use crate::rules::Sort;
use crate::run::Value;

/// A field, with its class.
pub type Field = (ClassId, FieldId);

/// The tables that have names alone, each with the number of its names.
const OF_NAMES: [(&str, usize); 11] = [
    ("has_members", 1),
    ("has_steps", 2),
    ("never_null", 2),
    ("always_null", 2),
    ("closes_ring", 2),
    ("may_own", 2),
    ("meets", 4),
    ("points_back", 3),
    ("starts_null", 3),
    ("inherits", 4),
    ("counts", 3),
];

/// A cell inside a structure that a formula for some point has to own.
pub struct Member<'t> {
    pub point: &'t Advice<'t>,
    pub graph: GraphId,
    pub cell: Value,
}

/// What the fields do. A field has a role if it has it in every graph that could tell.
pub struct Roles<'t> {
    program: &'t Program,
    /// For a table and the names in a row of it, the number of such rows.
    tallies: BTreeMap<(&'static str, Vec<String>), usize>,
    members: BTreeMap<String, Vec<Member<'t>>>,
}

impl<'t> Roles<'t> {
    pub fn of(program: &'t Program, points: impl IntoIterator<Item = &'t Advice<'t>>) -> Roles<'t> {
        let mut roles = Roles { program, tallies: BTreeMap::new(), members: BTreeMap::new() };
        let mut tables: Vec<(&str, Vec<Sort>)> =
            OF_NAMES.iter().map(|&(table, names)| (table, vec![Sort::Name; names])).collect();
        tables.push(("walked", vec![Sort::Name, Sort::Name, Sort::Cell]));
        tables.push(("member", vec![Sort::Cell, Sort::Name]));
        for point in points {
            point.read_together(&tables, |table, graph, row| {
                if let ("member", &[Entry::Number(cell), Entry::Name(class)]) = (table, row) {
                    roles.members.entry(class.into()).or_default().push(Member { point, graph, cell });
                    return;
                }
                let names = row.iter().filter_map(|entry| match entry {
                    Entry::Name(name) => Some(name.to_string()),
                    _ => None,
                });
                *roles.tallies.entry((table, names.collect())).or_default() += 1;
            });
        }
        roles
    }

    pub fn members(&self, class: ClassId) -> &[Member<'t>] {
        self.members.get(&class_name(self.program, class)).map_or(&[], Vec::as_slice)
    }

    pub fn never_null(&self, field: Field) -> bool {
        self.of_members("never_null", field, &[])
    }

    pub fn always_null(&self, field: Field) -> bool {
        self.of_members("always_null", field, &[])
    }

    pub fn closes_ring(&self, field: Field) -> bool {
        self.of_members("closes_ring", field, &[])
    }

    /// Whether `size`, of the same class, is the number of nodes at `field`.
    pub fn counts(&self, field: Field, size: Field) -> bool {
        self.of_members("counts", field, &[size])
    }

    pub fn may_own(&self, field: Field) -> bool {
        self.of_steps("may_own", field, &[])
    }

    /// Whether `inner`, a field of the cell that `field` leads to, points to the cell that has `field`.
    pub fn points_back(&self, field: Field, inner: Field) -> bool {
        self.of_steps("points_back", field, &[inner])
    }

    /// The same, but `inner` is null.
    pub fn starts_null(&self, field: Field, inner: Field) -> bool {
        self.of_steps("starts_null", field, &[inner])
    }

    /// The same, but `inner` equals `outer`, which is in one cell with `field`.
    pub fn inherits(&self, field: Field, inner: Field, outer: Field) -> bool {
        self.of_steps("inherits", field, &[inner, outer])
    }

    /// Whether two fields lead to one cell in some graph.
    pub fn meet(&self, a: Field, b: Field) -> bool {
        self.tally("meets", [self.names(a, &[]), self.names(b, &[])].concat()) > 0
    }

    /// How many cells lie along a field from the variables, in all graphs together.
    pub fn walked(&self, field: Field) -> usize {
        self.tally("walked", self.names(field, &[]))
    }

    /// Whether a table has the row in each graph with members of the field's class, and there is such a graph.
    fn of_members(&self, table: &'static str, field: Field, others: &[Field]) -> bool {
        let graphs = self.tally("has_members", vec![class_name(self.program, field.0)]);
        graphs > 0 && self.tally(table, self.names(field, others)) == graphs
    }

    /// The same for the graphs with steps along the field.
    fn of_steps(&self, table: &'static str, field: Field, others: &[Field]) -> bool {
        let graphs = self.tally("has_steps", self.names(field, &[]));
        graphs > 0 && self.tally(table, self.names(field, others)) == graphs
    }

    /// The names of a field's class, of the field, and of further fields.
    fn names(&self, field: Field, others: &[Field]) -> Vec<String> {
        let mut names = vec![class_name(self.program, field.0)];
        for &(class, id) in [field].iter().chain(others) {
            names.push(self.program.classes[class].fields[id].name.clone());
        }
        names
    }

    fn tally(&self, table: &'static str, names: Vec<String>) -> usize {
        self.tallies.get(&(table, names)).copied().unwrap_or(0)
    }
}

//! The mutation generator. It chooses changes from the rows of a graph, and the tables apply them.

use fastrand::Rng;

use crate::facts::TermId;
use crate::ir::{Kind, Type, words};
use crate::tables::{GraphId, Mutation, Slot, Stored, Tables, Value};

/// How many mutants of one graph change a variable, and how many a field.
const OF_VARIABLES: usize = 20;
const OF_FIELDS: usize = 10;
/// The most fields of one graph among which the mutated ones are drawn.
const FIELDS: usize = 24;
/// The most slots that one is swapped with, and the most fields whose values a variable is given.
const PARTNERS: usize = 4;

/// A graph to mutate.
pub struct Seed<'a> {
    pub tables: &'a Tables<'a>,
    pub id: GraphId,
    /// The variables that the present formula speaks of.
    pub focus: &'a [TermId],
    /// Numbers at which the outcome may change: constants of the program, and sizes of structures.
    pub edges: &'a [Value],
}

impl Seed<'_> {
    /// A sample of the mutations, in which the slots take turns.
    pub fn mutations(&self, rng: &mut Rng) -> Vec<Mutation> {
        let mut variables = self.tables.variable_rows(self.id);
        variables.sort_by_key(|row| !self.focus.iter().any(|&term| row.slot == Slot::Variable(term)));
        let mut fields = self.tables.field_rows(self.id);
        rng.shuffle(&mut fields);
        fields.truncate(FIELDS);

        let mut found = Vec::new();
        for (rows, count) in [(&variables, OF_VARIABLES), (&fields, OF_FIELDS)] {
            let lists: Vec<_> = rows.iter().map(|row| self.of_row(row, rows, &fields, rng)).collect();
            let turns = (0..count).flat_map(|turn| lists.iter().filter_map(move |list| list.get(turn)));
            found.extend(turns.take(count));
        }
        found
    }

    /// Every mutation of one row, in a random order.
    fn of_row(&self, row: &Stored, others: &[Stored], fields: &[Stored], rng: &mut Rng) -> Vec<Mutation> {
        let mut values = Vec::new();
        for value in self.values(row, fields) {
            if value != row.value && !values.contains(&value) {
                values.push(value);
            }
        }
        let mut found: Vec<_> = values.into_iter().map(|value| Mutation::Set(row.slot, value)).collect();
        if row.ty.is_ref() {
            found.push(Mutation::Fresh(row.slot));
        }
        let partners = others.iter().filter(|other| other.ty == row.ty && other.value != row.value);
        found.extend(partners.take(PARTNERS).map(|other| Mutation::Swap(row.slot, other.slot)));

        // A step of one is the likeliest to cross a bound, so a variable always takes both.
        let is_counter = matches!((row.slot, row.ty), (Slot::Variable(_), Type::Int));
        let fixed = if is_counter { found.len().min(2) } else { 0 };
        rng.shuffle(&mut found[fixed..]);
        found
    }

    fn values(&self, row: &Stored, fields: &[Stored]) -> Vec<Value> {
        match row.ty {
            Type::Ref(class) => {
                let cells = self.tables.cell_rows(self.id).filter(|cell| cell.1 == class);
                cells.map(|cell| cell.0).chain([0]).collect()
            }
            Type::Bool => vec![1 - row.value],
            // One element less, and one more.
            Type::Collection(of) if of.kind == Kind::Seq => {
                let all = words::elements(row.value).unwrap_or_default();
                let Some((&last, front)) = all.split_last() else { return Vec::new() };
                [front, &[&all[..], &[last]].concat()].into_iter().filter_map(words::word).collect()
            }
            Type::Collection(_) => Vec::new(),
            _ => {
                let steps = [-1, 1, -2, 2].map(|step| row.value.saturating_add(step));
                let stored = fields.iter().filter(|field| field.ty == row.ty).map(|field| field.value);
                steps
                    .into_iter()
                    .chain(self.edges.iter().copied())
                    .chain([-1])
                    .chain(stored.take(PARTNERS))
                    .collect()
            }
        }
    }
}

//! Evaluates one stratum of rules on datafrog.
//!
//! A rule becomes a chain of binary joins. The steps between two joins read only finished tables, so they
//! are a filter on the rows that pass from one join to the next.

use datafrog::{Iteration, Relation, Variable};
use index_vec::IndexVec;

use super::plan::{Pattern, Rule, Step};
use super::relations::RelationId;
use super::value::{Fuel, Num, Row};
use crate::system::limits;

/// What a round of the iteration costs for each join, in rows, even if it derives nothing.
const ROUND_COST: usize = 4;

pub type Tables = IndexVec<RelationId, Vec<Row>>;

/// A row split into the key that it is looked up by, and the rest.
type Keyed = (Row, Row);

/// The steps between two joins, each with its table sorted by key.
struct Filter<'r>(Vec<(&'r Step, Vec<Keyed>)>);

impl<'r> Filter<'r> {
    fn new(steps: &'r [Step], tables: &Tables) -> Self {
        let index = |pattern: &Pattern| {
            let mut rows: Vec<Keyed> =
                tables[pattern.relation].iter().filter_map(|row| pattern.split(row)).collect();
            rows.sort_unstable();
            rows
        };
        Filter(steps.iter().map(|step| (step, step.pattern().map(index).unwrap_or_default())).collect())
    }

    /// Gives `emit` each row that the steps make of `row`.
    fn apply(&self, row: &Row, fuel: &Fuel, emit: &mut impl FnMut(Row)) {
        self.apply_from(0, row.clone(), fuel, emit);
    }

    fn apply_from(&self, first: usize, mut row: Row, fuel: &Fuel, emit: &mut impl FnMut(Row)) {
        limits::poll();
        for (at, (step, index)) in self.0.iter().enumerate().skip(first) {
            let mut go_on = |value: i64| {
                self.apply_from(at + 1, row.iter().copied().chain([value]).collect(), fuel, emit);
            };
            match step {
                Step::If(condition) if condition.value(&row) == 0 => return,
                Step::Absent(pattern) if !with_key(index, &pattern.wanted(&row)).is_empty() => return,
                Step::Let(value) => row.push(value.value(&row)),
                Step::Aggregate(aggregator, pattern) => {
                    let group = with_key(index, &pattern.wanted(&row));
                    if !fuel.spend(group.len() / 16) {
                        return;
                    }
                    let Some(value) = aggregator.apply(group.iter().map(|keyed| &keyed.1)) else { return };
                    row.push(value);
                }
                Step::Range { from, to, is_closed } => {
                    let numbers = Num(from.value(&row)).up_to(Num(to.value(&row)), *is_closed, fuel);
                    return numbers.for_each(|number| go_on(number.0));
                }
                Step::Among(values) => {
                    if fuel.spend(values.len()) {
                        values.iter().for_each(|value| go_on(value.value(&row)));
                    }
                    return;
                }
                _ => {}
            }
        }
        emit(row);
    }
}

fn with_key<'a>(sorted: &'a [Keyed], key: &Row) -> &'a [Keyed] {
    let rest = &sorted[sorted.partition_point(|row| row.0 < *key)..];
    &rest[..rest.partition_point(|row| row.0 == *key)]
}

/// One premise that is joined with the rows of those before it.
struct Join<'r> {
    input: Variable<Row>,
    filter: Filter<'r>,
    pattern: &'r Pattern,
    /// The premise's relation, if it belongs to this stratum and so still grows.
    growing: Option<Variable<Row>>,
    left: Variable<Keyed>,
    right: Variable<Keyed>,
    output: Variable<Row>,
}

impl Join<'_> {
    fn step(&self, fuel: &Fuel) {
        let mut passed = Vec::new();
        for row in self.input.recent.borrow().iter() {
            self.filter.apply(row, fuel, &mut |row| passed.push((self.pattern.wanted(&row), row)));
        }
        self.left.insert(passed.into());
        if let Some(growing) = &self.growing {
            self.right.extend(growing.recent.borrow().iter().filter_map(|row| self.pattern.split(row)));
        }
        // A join cannot end early, so it is paid for in advance.
        if fuel.spend(ROUND_COST + self.size()) {
            self.output.from_join(&self.left, &self.right, |_, old, new| {
                limits::poll();
                old.iter().chain(new).copied().collect()
            });
        }
    }

    /// How many rows this round's join gives.
    fn size(&self) -> usize {
        let pairs = |new: &Relation<Keyed>, other: &Relation<Keyed>| {
            new.iter().map(|row| with_key(other, &row.0).len()).sum::<usize>()
        };
        let with_old = |new: &Relation<Keyed>, other: &Variable<Keyed>| {
            other.stable.borrow().iter().map(|batch| pairs(new, batch)).sum::<usize>()
        };
        let (left, right) = (self.left.recent.borrow(), self.right.recent.borrow());
        pairs(&left, &right) + with_old(&left, &self.right) + with_old(&right, &self.left)
    }
}

/// The end of a rule's chain.
struct Head<'r> {
    input: Variable<Row>,
    filter: Filter<'r>,
    rule: &'r Rule,
}

/// The tables of `relations`, which the rules define together. They are incomplete if the fuel runs out.
pub fn evaluate(relations: &[RelationId], rules: &[Rule], tables: &Tables, fuel: &Fuel) -> Vec<Vec<Row>> {
    let mut iteration = Iteration::new();
    let results: Vec<Variable<Row>> = relations.iter().map(|_| iteration.variable("relation")).collect();
    // A fact file may have given a relation its first rows.
    for (result, &relation) in results.iter().zip(relations) {
        result.extend(tables[relation].iter().cloned());
    }
    let result_of =
        |relation| relations.iter().position(|&own| own == relation).map(|at| results[at].clone());
    let (mut joins, mut heads) = (Vec::new(), Vec::new());
    for rule in rules {
        let mut input: Variable<Row> = iteration.variable("start");
        input.extend([Row::new()]);
        let mut done = 0;
        for (at, step) in rule.body.iter().enumerate() {
            let Step::Join(pattern) = step else { continue };
            let join = Join {
                input,
                filter: Filter::new(&rule.body[done..at], tables),
                pattern,
                growing: result_of(pattern.relation),
                left: iteration.variable("left"),
                right: iteration.variable("right"),
                output: iteration.variable("joined"),
            };
            join.right.extend(tables[pattern.relation].iter().filter_map(|row| pattern.split(row)));
            (input, done) = (join.output.clone(), at + 1);
            joins.push(join);
        }
        let head = Head { input, filter: Filter::new(&rule.body[done..], tables), rule };
        heads.extend(result_of(rule.head).map(|result| (head, result)));
    }
    while iteration.changed() {
        if fuel.is_spent() {
            return Vec::new();
        }
        joins.iter().for_each(|join| join.step(fuel));
        for (Head { input, filter, rule }, result) in &heads {
            let mut derived: Vec<Row> = Vec::new();
            for row in input.recent.borrow().iter() {
                filter.apply(row, fuel, &mut |row| {
                    derived.push(rule.args.iter().map(|arg| arg.value(&row)).collect())
                });
            }
            result.insert(derived.into());
        }
    }
    results.into_iter().map(|result| result.complete().elements).collect()
}

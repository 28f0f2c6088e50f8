//! The tables of a batch of graphs. Only what the wanted relations depend on is stored or derived.

use fixedbitset::FixedBitSet;

use super::engine::{self, Tables};
use super::relations::RelationId;
use super::set::{Evaluator, RuleSet, Stratum};
use super::value::{Fuel, Num, Row, Sort, Symbols};
use crate::front::Diagnostic;
use crate::report::Table;
use crate::system::limits;

/// The most rows, intermediate ones included, that one group of recursive rules may produce.
pub const MAX_ROWS: usize = 3_000_000;

pub struct Database<'r> {
    pub rules: &'r RuleSet,
    pub symbols: Symbols,
    needed: FixedBitSet,
    tables: Tables,
}

impl<'r> Database<'r> {
    pub fn new(rules: &'r RuleSet, wanted: impl IntoIterator<Item = RelationId>) -> Self {
        let mut needed = FixedBitSet::with_capacity(rules.relations.len());
        needed.extend(wanted.into_iter().map(RelationId::index));
        for stratum in rules.strata.iter().rev() {
            if stratum.writes.iter().any(|relation| needed[relation.index()]) {
                needed.extend(stratum.reads.iter().chain(&stratum.writes).map(|relation| relation.index()));
            }
        }
        let tables = rules.relations.iter().map(|_| Vec::new()).collect();
        Database { rules, symbols: rules.symbols.clone(), needed, tables }
    }

    pub fn needs(&self, relation: impl Into<RelationId>) -> bool {
        self.needed[relation.into().index()]
    }

    /// Adds a fact, unless nothing that is wanted depends on it.
    pub fn insert(&mut self, relation: impl Into<RelationId>, row: &[i64]) {
        limits::poll();
        let relation = relation.into();
        if self.needed[relation.index()] {
            self.tables[relation].push(Row::from_slice(row));
        }
    }

    /// Runs the rules, once all facts are in.
    pub fn derive(&mut self) -> Result<(), Diagnostic> {
        self.tables.iter_mut().for_each(normalise);
        for stratum in &self.rules.strata {
            if stratum.writes.iter().any(|relation| self.needed[relation.index()]) {
                self.evaluate(stratum)?;
            }
        }
        if let Some(watch) = &self.rules.watch {
            for feature in self.rules.features.iter().filter(|feature| self.needs(feature.relation)) {
                watch.evaluated(feature.relation, !self.rows(feature.relation).is_empty());
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, stratum: &Stratum) -> Result<(), Diagnostic> {
        let fuel = Fuel::new(MAX_ROWS);
        let results = match &stratum.evaluator {
            Evaluator::Datafrog(rules) => engine::evaluate(&stratum.writes, rules, &self.tables, &fuel),
            Evaluator::Ascent(compiled) => {
                let texts: Vec<Num> =
                    compiled.texts.iter().map(|text| Num(self.symbols.intern(text))).collect();
                let tables: Vec<&[Row]> = stratum.reads.iter().map(|&read| &self.tables[read][..]).collect();
                (compiled.run)(&tables, &texts, &fuel)
            }
        };
        if fuel.is_spent() {
            let name = &self.rules.relations[stratum.writes[0]].name;
            return Err(stratum.origin.error(format!(
                "the rules for `{name}` reach no fixed point within the limit of {MAX_ROWS} rows; \
                 bound each number that a recursive rule computes or a `for` goes through, and join on the graph"
            )));
        }
        for (&relation, mut rows) in stratum.writes.iter().zip(results) {
            normalise(&mut rows);
            self.tables[relation] = rows;
        }
        Ok(())
    }

    /// The rows, sorted by their numbers.
    pub fn rows(&self, relation: impl Into<RelationId>) -> &[Row] {
        &self.tables[relation.into()]
    }

    /// The rows as text, in an order that does not depend on how names were numbered.
    pub fn table(&self, id: RelationId) -> Table {
        let relation = &self.rules.relations[id];
        let key = |(&value, sort): (&i64, &Sort)| match sort.is_symbol() {
            true => (0, Some(self.symbols.name(value))),
            false => (value, None),
        };
        let mut rows: Vec<Vec<_>> =
            self.tables[id].iter().map(|row| row.iter().zip(&relation.sorts).map(key).collect()).collect();
        rows.sort_unstable();
        let text =
            |(number, name): (i64, Option<&str>)| name.map_or_else(|| number.to_string(), String::from);
        Table {
            name: relation.name.clone(),
            derived: id.is_derived(),
            columns: relation.sorts.iter().map(|sort| sort.name().into()).collect(),
            rows: rows.into_iter().map(|row| row.into_iter().map(text).collect()).collect(),
        }
    }
}

fn normalise(rows: &mut Vec<Row>) {
    limits::check();
    rows.sort_unstable();
    rows.dedup();
}

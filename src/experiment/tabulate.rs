//! From trials to tables, with a column for each configuration.

use std::collections::BTreeMap;

use super::plan::Plan;
use super::table::{Cell, Row, Table, Tables};
use super::trial::{Entry, Trial};
use crate::learn::point::Family;
use crate::report::Verdict;

/// The trials of some entries under one configuration: for each entry that it selects, one for each seed.
type Block<'a> = [&'a [&'a Trial]];

/// The label of a row, and what fills its cell.
type Measure<'a> = (&'a str, &'a dyn Fn(&Block) -> Cell);

pub(super) struct Tabulator<'a> {
    plan: &'a Plan,
    entries: &'a [Entry],
    /// By configuration and entry.
    trials: BTreeMap<(usize, usize), Vec<&'a Trial>>,
}

impl<'a> Tabulator<'a> {
    pub fn new(plan: &'a Plan, entries: &'a [Entry], all: &'a [Trial]) -> Self {
        let mut trials: BTreeMap<_, Vec<_>> = BTreeMap::new();
        all.iter()
            .for_each(|trial| trials.entry((trial.configuration, trial.entry)).or_default().push(trial));
        Tabulator { plan, entries, trials }
    }

    pub fn results(&self) -> Tables {
        let mut tables = vec![self.summary()];
        tables
            .extend(self.by_suite("runs that are verified", &|block| Cell::share(each(block), is_verified)));
        tables.extend(self.by_suite("runs that are verified with all invariants", &|block| {
            Cell::share(each(block), |trial| trial.is_split)
        }));
        tables
            .extend([self.features(), self.exceptions()].into_iter().filter(|table| !table.rows.is_empty()));
        Tables { title: self.plan.title.clone(), tables, warnings: Vec::new() }
    }

    pub fn times(&self) -> Tables {
        let (whole, learning): (Clock, Clock) = (|trial| trial.seconds, |trial| trial.learning_seconds);
        let measures: [Measure; 6] = [
            ("All entries", &|block| total(block, whole)),
            ("Median entry", &|block| ranked(block, whole, |count| count / 2)),
            ("Slowest entry", &|block| ranked(block, whole, |count| count - 1)),
            ("Learning invariants: all entries", &|block| total(block, learning)),
            ("Learning invariants: median entry", &|block| ranked(block, learning, |count| count / 2)),
            ("Learning invariants: slowest entry", &|block| ranked(block, learning, |count| count - 1)),
        ];
        let mut tables = vec![self.overall("Milliseconds, the mean over the seeds", "Time", &measures)];
        tables.extend(self.by_suite("milliseconds", &|block| total(block, whole)));
        tables.extend(self.by_suite("milliseconds of learning invariants", &|block| total(block, learning)));
        Tables { title: format!("{}: times", self.plan.title), tables, warnings: Vec::new() }
    }

    fn summary(&self) -> Table {
        let entries = |block: &Block, test: fn(&[&Trial]) -> bool| Cell::share(block.iter().copied(), test);
        let measures: [Measure; 6] = [
            ("Seeds", &|block| Cell::Count(block.first().map_or(0, |trials| trials.len()))),
            ("Entries verified under every seed", &|block| {
                entries(block, |trials| trials.iter().copied().all(is_verified))
            }),
            ("Entries verified under some seed", &|block| {
                entries(block, |trials| trials.iter().copied().any(is_verified))
            }),
            ("Entries verified with all invariants under every seed", &|block| {
                entries(block, |trials| trials.iter().all(|trial| trial.is_split))
            }),
            ("Entries whose invariants do not depend on the seed", &|block| {
                entries(block, |trials| trials.iter().all(|trial| trial.invariants == trials[0].invariants))
            }),
            ("Entries with a bug", &|block| {
                entries(block, |trials| trials.iter().any(|trial| trial.verdict == Verdict::Bug))
            }),
        ];
        self.overall("Summary", "Count", &measures)
    }

    fn features(&self) -> Table {
        let of_predicates =
            |name: &String| [Family::Predicate, Family::Parameter].iter().any(|own| own.name() == name);
        let all: Vec<usize> = (0..self.entries.len()).collect();
        let row = |label: &str, test: &dyn Fn(&[String]) -> bool| {
            self.row(label, &all, &|block| {
                Cell::share(each(block).flat_map(|trial| &trial.families), |used| test(used))
            })
        };
        let mut rows = vec![
            row("Only features of predicates", &|used| used.iter().all(of_predicates)),
            row("Those and others", &|used| {
                used.iter().any(of_predicates) && !used.iter().all(of_predicates)
            }),
            row("Only others", &|used| !used.iter().any(of_predicates)),
        ];
        for name in Family::ALL.map(Family::name) {
            rows.push(row(&format!("Family {name}"), &|used| used.iter().any(|family| family == name)));
        }
        self.table("Proved invariants of all runs, by their features".into(), "Features", without_empty(rows))
    }

    fn exceptions(&self) -> Table {
        let verdicts = |block: &Block| {
            let mut seeds: BTreeMap<String, Vec<u64>> = BTreeMap::new();
            for trial in each(block).filter(|trial| !is_verified(trial)) {
                seeds.entry(trial.verdict.to_string()).or_default().push(trial.seed);
            }
            let parts: Vec<_> =
                seeds.iter().map(|(verdict, seeds)| format!("{verdict}: {}", ranges(seeds))).collect();
            if parts.is_empty() { Cell::Empty } else { Cell::Text(parts.join("; ")) }
        };
        let rows =
            self.entries.iter().enumerate().map(|(index, entry)| self.row(&entry.name, &[index], &verdicts));
        self.table("Other verdicts, with their seeds".into(), "Entry", without_empty(rows.collect()))
    }

    /// A table with a row for each measure of all entries.
    fn overall(&self, title: &str, heading: &'static str, measures: &[Measure]) -> Table {
        let all: Vec<usize> = (0..self.entries.len()).collect();
        let rows = measures.iter().map(|(label, cell)| self.row(label, &all, cell));
        self.table(title.into(), heading, rows.collect())
    }

    /// A table of one measure for each suite.
    fn by_suite(&self, what: &str, cell: &dyn Fn(&Block) -> Cell) -> Vec<Table> {
        let table = |(index, name): (usize, &String)| {
            let all: Vec<usize> =
                (0..self.entries.len()).filter(|&at| self.entries[at].suite == index).collect();
            let mut groups: Vec<(&str, Vec<usize>)> = Vec::new();
            for (at, label) in all.iter().map(|&at| (at, &self.entries[at].row)) {
                match groups.iter_mut().find(|group| group.0 == label) {
                    Some(group) => group.1.push(at),
                    None => groups.push((label, vec![at])),
                }
            }
            groups.extend((groups.len() > 1).then_some(("All", all)));
            let rows = groups.iter().map(|(label, entries)| self.row(label, entries, cell));
            self.table(format!("{name}: {what}"), "Program", rows.collect())
        };
        self.plan.suites.iter().map(|suite| &suite.name).enumerate().map(table).collect()
    }

    fn table(&self, title: String, heading: &'static str, rows: Vec<Row>) -> Table {
        let columns =
            self.plan.configurations.iter().map(|configuration| configuration.name.clone()).collect();
        Table { title, heading, columns, rows }
    }

    fn row(&self, label: &str, entries: &[usize], cell: &dyn Fn(&Block) -> Cell) -> Row {
        let cells = (0..self.plan.configurations.len()).map(|configuration| {
            let found = entries.iter().filter_map(|&entry| self.trials.get(&(configuration, entry)));
            cell(&found.map(Vec::as_slice).collect::<Vec<_>>())
        });
        Row { label: label.into(), cells: cells.collect() }
    }
}

fn each<'a>(block: &'a Block) -> impl Iterator<Item = &'a Trial> {
    block.iter().flat_map(|trials| trials.iter().copied())
}

fn is_verified(trial: &Trial) -> bool {
    trial.verdict == Verdict::Verified
}

fn without_empty(mut rows: Vec<Row>) -> Vec<Row> {
    rows.retain(|row| row.cells.iter().any(|cell| *cell != Cell::Empty));
    rows
}

/// Increasing numbers, as in `1-3, 7`.
fn ranges(numbers: &[u64]) -> String {
    let range = |run: &[u64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| b - a == 1).map(range).collect::<Vec<_>>().join(", ")
}

type Clock = fn(&Trial) -> f64;

/// The mean time of each entry.
fn means(block: &Block, clock: Clock) -> Vec<f64> {
    block.iter().map(|trials| trials.iter().copied().map(clock).sum::<f64>() / trials.len() as f64).collect()
}

fn total(block: &Block, clock: Clock) -> Cell {
    Cell::time(means(block, clock).into_iter().reduce(|a, b| a + b))
}

/// The time of the entry whose rank, from the fastest, follows from the number of entries.
fn ranked(block: &Block, clock: Clock, rank: fn(usize) -> usize) -> Cell {
    let mut times = means(block, clock);
    times.sort_by(f64::total_cmp);
    Cell::time((!times.is_empty()).then(|| times[rank(times.len())]))
}

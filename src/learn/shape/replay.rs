//! Evaluates a finished shape on graphs that it was not made from, such as mutants.

use super::instance::value_of;
use super::sketch::{Sketch, Term};
use super::space::{Sample, Space};
use crate::facts::{Cells, cell};
use crate::ir::{Atom, Expr};
use crate::rules::Given;
use crate::tables::{GraphId, Value};

/// One graph, as far as the atoms have been matched in it.
struct Replay {
    row: usize,
    sample: Sample,
    values: Vec<Option<Value>>,
    claimed: Cells,
}

impl Sketch {
    /// The samples of `space` that have this shape, and the sketch with their rows in the place of its own.
    /// `start` gives the values of the first terms in all samples. Other variables are read from the tables.
    pub fn on(&self, space: Space, start: &Sketch) -> (Vec<usize>, Sketch) {
        let begin = |(row, &sample): (usize, &Sample)| {
            let value = |at: usize| match start.terms.get(at) {
                Some(term) => term.values[row],
                None => {
                    self.names_of(at).next().and_then(|name| space.advice.tables.value(sample.graph, name))
                }
            };
            Replay { row, sample, values: (0..self.terms.len()).map(value).collect(), claimed: 0 }
        };
        let mut replays: Vec<Replay> = space.samples.iter().enumerate().map(begin).collect();
        for atom in &self.heap.atoms {
            replays = self.match_atom(space, atom, replays);
        }
        replays.retain(|replay| self.heap.pure.iter().all(|fact| self.value(fact, replay) != Some(0)));

        let column = |(at, term): (usize, &Term)| Term {
            values: replays.iter().map(|replay| replay.values[at]).collect(),
            ..term.clone()
        };
        let found = Sketch {
            terms: self.terms.iter().enumerate().map(column).collect(),
            graphs: replays.iter().map(|replay| replay.sample.graph).collect(),
            claimed: replays.iter().map(|replay| replay.claimed).collect(),
            inner: vec![0; replays.len()],
            ..self.clone()
        };
        (replays.iter().map(|replay| replay.row).collect(), found)
    }

    fn match_atom(&self, space: Space, atom: &Atom, mut replays: Vec<Replay>) -> Vec<Replay> {
        let tables = space.advice.tables;
        match atom {
            Atom::Cell { root, fields, .. } => replays.retain_mut(|replay| {
                let address = self.value(root, replay).unwrap_or(0);
                let graph = replay.sample.graph;
                replay.take(cell(address))
                    && address != 0
                    && fields
                        .iter()
                        .all(|(field, expr)| self.bind(expr, tables.field(graph, address, *field), replay))
            }),
            Atom::Instance { pred, args } => {
                let inputs = space.palette.definitions.inputs(*pred);
                replays
                    .retain(|replay| inputs.iter().all(|&input| self.value(&args[input], replay).is_some()));
                let ask = |replay: &Replay| -> (GraphId, Given) {
                    (replay.sample.graph, args.iter().map(|arg| self.value(arg, replay)).collect())
                };
                let asked: Vec<_> = replays.iter().map(ask).collect();
                let mut answers = tables.ways(space.palette.definitions, *pred, &asked).into_iter();
                let variance = &space.palette.theory.summary(*pred).variance;
                replays.retain_mut(|replay| {
                    let ways = answers.next().unwrap_or_default();
                    // An instance stops before a cell at which another atom starts.
                    let ends =
                        inputs.iter().skip(1).map(|&end| &args[end]).filter(|&end| *end != args[inputs[0]]);
                    let later =
                        ends.filter(|&end| self.rooted.iter().any(|&root| self.terms[root].expr == *end));
                    let later = later.fold(0, |set, end| set | cell(self.value(end, replay).unwrap_or(0)));
                    let shorter = ways.iter().filter(|way| way.cells & later == 0);
                    let Some(way) = shorter.chain(ways.iter()).find(|way| replay.take(way.cells)) else {
                        return false;
                    };
                    let mut found = args.iter().zip(&way.instance.args).zip(variance);
                    found.all(|((expr, arg), variance)| {
                        self.bind(expr, value_of(arg, variance.tightest()), replay)
                    })
                });
            }
        }
        replays
    }

    fn value(&self, expr: &Expr, replay: &Replay) -> Option<Value> {
        expr.evaluate(&|variable| replay.values[self.terms.iter().position(|term| term.expr == *variable)?])
    }

    /// Gives a term that has no value yet this one. Returns whether the two can be the same.
    fn bind(&self, expr: &Expr, value: Option<Value>, replay: &mut Replay) -> bool {
        if let Some(known) = self.value(expr, replay) {
            return value.is_none_or(|value| value == known);
        }
        if let Some(at) = self.terms.iter().position(|term| term.expr == *expr) {
            replay.values[at] = value;
        }
        true
    }
}

impl Replay {
    /// Claims some cells, if they are all to be had.
    fn take(&mut self, cells: Cells) -> bool {
        let is_free = cells & !(self.sample.available & !self.claimed) == 0;
        if is_free {
            self.claimed |= cells;
        }
        is_free
    }
}

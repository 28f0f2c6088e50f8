//! The judge of a point between calls. It runs the rest of the entry.

use std::rc::Rc;

use fastrand::Rng;

use super::places::{Entry, Place};
use crate::facts::Graph;
use crate::ir::{Assertion, Contract, Decl, Expr, Formula, Invariant, LogicalId, Type};
use crate::learn::point::{Judge, Label};
use crate::run::{Cell, Generator, Heap, Outcome, Runner, Snapshot, Status, Stop, Value};
use crate::tables::{GraphId, Graphs, Tables};

pub struct ResumeJudge<'p> {
    entry: Entry<'p>,
    pub place: Place,
    graphs: Graphs<'p>,
    /// Has steps in proportion to those of the tests.
    pub resumer: Rc<Runner<'p>>,
    /// A later invariant that stands for the rest of the entry, so that a long entry is not run to its end.
    pub horizon: Option<Invariant>,
    largest: Largest,
    rebuilder: Option<Rebuilder<'p>>,
    rng: Rng,
}

/// Makes inputs that satisfy a formula, in which logical variables stand for the program's.
struct Rebuilder<'p> {
    formula: Formula,
    generator: Generator<'p>,
    /// The logical variable for each root that the formula mentions.
    roots: Vec<Option<LogicalId>>,
}

impl<'p> ResumeJudge<'p> {
    pub fn new(
        entry: Entry<'p>,
        place: Place,
        graphs: Graphs<'p>,
        resumer: Rc<Runner<'p>>,
        seed: u64,
    ) -> Self {
        let rng = Rng::with_seed(seed);
        ResumeJudge {
            entry,
            place,
            graphs,
            resumer,
            horizon: None,
            largest: Largest::default(),
            rebuilder: None,
            rng,
        }
    }

    /// Puts the state of a run in the tables.
    pub fn add(&mut self, snapshot: &Snapshot, is_reached: bool) -> GraphId {
        let id = self.graphs.add(self.place.graph(snapshot));
        if is_reached {
            self.largest.include(&self.graphs, id);
        }
        id
    }

    fn rebuilder(&mut self, invariant: &Assertion) -> Rebuilder<'p> {
        let Entry { program, id, contract } = self.entry;
        let mut logicals = invariant.logicals.clone();
        let stand_in = |(root, decl): &(Expr, Decl)| match root {
            _ if !invariant.formula.mentions(root) => None,
            Expr::Logical(logical) => Some(*logical),
            _ => Some(logicals.push(decl.clone())),
        };
        let roots: Vec<_> = self.place.roots.iter().map(stand_in).collect();
        let mut replace = |variable: &Expr| {
            roots[self.place.roots.iter().position(|root| root.0 == *variable)?].map(Expr::Logical)
        };
        let requires = invariant.formula.map(&mut |expr| expr.substitute(&mut replace));
        let contract = Contract {
            logicals,
            requires,
            ensures: Formula::emp(),
            decreases: Vec::new(),
            ghosts: Vec::new(),
            ..*contract
        };
        let generator = Generator::new(program, id, &contract, self.rng.u64(..));
        Rebuilder { formula: invariant.formula.clone(), generator, roots }
    }

    /// A value for a root that the formula says nothing of. A reference may point to a cell that is not owned.
    fn free_value(&mut self, root: usize, heap: &mut Heap) -> Value {
        match self.place.roots[root].1.ty {
            Type::Ref(class) if self.rng.bool() => {
                let fields = self.entry.program.classes[class].fields.iter().map(|_| 0).collect();
                heap.allocate(Cell { class, status: Status::Foreign, fields })
            }
            Type::Ref(_) => 0,
            Type::Bool => self.rng.i64(0..=1),
            _ => self.rng.i64(-3..=6),
        }
    }
}

impl<'p> Judge<'p> for ResumeJudge<'p> {
    fn tables(&self) -> &Tables<'p> {
        &self.graphs
    }

    fn tables_mut(&mut self) -> &mut Tables<'p> {
        &mut self.graphs
    }

    fn label(&mut self, id: GraphId) -> Label {
        let Some(snapshot) = self.place.snapshot(self.entry, self.graphs.graph(id)) else {
            return Label::Silent;
        };
        let horizon = self.horizon.as_ref();
        match self.resumer.resume_until(&snapshot, horizon.map(|invariant| invariant.before)) {
            Ok(later) => {
                match horizon.and_then(|invariant| self.resumer.satisfies(&later, &invariant.assertion)) {
                    Some(true) => Label::Passes,
                    Some(false) => Label::Fails,
                    None => Label::Silent,
                }
            }
            Err(outcome) => self.largest.label(&self.graphs, id, &outcome),
        }
    }

    fn build(&mut self, formula: &Assertion, count: usize) -> Vec<GraphId> {
        let known = self.rebuilder.take().filter(|rebuilder| rebuilder.formula == formula.formula);
        let mut rebuilder = known.unwrap_or_else(|| self.rebuilder(formula));
        let mut ids = Vec::new();
        for mut input in rebuilder.generator.inputs(count) {
            let value = |(root, logical): (usize, &Option<LogicalId>)| match *logical {
                Some(logical) => input.logicals[logical],
                None => self.free_value(root, &mut input.heap),
            };
            let roots = rebuilder.roots.iter().enumerate().map(value).collect();
            ids.push(self.graphs.add(Graph { heap: input.heap, roots }));
        }
        self.rebuilder = Some(rebuilder);
        ids
    }
}

/// The most cells and the largest number in the graphs that tests reached.
#[derive(Default)]
struct Largest {
    cells: usize,
    number: u64,
}

impl Largest {
    fn of(tables: &Tables, id: GraphId) -> Largest {
        let numbers = tables.variable_rows(id).into_iter().map(|row| row.value.unsigned_abs());
        Largest { cells: tables.cell_rows(id).len(), number: numbers.max().unwrap_or(0) }
    }

    fn include(&mut self, tables: &Tables, id: GraphId) {
        let own = Largest::of(tables, id);
        *self = Largest { cells: self.cells.max(own.cells), number: self.number.max(own.number) };
    }

    /// Running out of steps is a failure if the graph is no larger than those of the tests, which needed far fewer.
    fn label(&self, tables: &Tables, id: GraphId, outcome: &Outcome) -> Label {
        let own = Largest::of(tables, id);
        let is_small = own.cells <= self.cells + 2 && own.number <= self.number.saturating_add(2);
        match outcome {
            Outcome::Passed => Label::Passes,
            Outcome::Failed(_) => Label::Fails,
            Outcome::Inconclusive(Stop::Steps | Stop::Memory) if is_small => Label::Fails,
            Outcome::Inconclusive(_) => Label::Silent,
        }
    }
}

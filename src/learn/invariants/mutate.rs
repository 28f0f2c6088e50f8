//! The mutation operators on memory graphs.

use fastrand::Rng;

use super::Context;
use super::places::Place;
use crate::facts::Graph;
use crate::ir::{
    Assertion, Contract, Decl, Expr, FieldId, Formula, LogicalId, Program, Type, closure, print,
};
use crate::run::{Cell, Generator, Heap, Input, Status, Value};
use crate::system::limits;

/// How many mutants of one graph change a variable, and how many a field.
const OF_VARIABLES: usize = 20;
const OF_FIELDS: usize = 10;
/// The most fields of one graph among which the mutated ones are drawn.
const FIELDS: usize = 24;

/// Where a value is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Root(usize),
    Field(Value, FieldId),
}

#[derive(Clone, Copy, Debug)]
pub enum Mutation {
    /// To null, to a cell of the graph, to a constant, or to a neighbouring number.
    Set(Slot, Value),
    Fresh(Slot),
    Swap(Slot, Slot),
}

/// A graph with the types and names of its variables.
pub struct Seed<'a> {
    pub program: &'a Program,
    pub place: &'a Place,
    pub graph: Graph,
}

impl Seed<'_> {
    fn ty(&self, slot: Slot) -> Type {
        match slot {
            Slot::Root(root) => self.place.roots[root].1.ty,
            Slot::Field(address, field) => self.program.classes[self.cell(address).class].fields[field].ty,
        }
    }

    fn cell(&self, address: Value) -> &Cell {
        &self.graph.heap.cells[address as usize - 1]
    }

    fn get(&self, slot: Slot) -> Value {
        match slot {
            Slot::Root(root) => self.graph.roots[root],
            Slot::Field(address, field) => self.cell(address).fields[field],
        }
    }

    fn fields(&self, address: Value) -> impl Iterator<Item = Slot> {
        self.cell(address).fields.indices().map(move |field| Slot::Field(address, field))
    }

    /// A sample of the mutations, in which the variables take turns, and those in `focus` go first.
    pub fn mutations(&self, focus: &[usize], constants: &[i64], rng: &mut Rng) -> Vec<Mutation> {
        let mut roots: Vec<usize> = (0..self.graph.roots.len()).collect();
        roots.sort_by_key(|root| !focus.contains(root));
        let roots: Vec<Slot> = roots.into_iter().map(Slot::Root).collect();
        let owned = self.graph.heap.iter().filter(|(_, cell)| cell.status == Status::Owned);
        let mut fields: Vec<Slot> = owned.flat_map(|(address, _)| self.fields(address)).collect();
        rng.shuffle(&mut fields);
        fields.truncate(FIELDS);
        let mut found = Vec::new();
        for (slots, count) in [(&roots, OF_VARIABLES), (&fields, OF_FIELDS)] {
            let lists: Vec<_> = slots.iter().map(|&slot| self.of_slot(slot, slots, constants, rng)).collect();
            let turns = (0..count).flat_map(|turn| lists.iter().filter_map(move |list| list.get(turn)));
            found.extend(turns.take(count));
        }
        found
    }

    /// Every mutation of one slot. For a variable that is a number, the steps of one come first.
    fn of_slot(&self, slot: Slot, others: &[Slot], constants: &[i64], rng: &mut Rng) -> Vec<Mutation> {
        let (ty, old) = (self.ty(slot), self.get(slot));
        let values: Vec<Value> = match ty {
            Type::Ref(class) => self
                .graph
                .heap
                .iter()
                .filter(|(_, cell)| cell.class == class)
                .map(|cell| cell.0)
                .chain([0])
                .collect(),
            Type::Bool => vec![1 - old],
            Type::Int | Type::Opaque => {
                let steps = [-1, 1, -2, 2].map(|step| old.saturating_add(step));
                steps.into_iter().chain(constants.iter().copied()).chain([-1]).collect()
            }
        };
        let mut found: Vec<_> =
            values.into_iter().filter(|&new| new != old).map(|new| Mutation::Set(slot, new)).collect();
        found.extend(ty.is_ref().then_some(Mutation::Fresh(slot)));
        let partners = others.iter().filter(|&&other| self.ty(other) == ty && self.get(other) != old);
        found.extend(partners.take(4).map(|&other| Mutation::Swap(slot, other)));
        let fixed = if matches!((slot, ty), (Slot::Root(_), Type::Int)) { found.len().min(2) } else { 0 };
        rng.shuffle(&mut found[fixed..]);
        found
    }

    pub fn apply(&self, mutation: Mutation) -> Graph {
        limits::poll();
        let mut graph = self.graph.clone();
        let changes = match mutation {
            Mutation::Set(slot, value) => vec![(slot, value)],
            Mutation::Swap(a, b) => vec![(a, self.get(b)), (b, self.get(a))],
            Mutation::Fresh(slot) => {
                let Type::Ref(class) = self.ty(slot) else { return graph };
                let fields = self.program.classes[class].fields.iter().map(|_| 0).collect();
                vec![(slot, graph.heap.allocate(Cell { class, status: Status::Owned, fields }))]
            }
        };
        for (slot, value) in changes {
            match slot {
                Slot::Root(root) => graph.roots[root] = value,
                Slot::Field(address, field) => graph.heap.cells[address as usize - 1].fields[field] = value,
            }
        }
        graph
    }

    /// The mutation as a statement, such as `x.next = y`.
    pub fn describe(&self, mutation: Mutation) -> String {
        match mutation {
            Mutation::Swap(a, b) => format!("swap {} and {}", self.name(a), self.name(b)),
            Mutation::Fresh(slot) => {
                format!("{} = new {}", self.name(slot), print::type_name(self.program, self.ty(slot)))
            }
            Mutation::Set(slot, value) => {
                let value = match self.ty(slot) {
                    Type::Ref(_) if value != 0 => self.path(value),
                    Type::Ref(_) => "null".into(),
                    Type::Bool => (value != 0).to_string(),
                    Type::Int | Type::Opaque => value.to_string(),
                };
                format!("{} = {value}", self.name(slot))
            }
        }
    }

    fn name(&self, slot: Slot) -> String {
        match slot {
            Slot::Root(root) => self.place.roots[root].1.name.clone(),
            Slot::Field(address, field) => {
                format!(
                    "{}.{}",
                    self.path(address),
                    self.program.classes[self.cell(address).class].fields[field].name
                )
            }
        }
    }

    /// A shortest path to a cell, or its number if no variable leads to it.
    fn path(&self, address: Value) -> String {
        let leads = |slot: &Slot| self.ty(*slot).is_ref() && self.get(*slot) != 0;
        let roots = (0..self.graph.roots.len()).map(Slot::Root).filter(leads);
        let slots = closure(roots, |slot| self.fields(self.get(slot)).filter(leads).collect());
        slots
            .into_iter()
            .find(|&slot| self.get(slot) == address)
            .map_or_else(|| format!("#{address}"), |slot| self.name(slot))
    }
}

/// Makes whole graphs that satisfy an invariant. They reach the corners of it that no single change of a
/// tested graph does, such as an empty list whose length is also what a logical variable says.
pub struct Rebuilder<'a> {
    generator: Generator<'a>,
    /// The logical variable that stands for each root, if the invariant mentions it.
    roots: Vec<Option<LogicalId>>,
}

impl<'a> Rebuilder<'a> {
    pub(super) fn new(context: &Context<'a>, place: &Place, invariant: &Assertion, seed: u64) -> Self {
        let mut logicals = invariant.logicals.clone();
        let stand_in = |(root, decl): &(Expr, Decl)| match root {
            _ if !invariant.formula.mentions(root) => None,
            Expr::Logical(logical) => Some(*logical),
            _ => Some(logicals.push(decl.clone())),
        };
        let roots: Vec<_> = place.roots.iter().map(stand_in).collect();
        let mut replace = |variable: &Expr| {
            roots[place.roots.iter().position(|root| root.0 == *variable)?].map(Expr::Logical)
        };
        let requires = invariant.formula.map(&mut |expr| expr.substitute(&mut replace));
        let contract =
            Contract { logicals, requires, ensures: Formula::emp(), ghosts: Vec::new(), ..*context.contract };
        Rebuilder { generator: Generator::new(context.program, context.entry, &contract, seed), roots }
    }

    /// Up to `count` new graphs. `free` gives the value of each root that the invariant leaves open.
    pub fn graphs(&mut self, count: usize, mut free: impl FnMut(usize, &mut Heap) -> Value) -> Vec<Graph> {
        let graph = |mut input: Input| {
            let roots = self.roots.iter().enumerate();
            let roots = roots
                .map(|(root, id)| id.map_or_else(|| free(root, &mut input.heap), |id| input.logicals[id]))
                .collect();
            Graph { heap: input.heap, roots }
        };
        self.generator.inputs(count).into_iter().map(graph).collect()
    }
}

//! Symbolic states: a separating conjunction of chunks, and pure facts.

use std::rc::Rc;

use super::applied::{Applied, Registry};
use super::definition::Definition;
use super::facts::{Facts, Origin};
use super::terms::{Namer, variable};
use crate::arith::{Constraint, Int, Linear, Model, Reference, Term, Var};
use crate::ir::{ClassId, PredId, Sort, Type};

#[derive(Clone)]
pub(super) struct Cell {
    pub root: Reference,
    /// The tag: the class that the cell was allocated with.
    pub class: ClassId,
    pub fields: Vec<Term>,
}

/// How an instance compares, in cells, with the one that a proof by induction is about.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Rank {
    #[default]
    Unrelated,
    NoLarger,
    Smaller,
}

/// What the parts of an unfolded instance inherit from it.
#[derive(Clone, Default)]
pub(super) struct Lineage {
    /// How many unfoldings led here.
    pub age: u32,
    pub rank: Rank,
    /// A reference that is known not to be one of the instance's cells.
    pub avoids: Option<Reference>,
    /// Whether this is a part of the initial heap that nothing has changed yet.
    pub initial: bool,
}

#[derive(Clone)]
pub(super) struct Instance {
    pub pred: PredId,
    pub args: Vec<Term>,
    /// True exactly when the instance owns no cell.
    pub empty: Constraint,
    /// The number of its cells, if the state is strict.
    pub size: Linear,
    pub lineage: Lineage,
}

/// Chunks are shared between paths. Two are the same chunk if their pointers are equal.
#[derive(Clone)]
pub(super) enum Chunk {
    Cell(Rc<Cell>),
    Instance(Rc<Instance>),
}

impl Chunk {
    pub fn as_cell(&self) -> Option<&Rc<Cell>> {
        match self {
            Chunk::Cell(cell) => Some(cell),
            Chunk::Instance(_) => None,
        }
    }

    pub fn as_instance(&self) -> Option<&Rc<Instance>> {
        match self {
            Chunk::Cell(_) => None,
            Chunk::Instance(instance) => Some(instance),
        }
    }

    /// True exactly when the chunk owns no cell.
    pub fn empty(&self) -> Constraint {
        self.as_instance().map_or(Constraint::False, |instance| instance.empty.clone())
    }

    /// The number of its cells, if the state is strict.
    pub fn size(&self) -> Linear {
        self.as_instance().map_or(Linear::constant(1), |instance| instance.size.clone())
    }
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub heap: Vec<Chunk>,
    /// Cells that are somewhere in the heap and may be read, though no chunk of their own stands for them.
    pub views: Vec<Rc<Cell>>,
    pub facts: Facts,
    /// A model of `facts`, while one is known.
    pub model: Option<Rc<Model>>,
    /// The heap in which the path started, as far as the path has unfolded it.
    pub initial: Vec<Chunk>,
    /// The results that methods without a body have given on this path, in order.
    pub choices: Vec<Term>,
    /// Whether the real heap may hold cells that `heap` leaves out.
    pub leaky: bool,
    /// Whether fields lie in the ranges of their types, and the cells of instances are counted.
    pub strict: bool,
    pub references: u32,
    integers: u32,
    pub definitions: Vec<Rc<(Definition, Linear)>>,
    /// `None` as long as the path has met no collection.
    pub registry: Option<Rc<Registry>>,
    /// The vague literals that are false in the model, if an examination has found it.
    pub denied: Vec<Constraint>,
}

impl State {
    pub fn assume(&mut self, constraint: Constraint, origin: Origin) {
        if constraint != Constraint::True {
            self.model.take_if(|model| model.holds(&constraint) != Some(true));
            self.facts.push(constraint, origin);
        }
    }

    /// This state with one more fact.
    pub fn with(&self, constraint: Constraint) -> State {
        let mut state = self.clone();
        state.assume(constraint, Origin::Stated);
        state
    }

    /// Whether the constraint holds in the known model. This guides the search and proves nothing.
    pub fn seems(&self, constraint: &Constraint) -> bool {
        self.model.as_ref().is_some_and(|model| model.holds(constraint) == Some(true))
    }

    /// Whether the constraint is, word for word, one of the facts.
    pub fn states(&self, constraint: &Constraint) -> bool {
        self.facts.iter().any(|fact| match &fact.constraint {
            Constraint::And(parts) => parts.contains(constraint),
            whole => whole == constraint,
        })
    }

    /// The value of a number in the known model.
    pub fn sample(&self, number: &Linear) -> Option<Int> {
        self.model.as_ref()?.value(number)
    }

    /// The value of a term in the known model, as a run would hold it. It is 0 if there is none.
    pub fn word(&self, term: &Term) -> i64 {
        self.model.as_ref().and_then(|model| model.word(term)).unwrap_or(0)
    }

    /// The address, class and fields of each cell in the known model.
    pub fn cells(&self) -> Vec<(i64, ClassId, Vec<i64>)> {
        let words = |cell: &Rc<Cell>| {
            let word = |field: &Term| match field {
                Term::Collection(elements) => self.sampled(*elements).unwrap_or(0),
                _ => self.word(field),
            };
            let fields = cell.fields.iter().map(word).collect();
            (self.word(&Term::Reference(cell.root)), cell.class, fields)
        };
        self.heap.iter().filter_map(Chunk::as_cell).map(words).collect()
    }

    /// Whether a reference is null in the known model.
    pub fn seems_null(&self, reference: Reference) -> bool {
        self.seems(&Constraint::same(reference, Reference::Null))
    }

    /// Whether two references are the same term, or the same cell in the known model.
    pub fn seem_aliased(&self, a: Reference, b: Reference) -> bool {
        a == b || self.seems(&Constraint::same(a, b)) && !self.seems_null(a)
    }

    /// The instances of the heap, with their positions.
    pub fn instances(&self) -> impl Iterator<Item = (usize, &Rc<Instance>)> {
        self.heap.iter().enumerate().filter_map(|(at, chunk)| Some((at, chunk.as_instance()?)))
    }

    /// A new integer, which keeps the known model alive by taking `value` in it.
    pub fn integer(&mut self, value: Option<Int>) -> Linear {
        let var = Var(2 * self.integers);
        self.integers += 1;
        if let (Some(model), Some(value)) = (&mut self.model, value) {
            Rc::make_mut(model).set(var, value);
        }
        Linear::var(var)
    }

    /// A new reference variable whose number is one above that of a new integer.
    pub fn paired_reference(&mut self) -> Var {
        self.integers = self.integers.max(self.references) + 1;
        self.references = self.integers;
        Var(2 * self.references - 1)
    }
}

impl Namer for State {
    fn fresh(&mut self, ty: Type) -> Term {
        match ty.sort() {
            Sort::Integer => Term::Integer(self.integer(None)),
            Sort::Boolean => {
                let value = self.integer(self.registry.is_some().then_some(0));
                let (zero, one) = (Linear::constant(0), Linear::constant(1));
                let range = [Constraint::le(&zero, &value), Constraint::le(&value, &one)];
                self.assume(Constraint::all(range), Origin::Implied);
                Term::Boolean(value)
            }
            Sort::Collection(collection) => self.collection(collection, 0).into(),
            Sort::Reference => {
                self.references += 1;
                variable(ty, Var(2 * self.references - 1))
            }
        }
    }

    fn define(&mut self, definition: Definition) -> Linear {
        let known =
            || self.definitions.iter().find(|known| known.0 == definition).map(|known| known.1.clone());
        if let Some(value) = definition.simplified().or_else(known) {
            return value;
        }
        let value = self.integer(self.model.as_ref().and_then(|model| definition.value(model)));
        let constraint = definition.constraint(&value);
        if let Some(var) = value.as_var().filter(|_| self.is_vague(&constraint)) {
            self.make_vague(var);
        }
        self.assume(constraint, Origin::Implied);
        self.definitions.push(Rc::new((definition, value.clone())));
        value
    }

    fn apply(&mut self, applied: Applied) -> Term {
        self.name_application(applied)
    }
}

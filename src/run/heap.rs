//! Concrete heaps and the inputs of a run.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use crate::ir::{
    ClassId, Collection, Decl, Domain, Element, FieldId, LogicalId, Program, Type, arranged, words,
};

/// One word, which the [sort](crate::ir::Sort) of its type says how to read.
///
/// Runs, traces and tables copy, hash and compare values without knowing their sorts. So a collection
/// is held as a [word that stands for its elements](words).
pub type Value = i64;

/// A value with `number` applied to each reference in it: itself, or the elements of a collection.
pub fn renumbered(ty: Type, value: Value, mut number: impl FnMut(Value) -> Value) -> Value {
    match ty {
        Type::Ref(_) => number(value),
        Type::Collection(Collection { kind, element: Element::Ref(_) }) => {
            let elements = words::elements(value).unwrap_or_default().into_iter().map(number).collect();
            words::word(&arranged(kind, elements)).unwrap_or(0)
        }
        _ => value,
    }
}

/// The references in a value: itself, or the elements of a collection.
pub fn references(ty: Type, value: Value) -> Vec<Value> {
    match ty {
        Type::Ref(_) => vec![value],
        _ if ty.referent().is_some() => words::elements(value).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// A set of cells, by address.
pub type Footprint = FixedBitSet;

/// What a run may do with a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    Owned,
    /// It exists, but the precondition does not give it.
    Foreign,
    Freed,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    /// The class that it was allocated with.
    pub class: ClassId,
    pub status: Status,
    pub fields: IndexVec<FieldId, Value>,
}

impl Cell {
    /// The references in its fields, null included.
    pub fn references(&self, program: &Program) -> Vec<Value> {
        let fields = program.classes[self.class].fields.iter().zip(&self.fields);
        fields.flat_map(|(decl, &value)| references(decl.ty, value)).collect()
    }
}

/// Cells at the addresses 1, 2, 3 and so on. An address is never used twice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Heap {
    pub cells: Vec<Cell>,
}

impl Heap {
    /// The cell at `address`; `None` for null.
    pub fn get(&self, address: Value) -> Option<&Cell> {
        self.cells.get(usize::try_from(address - 1).ok()?)
    }

    pub fn get_mut(&mut self, address: Value) -> Option<&mut Cell> {
        self.cells.get_mut(usize::try_from(address - 1).ok()?)
    }

    /// Whether a reference is null, or the address of a cell whose class the type admits.
    pub fn has_type(&self, program: &Program, reference: Value, ty: Type) -> bool {
        reference == 0 || self.get(reference).is_some_and(|cell| program.admits(ty, cell.class))
    }

    /// How many elements the collections in its fields have together.
    pub fn element_count(&self, program: &Program) -> usize {
        let fields = self.cells.iter().flat_map(|it| program.classes[it.class].fields.iter().zip(&it.fields));
        let collections = fields.filter(|(decl, _)| decl.ty.collection().is_some());
        collections.filter_map(|(_, &word)| words::size(word)).sum()
    }

    /// Whether a word is that of a collection which `decl` can hold. Its references have to be null or cells of this heap, or
    /// a run could give their addresses to new cells.
    pub fn has_collection(&self, program: &Program, word: Value, decl: &Decl) -> bool {
        let Type::Collection(of) = decl.ty else { return false };
        let fits = |&element: &Value| match of.element {
            _ if decl.domain == Domain::Blank => false,
            Element::Ref(_) => self.has_type(program, element, of.element.ty()),
            Element::Int | Element::Opaque => decl.domain.contains(element),
        };
        words::elements(word).is_some_and(|all| all.iter().all(fits) && arranged(of.kind, all.clone()) == all)
    }

    /// Adds a cell and returns its address.
    pub fn allocate(&mut self, cell: Cell) -> Value {
        self.cells.push(cell);
        self.cells.len() as Value
    }

    /// Every cell with its address.
    pub fn iter(&self) -> impl Iterator<Item = (Value, &Cell)> {
        (1..).zip(&self.cells)
    }

    /// An empty set with room for every address of this heap.
    pub fn no_cells(&self) -> Footprint {
        Footprint::with_capacity(self.cells.len() + 1)
    }
}

/// A state in which an entry starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    pub heap: Heap,
    /// One for each parameter.
    pub args: Vec<Value>,
    /// One for each logical variable of the contract; 0 for those that the precondition does not mention.
    pub logicals: IndexVec<LogicalId, Value>,
    /// The results that methods without a body should give, in the order of the calls. Where a contract does not
    /// allow one, or none is left, the run chooses another.
    pub choices: Vec<Value>,
}

impl Input {
    /// An input that leaves all choices to the run.
    pub fn new(heap: Heap, args: Vec<Value>, logicals: IndexVec<LogicalId, Value>) -> Input {
        Input { heap, args, logicals, choices: Vec::new() }
    }

    /// Whether an argument, field or element is so far from 0 that twice its value is hardly an `int`.
    pub fn is_extreme(&self, program: &Program) -> bool {
        let mut values = self.args.clone();
        for cell in &self.heap.cells {
            for (decl, &value) in program.classes[cell.class].fields.iter().zip(&cell.fields) {
                match decl.ty {
                    Type::Collection(_) => values.extend(words::elements(value).unwrap_or_default()),
                    _ => values.push(value),
                }
            }
        }
        values.iter().any(|value| value.unsigned_abs() >= 1 << 30)
    }
}

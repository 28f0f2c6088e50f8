//! Concrete heaps that refute an entailment.

use rustc_hash::FxHashMap;

use crate::ir::{ClassId, Decl, Formula, Lemma, Program, Type};
use crate::prove::Start;
use crate::run::{Cell, Checker, Heap, Satisfaction, Status, Value};

/// A heap, and a value for each variable of a premise. A location outside the heap is a foreign cell.
#[derive(Debug)]
pub struct Model {
    heap: Heap,
    values: Vec<Option<Value>>,
    decls: Vec<Decl>,
}

impl Model {
    /// Gives the locations of `start` the addresses of a heap.
    pub(super) fn new(program: &Program, lemma: &Lemma, start: &Start) -> Model {
        let mut heap = Heap::default();
        let mut addresses: FxHashMap<(Value, ClassId), Value> = FxHashMap::default();
        let mut value_of = |heap: &mut Heap, value: Value, ty: Type| match ty {
            Type::Ref(class) if value != 0 => *addresses.entry((value, class)).or_insert_with(|| {
                let fields = program.classes[class].fields.iter().map(|_| 0).collect();
                heap.allocate(Cell { class, status: Status::Foreign, fields })
            }),
            _ => value,
        };
        let variables = lemma.logicals.iter().zip(&start.logicals).zip(lemma.universals());
        let values =
            variables.map(|((decl, &value), given)| given.then(|| value_of(&mut heap, value, decl.ty)));
        let values = values.collect();
        for &(location, class, ref held) in &start.cells {
            let address = value_of(&mut heap, location, Type::Ref(class));
            let fields = program.classes[class].fields.iter().zip(held);
            let fields = fields.map(|(decl, &value)| value_of(&mut heap, value, decl.ty)).collect();
            if let Some(cell) = heap.get_mut(address) {
                *cell = Cell { class, status: Status::Owned, fields };
            }
        }
        Model { heap, values, decls: lemma.logicals.raw.clone() }
    }

    /// The model, if the premise holds of exactly its cells and the conclusion certainly does not.
    pub(super) fn confirmed(self, checker: &Checker, lemma: &Lemma) -> Option<Model> {
        let check = |formula: &Formula| checker.satisfy(&self.heap, formula, &self.values, &|_| 0, true);
        let refutes = check(&lemma.conclusion) == Satisfaction::Fails
            && matches!(check(&lemma.premise.clone().into()), Satisfaction::Holds { .. });
        refutes.then_some(self)
    }

    /// A line for each variable that matters, and one for each cell.
    pub fn lines(&self, program: &Program) -> Vec<String> {
        let shown = |decl: &Decl, value: Value| match (decl.ty, value) {
            (Type::Ref(_), 0) => format!("{} = nil", decl.name),
            (Type::Ref(_), _) => format!("{} = @{value}", decl.name),
            (Type::Bool, _) => format!("{} = {}", decl.name, value != 0),
            _ => format!("{} = {value}", decl.name),
        };
        let variables =
            self.decls.iter().zip(&self.values).filter_map(|(decl, value)| Some(shown(decl, (*value)?)));
        let cells =
            self.heap.iter().filter(|(_, cell)| cell.status == Status::Owned).map(|(address, cell)| {
                let fields = program.classes[cell.class].fields.iter().zip(&cell.fields);
                let fields: Vec<String> = fields.map(|(decl, &value)| shown(decl, value)).collect();
                format!("@{address} |-> {{{}}}", fields.join(", "))
            });
        variables.chain(cells).collect()
    }
}

//! Objects as their own class builds them. They show which of the shapes that fit its fields is meant.

use fastrand::Rng;

use super::effort::{RUNS, blank_contract};
use super::usage::{is_linked, linked_from};
use crate::facts::Graph;
use crate::ir::{ClassId, Formula, ProcId, ProcKind, Program, SymbolicHeap, Type, closure};
use crate::run::{Cell, Heap, Input, Outcome, Record, Runner, Status, Value};
use crate::tables::{GraphId, Graphs};

/// How many objects of a class are built, and how many calls each gets.
const OBJECTS: usize = 4;
const CALLS: usize = 40;

/// How many states of a class are kept.
const STATES: usize = 16;

/// A class whose states all have fewer cells shows nothing of its shape.
const TELLING: usize = 4;

/// The address of the object itself.
const OBJECT: Value = 1;

/// How a shape fits the specimens of a class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// There is no specimen.
    Untested,
    Wrong,
    /// It holds, but leaves cells out.
    Partly,
    Wholly,
}

/// States of the wrapper classes of a program, each with the object at [`OBJECT`].
pub struct Specimens(Vec<Heap>);

impl Specimens {
    pub fn of(program: &Program, seed: u64) -> Specimens {
        let is_wrapper =
            |&class: &ClassId| !is_linked(program, class) && !linked_from(program, [class]).is_empty();
        let wrappers = program.classes.indices().filter(is_wrapper);
        Specimens(wrappers.flat_map(|class| states(program, class, &mut Rng::with_seed(seed))).collect())
    }

    /// The specimens as graphs of one variable of a class. A node is sought in the wrappers' fields.
    pub fn at<'p>(&self, mut graphs: Graphs<'p>, class: ClassId) -> Collection<'p> {
        let mut states = Vec::new();
        for heap in &self.0 {
            let object = &heap.cells[0];
            let fields = graphs.program.classes[object.class].fields.iter().zip(&object.fields);
            let mut roots: Vec<Value> = fields
                .filter(|(decl, root)| decl.ty == Type::Ref(class) && **root != 0)
                .map(|f| *f.1)
                .collect();
            if object.class == class {
                roots.push(OBJECT);
            }
            if !roots.is_empty() {
                let graph = |root| graphs.add(Graph { heap: heap.clone(), roots: vec![root] });
                states.push(roots.into_iter().map(graph).collect());
            }
        }
        Collection { graphs, states }
    }
}

/// The specimens that one variable can point into.
pub struct Collection<'p> {
    graphs: Graphs<'p>,
    /// For each state, a graph for each value of the variable.
    states: Vec<Vec<GraphId>>,
}

impl Collection<'_> {
    /// How a shape at the variable fits. It has so many logical variables.
    pub fn fit(&self, shape: &SymbolicHeap, logicals: usize) -> Fit {
        let mut matches = self.graphs.matches(shape, logicals, &self.states.concat()).into_iter();
        let (tested, mut wrong, mut partly) = (self.states.len(), 0, 0);
        for state in &self.states {
            let is_whole = |&id| Some(matches.next()??.size() == self.graphs.cell_rows(id).len());
            let best = state.iter().filter_map(is_whole).max();
            wrong += usize::from(best.is_none());
            partly += usize::from(best == Some(false));
        }
        // A few states may be damaged, by a faulty method or by one that is not meant to be called alone.
        match () {
            () if tested == 0 => Fit::Untested,
            () if 5 * wrong > tested => Fit::Wrong,
            () if 5 * partly > tested => Fit::Partly,
            () => Fit::Wholly,
        }
    }
}

fn reachable(program: &Program, heap: &Heap, root: Value) -> Vec<Value> {
    closure([root], |address| {
        let cell = heap.get(address).into_iter();
        let fields = cell.flat_map(|cell| program.classes[cell.class].fields.iter().zip(&cell.fields));
        fields.filter(|(decl, value)| decl.ty.is_ref() && **value != 0).map(|(_, &value)| value).collect()
    })
}

/// The states that random calls lead to, of those constructors and methods that take no object.
fn states(program: &Program, class: ClassId, rng: &mut Rng) -> Vec<Heap> {
    let callable = |kind: ProcKind| -> Vec<(ProcId, Runner)> {
        let found = program.procedures.iter_enumerated().filter(|(id, proc)| {
            let takes_object = proc.params.iter().skip(1).any(|&param| proc.vars[param].ty.is_ref());
            proc.class == Some(class) && proc.kind == kind && !takes_object && !program.is_read_only(*id)
        });
        found.map(|(id, _)| (id, Runner::new(program, id, &blank_contract(Formula::emp()), RUNS))).collect()
    };
    let (constructors, methods) = (callable(ProcKind::Constructor), callable(ProcKind::Instance));
    let mut states: Vec<Heap> = Vec::new();
    for _ in 0..OBJECTS {
        let fields = program.classes[class].fields.iter().map(|_| 0).collect();
        let mut heap = Heap { cells: vec![Cell { class, status: Status::Owned, fields }] };
        if let Some(constructor) = rng.choice(&constructors) {
            let Some(built) = call(program, constructor, &heap, rng) else { continue };
            heap = built;
        }
        let size = |heap: &Heap| reachable(program, heap, OBJECT).len();
        for _ in 0..CALLS {
            let Some(next) = rng.choice(&methods).and_then(|method| call(program, method, &heap, rng)) else {
                continue;
            };
            // Most calls that shrink the object are undone, so that it grows.
            if next != heap && size(&next) <= 2 * TELLING && (size(&next) >= size(&heap) || rng.u8(..4) == 0)
            {
                heap = next;
                states.extend((size(&heap) >= TELLING).then(|| heap.clone()));
            }
        }
    }
    rng.shuffle(&mut states);
    states.truncate(STATES);
    states
}

/// The heap after a call with small arguments, unless it fails.
fn call(program: &Program, (method, runner): &(ProcId, Runner), heap: &Heap, rng: &mut Rng) -> Option<Heap> {
    let procedure = &program.procedures[*method];
    let args = procedure.params.iter().map(|&param| match procedure.vars[param].ty {
        Type::Ref(_) => OBJECT,
        Type::Bool => rng.i64(0..=1),
        Type::Int => rng.i64(0..=9),
        Type::Opaque => rng.i64(1..=9),
        Type::Collection(_) => 0,
    });
    let input = Input::new(heap.clone(), args.collect(), Default::default());
    let run = runner.run(&input, &Record::default());
    (run.outcome == Outcome::Passed).then_some(run.heap)
}

//! Seeded generation of inputs for an entry.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cases::definitions;
use super::draft::{Draft, blank};
use super::interval::Interval;
use super::shapes::{Problem, ShapeId, Shapes};
use super::values::{Dice, Palette, constants};
use super::{Heap, Input, Status, Value};
use crate::ir::{ClassId, Contract, Decl, ProcId, ProcKind, Program, Type, arranged, closure, words};
use crate::system::limits;

/// Every shape of one size is made as long as a case has at most this many combinations.
const BREADTH: usize = 300;
/// The sizes above the smallest that are walked in order.
const SMALL_SIZES: usize = 7;
/// The most cells of a large input, unless a constant of the program suggests more.
const LARGE_SIZE: usize = 130;
const LARGE_TREE: usize = 45;
const LARGEST_SIZE: usize = 300;
/// The most cells that an input with extreme values has above the smallest.
const EDGE_SIZES: usize = 3;
/// A request ends after this many attempts in a row that gave nothing new.
const PATIENCE: usize = 60;

/// Makes inputs. No input is given twice, so a second request continues the first.
pub struct Generator<'p> {
    problem: Problem<'p>,
    shapes: Shapes,
    dice: Dice,
    /// Those for extreme values, so that the other inputs are the same whether or not any are asked for.
    edge_dice: Dice,
    /// The results of the methods without a body that the entry can reach.
    results: Vec<&'p Decl>,
    seen: FxHashSet<u64>,
    seen_edges: FxHashSet<u64>,
    /// The size of the smallest input, once it is known; `Some(None)` if there is no input.
    smallest: Option<Option<usize>>,
    /// The size and the position within it of the next shape in order.
    cursor: (usize, usize),
}

impl<'p> Generator<'p> {
    pub fn new(program: &'p Program, entry: ProcId, contract: &Contract, seed: u64) -> Generator<'p> {
        let problem =
            Problem { program, entry, contract: contract.clone(), definitions: definitions(program) };
        let mut rng = Rng::with_seed(seed);
        let shapes = Shapes::new(&problem, BREADTH, rng.u64(..));
        let constants = constants(program, entry, contract.requires.exprs().chain(contract.ensures.exprs()));
        let mut results = Vec::new();
        for procedure in program.reachable(entry).into_iter().map(|proc| &program.procedures[proc]) {
            if procedure.body.is_none() {
                results.extend(procedure.outs.iter().map(|&out| &procedure.vars[out]));
            }
        }
        Generator {
            problem,
            shapes,
            dice: Dice::new(rng, constants),
            edge_dice: Dice::new(Rng::with_seed(seed), Vec::new()),
            results,
            seen: FxHashSet::default(),
            seen_edges: FxHashSet::default(),
            smallest: None,
            cursor: (0, 0),
        }
    }

    /// Up to `count` inputs that satisfy the precondition, the smallest first. Up to half of them are the
    /// next shapes in order of size; the others are drawn at random.
    pub fn inputs(&mut self, count: usize) -> Vec<Input> {
        let Some(smallest) = self.smallest() else { return Vec::new() };
        let mut found = Vec::new();
        self.cursor = self.cursor.max((smallest, 0));
        while found.len() < count.div_ceil(2) && self.cursor.0 <= smallest + SMALL_SIZES {
            let (size, position) = self.cursor;
            match self.shapes.of_size(&self.problem, size).get(position) {
                Some(&shape) => {
                    found.extend((0..4).find_map(|_| self.instantiate(shape, Palette::Ties)));
                    self.cursor.1 += 1;
                }
                None => self.cursor = (size + 1, 0),
            }
        }
        // Structures that branch show their rarer cases only when they are larger.
        let most = if self.branches() { 20 } else { 12 };
        found.extend(self.repeat(count - found.len(), |generator| {
            let spread = [3, 6, most / 2, most][generator.dice.rng.usize(..4)];
            let size = smallest + generator.dice.rng.usize(..=spread);
            let palette = generator.palette();
            generator.of_size_up_to(size, palette)
        }));
        found.sort_by_key(|input| input.heap.cells.len() + input.heap.element_count(self.problem.program));
        found
    }

    /// Up to `count` inputs that satisfy the precondition and have large structures or large arguments.
    pub fn large(&mut self, count: usize) -> Vec<Input> {
        let Some(smallest) = self.smallest() else { return Vec::new() };
        let usual = if self.branches() { (25, LARGE_TREE) } else { (30, LARGE_SIZE) };
        let attempt = |generator: &mut Self| {
            let near = generator.dice.near_constant(Interval::between(10, LARGEST_SIZE as Value));
            let (lo, hi) = near.map_or(usual, |(lo, hi)| (lo as usize, hi as usize + 2));
            let size = generator.dice.rng.usize(lo..=hi).max(smallest);
            let palette = if generator.dice.rng.u8(..4) > 0 { Palette::Large } else { generator.palette() };
            generator.of_size_up_to(size, palette)
        };
        (0..2 * count).filter_map(|_| attempt(self)).take(count).collect()
    }

    /// Up to `count` small inputs that satisfy the precondition and have integers at the ends of their ranges.
    pub fn edges(&mut self, count: usize) -> Vec<Input> {
        let Some(smallest) = self.smallest() else { return Vec::new() };
        self.swap_dice();
        let mut found = Vec::new();
        for attempt in 0..count {
            // The first inputs have all values at one end, in the two smallest sizes that have a choice of them.
            let (palette, above) = match attempt {
                0..4 => ([Palette::Least, Palette::Greatest][attempt % 2], 1 + attempt / 2),
                _ => (Palette::Edges, self.dice.rng.usize(..=EDGE_SIZES)),
            };
            found.extend(self.of_size_up_to(smallest + above, palette));
        }
        self.swap_dice();
        found
    }

    fn swap_dice(&mut self) {
        std::mem::swap(&mut self.dice, &mut self.edge_dice);
        std::mem::swap(&mut self.seen, &mut self.seen_edges);
    }

    /// Whether the precondition has a structure with more than one part below a cell.
    fn branches(&self) -> bool {
        let predicates = self.problem.program.predicates_under(self.problem.contract.requires.predicates());
        predicates
            .iter()
            .flat_map(|&pred| &self.problem.definitions[pred])
            .any(|case| case.heap.predicates().count() > 1)
    }

    /// Up to `count` well-typed graphs that ignore the precondition. All their cells are owned and can be
    /// reached from the arguments, and all their logical variables are 0.
    pub fn random(&mut self, count: usize) -> Vec<Input> {
        self.repeat(count, |generator| {
            let input = generator.random_graph();
            generator.if_new(input)
        })
    }

    /// Every input that satisfies the precondition with at most `max_cells` owned cells and with its free
    /// integers among `values`, the smallest first.
    #[cfg(test)]
    pub fn exhaustive(
        &self,
        max_cells: usize,
        values: std::ops::RangeInclusive<Value>,
    ) -> impl Iterator<Item = Input> {
        super::exhaustive::Exhaustive::new(
            &self.problem,
            max_cells,
            Interval::between(*values.start(), *values.end()),
        )
    }

    fn repeat(&mut self, count: usize, mut attempt: impl FnMut(&mut Self) -> Option<Input>) -> Vec<Input> {
        let mut attempts = (0..PATIENCE + 3 * count).map(|_| attempt(self));
        std::iter::from_fn(|| attempts.by_ref().take(PATIENCE).flatten().next()).take(count).collect()
    }

    fn palette(&mut self) -> Palette {
        use Palette::{Constants, Digits, Ties, Wide};
        [Ties, Ties, Digits, Digits, Wide, Wide, Constants][self.dice.rng.usize(..7)]
    }

    fn smallest(&mut self) -> Option<usize> {
        if self.smallest.is_none() {
            let named = self.dice.constants.iter().filter_map(|&constant| usize::try_from(constant).ok());
            let limit = named.filter(|&size| size <= LARGEST_SIZE).max().unwrap_or(0) + 32;
            self.smallest = Some((0..=limit).find(|&size| self.has_input(size)));
        }
        self.smallest.flatten()
    }

    fn has_input(&mut self, size: usize) -> bool {
        let mut shapes = self.shapes.of_size(&self.problem, size).to_vec();
        self.dice.rng.shuffle(&mut shapes);
        // Past the small sizes a precondition that has had no input probably has none.
        let attempts = if size <= SMALL_SIZES { 24 } else { 3 };
        shapes.into_iter().cycle().take(attempts).any(|shape| {
            let palette = self.palette();
            self.build(shape, palette).is_some()
        })
    }

    /// A new input with a random shape of the largest size up to `size` that has one.
    fn of_size_up_to(&mut self, size: usize, palette: Palette) -> Option<Input> {
        let size = (0..=size).rev().find(|&size| !self.shapes.of_size(&self.problem, size).is_empty())?;
        // Shapes know nothing of the sizes of collections, so under `\size(s) == \size(t)` most have no input.
        let has_contents = self.problem.contract.logicals.iter().any(|decl| decl.ty.collection().is_some());
        let attempts = if has_contents { 6 } else { 1 };
        (0..attempts).find_map(|_| {
            let shape = *self.dice.rng.choice(self.shapes.of_size(&self.problem, size))?;
            self.instantiate(shape, palette)
        })
    }

    fn instantiate(&mut self, shape: ShapeId, palette: Palette) -> Option<Input> {
        let input = self.build(shape, palette)?;
        self.if_new(input)
    }

    fn build(&mut self, shape: ShapeId, palette: Palette) -> Option<Input> {
        let params = self.problem.program.procedures[self.problem.entry].params.len();
        let input = self.dice.fill(Draft::new(&self.problem, &self.shapes, shape)?, params, palette)?;
        Some(Input { choices: self.dice.choices(&self.results, palette), ..input })
    }

    fn if_new(&mut self, input: Input) -> Option<Input> {
        limits::poll();
        self.seen.insert(FxBuildHasher.hash_one(&input)).then_some(input)
    }

    /// Grows a graph from the arguments: each reference is null, an alias or a new cell.
    fn random_graph(&mut self) -> Input {
        let program = self.problem.program;
        let entry = &program.procedures[self.problem.entry];
        let (mut heap, palette) = (Heap::default(), self.palette());
        let types = entry.params.iter().filter_map(|&param| class_of(&entry.vars[param]));
        let classes =
            closure(types, |class| program.classes[class].fields.iter().filter_map(class_of).collect());
        let room = self.dice.rng.usize(..=5 + classes.len());
        let mut args = Vec::new();
        for &param in &entry.params {
            let is_this = args.is_empty() && matches!(entry.kind, ProcKind::Instance | ProcKind::Constructor);
            args.push(match class_of(&entry.vars[param]).filter(|_| is_this) {
                Some(class) => heap.allocate(blank(program, class, Status::Owned)),
                None => self.random_value(&entry.vars[param], &mut heap, room, palette),
            });
        }
        let mut done = 0;
        while let Some(cell) = heap.cells.get(done) {
            let fields = program.classes[cell.class].fields.iter();
            heap.cells[done].fields =
                fields.map(|decl| self.random_value(decl, &mut heap, room, palette)).collect();
            done += 1;
        }
        Input::new(heap, args, self.problem.contract.logicals.iter().map(|_| 0).collect())
    }

    fn random_value(&mut self, decl: &Decl, heap: &mut Heap, room: usize, palette: Palette) -> Value {
        if let Type::Collection(of) = decl.ty {
            let element = Decl { ty: of.element.ty(), ..decl.clone() };
            let all = (0..self.dice.rng.usize(..5)).map(|_| self.random_value(&element, heap, room, palette));
            return words::word(&arranged(of.kind, all.collect())).unwrap_or(0);
        }
        let Some(class) = class_of(decl) else { return self.dice.pick(decl, Interval::ALL, palette) };
        match self.dice.rng.u8(..10) {
            0..6 if heap.cells.len() < room => {
                heap.allocate(blank(self.problem.program, class, Status::Owned))
            }
            6..8 => {
                let cells: Vec<_> = heap.iter().filter(|(_, cell)| cell.class == class).collect();
                self.dice.rng.choice(cells).map_or(0, |(address, _)| address)
            }
            _ => 0,
        }
    }
}

fn class_of(decl: &Decl) -> Option<ClassId> {
    match decl.ty {
        Type::Ref(class) => Some(class),
        _ => None,
    }
}

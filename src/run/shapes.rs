//! The shapes of a precondition: ways of unfolding it, by their number of cells.
//!
//! Shapes are built from the bottom up. Each remembers the ranges that it leaves to its predicate's
//! parameters, so whether some subtrees fit under a node is decided without looking into them. That is
//! what makes balanced trees cheap, and a predicate without models simply has no shapes.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cases::{Definitions, parameter_domains};
use super::interval::Interval;
use super::peel::replaced;
use super::store::{Frame, Mark, Store, domain};
use crate::ir::{Atom, Contract, Expr, Function, PredId, ProcId, Program, SymbolicHeap};
use crate::system::limits;

/// Where there are too many combinations to try all: how many to try for one case, and how many to keep.
const SAMPLES_TRIED: usize = 240;
const SAMPLES_KEPT: usize = 24;
/// How often a definition is unfolded in a row without a cell.
const IDLE_ROUNDS: usize = 6;

pub type ShapeId = usize;
type Children = SmallVec<[ShapeId; 3]>;

/// A case, and a shape for each of its instances.
pub struct Shape {
    pub case: usize,
    pub children: Children,
    params: Vec<Interval>,
}

/// A precondition with what is needed to unfold it.
pub struct Problem<'p> {
    pub program: &'p Program,
    pub entry: ProcId,
    pub contract: Contract,
    pub definitions: Definitions,
}

impl Problem<'_> {
    /// Declares the entry's variables, whose slots are then their numbers, and makes the contract's frame.
    pub fn open(&self, store: &mut Store) -> Frame {
        for (var, decl) in self.program.procedures[self.entry].vars.iter_enumerated() {
            store.declare(var, domain(decl.ty));
        }
        store.fresh_frame(self.contract.logicals.iter().map(|decl| domain(decl.ty)))
    }

    /// The cases of a predicate, or of the precondition.
    pub fn cases(&self, owner: Option<PredId>) -> Vec<&SymbolicHeap> {
        match owner {
            Some(pred) if self.program.predicates[pred].unsupported.is_some() => Vec::new(),
            Some(pred) => self.definitions[pred].iter().map(|case| &case.heap).collect(),
            None => self.contract.requires.cases.iter().collect(),
        }
    }
}

pub struct Shapes {
    all: Vec<Shape>,
    /// For each size, the shapes of each predicate and then those of the precondition.
    levels: Vec<Vec<Vec<ShapeId>>>,
    predicates: Vec<PredId>,
    /// A case with at most this many combinations of children has all of them tried.
    breadth: usize,
    rng: Rng,
}

impl Shapes {
    pub fn new(problem: &Problem, breadth: usize, seed: u64) -> Shapes {
        let mut predicates = problem.program.predicates_under(problem.contract.requires.predicates());
        predicates.reverse();
        Shapes { all: Vec::new(), levels: Vec::new(), predicates, breadth, rng: Rng::with_seed(seed) }
    }

    pub fn get(&self, id: ShapeId) -> &Shape {
        &self.all[id]
    }

    /// The precondition's shapes with exactly `size` cells: all of them while they are few, else a sample.
    pub fn of_size(&mut self, problem: &Problem, size: usize) -> &[ShapeId] {
        let top = problem.program.predicates.len();
        while self.levels.len() <= size {
            self.levels.push(vec![Vec::new(); top + 1]);
            let mut tried = FxHashSet::default();
            for round in 0..IDLE_ROUNDS + self.predicates.len() {
                let known = self.all.len();
                for pred in self.predicates.clone() {
                    self.extend(problem, Some(pred), round > 0, &mut tried);
                }
                if self.all.len() == known {
                    break;
                }
            }
            self.extend(problem, None, false, &mut tried);
        }
        &self.levels[size][top]
    }

    /// Adds shapes of the newest size. Only a case without a cell can use others of that size, so only such
    /// a case is tried `again`.
    fn extend(
        &mut self,
        problem: &Problem,
        owner: Option<PredId>,
        again: bool,
        tried: &mut FxHashSet<(usize, usize, Children)>,
    ) {
        let (size, pool) =
            (self.levels.len() - 1, owner.map_or(problem.program.predicates.len(), PredId::index));
        let mut store = Store::new();
        for (case, heap) in problem.cases(owner).into_iter().enumerate() {
            limits::poll();
            let parts: Vec<PredId> = heap.predicates().collect();
            let cells = heap.atoms.len() - parts.len();
            if cells > size || again && (cells > 0 || self.levels[size][pool].len() >= self.breadth) {
                continue;
            }
            let (combinations, wanted) = self.combinations(&parts, size - cells);
            store.undo(Mark::default());
            let Some((params, args)) = open_case(problem, &mut store, owner, case, heap) else { continue };
            let (mark, known) = (store.mark(), self.all.len());
            for children in combinations {
                limits::poll();
                store.undo(mark);
                if self.have_right_lengths(problem, heap, &children)
                    && self.fit(&mut store, &args, &children)
                    && tried.insert((pool, case, children.clone()))
                {
                    let arity = owner.map_or(0, |pred| problem.program.predicates[pred].arity);
                    let params = (0..arity).map(|index| store.get(store.slot(params, index))).collect();
                    self.levels[size][pool].push(self.all.len());
                    self.all.push(Shape { case, children, params });
                }
                if self.all.len() - known == wanted {
                    break;
                }
            }
        }
    }

    /// Whether each `\each` of a case gets as many elements as the facts on the size of its sequence allow.
    fn have_right_lengths(&self, problem: &Problem, heap: &SymbolicHeap, children: &[ShapeId]) -> bool {
        let instances = heap.atoms.iter().filter(|atom| matches!(atom, Atom::Instance { .. }));
        instances.zip(children).all(|(atom, &child)| {
            let Atom::Instance { pred, args } = atom else { return true };
            let predicate = &problem.program.predicates[*pred];
            let (true, [all, ..]) = (predicate.is_each(), predicate.params()) else { return true };
            let Some(of) = all.ty.collection() else { return true };
            // The last part of each case but the empty one is the rest of the sequence.
            let rests = std::iter::successors(Some(child), |&shape| self.all[shape].children.last().copied());
            let (size, length) =
                (of.apply(Function::Size, [args[0].clone()]), Expr::Int(rests.count() as i64 - 1));
            heap.pure.iter().all(|fact| replaced(fact, &size, &length).evaluate(&|_| None) != Some(0))
        })
    }

    /// Whether the instances with the arguments `args` can have the shapes `children`, as far as ranges tell.
    fn fit(&self, store: &mut Store, args: &[Frame], children: &[ShapeId]) -> bool {
        let passes = args.iter().zip(children).all(|(&frame, &child)| {
            let mut ranges = self.all[child].params.iter().enumerate();
            ranges.all(|(index, &range)| store.restrict(store.slot(frame, index), range))
        });
        passes && store.propagate()
    }

    /// Choices of a shape for each of `parts`, with `size` cells in all, and how many of them to keep.
    fn combinations(&mut self, parts: &[PredId], size: usize) -> (Vec<Children>, usize) {
        let (mut found, mut fuel) = (Vec::new(), self.breadth + size * parts.len());
        if self.enumerate(parts, size, &mut Children::new(), &mut found, &mut fuel).is_some() {
            return (found, usize::MAX);
        }
        let samples = (0..8 * SAMPLES_TRIED).filter_map(|_| self.sample(parts, size));
        (samples.take(SAMPLES_TRIED).collect(), SAMPLES_KEPT)
    }

    /// Lists every combination that starts with `chosen`; `None` if the fuel runs out.
    fn enumerate(
        &self,
        parts: &[PredId],
        size: usize,
        chosen: &mut Children,
        found: &mut Vec<Children>,
        fuel: &mut usize,
    ) -> Option<()> {
        let Some((first, rest)) = parts.split_first() else {
            found.extend((size == 0).then(|| chosen.clone()));
            return Some(());
        };
        for own in if rest.is_empty() { size } else { 0 }..=size {
            for &shape in &self.levels[own][first.index()] {
                *fuel = fuel.checked_sub(1)?;
                chosen.push(shape);
                self.enumerate(rest, size - own, chosen, found, fuel)?;
                chosen.pop();
            }
        }
        Some(())
    }

    /// A random combination. Even splits are frequent, since balance and equal lengths ask for them.
    fn sample(&mut self, parts: &[PredId], size: usize) -> Option<Children> {
        let even = self.rng.u8(..4) == 0;
        let cut = |index| if even { size * index / parts.len() } else { self.rng.usize(..=size) };
        let mut cuts: Children = (1..parts.len()).map(cut).chain([0, size]).collect();
        cuts.sort_unstable();
        let pools =
            parts.iter().zip(cuts.windows(2)).map(|(pred, cut)| &self.levels[cut[1] - cut[0]][pred.index()]);
        pools.map(|pool| self.rng.choice(pool).copied()).collect()
    }
}

/// Assumes what a case says by itself. Returns the frame of its parameters and the arguments of its instances.
pub fn open_case<'a>(
    problem: &'a Problem,
    store: &mut Store<'a>,
    owner: Option<PredId>,
    case: usize,
    heap: &'a SymbolicHeap,
) -> Option<(Frame, Vec<Frame>)> {
    let frame = match owner {
        Some(pred) => {
            let params = store.fresh_frame(parameter_domains(&problem.program.predicates[pred]));
            problem.definitions[pred][case].frame(store, params)
        }
        None => problem.open(store),
    };
    let mut passed = Vec::new();
    for atom in &heap.atoms {
        match atom {
            Atom::Cell { root, .. } => store.confine(root, frame, Interval::POSITIVE).then_some(())?,
            Atom::Instance { args, .. } => passed.push(store.pass(args, frame)),
        }
    }
    heap.pure.iter().all(|fact| store.assume(fact, frame)).then_some((frame, passed))
}

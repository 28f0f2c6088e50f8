//! A few shapes of each predicate for every size, up to tens of thousands of cells.
//!
//! [`Shapes`](crate::run::shapes::Shapes) tries every way to share the cells among the parts of a case, which
//! suits small sizes only. A ladder tries one way and its neighbours, so each rung takes constant time.

use smallvec::SmallVec;

use crate::ir::{PredId, SymbolicHeap};
use crate::run::interval::Interval;
use crate::run::shapes::{Problem, open_case};
use crate::run::store::{Frame, Mark, Store};
use crate::system::limits;

/// How many shapes with different parameters are kept for one predicate and size.
const KEPT: usize = 4;
/// How many choices of children are tried for one way to share the cells.
const CHOICES: usize = 16;

/// Where the cells of a branching structure go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lean {
    /// Equally to all parts, which gives a balanced tree.
    Even,
    /// To the first part, which gives a path.
    First,
    Last,
}

pub type RungId = usize;
type Children = SmallVec<[RungId; 2]>;
type Sizes = SmallVec<[usize; 2]>;

/// A case of a predicate, and a rung for each of its instances.
pub struct Rung {
    pub case: usize,
    pub children: Children,
    pub cells: usize,
    /// The ranges that it leaves to the predicate's parameters.
    pub params: SmallVec<[Interval; 3]>,
}

pub struct Ladder {
    lean: Lean,
    all: Vec<Rung>,
    /// The predicates that the precondition uses, each after those that it is made of.
    predicates: Vec<PredId>,
    /// For each predicate of the program, its rungs of each size so far.
    pools: Vec<Vec<Children>>,
    /// How many sizes there are so far.
    height: usize,
}

impl Ladder {
    pub fn new(problem: &Problem, lean: Lean) -> Ladder {
        let mut predicates = problem.program.predicates_under(problem.contract.requires.predicates());
        predicates.reverse();
        let pools = vec![Vec::new(); problem.program.predicates.len()];
        Ladder { lean, all: Vec::new(), predicates, pools, height: 0 }
    }

    pub fn get(&self, id: RungId) -> &Rung {
        &self.all[id]
    }

    /// The rungs of a predicate that have exactly this many cells.
    pub fn of_size(&mut self, problem: &Problem, pred: PredId, size: usize) -> Children {
        if self.height <= size {
            let mut store = Store::new();
            while self.height <= size {
                self.grow(problem, &mut store);
            }
        }
        self.pools[pred.index()][size].clone()
    }

    /// Adds the next size.
    fn grow<'a>(&mut self, problem: &'a Problem, store: &mut Store<'a>) {
        limits::poll();
        for pred in &self.predicates {
            self.pools[pred.index()].push(Children::new());
        }
        // A case without a cell of its own is made of rungs of this same size, which may come later.
        for round in 0..=self.predicates.len() {
            let known = self.all.len();
            for index in 0..self.predicates.len() {
                let pred = self.predicates[index];
                for (case, heap) in problem.cases(Some(pred)).into_iter().enumerate() {
                    if round == 0 || heap.predicates().count() == heap.atoms.len() {
                        self.add_case(problem, store, pred, case, heap);
                    }
                }
            }
            if self.all.len() == known {
                break;
            }
        }
        self.height += 1;
    }

    fn add_case<'a>(
        &mut self,
        problem: &'a Problem,
        store: &mut Store<'a>,
        pred: PredId,
        case: usize,
        heap: &'a SymbolicHeap,
    ) {
        let size = self.height;
        let parts: SmallVec<[PredId; 2]> = heap.predicates().collect();
        let Some(rest) = size.checked_sub(heap.atoms.len() - parts.len()) else { return };
        let choices: Vec<Children> = self
            .lean
            .shares(rest, parts.len())
            .iter()
            .flat_map(|sizes| self.choices(&parts, sizes))
            .collect();
        if choices.is_empty() {
            return;
        }
        store.undo(Mark::default());
        let Some((params, args)) = open_case(problem, store, Some(pred), case, heap) else { return };
        let mark = store.mark();
        for children in choices {
            if self.pools[pred.index()][size].len() == KEPT {
                return;
            }
            store.undo(mark);
            let mut parts = args.iter().zip(&children);
            if !(parts.all(|(&frame, &child)| self.all[child].fits(store, frame)) && store.propagate()) {
                continue;
            }
            let arity = problem.program.predicates[pred].arity;
            let params = (0..arity).map(|index| store.get(store.slot(params, index))).collect();
            let pool = &mut self.pools[pred.index()][size];
            if pool.iter().all(|&known| self.all[known].params != params) {
                pool.push(self.all.len());
                self.all.push(Rung { case, children, cells: size, params });
            }
        }
    }

    /// Ways to give each of `parts` a rung of its size.
    fn choices(&self, parts: &[PredId], sizes: &[usize]) -> Vec<Children> {
        let mut choices = vec![Children::new()];
        for (pred, &size) in parts.iter().zip(sizes) {
            let mut longer = Vec::new();
            for chosen in &choices {
                for &rung in &self.pools[pred.index()][size] {
                    longer.push(chosen.iter().copied().chain([rung]).collect());
                }
            }
            longer.truncate(CHOICES);
            choices = longer;
        }
        choices
    }
}

impl Rung {
    /// Narrows the arguments of an instance to those of this rung; `false` for a contradiction.
    pub fn fits(&self, store: &mut Store, args: Frame) -> bool {
        self.params.iter().enumerate().all(|(index, &range)| store.restrict(store.slot(args, index), range))
    }
}

impl Lean {
    /// Ways to share `cells` among so many parts: the one that it stands for, and those that move one cell between
    /// the first part and the last, as a tree whose nodes have two children or none may need.
    fn shares(self, cells: usize, parts: usize) -> SmallVec<[Sizes; 3]> {
        let Some(last) = parts.checked_sub(1) else {
            return if cells == 0 { [Sizes::new()].into_iter().collect() } else { SmallVec::new() };
        };
        let share = |index: usize| match self {
            Lean::Even => (cells + last - index) / parts,
            Lean::First if index == 0 => cells,
            Lean::Last if index == last => cells,
            Lean::First | Lean::Last => 0,
        };
        let own: Sizes = (0..parts).map(share).collect();
        let mut all: SmallVec<[Sizes; 3]> = [own.clone()].into_iter().collect();
        for (from, to) in [(0, last), (last, 0)] {
            if from != to && own[from] > 0 {
                let mut moved = own.clone();
                moved[from] -= 1;
                moved[to] += 1;
                all.push(moved);
            }
        }
        all
    }
}

//! Matching a symbolic heap against a concrete one, depth first and with an explicit stack.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::cases::{Definitions, parameter_domains};
use super::interval::Interval;
use super::modes::Modes;
use super::store::{Frame, Mark, Store};
use super::{Footprint, Heap, Status, Value};
use crate::ir::{Atom, ClassId, Expr, FieldId, PredId, Program, SymbolicHeap};
use crate::system::limits;

/// The end of a list of goals.
const DONE: usize = usize::MAX;

/// How far a search goes before it gives up.
#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: u64,
    /// Nested unfoldings without a cell among them.
    pub idle: u32,
}

/// An atom that is still to be matched, in a list whose tails are shared with choice points.
#[derive(Clone, Copy)]
struct Goal<'a> {
    atom: &'a Atom,
    frame: Frame,
    idle: u32,
    next: usize,
}

/// A step that can be taken in several ways.
#[derive(Clone, Copy)]
enum Branching<'a> {
    /// One way for each case.
    Unfold { pred: PredId, args: Frame, idle: u32 },
    /// One way for each cell of the heap.
    Locate { root: &'a Expr, class: ClassId, fields: &'a [(FieldId, Expr)], frame: Frame },
    /// One way for each alternative of a formula.
    Start { cases: &'a [SymbolicHeap], frame: Frame },
}

struct Choice<'a> {
    branching: Branching<'a>,
    way: usize,
    mark: Mark,
    agenda: Agenda,
    goals: usize,
    taken: usize,
}

#[derive(Clone, Copy)]
struct Agenda {
    first: usize,
    /// How many of the goals are cells.
    cells: usize,
}

pub struct Search<'a> {
    program: &'a Program,
    modes: &'a Modes,
    definitions: &'a Definitions,
    heap: &'a Heap,
    limits: Limits,
    pub store: Store<'a>,
    pub footprint: Footprint,
    /// The cells of the footprint, in the order in which they were matched.
    pub taken: SmallVec<[usize; 16]>,
    /// Whether some way was given up, so that finding no match proves nothing.
    pub incomplete: bool,
    goals: SmallVec<[Goal<'a>; 16]>,
    agenda: Agenda,
    choices: SmallVec<[Choice<'a>; 8]>,
}

impl<'a> Search<'a> {
    pub fn new(
        program: &'a Program,
        modes: &'a Modes,
        definitions: &'a Definitions,
        heap: &'a Heap,
        limits: Limits,
    ) -> Search<'a> {
        Search {
            program,
            modes,
            definitions,
            heap,
            limits,
            store: Store::new(),
            footprint: heap.no_cells(),
            taken: SmallVec::new(),
            incomplete: false,
            goals: SmallVec::new(),
            agenda: Agenda { first: DONE, cells: 0 },
            choices: SmallVec::new(),
        }
    }

    /// Sets out to match one of `cases`.
    pub fn for_formula(&mut self, cases: &'a [SymbolicHeap], frame: Frame) {
        self.branch(Branching::Start { cases, frame });
    }

    /// Sets out to match an instance of `pred`.
    #[cfg(test)]
    pub fn for_predicate(&mut self, pred: PredId, args: Frame) {
        self.branch(Branching::Unfold { pred, args, idle: 0 });
    }

    /// Goes on to the next match of all atoms, whose facts are propagated but may still be open.
    pub fn advance(&mut self) -> bool {
        while self.next_way() {
            if self.descend() == ControlFlow::Continue(()) && self.store.propagate() {
                return true;
            }
        }
        false
    }

    fn branch(&mut self, branching: Branching<'a>) {
        let (mark, goals, taken) = (self.store.mark(), self.goals.len(), self.taken.len());
        self.choices.push(Choice { branching, way: 0, mark, agenda: self.agenda, goals, taken });
    }

    /// Takes the next way of the latest choice that has one which does not fail at once.
    fn next_way(&mut self) -> bool {
        while let Some(choice) = self.choices.last_mut() {
            limits::poll();
            self.store.steps += 1;
            if self.store.steps > self.limits.steps {
                self.incomplete = true;
                return false;
            }
            let (branching, way) = (choice.branching, choice.way);
            choice.way += 1;
            if way > 0 {
                self.store.undo(choice.mark);
                self.agenda = choice.agenda;
                self.goals.truncate(choice.goals);
                self.taken.drain(choice.taken..).for_each(|cell| self.footprint.remove(cell));
            }
            let ways = self.ways(branching);
            if way + 1 >= ways {
                self.choices.pop();
            }
            if way < ways && self.take_way(branching, way) {
                return true;
            }
        }
        false
    }

    fn ways(&mut self, branching: Branching) -> usize {
        match branching {
            Branching::Unfold { pred, idle, .. } => {
                if idle > self.limits.idle || self.program.predicates[pred].unsupported.is_some() {
                    self.incomplete = true;
                    return 0;
                }
                self.definitions[pred].len()
            }
            Branching::Locate { .. } => self.heap.cells.len(),
            Branching::Start { cases, .. } => cases.len(),
        }
    }

    fn take_way(&mut self, branching: Branching<'a>, way: usize) -> bool {
        match branching {
            Branching::Unfold { pred, args, idle } => {
                let case = &self.definitions[pred][way];
                let frame = case.frame(&mut self.store, args);
                self.enter(&case.heap, frame, idle + 1)
            }
            Branching::Locate { root, class, fields, frame } => {
                let address = way as Value + 1;
                self.store.confine(root, frame, Interval::point(address))
                    && self.take(address, class, fields, frame)
            }
            Branching::Start { cases, frame } => self.enter(&cases[way], frame, 0),
        }
    }

    /// Matches the cells of `case` whose addresses are known, assumes its facts, and leaves the rest as goals.
    fn enter(&mut self, case: &'a SymbolicHeap, frame: Frame, mut idle: u32) -> bool {
        let mut later: SmallVec<[&'a Atom; 4]> = SmallVec::new();
        for atom in &case.atoms {
            if let Atom::Cell { root, class, fields } = atom {
                idle = 0;
                if let Some(address) = self.store.range(root, frame).value() {
                    if !self.take(address, *class, fields, frame) {
                        return false;
                    }
                    continue;
                }
                self.agenda.cells += 1;
            }
            later.push(atom);
        }
        for &atom in later.iter().rev() {
            self.prepend(Goal { atom, frame, idle, next: DONE });
        }
        // The count ends a recursion that asks for its cell only after the recursive instance.
        self.taken.len() + self.agenda.cells <= self.heap.cells.len()
            && case.pure.iter().all(|fact| self.store.assume(fact, frame))
    }

    fn prepend(&mut self, goal: Goal<'a>) {
        self.goals.push(Goal { next: self.agenda.first, ..goal });
        self.agenda.first = self.goals.len() - 1;
    }

    fn take(&mut self, address: Value, class: ClassId, fields: &'a [(FieldId, Expr)], frame: Frame) -> bool {
        let Some(cell) = self.heap.get(address) else { return false };
        if cell.class != class || cell.status != Status::Owned || self.footprint.put(address as usize) {
            return false;
        }
        self.taken.push(address as usize);
        fields
            .iter()
            .all(|(field, expr)| self.store.confine(expr, frame, Interval::point(cell.fields[*field])))
    }

    /// Works off goals until none is left, or breaks at a contradiction or at a new choice.
    fn descend(&mut self) -> ControlFlow<()> {
        while self.agenda.first != DONE {
            let Goal { atom, frame, idle, .. } = self.select()?;
            match atom {
                Atom::Cell { root, class, fields } => {
                    self.agenda.cells -= 1;
                    match self.store.range(root, frame).value() {
                        Some(address) if self.take(address, *class, fields, frame) => continue,
                        Some(_) => {}
                        None => self.branch(Branching::Locate { root, class: *class, fields, frame }),
                    }
                }
                Atom::Instance { pred, args } => {
                    let args = self.store.pass(args, frame);
                    let mut domains = parameter_domains(&self.program.predicates[*pred]).enumerate();
                    if domains
                        .all(|(index, domain)| self.store.restrict(self.store.slot(args, index), domain))
                    {
                        self.branch(Branching::Unfold { pred: *pred, args, idle });
                    }
                }
            }
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// Removes the goal to work on next: one whose root is known, or else a cell, or else the first.
    fn select(&mut self) -> ControlFlow<(), Goal<'a>> {
        let mut chosen = self.find(Self::is_rooted);
        if chosen.is_none() {
            if !self.store.propagate() {
                return ControlFlow::Break(());
            }
            chosen = self.find(Self::is_rooted);
        }
        let chosen = chosen.or_else(|| self.find(|_, goal| matches!(goal.atom, Atom::Cell { .. })));
        let chosen = chosen.unwrap_or(self.agenda.first);
        let mut skipped = std::mem::replace(&mut self.agenda.first, self.goals[chosen].next);
        while skipped != chosen {
            self.store.steps += 1;
            self.prepend(self.goals[skipped]);
            skipped = self.goals[skipped].next;
        }
        ControlFlow::Continue(self.goals[chosen])
    }

    fn is_rooted(&self, goal: &Goal) -> bool {
        self.modes.root(goal.atom).is_some_and(|root| self.store.range(root, goal.frame).is_point())
    }

    fn find(&self, wanted: impl Fn(&Self, &Goal) -> bool) -> Option<usize> {
        let mut at = self.agenda.first;
        while at != DONE && !wanted(self, &self.goals[at]) {
            limits::poll();
            at = self.goals[at].next;
        }
        (at != DONE).then_some(at)
    }
}

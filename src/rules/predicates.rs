//! What `rules/predicates.rs` works on: predicate definitions as facts, and the matching of one case.
//!
//! Each logical variable of a case has a range of values, which cells, instances and pure facts narrow.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Fuel, RuleSet};
use crate::ir::{Atom, BinOp, Expr, LogicalId, PredId, Predicate, Program, SymbolicHeap, Type};
use crate::run::{
    Arg, Checker, Footprint, Heap, Instance, Interval, Status, Value, combine, domain, operands,
};
use crate::system::limits;

include!("../../rules/predicates.rs");

/// How many of a predicate's input parameters a query can give. Any others are outputs.
const INPUTS: usize = 3;
/// How many matches a query may cost for each cell of its heap. Only a definition whose recursion consumes no
/// cell, or that is very ambiguous, needs more; it loses answers.
const MATCHES: usize = 64;
/// The most cases that the disjunctions among the pure facts of one case are split into.
const SPLITS: usize = 16;
/// The most times that the facts of a case are gone through in a row.
const PASSES: usize = 8;

/// A predicate, the heap that it is asked about, and the values of its input parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub heap: u32,
    pub pred: PredId,
    inputs: [Option<u32>; INPUTS],
}

/// An alternative of a definition. Its variables are the parameters and then those that it mentions.
struct Case {
    pred: PredId,
    domains: SmallVec<[Interval; 8]>,
    /// Every root, field and argument in them is a variable.
    atoms: Vec<Atom>,
    facts: Vec<Expr>,
}

impl Case {
    fn new(id: PredId, pred: &Predicate, heap: &SymbolicHeap) -> Case {
        let mut known: Vec<LogicalId> = pred.logicals.indices().take(pred.arity).collect();
        let mut heap = heap.map(&mut |expr| {
            expr.substitute(&mut |variable| {
                let Expr::Logical(logical) = *variable else { return None };
                known.extend((!known.contains(&logical)).then_some(logical));
                known.iter().position(|&other| other == logical).map(|at| Expr::Logical(LogicalId::new(at)))
            })
        });
        let mut domains: SmallVec<_> =
            known.iter().map(|&logical| domain(pred.logicals[logical].ty)).collect();
        let mut name = |expr: &Expr| {
            if matches!(expr, Expr::Logical(_)) {
                return expr.clone();
            }
            let fresh = Expr::Logical(LogicalId::new(domains.len()));
            domains.push(Interval::ALL);
            heap.pure.push(Expr::binary(BinOp::Eq, fresh.clone(), expr.clone()));
            fresh
        };
        let atoms = heap.atoms.iter().map(|atom| atom.map(&mut name)).collect();
        Case { pred: id, domains, atoms, facts: heap.pure }
    }
}

/// The case once for each way to choose among the alternatives of its pure facts.
fn split(case: &SymbolicHeap) -> Vec<SymbolicHeap> {
    let (mut open, mut done) = (vec![(case.pure.clone(), Vec::new())], Vec::new());
    while let Some((mut rest, mut pure)) = open.pop() {
        match rest.pop() {
            None => {
                done.push(SymbolicHeap { atoms: case.atoms.clone(), pure });
                continue;
            }
            Some(Expr::Binary(BinOp::And, a, b)) => rest.extend([*a, *b]),
            Some(Expr::Binary(BinOp::Or, a, b)) if open.len() + done.len() + 2 <= SPLITS => {
                open.push(([&rest[..], &[*b]].concat(), pure.clone()));
                rest.push(*a);
            }
            Some(fact) => pure.insert(0, fact),
        }
        open.push((rest, pure));
    }
    done
}

/// A case that is partly matched. Each is made once, so its serial number tells it from the others.
#[derive(Clone)]
struct Match {
    serial: usize,
    case: usize,
    ranges: SmallVec<[Interval; 8]>,
    /// A bit for each atom that is still to be matched.
    open: u64,
    footprint: Footprint,
}

impl PartialEq for Match {
    fn eq(&self, other: &Match) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Match {}

impl Hash for Match {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.serial.hash(state);
    }
}

impl Match {
    fn range(&self, expr: &Expr) -> Interval {
        match expr {
            Expr::Logical(logical) => self.ranges[logical.index()],
            Expr::Binary(op, a, b) => combine(*op, self.range(a), self.range(b)),
            Expr::Neg(a) => self.range(a).negated(),
            Expr::Not(a) => Interval::TRUE.minus(self.range(a)),
            _ => expr.evaluate(&|variable| self.known(variable)).map_or(Interval::ALL, Interval::point),
        }
    }

    fn known(&self, variable: &Expr) -> Option<Value> {
        let Expr::Logical(logical) = variable else { return None };
        self.ranges[logical.index()].value()
    }

    /// Narrows the variables of `expr` so that it can lie in `wanted`. Gives whether any changed, or `None`
    /// if it cannot.
    fn narrow(&mut self, expr: &Expr, wanted: Interval) -> Option<bool> {
        let possible = self.range(expr);
        let wanted = Some(wanted.meet(possible)).filter(|range| !range.is_empty())?;
        match expr {
            _ if wanted == possible => Some(false),
            Expr::Logical(logical) => {
                Some(std::mem::replace(&mut self.ranges[logical.index()], wanted) != wanted)
            }
            Expr::Neg(a) => self.narrow(a, wanted.negated()),
            Expr::Not(a) => self.narrow(a, Interval::TRUE.minus(wanted)),
            Expr::Binary(op, a, b) => {
                let (left, right) = operands(*op, self.range(a), self.range(b), wanted);
                Some(self.narrow(a, left)? | self.narrow(b, right)?)
            }
            _ => Some(false),
        }
    }

    /// Takes each cell whose address is known and applies the pure facts, until nothing changes.
    fn settle(&mut self, case: &Case, heap: &Heap) -> Option<()> {
        for _ in 0..PASSES + case.atoms.len() {
            let mut changed = false;
            for (index, atom) in case.atoms.iter().enumerate() {
                if let Atom::Cell { root, class, fields } = atom
                    && self.open & (1 << index) != 0
                    && let Some(address) = self.known(root)
                {
                    let cell = heap
                        .get(address)
                        .filter(|cell| cell.class == *class && cell.status == Status::Owned)?;
                    self.footprint.grow(heap.cells.len() + 1);
                    (!self.footprint.put(address as usize)).then_some(())?;
                    for (field, value) in fields {
                        changed |= self.narrow(value, Interval::point(cell.fields[*field]))?;
                    }
                    self.open &= !(1 << index);
                }
            }
            for fact in &case.facts {
                changed |= self.narrow(fact, Interval::TRUE)?;
            }
            if !changed {
                break;
            }
        }
        Some(())
    }
}

/// The predicates of a program, ready to be asked about.
pub struct Predicates<'p> {
    program: &'p Program,
    checker: &'p Checker<'p>,
    cases: Vec<Case>,
}

impl<'p> Predicates<'p> {
    pub fn new(program: &'p Program, checker: &'p Checker<'p>, rules: &RuleSet) -> Self {
        if !rules.derives_instances {
            return Predicates { program, checker, cases: Vec::new() };
        }
        let readable = program.predicates.iter_enumerated().filter(|(_, pred)| pred.unsupported.is_none());
        let cases = readable.flat_map(|(id, pred)| {
            let cases = pred.body.cases.iter().filter(|case| case.atoms.len() < 64).flat_map(split);
            cases.map(move |case| Case::new(id, pred, &case))
        });
        Predicates { program, checker, cases: cases.collect() }
    }

    /// The query in which each input parameter has the value that `given` says, if any.
    pub fn query(&self, heap: u32, pred: PredId, given: impl Fn(usize) -> Option<Value>) -> Query {
        let params = self.checker.inputs(pred);
        let input = |index: usize| params.get(index).and_then(|&param| u32::try_from(given(param)?).ok());
        Query { heap, pred, inputs: std::array::from_fn(input) }
    }

    /// The answers to each query, the largest first, and among equals in a fixed order.
    pub fn solve(&self, heaps: &[Rc<Heap>], queries: &[Query]) -> FxHashMap<Query, Vec<Rc<Instance>>> {
        let mut budgets: FxHashMap<u32, usize> = FxHashMap::default();
        for query in queries {
            *budgets.entry(query.heap).or_default() += MATCHES * (heaps[query.heap as usize].cells.len() + 4);
        }
        let fuel = budgets.into_iter().map(|(heap, budget)| (heap, Fuel::new(budget))).collect();
        let matcher = Matcher { predicates: self, heaps, fuel, serial: Cell::new(0) };
        let mut answers: FxHashMap<_, Vec<_>> = queries.iter().map(|&query| (query, Vec::new())).collect();
        let cases = self.cases.iter().enumerate().map(|(index, case)| (case.pred, index)).collect();
        let demands = answers.keys().map(|&query| (query,)).collect();
        for (query, instance) in derive(&matcher, cases, demands) {
            if let Some(found) = answers.get_mut(&query) {
                found.push(instance);
            }
        }
        for found in answers.values_mut().filter(|found| found.len() > 1) {
            found.sort_by_key(|instance| std::cmp::Reverse(instance.footprint.count_ones(..)));
        }
        answers
    }
}

struct Matcher<'a> {
    predicates: &'a Predicates<'a>,
    heaps: &'a [Rc<Heap>],
    /// For each heap.
    fuel: FxHashMap<u32, Fuel>,
    serial: Cell<usize>,
}

impl Matcher<'_> {
    fn open(&self, query: &Query, index: usize) -> Option<Rc<Match>> {
        let case = &self.predicates.cases[index];
        let (ranges, open) = (case.domains.clone(), (1 << case.atoms.len()) - 1);
        let mut fresh = Match { serial: 0, case: index, ranges, open, footprint: Footprint::new() };
        for (&param, input) in self.predicates.checker.inputs(query.pred).iter().zip(query.inputs) {
            fresh.ranges[param] =
                input.map_or(fresh.ranges[param], |address| Interval::point(address.into()));
        }
        self.settled(query, fresh)
    }

    fn settled(&self, query: &Query, mut partial: Match) -> Option<Rc<Match>> {
        limits::poll();
        let heap = &self.heaps[query.heap as usize];
        partial.settle(&self.predicates.cases[partial.case], heap)?;
        partial.footprint.grow(heap.cells.len() + 1);
        partial.serial = self.serial.replace(self.serial.get() + 1);
        self.fuel[&query.heap].spend(1).then(|| Rc::new(partial))
    }

    /// The open instance to match next: its root is known, and as many of its other inputs as can be.
    fn next_instance(&self, partial: &Match) -> Option<(usize, PredId, &[Expr])> {
        let atoms = self.predicates.cases[partial.case].atoms.iter().enumerate();
        let ready =
            atoms.filter(|(index, _)| partial.open & (1 << index) != 0).filter_map(|(index, atom)| {
                let Atom::Instance { pred, args } = atom else { return None };
                let mut unknown = self
                    .predicates
                    .checker
                    .inputs(*pred)
                    .iter()
                    .map(|&at| partial.known(&args[at]).is_none());
                (unknown.next() != Some(true))
                    .then(|| (unknown.filter(|&is| is).count(), (index, *pred, &args[..])))
            });
        ready.min_by_key(|candidate| candidate.0).map(|candidate| candidate.1)
    }

    fn wanted(&self, query: &Query, partial: &Match) -> Option<Query> {
        let (_, pred, args) = self.next_instance(partial)?;
        Some(self.predicates.query(query.heap, pred, |param| partial.known(&args[param])))
    }

    fn absorb(&self, query: &Query, partial: &Match, answer: &Instance) -> Option<Rc<Match>> {
        let (index, _, args) =
            self.next_instance(partial).filter(|_| partial.footprint.is_disjoint(&answer.footprint))?;
        let mut next = partial.clone();
        for (arg, found) in args.iter().zip(&answer.args) {
            next.narrow(arg, found.range())?;
        }
        next.footprint.union_with(&answer.footprint);
        next.open &= !(1 << index);
        self.settled(query, next)
    }

    fn close(&self, partial: &Match) -> Option<Rc<Instance>> {
        (partial.open == 0).then(|| {
            let params =
                self.predicates.program.predicates[self.predicates.cases[partial.case].pred].params();
            let types = params.iter().map(|param| param.ty);
            let args =
                types.zip(&partial.ranges).map(|(ty, &range): (Type, _)| Arg::new(ty, range)).collect();
            Rc::new(Instance { args, footprint: partial.footprint.clone() })
        })
    }
}

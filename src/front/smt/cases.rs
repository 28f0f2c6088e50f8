//! Formulas as disjunctions of symbolic heaps, and the equations that can be solved in them.

use rustc_hash::FxHashMap;

use super::sexp::{Outcome, Sexp};
use crate::ir::{Atom, BinOp, Expr, LogicalId, PredId, SymbolicHeap};

/// The symbols that the translation of one script may produce.
const SYMBOLS: usize = 4_000_000;

/// What is left of [`SYMBOLS`]. Whatever makes a copy pays for it.
pub struct Room(usize);

impl Default for Room {
    fn default() -> Room {
        Room(SYMBOLS)
    }
}

impl Room {
    pub fn take(&mut self, symbols: usize, at: &Sexp) -> Outcome<()> {
        let full = || at.unsupported(format!("a script that expands to over {SYMBOLS} symbols"));
        self.0 = self.0.checked_sub(symbols).ok_or_else(full)?;
        Ok(())
    }
}

pub fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.visit(&mut |_| size += 1);
    size
}

/// One alternative of a formula.
#[derive(Clone, Default)]
pub struct Case {
    pub heap: SymbolicHeap,
    /// Whether it allows any further cells, as a pure formula does.
    pub open: bool,
}

impl Case {
    pub fn pure(fact: Expr) -> Case {
        let (mut pure, mut parts) = (Vec::new(), vec![fact]);
        while let Some(part) = parts.pop() {
            match part {
                Expr::Binary(BinOp::And, a, b) => parts.extend([*b, *a]),
                Expr::Bool(true) => {}
                fact => pure.push(fact),
            }
        }
        Case { heap: SymbolicHeap { atoms: Vec::new(), pure }, open: true }
    }

    pub fn atom(atom: Atom) -> Case {
        Case { heap: SymbolicHeap { atoms: vec![atom], pure: Vec::new() }, open: false }
    }

    pub fn size(&self) -> usize {
        1 + self.heap.atoms.len() + self.heap.exprs().map(size).sum::<usize>()
    }

    /// The exact heap that says the same, given the predicate that holds of every heap.
    pub fn closed(mut self, anything: PredId) -> SymbolicHeap {
        self.heap.atoms.extend(self.open.then_some(Atom::Instance { pred: anything, args: Vec::new() }));
        self.heap
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Conjunction {
    /// Both hold of the same heap.
    Plain,
    Separating,
}

impl Conjunction {
    /// The formula that adds nothing.
    pub fn unit(self) -> Vec<Case> {
        vec![Case { open: self == Conjunction::Plain, ..Case::default() }]
    }

    /// Each case of `left` with each case of `right`.
    pub fn of(self, mut left: Vec<Case>, right: &[Case], room: &mut Room, at: &Sexp) -> Outcome<Vec<Case>> {
        let mut product = Vec::new();
        for (index, second) in right.iter().enumerate() {
            let is_last = index + 1 == right.len();
            room.take(left.len() * second.size(), at)?;
            if !is_last {
                room.take(left.iter().map(Case::size).sum(), at)?;
            }
            for first in if is_last { std::mem::take(&mut left) } else { left.clone() } {
                let both = self.of_cases(first, second);
                product.push(both.ok_or_else(|| at.unsupported("a conjunction of two spatial formulas"))?);
            }
        }
        Ok(product)
    }

    fn of_cases(self, mut first: Case, second: &Case) -> Option<Case> {
        let is_pure = |case: &Case| case.open && case.heap.atoms.is_empty();
        let owns_nothing = first.heap.atoms.is_empty() && second.heap.atoms.is_empty();
        first.open = match self {
            Conjunction::Separating => first.open || second.open,
            Conjunction::Plain if is_pure(&first) || is_pure(second) || owns_nothing => {
                first.open && second.open
            }
            Conjunction::Plain => return None,
        };
        first.heap.atoms.extend_from_slice(&second.heap.atoms);
        first.heap.pure.extend_from_slice(&second.heap.pure);
        Some(first)
    }
}

/// Variables that equations give another name, or nil.
pub struct Aliases(FxHashMap<LogicalId, Expr>);

impl Aliases {
    /// The aliases that `facts` give to variables which `may_go`.
    pub fn new(facts: &[Expr], may_go: impl Fn(LogicalId) -> bool) -> Aliases {
        let mut aliases = Aliases(FxHashMap::default());
        let is_name = |expr: &Expr| matches!(expr, Expr::Logical(_) | Expr::Null);
        for fact in facts {
            let Expr::Binary(BinOp::Same | BinOp::Eq, a, b) = fact else { continue };
            if !is_name(a) || !is_name(b) {
                continue;
            }
            let (a, b) = (aliases.resolve(a), aliases.resolve(b));
            let (early, late) = if a < b { (a, b) } else { (b, a) };
            match (early, late) {
                (early, late) if early == late => {}
                (other, Expr::Logical(id)) if may_go(id) => _ = aliases.0.insert(id, other),
                (Expr::Logical(id), other) if may_go(id) => _ = aliases.0.insert(id, other),
                _ => {}
            }
        }
        aliases
    }

    pub fn resolve(&self, expr: &Expr) -> Expr {
        let next = |name: &&Expr| if let Expr::Logical(id) = name { self.0.get(id) } else { None };
        expr.substitute(&mut |name| std::iter::successors(next(&name), next).last().cloned())
    }
}

/// The same heap without the existential variables that an equation makes another name for something.
pub fn without_aliases(heap: &SymbolicHeap, is_existential: impl Fn(LogicalId) -> bool) -> SymbolicHeap {
    let aliases = Aliases::new(&heap.pure, is_existential);
    let mut heap = heap.map(&mut |expr| aliases.resolve(expr));
    heap.pure.retain(|fact| !matches!(fact, Expr::Binary(BinOp::Same | BinOp::Eq, a, b) if a == b));
    heap
}

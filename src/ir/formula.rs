//! Separation-logic formulas and the declarations made of them.
//!
//! Each declaration has a table of its logical variables. One that is not a parameter, and that no
//! precondition or premise fixes, stands for some value. `_` is a logical variable named `_` that occurs once.

use index_vec::IndexVec;

use super::{ClassId, Decl, Expr, FieldId, LogicalId, PredId, ProcId, Span, VarId};
use crate::system::limits;

/// A part of a separating conjunction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// `root |-> Class{...}`. It owns the whole object; a field left out may hold anything.
    Cell { root: Expr, class: ClassId, fields: Vec<(FieldId, Expr)> },
    /// An instance of an inductive predicate.
    Instance { pred: PredId, args: Vec<Expr> },
}

impl Atom {
    /// The root and fields, or the arguments.
    pub fn exprs(&self) -> Vec<&Expr> {
        limits::poll();
        match self {
            Atom::Cell { root, fields, .. } => {
                [root].into_iter().chain(fields.iter().map(|f| &f.1)).collect()
            }
            Atom::Instance { args, .. } => args.iter().collect(),
        }
    }

    /// The same atom with `change` applied to each of its expressions.
    pub fn map(&self, change: &mut impl FnMut(&Expr) -> Expr) -> Atom {
        match self {
            Atom::Cell { root, class, fields } => Atom::Cell {
                root: change(root),
                class: *class,
                fields: fields.iter().map(|(field, e)| (*field, change(e))).collect(),
            },
            Atom::Instance { pred, args } => {
                Atom::Instance { pred: *pred, args: args.iter().map(change).collect() }
            }
        }
    }
}

/// Separate atoms and a conjunction of pure facts. With no atom it describes the empty heap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SymbolicHeap {
    pub atoms: Vec<Atom>,
    pub pure: Vec<Expr>,
}

impl SymbolicHeap {
    /// Every expression of the atoms, then the pure facts.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.atoms.iter().flat_map(Atom::exprs).chain(&self.pure)
    }

    /// The same heap with `change` applied to each of its expressions.
    pub fn map(&self, change: &mut impl FnMut(&Expr) -> Expr) -> SymbolicHeap {
        let atoms = self.atoms.iter().map(|atom| atom.map(change)).collect();
        SymbolicHeap { atoms, pure: self.pure.iter().map(change).collect() }
    }

    /// The predicate of each instance.
    pub fn predicates(&self) -> impl Iterator<Item = PredId> {
        self.atoms.iter().filter_map(|atom| match atom {
            Atom::Instance { pred, .. } => Some(*pred),
            Atom::Cell { .. } => None,
        })
    }
}

/// A disjunction of symbolic heaps. A disjunction that owns no cell stays inside one [`Expr`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    pub cases: Vec<SymbolicHeap>,
}

impl Formula {
    /// `emp`, which is also `true` wherever left-over cells are allowed.
    pub fn emp() -> Formula {
        SymbolicHeap::default().into()
    }

    /// Every expression of every case.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.cases.iter().flat_map(SymbolicHeap::exprs)
    }

    /// The fields that its cells name.
    pub fn fields(&self) -> Vec<(ClassId, FieldId)> {
        let mut found = Vec::new();
        for atom in self.cases.iter().flat_map(|case| &case.atoms) {
            if let Atom::Cell { class, fields, .. } = atom {
                found.extend(fields.iter().map(|(field, _)| (*class, *field)));
            }
        }
        found
    }

    /// Whether `part` occurs anywhere in the formula.
    pub fn mentions(&self, part: &Expr) -> bool {
        self.exprs().any(|e| e.mentions(part))
    }

    /// Puts each of these variables in every case that lacks it, by an equation that says nothing. In a
    /// precondition or premise it then stands for every value.
    pub fn mention(&mut self, ids: &[LogicalId], decls: &IndexVec<LogicalId, Decl>) {
        for case in &mut self.cases {
            for &id in ids {
                let name = Expr::Logical(id);
                if !case.exprs().any(|expr| expr.mentions(&name)) {
                    case.pure.push(Expr::equal(decls[id].ty, name.clone(), name));
                }
            }
        }
    }

    /// The same formula with `change` applied to each of its expressions.
    pub fn map(&self, change: &mut impl FnMut(&Expr) -> Expr) -> Formula {
        Formula { cases: self.cases.iter().map(|case| case.map(change)).collect() }
    }

    /// The predicate of each instance.
    pub fn predicates(&self) -> impl Iterator<Item = PredId> {
        self.cases.iter().flat_map(SymbolicHeap::predicates)
    }
}

impl From<SymbolicHeap> for Formula {
    fn from(heap: SymbolicHeap) -> Formula {
        Formula { cases: vec![heap] }
    }
}

/// An inductive predicate, read as a least fixed point.
#[derive(Clone, Debug, PartialEq)]
pub struct Predicate {
    pub name: String,
    /// The parameters come first.
    pub logicals: IndexVec<LogicalId, Decl>,
    pub arity: usize,
    pub body: Formula,
    /// Pure facts about the parameters that the author claims of every instance. Used only once proved.
    pub claims: Vec<Expr>,
    /// Why the definition could not be read. Nothing that needs such a predicate is ever decided.
    pub unsupported: Option<String>,
    pub span: Span,
}

impl Predicate {
    pub fn params(&self) -> &[Decl] {
        &self.logicals.raw[..self.arity]
    }
}

/// A precondition and a postcondition of a procedure.
///
/// A logical variable that occurs in `requires` stands for every value that satisfies it. In `ensures`, a
/// parameter or ghost means its value at entry and any other program variable its value at exit.
#[derive(Clone, Debug, PartialEq)]
pub struct Contract {
    pub logicals: IndexVec<LogicalId, Decl>,
    pub requires: Formula,
    pub ensures: Formula,
    /// Whether a cell that `ensures` does not mention is a leak.
    pub exact: bool,
    /// A ranking function: integers over the parameters and the logical variables of `requires`, compared
    /// lexicographically. If it is empty, that of the [procedure](super::Procedure::decreases) counts.
    pub decreases: Vec<Expr>,
    /// Program variables that start with the value of a logical variable, for the body's assertions.
    pub ghosts: Vec<(LogicalId, VarId)>,
    /// The entry whose proof this contract is a step of. Such a contract is what `--annotate` writes: it
    /// makes no entry, no other entry sees it, and no run checks it.
    pub within: Option<ProcId>,
    pub span: Span,
}

/// A formula over the current values of program variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub logicals: IndexVec<LogicalId, Decl>,
    pub formula: Formula,
}

/// The claim that every heap which satisfies `premise` satisfies `conclusion`. Used only once proved.
#[derive(Clone, Debug, PartialEq)]
pub struct Lemma {
    pub logicals: IndexVec<LogicalId, Decl>,
    pub premise: SymbolicHeap,
    pub conclusion: Formula,
    pub span: Span,
}

impl Lemma {
    /// Whether each variable occurs in the premise, and so stands for every value.
    pub fn universals(&self) -> IndexVec<LogicalId, bool> {
        let mut universal: IndexVec<LogicalId, bool> = vec![false; self.logicals.len()].into();
        self.premise.exprs().flat_map(Expr::logicals).for_each(|id| universal[id] = true);
        universal
    }

    /// Puts each variable of the conclusion that is `chosen` in the premise, by an equation that says nothing.
    pub fn make_universal(&mut self, chosen: impl Fn(LogicalId) -> bool) {
        let mut universal = self.universals();
        for id in self.conclusion.exprs().flat_map(Expr::logicals).filter(|&id| chosen(id)) {
            if !std::mem::replace(&mut universal[id], true) {
                self.premise.pure.push(Expr::equal(
                    self.logicals[id].ty,
                    Expr::Logical(id),
                    Expr::Logical(id),
                ));
            }
        }
    }
}

/// All that is known between two statements of an entry's outermost block.
///
/// A program variable means its current value. The table of logical variables starts with a copy of the
/// entry contract's, and those that occur in its precondition keep their values. The others stand for some
/// value.
#[derive(Clone, Debug, PartialEq)]
pub struct Invariant {
    /// The index in the body of the statement that it stands before.
    pub before: usize,
    pub assertion: Assertion,
}

/// Everything that was guessed for the proof of one entry.
#[derive(Clone, Debug, Default)]
pub struct Learned {
    /// New predicates, numbered after the program's own.
    pub predicates: Vec<Predicate>,
    pub lemmas: Vec<Lemma>,
    /// A call tries its callee's contracts in this order.
    pub contracts: Vec<(ProcId, Contract)>,
    pub invariants: Vec<Invariant>,
}

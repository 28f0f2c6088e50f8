//! A formula that holds of some states at the entry of a procedure, and that is weakened to hold of more.
//!
//! It has a case for each layout of the cells that the calls touch. A case bounds its integers, compares them, and
//! says what they are modulo small powers of two, which an overflow does not change.

use index_vec::IndexVec;

use crate::ir::{
    Atom, BinOp, Contract, Decl, Expr, Formula, LogicalId, ProcId, Program, Span, SymbolicHeap, Type,
};
use crate::run::{Activation, Value};

/// The most cases, and the most cells in one.
const CASES: usize = 6;
const CELLS: usize = 6;
/// The most integers of a case that are compared with each other, and the most constants that bound them.
const COMPARED: usize = 6;
const CONSTANTS: usize = 6;

pub struct Candidate<'p> {
    program: &'p Program,
    proc: ProcId,
    constants: Vec<Value>,
    logicals: IndexVec<LogicalId, Decl>,
    cases: Vec<Case>,
}

struct Case {
    /// The cells, and which references are null or equal.
    layout: SymbolicHeap,
    facts: Vec<Expr>,
}

/// One state: its layout, and the value of each parameter and logical variable that is no reference.
#[derive(Default)]
struct Reading {
    layout: SymbolicHeap,
    data: Vec<(Expr, Type, Value)>,
    /// The first name of each address.
    names: Vec<(Expr, Value)>,
}

impl Reading {
    fn add(&mut self, name: Expr, ty: Type, value: Value) {
        match ty {
            Type::Collection(_) => {}
            Type::Ref(_) if value == 0 => self.layout.pure.push(Expr::equal(ty, name, Expr::Null)),
            Type::Ref(_) => match self.names.iter().find(|known| known.1 == value) {
                Some((first, _)) => self.layout.pure.push(Expr::equal(ty, name, first.clone())),
                None => self.names.push((name, value)),
            },
            _ => self.data.push((name, ty, value)),
        }
    }

    fn satisfies(&self, fact: &Expr) -> bool {
        let value = |name: &Expr| self.data.iter().find(|datum| datum.0 == *name).map(|datum| datum.2);
        fact.evaluate(&value) == Some(1)
    }
}

impl<'p> Candidate<'p> {
    /// The candidate that holds of no state. `constants` are those of the code.
    pub fn new(program: &'p Program, proc: ProcId, mut constants: Vec<Value>) -> Self {
        constants.retain(|&constant| constant != 0);
        constants.truncate(CONSTANTS);
        constants.push(0);
        Candidate { program, proc, constants, logicals: IndexVec::new(), cases: Vec::new() }
    }

    /// A contract that requires the candidate and promises nothing.
    pub fn contract(&self) -> Contract {
        let heap = |case: &Case| SymbolicHeap {
            atoms: case.layout.atoms.clone(),
            pure: [&case.layout.pure[..], &case.facts].concat(),
        };
        Contract {
            logicals: self.logicals.clone(),
            requires: Formula { cases: self.cases.iter().map(heap).collect() },
            ensures: Formula::emp(),
            exact: false,
            decreases: Vec::new(),
            ghosts: Vec::new(),
            within: None,
            span: Span::NONE,
        }
    }

    /// Weakens the candidate until it holds at the start of `call`, and says whether that changed it. It is `None` if
    /// the candidate would be too large.
    pub fn include(&mut self, call: &Activation) -> Option<bool> {
        let reading = self.read(call)?;
        if let Some(case) = self.cases.iter_mut().find(|case| case.layout == reading.layout) {
            let before = case.facts.len();
            case.facts.retain(|fact| reading.satisfies(fact));
            return Some(case.facts.len() < before);
        }
        if self.cases.len() == CASES {
            return None;
        }
        let mut facts = self.facts_about(&reading);
        facts.retain(|fact| reading.satisfies(fact));
        self.cases.push(Case { layout: reading.layout, facts });
        Some(true)
    }

    fn read(&mut self, call: &Activation) -> Option<Reading> {
        let program = self.program;
        let procedure = &program.procedures[self.proc];
        let mut reading = Reading::default();
        for (&param, &value) in procedure.params.iter().zip(&call.args) {
            reading.add(Expr::Var(param), procedure.vars[param].ty, value);
        }
        let mut used = Vec::new();
        let mut done = 0;
        while let Some((root, address)) = reading.names.get(done).cloned() {
            done += 1;
            let cell = call.before.get(address)?;
            if !call.touched.contains(address as usize) {
                reading.layout.pure.push(Expr::equal(Type::Ref(cell.class), root, Expr::Null).negated());
                continue;
            }
            if reading.layout.atoms.len() == CELLS {
                return None;
            }
            let mut fields = Vec::new();
            for (field, decl) in program.classes[cell.class].fields.iter_enumerated() {
                let name = Expr::Logical(self.logical(decl, &mut used));
                reading.add(name.clone(), decl.ty, cell.fields[field]);
                fields.push((field, name));
            }
            reading.layout.atoms.push(Atom::Cell { root, class: cell.class, fields });
        }
        Some(reading)
    }

    /// A logical variable for a field, which is added to those `used`. Equal layouts get equal variables.
    fn logical(&mut self, decl: &Decl, used: &mut Vec<LogicalId>) -> LogicalId {
        let free = self.logicals.indices().find(|id| self.logicals[*id] == *decl && !used.contains(id));
        let id = free.unwrap_or_else(|| self.logicals.push(decl.clone()));
        used.push(id);
        id
    }

    /// The facts that are worth trying, the plainest first. Not all of them hold of `reading`.
    fn facts_about(&self, reading: &Reading) -> Vec<Expr> {
        let at_most = |a: &Expr, b: &Expr| Expr::binary(BinOp::Le, a.clone(), b.clone());
        let below = |a: &Expr, b: &Expr| Expr::binary(BinOp::Lt, a.clone(), b.clone());
        let equals = |a: Expr, value: Value| Expr::binary(BinOp::Eq, a, Expr::Int(value));
        let rest = |a: &Expr, modulus: Value| Expr::binary(BinOp::FloorRem, a.clone(), Expr::Int(modulus));
        let mut facts = Vec::new();
        let mut numbers = Vec::new();
        for (name, ty, value) in &reading.data {
            match ty {
                Type::Bool => facts.extend([name.clone(), name.clone().negated()]),
                Type::Int => numbers.push((name, *value)),
                _ => facts.push(equals(name.clone(), *value)),
            }
        }
        for &(name, value) in &numbers {
            facts.push(equals(name.clone(), value));
            for constant in self.constants.iter().map(|&constant| Expr::Int(constant)) {
                facts.extend([at_most(&constant, name), at_most(name, &constant)]);
                facts.extend([below(&constant, name), below(name, &constant)]);
            }
            for modulus in [2, 4, 8] {
                facts.push(equals(rest(name, modulus), value.rem_euclid(modulus)));
            }
        }
        numbers.truncate(COMPARED);
        for (index, &(a, first)) in numbers.iter().enumerate() {
            for &(b, second) in &numbers[..index] {
                facts.extend([at_most(a, b), at_most(b, a), below(a, b), below(b, a)]);
                let difference = Expr::binary(BinOp::Sub, a.clone(), b.clone());
                let same_parity = Expr::binary(BinOp::Eq, rest(a, 2), rest(b, 2));
                facts.extend([same_parity.clone(), same_parity.negated()]);
                facts.extend(first.checked_sub(second).map(|value| equals(difference, value)));
            }
        }
        facts
    }
}

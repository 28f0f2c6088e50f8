//! The cases of predicates, translated once so that matching reads no expression.

use smallvec::SmallVec;

use super::calls::Call;
use super::ranges::{Constraint, Operator, Ranges, Slot};
use crate::ir::{
    Application, Atom, BinOp, ClassId, Decl, Expr, FieldId, LogicalId, PredId, SymbolicHeap, Type,
};
use crate::run::{Interval, domain, results};

/// A set of the cells or the instances of a case, with a bit for each.
pub type AtomSet = u64;

pub struct CellAtom {
    pub root: Slot,
    pub class: ClassId,
    pub fields: Vec<(FieldId, Slot)>,
}

pub struct InstanceAtom {
    pub pred: PredId,
    pub args: Vec<Slot>,
}

/// An alternative of a definition. Its slots are the parameters, the local variables, and then one for each
/// constant and each operator.
#[derive(Default)]
pub struct Case {
    pub arity: usize,
    /// What the pure facts say before any cell is read.
    pub ranges: Ranges,
    pub cells: Vec<CellAtom>,
    pub instances: Vec<InstanceAtom>,
}

impl Case {
    /// The case over these variables. There is none if it can never hold, or has too many atoms.
    pub fn new(heap: &SymbolicHeap, params: &[Decl], locals: &[Type]) -> Option<Case> {
        let mut case = Case { arity: params.len(), ..Case::default() };
        case.ranges.values.extend(params.iter().map(|param| domain(param.ty)));
        case.ranges.values.extend(locals.iter().map(|&ty| domain(ty)));
        for atom in &heap.atoms {
            match atom {
                Atom::Cell { root, class, fields } => {
                    let root = case.slot(root);
                    case.ranges.restrict(root, Interval::POSITIVE)?;
                    let fields = fields.iter().map(|(field, value)| (*field, case.slot(value))).collect();
                    case.cells.push(CellAtom { root, class: *class, fields });
                }
                Atom::Instance { pred, args } => {
                    let args = args.iter().map(|arg| case.slot(arg)).collect();
                    case.instances.push(InstanceAtom { pred: *pred, args });
                }
            }
        }
        for fact in &heap.pure {
            case.assume(fact)?;
        }
        case.ranges.propagate()?;
        if case.cells.len().max(case.instances.len()) >= AtomSet::BITS as usize {
            return None;
        }
        Some(case)
    }

    fn assume(&mut self, fact: &Expr) -> Option<()> {
        match fact {
            Expr::Binary(BinOp::And, a, b) => {
                self.assume(a)?;
                self.assume(b)
            }
            // In `n == a + b`, the sum needs no slot besides that of `n`.
            Expr::Binary(BinOp::Eq, a, b) if matches!(**b, Expr::Binary(..) | Expr::Apply(_)) => {
                let result = self.slot(a);
                if let Expr::Apply(term) = &**b {
                    self.ranges.restrict(result, results(term))?;
                }
                self.compute(b, result);
                Some(())
            }
            _ => {
                let truth = self.slot(fact);
                self.ranges.restrict(truth, Interval::TRUE).map(drop)
            }
        }
    }

    /// A slot that has the value of `expr`.
    fn slot(&mut self, expr: &Expr) -> Slot {
        match expr {
            Expr::Logical(logical) => logical.index() as Slot,
            Expr::Int(value) => self.constant(*value),
            Expr::Bool(value) => self.constant((*value).into()),
            Expr::Null => self.constant(0),
            Expr::Apply(term) => {
                let result = self.ranges.fresh(results(term));
                self.compute(expr, result);
                result
            }
            _ => {
                let result = self.ranges.fresh(Interval::ALL);
                self.compute(expr, result);
                result
            }
        }
    }

    fn constant(&mut self, value: i64) -> Slot {
        self.ranges.fresh(Interval::point(value))
    }

    /// Adds the constraint that `result` is the value of an operation.
    fn compute(&mut self, operation: &Expr, result: Slot) {
        let (operator, left, right) = match operation {
            Expr::Binary(op, a, b) => (Operator::Binary(*op), self.slot(a), self.slot(b)),
            Expr::Neg(a) => (Operator::Binary(BinOp::Sub), self.constant(0), self.slot(a)),
            Expr::Not(a) => (Operator::Binary(BinOp::Sub), self.constant(1), self.slot(a)),
            Expr::Ite(condition, a, b) => {
                (Operator::Choice(self.slot(condition)), self.slot(a), self.slot(b))
            }
            Expr::Apply(term) => {
                let mut operands = SmallVec::new();
                let term = self.over_operands(term, &mut operands).into();
                self.ranges.calls.push(Call { result, term, operands });
                return;
            }
            // No definition has a program's variable or a machine operation.
            _ => return,
        };
        self.ranges.open.push(Constraint { result, operator, left, right });
    }

    /// The term of a [`Call`], whose slots are added to `operands`. Nested functions stay in it, so that the
    /// collections on the way to its value need no words.
    fn over_operands(&mut self, term: &Application, operands: &mut SmallVec<[Slot; 4]>) -> Application {
        let mut inner = Vec::new();
        for (index, operand) in term.operands.iter().enumerate() {
            inner.push(match operand {
                // The body of a form such as `\forall` has a value for each element, so it can have no slot.
                _ if index == 1 && term.function.binds() => {
                    operand.substitute(&mut |variable| Some(self.operand(variable, operands)))
                }
                Expr::Apply(nested) if nested.ty().collection().is_some() => {
                    Expr::Apply(self.over_operands(nested, operands).into())
                }
                _ => self.operand(operand, operands),
            });
        }
        Application { operands: inner, ..*term }
    }

    fn operand(&mut self, expr: &Expr, operands: &mut SmallVec<[Slot; 4]>) -> Expr {
        operands.push(self.slot(expr));
        Expr::Logical(LogicalId::new(operands.len() - 1))
    }
}
